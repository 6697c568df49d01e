"""The chain of a chamber and a device, in the state from which it starts."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcorr.chamber.models import arguments
from emcorr.chamber.models.response.systems import System
from emcorr.core.errors import InputError

Start: TypeAlias = ArrayLike | Literal["rest", "matched"]


def level(name: str, start: Start) -> NDArray[Any]:
    """The fixed value that a start names, which is 0 for "rest" and "matched"."""
    if not isinstance(start, str):
        return arguments.amplitude(name, start)
    if start not in ("rest", "matched"):
        raise InputError(f'{name} is {start!r}, but it must be a number, "rest" or "matched".')
    return np.zeros(())


def is_matched(start: Start) -> bool:
    """Whether a stage starts at the value of its own input."""
    return isinstance(start, str) and start == "matched"


def chain(
    chamber: System,
    device: System | None,
    levels: tuple[NDArray[Any], NDArray[Any]],
    matched: tuple[bool, bool],
) -> System:
    """Both stages, each in balance with a fixed level or, if matched, with its own input at 0."""
    nothing = np.zeros(len(chamber.d))
    chamber = chamber.settled(levels[0], nothing + matched[0])
    if device is None:
        return chamber
    if matched[1]:
        field = chamber.output(chamber.fixed), chamber.output(chamber.matched) + chamber.d
        return chamber.then(device.settled(*field))
    return chamber.then(device.settled(levels[1], nothing))

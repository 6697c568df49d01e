"""A batch of chambers with their devices, from their starts, and how to work through it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcorr.chamber.models import arguments
from emcorr.chamber.models.response import inputs, spectra, systems, transients
from emcorr.chamber.models.response.evolution import Stack
from emcorr.chamber.models.response.spectra import Spectrum
from emcorr.chamber.models.response.systems import System
from emcorr.core.errors import InputError
from emcorr.core.immutable import brief
from emcorr.core.types import FloatArray, Real, plain

Start: TypeAlias = ArrayLike | Literal["rest", "matched"]

MOST_SYSTEMS, MOST_VALUES = 1 << 18, 1 << 24
_MOST_QUADRATURES, _ENTRIES_PER_BLOCK = 1 << 14, 1 << 15


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Chain:
    """The flat `system` of a batch of this `shape`, and its first stage, the `chamber`.

    `real` says that the impulse response is, and `real_mean` that the starts are too.
    """

    system: System
    chamber: System
    shape: tuple[int, ...]
    real: bool
    real_mean: bool
    text: str

    def blocks(self, function: Callable[..., Stack], most: int, **arrays: Stack) -> Stack:
        """A function of the systems' indices and these arrays, over all that they broadcast to."""
        chosen = arguments.positions(self.shape)
        arguments.shape(most, **{"the response": chosen}, **arrays)
        size = _ENTRIES_PER_BLOCK // (self.system.b.shape[1] + 1) ** 2
        return arguments.in_blocks(function, chosen, *arrays.values(), size=size)

    def each(self, function: Callable[..., Stack], **arrays: FloatArray) -> Stack:
        """The same for a function of the systems themselves."""
        return self.blocks(lambda i, *x: function(self.system[i], *x), MOST_VALUES, **arrays)

    def each_spectrum(
        self, function: Callable[..., float], spectrum: Spectrum, **arrays: FloatArray
    ) -> Real:
        """The same for a function of one system, one spectrum and single numbers."""
        given = spectra.checked("spectrum", spectrum)

        def one(i: int, member: int, *values: float) -> float:
            return function(self.system[i : i + 1], given.member(member), *values)

        each, members = np.vectorize(one, [float]), arguments.positions(given.shape)
        return plain(self.blocks(each, _MOST_QUADRATURES, spectrum=members, **arrays))

    def mean(self, t: FloatArray, change: bool) -> Stack:
        """What a fixed start leaves, or its `change` since t = 0."""
        return self.each(lambda system, t: transients.free(system, system.fixed, t, change), t=t)

    def between(self, source: inputs.Input, t1: FloatArray, t2: FloatArray, change: bool) -> Stack:
        """The `covariance` of two times in any order."""
        early, late = np.minimum(t1, t2), np.maximum(t1, t2)
        gap = late - np.where(np.isinf(early), 0, early)
        values = self.covariance(source, early, np.where(t1 == t2, 0, gap), (change, change))
        return np.where(t1 < t2, values.conj(), values)

    def covariance(
        self,
        source: inputs.Input,
        early: FloatArray,
        gap: FloatArray,
        change: tuple[bool, bool] = (False, False),
    ) -> Stack:
        """As `transients.covariance`, under any input."""

        def block(chosen: Stack, members: Stack, early: FloatArray, gap: FloatArray) -> Stack:
            return source.covariance(self.system, chosen, members, (early, gap), change)

        arrays = {"the input": arguments.positions(source.shape), "t": early, "lag": gap}
        return self.blocks(block, source.most_values, **arrays)


def of(
    stage: Callable[..., System],
    chamber: dict[str, FloatArray],
    device_time: ArrayLike,
    device: Any,
    start: Start,
    device_start: Start,
) -> Chain:
    """From the arguments of `Response`. `stage` makes the chamber of its own."""
    others = {
        "device_time": arguments.scale_or_zero("device_time", device_time),
        "start": _level("start", start),
        "device_start": _level("device_start", device_start),
    }
    shape = arguments.shape(MOST_SYSTEMS, **chamber, **others)
    *own, times, level, device_level = (
        np.broadcast_to(array, shape).ravel() for array in (chamber | others).values()
    )
    second, real = systems.relaxation(times) if times.any() else None, True
    if device is not None:
        if second is not None:
            raise InputError("Give device_time or device, not both.")
        second, real = systems.from_lti(device)
        second = second[np.zeros(times.size, int)]
    if device is None and device_level[times == 0].any():
        raise InputError("device_start is given, but there is no device. Give a device_time.")
    if level[own[0] == 0].any():
        raise InputError(
            "start is given, but with a chamber_time of 0 the field is the input from t = 0. "
            "Give a chamber_time."
        )
    first, matched = stage(*own), (_is_matched(start), _is_matched(device_start))
    words = [f"{name}={brief(v)}" for name, v in chamber.items()]
    words += [f"{name}={brief(v)}" for name, v in others.items() if v.any()]
    words += [f"{n}='matched'" for n, m in zip(list(others)[1:], matched, strict=True) if m]
    words += [f"device=<order {second.b.shape[1]}>"] if second and device is not None else []
    return Chain(
        system=_started(first, second, (level, device_level), matched),
        chamber=first,
        shape=shape,
        real=real,
        real_mean=real and np.isrealobj(level) and np.isrealobj(device_level),
        text=f"Response{'.resonator' * (len(chamber) > 1)}({', '.join(words)})",
    )


def _level(name: str, start: Start) -> NDArray[Any]:
    """The fixed value that a start names, which is 0 for "rest" and "matched"."""
    if not isinstance(start, str):
        return arguments.amplitude(name, start)
    if start not in ("rest", "matched"):
        raise InputError(f'{name} is {start!r}, but it must be a number, "rest" or "matched".')
    return np.zeros(())


def _is_matched(start: Start) -> bool:
    """Whether a stage starts at the value of its own input."""
    return isinstance(start, str) and start == "matched"


def _started(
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

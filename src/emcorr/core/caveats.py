"""Caveats: reasons to doubt a result that is returned all the same."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Caveat:
    """A reason to doubt a result. Scripts match on `code`; people read `message`."""

    code: str
    message: str

    def __str__(self) -> str:
        return f"{self.message} [{self.code}]"


class EmcorrWarning(UserWarning):
    """The warning that carries a `Caveat`, as its attribute `caveat`."""

    def __init__(self, caveat: Caveat) -> None:
        super().__init__(caveat)
        self.caveat = caveat


_collected: ContextVar[list[Caveat] | None] = ContextVar("caveats", default=None)


def warn(code: str, message: str) -> None:
    """Raise a caveat: into the innermost `collect`, or else as a warning on the caller's line."""
    caveat = Caveat(code, message)
    collected = _collected.get()
    if collected is None:
        warnings.warn(EmcorrWarning(caveat), stacklevel=_depth_of_caller())
    elif caveat not in collected:
        collected.append(caveat)


@contextmanager
def collect() -> Iterator[list[Caveat]]:
    """Gather the distinct caveats raised in this block, in place of warning of them."""
    caveats: list[Caveat] = []
    token = _collected.set(caveats)
    try:
        yield caveats
    finally:
        _collected.reset(token)


def _depth_of_caller() -> int:
    """The `stacklevel`, seen from `warn`, of the first frame outside this package."""
    frame, depth = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("emcorr.", "functools")):
        frame, depth = frame.f_back, depth + 1
    return depth

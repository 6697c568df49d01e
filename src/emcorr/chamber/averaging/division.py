"""The arguments `band`, `bands` and `band_width`, which mean the same wherever they are taken."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from emcorr.chamber.bands import MOST, equal_edges
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

Span: TypeAlias = tuple[float, float]


def span(name: str, given: Span, unit: str) -> Span:
    """A rising (start, stop)."""
    ends = checks.real(name, given)
    if ends.shape != (2,) or ends[0] >= ends[1]:
        raise InputError(f"{name} must be (start, stop) in {unit}, and rise, but it is {given!r}.")
    return float(ends[0]), float(ends[1])


def edges(
    start: float, stop: float, bands: ArrayLike | None, band_width: float | None
) -> FloatArray:
    """Of so many equal bands, or of bands so wide; or the given ones, cut to these ends."""
    if bands is None:
        width = None if band_width is None else checks.one_positive("band_width", band_width)
        return equal_edges(start, stop, 1, width)
    if band_width is not None:
        raise InputError("Give the bands or their width, not both.")
    if np.isscalar(bands):
        return equal_edges(start, stop, checks.count("bands", bands, 1, MOST), None)
    given = checks.positive("bands", bands)
    if given.ndim != 1 or not 2 <= given.size <= MOST + 1 or (np.diff(given) <= 0).any():
        raise InputError(f"bands must be the rising edges, in Hz, of 1 to {MOST:,} bands.")
    start, stop = max(given[0], start), min(given[-1], stop)
    if start > stop:
        raise InputError("The bands hold none of the frequencies. Give their edges in Hz.")
    return np.array([start, *given[(start < given) & (given < stop)], stop])

"""The modes of a chamber: those of an empty box one by one, and their density."""

import math
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

_Hertz = TypeVar("_Hertz", float, FloatArray)

_MOST_MODES = 1_000_000


def resonances(dimensions: ArrayLike, *, count: int = 100) -> FloatArray:
    """The frequencies of the lowest modes of a box, in Hz, rising.

    Parameters
    ----------
    dimensions : array_like
        The three inner sides a, b and d, in m.
    count : int
        How many, up to a million.

    Notes
    -----
    A box resonates at (c/2) √((l/a)² + (m/b)² + (n/d)²). A triple with no zero stands twice, for
    its TE and its TM mode. One with a single zero stands once, and the others are no modes.

    Examples
    --------
    >>> (resonances([8.7, 3.7, 2.9])[[0, 59, 99]] / 1e6).round(1)
    array([ 44. , 131.3, 157.1])
    """
    box, count = sides(dimensions), checks.count("count", count, 1, _MOST_MODES)
    reach = 1 / np.median(box)  # 2f/c, a little below that of the first mode
    while True:
        l, m, n = np.ix_(*(np.arange(int(reach * side) + 1) / side for side in box))  # noqa: E741
        radius = np.sqrt(l**2 + m**2 + n**2)
        modes = (np.sign(l) + np.sign(m) + np.sign(n) - 1).clip(0).astype(int) * (radius <= reach)
        if modes.sum() >= count:
            lowest = np.sort(np.repeat(radius.ravel(), modes.ravel()))[:count]
            return np.asarray(lowest * SPEED_OF_LIGHT / 2)
        reach *= 1.2


def density(volume: float, frequency: _Hertz) -> _Hertz:
    """Weyl's modes per Hz, 8πVf²/c³. Times 2πf it is the chamber constant C = 16π²V/λ³."""
    return 8 * math.pi * volume * frequency**2 / SPEED_OF_LIGHT**3


def checked_volume(volume: float) -> float:
    """In m³."""
    return checks.one_between("volume", volume, 1e-9, 1e6)


def smooth_count(box: FloatArray, frequency: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Weyl's number of modes below each frequency, and their density per Hz, with the edges."""
    bulk, edges = frequency * density(box.prod(), frequency), box.sum() * frequency / SPEED_OF_LIGHT
    return (bulk / 3 - edges + 0.5).clip(0), (bulk - edges).clip(0) / frequency


def sides(dimensions: ArrayLike) -> FloatArray:
    """The argument, checked."""
    box = checks.between("dimensions", dimensions, 1e-3, 1e3)
    if box.shape != (3,):
        raise InputError(f"dimensions must be three lengths in m, but its shape is {box.shape}.")
    if box.max() > 1000 * box.min():
        raise InputError("One of the dimensions is over 1,000 times another. Check their units.")
    return box

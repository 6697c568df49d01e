"""The exponential law and Rice's, fitted to rows of samples, and how far the rows are from them.

A row is first turned into -ln(1 - F), for its fitted distribution F. NaN marks an unused place.
"""

import math
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, ndimage, special

from emcorr.core.compiled import kernel
from emcorr.core.types import ComplexArray, FloatArray

_REACH = 7.0  # a stirred amplitude is never so many times its rms
_ROWS, _COLUMNS = 257, 513
_LEAST = 1e-12  # a reading of zero is impossible under either law, but must stay finite


def mean_of(rows: NDArray[Any]) -> NDArray[Any]:
    """As a column, over the places that are used."""
    used = ~np.isnan(rows)
    total = np.where(used, rows, 0).sum(axis=1, keepdims=True)
    return np.asarray(total / np.where(used.any(axis=1), used.sum(axis=1), np.nan)[:, None])


def exponential(power: FloatArray) -> FloatArray:
    """Anderson–Darling and Kolmogorov–Smirnov statistics of sorted powers, and their number.

    Both carry Stephens' factors, which make their distribution nearly the same for any number.
    """
    mean = mean_of(power)
    squares, gap, n = _distances(power / np.where(mean > 0, mean, np.nan)).T
    root = np.sqrt(n)
    return np.array([squares * (1 + 0.6 / n), (gap - 0.2 / n) * (root + 0.26 + 0.5 / root), n])


def k_of_fields(x: ComplexArray, power: FloatArray) -> FloatArray:
    """The K factor of the mean and variance of complex samples, as a column."""
    unstirred = abs(mean_of(x)) ** 2
    return _ratio(unstirred, mean_of(power) - unstirred)


def k_of_powers(power: FloatArray) -> FloatArray:
    """The K factor for which var U/⟨U⟩² = (1 + 2K)/(1 + K)², as a column; 0 if there is none."""
    mean = mean_of(power)
    share = np.sqrt((1 - _ratio(mean_of((power - mean) ** 2), mean**2)).clip(0))
    return _ratio(share, 1 - share)


def _ratio(part: FloatArray, whole: FloatArray) -> FloatArray:
    return np.asarray(part / np.where(whole > 0, whole, np.nan))


def rice(power: FloatArray, k: FloatArray) -> FloatArray:
    """The Anderson–Darling statistic of sorted powers against Rice's law, for their mean and K."""
    a = np.sqrt(k)
    r = np.sqrt(_ratio(power, mean_of(power)) * (1 + k))
    first, last = _span(a)
    column = (r - first) / (last - first) * (_COLUMNS - 1)
    row = np.broadcast_to(a / (a + _REACH) * (_ROWS - 1), column.shape)
    root = ndimage.map_coordinates(_table(), np.nan_to_num([row, column]), order=1, mode="nearest")
    return np.asarray(_distances(np.where(np.isnan(column), np.nan, root**2))[:, 0])


def _span(a: FloatArray) -> tuple[FloatArray, FloatArray]:
    return (a - _REACH).clip(0), a + _REACH


@cache
def _table() -> FloatArray:
    """√(-ln(1 - F)), which is nearly straight, by the unstirred amplitude and the whole one."""
    place = np.linspace(0, 1, _ROWS).clip(max=1 - 1e-6)[:, None]
    a = _REACH * place / (1 - place)
    first, last = _span(a)
    r = first + (last - first) * np.linspace(0, 1.125, 9 * (_COLUMNS - 1) // 8 + 1)
    density = r * np.exp(-((r - a) ** 2)) * special.i0e(2 * r * a)
    below = integrate.cumulative_simpson(density, initial=0)[:, :_COLUMNS].clip(0)
    above = integrate.cumulative_simpson(density[:, ::-1], initial=0)[:, ::-1][:, :_COLUMNS]
    return np.asarray(np.sqrt(np.log1p(below / above)))


@kernel
def _distances(rising: FloatArray) -> FloatArray:
    """A², D and N of each row against the exponential law of unit mean."""
    out = np.full((len(rising), 3), np.nan)
    for row in range(len(rising)):
        n = rising.shape[1] - np.isnan(rising[row]).sum()
        total, gap = 0.0, 0.0
        for i in range(n):
            u = max(rising[row, i], _LEAST)
            below = -math.expm1(-u)
            total += (2 * i + 1) * math.log(below) - (2 * (n - i) - 1) * u
            gap = max(gap, (i + 1) / n - below, below - i / n)
        if n:
            out[row, 0], out[row, 1], out[row, 2] = -n - total / n, gap, n
    return out

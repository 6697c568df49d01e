"""The exponential law and Rice's, fitted to rows of samples, and how far the rows are from them.

A row is first turned into -ln(1 - F), for its fitted distribution F. NaN marks an unused place.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, ndimage, special

from emcorr.chamber import missing
from emcorr.core.types import ComplexArray, FloatArray

_REACH = 7.0  # a stirred amplitude is never so many times its rms
_ROWS, _COLUMNS = 257, 513
_LEAST = 1e-12  # a reading of zero is impossible under either law, but must stay finite


def exponential(power: FloatArray) -> FloatArray:
    """Anderson–Darling and Kolmogorov–Smirnov statistics of sorted powers, and their number.

    Both carry Stephens' factors, which make their distribution nearly the same for any number.
    """
    rows = _Rows.of(_ratio(power, _mean(power)))
    n, root = rows.n, np.sqrt(rows.n)
    gap = (rows.kolmogorov_smirnov() - 0.2 / n) * (root + 0.26 + 0.5 / root)
    return np.array([rows.anderson_darling() * (1 + 0.6 / n), gap, n])


def exponential_squares(power: FloatArray) -> FloatArray:
    """The first of those alone."""
    rows = _Rows.of(_ratio(power, _mean(power)))
    return rows.anderson_darling() * (1 + 0.6 / rows.n)


def k_of_fields(x: ComplexArray, power: FloatArray) -> FloatArray:
    """The K factor of the mean and variance of complex samples, as a column."""
    unstirred = abs(_mean(x)) ** 2
    return _ratio(unstirred, _mean(power) - unstirred)


def k_of_powers(power: FloatArray) -> FloatArray:
    """The K factor for which var U/⟨U⟩² = (1 + 2K)/(1 + K)², as a column; 0 if there is none."""
    mean = _mean(power)
    share = np.sqrt((1 - _ratio(_mean((power - mean) ** 2), mean**2)).clip(0))
    return _ratio(share, 1 - share)


def _mean(rows: NDArray[Any]) -> NDArray[Any]:
    return missing.mean(rows, 1)[:, None]


def _ratio(part: FloatArray, whole: FloatArray) -> FloatArray:
    return np.asarray(part / np.where(whole > 0, whole, np.nan))


def rice(power: FloatArray, k: FloatArray) -> FloatArray:
    """The Anderson–Darling statistic of sorted powers against Rice's law, for their mean and K."""
    a = np.sqrt(k)
    r = np.sqrt(_ratio(power, _mean(power)) * (1 + k))
    first, last = _span(a)
    column = (r - first) / (last - first) * (_COLUMNS - 1)
    row = np.broadcast_to(a / (a + _REACH) * (_ROWS - 1), column.shape)
    root = ndimage.map_coordinates(_table(), np.nan_to_num([row, column]), order=1, mode="nearest")
    return _Rows.of(np.where(np.isnan(column), np.nan, root**2)).anderson_darling()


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


class _Rows(NamedTuple):
    """Rising samples, to be held against the exponential law of unit mean."""

    u: FloatArray
    below: FloatArray  # 1 - exp(-u)
    n: FloatArray  # the number of samples in each row, and NaN for none

    @classmethod
    def of(cls, rising: FloatArray) -> "_Rows":
        u, count = np.maximum(rising, _LEAST), np.count_nonzero(rising == rising, axis=1)
        return cls(u, -np.expm1(-u), np.where(count, count, np.nan))

    def anderson_darling(self) -> FloatArray:
        """A² = -N - Σ [(2i - 1) ln F + (2N - 2i + 1) ln(1 - F)]/N, where ln(1 - F) = -u."""
        terms = (np.log(self.below) + self.u) * np.arange(1, 2 * self.u.shape[1], 2)
        return np.asarray(self.n * (2 * missing.mean(self.u, 1) - 1) - missing.mean(terms, 1))

    def kolmogorov_smirnov(self) -> FloatArray:
        """D, the largest gap between the two distributions."""
        over = self.below - np.arange(self.u.shape[1]) / self.n[:, None]
        return np.asarray(np.fmax.reduce(np.maximum(over, 1 / self.n[:, None] - over), axis=1))

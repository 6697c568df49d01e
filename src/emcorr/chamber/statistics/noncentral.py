"""95 % intervals for a constant a, seen through |a + z|², where z is circular Gaussian noise.

Each end is the a that puts the observed value at the 97.5 % or the 2.5 % point of its
distribution, or 0 if there is none. The noise has unit power.
"""

import math
from functools import cache

import numpy as np
from scipy import special
from scipy.optimize.elementwise import find_root

from emcorr.core.types import FloatArray

_POINTS = (0.975, 0.025)
_LARGE = 1e4  # past this, the first guess is right to about 1e-4, and the series is slow
_TABLE = 40.0


def with_estimated_noise(x: FloatArray, samples: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The ends for a², where x is |a + z|² over a mean of so many noise powers.

    x is then noncentral F, with 2 and 2·samples degrees of freedom and the noncentrality 2a².

    Examples
    --------
    >>> (np.array(with_estimated_noise(np.array([6.0]), np.array([29.0]))) / 30).round(4).ravel()
    array([0.0213, 0.4852])
    """
    low, high = (_solve(x, samples, point) ** 2 for point in _POINTS)
    return low, high


def _solve(x: FloatArray, samples: FloatArray, point: float) -> FloatArray:
    # For a large x, a = √(x·noise) - Re z, and the two errors add in squares.
    middle, end = (np.sqrt(x * special.gammaincinv(samples, q) / samples) for q in (0.5, 1 - point))
    score = special.ndtri(point)
    a = middle - np.sign(score) * np.hypot(end - middle, score / math.sqrt(2))
    none = special.fdtr(2, 2 * samples, x) <= point
    a[none] = 0
    if (open_ := ~none & (x < _LARGE) & ~np.isnan(a)).any():
        a[open_] = find_root(
            lambda a, x, samples: special.ncfdtr(2, 2 * samples, 2 * a * a, x) - point,
            ((a[open_] - 2).clip(0), a[open_].clip(0) + 1),
            args=(x[open_], samples[open_]),
            tolerances={"xatol": 1e-6, "fatol": 1e-8},
        ).x
    return np.asarray(a)


def with_known_noise(modulus: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The ends for a itself, from |a + z|."""
    a, quantiles = _rice_quantiles()
    low, high = (np.interp(modulus, q, a) + (modulus - q[-1]).clip(0) for q in quantiles)
    return low, high


@cache
def _rice_quantiles() -> tuple[FloatArray, list[FloatArray]]:
    a = _TABLE * np.linspace(0, 1, 257) ** 2
    return a, [np.sqrt(special.chndtrix(point, 2, 2 * a**2) / 2) for point in _POINTS]

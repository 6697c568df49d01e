"""The series for the correlations exp(-t) and exp(-t²), with t = r/l and b = κl.

The integral is l² Σ exp(-x) (x^j / j!) F_j over j ≥ 1. Every term is positive, so the deepest tail
is as accurate as the peak.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from emcorr.core.types import FloatArray

_OFFSETS = np.arange(-100.0, 101.0)  # in strides, of which at most 8 make a standard deviation
_ROWS = 256
_STIRLING_FROM = 30


def exponential(x: FloatArray, b: FloatArray) -> FloatArray:
    """The sum with F_j = j / (j² + b²)^(3/2)."""
    return _sum(x, b, x, lambda j, b: np.log(j) - 3 * np.log(np.hypot(j, b)))


def gaussian(x: FloatArray, b: FloatArray) -> FloatArray:
    """The sum with F_j = exp(-b²/4j) / 2j. Its largest term has j² ln(j/x) = b²/4."""
    with np.errstate(divide="ignore"):
        lambert = special.wrightomega(2 * (np.log(b) - np.log(x)) - math.log(2))
    return _sum(x, b, x * np.exp(lambert / 2), lambda j, b: -b * b / (4 * j) - np.log(2 * j))


def _sum(
    x: FloatArray,
    b: FloatArray,
    largest: FloatArray,
    log_factor: Callable[[FloatArray, FloatArray], FloatArray],
) -> FloatArray:
    """Sum over 12 standard deviations or more on either side of the `largest` term.

    Where that spans many terms, they sample a smooth bell. Every n-th term times n then has the
    same sum to rounding, so the cost does not grow with x.
    """
    largest = np.maximum(largest, 1)
    deviation = np.sqrt(largest / (1 + 2 * np.maximum(np.log(largest / x), 0)))
    stride = 2 ** np.floor(np.log2(np.maximum(deviation / 4, 1)))
    centre, total = np.round(largest / stride), np.empty(x.shape)
    for start in range(0, x.size, _ROWS):
        rows = slice(start, start + _ROWS)
        index = (centre[rows, None] + _OFFSETS) * stride[rows, None]
        j = np.maximum(index, 1)
        terms = np.exp(_log_poisson(j, x[rows, None]) + log_factor(j, b[rows, None]))
        total[rows] = stride[rows] * terms.sum(axis=1, where=index > 0)
    return total


def _log_poisson(j: FloatArray, x: FloatArray) -> FloatArray:
    """The logarithm of exp(-x) x^j / j!, whose three parts nearly cancel where x is large."""
    excess = j - x
    ratio = np.where(2 * j > x, np.log1p(np.maximum(excess / x, -0.5)), np.log(j / x))
    small = 1 / (j * j)
    remainder = (1 / 12 - small * (1 / 360 - small * (1 / 1260 - small / 1680))) / j
    stirling = excess - j * ratio - np.log(math.tau * j) / 2 - remainder
    return np.where(j < _STIRLING_FROM, j * np.log(x) - x - special.gammaln(j + 1), stirling)

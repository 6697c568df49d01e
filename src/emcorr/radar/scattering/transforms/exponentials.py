"""exp(x) - 1 over an array, several times as fast as NumPy's where that does not vectorise."""

import math

import numpy as np

from emcorr.core.compiled import kernel
from emcorr.core.types import FloatArray

_LN2, _LN2_REST = 0.6931471803691238, 1.9082149292705877e-10  # the first ends in 21 zero bits
_TAYLOR = tuple(1 / math.factorial(n) for n in range(2, 14))  # good to 1e-17 within ln 2 / 2
_ROUNDER = 1.5 * 2.0**52 + 1023  # a sum with this has the bits of an exponent at its end


def expm1(factors: FloatArray, x: FloatArray) -> FloatArray:
    """Equal `numpy.expm1(factors * x)` to two units in the last place, for products up to 0.

    `factors` is a column, and `x` a matrix or a row.
    """
    values = np.empty((len(factors), x.shape[-1]))
    _by_rows(factors.ravel(), x.reshape(-1, x.shape[-1]), values)
    return values


@kernel
def _by_rows(factors: FloatArray, x: FloatArray, values: FloatArray) -> None:
    for row in range(factors.size):
        _expm1(factors[row], x[row % len(x)], values[row])


@kernel
def _expm1(factor: float, x: FloatArray, values: FloatArray) -> None:
    """With x = n ln 2 + r, it is 2ⁿ (exp r - 1) + (2ⁿ - 1). The sums must keep their order."""
    c = _TAYLOR
    for i in range(x.size):
        bounded = factor * x[i]
        bounded = -40.0 if bounded < -40 else bounded  # below which the result is -1
        marked = bounded * (1 / math.log(2)) + _ROUNDER
        n = marked - _ROUNDER
        r = (bounded - n * _LN2) - n * _LN2_REST
        square = r * r
        fourth = square * square
        low = (c[0] + c[1] * r) + (c[2] + c[3] * r) * square
        middle = (c[4] + c[5] * r) + (c[6] + c[7] * r) * square
        high = (c[8] + c[9] * r) + (c[10] + c[11] * r) * square
        scale = np.int64(np.float64(marked).view(np.int64) << 52).view(np.float64)
        values[i] = scale * (r + square * (low + fourth * (middle + fourth * high))) + (scale - 1)

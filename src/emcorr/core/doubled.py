"""Double-double arithmetic for kernels: a number is the sum of two floats, good to 31 digits.

See Dekker, "A floating-point technique for extending the available precision".
"""

import math
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from emcorr.core.compiled import kernel
from emcorr.core.types import FloatArray

Doubled: TypeAlias = tuple[float, float]

_TAU = Fraction(math.tau) + Fraction(2.4492935982947064e-16)


def _series(powers: range) -> tuple[Doubled, ...]:
    exact = ((-1) ** (n // 2) * _TAU**n / math.factorial(n) for n in powers)
    return tuple((float(term), float(term - Fraction(float(term)))) for term in exact)


# cos(2πr) and sin(2πr)/r in r², highest power first, for |r| ≤ ⅛.
_SERIES = _series(range(26, -1, -2)), _series(range(27, 0, -2))


@kernel
def exact_sum(a: float, b: float) -> Doubled:
    """The sum of two floats, with nothing lost."""
    total = a + b
    from_b = total - a
    return total, (a - (total - from_b)) + (b - from_b)


@kernel
def _halves(a: float) -> Doubled:
    scaled = 134217729.0 * a  # 2²⁷ + 1
    high = scaled - (scaled - a)
    return high, a - high


@kernel
def exact_product(a: float, b: float) -> Doubled:
    """The product of two floats, with nothing lost."""
    product = a * b
    a1, a2 = _halves(a)
    b1, b2 = _halves(b)
    return product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2


@kernel
def add(a: Doubled, b: Doubled) -> Doubled:
    """The sum, with an error of 1e-32 of the larger term."""
    high, low = exact_sum(a[0], b[0])
    return exact_sum(high, low + (a[1] + b[1]))


@kernel
def multiply(a: Doubled, b: Doubled) -> Doubled:
    """The product."""
    high, low = exact_product(a[0], b[0])
    return exact_sum(high, low + (a[0] * b[1] + a[1] * b[0]))


@kernel
def cos_sin_turns(high: FloatArray, low: FloatArray) -> FloatArray:
    """cos(2πr) and sin(2πr) for r = high + low, as [function, part, n]. Each loop vectorises."""
    count = high.size
    quarters = np.rint(4 * high)
    r, square, out = np.empty((2, count)), np.empty((2, count)), np.zeros((2, 2, count))
    for n in range(count):
        r[0, n], r[1, n] = exact_sum(high[n] - quarters[n] / 4, low[n])
        square[0, n], square[1, n] = multiply((r[0, n], r[1, n]), (r[0, n], r[1, n]))
    for function in range(2):
        for coefficient in _SERIES[function]:
            _multiply_add(out[function], square, coefficient)
    _multiply_add(out[1], r, (0.0, 0.0))
    for part in range(2):
        cosine, sine = out[0, part], out[1, part]
        for n in range(count):  # turn by the quarters, with no branch
            turn = quarters[n] - 4 * np.rint(quarters[n] / 4)
            a, b = 1 - abs(turn), turn * (2 - abs(turn))
            cosine[n], sine[n] = a * cosine[n] - b * sine[n], a * sine[n] + b * cosine[n]
    return out


@kernel
def _multiply_add(total: FloatArray, factor: FloatArray, term: Doubled) -> None:
    high, low, by_high, by_low = total[0], total[1], factor[0], factor[1]
    for n in range(high.size):
        high[n], low[n] = add(multiply((high[n], low[n]), (by_high[n], by_low[n])), term)

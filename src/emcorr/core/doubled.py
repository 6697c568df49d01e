"""Double-double arithmetic for kernels: a number is the sum of two floats, good to 31 digits.

See Dekker, "A floating-point technique for extending the available precision".
"""

import math
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from emcorr.core.compiled import kernel

Doubled: TypeAlias = tuple[float, float]

_TAU = Fraction(math.tau) + Fraction(2.4492935982947064e-16)


def _series(powers: range) -> tuple[Doubled, ...]:
    exact = ((-1) ** (n // 2) * _TAU**n / math.factorial(n) for n in powers)
    return tuple((float(term), float(term - Fraction(float(term)))) for term in exact)


# sin(2πr)/r and cos(2πr) in r², highest power first, for |r| ≤ ⅛.
_SINE, _COSINE = _series(range(27, 0, -2)), _series(range(26, -1, -2))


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
def cos_sin_turns(r: Doubled) -> tuple[Doubled, Doubled]:
    """cos(2πr) and sin(2πr)."""
    quarters = np.rint(4 * r[0])
    r = exact_sum(r[0] - quarters / 4, r[1])
    square = multiply(r, r)
    sine = cosine = (0.0, 0.0)
    for n in range(len(_SINE)):
        sine = add(multiply(sine, square), _SINE[n])
        cosine = add(multiply(cosine, square), _COSINE[n])
    sine = multiply(sine, r)
    for _ in range(int(quarters) % 4):
        cosine, sine = (-sine[0], -sine[1]), cosine
    return cosine, sine

"""Complex numbers from magnitudes and angles in degrees, by loops that vectorise.

The library's sine, cosine and power would take as long as parsing the digits does. Here each
argument is reduced exactly, and a short Taylor series does the rest, to about 5e-16.
"""

import math
from decimal import Decimal
from itertools import product

import numpy as np

from emcorr.core.compiled import bare_kernel
from emcorr.core.types import ComplexArray, FloatArray

_DECADES, _PARTS = 330, 8  # doubles end within so many decades, and each is tabulated in parts
_STEPS = _DECADES * _PARTS
_TENS = np.array(
    [
        float(within.scaleb(decade))
        for decade, within in product(
            range(-_DECADES, _DECADES + 1), [10 ** (Decimal(n) / _PARTS) for n in range(_PARTS)]
        )
    ]
)
_EXP = tuple(1 / math.factorial(n) for n in range(11, -1, -1))
_SIN = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(8, -1, -1))
_COS = tuple((-1) ** n / math.factorial(2 * n) for n in range(8, -1, -1))
_LN_10, _DEGREE = math.log(10), math.pi / 180


def from_polar(pairs: FloatArray, *, decibels: bool) -> ComplexArray:
    """From the pairs along the last axis: a magnitude, linear or in dB, and an angle in degrees.

    >>> from_polar(np.array([-20.0, 90.0]), decibels=True)
    array([0.+0.1j])
    """
    values = np.array(pairs, float, order="C")
    if decibels:
        _to_linear(values.reshape(-1))
    _turn(values.reshape(-1))
    return values.view(complex)


@bare_kernel
def _series(x: float, coefficients: tuple[float, ...]) -> float:
    total = 0.0
    for coefficient in coefficients:
        total = total * x + coefficient
    return total


@bare_kernel
def _to_linear(pairs: FloatArray) -> None:
    for at in range(pairs.size // 2):
        decades = pairs[2 * at] / 20
        decades = min(decades, _DECADES) if decades > -_DECADES else -_DECADES
        steps = np.rint(decades * _PARTS)
        rest = _series((decades - steps / _PARTS) * _LN_10, _EXP)
        pairs[2 * at] = _TENS[np.uint32(steps + _STEPS)] * rest


@bare_kernel
def _turn(pairs: FloatArray) -> None:
    for at in range(pairs.size // 2):
        size, degrees = pairs[2 * at], pairs[2 * at + 1]
        quarters = np.rint(degrees / 90)
        x = (degrees - 90 * quarters) * _DEGREE
        sine, cosine = size * x * _series(x * x, _SIN), size * _series(x * x, _COS)
        quarter = quarters - 4 * np.floor(quarters / 4)
        real, imag = (-sine, cosine) if abs(quarter - 2) == 1 else (cosine, sine)
        sign = -1.0 if quarter >= 2 else 1.0
        pairs[2 * at], pairs[2 * at + 1] = sign * real + 0.0, sign * imag + 0.0

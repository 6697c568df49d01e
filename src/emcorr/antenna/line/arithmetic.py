"""The two kinds of number that evaluate closed forms, and the rule for moving between them."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from emcorr.antenna.line.terms import Arithmetic, Exact
from emcorr.core.errors import AccuracyError
from emcorr.core.tracked import Tracked
from emcorr.core.types import FloatArray

_Result = TypeVar("_Result")

EPSILON = float(np.finfo(float).eps)
MOST_LOSS = 2000.0  # a float result that has cancelled by no more than this is good to 1e-12

# Coefficients are derived with this many digits more than they are used with. That covers what
# the derivation itself cancels; what cancels after it is tracked.
GUARD_DIGITS = 40
_DIGITS = (40, 80, 160, 320, 640, 1280, 2560)


def floats(length: FloatArray | None = None) -> Arithmetic:
    """Arrays of floats, `Tracked` from the first exponential on."""
    return Arithmetic(number=_float, pi=np.pi, cis_pi=_cis_pi, length=length)


def _float(value: Exact) -> float | complex:
    return value if isinstance(value, complex) else float(value)


def _cis_pi(x: Any) -> Tracked:
    whole = np.rint(np.real(x))
    return Tracked.of((1 - 2 * (whole % 2)) * np.exp(1j * np.pi * (x - whole)))


@lru_cache
def context(digits: int) -> Any:
    """An mpmath context of our own, so that nobody else's precision is touched."""
    import mpmath

    own = mpmath.MPContext()
    own.dps = digits
    return own


def precise(digits: int, length: float | None = None) -> Arithmetic:
    """Numbers of mpmath with so many digits."""
    mp = context(digits)

    def number(value: Exact) -> Any:
        if isinstance(value, Fraction):
            return mp.mpf(value.numerator) / value.denominator
        return mp.convert(value)

    return Arithmetic(
        number=number,
        pi=+mp.pi,
        cis_pi=mp.expjpi,
        length=None if length is None else mp.mpf(length),
    )


def with_more_digits(attempt: Callable[[int], tuple[_Result, Any]]) -> _Result:
    """Repeat `attempt(digits)`, which gives a result and its loss, until 17 digits are left."""
    for digits in _DIGITS:
        try:
            result, loss = attempt(digits)
        except ZeroDivisionError:  # a denominator has cancelled entirely
            continue
        if loss < 10 ** (digits - 17):
            return result
    raise AccuracyError(
        f"The closed form still cancels with {_DIGITS[-1]} digits. "
        "Check that the current is not zero everywhere."
    )

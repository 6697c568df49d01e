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

# A float result that has cancelled by no more than this is good to 1e-12. Against mpmath, the
# error of one that has cancelled much stays below 0.6 EPSILON times its loss.
MOST_LOSS = 2000.0

# Coefficients are derived with this many digits more than they are used with. That covers what
# the derivation itself cancels; what cancels after it is tracked.
GUARD_DIGITS = 40
_DIGITS = (40, 80, 160, 320, 640, 1280, 2560)


def floats(length: FloatArray | None = None) -> Arithmetic:
    """Arrays of floats, `Tracked` from the first exponential on."""
    return Arithmetic(
        number=_float, pi=np.pi, wave=_wave, step=lambda t: np.heaviside(t, 0.5), length=length
    )


def _float(value: Exact) -> float | complex:
    return value if isinstance(value, complex) else float(value)


def _wave(kappa: Any, t: Fraction | int) -> Tracked:
    """exp(jπκt). Whole turns are taken from the part of κt that is an exact product of floats."""
    whole, coarse = np.rint(np.real(kappa)), Fraction(round(t * 2**30), 2**30)
    exact = whole * float(coarse)
    halves = np.rint(exact)
    rest = (exact - halves) + whole * float(t - coarse) + (kappa - whole) * float(t)
    return Tracked.of((1 - 2 * (halves % 2)) * np.exp(1j * np.pi * rest))


@lru_cache
def context(digits: int) -> Any:
    """An mpmath context of our own, so that nobody else's precision is touched."""
    import mpmath

    own = mpmath.MPContext()
    own.dps = digits
    return own


@lru_cache
def precise(digits: int) -> Arithmetic:
    """Numbers of mpmath with so many digits."""
    mp = context(digits)

    def number(value: Exact) -> Any:
        if isinstance(value, Fraction):
            return mp.mpf(value.numerator) / value.denominator
        return mp.convert(value)

    return Arithmetic(
        number=number,
        pi=+mp.pi,
        wave=lambda kappa, t: mp.expjpi(kappa * number(t)),
        step=lambda t: (mp.sign(t) + 1) / 2,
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
        f"The closed form still cancels with {_DIGITS[-1]} digits. Ask for a moment of lower "
        "order, or leave out whatever is negligible in the current."
    )

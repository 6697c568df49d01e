"""Bounds on the price of a design: their least value, and a range of them for a trade-off."""

import math
from decimal import ROUND_CEILING, Context

import numpy as np

from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

_ROUNDING = 1e-12
_MOST_POINTS = 1000


def given(name: str, bound: float, most: float) -> float:
    """The number that a bound must be."""
    return checks.single(name, checks.between(name, checks.positive(name, bound), 0, most))


def require_feasible(name: str, bound: float, least: float, uniform: float, who: str) -> None:
    """Refuse a bound below the `least`, which is quoted rounded up so that it can be typed in."""
    if bound < least * (1 - _ROUNDING):
        least *= 1 - _ROUNDING / 2
        value, level = (
            float(Context(digits, ROUND_CEILING).create_decimal(number))
            for digits, number in ((7, least), (4, round(10 * math.log10(least / uniform), 11)))
        )
        raise InputError(
            f"No {who} can have a {name} as low as {bound:.7g}. The least is {value:.7g}, which "
            f"is {level:+zg} dB against a uniform drive. Raise the bound."
        )


def ladder(least: float, chosen: float, most: float, points: int) -> FloatArray:
    """Bounds from the least to well past the chosen one, closest where a trade-off is steepest."""
    steps = np.linspace(0, 1, checks.count("points", points, 2, _MOST_POINTS)) ** 2
    top = max(min(max(1e3 * least, 10 * chosen), most), least)
    return np.asarray(least * (top / least) ** steps)

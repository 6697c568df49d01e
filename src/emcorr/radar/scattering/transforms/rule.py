"""A fixed rule for ∫ f(u) J₀(u) u du, where f is smooth in ln u.

The nodes are spaced evenly in ln u near 0 and evenly in u further out, where a smooth window ends
them. The oscillations of J₀ cancel under the window, so f need not decay, and a constant gives 0.
A second rule, with other nodes and a later window, estimates the error.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import special

from emcorr.core.errors import AccuracyError
from emcorr.core.types import FloatArray, IntArray

EPSILON = float(np.finfo(float).eps)
FLAT = 1e-8  # J₀(u) is 1 to rounding below this u, so a smaller κ changes nothing
_NEGLIGIBLE = 3e-7  # of the scale of f: the nodes below would add its square
_FIRST_NODE = 1e-150  # whose weight is about to underflow
_ROWS = 100  # at a time, which stay in the cache

Integral = tuple[FloatArray, FloatArray]  # the value and its error


def hankel(f: Callable[[IntArray, FloatArray], FloatArray], scale: FloatArray) -> Integral:
    """The integrals of functions that each decay, or begin to change, at their `scale` of u.

    `f(rows, u)` gives those of the indices `rows` at the nodes u, as a matrix.
    """
    lowest = _NEGLIGIBLE * np.minimum(scale, 1)
    if (lowest < _FIRST_NODE).any():
        raise AccuracyError(
            "Near the specular direction this surface scatters from more scales of length than "
            "floating point can hold. Use a larger power or Hurst exponent, or a larger angle."
        )
    value, error, order = np.empty(scale.shape), np.empty(scale.shape), np.argsort(lowest)
    for start in range(0, order.size, _ROWS):
        rows = order[start : start + _ROWS]
        u, weights = _rule_from(lowest[rows[0]], 0.16, 70)
        samples = f(rows, u)
        value[rows] = samples @ weights
        rounding = np.abs(samples) @ (np.abs(weights) * (4 + u / 8) * EPSILON)  # of u in J₀ too
        u, weights = _rule_from(lowest[rows[0]], 0.13, 105)
        error[rows] = np.abs(f(rows, u) @ weights - value[rows]) + rounding
    return value, error


def exp_difference(first: FloatArray, second: FloatArray, gap: FloatArray) -> FloatArray:
    """exp(first) - exp(second), with no cancellation, given `gap` = first - second."""
    size = np.exp(np.maximum(first, second)) * np.expm1(-np.abs(gap))
    return np.asarray(np.copysign(size, gap))


def _rule_from(lowest: float, step: float, window: float) -> tuple[FloatArray, FloatArray]:
    u, weights = _rule(step, window)
    first = np.searchsorted(u, lowest)
    return u[first:], weights[first:]


@cache
def _rule(step: float, window: float) -> tuple[FloatArray, FloatArray]:
    """The trapezoid rule in t, with u = 10 ln(1 + exp t)."""
    t = step * np.arange(int(np.log(_FIRST_NODE / 10) / step), int((window + 72) / 10 / step) + 1)
    u = 10 * np.logaddexp(0, t)
    taper = special.erfc((u - window) / 12) / 2
    return u, step * 10 * special.expit(t) * u * special.j0(u) * taper

"""The integral where the heights part as a power of distance, z = (r/l)^p.

A stretched exponential has E = x (1 - exp(-z)). Fractional Brownian relief has E = z and no
ceiling x, for which None stands. Lengths come as logarithms, since a small p spreads them widely.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from emcorr.core.types import BoolArray, FloatArray, IntArray
from emcorr.radar.scattering.transforms import series
from emcorr.radar.scattering.transforms.exponentials import expm1
from emcorr.radar.scattering.transforms.rule import FLAT, Integral, exp_difference, hankel

_NEARLY_GAUSSIAN = 1.8
_GOOD = 1e-9  # a relative error

_Integrand = Callable[[float, FloatArray | None, FloatArray, FloatArray], FloatArray]


def transform(
    power: float, x: FloatArray | None, log_length: FloatArray, kappa: FloatArray
) -> Integral:
    """By a series or a closed form if p is 1 or 2, and else by the fixed rule."""
    with np.errstate(divide="ignore"):
        log_b = np.log(kappa) + log_length
    if power in (1, 2):
        with np.errstate(over="ignore", invalid="ignore"):  # the caller refuses an overflow
            return np.exp(2 * log_length) * _exact(power, x, np.exp(log_b)), np.zeros(kappa.shape)
    widest = math.log(4 / power + 2) / power  # bounds the rms radius of the integrand
    log_b = np.maximum(log_b, math.log(FLAT) - widest)
    narrowest = 0 if x is None else -np.log(np.maximum(x, 1)) / power
    scale = np.exp(np.minimum(log_b + narrowest, 0))
    value, error = np.empty(kappa.shape), np.empty(kappa.shape)

    def by_rule(integrand: _Integrand, chosen: BoolArray) -> Integral:
        index = np.flatnonzero(chosen)

        def sample(rows: IntArray, u: FloatArray) -> FloatArray:
            at = index[rows, None]
            return integrand(power, None if x is None else x[at], log_b[at], u)

        return hankel(sample, scale[index])

    tail = scale == 1
    value[tail], error[tail] = by_rule(_less_one, tail)
    value[~tail], error[~tail] = by_rule(_bracket, ~tail)
    if power > _NEARLY_GAUSSIAN and (poor := error > _GOOD * value).any():
        # The tail shrinks with 2 - p and the rule's floor does not, but that of a difference does.
        b = np.exp(log_b[poor])
        value[poor], error[poor] = by_rule(_less_gaussian, poor)
        value[poor] += b * b * _exact(2, None if x is None else x[poor], b)
    with np.errstate(over="ignore"):
        area = np.exp(2 * (log_length - log_b))
        return area * value, area * error


def _exact(power: float, x: FloatArray | None, b: FloatArray) -> FloatArray:
    if x is not None:
        return series.gaussian(x, b) if power == 2 else series.exponential(x, b)
    return np.exp(-b * b / 4) / 2 if power == 2 else np.hypot(1, b) ** -3


def _exponent(x: FloatArray | None, z: FloatArray) -> FloatArray:
    """Minus E."""
    return -z if x is None else x * np.expm1(-z)


def _bracket(power: float, x: FloatArray | None, log_b: FloatArray, u: FloatArray) -> FloatArray:
    """exp(-E) - exp(-x)."""
    factors, row = -np.exp(-power * log_b), u**power  # whose product is -z
    if x is None:
        return np.exp(factors * row)
    return np.exp(x * expm1(factors, row)) * -expm1(-x, np.exp(factors * row))


def _less_one(power: float, x: FloatArray | None, log_b: FloatArray, u: FloatArray) -> FloatArray:
    """exp(-E) - 1, which has the same transform and is small where a tail comes from."""
    fall = expm1(-np.exp(-power * log_b), u**power)
    return fall if x is None else expm1(x, fall)


def _less_gaussian(
    power: float, x: FloatArray | None, log_b: FloatArray, u: FloatArray
) -> FloatArray:
    """exp(-E) less the same for p = 2."""
    log_t = np.log(u) - log_b
    z, square = np.exp(power * log_t), np.exp(2 * log_t)
    gap = z * np.expm1((2 - power) * log_t)  # t² - z
    exponent = partial(_exponent, x)
    gap = gap if x is None else x * exp_difference(-z, -square, gap)
    return exp_difference(exponent(z), exponent(square), gap)

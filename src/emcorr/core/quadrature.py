"""Gauss rules, and how many nodes a band-limited integrand needs."""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from emcorr.core.checks import frozen
from emcorr.core.types import FloatArray

_RADIANS_PER_PANEL = 140  # about 64 nodes resolve this


@lru_cache(maxsize=64)
def gauss_rule(count: int, power: float = 0.0) -> tuple[FloatArray, FloatArray]:
    """Nodes and weights for ∫₀¹ f(t) dt, exact where f is t^power times a polynomial."""
    if power:
        nodes, weights = special.roots_jacobi(count, 0, power)
    else:
        nodes, weights = np.polynomial.legendre.leggauss(count)
    return frozen((nodes + 1) / 2), frozen(weights / 2 / (nodes + 1) ** power)


def band_limit(x: float, digits: float = 16) -> int:
    """The order past which J_n(x) < 10^-digits: the degree of exp(jx cos θ) in θ or in cos θ."""
    x = max(x, 1e-30)
    order = math.floor(x) + 1
    while order * math.acosh(order / x) - math.sqrt(order**2 - x**2) < digits * math.log(10):
        order += 1 + int(x ** (1 / 3) / 4)
    return order


def panel_rule(width: float, degree: float, power: float = 0.0) -> tuple[FloatArray, FloatArray]:
    """Nodes and weights (panels, nodes) from 0 to `width`, exact to rounding.

    The integrand is t^power times a sum of exp(jωt), with no |ω| above `degree`.
    """
    panels = math.ceil(width * degree / _RADIANS_PER_PANEL) or 1
    count = band_limit(width * degree / panels / 2) // 8 * 4 + 8
    nodes, weights = (np.tile(part, (panels, 1)) for part in gauss_rule(count))
    nodes[0], weights[0] = gauss_rule(count, power % 1)
    return (np.arange(panels)[:, None] + nodes) * (width / panels), weights * (width / panels)

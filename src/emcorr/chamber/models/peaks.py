"""Crossings, excursions and the maximum of the power |E|² of a Gaussian field, from λ2 alone.

Levels are in units of the stirred power σ², and K = |mean|²/σ². With K = 0, pass the centred
moment λ2 - λ1². With K > 0 the spectrum must be symmetric.
"""

import math
from functools import cache

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike
from scipy import special

from emcorr.chamber.models import arguments
from emcorr.core import checks
from emcorr.core.quadrature import gauss_rule
from emcorr.core.types import FloatArray, Real, plain

_MOST_K = 1e4
_MOST_VALUES = 1 << 20
_LONGEST = 1e30  # of duration·√λ2
_NODES = 16  # on each panel of the maximum's integral
_TAIL = 40.0  # a density is followed until it has fallen by the exponential of this


def crossing_rate(level: ArrayLike, lambda2: ArrayLike, k_factor: ArrayLike = 0.0) -> Real:
    """How often the power rises through a level u, per unit of lag.

    It is Rice's √(λ2 u/π) exp(-u - K) I0(2√(uK)), which is exact.

    Parameters
    ----------
    level : array_like
        |E|² over the stirred power. The mean of that ratio is 1 + K.
    lambda2 : array_like
        The second moment of the stir spectrum, per squared unit of lag.
    k_factor : array_like
        The unstirred power over the stirred power.

    Examples
    --------
    >>> print(f"{crossing_rate(5, lambda2=2):.6f}")
    0.012021
    """
    u, moment, k = arguments.scale_or_zero("level", level), *_field(lambda2, k_factor)
    arguments.shape(level=u, lambda2=moment, k_factor=k)
    return plain(np.sqrt(moment * u / math.pi) * _density(np.sqrt(u), np.sqrt(k)))


def excursion_length(level: ArrayLike, lambda2: ArrayLike, k_factor: ArrayLike = 0.0) -> Real:
    """The mean lag for which the power stays above a level u, once it has crossed it.

    It is P(U > u) over `crossing_rate`, whose arguments it shares, and √(π/(λ2 u)) for K = 0.

    Examples
    --------
    >>> print(f"{excursion_length(5, lambda2=2, k_factor=2):.6f}")
    1.145198
    """
    u, moment, k = arguments.scale("level", level), *_field(lambda2, k_factor)
    arguments.shape(_MOST_VALUES, level=u, lambda2=moment, k_factor=k)
    ratio = arguments.in_blocks(_tail_over_density, np.sqrt(u), np.sqrt(k))
    return plain(ratio * np.sqrt(math.pi / (moment * u)))


def expected_maximum(duration: ArrayLike, lambda2: ArrayLike, k_factor: ArrayLike = 0.0) -> Real:
    """The mean of the largest power in a continuous sweep, over the stirred power.

    The sweep is taken to stay below u with the probability P exp(-ν·duration/P), where
    P = P(U ≤ u) and ν is the `crossing_rate`. That is an approximation: see the manual.

    Examples
    --------
    >>> print(f"{expected_maximum(100, lambda2=1):.4f}")
    5.4597
    """
    length, moment, k = arguments.scale_or_zero("duration", duration), *_field(lambda2, k_factor)
    arguments.shape(_MOST_VALUES, duration=length, lambda2=moment, k_factor=k)
    x = checks.between("duration·√lambda2", length * np.sqrt(moment), 0, _LONGEST)
    return plain(arguments.in_blocks(_maximum, x, np.sqrt(k), size=256))


def _field(lambda2: ArrayLike, k_factor: ArrayLike) -> tuple[FloatArray, FloatArray]:
    return arguments.scale("lambda2", lambda2), checks.between("k_factor", k_factor, 0, _MOST_K)


def _density(r: FloatArray, mean: FloatArray) -> FloatArray:
    """The probability density of the power at r², where the unstirred amplitude is `mean`."""
    return np.asarray(np.exp(-((r - mean) ** 2)) * special.i0e(2 * r * mean))


def _tail_over_density(r: FloatArray, mean: FloatArray) -> FloatArray:
    """P(U > r²) over the density there, as one integral, since both underflow far out."""
    r, mean = r[:, None], mean[:, None]
    above = r - mean
    first = np.maximum(-above - math.sqrt(_TAIL), 0)
    far = np.maximum(above, 0)
    width = _TAIL / (np.sqrt(far**2 + _TAIL) + far) + (far - above) - first
    nodes, weights = gauss_rule(64)
    s = first + width * nodes
    ratio = special.i0e(2 * (r + s) * mean) / special.i0e(2 * r * mean)
    with np.errstate(over="ignore"):  # far below a large unstirred part, the power never dips
        return np.asarray((2 * (r + s) * np.exp(-s * (s + 2 * above)) * ratio * width) @ weights)


def _maximum(x: FloatArray, mean: FloatArray) -> FloatArray:
    """∫ (1 - F) du, over the amplitude r = √u, on panels that are graded toward its low end."""
    x, mean = x[:, None], mean[:, None]
    low = np.maximum(mean - math.sqrt(_TAIL), 0)
    width = mean + np.sqrt(np.log1p(x * (1 + mean)) + _TAIL) - low
    edges = np.concatenate([[0], 2.0 ** np.arange(-20, -6), np.arange(1, 65) / 64])
    nodes, weights = gauss_rule(_NODES)
    r = low + width * (edges[:-1, None] + np.diff(edges)[:, None] * nodes).ravel()
    density = r * _density(r, mean)
    below = _running(2 * density * width, np.diff(edges))
    crossings = x / math.sqrt(math.pi) * density
    exceeds = 1 - below * np.exp(-crossings / np.maximum(below, 1e-200))
    area = (2 * r * exceeds * width) @ np.outer(np.diff(edges), weights).ravel()
    return np.asarray(low[:, 0] ** 2 + area)


def _running(values: FloatArray, widths: FloatArray) -> FloatArray:
    """The integral up to each node of panels of these widths, from the `values` at the nodes."""
    panels = values.reshape(len(values), widths.size, _NODES) * widths[:, None]
    whole = panels @ gauss_rule(_NODES)[1]
    before = np.cumsum(whole, axis=1) - whole
    return np.asarray(before[..., None] + panels @ _to_running()).reshape(values.shape)


@cache
def _to_running() -> FloatArray:
    """What takes the values at the nodes of one panel to the integrals up to them."""
    nodes = 2 * gauss_rule(_NODES)[0] - 1
    series = np.linalg.inv(legendre.legvander(nodes, _NODES - 1))
    return np.asarray(legendre.legval(nodes, legendre.legint(series, lbnd=-1)) / 2)

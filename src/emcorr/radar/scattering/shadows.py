"""How rough ground shades itself, after Smith."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from emcorr.core import checks
from emcorr.core.types import FloatArray, Real, plain
from emcorr.radar.scattering.closed import cos
from emcorr.radar.scattering.validity import incidence


def shadowing(theta: ArrayLike, rms_slope: ArrayLike) -> Real:
    """The share of the facets facing the radar that it can see, after Smith.

    `rms_slope` is the root of the mean square slope, summed over both axes.

    Notes
    -----
    It is 1/(1 + Λ), with Λ = [exp(-u²)/(u√π) - erfc u]/2 and u = cot θ / rms_slope.

    Examples
    --------
    >>> print(f"{shadowing(np.radians(85), 0.2):.4f}")
    0.7908
    """
    theta, slope = incidence("theta", theta), checks.between("rms_slope", rms_slope, 0, 1e30)
    checks.common_shape(theta=theta.shape, rms_slope=slope.shape)
    return plain(smith(theta, slope))


def smith(theta: FloatArray, rms_slope: Real) -> FloatArray:
    """Equal `shadowing`. Checks nothing."""
    u = cos(theta) / np.maximum(np.sin(theta) * rms_slope, 1e-30)
    spread = u * math.sqrt(math.pi)
    seen: FloatArray = 2 * spread / (np.exp(-u * u) + spread * special.erfc(-u))
    return seen

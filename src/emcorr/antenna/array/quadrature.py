"""The pattern integrated over the sphere by a rule that is exact to rounding.

The integrand is positive, so this route keeps the digits that a correlation sum cancels. Its cost
grows with the square of the array's diameter in wavelengths.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emcorr.antenna.array.factor import Pattern
from emcorr.core.quadrature import band_limit, panel_rule
from emcorr.core.types import FloatArray

_NODES_AT_ONCE = 1 << 17
_DIGITS = 48  # the pattern can lie 32 digits below its terms


class Integrals(NamedTuple):
    """The mean intensity, and the mean and covariance of the direction."""

    intensity: float
    mean: FloatArray
    covariance: FloatArray


class SphereRule:
    """Gauss nodes in the elevation, and equal steps in the azimuth on each ring.

    The pole is the long axis of the array, so that a line needs few azimuths. Over ground it is z.
    """

    def __init__(self, pattern: Pattern) -> None:
        self._pattern, element = pattern, pattern.element
        whole, beside, level = (math.tau * pattern.scale * d for d in pattern.geometry.diameters)
        self._horizon, self._span = element._horizon, math.pi
        self._axes, self._across = pattern.geometry.box.axes, beside
        self._azimuthal = element._degree + 3  # the second moments add two
        if element._grounded:
            self._axes, self._across = np.eye(3)[::-1], level
            self._azimuthal, self._span = element._order + 3, math.pi / 2
        self._degree = band_limit(whole, _DIGITS) + element._degree + 3

    def seconds(self) -> float:
        """About how long `integrate` takes on one core."""
        rings = 0.46 * self._span * self._degree + 8
        return 3e-4 + rings * self._azimuths(0.7) * self._pattern.seconds

    def integrate(self) -> Integrals:
        """Each block is summed about its own mean, so that a narrow beam keeps its digits."""
        totals, means, scatter = [], [], np.zeros((3, 3))
        for u, weights in self._blocks():
            shares, u = weights * self._pattern.intensity(u), u.T.copy()
            if total := shares.sum():
                mean = (shares * u).sum(axis=1) / total
                u -= mean[:, None]
                scatter += np.einsum("im,jm->ij", shares * u, u)
                totals.append(total)
                means.append(mean)
        if not totals:
            return Integrals(0.0, np.zeros(3), scatter)
        total = math.fsum(totals)
        mean = np.dot(totals, means) / total
        scatter += (totals * (means - mean).T) @ (means - mean)
        return Integrals(total, mean, (scatter + scatter.T) / (2 * total))

    def _azimuths(self, radius: float) -> int:
        return band_limit(self._across * radius, _DIGITS) + self._azimuthal

    def _blocks(self) -> Iterator[tuple[FloatArray, FloatArray]]:
        """Directions (m, 3), and weights (m,) that give the mean over the sphere."""
        angles, weights = panel_rule(self._span, self._degree, self._horizon)
        angles, weights = angles.ravel() + (math.pi / 2 - self._span), weights.ravel()
        at_once = max(_NODES_AT_ONCE // self._azimuths(1), 1)
        for first in range(0, angles.size, at_once):
            elevation = angles[first : first + at_once, None]
            height, radius = np.sin(elevation), np.cos(elevation)
            count = self._azimuths(radius.max())
            phi = math.tau / count * np.arange(count)
            ring = np.stack([np.cos(phi), np.sin(phi)], axis=1) @ self._axes[1:]
            u = height[..., None] * self._axes[0] + radius[..., None] * ring
            share = weights[first : first + at_once] * radius[:, 0] / (2 * count)
            yield u.reshape(-1, 3), np.repeat(share, count)

"""The angular spectrum of a random surface that is wrapped round a sphere, and draws from it."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.quadrature import panel_rule
from emcorr.core.types import FloatArray
from emcorr.radar.scattering.surfaces import Surface, require_surface
from emcorr.radar.spheres.harmonics import Harmonics

_NEGLIGIBLE = 1e-9  # of the variance
_NEGATIVE = 1e-3  # of the variance, beyond which a spectrum is no correlation's


@dataclass(frozen=True, slots=True)
class Spectrum:
    """The variance of the height in each degree, and that in all the degrees above."""

    variances: FloatArray
    omitted: float

    @property
    def whole(self) -> bool:
        """Whether nothing of note is omitted."""
        return bool(self.omitted <= _NEGLIGIBLE * self.variances.sum())

    def draw(self, rng: np.random.Generator) -> Harmonics:
        """Gaussian heights. The low degrees are drawn first, and so are the same for any limit."""
        size = self.variances.size
        degree, order = np.tril_indices(size)
        even, odd = rng.standard_normal((degree.size, 2)).T
        coefficients = np.zeros((size, size), complex)
        scale = np.sqrt(self.variances / (2 * np.arange(size) + 1))
        coefficients[degree, order] = scale[degree] * (even + 1j * odd * (order > 0))
        return Harmonics(coefficients)


def spectrum(surface: Surface, radius: float, degree: int) -> Spectrum:
    """The spectrum up to `degree`, or to where it ends.

    With the structure function D taken along the chord::

        variance_l = -(2l + 1)/4 ∫ D(2a sin(γ/2)) P_l(cos γ) sin γ dγ

    Degree 0 has the rest of σ², or nothing if the surface has no finite σ.
    """
    require_surface(surface)
    if surface.shape:
        raise InputError(f"surface must be one surface, not a batch of the shape {surface.shape}.")
    angle, weights = (part.ravel() for part in panel_rule(math.pi, 2 * degree + 256))
    structure = np.asarray(surface.structure_function(2 * radius * np.sin(angle / 2)))
    table = special.legendre_p_all(degree, np.cos(angle))[0]
    variances = table @ (structure * np.sin(angle) * weights) * -(2 * np.arange(degree + 1) + 1) / 4
    relief = -variances[0]  # the variance about the sphere's own mean radius
    variances[0] = surface.rms_height**2 - relief if np.isfinite(surface.rms_height) else 0
    negative = -np.minimum(variances, 0).sum()
    if negative > _NEGATIVE * relief:
        warn(
            "negative-spectrum",
            f"No random sphere has this correlation: {negative / relief:.2%} of its variance is in "
            "degrees where its spectrum is negative. Those degrees are left out.",
        )
    above = relief - np.concatenate([[0], np.cumsum(variances[1:])])
    unsettled = np.flatnonzero(np.abs(above) > _NEGLIGIBLE * relief)
    last = min(unsettled[-1] + 1 if unsettled.size else 0, degree)
    return Spectrum(np.maximum(variances[: last + 1], 0), max(above[last], 0))

"""Reflection, and scattering by rough ground."""

import numpy as np

from emcorr import radar
from emcorr.core.types import FloatArray
from emcorr.radar import Surface
from emcorr.validation.checks import QUADRATURE, Group, Pair, Tolerance, brute_force, textbook
from emcorr.validation.references import planets

GROUP = Group("Rough surfaces")

_SOIL = 6 - 1.5j
_KIRCHHOFF = "The Kirchhoff integral at 6,368 points"


@GROUP.check(
    "Fresnel coefficients, lossy soil",
    textbook("The sine and tangent laws at 50°: the real and imaginary parts of both."),
)
def _fresnel() -> Pair:
    found = radar.reflection(np.radians(50), permittivity=_SOIL)
    both = np.array([(found.perpendicular, found.parallel), planets.fresnel(np.radians(50), _SOIL)])
    return both[0].view(float), both[1].view(float)


@GROUP.check(
    "Kirchhoff backscatter", brute_force(f"{_KIRCHHOFF}, for ρ = exp(−(r/l)^1.5)."), QUADRATURE
)
def _backscatter() -> Pair:
    surface = Surface.stretched_exponential(0.3, 6, 1.5)
    found = radar.backscatter(surface, 0.2, permittivity=_SOIL, wavelength=1)
    return found, planets.kirchhoff(
        0.2, 0.2, np.pi, 0.3, lambda r: np.exp(-((r / 6) ** 1.5)), 70, _SOIL
    )


@GROUP.check(
    "Kirchhoff bistatic scatter", brute_force(f"{_KIRCHHOFF}, for ρ = exp(−r/l)."), QUADRATURE
)
def _bistatic() -> Pair:
    surface = Surface.stretched_exponential(0.1, 4, 1)
    found = radar.bistatic(surface, 0.5, 0.7, 0.3, permittivity=_SOIL, wavelength=1)
    return found.perpendicular, planets.kirchhoff(
        0.5, 0.7, 0.3, 0.1, lambda r: np.exp(-r / 4), 160, _SOIL
    )


@GROUP.check(
    "a correlation with a kink",
    brute_force(f"{_KIRCHHOFF}, for ρ = 1 − 3r/2l + r³/2l³ up to l, and 0 beyond."),
    QUADRATURE,
)
def _own_correlation() -> Pair:
    def spherical(r: FloatArray) -> FloatArray:
        share = np.minimum(r / 9, 1)
        return np.asarray(1 - 1.5 * share + 0.5 * share**3)

    surface = Surface.from_correlation(0.1, spherical)
    found = radar.backscatter(surface, 0.2, permittivity=_SOIL, wavelength=1)
    return found, planets.kirchhoff(0.2, 0.2, np.pi, 0.1, spherical, 9, _SOIL)


@GROUP.check(
    "Brownian relief: Hagfors's law",
    textbook("The law is exact for a Hurst exponent of ½, with C = 1/(2πs²)²."),
    QUADRATURE,
)
def _hagfors() -> Pair:
    surface = Surface.fractional_brownian(0.5, 0.15, 1)
    found = radar.backscatter(surface, 0.2, permittivity=3, wavelength=1)
    return found, planets.hagfors(0.2, (2 * np.pi * 0.15**2) ** -2, 3)


@GROUP.check(
    "very rough ground: specular points",
    textbook("Geometrical optics, for a mean square slope of 4σ²/l²."),
    Tolerance(1e-6, "The limit is reached as 1/(2kσ)², which is 6e-7 here."),
)
def _geometrical_optics() -> Pair:
    surface = Surface.stretched_exponential(100, 1000, 2)
    found = radar.backscatter(surface, 0.2, permittivity=3, wavelength=1)
    return found, planets.specular_points(0.2, 4 * (100 / 1000) ** 2, 3)


@GROUP.check("Smith's shadowing", brute_force("The integral over the slopes that hide the ray."))
def _shadowing() -> Pair:
    return radar.shadowing(1.4, 0.3), planets.smith(1.4, 0.3)

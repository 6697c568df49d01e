"""The echoes of spheres, and the fit of a law to them."""

from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from emcorr import radar
from emcorr.radar import Beam, Echo, Law, Pulse, Sphere, Surface, Target
from emcorr.validation.checks import (
    Group,
    Pair,
    Source,
    Tolerance,
    brute_force,
    known_truth,
    scatter,
    textbook,
)
from emcorr.validation.references import planets

GROUP = Group("Spheres and echoes")

_ROCK = 2.88 - 0.34j
_MOON = 1737e3
_GRID = Tolerance(1e-8, "The grid on the sphere is refined to this.")
_RINGS = Tolerance(1e-8, "The sum over the rings is refined to this.")
_MEASURED = "σ⁰ by Hagfors's law at 100 angles, with the speckle of 1,000 looks."
_OF_FITS = ("no-slope", "no-law-fits")  # the law has none; and chance calls some right fits poor


def _lambert() -> Echo:
    return Echo(Target(_MOON, spin=1e-6), Law.diffuse(4 * 0.1, 2), wavelength=1)


def _fitted(rng: Generator) -> radar.LawFit:
    theta = np.radians(np.arange(100) / 4)
    sigma0 = planets.hagfors(theta, 65, 2.8) * rng.gamma(1000, 1 / 1000, theta.size)
    return radar.fit(sigma0=sigma0, theta=theta, looks=1000, laws=["hagfors", "gaussian"]).best


@GROUP.check(
    "conducting sphere: cross-section",
    textbook("Physical optics: πa²[1 − sin(2ka)/ka + sin²(ka)/(ka)²], for a = 5.1 λ."),
    _GRID,
    unit="m2",
)
def _conducting() -> Pair:
    echo = radar.sphere_echo(Sphere(5.1), permittivity=np.inf, wavelength=1, tolerance=1e-8)
    return echo.cross_section, planets.conducting_sphere(5.1)


@GROUP.check(
    "conducting sphere: a sweep",
    textbook("The same, at 50 wavelengths at once, from a/5.1 to a/4."),
    _GRID,
    unit="m2",
)
def _sweep() -> Pair:
    waves = np.linspace(1, 5.1 / 4, 50)
    echo = radar.sphere_echo(Sphere(5.1), permittivity=np.inf, wavelength=waves, tolerance=1e-8)
    return echo.cross_section, [wave**2 * planets.conducting_sphere(5.1 / wave) for wave in waves]


@GROUP.check(
    "lossy sphere: cross-section",
    Source("Mie series", "The exact solution, for a = 50 λ and ε = 2.88 − 0.34j."),
    Tolerance(1e-4, "Physical optics differs from the exact solution by about 3/(ka)²."),
    unit="m2",
)
def _mie() -> Pair:
    echo = radar.sphere_echo(Sphere(50), permittivity=_ROCK, wavelength=1, tolerance=1e-6)
    return echo.cross_section, planets.mie(50, _ROCK)


@GROUP.check(
    "oval body: depolarized echo",
    brute_force("The sum of 32,768 facets, each a Fresnel mirror."),
    _GRID,
    unit="m2",
)
def _depolarized() -> Pair:
    def height(theta: Any, phi: Any) -> Any:
        return 0.4 * np.sin(theta) ** 2 * np.sin(2 * phi)

    echo = radar.sphere_echo(Sphere(5.1, height), permittivity=_ROCK, wavelength=1, tolerance=1e-8)
    facets = planets.depolarized_facets(lambda theta, phi: 5.1 + height(theta, phi), _ROCK)
    return echo.depolarized_cross_section, facets


@GROUP.check(
    "random spheres: coherent echo",
    textbook("exp(−4k²σ²), for 250 conducting spheres with σ = 0.03 λ."),
    scatter(0.07),
)
def _ensemble(rng: Generator) -> Pair:
    surface = Surface.stretched_exponential(0.03, 4, 2)
    found = radar.sphere_ensemble(
        6, surface, spheres=250, permittivity=np.inf, wavelength=1, rng=rng
    )
    return found.coherent.value, planets.coherent_power(0.03)


@GROUP.check(
    "historical form: mid-region",
    Source("EE-132 4-37", "Lenhert and Erteza, report EE-132, eq. 4-37, for the Moon at 4 ms."),
    allows=("historical",),
)
def _historical() -> Pair:
    echo = radar.historical_echo(
        4e-3,
        pulse_length=2e-3,
        radius=_MOON,
        rms_height=1.5,
        correlation_length=40e3,
        permittivity=2.25,
        wavelength=1,
    )
    return echo.direct, planets.eq_4_37(4e-3, 2e-3, _MOON, 1.5, 40e3, 2.25)


@GROUP.check(
    "Lambert sphere: cross-section", textbook("8/3 of πa² times the albedo."), _RINGS, unit="m2"
)
def _lambert_cross_section() -> Pair:
    return _lambert().cross_section(), planets.lambert_cross_section(_MOON, 0.1)


@GROUP.check(
    "Lambert sphere: Doppler spectrum",
    textbook("A parabola between the shifts ±2aΩ/λ of the limbs."),
    _RINGS,
    unit="m2/Hz",
)
def _doppler() -> Pair:
    return _lambert().doppler(2).value, planets.lambert_doppler(_MOON, 0.1, 2, 1e-6)


@GROUP.check(
    "Lambert sphere: a long chirp",
    brute_force("Every lobe of a compressed chirp of 100 µs and 5 MHz, times the ring under it."),
    _RINGS,
    unit="m2",
)
def _chirp() -> Pair:
    echo = Echo(Target(_MOON), Law.diffuse(4 * 0.1, 2), pulse=Pulse.chirp(1e-4, 5e6))
    return echo.delay(1e-7).value, planets.lambert_chirp(_MOON, 0.1, 1e-7, 1e-4, 5e6)


@GROUP.check(
    "altimeter: power against delay",
    brute_force("The radar equation for each ring, with a Gaussian beam and pulse."),
    _RINGS,
    unit="W",
)
def _altimeter() -> Pair:
    echo = Echo(
        Target(_MOON, altitude=100e3),
        Law.hagfors(65, permittivity=2.8),
        pulse=Pulse.gaussian(1e-6),
        beam=Beam.gaussian(0.2, gain=250),
        power=1,
        wavelength=0.13,
    )
    law = partial(planets.hagfors, roughness=65, permittivity=2.8)
    expected = planets.altimeter(
        law, 2e-6, radius=_MOON, altitude=100e3, wavelength=0.13, gain=250, beam=0.2, pulse=1e-6
    )
    return echo.delay(2e-6).value, expected


@GROUP.check("fit: Hagfors's roughness", known_truth(_MEASURED), scatter(0.04), allows=_OF_FITS)
def _roughness(rng: Generator) -> Pair:
    found = _fitted(rng).roughness
    return found and found.value, 65


@GROUP.check("fit: permittivity", known_truth(_MEASURED), scatter(0.01), allows=_OF_FITS)
def _permittivity(rng: Generator) -> Pair:
    found = _fitted(rng).permittivity
    return found and found.value, 2.8

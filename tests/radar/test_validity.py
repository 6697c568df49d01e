"""The whole range of the Kirchhoff integral, and the caveats at the edges of the radar equation."""

import itertools
import math

import numpy as np
import pytest
from scipy import special
from scipy.constants import c

from emcorr import AccuracyError, InputError, radar
from emcorr.core.caveats import collect
from emcorr.radar import Beam, Echo, Law, Pulse, Sphere, Surface, Target
from emcorr.radar.scattering.transforms.exponentials import expm1

ANGLES = np.array([1e-12, 1e-7, 1e-4, 0.01, 0.2, 0.5, 1, 1.5, math.pi / 2 - 1e-5])
LAW, MOON = Law.hagfors(65, permittivity=2.8), Target.moon()
CALM = Surface.stretched_exponential(0.05, 10, 2)


def codes(make):
    with collect() as caveats:
        make()
    return [caveat.code for caveat in caveats]


def calm_law():
    return Law.kirchhoff(CALM, permittivity=3, wavelength=1)


def coherent(**sizes):
    return radar.coherent_cross_section(CALM, permittivity=3, wavelength=1, **sizes)


def along_a_ray(power, x, length, theta):
    """σ⁰ of a conductor at k = 1 and its rounding, with J₀ = Re H₀ on a ray where H₀ decays."""
    kappa, turn, step = 2 * math.sin(theta), min(0.4, 0.25 / power) * math.pi, 0.02
    nearest = min(length / max(x or 1, 1) ** (1 / power), 1 / kappa)
    r = np.exp(np.arange(math.log(nearest) - 25, math.log(250 / kappa), step) + 1j * turn)
    z = (r / length) ** power
    exponent = -z if x is None else x * np.expm1(-z)
    bracket = np.exp(exponent) - (0 if x is None else math.exp(-x))
    if x is not None and x < 100:
        bracket = math.exp(-x) * np.expm1(x * np.exp(-z))
    weights = special.hankel1(0, kappa * r) * r**2 * step * 2 / math.cos(theta) ** 2
    terms = min(bracket * weights, np.expm1(exponent) * weights, key=lambda f: np.abs(f).sum())
    return terms.sum().real, 1e-14 * np.abs(terms).sum()


def agrees(surface, arguments):
    with collect():
        found = radar.backscatter(surface, ANGLES, wavelength=math.tau, permittivity=math.inf)
    expected, rounding = np.transpose([along_a_ray(*arguments(theta), theta) for theta in ANGLES])
    return (np.abs(found - expected) <= 2e-8 * np.abs(expected) + rounding).all()


@pytest.mark.parametrize("power", [0.2, 0.5, 1, 1.3, 1.79, 1.999, 2])
def test_stretched_exponentials_of_every_size(power):
    for height, length in itertools.product([1e-4, 0.3, 5, 1e3], [1, 100, 1e6]):
        surface = Surface.stretched_exponential(height, length, power)
        assert agrees(surface, lambda t, h=height, n=length: (power, (2 * h * np.cos(t)) ** 2, n))


@pytest.mark.parametrize("hurst", [0.1, 0.25, 0.5, 0.7, 0.99, 1])
@pytest.mark.parametrize("slope", [1e-3, 0.05, 2])
def test_brownian_relief_of_every_size(hurst, slope):
    assert agrees(
        Surface.fractional_brownian(hurst, slope, 3),
        lambda t: (2 * hurst, None, 3 * (18 * (slope * np.cos(t)) ** 2) ** (-0.5 / hurst)),
    )


@pytest.mark.parametrize(
    "surface",
    [
        Surface.fractional_brownian(0.1, 0.1, 1),
        Surface.stretched_exponential(0.1, 3, 0.2),
        Surface.from_correlation(0.1, lambda r: np.exp(-((r / 3) ** 0.3))),
    ],
)
def test_the_tip_of_a_needle_has_a_caveat_and_a_mean_over_it_has_none(surface):
    wave = {"wavelength": 1, "permittivity": 3}
    law = Law.kirchhoff(surface, **wave)
    far, pulsed = Echo(MOON, law), Echo(MOON, law, pulse=Pulse.gaussian(1e-5))
    for tip in (
        lambda: radar.backscatter(surface, [0, 0.1], **wave),
        lambda: radar.bistatic(surface, 0.3, 0.3, **wave),
        lambda: law(1e-6),
        lambda: far.doppler(0),
    ):
        assert "needle-peak" in codes(tip)
    for sound in (lambda: law(0.01), law.albedo, lambda: pulsed.delay(0)):
        assert not codes(sound)


def test_a_needle_s_caveat_gives_the_distance_that_matters():
    surface, r = Surface.fractional_brownian(0.1, 0.1, 1), np.geomspace(1, 1e9, 2000)
    share = r**2 * np.exp(-2 * math.tau**2 * surface.structure_function(r))  # per step of ln r
    with collect() as caveats:
        radar.backscatter(surface, 0, wavelength=1, permittivity=3)
        radar.backscatter(
            Surface.fractional_brownian(0.5, 0.003, 1), 0, wavelength=1, permittivity=3
        )
    assert len(caveats) == 1
    assert f"{r[share.argmax()]:.0e} wavelengths" in caveats[0].message


@pytest.mark.parametrize(
    ("correlation", "distance"),
    [
        # Through a footprint R, exp(-(r/l)²) gives R²/(R² + l²) of its whole: a half at R = l.
        (lambda r: 0.99 * np.exp(-((r / 3) ** 2)) + 0.01 * np.exp(-((r / 3e3) ** 2)), "3e+03"),
        (lambda r: 0.99 * np.exp(-((r / 3) ** 2)) + 0.01 * np.exp(-((r / 80) ** 2)), None),
        (lambda r: np.exp(-((r / 3e3) ** 2)), None),
        (lambda r: (1 + (r / 300) ** 2) ** -1.5, None),
        (lambda r: special.j0(r / 30) * np.exp(-r / 500), None),
    ],
)
def test_a_needle_is_found_in_a_correlation_of_one_s_own(correlation, distance):
    surface = Surface.from_correlation([[0.01], [0.1]], correlation)
    with collect() as caveats:
        radar.backscatter(surface, 0, wavelength=[1, 1.1], permittivity=3)
    needles = [caveat.message for caveat in caveats if caveat.code == "needle-peak"]
    assert [f"{distance} wavelengths" in text for text in needles] == [True] * bool(distance)


@pytest.mark.parametrize("ripple", [0.3, 0.6, 0.75])
def test_a_damped_ripple_keeps_its_digits_at_the_specular_direction(ripple):
    """The fixed rule steps over the ripple there, and must hand over to the panels."""

    def correlation(r):
        return special.j0(ripple * r) * np.exp(-r / 9)

    theta, (nodes, weights) = np.array([0, 1e-7, 1e-5, 1e-3]), special.roots_legendre(20)
    r, k = (np.arange(400)[:, None] + (nodes + 1) / 2).ravel(), 2 * math.tau
    x = (k * 0.05 * np.cos(theta)[:, None]) ** 2
    parts = np.exp(-x) * np.expm1(x * correlation(r)) * special.j0(k * np.outer(np.sin(theta), r))
    expected = (k / np.cos(theta)) ** 2 / 2 * ((parts * r) @ np.tile(weights / 2, 400))
    with collect() as caveats:
        surface = Surface.from_correlation(0.05, correlation)
        found = radar.backscatter(surface, theta, wavelength=1, permittivity=np.inf)
    assert found == pytest.approx(expected, rel=1e-9)
    assert not caveats


def test_the_fast_expm1_is_numpy_s():
    x = -np.r_[0, np.geomspace(1e-320, 1e3, 5000), np.linspace(0, 45, 20001), 1e300, np.inf]
    factors = np.array([[1], [0.3]])
    for given in (x, np.stack([x, x[::-1]])):
        np.testing.assert_array_max_ulp(expm1(factors, given), np.expm1(factors * given), 2)


def test_an_overflow_is_refused_with_no_warning_from_numpy():
    mirror = Surface.fractional_brownian(0.5, 1e-30, 1e-30)
    with pytest.raises(AccuracyError, match="overflows"):
        codes(lambda: radar.backscatter(mirror, math.pi / 2, wavelength=1e30, permittivity=3))


def test_a_dark_limb_under_a_diffuse_term_is_no_wide_angle():
    law = Law.gaussian(50, permittivity=3).with_diffuse(0.02)
    assert not codes(lambda: law(np.radians([0, 45, 90])))


@pytest.mark.parametrize(
    ("code", "limit", "make"),
    [
        ("small-sphere", 20 / math.tau, lambda a: Echo(Target(a), LAW, wavelength=1)),
        ("small-sphere", 20 / math.tau, lambda a: calm_law().cross_section([9, a])),
        ("small-sphere", 20 / math.tau, lambda a: coherent(radius=[9, a])),
        ("near-field", 3, lambda h: coherent(altitude=[9, h])),
        (
            "narrow-beam",  # from where a Gaussian of that gain is 1 dB down at the limb, two ways
            1 / math.sin(math.radians(1) / 2 * math.sqrt(0.5 / (10 * math.log10(2)))),
            lambda far: Echo(
                Target(1, distance=far), LAW, beam=Beam.uniform(Beam.gaussian(math.radians(1)).gain)
            ),
        ),
        ("near-field", 3, lambda h: Echo(Target(1e3, altitude=h), LAW, wavelength=1)),
        (
            "near-field",
            2 * 10**2 / 0.5,  # a dish of 10 m
            lambda h: Echo(
                Target(1e3, altitude=h),
                LAW,
                receive_beam=Beam.gaussian(0.05, gain=(math.pi * 10 / 0.5) ** 2),
                wavelength=0.5,
            ),
        ),
        (
            "near-field",
            3,
            lambda h: radar.sphere_echo(
                Sphere(30), permittivity=math.inf, wavelength=1, distance=30 + h, cap=0.3, taper=1
            ),
        ),
        ("short-pulse", 2 / c, lambda t: Echo(MOON, LAW, pulse=Pulse.rectangular(t), wavelength=1)),
        (
            "beam-misses",
            2e-3 / math.sqrt(math.log2(1e3)),
            lambda width: Echo(
                MOON, LAW, beam=Beam.gaussian(width, offset=math.asin(1737.4 / 384400) + 1e-3)
            ),
        ),
    ],
)
def test_a_caveat_begins_at_its_limit(code, limit, make):
    assert codes(lambda: make(0.99 * limit)) == [code]
    assert not codes(lambda: make(1.01 * limit))


def test_a_pattern_with_side_lobes_of_its_own_may_miss():
    beam = Beam(lambda theta: 1e-5 + np.exp(-((theta / 1e-3) ** 2)), offset=0.1)
    ratio = Echo(MOON, LAW, beam=beam).cross_section() / Echo(MOON, LAW).cross_section()
    assert ratio == pytest.approx(1e-10, rel=1e-4, abs=0)


def test_a_surface_in_place_of_a_law():
    with pytest.raises(InputError, match=r"Law\.kirchhoff"):
        Echo(MOON, Surface.fractional_brownian(0.5, 0.1, 1))

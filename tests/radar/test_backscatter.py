"""The Kirchhoff model. At a wavelength of 2π, lengths are in units of 1/k."""

import json
import math
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import rough_surfaces as oracle
from scipy import special

from emcorr import InputError, radar
from emcorr.core.caveats import collect
from emcorr.core.errors import AccuracyError
from emcorr.radar import Law, Surface

CASES = json.loads((Path(__file__).parents[1] / "reference" / "radar.json").read_text())["cases"]
MIRROR = {"wavelength": math.tau, "permittivity": math.inf}
NUMERICAL = {"under-floor", "few-digits"}


def cases(kind):
    return pytest.mark.parametrize("case", [case for case in CASES if case["kind"] == kind])


def sigma0(surface, degrees, allowed=()):
    """σ⁰/|R₀|², which must come with no doubt about its digits."""
    with collect() as caveats:
        value = radar.backscatter(surface, np.radians(degrees), **MIRROR)
    assert {caveat.code for caveat in caveats} & NUMERICAL <= set(allowed)
    return value


def close(expected, rel):
    return pytest.approx(expected, rel=rel, abs=0)


def brownian(power, length):
    """The relief with 2k²D = (r/length)^power."""
    return Surface.fractional_brownian(power / 2, math.sqrt(0.5) / length, length)


def raised(function, *args, **keywords):
    with collect() as caveats:
        function(*args, **keywords)
    return {caveat.code: caveat.message for caveat in caveats}


@cases("kirchhoff")
def test_reference_stretched_exponentials(case):
    theta, ks, kl, power = case["args"].values()
    surface = Surface.stretched_exponential(ks, kl, power)
    assert sigma0(surface, theta) == close(case["value"], case["rtol"])
    if case["value"] > 1e-10:
        own = Surface.from_correlation(ks, lambda r: np.exp(-((r / kl) ** power)))
        assert sigma0(own, theta) == close(case["value"], case["rtol"])


@cases("kirchhoff_fbm")
def test_reference_brownian_relief(case):
    theta, hurst, slope = case["args"].values()
    surface = Surface.fractional_brownian(hurst, slope, math.tau)
    assert sigma0(surface, theta) == close(case["value"], case["rtol"])


@cases("bistatic")
def test_reference_bistatic(case):
    *angles, eps, ks, kl, power = case["args"].values()
    eps = complex(eps["re"], -eps["im"]) if isinstance(eps, dict) else eps
    surface = Surface.stretched_exponential(ks, kl, power)
    found = radar.bistatic(surface, *np.radians(angles), wavelength=math.tau, permittivity=eps)
    assert [found.perpendicular, found.parallel] == close(case["value"], case["rtol"])


@cases("coherent")
def test_reference_coherent(case):
    a, h, ks = case["args"].values()
    surface = Surface.stretched_exponential(ks, 100, 2)
    found = radar.coherent_cross_section(surface, radius=a, altitude=h, **MIRROR)
    assert found / (math.pi * h**2) == close(case["value"], case["rtol"])


@pytest.mark.parametrize(("power", "ks", "kl"), [(1.5, 1, 7), (0.8, 2.5, 20)])
def test_mpmath_quadrature(power, ks, kl):
    def rho(r):
        return mp.exp(-((r / kl) ** power))

    expected = oracle.by_mpmath_quadrature(0.1, ks, rho, [0, 5, 20, 50, 100, 200, 300, 450])
    found = sigma0(Surface.stretched_exponential(ks, kl, power), math.degrees(0.1))
    assert found == close(expected, 1e-9)


@pytest.mark.parametrize("power", [1.75, 1.81, 1.99, 2 - 1e-6, 2 - 1e-12, np.nextafter(2, 0), 2])
@pytest.mark.parametrize("ks", [None, 0.4])
def test_tails_keep_their_digits_as_the_power_nears_2(power, ks):
    length, degrees = 12 if power > 1.9 else 8, [0, 10, 25, 40]
    surface = Surface.stretched_exponential(ks, length, power) if ks else brownian(power, length)
    expected = [oracle.by_moments(theta, power, length, ks) for theta in np.radians(degrees)]
    assert sigma0(surface, degrees) == close(expected, 1e-8)


@pytest.mark.parametrize("power", [0.02, 0.1, 0.3, 0.6])
def test_small_hurst_exponents(power):
    degrees = [2, 30, 89.9]
    expected = [oracle.by_tail_series(theta, power, 30) for theta in np.radians(degrees)]
    assert sigma0(brownian(power, 30), degrees) == close(expected, 1e-8)
    if power >= 0.1:
        nadir = 2 * 30**2 * math.gamma(2 / power) / power
        assert sigma0(brownian(power, 30), 0) == close(nadir, 1e-10)


def test_a_peak_too_sharp_for_floating_point_is_refused():
    with pytest.raises(AccuracyError, match="specular direction"):
        sigma0(brownian(0.004, 30), 0)


@pytest.mark.parametrize("ks", [0.01, 1, 3.9, 4.1, 9, 30])
def test_the_series_are_the_sums_of_all_their_terms(ks):
    theta, kl = np.radians([0, 3, 20, 45])[:, None], 14 * max(ks, 1)
    j, x, b = np.arange(1, 6000), (2 * ks * np.cos(theta)) ** 2, 2 * kl * np.sin(theta)
    weight = 2 * (kl / np.cos(theta)) ** 2 * np.exp(j * np.log(x) - x - special.gammaln(j + 1))
    for power, factor in ((2, np.exp(-(b**2) / 4 / j) / 2 / j), (1, j / np.hypot(j, b) ** 3)):
        found = sigma0(Surface.stretched_exponential(ks, kl, power), np.degrees(theta[:, 0]))
        assert found == close((weight * factor).sum(axis=1), 1e-10)


@pytest.mark.parametrize("ks", [10, 1e3, 1e7])
def test_very_rough_surfaces_tend_to_the_closed_laws(ks):
    degrees = np.array([0, 2, 5, 10])
    limits = [
        (Law.gaussian, Surface.stretched_exponential(ks, 2 * ks * 40**0.5, 2)),
        (Law.hagfors, Surface.stretched_exponential(ks, 2 * ks**2 * 40**0.5, 1)),
    ]
    for law, surface in limits:
        expected = law(40, reflectivity=1)(np.radians(degrees))
        assert sigma0(surface, degrees) == close(expected, 1 / ks**2 + 1e-9)
    stretched = Surface.stretched_exponential(ks, 10 * (4 * ks**2) ** (1 / 1.5), 1.5)
    assert sigma0(stretched, degrees) == close(sigma0(brownian(1.5, 10), degrees), 1 / ks**2 + 1e-9)


def test_brownian_relief_holds_the_closed_laws_exactly():
    degrees = np.linspace(0, 29, 8)
    for law, hurst, roughness in (
        (Law.hagfors, 0.5, (math.tau / 100) ** -2),
        (Law.gaussian, 1, 50),
    ):
        expected = law(roughness, reflectivity=1)(np.radians(degrees))
        surface = Surface.fractional_brownian(hurst, 0.1, math.tau)
        assert sigma0(surface, degrees) == close(expected, 1e-12)
    beside = Surface.fractional_brownian(0.5 + 1e-12, 0.1, math.tau)
    expected = Law.hagfors((math.tau / 100) ** -2, reflectivity=1)(np.radians(degrees))
    assert sigma0(beside, degrees) == close(expected, 1e-9)


def test_a_slightly_rough_surface_scatters_its_spectrum():
    degrees = np.array([0, 1e-3, 1, 10, 90])  # the transform of this ρ is l² exp(-κl)
    surface = Surface.from_correlation(1e-6, lambda r: (1 + (r / 4) ** 2) ** -1.5)
    expected = 8e-12 * 16 * np.exp(-8 * np.sin(np.radians(degrees)))
    assert sigma0(surface, degrees) == close(expected, 1e-8)


def rippled(r):
    return np.exp(-((r / 25) ** 2)) * special.j0(0.25 * r)


@pytest.mark.parametrize(
    ("rho", "ks"),
    [(lambda r: np.exp(-((r / 9) ** 2)), 1.1), (rippled, 0.5)],
    ids=["bell", "ripple"],
)
@pytest.mark.parametrize(("first", "cycles"), [(None, 5), (None, 13), (0.9, 5)])
def test_physical_optics_over_drawn_surfaces(rho, ks, first, cycles):
    side = 130
    kappa = math.tau * cycles / side
    surface = Surface.from_correlation(ks, rho)
    with collect():
        if first:
            second = math.asin(math.sin(first) - kappa)
            found = radar.bistatic(surface, first, second, **MIRROR).parallel
        else:
            first = second = math.asin(kappa / 2)
            found = radar.backscatter(surface, first, **MIRROR)
    vertical = math.cos(first) + math.cos(second)
    draws, _ = oracle.by_drawing(vertical, cycles, ks, rho, side, np.random.default_rng(cycles))
    error = draws.std() / math.sqrt(draws.size)
    assert abs(draws.mean() - found) < 3.5 * error < 0.2 * found


def test_the_coherent_echo_is_the_mean_field_of_drawn_surfaces():
    def rho(r):
        return np.exp(-((r / 9) ** 2))

    _, field = oracle.by_drawing(2, 0, 0.5, rho, 130, np.random.default_rng(0))
    surface = Surface.stretched_exponential(0.5, 9, 2)
    for size in ("radius", "altitude"):
        found = radar.coherent_cross_section(surface, **{size: 1e4}, **MIRROR)
        assert found == close(math.pi * 1e8 * abs(field) ** 2, 0.03)  # 3 standard errors
    assert radar.coherent_cross_section(brownian(1, 30), radius=1e4, **MIRROR) == 0
    with pytest.raises(InputError, match="radius=, altitude= or both"):
        radar.coherent_cross_section(surface, **MIRROR)


def spherical(r):
    t = np.minimum(r / 400, 1)
    return 1 - 1.5 * t + 0.5 * t**3


KNOTS = np.linspace(0, 400, 41)
AWKWARD = {
    "oscillating": (lambda r: np.exp(-r / 100) * special.j0(0.5 * r), 4000),
    "faint ripple": (lambda r: np.exp(-r / 100) * (1 - 1e-4 + 1e-4 * special.j0(0.9 * r)), 4000),
    "kink far out": (spherical, 400),
    "table": (lambda r: np.interp(r, KNOTS, np.exp(-KNOTS / 20) - math.exp(-20), right=0), 400),
}


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("ks", [0.2, 1.5])
def test_correlations_that_defeat_the_fixed_rule(name, ks):
    (rho, reach), degrees = AWKWARD[name], [0, 5, 14.4, 26.7]
    degrees = degrees[:2] if name == "table" else degrees
    edges = np.linspace(0, reach, 8001)
    expected = [oracle.by_brute_force(theta, ks, rho, edges) for theta in np.radians(degrees)]
    assert sigma0(Surface.from_correlation(ks, rho), degrees) == close(expected, 1e-8)


def test_an_endless_oscillation_is_refused_unless_roughness_hides_it():
    def rho(r):
        return 2 * special.j1(r / 30) / (r / 30)

    with pytest.raises(AccuracyError, match="oscillates"):
        sigma0(Surface.from_correlation(0.3, rho), 1)
    expected = oracle.by_brute_force(math.radians(5), 6, rho, np.linspace(0, 200, 500))
    assert sigma0(Surface.from_correlation(6, rho), 5) == close(expected, 1e-9)


def test_a_function_that_no_surface_has_is_refused():
    with pytest.raises(InputError, match="spectrum in two dimensions is negative"):
        sigma0(Surface.from_correlation(0.05, lambda r: np.exp(-r / 90) * np.cos(r / 3)), 2)


def test_a_slow_correlation_has_no_specular_value():
    surface = Surface.from_correlation(1e-6, lambda r: (1 + (r / 9) ** 2) ** -0.5)
    kappa = 2 * math.sin(math.radians(5))
    assert sigma0(surface, 5) == close(8e-12 * 9 * math.exp(-9 * kappa) / kappa, 1e-8)
    with pytest.raises(AccuracyError, match="no finite value"):
        sigma0(surface, 0)


@pytest.mark.parametrize("ks", [0.1, 3, 300])
def test_a_tail_under_the_floor_is_zero_with_its_bound_and_never_wrong(ks):
    kl = 14 * max(ks, 1)
    own = Surface.from_correlation(ks, lambda r: np.exp(-((r / kl) ** 2)))
    seen = set()
    for theta in np.radians(np.linspace(0, 80, 81)):
        true = sigma0(Surface.stretched_exponential(ks, kl, 2), math.degrees(theta))
        with collect() as caveats:
            found = radar.backscatter(own, theta, **MIRROR)
        doubts = {
            one.code: float(one.message.split()[-1][:-1])
            for one in caveats
            if one.code in NUMERICAL
        }
        seen |= set(doubts)
        if "under-floor" in doubts:
            assert found == 0 <= true < doubts["under-floor"]
        else:
            assert found == close(true, 3 * doubts.get("few-digits", 1e-6))
    assert seen == NUMERICAL


def test_a_correlation_may_be_written_for_one_number():
    surface = Surface.from_correlation(1, lambda r: math.exp(-r / 30) if r > 0 else 1)
    assert surface.correlation_length == close(30, 1e-12)
    assert surface.structure_function([0, 30]) == close([0, 2 - 2 / math.e], 1e-12)
    assert sigma0(surface, 5) == close(sigma0(Surface.stretched_exponential(1, 30, 1), 5), 1e-9)

    overflowing = Surface.from_correlation(1, lambda r: 1 / math.cosh(r / 30))
    expected = oracle.by_brute_force(0, 1, lambda r: 1 / np.cosh(r / 30), np.linspace(0, 1500, 99))
    assert sigma0(overflowing, 0) == close(expected, 1e-9)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.floats(0.15, 2), st.floats(-3, 4), st.floats(0, 7), st.floats(-6, 6))
def test_every_surface_scatters_a_sound_number_in_any_unit(power, log_ks, log_kl, log_unit):
    degrees, unit = [0, 1e-6, 0.1, 5, 30, 60, 90], 10**log_unit
    found = sigma0(Surface.stretched_exponential(10**log_ks, 10**log_kl, power), degrees)
    assert np.isfinite(found).all()
    assert (found > 0).all() or (power == 2 and (found >= 0).all())
    scaled = Surface.stretched_exponential(10**log_ks * unit, 10**log_kl * unit, power)
    with collect():
        again = radar.backscatter(
            scaled, np.radians(degrees), wavelength=math.tau * unit, permittivity=9
        )
    assert again == pytest.approx(found / 4, rel=1e-7, abs=1e-300)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(0, 1.5), st.floats(0, 1.5), st.floats(-4, 4), st.sampled_from([1, 1.3, 2]))
def test_bistatic_scatter_is_reciprocal_and_holds_backscatter(first, second, phi, power):
    surface = Surface.stretched_exponential(2, 20, power)
    medium = {"wavelength": math.tau, "permittivity": 5 - 1j, "permeability": 1.2}
    with collect():
        there = radar.bistatic(surface, first, second, phi, **medium)
        back = radar.bistatic(surface, second, first, -phi, **medium)
        home = radar.bistatic(surface, first, first, math.pi, **medium)
        expected = radar.backscatter(surface, first, **medium)
    assert there == back
    assert [home.perpendicular, home.parallel] == close([expected] * 2, 1e-8)


def test_everything_broadcasts():
    heights, powers = np.array([0.1, 0.2])[:, None, None], np.array([1, 1.5, 2])[:, None]
    theta, frequency, eps = [0, 0.1, 0.2, 0.3], [3e8, 4e8, 5e8, 6e8], [3, 4, 5, 6 - 1j]
    batch = Surface.stretched_exponential(heights, 9, powers)
    found = radar.backscatter(batch, theta, frequency=frequency, permittivity=eps)
    assert found.shape == (2, 3, 4)
    for i, j, k in np.ndindex(found.shape):
        surface = Surface.stretched_exponential(heights[i, 0, 0], 9, powers[j, 0])
        one = radar.backscatter(surface, theta[k], frequency=frequency[k], permittivity=eps[k])
        assert isinstance(one, float)
        assert found[i, j, k] == close(one, 1e-9)
    for surface in (batch, Surface.from_correlation(0.1, lambda r: np.exp(-r / 9))):
        assert radar.backscatter(surface, [], wavelength=1, permittivity=3).size == 0
    with pytest.raises(InputError, match="do not broadcast"):
        radar.backscatter(batch, np.zeros((5, 1)), wavelength=1, permittivity=3)


@pytest.mark.parametrize(
    ("ks", "kl", "degrees", "code", "words"),
    [
        (1, 30, 41, "wide-angle", "41°"),
        (0.01, 2.5, 0, "short-correlation", "kl is 2.5"),
        (8, 10, 0, "sharp-curvature", "0.6"),
        (50, 100, 0, "steep-slopes", "45°"),
    ],
)
def test_a_model_out_of_its_range_names_the_value(ks, kl, degrees, code, words):
    surface = Surface.stretched_exponential(ks, kl, 2)
    assert words in raised(radar.backscatter, surface, math.radians(degrees), **MIRROR)[code]


def test_the_edges_of_the_range():
    surface = Surface.stretched_exponential(0.3, 6, 2)
    assert not raised(radar.backscatter, surface, math.radians(30), **MIRROR)
    assert list(raised(radar.bistatic, surface, 1.3, 1.3, **MIRROR)) == ["grazing"]
    assert list(raised(radar.bistatic, surface, 1, 1, 3, **MIRROR)) == ["wide-angle"]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Surface.stretched_exponential(1, 9, 2.1), "power is 2.1"),
        (lambda: Surface.stretched_exponential(1, 9, 0), "above 0 and at most 2"),
        (lambda: Surface.stretched_exponential(-1, 9, 1), "rms_height is -1"),
        (lambda: Surface.fractional_brownian(1.2, 0.1, 1), "hurst is 1.2"),
        (lambda: Surface.from_correlation(1, [1, 0.5]), "np.interp"),
        (lambda: Surface.from_correlation(1, lambda r: 4 * np.exp(-r)), "is 4, but"),
        (lambda: Surface.from_correlation(1, lambda r: np.exp(-r) / 2), "tends to 0.5"),
        (lambda: Surface.from_correlation(1, lambda r: 1), "never falls"),
        (lambda: Surface.from_correlation(1, lambda r: np.sqrt(1 - r)), "is nan"),
        (lambda: radar.backscatter(brownian(1, 30), 20, **MIRROR), "in radians"),
        (lambda: radar.backscatter(np.exp, 0, **MIRROR), "must be a radar.Surface"),
        (lambda: radar.backscatter(brownian(1, 30), 0, permittivity=3), "exactly one of"),
        (
            lambda: radar.backscatter(brownian(1, 30), 0, wavelength=1, permittivity=3 + 1j),
            "sign|jωt",
        ),
        (lambda: sigma0(Surface.stretched_exponential(1e9, 1e10, 2), 0), "kσ is 1e"),
    ],
)
def test_bad_input(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_a_surface_does_not_change():
    surface = Surface.fractional_brownian(0.7, 0.1, 2)
    assert repr(surface) == "Surface.fractional_brownian(0.7, 0.1, 2)"
    with pytest.raises(AttributeError):
        surface.rms_height = 1

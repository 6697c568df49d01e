import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

from emcorr import InputError, radar, report
from emcorr.core.caveats import EmcorrWarning, collect
from emcorr.radar import Law, Surface

CASES = json.loads((Path(__file__).parents[1] / "reference" / "radar.json").read_text())["cases"]
THETA = np.radians([0, 3, 10, 25])
MOON = Law.hagfors(95, reflectivity=0.07)


@pytest.mark.parametrize("case", [case for case in CASES if case["kind"] == "gain"])
def test_reference_gain(case):
    law = getattr(Law, case["args"]["law"])(case["args"]["C"], permittivity=9)
    assert law.cross_section(2) / math.pi == pytest.approx(case["value"], rel=case["rtol"])


@pytest.mark.parametrize("case", [case for case in CASES if case["kind"] == "smith"])
def test_reference_shadowing(case):
    found = radar.shadowing(math.radians(case["args"]["theta"]), math.sqrt(case["args"]["mss"]))
    assert found == pytest.approx(case["value"], rel=case["rtol"])


@pytest.mark.parametrize("theta", [0.3, 1.2, 1.5, 1.57])
def test_the_facets_in_view_fill_the_projected_area(theta):
    slopes = stats.norm(scale=0.3 / math.sqrt(2))
    facing = slopes.expect(lambda z: 1 + z * math.tan(theta), lb=-1 / math.tan(theta), ub=3)
    assert radar.shadowing(theta, 0.3) * facing == pytest.approx(1, rel=1e-9)


def test_the_ends_of_shadowing():
    assert radar.shadowing([0, 1, math.pi / 2], [0.3, 0, 0.3]) == pytest.approx(
        [1, 1, 0], abs=1e-15
    )


@pytest.mark.parametrize("name", ["gaussian", "exponential", "cosine"])
def test_a_facet_law_is_a_density_of_slopes_with_its_rms(name):
    law = getattr(Law, name)(12, reflectivity=1)

    def moment(order):  # the density is σ⁰ cos⁴θ / π
        def f(t):
            return 2 * t ** (order + 1) * law(math.atan(t)) / (1 + t * t) ** 2

        with collect():
            return integrate.quad(f, 0, np.inf)[0]

    assert [moment(0), moment(2)] == pytest.approx([1, law.rms_slope() ** 2], rel=1e-8)


def test_the_exponential_law_is_a_mixture_of_gaussian_laws():
    def gaussian(m):
        return math.exp(-(math.tan(0.3) ** 2) / m) / m / math.cos(0.3) ** 4

    expected = stats.gamma(1.5, scale=1 / 1.5 / 20).expect(gaussian)
    assert Law.exponential(20, reflectivity=1)(0.3) == pytest.approx(expected, rel=1e-7)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.floats(-2, 14))
def test_the_albedo_of_any_width(log_c):
    c = 10**log_c
    assert Law.cosine(c, reflectivity=1).albedo() == pytest.approx(
        (2 * c + 2) / (2 * c + 1), rel=1e-9
    )
    with collect():
        gaussian = Law.gaussian(c, reflectivity=1).albedo()
    assert gaussian == pytest.approx(
        1 + math.sqrt(math.pi / c) * special.erfcx(c**0.5) / 2, rel=1e-9
    )


@pytest.mark.parametrize("ks", [0.05, 0.5, 4])
def test_a_gentle_sphere_returns_what_a_smooth_one_does(ks):
    for surface in (
        Surface.stretched_exponential(ks, 1e4, 1.7),
        Surface.from_correlation(ks, lambda r: np.exp(-((r / 1e4) ** 2))),
    ):
        law = Law.kirchhoff(surface, permittivity=4, wavelength=math.tau)
        assert law.coherent_fraction() == pytest.approx(math.exp(-4 * ks**2))
        assert law.albedo() == pytest.approx(1 / 9, rel=1e-4)  # the excess goes as slope²
        assert 0.25 < law(law.peak_width()) / law(0) < 0.5


def test_a_needle_of_a_peak_is_found_and_counted():
    law = Law.kirchhoff(Surface.fractional_brownian(0.02, 0.02, 1), reflectivity=1, wavelength=1)
    with pytest.warns(EmcorrWarning, match="needle-peak"):
        outside, tip, inside = law(law.peak_width() * np.array([1, 0, 1 / 1.4]))
    assert outside < tip / 2 < inside
    assert law.peak_width() < 1e-50
    # Relief finer than about 1/k scatters past grazing, and that share of the power is lost.
    lost = 2 * math.tau**2 * law.surface.structure_function(1 / math.tau)
    assert -math.log(law.albedo()) == pytest.approx(lost, rel=0.1)


def test_a_kirchhoff_law_is_the_backscatter():
    surface, keywords = (
        Surface.fractional_brownian(0.7, 0.1, 1),
        {"frequency": 1e9, "permittivity": 3 - 1j},
    )
    law = Law.kirchhoff(surface, **keywords)
    assert law.surface is surface
    assert law(THETA) == pytest.approx(radar.backscatter(surface, THETA, **keywords), rel=1e-13)


def test_modifiers_commute_and_spare_the_diffuse_term():
    one = MOON.with_shadowing(0.5).with_cosine_factor().with_diffuse(0.02, 2)
    assert one == MOON.with_diffuse(0.02, 2).with_cosine_factor().with_shadowing(0.5)
    theta = 1.2
    with collect():
        specular = MOON(theta) * radar.shadowing(theta, 0.5) * math.cos(theta)
    assert one(theta) == pytest.approx(specular + 0.02 * math.cos(theta) ** 2)
    with collect():
        assert one(math.pi / 2) == 0
        whole = integrate.quad(lambda t: 2 * one(t) * math.sin(t), 0, math.pi / 2)[0]
    assert one.albedo() == pytest.approx(whole, rel=1e-8)
    assert Law.diffuse(0.3, 1).albedo() == pytest.approx(0.3)
    assert Law.diffuse(0.3, 1)(1.0) == pytest.approx(0.3 * math.cos(1))


def test_the_slope_that_shadows():
    def law(surface):
        return Law.kirchhoff(surface, reflectivity=1, wavelength=0.25)

    assert MOON.with_shadowing().shadowing_slope == pytest.approx(95**-0.5)
    for surface in (
        Surface.stretched_exponential(1, 10, 2),
        Surface.from_correlation(1, lambda r: np.exp(-((r / 10) ** 2))),
        Surface.fractional_brownian(1, 0.2 / math.sqrt(2), 7),
    ):
        assert law(surface).rms_slope() == pytest.approx(0.2, rel=1e-7)
    fractal = law(Surface.fractional_brownian(0.5, 0.05, 1))
    assert fractal.with_shadowing().shadowing_slope == pytest.approx(0.1 * math.sqrt(2))
    for endless in (MOON, fractal, law(Surface.from_correlation(0.1, lambda r: np.exp(-r / 10)))):
        with pytest.warns(EmcorrWarning, match="no rms slope"):
            assert math.isnan(endless.rms_slope())


def test_caveats():
    with pytest.warns(EmcorrWarning, match="reaches 57.3°"):
        MOON([0, 1])
    with pytest.warns(EmcorrWarning, match="reaches 89.95°"):
        MOON.with_diffuse(0.02)(1.57)  # where the tail outshines the diffuse term
    with pytest.warns(EmcorrWarning, match="With C = 0.5"):
        Law.gaussian(0.5, reflectivity=1)
    with pytest.warns(EmcorrWarning, match="reflectivity is 1.17"):
        Law.hagfors(30, reflectivity=1.17)
    with pytest.warns(EmcorrWarning, match="kl is 0.628"):
        Law.kirchhoff(Surface.stretched_exponential(0.01, 0.1, 1), reflectivity=1, wavelength=1)
    assert Law.cosine(1, reflectivity=1)(1.0) == pytest.approx(
        2 * math.cos(1) ** 2
    )  # and no caveat


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Law.hagfors(95), "exactly one of"),
        (lambda: Law.hagfors(95, reflectivity=0.1, permittivity=3), "exactly one of"),
        (lambda: Law.hagfors(0, reflectivity=0.1), "roughness is 0"),
        (lambda: Law.hagfors([1, 2], reflectivity=0.1), "one number"),
        (lambda: Law.hagfors(9, reflectivity=-11), "reflectivity is -11"),
        (lambda: MOON(45), "in radians"),
        (lambda: MOON.with_diffuse(-17), "amplitude is -17"),
        (lambda: Law.diffuse(1).with_shadowing(), "no quasi-specular part"),
        (
            lambda: Law.kirchhoff(Surface.stretched_exponential([1, 2], 9, 1), reflectivity=1),
            "one surface",
        ),
    ],
)
def test_bad_input(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_the_figure_draws_the_law_and_its_parts():
    from matplotlib.figure import Figure

    law = MOON.with_cosine_factor().with_diffuse(0.02)
    ax = report.plot_law(law, Figure().subplots(), cross=Law.diffuse(0.002), marks=THETA)
    lines = {line.get_label(): line.get_xydata() for line in ax.lines}
    assert {"quasi-specular part", "diffuse part", "cross-polarized"} < set(lines)
    degrees, level = lines["σ⁰"][:100].T
    assert 10 ** (level / 10) == pytest.approx(law(np.radians(degrees)))
    with pytest.raises(InputError, match="shows a Law"):
        report.plot_law(np.cos)


def test_a_law_is_made_only_by_its_factories():
    with pytest.raises(InputError, match=r"Make a law with Law\.hagfors"):
        Law(name="hagfors", reflectivity=-1)

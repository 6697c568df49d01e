"""Echoes in delay and Doppler, against reference values, closed forms and a sum over facets."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import sphere_facets as oracle
from scipy import integrate, special
from scipy.constants import c

from emcorr import AccuracyError, InputError, antenna
from emcorr.core.caveats import collect
from emcorr.radar import Beam, Echo, Law, Pulse, Surface, Target
from emcorr.radar.echoes import operators, outlines

CASES = json.loads((Path(__file__).parents[1] / "reference" / "radar.json").read_text())["cases"]
KINDS = ("delay_far", "delay_near", "doppler", "gain", "coherent")
UNIT = Target(1, spin=0.5)  # with a wavelength of 1, its limb lies at 1 Hz
HAGFORS = Law.hagfors(65, reflectivity=1)

pytestmark = pytest.mark.filterwarnings("ignore:.*(small-sphere|near-field)")  # units, not sizes


@pytest.fixture(autouse=True)
def codes():
    """The caveats so far. One of an unresolved integral fails a test that does not look for it."""
    with collect() as caveats:

        def taken():
            found = {caveat.code for caveat in caveats}
            caveats.clear()
            return found

        yield taken
    assert "echo-unresolved" not in taken()


def near(expected, rel, of_peak=0.0):
    return pytest.approx(expected, rel=rel, abs=of_peak * np.max(expected))


def bins(limit, count):
    edges = np.linspace(-limit, limit, count + 1)
    return (edges[1:] + edges[:-1]) / 2, 2 * limit / count


@pytest.mark.parametrize("case", [case for case in CASES if case["kind"] in KINDS], ids=str)
def test_reference_values(case):
    args, kind = case["args"], case["kind"]
    if kind == "coherent":
        surface = Surface.stretched_exponential(args["ks"] / math.tau, 10, 2)
        law = Law.kirchhoff(surface, reflectivity=1, wavelength=1)
        echo = Echo(Target(args["a"], altitude=args["h"]), law, pulse=Pulse.gaussian(1e-6))
        assert echo.delay(0).coherent / math.pi / args["h"] ** 2 == near(
            case["value"], case["rtol"]
        )
        return
    law = getattr(Law, args["law"])(args["C"], reflectivity=1)
    if kind == "gain":
        found = Echo(UNIT, law).cross_section()
    elif kind == "doppler":
        found = Echo(UNIT, law, wavelength=1).doppler(args["x"]).value
    elif kind == "delay_far":
        echo = Echo(Target(args["a"]), law, pulse=Pulse.rectangular(args["T"]))
        found = echo.delay(args["t"]).value / args["a"] ** 2
    else:
        target, beam = Target(args["a"], altitude=args["h"]), math.radians(args["beam_deg"])
        echo = Echo(target, law, pulse=Pulse.gaussian(args["tp"]), beam=Beam.gaussian(beam))
        found = echo.delay(args["t"]).value / args["h"] ** 2
    assert found / math.pi == near(case["value"], case["rtol"])


@pytest.mark.parametrize("roughness", [0.3, 1, 7.5, 1e3, 1e6])
def test_the_cosine_law_in_closed_form(roughness):
    echo, n = Echo(UNIT, Law.cosine(roughness, reflectivity=1), wavelength=1), 2 * roughness
    x = np.array([-0.9, -0.2, 0, 0.5, 0.99]) / math.sqrt(max(roughness, 1))
    level = (roughness + 1) * special.beta(0.5, (n + 1) / 2)
    assert echo.doppler(x).value == near(level * (1 - x**2) ** roughness, 1e-7)
    below = special.betainc(roughness + 1, roughness + 1, (1 + x) / 2)
    total = math.pi * (n + 2) / (n + 1)
    means = echo.doppler((x[1:] + x[:-1]) / 2, width=np.diff(x)).value
    assert means * np.diff(x) == near(total * np.diff(below), 1e-7)
    depth = np.abs(x) / max(roughness, 1) ** 0.5
    density = math.pi * c * (roughness + 1) * (1 - depth) ** n
    assert echo.delay(2 * depth / c).value == near(density, 1e-8)


@pytest.mark.parametrize("roughness", [5, 1e4, 1e8, 1e12])
def test_a_peak_is_found_however_narrow(roughness):
    """Hagfors's law as a bare function. For a large C its spectrum is √C/(1 + Cξ²)."""

    def law(theta):
        return roughness / 2 * (np.cos(theta) ** 4 + roughness * np.sin(theta) ** 2) ** -1.5

    echo, slack = Echo(UNIT, law, wavelength=1), 4 / roughness + 1e-8
    x = np.array([0, 0.3, 1]) / math.sqrt(roughness)
    assert echo.cross_section() == near(math.pi, slack)
    assert echo.doppler(x).value == near(math.sqrt(roughness) / (1 + roughness * x**2), slack * 9)
    assert outlines.in_doppler(echo).width == near(2 / math.sqrt(roughness), slack * 9 + 1e-6)
    half = (2 ** (2 / 3) - 1) / roughness / c
    assert outlines.in_delay(echo).width == near(half, slack * 9 + 1e-6)


@pytest.mark.parametrize("duration", [1e-12, 1e-9, 1e-6])
def test_a_short_pulse_samples_the_ring(duration):
    a, t = 1737.4e3, np.array([1e-4, 3e-3, 11e-3])
    ring = math.pi * a * c * HAGFORS(np.arccos(1 - c * (t - duration / 2) / 2 / a))
    found = Echo(Target(a), HAGFORS, pulse=Pulse.rectangular(duration)).delay(t)
    assert found.value == near(ring * duration, 1e-5)
    if duration < 1e-6:  # where only rounding is left, the estimate must own up to it
        assert (np.abs(found.value - ring * duration) <= found.error + 1e-10 * found.value).all()


@pytest.mark.parametrize("offset", [0, 0.004, 0.02])
@pytest.mark.parametrize("width", [1e-7, 1e-5, 2e-3])
def test_a_narrow_beam_lights_one_spot(width, offset):
    """A spot at the range R returns σ⁰ Ω R²/cos θ, with Ω the solid angle of both beams."""
    target = Target(1, distance=40, spin=0.5)
    theta = math.asin(40 * math.sin(offset))
    span = 40 * math.cos(offset) - math.cos(theta)
    for make, solid in ((Beam.gaussian, 1 / math.log(256)), (Beam.cone, 1 / 4)):
        echo = Echo(target, np.cos, beam=make(width, offset=offset, azimuth=1), wavelength=1)
        expected = math.pi * solid * width**2 * 39**4 / span**2
        assert echo.cross_section() == near(expected, 1e-4)
        spot = echo.doppler(math.sin(theta) * math.cos(1), width=400 * width)
        assert spot.value * 400 * width == near(expected, 1e-4)


@pytest.mark.parametrize("height", [0, 0.5, 3])
def test_an_altimeter_gives_the_brown_waveform(height):
    a, h, width, pulse = 6371e3, 1336e3, math.radians(1.3), Pulse.gaussian(3e-9)
    t, rms = np.linspace(-40e-9, 400e-9, 45), 3e-9 / math.sqrt(8 * math.log(2))

    def found(offset):
        beam = Beam.gaussian(width, offset=offset)
        echo = Echo(Target(a, altitude=h), np.ones_like, pulse=pulse, beam=beam, rms_height=height)
        return echo.delay(t).value

    # Brown drops terms in the square of the beam's width, 5e-4.
    assert found(0) == near(oracle.brown(t, a, h, width, rms, height), 5e-4, 1e-5)
    tilted = oracle.brown(t, a, h, width, rms, height, offset=0.005)
    assert found(0.005)[t > 1e-7] == near(tilted[t > 1e-7], 1e-3)


def smooth_law(theta):
    """Nothing at the limb, so that the sum over facets converges fast."""
    return np.cos(theta) ** 6 * (0.2 + np.exp(-8 * np.sin(theta) ** 2))


ARRAY = antenna.Array.lattice((5, 3), 0.5, wavelength=1).steer(0.2, 2.0)


def array_gain(rays):
    return ARRAY.directivity(np.arccos(-rays[:, 2]), np.arctan2(rays[:, 1], rays[:, 0]))


SCENES = {
    "centred": (
        {"beam": Beam.gaussian(0.5, gain=30)},
        lambda rays: 900 * oracle.gaussian_gain(rays, 0.5) ** 2,
    ),
    "two beams": (
        {
            "beam": Beam.gaussian(0.3, gain=30, offset=0.2, azimuth=0.7),
            "receive_beam": Beam.gaussian(0.6, gain=10, offset=0.1, azimuth=-2),
        },
        lambda rays: (
            300
            * oracle.gaussian_gain(rays, 0.3, 0.2, 0.7)
            * oracle.gaussian_gain(rays, 0.6, 0.1, -2)
        ),
    ),
    "steered array": ({"beam": ARRAY.directivity}, lambda rays: array_gain(rays) ** 2),
}


@pytest.mark.parametrize("scene", SCENES)
def test_watts_match_a_sum_over_facets(scene):
    beams, gains = SCENES[scene]
    target, pulse = Target(1e5, distance=1.8e5, spin=1e-3), Pulse.gaussian(4e-5)
    echo = Echo(target, smooth_law, pulse=pulse, power=7, wavelength=0.2, **beams)
    facets = oracle.facets(1e5, 1.8e5, 1e-3, 0.2, smooth_law, gains, 400)
    assert echo.received_power() == near(7 * facets.watts.sum(), 1e-7)

    t = np.linspace(-4e-5, 3e-4, 9)
    gated = 7 * facets.watts * 0.5 ** ((2 * (t[:, None] - facets.delay) / 4e-5) ** 2)
    assert echo.delay(t).value == near(gated.sum(axis=1), 1e-6, 1e-8)

    # Facets fall whole into one bin or another, which is good to a few parts in a thousand.
    f, width = bins(1000, 7)
    cells = [np.histogram(facets.doppler, 7, (-1000, 1000), weights=row)[0] for row in gated]
    found = echo.delay_doppler(t, f, doppler_width=width)
    assert found.unit == "W/Hz"
    assert found.value * width == near(np.array(cells), 0, 6e-3)

    # The transform of the spectrum has no edges, and is far more exact.
    f, lag = np.linspace(-1000, 1000, 81), 2e-3
    transform = echo.doppler(f).value @ np.exp(1j * lag * f) * 25
    assert abs(transform / (7 * facets.watts @ np.exp(1j * lag * facets.doppler)) - 1) < 1e-5


PULSES = {
    "rectangular": Pulse.rectangular(3e-5),
    "gaussian": Pulse.gaussian(2e-5),
    "chirp": Pulse.chirp(1e-4, 6e4),
    "sampled": Pulse.sampled([-1e-5, 0, 1e-5, 5e-5], [0, 4, 3, 1]),
    "function": Pulse.from_function(lambda t: np.exp(-t / 1e-5), 0, 6e-5),
}


@pytest.fixture(scope="module")
def raised():
    return oracle.facets(1e5, 4e5, 0, 1, smooth_law, lambda _: 1, 1000, rms_height=800)


@pytest.mark.parametrize("name", PULSES)
def test_relief_matches_facets_that_are_raised_and_lowered(raised, name):
    pulse, t = PULSES[name], np.array([-1.2e-5, -3e-6, 4e-6, 3.3e-5, 1e-4, 2.5e-4])
    beam, expected = Beam.uniform(1), pulse(t[:, None] - raised.delay) @ raised.watts
    setting = {"pulse": pulse, "beam": beam, "power": 1, "wavelength": 1}
    found = Echo(Target(1e5, distance=4e5), smooth_law, rms_height=800, **setting).delay(t).value
    flat = Echo(Target(1e5, distance=4e5), smooth_law, **setting).delay(t).value
    assert found == near(expected, 0, 2e-3)
    assert flat != near(expected, 0, 1e-2)


@pytest.mark.parametrize("height", [0, 2, 3000])
def test_a_pulse_as_a_function_gives_the_echo_of_its_closed_form(height):
    t, (f, width) = np.linspace(-1e-4, 1e-3, 12), bins(16, 5)
    for pulse in (Pulse.gaussian(3e-5), Pulse.rectangular(1e-4)):
        closed, general = (
            Echo(Target.moon(), HAGFORS, pulse=one, rms_height=height, frequency=1.3e9)
            for one in (pulse, Pulse.from_function(pulse, pulse.start, pulse.stop))
        )
        assert general.delay(t).value == near(closed.delay(t).value, 1e-7, 1e-10)
        one, other = (echo.delay_doppler(t, f, doppler_width=width) for echo in (general, closed))
        slack = one.error + other.error + 1e-8 * other.value.max()
        assert (np.abs(one.value - other.value) <= slack).all()
        assert one.error.max() < 1e-4 * one.value.max()


@settings(max_examples=12)
@given(
    roughness=st.floats(1, 7).map(math.exp),
    altitude=st.floats(-7, 7).map(math.exp),
    width=st.floats(0.05, 2),
    offset=st.sampled_from([0, 0.4, 0.9]),
    make=st.sampled_from([Beam.gaussian, Beam.cone]),
    relief=st.sampled_from([0, 1e-3]),
)
def test_the_three_forms_hold_the_same_power(roughness, altitude, width, offset, make, relief):
    target, disc = Target(1, altitude=altitude, spin=0.5), math.asin(1 / (1 + altitude))
    beam = make(width * disc, offset=offset * disc, azimuth=2)
    law, height = Law.hagfors(roughness, reflectivity=0.1), relief * min(altitude, 1)
    echo = Echo(target, law, beam=beam, wavelength=1, rms_height=height)
    (f, df), (t, dt) = bins(1.1, 6), bins(1.3 * target.limb_delay(), 5)
    delay, doppler = echo.delay(t, width=dt).value, echo.doppler(f, width=df).value
    cells = echo.delay_doppler(t, f, doppler_width=df, delay_width=dt).value
    assert delay.sum() * dt == near(echo.cross_section(), 1e-6)
    assert cells.sum(axis=1) * df == near(delay, 1e-6, 1e-9)
    assert cells.sum(axis=0) * dt == near(doppler, 1e-6, 1e-9)


@pytest.mark.parametrize("name", PULSES)
def test_a_pulse_spreads_the_total_over_its_energy(name):
    echo, pulse = Echo(Target(1e4), smooth_law, pulse=PULSES[name]), PULSES[name]
    t = np.linspace(-1e-4, 1.7e-4, 1081)
    area = integrate.simpson(echo.delay(t).value, x=t)
    assert area == near(echo.cross_section() * pulse.energy(), 1e-4)


def test_a_ring_spreads_as_an_arcsine():
    echo, (f, width) = Echo(UNIT, HAGFORS, wavelength=1), bins(1, 10)
    t = 2 * (1 - math.sqrt(1 - 0.7**2)) / c
    shares = np.diff(np.arcsin(np.clip(np.linspace(-1, 1, 11) / 0.7, -1, 1))) / math.pi
    row = echo.delay_doppler([0, t], f, doppler_width=width).value * width
    assert row[1] == near(echo.delay(t).value * shares, 1e-12)
    assert row[0, 4:6] == near([echo.delay(0).value / 2] * 2, 1e-12)


def test_the_density_with_relief_is_the_limit_of_a_short_pulse():
    t, pulse = np.array([-2e-5, 0, 1e-5, 4e-3, 11.5e-3]), Pulse.gaussian(1e-10)
    short = Echo(Target.moon(), HAGFORS, pulse=pulse, rms_height=1500).delay(t).value
    found = Echo(Target.moon(), HAGFORS, rms_height=1500).delay(t)
    assert found.value == near(short / pulse.energy(), 1e-6)
    assert found.unit == "m2/s"


def test_a_gentle_surface_returns_a_mirror_s_power_between_its_two_parts(codes):
    law = Law.kirchhoff(Surface.stretched_exponential(1, 400, 2), reflectivity=0.1, wavelength=15)
    target = Target.mars(altitude=300e3, speed=3400)
    echo = Echo(target, law, beam=Beam.uniform(2), power=10)
    # The image of the antenna in a convex mirror.
    mirror = 10 * 0.1 * (2 * 15 / (4 * math.pi * 600e3) * 3389.5 / 3689.5) ** 2
    assert echo.received_power() == near(mirror, 2e-4)
    share = math.exp(-((2 * math.tau / 15) ** 2))
    assert echo.coherent_cross_section() / echo.cross_section() == near(share, 2e-4)
    assert echo.rms_height == 1
    for count in (4, 5):  # the line on an edge, and within a bin
        (f, df), (t, dt) = bins(500, count), bins(1e-2, count)
        cells = echo.delay_doppler(t, f, doppler_width=df, delay_width=dt)
        assert cells.value.sum() * df * dt == near(echo.received_power(), 1e-7)
        assert cells.coherent.sum() * df * dt == near(share * mirror, 1e-12)
        assert echo.doppler(f, width=df).value.sum() * df == near(echo.received_power(), 1e-7)
    assert "coherent-line" not in codes()
    for form in (echo.delay, echo.doppler):
        assert form(0).coherent == 0
        assert "coherent-line" in codes()
    aside = Echo(target, law, beam=Beam.gaussian(0.2, offset=0.1))
    assert aside.coherent_cross_section() == near(echo.coherent_cross_section() / 4, 1e-12)


@pytest.mark.parametrize(
    "surface",
    [
        Surface.stretched_exponential(0.1, 5, 2),
        Surface.stretched_exponential(1, 300, 1),
        Surface.stretched_exponential(1, 20, 1.9),
        Surface.fractional_brownian(0.7, 0.02, 1),
    ],
    ids=repr,
)
def test_a_tabulated_law_is_the_law(surface):
    law = Law.kirchhoff(surface, reflectivity=1, wavelength=1).with_shadowing().with_diffuse(1e-9)
    theta = np.geomspace(1e-6, 1.57, 300)
    found = Echo(UNIT, law, rms_height=0).delay(UNIT.delay(theta)).value
    assert found == near(math.pi * c * law(theta), 1e-7)


@given(edge=st.floats(1e-4, 1.5))
def test_a_jump_in_a_law_is_followed(edge):
    found = Echo(UNIT, lambda theta: 1.0 * (theta < edge)).cross_section()
    assert found == near(2 * math.tau * math.sin(edge / 2) ** 2, 1e-6)


LONG = {
    "chirp": Pulse.chirp(2e-5, 2e7),
    "samples": Pulse.sampled(np.linspace(0, 1, 400) ** 2 * 3e-5, 1 + np.sin(np.arange(400.0))),
}


@pytest.mark.parametrize("name", LONG)
def test_a_pulse_of_many_lobes_gives_the_sum_over_every_lobe(name):
    """From afar, the cosine law returns πac (C + 1)(1 - τ/depth)^2C per unit delay."""
    pulse, depth, roughness = LONG[name], 2e-4, 40
    target, law = Target(depth * c / 2), Law.cosine(roughness, reflectivity=1)
    t = np.array([-1.9e-5, -1e-8, 0, 3e-8, 1e-6, 2.5e-5, 4e-5, 3e-4])
    corners = np.linspace(0, 1, 400) ** 2 * 3e-5 if name == "samples" else [0]
    edges = np.union1d(np.linspace(pulse.start, pulse.stop, 2001), corners)
    nodes, weights = np.polynomial.legendre.leggauss(12)
    expected = []
    for time in t:
        ends = np.clip(time - edges[::-1], 0, depth)
        half = np.diff(ends)[:, None] / 2
        tau = ends[:-1, None] + half * (nodes + 1)
        expected.append(np.sum(half * weights * pulse(time - tau) * (1 - tau / depth) ** 80))
    expected = np.array(expected) * math.pi * target.radius * c * (roughness + 1)
    found = Echo(target, law, pulse=pulse).delay(t)
    assert found.value == near(expected, 1e-8, 1e-13)
    assert (np.abs(found.value - expected) <= found.error + 1e-11 * expected).all()
    operator = operators.delay_operator(target, t, pulse=pulse)
    assert operator.weights @ law(operator.theta) == near(expected, 1e-7, 1e-12)


def test_a_long_chirp_sees_a_step_in_the_law_beside_the_end_of_a_panel():
    pulse, target, edge = LONG["chirp"], Target(100), math.pi / 8 * 1.0002
    found = Echo(target, lambda theta: 1.0 * (theta < edge), pulse=pulse).delay(0).value
    lit = integrate.quad(lambda tau: pulse(-tau), 0, target.delay(edge), epsabs=0)[0]
    assert found == near(math.pi * 100 * c * lit, 1e-7)


def test_a_map_with_a_long_chirp_sums_to_its_echo_in_delay():
    echo = Echo(Target.moon(), HAGFORS, pulse=LONG["chirp"], frequency=1.3e9)
    t, (f, width) = [-1e-7, 1e-7, 1e-4, 2e-3], bins(16, 9)
    cells = echo.delay_doppler(t, f, doppler_width=width).value
    assert (cells * width).sum(axis=1) == near(echo.delay(t).value, 1e-6)


def test_what_cannot_be_resolved_says_so(codes):
    echo = Echo(UNIT, lambda theta: 1 + np.sin(1e9 * theta**2), wavelength=1)
    found = echo.doppler(0, width=2)
    assert "echo-unresolved" in codes()
    assert abs(found.value - math.pi) < found.error
    ripples = Beam(lambda theta, phi: 2 + np.sin(theta) * np.cos(12345 * phi))
    assert Echo(Target(1, distance=2), np.cos, beam=ripples).delay(1e-9).error > 0
    assert "echo-unresolved" in codes()
    with pytest.raises(AccuracyError, match="lost in the rounding"):
        Echo(Target.moon(), HAGFORS, pulse=Pulse.gaussian(1e-18)).delay(1e-2)


def test_the_law_s_range_is_checked_where_the_samples_lie(codes):
    echo = Echo(Target.moon(), HAGFORS)
    echo.delay([0, 1e-3, 1])
    assert not codes()
    echo.delay(5e-3)
    assert codes() == {"wide-angle"}
    Echo(UNIT, HAGFORS, rms_height=0.2)
    assert codes() == {"high-relief"}


def test_shapes_and_order_are_kept():
    echo = Echo(UNIT, HAGFORS, pulse=Pulse.rectangular(1e-9), wavelength=1)
    t = np.random.default_rng(0).uniform(-1e-9, 9e-9, (5, 8))
    one_by_one = [[echo.delay(one).value for one in row] for row in t]
    assert echo.delay(t).value == near(np.array(one_by_one), 1e-9)
    assert isinstance(one_by_one[0][0], float)
    assert echo.delay_doppler(t, [0, 1, -3], doppler_width=1).value.shape == (5, 8, 3)
    assert echo.delay([]).value.shape == echo.doppler([]).value.shape == (0,)
    assert echo.delay([-1, 1]).value.tolist() == echo.doppler([-1.5, 1]).value.tolist() == [0, 0]


@pytest.mark.parametrize("roughness", [3, 300, 3e5])
def test_the_operators_give_the_echo_of_any_law(roughness):
    target, beam = Target.moon(), Beam.gaussian(0.01, offset=0.002)
    law, t = Law.exponential(roughness, reflectivity=1), np.linspace(2e-3, -1e-4, 15)
    for setting, width in (({"pulse": Pulse.gaussian(1e-4)}, None), ({}, None), ({}, 1e-4)):
        found = operators.delay_operator(target, t, beam=beam, width=width, **setting)
        expected = Echo(target, law, beam=beam, **setting).delay(t, width=width).value
        assert found.weights @ law(found.theta) == near(expected, 1e-5, 1e-7)
    f, limb = np.linspace(20, -20, 15), target.limb_doppler(frequency=1.3e9)
    for width in (None, 2.0):
        found = operators.doppler_operator(target, f, limb, beam=beam, width=width)
        expected = Echo(target, law, beam=beam, frequency=1.3e9).doppler(f, width=width).value
        assert found.weights @ law(found.theta) == near(expected, 1e-5, 1e-7)


KIRCHHOFF = Law.kirchhoff(Surface.stretched_exponential(1, 99, 2), reflectivity=1, wavelength=1)
PULSED = Echo(UNIT, HAGFORS, pulse=Pulse.chirp(1, 1e5), wavelength=0.1)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Echo("moon", HAGFORS), "Target.moon"),
        (lambda: Echo(UNIT, 0.1), "must be a function"),
        (lambda: Echo(UNIT, HAGFORS, pulse=1e-6), "Pulse.rectangular"),
        (lambda: Echo(UNIT, HAGFORS, power=1), "distance"),
        (lambda: Echo(Target.moon(), HAGFORS, power=1), "frequency"),
        (lambda: Echo(Target.moon(), HAGFORS, power=1, wavelength=1), "Beam.uniform"),
        (lambda: Echo(UNIT, KIRCHHOFF, frequency=1e9), "wavelength of 1 m"),
        (lambda: Echo(UNIT, HAGFORS).doppler(0), "frequency"),
        (lambda: Echo(UNIT, "hagfors"), "not a str. That of a fit is fit.best.law"),
        (lambda: Echo(UNIT, HAGFORS).received_power(), "power="),
        (lambda: Echo(Target(1), HAGFORS, wavelength=1).doppler(0), "spin"),
        (lambda: Echo(UNIT, lambda theta: -10 * theta).cross_section(), "not decibels"),
        (lambda: Echo(UNIT, lambda theta: theta[:2]).cross_section(), "for each point"),
        (lambda: PULSED.delay(0, width=1), "no width"),
        (lambda: PULSED.delay(math.nan), "finite"),
        (lambda: Echo(UNIT, HAGFORS, pulse=Pulse.chirp(1, 99)).delay(np.zeros(10**6)), "too many"),
        (lambda: PULSED.doppler(0, width=1e-15), "at least"),
        (lambda: PULSED.delay_doppler(0, 0, doppler_width=None), "doppler_width"),
        (lambda: PULSED.delay_doppler(np.ones(3000), np.ones(3000), doppler_width=1), "cells"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(InputError, match=words):
        make()

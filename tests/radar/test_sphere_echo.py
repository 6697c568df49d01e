"""The surface integral over a given sphere."""

import cmath
import json
import math
from pathlib import Path

import miepython
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles.spheres import facet_echo

from emcorr import InputError, antenna, radar
from emcorr.core import compiled
from emcorr.core.caveats import collect
from emcorr.radar import Beam, Pulse, Sphere, Surface, sphere_echo
from emcorr.radar.spheres import exponential_sums, weights

CASES = json.loads((Path(__file__).parents[1] / "reference/radar.json").read_text("utf-8"))["cases"]
C = 299792458.0
ROCK = {"permittivity": 3 - 1j, "wavelength": 1}
R0 = (1 - (3 - 1j) ** 0.5) / (1 + (3 - 1j) ** 0.5)
PASSIVE = st.builds(cmath.rect, st.floats(0.01, 100), st.floats(-3.14, 0)) | st.sampled_from(
    [-3 + 0j, -0.5 + 0j, 0.3 + 0j, 1 + 0j, 2 + 0j]
)


def ours(number):
    """The reference file is written for exp(-iωt)."""
    return complex(number["re"], -number["im"]) if isinstance(number, dict) else number


def bumps(theta, phi, b2=0.25, b3=0.2):
    sin = np.sin(theta)
    return b2 * sin**2 * np.sin(2 * phi) + b3 * sin**3 * np.cos(theta) * np.cos(3 * phi)


def codes(*args, **kwargs):
    with collect() as caveats:
        sphere_echo(*args, **ROCK | kwargs)
    return [caveat.code for caveat in caveats]


@pytest.mark.parametrize("case", [case for case in CASES if case["kind"].endswith("_sphere")])
def test_reference_values(case):
    args, a = case["args"], case["args"]["ka"] / math.tau
    bumpy = case["kind"] == "bumpy_sphere"
    relief = (lambda t, p: a * bumps(t, p, args["b2"], args["b3"])) if bumpy else None
    with collect() as caveats:
        echo = sphere_echo(
            Sphere(a, relief),
            permittivity=ours(args["eps"]),
            permeability=args["mu"],
            wavelength=1,
            kernel=args["kernel"],
            cap=math.radians(args["theta_a"]),
        )
    assert [c.code for c in caveats] == ["transparent-sphere"] * isinstance(args["eps"], float)
    expected = [ours(part) for part in (case["value"] if bumpy else [case["value"]])]
    assert [echo.direct, echo.cross][: 1 + bumpy] == pytest.approx(
        expected, rel=case["rtol"], abs=0
    )


@pytest.mark.parametrize(
    ("size", "po", "report"), [(50, 2e-3, 4e-2), (100, 3e-4, 3e-2), (1000, 2e-6, 4e-3)]
)
def test_each_kernel_is_as_far_from_the_mie_series_as_is_known(size, po, report):
    sphere, index = Sphere(size / math.tau), 1.7 - 0.1j
    exact = miepython.efficiencies_mx(index, size)[2] * math.pi * sphere.radius**2
    for kernel, error in (("po", po), ("report", report)):
        echo = sphere_echo(sphere, permittivity=index**2, wavelength=1, kernel=kernel)
        assert abs(echo.cross_section / exact - 1) == pytest.approx(error, rel=0.2)


@given(st.floats(1.1, 3), st.floats(5, 400), st.floats(0, 6))
def test_an_echo_with_no_caveat_is_near_the_mie_series(real, size, opacity):
    index = real - 1j * opacity / size
    with collect() as caveats:
        echo = sphere_echo(Sphere(size / math.tau), permittivity=index**2, wavelength=1)
    if not caveats:
        exact = miepython.efficiencies_mx(index, size)[2]
        assert abs(echo.direct) ** 2 == pytest.approx(exact, rel=0.07)
    assert bool(caveats) == (size < 20 or opacity < 3) or np.isclose([size, opacity], [20, 3]).any()


def test_a_conductor_has_the_closed_form_at_every_frequency():
    waves = np.geomspace(0.05, 2, 300).reshape(20, 15)
    echo = sphere_echo(Sphere(8), permittivity=math.inf, wavelength=waves)
    x = 2j * math.tau / waves * 8
    assert echo.direct == pytest.approx(-1 + (1 - np.exp(-x)) / x, abs=1e-11)
    assert np.abs(echo.cross).max() < 1e-13


def test_only_the_reports_kernel_depolarizes_a_conductor():
    po, report = (
        sphere_echo(Sphere(6, bumps), permittivity=math.inf, wavelength=1, kernel=kernel, cap=1)
        for kernel in ("po", "report")
    )
    assert po.depolarized_cross_section == 0
    assert abs(report.cross) > 100 * report.cross_error


def test_on_gentle_slopes_the_report_depolarizes_n_plus_one_times_as_much():
    sphere, index = Sphere(300, bumps), 1.7 - 0.1j
    sent = {"permittivity": index**2, "wavelength": 1, "cap": 0.02}
    po, report = (sphere_echo(sphere, kernel=kernel, **sent).cross for kernel in ("po", "report"))
    assert report / po == pytest.approx(index + 1, rel=1e-3)


@pytest.mark.parametrize(("distance", "width"), [(1e7, None), (15, None), (15, 0.4)])
@pytest.mark.filterwarnings("ignore:.*near-field")
def test_against_vector_fields_on_facets(distance, width):
    beam, medium = width and Beam.gaussian(width), (3 - 1j, 1.5 - 0.2j)
    echo = sphere_echo(
        Sphere(4, bumps),
        permittivity=medium[0],
        permeability=medium[1],
        wavelength=1,
        distance=math.inf if distance > 1e6 else distance,
        beam=beam,
        cap=1,
    )
    gain = (lambda angle: 2 ** -((2 * angle / width) ** 2)) if width else np.ones_like
    coarse, fine = (
        np.array(facet_echo(4, bumps, *medium, distance, gain, n, 1)) for n in (90, 180)
    )
    assert [echo.direct, echo.cross] == pytest.approx((4 * fine - coarse) / 3, abs=2e-5)


def test_an_ellipsoid_shines_as_its_curvature_says():
    def ellipsoid(theta, phi):  # with the half axes 60, 45 and 50
        x, y = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
        return ((x / 60) ** 2 + (y / 45) ** 2 + (np.cos(theta) / 50) ** 2) ** -0.5 - 50

    body = Sphere(50, ellipsoid)
    for seen, expected in [(body, 60 * 45 / 50), (body.seen_from(np.pi / 2, 0), 45 * 50 / 60)]:
        section = sphere_echo(seen, **ROCK).cross_section
        assert section == pytest.approx(math.pi * (expected * abs(R0)) ** 2, rel=5e-3)


@pytest.mark.parametrize("offset", [0, 0.03])
def test_a_near_radar_sees_its_image_through_its_beam(offset):
    beam = Beam.gaussian(0.1, offset=offset, azimuth=1)
    echo = sphere_echo(Sphere(3e6), distance=3.3e6, beam=beam, **ROCK)
    assert echo.direct == pytest.approx(R0 / 11 * 2 ** -((offset / 0.05) ** 2), rel=1e-3)


def test_an_arrays_pattern_is_a_beam():
    pattern = antenna.Array.lattice((6, 3), 0.5, wavelength=1).directivity
    echo = sphere_echo(Sphere(1000), distance=4000, beam=pattern, **ROCK)
    assert echo.direct == pytest.approx(R0 * 3 / 4, rel=2e-3)  # off by the order of 1/ka


@pytest.mark.filterwarnings("ignore:.*near-field")
def test_a_cone_lights_the_cap_that_geometry_gives():
    near = ROCK | {"distance": 30.0}
    cone = sphere_echo(Sphere(10), beam=Beam.cone(0.4), **near)
    cap = sphere_echo(Sphere(10), cap=math.asin(3 * math.sin(0.2)) - 0.2, **near)
    assert cone.direct == pytest.approx(cap.direct, abs=1e-12)


@pytest.mark.filterwarnings("ignore:.*near-field")
def test_a_narrow_beam_far_off_the_centre_is_found():
    near = ROCK | {"distance": 60.0}
    spot = Beam.gaussian(0.01, offset=0.2)
    here = sphere_echo(Sphere(20), beam=spot, **near).direct
    turned = Beam.gaussian(0.01, offset=0.2, azimuth=math.pi)
    assert sphere_echo(Sphere(20), beam=turned, **near).direct == pytest.approx(here, rel=1e-6)
    assert abs(here) > 1e-4
    assert codes(Sphere(20), beam=Beam.gaussian(0.01, offset=0.6), **near) == [
        "near-field",
        "beam-misses",
    ]


def test_a_hard_edge_rings_and_a_taper_does_not():
    hard, soft = (sphere_echo(Sphere(100), cap=0.7, taper=t, **ROCK).direct for t in (0, 0.5))
    assert abs(hard / R0 - 1) > 0.5
    assert soft == pytest.approx(R0, rel=1e-3)


def test_each_frequency_may_have_its_own_medium():
    waves, media = np.array([[0.8], [1.0]]), [3 - 1j, math.inf, 3 - 1j, 5 - 2j]
    together = sphere_echo(Sphere(5, bumps), permittivity=media, wavelength=waves, cap=1).direct
    for (i, j), value in np.ndenumerate(together):
        alone = sphere_echo(Sphere(5, bumps), permittivity=media[j], wavelength=waves[i, 0], cap=1)
        assert value == pytest.approx(alone.direct, abs=1e-10)


@pytest.mark.parametrize(
    ("pulse", "error"),
    [(Pulse.gaussian(20 / C), 1e-6), (Pulse.chirp(100 / C, C / 10), 4e-3)],
)
def test_a_raised_mirror_returns_the_pulse_early(pulse, error):
    delay = np.linspace(-60, 60, 41) / C
    sphere = Sphere(1e6, lambda theta, phi: 3.125)
    echo = sphere_echo(sphere, pulse=pulse, delay=delay, permittivity=4, wavelength=1)
    expected = -1j / 3 * pulse.amplitude(delay + 6.25 / C) * (1 + 3.125e-6)
    assert echo.direct == pytest.approx(expected, abs=error)


def test_a_rectangular_pulse_is_rounded_only_by_its_receiver():
    delay, sent = np.array([-50, 0, 50, 100, 150]) / C, Pulse.rectangular(100 / C)
    for bandwidth in (None, C / 2):
        echo = sphere_echo(Sphere(1e4), pulse=sent, delay=delay, bandwidth=bandwidth, **ROCK)
        assert echo.direct / R0 == pytest.approx([0, 0.5, 1, 0.5, 0], abs=1e-3)


def test_the_echo_in_time_is_the_transform_of_the_steady_echoes():
    sphere, pulse, delay = Sphere(6, bumps), Pulse.gaussian(5 / C), np.linspace(-5, 8, 9) / C
    offsets = np.linspace(-0.4, 0.4, 161) * C
    steady = sphere_echo(sphere, permittivity=3 - 1j, frequency=C + offsets, cap=1.2)
    timed = sphere_echo(sphere, pulse=pulse, delay=delay, cap=1.2, **ROCK)
    phases = np.exp(2j * np.pi * np.outer(delay, offsets)) * pulse.spectrum(offsets) * C / 200
    assert timed.direct == pytest.approx(phases @ steady.direct, abs=1e-5)
    assert timed.cross == pytest.approx(phases @ steady.cross, abs=1e-6)


@pytest.mark.parametrize("delay", [-1e-5, 1e-5])
def test_silence_before_and_after(delay):
    echo = sphere_echo(Sphere(6, bumps), pulse=Pulse.gaussian(5 / C), delay=delay, **ROCK)
    assert echo.direct == 0
    assert isinstance(echo.direct, complex)


def test_the_error_bounds_the_distance_to_a_much_finer_grid():
    sphere = Sphere.random(8, radar.Surface.stretched_exponential(0.15, 2, 2), rng=3)
    band = {"permittivity": 3 - 1j, "wavelength": np.linspace(1, 2, 30), "cap": 2}
    usual = sphere_echo(sphere, **band)
    with collect() as caveats:
        finest = sphere_echo(sphere, tolerance=1e-9, **band)
    assert [caveat.code for caveat in caveats] == ["not-converged"]  # the edge of the light kinks
    assert finest.elements > 4 * usual.elements
    assert 0.1 < np.abs(usual.direct - finest.direct).max() / usual.direct_error.max() < 1


def test_relief_finer_than_was_said_is_still_found():
    def ripples(theta, phi):
        return 0.02 * np.sin(theta) ** 2 * np.cos(30 * phi) + 0.02 * np.cos(40 * theta)

    told, untold = (sphere_echo(Sphere(20, ripples, degree=n), cap=1, **ROCK) for n in (60, 4))
    assert untold.direct == pytest.approx(told.direct, abs=2e-4)


def test_the_limb_is_named_where_it_carries_the_cross_polarized_echo():
    sphere = Sphere(10, lambda t, p: 0.2 * np.sin(t) ** 20 * np.sin(2 * p))  # flat at the nose
    assert codes(sphere) == ["limb-echo"]
    assert codes(sphere, cap=1, taper=0.5) == []
    assert codes(sphere, pulse=Pulse.gaussian(3 / C), delay=[0, 20 / C]) == ["limb-echo"]
    assert codes(sphere, pulse=Pulse.gaussian(3 / C), delay=0) == []


def test_caveats_name_their_cause():
    assert codes(Sphere(3), permittivity=math.inf) == ["small-sphere"]
    assert codes(Sphere(30), permittivity=3) == ["transparent-sphere"]
    late = {"pulse": Pulse.gaussian(5 / C), "delay": [0, 240 / C], "permittivity": 3}
    assert codes(Sphere(30), **late) == ["transparent-sphere"]
    assert codes(Sphere(30), **late | {"delay": [0, 60 / C]}) == []
    assert codes(Sphere(30, lambda t, p: np.cos(20 * t))) == ["shadowing"]
    assert "sharp-relief" in codes(Sphere(10, lambda t, p: 0.05 * np.cos(70 * t)), cap=1)
    assert "not-converged" in codes(Sphere(10, lambda t, p: 0.2 * (t < 0.5)), tolerance=1e-6)
    assert "short-pulse" in codes(Sphere(10), pulse=Pulse.rectangular(3 / C), delay=0)


@pytest.mark.parametrize(
    ("radius", "arguments", "words"),
    [
        (1737e3, {"wavelength": 0.2}, "Kirchhoff model"),
        (1e25, {}, "Kirchhoff model"),
        (1e4, {"permittivity": np.arange(2, 500)}, "in 498 media"),
        (10, {"kernel": "exact"}, "'po' or 'report'"),
        (10, {"permittivity": 3 + 1j}, "passive"),
        (10, {"distance": 5}, "from the centre"),
        (10, {"beam": np.cos}, "needs the distance"),
        (10, {"taper": 0.5}, "needs cap"),
        (10, {"cap": 40}, "cap is 40"),
        (10, {"delay": 0}, "both pulse"),
        (10, {"wavelength": []}, "number of frequencies"),
        (10, {"pulse": Pulse.gaussian(1e-7), "delay": [0, 50]}, "Delays are in s"),
        (10, {"pulse": Pulse.gaussian(1e-7), "delay": 0, "wavelength": [1, 2]}, "one carrier"),
        (10, {"pulse": Pulse.gaussian(1e-7), "delay": 0, "bandwidth": 1e9}, "carrier's"),
        (10, {"permittivity": np.linspace(2, 3, 200_000)}, "distinct media is 200,000"),
    ],
)
def test_refusals(radius, arguments, words):
    with pytest.raises(InputError, match=words):
        sphere_echo(Sphere(radius), **ROCK | arguments)


@given(st.integers(0, 3000), st.integers(1, 40), st.sampled_from([0, 1e-9, 0.3, 50]), st.booleans())
def test_the_transform_equals_its_twin(terms, count, span, flat):
    rng = np.random.default_rng([terms, count])
    values = rng.normal(size=(1 + count % 2, terms, 2)) @ [1, 1j]
    depths, cycles = rng.uniform(-2, 3, terms) * (not flat) + 1, 7 + span * rng.random(count)
    plain = exponential_sums.exponential_sum_plain(values, depths, cycles)
    assert exponential_sums.exponential_sum(values, depths, cycles) == pytest.approx(
        plain, abs=1e-10
    )


@given(PASSIVE, PASSIVE, st.sampled_from(weights.KERNELS))
def test_the_weights_equal_their_twin(eps, mu, kernel):
    rng = np.random.default_rng(0)
    normals, area = rng.normal(size=(3, 50)), rng.random(50)
    normals[0] = np.abs(normals[0])
    plain = weights.weights_plain(normals, area, kernel, eps, mu)
    assert weights.weights(normals, area, kernel, eps, mu) == pytest.approx(plain, abs=1e-11)


def test_threads_do_not_change_the_echo_of_one_sphere(monkeypatch):
    sphere = Sphere.random(25, Surface.stretched_exponential(0.3, 4, 2), rng=1)
    light = {"cap": 1.2, "taper": 0.5, "tolerance": 1e-9} | ROCK
    threaded = sphere_echo(sphere, **light)
    assert threaded.elements > 1 << 16  # more than one block
    monkeypatch.setattr(compiled, "threads", lambda: 1)
    assert sphere_echo(sphere, **light) == threaded

"""Peaks, widths, side lobes and grating lobes, against a brute-force search and closed forms."""

import numpy as np
import pytest
from oracles import array as oracle
from scipy import optimize

from emcorr.antenna import Array, Cosine, Isotropic, ShortDipole, taper
from emcorr.core.caveats import collect

ELEMENTS = {
    Isotropic(): oracle.ISOTROPIC,
    ShortDipole([1, 0.4, 0]): {"type": "short_dipole", "axis": [1, 0.4, 0]},
    Cosine(1.3): {"type": "cos_q", "q": 1.3},
}


def beam_of(array, **options):
    with collect() as caveats:
        return array.beam(**options), {caveat.code: caveat.message for caveat in caveats}


def line_lobes(weights):
    """The half-power offset in cycles per element, and the side-lobe level, of real weights."""
    power = abs(np.fft.rfft(weights, 1 << 22)) ** 2 / weights.sum() ** 2
    n = np.arange(weights.size)
    half = optimize.brentq(
        lambda f: abs(weights @ np.exp(2j * np.pi * f * n)) / weights.sum() - 0.5**0.5,
        0,
        np.argmax(power < 0.4) / (1 << 22),
        xtol=1e-16,
    )
    return half, power[np.argmax(np.diff(power) > 0) :].max()


@pytest.mark.parametrize("element", ELEMENTS, ids=str)
@pytest.mark.parametrize("flat", [True, False], ids=["flat", "solid"])
@pytest.mark.parametrize("seed", range(4))
def test_random_arrays_match_a_brute_force_search(seed, flat, element):
    rng = np.random.default_rng(seed)
    positions = rng.uniform(-1, 1, (14, 3)) * [2, 1, 0 if flat else 1]
    weights = rng.uniform(0.3, 1, 14) * np.exp(0.4j * rng.normal(size=14))
    weights *= np.exp(-2j * np.pi * positions @ oracle.unit(0.6, 1.5 * seed))
    given = positions, weights, ELEMENTS[element]
    upper = flat or isinstance(element, Cosine)
    (peak, u), (second, _), *_ = oracle.maxima(*given, upper)

    beam, _ = beam_of(Array(positions, weights, wavelength=1, element=element))
    assert beam.region == ("half space" if upper else "sphere")
    assert beam.peak_directivity == pytest.approx(peak / oracle.integrals(*given)[0], rel=1e-11)
    theta, phi = beam.peak_theta, beam.peak_phi
    assert oracle.unit(theta, phi) == pytest.approx(u, abs=1e-6)
    assert beam.sidelobe_level == pytest.approx(second / peak, rel=1e-8)
    cross = np.cross([0, 0, 1], u) / np.hypot(*u[:2])
    for width, tangent in (
        (beam.beamwidth_cross, cross),
        (beam.beamwidth_elevation, np.cross(u, cross)),
    ):
        assert width == pytest.approx(oracle.half_power_width(*given, u, tangent), rel=1e-6)


@pytest.mark.parametrize(
    ("name", "level"), [("uniform", None), ("chebyshev", 45), ("kaiser", 100), ("blackman", None)]
)
@pytest.mark.parametrize("shape", [(96, 64), (3000, 1)])
def test_a_large_lattice_has_the_lobes_of_its_axes(shape, name, level):
    axes = [taper(name, count, sidelobe_db=level) for count in shape]
    beam, caveats = beam_of(Array.lattice(shape, 0.5, np.outer(*axes), wavelength=1).steer(0.5))
    halves, levels = zip(*(line_lobes(axis) for axis in axes if axis.size > 1), strict=True)
    edges = np.arcsin(np.sin(0.5) + 2 * halves[0] * np.array([-1, 1]))
    assert (beam.peak_theta, beam.peak_phi) == pytest.approx((0.5, 0), abs=1e-15)
    assert beam.beamwidth_elevation == pytest.approx(edges[1] - edges[0], rel=1e-9)
    assert beam.sidelobe_level == pytest.approx(max(levels), rel=1e-4)  # the oracle's step
    assert not caveats


def test_the_element_pulls_the_peak_toward_its_own():
    array = Array.lattice((8, 8), 0.5, wavelength=1, element=Cosine(1)).steer(np.pi / 4)
    best = optimize.minimize_scalar(
        lambda t: -((np.cos(t) * np.sinc(4 * (v := np.sin(t) - 0.5**0.5)) / np.sinc(v / 2)) ** 2),
        bounds=(0.6, 0.8),
        options={"xatol": 1e-10},
    )
    beam, _ = beam_of(array)
    assert (beam.peak_theta, beam.peak_phi) == pytest.approx((best.x, 0), abs=1e-7)
    assert beam.peak_directivity > array.directivity(np.pi / 4, 0)


@pytest.mark.parametrize("steered", [True, False], ids=["steered", "phases in the weights"])
@pytest.mark.parametrize("theta", [0.5, 2.4])
def test_a_nearly_flat_array_is_searched_on_the_side_of_its_beam(theta, steered):
    positions = np.random.default_rng(1).uniform(-6, 6, (80, 3)) * [1, 1, 0.002]
    array = Array(positions, wavelength=1).steer(theta, 1)
    beam, caveats = beam_of(array if steered else Array(positions, array.weights, wavelength=1))
    assert (beam.peak_theta, beam.peak_phi) == pytest.approx((theta, 1), abs=1e-7)
    assert beam.region == "half space"
    assert beam.sidelobe_level < 0.2  # the mirror beam, of almost 1, does not count
    assert not caveats


def test_an_upright_panel_has_no_mirror_lobe_either():
    positions = Array.lattice((8, 6), 0.5, wavelength=1).positions[:, [2, 0, 1]]
    beam, caveats = beam_of(Array(positions, wavelength=1))
    assert (beam.peak_theta, beam.peak_phi) == (np.pi / 2, 0)
    assert beam.sidelobe_level == pytest.approx(line_lobes(np.ones(6))[1], rel=1e-9)
    assert not caveats


def test_the_planes_of_a_zenith_beam_follow_the_steering():
    array = Array.lattice((16, 4), 0.5, wavelength=1)
    along, _ = beam_of(array)
    across, _ = beam_of(array.steer(0, np.pi / 2))
    assert along.beamwidth_elevation == pytest.approx(2 * np.arcsin(2 * line_lobes(np.ones(16))[0]))
    assert across.beamwidth_cross == pytest.approx(along.beamwidth_elevation)
    assert across.cut("elevation", -0.1) == pytest.approx((0.1, 1.5 * np.pi))


@pytest.mark.parametrize("budget", [5, 0], ids=["by search", "by the reciprocal lattice"])
def test_grating_lobes_of_a_lattice(budget):
    array = Array.lattice((12, 9), (1.3, 1.1), wavelength=1).steer(0.4, 0.2)
    orders = np.indices((7, 7)).reshape(2, -1).T - 3
    places = oracle.unit(0.4, 0.2)[:2] + orders / [1.3, 1.1]
    places = places[(np.hypot(*places.T) < 1) & orders.any(axis=1)]
    beam, caveats = beam_of(array, budget=budget)
    found = oracle.unit(beam.grating_theta, beam.grating_phi)[:, :2]
    assert np.sort(found.round(6) @ [1, 1j]) == pytest.approx(np.sort(places.round(6) @ [1, 1j]))
    assert f"{len(places)} grating lobes" in caveats["grating-lobes"]
    assert beam.peak_theta == pytest.approx(0.4, abs=1e-15)


def test_a_surveyed_lattice_still_has_grating_lobes():
    positions = Array.lattice((6, 6), 0.9, wavelength=1).positions
    positions = positions + np.random.default_rng(0).normal(0, 0.005, positions.shape)
    beam, _ = beam_of(Array(positions, wavelength=1).steer(0.5))
    assert np.sin(beam.grating_theta) == pytest.approx([1 / 0.9 - np.sin(0.5)], abs=2e-3)


def test_a_grating_lobe_can_top_the_steered_beam():
    array = Array.lattice((16, 16), 0.7, wavelength=1, element=Cosine(1)).steer(np.pi / 3)
    beam, caveats = beam_of(array)
    assert beam.peak_phi == pytest.approx(np.pi)
    assert np.sin(beam.grating_theta) == pytest.approx([1 / 0.7 - np.sin(np.pi / 3)])
    assert set(caveats) == {"peak-elsewhere", "grating-lobes"}


def test_the_two_lobes_of_a_difference_pattern_are_no_grating_lobes():
    weights = np.outer(np.sign(np.arange(10) - 4.5), np.ones(10))
    beam, caveats = beam_of(Array.lattice((10, 10), 0.5, weights, wavelength=1))
    assert beam.sidelobe_level == pytest.approx(1, rel=1e-10)
    assert beam.peak_phi == pytest.approx(0, abs=1e-7)
    assert not caveats


def test_the_ring_of_a_phase_mode_is_one_lobe():
    phi = 2 * np.pi * np.arange(24) / 24
    ring = 1.2 * np.column_stack([np.cos(phi), np.sin(phi), 0 * phi])
    beam, _ = beam_of(Array(ring, np.exp(1j * phi), wavelength=1))
    # The pattern is J1²(ka sin θ), with its first maxima at 1.8412 and 5.3314.
    assert 2.4 * np.pi * np.sin(beam.peak_theta) == pytest.approx(1.841183781, rel=1e-6)
    assert beam.sidelobe_level == pytest.approx((0.3461262019 / 0.5818652243) ** 2, rel=1e-8)


def test_a_beam_near_the_horizon_says_that_its_width_spans_the_mirror():
    beam, caveats = beam_of(Array.lattice((8, 8), 0.3, wavelength=1).steer(1.4))
    edge = np.arcsin(np.sin(1.4) - line_lobes(np.ones(8))[0] / 0.3)
    assert beam.beamwidth_elevation == pytest.approx(np.pi - 2 * edge)
    assert set(caveats) == {"mirror-beam"}


@pytest.mark.parametrize("q", [0, 0.5, 60])
def test_one_element_over_ground(q):
    beam, caveats = beam_of(Array([[1, 2, 3]], wavelength=1, element=Cosine(q)))
    assert (beam.peak_directivity, beam.peak_theta) == pytest.approx((4 * q + 2, 0))
    assert beam.beamwidth_cross == pytest.approx(2 * np.arccos(0.5 ** (0.5 / q)) if q else np.pi)
    assert set(caveats) == {"no-sidelobe"}


def test_a_peak_on_the_horizon_of_an_element_that_ends_abruptly():
    positions = np.random.default_rng(5).uniform(-1, 1, (9, 3))
    array = Array(positions, wavelength=1, element=Cosine(0)).steer(1.7, 1)
    best = optimize.minimize_scalar(
        lambda phi: -array.directivity(np.pi / 2, phi), bounds=(0.7, 1.3), options={"xatol": 1e-9}
    )
    beam, _ = beam_of(array)
    assert beam.peak_directivity == pytest.approx(-best.fun, rel=1e-11)
    assert (beam.peak_theta, beam.peak_phi) == pytest.approx((np.pi / 2, best.x), abs=1e-6)


def test_ripple_on_a_flat_topped_beam_is_no_side_lobe():
    weights = np.sinc(0.3 * (np.arange(41) - 20)) * taper("kaiser", 41, sidelobe_db=20)
    power = abs(np.fft.rfft(weights, 1 << 20)) ** 2
    stop_band = power[int(0.16 * (1 << 20)) :]
    expected = stop_band[np.argmax(np.diff(stop_band) > 0) :].max() / power.max()
    beam, _ = beam_of(Array.lattice((41, 1), 0.5, weights, wavelength=1))
    assert beam.sidelobe_level == pytest.approx(expected, rel=1e-6)


def slope(degrees):
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return Array.lattice((12, 12), 0.5, wavelength=1).positions @ [[c, 0, -s], [0, 1, 0], [s, 0, c]]


@pytest.mark.parametrize("budget", [10, 0])
def test_a_slanting_dipole_can_favour_the_mirror_beam(budget):
    array = Array(slope(0), wavelength=1, element=ShortDipole((1, 0, 1))).steer(np.pi / 6)
    beam, caveats = beam_of(array, budget=budget)
    behind = array.directivity(np.radians(np.arange(140, 160, 0.01))).max() / beam.peak_directivity
    assert f"{10 * np.log10(behind):.1f} dB higher" in caveats["higher-behind"]


@pytest.mark.parametrize("degrees", [20, 40, 70])
def test_elements_on_a_slope_are_searched_over_the_whole_sky(degrees):
    array = Array(slope(degrees), wavelength=1, element=Cosine(1)).steer(np.radians(70), np.pi)
    (peak, u), *_ = oracle.maxima(
        array.positions, array.weights, {"type": "cos_q", "q": 1}, True, 90
    )
    beam, _ = beam_of(array)
    assert beam.peak_directivity == pytest.approx(peak / array.mean_intensity(), rel=1e-11)
    assert oracle.unit(beam.peak_theta, beam.peak_phi) == pytest.approx(u, abs=1e-6)


@pytest.mark.parametrize("budget", [10, 0])
@pytest.mark.parametrize(("kept", "shape"), [(np.s_[::4, ::4], (8, 8)), (np.s_[::4, 3], (8, 1))])
def test_elements_of_zero_weight_count_for_nothing(kept, shape, budget):
    weights = np.zeros((32, 32))
    weights[kept] = 1
    thinned, _ = beam_of(
        Array.lattice((32, 32), 0.5, weights, wavelength=1).steer(0.2), budget=budget
    )
    plain, _ = beam_of(Array.lattice(shape, 2, wavelength=1).steer(0.2))
    assert np.sort(thinned.grating_theta) == pytest.approx(np.sort(plain.grating_theta), abs=1e-6)


def test_a_line_near_endfire_says_that_its_width_spans_both_walls_of_the_cone():
    _, caveats = beam_of(Array.lattice((8, 1), 0.4, wavelength=1).steer(np.radians(75)))
    assert set(caveats) == {"mirror-beam"}


KILOMETRES = np.random.default_rng(0).uniform(-2000, 2000, (128, 3)) * [1, 1, 0.002]


def test_an_array_kilometres_wide_has_its_beam_but_no_side_lobes():
    array = Array(KILOMETRES, frequency=150e6).steer(0.7, 1)
    beam, caveats = beam_of(array)
    assert beam.peak_directivity == pytest.approx(array.directivity(0.7, 1), rel=1e-13)
    given = KILOMETRES / array.wavelength, array.weights, oracle.ISOTROPIC
    edge = oracle.unit(*beam.cut("cross", beam.beamwidth_cross / 2))
    assert oracle.intensity(*given, edge) == pytest.approx(128**2 / 2, rel=1e-3)
    assert np.isnan(beam.sidelobe_level)
    assert caveats["search-skipped"].startswith("Side lobes and grating lobes are left out")


def test_phase_errors_do_not_hide_the_beam_of_such_an_array():
    weights = np.exp(0.95j * np.random.default_rng(1).normal(size=128))
    beam, caveats = beam_of(Array(KILOMETRES, weights, frequency=150e6).steer(0.7, 1))
    assert (beam.peak_theta, beam.peak_phi) == pytest.approx((0.7, 1), abs=2e-4)
    assert "could top the beam by" in caveats["search-skipped"]


def test_with_no_beam_where_it_is_expected_there_is_no_peak_either():
    weights = np.exp(2j * np.pi * np.random.default_rng(1).random(128))
    beam, caveats = beam_of(Array(KILOMETRES, weights, frequency=150e6))
    assert np.isnan([beam.peak_directivity, beam.peak_theta, beam.beamwidth_cross]).all()
    assert list(caveats) == ["search-skipped"]


def test_a_sweep_has_the_beams_of_its_members_and_one_caveat():
    sweep = Array.lattice((6, 5), 0.5, wavelength=[1, 0.6, 0.4]).steer(0.5)
    beam, caveats = beam_of(sweep)
    assert caveats["grating-lobes"].startswith("In 2 of 3 cases, first at index 1:")
    for i, wavelength in enumerate(sweep.wavelength):
        one, _ = beam_of(Array.lattice((6, 5), 0.5, wavelength=wavelength).steer(0.5))
        assert beam.beamwidth_cross[i] == pytest.approx(one.beamwidth_cross)
        assert beam.grating_theta[i][~np.isnan(beam.grating_theta[i])] == pytest.approx(
            one.grating_theta
        )

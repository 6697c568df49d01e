"""Directivity and beam moments of arrays, on every route, against the pattern integrated whole."""

import math
from itertools import pairwise

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import array as oracle
from scipy import integrate, special
from scipy.spatial.transform import Rotation

from emcorr import AccuracyError, EmcorrWarning
from emcorr.antenna import Array, Cosine, Isotropic, ShortDipole, taper
from emcorr.antenna.array import sums
from emcorr.antenna.array.factor import Pattern
from emcorr.antenna.array.quadrature import SphereRule
from emcorr.antenna.elements.kernels import PAIRS

ELEMENTS = {
    Isotropic(): oracle.ISOTROPIC,
    ShortDipole([1, -2, 2]): {"type": "short_dipole", "axis": [1, -2, 2]},
    **{Cosine(q): {"type": "cos_q", "q": q} for q in (0, 0.35, 1, 12.6)},
}
every_element = pytest.mark.parametrize("element", ELEMENTS, ids=str)


def grid(shape, basis):
    return np.indices(shape).reshape(len(shape), -1).T @ np.array(basis, float)


_rng = np.random.default_rng(0)
SCATTERED = {
    "cloud": _rng.uniform(-1, 1, (12, 3)),
    "tall cloud": _rng.uniform(-1, 1, (9, 3)) * [1, 2, 4],
    "flat": _rng.uniform(-4, 4, (70, 3)) * [1, 1, 0],
    "rough ground": _rng.uniform(-7, 7, (20, 3)) * [1, 1, 0.15],
    "tiny": _rng.uniform(-1e-4, 1e-4, (5, 3)),
    "two tiles": _rng.uniform(-2, 2, (300, 3)) * [1, 1, 0.05],
}
LATTICES = {
    "line": grid((9,), [[0.3, 0.1, 0.4]]),
    "skew": grid((5, 4), [[0.6, 0.1, 0], [0.3, 0.52, 0]]),
    "thinned": _rng.permutation(grid((9, 8), [[0.5, 0, 0], [0, 0.7, 0]]))[:25] + 3.3,
    "tilted": grid((3, 6), [[0.5, 0, 0.2], [0, 0.5, 0.3]]),
    "solid": grid((3, 2, 4), [[0.5, 0, 0], [0.2, 0.6, 0], [0.1, 0.1, 0.45]]),
}
LAYOUTS = SCATTERED | LATTICES


def random_weights(*shape, seed=1):
    return np.random.default_rng(seed).normal(size=(*shape, 2)) @ [1, 1j]


@every_element
@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize("real", [True, False], ids=["real", "complex"])
def test_every_route_matches_the_integrated_pattern(name, element, real):
    positions, weights = LAYOUTS[name], random_weights(len(LAYOUTS[name]))
    weights = weights.real if real else weights
    array = Array(2 * positions, weights, wavelength=2, element=element).steer(0.6, 2.0)
    assert (array.lattice_indices is not None) == (name in LATTICES)
    steered = weights * np.exp(-2j * np.pi * positions @ oracle.unit(0.6, 2.0))
    power, mean, covariance = oracle.integrals(positions, steered, ELEMENTS[element])

    # The oracle's Gauss rules are good to a few 1e-13.
    toward = oracle.intensity(positions, steered, ELEMENTS[element], oracle.unit(0.3, -1.0))
    assert array.directivity(0.3, -1.0) == pytest.approx(toward / power, rel=2e-12)
    assert array.mean_intensity() == pytest.approx(power, rel=2e-12)
    moments = array.moments()
    assert moments.mean == pytest.approx(mean, abs=2e-12)
    assert moments.covariance == pytest.approx(covariance, abs=2e-12)

    second = covariance + np.outer(mean, mean)
    expected = [1, *mean, *(second[pair] for pair in PAIRS)]
    drives = array._drives
    unit = power / array._sets.scale**2
    assert sums.correlation_sums(drives, False)[0] / unit == pytest.approx([1], rel=2e-12)
    assert sums.correlation_sums(drives, True)[0] / unit == pytest.approx(expected, abs=2e-12)
    for precise in (False, True)[: 1 + (name == "cloud")]:
        found = SphereRule(Pattern(drives, 0, precise)).integrate()
        assert found.intensity == pytest.approx(unit, rel=2e-12)
        assert found.mean == pytest.approx(mean, abs=2e-12)
        assert found.covariance == pytest.approx(covariance, abs=2e-12)


@pytest.mark.parametrize("q", [0, 0.75, 3, 200])
@pytest.mark.parametrize(
    ("rho", "z"), [(0, 30), (3, 0.79), (3, 0.8), (400, 22), (400, 40), (900, 2)]
)
def test_cosine_pair_far_apart_and_at_different_heights(q, rho, z):
    def integrand(theta):
        wave = np.cos(2 * np.pi * z * np.cos(theta) + 1)
        ring = special.j0(2 * np.pi * rho * np.sin(theta))
        return np.cos(theta) ** (2 * q) * np.sin(theta) * ring * wave

    edges = np.linspace(0, np.pi / 2, 300)
    cross = sum(integrate.quad(integrand, *ends, epsabs=1e-15)[0] for ends in pairwise(edges))
    pair = Array([[0, 0, 0], [0, rho, z]], [1, np.exp(1j)], wavelength=1, element=Cosine(q))
    assert pair.mean_intensity() == pytest.approx(2 / (4 * q + 2) + cross, rel=1e-12)


def plain_pair_sum(positions, weights):
    distances = np.linalg.norm(positions[:, None] - positions, axis=-1)
    return (weights @ np.sinc(2 * distances) @ weights.conj()).real


@pytest.mark.parametrize("width", [2, 200], ids=["by quadrature", "by threaded tiles"])
def test_many_elements_match_the_plain_pair_sum(width):
    positions = np.random.default_rng(2).uniform(0, width, (2500, 3))
    weights = random_weights(2500)
    found = Array(positions + 1024, weights, wavelength=1).mean_intensity()
    assert found == pytest.approx(plain_pair_sum(positions + 1024, weights), rel=1e-12)


def test_a_dense_crowd_takes_the_cheaper_route_to_the_same_answer():
    positions = np.random.default_rng(2).uniform(0, 2, (12_000, 3))
    array = Array(positions, random_weights(12_000), wavelength=1)
    by_pairs = sums.correlation_sums(array._drives, False)[0, 0] * array._sets.scale**2
    assert array.mean_intensity() == pytest.approx(by_pairs, rel=1e-12)


@pytest.mark.parametrize("shape", [(100_000, 1), (1, 70_001), (1, 1)])
def test_a_half_wave_line_has_the_directivity_of_its_count(shape):
    array = Array.lattice(shape, 0.5, wavelength=1).steer(0.4, 0.7)
    assert array.directivity(0.4, 0.7) == pytest.approx(math.prod(shape), rel=1e-11)


def test_a_large_lattice_matches_a_lag_sum_of_its_separate_axes():
    x, y = taper("taylor", 300, sidelobe_db=30), taper("hamming", 280)
    array = Array.lattice((300, 280), (0.5, 0.6), np.outer(x, y), wavelength=1).steer(0.7, 0.4)
    lx, ly = np.meshgrid(0.5 * np.arange(-299, 300), 0.6 * np.arange(-279, 280), indexing="ij")
    u = oracle.unit(0.7, 0.4)
    kernel = np.sinc(2 * np.hypot(lx, ly)) * np.cos(2 * np.pi * (lx * u[0] + ly * u[1]))
    power = np.correlate(x, x, "full") @ kernel @ np.correlate(y, y, "full")
    assert array.directivity(0.7, 0.4) == pytest.approx((x.sum() * y.sum()) ** 2 / power, rel=1e-12)


@pytest.mark.parametrize("element", [*list(ELEMENTS)[:2], Cosine(0.35)], ids=str)
@pytest.mark.parametrize(("count", "spacing"), [(2, 1e-7), (6, 0.05), (9, 0.02), (12, 1 / 64)])
@pytest.mark.parametrize("jitter", [0, 1e-9])
def test_superdirective_weights(element, count, spacing, jitter):
    # Alternating binomial weights cancel to the order count - 1: up to 34 digits of the sum.
    weights = special.comb(count - 1, range(count)) * (-1.0) ** np.arange(count)
    positions = np.outer(np.arange(count), [3 * spacing, 0, 0]) + np.array([0.7, 0, 0])
    positions[:, 1] += jitter * np.random.default_rng(3).normal(size=count)
    u = oracle.unit(1.2, 0.3)
    expected = oracle.precise_directivity(positions, weights, u, ELEMENTS[element], wavelength=3)
    array = Array(positions, weights, wavelength=3, element=element)
    assert array.directivity(1.2, 0.3) == pytest.approx(expected, rel=1e-11)


def test_a_superdirective_lattice_has_the_closed_form_of_a_multipole():
    weights = special.comb(8, range(9)) * (-1.0) ** np.arange(9)
    array = Array.lattice((9, 1), 0.003, weights, wavelength=1)
    power = integrate.quad(
        lambda t: (np.sin(0.003 * np.pi * t) / np.sin(0.003 * np.pi)) ** 16, 0, 1
    )
    assert array.directivity(np.pi / 2, 0) == pytest.approx(1 / power[0], rel=1e-11)
    assert array.beam(budget=math.inf).peak_directivity == pytest.approx(1 / power[0], rel=1e-11)


def test_weights_that_cancel_everywhere_are_refused():
    with pytest.raises(AccuracyError, match="one place with opposite weights"):
        Array([[1, 2, 3], [1, 2, 3]], [1, -1], wavelength=1).directivity(0, 0)


def test_cancellation_that_cannot_be_mended_is_a_caveat():
    positions = [[0, 0, 0], [0, 0, 1e-5], [3e5, 0, 0], [3e5, 0, 1e-5], [0, 4e5, 0], [0, 4e5, 1e-5]]
    with pytest.warns(EmcorrWarning, match="wrong by a fraction"):
        found = Array(positions, [1, -1] * 3, wavelength=1).directivity(0, 0)
    assert found == pytest.approx(9, rel=1e-4)  # three far-apart doublets, each with D = 3


def test_the_variance_of_a_narrow_beam_keeps_its_digits():
    weights = taper("blackman", 2001)
    array = Array(np.outer(np.arange(2001), [0, 0, 0.5]), weights, wavelength=1).steer(1.0)
    # At half-wave spacing cos θ spans one period of the pattern, so equal steps are exact enough.
    power = abs(np.fft.fft(weights, 1 << 16)) ** 2
    offset = (2 * np.fft.fftfreq(1 << 16) + np.cos(1.0) + 1) % 2 - 1 - np.cos(1.0)
    expected = np.cov(offset, aweights=power, ddof=0)
    assert array.moments().covariance[2, 2] == pytest.approx(expected, rel=1e-10)


def test_moments_over_the_budget_are_left_out_with_a_caveat():
    array = Array(SCATTERED["flat"], wavelength=1)
    with pytest.warns(EmcorrWarning, match="moments are left out.*budget is 0 s"):
        moments = array.moments(budget=0)
    assert np.isnan(moments.mean).all()
    assert np.isnan(moments.covariance).all()


@pytest.mark.parametrize("element", [Isotropic(), Cosine(1)], ids=str)
@pytest.mark.parametrize("name", ["cloud", "thinned"])
def test_a_batch_equals_its_members(name, element):
    positions = LAYOUTS[name]
    weights = random_weights(2, 1, 1, len(positions)) * [[[[1e-90]]], [[[1e90]]]]
    wavelengths, thetas = np.array([[1.0], [2.5], [1.0]]), np.array([0.1, 0.9])
    batch = Array(positions, weights, wavelength=wavelengths, element=element).steer(thetas, 1)
    assert batch.shape == (2, 3, 2)
    found = batch.directivity(thetas, 1), batch.pattern(1, 2), batch.mean_intensity()
    covariance = batch.moments().covariance
    for i, j, k in np.ndindex(batch.shape):
        one = Array(positions, weights[i, 0, 0], wavelength=wavelengths[j, 0], element=element)
        one = one.steer(thetas[k], 1)
        expected = one.directivity(thetas[k], 1), one.pattern(1, 2), one.mean_intensity()
        assert [f[i, j, k] for f in found] == pytest.approx(expected, rel=1e-12, abs=0)
        assert covariance[i, j, k] == pytest.approx(one.moments().covariance, abs=1e-12)
        assert batch.weights[i, j, k] == pytest.approx(one.weights, rel=1e-14, abs=0)


@pytest.mark.parametrize("directions", [5, 2000], ids=["term by term", "as a series"])
@pytest.mark.parametrize("shape", [(400,), (21, 18)])
def test_pattern_has_its_phase_about_the_origin(shape, directions):
    positions = grid(shape, [[0.5, 0.1, 0.1], [0, 0.7, 0]][: len(shape)])[3:] + np.array([2, -5, 1])
    weights = random_weights(len(positions))
    array = Array(positions, weights, wavelength=1.5, element=Cosine(1)).steer(0.3, 1)
    theta, phi = np.random.default_rng(4).uniform(0, 1.5, (2, directions))
    phases = positions @ (oracle.unit(theta, phi) - oracle.unit(0.3, 1)).T / 1.5
    expected = np.cos(theta) * (weights @ np.exp(2j * np.pi * phases))
    assert array.pattern(theta, phi) == pytest.approx(expected, abs=1e-13 * abs(weights).sum())


@pytest.mark.parametrize("name", ["cloud", *LATTICES])
def test_the_autocorrelation_transforms_to_the_power_pattern(name):
    array = Array(LAYOUTS[name], random_weights(2, len(LAYOUTS[name])), wavelength=1).steer(0.5, 1)
    found = array.autocorrelation()
    power = found.values @ np.exp(2j * np.pi * found.lags @ oracle.unit(1.0, 2.0))
    assert power == pytest.approx(abs(array.pattern(1.0, 2.0)) ** 2, abs=1e-11)


@given(st.integers(0, 2**32), st.integers(1, 12), st.floats(-3, 3))
def test_directivity_survives_moving_turning_and_rescaling(seed, count, exponent):
    rng = np.random.default_rng(seed)
    positions, axis = rng.normal(size=(count, 3)) * 10**exponent, rng.normal(size=3)
    weights, turn = random_weights(count, seed=seed), Rotation.random(rng=rng)
    here = Array(positions, weights, wavelength=1, element=ShortDipole(axis))
    moved = 7 * turn.apply(positions + 10**exponent)
    there = Array(moved, 3j * weights, wavelength=7, element=ShortDipole(turn.apply(axis)))
    x, y, z = turn.apply([0, 0, 1])
    expected = pytest.approx(here.directivity(0, 0), rel=1e-9, abs=1e-9)
    assert there.directivity(np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)) == expected
    moments = here.moments()
    assert np.trace(moments.covariance) + moments.mean @ moments.mean == pytest.approx(1, abs=1e-11)


def test_the_isotropic_kernel_is_the_sinc_to_rounding_at_any_distance():
    distances = np.append(np.geomspace(1e-9, 1e9, 300), np.linspace(0, 2, 301))
    others = np.outer([1, 0, 0], distances)
    found = Isotropic()._kernels(np.zeros((3, 2)), others, 1.0, False)[0]
    with mpmath.workdps(40):
        exact = np.array([float(mpmath.sincpi(2 * mpmath.mpf(r))) for r in distances])
    assert found == pytest.approx(np.array([exact, exact]), rel=1e-15, abs=1e-99)

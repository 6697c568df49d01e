"""The uncertainty products and Chu's bound."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import limits

from emcorr import EmcorrWarning, InputError
from emcorr.antenna import Current, LineSource, beam_uncertainty, chu_limit, pulse_uncertainty

PI = np.pi
SAMPLES = np.array([0, 1, 2j, -1 + 1j, 0])
PLACES = [-1, -0.6, 0.1, 0.3, 1]
SHAPES = [
    (Current.cosine(), lambda x: np.cos(PI * x / 2)),
    (Current.triangular(), lambda x: 1 - abs(x)),
    (Current.dipole(), lambda x: np.sin(2.3 * PI * (1 - abs(x)))),
    (Current.polynomial([1, 2 + 3j, -1, -2 - 3j]), lambda x: (1 - x**2) * (1 + (2 + 3j) * x)),
    (
        Current.cosine_series([0.42, 0.5, 0.08]),  # its ends are zero only to rounding
        lambda x: 0.42 + 0.5 * np.cos(PI * x) + 0.08 * np.cos(2 * PI * x),
    ),
    (
        Current.piecewise([-1, 0, 1], [Current.cosine(), Current.triangular()]),
        lambda x: np.where(x < 0, np.cos(PI * x / 2), 1 - x),
    ),
    (Current.sampled(SAMPLES, PLACES), lambda x: np.interp(x, PLACES, SAMPLES)),
]


@pytest.mark.parametrize(("current", "shape"), SHAPES, ids=[repr(c) for c, _ in SHAPES])
def test_spreads_are_those_of_the_sampled_pattern(current, shape):
    # The spread of a transform cut off at v converges as 1/v, which one more step takes out.
    coarse, fine = (np.array(limits.spreads(shape, count)) for count in (10 * 2**9, 10 * 2**10))
    in_p, in_u = 2 * fine - coarse
    beam = beam_uncertainty(LineSource(current, 4.6, wavelength=2, alpha=0.7))
    assert (beam.length_spread, beam.beam_spread, beam.product) == pytest.approx(
        (in_p * 4.6 / (2 * PI), in_u / 2.3, in_p * in_u), rel=2e-6
    )
    pulse = pulse_uncertainty(current, 3.0, cycles=2.3)
    assert (pulse.time_spread, pulse.frequency_spread, pulse.product) == pytest.approx(
        (in_p * 3 / (2 * PI), in_u / 3, in_p * in_u / (2 * PI)), rel=2e-6
    )


def test_a_gaussian_reaches_the_bounds_and_a_cosine_the_least_spread():
    gaussian = Current.sampled(np.exp(-(np.linspace(-7, 7, 20001) ** 2)))
    beam = beam_uncertainty(LineSource(gaussian, 1, wavelength=1))
    pulse = pulse_uncertainty(gaussian, 1)
    assert (beam.product, pulse.product) == pytest.approx((beam.bound, pulse.bound), rel=1e-6)
    cosine = pulse_uncertainty(Current.cosine(), 2e-6)
    assert cosine.frequency_spread == pytest.approx(cosine.least_frequency_spread, rel=1e-15)
    assert cosine.product == pytest.approx(np.sqrt(PI**2 / 3 - 2) / (4 * PI), rel=1e-15)


def test_the_shortest_dipole_is_a_triangle_and_lengths_broadcast():
    found = beam_uncertainty(
        LineSource(Current.dipole(), [[1e-12], [0.5]], wavelength=1, alpha=[0, 1])
    )
    expected = np.sqrt([[0.3] * 2, [PI**2 / 12 - 0.5] * 2])
    np.testing.assert_allclose(found.product, expected, rtol=1e-14)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.complex_numbers(min_magnitude=1e-3, max_magnitude=10), min_size=1, max_size=30))
def test_no_current_beats_the_bounds(samples):
    found = beam_uncertainty(LineSource(Current.sampled([0, *samples, 0]), 3, wavelength=1))
    assert found.product > found.bound
    assert found.beam_spread > found.least_beam_spread


@pytest.mark.parametrize(
    "current",
    [
        Current.uniform(),
        Current.pedestal(1e-9),
        Current.sampled([0, 1, 1]),
        Current.piecewise([-1, 0, 1], [Current.cosine(), 0]),
    ],
    ids=repr,
)
def test_a_jump_gives_an_infinite_spread_and_a_caveat(current):
    with pytest.warns(EmcorrWarning, match="infinite-spread"):
        found = beam_uncertainty(LineSource(current, 1, wavelength=1))
    assert found.beam_spread == found.product == np.inf
    assert 0 < found.length_spread < 0.5


@pytest.mark.parametrize("polarization", ["linear", "circular"])
@pytest.mark.parametrize("ka", [0.1, 0.5])
def test_chu_against_stored_energy_and_a_resonator(polarization, ka):
    found = chu_limit(ka, wavelength=2 * PI, polarization=polarization, efficiency=0.8, vswr=1.5)
    q = 0.8 * limits.q_of_fields(ka, polarization == "circular")
    assert (found.ka, found.q) == pytest.approx((ka, q), rel=1e-7)
    assert found.bandwidth == pytest.approx(limits.half_power_band(q), rel=1e-7)
    assert found.matched_bandwidth == pytest.approx(limits.matched_band(q, 1.5), rel=1e-7)
    assert found.bode_fano_bandwidth == pytest.approx(limits.bode_fano_band(q, 1.5), rel=1e-6)


def test_a_large_sphere_has_a_caveat_and_arguments_broadcast():
    with pytest.warns(EmcorrWarning, match="low-q"):
        found = chu_limit([0.01, 1], frequency=1e9, vswr=[[2], [3]])
    assert found.ka.shape == found.q.shape == found.matched_bandwidth.shape == (2, 2)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: chu_limit(0.1), "exactly one of frequency"),
        (lambda: chu_limit(-1, wavelength=1), "radius is -1"),
        (lambda: chu_limit(0.1, wavelength=1, vswr=1), "above 1"),
        (lambda: chu_limit(0.1, wavelength=1, efficiency=60), "efficiency is 60"),
        (lambda: chu_limit(0.1, wavelength=1, polarization="rhcp"), "'linear' or 'circular'"),
        (lambda: beam_uncertainty(Current.cosine()), "LineSource"),
        (lambda: pulse_uncertainty("cosine", 1), "must be a Current"),
        (lambda: pulse_uncertainty(Current.dipole(), 1), "cycles="),
        (lambda: pulse_uncertainty(Current.cosine(), 0), "duration is 0"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(InputError, match=words):
        call()

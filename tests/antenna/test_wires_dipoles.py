"""Impedances of sinusoidal dipoles, and the envelope correlation of beams."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles.wires import ETA, induced_emf, sphere
from scipy.special import sici

from emcorr.antenna import (
    Array,
    Cosine,
    Isotropic,
    ShortDipole,
    envelope_correlation,
    mutual_impedance,
    self_impedance,
)
from emcorr.core import caveats
from emcorr.core.errors import InputError


def at_maximum(first, second, spacing, offset):
    return mutual_impedance(
        first, spacing, offset, other_length=second, wavelength=1, referred_to="maximum"
    )


def test_the_half_wave_dipole_of_the_textbooks():
    si, ci = sici(2 * np.pi)
    expected = ETA / (4 * np.pi) * (np.euler_gamma + np.log(2 * np.pi) - ci + 1j * si)
    assert expected == pytest.approx(73.0790 + 42.5151j, abs=1e-4)
    assert self_impedance(0.5, 1e-14, wavelength=1) == pytest.approx(expected, rel=1e-12)


def test_carters_formula_for_half_wave_dipoles_side_by_side():
    d = np.linspace(0.02, 5, 250)
    si, ci = sici(2 * np.pi * np.array([d, np.hypot(d, 0.5) + 0.5, np.hypot(d, 0.5) - 0.5]))
    expected = ETA / (4 * np.pi) * ([2, -1, -1] @ (ci - 1j * si))
    assert mutual_impedance(0.5, d, wavelength=1) == pytest.approx(expected, rel=1e-11)
    z = mutual_impedance(1, 1, frequency=299_792_458 / 2)
    assert z == pytest.approx(-12.5234 - 29.9079j, abs=1e-4)


@pytest.mark.parametrize(
    "case",
    [
        (0.5, 0.5, 0, 0.5),  # collinear, tip to tip
        (0.5, 0.3, 0, -0.9),
        (0.01, 0.02, 0, 0.015),
        (0.5, 0.7, 0, 300),  # where the 1/r field vanishes
        (0.5, 0.44, 0.2, 0.3),
        (2.3, 1.0, 0.01, 0.4),
        (0.002, 0.002, 1, 0),  # the closed form alone leaves 5 digits
        (1e-6, 2e-6, 1e-5, 3e-6),
        (0.002, 0.002, 1e-6, 0),  # only the resistance cancels
        (1e-5, 0.5, 0.05, 0.1),
    ],
)
def test_against_the_induced_emf_in_forty_digits(case):
    z, expected = at_maximum(*case), induced_emf(*case)
    assert z == pytest.approx(expected, rel=2e-12, abs=0)
    assert z.real == pytest.approx(expected.real, rel=2e-12, abs=0)


def test_a_short_dipole_has_the_resistance_of_a_triangular_current():
    z = self_impedance(1e-5, 1e-9, wavelength=1)
    assert z.real == pytest.approx(ETA * np.pi / 6 * 1e-10, rel=1e-9, abs=0)


lengths = st.floats(-5, 0.5).map(lambda x: 10**x)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(lengths, lengths, st.floats(-2, 2).map(lambda x: 10**x), st.floats(-3, 3))
def test_reciprocity_and_passivity(first, second, spacing, offset):
    z = at_maximum(first, second, spacing, offset)
    assert z == pytest.approx(at_maximum(second, first, spacing, -offset), rel=1e-8, abs=0)
    own = [at_maximum(one, one, 1e-12, 0).real for one in (first, second)]
    assert z.real**2 <= own[0] * own[1]


def test_arguments_broadcast_across_routes():
    length, spacing = np.array([1e-3, 0.5])[:, None], np.array([1e-4, 0.3, 40])
    each = [[mutual_impedance(a, d, wavelength=1) for d in spacing] for a in length[:, 0]]
    assert mutual_impedance(length, spacing, wavelength=1) == pytest.approx(np.array(each))
    assert mutual_impedance([], 1, wavelength=1).shape == (0,)


def test_whole_wavelengths_have_no_feed_impedance():
    with caveats.collect() as raised:
        z = self_impedance([0.5, 0.98, 1, 2], 1e-4, wavelength=1)
    assert np.isnan(z).tolist() == [False, False, True, True]
    assert {caveat.code for caveat in raised} == {"no-feed-impedance", "feed-near-null"}
    z = self_impedance(1, 1e-9, wavelength=1, referred_to="maximum")
    assert z == pytest.approx(198.95 + 125.33j, abs=0.01)


def test_lost_digits_have_a_caveat():
    with caveats.collect() as raised:
        at_maximum(1e-8, 0.5, 1e-7, 0.1)
    assert [caveat.code for caveat in raised] == ["cancellation"]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mutual_impedance(0.5, 0, 0.4, wavelength=1), "overlap"),
        (lambda: mutual_impedance(0.5, -1, wavelength=1), "spacing is -1"),
        (lambda: mutual_impedance(0.5, 1), "exactly one"),
        (lambda: mutual_impedance([1, 2], [1, 2, 3], wavelength=1), "broadcast"),
        (lambda: mutual_impedance(0.5, 1, wavelength=1, referred_to="base"), "'feed' or"),
        (lambda: self_impedance(0.5, 1, wavelength=1), "half the length"),
        (lambda: self_impedance(0.5, 0, wavelength=1), "radius is 0"),
    ],
)
def test_bad_arguments(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize("element", [Isotropic(), ShortDipole((1, 2, 3)), Cosine(1)])
@pytest.mark.parametrize("shared", [True, False])
def test_the_correlation_of_two_beams_is_that_of_their_patterns(element, shared):
    rng = np.random.default_rng(1)
    positions = rng.uniform(0, 1.5, (2, 6, 3))
    weights = rng.normal(size=(2, 6)) + 1j * rng.normal(size=(2, 6))
    first = Array(positions[0], weights[0], wavelength=1, element=element)
    second = Array(positions[1 - shared], 1e6 * weights[1], wavelength=1, element=element).steer(1)
    theta, phi, rule = sphere()
    cosines = np.concatenate([np.cos(theta) + 1, np.cos(theta) - 1]) / 2  # a rule on each half
    f, g = (array.pattern(np.arccos(cosines), phi) for array in (first, second))

    def mean(values):
        return (np.tile(rule, (2, 1)) * values).sum()

    expected = abs(mean(f.conj() * g)) ** 2 / mean(abs(f) ** 2) / mean(abs(g) ** 2)
    assert envelope_correlation(first, second) == pytest.approx(expected, abs=1e-12)
    assert envelope_correlation(first, first) == pytest.approx(1, abs=1e-12)


def test_two_isotropic_antennas_have_the_square_of_a_sinc():
    wavelength = np.array([0.5, 1.3, 4, 50])
    first, second = (Array([[x, 0, 0]], wavelength=wavelength) for x in (0, 1))
    assert envelope_correlation(first, second) == pytest.approx(np.sinc(2 / wavelength) ** 2)
    with pytest.raises(InputError, match="share their frequency"):
        envelope_correlation(first, Array([[0, 0, 0]], wavelength=1))
    with pytest.raises(InputError, match="share an element"):
        envelope_correlation(first, Array([[0, 0, 0]], wavelength=wavelength, element=Cosine(1)))

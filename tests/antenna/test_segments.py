import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import segments as oracle
from scipy.spatial.transform import Rotation
from scipy.special import j1

from emcorr.antenna import Segments
from emcorr.core.caveats import EmcorrWarning
from emcorr.core.errors import AccuracyError, InputError


def scattered(seed, count, size):
    random = np.random.default_rng(seed)
    centres = random.uniform(0, size, (count, 3)) * random.choice([0, 0.1, 1, 1], 3)
    return centres, random.normal(0, 0.03, (count, 3)), random.normal(size=(count, 2)) @ [1, 1j]


def loop(radius, count=24):
    turn = np.exp(2j * np.pi * np.arange(count) / count)
    centres = radius * np.column_stack([turn.real, turn.imag, 0 * turn.real])
    return centres, np.cross([0, 0, 2 * np.pi / count], centres), np.ones(count)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(1, 12), st.floats(0.01, 3))
def test_power_pattern_and_peak_match_the_field_on_a_grid(seed, count, size):
    centres, vectors, currents = scattered(seed, count, size)
    segments = Segments(2.5 * centres, 2.5 * vectors, currents, wavelength=2.5)
    moments = currents[:, None] * vectors
    assert segments.radiated_power() == pytest.approx(oracle.power(centres, moments), rel=1e-8)
    peak = segments.beam()
    top = oracle.intensity(centres, moments, peak.peak_theta, peak.peak_phi)
    assert top >= oracle.highest(centres, moments) * (1 - 1e-9)
    assert peak.peak_directivity == pytest.approx(
        4 * np.pi * top / segments.radiated_power(), rel=1e-8
    )


@given(st.integers(0, 10**6))
def test_turning_and_moving_changes_neither_power_nor_peak(seed):
    centres, vectors, currents = scattered(seed, 9, 6)
    turn = Rotation.random(random_state=seed).as_matrix()
    one = Segments(centres, vectors, currents, wavelength=1)
    other = Segments(centres @ turn + 300, vectors @ turn, currents, wavelength=1)
    assert other.radiated_power() == pytest.approx(one.radiated_power(), rel=1e-10)
    assert other.beam().peak_directivity == pytest.approx(one.beam().peak_directivity, rel=1e-8)


def test_the_sum_over_many_jobs_and_a_beam_along_the_long_axis():
    z = np.arange(1500) * 0.004
    centres, vectors = np.outer(z, [0, 0, 1]), np.tile([0.004, 0, 0], (z.size, 1))
    currents = np.exp(-2j * np.pi * z)
    segments = Segments(centres, vectors, currents, wavelength=1)
    expected = oracle.power(centres, currents[:, None] * vectors, order=40)
    assert segments.radiated_power() == pytest.approx(expected, rel=1e-8)
    assert (segments.beam().peak_theta, segments.beam().peak_phi) == (0, 0)


@pytest.mark.parametrize("height", [0.01, 0.25, 1.3])
def test_short_dipoles_over_ground_have_their_textbook_directivity(height):
    x = 4 * np.pi * height
    upright, level = (
        Segments([[0, 0, height]], [vector], [1], wavelength=1, ground=True)
        for vector in ([0, 0, 0.01], [0.01, 0, 0])
    )
    assert upright.beam().peak_directivity == pytest.approx(
        2 / (1 / 3 - np.cos(x) / x**2 + np.sin(x) / x**3), rel=1e-9
    )
    share = 2 / 3 - np.sin(x) / x - np.cos(x) / x**2 + np.sin(x) / x**3
    expected = 4 * np.sin(min(x / 2, np.pi / 2)) ** 2 / share
    assert level.beam().peak_directivity == pytest.approx(expected, rel=1e-9)
    assert level.beam().peak_theta <= np.pi / 2
    assert upright.directivity([1.5, 1.6]).astype(bool).tolist() == [True, False]


@pytest.mark.parametrize("radius", [1e-3, 1e-4, 1e-6, 1e-8])
def test_a_small_loop_keeps_its_digits_where_the_pairs_cancel(radius):
    segments, ka = Segments(*loop(radius), wavelength=1), 2 * np.pi * radius
    expected = oracle.ETA * np.pi / 12 * ka**4 * (1 - ka**2 / 5)
    assert segments.radiated_power() == pytest.approx(expected, rel=1e-7, abs=0)
    assert segments.beam().peak_directivity == pytest.approx(
        1.5 * (2 * j1(ka) / ka) ** 2 / (1 - ka**2 / 5), rel=1e-7
    )


def test_a_structure_too_wide_for_a_grid_still_has_power_and_directivity():
    corners = 1e5 * np.eye(3)
    segments = Segments(corners, [[0, 0, 0.01]] * 3, [1, 1, 1], wavelength=1)
    assert segments.directivity(math.pi / 2) == pytest.approx(4.5, rel=1e-4)
    with pytest.raises(AccuracyError, match="too many lobes"):
        segments.beam()
    centres, vectors, currents = loop(1e-6)
    centres = (corners[:, None] + centres).reshape(-1, 3)
    loops = Segments(centres, np.tile(vectors, (3, 1)), np.tile(currents, 3), wavelength=1)
    with pytest.warns(EmcorrWarning, match="cancellation"):
        loops.radiated_power()


@pytest.mark.parametrize(("current", "ground"), [(0, False), (1, True)])
def test_currents_that_radiate_nothing_have_no_directivity(current, ground):
    segments = Segments([[0, 0, 0]], [[0.1, 0, 0]], [current], frequency=1e8, ground=ground)
    assert segments.radiated_power() == 0
    with pytest.raises(AccuracyError, match="radiate nothing"):
        segments.beam()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"centres": [[0, 0]]}, "shapes"),
        ({"currents": [1, 2]}, "shapes"),
        ({"currents": [np.nan]}, "finite"),
        ({"centres": [[0, 0, -1]], "ground": True}, "at least 0"),
        ({"frequency": 1e6}, "exactly one"),
        ({"wavelength": [1, 2]}, "wavelength"),
    ],
)
def test_bad_arguments(change, words):
    good = {"centres": [[0, 0, 0]], "vectors": [[0, 0, 0.1]], "currents": [1], "wavelength": 1}
    with pytest.raises(InputError, match=words):
        Segments(**good | change)

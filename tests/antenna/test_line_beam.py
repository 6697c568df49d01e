"""The peak, beamwidth and side lobes, against a search of the pattern in mpmath."""

import math

import numpy as np
import pytest
from oracles.line import Line, build

from emcorr import EmcorrWarning
from emcorr.antenna import Current, LineSource

WHOLE = (0, math.pi)


@pytest.mark.parametrize(
    ("recipe", "u0", "alpha", "window"),
    [
        (("uniform",), 10, 0, WHOLE),
        (("cosine",), 10, 5, WHOLE),
        (("uniform",), 8, 8, WHOLE),  # endfire: a cone around the axis
        (("triangular",), 8, -8, WHOLE),
        (("uniform",), 6, 6.5, WHOLE),  # Hansen and Woodyard's excess phase
        (("cosine_squared",), 5, 12.3, WHOLE),  # an invisible beam
        (("sine_series", [1, 0.2]), 7, 0, WHOLE),  # twin lobes
        (("polynomial", [0, 1]), 7, 2, WHOLE),
        (("dipole",), 1.25, 0, WHOLE),
        (("dipole",), 1.43, 0, WHOLE),
        (("dipole",), 1.45, 0, WHOLE),
        (("dipole",), 9.7, 0, WHOLE),
        (("travelling_wave", 0.1), 6, 6, WHOLE),
        (("taylor", 60, 13), 10, 1, WHOLE),
        (("piecewise", [-1, -0.5, 0.5, 1], [1, 0, 1j]), 6, 0, WHOLE),
        (("sampled", [0.3, 1 + 1j, 1j, -0.2], [0, 1, 3, 4]), 6, 1, WHOLE),
        (("cosine",), 1e5, 5e4, (math.pi / 3 - 1e-4, math.pi / 3 + 1e-4)),
        (("cosine",), 1e5, 1e5, (0, 0.015)),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else value,
)
def test_beam(recipe, u0, alpha, window):
    source = LineSource(build(recipe, Current), u0, wavelength=1, alpha=alpha)
    peak, theta, width, level = Line(recipe, u0, alpha).beam(*window, count=400)
    beam = source.beam()
    assert beam.peak_directivity == pytest.approx(peak, rel=1e-12)
    # A top is flat, so both searches find its place to the root of the rounding only.
    assert beam.peak_theta == pytest.approx(theta, abs=1e-6 * width)
    assert beam.beamwidth == pytest.approx(width, rel=1e-9, abs=0)
    assert beam.sidelobe_level == pytest.approx(level, rel=1e-9, abs=0)
    if u0 < 100:
        assert source.peak_directivity() == beam.peak_directivity


def test_a_dipole_leaves_broadside_at_1_44_wavelengths():
    theta = LineSource(Current.dipole(), [1.43, 1.45], wavelength=1).beam().peak_theta
    assert theta[0] == pytest.approx(np.pi / 2)
    assert np.degrees(theta[1]) < 45


def test_textbook_beams():
    beam = LineSource(Current.uniform(), 1000, wavelength=1).beam()
    assert 10 * np.log10(beam.sidelobe_level) == pytest.approx(-13.2615, abs=1e-4)
    assert 1000 * beam.beamwidth == pytest.approx(0.885893, abs=1e-6)


@pytest.mark.parametrize("level", [20, 30, 45, 80, 120])
def test_taylor_currents_reach_their_level(level):
    source = LineSource(Current.taylor(level), 300, wavelength=1)
    assert source.current_at(0) == pytest.approx(1, rel=1e-14)
    assert 10 * np.log10(source.beam().sidelobe_level) == pytest.approx(-level, abs=0.6)


@pytest.mark.parametrize(
    ("current", "length", "peak", "degrees"),
    [(Current.dipole(), 0.5, 1.640922377, 78.0777), (Current.dipole(), 1e-9, 1.5, 90)],
    ids=["half-wave", "short"],
)
def test_one_lobe_has_no_side_lobe_and_says_so(current, length, peak, degrees):
    with pytest.warns(EmcorrWarning, match=r"one lobe only.*\[no-sidelobe\]"):
        beam = LineSource(current, length, wavelength=1).beam()
    assert beam.peak_directivity == pytest.approx(peak, abs=1e-9)
    assert np.degrees(beam.beamwidth) == pytest.approx(degrees, abs=1e-4)
    assert math.isnan(beam.sidelobe_level)


def test_no_direction_beats_the_peak():
    rng = np.random.default_rng(4)
    theta = np.linspace(0, np.pi, 20_001)
    for _ in range(20):
        current = Current.sampled(rng.normal(size=9) + 1j * rng.normal(size=9))
        source = LineSource(current, rng.uniform(0.1, 20), wavelength=1, alpha=rng.normal() * 10)
        # The grid's step is at most 1/300 of a lobe, so its best is within 1e-4 of the top.
        assert 1 - 1e-12 < source.peak_directivity() / source.directivity(theta).max() < 1 + 1e-4

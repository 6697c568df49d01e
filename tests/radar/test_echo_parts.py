"""Targets, pulses and beams."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, signal
from scipy.constants import au, c

from emcorr import EmcorrWarning, InputError, antenna
from emcorr.radar import Beam, Echo, Pulse, Target


@given(altitude=st.floats(-15, 15).map(math.exp), theta=st.floats(0, math.pi / 2))
def test_delay_and_incidence_obey_the_law_of_cosines(altitude, theta):
    target = Target(1, altitude=altitude)
    depth = c * target.delay(theta) / 2
    # D² = a² + R² + 2aR cos θ, less the same at the nearest point.
    expected = 4 * (altitude + depth) * math.sin(theta / 2) ** 2
    assert depth * (2 * altitude + 2 + depth) == pytest.approx(expected, rel=1e-12, abs=1e-290)
    delay = min(target.delay(theta), target.limb_delay())
    assert target.incidence(delay) == pytest.approx(theta, rel=1e-9, abs=1e-100)


@pytest.mark.parametrize(
    ("preset", "orbit", "year", "day"),
    [
        (Target.venus, 0.7233, 224.70, -243.02),
        (Target.mercury, 0.3871, 87.969, 58.646),
        (Target.mars, 1.5237, 686.98, 1.02596),
    ],
)
def test_a_planet_is_at_the_closest_approach_of_circular_orbits(preset, orbit, year, day):
    def bearing(days):
        return np.angle(
            np.exp(1j * math.tau * days / 365.256) - orbit * np.exp(1j * math.tau * days / year)
        )

    turning = (bearing(0.002) - bearing(0.001)) / 0.001
    assert preset().spin == pytest.approx(abs(math.tau / day - turning) / 86400, rel=4e-3)
    assert preset().distance == pytest.approx(abs(orbit - 1) * au, rel=1e-3)


def test_each_part_of_a_preset_can_be_overridden():
    moon = Target.moon(distance=356.5e6)
    assert (moon.radius, moon.distance, moon.spin) == (1737.4e3, 356.5e6, 1e-6)
    assert Target.moon(radius=1738e3, spin=2e-6).limb_doppler(wavelength=1) == 2 * 1738e3 * 2e-6
    assert Target.moon(distance=math.inf).limb_delay() == pytest.approx(2 * 1737.4e3 / c)
    assert Target.mars(altitude=3e5).spin is None
    assert Target.mars(altitude=3e5, speed=3400).spin == 3400 / 3689.5e3
    assert repr(moon) == "Target(1737400, distance=356500000, spin=1e-06, name='Moon')"
    with pytest.raises(AttributeError):
        moon.radius = 1


PULSES = [
    Pulse.rectangular(2.0),
    Pulse.gaussian(0.7),
    Pulse.chirp(1.5, 8),
    Pulse.chirp(1.5, 0),
    Pulse.sampled([0, 1, 1.5, 2], amplitude=[0, 2j, 1 - 1j, 0.5]),
    Pulse.sampled([-1, 0, 2], [0, 5, 0]),
    Pulse.from_function(lambda t: np.where(t < 0.77, 1, 0.25), 0, 2),
]


@pytest.mark.parametrize("pulse", PULSES, ids=repr)
def test_spectrum_and_energy_follow_from_the_envelope(pulse):
    step = (pulse.stop - pulse.start) / 200_000
    t, f = pulse.start + step * (np.arange(200_000) + 0.5), np.array([0, 0.3, -1.1, 3.9, 7])
    envelope = pulse.amplitude(t)
    expected = np.exp(-1j * math.tau * f[:, None] * t) @ envelope * step
    assert pulse.spectrum(f) == pytest.approx(expected, abs=1e-6)
    assert np.allclose(pulse(t), abs(envelope) ** 2)
    assert pulse.energy() == pytest.approx(pulse(t).sum() * step, rel=1e-6)
    assert pulse(t).max() == pytest.approx(1, abs=1e-4)
    assert pulse([pulse.start - 1, pulse.stop + 1]) == pytest.approx([0, 0], abs=1e-30)


def test_a_chirp_is_the_sweep_through_its_matched_filter():
    t = (np.arange(4000) + 0.5) / 4000 - 0.5
    sweep = np.exp(1j * math.pi * 20 * t**2)
    compressed = signal.correlate(sweep, sweep) / 4000
    assert np.allclose(
        Pulse.chirp(1, 20).amplitude(np.arange(-3999, 4000) / 4000), compressed, atol=1e-5
    )


def test_a_spike_in_a_long_pulse_is_found():
    pulse = Pulse.from_function(lambda t: np.exp(-(((t - 0.3) / 1e-4) ** 2)), 0, 1)
    assert pulse.energy() == pytest.approx(1e-4 * math.sqrt(math.pi), rel=1e-8)
    with pytest.warns(EmcorrWarning, match="pulse-unresolved"):
        Pulse.from_function(lambda t: np.sin(1e9 * t**2) ** 2, 0, 1)


@pytest.mark.parametrize("make", [Beam.gaussian, Beam.cone])
@pytest.mark.parametrize("width", [1e-3, 0.5, 3])
def test_a_beam_has_no_loss_by_default(make, width):
    beam, points = make(width), [width / 2, min(3 * width, 3.1)]
    total = integrate.quad(lambda t: beam(t) * math.sin(t), 0, math.pi, points=points)[0]
    assert total == pytest.approx(2, rel=1e-7)
    assert beam(0.4999 * width) >= beam.gain / 2 > beam(0.5001 * width)


def test_a_steered_array_is_aimed_by_its_axis():
    array = antenna.Array.lattice((12, 12), 0.5, wavelength=1).steer(0.7, 2.0)
    beam = Beam(array.directivity, axis=(0.7, 2.0), offset=0.05, azimuth=-1)
    assert beam(0.05, -1) == pytest.approx(beam.gain) == array.directivity(0.7, 2.0)
    assert Beam(array.directivity, axis=(0.7, 2.0))(0.1, 2.0) == pytest.approx(
        array.directivity(0.8, 2.0)
    )
    with pytest.warns(EmcorrWarning, match="beam-axis"):
        Beam(array.directivity)


def test_a_line_source_is_a_fan_beam():
    line = antenna.LineSource(antenna.Current.uniform(), 10, wavelength=1)
    beam = Beam(line.directivity, axis=(math.pi / 2, 0))
    assert beam(0.3, math.pi / 2) == pytest.approx(beam.gain)
    assert beam(0.03, 0) == pytest.approx(line.directivity(math.pi / 2 + 0.03))


@pytest.mark.parametrize("offset", [0, 2e-3])
def test_a_bare_pattern_is_resolved_like_a_known_one(offset):
    known = Beam.gaussian(1e-5, offset=offset)
    bare = Beam(lambda angle: 0.5 ** ((2e5 * angle) ** 2), offset=offset)
    one, other = (Echo(Target.moon(), np.cos, beam=beam).cross_section() for beam in (known, bare))
    assert one == pytest.approx(other, rel=1e-7)


def test_the_hard_edge_of_a_bare_pattern_is_found():
    bare = Beam(np.vectorize(lambda angle: 1.0 if angle < 5e-4 else 0.0), offset=2e-3)
    known = Beam.cone(1e-3, offset=2e-3)
    one, other = (Echo(Target.moon(), np.cos, beam=beam).cross_section() for beam in (known, bare))
    assert one == pytest.approx(other, rel=1e-7)


def test_a_gain_that_the_width_cannot_have():
    with pytest.warns(EmcorrWarning, match="gain-too-high"):
        Beam.gaussian(0.1, gain=1e5)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Target(-1), "positive"),
        (lambda: Target(6e6, distance=8e5), "as the altitude"),
        (lambda: Target.moon(distance=4e8, altitude=1), "not both"),
        (lambda: Target.moon(spin=1, speed=1), "not both"),
        (lambda: Target(1, speed=1), "needs the distance"),
        (lambda: Target(1e6, altitude=1e-6), "at least"),
        (lambda: Target.moon().incidence(1), "delay"),
        (lambda: Pulse(), "Pulse.rectangular"),
        (lambda: Pulse.gaussian(0), "positive"),
        (lambda: Pulse.chirp(1, 1e9), "at most"),
        (lambda: Pulse.sampled([0, 1], [0, -3]), "linear"),
        (lambda: Pulse.sampled([0, 0], [1, 1]), "later"),
        (lambda: Pulse.sampled([0, 1], [1]), "shapes"),
        (lambda: Pulse.sampled([0, 1], [0, 0]), "zero"),
        (lambda: Pulse.sampled([0, 1]), "exactly one"),
        (lambda: Pulse.sampled([0, 1], [1, 1]).spectrum(1e12), "too far out"),
        (lambda: Pulse.from_function(np.zeros_like, 0, 1), "zero"),
        (lambda: Pulse.from_function(np.ones_like, 1, 0), "stop - start"),
        (lambda: Beam.gaussian(30), "width"),
        (lambda: Beam(lambda theta: -3 * theta), "not decibels"),
        (lambda: Beam(lambda theta: 1j * theta), "real number"),
        (lambda: Beam(lambda theta: 1 if theta < 0.1 else 0), "numpy.vectorize"),
        (lambda: Beam(np.zeros_like), "zero"),
        (lambda: Beam(np.ones_like, axis=1), "two angles"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(InputError, match=words):
        make()

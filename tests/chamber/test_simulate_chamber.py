"""`simulate_chamber` and `simulate_probes`, against the laws of a chamber."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emcorr import EmcorrWarning, InputError, chamber
from emcorr.chamber.simulators import analyser, fields

LIGHT = 299_792_458
FAST = np.radians(0.01)


def q_over_c(frequency, volume, decay_time):
    return 2 * np.pi * frequency * decay_time * (LIGHT / frequency) ** 3 / (16 * np.pi**2 * volume)


def test_stirred_powers_mismatch_k_factor_and_noise():
    settings = {"efficiency": [0.9, 0.5, 0.7], "reflection": [0.1, 0.4, 0.3], "noise": 1e-4}
    run = chamber.simulate_chamber(
        200,
        600,
        band=(2e9, 6e9),
        volume=50,
        correlation_angle=FAST,
        k_factor=2,
        ports=3,
        rng=0,
        **settings,
    )
    total = np.array([0.9 * 0.99, 0.5 * 0.84, 0.7 * 0.91])
    ideal = q_over_c(run.data.frequency.values, 50, 200e-9)
    for out, into in np.ndindex(3, 3):
        s = run.data[f"s{out + 1}{into + 1}"].values
        stirred = total[out] * total[into] * ideal * (2 if out == into else 1)
        # 120,000 samples give 0.3 %.
        assert np.mean(s.var(axis=0, ddof=1) / (stirred + 1e-4)) == pytest.approx(1, abs=0.012)
        direct = settings["reflection"][out] ** 2 if out == into else 2 * stirred
        assert np.mean(abs(s.mean(axis=0)) ** 2 / direct) == pytest.approx(1, abs=0.03)
        assert np.array_equal(s, run.data[f"s{into + 1}{out + 1}"])
    assert run.truth.stirred_power.values == pytest.approx(total[0] * total[1] * ideal)
    assert run.truth.total_efficiency.values == pytest.approx(total)


def test_the_correlation_in_angle_and_the_count_of_samples():
    run = chamber.simulate_chamber(
        120,
        3000,
        band=(2e9, 4e9),
        correlation_angle=np.radians(12),
        k_factor=0,
        decay_time=1e-6,
        volume=90,
        rng=1,
    )
    x = run.data.s21.values / np.sqrt(run.truth.stirred_power.values)
    for part, lag in ((slice(None, 200), 4), (slice(-200, None), 2)):
        rho = np.mean(x[:, part] * np.roll(x[:, part], lag, 0).conj()) / np.mean(
            abs(x[:, part]) ** 2
        )
        assert abs(rho) ** 2 == pytest.approx(1 / np.e, abs=0.04)
    scatter = ((abs(x) ** 2).mean(axis=0) - 1) ** 2 * run.truth.independent_samples.values
    assert scatter.mean() == pytest.approx(1, abs=0.1)


@given(states=st.integers(1, 400), degrees=st.floats(0.01, 90))
def test_the_lines_are_those_of_the_stated_correlation(states, degrees):
    moment = fields.lambda2(np.radians([degrees]))
    rho = 1 / (1 + 2 * moment * np.sin(np.pi * np.arange(states) / states) ** 2)
    lines = np.fft.ifft(rho).real
    assert fields.line_powers(states, moment)[0] == pytest.approx(lines, abs=1e-10)
    assert fields.independent_samples(states, moment) == pytest.approx(states / (rho @ rho))


@pytest.mark.parametrize("decays", [0.3, 10, 70])
def test_the_covariance_in_frequency_is_exact_across_blocks(decays, monkeypatch):
    used = 0

    def unit_vectors(rng, lines, taps):  # so that a sum over lines is an expectation
        nonlocal used
        used += taps
        return np.eye(lines, taps, -(used - taps))

    monkeypatch.setattr(fields, "circular", unit_vectors)
    x = np.vstack([block for _, block in fields.amplitudes(None, 700, 3072, decays)])
    for first in (0, 255, 505):
        apart = np.arange(150)
        expected = 1 / (1 + 2j * np.pi * apart / decays)
        assert abs(x[first + apart] @ x[first].conj() - expected).max() < 3e-3


def test_the_default_chamber_gives_its_own_decay_time_and_no_fault():
    run = chamber.simulate_chamber(60, rng=2)
    assert run.data.frequency.values[[0, -1]] == pytest.approx([1e9, 1.5e9])
    assert chamber.decay_time(run.data).value == pytest.approx(200e-9, rel=0.03)
    assert not chamber.inspect(run.data).caveats


def test_positions_are_independent_and_a_seed_repeats():
    def made(seed):
        return chamber.simulate_chamber(40, 300, k_factor=0, positions=2, rng=seed).data

    one, other = made(3).s21.values.reshape(2, -1)
    assert abs(np.vdot(one, other) / np.vdot(one, one)) < 0.05
    assert made(3).identical(made(3))
    assert not made(3).equals(made(4))


def test_blocks_of_one_parameter_are_the_same_values_in_bounded_memory():
    def room(frequencies):
        settings = {"volume": 20, "k_factor": 0.05, "noise": 1e-7, "reflection": 0.2}
        defaults = dict.fromkeys(["band", "correlation_angle", "efficiency"]) | settings
        return analyser.room_with_analyser(
            states=16, frequencies=frequencies, decay_time=200e-9, ports=2, positions=1, **defaults
        )

    alone = np.vstack([block[0] for *_, block in analyser.blocks(room(700), [(1, 0)], 5)])
    assert np.array_equal(alone.T, chamber.simulate_chamber(16, 700, rng=5).data.s21)
    wide = room(100_000)
    tracemalloc.start()
    count = sum(len(block[0]) for *_, block in analyser.blocks(wide, [(1, 0)], 5))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 100_000
    assert peak < 0.2 * 16 * 16 * count


def test_a_probe_reads_the_field_that_the_antenna_implies():
    run = chamber.simulate_probes(
        100, 60, efficiency=[0.8, 0.5], reflection=0, k_factor=1, correlation_angle=FAST, rng=6
    )
    hertz = run.data.frequency.values
    received = 2 * 0.8 * 0.5 * q_over_c(hertz, 20, 200e-9)
    assert np.mean(run.data.received_power.values / received) == pytest.approx(1, abs=0.015)
    # An antenna's effective area is λ²/8π, and the power density is 3⟨Ex²⟩/(120π).
    square = received / 0.5 / ((LIGHT / hertz) ** 2 / (8 * np.pi)) * 40 * np.pi
    assert run.truth.mean_square_field.values == pytest.approx(square)
    for axis in ("ex", "ey", "ez"):
        assert np.mean(run.data[axis].values ** 2 / square) == pytest.approx(1, abs=0.015)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"states": 0}, "states is 0"),
        ({"ports": 5}, "ports is 5"),
        ({"band": (2e9, 1e9)}, "a start and a higher stop"),
        ({"band": (1e9, 1e9 + 1e-3)}, "too fine"),
        ({"efficiency": [0.9, 0.8, 0.7]}, "each of the 2 ports"),
        ({"efficiency": 1.1}, "efficiency is 1.1"),
        ({"correlation_angle": 5}, "correlation_angle is 5"),
        ({"volume": 0.1}, "more power than is sent"),
        ({"states": 36_000, "frequencies": 100_000}, "ports²"),
    ],
)
def test_impossible_settings_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        chamber.simulate_chamber(**settings)


def test_strong_coupling_has_a_caveat():
    with pytest.warns(EmcorrWarning, match="strong-coupling"):
        chamber.simulate_chamber(4, 2, volume=3)


@pytest.mark.parametrize("states", [5001, 100_000])
def test_many_states_have_the_exact_correlation_from_few_lines(states):
    moment = np.array([3000.0])
    lines = fields.line_count(states, moment[0])
    assert lines == 4096
    # Equal amplitudes add up to the transform of the roots of the line powers
    power = abs(np.fft.fft(fields.sweeps(np.ones((1, lines)), moment, states)[0]) / states) ** 2
    rho = 1 / (1 + 2 * moment * np.sin(np.pi * np.arange(states) / states) ** 2)
    np.testing.assert_allclose(np.fft.ifft(power) * states, rho, rtol=0, atol=1e-12)
    assert fields.line_count(100_000, 1e6) == pytest.approx(80 * 2e6**0.5 / 2, rel=1e-4)


def test_echoes_that_are_drawn_again_keep_the_covariance(monkeypatch):
    monkeypatch.setattr(fields, "_KEPT", 100)
    monkeypatch.setattr(fields, "_HELD", 256 * 1000)
    x = np.vstack([one for _, one in fields.amplitudes(np.random.default_rng(1), 520, 1000, 10)])
    for first in (255, 511):  # the last of a block, and of a piece
        expected = 1 / (1 + 2j * np.pi * np.arange(8) / 10)
        assert abs(x[first : first + 8] @ x[first].conj() / 1000 - expected).max() < 4 / 1000**0.5


@pytest.mark.parametrize(
    "call",
    [
        lambda: chamber.simulate_chamber(720, 10**8),
        lambda: chamber.simulate_chamber(10**7, 10**7),
        lambda: chamber.simulate_probes(10**7, 2000),
        lambda: chamber.simulate_sweeps(lambda2=1, time=range(10**10)),
        lambda: chamber.simulate_cavity(angle=np.broadcast_to(0.0, 10**10), frequency=1e9),
        lambda: chamber.simulate_cavity(angle=[0], frequency=np.broadcast_to(1e9, 10**10)),
        lambda: chamber.simulate_plane_waves([[0, 0, 0]], 10**7, waves=10**5, wavelength=1),
        lambda: chamber.simulate_langevin(chamber.Response(1), 1, 10**7, paths=10**7),
    ],
)
def test_a_huge_count_is_refused_before_memory_is_taken(call):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="must be from"):
            call()
        assert tracemalloc.get_traced_memory()[1] < 2e6
    finally:
        tracemalloc.stop()

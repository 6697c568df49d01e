"""Bias, coverage and false alarms of the decay, against echoes and against a cavity."""

import numpy as np
import pytest
from oracles.echoes import Echoes, gaussian, linear

from emcorr import AccuracyError, chamber
from emcorr.core.caveats import collect

TAU = 1e-6
C = 299_792_458.0


def trials(count, make, **options):
    """The estimates that are not refused."""
    found = []
    for _ in range(count):
        try:
            with collect():
                found.append(chamber.decay_time(make(), keep_outliers=True, **options))
        except AccuracyError:
            continue
    return found


def share(found, code):
    return np.mean([code in [caveat.code for caveat in one.caveats] for one in found])


def covered(found, truth=TAU):
    return np.mean([one.low < truth < one.high for one in found])


# The bias should be below 1 %.
# Over 120 trials, a coverage of 95 % scatters by 2 points and a rate of 0.7 % by 0.8.
@pytest.mark.parametrize(
    ("states", "points", "record", "floor_db", "k_factor"),
    [
        (12, 150, 3.2, None, 0),
        (12, 150, 10, 40, 0),  # blocks of one delay, which the taper correlates
        (12, 500, 20, 30, 1),
        (12, 2000, 200, 40, 0),
        (30, 500, 20, 22, 0),
        (1, 1000, 12, 40, 0),
    ],
)
def test_bias_coverage_and_false_curves(states, points, record, floor_db, k_factor):
    rng, hertz = np.random.default_rng(points + states), linear(points, record * TAU)
    echoes = Echoes(hertz, TAU, reach=10)

    def make():
        return chamber.campaign(echoes.sweeps(rng, states, floor_db, k_factor), frequency=hertz)

    found = trials(120, make)
    assert len(found) >= 114
    errors = np.array([one.value / TAU - 1 for one in found])
    assert abs(errors.mean()) < 0.01 + 2.5 * errors.std() / np.sqrt(errors.size)
    assert 0.89 <= covered(found) < 1
    assert share(found, "curved") <= 0.03
    assert share(found, "wrapped") == (record < 5)


def test_a_floor_that_the_record_only_nears_is_inferred():
    """Taking no floor unless the profile is flat, τ is 6.6 % long here and never covered."""
    rng, hertz = np.random.default_rng(1), linear(300, 7 * TAU)
    echoes = Echoes(hertz, TAU)
    found = trials(60, lambda: chamber.campaign(echoes.sweeps(rng, 50, 30), frequency=hertz))
    assert np.mean([one.value for one in found]) == pytest.approx(TAU, rel=0.01)
    assert covered(found) >= 0.85
    assert share(found, "inferred-floor") >= 0.95


def test_the_interval_allows_for_a_floor_too_low_to_find():
    """Student's interval alone covers a quarter of these."""
    rng, hertz = np.random.default_rng(1), linear(300, 6 * TAU)
    echoes = Echoes(hertz, TAU)
    found = trials(60, lambda: chamber.campaign(echoes.sweeps(rng, 30, 30), frequency=hertz))
    assert covered(found) >= 0.85


def test_a_floor_15_db_down_is_refused():
    rng, hertz = np.random.default_rng(2), linear(300, 20 * TAU)
    echoes = Echoes(hertz, TAU)
    assert (
        len(trials(40, lambda: chamber.campaign(echoes.sweeps(rng, 20, 15), frequency=hertz))) < 2
    )


@pytest.mark.parametrize(("states", "points"), [(1, 30), (1, 400), (2, 100), (20, 400)])
def test_noise_has_no_decay_time(states, points):
    rng, hertz = np.random.default_rng(3), linear(points, 10 * TAU)
    assert not trials(60, lambda: chamber.campaign(gaussian(rng, states, points), frequency=hertz))


def test_two_slopes_are_called_curved():
    rng, hertz = np.random.default_rng(4), linear(400, 30 * TAU)
    echoes = Echoes(hertz, TAU, lambda t: np.exp(-t / TAU) + 0.05 * np.exp(-t / (3 * TAU)), 30)
    found = trials(15, lambda: chamber.campaign(echoes.sweeps(rng, 30), frequency=hertz))
    assert len(found) == 15
    assert share(found, "curved") == 1


def test_the_interval_of_an_oversampled_impulse_response_allows_for_its_correlation():
    rng, hertz = np.random.default_rng(5), linear(200, 12 * TAU)
    echoes, delay = Echoes(hertz, TAU), np.arange(4000) * 3e-9

    def make():
        response = np.fft.ifft(echoes.sweeps(rng, 4) * np.hanning(200), delay.size)
        run = chamber.campaign(response).rename(frequency="delay")
        return run.assign_coords(delay=delay)

    assert 0.89 <= covered(trials(120, make)) < 1


def test_the_intervals_of_absorption_and_of_q_from_power_cover():
    rng, hertz, volume = np.random.default_rng(6), linear(300, 12 * TAU), 30.0
    empty, loaded = (
        Echoes(hertz, tau, lambda t, tau=tau: np.exp(-t / tau) * -np.expm1(-t / (0.8 * TAU)), 9)
        for tau in (1.5 * TAU, 0.7 * TAU)
    )  # the build-up bends each profile, and cancels in their ratio
    truths = {
        "absorbing_cross_section": volume / C * (1 / 0.7 - 1 / 1.5) / TAU,
        "quality_factor_from_power": np.mean(16 * np.pi**2 * volume * (hertz / C) ** 3),
    }
    values, hits, curves = [], [], []
    for _ in range(100):
        runs = [chamber.campaign(e.sweeps(rng, 8, 45), frequency=hertz) for e in (loaded, empty)]
        one = chamber.decay_by_band(runs[0], empty=runs[1], volume=volume, keep_outliers=True)
        one = {name: variable.item() for name, variable in one.variables.items()} | {
            "codes": [caveat.code for caveat in chamber.caveats(one)]
        }
        values.append([one[name] / truth for name, truth in truths.items()])
        hits.append([one[f"{n}_low"] < truth < one[f"{n}_high"] for n, truth in truths.items()])
        curves.append("curved-ratio" in one["codes"])
    assert np.mean(values, axis=0) == pytest.approx(1, abs=0.02)
    assert min(np.mean(hits, axis=0)) >= 0.88
    assert np.mean(curves) <= 0.03


def test_a_cavity_decays_as_it_was_told_to():
    turn, hertz = np.radians(np.arange(0, 360, 10)), linear(100, 1e-6, start=0.5e9)
    cavity = {"dimensions": (3.4, 2.6), "paddle_radius": 0.6, "decay_time": 100e-9, "snr": 1e5}
    with collect():
        run = chamber.simulate_cavity(angle=turn, frequency=hertz, rng=1, **cavity)
        found = chamber.decay_time(run.data)
    assert found.value == pytest.approx(100e-9, rel=0.06)  # it scatters by 2 % over layouts


def test_the_shared_cavity(shared):
    stored = np.load(shared / "data/chamber/simulated_cavity/campaign.npz")
    found = chamber.decay_time(chamber.campaign(stored["s21"], frequency=stored["frequency_hz"]))
    assert found.low < 119.366e-9 < found.high < 1.04 * found.low


def test_readings_that_are_missing_neither_bias_the_decay_nor_spoil_its_interval():
    """About the mean of the states that have a reading, τ is 6 % long and 65 % are covered."""
    rng, hertz = np.random.default_rng(7), linear(300, 10 * TAU)
    echoes = Echoes(hertz, TAU, reach=10)

    def make():
        holes = np.where(rng.random((12, 300)) < 0.05, np.nan, 0)
        return chamber.campaign(echoes.sweeps(rng, 12, 40) + holes, frequency=hertz)

    found = trials(60, make)
    assert np.mean([one.value for one in found]) == pytest.approx(TAU, rel=0.012)
    assert covered(found) >= 0.88


def test_the_interval_of_q_from_the_power_of_one_state_covers():
    """From the scatter across the band alone, it covers 71 %."""
    rng, hertz = np.random.default_rng(8), linear(300, 100 * TAU)
    echoes, truth = Echoes(hertz, TAU), np.mean(16 * np.pi**2 * 30 * (hertz / C) ** 3)
    hits = []
    for _ in range(80):
        run = chamber.campaign(echoes.sweeps(rng, 1, 50), frequency=hertz)
        one = chamber.decay_by_band(run, volume=30)
        hits.append(one.quality_factor_from_power_low < truth < one.quality_factor_from_power_high)
    assert 0.89 <= np.mean(hits) < 1


def test_many_holes_in_a_short_record_are_covered():
    """With the power of the holes put back evenly, τ is 8 % long and 8 % are covered."""
    rng, hertz = np.random.default_rng(9), linear(300, 4 * TAU)
    echoes = Echoes(hertz, TAU, reach=10)

    def make():
        holes = np.where(rng.random((20, 300)) < 0.15, np.nan, 0)
        return chamber.campaign(echoes.sweeps(rng, 20, 40) + holes, frequency=hertz)

    found = trials(30, make)
    assert np.mean([one.value for one in found]) == pytest.approx(TAU, rel=0.06)
    assert covered(found) >= 0.85

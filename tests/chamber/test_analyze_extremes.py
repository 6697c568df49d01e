"""`analyze` with very few samples, a very large K, and ports that are not stirred alike."""

import numpy as np
import pytest
from oracles.stirred_paths import amplitudes, turn

from emcorr import chamber
from emcorr.chamber.statistics.summary import summarize
from emcorr.chamber.statistics.summary.verdicts import Limits

HERTZ = 2e9 + 1e5 * np.arange(600)


def two_port(states, lag=0, reflected_lag=None, k_factor=0, power=1e-3):
    rng, direct = np.random.default_rng(7), np.exp(-2j * np.pi * HERTZ * 15e-9)
    s21 = power**0.5 * (amplitudes(rng, states, HERTZ.size, lag) + k_factor**0.5 * direct)
    lag = lag if reflected_lag is None else reflected_lag
    s11, s22 = (0.3 + (2 * power) ** 0.5 * amplitudes(rng, states, HERTZ.size, lag) for _ in "12")
    return turn(HERTZ, s21=s21, s11=s11, s22=s22)


def covered(found, name, truth):
    return float(((found[f"{name}_low"] <= truth) & (truth <= found[f"{name}_high"])).mean())


def codes(found):
    return {caveat.code for caveat in chamber.caveats(found)}


@pytest.mark.parametrize("states", [3, 4, 5])
def test_a_few_independent_angles_all_count(states):
    found = chamber.analyze(two_port(states))
    assert (found.independent_powers == states).mean() > 0.95
    assert found.stirred_power.mean() == pytest.approx(1e-3, rel=0.08)
    assert 0.92 < covered(found, "stirred_power", 1e-3) < 0.98
    assert 0.92 < covered(found, "mismatch_1", 0.91) < 0.98


def test_a_turn_worth_under_two_samples_has_no_stirred_power_but_a_mismatch():
    found = chamber.analyze(two_port(60, lag=22))
    bands = summarize(found)
    assert "few-samples" in codes(found)
    assert bands.stirred_power.isnull().all()
    assert bands.k_factor.isnull().all()
    assert bands.mismatch_1.values == pytest.approx(0.91, abs=0.01)


def test_a_band_allows_for_a_rough_count():
    found = chamber.analyze(two_port(72, lag=10, k_factor=3))
    bands = summarize(found, HERTZ[[0, 300, -1]])
    assert covered(bands, "k_factor", 3) == covered(bands, "stirred_power", 1e-3) == 1


def test_a_k_factor_too_large_to_tell_from_a_thru_is_still_given():
    found = chamber.analyze(two_port(60, k_factor=1000, power=1e-5))
    assert found.k_factor.mean() == pytest.approx(1000, rel=0.02)
    assert 0.92 < covered(found, "k_factor", 1000) < 0.98
    assert "few-samples" not in codes(found)
    rice = np.sqrt((1 + 2 * 1000) / 60) / (1 + 1000)  # of a mean of 60 independent powers
    assert found.mean_uncertainty_ideal.mean() == pytest.approx(rice, rel=0.02)


def test_a_reflection_that_stands_still_is_no_fault_of_the_transmission():
    run = two_port(30)
    found = chamber.analyze(run.assign(s11=0.3 + 0 * run.s11))
    assert "not-stirred" in found.failed_checks
    assert "faulty-data" not in codes(found)
    assert set(summarize(found).verdict.values) == {"well stirred"}


@pytest.mark.parametrize(("lag", "reflected_lag"), [(0, 8), (8, 0), (2, 6)])
def test_reflections_have_counts_of_their_own(lag, reflected_lag):
    found = chamber.analyze(two_port(120, lag, reflected_lag))
    assert 0.92 < covered(found, "mismatch_1", 0.91) < 0.98
    assert np.log(found.enhanced_backscatter / 2).mean() == pytest.approx(0, abs=0.06)
    assert found.envelope_correlation.mean() == pytest.approx(0, abs=0.004)


def test_a_reflection_with_fewer_states_has_a_wider_interval():
    run = two_port(120)
    found = chamber.analyze(run.assign(s11=run.s11.where(run.stir < 0.6)))
    assert 0.92 < covered(found, "mismatch_1", 0.91) < 0.98
    assert found.envelope_correlation.mean() == pytest.approx(0, abs=0.012)


def test_powers_whose_correlations_sum_to_less_than_nothing_are_independent():
    power = 1 + 0.5 * np.sin(0.6 * np.pi * np.arange(60) + np.arange(60) ** 2 / 400)
    assert chamber.correlation(turn([1e9], power=power[:, None])).independent_samples > 30


def test_the_verdict_quotes_the_count_of_the_table():
    found = chamber.analyze(two_port(180, lag=5).isel(frequency=[3]))
    band = summarize(found)
    quoted, other = band.independent_powers.item(), band.independent_samples.item()
    assert f"It has {quoted:.0f} independent samples" in band.reason.item()
    assert "test for Rice's law" in band.reason.item()
    between = summarize(found, limits=Limits(min_samples=(quoted + other) / 2))
    assert between.verdict.item() == "no verdict"


def test_positions_that_differ_widen_the_interval_of_a_band():
    rng, gains = np.random.default_rng(8), np.array([0.6, 0.8, 1.0, 1.2, 1.4])
    s21 = amplitudes(rng, 150, HERTZ.size).reshape(5, 30, -1) * 0.03
    alike, unlike = (
        summarize(chamber.analyze(turn(HERTZ, s21=s21 * scale)), HERTZ[[0, -1]])
        for scale in (1, gains[:, None, None] ** 0.5)
    )
    assert alike.mean_power_high / alike.mean_power < 1.02
    reach = np.log(unlike.mean_power_high / unlike.mean_power_low).item() / 2
    assert reach == pytest.approx(2.776 * gains.std(ddof=1) / 5**0.5, rel=0.05)

"""Every interval of `analyze` by its coverage, and every test of fit by its false alarms.

With 3,000 frequencies a rate of 5 % has a standard error of 0.4 %.
"""

from functools import cache

import numpy as np
import pytest
import xarray as xr
from cavities import CASES
from two_ports import TESTS, codes, covered, noise, two_port

from emcorr import chamber
from emcorr.chamber.statistics.summary import summarize

IDEAL = {
    "6 independent states": {"states": 6, "envelope": 0},
    "12, K = 3": {"states": 12, "k": 3},
    "50": {"states": 50},
    "50, K = 100": {"states": 50, "k": 100, "envelope": 0},
    "a smooth turn": {"states": 180, "lambda2": 100},
    "a Gaussian spectrum, K = 1": {"states": 180, "k": 1, "lambda2": 100, "kappa": -0.5},
    "7 samples": {"states": 90, "lambda2": 5},
    "coarse steps": {"states": 72, "lambda2": 400},
    "an open, noisy sweep": {"states": 180, "turns": 0.8, "lambda2": 100, "snr": 100},
    "coherent frequencies": {"states": 90, "lambda2": 50, "decay_time": 2e-6},
}


@cache
def analysed(case):
    campaign, truth = two_port(frequencies=3000, **IDEAL[case])
    return chamber.analyze(campaign), truth


@pytest.mark.parametrize("case", IDEAL)
def test_intervals_cover(case):
    found, truth = analysed(case)
    for name, value in truth.items():
        assert 0.93 < covered(found, name, value) < 0.985, name


@pytest.mark.parametrize("case", IDEAL)
def test_k_and_the_envelope_correlation_are_unbiased(case):
    found, truth = analysed(case)
    for name in ("k_factor", "envelope_correlation"):
        error = 3.5 * found[name].std() * (found.coherent_frequencies.mean() / 3000) ** 0.5
        extrapolated = 0.05 / found.independent_means.mean() * ("lambda2" in IDEAL[case])
        assert abs(found[name].mean() - truth[name]) < error + extrapolated, name


@pytest.mark.parametrize("case", IDEAL)
def test_tests_of_fit_keep_their_false_alarm_rate(case):
    found, truth = analysed(case)
    for name in TESTS if truth["k_factor"] == 0 else ["rice"]:
        assert 0.035 < (found[f"{name}_p"] < 0.05).mean() < 0.067, name
        assert 0.46 < (found[f"{name}_p"] < 0.5).mean() < 0.54, name


@pytest.mark.parametrize("case", [case for case in IDEAL if "K" not in case])
def test_the_maximum_lies_in_its_ideal_band(case):
    found = analysed(case)[0]
    assert 0.93 < covered(found, "maximum_to_mean_ideal", found.maximum_to_mean) < 0.97
    ratio = found.maximum_to_mean.mean() / found.maximum_to_mean_ideal.mean()
    assert ratio == pytest.approx(1, abs=0.07 if case == "7 samples" else 0.025)


@pytest.mark.parametrize("case", ["12, K = 3", "50", "50, K = 100", "a smooth turn"])
def test_powers_keep_the_rate_too(case):
    campaign, truth = two_port(frequencies=3000, **IDEAL[case])
    found = chamber.analyze(
        xr.Dataset({"power": abs(campaign.s21) ** 2}), k_factor=truth["k_factor"]
    )
    assert 0.93 < covered(found, "mean_power", truth["mean_power"]) < 0.975
    for name in TESTS if truth["k_factor"] == 0 else ["rice"]:
        assert 0.033 < (found[f"{name}_p"] < 0.05).mean() < 0.067, name


def test_uncorrelated_ports_stay_below_their_limit():
    found = analysed("6 independent states")[0]
    assert 0.935 < (found.envelope_correlation < found.envelope_correlation_limit).mean() < 0.965


def test_the_tests_reject_what_is_not_their_law():
    assert (analysed("12, K = 3")[0].anderson_darling_p < 0.05).mean() > 0.2
    mixed = noise(0, 100, 200) * np.random.default_rng(1).choice([0.3, 1], (100, 200))
    found = chamber.analyze(chamber.campaign(mixed))
    assert all((found[f"{name}_p"] < 0.05).mean() > 0.95 for name in TESTS)


def test_all_states_of_a_smooth_turn_would_fail_far_too_often():
    assert (analysed("a smooth turn")[0].anderson_darling_all_states > 1.341).mean() > 0.3


@pytest.mark.parametrize("order", ["again", "shuffled", "stale"])
def test_states_that_repeat_are_counted_once(order):
    states = {
        "again": np.arange(60) % 30,
        "shuffled": np.random.default_rng(0).permutation(60) % 30,
        "stale": np.arange(60) // 2,
    }[order]
    x = noise(5, 30, 2000)[states] + 1e-3 * (order != "stale") * noise(6, 60, 2000)
    found = chamber.analyze(chamber.campaign(x, frequency=np.linspace(1e9, 1.1e9, 2000)))
    assert found.independent_samples_eigenvalues.median() == pytest.approx(30, abs=1)
    assert covered(found, "k_factor", 0) > 0.94
    assert 0.93 < covered(found, "stirred_power", 1) < 0.975
    assert all(0.035 < (found[f"{name}_p"] < 0.05).mean() < 0.067 for name in TESTS)


def test_one_frequency_alone_is_covered():
    """100 trials: a true 94 % falls below 87 % once in 300 draws."""
    campaign, truth = two_port(180, 100, k=0.3, lambda2=200)
    each = [chamber.analyze(campaign[["s21"]].isel(frequency=[i])) for i in range(100)]
    found = xr.concat([one.drop_dims("lag") for one in each], "frequency")
    for name in ("mean_power", "stirred_power", "k_factor"):
        assert covered(found, name, truth[name]) >= 0.87, name
    assert "scatter-unknown" in codes(found)


def test_the_uncertainty_follows_a_scatter_that_theory_misses():
    level = np.random.default_rng(0).gamma(8, 1 / 8, 2000) * np.geomspace(1, 0.01, 2000)
    x = noise(1, 100, 2000) * level**0.5
    found = chamber.analyze(chamber.campaign(x, frequency=np.linspace(1e9, 2e9, 2000)))
    assert found.mean_uncertainty.mean() == pytest.approx((1.125 * 1.01 - 1) ** 0.5, rel=0.05)
    assert 0.93 < covered(found, "mean_power", np.geomspace(1, 0.01, 2000)) < 0.97
    assert "excess-scatter" in codes(found)
    assert not any("excess-scatter" in codes(analysed(case)[0]) for case in IDEAL)


@pytest.mark.parametrize("case", ["base", "72 steps", "half revolution"])
def test_a_cavity_is_covered_through_its_scatter(case):
    run = CASES[case](0)
    found, truth = chamber.analyze(run.data), run.truth
    assert found.mean_uncertainty.median() > 2 * found.mean_uncertainty_ideal.median()
    stirred = float(truth.stirred_power.mean())  # over 50 independent frequencies
    assert covered(found, "stirred_power", stirred) > 0.9
    assert covered(found, "mean_power", stirred * (1 + truth.k_factor_ensemble)) > 0.9
    assert covered(found, "k_factor", truth.k_factor) > 0.9
    band = summarize(found, [0.8e9, 1.2e9]).squeeze()
    assert band.k_factor_low < truth.k_factor_ensemble.mean() < band.k_factor_high

"""The summary of an analysis by band."""

from functools import cache

import numpy as np
import pytest
import xarray as xr
from two_ports import TESTS, covered, noise, two_port

from emcorr import InputError, chamber
from emcorr.chamber.bands import automatic, members
from emcorr.chamber.statistics.summary import summarize
from emcorr.chamber.statistics.summary.verdicts import Limits

HERTZ = np.linspace(1e9, 2e9, 501)


def summary(values, edges=(1e9, 2e9), **arguments):
    found = chamber.analyze(chamber.campaign(values, frequency=HERTZ))
    return summarize(found, edges, **arguments)


@cache
def ideal():
    return chamber.analyze(two_port(30, 400, k=0.5)[0])


@pytest.mark.parametrize(
    "case",
    [
        {"states": 12, "frequencies": 3000, "envelope": 0},
        {"states": 48, "frequencies": 3600, "k": 0.5, "lambda2": 50, "decay_time": 2e-6},
    ],
)
def test_intervals_cover_and_an_ideal_chamber_shows_no_excess(case):
    """120 bands: a true 95 % falls below 89 % once in 300 draws."""
    campaign, truth = two_port(**case)
    found = chamber.analyze(campaign)
    bands = summarize(found, np.linspace(1e9, 1.2e9, 121))
    for name, value in (truth | {"rice_rejected": 0.05}).items():
        assert covered(bands, name, value) >= 0.89, name
    assert bands.rice_excess.mean() < 0.03
    assert "poorly stirred" not in bands.verdict
    whole = summarize(found, [1e9, 1.2e9]).squeeze()
    assert whole.mismatch_2 == pytest.approx(1, abs=4e-5)  # each frequency is 4e-4 low
    assert whole.k_factor == pytest.approx(truth["k_factor"], abs=0.02)


def test_frequencies_that_repeat_each_other_do_not_narrow_the_interval():
    x = noise(0, 30, 101)
    once = chamber.analyze(chamber.campaign(x, frequency=np.linspace(1e9, 2e9, 101)))
    thrice = chamber.campaign(np.repeat(x, 3, 1), frequency=np.linspace(1e9, 2e9, 303))
    wide, wider = (summarize(one, [1e9, 2e9]) for one in (once, chamber.analyze(thrice)))
    ratio = (wider.mean_power_high - wider.mean_power) / (wide.mean_power_high - wide.mean_power)
    assert 0.9 < ratio.item() < 1.4


def test_the_slope_of_a_band_is_no_error():
    level = np.geomspace(1, 0.1, 501)
    band = summary(noise(1, 30, 501) * level**0.5).squeeze()
    error = np.sqrt(np.sum(level**2) / 30) / 501
    assert band.mean_power_high - band.mean_power == pytest.approx(1.96 * error, rel=0.25)


def test_it_finds_the_frequency_from_which_the_chamber_stirs_well():
    bands = summary(noise(2, 30, 501) + 2 * (HERTZ < 1.4e9), None)
    assert bands.band_start.values.tolist() == [1e9, 1.2e9, 1.4e9, 1.6e9, 1.8e9]
    assert bands.verdict.values.tolist() == 2 * ["poorly stirred"] + 3 * ["well stirred"]
    assert "K factor of 4" in bands.reason.values[0] or "K factor of 3.9" in bands.reason.values[0]
    assert bands.anderson_darling_excess.values.tolist() == [True, True, False, False, False]
    assert bands.well_stirred_from == 1.4e9
    assert np.isnan(summary(noise(2, 30, 501) + 2 * (HERTZ > 1.8e9), None).well_stirred_from)


@pytest.mark.parametrize(
    ("values", "verdict", "reason"),
    [
        (np.repeat(noise(0, 6, 501), 5, 0) + 0.1 * noise(1, 30, 501), "poorly", "samples"),
        (noise(0, 60, 501) * (0.3 + (noise(1, 60, 501).real > 0)), "poorly", "Rice's law"),
        (abs(noise(0, 60, 501) + 2) ** 2, "poorly", "exponential law"),
        (abs(noise(0, 12, 501)) ** 2, "well", "12 independent samples"),
        (noise(0, 6, 501), "no", "Too few states"),
        (np.ones((30, 501), complex), "no", "do not change"),
    ],
)
def test_the_verdict_gives_its_reason(values, verdict, reason):
    band = summary(values).squeeze()
    assert band.verdict.item().startswith(verdict)
    assert reason in band.reason.item()


def test_limits_are_settings_and_a_reflection_is_not_blamed_for_its_antenna():
    assert (summarize(ideal(), limits=Limits(max_k_factor=0.1)).verdict == "poorly stirred").all()
    reflection = summarize(chamber.analyze(two_port(30, 400)[0], parameter="s11"))
    assert (reflection.k_factor > 10).all()
    assert (reflection.verdict == "well stirred").all()


def test_positions_are_pooled():
    two = xr.concat([two_port(30, 400, k=0.5, seed=seed)[0] for seed in (0, 1)], "position")
    found = chamber.analyze(two)
    both, one = (summarize(part, [1e9, 1.2e9]).squeeze() for part in (found, ideal()))
    assert both.mean_power == pytest.approx(float(found.mean_power.mean()))
    assert both.k_factor_high - both.k_factor_low < 0.9 * (one.k_factor_high - one.k_factor_low)


def test_one_frequency_keeps_its_own_intervals():
    found = chamber.analyze(chamber.campaign(noise(0, 30) + 1))
    band = summarize(found)
    assert band.k_factor_low.item() == found.k_factor_low.item()
    assert np.isnan(band.band_start.item())
    assert all(f"{test}_rejected_high" in band for test in TESTS)


def test_the_uncorrected_count_is_that_of_the_eigenvalues():
    campaign = two_port(30, 400, k=0.5)[0]
    band = summarize(ideal(), [[1.05e9, 1.1e9]], campaign=campaign).squeeze()
    x = campaign.s21.sel(frequency=slice(1.05e9, 1.1e9)).values
    values = np.linalg.svd((x - x.mean(axis=0)) / x.std(axis=0), compute_uv=False) ** 2
    count = values.sum() ** 2 / (values**2).sum()
    assert band.independent_samples_eigenvalues_uncorrected == pytest.approx(count)


@pytest.mark.parametrize(
    ("hertz", "edges"),
    [
        (np.linspace(0.5e9, 6e9, 3000), [0.5, 1, 2, 3, 4, 5, 6]),
        (np.linspace(2.4e9, 2.48e9, 201), 2.4 + 0.01 * np.arange(9)),
        (np.geomspace(80e6, 18e9, 400), [0.08, 0.1, 0.2, 0.5, 1, 2, 5, 10, 18]),
        (np.linspace(1e9, 2e9, 11), [1, 2]),
    ],
)
def test_automatic_edges_are_round_and_leave_out_no_frequency(hertz, edges):
    bands = automatic(hertz)
    assert [*bands[:, 0], bands[-1, 1]] == pytest.approx(1e9 * np.array(edges))
    assert sum(members(hertz, *band).size for band in bands) == hertz.size


@pytest.mark.parametrize("edges", [[1e9], [2e9, 1e9], 1e9, [], [[1e9, 2e9, 3e9]]])
def test_bad_edges_are_refused(edges):
    with pytest.raises(InputError, match="edges must be"):
        summarize(ideal(), edges)


def test_neighbouring_bands_hold_each_frequency_once_whatever_the_rounding():
    hertz = np.arange(1, 2.05, 0.1) * 1e9  # each is a little above its round value
    for axis in (hertz, hertz * (1 - 1e-14)):
        held = [members(axis, *band).tolist() for band in [(1e9, 1.3e9), (1.3e9, 2e9)]]
        assert held == [[0, 1, 2], [3, 4, 5, 6, 7, 8, 9, 10]]
        assert members(axis, 1.5e9, 1.5e9).tolist() == [5]
    assert members(np.full(2, np.nan), np.nan, np.nan).tolist() == [0, 1]


def test_an_empty_band_names_the_frequencies_that_there_are():
    with pytest.raises(InputError, match="runs from 1000 to 1200 MHz"):
        summarize(ideal(), [3e9, 4e9])

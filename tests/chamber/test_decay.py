"""Delay profiles and decay times of campaigns as they come."""

import tracemalloc

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from oracles.echoes import Echoes, gaussian, linear

from emcorr import AccuracyError, EmcorrError, EmcorrWarning, InputError, chamber
from emcorr.core.caveats import collect

TAU, C = 1e-6, 299_792_458.0
HERTZ = linear(400, 12 * TAU)
SWEEPS = Echoes(HERTZ, TAU).sweeps(np.random.default_rng(0), 40, floor_db=45)


def run(values=SWEEPS, hertz=HERTZ, name="s21"):
    return chamber.campaign(values, frequency=hertz).rename(s21=name)


def echoes(hertz, states=40, tau=TAU, floor_db=None, **more):
    return run(Echoes(hertz, tau, **more).sweeps(np.random.default_rng(1), states, floor_db), hertz)


def response(values, step=1e-8, name="s21"):
    delay = ("delay", step * np.arange(np.shape(values)[1]), {"units": "s"})
    coords = {"stir": np.arange(len(values)), "delay": delay}
    return xr.Dataset({name: (("stir", "delay"), values)}, coords)


def found(campaign, *band, **options):
    """The decay time, and the codes of its caveats."""
    with collect():
        estimate = chamber.decay_time(campaign, *band, **options)
    return estimate.value, [caveat.code for caveat in estimate.caveats]


def codes(result):
    return [caveat.code for caveat in chamber.caveats(result)]


def near(value, rel=0.04):
    """Forty states of 400 frequencies scatter by 1.2 %."""
    return pytest.approx(value, rel=rel)


CLEAN = found(run())[0]


@pytest.mark.parametrize("hertz", [HERTZ[:120], np.geomspace(2e9, 2.6e9, 121)])
def test_the_profile_is_the_sum_as_it_is_written(hertz):
    sweeps = SWEEPS[:5, : hertz.size] + 0.3
    profile = chamber.delay_profile(run(sweeps, hertz), keep_outliers=True)
    assert profile.record_length == pytest.approx(1 / np.diff(hertz).max())
    weight = np.sin(np.pi * (hertz - hertz[0]) / np.ptp(hertz)) ** 2 * np.gradient(hertz)
    h = (sweeps * weight) @ np.exp(2j * np.pi * np.outer(hertz - hertz[0], profile.delay))
    scale = float(profile.power.sum()) / np.mean(abs(h) ** 2, axis=0).sum()
    assert profile.power.values == pytest.approx(scale * np.mean(abs(h) ** 2, axis=0), rel=1e-5)
    assert profile.stirred_power.values == pytest.approx(scale * h.var(axis=0, ddof=1), rel=1e-5)


def test_an_exact_exponential_gives_its_time_and_its_floor():
    t = 1e-8 * np.arange(3000)
    profile = chamber.delay_profile(response([np.exp(-t / TAU) + 1e-4], name="power"))
    assert float(profile.decay_time) == pytest.approx(TAU, rel=1e-5)
    assert float(profile.floor) == pytest.approx(1e-4, rel=1e-5)
    assert float(profile.window_stop - profile.window_start) == near(22 / 4.343 * TAU, 0.05)
    assert profile.line.values[:500] == pytest.approx(np.exp(-t[:500] / TAU), rel=2e-3)
    assert codes(profile) == ["no-frequency"]


def test_the_figures_follow_their_definitions():
    one = chamber.decay_by_band(run(), volume=30).isel(frequency=0)
    tau, centre = float(one.decay_time), HERTZ.mean()
    assert (tau, float(one.frequency)) == (near(TAU), pytest.approx(centre))
    assert tau == CLEAN
    assert float(one.quality_factor_high) == pytest.approx(2 * np.pi * centre * one.decay_time_high)
    modes = (
        8
        * np.pi
        * 30
        / 3
        * np.diff(((centre + np.array([-0.5, 0.5]) / (2 * np.pi * tau)) / C) ** 3)
    )
    assert float(one.modal_overlap) == pytest.approx(modes[0], rel=1e-6)
    squared = [abs(np.mean(SWEEPS[:, k:] * SWEEPS[:, : 400 - k].conj())) ** 2 for k in range(4)]
    half = np.interp(0.5, np.divide(squared, squared[0])[::-1], (HERTZ[:4] - HERTZ[0])[::-1])
    assert float(one.coherence_bandwidth) == near(half, 0.06)
    for name, variable in one.data_vars.items():
        assert name == "flags" or {"units", "long_name"} <= set(variable.attrs)
        if f"{name}_low" in one:
            assert one[f"{name}_low"] < variable < one[f"{name}_high"]


@pytest.mark.parametrize(("name", "power"), [("s21", 1.0), ("s11", 2.0)])
def test_q_from_power_is_that_of_the_energy_balance_without_the_noise(name, power):
    """Hill: the received share is λ³Q/(16π²V), and a reflection has twice that."""
    hertz = linear(1000, 60 * TAU)
    sweeps = Echoes(hertz, TAU).sweeps(np.random.default_rng(0), 100, floor_db=27)
    q = 2 * np.pi * hertz * TAU
    sweeps *= np.sqrt(power * (C / hertz) ** 3 * q / (16 * np.pi**2 * 30))
    one = chamber.decay_by_band(run(sweeps + 0.4 * (name == "s11"), hertz, name), volume=30)
    assert one.quality_factor_from_power.item() == near(q.mean(), 0.05)  # the noise is 12 %


def test_a_reflection_loses_its_mean_and_a_transmission_keeps_it():
    ringing = Echoes(HERTZ, 3 * TAU, reach=4).sweeps(np.random.default_rng(1), 1)
    assert found(run(SWEEPS + ringing, name="s22"), parameter="s22")[0] == near(CLEAN, 0.005)
    assert found(run(SWEEPS + ringing))[0] > 1.5 * CLEAN


@pytest.mark.parametrize("name", ["s21", "s11"])
def test_one_state_with_a_strong_direct_path(name):
    hertz = linear(1500, 12 * TAU)
    one = echoes(hertz, states=1).s21.values + 3 * np.exp(-2j * np.pi * hertz * 4.1e-8)
    assert found(run(one, hertz, name)) == (near(TAU, 0.1), ["one-reflection"] * (name == "s11"))


def test_a_floor_that_is_the_same_in_every_state_is_found():
    fixed = 0.12 * gaussian(np.random.default_rng(2), 400)
    profile = chamber.delay_profile(run(SWEEPS + fixed))
    assert float(profile.floor) == near(0.12**2 / 400, 0.5)
    assert float(profile.decay_time) == near(TAU, 0.06)


def test_a_stirrer_that_did_not_move():
    hertz = linear(1500, 12 * TAU)
    still = echoes(hertz, 1).s21.values + 1e-3 * gaussian(np.random.default_rng(0), 5, 1500)
    assert found(run(still, hertz)) == (near(TAU, 0.1), ["unstirred"])


@pytest.mark.parametrize("lead", [3e-6, 7e-6, 11.5e-6])
def test_the_delay_of_cables_changes_nothing(lead):
    time, said = found(run(SWEEPS * np.exp(-2j * np.pi * HERTZ * lead)))
    assert time == near(CLEAN, 0.02)
    assert set(said) <= {"late-spike"}


def test_the_other_sign_of_phase_is_turned_round():
    assert found(run(SWEEPS.conj())) == (pytest.approx(CLEAN), ["reversed"])
    assert found(run(SWEEPS.conj()), window=(1e-6, 4e-6)) == (near(TAU), ["reversed"])


@given(st.floats(-20, 20), st.floats(0.01, 100), st.randoms(use_true_random=False))
def test_gain_time_scale_and_order_change_nothing(gain, stretch, random):
    order = random.sample(range(400), 400)
    moved = run(10**gain * SWEEPS[::-1, order], HERTZ[order] / stretch)
    assert found(moved, keep_outliers=True) == (pytest.approx(CLEAN * stretch, rel=1e-6), [])


def test_rounded_frequencies():
    assert found(run(hertz=HERTZ.round(-3))) == (near(CLEAN, 1e-4), [])
    assert found(run(hertz=HERTZ.round(-4) + 7e3 * (np.arange(400) == 9)))[1] == ["jitter"]


def test_a_logarithmic_sweep():
    assert found(echoes(np.geomspace(5e7, 9e7, 600))) == (near(TAU), [])


def test_segments_are_taken_one_by_one():
    low, high = linear(200, 12 * TAU, 1e9), linear(300, 6 * TAU, 3e9)
    both = xr.concat([echoes(low), echoes(high, tau=TAU / 2)], "frequency")
    assert found(both) == (near(TAU / 2), ["segment"])
    each = chamber.decay_by_band(both, bands="segments")
    assert each.decay_time.values == near([TAU, TAU / 2], 0.05)
    assert each.frequency.values == pytest.approx([low.mean(), high.mean()])
    assert codes(each) == []


def test_segments_that_share_an_end():
    hertz = np.concatenate([linear(100, 20 * TAU), linear(300, 10 * TAU, 2e9 + 99 / (20 * TAU))])
    each = chamber.decay_by_band(echoes(hertz), bands="segments")
    assert each.band_stop.values == pytest.approx(hertz[[99, -1]], rel=1e-12)
    assert each.decay_time[1].item() == near(TAU)


def test_states_with_gaps_are_left_out():
    ragged = SWEEPS.copy()
    ragged[3], ragged[5, 100], ragged[30:, 200:] = np.nan, np.nan, np.nan
    whole = np.delete(SWEEPS[:30], [3, 5], axis=0)
    assert found(run(ragged)) == (pytest.approx(found(run(whole))[0]), ["incomplete-states"])


def test_holes_in_every_state_are_bridged_and_leave_no_false_floor():
    hertz = linear(400, 5.5 * TAU)
    whole = echoes(hertz, 100).s21.values
    holed = np.where(np.random.default_rng(0).random(whole.shape) < 0.03, np.nan, whole)
    expected = found(run(whole, hertz))[0]
    assert found(run(holed, hertz)) == (near(expected, 0.015), ["incomplete-states"])
    assert found(run(np.nan_to_num(holed), hertz), keep_outliers=True) != (near(expected), [])
    kept = np.delete(np.arange(400), [50, 170, 230])
    assert found(run(whole[:, kept], hertz[kept])) == (
        near(expected, 0.02),
        ["missing-frequencies"],
    )


def test_a_spike_is_left_out_unless_it_is_to_be_kept():
    spiked = SWEEPS / 100
    spiked[7, 200] = 0.9
    time, said = found(run(spiked))
    assert (time, said[-1]) == (near(CLEAN, 0.01), "left-out")
    with pytest.raises(AccuracyError, match="falls by only"):
        found(run(spiked), keep_outliers=True)


def test_each_position_has_its_own_mean():
    offsets = gaussian(np.random.default_rng(3), 2, 1, 400)
    parts = [run(part, name="s11") for part in SWEEPS.reshape(2, 20, 400) + offsets]
    assert found(xr.concat(parts, "position")) == (near(CLEAN, 0.01), [])
    singles = xr.concat([run(sweep[None]) for sweep in SWEEPS], "position")
    assert found(singles) == (pytest.approx(CLEAN), [])


def test_the_campaign_is_not_copied():
    values = np.broadcast_to(np.tile(SWEEPS, 25)[:, None], (40, 20, 10_000)).reshape(800, -1)
    large = run(values, linear(10_000, 12 * TAU))
    tracemalloc.start()
    chamber.delay_profile(large, keep_outliers=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < values.nbytes / 3


def test_bands_by_number_and_by_width():
    halves = chamber.decay_by_band(run(), bands=2)
    assert halves.decay_time[0].item() == found(run(), (HERTZ[0], HERTZ.mean()))[0]
    assert halves.band_stop[1].item() == HERTZ[-1]
    assert "modal_overlap" not in halves
    by_edges = chamber.decay_by_band(run(), bands=[1e9, HERTZ[200], 3e9])
    assert by_edges.band_start.values.tolist() == HERTZ[[0, 200]].tolist()
    wide = chamber.decay_by_band(run(), (1e9, 3e9), band_width=10e6)
    assert wide.band_start.values == pytest.approx([2e9, 2.01e9, 2.02e9], rel=5e-5)
    assert wide.band_stop[-1].item() == HERTZ[-1]


def test_a_band_with_no_decay_is_flagged_and_the_others_stand():
    mixed = SWEEPS.copy()
    mixed[:, 200:] = gaussian(np.random.default_rng(0), 40, 200)
    result = chamber.decay_by_band(run(mixed), bands=2, volume=30)
    assert np.isnan(result.decay_time.values).tolist() == [False, True]
    (caveat,) = chamber.caveats(result)
    assert caveat.code == "no-decay"
    assert "In 1 of 2 bands" in caveat.message


def test_a_window_is_used_and_is_cut_short_of_the_floor():
    noisy = echoes(linear(800, 20 * TAU), floor_db=35)
    profile = chamber.delay_profile(noisy, window=(2e-6, 5e-6))
    assert [profile.window_start, profile.window_stop] == pytest.approx([2e-6, 5e-6], abs=1e-7)
    assert found(noisy, window=(1e-6, 20e-6)) == (near(TAU), ["window-cut"])


def test_a_short_record_names_the_step_that_would_do():
    with pytest.warns(EmcorrWarning, match=r"Steps of (190|200) kHz or less"):
        estimate = chamber.decay_time(echoes(linear(300, 3.5 * TAU)))
    assert estimate.unit == "s"
    assert [caveat.code for caveat in estimate.caveats] == ["wrapped"]


def test_absorption_with_other_steps_and_with_swapped_runs():
    def section(loaded, empty, **options):
        result = chamber.decay_by_band(loaded, empty=empty, volume=C * TAU, **options)
        return result.absorbing_cross_section.item(), codes(result)

    loaded = echoes(HERTZ, tau=TAU / 2, floor_db=35)
    assert section(loaded, run()) == (near(1, 0.08), [])
    assert section(loaded, echoes(linear(600, 18 * TAU))) == (near(1, 0.08), [])
    assert section(run(), loaded) == (near(-1, 0.08), ["negative-absorption"])
    assert section(loaded, run(hertz=HERTZ + 2e7))[1] == ["no-absorption"]
    assert "absorbing_cross_section" not in chamber.decay_by_band(loaded, empty=run())


def test_an_impulse_response_needs_its_centre_for_q():
    trace = response(gaussian(np.random.default_rng(0), 4, 2000) * np.exp(-np.arange(2000) / 200))
    assert codes(chamber.decay_by_band(trace)) == ["no-frequency"]
    result = chamber.decay_by_band(trace.assign_coords(frequency=1e9), volume=30)
    assert result.quality_factor.item() == near(2 * np.pi * 1e9 * TAU, 0.06)
    assert codes(result) == []
    assert found(trace.assign_coords(delay=trace.delay - 5e-6))[0] == pytest.approx(found(trace)[0])


CABLE = np.exp(-2j * np.pi * HERTZ * 3.37e-7)[None]
UNEVEN = np.sort(np.random.default_rng(0).uniform(1e9, 2e9, 400))


@pytest.mark.parametrize(
    ("make", "options", "words"),
    [
        (lambda: echoes(linear(200, TAU)), {}, "needs steps well below 1 MHz"),
        (lambda: echoes(HERTZ, floor_db=14), {}, r"floor lies only 1\d dB .* IF bandwidth"),
        (lambda: echoes(HERTZ, tau=TAU / 20), {}, r"only \d+ delays.* times as wide"),
        (lambda: run(CABLE), {}, "delays"),
        (lambda: run(0 * SWEEPS), {}, "no power"),
        (lambda: run(np.nan * SWEEPS), {}, "all are NaN"),
        (lambda: run(SWEEPS[:, :9], HERTZ[:9]), {}, "at least 24 frequencies, and there are 9"),
        (lambda: run(hertz=UNEVEN), {}, "Measure a linear sweep"),
        (run, {"window": (20e-6, 30e-6)}, "can be used from 0.00 µs to 11.4 µs"),
        (
            lambda: echoes(linear(200, TAU), shape=np.ones_like, reach=1),
            {"window": (1e-7, 5e-7)},
            "than its scatter",
        ),
    ],
)
def test_a_refusal_says_what_to_do(make, options, words):
    with pytest.raises(AccuracyError, match=words):
        chamber.decay_time(make(), **options)


@pytest.mark.parametrize(
    ("campaign", "options", "words"),
    [
        (chamber.campaign(abs(SWEEPS) ** 2, frequency=HERTZ), {}, "power has no phase"),
        (chamber.campaign(SWEEPS), {}, "--frequency"),
        (SWEEPS, {}, "must be a Dataset"),
        (run(), {"band": (1, 2)}, "the frequencies run from 2e"),
        (run(), {"band": (3e9, 2e9)}, "and rise"),
        (run(), {"window": 1e-6}, "start, stop"),
        (run(), {"parameter": "s12"}, "no 's12'"),
        (run(), {"bands": 0}, "from 1 to 1,000"),
        (run(), {"bands": "all"}, "whole number"),
        (run(), {"bands": 2, "band_width": 1e6}, "not both"),
        (run(), {"band_width": 1.0}, "more than 1,000 bands"),
        (run(), {"volume": -1}, "volume"),
        (run(), {"empty": response(SWEEPS)}, "in the same way"),
        (response(SWEEPS), {"bands": 2}, "no band can be chosen"),
    ],
)
def test_bad_input(campaign, options, words):
    with pytest.raises(InputError, match=words):
        chamber.decay_by_band(campaign, **options)


@given(
    st.integers(0, 2**32),
    st.sampled_from([1, 2, 5]),
    st.sampled_from([1, 24, 25, 40, 130, 420]),
    st.floats(0, 3),
    st.sampled_from([0, 0, 0.02, 0.5]),
    st.booleans(),
    st.sampled_from([None, (0, 1e-7), (1e-7, 1e-5)]),
)
def test_any_data_give_numbers_or_say_why_not(seed, states, points, fall, holes, swept, window):
    rng = np.random.default_rng(seed)

    def make():
        values = gaussian(rng, states, points) * np.exp(-(10**fall) * np.arange(points) / points)
        values = np.fft.fft(values) if swept else values
        values[rng.random(values.shape) < holes] = np.nan
        return run(values, linear(points, 1e-8 * points)) if swept else response(values)

    try:
        result = chamber.decay_by_band(make(), volume=1, empty=make(), window=window)
    except EmcorrError:
        return
    assert result.flags.item() or not np.isnan(result.to_dataarray()).any()
    assert "no-decay" in codes(result) or 0 < result.decay_time_low <= result.decay_time < np.inf

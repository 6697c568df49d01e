"""Q from power, efficiency and loading, with states or positions that are not as in a textbook."""

import numpy as np
import pytest
import xarray as xr
from oracles.echoes import gaussian
from oracles.gaussian_chamber import transfer
from oracles.stirred_paths import amplitudes, paths, turn

from emcorr import chamber

HERTZ, TAU, VOLUME = 2e9 + 1e5 * np.arange(301), 1e-6, 30
Q = 2 * np.pi * HERTZ.mean() * TAU


def stirred(rng, states, lag=0, hertz=HERTZ, volume=VOLUME):
    """The transmission between lossless antennas."""
    waves = paths(rng, hertz, TAU)
    return amplitudes(rng, states, len(waves), lag) @ waves * transfer(hertz, volume, TAU) ** 0.5


def holds(found, name, truth):
    return bool(((found[f"{name}_low"] <= truth) & (truth <= found[f"{name}_high"])).all())


def codes(found):
    return {caveat.code for caveat in chamber.caveats(found)}


def test_q_from_a_reflection_gets_back_what_correlated_states_lose():
    rng = np.random.default_rng(0)
    runs = (turn(HERTZ, s11=0.3 + 2**0.5 * stirred(rng, 40, lag=4)) for _ in range(8))
    found = [chamber.decay_by_band(run, volume=VOLUME, keep_outliers=True) for run in runs]
    assert np.mean([one.quality_factor_from_power for one in found]) == pytest.approx(Q, rel=0.06)
    assert not set.union(*map(codes, found)) & {"early-spike"}


def test_q_from_power_is_covered_in_a_narrow_band():
    rng, hertz = np.random.default_rng(1), HERTZ[:41]
    runs = (turn(hertz, s21=stirred(rng, 20, hertz=hertz)) for _ in range(100))
    found = [chamber.decay_by_band(run, volume=VOLUME, keep_outliers=True) for run in runs]
    truth = 2 * np.pi * hertz.mean() * TAU
    assert np.mean([holds(one, "quality_factor_from_power", truth) for one in found]) > 0.9


def test_drift_in_a_reflection_gets_a_caveat():
    drift = 0.5 * np.exp(0.3j * np.linspace(-1, 1, 20))[:, None]
    run = turn(HERTZ, s11=drift + 2**0.5 * stirred(np.random.default_rng(2), 20))
    found = chamber.decay_by_band(run, volume=VOLUME)
    assert "early-spike" in codes(found)
    assert found.decay_time.item() == pytest.approx(TAU, rel=0.08)


def test_positions_with_one_state_each_stir():
    run = turn(HERTZ, s21=stirred(np.random.default_rng(3), 12)[:, None])
    run["s11"] = 2**0.5 * 0.5 * run.s21
    found = chamber.decay_by_band(run, volume=VOLUME)
    assert found.quality_factor_from_power.item() == pytest.approx(Q, rel=0.1)
    found = chamber.efficiency(run, volume=VOLUME, decay_time=TAU, keep_outliers=True)
    assert found.total_efficiency.item() == pytest.approx(0.5, rel=0.06)


def test_the_efficiency_is_the_same_in_any_order_of_the_states():
    rng = np.random.default_rng(4)
    run = turn(HERTZ, s11=2**0.5 * 0.8 * stirred(rng, 72, lag=8))
    shuffled = run.isel(stir=rng.permutation(72))
    bare = shuffled.assign_coords(stir=np.arange(72.0))
    ordered, by_angle, unordered = (
        chamber.efficiency(one, volume=VOLUME, decay_time=TAU, keep_outliers=True)
        for one in (run, shuffled, bare)
    )
    xr.testing.assert_allclose(ordered, by_angle)
    assert unordered.total_efficiency.item() == pytest.approx(ordered.total_efficiency, rel=0.05)
    assert unordered.independent_samples.item() == pytest.approx(6.5, abs=1.5)


def test_the_radiation_efficiency_allows_for_the_power_left_in_the_mean():
    s11 = 0.6 + 2**0.5 * 0.3 * stirred(np.random.default_rng(5), 6, volume=0.3)
    found = chamber.efficiency(turn(HERTZ, s11=s11), volume=0.3, decay_time=TAU, keep_outliers=True)
    value = found.radiation_efficiency
    below, above = np.log(
        [value / found.radiation_efficiency_low, found.radiation_efficiency_high / value]
    )
    left = 2 * 0.3**2 * transfer(HERTZ.mean(), 0.3, TAU) / 6
    assert (
        0.5 < (below - above).item() / (left / 0.64) < 1
    )  # it adds to the other doubts as a square
    assert holds(found, "radiation_efficiency", 0.3 / 0.64)


def received(rng, positions, gain, k_factor):
    shape = (positions, 12, HERTZ.size)
    field = gaussian(rng, *shape) + k_factor**0.5 * gaussian(rng, positions, 1, HERTZ.size)
    return turn(HERTZ, received_power=gain * abs(field) ** 2, forward_power=np.ones(shape))


@pytest.mark.parametrize("k_factor", [0, 1])
def test_a_loaded_run_at_one_position_has_the_doubt_of_its_place(k_factor):
    rng = np.random.default_rng(6)
    empty, loaded = received(rng, 8, 0.01, k_factor), received(rng, 1, 0.005, k_factor)
    found = chamber.uniformity(empty, loaded=loaded, keep_outliers=True)
    assert (
        0.92 < ((found.loading_factor_low < 0.5) & (found.loading_factor_high > 0.5)).mean() < 0.99
    )


def test_an_axis_with_fewer_states_gets_a_caveat():
    fields = abs(gaussian(np.random.default_rng(7), 3, 8, 12, 5))
    fields[2, :, 4:] = np.nan
    run = turn(HERTZ[:5], **dict(zip(("ex", "ey", "ez"), fields, strict=True)))
    assert "unequal-states" in codes(chamber.uniformity(run, keep_outliers=True))


def test_an_empty_run_of_zeros_has_no_loading_factor():
    rng = np.random.default_rng(8)
    empty, loaded = received(rng, 2, 0, 0), received(rng, 1, 0.01, 0)
    found = chamber.uniformity(empty, loaded=loaded, keep_outliers=True)
    assert found.loading_factor.isnull().all()
    assert "missing-readings" in codes(found)

"""`chamber.inspect` on clean campaigns, on planted faults and on measurements."""

import re
from collections import Counter

import numpy as np
import pytest
from oracles import faults

from emcorr import chamber, io
from emcorr.core.caveats import collect


def inspected(values, angle=None):
    angle = 2 * np.pi / len(values) * np.arange(len(values)) if angle is None else angle
    frequency = 1e9 + 1e6 * np.arange(values.shape[1])
    return chamber.inspect(chamber.campaign(values, frequency=frequency, angle=angle))


def codes(inspection):
    return [caveat.code for caveat in inspection.caveats]


def test_clean_campaigns_of_every_kind_seldom_raise_an_alarm():
    rng, raised, made = np.random.default_rng(0), Counter(), Counter()
    for _ in range(300):
        found = inspected(*faults.clean(rng, 12_000))
        raised.update(codes(found))
        made.update(check.name for check in found.checks if check.passed)
    # Each check may spend 1e-3, so 3 alarms of one have a chance below 1 %.
    assert max(raised.values(), default=0) <= 2, raised
    assert raised.total() <= 4, raised
    assert len(made) == 13
    assert min(made.values()) > 15, made


@pytest.mark.parametrize(("states", "points"), [(3600, 70), (12, 10_001)])
def test_fine_steps_and_long_sweeps_are_no_faults(states, points):
    found = chamber.inspect(chamber.simulate_chamber(states, points, ports=1, rng=0).data)
    assert not found.caveats
    assert found["near-copies"].passed
    assert (found.distinct_states == states).all()


@pytest.fixture(scope="module")
def cavity():
    turn, band = np.radians(np.arange(0, 360, 2)), np.linspace(0.4e9, 0.6e9, 60)
    with collect():
        run = chamber.simulate_cavity(angle=turn, frequency=band, symmetry=2, rng=0)
    return 0.02 * run.data.s21.values + 1e-6 * faults.white(np.random.default_rng(0), 180, 60)


def test_a_cavity_with_few_modes_is_clean(cavity):
    for step in (1, 3, 7):
        for points in (slice(None), slice(0, 10), *(slice(j, j + 1) for j in range(0, 60, 10))):
            x = cavity[:90:step, points]
            for values in (x, abs(x) ** 2):
                assert not inspected(values, np.radians(np.arange(0, 180, 2 * step))).caveats


def test_a_symmetric_paddle_gives_each_state_twice(cavity):
    found = inspected(cavity)
    assert codes(found) == ["near-copies"]
    assert "The field repeats after 180°" in found["near-copies"].message
    assert (found.distinct_states == 90).all()


@pytest.mark.parametrize("fault", faults.PLANTED)
def test_a_planted_fault_is_found_where_it_is(fault):
    name, plant = faults.PLANTED[fault]
    rng, found, others = np.random.default_rng(1), 0, 0
    for _ in range(4):
        x = faults.sweeps(rng, 180, 400, lag=15 if name == "dropouts" else 5)
        states = plant(rng, x)
        inspection = inspected(abs(x) ** 2 if name == "detector-range" else x)
        found += inspection[name].passed is False and set(inspection[name].states) == states
        others += bool(set(codes(inspection)) - {name, "out-of-sequence"})
    assert found >= 3
    assert others <= 1  # the other checks have their false alarms here too


@pytest.mark.parametrize("shape", [(360, 1), (12, 40)])
def test_a_noise_reading_in_the_first_state_of_a_small_campaign(shape):
    rng = np.random.default_rng(2)
    faults.noise_first(rng, x := faults.sweeps(rng, *shape))
    found = inspected(abs(x) ** 2)
    assert found["state-level"].states == (0,)
    assert "reading of noise" in found["state-level"].message
    assert found.left_out == shape[1]


def test_one_spike_costs_one_reading_and_not_its_state():
    x = faults.sweeps(np.random.default_rng(3), 50, 40)
    x[7, 30], x[9, 30], x[20, 3] = 0.9, 0.8, 0
    kept = x.copy()
    found = inspected(x)
    assert codes(found) == ["spikes", "dropouts"]
    assert "the state at 50.4° at 1030 MHz" in found["spikes"].message
    assert np.argwhere(np.isnan(found.usable.s21.values)).tolist() == [[7, 30], [9, 30], [20, 3]]
    assert found.distinct_states.values[[0, 3, 30]].tolist() == [50, 49, 48]
    assert found.figures["highest"][30] < 0.01
    assert np.array_equal(x, kept)


def test_a_state_is_left_out_only_if_it_is_far_off():
    x = faults.sweeps(np.random.default_rng(4), 50, 800)
    x[3] *= 0.5
    x[8] *= 10
    x[30, 600:] *= 0.01
    found = inspected(x)
    assert found["state-level"].states == (3, 8, 30)
    assert "from 1600 MHz to 1699 MHz" in found["state-level"].message
    assert np.flatnonzero(found.usable.s21.isnull().any("frequency")).tolist() == [8, 30]


def test_the_size_of_a_drift_in_level_and_in_phase():
    x = faults.sweeps(np.random.default_rng(5), 200, 500, k_factor=3)
    along = np.linspace(0, 1, 200)[:, None]
    message = inspected(x * 10 ** (-along / 10))["drift"].message
    assert float(re.match(r"The level falls by about (\S+) dB", message)[1]) == pytest.approx(
        2, abs=0.15
    )
    message = inspected(x * np.exp(1j * np.radians(20) * along))["drift"].message
    assert message.startswith("The phase of the unstirred part turns by about +20°")


def test_noise_is_found_in_the_band_that_it_spoils():
    run = chamber.simulate_chamber(60, 1024, band=(1e9, 1.2e9), ports=1, reflection=0, rng=0)
    x = run.data.s11.values.copy()
    x[:, 512:] *= 0.01
    x += 1e-3 * faults.white(np.random.default_rng(0), *x.shape)
    assert "from 1512 MHz to 2023 MHz" in inspected(x)["noise-floor"].message
    assert "at least" in inspected(x[:, :512])["noise-floor"].message


def test_an_open_cable_gives_noise_alone_and_a_coarse_sweep_gives_no_verdict():
    x = faults.white(np.random.default_rng(6), 50, 100)
    assert "sink into noise, at -100 dB" in inspected(1e-5 * x)["noise-floor"].message
    assert inspected(0.02 * x)["noise-floor"].passed is None


@pytest.mark.parametrize(("side", "ends"), [("floor", (2e-5, 1)), ("ceiling", (0, 8e-4))])
def test_clipped_readings_are_no_repeats(side, ends):
    power = (abs(faults.sweeps(np.random.default_rng(7), 360, 5, lag=3)) ** 2).clip(*ends)
    found = inspected(power)
    assert codes(found) == ["detector-range"]
    assert f"{np.isin(power, ends).mean():.1%} of the readings stand on a {side}" in str(found)


def test_readings_of_too_few_digits_give_no_verdict_on_repeats():
    amplitude = abs(faults.sweeps(np.random.default_rng(8), 1200, 3, lag=60))
    found = inspected(np.round(amplitude, 3) ** 2)
    assert found["repeated-states"].passed is None
    assert (found.distinct_states == 1200).all()


def measured(shared, path, **options):
    with collect():
        return chamber.inspect(io.read_campaign(shared / "data/chamber" / path, **options))


def test_the_repeats_and_the_floor_of_an_oscilloscope(shared):
    found = measured(shared, "ietr_stir360/SR360_1000MHZ_discone_360.mat", quantity="amplitude")
    assert codes(found) == ["repeated-states", "detector-range"]
    assert "67 readings equal the one before exactly, in runs of up to 6" in str(found)
    assert "0.29 of its mean" in found["detector-range"].message
    assert (found.distinct_states.item(), found.left_out) == (293, 0)


def test_the_noise_reading_and_the_dropouts_of_a_ragged_log(shared):
    found = measured(shared, "mpy_tuner_log/readings.csv")
    assert codes(found) == ["state-level", "dropouts"]
    assert found["state-level"].states == (0,)
    assert [7 * state for state in found["dropouts"].states] == [112, 147, 182, 315]
    assert found.left_out == 54
    assert found.usable.received_power.min() > 2.8e-5
    assert found.usable.ex.count() == 1450


def test_the_near_copies_of_a_stirrer_and_none_of_a_moved_antenna(shared):
    found = measured(shared, "ucd_s11_stirred/ModeStirring")
    assert codes(found) == ["near-copies"]
    assert found["near-copies"].states == (4, 11)
    assert "Position12.csv), correlated by 0.973. Next come state 4 " in str(found)
    assert "Position11.csv), correlated by 0.83" in str(found)
    assert found.figures.likeness.max() == pytest.approx(0.935, abs=5e-4)
    other = measured(shared, "ucd_s11_stirred/ReceiveStirring")
    assert not other.caveats
    assert "correlated by 0.21" in other["near-copies"].message


@pytest.mark.parametrize("path", ["ietr_decay/1surblocxpo.s2p", "simulated_cavity/campaign.npz"])
def test_sound_files_have_no_fault(shared, path):
    found = measured(shared, path)
    assert not found.caveats
    assert found["noise-floor"].passed


def test_a_faint_stirred_part_still_has_its_states():
    noise = np.random.default_rng(0).normal(size=(2, 60, 200, 2)) @ [1, 1j] / 2**0.5
    run = chamber.campaign(1e-3 * noise[0], frequency=np.linspace(18e9, 19e9, 200))
    run["s11"] = run["s21"].copy(data=0.4 + 1.4e-3 * noise[1])
    assert chamber.inspect(run)["not-stirred"].passed
    direct = chamber.inspect(run.assign(s21=run["s21"] + 0.04))  # K = 1,600
    assert direct["not-stirred"].passed is False
    assert (direct.distinct_states == 60).all()

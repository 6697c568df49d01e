"""`chamber.inspect` on every shape that a campaign can have."""

import dataclasses

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from oracles import faults

from emcorr import InputError, chamber


@pytest.fixture
def run():
    return chamber.simulate_chamber(36, 64, band=(1e9, 2e9), rng=0).data


@pytest.fixture
def probes():
    return chamber.simulate_probes(24, 12, positions=3, rng=0).data


def only_fault(campaign, name):
    found = chamber.inspect(campaign)
    assert [caveat.code for caveat in found.caveats] == [name]
    return found[name].message


def test_a_clean_campaign_is_not_copied(run):
    found = chamber.inspect(run)
    assert not found.caveats
    assert found.usable.identical(run)
    assert np.shares_memory(found.usable.s21.values, run.s21.values)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.left_out = 1


def test_a_fault_names_its_files_once_for_all_variables(run):
    run = run.assign_coords(source=("stir", [f"run_{n}.s2p" for n in range(36)]))
    for one in run.values():
        one[20] = one[4].values
    message = only_fault(run, "repeated-states")
    assert "the state at 200° (run_20.s2p) equals the state at 40° (run_4.s2p)" in message
    assert message.count("equals") == 1
    assert "Likewise in s11, s12, s22." in message


@pytest.mark.parametrize(
    ("states", "words"),
    [
        ([*range(10), *range(12, 36)], "gap between the state at 90° and the state at 120°"),
        (range(35), "between the state at 340° and the end of the turn"),
    ],
)
def test_gaps_in_the_angles(run, states, words):
    assert words in only_fault(run.isel(stir=list(states)), "stir-gaps")


def test_angles_that_stand_twice_or_are_unequal(run):
    def at(degrees):
        return run.assign_coords(stir=("stir", np.radians(degrees), {"units": "rad"}))

    assert "50° stands twice" in only_fault(
        at([*range(6), *range(5, 35)] * np.array(10)), "stir-gaps"
    )
    assert "unequal, from 7° to 10°" in only_fault(at(np.cumsum([7] * 12 + [10] * 24)), "stir-gaps")


def test_half_a_turn_and_a_backward_one_are_sound(run):
    for states in (slice(18), slice(None, None, -1)):
        assert not chamber.inspect(run.isel(stir=states)).caveats


def test_a_smooth_sweep_in_shuffled_order_has_no_copies():
    run = chamber.simulate_chamber(180, 100, ports=1, rng=0).data
    found = chamber.inspect(run.isel(stir=np.random.default_rng(0).permutation(180)))
    assert not found.caveats
    assert found["out-of-sequence"].passed


def test_missing_states_and_readings(run):
    run = run[["s21"]]
    run.s21[5], run.s21[35, 60:], run.s21[9, 0] = np.nan, np.nan, np.nan
    message = only_fault(run, "missing-states")
    assert message.startswith("69 readings are missing: the state at 50°, the state at 90° at 1000")
    assert "the state at 350° from 1952.381 MHz to 2000 MHz" in message
    assert chamber.inspect(run).distinct_states.values[:2].tolist() == [34, 35]


def test_skipped_files_are_told(run):
    run.attrs["skipped"] = "run_7.s2p is cut short."
    assert only_fault(run, "missing-states").count("read. run_7.s2p is cut short. Look")


def test_fewer_states_at_higher_frequencies_are_by_design_and_a_hole_is_not(probes):
    ragged = probes.where(
        (probes.frequency < 2e9) | (xr.DataArray(range(24), dims="stir") % 2 == 0)
    )
    ragged = ragged.where((probes.frequency < 1e9) | (probes.position != "3"))
    found = chamber.inspect(ragged)
    assert not found.caveats
    assert found.distinct_states.values[0, [0, -1]].tolist() == [24, 12]
    ragged.ey[1, 4, -1] = np.nan
    message = only_fault(ragged, "missing-states")
    assert message.startswith("In ey at position 2, 1 reading is missing: the state at 60° at 5000")


def test_a_fault_in_one_probe_axis_at_one_position(probes):
    probes.ez[2, 10] *= 1e-3
    assert only_fault(probes, "state-level").startswith("In ez at position 3, the state at 150° is")
    found = chamber.inspect(probes.transpose("frequency", "position", "stir"))
    assert found.usable.ez.dims == ("frequency", "position", "stir")
    assert found.usable.ez.isnull().sum() == found.usable.ez[:, 2, 10].isnull().sum() == 12
    assert found.distinct_states.dims == ("position", "frequency")


def test_a_position_that_was_copied(probes):
    for one in probes.values():
        one[2] = one[0].values
    assert "Position 3 equals position 1" in only_fault(probes, "repeated-states")


def test_gain_and_unequal_directions(run):
    assert "|S| exceeds 1" in only_fault(run.assign(s11=4 * run.s11), "not-passive")
    assert "s12 differs by 50%" in only_fault(run.assign(s12=0.5 * run.s21), "not-reciprocal")
    run.s12[3] = run.s22[3].values - run.s22.mean("stir")
    assert "s12 differs in the state at 30°" in only_fault(run, "not-reciprocal")


def test_parameters_that_were_not_measured_are_passed_over_unless_asked_for(run):
    one_path = run.assign(s12=0 * run.s12, s22=0 * run.s22)
    assert not chamber.inspect(one_path).caveats
    assert "no reading above zero" in str(chamber.inspect(one_path, parameter="s22").caveats)


def test_impulse_responses():
    rng, delay = np.random.default_rng(0), np.linspace(0, 2e-6, 500)

    def responses(noise):
        echoes = faults.white(rng, 20, 500) * np.exp(-delay / 2e-7)
        values = echoes + noise * faults.white(rng, 20, 500)
        return xr.Dataset({"s21": (("stir", "delay"), values)}, {"stir": range(20), "delay": delay})

    assert not chamber.inspect(responses(1e-3)).caveats
    assert "falls by only 11 dB" in only_fault(responses(0.3), "noise-floor")
    faulty = responses(1e-3)
    faulty.s21[4, 250] = 0.5
    assert "state 4 at 1.002 µs" in only_fault(faulty, "spikes")


def test_one_state_and_one_frequency_as_slices(run):
    for part in (run.isel(stir=0), run.isel(frequency=0), run.isel(stir=0, frequency=0)):
        found = chamber.inspect(part)
        assert not found.caveats
        assert found["near-copies"].passed is None
        assert found.distinct_states.max() == part.sizes.get("stir", 1)


def test_what_is_no_campaign_is_refused(run):
    with pytest.raises(InputError, match="must be a Dataset"):
        chamber.inspect(run.s21.values)
    with pytest.raises(InputError, match="no 's31'"):
        chamber.inspect(run, parameter="s31")
    with pytest.raises(InputError, match="linear power"):
        chamber.inspect(xr.Dataset({"power": np.log10(abs(run.s21))}))
    run.s11[2, 0] = np.inf
    with pytest.raises(InputError, match="in the state at 20° at 1000 MHz"):
        chamber.inspect(run)


@given(
    states=st.integers(1, 40),
    points=st.sampled_from([1, 2, 9, 70]),
    spoiled=st.sampled_from([0, 0.05, 0.5, 1]),
    filler=st.sampled_from([np.nan, 0, 1e-3]),
    kind=st.sampled_from([np.complex64, np.complex128, np.float32, np.float64]),
    by_state=st.booleans(),
    seed=st.integers(0, 99),
)
@pytest.mark.filterwarnings("error")
def test_any_readings_get_a_verdict(states, points, spoiled, filler, kind, by_state, seed):
    rng = np.random.default_rng(seed)
    x = faults.sweeps(rng, states, points)
    x = (x if np.dtype(kind).kind == "c" else abs(x) ** 2).astype(kind)
    x[rng.random(states if by_state else x.shape) < spoiled] = filler
    found = chamber.inspect(chamber.campaign(x))
    (usable,) = (one.values for one in found.usable.values())
    known = ~np.isnan(usable)
    assert np.array_equal(usable[known], x[known])
    assert found.left_out == np.isnan(usable).sum() - np.isnan(x).sum()
    assert (found.distinct_states.values <= known.sum(axis=0)).all()
    assert (found.distinct_states.values >= known.any(axis=0)).all()
    assert all(
        check.message.endswith(".") and " nan" not in check.message for check in found.checks
    )


@given(scale=st.sampled_from([2.0**-30, 2.0**20]), seed=st.integers(0, 9))
def test_the_unit_of_a_power_changes_no_verdict(scale, seed):
    rng = np.random.default_rng(seed)
    faults.noise_first(rng, x := faults.sweeps(rng, 24, 10))
    one, other = (chamber.inspect(chamber.campaign(k * abs(x) ** 2)) for k in (1, scale))
    assert one.checks == other.checks

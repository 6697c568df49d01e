"""Campaigns that are cut into segments: the same numbers, lazy or not, and few reads."""

import os
from collections import Counter

import dask.array
import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from emcorr import chamber
from emcorr.chamber import segments, tasks
from emcorr.chamber.inspection import sheets
from emcorr.chamber.statistics.summary import summarize
from emcorr.core.caveats import collect, warn
from emcorr.core.errors import InputError

STATES, POINTS = 120, 600
CHUNKINGS = [{"stir": 50, "frequency": 77}, {"stir": 16, "frequency": -1}, {"frequency": 250}]


def cut_small(patch, readings=STATES * 280):
    patch.setattr(segments, "_WHOLE_BYTES", 1000)
    patch.setattr(segments, "_READINGS", readings)
    patch.setattr(sheets, "_BLOCK", 1)


@pytest.fixture
def small(monkeypatch):
    cut_small(monkeypatch)


def sweeps(seed=0, states=STATES, points=POINTS):
    turn, band = np.arange(states) * 2 * np.pi / states, np.linspace(1e9, 1.05e9, points)
    made = chamber.simulate_sweeps(lambda2=30, angle=turn, frequency=band, k_factor=0.2, rng=seed)
    return made.data.assign(s21=made.data.s21 / 100)


def faulty():
    run = sweeps()
    x = run.s21.values
    x[5] = np.nan
    x[40, 100:400] = np.nan
    x[1::2, 450:] = np.nan  # ragged
    x[20] *= 100
    x[60] = x[58]
    x[70, 199] *= 1000
    x[80, [10, 300, 301]] = 0
    x[91:95, 380:420] = x[90, 380:420]
    return run


def two_ports():
    return chamber.simulate_chamber(STATES, POINTS, ports=2, rng=1).data


def positions():
    run = xr.concat([faulty(), sweeps(1)], xr.DataArray(["a", "b"], dims="position"))
    return run.assign(power=abs(run.s21) ** 2).drop_vars("s21")


RAMP = np.linspace(0.5, 0.9, POINTS)
CASES = {
    "faults": (faulty, {}),
    "falling": (lambda: sweeps().isel(frequency=slice(None, None, -1)).transpose(), {"pool": 99}),
    "ports": (two_ports, {"efficiency": (RAMP, 0.8)}),
    "positions": (positions, {"k_factor": np.array([RAMP, RAMP / 2])}),
}


def assert_same(found, expected):
    assert list(found.data_vars) == list(expected.data_vars)
    assert found.attrs == expected.attrs
    for name, one in expected.data_vars.items():
        assert (found[name].dims, found[name].dtype) == (one.dims, one.dtype)
        np.testing.assert_equal(found[name].attrs, one.attrs)
    xr.testing.assert_allclose(found.compute(), expected, rtol=1e-10, atol=0)
    if "flags" in expected:
        assert found["flags"].equals(expected["flags"])


@pytest.mark.parametrize(("case", "chunks"), list(zip(CASES, CHUNKINGS * 2, strict=False)))
def test_a_lazy_campaign_gives_the_numbers_of_memory(small, case, chunks):
    make, options = CASES[case]
    run = make()
    expected = chamber.analyze(run, **options)
    found = chamber.analyze(lazy := run.chunk(chunks), **options)
    assert {name for name, one in found.items() if one.chunks} <= {"rho", "iq_correlation"}
    assert found.rho.chunks
    assert_same(found, expected)
    assert_same(summarize(found, campaign=lazy), summarize(expected, campaign=run))


@pytest.mark.parametrize("chunks", CHUNKINGS)
@pytest.mark.parametrize("function", [chamber.correlation, chamber.spectrum])
def test_the_chunks_do_not_matter(small, function, chunks):
    run = faulty()
    found = function(run.chunk(chunks))
    assert all(bool(one.chunks) == (one.ndim > 1) for one in found.values())
    assert_same(found, function(run))


@pytest.mark.parametrize("chunks", CHUNKINGS)
@pytest.mark.parametrize("make", [faulty, positions])
def test_the_checks_are_those_of_the_whole(monkeypatch, make, chunks):
    monkeypatch.setattr(sheets, "_BLOCK", 1)
    expected = chamber.inspect(run := make())
    cut_small(monkeypatch)
    found = chamber.inspect(run.chunk(chunks))
    failed = {"missing-states", "state-level", "repeated-states", "spikes", "dropouts"}
    assert failed <= {caveat.code for caveat in found.caveats}
    assert found.checks == expected.checks
    assert found.distinct_states.equals(expected.distinct_states)
    assert_same(found.figures, expected.figures)
    usable = found.usable[found.parameter]
    assert usable.chunks
    assert usable.equals(expected.usable[found.parameter])
    lost = run[found.parameter].count("stir") - usable.count("stir")
    assert lost.equals(found.figures.left_out)
    assert found.left_out == lost.sum() > POINTS / 2


@pytest.mark.parametrize("pool", [None, 99])
def test_pooled_figures_show_no_seam(monkeypatch, pool):
    run = sweeps(states=240, points=900)
    whole = chamber.analyze(run, pool=pool)
    cut_small(monkeypatch, 240 * 400)
    assert len(segments.by_frequency(run.s21)) == 3
    cut = chamber.analyze(run, pool=pool)
    assert whole.pooled.median() > 2
    assert whole.lambda2.count() > 800
    for name in ("pooled", "lambda2", "rho", "correlation_lag", "mean_power"):
        np.testing.assert_allclose(cut[name], whole[name], rtol=1e-10)
    for name in ("lambda2_high", "mean_power_high", "stirred_power"):
        assert abs(cut[name] / whole[name] - 1).max() < 0.05
    # This count is the more cautious, the fewer frequencies it rests on.
    ratio = (cut.independent_powers / whole.independent_powers).values
    assert ratio.max() < 1.01
    assert abs(ratio[[300, 600]] - ratio[[299, 599]]).max() < 0.05


def test_values_by_frequency_reach_their_own_segment(monkeypatch):
    cut_small(monkeypatch)
    plain, divided = (chamber.analyze(two_ports(), efficiency=(e, 1)) for e in (1, RAMP))
    np.testing.assert_allclose(plain.transfer_function / divided.transfer_function, RAMP)
    power = positions().isel(position=1)
    zero, ramp = (chamber.correlation(power, k_factor=k, pool=33).lambda2 for k in (0, RAMP))
    known = (zero + ramp).notnull().values
    assert known.mean() > 0.5
    np.testing.assert_allclose((ramp / zero)[known], ((1 + 2 * RAMP) / (1 + RAMP))[known])


class Counted:
    """An array that counts how often each chunk is read."""

    def __init__(self, values):
        self.values, self.reads = values, Counter()
        self.shape, self.dtype, self.ndim = values.shape, values.dtype, values.ndim

    def __getitem__(self, key):
        if (part := self.values[key]).size:
            self.reads[key[0].start // 60, key[1].start // 20] += 1
        return part


def test_the_data_are_read_a_few_times_and_never_whole(small, monkeypatch):
    run = sweeps(points=2000)
    run.s21[7, 1000] *= 1000
    source, largest, task = Counted(run.s21.values), [], tasks._task
    lazy = run.copy(data={"s21": dask.array.from_array(source, (60, 20), name=False, lock=True)})

    def measuring(work, *piece):
        largest.extend(one.size for one in piece if isinstance(one, xr.DataArray))
        return task(work, *piece)

    monkeypatch.setattr(tasks, "_task", measuring)
    inspection = chamber.inspect(lazy)
    assert inspection.left_out == 1
    assert len(source.reads) == 200
    assert source.reads.total() < 2.3 * 200  # one pass, and the 16 bands in which noise is sought
    source.reads.clear()
    found = chamber.analyze(lazy, inspection=inspection)
    assert source.reads.total() < 1.5 * 200
    assert max(largest) <= segments._READINGS
    source.reads.clear()
    assert found.rho[0, 1000] == 1
    assert 0 < source.reads.total() < 40


def test_the_summary_of_a_large_campaign_is_that_of_the_whole(monkeypatch):
    analysis = chamber.analyze(run := positions())
    expected = summarize(analysis, [1e9, 1.01e9, 1.04e9, 1.05e9], campaign=run)
    cut_small(monkeypatch)
    assert_same(
        summarize(analysis, [1e9, 1.01e9, 1.04e9, 1.05e9], campaign=run.chunk(99)), expected
    )


def test_an_error_names_the_place_in_the_campaign(small):
    run = sweeps()
    run.s21[3, [500, 590]] = np.inf
    for campaign in (run, run.chunk(frequency=64)):
        with pytest.raises(InputError, match=r"s21\[:, 500\]"):
            chamber.correlation(campaign)
        with pytest.raises(InputError, match=r"1041\.736 MHz"):
            chamber.inspect(campaign)


def doubtful_sum(part):
    warn("doubt", f"In process {os.getpid()}.")
    assert not part.chunks
    return float(part.sum())


def test_tasks_keep_their_order_and_tell_their_caveats_and_progress():
    values, told = xr.DataArray(np.arange(10.0), dims="frequency").chunk(3), []
    pieces = [(values[i : i + 2],) for i in range(0, 10, 2)]
    with collect() as caveats, tasks.watched(lambda *said: told.append(said)):
        assert list(tasks.each(doubtful_sum, pieces, "Adding")) == [1, 5, 9, 13, 17]
    assert [caveat.code for caveat in caveats] == ["doubt"]
    assert told == [("Adding", done, 5) for done in range(1, 6)]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(2, 200_000), st.integers(1, 100_000), st.integers(0, 128), st.integers(1, 8))
def test_segments_keep_each_frequency_once_and_fit_in_memory(states, count, reach, variables):
    variable = xr.DataArray(np.broadcast_to(0j, (states, count)), dims=("stir", "frequency"))
    cut, index = segments.by_frequency(variable, reach, variables), np.arange(count)
    assert (np.concatenate([index[read][kept] for read, kept in cut]) == index).all()
    for read, kept in cut:
        assert read.start == 0 or kept.start >= max(reach, 16)
        assert read.stop == count or read.stop - read.start - kept.stop >= max(reach, 16)
        assert reach > 16 or variable[:, read].nbytes * max(variables, 4) <= 1.15 * 2**30

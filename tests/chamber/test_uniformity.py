import itertools

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, signal

from emcorr import InputError, chamber, report
from emcorr.core.caveats import collect

AXES = ("ex", "ey", "ez")
EXAMPLE = {
    "ex_max": [88, 104, 96, 120, 76, 100, 112, 92],
    "ey_max": [110, 84, 98, 90, 126, 102, 80, 94],
    "ez_max": [70, 130, 95, 150, 62, 105, 84, 118],
    "forward_power": [4, 4, 4, 4, 3.61, 3.61, 4.41, 4.41],
    "received_power": np.array([40, 44, 36, 42, 38, 35, 47, 45]) / 1e3,
    "received_power_max": np.array([150, 190, 130, 170, 160, 120, 210, 180]) / 1e3,
}


def example(*without):
    kept = {name: ("position", row) for name, row in EXAMPLE.items() if name not in without}
    return xr.Dataset(kept, {"frequency": 5e8})


def powers(frequency, received):
    """One position, with 1 W forward."""
    rows = {"received_power": received, "forward_power": np.ones(len(frequency))}
    return xr.Dataset({n: ("frequency", row) for n, row in rows.items()}, {"frequency": frequency})


def raw(seed, positions, states, count, memory=0.0, gain=1.0):
    """Rayleigh fields of mean square 1, and the power that they give a lossless antenna."""
    rng = np.random.default_rng(seed)
    hertz = np.linspace(1e9, 1.2e9, count)
    x = rng.normal(size=(4, positions, states + 30, count, 2)).view(complex)[..., 0] / np.sqrt(2)
    x = abs(signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], x, axis=2)[:, :, 30:])
    rows = dict(zip(AXES, x, strict=False))
    rows["received_power"] = gain * x[3] ** 2 * aperture(hertz)
    rows["forward_power"] = np.ones(x[3].shape)
    return xr.Dataset(
        {name: (("position", "stir", "frequency"), row) for name, row in rows.items()},
        {"frequency": hertz, "stir": np.arange(float(states)), "position": np.arange(positions)},
    )


def aperture(hertz):
    """The mean power for 1 V/m rms on each axis: 3E²/Z0 on half of λ²/4π."""
    return 3 / 376.730313 * (299_792_458 / hertz) ** 2 / (8 * np.pi)


def with_sigmas(frequency, sigma_db):
    """Eight positions, whose x axis has these σ."""
    pattern = np.array([-1, 1] * 4) * np.sqrt(7 / 8)
    x = 1 + pattern[:, None] * (10 ** (np.array(sigma_db) / 20) - 1)
    rows = {"ex_max": x, "ey_max": x**0, "ez_max": x**0, "forward_power": x**0}
    by = ("position", "frequency")
    return xr.Dataset({name: (by, row) for name, row in rows.items()}, {"frequency": frequency})


def found(campaign, **options):
    return chamber.uniformity(campaign, keep_outliers=True, **options)


def codes(result):
    return {caveat.code for caveat in chamber.caveats(result)}


def covered(result, name, truth):
    return float(((result[f"{name}_low"] < truth) & (truth < result[f"{name}_high"])).mean())


def moments_of_maximum(states):
    """The mean and the mean square of the largest Rayleigh amplitude, by quadrature."""
    return [
        integrate.quad(lambda x, n=n: n * x ** (n - 1) * (1 - (-np.expm1(-x * x)) ** states), 0, 9)[
            0
        ]
        for n in (1, 2)
    ]


def test_the_worked_example():
    loaded = powers([5e8], [0.010198 / 2])
    result = chamber.uniformity(example(), loaded=loaded, target_field=100).squeeze()
    expected = {
        "normalized_field_x": 49.222,
        "normalized_field_y": 49.232,
        "normalized_field_z": 50.823,
        "normalized_field": 49.759,
        "uniformity_x_db": 1.077,
        "uniformity_y_db": 1.449,
        "uniformity_z_db": 2.226,
        "uniformity_db": 1.625,
        "margin_db": 0.774,
        "loading_factor": 0.5,
        "target_power": 8.078,
    }
    assert {name: result[name].item() for name in expected} == pytest.approx(expected, abs=5e-4)
    assert result.antenna_validation_factor == pytest.approx(0.010198, abs=5e-7)
    assert result.insertion_loss == pytest.approx(0.040750, abs=5e-7)


def test_the_factor_for_small_samples_enlarges_one_axis_but_not_all_24():
    plain, enlarged = (found(example(), small_sample_factor=on, states=12) for on in (False, True))
    for name in ("uniformity_z_db", "uniformity_z_db_high", "ideal_uniformity_axis_db"):
        ratio = (10 ** (enlarged[name] / 20) - 1) / (10 ** (plain[name] / 20) - 1)
        assert ratio.item() == pytest.approx(1.06)
    assert enlarged.uniformity_db == plain.uniformity_db


@pytest.mark.parametrize(
    ("states", "axis", "overall"),
    [(12, (1.49, 0.79, 2.28), (1.54, 1.12, 1.98)), (50, (1.06, 0.55, 1.68), (1.10, 0.79, 1.45))],
)
def test_the_ideal_chamber_has_the_published_range(states, axis, overall):
    result = found(example(), states=states)
    for name, expected in (("ideal_uniformity_axis_db", axis), ("ideal_uniformity_db", overall)):
        figures = [result[name + end].item() for end in ("", "_low", "_high")]
        assert figures == pytest.approx(expected, abs=0.02)  # both are drawn


def test_many_numbers_of_states_are_interpolated_between_drawn_ones():
    counts = np.arange(10, 70)
    many = found(with_sigmas(1e9 + 1e6 * counts, np.ones(60)), states=counts)
    one = found(example(), states=37)
    assert abs(many.ideal_uniformity_db_high.values[27] - one.ideal_uniformity_db_high) < 2e-3


# With 2,000 trials a coverage has a standard error of 0.5 %.
@pytest.mark.parametrize(("positions", "states"), [(8, 12), (8, 50), (3, 12)])
def test_intervals_over_positions_cover(positions, states):
    result = found(raw(1, positions, states, 2000), target_field=10)
    mean, square = moments_of_maximum(states)
    sigma = 20 * np.log10(1 + np.sqrt(square - mean**2) / mean)
    received = aperture(result.frequency)
    truths = {
        "uniformity_db": sigma,
        "uniformity_y_db": sigma,
        "normalized_field": mean,
        "normalized_field_z": mean,
        "antenna_validation_factor": received,
        "insertion_loss": square * received,
        "probe_over_antenna": 1,
        "target_power": (10 / mean) ** 2,
    }
    for name, truth in truths.items():
        assert 0.93 < covered(result, name, truth) < 0.97, name
    assert 0.935 < covered(result, "ideal_uniformity_db", result.uniformity_db) < 0.965
    assert 0.935 < covered(result, "ideal_uniformity_axis_db", result.uniformity_x_db) < 0.965


def test_the_interval_of_sigma_covers_in_an_uneven_chamber():
    run, (mean, square) = raw(2, 8, 12, 2000), moments_of_maximum(12)
    gain = np.random.default_rng(3).lognormal(0, 0.35, (8, 1, 2000))
    result = found(run.assign({axis: run[axis] * gain for axis in AXES}))
    sigma = 20 * np.log10(1 + np.sqrt(square / mean**2 * np.exp(0.35**2) - 1))
    assert sigma > 3
    for name in ("uniformity_x_db", "uniformity_db"):
        assert 0.92 < covered(result, name, sigma) < 0.97


@pytest.mark.parametrize(("states", "memory"), [(18, 0), (100, 0.85)])
def test_intervals_of_one_position_cover_with_correlated_states(states, memory):
    one = raw(4, 1, states, 1000, memory, gain=0.5)
    alone = found(one)
    assert codes(alone) >= {"one-position"}
    assert alone.uniformity_db.isnull().all()
    truths = {
        "antenna_validation_factor": 0.5 * aperture(alone.frequency),
        "probe_over_antenna": 2,
        "insertion_loss": (alone.insertion_loss / aperture(alone.frequency)).mean()
        * aperture(alone.frequency),
        "normalized_field": alone.normalized_field.mean(),
    }
    for name, truth in truths.items():
        assert 0.92 < covered(alone, name, truth) < 0.995, name
    both = found(raw(5, 8, 18, 1000), loaded=one, target_field=1)
    assert 0.92 < covered(both, "loading_factor", 0.5) < 0.98
    assert 0.92 < covered(both, "target_power", 2 / moments_of_maximum(18)[0] ** 2) < 0.98


def test_a_table_of_maxima_gives_what_its_raw_table_gives():
    run = raw(6, 8, 12, 300)
    run["forward_power"] *= np.random.default_rng(0).uniform(2, 4, run.ex.shape)
    table = run[["forward_power", "received_power"]].mean("stir")
    table = table.assign(
        {f"{name}_max": run[name].max("stir") for name in (*AXES, "received_power")}
    )
    short, long = found(table, states=12), found(run)
    names = [name for name in long if not name.startswith(("probe", "flags"))]
    xr.testing.assert_allclose(short[names], long[names])
    assert short.probe_over_antenna.mean() == pytest.approx(1, abs=0.03)
    assert codes(found(table)) == {"states-unknown"}


def test_the_limit_line():
    hertz = [80e6, 100e6, 200e6, 400e6, 3e9]
    assert chamber.LimitLine().level_db(hertz) == pytest.approx([4, 4, 3.5, 3, 3])
    linear = chamber.LimitLine(logarithmic=False)
    assert linear.level_db(hertz) == pytest.approx([4, 4, 11 / 3, 3, 3])
    assert "straight in f" in str(linear)


@pytest.mark.parametrize(
    ("sigmas", "verdicts", "usable", "strictly"),
    [
        ([2, 2, 2, 2, 2, 2], [1, 1, 1, 1, 1, 1], 1.0, 1.0),
        ([3.5, 3.5, 3.9, 2, 2, 2], [2, 2, 2, 1, 1, 1], 1.0, 1.6),
        ([3.5, 3.5, 3.5, 3.5, 2, 2], [3, 2, 2, 2, 1, 1], 1.2, 1.8),
        ([3.5, 3.5, 3.5, 2, 2, 3.5], [2, 2, 2, 1, 1, 2], 1.0, np.nan),  # 2 GHz is the next octave
        ([2, 2, 4.1, 2, 2, 2], [1, 1, 3, 1, 1, 1], 1.6, 1.6),
        ([2, 2, 2, 2, 2, 4.1], [1, 1, 1, 1, 1, 3], np.nan, np.nan),
    ],
)
def test_verdicts_and_the_lowest_usable_frequency(sigmas, verdicts, usable, strictly):
    result = found(with_sigmas([1e9, 1.2e9, 1.4e9, 1.6e9, 1.8e9, 2e9], sigmas), states=12)
    assert result.verdict.values.tolist() == verdicts
    ends = [result.lowest_usable_frequency.item(), result.within_limit_from.item()]
    assert ends == pytest.approx([usable * 1e9, strictly * 1e9], nan_ok=True)
    assert codes(result) == ({"no-usable-frequency"} if np.isnan(strictly) else set())


def test_each_octave_has_its_margin_and_its_worst_frequency():
    hertz = [100e6, 150e6, 200e6, 300e6, 900e6, 1000e6]
    result = found(with_sigmas(hertz, [5.5, 3, 3.6, 2, 1, 2.5]))
    assert result.band_start.values.tolist() == [100e6, 200e6, 800e6]
    assert result.band_stop.values.tolist() == [200e6, 400e6, 1000e6]
    assert result.band_margin_db.values == pytest.approx([-1.5, -0.1, 0.5])
    assert result.band_worst_frequency.values.tolist() == [100e6, 200e6, 1000e6]
    assert result.band_verdict.values.tolist() == [3, 2, 1]


def test_fewer_positions_are_judged_only_below_ten_times_the_lowest_frequency():
    table = with_sigmas([1e8, 5e8, 1e9], [2, 2, 6])
    table["keep"] = ("position", "frequency"), (np.arange(8) < 3)[:, None] | (np.arange(3) == 0)
    result = found(table.where(table.keep).drop_vars("keep"), states=12)
    assert result.positions.values.tolist() == [8, 3, 3]
    assert result.verdict.values.tolist() == [1, 1, 0]
    assert result.uniformity_x_db[2] > 6
    assert [str(c).split(":")[0] for c in chamber.caveats(result)] == [
        "At 1 of 3 frequencies (500 MHz)"
    ]


def test_a_loaded_run_at_other_frequencies_takes_the_empty_one_linearly():
    empty = xr.concat([example(), example().assign_coords(frequency=7e8)], "frequency")
    empty["received_power"] = empty.received_power * xr.DataArray([1, 3], dims="frequency")
    loaded = powers([4e8, 5.5e8, 7.00001e8], [0.003, 0.003, 0.003])
    result = found(empty, loaded=loaded, target_field=100)
    assert result.frequency.values.tolist() == [4e8, 5e8, 5.5e8, 7e8]
    loading = 0.003 / 0.010198 / np.array([np.nan, np.nan, 1.5, 3])
    assert result.loading_factor.values == pytest.approx(loading, rel=1e-4, nan_ok=True)
    power = (100 / 49.759) ** 2 / loading
    assert result.target_power.values == pytest.approx(power, rel=1e-4, nan_ok=True)
    assert result.verdict.values.tolist() == [0, 1, 0, 1]
    assert codes(result) >= {"outside-empty-run", "not-in-loaded-run", "interpolated"}


def test_swapped_runs_are_told_and_equal_ones_are_not():
    one, other = raw(7, 8, 50, 200), raw(8, 8, 50, 200)
    assert codes(found(one, loaded=other)) == set()
    assert "negative-loading" in codes(found(raw(9, 8, 50, 200, gain=0.5), loaded=one))


def test_a_probe_that_disagrees_with_the_antenna_is_told():
    weak = raw(10, 8, 50, 20, gain=0.2)
    assert codes(found(weak)) == {"probe-disagrees"}
    assert codes(found(weak, antenna_efficiency=0.2)) == set()


def test_a_transmission_stands_in_for_the_probe():
    run = raw(11, 8, 12, 500)
    result = found(xr.Dataset({"s21": 1j * np.sqrt(run.received_power)}))
    assert codes(result) == {"no-probe"}
    assert result.normalized_field.mean() == pytest.approx(moments_of_maximum(12)[0], rel=0.01)
    xr.testing.assert_allclose(result.insertion_loss, found(run).insertion_loss)
    bare = found(xr.Dataset({"power": run.received_power}))
    assert codes(bare) == {"no-probe", "power-as-s21"}


def test_partial_tables_give_partial_answers():
    bare = found(example("forward_power"), states=12, target_field=100)
    assert "no-forward-power" in codes(bare)
    assert not {"normalized_field", "target_power", "insertion_loss"} & set(bare)
    assert bare.uniformity_x_db.item() == pytest.approx(
        20 * np.log10(1 + np.std(EXAMPLE["ex_max"], ddof=1) / 98.5)
    )
    assert found(example("forward_power"), forward_power=4).normalized_field_x == 49.25
    assert "missing-axis" in codes(found(example("ez_max")))
    unknown = found(example().assign_coords(frequency=np.nan), dimensions=[2, 3, 4])
    assert "no-frequency" in codes(unknown)
    assert (unknown.verdict.item(), round(unknown.uniformity_db.item(), 3)) == (0, 1.625)


def test_gaps_and_unequal_numbers_of_states_are_told():
    run = raw(12, 8, 20, 3)
    run.ez[2, :, 0] = 0
    for name in run:
        run[name][5, 10:, 1] = np.nan
    result = found(run)
    assert codes(result) == {"missing-readings", "unequal-states"}
    assert result.normalized_field_z[0] == pytest.approx(run.ez[:, :, 0].max("stir").sum() / 7)


def test_a_faulty_reading_is_left_out_unless_it_is_to_be_kept():
    run = raw(13, 8, 50, 10)
    clean = found(run).uniformity_x_db[4].item()
    run.ex[3, run.ex[3, :, 4].argmin("stir"), 4] = 300
    with collect() as caveats:
        assert chamber.uniformity(run).uniformity_x_db[4] == pytest.approx(clean)
    assert "left-out" in {caveat.code for caveat in caveats}
    assert found(run).uniformity_x_db[4] > 10


@settings(max_examples=8)
@given(st.floats(1e-3, 1e3), st.permutations(range(4)), st.permutations(range(5)))
def test_neither_the_drive_nor_the_order_matters(drive, places, order):
    run = raw(14, 4, 6, 5)
    scales = {name: drive ** (0.5 if name in AXES else 1) for name in run}
    other = run.assign({name: run[name] * scale for name, scale in scales.items()})
    xr.testing.assert_allclose(found(other.isel(position=places, frequency=order)), found(run))


def test_modes_are_those_of_the_box():
    lowest = chamber.resonances([8.7, 3.7, 2.9], count=4000)
    assert lowest[[0, 59, 99]] / 1e6 == pytest.approx([44.0, 131.3, 157.1], abs=0.05)
    assert (lowest < 5e8).sum() == 3604
    result = found(example(), dimensions=[8.7, 3.7, 2.9])
    assert result.mode_count.item() == pytest.approx(3603.1, abs=0.05)
    counted = ((lowest > 4.85e8) & (lowest < 5.15e8)).sum() / 3e7
    assert result.mode_density.item() == pytest.approx(counted, rel=0.03)
    rules = [
        result[name].item() for name in ("three_first_resonances", "resonance_60", "resonance_100")
    ]
    assert rules == [3 * lowest[0], lowest[59], lowest[99]]


@given(st.lists(st.floats(1, 4), min_size=3, max_size=3))
def test_modes_are_the_te_and_the_tm_modes(sides):
    te = [t for t in itertools.product(range(12), range(12), range(1, 12)) if t[0] or t[1]]
    tm = list(itertools.product(range(1, 12), range(1, 12), range(12)))
    expected = np.sort(299_792_458 / 2 * np.linalg.norm(np.array(te + tm) / sides, axis=1))
    assert chamber.resonances(sides, count=30) == pytest.approx(expected[:30], rel=1e-12)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: found(np.ones((3, 3))), "must be a Dataset"),
        (lambda: found(example()[["forward_power"]]), "needs probe readings"),
        (lambda: found(-example()), "not in decibels"),
        (lambda: found(example(), limit=3), "LimitLine"),
        (lambda: found(example(), target_field=-1), "target_field"),
        (lambda: found(example(), forward_power=1), "record the forward power"),
        (lambda: found(example(), states=[12, 18]), "states must be 1 value"),
        (lambda: found(raw(0, 2, 5, 2), states=5), "hold each state"),
        (lambda: found(example(), dimensions=[1, 2]), "three lengths"),
        (lambda: found(example(), loaded=example("received_power")), "loaded run does not have"),
        (lambda: found(example(), loaded=powers([6e8], [0.1])), "no frequency of the loaded"),
        (lambda: chamber.LimitLine(corners=[(4e8, 3), (1e8, 4)]), "rising"),
        (lambda: chamber.LimitLine(corners=[(4, 1e8)]), "level in dB"),
        (lambda: chamber.resonances([1, 1, 1], count=10**7), "count"),
        (lambda: report.plot_uniformity(example()), "chamber.uniformity"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(InputError, match=words):
        call()

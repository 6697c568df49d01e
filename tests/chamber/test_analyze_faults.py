"""`analyze` on faulty data, and on the measured sets with their published reference values."""

import numpy as np
import pytest
import xarray as xr
from two_ports import codes, noise, two_port

from emcorr import InputError, chamber, io
from emcorr.chamber.statistics.summary import summarize
from emcorr.core.caveats import collect


def decibels(values):
    return 10 * np.log10(np.asarray(values))


def with_dropout():
    campaign = two_port(30, 100)[0].copy(deep=True)
    campaign.s21[4, 17] = 1e-9
    return campaign


def test_a_dropout_is_left_out_unless_it_is_kept():
    left, kept = (chamber.analyze(with_dropout(), keep_outliers=keep) for keep in (False, True))
    power = abs(with_dropout().s21.values[:, 17]) ** 2
    assert left.mean_power[17] == pytest.approx(np.delete(power, 4).mean())
    assert kept.mean_power[17] == pytest.approx(power.mean())
    assert (left.distinct_states[17], kept.distinct_states[17]) == (29, 30)
    said = {caveat.code: caveat.message for caveat in chamber.caveats(left)}
    assert said["readings-left-out"].startswith("At 1 of 100 frequencies")
    assert "[dropouts]" in said["failed-checks"]
    assert "faulty-data" in codes(kept) - codes(left)


def test_an_inspection_is_reused_and_its_caveats_left_to_the_caller():
    campaign = with_dropout()
    inspection = chamber.inspect(campaign)
    given, own = chamber.analyze(campaign, inspection=inspection), chamber.analyze(campaign)
    xr.testing.assert_identical(given.drop_vars("flags"), own.drop_vars("flags"))
    assert codes(own) - codes(given) == {"failed-checks"}
    for other, parameter in ((campaign, "s11"), (campaign.isel(stir=slice(20)), None)):
        with pytest.raises(InputError, match="for this campaign"):
            chamber.analyze(other, parameter=parameter, inspection=inspection)


def test_only_the_bands_that_sink_into_noise_lose_their_verdict():
    signal = two_port(180, 400, lambda2=100)[0][["s21"]]
    campaign = signal * np.geomspace(1, 1e-4, 400) + 5e-5 * noise(0, 180, 400)
    verdicts = summarize(chamber.analyze(campaign), np.linspace(1e9, 1.2e9, 5)).verdict.values
    assert verdicts[[0, 1, 3]].tolist() == ["well stirred", "well stirred", "no verdict"]


def test_a_variable_that_all_positions_share_is_used_at_each():
    campaign = two_port(30, 100)[0]
    found = chamber.analyze(
        campaign.assign(s21=xr.concat([campaign.s21, campaign.s22], "position"))
    )
    np.testing.assert_array_equal(*found.mismatch_1)


def test_a_result_keeps_its_caveats_in_a_file(tmp_path):
    found = chamber.analyze(with_dropout()).drop_dims("lag")
    found.to_netcdf(tmp_path / "found.nc", engine="h5netcdf")
    assert chamber.caveats(xr.load_dataset(tmp_path / "found.nc")) == chamber.caveats(found)


def read(shared, name, **options):
    with collect():
        return io.read_campaign(shared / "data" / "chamber" / name, **options)


def test_the_measured_turn_with_a_detector_floor(shared):
    name = "ietr_stir360/SR360_1000MHZ_discone_360.mat"
    result = chamber.analyze(read(shared, name, quantity="amplitude", step=np.radians(1)))
    found = result.squeeze()
    assert found.mean_power == pytest.approx(1.7537e-5, abs=5e-10)
    assert found.power_spread == pytest.approx(0.774, abs=5e-4)
    assert decibels(found.maximum_to_mean) == pytest.approx(6.99, abs=5e-3)
    assert decibels(found.maximum_to_minimum) == pytest.approx(12.37, abs=5e-3)
    assert found.anderson_darling_all_states == pytest.approx(20.39, abs=5e-3)
    assert np.degrees([found.power_lag, found.correlation_lag]) == pytest.approx(1.079, abs=5e-4)
    assert found.independent_samples_1_over_e == found.distinct_states == 293
    assert found.failed_checks == "repeated-states detector-range"
    assert summarize(result).verdict.item() == "no verdict"


def test_the_measured_tuner_log(shared):
    campaign = read(shared, "mpy_tuner_log/readings.csv")
    for axis, lags in {"ex": (1.280, 1.234), "ey": (1.577, 1.478), "ez": (1.471, 1.373)}.items():
        found = chamber.analyze(campaign, parameter=axis).isel(frequency=slice(20)).drop_dims("lag")
        steps = np.degrees([found.magnitude_lag.mean(), found.power_lag.mean()]) / 7
        assert steps == pytest.approx(lags, abs=5e-4)
    left, kept = (chamber.analyze(campaign, keep_outliers=keep) for keep in (False, True))
    ranges = [left.maximum_to_minimum[0], kept.maximum_to_minimum[0]]
    assert decibels(ranges) == pytest.approx([14.8, 58.9], abs=0.05)
    assert decibels(left.transfer_function[[0, 20, -1]]) == pytest.approx(
        [-9.80, -15.29, -26.47], abs=5e-3
    )


@pytest.mark.parametrize(
    ("folder", "powers", "counts"),
    [
        ("Mode", [-11.21, -14.33, -17.79, -21.18, -23.09], [20.0, 21.9, 22.7, 23.2, 17.9]),
        ("Receive", [-9.46, -12.28, -15.35, -18.59, -20.41], [23.5, 22.3, 21.9, 21.8, 17.0]),
    ],
)
def test_the_measured_reflections(shared, folder, powers, counts):
    campaign = read(shared, f"ucd_s11_stirred/{folder}Stirring")
    edges = np.array([1e9, 2e9, 3e9, 4e9, 5e9, 6e9 - 1])  # the reference leaves out 6 GHz itself
    bands = summarize(chamber.analyze(campaign), edges, campaign=campaign)
    assert decibels(bands.sample_variance) == pytest.approx(powers, abs=5e-3)
    assert bands.independent_samples_eigenvalues_uncorrected.values == pytest.approx(
        counts, abs=0.05
    )


def test_the_inspection_of_another_campaign_of_the_same_shape_is_refused():
    empty, loaded = (chamber.simulate_chamber(12, 9, ports=1, rng=seed).data for seed in (0, 1))
    inspection = chamber.inspect(empty)
    with pytest.raises(InputError, match="for this campaign"):
        chamber.analyze(loaded, inspection=inspection)
    found = chamber.analyze(empty.copy(deep=True), inspection=inspection)
    np.testing.assert_allclose(found.mean_power, (abs(empty.s11) ** 2).mean("stir"))
    with pytest.raises(InputError, match=r"no check 'drifts'\. The checks are missing-states, "):
        inspection["drifts"]


def test_holes_at_the_ends_of_a_turn_are_holes_like_the_others():
    turn, band = np.radians(np.arange(0, 360, 3)), np.linspace(1e9, 1.1e9, 200)
    run = chamber.simulate_sweeps(lambda2=100, angle=turn, frequency=band, rng=0).data
    lost = np.random.default_rng(0).random(run.s21.shape) < 0.1
    found = chamber.analyze(run.where(~lost))
    at_an_end = found.isel(frequency=lost[0] | lost[-1])
    assert at_an_end.rho.notnull().all()
    assert at_an_end.mean_scatter.notnull().all()
    assert at_an_end.independent_samples_eigenvalues.notnull().all()

"""Campaigns as they come: any order, gaps, ragged tables, bare states, positions and bad input."""

import numpy as np
import pytest
import xarray as xr
from scipy.io import loadmat

from emcorr import InputError, chamber

DEGREES = np.arange(720) / 2
TURN = np.radians(DEGREES)
FREQUENCY = np.linspace(1e9, 2e9, 6)
FIELD = chamber.simulate_sweeps(lambda2=400, angle=TURN, frequency=FREQUENCY, snr=1e4, rng=0).data
S21 = FIELD.s21.values


def codes(found):
    return {caveat.code for caveat in chamber.caveats(found)}


def of(values, degrees=DEGREES, **options):
    campaign = chamber.campaign(values, frequency=FREQUENCY, angle=np.radians(degrees))
    return chamber.correlation(campaign, **options)


@pytest.mark.parametrize(
    ("order", "degrees"),
    [
        (np.arange(721) % 720, np.arange(721) / 2),
        (np.arange(720)[::-1], DEGREES[::-1]),
        (np.arange(720), (DEGREES + 200) % 360),
        (np.arange(720), DEGREES + 0.02 * np.sin(DEGREES**2)),
        (np.arange(720) * 7 % 720, np.arange(720) * 7 % 720 / 2),
    ],
    ids=["360° repeated", "backwards", "through 0°", "read from an encoder", "shuffled"],
)
def test_one_turn_however_it_was_recorded(order, degrees):
    xr.testing.assert_allclose(of(S21[order], degrees), of(S21), rtol=1e-9, atol=1e-12)


def test_part_of_a_turn_is_open():
    half = chamber.correlation(FIELD.isel(stir=slice(360)))
    xr.testing.assert_identical(half, of(S21[:360], DEGREES[:360]))
    assert half.rho.values != pytest.approx(of(S21[:360], DEGREES[:360], periodic=True).rho.values)


def test_a_second_turn_brings_no_new_samples():
    found = of(np.tile(S21, (2, 1)), np.arange(1440) / 2 % 360)
    assert "repeats" in codes(found)
    assert found.independent_samples.values == pytest.approx(of(S21).independent_samples, rel=0.25)


@pytest.mark.parametrize("as_nan", [True, False], ids=["NaN", "row left out"])
def test_one_missing_state_is_bridged_with_a_caveat(as_nan):
    values = np.where(DEGREES[:, None] == 100, np.nan, S21)
    found = of(values) if as_nan else of(np.delete(S21, 200, axis=0), np.delete(DEGREES, 200))
    assert found.lambda2.values == pytest.approx(of(S21).lambda2, rel=0.01)
    assert found.rho.values == pytest.approx(of(S21).rho.values, abs=0.02)
    assert found.snr.isnull().all()
    assert "bridged-states" in codes(found)


def test_many_missing_states_leave_the_autocorrelation():
    found = of(np.where(np.random.default_rng(0).random(S21.shape) < 0.1, np.nan, S21))
    assert found.lambda2.isnull().all()
    assert found.correlation_lag.values == pytest.approx(of(S21).correlation_lag, rel=0.1)
    assert "missing-states" in codes(found)


def test_a_sector_through_zero_is_an_open_sweep():
    sector = np.r_[540:720, 0:180]
    expected = of(S21[sector], DEGREES[:360])
    masked = FIELD.where((FIELD.stir < TURN[180]) | (FIELD.stir >= TURN[540]))
    for campaign in (masked, FIELD.isel(stir=sector)):
        found = chamber.correlation(campaign).isel(lag=slice(181))
        xr.testing.assert_allclose(found, expected)


def test_states_that_were_never_measured_are_no_samples():
    campaign = FIELD.where(FIELD.stir // (np.pi / 4) % 2 == 0)
    found = chamber.correlation(campaign)
    share = found.independent_samples.mean() / of(S21).independent_samples.mean()
    assert share.item() == pytest.approx(0.55, abs=0.1)
    assert codes(found) == {"missing-states"}
    assert abs(found.rho).max() <= 1 + 1e-15
    assert chamber.spectrum(campaign).field_spectrum.isnull().all()


def test_degrees_that_pass_for_radians_are_found_out():
    found = chamber.correlation(chamber.campaign(S21, angle=np.linspace(0, 179.9, 720)))
    assert "no-repeat" in codes(found)
    assert "repeats" not in codes(found)


def test_a_ragged_table_gives_each_frequency_its_own_steps():
    values = S21.copy()
    values[1::2, 3:], values[400:, 2] = np.nan, np.nan
    found, halved = of(values), of(S21[::2], DEGREES[::2])
    assert found.rho[::2, 3:].values == pytest.approx(halved.rho[:, 3:].values)
    assert found.rho[1::2, 3:].isnull().all()
    assert found.correlation_lag[3:].values == pytest.approx(halved.correlation_lag[3:])
    assert found.rho[:201, 2].values == pytest.approx(of(S21[:400], DEGREES[:400]).rho[:, 2].values)
    assert chamber.spectrum(chamber.campaign(values, angle=TURN)).field_spectrum[5].notnull().all()


def test_uneven_steps_give_no_moments():
    found = of(S21, 360 * (DEGREES / 360) ** 1.5)
    assert found.lambda2.isnull().all()
    assert "uneven-steps" in codes(found)


@pytest.mark.parametrize("states", [97, 360])
def test_every_constant_is_no_signal(states):
    values = np.tile(S21[:200, 0], (states, 1))
    turn, band = np.arange(states) * 2 * np.pi / states, np.linspace(1e9, 2e9, 200)
    found = chamber.correlation(chamber.campaign(values, frequency=band, angle=turn))
    assert codes(found) == {"no-signal"}


def test_a_dead_frequency_does_not_touch_the_others():
    values = S21.copy()
    values[:, 1], values[:, 4] = 0.1 + 0.3j, np.nan
    found = of(values)
    assert found.lambda2[[0, 2, 3, 5]].values == pytest.approx(of(S21).lambda2[[0, 2, 3, 5]])
    assert (
        chamber.spectrum(chamber.campaign(values, angle=TURN), pool=5)
        .field_spectrum[:, 4]
        .isnull()
        .all()
    )
    message = next(c.message for c in chamber.caveats(found) if c.code == "no-signal")
    assert message.startswith("At 2 of 6 frequencies (1200 to 1800 MHz): ")


@pytest.mark.parametrize("decay", [1e9, 40], ids=["independent frequencies", "coherent ones"])
@pytest.mark.parametrize("copies", [1, 3])
def test_bare_states_are_counted_by_their_eigenvalues(copies, decay):
    rng = np.random.default_rng(0)
    delays = np.exp(-np.arange(512) / decay / 2)
    states = np.fft.fft(delays * (rng.normal(size=(60, 512, 2)) @ [1, 1j]))
    found = chamber.correlation(chamber.campaign(rng.permutation(np.tile(states, (copies, 1)))))
    assert (found.independent_samples_method == 2).all()
    assert found.independent_samples.values == pytest.approx(60, rel=0.1)


def test_bare_states_that_are_smooth_have_moments_per_state():
    found = chamber.correlation(chamber.campaign(S21))
    assert found.lambda2.units == "state^-2"
    assert found.lambda2.values == pytest.approx(of(S21).lambda2 * TURN[1] ** 2, rel=0.2)


def test_positions_and_parameters():
    both = xr.concat([FIELD, FIELD.roll(frequency=1)], xr.DataArray(["a", "b"], dims="position"))
    found = chamber.correlation(both.assign(s11=both.s21.conj(), ex=abs(both.s21)))
    assert found.lambda2.sel(position="b").values == pytest.approx(np.roll(of(S21).lambda2, 1))
    assert codes(found) == codes(of(S21))
    mirrored = chamber.correlation(FIELD.assign(s11=FIELD.s21.conj()), parameter="s11")
    assert mirrored.lambda1.values == pytest.approx(-of(S21).lambda1)
    probe = chamber.correlation(FIELD.assign(ex=abs(FIELD.s21)), parameter="ex")
    assert probe.rho.values == pytest.approx(of(abs(S21) ** 2).rho.values)


def test_one_frequency_and_single_precision():
    one = chamber.correlation(FIELD.isel(frequency=2).astype(np.complex64))
    assert one.lambda2.item() == pytest.approx(of(S21).lambda2.values[2], rel=1e-4)


def test_the_measured_turn_of_360_peak_voltages(shared):
    file = shared / "data/chamber/ietr_stir360/SR360_1000MHZ_discone_360.mat"
    power = loadmat(file)["Amplitude_crete"].ravel() ** 2
    found = chamber.correlation(chamber.campaign(power, angle=np.radians(np.arange(360))))
    assert found.rho[1].item() == pytest.approx(0.389, abs=5e-4)
    assert np.degrees(found.correlation_lag.item()) == pytest.approx(1.079, abs=5e-4)
    assert found.independent_samples_1_over_e.item() == pytest.approx(333.5, abs=0.05)
    assert found.lambda2.isnull().all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: chamber.campaign([[1, 2], [3]]), "rectangular"),
        (lambda: chamber.campaign(["1", "2"]), "must be numbers"),
        (lambda: chamber.campaign(np.ones((2, 2, 2))), r"shape \(2, 2, 2\)"),
        (lambda: chamber.campaign([1, np.inf]), r"values\[1\] is inf"),
        (lambda: chamber.campaign([-30.0, -41.5]), "For decibels"),
        (lambda: chamber.campaign(S21.T, frequency=FREQUENCY), "Transpose"),
        (lambda: chamber.campaign(S21, angle=DEGREES), "looks like degrees"),
        (lambda: chamber.campaign(S21[:100], angle=DEGREES[:100]), "looks like degrees"),
        (lambda: chamber.campaign(S21, angle=TURN[1:]), "720 states"),
        (lambda: chamber.campaign(S21, angle=TURN, time=TURN), "not both"),
        (lambda: chamber.correlation(S21), "chamber.campaign"),
        (lambda: chamber.correlation(FIELD, parameter="s12"), r"has \['s21'\], but no 's12'"),
        (lambda: chamber.correlation(FIELD, k_factor=1), "complex and needs none"),
        (lambda: chamber.correlation(FIELD, pool=0), "pool is 0"),
        (lambda: chamber.correlation(FIELD.isel(stir=[0])), "states is 1"),
        (lambda: chamber.correlation(FIELD * np.inf), "finite or NaN"),
        (lambda: chamber.correlation(abs(FIELD)), "s21 is real"),
        (lambda: of(abs(S21), k_factor=[1, 2]), "1 value or 6"),
        (lambda: of(abs(S21), k_factor=-1), "k_factor is -1"),
        (lambda: chamber.correlation(xr.Dataset({"power": FIELD.s21.real})), "For decibels"),
        (
            lambda: chamber.correlation(FIELD.assign_coords(frequency=list("abcdef"))),
            "hold numbers",
        ),
        (
            lambda: chamber.correlation(
                FIELD.assign_coords(stir=("stir", DEGREES, {"units": "deg"}))
            ),
            "rad or s",
        ),
        (lambda: chamber.campaign(S21, periodic="no"), "True, False or None"),
        (
            lambda: chamber.campaign(S21, frequency=[np.nan, -1, 1, 1, 1, 1]),
            r"frequency\[1\] is -1",
        ),
        (lambda: chamber.caveats(FIELD), "Dataset with flags"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()

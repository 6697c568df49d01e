"""Names, headings and endings as laboratories leave them, and campaigns that were saved."""

import mpmath
import numpy as np
import pytest
from analyser_files import folder_of, marks, read, sweep, write
from numpy.testing import assert_allclose, assert_array_equal

from emcorr import InputError, chamber
from emcorr.io.campaign.instruments.polar import from_polar


@pytest.mark.parametrize(
    "stamps",
    [
        ["31-01-2025_23-59-58", "01-02-2025_00-00-03", "01-02-2025_00-00-10"],
        ["31.12.2025 23.59.58", "01.01.2026 00.00.03", "01.01.2026 00.00.10"],
        ["31012025_235958", "01022025_000003", "01022025_000010"],
        ["1-31-2025 11-59-58 PM", "2-1-2025 12-00-03 AM", "2-1-2025 1-00-10 AM"],
        ["11-59-58 AM", "12-59-58 PM", "01-00-03 PM"],
        ["31-Jan-2025_23-59-58", "01-Feb-2025_00-00-03", "01-Feb-2025_00-00-10"],
        ["Mar 31 2025 23h59m58", "Apr 01 2025 00h00m03", "Apr 01 2025 00h00m10"],
        ["235958", "000003", "000010"],
        ["23-59-58", "00-00-03", "00-00-10"],
    ],
)
def test_time_stamps_sort_as_the_clock_ran(tmp_path, stamps):
    campaign, caveats = read(folder_of(tmp_path, [f"run_{stamp}" for stamp in stamps]))
    assert (marks(campaign), caveats) == ([0, 1, 2], {})


@pytest.mark.parametrize(
    ("names", "degrees"),
    [
        (["a_0_0deg", "a_7_5deg", "a_15_0deg", "a_22_5deg"], [0, 7.5, 15, 22.5]),
        (["a_0deg", "a_7_5deg", "a_15deg", "a_22_5deg"], [0, 7.5, 15, 22.5]),
        (["a_1_0deg", "a_2_10deg", "a_3_20deg"], [0, 10, 20]),
        (["a_0_0deg", "a_1_10deg", "a_2_20deg"], [0, 10, 20]),
        (["a_2_0deg", "a_2_5deg", "a_2_10deg"], [0, 5, 10]),
        (["a_0_0deg", "a_0_10deg", "a_0_20deg"], [0, 10, 20]),
        (["angle_0", "angle_7p5", "angle_15"], [0, 7.5, 15]),
        (["a_0degS21", "a_90degS21"], [0, 90]),
        (["a_0", "a_90", "a_180", "a_270", "a_360"], [0, 90, 180, 270]),
    ],
)
def test_angles_in_names(tmp_path, names, degrees):
    campaign = read(folder_of(tmp_path, names))[0]
    assert_allclose(np.degrees(campaign.stir), degrees)
    assert marks(campaign) == list(range(len(degrees)))


@pytest.mark.parametrize("ending", ["2000", "2020MHz", "2020 MHz", "2048pts"])
def test_two_counts_and_a_setting_are_no_date(tmp_path, ending):
    campaign = read(folder_of(tmp_path, [f"run_1_{state}_{ending}" for state in (9, 10, 11)]))[0]
    assert campaign.stir.values.tolist() == [9, 10, 11]


def test_the_error_for_a_folder_to_each_angle_gives_a_pattern_that_reads_them(tmp_path):
    folder_of(tmp_path, ["0deg/trace_7", "120deg/trace_3", "240deg/trace_5"])
    with pytest.raises(InputError, match="If each is one state") as error:
        read(tmp_path)
    campaign = read(str(error.value).split("'")[-2])[0]
    assert (marks(campaign), campaign.stir.periodic) == ([0, 1, 2], 1)


def test_a_calibration_is_no_position_and_a_deeper_position_is_not_lost(tmp_path):
    folder_of(tmp_path, ["p1/a_1", "p1/a_2", "p2/a_1", "p2/a_2", "cal/thru"])
    campaign, caveats = read(tmp_path, positions=True)
    assert marks(campaign) == [[0, 1], [2, 3]]
    assert "cal/" in caveats["stray-files"]
    write(tmp_path / "p3/again/a_1.s1p", sweep(5))
    with pytest.raises(InputError, match="p3 holds its data in a sub-folder"):
        read(tmp_path, positions=True)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Gain [dB],Phase [deg]", "-20,90"),
        ("Betrag/dB,Phase/°", "-20,90"),
        ("Insertion Loss (dB),Phase (deg)", "20,90"),
        ("Insertion Loss (dB),Phase (deg)", "-20,90"),
        ("Amplitude - Plot 0,Phase - Plot 0", "-20,90"),
        ("dbTrc1_S21,angTrc1_S21", "-20,90"),
        ("Phase (deg),S21 (dB)", "90,-20"),
        ("S21R,S21I", "0,0.1"),
        ("s21_r,s21_i", "0,0.1"),
        ("res21,ims21", "0,0.1"),
    ],
)
def test_headings_of_one_state(tmp_path, header, row):
    file = write(tmp_path / "a.csv", f"freq,{header}\n1e9,{row}\n2e9,{row}\n")
    assert_allclose(read(file)[0].s21, [[0.1j, 0.1j]], atol=1e-15)


@pytest.mark.parametrize("options", [{}, {"columns": {"s21_db": 2}}])
def test_a_loss_is_no_gain(tmp_path, options):
    file = write(tmp_path / "a.csv", "f (GHz),Attenuation (dB)\n1,20\n2,30\n")
    assert_allclose(read(file, **options)[0].power, [[0.01, 0.001]])


def test_each_pair_of_places_of_two_stirrers_is_a_state(tmp_path):
    rows = [f"{f},{a},{b},{a + b + f}" for f in (1, 2) for a in (0, 120) for b in (0, 180)]
    rows[4:] = rows[:3:-1]
    header = "f (GHz),stirrer1 (deg),stirrer2 (deg),power (W)"
    campaign, caveats = read(write(tmp_path / "a.csv", "\n".join([header, *rows, ""])))
    assert_array_equal(campaign.power, [[1, 2], [181, 182], [121, 122], [301, 302]])
    assert (campaign.stir.units, caveats) == ("state", {})


def fieldfox(trace, unit, value):
    header = f"! DATA Freq,{trace}\n! FREQ UNIT Hz\n! DATA UNIT {unit}\n"
    return f"{header}BEGIN\n1e9,{value}\n2e9,{value}\nEND\n"


def test_a_fieldfox_has_a_block_for_each_part(tmp_path):
    blocks = [("S21", "dB", -20), ("S11", "Lin Mag", 0.5), ("S21", "Degrees", 90)]
    campaign = read(write(tmp_path / "a.csv", "".join(fieldfox(*one) for one in blocks)))[0]
    assert_allclose(campaign.s21, [[0.1j, 0.1j]])
    assert_allclose(campaign.power_s11, [[0.25, 0.25]])
    spectrum = write(tmp_path / "b.csv", fieldfox("SA Average", "dBm", -20))
    assert_allclose(read(spectrum, variable="SA Average")[0].power, [[1e-5, 1e-5]])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.s1p", "# Hz S RI\n1e9 0.1 0\n2e9 9.91e37 0\n"),
        ("a.csv", "BEGIN CH1_DATA\nFreq(Hz),S21(REAL),S21(IMAG)\n1e9,0,-9.9e37\nEND\n"),
    ],
)
def test_the_mark_for_a_failed_reading_is_no_number(tmp_path, name, content):
    with pytest.raises(InputError, match=r"line 3: .* a reading that failed"):
        read(write(tmp_path / name, content))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_table_that_is_cut_within_its_last_number(tmp_path, encoding):
    whole = "f,re,im\n" + "\n".join(f"{f}e9,0.5,1.234567e-03" for f in range(1, 20))
    assert read(write(tmp_path / "a.csv", whole.encode(encoding)))[1] == {}
    for lost in range(1, 12):
        with pytest.raises(InputError, match="line 20"):
            read(write(tmp_path / "a.csv", whole[:-lost].encode(encoding)))


def test_a_few_rows_of_fixed_decimals_show_a_cut_too(tmp_path):
    file = write(tmp_path / "a.csv", "f,S21 dB\n1e9,-20.125\n2e9,-21.375\n3e9,-2")
    assert list(read(file)[1]) == ["unfinished-line"]


@pytest.mark.parametrize(
    ("name", "header"), [("a.s1p", "# ns S RI R 50"), ("a.csv", "time(ns) re im"), ("a.npz", "")]
)
def test_the_frequency_of_an_impulse_response_is_its_centre(tmp_path, name, header):
    file = write(tmp_path / name, f"{header}\n0 1 0\n1 0.5 0.1\n2 0.2 0.1\n")
    if not header:
        np.savez(file, time_ns=[0.0, 1, 2], s21=[1, 0.5j, 0.2])
    assert "frequency" not in read(file)[0].coords
    assert read(file, frequency=[1e9, 3e9] if name == "a.s1p" else 2e9)[0].frequency == 2e9
    read(file, frequency=2e9)[0].to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    again = read(tmp_path / "a.nc")[0]
    assert (again.frequency.item(), again.sizes["delay"]) == (2e9, 3)


@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
@pytest.mark.parametrize(("degrees", "periodic"), [(range(0, 361, 60), False), (range(7), True)])
def test_a_saved_campaign_keeps_its_periodicity(tmp_path, engine, degrees, periodic):
    power = np.arange(14.0).reshape(7, 2)
    saved = chamber.campaign(power, angle=np.radians(degrees), periodic=periodic)
    saved.to_netcdf(file := tmp_path / "a.nc", engine=engine)
    assert read(file)[0].stir.attrs == saved.stir.attrs
    assert read(file, periodic=not periodic)[0].stir.periodic != periodic
    saved.isel(stir=slice(6)).to_netcdf(file, engine=engine)
    assert read(file)[0].stir.periodic != periodic


def test_saved_states_do_not_become_angles(tmp_path):
    saved = chamber.campaign(np.ones((360, 2))).isel(stir=slice(None, None, 10))
    saved.to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    assert read(tmp_path / "a.nc")[0].stir.units == "state"


def test_polar_pairs_against_mpmath():
    pairs = np.random.default_rng(0).uniform([-200, -1000], [60, 1000], (500, 2))
    with mpmath.workdps(30):
        exact = [
            complex(10 ** mpmath.mpf(db / 20) * mpmath.expjpi(mpmath.mpf(degrees) / 180))
            for db, degrees in pairs
        ]
    assert_allclose(from_polar(pairs, decibels=True)[:, 0], exact, rtol=6e-16)
    ends = from_polar(np.array([-np.inf, 0, 0, -90, 0, 540, 1e300, 45]), decibels=True)
    assert ends[:3].tolist() == [0, -1j, -1]
    assert not np.isfinite(ends[3])

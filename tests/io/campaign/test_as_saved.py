"""Instruments' files after a spreadsheet or an editor has had them, and units in odd places."""

import os

import numpy as np
import pytest
import xarray as xr
from analyser_files import ENA, folder_of, lvm, marks, read, write
from numpy.testing import assert_allclose, assert_array_equal

from emcorr import InputError

RS = ",db:Trc1_S21,ang:Trc1_S21\n1,-20,90\n2,0,180\n"
PNA = "BEGIN CH1_DATA\nFreq(GHz),S21(DB),S21(DEG)\n1,-20,90\n2,0,180\nEND\n"
CITI = (
    "CITIFILE A.01.00\nVAR FREQ MAG 2\nDATA S21 RI\nVAR_LIST_BEGIN\n1e9\n2e9\nVAR_LIST_END\n"
    "BEGIN\n0,0.1\n-1,0\nEND\n"
)
TOUCHSTONE = "# GHz S RI R 50\n1 0 0.1\n2 -1 0\n"
SAME = {
    "title.s1p": f"Run 3, empty chamber\n2025-01-31\n# Exported: today\n\n{TOUCHSTONE}",
    "fence.s1p": f"```text\n{TOUCHSTONE}```\n",
    "commas.s1p": '"! a, b",,\n# GHz S RI R 50,,\n1,0,0.1,\n2,-1,0,\n,,\n',
    "cells.s1p": "#;GHz;S;RI;R;50\n1;0;0,1\n2;-1;0\n",
    "spaced.s1p": "# GHz S RI R 50\n1, 0, 0.1\n2, -1, 0\n",
    "title.cti": f"Run 3\n{CITI}",
    "remark.cti": CITI.replace("\nBEGIN\n", "\nBEGIN\n# run 3 4\n"),
    "padded.cti": CITI.replace(",", ";").replace("0.1", "0,1").replace("\n", ";;\n"),
    "blanks.cti": CITI.replace(",", " ").replace("0.1", "0,1").replace("1e9", "1,0e9"),
    "unit.cti": CITI.replace("FREQ", "freq_GHz").replace("e9", ""),
    "title.csv": PNA.replace("DATA\n", "DATA\nTitle label, empty chamber\n"),
    "fence.csv": f"```\n{PNA}```\n",
    "wide_letters.csv": PNA.replace("(", "（").replace(")", "）").replace("90", "９０"),
    "remarks.csv": PNA.replace("DEG)", "DEG),remark").replace("90", "90,").replace("180", "180,ok"),
    "no_remarks.csv": PNA.replace("DEG)", "DEG),remark"),
    "grouped.csv": 'freq[kHz];db:Trc1_S21;ang:Trc1_S21\n1.000.000;-20,0;90\n"2.000.000";0;180\n',
    "suffix.csv": "freq_GHz" + RS,
    "slash.csv": "Frequency / GHz" + RS,
    "capitals.csv": "FREQ[GHZ],DB:MEM2[TRC1]_S11,DB:TRC1_S21,ANG:TRC1_S21\n1,5,-20,90\n2,5,0,180\n",
    "radians.csv": f"freq[GHz],db:Trc1_S21,ang:Trc1_S21[rad]\n1,-20,{np.pi / 2}\n2,0,{np.pi}\n",
    "kilohertz.csv": "f (kHz),S21 dB,phase\n1e6,-20,90\n2e6,0,180\n",
    "glued.csv": "FREQGHZ,S21DB,S21DEG\n1,-20,90\n2,0,180\n",
    "ena_polar.csv": f"{ENA}+1.0E+009, +1.0E-001, +9.0E+001\n+2.0E+009, +1.0E+000, +1.8E+002\n",
    "channels.lvm": lvm(
        "X_Value\tS21\tX_Value\tphase\tComment",
        "1\t-20,000\t1\t90,000\tfirst\n2\t0,000\t2\t180,000",
        X_Unit_Label="GHz",
        Y_Unit_Label="dB\t\tdeg",
        X_Columns="Multi",
    ).replace(",000", ",000000"),
    "steps.lvm": lvm(
        "X_Value\tre\tim\tComment", "\t0\t0.1\n\t-1\t0", X_Columns="No", X0=1e9, Delta_X=1e9
    ).replace("\t", ","),
    "counted.lvm": lvm(
        "X_Value\tf (GHz)\tre\tim\tComment", "0\t1\t0\t0.1\n1\t2\t-1\t0", X_Dimension="Time"
    ).replace("Channels", "***Start_Special***\n7\t7\n***End_Special***\nChannels"),
    "no_header.lvm": "f (GHz)\tre\tim\n1\t0\t0.1\n2\t-1\t0\n",
}


@pytest.mark.parametrize("name", SAME)
def test_it_reads_as_the_clean_file(tmp_path, name):
    campaign, caveats = read(write(tmp_path / name, SAME[name]))
    (values,) = campaign.values()
    assert (campaign.frequency.values.tolist(), caveats) == ([1e9, 2e9], {})
    assert_allclose(values, [[0.1j, -1]], atol=1e-15)


@pytest.mark.parametrize("row", ["1e9;-20,5", '"1e9","-20.5"', "1e9\t-20.5"])
def test_a_fieldfox_with_any_separator(tmp_path, row):
    text = (
        f"! DATA Freq{row[-6] if row[-1] == '5' else ','}S21\n! data unit dB\nBEGIN\n{row}\nEND\n"
    )
    assert_allclose(read(write(tmp_path / "a.csv", text))[0].power, [[10**-2.05]])


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "freq" + RS, "could be Hz, MHz or GHz"),
        ("a.csv", "freq[GHz]" + RS.replace("_S21", "_Z←S11"), "no S-parameter"),
        ("a.csv", 'freq[Hz],db:Trc1_S21\n"1,000",-2.5\n', "line 2: the frequency is not"),
        ("a.csv", PNA.replace("-20", "-2" + "0" * 100_000 + "x"), "line 3: .* the limit"),
        ("a.csv", "f (1e9 Hz),S21 (dB)\n1,-20\n2,-30\n", "a unit cannot hold a number"),
        ("a.csv", "f (GHz),S21 (0.01 dB)\n1,-20\n2,-30\n", "a unit cannot hold a number"),
        ("a.csv", "f (GHz),S21 (dB)\n1,-20\n2,-999\n", "line 3: .* no mark such as -999"),
        ("a.csv", "f (GHz),S21 (dB)\n1,-20\n0,0\n", "line 3: .* above zero"),
        ("a.s1p", "GHz S RI R 50\n1 0 0\n", "line 2: .* before any option line"),
        ("a.s1p", "# GHz S RI R 50\n1,5,0,1,0,2\n", "line 2: found 6 numbers"),
        ("a.cti", CITI.replace("0.1", "0,1"), "line 9: .* decimal commas"),
        ("a.csv", f"{ENA}1e9, 1.5, 0\n2e9, 1.2, 0\n", "does not say .* --quantity"),
        ("a.csv", f"{ENA}1e9, 48, 20\n2e9, 52, -9\n", "nor do its numbers"),  # ohms
        ("a.csv", f"{ENA}1e9, 0.02, 0.001\n2e9, 0.03, -0.002\n", "nor do its numbers"),  # siemens
        ("a.lvm", lvm("X_Value\tdB", "1e9\t-1\n2e9\t-2")[:-7], "1 rows of the 2 that it declares"),
        ("a.lvm", lvm("X_Value\tdB", "1e9\t-1\nx2e9\t-2\n3e9\t-3"), "line 17: 'x2e9"),
        ("a.lvm", lvm("X_Value\tre\tX_Value\tim", "1e9\t1\t2e9\t1"), "different values of X"),
        ("a.lvm", lvm("X_Value\tdB", "1e9\t-1") + "X_Value\tW\n2e9\t1\n", "channels differ"),
    ],
    ids=lambda value: value[:30],
)
def test_what_could_be_read_two_ways_is_refused(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path / name, text))


@pytest.mark.parametrize(
    "heading", ["20log10(S21)", "20*lg|S21|", "10*log10(|S21|^2)", "10log10(P)", "S21 log10 (dB)"]
)
def test_the_formula_of_decibels_is_read(tmp_path, heading):
    found, _ = read(write(tmp_path / "a.csv", f"angle (deg),{heading}\n0,-20\n10,-30\n20,-10\n"))
    assert_allclose(found["power"].values.ravel(), [0.01, 0.001, 0.1], rtol=1e-14)


@pytest.mark.parametrize(
    "heading", ["log10(S21)", "10log10(S21)", "10 log |S21| (dB)", "20log10(|S21|^2)", "ln(S21)"]
)
def test_another_logarithm_is_refused(tmp_path, heading):
    with pytest.raises(InputError, match="not in decibels"):
        read(write(tmp_path / "a.csv", f"angle (deg),{heading}\n0,-20\n10,-30\n20,-10\n"))


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("-20, 0\n2e9, -30, 0", {}, {"power": [0.01, 0.001]}),
        ("0.5, 0\n2e9, 0.1, 0", {"quantity": "amplitude"}, {"power": [0.25, 0.01]}),
        ("-20, 90\n2e9, -40, 180", {}, {"s21": [0.1j, -0.01]}),
        ("0.1, 0.2\n2e9, -0.3, 0.4", {}, {"s21": [0.1 + 0.2j, -0.3 + 0.4j]}),
        ("1, 2\n2e9, 3, 4", {"columns": {"s11_re": 2, "s11_im": 3}}, {"s11": [1 + 2j, 3 + 4j]}),
    ],
)
def test_formatted_data_of_an_ena(tmp_path, rows, options, expected):
    campaign, caveats = read(write(tmp_path / "a.csv", f"{ENA}1e9, {rows}\n"), **options)
    assert (list(campaign), campaign.format, caveats) == (list(expected), "Keysight ENA CSV", {})
    assert_allclose(campaign.to_dataarray()[:, 0], list(expected.values()), atol=1e-15)


def test_labview_gives_the_times_of_a_stir_sweep_and_a_state_for_each_segment(tmp_path):
    tags = {"X_Dimension": "Time", "X_Columns": "No", "Delta_X": "0,010000", "Y_Unit_Label": "dBm"}
    campaign = read(write(tmp_path / "a.lvm", lvm("X_Value\tPower", "\t0\n\t-10", **tags)))[0]
    assert (campaign.stir.values.tolist(), campaign.stir.units) == ([0, 0.01], "s")
    assert_allclose(campaign.power, [[1e-3], [1e-4]])
    campaign = read(write(tmp_path / "a.lvm", lvm("X_Value\tdB", "1e9\t0\n2e9\t-10", 3)))[0]
    assert_allclose(campaign.power, [[1, 0.1]] * 3)


@pytest.mark.parametrize(
    ("name", "stir", "unit"),
    [
        ("angle", np.pi / 90, "rad"),
        ("theta_rad", 2, "rad"),
        ("time_ms", 0.002, "s"),
        ("range", 1, "state"),
    ],
)
def test_the_name_of_an_outer_variable_of_citi_gives_its_unit(tmp_path, name, stir, unit):
    text = CITI.replace("VAR FREQ", f"VAR {name} MAG 2\nVAR FREQ").replace("-1,0\n", "-1,0\n" * 3)
    text = text.replace("RI\n", "RI\nVAR_LIST_BEGIN\n0\n2\nVAR_LIST_END\n")
    campaign = read(write(tmp_path / "a.cti", text))[0]
    assert (campaign.stir.values[1], campaign.stir.units) == (pytest.approx(stir), unit)


def test_a_sweep_may_begin_at_0_hz(tmp_path):
    table = write(tmp_path / "a.csv", "f (GHz),S21 dB\n0,0\n1,-10\n")
    np.savez(tmp_path / "a.npz", frequency=[0, 1e9], power=[1, 0.1])
    for file in (table, tmp_path / "a.npz"):
        assert_array_equal(read(file)[0].frequency, [0, 1e9])
        assert_allclose(read(file)[0].power, [[1, 0.1]])


def test_an_axis_with_an_unknown_name_is_not_dropped_in_silence(tmp_path):
    caveats = read(write(tmp_path / "a.csv", "Stellung,S21 dB\n0,-1\n10,-2\n20,-3\n"))[1]
    assert "rises in equal steps" in caveats["unused-column"]


def test_netcdf_attributes_may_have_any_name(tmp_path):
    saved = xr.Dataset({"power": ("state", [1.0, 2])}, attrs={"mxde": "stirred", "fq": 1})
    data = bytes(saved.to_netcdf(engine="scipy")).replace(b"mxde", b"mode").replace(b"fq", b"fp")
    assert_array_equal(read(write(tmp_path / "a.nc", data))[0].power, [[1], [2]])


def test_what_systems_leave_in_a_folder(tmp_path):
    folder_of(tmp_path, ["a_1", "a_2", "@eaDir/a_1", "$RECYCLE.BIN/a_3", "__MACOSX/a_1"])
    for name in (".DS_Store", "._a_1.s1p", "Thumbs.db", "desktop.ini", "~$a_3.s1p"):
        write(tmp_path / name, b"\0\5\x16\7")
    for source in (tmp_path, tmp_path / "*.[sdi]*"):
        campaign, caveats = read(source)
        assert (marks(campaign), caveats) == ([0, 1], {})


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege there")
def test_a_link_to_a_position_or_back_up_is_no_position(tmp_path):
    folder_of(tmp_path, ["p1/a_1", "p1/a_2", "p2/a_1", "p2/a_2"])
    for name, target in {"latest": "p2", "here": ".", "up": "..", "loop": "loop"}.items():
        (tmp_path / name).symlink_to(target)
    assert marks(read(tmp_path, positions=True)[0]) == [[0, 1], [2, 3]]

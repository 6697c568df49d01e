"""Our own sample files, other people's, and the measured sets give their stated results."""

import json
import subprocess
import sys

import numpy as np
import pytest
from analyser_files import SAMPLES, read
from numpy.testing import assert_allclose, assert_array_equal

from emcorr import InputError, io

S21 = np.array([0.06 + 0.08j, -0.008 + 0.006j, 0.0006 - 0.0008j])
OTHERS = {"s12": S21 / 2, "s11": [0.3 + 0.4j] * 3, "s22": [-0.2j] * 3}


def sample(number):
    (path,) = SAMPLES.glob(f"{number:02}_*")
    return path


def assert_close(values, expected):
    assert_allclose(np.squeeze(values), expected, rtol=0, atol=1e-9)  # ten digits are printed


@pytest.mark.parametrize("number", [1, 2, 5, 7, 13, 14, 22])
def test_two_ports(number):
    campaign = io.read_campaign(sample(number))
    assert campaign.s21.dims == ("stir", "frequency")
    assert_array_equal(campaign.frequency, [1e9, 2e9, 3e9])
    assert campaign.source.values.tolist() == [sample(number).name]
    for name, expected in {"s21": S21, **OTHERS}.items():
        assert_close(campaign[name], expected)


@pytest.mark.parametrize("number", [9, 10, 12])
def test_one_trace(number):
    campaign = io.read_campaign(sample(number))
    assert list(campaign) == ["s21"]
    assert_array_equal(campaign.frequency, [1e9, 2e9, 3e9])
    assert_close(campaign.s21, S21)


def test_a_cw_sweep_runs_along_the_states():
    campaign = io.read_campaign(sample(3))
    assert (campaign.stir.units, campaign.frequency.item()) == ("s", 2e9)
    assert_array_equal(campaign.stir, [0, 0.01, 0.02])
    assert_close(campaign.s21, S21)


def test_an_impulse_response_runs_along_the_delay():
    campaign = io.read_campaign(sample(4))
    assert (campaign.s21.dims, campaign.delay.units) == (("stir", "delay"), "s")
    assert_array_equal(campaign.delay, [0, 1e-9, 2e-9])
    assert_close(campaign.s21, S21)


def test_a_triangle_is_mirrored():
    campaign = io.read_campaign(sample(6))
    assert_close([campaign.s21, campaign.s12], [S21, S21])


def test_overlapping_segments_lose_no_point():
    campaign, caveats = read(sample(8))
    assert_array_equal(campaign.frequency, [1e9, 2e9, 1.5e9, 3e9])
    assert_close(campaign.s21, S21[[0, 1, 0, 2]])
    assert "line 5" in caveats["unordered-frequencies"]


def test_two_blocks_are_two_bands():
    campaign = io.read_campaign(sample(11))
    assert_array_equal(campaign.frequency, 1e9 * np.arange(1, 7))
    assert_close(campaign.s21, [*S21, *S21 / 2])
    assert_close(io.read_campaign(sample(11), variable="ch2_data").s21, S21 / 2)


@pytest.mark.parametrize("number", [16, 17])
def test_matlab(number):
    campaign = io.read_campaign(sample(number))
    assert_close(campaign.s21, [S21, 1j * S21])
    assert_close(np.degrees(campaign.stir), [0, 7.5])


def test_numeric_order():
    campaign = io.read_campaign(sample(18))
    assert campaign.stir.values.tolist() == [1, 2, 10]
    assert_close(campaign.s21, np.outer([0.1, 0.2, 1], S21))


def test_angles_in_names():
    campaign = io.read_campaign(sample(19))
    assert campaign.stir.attrs == {"units": "rad", "periodic": 0, "states": 4}
    assert_close(np.degrees(campaign.stir), [0, 7.5, 15, 112.5])
    assert_close(campaign.s21, np.outer([0.1, 0.2, 0.3, 0.4], S21))


def test_a_damaged_state_stops_the_run_or_is_skipped():
    with pytest.raises(InputError, match=r"pos_2.s2p, line 4: found 4 .* short.*--skip-bad-files"):
        io.read_campaign(sample(20))
    campaign, caveats = read(sample(20), skip_bad_files=True)
    assert campaign.source.values.tolist() == ["pos_1.s2p", "pos_3.S2P", "pos_4.s2p"]
    assert_close(campaign.s21, [S21] * 3)
    assert campaign.files == 3
    assert "pos_2.s2p, line 4" in campaign.skipped
    assert "pos_2.s2p, line 4" in caveats["skipped-states"]


def test_fewer_points_than_declared():
    with pytest.raises(InputError, match=r"line 9: found 2 points .* line 5 declares 3"):
        io.read_campaign(sample(21))


REFUSALS = {
    "ex_1.ts": "no network data",
    "comments.s3p": "no network data",
    "ex_16.ts": "Mixed-Mode",
    "double_option_line.s2p": r"reference is '\(10\+10j\)'",
    "pna_csv_reim.csv": "no S-parameter among the traces 'A,1', 'R1,1'",
}


def test_files_of_other_writers(shared):
    folder = shared / "data" / "formats"
    cases = json.loads((folder / "expected.json").read_text("utf-8"))
    cases = cases.get("files", cases)
    assert len(cases) == 35
    for name, case in cases.items():
        path = folder / name
        if "refuse" in case:
            with pytest.raises(InputError, match=REFUSALS[path.name]):
                io.read_campaign(path)
            continue
        campaign = io.read_campaign(path)
        assert (len(campaign), campaign.frequency.size) == (case["ports"] ** 2, case["points"])
        assert_allclose(campaign.frequency[[0, -1]], [case["first_hz"], case["last_hz"]], 1e-12)
        values = campaign[case["element"].lower()].values
        ends = [complex(*case["first"]), complex(*case["last"])]
        assert_allclose(values[0, [0, -1]], ends, 1e-11, err_msg=name)
        assert ("noise" in campaign.notes) == ("noise_points" in case), name
        assert ("Port Impedance" in campaign.notes) == ("reference_in_comments" in case), name
        if outer := case.get("outer_variable"):
            assert len(values) == len(outer["values"])
            assert_allclose(values[-1, -1], complex(*outer["last_of_last_sweep"]), 1e-11)


def test_measured_impulse_responses_are_read_one_at_a_time(shared):
    folder = shared / "data" / "chamber" / "ietr_decay"
    with pytest.raises(InputError, match="not one series"):
        io.read_campaign(folder)
    campaign = io.read_campaign(folder / "videXp.s2p")
    rows = np.loadtxt(folder / "videXp.s2p", comments=["!", "#"])
    assert_array_equal(campaign.delay, rows[:, 0])
    assert_array_equal(campaign.s21[0], rows[:, 3] + 1j * rows[:, 4])


def test_two_measured_campaigns_are_not_merged(shared):
    folder = shared / "data" / "chamber" / "ucd_s11_stirred"
    with pytest.raises(InputError, match=r"ModeStirring, ReceiveStirring.*--positions"):
        io.read_campaign(folder)
    campaign = io.read_campaign(folder / "ModeStirring")
    assert campaign.s11.shape == (30, 3000)
    assert campaign.source.values.tolist() == [f"Run2Omni Position{n}.csv" for n in range(1, 31)]


def test_importing_io_loads_neither_xarray_nor_scikit_rf():
    code = "import sys, emcorr.io; print({'xarray', 'skrf'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
    assert "read_campaign" in dir(io)

import csv
import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from nec_files import YAGI, needs_nec2c, solve

from emcorr.io import read_nec
from emcorr.report import nec


def test_a_sweep_has_the_figures_of_the_library(results):
    found, runs = results("antenna nec --toward 90,180", YAGI), read_nec(YAGI)
    assert found["frequency"] == [run.frequency for run in runs]
    for name in ("radiated_power", "peak_directivity", "peak_theta", "peak_gain", "efficiency"):
        assert found[name] == [getattr(run.radiation(), name) for run in runs]
    assert found["nec_radiated_power"] == [run.budget.radiated_power for run in runs]
    assert found["nec_feed_reactance"] == [[run.feeds[0].impedance.imag] for run in runs]
    assert found["gain"] == pytest.approx([run.pattern.gain[12] for run in runs], rel=0.03)
    assert found["gain"] == pytest.approx(np.multiply(found["directivity"], found["efficiency"]))


def test_one_run(emcorr, results):
    assert results("antenna nec --run 3", YAGI)["frequency"] == 145e6
    assert re.search(r"NEC radiated +16.789 mW", emcorr("antenna nec --run 3", YAGI).stdout)
    assert "the last run" in emcorr("antenna nec --run 6", YAGI, code=2).stderr


def test_the_table_and_the_report(emcorr, folder):
    emcorr("antenna nec --output a.csv --report a.html --strict", YAGI)
    rows = list(csv.DictReader((folder / "a.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row["nec_feed_resistance_1 (ohm)"] for row in rows[:2]] == ["31.012", "29.986"]
    page = (folder / "a.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Sweep", "Far field at", "Currents at"))


def test_a_mismatch_is_a_caveat_that_says_where(answer, folder):
    (folder / "off.out").write_text(YAGI.read_text().replace("POWER=  1.6789", "POWER=  1.5789"))
    (caveat,) = answer("antenna nec off.out --strict", code=4)["caveats"]
    assert caveat["code"] == "nec-power-mismatch"
    assert re.match("At 145 MHz: .* 6.9 % more", caveat["message"])


def test_a_deck_is_bad_data(answer):
    assert (
        "input deck" in answer("antenna nec", YAGI.with_suffix(".nec"), code=3)["error"]["message"]
    )


@needs_nec2c
def test_runs_that_differ_in_more_than_frequency(answer, folder):
    wires = "GW 1 11 0 0 0 0 0 0.5 0.001; GW 2 11 1 0 0 1 0 0.5 0.001; GE 0"
    drives = "EX 0 1 6 0 1 0; EX 0 2 6 0 0 1; XQ; EX 1 1 1 0 0 0 0; XQ; EX 1 1 1 0 90 90 0; XQ"
    path = solve(folder, f"{wires}; {drives}")
    found = answer("antenna nec --toward 90 --output a.csv --report a.html", path)
    values = {name: entry["value"] for name, entry in found["results"].items()}
    assert values["run"] == [1, 2, 3]
    assert values["nec_feed_segment"] == [[6, 17], [None, None], [None, None]]
    assert values["radiated_power"][1] == 0  # a wave that runs along the wires
    assert values["directivity"][1] is values["efficiency"][2] is values["cross_section"][0] is None
    assert values["cross_section"][2] == pytest.approx(753.46 * values["radiated_power"][2])
    assert [caveat["code"] for caveat in found["caveats"]] == ["peak-unknown"]


@needs_nec2c
@pytest.mark.parametrize("plot", [nec.plot_elevation, nec.plot_azimuth])
def test_the_points_of_nec_lie_on_our_cut(folder, plot):
    wire = "GW 1 61 0 0 0 -1.1 -0.9 1.2 0.0005; GE 1; GN 1; EX 0 1 1 0 1 0"
    (run,) = read_nec(solve(folder, f"{wire}; RP 0 19 9 1000 -90 0 10 20"))
    peak = run.segments.beam()
    points, cut, *_ = plot(run, (peak.peak_theta, peak.peak_phi), Figure().subplots()).lines
    x, y = points.get_data()
    assert (y > -10).sum() > 8
    assert np.interp(x, *cut.get_data())[y > -10] == pytest.approx(y[y > -10], abs=0.15)


@needs_nec2c
def test_a_far_wire_does_not_shrink_the_picture_of_the_antenna(tmp_path):
    wires = "GW 1 11 0 0 -0.24 0 0 0.24 0.001; GW 2 1 999 999 999 999 999 999.01 0.0001"
    (run,) = read_nec(solve(tmp_path, f"{wires}; GE 0; TL 1 6 2 1 50 0.3; EX 0 2 1 0 1 0; XQ"))
    ax = nec.plot_wires(run, Figure().subplots())
    assert ax.dataLim.bounds == pytest.approx((0, -240, 0, 480), abs=0.2)  # in mm
    assert len(ax.collections[0].get_segments()) == 11

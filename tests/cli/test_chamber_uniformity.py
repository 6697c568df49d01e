import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

HEADINGS = (
    "frequency (MHz),position,Ex max,Ey max,Ez max,P forward (W),P_rec mean (mW),P_rec max (mW)"
)
EXAMPLE = """\
1,88,110,70,4,40,150
2,104,84,130,4,44,190
3,96,98,95,4,36,130
4,120,90,150,4,42,170
5,76,126,62,3.61,38,160
6,100,102,105,3.61,35,120
7,112,80,84,4.41,47,210
8,92,94,118,4.41,45,180
""".splitlines()


@pytest.fixture(autouse=True)
def tables(folder):
    """The same made-up maxima at three frequencies, and a run with half their power."""
    rows = [f"{megahertz},{row}" for megahertz in (100, 200, 500) for row in EXAMPLE]
    Path("maxima.csv").write_text("\n".join([HEADINGS, *rows]))
    Path("device.csv").write_text(
        "frequency (MHz),P forward (W),P_rec mean (mW)\n150,1,5.099\n500,1,5.099\n"
    )


def test_a_table_of_maxima_with_a_loaded_run(results):
    found = results("chamber uniformity maxima.csv --loaded device.csv --target-field 0.1kV/m")
    assert found["frequency"] == [100e6, 150e6, 200e6, 500e6]
    assert found["uniformity_db"] == pytest.approx([1.625, None, 1.625, 1.625], abs=5e-4)
    assert found["target_power"] == pytest.approx([None, 8.078, None, 8.078], abs=5e-4)
    assert found["verdict"] == ["within", "not judged", "within", "within"]
    assert found["lowest_usable_frequency"] == 100e6


def test_the_limit_is_a_setting_and_is_printed(emcorr, results):
    line = "chamber uniformity maxima.csv --limit 3dB@100MHz,1dB@400MHz --limit-scale linear"
    assert results(line)["limit_db"] == pytest.approx([3, 7 / 3, 1])
    assert results(line)["band_verdict"] == ["within", "within", "beyond"]
    assert results(line, "--excess", 1.5)["verdict"][-1] == "tolerated"
    assert results(line, "--excess", 1.5, "--exceedances", 0)["verdict"][-1] == "beyond"
    assert results(line, "--small-sample-factor")["margin_db"][1] < 0
    text = " ".join(emcorr(line).stdout.split())
    assert "3 dB at 100 MHz, 1 dB at 400 MHz, straight in f" in text
    assert "beyond the limit at the highest frequency, 500 MHz" in text
    assert "400 500 beyond 1 -1.23 500 2.23" in text
    assert "No conformity is claimed" in text


def test_states_by_frequency_give_the_ideal_chamber(results):
    found = results("chamber uniformity maxima.csv --states 50@80MHz,12@200MHz")
    assert found["ideal_uniformity_db"] == pytest.approx([1.10, 1.54, 1.54], abs=0.01)


@pytest.mark.parametrize("sides", ["8.7x3.7x2.9m", "870 x 370 x 290 cm", "8.7m×3700mm×2.9m"])
def test_rules_of_thumb_are_called_estimates(results, sides):
    found = results("chamber uniformity maxima.csv --dimensions", sides)
    assert found["resonance_60"] == pytest.approx(131.3e6, abs=5e4)
    assert any("estimates only" in finding for finding in found["findings"])


def test_a_raw_table_its_files_and_its_folders_agree(emcorr, results):
    emcorr("chamber simulate --output probes.csv --states 12 --frequencies 5")
    table = pd.read_csv("probes.csv", comment="#")
    Path("files").mkdir()
    for position, rows in table.groupby("position"):
        Path(f"folders/corner {position}").mkdir(parents=True)
        for name in (f"files/corner {position}.csv", f"folders/corner {position}/probe.csv"):
            rows.drop(columns="position").to_csv(name, index=False)
    maxima = table.groupby(["frequency (Hz)", "position"])["Ey (V/m)"].max().groupby(level=0)
    expected = 20 * np.log10(1 + maxima.std() / maxima.mean())
    for source in ("probes.csv", "files --positions", "folders --positions"):
        assert results(f"chamber uniformity {source}")["uniformity_y_db"] == pytest.approx(
            expected.values
        )
    loaded = results("chamber uniformity files --positions --loaded", "files/corner 1.csv")
    assert all(0.3 < factor < 3 for factor in loaded["loading_factor"])


def test_both_runs_may_be_rows_of_one_table(results):
    rows = [f"500,{row},empty" for row in EXAMPLE] + ["500,1,60,70,80,1,5.099,20,device"]
    Path("both.csv").write_text("\n".join([f"{HEADINGS},chamber", *rows]))
    line = "chamber uniformity both.csv --where chamber=empty --loaded-where chamber=device"
    assert results(line)["loading_factor"] == pytest.approx([0.5], abs=1e-4)


def test_a_forward_power_that_is_not_recorded_is_asked_for(answer, results):
    pd.read_csv("maxima.csv").drop(columns="P forward (W)").to_csv("bare.csv", index=False)
    said = answer("chamber uniformity bare.csv --states 12")["caveats"]
    assert any("--forward-power" in caveat["message"] for caveat in said)
    for power in ("4W", "4000mW", "36.0206dBm"):
        found = results("chamber uniformity bare.csv --forward-power", power)
        assert found["normalized_field_x"] == pytest.approx([49.25] * 3)


def test_the_output_and_the_report(emcorr):
    line = "chamber uniformity maxima.csv --loaded device.csv --target-field 100 --states 12"
    emcorr(line, "--dimensions", "8.7x3.7x2.9m", "--output", "out.csv", "--report", "out.html")
    written = pd.read_csv("out.csv")
    assert written["uniformity_z_db (dB)"][0] == pytest.approx(2.226, abs=5e-4)
    assert (written["uniformity_z_db_low (dB)"] < 2.226).sum() == 3
    page = Path("out.html").read_text("utf-8")
    assert re.findall("<h2>(.*)</h2>", page)[0] == "Findings"
    assert page.count("<svg") == 9
    for words in ("ideal chamber, 95 %", ">limit<", "Checks of the data", "Methods", "device.csv"):
        assert words in page


def test_one_position_is_refused_and_the_rest_is_given(emcorr, answer):
    emcorr("chamber simulate --output one.csv --positions 1 --states 12 --frequencies 70")
    done = answer("chamber uniformity one.csv --report one.html", code=4)
    assert "One position gives no uniformity" in done["error"]["message"]
    assert set(done["results"]["uniformity_db"]["value"]) == {None}
    assert all(done["results"]["antenna_validation_factor"]["low"])
    assert Path("one.html").read_text("utf-8").count("<svg") == 3


def test_the_measured_tuner_log(shared, answer):
    path = shared / "data/chamber/mpy_tuner_log/readings.csv"
    done = answer("chamber uniformity", path, code=4)
    found = {name: np.array(entry["value"]) for name, entry in done["results"].items()}
    fields = [found[f"normalized_field_{axis}"][0] for axis in "xyz"]
    assert fields == pytest.approx([21.75, 25.40, 38.74], abs=5e-3)
    at = np.isin(found["frequency"].round(), [200e6, 600e6, 3e9])
    for name, levels in (
        ("antenna_validation_factor", [-9.80, -15.29, -26.47]),
        ("insertion_loss", [-5.15, -9.36, -21.47]),
    ):
        assert 10 * np.log10(found[name][at]) == pytest.approx(levels, abs=5e-3)
    assert 1.5 < 10 * np.log10(np.median(found["probe_over_antenna"])) < 2.5
    assert found["states"][at].tolist() == [50, 18, 12]
    assert {"left-out", "one-position"} <= {caveat["code"] for caveat in done["caveats"]}
    kept = answer("chamber uniformity --keep-outliers", path, code=4)["results"]
    ratio = kept["antenna_validation_factor"]["value"][0] / found["antenna_validation_factor"][0]
    assert ratio == pytest.approx(49 / 50, abs=1e-4)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--limit 3,5", "a point for decimals"),
        ("--limit 3dB@400MHz,4dB@100MHz", "must rise"),
        ("--target-field 1MV/m", "as in 100V/m"),
        ("--target-field 1,5V/m", "comma"),
        ("--dimensions 8.7x3.7x2.9", "three lengths and a unit"),
        ("--dimensions 8.7x3.7x2.9mm", "Check the unit"),
        ("--antenna-efficiency 75", "90%"),
        ("--states 12.5", "whole number"),
        ("--loaded device.csv --output device.csv", "overwrite"),
    ],
)
def test_bad_usage(emcorr, options, words):
    assert words in " ".join(
        emcorr(f"chamber uniformity maxima.csv {options}", code=2).stderr.split()
    )


def test_an_analysers_files_serve_as_an_empty_and_a_loaded_run(emcorr, answer):
    small = "chamber simulate --states 24 --frequencies 40 --band 1GHz:2GHz"
    emcorr(f"{small} --positions 3 --output empty")
    emcorr(f"{small} --decay-time 50ns --output device")
    done = answer("chamber uniformity empty --positions --loaded device")
    assert done["inputs"]["loaded_states"]["value"] == 24
    assert np.median(done["results"]["loading_factor"]["value"]) == pytest.approx(0.25, rel=0.15)
    assert "no-probe" in {caveat["code"] for caveat in done["caveats"]}
    assert "leave out --positions" in emcorr("chamber uniformity device --positions", code=4).stderr


def test_a_pass_that_rests_on_the_end_of_the_sweep_is_doubted(emcorr):
    rows = [f"{megahertz},{row}" for megahertz in range(100, 200, 10) for row in EXAMPLE]
    Path("over.csv").write_text("\n".join([HEADINGS, *rows]))
    said = " ".join(emcorr("chamber uniformity over.csv --limit 2dB").stdout.split())
    assert "The lowest usable frequency is 170 MHz" in said
    assert "may pass only because the sweep ends" in said


def test_a_large_forward_power_is_written_out(results):
    said = " ".join(results("chamber uniformity maxima.csv --target-field 10kV/m")["findings"])
    assert re.search(r"needs up to 40,390 W \(\d\d,\d00 to \d\d,\d00\)", said)


def test_names_from_a_file_stay_text_in_the_page_and_its_figures(emcorr):
    """As mathematics, this name would stop matplotlib."""
    name, rng = r"$\frac{$<script>", np.random.default_rng(0)
    rows = [
        f"{hertz},{name}{place},{state},{rng.exponential():.4f}"
        for hertz in (1e9, 2e9)
        for place in "ab"
        for state in range(12)
    ]
    file = Path("$a^$&.csv")
    file.write_text("\n".join(["frequency (Hz),position,state,P_received (W)", *rows]), "utf-8")
    for command in ("uniformity", "inspect"):
        done = emcorr(f"chamber {command} '{file}' --report {command}.html")
        assert done.exit_code == 0, done.output
        page = Path(f"{command}.html").read_text("utf-8")
        assert "<script" not in page
        assert r"$\frac{$&lt;script&gt;a" in page


def test_a_caveat_names_the_option_and_not_the_keyword(emcorr):
    said = emcorr("chamber uniformity maxima.csv").stderr
    assert "give --states. [states-unknown]" in said

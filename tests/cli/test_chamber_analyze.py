import csv
import re
import shutil
from pathlib import Path

import browser
import numpy as np
import pytest
from click.testing import CliRunner

from emcorr import chamber, io
from emcorr.cli.main import main

HERTZ = np.linspace(1e9, 2e9, 400)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A simulated folder: 0.2 µs, K = 0.05, |⟨S11⟩| = 0.2, and 6° at 1 GHz."""
    folder = tmp_path_factory.mktemp("simulated") / "run"
    line = ["chamber", "simulate", "--frequencies", "601", "--output", str(folder)]
    line += ["--states", "360", "--noise", "-80"]
    assert CliRunner().invoke(main, line).exit_code == 0
    return folder


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=(*shape, 2)) @ [0.01, 0.01j]


def saved(s21, frequency=HERTZ, **more):
    np.savez("run.npz", s21=s21, frequency=frequency, **more)
    return "run.npz"


def codes(document):
    return {caveat["code"] for caveat in document["caveats"]}


def table(path):
    with Path(path).open(encoding="utf-8", newline="") as stream:
        rows = list(csv.DictReader(stream))
    return {name: [row[name] for row in rows] for name in rows[0]}


def test_a_folder_needs_no_option_and_gives_its_truth(answer, run):
    found = answer("chamber analyze", run)["results"]
    assert found["well_stirred_from"] == {"value": 1e9, "unit": "Hz"}
    assert set(found["band_verdict"]["value"]) == {"well stirred"}
    assert "stirs well over all" in found["findings"]["value"][0]
    for name, truth, spread in [
        ("decay_time", 0.2e-6, 0.03),
        ("k_factor", 0.05, 0.35),
        ("mismatch_1", 0.96, 0.005),
        ("enhanced_backscatter", 2, 0.05),
    ]:
        assert np.mean(found[f"band_{name}"]["value"]) == pytest.approx(truth, rel=spread), name
    lags = np.degrees(found["correlation_lag"]["value"]) * found["frequency"]["value"] / 1e9
    assert np.median(lags) == pytest.approx(6, rel=0.1)


def test_the_json_and_the_files_hold_the_librarys_figures(answer, run):
    line = "chamber analyze --band 1GHz:1.05GHz --output all.csv --autocorrelation rho.csv"
    found = answer(line, run, "--summary", "bands.csv")["results"]
    campaign = io.read_campaign(run).isel(frequency=slice(100))
    expected, written = chamber.analyze(campaign), table("all.csv")
    for name in ("k_factor", "transfer_function", "lambda2"):
        for key, end in (("value", ""), ("low", "_low"), ("high", "_high")):
            assert found[name][key] == pytest.approx(expected[name + end].values, rel=1e-12)
            assert (
                list(map(float, written[name + end + " (rad-2)" * (name == "lambda2")]))
                == (found[name][key])
            )
    rho = np.array(table("rho.csv")["rho_imag"], float).reshape(100, -1)
    assert rho == pytest.approx(expected["iq_correlation"].T.values, abs=1e-12)
    bands = table("bands.csv")
    assert (bands["band_start (MHz)"], bands["band_stop (MHz)"]) == (["1000.0"], ["1050.0"])
    (transfer,) = found["band_transfer_function"]["value"]
    assert float(bands["transfer_function (dB)"][0]) == pytest.approx(10 * np.log10(transfer))


def test_efficiencies_are_taken_out(results, run):
    plain, corrected = (
        np.array(results(f"chamber analyze --band 1GHz:1.01GHz {more}", run)["transfer_function"])
        for more in ("", "--efficiency 80%,0.5")
    )
    assert corrected / plain == pytest.approx(2.5)


def test_it_says_from_which_frequency_the_chamber_stirs_well(results):
    file = saved(noise(60, 400) + 0.03 * (HERTZ < 1.4e9))  # K = 4.5 below 1.4 GHz
    found = results("chamber analyze", file)
    assert found["well_stirred_from"] == 1.4e9
    said = " ".join(found["findings"])
    assert "stirs well from 1.4 GHz up to 2 GHz" in said
    assert "stirs poorly at 1 to 1.4 GHz" in said
    assert "not stirred at 1 to 1.4 GHz. Point the antennas" in said
    assert results("chamber analyze --max-k-factor 8", file)["well_stirred_from"] == 1e9
    assert results("chamber analyze --min-samples 100", file)["well_stirred_from"] is None


def test_the_advice_tells_too_few_states_from_too_small_a_stirrer(results, run):
    assert "Measure more states" in " ".join(
        results("chamber analyze", saved(noise(20, 400)))["findings"]
    )
    oversampled = results("chamber analyze --band 1GHz:1.05GHz", run)["findings"]
    assert "More states will hardly help" in " ".join(oversampled)


@pytest.mark.parametrize(
    ("options", "edges"),
    [
        ("--bands 4", [1, 1.25, 1.5, 1.75, 2]),
        ("--band-width 300MHz", [1, 1.3, 1.6, 2]),
        ("--band 1.2GHz:1.6GHz", [1.2, 1.6]),
        ("--band 0.5GHz:1.6GHz --bands 2", [1, 1.3, 1.6]),
    ],
)
def test_bands(results, options, edges):
    found = results(f"chamber analyze {options}", saved(noise(20, 400)))
    assert [*found["band_start"], found["band_stop"][-1]] == pytest.approx(np.multiply(edges, 1e9))


def test_positions_follow_one_another(emcorr, results):
    emcorr("chamber simulate --states 24 --frequencies 30 --positions 2 --output two")
    found = results("chamber analyze two --positions --output two.nc --report two.html")
    campaign = io.read_campaign("two", positions=True)
    assert found["position"] == np.repeat(campaign["position"].values, 30).tolist()
    power = (abs(campaign["s21"]) ** 2).mean("stir").values.ravel()
    assert found["mean_power"] == pytest.approx(power)


@pytest.mark.parametrize(
    "values",
    [noise(1, 400), noise(2, 400), noise(40, 1), abs(noise(40, 3)), np.full((20, 400), 0.1j)],
    ids=["one state", "two states", "one frequency", "no phase", "no stirring"],
)
def test_poor_data_still_give_a_page_and_say_what_they_lack(emcorr, values):
    np.save("poor.npy", values)
    quantity = "--quantity amplitude" * (values.dtype.kind == "f")
    hertz = "1GHz" + f":2GHz:{values.shape[1]}" * (values.shape[1] > 1)
    line = f"chamber analyze poor.npy --stir-axis 0 --frequency {hertz} {quantity} --report p.html"
    done = emcorr(line)
    assert "caveat:" in done.stderr
    page = Path("p.html").read_text("utf-8")
    assert not re.search(r"\bnan\b", done.stdout + re.sub("<svg.*?</svg>", "", page, flags=re.S))


def test_skipped_files_are_in_the_report(emcorr):
    emcorr("chamber simulate --states 24 --frequencies 30 --output run")
    damaged = sorted(Path("run").glob("*.s2p"))[3]
    damaged.write_bytes(damaged.read_bytes()[:-60])
    assert damaged.name in emcorr("chamber analyze run", code=3).stderr
    done = emcorr("chamber analyze run --skip-bad-files --report run.html")
    assert "skipped, as asked: 1." in " ".join(done.stdout.split())
    assert damaged.name in Path("run.html").read_text("utf-8")


def test_an_impulse_response_is_sent_to_decay(emcorr):
    Path("pulse.s1p").write_text("# ns S RI R 50\n0 1 0\n1 0.5 0\n2 0.2 0\n")
    assert "emcorr chamber decay" in emcorr("chamber analyze pulse.s1p", code=3).stderr


def test_the_page_of_10001_frequencies_is_under_3_mb(emcorr):
    hertz = np.linspace(1e9, 6e9, 10_001)
    emcorr("chamber analyze --report big.html", saved(noise(24, hertz.size), hertz))
    assert Path("big.html").stat().st_size < 3e6


@browser.needed
def test_the_page_in_a_browser(emcorr, run):
    name = "<img src=x onerror=alert(1)> & <b>run"
    shutil.copytree(run, name)
    Path(name, "<script>notes.doc").write_text("stray")
    emcorr("chamber analyze --volume 20 --report run.html", name)
    seen = browser.evaluate(
        "run.html",
        """{
          headings: [...page.querySelectorAll("h2")].map(h => h.textContent),
          widths: [...page.querySelectorAll("figure svg")].map(svg => svg.clientWidth),
          foreign: page.querySelectorAll("script, img, link, iframe, header b").length,
          overflow: [page.documentElement, ...page.querySelectorAll(".scroll")]
            .some(box => box.scrollWidth > box.clientWidth),
          text: page.body.innerText,
        }""",
    )
    assert seen["headings"][:3] == ["Findings", "Results", "Stirring"]
    assert seen["headings"][-3:] == ["Checks of the data", "Methods", "Inputs"]
    assert len(seen["widths"]) >= 16
    assert min(seen["widths"]) > 400
    assert (seen["foreign"], seen["overflow"]) == (0, False)
    assert f"emcorr chamber analyze --volume 20 --report run.html '{name}'" in seen["text"]
    assert "<script>notes.doc" in seen["text"]
    assert 4 <= browser.printed_pages("run.html") <= 9


def test_the_measured_turn_gets_no_verdict(answer, shared):
    (file,) = (shared / "data/chamber/ietr_stir360").glob("*.mat")
    document = answer("chamber analyze --step 1", file)
    found = {name: entry["value"] for name, entry in document["results"].items()}
    assert {"repeated-states", "detector-range"} <= codes(document)
    assert found["band_verdict"] == ["no verdict"]
    assert found["mean_power"] == pytest.approx([1.7537e-5], rel=1e-4)
    assert found["anderson_darling_all_states"] == pytest.approx([20.39], abs=0.005)
    assert found["independent_samples_1_over_e"] == [293]
    assert found["lambda2"] == [None]


def test_the_measured_reflections_by_band(answer, shared):
    folder = shared / "data/chamber/ucd_s11_stirred/ModeStirring"
    document = answer("chamber analyze --band 1GHz:6GHz --bands 5", folder)
    found = {name: entry["value"] for name, entry in document["results"].items()}
    assert {"near-copies", "wrapped"} <= codes(document)
    levels = 10 * np.log10(found["band_sample_variance"])
    assert levels == pytest.approx([-11.21, -14.33, -17.79, -21.18, -23.09], abs=0.006)
    counts = found["band_independent_samples_eigenvalues_uncorrected"]
    assert counts == pytest.approx([20.0, 21.9, 22.7, 23.2, 17.9], abs=0.06)
    times = np.multiply(found["band_decay_time"], 1e6)
    assert times == pytest.approx([0.136, 0.123, 0.108, 0.095, 0.080], abs=0.0006)


@pytest.mark.parametrize(
    ("path", "output"),
    [("run/pos_*.csv", "run/pos_1.csv"), ("run", "run/pos_1.csv"), ("run", "run/results.csv")],
)
def test_no_output_harms_the_measurements(emcorr, path, output):
    Path("run").mkdir()
    for state in range(3):
        Path(f"run/pos_{state}.csv").write_text(f"frequency (Hz),power (W)\n1e9,{state + 1}\n")
    before = {file: file.read_bytes() for file in Path("run").iterdir()}
    emcorr("chamber analyze", path, "--output", output, code=2)
    assert {file: file.read_bytes() for file in Path("run").iterdir()} == before
    emcorr("chamber analyze", path, "--output", "run/results.json")

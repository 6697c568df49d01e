"""``emcorr chamber inspect``."""

import shutil

import numpy as np
import pytest

from emcorr import chamber
from emcorr.report.inspection import plot_levels


@pytest.fixture
def run(emcorr, folder):
    emcorr("chamber simulate --states 24 --frequencies 101 --output run")
    return folder / "run"


def test_it_says_what_was_understood(emcorr, run):
    (run / "notes.docx").write_bytes(b"PK")
    done = emcorr("chamber inspect run")
    for words in ("24 states, 101 frequencies", "Touchstone", "0° to 345°, periodic", "notes.docx"):
        assert words in done.stdout
    assert "No fault was found" in done.stdout


def test_a_fault_is_a_caveat_that_names_its_file(answer, emcorr, run, folder):
    shutil.copy(run / "simulated_030deg.s2p", run / "simulated_045deg.s2p")
    said = answer("chamber inspect run --report checks.html --output checks.csv")
    results = {name: entry["value"] for name, entry in said["results"].items()}
    assert (results["distinct_states"], results["left_out"]) == (23, 0)
    assert (results["repeated_states"], results["repeated_states_indices"]) == ("failed", [3])
    assert (results["drift"], results["detector_range"]) == ("passed", "not made")
    assert [caveat["code"] for caveat in said["caveats"]] == ["repeated-states"]
    assert "simulated_045deg.s2p" in said["caveats"][0]["message"]
    assert (folder / "checks.html").read_text().count("<svg") == 3
    assert "simulated_045deg.s2p" in (folder / "checks.csv").read_text()
    emcorr("chamber inspect run --strict", code=4)


def test_a_skipped_file_is_a_missing_state(results, run):
    (run / "simulated_090deg.s2p").write_text("# Hz S RI R 50\n1e9 0.1\n")
    found = results("chamber inspect run --skip-bad-files")
    assert found["missing_states"] == "failed"
    assert "simulated_090deg.s2p" in found["missing_states_message"]


@pytest.mark.parametrize(
    ("made", "read", "plots"),
    [
        ("--states 1 --frequencies 20 --output one", "one", 1),
        ("--states 30 --frequencies 1 --output cw", "cw", 1),
        ("--states 12 --positions 3 --output probes.csv", "probes.csv --parameter ex", 3),
    ],
)
def test_the_report_has_the_plots_that_the_data_allow(emcorr, folder, made, read, plots):
    emcorr(f"chamber simulate {made}")
    emcorr(f"chamber inspect {read} --report checks.html --strict")
    assert (folder / "checks.html").read_text().count("<svg") == plots


def test_thinning_a_long_sweep_keeps_its_fault_in_the_picture():
    from matplotlib.figure import Figure

    power = np.random.default_rng(0).exponential(size=50_000)
    power[31_416] = 1e3
    ax = plot_levels(chamber.inspect(chamber.campaign(power)), Figure().add_subplot())
    curve, ring = ax.lines
    assert len(curve.get_xdata()) <= 4000
    assert curve.get_xdata()[curve.get_ydata().argmax()] == ring.get_xdata().item() == 31_416


def test_a_point_at_zero_hertz_is_left_out_with_a_note(emcorr, folder):
    emcorr("chamber simulate --states 8 --frequencies 101 --ports 1 --output dc")
    for file in (folder / "dc").iterdir():
        file.write_text(file.read_text().replace(" R 50\n", " R 50\n0 1 0\n"))
    assert "The point at 0 Hz is left out." in emcorr("chamber inspect dc").stdout
    assert "101 frequencies" in emcorr("chamber decay dc").stdout

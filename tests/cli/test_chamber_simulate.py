"""``emcorr chamber simulate``."""

import numpy as np
import pytest
from skrf.io.touchstone import Touchstone

from emcorr import chamber, io
from emcorr.io.export import touchstone

SMALL = "chamber simulate --states 4 --frequencies 5"


@pytest.mark.parametrize("ports", [1, 2, 3, 4])
def test_scikit_rf_reads_what_the_writer_wrote(folder, ports):
    s = np.random.default_rng(0).normal(size=(4, ports, ports, 2)) @ [1, 1j]
    touchstone.begin(path := folder / f"a.s{ports}p", ["two\nlines, µ"])
    touchstone.extend(path, np.array([1.5, 2e9]), s[:2])
    touchstone.extend(path, np.array([3e9, 4e9 + 0.25]), s[2:])
    hertz, read = Touchstone(path).get_sparameter_arrays()
    assert hertz.tolist() == [1.5, 2e9, 3e9, 4e9 + 0.25]
    assert read == pytest.approx(s, rel=1e-9)


def test_the_first_run_of_a_new_user_has_no_caveat(emcorr):
    emcorr("chamber simulate --strict --output run")
    assert "stirs well over all" in emcorr("chamber analyze run --strict").stdout


def test_the_files_hold_the_campaign_of_the_library(results, folder):
    truth = results(
        "chamber simulate --states 16 --frequencies 600 --band 2GHz:2.1GHz --volume 60 --seed 7 "
        "--decay-time 1us --correlation-angle 20 --k-factor 0.5 --noise -50dB --ports 3 "
        "--efficiency 0.9,0.5,0.6 --reflection 0.3 --positions 2 --output run"
    )
    settings = {"band": (2e9, 2.1e9), "volume": 60, "decay_time": 1e-6, "k_factor": 0.5}
    settings |= {"correlation_angle": np.radians(20), "noise": 1e-5, "ports": 3, "positions": 2}
    run = chamber.simulate_chamber(
        16, 600, efficiency=[0.9, 0.5, 0.6], reflection=0.3, rng=7, **settings
    )
    read = io.read_campaign("run", positions=True)
    assert read.stir.values == pytest.approx(run.data.stir.values)
    for name, values in run.data.items():
        np.testing.assert_allclose(read[name], values, rtol=1e-9)
    for name, values in run.truth.items():
        assert truth[name] == pytest.approx(values.values.tolist())
    assert (folder / "run/position_2/simulated_022.5deg.s3p").read_text().startswith("! SIMULATED")


def test_angles_that_are_not_round_still_close_the_turn(emcorr):
    emcorr("chamber simulate --states 7 --frequencies 1 --output run")
    assert io.read_campaign("run").stir.attrs["periodic"]


def test_a_table_of_probe_readings(results, folder):
    truth = results(f"{SMALL} --output probes.csv")
    read, run = io.read_campaign("probes.csv"), chamber.simulate_probes(4, 5, rng=0)
    assert read.sizes == {"position": 8, "stir": 4, "frequency": 5}
    for name, values in run.data.items():
        np.testing.assert_allclose(read[name], values, rtol=1e-6)
    assert truth["mean_square_field"] == pytest.approx(run.truth.mean_square_field.values)
    assert (folder / "probes.csv").read_text().startswith("# SIMULATED")


def test_the_truth_as_a_table_a_file_and_a_report(emcorr, folder):
    (folder / "empty").mkdir()
    done = emcorr(f"{SMALL} --output empty --truth truth.csv --report truth.html")
    assert "0.2 µs" in done.stdout
    assert not done.stderr
    assert len(list((folder / "empty").iterdir())) == 4
    assert "total_efficiency_2" in (folder / "truth.csv").read_text()
    assert (folder / "truth.html").read_text().count("<svg") == 2


@pytest.mark.parametrize(
    ("more", "code", "words"),
    [
        ("--output measured", 2, "replaces nothing"),
        ("--output station.csv", 2, "replaces nothing"),
        ("--output .", 2, "replaces nothing"),
        ("--output nowhere/run", 2, "folder does not exist"),
        ("--output run.s2p", 2, "must name a folder"),
        ("--output a.csv --truth a.csv", 2, "the same file"),
        ("--output a.csv --ports 3", 2, "--ports"),
        ("--output run --volume 0.1", 2, "more power than is sent"),
        ("--output run --states 36000 --positions 3", 2, "108,000 files"),
        ("--output run --states 36000 --frequencies 10000001 --ports 4", 2, "the disk has"),
        ("--output run --volume 3 --strict", 4, "No file was written"),
    ],
)
def test_a_refusal_changes_nothing(emcorr, folder, more, code, words):
    (folder / "measured").mkdir()
    (folder / "measured/a.s2p").write_text("mine")

    def everything():
        return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}

    before = everything()
    assert words in " ".join(emcorr(f"{SMALL} {more}", code=code).stderr.split())
    assert everything() == before


@pytest.mark.parametrize(
    ("error", "code"), [(OSError(28, "No space left"), 3), (KeyboardInterrupt(), 130)]
)
def test_a_run_that_is_cut_short_leaves_no_folder(emcorr, folder, monkeypatch, error, code):
    def extend(path, *_):
        if "180" in path.name:
            raise error

    before = set(folder.iterdir())
    monkeypatch.setattr(touchstone, "extend", extend)
    emcorr(f"{SMALL} --output run", code=code)
    assert set(folder.iterdir()) == before

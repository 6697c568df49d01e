"""The files that a command writes, and the report."""

import csv
import json
import os
import shutil
from html.parser import HTMLParser

import numpy as np
import pytest
from scipy.io import netcdf_file

from emcorr.antenna import LineSource

WIRE = "antenna line --current current.csv --frequency 145MHz"
SWEEP = "antenna array --lattice 3x2 --spacing 1m --frequency 100MHz:400MHz:3 --steer 20,30"


def table(path, separator=","):
    with path.open(encoding="utf-8") as stream:
        return {
            name: cells
            for name, *cells in zip(*csv.reader(stream, delimiter=separator), strict=True)
        }


@pytest.mark.parametrize(("suffix", "separator"), [(".csv", ","), (".TSV", "\t")])
def test_a_table_has_the_numbers_of_the_json(results, folder, suffix, separator):
    found = results(f"{SWEEP} --output out{suffix}")
    written = table(folder / f"out{suffix}", separator)
    assert list(map(float, written["frequency (Hz)"])) == [1e8, 2.5e8, 4e8]
    assert list(map(float, written["directivity"])) == found["directivity"]
    assert list(map(float, written["mean_y"])) == [mean[1] for mean in found["mean"]]
    assert list(map(float, written["covariance_xz"])) == [c[0][2] for c in found["covariance"]]


def test_netcdf_and_json_files(answer, folder):
    found = answer(f"{WIRE} --output out.nc")
    with netcdf_file(folder / "out.nc", mmap=False) as dataset:
        power = dataset.variables["radiated_power"]
        assert (power[:], power.units) == ([found["results"]["radiated_power"]["value"]], b"W")
    assert answer(f"{WIRE} --output out.json") == json.loads((folder / "out.json").read_text())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--output out.xlsx", "must end in"),
        ("--report out.pdf", "must end in"),
        ("--cuts out.json", "must end in"),
        ("--output nowhere/out.csv", "does not exist"),
        ("--output folder.csv", "folder"),
        (f"--output {'n' * 300}.csv", "cannot be written"),
        ("--output current.csv", "overwrite the input"),
        ("--cuts folder.csv/../current.csv", "overwrite the input"),
        ("--output soft.csv", "overwrite the input"),
        ("--report hard.html", "overwrite the input"),
        ("--output out.csv --cuts ./out.csv", "the same file"),
        ("--output out.csv --cuts dangling.csv", "the same file"),
    ],
)
def test_a_bad_output_is_refused_before_the_work(emcorr, folder, monkeypatch, options, cause):
    (folder / "folder.csv").mkdir()
    (folder / "soft.csv").symlink_to("current.csv")
    (folder / "dangling.csv").symlink_to("out.csv")
    (folder / "hard.html").hardlink_to("current.csv")
    before = set(folder.iterdir()), (folder / "current.csv").read_bytes()
    monkeypatch.delattr(LineSource, "directivity")
    assert cause in emcorr(f"{WIRE} {options}", code=2).stderr
    assert (set(folder.iterdir()), (folder / "current.csv").read_bytes()) == before


def test_a_layout_is_not_overwritten(emcorr):
    done = emcorr("antenna array station.csv --frequency 1MHz --grid station.csv", code=2)
    assert "overwrite the input" in done.stderr


def test_an_interrupted_report_changes_no_file(emcorr, folder, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    for name in ("old.html", "old.csv"):
        (folder / name).write_text("old")
    monkeypatch.setattr(LineSource, "current_at", interrupt)
    emcorr(f"{WIRE} --report old.html --output old.csv", code=130)
    assert [path.read_text() for path in folder.glob("old.*")] == ["old", "old"]
    assert len(list(folder.iterdir())) == 4


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.ids, self.text = [], [], [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]
        self.ids += [value for name, value in attributes if name == "id"]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (WIRE, ["Current", "Autocorrelation", "kurtosis", "no-sidelobe", "current.csv"]),
        (
            "antenna line --current cosine --length 1wl:99wl:3",
            ["Sweep", "at 50 λ", "near the beam"],
        ),
        ("antenna array station.csv --frequency 160MHz", ["Layout", "cross plane", "sin θ cos φ"]),
        (SWEEP, ["Sweep", "Far field at 250 MHz", "frequency (MHz)"]),
        ("antenna array --lattice 1 --spacing 1wl", ["0.00 dBi", "Layout"]),
    ],
)
def test_the_report_stands_alone(emcorr, folder, line, words):
    emcorr(f"{line} --report page.html")
    page = Page(folder / "page.html")
    assert page.tags.count("svg") >= 3
    assert all(word in page.text for word in [*words, f"emcorr {line} --report page.html"])
    assert all(link.startswith(("#", "data:image/png")) for link in page.links)
    assert not {"script", "link", "img"} & set(page.tags)
    assert len(page.ids) == len(set(page.ids))
    assert (folder / "page.html").stat().st_size < 1.5e6


@pytest.mark.skipif(os.name == "nt", reason="Windows allows no such file name")
def test_users_text_stays_text(emcorr, folder):
    name, labels = "<b>&amp;.csv", ["<script>", r"$\oops^$", "天线"]
    rows = [f"{label},{i},{i * i}" for i, label in enumerate(labels)]
    (folder / name).write_text("\n".join(["name,x,y", *rows]), encoding="utf-8")
    emcorr("antenna array --wavelength 3m --report page.html", name)
    page = Page(folder / "page.html")
    assert all(text in page.text for text in [name, *labels])
    assert not {"script", "b"} & set(page.tags)


def test_the_report_ignores_and_keeps_the_settings_of_matplotlib(emcorr, folder):
    import matplotlib
    from matplotlib import _pylab_helpers

    emcorr(f"{WIRE} --report page.html")
    shutil.move("page.html", "first.html")
    figures = _pylab_helpers.Gcf.get_num_fig_managers()
    with matplotlib.rc_context({"text.usetex": True, "lines.linewidth": 9}):
        emcorr(f"{WIRE} --report page.html")
        assert matplotlib.rcParams["lines.linewidth"] == 9
    assert _pylab_helpers.Gcf.get_num_fig_managers() == figures
    assert (folder / "page.html").read_bytes() == (folder / "first.html").read_bytes()


def numbers(path):
    return {
        name.split()[0]: np.array(cells, str if name == "plane" else float)
        for name, cells in table(path).items()
    }


def test_the_cut_of_a_half_wave_dipole(emcorr, folder):
    emcorr("antenna line --current dipole --length 0.5wl --cuts cut.csv --step 10")
    cut = numbers(folder / "cut.csv")
    assert list(cut["theta_deg"]) == list(range(0, 181, 10))
    theta = np.radians(cut["theta_deg"][1:-1])
    field = np.cos(np.pi / 2 * np.cos(theta)) / np.sin(theta)
    assert cut["directivity"][1:-1] == pytest.approx(1.640922377 * field**2, rel=1e-9)
    assert cut["pattern_real"][1:-1] == pytest.approx(field / np.pi, rel=1e-9)
    assert cut["directivity_db"][[0, 9]] == pytest.approx([-np.inf, 2.15088], abs=1e-5)


def test_default_cuts_resolve_the_lobes_at_each_point_of_a_sweep(emcorr, folder):
    emcorr("antenna line --current uniform --length 100wl:200wl:2 --cuts cut.csv")
    cut = numbers(folder / "cut.csv")
    for length in (100, 200):
        theta, d = (cut[name][cut["length"] == length] for name in ("theta_deg", "directivity"))
        theta = np.radians(theta)
        assert np.trapezoid(d * np.sin(theta), theta) == pytest.approx(2, rel=1e-6)


def test_the_grid_and_the_cuts_of_an_array(results, folder):
    line = "antenna array --lattice 6x4 --spacing 0.5wl --element cosine:2 --steer 30,40"
    found = results(f"{line} --grid grid.csv --cuts cuts.csv")
    grid, cuts = numbers(folder / "grid.csv"), numbers(folder / "cuts.csv")
    assert len(grid["theta_deg"]) == 181 * 360
    total = grid["directivity"] @ np.sin(np.radians(grid["theta_deg"])) * np.radians(1) ** 2
    assert total == pytest.approx(4 * np.pi, rel=1e-4)  # the error of the rule at the pole
    for plane in ("elevation", "cross"):
        angle, d = (cuts[name][cuts["plane"] == plane] for name in ("angle_deg", "directivity"))
        assert d[angle == 0] == pytest.approx(found["peak_directivity"])
        width = np.degrees(found[f"beamwidth_{plane}"])
        assert 0 <= width - np.ptp(angle[d >= d.max() / 2]) <= 2 * (angle[1] - angle[0])


def test_a_step_that_misses_lobes_is_a_caveat(answer):
    found = answer("antenna line --current uniform --length 100wl --cuts cut.csv --step 1")
    assert [caveat["code"] for caveat in found["caveats"]] == ["coarse-step"]


@pytest.mark.parametrize(
    "line",
    [
        "antenna array --lattice 4 --spacing 1wl --grid out.csv --step 0.001",
        "antenna array --lattice 4 --spacing 1m --frequency 1MHz:2MHz:9999 --grid out.csv",
        "antenna line --current cosine --length 1e6wl --cuts out.csv",
    ],
)
def test_an_absurd_table_is_refused(emcorr, line):
    assert "Give a larger --step" in emcorr(line, code=2).stderr

import numpy as np
import pytest

from emcorr import InputError, io
from emcorr.cli import console

SYNTHESIZE = "antenna synthesize"
ROW = f"{SYNTHESIZE} --lattice 6 --spacing 0.3wl"


@pytest.fixture
def sites(folder):
    """Small layouts in each frame."""
    east, north, up = np.random.default_rng(0).uniform(0, 1, (3, 9)) * [[4], [4], [0.2]]
    files = {
        "geodetic.csv": ("lat,lon,height", 52 + north / 111e3, 6 + east / 68e3, up),
        "grid.csv": ("easting,northing,up", 5e5 + east, 5.7e6 + north, up),
        "far.csv": ("east,north,up", 4.5e6 + east, 4.5e6 + north, up),
    }
    for name, (header, *columns) in files.items():
        rows = [f"A{i}," + ",".join(map(str, row)) for i, row in enumerate(np.transpose(columns))]
        (folder / name).write_text("\n".join([f"name,{header}", *rows]))


@pytest.mark.parametrize(
    ("geometry", "common", "design"),
    [
        ("--lattice 10 --spacing 0.1wl", "", "--steer 90"),
        ("--lattice 4x3 --spacing 7mm", "--frequency 10GHz --element dipole:y", "--steer 33.3,10"),
        ("--lattice 5x5 --spacing 0.4wl", "--element cosine", "--goal spread --null 50,20"),
        ("geodetic.csv", "--frequency 10MHz --element cosine", "--steer 40,200 --null 70"),
        ("grid.csv", "--frequency 20MHz", "--steer 0.3rad --goal spread --sensitivity 40dB"),
        ("--lattice 3x3 --spacing 0.3wl", "--element half-wave:x@0.25wl", "--steer 20"),
        ("--lattice 64x64 --spacing 0.5wl", "", "--steer 30,20 --null 50 --sensitivity 1dB"),
        ("far.csv", "--frequency 20MHz", "--steer 150,10"),
    ],
)
def test_the_weights_read_back_to_the_same_figures(answer, sites, geometry, common, design):
    made = answer(f"{SYNTHESIZE} {geometry} {common} {design} --output best.csv")
    theta, phi = made["inputs"]["steer"]["value"]
    for steer in ("", f"--steer {theta}rad,{phi}rad"):
        read = answer(f"antenna array best.csv {common} {steer}")
        for name in ("directivity", "peak_directivity"):
            expected = made["results"][name]["value"]
            assert read["results"][name]["value"] == pytest.approx(expected, rel=1e-11)
        assert {c["code"] for c in read["caveats"]} <= {c["code"] for c in made["caveats"]}


def test_the_file_holds_the_currents_themselves(results, sites):
    made = results(f"{SYNTHESIZE} geodetic.csv --wavelength 5m --steer 30,60 --output best.tsv")
    layout = io.read_layout("best.tsv")
    u = [np.sqrt(1 / 16), np.sqrt(3 / 16), np.sqrt(3 / 4)]
    field = layout.weights @ np.exp(2j * np.pi * layout.positions @ u / 5)
    assert sum(abs(layout.weights) ** 2) / abs(field) ** 2 == pytest.approx(made["sensitivity"])
    assert layout.weights.tolist() == [complex(*pair) for pair in made["weights"]]
    assert layout.steering == pytest.approx(np.radians([30, 60]))
    assert layout.labels[:2] == ("A0", "A1")


def test_the_spread_follows_from_the_moments_that_are_read_back(results):
    made = results(f"{ROW} --goal spread --steer 30 --sensitivity 1 --output best.csv")
    read = results("antenna array best.csv")
    spread = read["covariance"][0][0] + (read["mean"][0] - 0.5) ** 2
    assert spread == pytest.approx(made["spread"], rel=1e-11)


def test_another_steering_takes_the_place_of_the_files(results):
    results(f"{ROW} --steer 30 --sensitivity 0dB --output even.csv")
    expected = results("antenna array --lattice 6 --spacing 0.3wl --steer -50")["directivity"]
    assert results("antenna array even.csv --steer -50")["directivity"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("design", "wave"),
    [
        ("--length 3wl", ""),
        ("--length 1wl --superdirectivity 1e6", ""),
        ("--length 40cm --steer 50 --superdirectivity 20dB", "--frequency 2GHz"),
    ],
)
def test_the_current_reads_back_to_the_same_figures(results, design, wave):
    made = results(f"{SYNTHESIZE} {design} {wave} --output best.csv")
    read = results(f"antenna line --current best.csv {wave}")
    for name in ("variance", "directivity", "peak_directivity"):
        assert read[name] == pytest.approx(made[name], rel=1e-11)
    assert made["spread"] < made["uniform_spread"]


def test_a_level_is_over_uniform_weights_and_the_table_gives_gain_and_price(emcorr, results):
    line = f"{ROW} --steer 90 --sensitivity 3dB --null 0"
    made = results(f"{line} --tradeoff curve.csv")
    assert made["sensitivity"] == pytest.approx(10**0.3 / 6)
    assert made["null_level"] < 1e-25
    gain = 10 * np.log10(made["directivity"] / made["uniform_directivity"])
    text = " ".join(emcorr(line).stdout.split())
    assert f"directivity changes by {gain:+.2f} dB" in text
    assert "price is +3.00 dB" in text
    bounds, figures = np.loadtxt("curve.csv", delimiter=",", skiprows=1).T
    assert np.interp(made["sensitivity"], bounds, figures) == pytest.approx(
        made["directivity"], rel=0.01
    )


@pytest.mark.parametrize(
    ("line", "titles"),
    [
        (f"{ROW} --null 50 --sensitivity 1", ["What sensitivity buys", "Elevation plane", "null"]),
        (f"{SYNTHESIZE} --length 2wl", ["What superdirectivity buys", "Pattern", "Current"]),
    ],
)
def test_the_report_shows_the_tradeoff_and_both_patterns(emcorr, folder, line, titles):
    emcorr(f"{line} --report page.html")
    page = (folder / "page.html").read_text()
    assert all(f">{title}<" in page for title in [*titles, "this design", "uniform"])


def test_strict_writes_no_regularised_weights(emcorr, folder):
    line = f"{SYNTHESIZE} --lattice 32 --spacing 0.2wl --output best.csv --strict"
    assert "regularized" in emcorr(line, code=4).stderr
    assert not (folder / "best.csv").exists()


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        ("", 2, "Give a LAYOUT file"),
        ("--lattice 8 --spacing 0.5wl --sensitivity 0.1", 3, "The least is 0.125,"),
        ("--lattice 8 --spacing 0.5wl --sensitivity 0", 2, "above zero"),
        ("--lattice 2 --spacing 0.5wl --null 20 --null 40", 3, "at most 1 null"),
        ("--lattice 4000x4000 --spacing 0.5wl", 3, "limit"),
        ("--lattice 8 --spacing 0.5wl --superdirectivity 2", 2, "needs --length"),
        ("station.csv --frequency 1MHz:2MHz:3", 2, "one --frequency"),
        ("station.csv --frequency 60MHz --output station.csv", 2, "overwrite"),
        ("--length 2wl --output best.json", 2, "must end in .csv or .tsv"),
        ("--length 2wl --null 20", 2, "--null applies to an array"),
        ("--length 2wl --superdirectivity 1", 3, "The least is 1.054"),
        ("--length 500wl", 2, "from 0.001 to 200"),
    ],
)
def test_refusals(emcorr, options, code, words):
    assert words in " ".join(emcorr(f"{SYNTHESIZE} {options}", code=code).stderr.split())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y,phased_theta\n0,0,10\n1,0,20\n", "line 3.*the same in every row"),
        ("x,y,phased_phi\n0,0,10\n1,0,10\n", "none for phased_theta"),
    ],
)
def test_a_file_holds_one_whole_steering(folder, text, words):
    (folder / "bad.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        io.read_layout("bad.csv")


@pytest.mark.parametrize("line", [ROW, f"{SYNTHESIZE} --length 2wl"])
def test_the_table_can_be_spelt_in_ascii(emcorr, line):
    assert "\\" not in console.printable(emcorr(line).stdout, None)

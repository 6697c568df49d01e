"""The command for arrays, against published values and patterns integrated here."""

import numpy as np
import pytest
from scipy import constants
from scipy.signal import windows

from emcorr.antenna import Array

LOFAR = "lofar/etrs-antenna-positions-CS002-DE601.csv"


def unit(theta, phi):
    theta, phi = np.broadcast_arrays(theta, phi)
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)


def integrated(positions, weights, toward, power=lambda u: 1):
    """Directivity by a rule on each half space, exact to rounding up to 5 wavelengths across."""
    nodes, rule = np.polynomial.legendre.leggauss(50)
    theta = np.r_[nodes + 1, nodes + 3] * np.pi / 4
    rule = np.tile(rule, 2) * np.pi / 4 * np.sin(theta)

    def intensity(u):
        return power(u) * abs(np.exp(2j * np.pi * u @ positions.T) @ weights) ** 2

    sphere = unit(theta[:, None], np.arange(90) * np.pi / 45)
    return 2 * intensity(toward) / (rule @ intensity(sphere).mean(axis=1))


def lattice(nx, ny, dx, dy):
    return np.array([(i * dx, j * dy, 0) for i in range(nx) for j in range(ny)])


def steered(positions, amplitudes, theta, phi, **keywords):
    toward = unit(*np.radians([theta, phi]))
    weights = amplitudes * np.exp(-2j * np.pi * positions @ toward)
    return integrated(positions, weights, toward, **keywords)


@pytest.mark.parametrize(
    ("name", "where", "count", "megahertz", "dbi"),
    [
        (LOFAR, "STATION=CS002 ANTENNA-TYPE=LBA", 96, 60, [20.752222, 19.799943]),
        (LOFAR, "STATION=CS002 ANTENNA-TYPE=HBA", 48, 150, [17.631188, 16.951405]),
        (LOFAR, "STATION=DE601 ANTENNA-TYPE=LBA", 96, 60, [20.399033, 20.234556]),
        (LOFAR, "STATION=DE601 ANTENNA-TYPE=HBA", 96, 150, [20.761135, 19.821645]),
        ("ovro_lwa/antennas.csv", "used=True", 352, 60, [25.373093, 25.487575]),
        ("mwa/mwa_128T_layout.csv", "", 128, 150, [21.050155, 21.091307]),
        ("hera/antenna_layout_hera_phase1.csv", "", 39, 150, [15.623246, 16.095260]),
        ("oskar/layout.txt", "", 2587, 100, [35.430311, 33.930030]),
    ],
)
def test_real_stations(answer, shared, name, where, count, megahertz, dbi):
    filters = [f"--where={pair}" for pair in where.split()]
    for steer, expected in zip(["--steer 0", "--steer 45,0"], dbi, strict=True):
        line = f"antenna array --frequency {megahertz}MHz --budget 0.1 {steer}"
        found = answer(line, shared / "data/antenna" / name, *filters)
        assert found["inputs"]["element_count"]["value"] == count
        directivity = found["results"]["directivity"]["value"]
        assert 10 * np.log10(directivity) == pytest.approx(expected, abs=1e-5)


def test_the_example_station(emcorr, folder):
    r = (
        np.loadtxt("station.csv", delimiter=",", skiprows=4, usecols=(1, 2, 3))
        * 160e6
        / constants.c
    )
    w = np.exp(-2j * np.pi * r @ unit(np.pi / 4, 0))
    power = (w @ np.sinc(2 * np.linalg.norm(r[:, None] - r, axis=-1)) @ w.conj()).real
    done = emcorr("antenna array station.csv --frequency 160MHz --steer 45,0 --strict")
    assert f"{10 * np.log10(256**2 / power):.2f} dBi" in done.stdout.splitlines()[2]
    for words in ("256 elements", "isotropic", "half space", "z axis", "right angles"):
        assert words in done.stdout


@pytest.mark.parametrize(
    ("element", "power"),
    [
        ("isotropic", lambda u: 1),
        ("dipole", lambda u: 1 - u[..., 2] ** 2),
        ("dipole:X", lambda u: 1 - u[..., 0] ** 2),
        ("dipole:y", lambda u: 1 - u[..., 1] ** 2),
        ("dipole:3,0,-4", lambda u: 1 - (u @ [0.6, 0, -0.8]) ** 2),
        ("cosine", lambda u: np.maximum(u[..., 2], 0) ** 2),
        ("cosine:1.5", lambda u: np.maximum(u[..., 2], 0) ** 3),
    ],
)
def test_every_element_on_a_tapered_lattice(results, element, power):
    options = f"--spacing 0.5wl,0.6wl --taper taylor:30,5 --element {element} --steer 35,-20"
    found = results(f"antenna array --lattice 7x4 {options}")
    amplitudes = np.outer(windows.taylor(7, 5, 30), windows.taylor(4, 5, 30)).ravel()
    expected = steered(lattice(7, 4, 0.5, 0.6), amplitudes, 35, -20, power=power)
    assert found["directivity"] == pytest.approx(expected, rel=1e-10)


def test_one_number_is_a_line_along_x(results):
    found = results("antenna array --lattice 16 --spacing 0.5wl --taper chebyshev:35dB --steer 30")
    assert found["sidelobe_level"] == pytest.approx(10**-3.5, rel=1e-6)
    assert found["mean"][1:] == pytest.approx([0, 0], abs=1e-12)  # a cone about x
    assert found["covariance"][1][1] == pytest.approx(found["covariance"][2][2])


@pytest.mark.parametrize("steer", [None, (40, 100)])
@pytest.mark.parametrize("taper", [None, "hamming"])
def test_the_weights_of_a_file_are_multiplied(results, folder, steer, taper):
    rng = np.random.default_rng(3)
    order = rng.permutation(20)
    positions, weights = lattice(5, 4, 0.45, 0.7)[order], rng.normal(1, 0.3, (20, 2))
    rows = np.column_stack([positions[:, :2], weights])
    np.savetxt("w.txt", rows, header="x_wl y_wl real imag", comments="")
    weights = weights @ [1, 1j]
    options = "--steer {},{}".format(*steer) if steer else ""
    if taper:
        weights = weights * np.outer(np.hamming(5), np.hamming(4)).ravel()[order]
        options += " --taper hamming"
    found = results(f"antenna array w.txt {options}")
    expected = steered(positions, weights, *(steer or (0, 0)))
    assert found["directivity"] == pytest.approx(expected, rel=1e-10)


def test_a_sweep_shares_its_budget_and_pads_its_grating_lobes(answer, monkeypatch):
    budgets, beam = [], Array.beam

    def noted(self, budget):
        budgets.append(budget)
        return beam(self, budget=budget)

    monkeypatch.setattr(Array, "beam", noted)
    sweep = f"{0.5 * constants.c}:{0.9 * constants.c}:2"
    found = answer(
        f"antenna array --lattice 4x4 --spacing 1m --frequency {sweep} --steer 30 --budget 8"
    )
    values = {name: entry["value"] for name, entry in found["results"].items()}
    assert budgets == [4, 4]
    expected = [steered(lattice(4, 4, d, d), 1, 30, 0) for d in (0.5, 0.9)]
    assert values["directivity"] == pytest.approx(expected, rel=1e-10)
    assert values["grating_theta"] == [[None], [pytest.approx(np.arcsin(1 / 0.9 - 0.5))]]
    assert np.shape(values["covariance"]) == (2, 3, 3)


def test_with_no_time_the_directivity_and_the_cuts_still_come(answer, folder):
    line = (
        "antenna array station.csv --frequency 3GHz --steer 0 --budget 0 --cuts cuts.csv --step 0.1"
    )
    found = answer(line)
    assert found["results"]["sidelobe_level"]["value"] is None
    assert found["results"]["directivity"]["value"] == pytest.approx(256, rel=0.05)  # sparse
    assert found["caveats"]
    assert "nan" not in (folder / "cuts.csv").read_text()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "either a LAYOUT"),
        ("--lattice 4x4", "either a LAYOUT"),
        ("station.csv --lattice 4x4 --spacing 1wl", "either a LAYOUT"),
        ("station.csv", "--frequency or --wavelength is needed"),
        ("station.csv --frequency 1MHz --taper hann", "fit none"),
        ("station.csv --frequency 1MHz --column east=2", "no role"),
        ("--lattice 4x0 --spacing 1wl", "whole number"),
        ("--lattice 4x4x4 --spacing 1wl", "NXxNY"),
        ("--lattice 100000x100000 --spacing 1wl", "number of elements"),
        ("--lattice 4 --spacing 0.5", "needs a unit"),
        ("--lattice 4 --spacing 0,5wl", "decimals with a point"),
        ("--lattice 4 --spacing 0.5,0.6wl", "needs a unit"),
        ("--lattice 4 --spacing 1m", "--frequency or --wavelength is needed"),
        ("--lattice 4 --spacing 1wl --frequency 1GHz:2GHz:3", "one frequency only"),
        ("--lattice 4 --spacing 1wl --steer 22,5,0", "too many commas"),
        ("--lattice 4 --spacing 1wl --steer 200", "from -180 to 180"),
        ("--lattice 4 --spacing 1wl --taper taylor", "side-lobe level"),
        ("--lattice 4 --spacing 1wl --taper gauss", "no known taper"),
        ("--lattice 4 --spacing 1wl --element patch", "no known element"),
        ("--lattice 4 --spacing 1wl --element cosine:1,5", "decimals with a point"),
        ("--lattice 4 --spacing 1wl --element dipole:0,0,0", "--element"),
        ("--lattice 4 --spacing 1wl --where a=b", "applies to a file"),
        ("--lattice 4 --spacing 1wl --budget -1", "negative"),
    ],
)
def test_bad_usage_names_its_cause(emcorr, options, cause):
    assert cause in emcorr(f"antenna array {options}", code=2).stderr


def test_heights_in_metres_need_a_frequency_beside_wavelengths(emcorr, folder):
    (folder / "mixed.csv").write_text("x (wl),y (wl),z (m)\n0,0,0\n1,0,1\n")
    assert "is needed" in emcorr("antenna array mixed.csv", code=2).stderr


def test_bad_data_names_the_file_and_the_line(emcorr, folder):
    (folder / "bad.csv").write_text("x,y\n0,0\n1,nan\n")
    assert "bad.csv, line 3" in emcorr("antenna array bad.csv --frequency 1GHz", code=3).stderr


def test_a_taper_on_one_element_and_on_none(emcorr, results, folder):
    (folder / "one.csv").write_text("x,y\n1,2\n")
    found = results("antenna array one.csv --unit wl --taper hann")
    assert found["directivity"] == pytest.approx(1)
    (folder / "ends.csv").write_text("x,y,weight\n0,0,1\n1,0,0\n2,0,1\n")
    assert "is zero at" in emcorr("antenna array ends.csv --unit wl --taper hann", code=2).stderr


def test_uneven_ground_with_no_steering_says_what_to_add(answer, folder):
    (folder / "hill.csv").write_text("x,y,z\n0,0,0\n7.3,0,0.25\n0,9.1,0\n")
    for options, expected in [("1m", True), ("1m --steer 0", False), ("30m", False)]:
        caveats = answer(f"antenna array hill.csv --wavelength {options}")["caveats"]
        assert ("not-steered" in [caveat["code"] for caveat in caveats]) == expected


def test_a_long_pair_sum_is_announced(emcorr, monkeypatch):
    line = "antenna array station.csv --frequency 160MHz --steer 0 --budget 0"
    assert "Summing" not in emcorr(line).stderr
    monkeypatch.setattr("emcorr.cli.antenna.array.work._MANY", 100)
    assert "Summing 32,640 pairs" in emcorr(line).stderr
    assert "Summing" not in emcorr("antenna array --lattice 16x16 --spacing 0.5wl").stderr


def test_a_peak_just_short_of_a_whole_turn_reads_as_zero(emcorr):
    shown = emcorr("antenna array --lattice 4x4 --spacing 0.5wl --steer 30,359.999").stdout
    assert shown.count("φ = 0.00°") == 2


@pytest.mark.parametrize("command", ["array", "coupling"])
def test_names_from_a_file_stay_text_in_a_report(command, emcorr, folder):
    names = [r"$\frac{$", "<b>bold</b>", "_$x^$", "W" * 3000]
    more = ",length,radius,voltage", ",0.47,0.001,1"
    header, row = more if command == "coupling" else ("", "")
    rows = [f"{name},{0.3 * i},{i % 2}{row}" for i, name in enumerate(names)]
    (folder / "$a^$.csv").write_text("\n".join([f"name,x,y{header}", *rows]))
    emcorr(f"antenna {command} '$a^$.csv' --wavelength 1m --report a.html")
    assert "<b>bold" not in (folder / "a.html").read_text("utf-8")

import csv
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import special

LATTICE = "--lattice 16x12 --spacing 0.6wl --element cosine:1"
SWEEP = "--frequency 1GHz:2GHz:3"


def test_a_map_agrees_with_steering_the_array(results):
    found = results(f"antenna scan {LATTICE} --points 21 --cone 50 --map map.csv")
    for name in ("highest", "lowest"):
        steer = f"{found[f'{name}_theta']}rad,{found[f'{name}_phi']}rad"
        steered = results(f"antenna array {LATTICE} --steer {steer}")["directivity"]
        assert found[f"{name}_directivity"] == pytest.approx(steered, rel=1e-10)
    rows = list(csv.DictReader(Path("map.csv").read_text("utf-8-sig").splitlines()))
    assert len(rows) == 317  # the whole points within a circle of radius 10
    within = [float(row["directivity"]) for row in rows if float(row["theta_deg (deg)"]) <= 50]
    assert found["scan_loss"] == pytest.approx(max(within) / min(within))


def test_a_map_of_a_file_over_a_sweep(results):
    found = results("antenna scan station.csv --frequency 50MHz:60MHz:2 --points 5 --below")
    assert len(found["scan_loss"]) == 2
    assert min(found["lowest_theta"]) > math.pi / 2


def test_tolerances_of_a_half_wave_line(answer, results):
    line = "antenna tolerances --lattice 200 --spacing 0.5wl"
    found = results(f"{line} --phase-error 10 --amplitude-error 20% --failure 5%")
    coherent, square = 0.95**2 * math.exp(-(math.radians(10) ** 2)), 0.95 * 1.04
    beam = coherent * 200 + square - coherent
    assert found["directivity"] == pytest.approx(beam / square)
    assert found["loss"] == pytest.approx(200 * square / beam)
    assert found["power_ratio"] == pytest.approx(square)
    assert found["intensity_ratio"] == pytest.approx(beam / 200)
    assert found["sidelobe_floor"] == pytest.approx((square - coherent) / beam)
    in_db = results(f"{line} --amplitude-error 1 dB")["power_ratio"]
    assert in_db == pytest.approx(math.exp(2 * (math.log(10) / 20) ** 2))
    rounded = answer(f"{line} --bits 3")
    assert rounded["results"]["quantized_directivity"]["value"] == pytest.approx(200)
    assert [caveat["code"] for caveat in rounded["caveats"]] == ["quantization-not-random"]


def test_tolerances_toward_a_null(answer, results):
    Path("odd.csv").write_text("x (wl),y (wl),amplitude,phase\n0,0,1,0\n0.5,0,1,180\n")
    assert results("antenna tolerances odd.csv --phase-error 5")["intensity_ratio"] is None
    found = answer("antenna tolerances --lattice 99 --spacing 0.5wl --element dipole --failure 1%")
    assert [caveat["code"] for caveat in found["caveats"]] == ["no-beam"]


@pytest.mark.parametrize(
    ("line", "name", "value"),
    [
        (f"scan {LATTICE} --below --report page.html", "highest_directivity", 0),
        ("scan --lattice 4x4 --spacing 0.5wl --element half-wave:x@0.5wl", "scan_loss", None),
        ("aperture --diameter 10wl --element ground-x --steer 120", "directivity", 0),
        ("aperture --diameter 10wl --element dipole:z", "aperture_efficiency", 0),
    ],
)
def test_a_null_has_a_caveat(answer, line, name, value):
    found = answer(f"antenna {line}")
    assert [caveat["code"] for caveat in found["caveats"]] == ["no-beam"]
    assert found["results"][name]["value"] == value


def test_the_table_of_an_aperture_shows_its_spread(emcorr):
    lines = emcorr("antenna aperture --diameter 1e-6wl").stdout.splitlines()
    spreads = [float(line.split()[3]) for line in lines if line.startswith("spread")]
    assert spreads == pytest.approx([math.sqrt(0.3)] * 2, rel=1e-4)  # of a Huygens source


def test_apertures(results):
    piston = results("antenna aperture --diameter 3m --wavelength 10cm --element cosine:0")
    ka = 30 * math.pi
    assert piston["directivity"] == pytest.approx(ka**2 / (1 - special.j1(2 * ka) / ka))
    horn = results("antenna aperture --width 300wl --height 200wl --illumination-y cosine")
    assert horn["illumination_efficiency"] == pytest.approx(8 / math.pi**2)
    assert horn["covariance"][1][1] == pytest.approx(1 / 400**2, rel=0.01)
    for shape, share in [
        ("parabolic", 3 / 4),
        ("parabolic:0,2", 5 / 9),
        ("Parabolic:-20dB", 0.55**2 / 0.37),
        ("gaussian:10dB", 2 * np.tanh(math.log(10) / 4) / (math.log(10) / 2)),
        ("uniform --blockage 1wl", 0.96),
        ("uniform --blockage 0wl", 1),
    ]:
        found = results(f"antenna aperture --diameter 5wl --illumination {shape}")
        assert found["illumination_efficiency"] == pytest.approx(share)


@pytest.mark.parametrize(
    ("line", "figures"),
    [
        (f"scan --lattice 8x8 --spacing 0.1m {SWEEP} --points 31", 3),
        (f"tolerances --lattice 8x8 --spacing 0.1m {SWEEP} --steer 20,40 --bits 4", 3),
        (f"aperture --diameter 1m {SWEEP} --steer 20 --element ground-x", 4),
        ("aperture --width 2wl --height 0.1wl --steer 90", 2),
        (f"aperture --width 1m --height 1m {SWEEP} --illumination sine-series:1", 3),
    ],
)
def test_reports_and_tables(emcorr, line, figures):
    emcorr(f"antenna {line} --report page.html --output table.csv")
    assert Path("page.html").read_text("utf-8").count("<figure") == figures
    assert "directivity" in Path("table.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("scan station.csv --frequency 160MHz --budget 0", "budget is 0 s"),
        (f"scan {LATTICE} --points 4 --cone 1", "within --cone"),
        (f"scan --lattice 2 --spacing 1m {SWEEP} --points 2001 --map m.csv", "fewer --points"),
        (f"tolerances {LATTICE}", "at least one of"),
        (f"tolerances {LATTICE} --amplitude-error 0.5", "needs a unit"),
        (f"tolerances {LATTICE} --failure 5", "share below 1"),
        ("aperture --diameter 2wl --width 1wl", "either --diameter"),
        ("aperture --diameter 2m", "--frequency or --wavelength"),
        ("aperture --diameter 2wl --blockage 3wl", "less than --diameter"),
        ("aperture --diameter 2wl --blockage -1wl", "0 or more"),
        ("aperture --diameter 1e6wl", "size in wavelengths"),
        ("aperture --diameter 2wl --illumination cosine", "no shape for a disc"),
        ("aperture --diameter 2wl --illumination parabolic:-10", "-10dB"),
        ("aperture --width 2wl --height 1wl --illumination parabolic", "no shape for a rectangle"),
    ],
)
def test_bad_usage(answer, line, words):
    assert words in answer(f"antenna {line}", code=2)["error"]["message"]

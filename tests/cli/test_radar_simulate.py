"""``emcorr radar simulate``."""

import csv

import numpy as np
import pytest

from emcorr import radar

SMALL = "radar simulate --radius 10wl --surface gaussian:0.1wl,2wl --spheres 32"


def test_with_no_option_it_agrees_with_the_model_and_has_no_caveat(answer):
    found = answer("radar simulate")
    assert not found["caveats"]
    direct, model, ratio = map(found["results"].get, ("direct", "kirchhoff", "kirchhoff_ratio"))
    assert ratio["low"] < 1 < ratio["high"] < 1.5
    model = np.array(model["value"])
    assert np.mean((direct["low"] < model) & (model < direct["high"])) > 0.8
    assert max(model[0], model[-1]) < 2e-3 * model.max()


def test_the_numbers_are_those_of_the_library(results):
    found = results(
        "radar simulate --radius 1m --surface gaussian:5mm,20cm --wavelength 10cm --spheres 32 "
        "--permittivity 4 --loss-tangent 0.2 --pulse rectangular:8ns --bandwidth 1GHz --seed 3 "
        "--delay -1ns:9ns:6 --altitude 3.5m --beam 15 --beam-offset 2,90 --kernel report"
    )
    expected = radar.sphere_ensemble(
        1,
        radar.Surface.stretched_exponential(0.005, 0.2, 2),
        spheres=32,
        permittivity=4 - 0.8j,
        wavelength=0.1,
        pulse=radar.Pulse.rectangular(8e-9),
        bandwidth=1e9,
        delay=np.linspace(-1e-9, 9e-9, 6),
        distance=4.5,
        beam=radar.Beam.gaussian(np.radians(15), offset=np.radians(2), azimuth=np.pi / 2),
        kernel="report",
        rng=3,
    )
    for name in ("direct", "cross", "coherent", "incoherent"):
        assert found[name] == pytest.approx(getattr(expected, name).value, rel=1e-9)
    assert found["direct"][2] == pytest.approx(found["kirchhoff"][2], rel=0.2)


def test_a_sweep_of_steady_waves(emcorr, results):
    line = f"{SMALL} --frequency 1GHz:3GHz:3 --permittivity inf"
    found = results(line)
    assert found["frequency"] == [1e9, 2e9, 3e9]
    assert found["coherent"][0] == pytest.approx(np.exp(-((0.2 * np.pi) ** 2)), rel=0.25)
    assert found["kirchhoff"] == pytest.approx([1, 1, 1], rel=0.02)
    assert "-∞" in emcorr(f"{line} --report sweep.html").stdout  # a conductor does not depolarize


def test_table_output_and_report(emcorr, folder):
    done = emcorr(f"{SMALL} --output echo.csv --report echo.html")
    assert "32 rough spheres of ka = 62.83" in done.stdout
    assert len(done.stdout.splitlines()) < 35
    assert "--output has them all" in done.stdout
    rows = list(csv.DictReader((folder / "echo.csv").read_text("utf-8-sig").splitlines()))
    assert len(rows) > 50
    assert all(
        float(r["direct_low"]) <= float(r["direct"]) <= float(r["direct_high"]) for r in rows
    )
    page = (folder / "echo.html").read_text("utf-8")
    for words in ("Relief, as the radar sees it", "Kirchhoff model", "incoherent part"):
        assert words in page


def test_brownian_relief_moves_the_nearest_point(results):
    found = results(f"{SMALL} --surface brownian:0.8,0.08,1wl --degree 40")
    assert found["kirchhoff_ratio"] == pytest.approx(1, abs=0.4)


def test_delays_and_distances_read_as_in_the_other_commands(results):
    swept = results(f"{SMALL} --delay -5ns:25ns:7")
    assert swept["delay"][1] == 0
    listed = results(f"{SMALL} --delay 0,5ns --distance inf")
    assert listed["direct"] == pytest.approx(swept["direct"][1:3], rel=1e-2)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ("--bandwidth 20MHz", "narrow-receiver"),
        ("--radius 2wl", "small-sphere"),
        ("--delay 900ns --report one.html", "outside-echo"),
    ],
)
def test_a_caveat_is_raised_once(answer, options, code):
    caveats = answer(f"{SMALL} {options}")["caveats"]
    assert [caveat["code"] for caveat in caveats].count(code) == 1


def test_strict_stops_at_a_caveat(emcorr):
    assert "few-spheres" in emcorr(f"{SMALL} --spheres 4 --strict", code=4).stderr


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--radius 1737km --frequency 425MHz", "emcorr radar echo"),
        ("--frequency 1GHz:2GHz:3 --pulse 1ns", "steady waves"),
        ("--frequency 1GHz:2GHz:202", "from 2 to 201"),
        ("--beam 10", "--distance"),
        ("--radius 5", "needs a unit"),
        ("--distance 10wl", "radius"),
        ("--permittivity 3+1j", "passive"),
        ("--altitude 20wl --beam 1 --beam-offset 90", "no echo"),
        ("--permittivity 1", "no echo"),
        ("--spheres 2", "from 4"),
        ("--delay 0:5:11", "Delays are in s"),
    ],
)
def test_bad_usage(emcorr, options, words):
    assert words in emcorr(f"radar simulate {options}", code=2).stderr

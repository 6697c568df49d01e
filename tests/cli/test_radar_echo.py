"""``emcorr radar echo``."""

import math

import numpy as np
import pandas as pd
import pytest
from oracles import sphere_facets as oracle
from scipy.constants import au, c

MOON = "radar echo --target moon --law hagfors:65 --permittivity 2.8 --frequency 1.3GHz"
LAMBERT = "radar echo --radius 1000km --spin 1e-4 --law cosine:1 --reflectivity 0.3 --wavelength 1m"
SOUNDER = (
    "radar echo --target mars --altitude 300km --speed 3.4km/s --surface gaussian:1m,60m "
    "--permittivity 4 --frequency 20MHz"
)


def test_the_moon_with_the_fewest_options(emcorr, results):
    done, found = emcorr(MOON), results(MOON)
    assert "11.56 ms behind" in done.stdout
    assert len(done.stdout.splitlines()) < 50
    assert "wide-angle" in done.stderr
    assert 10 * math.log10(found["path_loss"]) == pytest.approx(271, abs=0.5)  # as amateurs know it
    area = np.trapezoid(found["echo"], found["delay"])
    assert area == pytest.approx(found["cross_section"], rel=1e-3)


def test_a_lambert_sphere_in_closed_form(results):
    """Its echo is (1 - t/T)² in delay, and 1 - ξ² in Doppler."""
    found, depth = results(f"{LAMBERT} --delay 0:6ms:7"), 2e6 / c
    assert found["relative_cross_section"] == pytest.approx(0.4)
    assert found["limb_delay"] == pytest.approx(depth)
    assert found["limb_doppler"] == pytest.approx(200)
    assert found["delay_half_power_width"] == pytest.approx(depth * (1 - 0.5**0.5))
    assert found["doppler_half_power_width"] == pytest.approx(200 * 2**0.5)
    assert found["peak_delay"] == found["peak_doppler"] == 0
    expected = 0.6 * math.pi * 1e6 * c * (1 - np.arange(7) * 1e-3 / depth) ** 2
    assert found["echo"] == pytest.approx(expected)
    spectrum = results(f"{LAMBERT} --doppler -100Hz:100Hz:3")["echo"]
    means = 1 - np.array([0.25, 0, 0.25]) - 0.5**2 / 12
    assert spectrum == pytest.approx(0.3 * math.pi * 1e12 / 200 * means)


def test_one_delay_or_a_list(results):
    swept = results(f"{LAMBERT} --delay 0:6ms:7")["echo"]
    assert results(f"{LAMBERT} --delay 1ms,4ms")["echo"] == pytest.approx([swept[1], swept[4]])
    ring = results(f"{LAMBERT} --delay 1ms --doppler -200:200:9 --report ring.html")
    assert np.dot(ring["echo"], ring["doppler_width"]) == pytest.approx(swept[1])


def test_a_long_pulse_returns_the_whole_cross_section(results):
    found = results(f"{MOON} --pulse 2s")
    assert found["peak"] == pytest.approx(found["cross_section"])
    assert found["delay_half_power_width"] == pytest.approx(2)
    area = np.trapezoid(found["echo"], found["delay"])
    assert area == pytest.approx(2 * found["cross_section"], rel=1e-3)


@pytest.mark.parametrize("line", [MOON, f"{MOON} --beam 0.1 --beam-offset 0.15,30", SOUNDER])
def test_the_spectrum_and_the_map_hold_the_total(emcorr, results, line):
    found = results(f"{line} --against doppler")
    total = pytest.approx(found["cross_section"], rel=1e-4)  # they end 60 dB down
    assert np.dot(found["echo"], found["doppler_width"]) == total
    emcorr(f"{line} --against map --output map.csv")
    table = pd.read_csv("map.csv")
    assert len(table) == 101 * 101
    cells = table["echo (m2/s/Hz)"] * table["delay_width (s)"] * table["doppler_width (Hz)"]
    assert cells.sum() == total


@pytest.mark.parametrize("power", ["1kW", "1000", "30dBW", "60dBm"])
def test_watts_by_the_radar_equation(answer, power):
    found = answer(f"{MOON} --power {power} --gain 40dBi --receive-gain 30dB --pulse 1s")["results"]
    area, watts = found["cross_section"]["value"], found["received_power"]["value"]
    expected = 1e3 * 1e7 * (c / 1.3e9) ** 2 * area / (4 * math.pi) ** 3 / (384.4e6 - 1737.4e3) ** 4
    assert watts / expected == pytest.approx(1)
    assert max(found["echo"]["value"]) / watts == pytest.approx(1)
    assert found["echo"]["unit"] == "W"


def test_an_altimeter(results):
    found = results(
        "radar echo --radius 6371km --altitude 1336km --law cosine:1 --reflectivity 0.5 "
        "--pulse gaussian:3ns --beam 1.3 --rms-height 0.5m --delay -10ns:90ns:21"
    )
    t, width = np.array(found["delay"]), math.radians(1.3)
    expected = oracle.brown(t, 6371e3, 1336e3, width, 3e-9 / 2.35482, 0.5)
    assert found["echo"] == pytest.approx(expected, rel=1e-3)
    assert "limb_doppler" not in found


def test_a_preset_is_overridden(answer):
    inputs = answer(
        "radar echo --target Venus --distance 0.3au --law hagfors:300 --reflectivity 0.1"
    )
    found = {name: entry["value"] for name, entry in inputs["inputs"].items()}
    assert (found["radius"], found["spin"]) == (6051.8e3, 1.73e-7)
    assert found["distance"] == pytest.approx(0.3 * au)


def test_the_report_has_the_curves_and_the_map(emcorr, folder):
    emcorr(f"{SOUNDER} --pulse gaussian:100ns --report page.html")
    page = (folder / "page.html").read_text(encoding="utf-8")
    assert page.count("<svg") == 4
    assert all(words in page for words in ("Delay-Doppler map", "coherent echo is 49.5 %"))


def test_points_outside_the_echo(emcorr):
    assert "outside-echo" in emcorr(f"{MOON} --delay 1:10:5 --report page.html").stderr
    emcorr(f"{MOON} --delay 0:1ms:5 --strict")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("radar echo --law hagfors:65 --permittivity 3", "--target"),
        ("radar echo --target moon --law cosine:1 --permittivity 3 --against map", "--frequency"),
        ("radar echo --target moon --surface gaussian:1wl,9wl --permittivity 3", "--frequency"),
        (f"{MOON} --altitude 100km --against doppler", "--speed"),
        (f"{MOON} --distance 100km", "altitude"),
        (f"{MOON} --power 1kW", "--gain"),
        (f"{MOON} --power 1mw --gain 3dBi", "such as"),
        (f"{MOON} --gain 35", "35dBi"),
        (f"{MOON} --beam-offset 0.1", "--beam"),
        (f"{MOON} --beam 1 --beam-offset 0,1", "decimals"),
        (f"{MOON} --beam 1,3", "decimals"),
        (f"{MOON} --beam horn:3", "no known beam"),
        (f"{MOON} --beam cone:0.1 --beam-offset 2", "no echo"),
        (f"{MOON} --pulse chirp:1us", "LENGTH,BANDWIDTH"),
        (f"{MOON} --pulse barker:13", "no known pulse"),
        (f"{MOON} --delay 1:12ms:5", "unit"),
        (f"{MOON} --delay 2ms:1ms:5", "rise"),
        (f"{MOON} --delay 0.001,5ms", "unit"),
        (f"{MOON} --doppler 3Hz", "start:stop:count"),
        (f"{MOON} --against delay --doppler -1:1:3", "cannot go with"),
        (f"{MOON} --against doppler --delay 1ms", "cannot go with"),
        (f"{MOON} --delay 0:1ms", "start:stop:count"),
        (f"{MOON} --delay 0:1ms:9999 --doppler -1:1:9999", "cells"),
        (f"{LAMBERT} --beam 1", "--distance"),
        (f"{LAMBERT} --power 1 --gain 3dBi", "--distance"),
    ],
)
def test_bad_usage(emcorr, line, words):
    assert words in emcorr(line, code=2).stderr

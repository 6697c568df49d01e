"""``emcorr antenna limits``."""

from pathlib import Path

import numpy as np
import pytest

LIMITS = "antenna limits"


def test_a_beam_and_a_pulse(results):
    found = results(f"{LIMITS} --current triangular --length 3m --wavelength 0.5m --duration 2us")
    assert found["length_spread"] == pytest.approx(3 / np.sqrt(40))
    assert found["beam_spread"] == pytest.approx(np.sqrt(3) / (6 * np.pi))
    assert (found["beam_product"], found["beam_bound"]) == pytest.approx((np.sqrt(0.3), 0.5))
    assert found["time_spread"] == pytest.approx(2e-6 / np.sqrt(40))
    assert found["frequency_spread"] == pytest.approx(np.sqrt(3) / (2e-6 * np.pi))


def test_chu_for_circular_polarization(results):
    found = results(
        f"{LIMITS} --radius 0.1m --wavelength {2 * np.pi}m --polarization circular --efficiency 0.5"
    )
    assert found["q"] == pytest.approx(510 / 2)
    assert found["bandwidth_hz"] == pytest.approx(299792458 / (2 * np.pi) / 255)


def test_an_infinite_spread_is_null_with_a_caveat(emcorr, answer):
    line = f"{LIMITS} --current uniform --length 2wl"
    found = answer(line)
    assert found["results"]["beam_product"]["value"] is None
    assert [caveat["code"] for caveat in found["caveats"]] == ["infinite-spread"]
    assert "∞" in emcorr(f"{line} --report limits.html").stdout
    emcorr(f"{line} --strict", code=4)


@pytest.mark.parametrize(
    "options",
    [
        "--radius 10mm --frequency 400MHz:900MHz:3 --current dipole --length 20mm --duration 1us",
        "--radius 0.01wl:0.1wl:3 --current cosine --length 2wl",
        "--current dipole --length 0.5wl:2wl:3",
    ],
)
def test_sweeps(emcorr, options):
    emcorr(f"{LIMITS} {options} --output limits.csv")
    assert len(Path("limits.csv").read_text("utf-8").splitlines()) == 4


def test_a_file_and_a_report(emcorr):
    done = emcorr(
        f"{LIMITS} --current current.csv --frequency 145MHz --radius 0.1m --report r.html"
    )
    assert "length spread" in done.stdout
    assert Path("r.html").read_text("utf-8").count("<svg") == 3


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", "Give a --current"),
        ("--length 1wl --radius 0.1wl", "Give a --current"),
        ("--current cosine", "needs a --length"),
        ("--current dipole --duration 1us", "depends on its --length"),
        ("--current cosine --length 1wl --vswr 2", "--vswr applies to --radius"),
        ("--radius 1cm", "--frequency or --wavelength is needed"),
        ("--radius 0.1wl --vswr 1", "above 1"),
        ("--radius 0.1wl --efficiency 60", "at most 1"),
        ("--current cosine --duration 2us --frequency 1GHz:2GHz:3", "do not depend on --frequency"),
        ("--radius 1cm:2cm:3 --frequency 1GHz:2GHz:3", "Sweep only one"),
    ],
)
def test_bad_usage(emcorr, options, words):
    assert words in emcorr(f"{LIMITS} {options}", code=2).stderr


@pytest.mark.parametrize(("text", "share"), [("0.6", 0.6), ("60%", 0.6), ("-10dB", 0.1)])
def test_an_efficiency_as_people_give_it(results, text, share):
    found = results(f"{LIMITS} --radius 0.1m --wavelength {2 * np.pi}m --efficiency {text}")
    assert found["q"] == pytest.approx(1010 * share)


def test_an_impossible_duration_is_blamed_and_not_the_length(emcorr):
    said = emcorr("antenna limits --current cosine --duration 1e-200", code=2).stderr
    assert "--duration" in said
    assert "--length" not in said

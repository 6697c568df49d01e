"""--element, by name and by file."""

import numpy as np
import pytest
from oracles import elements as oracle
from oracles.array import unit

PAIR = "antenna array --lattice 2 --steer 20,30"
LEVEL = oracle.wire((1, 0, 0), 0.25)


def expected(power, spacing=0.5):
    places, toward = np.array([[0, 0, 0], [spacing, 0, 0]]), unit(*np.radians([20, 30]))
    weights = np.exp(-2j * np.pi * places @ toward)
    return 4 * power(toward) / oracle.integrals(places, weights, power, 30)[0]


@pytest.fixture
def pattern(folder):
    """A quarter of the pattern of a level dipole over ground, for two ports."""
    theta, phi = (part.ravel() for part in np.mgrid[0:91:5, 0:91:5])
    field = np.sqrt(LEVEL(unit(np.radians(theta), np.radians(phi))))
    rows = np.vstack([np.column_stack([p + 0 * phi, theta, phi, field**p]) for p in (1, 2)])
    np.savetxt(folder / "my pattern.csv", rows, "%g", ",", header="port,t,phi,value", comments="")
    return "my pattern.csv"


@pytest.mark.parametrize(
    ("element", "power"),
    [
        ("half-wave", oracle.wire((0, 0, 1))),
        ("half-wave:1,2,3", oracle.wire((1, 2, 3))),
        ("half-wave:x@0.25wl", LEVEL),
        ("dipole@0.4wl", oracle.wire((0, 0, 1), 0.4, half_wave=False)),
    ],
)
def test_names(results, element, power):
    found = results(f"{PAIR} --spacing 0.5wl --element {element}")
    assert found["directivity"] == pytest.approx(expected(power), rel=1e-10)


def test_a_height_follows_the_sweep(results):
    sweep = "--frequency 299.792458MHz:599.584916MHz:2"
    found = results(f"{PAIR} --spacing 0.5m {sweep} --element half-wave:x@25cm")
    both = expected(LEVEL), expected(oracle.wire((1, 0, 0), 0.5), 1)
    assert found["directivity"] == pytest.approx(both, rel=1e-10)


def test_a_file_with_settings_and_a_report(results, pattern, folder):
    element = f"{pattern},port=1,theta=t,scale=field,mirror=xy,ground=yes"
    found = results(f"{PAIR} --spacing 0.5wl --report r.html --element", element)
    assert found["directivity"] == pytest.approx(expected(LEVEL), rel=1e-4)
    assert "table of 361 directions over ground" in (folder / "r.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("element", "code", "words"),
    [
        ("half-wave:z@0.1wl", 2, "reaches into the ground"),
        ("half-wave:x@1m", 2, "--frequency"),
        ("half-wave:x@1", 2, "needs a unit"),
        ("cosine@1wl", 2, "must have the form"),
        ("absent.csv", 3, "absent.csv"),
        ("my pattern.csv,ground=perhaps", 2, "ground=yes"),
        ("my pattern.csv", 3, "theta=COLUMN after the file's name"),
        ("my pattern.csv,theta=t,port=1,scale=field", 3, "FILE,mirror=xy"),
    ],
)
def test_refusals(emcorr, pattern, element, code, words):
    done = emcorr(f"{PAIR} --spacing 0.5wl --element", element, code=code)
    assert words in " ".join(done.stderr.split())


def test_the_pattern_is_not_overwritten(emcorr, pattern):
    done = emcorr(f"{PAIR} --spacing 0.5wl --element", pattern, "--grid", pattern, code=2)
    assert "overwrite" in done.stderr

"""Every array case of the reference file, and every case drawn from users' reports."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.constants import c

from emcorr.antenna import Array, Cosine, Isotropic, ShortDipole, taper
from emcorr.core.caveats import collect

FOLDER = Path(__file__).parents[1] / "reference"
ARRAYS = json.loads((FOLDER / "antenna.json").read_text("utf-8"))["arrays"]
REPORTS = json.loads((FOLDER / "antenna-cases.json").read_text("utf-8"))["cases"]


def element_of(case):
    given = case.get("element", {"type": "isotropic"})
    kind = {"isotropic": Isotropic, "short_dipole": ShortDipole, "cos_q": Cosine}[given["type"]]
    return kind(**{name: value for name, value in given.items() if name != "type"})


@pytest.mark.parametrize("case", ARRAYS, ids=lambda case: case["label"])
def test_reference_array(case):
    weights = [complex(*pair) for pair in case["weights"]]
    array = Array(case["positions"], weights, wavelength=1, element=element_of(case))
    found = array.directivity(*np.radians([case["theta_deg"], case["phi_deg"]]))
    assert found == pytest.approx(float(case["directivity"]), rel=1e-11, abs=0)


def build(given):
    if line := given.get("line"):
        positions = np.outer(range(line["n"]), [0, 0, line.get("spacing") or line["spacing_m"]])
    elif ring := given.get("ring"):
        phi = 2 * np.pi * np.arange(ring["n"]) / ring["n"]
        positions = ring["radius"] * np.column_stack([np.cos(phi), np.sin(phi), 0 * phi])
    else:
        positions = given["positions"]
    options = dict(given.get("taper", {"type": "uniform"}))
    weights = taper(options.pop("type"), len(positions), **options)
    weights = weights * np.exp(
        1j * np.radians(given.get("phase_step_deg", 0)) * np.arange(weights.size)
    )
    wavelength = c / given.get("frequency_Hz", c)
    array = Array(positions, weights, wavelength=wavelength, element=element_of(given))
    return array.steer(*np.radians(given["steer_deg"])) if "steer_deg" in given else array


def upper_mean(array):
    """The mean over the upper half space of the directivity over ground, which is twice ours."""
    t, weights = np.polynomial.legendre.leggauss(40)
    return weights / 2 @ (2 * array.directivity(np.arccos((t + 1) / 2), 0))


@pytest.mark.parametrize("case", REPORTS, ids=lambda case: case["id"])
def test_reported_fault(case):
    given = case["input"]
    with collect() as caveats:
        array = build(given)
        beam = array.beam()
    toward = np.radians(given.get("at_deg") or given["steer_deg"])
    directivity = array.directivity(*toward)
    width = beam.beamwidth_cross if given.get("cut") == "xy" else beam.beamwidth_elevation
    figures = {
        "directivity": lambda: directivity,
        "directivity_dbi": lambda: 10 * np.log10(directivity),
        "directivity_at_theta_125": lambda: array.directivity(np.radians(125), 0),
        "directivity_over_ground": lambda: 2 * directivity,
        "mean_over_upper_half": lambda: upper_mean(array),
        "hpbw_deg": lambda: np.degrees(width),
        "sidelobe_db": lambda: 10 * np.log10(beam.sidelobe_level),
        "grating_lobes_theta_deg": lambda: np.sort(np.degrees(beam.grating_theta)),
        "phase_step_deg": lambda: np.angle(array.weights[1] / array.weights[0], deg=True),
        "weights_first_half": lambda: array.weights[: (array.weights.size + 1) // 2],
    }
    codes = {caveat.code for caveat in caveats}
    for name, expected in case["expect"].items():
        if expected["value"] is None:
            assert np.isnan(figures[name]())
            assert {"hpbw_deg": "no-half-power", "sidelobe_db": "no-sidelobe"}[name] in codes
        else:
            assert figures[name]() == pytest.approx(expected["value"], rel=0, abs=expected["tol"])
    assert ("taylor-nbar" in codes) == (case["id"] == "taylor-nbar-too-small")
    if "sidelobe_db" in case["expect"]:
        assert ("grating-lobes" in codes) == (case["id"] == "grating-lobes")
    if "hpbw_deg" in case["expect"]:
        assert beam.peak_theta == pytest.approx(toward[0], abs=1e-12)
        assert beam.peak_directivity == pytest.approx(directivity, rel=1e-11)

"""The command for line sources, against currents and patterns integrated here."""

import re

import numpy as np
import pytest
from scipy import constants
from scipy.signal import windows

from emcorr.cli.antenna.line import work as command
from emcorr.cli.antenna.names import CURRENTS

ETA = constants.mu_0 * constants.c
NODES, WEIGHTS = np.polynomial.legendre.leggauss(60)
X, DX = np.r_[NODES - 1, NODES + 1] / 2, np.r_[WEIGHTS, WEIGHTS] / 2  # each half has its own rule


def integrated(shape, u0, alpha, cosine):
    """Directivity, power and mean of a current g(p/π). The rule is exact to rounding for u0 < 5."""

    def intensity(c):
        field = np.exp(1j * np.pi * np.multiply.outer(u0 * c - alpha, X)) @ (shape(X) * DX)
        return (1 - c * c) * abs(field * u0 / 2) ** 2

    total = intensity(X) @ DX
    mean = (X * intensity(X)) @ DX / total
    return [2 * intensity(np.array(cosine)) / total, ETA * np.pi / 4 * total, mean]


def figures(found):
    return [found["directivity"], found["radiated_power"], found["mean"]]


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("uniform", np.ones_like),
        ("cosine", lambda x: np.cos(np.pi * x / 2)),
        ("cosine-squared", lambda x: np.cos(np.pi * x / 2) ** 2),
        ("Cosine_Squared", lambda x: np.cos(np.pi * x / 2) ** 2),
        ("triangular", lambda x: 1 - abs(x)),
        ("dipole", lambda x: np.sin(3.3 * np.pi * (1 - abs(x)))),
        ("pedestal:0.3", lambda x: 0.3 + 0.7 * np.cos(np.pi * x / 2)),
        ("cosine-series:1,-0.4", lambda x: 1 - 0.4 * np.cos(np.pi * x)),
        ("sine_series:1,2", lambda x: np.sin(np.pi * x / 2) + 2 * np.sin(1.5 * np.pi * x)),
        ("travelling-wave:0.2", lambda x: np.exp(-0.2 * np.pi * (x + 1))),
        ("polynomial:1,0.5+2j,-1", lambda x: 1 + (0.5 + 2j) * x - x * x),
    ],
)
def test_every_shape(results, name, shape):
    found = results(f"antenna line --current {name} --length 3.3wl --steer 60")
    assert figures(found) == pytest.approx(integrated(shape, 3.3, 1.65, 0.5), rel=1e-10, abs=1e-12)


@pytest.mark.parametrize("name", ["taylor:30,5", "taylor:-30dB,5"])
def test_taylor(results, name):
    amplitudes = windows.taylor(1000, 5, 30)  # the midpoint rule is exact for a cosine series
    efficiency = amplitudes.mean() ** 2 / (amplitudes**2).mean()
    found = results(f"antenna line --current {name} --length 5000wl")
    assert found["directivity"] == pytest.approx(2 * 5000 * efficiency, rel=1e-4)  # O(1/length)
    assert 10 * np.log10(found["sidelobe_level"]) == pytest.approx(-30.2, abs=0.1)


def test_the_table_of_a_half_wave_dipole(emcorr):
    rows = emcorr("antenna line --current dipole --length 0.5wl").stdout.splitlines()
    assert rows[0] == "dipole current, 0.5 λ long"
    assert [" ".join(row.split()[:3]) for row in rows[2:]] == [
        "directivity 2.15 dBi",
        "peak 2.15 dBi",
        "beamwidth 78.08° at",
        "side lobes –",
        "power 36.54 W",
        "resistance 73.079 Ω",
    ]


def test_feed_and_wire_loss(results):
    wire = "--length 0.5wl --wavelength 2m --feed -250mm --wire-resistance 4ohm/m"
    found = results(f"antenna line --current dipole {wire}")
    assert found["radiation_resistance"] == pytest.approx(2 * 73.0790, rel=1e-6)  # |I|² = 1/2
    assert found["efficiency"] == pytest.approx(73.0790 / (73.0790 + 4 / 2), rel=1e-6)


@pytest.mark.parametrize(
    "options",
    [
        "--length 2wl --alpha 1",
        "--length 2wl --frequency 2.4GHz --steer 60deg",
        "--length 50cm --wavelength 250mm --steer 1.0471975511965976rad",
        "--length 2m --frequency 299792458 --alpha 1",
    ],
)
def test_ways_to_say_one_source(results, options):
    found = results(f"antenna line --current uniform {options}")
    assert figures(found) == pytest.approx(integrated(np.ones_like, 2, 1, 0.5), rel=1e-10)


def test_a_scan_into_invisible_space(answer):
    found = answer("antenna line --current uniform --length 2wl --alpha 2.5")
    values = [found["results"][name]["value"] for name in ("directivity", "radiated_power")]
    assert values == [None, pytest.approx(integrated(np.ones_like, 2, 2.5, 0)[1])]
    assert found["caveats"][0]["code"] == "invisible-beam"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("0\n1\n0\n", "--length 1.5wl"),
        ("z (wl),I\n4,0\n4.75,1\n5.5,0\n", ""),
        ("0 0\n150 1\n300 0\n", "--unit mm --wavelength 0.2m"),
        (
            "run;s;a\n1;0;0\n1;1,5;1\n1;3;0\n2;0;9\n",
            "--where run=1 --column current=a --wavelength 2m",
        ),
    ],
)
def test_a_file_of_samples(results, folder, text, options):
    (folder / "samples").write_text(text)
    found = results(f"antenna line --current samples --steer 60 {options}")
    assert figures(found) == pytest.approx(integrated(lambda x: 1 - abs(x), 1.5, 0.75, 0.5))


@pytest.mark.parametrize(
    ("options", "axis", "points"),
    [
        ("--length 1wl:3wl:3", "length", [1, 2, 3]),
        (
            "--length 1m --frequency 299792458:899377374:3",
            "frequency",
            [1, 2, 3] * np.array(constants.c),
        ),
    ],
)
def test_a_sweep(emcorr, results, options, axis, points):
    line = f"antenna line --current uniform --steer 60 {options}"
    found = results(line)
    assert found[axis] == list(points)
    expected = np.transpose([integrated(np.ones_like, u0, u0 / 2, 0.5) for u0 in (1, 2, 3)])
    assert figures(found) == pytest.approx(expected, rel=1e-10)
    rows = emcorr(line).stdout.split("\n\n")[1].splitlines()[2:]
    assert [row.split()[1] for row in rows] == [f"{10 * np.log10(d):.2f}" for d in expected[0]]


def test_a_caveat_of_a_sweep_comes_once_and_says_where(answer):
    (caveat,) = answer("antenna line --current cosine --length 0.1wl:0.5wl:5")["caveats"]
    assert caveat["message"].startswith("At 0.1 λ (and 4 more of 5 points): ")


def test_a_sweep_too_long_to_search_still_has_its_directivity(answer):
    count = int(command._MOST_SEARCHED / 9e5) + 1
    found = answer(f"antenna line --current uniform --length 9e5wl:1e6wl:{count}")
    assert found["results"]["directivity"]["value"][-1] == pytest.approx(2e6, rel=1e-5)
    assert found["results"]["beamwidth"]["value"] == [None] * count
    assert [caveat["code"] for caveat in found["caveats"]] == ["beam-skipped"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("cosine", "needs a --length"),
        ("cosin --length 1wl", "neither a file nor a shape"),
        ("pedestl:0.3 --length 1wl", "neither a file nor a shape"),
        ("cosine:2 --length 1wl", "must have the form cosine"),
        ("pedestal:0,3 --length 1wl", "decimals with a point"),
        ("polynomial:1,,2 --length 1wl", "not a number"),
        ("polynomial:nanj --length 1wl", "finite"),
        ("polynomial:0,0 --length 1wl", "zero everywhere"),
        ("taylor --length 1wl", "taylor:DB"),
        ("cosine --length 1m", "--frequency or --wavelength is needed"),
        ("cosine --length 1e9wl", "length in wavelengths"),
        ("cosine --length 1m --frequency 1GHz --wavelength 1m", "not both"),
        ("cosine --length 1m --wavelength 1wl", "cannot be in wavelengths"),
        ("cosine --length 1wl --frequency 1GHz:2GHz:3", "one frequency only"),
        ("cosine --length 1m:2m:3 --frequency 1GHz:2GHz:3", "not both"),
        ("cosine --length 1wl --steer 60 --alpha 0", "not both"),
        ("cosine --length 1wl --steer 60,5", "comma"),
        ("cosine --length 1wl --steer -30", "from 0 to 180"),
        ("cosine --length 1wl --feed 0.6wl", "off the wire"),
        ("cosine --length 1wl --wire-resistance 1", "per metre"),
        ("cosine --length 1wl --wire-resistance -1", "negative"),
        ("cosine --length 1wl --unit mm", "applies to a file"),
        ("cosine --length 1wl --step 1", "applies to --cuts"),
        ("current.csv", "--frequency or --wavelength is needed"),
        ("current.csv --frequency 1GHz --length 1m", "Leave out --length"),
        ("current.csv --frequency 1GHz --column y=2", "no role"),
        ("current.csv --frequency 1GHz --column z", "ROLE=COLUMN"),
        ("current.csv --frequency 1GHz --where a=1 --where A=2", "twice"),
        ("current.csv --frequency 1GHz --unit furlong", "no known unit"),
    ],
)
def test_bad_usage_names_its_cause(emcorr, options, cause):
    done = emcorr(f"antenna line --current {options}", code=2)
    assert cause in done.stderr
    assert done.stdout == ""


@pytest.mark.parametrize("name", ["line", "derive"])
def test_the_help_names_every_shape(emcorr, name):
    words = re.split(r"[\s,:]+", emcorr(f"antenna {name} --help").stdout)
    assert set(CURRENTS) <= set(words)

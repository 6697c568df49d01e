import csv
import math

import numpy as np
import pytest

LAW = "radar backscatter --law hagfors:95"
BELL = "radar backscatter --surface gaussian:0.5wl,7wl --permittivity 3"
K = math.tau  # per wavelength


def test_the_first_example(emcorr, results):
    done = emcorr(f"{LAW} --permittivity 2.8 --strict")
    assert "Hagfors's law with C = 95" in done.stdout
    assert "4.79" in done.stdout
    found = results(f"{LAW} --permittivity 2.8")
    theta, reflectivity = np.array(found["theta"]), ((2.8**0.5 - 1) / (2.8**0.5 + 1)) ** 2
    assert np.degrees(theta[[0, -1]]) == pytest.approx([0, 30])
    shape = 47.5 * (np.cos(theta) ** 4 + 95 * np.sin(theta) ** 2) ** -1.5
    assert found["sigma0"] == pytest.approx(reflectivity * shape)
    assert "rms_slope" not in found


@pytest.mark.parametrize(
    "medium",
    [
        "--permittivity 3-0.3j",
        "--permittivity 3-j0.3",
        "--permittivity '3 − 0.3i'",
        "--permittivity 3 --loss-tangent 0.1",
        "--permittivity 6-0.6j --permeability 2",
        "--reflectivity 0.0730344",
        "--reflectivity -11.36472dB",
    ],
)
def test_ways_to_give_the_medium(results, medium):
    n = (3 - 0.3j) ** 0.5
    expected = abs((n - 1) / (n + 1)) ** 2
    assert results(f"{LAW} {medium}")["reflectivity"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("surface", "angle", "expected"),  # reference values
    [
        (f"stretched:{2 / K}wl,{50 / K}wl,1.5", 12, 3.5787469601659407),
        (f"stretched:{20 / K}cm,{5 / K}m,1.5 --wavelength 10cm", 12, 3.5787469601659407),
        (f"exponential:{3 / K}m,{200 / K}m --frequency 299.792458MHz", 2, 52.660294217613135),
        (f"Gaussian:{3 / K}wl,{40 / K}wl", 10, 11.587127978636023),
        ("brownian:0.8,0.1,68cm --wavelength 68cm", 5, 34.48564560021792),
    ],
)
def test_surfaces(results, surface, angle, expected):
    found = results(f"radar backscatter --surface {surface} --permittivity inf --theta {angle}")
    assert found["sigma0"] == pytest.approx([expected], rel=1e-8)


def test_the_parts_and_the_sphere(results):
    found = results(
        "radar backscatter --law gaussian:10 --reflectivity 0.1 --shadowing --cosine-factor "
        "--diffuse -20dB,2 --cross-diffuse 0.001,1 --theta 0,70,90 --radius 2km"
    )
    cos = math.cos(math.radians(70))
    plain = math.exp(-10 * (1 / cos**2 - 1)) / cos**4
    assert found["shadowing"] == pytest.approx([1, 0.9868051898144338, 0])
    assert found["specular_part"] == pytest.approx(
        [1, plain * cos * 0.98680519, 0], rel=1e-7, abs=0
    )
    assert found["sigma0"] == pytest.approx([1.01, 0.01 * cos**2, 0])
    assert found["cross_part"] == pytest.approx([1e-3, 1e-3 * cos, 0])
    assert found["rms_slope"] == pytest.approx(10**-0.5)
    assert found["cross_section"] == pytest.approx(4e6 * math.pi * found["albedo"])


def test_the_coherent_echo(results):
    found = results(
        f"radar backscatter --surface gaussian:{0.4 / K}m,10m --wavelength 1m --reflectivity 0.5 "
        "--radius 3390km --altitude 300km"
    )
    expected = 0.4450391276757015 * math.pi * 300e3**2 / 2
    assert found["coherent_cross_section"] == pytest.approx(expected)


def test_bistatic(results):
    line = f"radar backscatter --surface gaussian:{3 / K}wl,{40 / K}wl --permittivity 3 --theta 30"
    found = results(f"{line} --theta-scattered -30,40")
    assert [found["perpendicular"][1], found["parallel"][1]] == pytest.approx(
        [3.59847474, 1.31917107]
    )
    back = results(line)["sigma0"][0]
    assert found["parallel"][0] == pytest.approx(back, rel=1e-9, abs=0)
    round_ = results(f"{line} --theta-scattered 30 --phi 0:180:3")
    assert round_["phi"] == pytest.approx([0, math.pi / 2, math.pi])
    assert round_["perpendicular"][2] == pytest.approx(back, rel=1e-9, abs=0)


def test_a_peak_that_overflows_costs_no_other_angle(answer):
    line = "radar backscatter --surface brownian:0.002,0.1,1wl --permittivity 3"
    found = answer(f"{line} --theta 10 --report a.html")
    assert found["results"]["sigma0"]["value"][0] > 0
    assert [caveat["code"] for caveat in found["caveats"]] == ["no-peak"]
    assert "specular direction" in answer(line, code=4)["error"]["message"]


def test_a_deep_tail_is_shown_and_has_its_caveat(emcorr):
    done = emcorr(f"{BELL} --theta 60 --strict", code=4)
    assert "reaches 60°" in done.stderr
    assert "∞" not in done.stdout


@pytest.mark.parametrize(
    "line",
    [
        f"{LAW} --permittivity 3-1j --diffuse 0.02 --cross-diffuse 0.002 --theta 0:90:4",
        f"{LAW} --reflectivity 0 --theta 0:90:4",
        f"{BELL} --theta 0:90:4 --radius 1km",
        f"{BELL} --theta 30 --theta-scattered -90:90:4",
    ],
)
def test_files(emcorr, folder, line):
    emcorr(f"{line} --output a.csv --report a.html")
    assert "<svg" in (folder / "a.html").read_text("utf-8")
    with (folder / "a.csv").open(encoding="utf-8") as file:
        assert len(list(csv.reader(file))) == 5


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("radar backscatter --permittivity 3", "exactly one of --law"),
        (LAW, "exactly one of --permittivity"),
        (f"{LAW} --permittivity 3+0.3j", "jωt"),
        (f"{LAW} --permittivity 2,8", "comma"),
        (f"{LAW} --permittivity 3-1j --loss-tangent 0.1", "real"),
        (f"{LAW} --reflectivity 7", "from 0 to 1"),
        (f"{LAW} --reflectivity 0.1 --loss-tangent 0.1", "need --permittivity"),
        (f"{LAW},5 --permittivity 3", "hagfors:C"),
        ("radar backscatter --law muhleman:3 --permittivity 3", "no known law"),
        ("radar backscatter --law gaussian:-3 --permittivity 3", "positive"),
        ("radar backscatter --surface gaussian:1m,9m --permittivity 3", "--frequency or"),
        ("radar backscatter --surface gaussian:1,9 --permittivity 3", "needs a unit"),
        ("radar backscatter --surface stretched:1wl,9wl --permittivity 3", "HEIGHT,LENGTH,POWER"),
        ("radar backscatter --surface stretched:1wl,9wl,3 --permittivity 3", "at most 2"),
        (f"{BELL} --diffuse 0,02", "decimals with a point"),
        (f"{BELL} --theta 0:100:5", "from 0 to 90"),
        (f"{BELL} --theta 0:30", "two colons"),
        (f"{BELL} --theta 7,5", "must rise"),
        (f"{BELL} --theta 0.1:0.5rad:3", "one end"),
        (f"{BELL} --phi 20", "needs --theta-scattered"),
        (f"{BELL} --theta-scattered 20", "and --theta"),
        (f"{BELL} --theta 1,2 --theta-scattered 3,4", "Only one of"),
        (f"{BELL} --theta 1 --theta-scattered 3 --shadowing", "--shadowing applies"),
        (f"{LAW} --permittivity 3 --altitude 1km", "needs a --surface"),
    ],
)
def test_bad_usage(answer, line, words):
    assert words in answer(line, code=2)["error"]["message"]


@pytest.mark.parametrize(
    ("options", "codes"),
    [
        ("--law hagfors:95 --wavelength 1m", ["small-sphere"]),
        (
            "--surface gaussian:0.5wl,7wl --wavelength 1m --altitude 1m",
            ["small-sphere", "near-field"],
        ),
        ("--surface gaussian:0.5wl,7wl --altitude 1m", []),
    ],
)
def test_sizes_are_judged_where_the_wavelength_is_known(answer, options, codes):
    caveats = answer(f"radar backscatter --permittivity 3 --radius 1m {options}")["caveats"]
    assert [caveat["code"] for caveat in caveats] == codes

"""The command for coupled dipoles and wires."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from oracles.wires import nec2c

from emcorr.antenna import Wires

YAGI = Path(__file__).parents[2] / "examples" / "yagi.csv"
RUN = "antenna coupling "


@pytest.fixture(autouse=True)
def files(folder):
    shutil.copy(YAGI, folder)
    Path("pair.csv").write_text("x (wl),length (wl)\n0,0.47\n0.3,0.47\n")


def table(name):
    return np.loadtxt(name, delimiter=",", skiprows=1)


def test_two_half_wave_dipoles(results):
    found = results(
        RUN + "--length 0.5wl --radius 1e-9wl --spacing 0.5wl --reference-impedance 75ohm"
    )
    own, mutual = 73.0790 + 42.5151j, -12.5234 - 29.9079j
    for place, z in (("11", own), ("22", own), ("12", mutual)):
        value = complex(found[f"resistance_{place}"], found[f"reactance_{place}"])
        assert value == pytest.approx(z, abs=1e-4)
    even, odd = ((z - 75) / (z + 75) for z in (own + mutual, own - mutual))
    s11, s21 = (even + odd) / 2, (even - odd) / 2
    assert found["coupling"] == pytest.approx(abs(s21) ** 2, rel=1e-4)
    expected = (2 * (s11.conjugate() * s21).real / (1 - abs(s11) ** 2 - abs(s21) ** 2)) ** 2
    assert found["envelope_correlation"] == pytest.approx(expected, rel=1e-4)


def test_a_sweep_of_collinear_dipoles(results):
    found = results(RUN + "--length 1m --offset 1m:2m:3 --wavelength 2m --report page.html")
    assert found["resistance_12"] == pytest.approx([26.4, 2.0, -4.1], abs=0.05)
    assert "Mutual impedance" in Path("page.html").read_text("utf-8")


def test_sweeps_may_begin_at_zero_or_below(results):
    side_by_side, collinear = -12.5234, 26.396
    for sweep, point, expected in (
        ("--spacing 0.5wl --offset 0wl:1wl:3", 0, side_by_side),
        ("--spacing 0.5wl --offset -1wl:1wl:3", 1, side_by_side),
        ("--spacing 0wl:1wl:3 --offset 0.5wl", 0, collinear),
    ):
        found = results(RUN + f"--length 0.5wl {sweep}")["resistance_12"]
        assert len(found) == 3
        assert found[point] == pytest.approx(expected, abs=1e-3)


def test_the_width_of_the_gap(results):
    for text, width in (("0", 0), ("0.05wl", 0.05)):
        found = results(RUN + f"pair.csv --radius 0.001wl --drive 1 --gap {text}")
        wires = Wires([[0, 0, 0], [0.3, 0, 0]], 0.47, 1e-3, [1, 0], wavelength=1, gaps=width)
        assert found["active_reactance"] == pytest.approx(wires.active_impedance().imag)


def test_a_direction_along_the_wires_has_a_caveat(answer):
    found = answer(RUN + "yagi.csv --frequency 145MHz --toward 0")
    assert [caveat["code"] for caveat in found["caveats"]] == ["no-beam"]


def test_a_whole_wavelength_has_only_the_impedance_at_the_maximum(answer, emcorr):
    found = answer(RUN + "--length 1wl,0.5wl --spacing 1wl")
    assert [caveat["code"] for caveat in found["caveats"]] == ["no-feed-impedance"]
    values = {name: entry["value"] for name, entry in found["results"].items()}
    assert values["resistance_11"] is values["resistance_12"] is values["coupling"] is None
    assert values["resistance_11_at_maximum"] == pytest.approx(198.95, abs=0.01)
    emcorr(RUN + "--length 1wl --strict", code=4)


@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
def test_the_example_against_nec2c(results):
    found = results(RUN + "yagi.csv --frequency 140MHz:146MHz:4 --toward 90,0 --strict")
    centres = np.outer([0, 0.4, 0.72, 1.26, 1.85], [1, 0, 0])
    yagi = centres, [1.02, 0.972, 0.915, 0.9, 0.88], 0.003, [0, 1, 0, 0, 0]
    z, gain = nec2c(*yagi, ratios=np.linspace(140, 146, 4) / 299.792458)
    assert np.array(found["active_resistance"]) == pytest.approx(z.real, rel=0.02)
    for name in ("directivity", "peak_gain"):
        assert 10 * np.log10(found[name]) == pytest.approx(gain, abs=0.1)


def test_ports_and_files(results):
    files = "--matrix z.csv --currents i.csv --output all.csv --report page.html"
    found = results(RUN + f"pair.csv --radius 0.001wl --drive 2 --port all --segments 20 {files}")
    wires = Wires(
        [[0, 0, 0], [0.3, 0, 0]], 0.47, 1e-3, [0, 1], wavelength=1, ports=[0, 1], segments=20
    )
    assert table("z.csv")[:, 2:4] @ [1, 1j] == pytest.approx(wires.impedance_matrix().ravel())
    assert table("i.csv")[21:, 2:] @ [1, 1j] == pytest.approx(wires.current(1)[1])
    assert found["envelope_correlation"] == pytest.approx(wires.envelope_correlation()[0, 1])
    assert found["peak_front_to_back"] == pytest.approx(wires.beam().peak_front_to_back)
    assert "active_resistance_2 (ohm)" in Path("all.csv").read_text("utf-8")
    assert "Around the wires" in Path("page.html").read_text("utf-8")


def test_a_feed_by_name(results):
    line = RUN + "yagi.csv --frequency 145MHz"
    assert results(line, "--drive", "Driven") == results(line)


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("", 2, "Give either"),
        ("--length 1m", 2, "--frequency"),
        ("--length 0.5wl,0.4wl", 2, "need --spacing"),
        ("--length 0.5wl --offset 0.3wl", 2, "touch"),
        ("--length 0.5wl --spacing 0", 2, "touch"),
        ("--length 0.5wl --spacing -1wl", 2, "zero or positive"),
        ("--length 0.5wl --spacing 1wl:2wl:3 --offset 1wl:2wl:3", 2, "only one"),
        ("--length 0.5wl --segments 20", 2, "applies to a file"),
        ("yagi.csv --spacing 1m", 2, "applies to --length"),
        ("yagi.csv", 2, "not in wavelengths"),
        ("yagi.csv --frequency 145MHz --drive 9", 2, "no wire"),
        ("yagi.csv --frequency 145MHz --segments 21", 2, "even"),
        ("yagi.csv --frequency 145MHz --radius 1mm", 2, "leave out --radius"),
        ("yagi.csv --frequency 145GHz", 3, "check the units"),
        ("pair.csv --drive 1", 2, "--radius"),
        ("pair.csv --radius 0.001wl", 2, "--drive 2"),
        ("pair.csv --radius 0.2wl --drive 1", 3, "pair.csv: Wires 1 and 2"),
    ],
)
def test_refusals(emcorr, line, code, words):
    assert words in " ".join(emcorr(RUN + line, code=code).stderr.split())

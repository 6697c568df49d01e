"""Tables of wires, as people save them."""

import numpy as np
import pytest

from emcorr.core import caveats
from emcorr.core.errors import InputError
from emcorr.io import read_wires


@pytest.fixture
def read(tmp_path):
    def run(text, **keywords):
        (tmp_path / "wires.csv").write_text(text, "utf-8")
        return read_wires(tmp_path / "wires.csv", **keywords)

    return run


@pytest.mark.parametrize(
    "text",
    [
        "x,length,radius,voltage\n0,1.02,0.003,0\n0.4,0.97,0.003,1\n",
        "Element;Position (cm);Half length (cm);Diameter (mm);Feed\nR;0;51;6;\nDE;40;48,5;6;yes\n",
        "My Yagi\n\nNo.\tBoom position [mm]\tElement length [mm]\tdia [mm]\tVoltage (mV)\tPhase\n"
        "1\t0\t1020\t6\t-\t-\n2\t400\t970\t6\t1000\t0\n",
        "x,length,radius,real,imag\n0,1020mm,3mm,,\n40cm,970mm,3mm,1,0\n",
        "x,length,radius,amplitude (dB)\n0,1.02,0.003,\n0.4,0.97,0.003,0\n",
    ],
)
def test_spellings(read, text):
    wires = read(text)
    assert wires.centres == pytest.approx(np.array([[0, 0, 0], [0.4, 0, 0]]))
    assert wires.lengths == pytest.approx([1.02, 0.97])
    assert wires.radii == pytest.approx([0.003, 0.003])
    assert wires.voltages == pytest.approx([0, 1])


def test_phases_loads_and_names(read):
    head = "name,y,z,length,voltage (V),phase (deg),load (Ω),load_x (kohm)\n"
    wires = read(head + "a,0,1,2,2,90,50+5j,\nb,1,0,2,,,,-0.1\n", unit="wl", wavelength=3)
    assert wires.centres.tolist() == [[0, 0, 3], [0, 3, 0]]
    assert wires.voltages == pytest.approx([2j, 0])
    assert wires.loads == pytest.approx([50 + 5j, -100j])
    assert (wires.labels, wires.radii) == (("a", "b"), None)


def test_no_header_needs_the_columns(read):
    wires = read("0 1.02\n0.4 0.97\n", columns={"x": 1, "length": 2})
    assert (wires.lengths.tolist(), wires.voltages) == ([1.02, 0.97], None)


def test_an_unread_column_has_a_caveat(read):
    with caveats.collect() as raised:
        read("x,length,inductance\n0,1,0\n1,1,2e-7\n")
    assert [caveat.code for caveat in raised] == ["unused-column"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0,1\n1,1\n", "no column for the length"),
        ("spacing,length\n0,1\n0.2,1\n", "no column for the position"),
        ("x,length\n0,1\n1,-1\n", "line 3.*above zero"),
        ("x,length,radius,diameter\n0,1,0.1,0.2\n", "could each be radius"),
        ("x,length,amplitude (mA)\n0,1,1\n", "fed with voltages"),
        ("x,length,phase\n0,1,\n1,1,90\n", "line 2.*empty"),
        ("x,length,load (pF)\n0,1,5\n", "unit of impedance"),
        ("x,length,load\n0,1,-5\n", "negative resistance"),
    ],
)
def test_refusals(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)

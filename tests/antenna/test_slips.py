"""What a newcomer types in Python by mistake."""

from pathlib import Path

import numpy as np
import pytest

from emcorr import InputError, io
from emcorr.antenna import Array, Current, LineSource, Wires
from emcorr.core import caveats

STATION = Path(__file__).parents[2] / "examples" / "station.csv"
SOURCES = {
    "array": lambda: Array.lattice((4, 4), 0.5, wavelength=1),
    "line": lambda: LineSource(Current.cosine(), 2, wavelength=1),
    "wires": lambda: Wires([[0, 0, 0]], 0.48, 1e-3, 1, wavelength=1),
}


@pytest.mark.parametrize("name", SOURCES)
def test_a_theta_in_degrees_has_a_caveat(name):
    source = SOURCES[name]()
    for method in filter(None, [source.directivity, getattr(source, "steer", None)]):
        for theta, expected in [(45, True), ([0, -30], True), (2 * np.pi, False)]:
            with caveats.collect() as raised:
                method(theta)
            assert ("angle-in-degrees" in {caveat.code for caveat in raised}) == expected


def test_a_whole_layout_in_place_of_its_positions():
    with pytest.raises(InputError, match=r"Array\(layout.positions, layout.weights"):
        Array(io.read_layout(STATION), frequency=60e6)


def test_two_filters_in_one():
    with pytest.raises(InputError, match="Repeat it for each further column"):
        io.read_layout(STATION, where={"name": "A1,up=0"})

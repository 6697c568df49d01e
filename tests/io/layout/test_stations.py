"""The layouts of real radio telescopes, against the values published beside them."""

import numpy as np
import pytest

from emcorr import InputError, io
from emcorr.core import caveats

LOFAR = "lofar/etrs-antenna-positions-CS002-DE601.csv"
OVRO = "ovro_lwa/antennas.csv"


def lofar(station, kind):
    return LOFAR, {"STATION": station, "ANTENNA-TYPE": kind}


@pytest.fixture
def read(shared):
    return lambda name, where=None: io.read_layout(shared / "data/antenna" / name, where=where)


@pytest.mark.parametrize(
    ("name", "where", "count", "megahertz", "dbi"),
    [
        (*lofar("CS002", "LBA"), 96, 60, [20.752222, 19.799943]),
        (*lofar("CS002", "HBA"), 48, 150, [17.631188, 16.951405]),
        (*lofar("DE601", "LBA"), 96, 60, [20.399033, 20.234556]),
        (*lofar("DE601", "HBA"), 96, 150, [20.761135, 19.821645]),
        (OVRO, {"used": True}, 352, 60, [25.373093, 25.487575]),
        ("mwa/mwa_128T_layout.csv", None, 128, 150, [21.050155, 21.091307]),
        ("hera/antenna_layout_hera_phase1.csv", None, 39, 150, [15.623246, 16.095260]),
        ("oskar/layout.txt", None, 2587, 100, [35.430311, 33.930030]),
    ],
)
def test_directivity_at_the_zenith_and_45_degrees_east(read, name, where, count, megahertz, dbi):
    r = read(name, where).positions * megahertz * 1e6 / 299792458  # in wavelengths
    assert len(r) == count
    w = np.exp(-2j * np.pi * r @ np.transpose([[0, 0, 1], [0.5**0.5, 0, 0.5**0.5]]))
    power = sum(
        w[m] * (np.sinc(2 * np.linalg.norm(r - r[m], axis=1)) @ w.conj()) for m in range(count)
    )
    assert 10 * np.log10(count**2 / power.real) == pytest.approx(dbi, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "where", "origin", "first"),
    [
        (*lofar("CS002", "LBA"), [52.915115, 6.869829], [0.2333, 0.4208, 0]),
        (OVRO, {"used": "True"}, [37.240420, -118.282822], [169.9371, 3.6045, 0.0941]),
    ],
)
def test_origin_and_first_row_to_the_published_digits(read, name, where, origin, first):
    layout = read(name, where)
    assert np.degrees(layout.origin[:2]) == pytest.approx(origin, abs=5e-7)
    assert layout.positions[0] == pytest.approx(first, abs=5e-5)


@pytest.mark.parametrize(
    ("name", "where", "advice"),
    [
        (LOFAR, None, "--where STATION=CS002"),
        (LOFAR, {"station": "de601"}, "--where ANTENNA-TYPE="),
        (OVRO, None, "--where used=True"),
    ],
)
def test_a_missing_filter_is_suggested(read, name, where, advice):
    with caveats.collect() as raised:
        read(name, where)
    assert advice in raised[0].message


def test_a_wrong_filter_lists_the_stations(read):
    with pytest.raises(InputError, match="'CS002', 'DE601'"):
        read(*lofar("CS001", "LBA"))

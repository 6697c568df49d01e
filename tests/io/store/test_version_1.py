"""A store that format version 1 wrote. It is never made anew: every release must read it.

It was ingested from our own one-port files, in two steps: the states at 0°, 180° and 360° of the
position `p2`, and then all the rest. S11 is position + angle/1000 + j × the frequency in GHz.
"""

import shutil
from pathlib import Path

import numpy as np
import xarray as xr
from analyser_files import read, sweep, write

from emcorr import io

STORE = Path(__file__).parent / "version_1.zarr"


def values(positions, angles):
    return np.add.outer(np.add.outer(positions, np.divide(angles, 1000)), [1j, 2j, 3j])


def test_every_value():
    angles = [0, 90, 180, 270]
    expected = xr.Dataset(
        {"s11": (("position", "stir", "frequency"), values([1, 2], angles))},
        {
            "position": ["p1", "p2"],
            "stir": ("stir", np.radians(angles), {"units": "rad", "periodic": 1, "states": 4}),
            "frequency": ("frequency", [1e9, 2e9, 3e9], {"units": "Hz"}),
            "source": (("position", "stir"), [[f"a_{angle}deg.s1p" for angle in angles]] * 2),
        },
        {
            "format": "Touchstone 1, 1 port, RI",
            "files": 10,
            "notes": "The angle of each file is taken from its name.\n"
            "The state at 360° repeats the first one turn later, and is left out.",
            "skipped": "",
            "strays": "",
        },
    )
    campaign, caveats = read(STORE)
    xr.testing.assert_identical(campaign.compute(), expected)
    assert not caveats


def test_plain_xarray_opens_it():
    plain = xr.open_zarr(STORE)
    assert plain.attrs["emcorr_format_version"] == 1
    np.testing.assert_array_equal(plain.s11, values([2, 1], [0, 180, 360, 90, 270]))
    in_order = plain.sortby(["position_place", "stir_place"])
    np.testing.assert_array_equal(in_order.s11, values([1, 2], [0, 90, 180, 270, 360]))


def test_it_takes_new_states(tmp_path):
    store = shutil.copytree(STORE, tmp_path / "copy.zarr")
    angles = [0, 90, 180, 270, 360]
    for position in (2, 3):
        for angle in angles:
            write(tmp_path / f"run/p{position}/a_{angle}deg.s1p", sweep(position + angle / 1000))
    campaign = io.ingest_campaign(tmp_path / "run", store)
    np.testing.assert_array_equal(campaign.s11, values([1, 2, 3], angles[:4]))

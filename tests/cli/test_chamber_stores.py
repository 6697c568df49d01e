"""`emcorr chamber ingest`, and `simulate` into a store."""

import shutil

import numpy as np
import pytest
import xarray as xr
from analyser_files import folder_of, sweep, write

from emcorr import chamber, io
from emcorr.chamber.simulators import fields
from emcorr.io.store import writing


@pytest.mark.parametrize(
    ("options", "settings", "names"),
    [
        ("", {}, ["s21"]),
        ("--ports 2 --positions 2", {"positions": 2}, ["s11", "s21", "s12", "s22"]),
    ],
)
def test_a_simulated_store_holds_what_the_library_simulates(emcorr, options, settings, names):
    emcorr(f"chamber simulate --states 70 --frequencies 1100 --seed 3 --output a.zarr {options}")
    campaign = io.read_campaign("a.zarr")
    expected = chamber.simulate_chamber(70, 1100, rng=3, **settings).data[names]
    assert (list(campaign), campaign.s21.dtype) == (names, complex)
    assert campaign.stir.attrs == expected.stir.attrs
    xr.testing.assert_equal(campaign, expected)
    np.testing.assert_array_equal(xr.open_zarr("a.zarr").s21, expected.s21)
    assert "replaces nothing" in emcorr("chamber simulate --output a.zarr", code=2).stderr


def test_ingest_says_what_is_new(emcorr, results, folder):
    folder_of(folder / "run", ["s_0", "s_1", "s_2"])
    assert results("chamber ingest run s.zarr --step 90deg")["new_files"] == 3
    assert results("chamber ingest run s.zarr")["new_files"] == 0
    write(folder / "run/s_3.s1p", sweep(3))
    assert results("chamber ingest run s.zarr") == {
        "new_files": 1,
        "new_sweeps": 1,
        "files": 4,
        "states": 4,
        "size": 4 * 3 * 16,
        "format_version": 1,
    }
    assert io.read_campaign("s.zarr").stir.periodic
    assert "is a store already" in emcorr("chamber ingest s.zarr t.zarr", code=3).stderr
    emcorr("chamber ingest run s.zarr --output s.zarr/zarr.json", code=2)


def test_a_bare_array_may_be_given_many_frequencies(emcorr):
    np.save("a.npy", np.ones((2, 20_001), complex))
    emcorr("chamber ingest a.npy s.zarr --frequency 1GHz:3GHz:20001")
    np.testing.assert_allclose(io.read_campaign("s.zarr").frequency, 1e9 + 1e5 * np.arange(20_001))


def test_strict_writes_no_store(emcorr, folder):
    write(folder_of(folder / "run", ["s_0", "s_1"]) / "s_2.s1p", "")
    assert "unfinished-file" in emcorr("chamber ingest run s.zarr --strict", code=4).stderr
    assert not (folder / "s.zarr").exists()


def test_a_stopped_simulation_leaves_nothing(emcorr, folder, monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(writing.Change, "decide", stop)
    emcorr("chamber simulate --states 4 --frequencies 3 --output a.zarr", code=130)
    assert not (folder / "a.zarr").exists()


def test_a_simulation_takes_no_states_and_needs_room(emcorr, folder, monkeypatch):
    emcorr("chamber simulate --states 4 --frequencies 3 --output a.zarr")
    folder_of(folder / "run", ["s_0", "s_1"])
    assert "holds a simulation" in emcorr("chamber ingest run a.zarr", code=3).stderr
    full = shutil.disk_usage(folder)._replace(free=10**6)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: full)
    assert "need 12 MB" in emcorr("chamber simulate --output b.zarr", code=2).stderr


def test_many_states_are_simulated_in_narrow_blocks(emcorr, monkeypatch):
    expected = chamber.simulate_chamber(40_000, 11, ports=1, rng=0).data
    monkeypatch.setattr(fields, "_HELD", 4 * 40_000)
    widths, put = [], writing.Change.put
    monkeypatch.setattr(writing.Change, "put", lambda *a: widths.append(a[-1].shape[1]) or put(*a))
    emcorr("chamber simulate --states 40000 --frequencies 11 --ports 1 --output a.zarr")
    assert widths == [4, 4, 3]
    xr.testing.assert_allclose(io.read_campaign("a.zarr"), expected, rtol=0, atol=1e-14)

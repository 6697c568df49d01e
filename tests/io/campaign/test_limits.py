"""Small files that claim to be huge, one claim at a time or in many small ones, take no memory."""

import struct
import tracemalloc
import zipfile

import h5py
import numpy as np
import pytest
import scipy.io
import xarray as xr
from analyser_files import read, write

from emcorr import InputError
from emcorr.io.campaign import memory
from emcorr.io.campaign.arrays import limits
from emcorr.io.campaign.formats import FORMATS

ZEROS = {f"s21_{n}": np.zeros(2**15) for n in range(100)}  # 26 MB


@pytest.fixture(scope="module", autouse=True)
def readers():
    """Importing them is no part of the memory that a file takes."""
    return [one.reader for one in FORMATS]


def many_compressed_variables(path):
    scipy.io.savemat(path, ZEROS, do_compression=True, appendmat=False)


def many_compressed_members(path):
    with path.open("wb") as stream:
        np.savez_compressed(stream, **ZEROS)


def many_links_to_one_dataset(path):
    with h5py.File(path, "w") as file:
        file["s21_0"] = np.random.default_rng(0).random(2**15)
        file.update({f"s21_{n}": file["s21_0"] for n in range(1, 40)})


def a_dataset_packed_twice(path):
    settings = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    settings.set_chunk((4,))
    settings.set_deflate(9)
    with h5py.File(path, "w") as file:
        file.create_dataset("power", data=np.ones(4), dcpl=settings, compression="gzip")


def an_endless_header(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("s21.npy", b"\x93NUMPY\2\0" + struct.pack("<I", 2**25) + bytes(2**25))


def another_compression(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("s21.npy", b"")


def variables_that_share_their_bytes(path):
    arrays = {"power": ("a", np.ones(2**15))} | {f"v{n}": ("b", [1.0]) for n in range(100)}
    data = bytes(xr.Dataset(arrays).to_netcdf(engine="scipy"))
    head, tail = data[:8000], data[8000:]
    dims = [struct.pack(">II", 1, dim) + struct.pack(">I", 12) for dim in (1, 0)]
    assert head.count(dims[0]) == 100
    path.write_bytes(head.replace(*dims) + tail + bytes(2**18))


def many_segments(path):
    lists = "SEG_LIST_BEGIN\nSEG 1 2 9000\nSEG_LIST_END\n"
    write(path, "CITIFILE A.01.00\n" + f"VAR a MAG 9000\n{lists}" * 400)


def many_quantities(path):
    write(path, "f,what,value\n" + "".join(f"1e9,S21 {n},1j\n" for n in range(300)))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (many_compressed_variables, "claims"),
        (many_compressed_members, "claims"),
        (many_links_to_one_dataset, "claims"),
        (a_dataset_packed_twice, "packed twice"),
        (an_endless_header, "damaged"),
        (another_compression, "packed otherwise"),
        (variables_that_share_their_bytes, "damaged"),
        (many_segments, "line 14: the limit is 3 VAR"),
        (many_quantities, "300 quantities, but the limit"),
    ],
)
def test_claims_are_refused_before_they_are_met(tmp_path, monkeypatch, make, message):
    monkeypatch.setattr(limits, "_SMALL", 2**20)
    monkeypatch.setattr(limits, "_MOST_PACKING", 20)
    make(file := tmp_path / "a")
    tracemalloc.start()
    with pytest.raises(InputError, match=message):
        read(file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8e6


def test_a_grid_that_would_not_fit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "MAX_CAMPAIGN_BYTES", 60)
    rows = "".join(f"{f},{state},-3\n" for f in (1, 2) for state in range(f, f + 3))
    with pytest.raises(InputError, match="the limit on this machine"):
        read(write(tmp_path / "a.csv", "f (GHz),state,dB\n" + rows))


def test_positions_that_share_no_state_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "_FEW_PLACES", 0)
    monkeypatch.setattr(memory, "_MOST_PLACES", 2)
    for position in range(3):
        for angle in (position, position + 10):
            write(tmp_path / f"p{position}/a_{angle}deg.s1p", "# RI\n1 0 0\n")
    with pytest.raises(InputError, match=r"3 position\(s\) and 6 states"):
        read(tmp_path, positions=True)

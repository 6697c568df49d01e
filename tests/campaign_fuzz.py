"""Seeded damage to a small campaign in every format. Only an `InputError` may come of it.

The suite runs a few cases of each format. For a long run, from the tests' folder:

    NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=bounds python campaign_fuzz.py CASES [SEED [FORMAT ...]]
"""

import io as streams
import json
import random
import re
import sys
import tempfile
import warnings
import zipfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import scipy.io
import xarray as xr
from analyser_files import ENA, SAMPLES, lvm, read, write

from emcorr import InputError, io

S21 = 0.1 * np.random.default_rng(0).normal(size=(3, 4, 2)) @ [1, 1j]
ARRAYS = {"s21": S21, "frequency": 1e9 + 1e6 * np.arange(4), "angle": [0.0, 120, 240]}
LONG = "f (GHz),position,angle,S21 re,S21 im\n" + "".join(
    f"{f},P{p},{a},0.{f}{p},-0.{a}\n" for p in (1, 2) for a in (0, 120, 240) for f in (1, 2)
)
WORDS = [
    *(b"", b"0", b"-1", b"3", b"1e308", b"-1e308", b"1e999", b"-inf", b"nan", b"1e-320", b"1e29"),
    *(b"9" * 5000, b"0,5", b"1,234", b"1+2j", b"n/a", b"1e9", b"360", b"2.5", b"\xd9\xa3"),
    *(b"\n", b"\r", b"\0", b"\xff", b",", b";", b"\t", b'"', b"!", b"#", b"[", b"(", b"\\", b"/"),
    *(b"\xc2\xb2", b"\x1c", b"\x85", b"\xc2\xb0", b"\xe2\x80\xa8", b" "),
    *(b"Z", b"H", b"R", b"s", b"DB", b"MAG", b"TIME", b"END", b"BEGIN", b"Lower", b"S0_99999"),
    *(b"\n[Reference]", b"\n[Noise Data]\n", b"\nVAR a MAG 1\n", b"\nCITIFILE\n", b"\n!CW 1e999\n"),
    *(b"angle", b"time", b"delay", b"state", b"position", b"phase", b"Ex", b"Pfwd", b"max", b"S11"),
    *(b"dBm", b"rad", b"ns", b"mHz", b"stirrer 1", b"value", b"X_Value", b"No", b"Frequency"),
]
ENDS = ["little", "big"]
NUMBERS = [0, 1, 2, 8, 14, 15, 255, 2**16 - 1, 2**24, 2**31 - 1, 2**31, 2**32 - 1]
VALUES = [None, True, 0, -1, 2, 10**12, 1.5, "", "../x", "int8", "[1]", "{}", [], [0], [9, 9], {}]
OPTIONS = [{}] * 6 + [
    {"quantity": "db"},
    {"stir_axis": 0},
    {"frequency": 1e9},
    {"variable": "s21"},
    {"step": 0.1},
    {"periodic": True},
    {"columns": {"frequency_ghz": 1}},
    {"where": {2: 1}},
]


def _workbook(stream):
    book = openpyxl.Workbook()
    for row in LONG.splitlines():
        book.active.append(row.split(","))
    book.save(stream)


def _hdf5(stream):
    with h5py.File(stream, "w") as file:
        for name, values in ARRAYS.items():
            file.create_dataset(f"run/{name}", data=values, compression="gzip")


def _netcdf(engine):
    coords = {"angle": ARRAYS["angle"], "f": ("f", [1, 2, 3, 4], {"units": "GHz"})}
    power = xr.Dataset({"power": (("angle", "f"), abs(S21))}, coords)
    with tempfile.TemporaryDirectory() as folder:
        power.to_netcdf(file := Path(folder, "power.nc"), engine=engine)
        return file.read_bytes()


def _saved(save):
    save(stream := streams.BytesIO())
    return stream.getvalue()


def _sample(number):
    (path,) = SAMPLES.glob(f"{number:02}_*")
    return path.name, path.read_bytes


FILES = {
    **dict(map(_sample, [1, 3, 4, 5, 6, 7, 9, 10, 11, 12, 13, 14, 17, 22])),
    "nested.cti": lambda: (
        "CITIFILE A.01.00\nVAR angle MAG 2\nVAR FREQ MAG 2\nDATA S21 RI\nVAR_LIST_BEGIN\n0\n90\n"
        "VAR_LIST_END\nSEG_LIST_BEGIN\nSEG 1e9 2e9 2\nSEG_LIST_END\n"
        "BEGIN\n1,0\n2,0\n3,0\n4,0\nEND\n"
    ),
    "fieldfox.csv": lambda: "! DATA Freq,S21\n! DATA UNIT dB\nBEGIN\n1e9,-30\n2e9,-31\nEND\n",
    "ena.csv": lambda: f"{ENA}1e9, -20, 90\n2e9, -21, -100\n",
    "labview.lvm": lambda: lvm("X_Value\tS21 dB\tComment", "1e9\t-20\n2e9\t-21", segments=3),
    "long.csv": lambda: LONG,
    "state.csv": lambda: "f;S21;phase\nGHz;dB;deg\n1;-20,5;10\n2;-21;100\n3;-22;-170\n",
    "wide.csv": lambda: "f (GHz) \\ angle,0,120,240\n1,-1,-2,-3\n2,-4,-5,-6\n3,-7,-8,-9\n",
    "pairs.tsv": lambda: (
        "\t0 deg\t\t90 deg\t\nf\tre\tim\tre\tim\n1e9\t1\t2\t3\t4\n2e9\t5\t6\t7\t8\n"
    ),
    "turned.txt": lambda: "angle 1e9 2e9 3e9\n0 -1 -2 -3\n90 -4 -5 -6\n180 -7 -8 -9\n",
    "maxima.csv": lambda: "f/MHz,pos,Ex,Ey,Pfwd (dBm)\n80,1,5,6,30\n80,2,7,8,30\n90,1,5,4,30\n",
    "values.csv": lambda: (
        "f,state,what,value\n1e9,1,S11,1j\n1e9,1,S21,2j\n1e9,2,S11,3j\n1e9,2,S21,4j\n"
    ),
    "book.xlsx": lambda: _saved(_workbook),
    "plain.mat": lambda: _saved(lambda file: scipy.io.savemat(file, {"run": ARRAYS})),
    "packed.mat": lambda: _saved(lambda file: scipy.io.savemat(file, ARRAYS, do_compression=True)),
    "array.npy": lambda: _saved(lambda file: np.save(file, S21[0])),
    "arrays.npz": lambda: _saved(lambda file: np.savez_compressed(file, **ARRAYS)),
    "arrays.h5": lambda: _saved(_hdf5),
    "classic.nc": lambda: _netcdf("scipy"),
    "modern.nc": lambda: _netcdf("h5netcdf"),
}
FORMATS = [*FILES, "store"]


@cache
def sound(name):
    content = FILES[name]()
    return content.encode() if isinstance(content, str) else content


def with_other_words(data, rng):
    words = re.findall(rb"[\w.+-]+|[^\w.+-]", data)
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randrange(len(words)), rng.randrange(len(words))
        new = [rng.choice(WORDS)] if rng.random() < 0.8 else words[other : other + 12]
        words[at : at + rng.choice([0, 1, 1, 1, 10])] = new
    return b"".join(words)


def with_other_bytes(data, rng):
    data, used = bytearray(data), np.flatnonzero(np.frombuffer(data, np.uint8))
    for _ in range(rng.randint(1, 3)):
        at = rng.choice(used)
        if rng.random() < 0.5:
            data[at] = rng.randrange(256)
        else:
            data[at & ~3 : (at & ~3) + 4] = rng.choice(NUMBERS).to_bytes(4, rng.choice(ENDS))
    return bytes(data)


def with_another_member(data, rng):
    """An archive whose checksums hold, so that the damage reaches the reader."""
    with zipfile.ZipFile(streams.BytesIO(data)) as old, streams.BytesIO() as stream:
        chosen = rng.choice(old.namelist())
        with zipfile.ZipFile(stream, "w") as new:
            for name in old.namelist():
                new.writestr(
                    name,
                    with_other_words(old.read(name), rng) if name == chosen else old.read(name),
                )
        return stream.getvalue()


def damaged(name, rng):
    data = sound(name)
    if data.startswith(b"PK") and rng.random() < 0.7:
        return with_another_member(data, rng)
    is_binary = b"\0" in data and not (name.endswith(".npy") and rng.random() < 0.5)
    data = (with_other_bytes if is_binary else with_other_words)(data, rng)
    return data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data


def with_another_value(node, rng):
    """Change one value somewhere in a tree of JSON."""
    key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
    if isinstance(node[key], dict | list) and node[key] and rng.random() < 0.9:
        with_another_value(node[key], rng)
    else:
        node[key] = rng.choice(VALUES)


def cases(name, folder, count, rng):
    """A damaged source, written again for each case."""
    if name != "store":
        for _ in range(count):
            yield write(folder / name, damaged(name, rng))
        return
    io.ingest_campaign(write(folder / "long.csv", LONG), store := folder / "s.zarr")
    whole = (store / "zarr.json").read_bytes()
    for _ in range(count):
        root = json.loads(whole)
        parts = [root, root["attributes"], *[root["consolidated_metadata"]["metadata"]] * 4]
        with_another_value(rng.choice(parts), rng)
        yield write(store / "zarr.json", json.dumps(root)).parent


def check(source, options):
    """Whether it is read. If so, it is a campaign, in which nothing is infinite."""
    with suppress(InputError):
        campaign = read(source, **options)[0].compute()
        assert campaign.data_vars
        assert np.isfinite(campaign.stir).all()
        assert not np.isinf(campaign["delay" if "delay" in campaign.dims else "frequency"]).any()
        assert all(one.size and not np.isinf(one.values).any() for one in campaign.values())
        return True
    return False


def fuzz(name, folder, count, seed=0):
    """How many of the cases were read. The file of a case that fails stays in `folder`."""
    rng = random.Random(f"{name} {seed}")
    return sum(check(source, rng.choice(OPTIONS)) for source in cases(name, folder, count, rng))


if __name__ == "__main__":
    warnings.simplefilter("error")
    count, seed = map(int, [*sys.argv[1:], 0][:2])
    for name in sys.argv[3:] or FORMATS:
        folder = Path(tempfile.mkdtemp())
        print(name, "in", folder, end=": ", flush=True)
        print(fuzz(name, folder, count, seed), "of", count, "read")

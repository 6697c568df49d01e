"""Damaged and made-up files give sound numbers, or an InputError that names the file.

Any other exception fails, and so does any warning that is no caveat. For a longer run, set
EMCORR_FUZZ to the number of cases for each reader.
"""

import dataclasses
import io as streams
import os
import random
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from emcorr import InputError, io
from emcorr.core import caveats

CASES = int(os.environ.get("EMCORR_FUZZ", 150))
NEC = (Path(__file__).parents[2] / "examples/yagi.out").read_text(encoding="utf-8")
NEC = NEC[: NEC.index("- FREQUENCY -", NEC.index("POWER BUDGET"))] + "\n TOTAL RUN TIME: 0"
FIELDS = "1 0 0 1\n2 0 1 0\n1 1 0 0\n3 0 0 0\n"
SEEDS = {
    io.read_layout: [
        "Roof\nname;x (mm);y (mm);amplitude (dB);phase\nA1;0;0;0;0\nA2;62,5;1;-3;45\nA3;9;7;-6;9",
        "# lat lon height used\n52.9151 6.8698 49.3 1\n52.9153 6.8699 49.4 1\n52.9 6.8 49 0",
        "lat,ns,lon\n37°30'36\",S,118°15'27\"W\n37.5,S,118.2 W",
        "ecef_x,ecef_y,ecef_z,re,im\n3826577,461022,5064892,1,0\n3826578,461023,5064891,0,1",
        "x,w,phased_theta,phased_phi\nwl,mA,deg,deg\n0,1+2j,30,5\n0.5,2-1j,30,5",
        "0,0,0\n1.5,0.25,0.1\n-2.5,1,0.2\n0.75,-12,0\n7,7,7",
    ],
    io.read_current: [
        "z (mm),amplitude (mA),phase (deg)\n-490,0,-1\n0,13,-2\n490,0,-1",
        "z\treal\timag\tphased_alpha\n0\t1\t0\t2\n1\t0,5\t1\t2\n2\t0\t1\t2",
        "0.1\n1+2j\n0.3",
    ],
    io.read_wires: [
        "name,x (mm),length (mm),diameter (mm),voltage,load (kohm)\nR,0,1020,6,,\nD,412,975,6,1,5",
        "x y half_length radius amplitude_db phase load_x\n0 0 .25 .001 0 0 5\n1 0 .2 .001 -3 90 0",
    ],
    io.read_pattern: [
        "theta,phi,gain (dBi),freq (MHz)\n0,0,8,100\n90,0,-3,100\n90,90,-inf,100\n180,0,,100",
        "el,az,Re(Etheta),Im(Etheta),Re(Ephi),Im(Ephi)\n90,0,1,0,0,1\n0,0,2,1,0,0\n0,90,1,1,1,1",
        "theta,gain,directivity,co (mV),cross (mV)\n0,1,2,3,1\n45,0.5,1,2,1\n90,0,0,1,1",
        "theta\\phi (dB),0,90,180,270\n0,5,5,5,5\n90,-10,-12,-10,-12\n180,-30,-30,-30,-30",
        "Theta [deg],dB(GainTotal) [] - Freq='1GHz' Phi='0deg',"
        "dB(GainTotal) [] - Freq='1GHz' Phi='90deg'\n0,5,5\n90,-1,-2",
        f"0 180 2\n0 360 2\nFrequencies 2\nFrequency 1e9\n{FIELDS}Frequency 2e9\n{FIELDS}",
    ],
    io.read_echo: [
        "incidence (deg),sigma0 (dB),looks\n0,5.3,100\n10,-2,100\n30,-12,100",
        "delay (us);power (mW);error (%)\n10;1,5;3\n250;0,2;4\n900;0,01;5",
        "grazing,gamma0 (linear),error,pol\n80,1.5,.1,HH\n50,0.2,.1,HH\n20,n/a,.1,VV",
        "Hz,psd (W/Hz),sigma\n-5,1,.1\n0,300,.1\n5,1,.1",
    ],
    io.read_nec: [NEC],
}
PIECES = [
    *["", "0", "1", "-1", "-2.5", "1,234", "1.500", "360", "6371000", "1e308", "-1e308", "1e-320"],
    *["1e200", "9" * 30, "9" * 5000, "nan", "inf", "-inf", "2j", "1e308j", "٣", "²", "A1", "-"],
    *[",", ";", "\t", " ", "|", "\n", "\n\n", '"', '""', "#", "%", "sep=", "sep=\t\n", "−", "\xa0"],
    *["(mm)", "(km)", "_db", "(dB)", "(rad)", "(kW)", "(THz)", "wl", "mm", "°", "phi=1e99", "***"],
]
WORDS = sorted({*re.findall(r"[A-Za-z_]+", str(list(SEEDS.values())[:-1]))})
TOKEN = re.compile(r"[-+]?[\d.]+(?:[eE][-+]?\d+)?|\w+|.", re.DOTALL)


def damaged(text, rng):
    """A few tokens or lines replaced, doubled, dropped or swapped; or a heap of tokens."""
    if rng.random() < 0.05:
        return "".join(rng.choices(PIECES + WORDS + [",", "\n", "1"] * 20, k=rng.randrange(30)))
    for _ in range(rng.choice([1, 1, 2, 3, 6])):
        lines = text.splitlines(keepends=True) or [""]
        line = rng.randrange(len(lines))
        parts = lines if rng.random() < 0.2 else TOKEN.findall(lines[line]) or [""]
        filled = [n for n, part in enumerate(parts) if part[-1:].isalnum()] or [0]
        at, other = rng.choice([rng.choice(filled), *[rng.randrange(len(parts))] * 2]), parts[0]
        if rng.random() < 0.5:
            at, other = rng.choice(filled), rng.choice(parts)
        new = rng.choice(WORDS if parts[at].isalpha() and rng.random() < 0.7 else PIECES)
        parts[at] = rng.choice([new, new, new, parts[at] + new, parts[at] * 2, other, ""])
        text = "".join(lines if parts is lines else [*lines[:line], *parts, *lines[line + 1 :]])
    return text


def options(read, rng):
    if read is io.read_nec:
        return {}
    chosen = {"frequency": 1e9} if read is not io.read_echo else {}
    if rng.random() < 0.15:
        chosen["columns"] = {rng.choice(WORDS): rng.randint(1, 4) for _ in range(rng.randint(1, 2))}
    if rng.random() < 0.05:
        chosen["where"] = {rng.randint(1, 4): rng.choice(["0", "1", ""])}
    if read in (io.read_echo, io.read_pattern) and rng.random() < 0.3:
        chosen["scale"] = rng.choice(["db", "linear" if read is io.read_echo else "field"])
    return chosen


def is_read(read, path, **chosen):
    """Whether the file was read. Either way, the outcome is checked."""
    try:
        with caveats.collect():
            result = read(path, **chosen)
    except InputError as error:
        names_its_cause = path.name in str(error) or "--column" in str(error)
        assert names_its_cause
        return False
    for one in result if isinstance(result, tuple) else [result]:
        for field in dataclasses.fields(one):
            if isinstance(values := getattr(one, field.name), np.ndarray):
                may_have_holes = field.name == "power"
                assert values.size
                assert (np.isfinite(values) | np.isnan(values) & may_have_holes).all(), field.name
    return True


@pytest.mark.parametrize("read", SEEDS, ids=lambda read: read.__name__)
def test_damaged_text(saved, read):
    rng = random.Random(read.__name__)
    plain = {} if read in (io.read_nec, io.read_echo) else {"frequency": 1e9}
    assert all(is_read(read, saved(seed), **plain) for seed in SEEDS[read])
    outcomes = set()
    for _ in range(CASES // 3 if read is io.read_nec else CASES):
        content = damaged(rng.choice(SEEDS[read]), rng).encode(rng.choice(["utf-8", "utf-16"]))
        if rng.random() < 0.05:
            content = content[: rng.randrange(len(content) + 1)] + rng.randbytes(2)
        outcomes.add(is_read(read, saved(content), **options(read, rng)))
    assert outcomes == {True, False}


def test_damaged_workbooks(tmp_path):
    book = openpyxl.Workbook()
    for row in [["name", "x", "y"], ["A", 0, 0.5, True], ["B", 1.25, 2, "=B2"]]:
        book.active.append(row)
    book.active["C2"].number_format = book.active["C3"].number_format = '0.0 "m"'
    book.active["A3"], book.active["A3"].number_format = 45000, "d.m.yy"
    book.save(whole := streams.BytesIO())
    with zipfile.ZipFile(whole) as archive:
        names = [name for name in archive.namelist() if "xl/" in name and "theme" not in name]
        parts = {name: archive.read(name).decode().replace("><", ">\n<") for name in names}
    rng, path, outcomes = random.Random(0), tmp_path / "book.xlsx", set()
    for _ in range(CASES):
        victim = rng.choice([*names, *["xl/worksheets/sheet1.xml"] * 4, "the archive"])
        with zipfile.ZipFile(packed := streams.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for name, xml in parts.items():
                archive.writestr(name, damaged(xml, rng) if name == victim else xml)
        content = bytearray(packed.getvalue())
        for _ in range(3 * (victim == "the archive")):
            content[rng.randrange(len(content))] = rng.randrange(256)
        path.write_bytes(content)
        outcomes.add(is_read(io.read_layout, path))
    assert outcomes == {True, False}

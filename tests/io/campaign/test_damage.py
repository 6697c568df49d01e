"""Whatever is done to a file or to its name, the result is a campaign or an `InputError`."""

import re
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from analyser_files import SAMPLES, folder_of, marks, read, write
from hypothesis import given, settings
from hypothesis import strategies as st

from emcorr import InputError

FILES = sorted(
    path for path in SAMPLES.glob("*.*") if path.name[0].isdigit() and path.suffix != ".mat"
)
WORDS = [
    *(
        b"",
        b"0",
        b"-1",
        b"3",
        b"1e308",
        b"-1e308",
        b"1e999",
        b"-inf",
        b"nan",
        b"9" * 5000,
        b"1e-320",
    ),
    *(
        b"\n",
        b"\r",
        b"\0",
        b"\xff",
        b",",
        b";",
        b'"',
        b"!",
        b"#",
        b"[",
        b"\xc2\xb2",
        b"\x1c",
        b"\x85",
    ),
    *(b"Z", b"H", b"R", b"s", b"DB", b"MAG", b"TIME", b"END", b"BEGIN", b"Lower", b"S0_99999"),
    *(b"\n[Reference]", b"\n[Noise Data]\n", b"\nVAR a MAG 1\n", b"\nCITIFILE\n", b"\n!CW 1e999\n"),
]
EDITS = st.lists(
    st.tuples(st.integers(0, 400), st.integers(0, 12), st.sampled_from(WORDS)), max_size=3
)


@pytest.mark.parametrize("sample", FILES, ids=lambda path: path.name)
@settings(max_examples=60)
@given(edits=EDITS)
def test_edited_files(sample, edits):
    words = re.findall(rb"[\w.+-]+|[^\w.+-]", sample.read_bytes())
    for place, length, word in edits:
        start = place % len(words)
        words[start : start + (length if length > 8 else length % 2)] = [word]
    with tempfile.TemporaryDirectory() as folder, suppress(InputError):
        campaign, _ = read(write(Path(folder, sample.name), b"".join(words)))
        assert all(one.size and np.isfinite(one).all() for one in campaign.values())


PARTS = ["", "0", "1", "2", "10", "007", "9" * 40, "7,5", "1.5", "-", "_", " ", "+", "#", "²", "٣"]
UNITS = ["", "_", "deg", "°", "ms", "GHz", "angle", "p", "/", "20250101"]


@settings(max_examples=150)
@given(
    units=st.lists(st.sampled_from(UNITS), min_size=2, max_size=2),
    parts=st.lists(st.tuples(*[st.sampled_from(PARTS)] * 3), min_size=1, max_size=5),
    positions=st.booleans(),
    step=st.sampled_from([None, 0.1]),
)
def test_any_names_lose_no_file_silently(units, parts, positions, step):
    names = sorted({f"a{sign}{one}{units[0]}{other}{units[1]}x" for sign, one, other in parts})
    names = list({str(Path(name)): None for name in names})
    with tempfile.TemporaryDirectory() as folder, suppress(InputError):
        source = folder_of(Path(folder), names)
        campaign, _ = read(source, positions=positions, skip_bad_files=True, step=step)
        assert np.isfinite(campaign.stir).all()
        for mark in set(range(len(names))) - set(campaign.s11.values.real.flat):
            told = any(part in campaign.strays for part in names[mark].split("/"))
            assert told or "repeats the first" in campaign.notes, (names[mark], marks(campaign))

"""Whatever the files are called, the result is a campaign or an `InputError`."""

import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np
from analyser_files import folder_of, marks, read
from hypothesis import given, settings
from hypothesis import strategies as st

from emcorr import InputError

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

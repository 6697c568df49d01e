"""Properties of both readers: any way of saving gives the same numbers, and nothing crashes."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from emcorr import InputError, io
from emcorr.core import caveats

NUMBERS = st.floats(-1e5, 1e5) | st.integers(-99, 99).map(float)
POINTS = st.lists(st.tuples(NUMBERS, NUMBERS, NUMBERS), min_size=1, max_size=6)
PIECES = [
    *["x", "y", "z", "lat", "lon", "amp", "phase", "re", "im", "current", "station", "ecef_x"],
    *["0", "1", "-2.5", "1,234", "6371000", "1e308", "1e-320", "nan", "2j", "A1", "(mm)", "_db"],
    *[",", ",", ",", ";", "\t", " ", "|", "\n", "\n", "\n", '"', "#", "sep=", "−", "/", "\xa0"],
]


@st.composite
def saved_layouts(draw):
    def pick(*options):
        return draw(st.sampled_from(options))

    points = draw(POINTS)
    separator, mark = pick(*((s, m) for s in [";", "\t", "|", "  "] for m in ".,"), (",", "."))
    minus, quote, has_labels = pick("-", "−"), pick("", '"'), pick(False, True)
    table = [
        [f"Ä{n}"] * has_labels + [f"{v:.17e}".replace(".", mark).replace("-", minus) for v in point]
        for n, point in enumerate(points)
    ]
    if names := pick(None, ["x", "y", "z"], ["EAST (m)", "NORTH (m)", "UP (m)"]):
        table.insert(0, ["name"] * has_labels + names)
    tail = pick("", separator)
    lines = [separator.join(quote + cell + quote for cell in row) + tail for row in table]
    if names:
        lines[0] = pick("", "# ") + lines[0]
    lines.insert(draw(st.integers(0, len(lines))), pick("", " ", "# a remark", separator * 2))
    text = pick("\n", "\r\n", "\r").join([*pick([], ["Survey of the north field", ""]), *lines])
    return points, text.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"))


@settings(max_examples=300)
@given(saved_layouts())
def test_every_way_of_saving_gives_the_same_positions(saved, case):
    points, content = case
    with caveats.collect():  # random points may have outliers
        assert_array_equal(io.read_layout(saved(content)).positions, points)


@given(points=POINTS, suffix=st.sampled_from([".csv", ".tsv"]))
def test_a_written_table_is_read_back_exactly(saved, points, suffix):
    path = saved("").with_suffix(suffix)
    x, y, z = np.transpose(points)
    labels = tuple(f'#{n}, "a"; b' for n in range(len(x)))
    weights = 1 + 1j * z
    io.write_table(path, {"label": labels, "x": x, "y": y, "weight": weights}, units={"x": "m"})
    with caveats.collect():
        layout = io.read_layout(path)
    assert_array_equal(layout.positions[:, :2].T, [x, y])
    assert_array_equal(layout.weights, weights)
    assert layout.labels == labels


@pytest.mark.parametrize("read", [io.read_layout, io.read_current])
@settings(max_examples=300)
@given(st.binary() | st.text() | st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_bytes_give_finite_numbers_or_an_input_error(saved, read, content):
    try:
        with caveats.collect():
            result = read(saved(content))
    except InputError as error:
        outcome_is_sound = "table.csv" in str(error)
    else:
        outcome_is_sound = result.positions is None or np.isfinite(result.positions).all()
    assert outcome_is_sound

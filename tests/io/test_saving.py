"""Any way of saving a layout gives the same numbers."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from emcorr import io
from emcorr.core import caveats

NUMBERS = st.floats(-1e5, 1e5) | st.integers(-99, 99).map(float)
POINTS = st.lists(st.tuples(NUMBERS, NUMBERS, NUMBERS), min_size=1, max_size=6)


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

"""Positions that were read by the rules, but look as if they were meant another way."""

import numpy as np

from emcorr.core import caveats
from emcorr.core.types import FloatArray
from emcorr.io.columns.roles import Roles, key, option
from emcorr.io.layout import geodesy
from emcorr.io.table.headings import parse_heading

_AXES = {"x y", "x y z", "e n u", "east north", "east north up"}
_REMOTE = 100  # a layout this many times its own size from its origin is in no local frame


def check_unnamed_columns(roles: Roles) -> None:
    """Look again at x, y and z that were taken in order from a table with no header."""
    table = roles.table
    columns = [roles.taken[axis] for axis in "xyz" if axis in roles.taken]
    first, *others = cells = [table.columns[column] for column in columns]
    if " ".join(key(parse_heading(name)) for name in table.columns[0][:4]) in _AXES:
        raise table.error(
            "the rows are named like coordinates, so each element seems to have a column. "
            "Transpose the table, to give each element a row."
        )
    if len(table) < 4:  # so few rows count up by chance
        return
    if len(others) == 2 and _counts(first) and any(len(set(column)) > 1 for column in others):
        index, x, y = (column + 1 for column in columns)
        caveats.warn(
            "columns-assumed",
            f"{table.source}: column {index} was read as x, but it counts the rows. If it numbers "
            f"the elements, add --column label={index}; to confirm it, add --column x={index} "
            f"--column y={x} --column z={y} (columns= in Python).",
        )
    elif [column[0] for column in cells] == list("012"[: len(cells)]) and not any(
        cell.lstrip("-").isdecimal() for column in cells for cell in column[1:]
    ):
        caveats.warn(
            "columns-assumed",
            f"{table.source}: line {table.lines[0]} was read as an element, but it could number "
            "the columns. If it does, delete it; if not, add a header.",
        )


def warn_of_another_frame(roles: Roles, positions: FloatArray) -> None:
    """Raise a caveat for "metres" that look like degrees, or like Earth-centred kilometres."""
    middle, size = np.median(positions, axis=0), np.ptp(positions[:, :2], axis=0).max()
    low, high = sorted(abs(middle[:2]))
    if not 0 < _REMOTE * size < high:
        return
    if low <= 90 and high <= 360:
        doubt, remedy = "degrees", option("latitude", "longitude")
    elif geodesy.is_on_the_surface(1000 * middle):
        doubt, remedy = "Earth-centred kilometres", "--unit km (unit= in Python)"
    else:
        return
    caveats.warn(
        "unit-assumed",
        f"{roles.table.source}: the positions were read as metres, which makes the array "
        f"{size:.2g} m wide and {high:.4g} m from its origin. If they are {doubt}, use {remedy}; "
        "to confirm metres, use --unit m.",
    )


def _counts(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    numbers = (cell.lstrip("0") or "0" for cell in cells)
    start = int(cells[0].lstrip("0") == "1")
    return all(number == str(count) for count, number in enumerate(numbers, start))

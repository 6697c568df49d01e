"""Patterns with one angle down the first column and the other along the first row."""

import math
import re
from dataclasses import replace

import numpy as np

from emcorr.core import units
from emcorr.core.types import FloatArray
from emcorr.io.columns.header_units import agreed_unit, given_unit
from emcorr.io.pattern import gains
from emcorr.io.pattern.directions import (
    ALL_THREE,
    DOWN,
    ROLES,
    Samples,
    bare_angles,
    direction,
    warn_of_azimuth,
)
from emcorr.io.table import numerals
from emcorr.io.table.headings import parse_heading
from emcorr.io.table.model import Table


def is_grid(table: Table) -> bool:
    """Whether a table has no header, and more columns than one with a row for each direction."""
    return not table.has_header and len(table.columns) - _margin(table) > 4


def from_grid(table: Table, unit: units.Unit | None, scale: str | None) -> Samples:
    """The samples, given the user's `unit` of angle and `scale`. The corner names the angles."""
    left = _margin(table)
    corner, inside = table.columns[left][0], range(left + 1, len(table.columns))
    words = re.findall(r"[^\W\d_]+", corner.casefold())
    if len(table) < 2 or (corner and numerals.value(corner) not in (None, 0)):
        raise table.error(
            f"there is no header for its {len(table.columns)} columns. Add one, or give their "
            f"numbers with {ALL_THREE}."
        )
    bare = [[cell.rstrip("° ") for cell in cells] for cells in table.columns]
    table = replace(table, columns=bare)
    head, body = _part(table, slice(1)), _part(table, slice(1, None))
    stated = next((word for word in words if units.is_known(word, "angle")), None)
    unit = agreed_unit(table, left, given_unit(stated, "angle"), unit)
    degrees = math.degrees(unit.scale) if unit else 1.0
    side = bare_angles(body, left) * degrees
    top = np.concatenate([bare_angles(head, i) for i in inside]) * degrees
    rows, across = _roles(table, words, side, top)
    if unit is None and np.ptp(side) > 1 and max(abs(side).max(), abs(top).max()) < 6.3:
        raise table.error(
            "the angles of the grid stay within ±2π, as if in radians. Put their unit in the first "
            "cell, as in theta\\phi (rad) or theta\\phi (deg).",
            0,
        )
    values = np.column_stack([gains.levels(body, i) for i in inside])
    of_angles = {stated}.union(*ROLES.values())
    heading = parse_heading(" ".join(word for word in words if word not in of_angles))
    power = gains.in_power(body, heading, "the grid", values, scale).ravel()
    angles = direction(rows, np.radians(side)), direction(across, np.radians(top))
    first, second = (part.ravel() for part in np.meshgrid(*angles, indexing="ij"))
    return (first, second, power) if rows in DOWN else (second, first, power)


def _roles(table: Table, words: list[str], side: FloatArray, top: FloatArray) -> tuple[str, str]:
    """Those of the rows and of the columns: by the `words` in the corner, or by their spans."""
    named = [role for word in words for role, names in ROLES.items() if word in names]
    if not named and (np.ptp(side) > 180) != (np.ptp(top) > 180) and min(*side, *top) >= 0:
        named = ["phi" if np.ptp(side) > 180 else "theta"]
    if not named or any(len(set(angles.tolist())) < angles.size for angles in (side, top)):
        raise table.error(
            "it has no header, and is not plainly a grid. For a grid, write theta\\phi or "
            "phi\\theta in its first cell, with the angle of the rows first. Else add a header.",
            0,
        )
    rows = named[0]
    others = [role for role in named if (role in DOWN) != (rows in DOWN)]
    across = others[0] if others else "phi" if rows in DOWN else "theta"
    if "azimuth" in (rows, across):
        warn_of_azimuth(table, "phi or bearing in the first cell")
    return rows, across


def _margin(table: Table) -> int:
    """How many empty columns stand to the left, as they may on a sheet."""
    return next((i for i, cells in enumerate(table.columns) if any(cells)), 0)


def _part(table: Table, rows: slice) -> Table:
    return replace(table, lines=table.lines[rows], columns=[cells[rows] for cells in table.columns])

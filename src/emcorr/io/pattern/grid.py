"""Patterns with one angle down the first column and the other along the first row."""

import math
import re
from dataclasses import replace

import numpy as np

from emcorr.core import units
from emcorr.io.columns.header_units import (
    agreed_unit,
)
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


def from_grid(table: Table, unit: units.Unit | None, scale: str | None) -> Samples:
    """The samples, given the user's `unit` of angle and `scale`. The corner names the angles."""
    corner = table.columns[0][0]
    words = re.findall(r"[^\W\d_]+", corner.casefold())
    named = [role for word in words for role, names in ROLES.items() if word in names]
    if len(table) < 2 or (corner and numerals.value(corner) not in (None, 0)):
        raise table.error(
            f"there is no header for its {len(table.columns)} columns. Add one, or give their "
            f"numbers with {ALL_THREE}."
        )
    bare = [[cell.rstrip("° ") for cell in cells] for cells in table.columns]
    table = replace(table, columns=bare)
    head, body = _part(table, slice(1)), _part(table, slice(1, None))
    in_radians = "rad" in words or "radians" in words
    stated = (
        units.unit("angle", "rad" if in_radians else "deg")
        if in_radians or "deg" in words
        else None
    )
    unit = agreed_unit(table, 0, stated, unit)
    degrees = math.degrees(unit.scale) if unit else 1.0
    side = bare_angles(body, 0) * degrees
    top = np.concatenate([bare_angles(head, i) for i in range(1, len(table.columns))]) * degrees
    if not named and (np.ptp(side) > 180) != (np.ptp(top) > 180) and min(*side, *top) >= 0:
        named = ["phi" if np.ptp(side) > 180 else "theta"]
    if not named or any(len(set(angles.tolist())) < angles.size for angles in (side, top)):
        raise table.error(
            "it has no header, and is not plainly a grid. For a grid, write theta\\phi or "
            "phi\\theta in its first cell, with the angle of the rows first. Else add a header.",
            0,
        )
    if unit is None and np.ptp(side) > 1 and max(abs(side).max(), abs(top).max()) < 6.3:
        raise table.error(
            "the angles of the grid stay within ±2π, as if in radians. Put their unit in the first "
            "cell, as in theta\\phi (rad) or theta\\phi (deg).",
            0,
        )
    rows = named[0]
    others = [role for role in named if (role in DOWN) != (rows in DOWN)]
    across = others[0] if others else "phi" if rows in DOWN else "theta"
    if "azimuth" in (rows, across):
        warn_of_azimuth(table, "phi or bearing in the first cell")
    values = np.column_stack([gains.levels(body, i) for i in range(1, len(table.columns))])
    rest = " ".join(word for word in words if not any(word in names for names in ROLES.values()))
    heading = parse_heading(re.sub(r"deg|\brad(?:ians)?\b", "", rest))
    power = gains.in_power(body, heading, "the grid", values, scale).ravel()
    angles = direction(rows, np.radians(side)), direction(across, np.radians(top))
    first, second = (part.ravel() for part in np.meshgrid(*angles, indexing="ij"))
    return (first, second, power) if rows in DOWN else (second, first, power)


def _part(table: Table, rows: slice) -> Table:
    return replace(table, lines=table.lines[rows], columns=[cells[rows] for cells in table.columns])

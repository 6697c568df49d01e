"""Caveats for rows that probably do not belong in a layout, with the filter that removes them."""

import shlex

import numpy as np

from emcorr.core import caveats
from emcorr.core.types import BoolArray, FloatArray
from emcorr.io.columns.roles import Roles, key
from emcorr.io.table.model import Table
from emcorr.io.text import listed, quoted

_GROUPS = {"station", "stationname", "stationid", "site", "array", "subarray", "field", "type"}
_ON = {"enabled", "enable", "active", "used", "use", "on", "online", "good", "valid", "working"}
_OFF = {"disabled", "flag", "flagged", "bad", "dead", "broken", "failed", "faulty", "off"}
_TRUE = {"1", "1.0", "true", "t", "yes", "y", "on", "ok", "good", "active", "online"}
_FALSE = {"", "0", "0.0", "false", "f", "no", "n"}
_GAP = 100  # an outlier is this many times farther out than everything that is not one
_GROUND = (-3_000.0, 9_000.0)  # m; heights outside this are marks for "unknown", such as -9999


def warn_of_several_stations(roles: Roles) -> None:
    """Raise a caveat if a column sorts the rows into stations or kinds of antenna."""
    table = roles.table
    for column in roles.free():
        if key(table.headings[column]) in _GROUPS:
            groups = list(dict.fromkeys(table.columns[column]))
            if 1 < len(groups) < len(table):  # with one row each, the stations are the elements
                caveats.warn(
                    "several-stations",
                    f"{table.source}: all rows were read as one array, but "
                    f"{table.describe(column)} has the values {listed(map(quoted, groups))}. "
                    f"To keep one, use {_filter(table, column, groups[0])}.",
                )


def warn_of_repeats(table: Table, positions: FloatArray) -> None:
    """Raise a caveat for rows at the position of another, as when one was pasted twice."""
    order = np.lexsort(positions.T)
    repeats = np.flatnonzero(~np.diff(positions[order], axis=0).any(axis=1))
    if repeats.size:
        first, again = (table.lines[row] for row in order[repeats[0] : repeats[0] + 2])
        caveats.warn(
            "repeated-position",
            f"{table.source}: {repeats.size:,} row(s) repeat the position of another, as line "
            f"{again} does that of line {first}. They were kept, so their weights add. If they "
            "are no elements, delete them or filter with --where COLUMN=VALUE (where= in Python).",
        )


def switches(roles: Roles) -> dict[int, str]:
    """The columns that mark some rows as out of use, each with its value for a row in use."""
    found = {}
    for column in roles.free():
        name = key(roles.table.headings[column]).removeprefix("is")
        if name in _ON | _OFF | {"status", "state"}:
            values = list(dict.fromkeys(roles.table.columns[column]))
            in_use = [v for v in values if v.casefold() in (_FALSE if name in _OFF else _TRUE)]
            if 0 < len(in_use) < len(values):
                found[column] = in_use[0]
    return found


def warn_of_switches(table: Table, found: dict[int, str]) -> None:
    """Raise a caveat for each of the columns that `switches` found."""
    for column, value in found.items():
        caveats.warn(
            "flagged-rows",
            f"{table.source}: all rows were read, but {table.describe(column)} seems to mark some "
            f"as out of use. To leave them out, use {_filter(table, column, value)}.",
        )


def warn_of_outliers(table: Table, positions: FloatArray, heights: FloatArray | None) -> bool:
    """Raise a caveat for a few rows far from all others, or at heights that no ground has.

    Returns whether there were any.
    """
    outliers = _beyond_a_gap(positions)
    if heights is not None:
        outliers |= (heights < _GROUND[0]) | (heights > _GROUND[1])
    if outliers.all() or not outliers.any():
        return False
    lines = listed(str(table.lines[row]) for row in np.flatnonzero(outliers))
    distance = np.linalg.norm(positions[outliers] - np.median(positions, axis=0), axis=1).max()
    caveats.warn(
        "outlier",
        f"{table.source}: line(s) {lines} lie up to {distance:,.0f} m from the other rows, and "
        f"were kept. If they are no elements, {_remedy(table, outliers)}.",
    )
    return True


def _beyond_a_gap(positions: FloatArray) -> BoolArray:
    """The positions, a quarter at most, that lie beyond a wide gap in distance from the middle."""
    distances = np.linalg.norm(positions - np.median(positions, axis=0), axis=1)
    outer = np.sort(distances)[-(len(distances) // 4 + 1) :]
    gaps = np.flatnonzero((outer[1:] > _GAP * outer[:-1]) & (outer[:-1] > 0))
    return np.asarray(distances > (outer[gaps[0]] if gaps.size else np.inf))


def _remedy(table: Table, outliers: BoolArray) -> str:
    """A filter on a flag that parts the outliers from the rest, if the table has such a flag."""
    for column, cells in enumerate(table.columns):
        kept = {cells[row] for row in np.flatnonzero(~outliers)}
        dropped = {cells[row] for row in np.flatnonzero(outliers)}
        if len(kept) == 1 and kept.isdisjoint(dropped):
            return f"leave them out with {_filter(table, column, kept.pop())}"
    return "put # before them, or filter with --where COLUMN=VALUE (where= in Python)"


def _filter(table: Table, column: int, value: str) -> str:
    return f"--where {shlex.quote(f'{table.name(column)}={value}')} (where= in Python)"

"""Caveats for rows that probably do not belong in a layout, with the filter that removes them."""

import shlex

import numpy as np

from emcorr.core import caveats
from emcorr.core.types import BoolArray, FloatArray
from emcorr.io.roles import Roles, key
from emcorr.io.table import Table
from emcorr.io.text import listed, quoted

_GROUPS = {"station", "stationname", "stationid", "site", "array", "subarray", "field", "type"}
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


def warn_of_outliers(table: Table, positions: FloatArray, heights: FloatArray | None) -> None:
    """Raise a caveat for a few rows far from all others, or at heights that no ground has."""
    outliers = _beyond_a_gap(positions)
    if heights is not None:
        outliers |= (heights < _GROUND[0]) | (heights > _GROUND[1])
    if outliers.all() or not outliers.any():
        return
    lines = listed(str(table.lines[row]) for row in np.flatnonzero(outliers))
    distance = np.linalg.norm(positions[outliers] - np.median(positions, axis=0), axis=1).max()
    caveats.warn(
        "outlier",
        f"{table.source}: line(s) {lines} lie up to {distance:,.0f} m from the other rows, and "
        f"were kept. If they are no elements, {_remedy(table, outliers)}.",
    )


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

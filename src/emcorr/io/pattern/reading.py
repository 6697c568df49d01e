"""The pattern of an antenna, from a table or from the output of NEC."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from emcorr.antenna import Tabulated
from emcorr.core import caveats, checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io.columns.lengths import stated_unit
from emcorr.io.columns.roles import Roles, option, read_roles
from emcorr.io.nec.patterns import read_driven_patterns
from emcorr.io.pattern import cuts, gains
from emcorr.io.table import numerals, workbook
from emcorr.io.table.headings import Heading, parse_heading
from emcorr.io.table.model import Column, Table
from emcorr.io.text import PathLike, as_path, listed, read_lines


def _angle(*names: str) -> set[str]:
    return {f"{name}{end}" for name in names for end in ("", "angle", "deg")}


ROLES = {
    "theta": _angle("theta", "θ", "th", "zenith", "za", "polar", "colatitude"),
    "elevation": _angle("elevation", "el", "elev", "altitude", "alt"),
    "phi": _angle("phi", "φ", "ph"),
    "azimuth": _angle("azimuth", "az", "azi", "azim"),
    "bearing": _angle("bearing", "compass", "heading"),
    "pattern": set(),
    "cross": set(),
}
_DOWN, _AROUND = ("theta", "elevation"), ("phi", "azimuth", "bearing")
_NEC = re.compile(r"STRUCTURE SPECIFICATION|^\s*G[WE][ ,\t]+\d", re.IGNORECASE)
_ALL_THREE = option("theta", "phi", "pattern")
_Samples = tuple[FloatArray, FloatArray | None, FloatArray]  # θ, φ and power


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class PatternSamples:
    """A pattern as read from a file.

    Attributes
    ----------
    theta, phi : ndarray, shape (n,)
        In radians, from +z and from +x toward +y. `phi` is None for a single cut.
    power : ndarray, shape (n,)
        Of both polarisations, as a ratio on the file's own scale. NaN is a hole.
    ground : bool or None
        Whether the antenna is over ground, if the file says.
    frequency : float or None
        In hertz, if the file says.
    source : str
        The file, for messages.
    """

    theta: FloatArray
    phi: FloatArray | None
    power: FloatArray
    ground: bool | None = None
    frequency: float | None = None
    source: str

    def __repr__(self) -> str:
        return f"<PatternSamples: {self.power.size:,} directions from {self.source}>"

    def element(self, *, ground: bool | None = None, mirror: str = "") -> Tabulated:
        """The element with this pattern. The arguments are those of `Tabulated`."""
        ground = self.ground if ground is None else ground
        try:
            return Tabulated(self.theta, self.phi, self.power, ground=ground, mirror=mirror)
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None


def read_pattern(
    path: PathLike,
    *,
    columns: Mapping[str, Column] | None = None,
    where: Mapping[Any, object] | None = None,
    sheet: str | None = None,
    scale: str | None = None,
    frequency: float | None = None,
) -> PatternSamples:
    """Read a far-field pattern from a table in a text file or a workbook, or from NEC's output.

    Parameters
    ----------
    path : str or path-like
        A table with a row for each direction, with a column for each cut, or with θ and φ along
        its two sides; or the far-field file of CST, FEKO or HFSS.
    columns : dict, optional
        For a role, its column: a heading, or a number from 1. The roles are theta or elevation;
        phi, azimuth or bearing; pattern; and cross, a second polarisation to add to it.
    where, sheet : optional
        As for `read_layout`.
    scale : {"db", "power", "field"}, optional
        Of the values, if the header does not say.
    frequency : float, optional
        In hertz. Of the file's patterns the nearest is taken, with a caveat if it is at another.

    Examples
    --------
    >>> print(read_pattern("examples/patch.csv").element())
    table of 703 directions
    """
    if scale is not None and (scale := str(scale).strip().lower()) not in gains.SCALES:
        raise InputError(f"scale is {scale!r}, but it must be db, power or field.")
    if frequency is not None:
        frequency = checks.single("frequency", checks.positive("frequency", frequency))
    file = as_path(path)
    lines = [] if workbook.is_workbook(file) else read_lines(file)
    is_nec = any(map(_NEC.search, lines[:1000]))
    if is_nec or cuts.is_field_list(lines):
        if columns or where or sheet or scale:
            maker = "NEC" if is_nec else "HFSS"
            raise InputError(f"{path} is from {maker}, so give no columns, rows, sheet or scale.")
        if is_nec:
            return _from_nec(path, frequency)
        table = cuts.from_field_list(str(path), lines)
        roles = Roles(table, ROLES, frozenset(), {})
    else:
        roles = read_roles(path, ROLES, columns, where, sheet, _is_known)
    roles = cuts.stacked(roles)
    roles.table, frequency = cuts.at_one_frequency(roles.table, lines, frequency)
    is_wide = not roles.table.has_header and not roles.chosen and len(roles.table.columns) > 4
    theta, phi, power = _from_wide(roles.table, scale) if is_wide else _from_rows(roles, scale)
    return PatternSamples(
        theta=checks.frozen(theta),
        phi=None if phi is None else checks.frozen(phi),
        power=checks.frozen(power),
        frequency=frequency,
        source=roles.table.source,
    )


def _is_known(heading: Heading) -> bool:
    return bool(gains.quantity(heading)) or cuts.names_a_cut(heading)


def _from_rows(roles: Roles, scale: str | None) -> _Samples:
    table = roles.table
    if not table.has_header and not roles.chosen & {*_DOWN, *_AROUND}:
        _take_in_order(roles)
    down, around = roles.take(*_DOWN), roles.take(*_AROUND)
    if down is None:
        raise table.error(
            f"found no column for θ or the elevation. {table.contents()} "
            f"Choose with {option('theta')}, or with the role elevation."
        )
    theta = _direction(down, _radians(table, roles.taken[down], down))
    phi = _direction(around, _radians(table, roles.taken[around], around)) if around else None
    power = gains.read_power(roles, scale)
    _refuse_repeats(table, theta, phi, power)
    if around == "azimuth" and around not in roles.chosen:
        _warn_of_azimuth(table, f"{option('phi')}, or the role bearing")
    return theta, phi, power


def _take_in_order(roles: Roles) -> None:
    """With no header: θ, then φ if there is room. The first must not look like φ beside θ."""
    table, free = roles.table, roles.free_numeric()
    angles = free if "pattern" in roles.taken else free[:-1]
    spans = [np.ptp(table.reals(column)) for column in angles]
    if len(angles) not in (1, 2) or spans[0] > 180 >= spans[-1]:
        raise table.error(
            f"there is no header, and its {len(free)} columns of numbers are not plainly θ, φ and "
            f"the pattern. Add a header, or give their numbers with {_ALL_THREE}."
        )
    if table.reals(angles[0]).min() < 0 and spans[0] <= 180:
        raise table.error(
            f"there is no header, and {table.describe(angles[0])} could be θ or the elevation. "
            f"Add a header, or choose with {option('theta')} or the role elevation."
        )
    roles.taken.update(zip(("theta", "phi"), angles, strict=False))


def _radians(table: Table, column: int, role: str) -> FloatArray:
    """Angles are in degrees, unless the heading says otherwise."""
    values, unit = table.reals(column), stated_unit(table, column, "angle")
    if unit is None and role in _DOWN and np.ptp(values) > 1 and abs(values).max() < 6.3:
        raise table.error(
            f"{table.describe(column)} ends at {abs(values).max():.4g}, as if in radians. "
            f"Put its unit in the header, as in {role} (rad) or {role} (deg)."
        )
    angles = values * (unit.scale if unit else math.pi / 180)
    table.require(column, abs(angles) <= 1.001 * math.tau, "an angle of at most one turn")
    return angles


def _direction(role: str, angles: FloatArray) -> FloatArray:
    """θ from an elevation, and φ from a bearing, which runs from north (+y) toward east (+x)."""
    if role not in ("elevation", "bearing"):
        return angles
    return np.asarray((math.pi / 2 - angles) % math.tau)


def _warn_of_azimuth(table: Table, fix: str) -> None:
    caveats.warn(
        "pattern-azimuth",
        f"{table.source}: the azimuth is taken as φ, from +x toward +y. If it is a bearing, from "
        f"north toward east, then the pattern has x and y exchanged. Say which with {fix}.",
    )


def _refuse_repeats(
    table: Table, theta: FloatArray, phi: FloatArray | None, power: FloatArray
) -> None:
    keys = theta + 1j * (0 if phi is None else phi)
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    before = firsts[which]
    differs = abs(power - power[before]) > 1e-3 * np.nanmax(power, initial=0)
    if differs.any():
        row = int(differs.argmax())
        fix = f"name the column of φ with {option('phi')}, or " * (phi is None)
        raise table.error(
            f"this direction is also on line {table.lines[before[row]]}, with another value. Give "
            f"each once: {fix}pick one frequency or port with --where COLUMN=VALUE "
            "(where= in Python).",
            row,
        )


def _from_wide(table: Table, scale: str | None) -> _Samples:
    """One angle down the first column and the other along the first row; the corner names them."""
    corner = table.columns[0][0]
    words = re.findall(r"[^\W\d_]+", corner.casefold())
    named = [role for word in words for role, names in ROLES.items() if word in names]
    if corner and numerals.value(corner) not in (None, 0):
        raise table.error(
            f"there is no header for its {len(table.columns)} columns. Add one, or give their "
            f"numbers with {_ALL_THREE}."
        )
    bare = [[cell.rstrip("° ") for cell in cells] for cells in table.columns]
    table = replace(table, columns=bare)
    head, body = _part(table, slice(1)), _part(table, slice(1, None))
    side = body.reals(0)
    top = np.concatenate([head.reals(i) for i in range(1, len(table.columns))])
    if not named and (np.ptp(side) > 180) != (np.ptp(top) > 180) and min(*side, *top) >= 0:
        named = ["phi" if np.ptp(side) > 180 else "theta"]
    if not named or any(len(set(angles.tolist())) < angles.size for angles in (side, top)):
        raise table.error(
            "it has no header, and is not plainly a grid. For a grid, write theta\\phi or "
            "phi\\theta in its first cell, with the angle of the rows first. Else add a header.",
            0,
        )
    rows = named[0]
    others = [role for role in named if (role in _DOWN) != (rows in _DOWN)]
    across = others[0] if others else "phi" if rows in _DOWN else "theta"
    if "azimuth" in (rows, across):
        _warn_of_azimuth(table, "phi or bearing in the first cell")
    values = np.column_stack([gains.levels(body, i) for i in range(1, len(table.columns))])
    rest = " ".join(word for word in words if not any(word in names for names in ROLES.values()))
    heading = parse_heading(rest.replace("deg", ""))
    power = gains.in_power(body, heading, "the grid", values, scale).ravel()
    angles = _direction(rows, np.radians(side)), _direction(across, np.radians(top))
    first, second = (part.ravel() for part in np.meshgrid(*angles, indexing="ij"))
    return (first, second, power) if rows in _DOWN else (second, first, power)


def _part(table: Table, rows: slice) -> Table:
    return replace(table, lines=table.lines[rows], columns=[cells[rows] for cells in table.columns])


def _from_nec(path: PathLike, frequency: float | None) -> PatternSamples:
    runs = [(run, run.pattern) for run in read_driven_patterns(path)]
    if not runs:
        raise InputError(
            f"{path} has no pattern of a driven antenna. Add a card such as "
            "RP 0 37 73 1000 0 0 5 5 to the deck, and run NEC again."
        )
    if frequency is not None:
        nearest = cuts.nearest(str(path), {run.frequency for run, _ in runs}, frequency)
        runs = [pair for pair in runs if pair[0].frequency == nearest]
    if len(runs) > 1:
        which = listed(f"{run.frequency / 1e6:.9g} MHz (line {run.line})" for run, _ in runs)
        alike = len({run.frequency for run, _ in runs}) == 1
        fix = "Run NEC with one structure and one source." if alike else "Choose with frequency=."
        raise InputError(f"{path} has {len(runs)} patterns, at {which}. {fix}")
    run, pattern = runs[0]
    return PatternSamples(
        theta=pattern.theta,
        phi=pattern.phi,
        power=pattern.gain,
        ground=run.ground,
        frequency=run.frequency,
        source=str(path),
    )

"""A current sampled along a wire."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from emcorr.core import caveats, checks
from emcorr.core.types import ComplexArray, FloatArray, IntArray
from emcorr.io.columns.lengths import LengthOptions, read_lengths
from emcorr.io.columns.phasing import LINE_PHASING, read_scan
from emcorr.io.columns.roles import Roles, option, read_roles
from emcorr.io.columns.weights import WEIGHT_NAMES, read_weights, warn_of_unread_weights
from emcorr.io.table.model import Column, Table
from emcorr.io.text import PathLike

_CURRENT = {"current", "i", "value", "values"}
ROLES = {
    "z": {"z", "x", "s", "position", "pos", "zpos", "distance"},
    "current": _CURRENT,
    **{role: names - _CURRENT for role, names in WEIGHT_NAMES.items()},
    **LINE_PHASING,
}


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class CurrentSamples:
    """A current along a wire, as read from a file.

    Attributes
    ----------
    positions : ndarray, shape (n,), or None
        In metres, increasing. None if the file has only values, which are then in equal steps.
    values : complex ndarray, shape (n,)
        In amperes.
    file_unit : str or None
        The symbol of the file's unit of length, such as "m", "mm" or "wl"; None with no positions.
    columns : dict
        For each role, the column that was used: its heading, or else its number from 1.
    alpha : float
        The scan whose phase the values already hold, if the file says so; else 0.
    """

    positions: FloatArray | None
    values: ComplexArray
    file_unit: str | None
    columns: Mapping[str, Column]
    alpha: float = 0.0

    def __repr__(self) -> str:
        span = "in equal steps"
        if self.positions is not None:
            span = f"from {self.positions[0]:.6g} to {self.positions[-1]:.6g} m"
        return f"<CurrentSamples: {len(self.values):,} values {span}, columns {self.columns}>"


def read_current(
    path: PathLike,
    *,
    columns: Mapping[str, Column] | None = None,
    where: Mapping[Any, object] | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    frequency: float | None = None,
    wavelength: float | None = None,
) -> CurrentSamples:
    """Read samples of a current from a table in a text file or a workbook.

    Parameters
    ----------
    path : str or path-like
        A table with any usual separator and encoding. With no header, one column is the current
        and two are position and current.
    columns : dict, optional
        For a role, its column: a heading, or a number from 1. The roles are z (the position along
        the wire); current; amplitude, amplitude_db, phase, phase_rad; real, imag; and
        phased_alpha. Those not given are found by name.
    where, sheet, unit, frequency, wavelength : optional
        As for `read_layout`.

    Returns
    -------
    CurrentSamples

    Raises
    ------
    InputError
        If the file is damaged or could be read in two ways.

    Examples
    --------
    >>> samples = read_current("examples/current.csv")
    >>> print(samples.positions[0], samples.file_unit)
    -0.49 mm
    """
    roles = read_roles(path, ROLES, columns, where, sheet)
    table = roles.table
    if not table.has_header:
        _take_in_order(roles)
    roles.take("z")
    alpha = read_scan(roles)
    values = read_weights(roles, in_amperes=True)
    if values is None:
        raise table.error(
            f"found no column for the current. {table.contents()} Choose with "
            f"{option('current')}, or with the roles real and imag, or amplitude and phase."
        )
    if len(table) < 2:
        raise table.error("found one sample, but a current needs at least two.")

    unread = warn_of_unread_weights(roles)
    positions = symbol = None
    if "z" in roles.taken:
        options = LengthOptions(unit, frequency, wavelength)
        (z,), symbol = read_lengths(table, [roles.taken["z"]], options)
        order = _order_along_the_wire(table, z)
        positions, values = checks.frozen(z[order]), values[order]
    else:
        roles.warn_of_missing("z", "the positions", among=set(roles.free()) - unread)
        _warn_of_gaps(table)
    return CurrentSamples(
        positions=positions,
        values=checks.frozen(values),
        file_unit=symbol,
        columns=roles.used(),
        alpha=alpha,
    )


def _take_in_order(roles: Roles) -> None:
    """With no header, the columns of numbers are z, if there are enough, and the current."""
    numeric = roles.free_numeric()
    if roles.chosen - {"z"}:  # the values are settled
        if "z" not in roles.taken and len(numeric) == 1:
            roles.taken["z"] = numeric[0]
        return
    wanted = ["current"] if "z" in roles.taken or len(numeric) == 1 else ["z", "current"]
    if len(numeric) != len(wanted):
        raise roles.table.error(
            f"there is no header, and {len(numeric)} columns of numbers could hold real and "
            "imaginary parts, or amplitude and phase. Add a header, or give their numbers with "
            f"{option('z', 'real', 'imag')} or the roles amplitude and phase."
        )
    roles.taken.update(zip(wanted, numeric, strict=True))


def _warn_of_gaps(table: Table) -> None:
    """In a lone column an empty cell is an empty line, and losing it moves every later sample."""
    steps = np.diff(table.lines)
    if len(table.columns) == 1 and steps.max() > steps.min():
        caveats.warn(
            "gap",
            f"{table.source}: the values were read as equal steps, with none for the gap after "
            f"line {table.lines[steps.argmax()]}. If a sample is missing there, fill it in.",
        )


def _order_along_the_wire(table: Table, z: FloatArray) -> IntArray:
    """The order of the rows in which `z` increases."""
    order = np.argsort(z, kind="stable")
    if (repeats := np.flatnonzero(np.diff(z[order]) == 0)).size:
        first, again = order[repeats[0] : repeats[0] + 2]
        raise table.error(
            f"the position {z[again]:g} m is also on line {table.lines[first]}. Give each position "
            "once; to pick one wire or frequency, use --where COLUMN=VALUE (where= in Python).",
            row=again,
        )
    return order

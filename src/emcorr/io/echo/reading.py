"""A measured radar echo: σ⁰ or power against angle, delay or Doppler shift."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from emcorr.core import caveats, checks
from emcorr.core.types import FloatArray
from emcorr.io.columns.header_units import given_scale
from emcorr.io.echo import levels
from emcorr.io.echo.axis import read_axis
from emcorr.io.echo.calibration import absolute_unit, doubt_values, per_ground_area
from emcorr.io.echo.roles import echo_roles
from emcorr.io.echo.scatter import read_scatter
from emcorr.io.table.model import Column, Table
from emcorr.io.text import PathLike


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class EchoSamples:
    """An echo, as read from a file. The rows keep their order.

    Attributes
    ----------
    theta, delay, doppler : ndarray, shape (n,), or None
        The angle of incidence in radians, the delay in s or the Doppler shift in Hz: one of them.
    values : ndarray, shape (n,)
        Linear, whatever the file has.
    quantity : {"sigma0", "power"}
        Whether the values are per unit of area, or what the receiver saw.
    unit : str
        "1" for a calibrated σ⁰; "W" or "m2", perhaps with "/s" or "/Hz"; or "" where the file
        gives no absolute unit.
    looks, error, error_db : ndarray, shape (n,), or None
        The number of looks, or the standard error in the unit of `values` or in dB.
    columns : dict
        For each role, the column that was used: its heading, or else its number from 1.
    """

    theta: FloatArray | None = None
    delay: FloatArray | None = None
    doppler: FloatArray | None = None
    values: FloatArray
    quantity: str
    unit: str
    looks: FloatArray | None = None
    error: FloatArray | None = None
    error_db: FloatArray | None = None
    columns: Mapping[str, Column]
    _level: levels.Level = field(default=levels.Level(False))  # as the file gives the values

    def __repr__(self) -> str:
        return f"<EchoSamples: {len(self.values):,} rows, columns {self.columns}>"


def read_echo(
    path: PathLike,
    *,
    columns: Mapping[str, Column] | None = None,
    where: Mapping[Any, object] | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    scale: str | None = None,
    weighted: bool = True,
) -> EchoSamples:
    """Read σ⁰ or power against angle, delay or Doppler shift from a text file or a workbook.

    Parameters
    ----------
    path : str or path-like
        A table with any usual separator and encoding.
    columns : dict, optional
        For a role, its column: a heading, or a number from 1. The roles are theta, grazing, delay
        or doppler; sigma0 or power; and looks or error. Those not given are found by name.
    where, sheet : optional
        As for `read_layout`.
    unit : str, optional
        The unit of the angle, delay or Doppler shift, if the header gives none.
    scale : {"db", "linear"}, optional
        How the values are given, if the header does not say.
    weighted : bool
        If false, columns of looks and error bars are passed over.

    Returns
    -------
    EchoSamples

    Raises
    ------
    InputError
        If the file is damaged or could be read in two ways.

    Examples
    --------
    >>> echo = read_echo("examples/backscatter.csv")
    >>> print(echo.quantity, f"{echo.values[0]:.3f}", echo.looks[0])
    sigma0 3.428 100.0
    """
    scale = given_scale(scale, levels.SCALES)
    roles, axis, quantity = echo_roles(path, columns, where, sheet)
    column = roles.taken[quantity]
    table = roles.table = _without_gaps(roles.table, column)
    level = levels.level_of(table, column, scale)
    values = levels.linear(table, column, level)
    found = read_axis(table, roles.taken[axis], axis, unit)
    if weighted:
        found |= read_scatter(roles, level, values)
    if quantity == "sigma0":
        values, found = per_ground_area(table, column, values, found)
    absolute = absolute_unit(roles, quantity, level)
    doubt_values(table, column, level, values, absolute)
    return EchoSamples(
        **{name: checks.frozen(array) for name, array in found.items()},
        values=checks.frozen(values),
        quantity=quantity,
        unit=absolute,
        columns=roles.used(),
        _level=level,
    )


def _without_gaps(table: Table, column: int) -> Table:
    """Series that share a table seldom share all their rows."""
    gaps = np.isnan(table.with_silence(column).numbers(column, gaps=True))
    if gaps.all() or not gaps.any():
        return table
    caveats.warn(
        "rows-left-out",
        f"{table.source}: {table.describe(column)} has no reading in {gaps.sum():,} of the "
        f"{len(table):,} rows, first on {table.place(int(gaps.argmax()))}. They were left out.",
    )
    return table.rows((~gaps).tolist())

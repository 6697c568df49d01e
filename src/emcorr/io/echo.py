"""A measured radar echo: σ⁰ or power against angle, delay or Doppler shift."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from emcorr.core import caveats, checks, units
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io import levels
from emcorr.io.echo_roles import KINDS, echo_roles
from emcorr.io.measures import stated_unit
from emcorr.io.roles import Roles
from emcorr.io.table import Column, Table
from emcorr.io.text import PathLike

_RELATIVE = re.compile(r"\b(?:rel|relative|re|uncal\w*|arb\w*|a u|au|norm|normali[sz]ed|peak)\b")
_PER = re.compile(r"(?:[wmW2²] ?/ ?|[ _]per[ _])([^\W_]+)[)\]]?$")  # a density, as in W/Hz
_ROUNDING = 1e-7  # an error so far below the peak is that of a computation
_BARE_DELAY = 0.1  # s. Numbers above this, with no unit, are hardly seconds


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

    Raises
    ------
    InputError
        If the file is damaged or could be read in two ways.
    """
    scale = None if scale is None else str(scale).lower()
    if scale not in (None, *levels.SCALES):
        raise InputError(f'scale is {scale!r}, but it must be "db" or "linear".')
    roles, axis, quantity = echo_roles(path, columns, where, sheet)
    table, column = roles.table, roles.taken[quantity]
    level = levels.level_of(table, column, scale)
    values = levels.linear(table, column, level)
    found = _read_axis(table, roles.taken[axis], axis, unit)
    if weighted:
        found |= _read_spread(roles, level, values)
    return EchoSamples(
        **{name: checks.frozen(array) for name, array in found.items()},
        values=checks.frozen(values),
        quantity=quantity,
        unit=_absolute_unit(roles, quantity, level),
        columns=roles.used(),
    )


def _read_axis(table: Table, column: int, axis: str, given: str | None) -> dict[str, FloatArray]:
    numbers = table.reals(column)
    numbers = numbers * _axis_unit(table, column, KINDS[axis], given, abs(numbers).max()).scale
    if KINDS[axis] != "angle":
        return {axis: numbers}
    theta = math.pi / 2 - numbers if axis == "grazing" else abs(numbers)
    inside = (theta >= -1e-4) & (theta <= math.pi / 2 + 1e-4)  # π/2 may be rounded
    table.require(column, inside, "an angle of at most 90°")
    return {"theta": theta.clip(0, math.pi / 2)}


def _axis_unit(table: Table, column: int, kind: str, given: str | None, top: float) -> units.Unit:
    """The unit in the header, else the user's, else the usual one if the numbers suit no other."""
    named = (word for word in table.headings[column].words if units.is_known(word, kind))
    stated = stated_unit(table, column, kind) or next((units.unit(kind, w) for w in named), None)
    chosen = None if given is None else units.unit(kind, str(given))
    if stated and chosen and stated != chosen:
        raise table.error(
            f"{table.describe(column)} is in {stated.symbol}, but --unit (unit= in Python) says "
            f"{chosen.symbol}. Leave the option out, or mend the header."
        )
    if found := stated or chosen:
        return found
    doubt = f"{table.describe(column)} gives no unit, and reaches {top:g}"
    if kind == "angle" and top > 1.6:
        return units.unit(kind, "deg")
    if kind == "angle" or (kind == "time" and top >= _BARE_DELAY):
        example = "deg or --unit rad" if kind == "angle" else "us or --unit ms"
        raise table.error(f"{doubt}. Give its unit, as in --unit {example} (unit= in Python).")
    usual = "s" if kind == "time" else "Hz"
    caveats.warn(
        "unit-assumed",
        f"{table.source}: {doubt}. It was read in {usual}: confirm that with --unit {usual} "
        "(unit= in Python).",
    )
    return units.unit(kind, usual)


def _read_spread(roles: Roles, level: levels.Level, values: FloatArray) -> dict[str, FloatArray]:
    """The looks or the error bars. Bars with no unit are on the scale of the values."""
    group = roles.choose("the scatter", [["looks"], ["error"]])
    if not group:
        return {}
    role = str(roles.take(*group))
    table, column = roles.table, roles.taken[role]
    if role == "error" and role not in roles.chosen and not _belongs_to_values(roles, values):
        del roles.taken[role]
        roles.warn_unused(column, role, "it may hold the error bars of the values")
        return {}
    numbers = table.reals(column)
    table.require(column, numbers > 0, "above zero")
    if role == "looks":
        return {"looks": numbers}
    own = levels.stated_level(table, column) or level
    if own.in_db:
        return {"error_db": numbers}
    if {"%", "percent", "rel", "relative"} & {*levels.tokens(table.headings[column])}:
        return {"error": numbers * own.size * abs(values)}
    return {"error": numbers * (own.size if own.unit else level.size)}


def _belongs_to_values(roles: Roles, readings: FloatArray) -> bool:
    """Not if the bars are named after another column, as `angle_error` is, or are mere rounding."""
    table = roles.table
    level = levels.stated_level(table, roles.taken["error"])
    if (
        level
        and level.unit
        and not level.in_db
        and table.reals(roles.taken["error"]).max() * level.size <= _ROUNDING * readings.max()
    ):
        return False
    error = table.headings[roles.taken["error"]]
    values = table.headings[roles.taken.get("sigma0", roles.taken.get("power", 0))]
    others = {word for h in table.headings if h not in (error, values) for word in h.words}
    of_axis = any(units.is_known(error.unit, kind) for kind in KINDS.values())
    return not of_axis and not (others - {*values.words, "db"}) & {*error.words}


def _absolute_unit(roles: Roles, quantity: str, level: levels.Level) -> str:
    words = " ".join(levels.tokens(roles.table.headings[roles.taken[quantity]]))
    if _RELATIVE.search(re.sub(r"normali[sz]ed (?:radar cross|rcs)", "", words)):
        return ""
    if quantity == "sigma0":
        return "" if level.unit else "1"
    heading = roles.table.headings[roles.taken[quantity]]
    per = _PER.search(heading.unit or heading.text)
    if not (per and level.unit):
        return level.unit
    return (
        level.unit + {"hz": "/Hz", "s": "/s"}[per[1].lower()]
        if per[1].lower() in ("hz", "s")
        else ""
    )

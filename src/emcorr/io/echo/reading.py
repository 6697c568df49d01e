"""A measured radar echo: σ⁰ or power against angle, delay or Doppler shift."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from emcorr.core import caveats, checks, units
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io.columns.lengths import stated_unit
from emcorr.io.columns.roles import Roles
from emcorr.io.echo import levels
from emcorr.io.echo.roles import KINDS, echo_roles
from emcorr.io.table.model import Column, Table
from emcorr.io.text import PathLike

_RELATIVE = re.compile(
    r"\b(?:rel|relative|re|(?:un|non ?|not )cal\w*|arb\w*|a u|au|norm|normali[sz]ed|peak|max"
    r"|raw|counts|dn|adu|dbc|dbr|dbfs|snr)\b"
)
_RATIO = re.compile(r"(sig|σ|nrcs).*/ ?\(?\1", re.IGNORECASE)  # of σ⁰ to that at some angle
_RECEIVED = re.compile(r"\bbackscatter\w* (?:power|intensity|signal|amplitude|level|strength)")
_OTHER_AREA = re.compile(r"\b(gamma|beta|γ|β) ?(?:0|naught|nought|zero)")
_WIDE_BARS = re.compile(r"\b(?:(?:90|95|99) ?%|[23] ?-? ?(?:sigma|σ|sd)\b|ci\b)", re.IGNORECASE)
_ONE_WAY = re.compile(r"\b(?:one|1) ?way\b")
_PER = re.compile(r"(?:[wmW2²] ?/ ?|[ _]per[ _])([^\W_]+)[)\]]?$")  # a density, as in W/Hz
_INVERSE = re.compile(r" ([^\W\d_]+)\^?[-−⁻][1¹]")  # the same, as in W Hz^-1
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

    Raises
    ------
    InputError
        If the file is damaged or could be read in two ways.
    """
    scale = None if scale is None else str(scale).lower()
    if scale not in (None, *levels.SCALES):
        raise InputError(f'scale is {scale!r}, but it must be "db" or "linear".')
    roles, axis, quantity = echo_roles(path, columns, where, sheet)
    column = roles.taken[quantity]
    table = roles.table = _without_gaps(roles.table, column)
    level = levels.level_of(table, column, scale)
    values = levels.linear(table, column, level)
    found = _read_axis(table, roles.taken[axis], axis, unit)
    if weighted:
        found |= _read_spread(roles, level, values)
    if quantity == "sigma0" and (
        area := _OTHER_AREA.search(" ".join(table.headings[column].words))
    ):
        values, found = _per_ground_area(table, column, area[1], values, found)
    absolute = _absolute_unit(roles, quantity, level)
    _doubt_values(table, column, level, values, absolute)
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


def _per_ground_area(
    table: Table, column: int, letter: str, values: FloatArray, found: dict[str, FloatArray]
) -> tuple[FloatArray, dict[str, FloatArray]]:
    """σ⁰ is γ⁰ cos θ, and β⁰ sin θ."""
    if "theta" not in found:
        raise table.error(f"{table.describe(column)} needs a column of angles to be made σ⁰.")
    factor = (np.cos if letter in ("gamma", "γ") else np.sin)(found["theta"])
    bars = {"error": found["error"] * factor} if "error" in found else {}
    return values * factor, found | bars


def _doubt_values(
    table: Table, column: int, level: levels.Level, values: FloatArray, unit: str
) -> None:
    what = f"{table.source}: {table.describe(column)}"
    if {"amplitude", "magnitude"} & {*table.headings[column].words} and not level.in_db:
        caveats.warn(
            "unit-assumed", f"{what} was read as a power. If it is a voltage or a field, square it."
        )
    if unit == "1" and values.max() == 1 > values.min():
        caveats.warn(
            "unit-assumed",
            f"{what} was read as calibrated, but peaks at exactly 1, or 0 dB. If it is relative to "
            f"its peak, it gives no reflectivity: use --column power={column + 1} (columns= in "
            "Python).",
        )


def _read_axis(table: Table, column: int, axis: str, given: str | None) -> dict[str, FloatArray]:
    numbers = table.reals(column)
    numbers = numbers * _axis_unit(table, column, KINDS[axis], given, abs(numbers).max()).scale
    if axis == "delay" and _ONE_WAY.search(" ".join(table.headings[column].words)):
        numbers = 2 * numbers
    if KINDS[axis] != "angle":
        return {axis: numbers}
    theta = math.pi / 2 - numbers if axis == "grazing" else abs(numbers)
    inside = (theta >= -1e-4) & (theta <= math.pi / 2 + 1e-4)  # π/2 may be rounded
    table.require(column, inside, "an angle of at most 90°")
    return {"theta": theta.clip(0, math.pi / 2)}


def _axis_unit(table: Table, column: int, kind: str, given: str | None, top: float) -> units.Unit:
    """The unit in the header, else the user's, else the usual one if the numbers suit no other."""
    heading = table.headings[column]
    words = *re.findall(r"[^\W_]+", heading.text), *heading.words  # the latter part kHz in two
    named = (word for word in words if units.is_known(word, kind))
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
    if role == "error" and _WIDE_BARS.search(table.headings[column].text.replace("_", " ")):
        raise table.error(
            f"{table.describe(column)} is no single standard error. Make it one and rename it, or "
            "pass it over with --unweighted (weighted=False in Python)."
        )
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
    heading = roles.table.headings[roles.taken[quantity]]
    words = " ".join(levels.tokens(heading))
    if _RELATIVE.search(re.sub(r"normali[sz]ed (?:radar cross|rcs)", "", words)):
        return ""
    if quantity == "sigma0":
        received = _RECEIVED.search(words) and "sigma0" not in roles.chosen
        return "" if level.unit or received or _RATIO.search(heading.text) else "1"
    per = _PER.search(heading.unit or heading.text) or _INVERSE.search(heading.text)
    if not (per and level.unit):
        return level.unit
    return (
        level.unit + {"hz": "/Hz", "s": "/s"}[per[1].lower()]
        if per[1].lower() in ("hz", "s")
        else ""
    )

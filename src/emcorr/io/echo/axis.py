"""The angle, delay or Doppler shift of an echo, in SI."""

import math
import re

from emcorr.core import caveats, units
from emcorr.core.types import FloatArray
from emcorr.io.columns.header_units import agreed_unit, given_unit, stated_unit
from emcorr.io.echo.roles import KINDS
from emcorr.io.table.model import Table

_ONE_WAY = re.compile(r"\b(?:one|1) ?way\b")
_BARE_DELAY = 0.1  # s. Numbers above this, with no unit, are hardly seconds


def read_axis(table: Table, column: int, axis: str, given: str | None) -> dict[str, FloatArray]:
    """The column with the role `axis`, under its name in `EchoSamples`."""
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
    if found := agreed_unit(table, column, stated, given_unit(given, kind)):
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

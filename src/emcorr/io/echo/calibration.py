"""Whether the values of an echo are absolute, in what unit, and per what area."""

import re

import numpy as np

from emcorr.core import caveats
from emcorr.core.types import FloatArray
from emcorr.io.columns.roles import Roles
from emcorr.io.echo import levels
from emcorr.io.table.model import Table

_RELATIVE = re.compile(
    r"\b(?:rel|relative|re|(?:un|non ?|not )cal\w*|arb\w*|a u|au|norm|normali[sz]ed|peak|max"
    r"|raw|counts|dn|adu|dbc|dbr|dbfs|snr)\b"
)
_RATIO = re.compile(r"(sig|σ|nrcs).*/ ?\(?\1", re.IGNORECASE)  # of σ⁰ to that at some angle
_RECEIVED = re.compile(r"\bbackscatter\w* (?:power|intensity|signal|amplitude|level|strength)")
_OTHER_AREA = re.compile(r"\b(gamma|beta|γ|β) ?(?:0|naught|nought|zero)")
_PER = re.compile(r"(?:[wmW2²] ?/ ?|[ _]per[ _])([^\W_]+)[)\]]?$")  # a density, as in W/Hz
_INVERSE = re.compile(r" ([^\W\d_]+)\^?[-−⁻][1¹]")  # the same, as in W Hz^-1


def per_ground_area(
    table: Table, column: int, values: FloatArray, found: dict[str, FloatArray]
) -> tuple[FloatArray, dict[str, FloatArray]]:
    """σ⁰ is γ⁰ cos θ, and β⁰ sin θ. Other values and their error bars stay as they are."""
    if not (area := _OTHER_AREA.search(" ".join(table.headings[column].words))):
        return values, found
    if "theta" not in found:
        raise table.error(f"{table.describe(column)} needs a column of angles to be made σ⁰.")
    factor = (np.cos if area[1] in ("gamma", "γ") else np.sin)(found["theta"])
    bars = {"error": found["error"] * factor} if "error" in found else {}
    return values * factor, found | bars


def doubt_values(
    table: Table, column: int, level: levels.Level, values: FloatArray, unit: str
) -> None:
    """Raise a caveat for values that may be no power, or may not be calibrated."""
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


def absolute_unit(roles: Roles, quantity: str, level: levels.Level) -> str:
    """The `unit` of `EchoSamples`."""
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

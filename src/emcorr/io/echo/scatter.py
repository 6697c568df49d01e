"""The looks or the error bars of an echo."""

import re

from emcorr.core import units
from emcorr.core.types import FloatArray
from emcorr.io.columns.roles import Roles
from emcorr.io.echo import levels
from emcorr.io.echo.roles import KINDS

_WIDE_BARS = re.compile(r"\b(?:(?:90|95|99) ?%|[23] ?-? ?(?:sigma|σ|sd)\b|ci\b)", re.IGNORECASE)
_ROUNDING = 1e-7  # an error so far below the peak is that of a computation


def read_scatter(roles: Roles, level: levels.Level, values: FloatArray) -> dict[str, FloatArray]:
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

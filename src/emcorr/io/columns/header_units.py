"""The unit and the scale of a column: as its heading states them, and as the user gives them."""

import re
from collections.abc import Sequence

from emcorr.core import units
from emcorr.core.errors import InputError
from emcorr.io.table.model import Table

UNIT_OPTION = "--unit (unit= in Python)"

_DB_IN_NOTE = re.compile(
    r"(?<![\d.])(?<![\d.] )\b(?:dB[a-zA-Z]{0,2}|[dD]ecibels?)\b"
)  # not "30 dB"
_ABOVE_THE_SEA = re.compile(r"(?<=[mt]) ?(?:a\.?s\.?l\.?|a?msl)$", re.IGNORECASE)


def stated_unit(table: Table, column: int, kind: str) -> units.Unit | None:
    """The unit that the heading of a column gives, which must be of this kind."""
    spelling = _ABOVE_THE_SEA.sub("", table.headings[column].unit)
    try:
        return units.unit(kind, spelling) if spelling else None
    except InputError as error:
        raise table.error(f"in the header of {table.describe(column)}, {error}") from None


def note_on_decibels(table: Table) -> str:
    """A title or a comment that speaks of dB as a unit, or ""."""
    notes = table.outline.notes | table.outline.footnotes
    notes.pop(table.outline.header_line or 0, None)
    return next(filter(_DB_IN_NOTE.search, notes.values()), "")


def agreed_unit(
    table: Table, column: int, stated: units.Unit | None, given: units.Unit | None
) -> units.Unit | None:
    """The unit that the header states or the user gives. If both do, they must agree."""
    if stated and given and stated != given:
        raise table.error(
            f"{table.describe(column)} is in {stated.symbol}, but {UNIT_OPTION} says "
            f"{given.symbol}. Leave the option out, or mend the header."
        )
    return stated or given


def given_unit(unit: str | None, kind: str) -> units.Unit | None:
    """A reader's keyword `unit`, which must be of this kind."""
    return None if unit is None else units.unit(kind, str(unit))


def given_scale(scale: str | None, choices: Sequence[str]) -> str | None:
    """A reader's keyword `scale`, which must be one of the `choices`, in any letter case."""
    if scale is not None and (scale := str(scale).strip().lower()) not in choices:
        raise InputError(
            f"scale is {scale!r}, but it must be {', '.join(choices[:-1])} or {choices[-1]}."
        )
    return scale

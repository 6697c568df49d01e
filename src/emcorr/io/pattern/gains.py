"""The columns of a pattern: which hold its total or its components, and on what scale."""

import re

import numpy as np

from emcorr.core import caveats
from emcorr.core.types import FloatArray
from emcorr.io.columns.header_units import note_on_decibels
from emcorr.io.columns.roles import Roles, option
from emcorr.io.pattern.quantities import PAIRS, Quantity, quantity
from emcorr.io.table.headings import Heading
from emcorr.io.table.model import Table
from emcorr.io.text import listed, quoted

SCALES = ("db", "power", "field")
_SCALE_OPTION = "scale=db, scale=power or scale=field"
_MOST_FORMS = 12  # of one quantity, such as gain and directivity, each as a ratio and in dB
_MOST_DB = 300.0  # so that a mark such as 999 is no level

_LOSS = re.compile(r"loss|atten", re.IGNORECASE)
_NO_PATTERN = re.compile(r"phase|ang|arg|deg|°|ratio|freq", re.IGNORECASE)


def read_power(roles: Roles, scale: str | None) -> FloatArray:
    """The power in each row: the total if the table has it, and else the sum of its components."""
    table = roles.table
    columns = [roles.taken[role] for role in ("pattern", "cross") if role in roles.taken]
    if "pattern" not in roles.taken:
        columns += _find(roles)
        roles.taken["pattern"] = columns[0]
    references = {table.headings[column].unit.casefold() for column in columns}
    if sum(unit.startswith("db") for unit in references) > 1:
        raise table.error(
            f"{listed(map(table.describe, columns))} are in dB from different references, so they "
            "cannot be added. Give them in one unit."
        )
    return np.asarray(sum(as_power(table, column, scale) for column in columns))


def _find(roles: Roles) -> list[int]:
    table, free = roles.table, roles.free_numeric()
    known = {i: found for i in free if (found := quantity(table.headings[i]))}
    # A total with no unit may or may not be in dB. Real and imaginary parts leave no such doubt.
    parts = [i for i in known if known[i].part and known[i].component]
    if len(parts) == 4 and any(levels(table, i).any() for i in parts):
        known = {i: found for i, found in known.items() if i in parts or found.scale == "db"}
    for pair in (None, *range(len(PAIRS))):
        halves = [None] if pair is None else [(pair, 0), (pair, 1)]
        groups = [[i for i in known if known[i].component == half] for half in halves]
        if all(groups):
            return [column for group in groups for column in _one_form(table, group, known)]
    if len({found.component for found in known.values()}) == 1:
        columns = _one_form(table, list(known), known)
        caveats.warn(
            "pattern-one-component",
            f"{table.source}: {table.describe(columns[0])} is one polarisation, and is taken as "
            "the whole pattern. If the other is 10 dB down, directivities are 0.4 dB too high. "
            f"If there is none, choose the column with {option('pattern')}.",
        )
        return columns
    others = [i for i in free if not _NO_PATTERN.search(table.headings[i].text)]
    if len(others) == 1:
        return others
    raise table.error(
        f"found no one column for the pattern. {table.contents()} Choose with {option('pattern')}, "
        "and give a second polarisation the role cross."
    )


def _one_form(table: Table, columns: list[int], known: dict[int, Quantity]) -> list[int]:
    """Of the columns for one component: its real and imaginary parts, or else its size."""
    parts = [i for i in columns if known[i].part]
    if sorted(known[i].part for i in parts) == ["imag", "real"]:
        return parts
    sizes = [i for i in columns if i not in parts]
    if len(sizes) == 1 or (0 < len(sizes) <= _MOST_FORMS and _agree(table, sizes)):
        return sizes[:1]
    names = listed(map(table.describe, columns))
    problem = "could each be the pattern" if sizes else "must be one real and one imaginary part"
    raise table.error(f"{names} {problem}. Choose one column with {option('pattern')}.")


def _agree(table: Table, columns: list[int]) -> bool:
    """Whether columns differ only by a factor, as gain and directivity do."""
    powers = np.array([as_power(table, column, None) for column in columns])
    powers = np.nan_to_num(powers)
    return bool(np.ptp(powers / (powers.max(axis=1, keepdims=True) + 1e-300), axis=0).max() < 0.01)


def as_power(table: Table, column: int, scale: str | None) -> FloatArray:
    """A column as a ratio of powers. A cell that is empty or says NaN is NaN."""
    table = table.with_unit_in_heading(column)
    what, values = table.describe(column), levels(table, column)
    return in_power(table, table.headings[column], what, values, scale)


def in_power(
    table: Table, heading: Heading, what: str, values: FloatArray, scale: str | None
) -> FloatArray:
    """The values (rows, ...) under a heading as ratios of powers. Messages call them `what`."""
    if _LOSS.search(heading.text) and np.nanmax(values.real, initial=0) > 0:
        raise table.error(
            f"{what} is a loss, which is least where the pattern is highest. Change its sign, and "
            "call it gain (dB)."
        )
    found = quantity(heading) or Quantity(None, "", "db" * heading.unit.casefold().startswith("db"))
    if scale and found.scale == "db" != scale:
        raise table.error(f"{what} is in dB, so leave out scale={scale}.")
    if not scale:
        scale = _scale_of(table, what, values, found)
        if scale != "db" and not (found.size or found.part or {"[", "%"} & {*heading.text}):
            _warn_if_like_decibels(table, what, values, scale)
    return _to_power(table, values, scale, what) * (found.size or 1)


def _warn_if_like_decibels(table: Table, what: str, values: FloatArray, scale: str) -> None:
    """Levels in dB may all be positive, or be cut off at a floor of 0.

    A ratio is seldom well above 1 in most directions: over the half space of a cos^q element, its
    median is at most 3.01.
    """
    known = values[~np.isnan(values)]
    if known.dtype.kind == "c" or not (above_the_floor := known[known > known.min()]).size:
        return
    could_be_levels = known.max() <= _MOST_DB or known.min() > known.max() / 100
    if note := note_on_decibels(table):
        doubt = f"the file says {quoted(note.strip())}"
    elif could_be_levels and np.median(above_the_floor) > 3.1:
        doubt = f"it runs from {known.min():.4g} to {known.max():.4g}, as levels in dB might"
    else:
        return
    caveats.warn(
        "pattern-scale",
        f"{table.source}: {what} has no unit, and is taken as a {scale}. But {doubt}. If it is in "
        "dB, every result is wrong. Put the unit in the header, or give scale=db or "
        f"scale={scale}.",
    )


def levels(table: Table, column: int) -> FloatArray:
    """The numbers of a column, which may have gaps and levels of -inf dB."""
    return table.with_silence(column).numbers(column, gaps=True)


def _scale_of(table: Table, what: str, values: FloatArray, found: Quantity) -> str:
    """The scale that the heading gives, unless the values show it to be dB."""
    if np.isnan(values).all():
        raise table.error(f"{what} holds no numbers. Fill it in, or choose another column.")
    least = np.nanmin(values.real, initial=0)
    if found.scale == "db" or found.part or values.dtype.kind == "c":
        return found.scale or "field"
    if found.scale and found.size:
        return found.scale
    # One negative value may only mark a null, and a field of at most 1 may have a sign.
    if least < -3 and found.scale != "field" and np.unique(values[values < 0]).size > 1:
        return "db"
    signed = found.scale == "field" and -1 <= least < 0 < np.nanmax(values)
    if found.scale and (least == 0 or signed):
        return found.scale
    raise table.error(
        f"{what} runs from {np.nanmin(values):.4g} to {np.nanmax(values):.4g}, and could be in dB, "
        f"a power or a field. Put the unit in the header, or give {_SCALE_OPTION}."
    )


def _to_power(table: Table, values: FloatArray, scale: str, what: str) -> FloatArray:
    """Values (rows, ...) on one of `SCALES`, as ratios of powers."""
    if scale == "field":
        return np.asarray(abs(values).clip(0, 1e150) ** 2)
    wrong = (values.imag != 0) | (values.real > _MOST_DB if scale == "db" else values.real < 0)
    if wrong.any():
        kind = "level in dB" if scale == "db" else "power"
        raise table.error(
            f"{what} is {values[wrong][0]:.6g}, which is no {kind}. "
            f"Mend the cell, or give {_SCALE_OPTION}.",
            int(np.argwhere(wrong)[0, 0]),
        )
    return np.asarray(10 ** (values.real / 10) if scale == "db" else values.real)

"""Which lines at the top of a table are titles, which is the header, and where the data begin.

The last rows of the file show what a row of data looks like. Of the lines above the first such
row, only those that are evidently something else are passed over. The rest count as data, so a
damaged row is reported and never lost.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate, islice, takewhile
from typing import NamedTuple, TypeAlias

from emcorr.io.table.cells import SEPARATORS, SPACE, Sheet, split, tokens, trimmed
from emcorr.io.table.headings import Heading, bare_unit, is_lone_unit, parse_heading
from emcorr.io.table.numerals import resembles_number, value

Recogniser: TypeAlias = Callable[[Heading], bool]

MAX_PREAMBLE = 500  # lines above the data that are searched for a header

_SEARCHED = 200_000  # characters
_ALWAYS_SEARCHED = 5  # lines

_PROSE = {"and", "are", "as", "at", "for", "from", "in", "is", "of", "the", "to", "with"}
_SETTING = re.compile(r"[^\d:=]++[:=]")  # as in "Elements: 96"
_SPACED_HEADING = re.compile(
    r"[^\s(\[]++(?:\s*+(?:\([^)]{0,200}+\)|\[[^\]]{0,200}+\]|/\s*+\S++))*+|\S++"
)


@dataclass(frozen=True, slots=True)
class Outline:
    """The frame of a table."""

    headings: tuple[Heading, ...]  # one per column; blank if there is no header
    header_line: int | None
    first_line: int  # of the data
    notes: dict[int, str]  # titles and comments above the data, by line number
    footnotes: dict[int, str] = field(default_factory=dict)  # the last comments after its start


class _Header(NamedTuple):
    """A line read as a header. The fields are in order of importance: the greatest wins."""

    fits: bool
    certain: bool
    line: int
    cells: list[str]


@dataclass(frozen=True, slots=True)
class _Pattern:
    """What a row of data looks like."""

    example: list[str]
    numeric: list[int]  # the columns that hold numbers
    width: int  # not counting empty cells at the end

    def has_numbers(self, cells: list[str]) -> bool:
        return all(i < len(cells) and resembles_number(cells[i]) for i in self.numeric)

    def has_label(self, cells: list[str]) -> bool:
        """Whether the first cell is the example's but for its digits, as A1 is to A7."""
        ours, theirs = (re.sub(r"\d+", "0", row[0]) for row in (self.example, cells))
        return ours == theirs and "0" in ours

    def is_as_wide_as(self, cells: list[str]) -> bool:
        return self.width <= len(cells) and len(trimmed(cells)) <= len(self.example)


def find_outline(sheet: Sheet, recognises: Recogniser) -> Outline | None:
    """The outline of the table in `sheet`, or None if it has no numbers.

    `recognises` says whether a heading means something to the caller. That is what tells the
    header `# x y z` from the comment `# my first array`.
    """
    pattern = _pattern(sheet)
    if pattern is None:
        return None
    above: dict[int, list[str]] = {}
    for first, row in islice(sheet.rows.items(), MAX_PREAMBLE):
        cells = split(row, sheet.separator) or [""]
        if pattern.has_numbers(cells) and len(trimmed(cells)) == pattern.width:
            break
        above[first] = cells
    comments = list(takewhile(lambda item: item[0] < first, sheet.comments.items()))
    notes = dict(sorted([*comments[-MAX_PREAMBLE:], *((n, sheet.rows[n]) for n in above)]))

    last = islice(reversed(sheet.comments.items()), MAX_PREAMBLE)
    footnotes = {line: text for line, text in last if line > first}

    candidates: list[_Header] = []
    for line, text in _nearest(notes):
        is_below_names = any(one.fits and one.line == line - 1 for one in candidates)
        if not (is_below_names and _only_units(text, sheet.separator)):
            candidates += _as_headers(line, text, sheet, pattern, recognises)
    header = max(candidates, key=lambda one: (one.fits, one.certain, one.line), default=None)
    if header is None:
        doubtful = (n for n, cells in above.items() if not _is_title(notes[n], cells, pattern))
        return Outline((Heading(),) * pattern.width, None, next(doubtful, first), notes, footnotes)

    width = max(len(trimmed(header.cells)), pattern.width)
    headings = tuple(map(parse_heading, header.cells[:width]))
    below = [line for line in notes if line > header.line]
    if below and (units := _as_units(notes[below[0]], sheet.separator, pattern)):
        headings = _with_units(headings, units)
        del notes[below.pop(0)]
    first = next((n for n in below if n in above), first)
    if _only_dashes(split(sheet.rows[first], sheet.separator)):  # a row of units that has none
        first = next((n for n in sheet.rows if n > first), first)
    return Outline(headings, header.line, first, notes, footnotes)


def _nearest(notes: dict[int, str]) -> list[tuple[int, str]]:
    """The notes that are searched for the header: all, unless they are very long."""
    lengths = accumulate(map(len, reversed(notes.values())))
    count = sum(length <= _SEARCHED for length in lengths)
    return list(notes.items())[-max(count, _ALWAYS_SEARCHED) :]


def _pattern(sheet: Sheet) -> _Pattern | None:
    """The commonest pattern in the sample; of several, the one with the most numbers."""
    rows = [split(row, sheet.separator) for row in sheet.sample]
    shapes = [tuple(map(resembles_number, trimmed(cells))) for cells in rows]
    counts = Counter(filter(any, shapes))
    if not counts:
        return None
    shape = max(counts, key=lambda shape: (counts[shape] * sum(shape), -len(shape)))
    numeric = [column for column, is_numeric in enumerate(shape) if is_numeric]
    return _Pattern(rows[shapes.index(shape)], numeric, len(shape))


def _as_headers(
    line: int, text: str, sheet: Sheet, pattern: _Pattern, recognises: Recogniser
) -> Iterator[_Header]:
    """Each way in which a line could be the header.

    One of the wrong width is offered too if its names are known, so that the rows get refused.
    """
    commented = line in sheet.comments
    for attempt, cells in enumerate(_splits(text, sheet.separator)):
        names = [cell for cell in cells if cell]
        if not (attempt or commented) and _names_by_quantity(cells, pattern, recognises):
            yield _Header(True, True, line, cells)
            return
        if not (attempt or commented) and len(names) > 2 and pattern.has_numbers(["0", *cells[1:]]):
            return  # a row of data, or the numbers that head a wide table
        if not names or len(names) > 2 * pattern.width + 20 or any(map(resembles_number, names)):
            continue
        known = [name for name in names if recognises(parse_heading(name))]
        fits = pattern.is_as_wide_as(cells)
        is_prose = not _PROSE.isdisjoint(name.casefold() for name in names)
        is_known = not is_prose and len(known) >= min(2, len(names))
        if not commented:
            if is_known and (fits or len(known) > 1 or attempt == 0):
                yield _Header(fits, True, line, cells)
            elif fits and attempt == 0 and _could_be_names(text, cells, sheet.separator, pattern):
                yield _Header(True, False, line, cells)
        elif is_known and fits:
            yield _Header(True, False, line, cells)
        elif len(known) == pattern.width > 1:  # as in "# columns: x and y"
            yield _Header(True, False, line, known)
        elif is_known and 2 * len(known) > len(names) > 1:
            yield _Header(False, False, line, cells)


def _names_by_quantity(cells: list[str], pattern: _Pattern, recognises: Recogniser) -> bool:
    """Whether this is a header like `angle, 23 cm, 68 cm`, and no row of numbers with units."""
    if not pattern.is_as_wide_as(cells):
        return False
    quantities = list(filter(resembles_number, cells))
    words = [cells[column] for column in pattern.numeric if cells[column] not in quantities]
    return (
        bool(quantities)
        and all(value(cell) is None and recognises(parse_heading(cell)) for cell in quantities)
        and any(recognises(parse_heading(word)) for word in words if word)
    )


def _splits(text: str, separator: str) -> Iterator[list[str]]:
    """The ways to split a header, the likeliest first. It need not be split like the rows."""
    for mark in dict.fromkeys((separator, *SEPARATORS)):
        if mark == SPACE and '"' not in text:
            names = _SPACED_HEADING.findall(text)  # keeps "x (mm)" together
            yield [name.rstrip(",;") for name in names if name.strip(",;")]
            yield re.split(r"\s{2,}|\t", text.strip())
        else:
            yield split(text, mark)


def _could_be_names(text: str, cells: list[str], separator: str, pattern: _Pattern) -> bool:
    """Whether a row of words that mean nothing to us could still name the columns."""
    return (
        all(cells[column][:1].isalpha() for column in pattern.numeric)
        and not pattern.has_label(cells)
        and not _as_units(text, separator, pattern)
    )


def _is_title(text: str, cells: list[str], pattern: _Pattern) -> bool:
    """Whether a line above a table with no header is evidently not one of its rows."""
    if pattern.has_numbers(cells) or pattern.has_label(cells) or resembles_number(cells[0]):
        return False
    if _SETTING.match(cells[0]):
        return True
    if len(trimmed(cells)) == pattern.width:
        return False
    pieces = tokens(text)
    return 2 * sum(map(resembles_number, pieces)) < len(pieces)


def _only_units(text: str, separator: str) -> bool:
    """Such a row is the header only if there is no other."""
    return all(is_lone_unit(unit) for unit in map(bare_unit, split(text, separator)) if unit)


def _only_dashes(cells: list[str]) -> bool:
    return len(cells) > 1 and all(cell.strip("()[]") in ("", "-", "–", "—") for cell in cells)


def _as_units(text: str, separator: str, pattern: _Pattern) -> dict[int, str]:
    """The units by column if this is a row of units, and else nothing."""
    cells = split(text, separator)
    if pattern.is_as_wide_as(cells):
        units = dict(enumerate(map(bare_unit, cells)))
    elif len(cells) == len(pattern.numeric):  # spaces cannot show an empty cell under a label
        units = dict(zip(pattern.numeric, map(bare_unit, cells), strict=True))
    else:
        return {}
    measures = [units[column] for column in pattern.numeric if units[column]]
    is_units = 2 * sum(map(is_lone_unit, measures)) >= len(measures) > 0
    return units if is_units and not any(map(resembles_number, measures)) else {}


def _with_units(headings: tuple[Heading, ...], units: dict[int, str]) -> tuple[Heading, ...]:
    """The headings with the units from the row below. Two that differ make one unknown unit."""
    merged = []
    for column, heading in enumerate(headings):
        given = {unit.casefold(): unit for unit in (heading.unit, units.get(column)) if unit}
        merged.append(replace(heading, unit=" or ".join(given.values())))
    return tuple(merged)

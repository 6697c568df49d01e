"""The layout of an analyser's CSV file: comments, blocks, headings and rows."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from typing import NamedTuple, cast

import numpy as np

from emcorr.core.types import FloatArray, IntArray
from emcorr.io.campaign.endings import AGAIN, CUT_SHORT
from emcorr.io.campaign.instruments.cursor import PADDING, Cursor, begins_with_numbers
from emcorr.io.campaign.labelled.labels import parse_label
from emcorr.io.table import numerals
from emcorr.io.table.cells import split
from emcorr.io.text import quoted

_SWEPT = re.compile("freq|time|trigger|point|power", re.IGNORECASE)
_AXIS = re.compile(
    rf"({_SWEPT.pattern})\w*+ *+(?:[(\[](.*)[)\]]|(?:/ *+|in )?(?:\w?Hz|\w?s))?", re.IGNORECASE
)
_OF_A_TRACE = re.compile(r"[:(\[]")  # what the heading of a remark lacks
_BEGIN = re.compile(r'BEGIN\b[ \t]*+([^",;\t]*+)', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*+"')
_REMARK = re.compile(r"#(?![A-Z/]{3}|#)")  # but not #DIV/0! or ###, which stand for a number
_END = re.compile(r'END(?:[",;\t]|$)', re.IGNORECASE)


class Section(NamedTuple):
    """An axis, in the first column, and the columns that belong to it. NaN stands for text."""

    name: str
    line: int  # of the headings
    headings: list[str]
    rows: FloatArray
    lines: IntArray


def axis_of(heading: str) -> tuple[str, str]:
    """What a heading says that the sweep runs over, or "" if it heads a trace, and the unit."""
    match = _AXIS.fullmatch(heading)
    return (match[1].lower(), match[2] or parse_label(heading).key_unit) if match else ("", "")


def sections_in(cursor: Cursor, comments: list[str]) -> Iterator[Section]:
    """Each run of numbers with its headings. Keysight's stand between BEGIN and END."""
    name, count = None, 0
    while not cursor.ended:
        line, text = cursor.line, cursor.take()
        bare = text.strip(PADDING)
        if not bare or bare[0] in "!#":
            comments.append(bare)
        elif _END.match(bare):
            name = None
        elif name is None and (begin := _BEGIN.match(bare)):
            name = begin[1].strip()
            if not name and (text := _commented_headings(comments, cursor.delimiter())):
                count += 1
                yield from _by_axis(_section(cursor, f"block {count}", text, line))
        elif _are_headings(text):
            count += 1
            yield from _by_axis(_section(cursor, name or f"block {count}", text, line))
        elif begins_with_numbers(bare):
            raise cursor.error(
                f"found {quoted(text)} where headings such as Freq(Hz) should be. {AGAIN}", line
            )
        else:
            comments.append(bare)
    if name is not None:
        raise cursor.error(f"the last block has no END. {CUT_SHORT}", cursor.line - 1)


def _commented_headings(comments: list[str], delimiter: str) -> str:
    """A FieldFox names its columns and their units in comments."""
    text = "\n".join(comments[-100:]).replace('"', "")
    found = re.findall(r"(?im)^! ?(DATA UNIT|FREQ UNIT|DATA)[ \t]++(.+)", text)
    said = {key.upper(): value for key, value in found}
    axis, *others = map(str.strip, re.split("[,;\t]", said.get("DATA", "")))
    headings = [one if "(" in one else f"{one}({said.get('DATA UNIT', '')})" for one in others]
    text = delimiter.replace(" ", "\t").join([f"{axis}({said.get('FREQ UNIT', 'Hz')})", *headings])
    return text if _are_headings(text) else ""


def _cells(text: str) -> tuple[list[str], str]:
    """The headings and their delimiter. Keysight quotes only a part of one, as in "A,1"(DB)."""
    outside = _QUOTED.sub("", text)
    delimiter = next((mark for mark in ";\t," if mark in outside), " ")
    masked = _QUOTED.sub(lambda match: match[0].replace(delimiter, "\n"), text).replace('"', "")
    cells = [cell.replace("\n", delimiter).strip() for cell in masked.split(delimiter)]
    return list(filter(None, cells)) if delimiter == " " else cells, delimiter


def _are_headings(text: str) -> bool:
    if not _SWEPT.search(text):  # quickly, for the rows of numbers
        return False
    cells = _cells(text)[0]
    others = [cell for cell in cells if not axis_of(cell)[0]]
    return len(others) < len(cells) and any(map(_OF_A_TRACE.search, others))


def _ends_rows(text: str) -> bool:
    bare = text.strip(PADDING)
    return bool(_END.match(bare) or _BEGIN.match(bare)) or _are_headings(text)


def _section(cursor: Cursor, name: str, text: str, line: int) -> Section:
    cells, delimiter = _cells(text)
    headings = list(filter(None, cells))
    start = cursor.offset, cursor.line
    values, counts, lines, *_ = cursor.numbers(delimiter)
    has_remarks = not all(_OF_A_TRACE.search(one) or axis_of(one)[0] for one in headings)
    has_gaps = has_remarks and (counts != len(headings)).any()
    if has_gaps or (not cursor.ended and not _ends_rows(cursor.peek())):
        cursor.offset, cursor.line = start
        values, counts, lines = _cell_by_cell(cursor, cells, delimiter)
    if not counts.size:
        raise cursor.error(f"the headings are followed by no data. {AGAIN}", line)
    if (wrong := np.flatnonzero(counts != len(headings))).size:
        cut = cursor.ended and wrong[0] == counts.size - 1
        raise cursor.error(
            f"found {counts[wrong[0]]} values, but line {line} has {len(headings)} headings. "
            f"{CUT_SHORT if cut else 'Mend the row, or export the file again.'}",
            lines[wrong[0]],
        )
    return Section(name, line, headings, values.reshape(-1, len(headings)), lines)


def _cell_by_cell(
    cursor: Cursor, headings: list[str], delimiter: str
) -> tuple[FloatArray, IntArray, IntArray]:
    """Rows that have been through a spreadsheet, with quotes or with a column of remarks."""
    cells, counts, lines = list[str](), [], []
    while not cursor.ended and not _ends_rows(cursor.peek()):
        line, text = cursor.line, cursor.take()
        if text.strip(PADDING)[:1] not in ("", "!") and not _REMARK.match(text):
            row = split(text, delimiter)
            if not any(map(_OF_A_TRACE.search, headings[len(row) :])):
                row += [""] * (len(headings) - len(row))
            row = [cell for cell, name in zip_longest(row, headings[: len(row)]) if cell or name]
            cells += row
            counts.append(len(row))
            lines.append(line)
    grouping = "." if numerals.proves_decimal(",", cells) else ","
    values = [_number(cell, grouping) for cell in cells]
    return np.array(values), np.array(counts, int), np.array(lines, int)


def _number(cell: str, grouping: str) -> float:
    """NaN for text, and for a number such as 1,234 in which the mark may part thousands."""
    number = -math.inf if cell.lower() in ("-inf", "-infinity") else numerals.value(cell)
    is_plain = isinstance(number, float) and numerals.first_doubtful(grouping, [cell]) is None
    return cast(float, number) if is_plain else math.nan


def _by_axis(section: Section) -> Iterator[Section]:
    """Channels may stand side by side, each behind an axis of its own."""
    axes = [index for index, one in enumerate(section.headings) if axis_of(one)[0]]
    axes = [index for index in axes if section.headings[index] == section.headings[axes[0]]]
    for number, (axis, stop) in enumerate(pairwise([*axes, len(section.headings)]), 1):
        columns = [axis, *range(axis if number == 1 else 0), *range(axis + 1, stop)]
        yield section._replace(
            name=section.name if len(axes) == 1 else f"CH{number}",
            headings=[section.headings[column] for column in columns],
            rows=section.rows[:, columns],
        )

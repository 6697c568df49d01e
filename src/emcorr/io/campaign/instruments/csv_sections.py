"""The layout of an analyser's CSV file: comments, blocks, headings and rows."""

import csv
import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emcorr.core.types import FloatArray, IntArray
from emcorr.io.campaign.endings import AGAIN, CUT_SHORT
from emcorr.io.campaign.instruments.cursor import Cursor
from emcorr.io.campaign.instruments.scanner import NUMBER
from emcorr.io.table import numerals
from emcorr.io.text import quoted

AXIS = re.compile(r"(freq|time|trigger|point|power)\w*+ *+(?:[(\[](.*)[)\]])?", re.IGNORECASE)

_PADDING = '",; \t'  # which a spreadsheet adds to short lines
_BEGIN = re.compile(r'BEGIN\b[ \t]*+([^",;\t]*+)', re.IGNORECASE)
_REMARK = re.compile(r"#(?![A-Z/]{3}|#)")  # but not #DIV/0! or ###, which stand for a number
_END = re.compile(r'END(?:[",;\t]|$)', re.IGNORECASE)


class Section(NamedTuple):
    """An axis, in the first column, and the columns that belong to it. NaN stands for text."""

    name: str
    line: int  # of the headings
    headings: list[str]
    rows: FloatArray
    lines: IntArray


def sections_in(cursor: Cursor, comments: list[str]) -> Iterator[Section]:
    """Each run of numbers with its headings. Keysight's stand between BEGIN and END."""
    name, count = None, 0
    while not cursor.ended:
        line, text = cursor.line, cursor.take()
        bare = text.strip(_PADDING)
        if not bare or bare[0] in "!#":
            comments.append(bare)
        elif _END.match(bare):
            name = None
        elif name is None and (begin := _BEGIN.match(bare)):
            name = begin[1].strip()
            if not name and (text := _commented_headings(comments)):
                count += 1
                yield from _by_axis(_section(cursor, f"block {count}", text, line))
        elif _are_headings(text):
            count += 1
            yield from _by_axis(_section(cursor, name or f"block {count}", text, line))
        elif count or name is not None or re.match(r'[-+]?[\d.]++[",;\t ]++[-+.\d]', bare):
            raise cursor.error(
                f"found {quoted(text)} where headings such as Freq(Hz) should be. {AGAIN}", line
            )
        else:
            comments.append(bare)
    if name is not None:
        raise cursor.error(f"the last block has no END. {CUT_SHORT}", cursor.line - 1)


def _commented_headings(comments: list[str]) -> str:
    """A FieldFox names its columns and their units in comments."""
    text = "\n".join(comments[-100:])
    said = dict(re.findall(r"^! ?(DATA UNIT|FREQ UNIT|DATA) +(.+)", text, re.MULTILINE))
    axis, *others = said.get("DATA", "").split(",")
    headings = [one if "(" in one else f"{one}({said.get('DATA UNIT', '')})" for one in others]
    text = ",".join([f"{axis}({said.get('FREQ UNIT', 'Hz')})", *headings])
    return text if _are_headings(text) else ""


def _headings(text: str) -> tuple[list[str], str]:
    """The headings and their delimiter. Keysight quotes only a part of one, as in "A,1"(DB)."""
    outside = re.sub(r'"[^"]*+"', "", text)
    delimiter = next((mark for mark in ";\t," if mark in outside), " ")
    cells = re.findall(rf'(?:"[^"]*+"|[^"{delimiter}])++', text)
    return [heading for cell in cells if (heading := cell.replace('"', "").strip())], delimiter


def _are_headings(text: str) -> bool:
    headings = _headings(text)[0]
    marked = any(re.search(r"[:(\[]", one) for one in headings if not AXIS.fullmatch(one))
    return marked and any(map(AXIS.fullmatch, headings))


def _ends_rows(text: str) -> bool:
    bare = text.strip(_PADDING)
    return bool(_END.match(bare) or _BEGIN.match(bare)) or _are_headings(text)


def _section(cursor: Cursor, name: str, text: str, line: int) -> Section:
    headings, delimiter = _headings(text)
    start = cursor.offset, cursor.line
    values, counts, lines, *_ = cursor.numbers(delimiter)
    if not cursor.ended and not _ends_rows(cursor.peek()):
        cursor.offset, cursor.line = start
        values, counts, lines = _cell_by_cell(cursor, delimiter)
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


def _cell_by_cell(cursor: Cursor, delimiter: str) -> tuple[FloatArray, IntArray, IntArray]:
    """Rows that have been through a spreadsheet, with quotes or with a column of remarks."""
    cells, counts, lines = list[str](), [], []
    while not cursor.ended and not _ends_rows(cursor.peek()):
        line, text = cursor.line, cursor.take()
        if text.strip(_PADDING)[:1] not in ("", "!") and not _REMARK.match(text):
            row = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
            row = [cell.strip() for cell in row if cell.strip()]
            cells += row
            counts.append(len(row))
            lines.append(line)
    if numerals.proves_decimal(",", cells):
        cells = [cell.translate(str.maketrans(",.", ".,")) for cell in cells]
    values = [
        float(cell.lower().replace("d", "e")) if NUMBER.fullmatch(cell.encode()) else math.nan
        for cell in cells
    ]
    return np.array(values), np.array(counts, int), np.array(lines, int)


def _by_axis(section: Section) -> Iterator[Section]:
    """Channels may stand side by side, each behind an axis of its own."""
    axes = [index for index, one in enumerate(section.headings) if AXIS.fullmatch(one)]
    axes = [index for index in axes if section.headings[index] == section.headings[axes[0]]]
    for number, (axis, stop) in enumerate(pairwise([*axes, len(section.headings)]), 1):
        columns = [axis, *range(axis if number == 1 else 0), *range(axis + 1, stop)]
        yield section._replace(
            name=section.name if len(axes) == 1 else f"CH{number}",
            headings=[section.headings[column] for column in columns],
            rows=section.rows[:, columns],
        )

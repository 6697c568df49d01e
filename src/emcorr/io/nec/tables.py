"""The sections of NEC's output, and the numbers in their tables.

nec2c keeps a space between numbers, so wide ones shift the columns. Fortran keeps the columns,
so wide numbers run together, and wider ones become asterisks.
"""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io.text import quoted

ECHO = re.compile("DATA CARD|INPUT LINE")  # begins the line in which NEC repeats a card

_HEADING = re.compile(r"\s*-[- ]{3,80}([A-Z][A-Z ]{1,80}[A-Z]) [- ]{2,80}\s*")
_ROW = re.compile(r"\s*(?:[-+]?\.?\d|\*{5})")
_JOINED = re.compile(r"-(?<=[\d*]-)(?=\d*\.)")
_NUMBER = re.compile(r"([-+]?(?:\d++\.?\d*+|\.\d++))(?:[ED]([-+]?\d{2,3})|([-+]\d{3}))?")
_PLAIN = re.compile(r"[-+.0-9E]*")
_NO_NUMBER = re.compile(r"\*+|[-+]?(?:NAN(?:\(IND\))?|INF|INFINITY)")
_LARGEST = 1e30


class Columns(NamedTuple):
    """A table: what a row is of, and Fortran's widths. With `more`, further columns are ignored."""

    name: str
    widths: tuple[int, ...]
    more: bool = False


SEGMENTS = Columns("segment", (6, 10, 10, 10, 10, 11, 10, 10, 6, 5, 5, 7))
CURRENTS = Columns("current", (6, 5, 9, 9, 9, 9, 13, 12, 12, 9))
FEEDS = Columns("source", (6, 6, *[12] * 9))
PATTERN = Columns("pattern", (8, 9, 11, 8, 8), more=True)


@dataclass(frozen=True, slots=True)
class Section:
    """A heading, the number of its line, and the lines up to the next."""

    file: Path
    title: str
    line: int
    body: list[str]

    def error(self, message: str, line: int | None = None) -> InputError:
        """An error at this line, or else at the heading."""
        return InputError(f"{self.file}, line {line or self.line}: {message}")

    def find(self, pattern: str) -> tuple[int, re.Match[str]] | None:
        """The first line that holds `pattern`, in any letter case."""
        search = re.compile(pattern, re.IGNORECASE).search
        found = ((line, search(text)) for line, text in enumerate(self.body, self.line + 1))
        return next(((line, match) for line, match in found if match), None)

    def value(self, label: str, default: float | None = None) -> float:
        """The number after `label` and a colon or an equals sign."""
        if not (found := self.find(rf"(?:{label}) *[:=]\s*(\S*)")):
            if default is None:
                raise self.error(f"found no {label} under {self.title}, so the file is damaged.")
            return default
        line, match = found
        if (value := _number(match[1].upper())) is None or math.isnan(value):
            raise self.error(f"{label} is {quoted(match[1])}, not a number. Run NEC again.", line)
        return value

    def table(self, columns: Columns) -> tuple[list[int], FloatArray]:
        """The line of each row, and its numbers. An overflow is NaN."""
        lines, rows = [], []
        for line, text in enumerate(self.body, self.line + 1):
            if ECHO.search(text):  # the banner of the next structure may follow
                break
            if not _ROW.match(text):
                continue
            if (row := _row(text.upper(), columns)) is None:
                found = quoted(" ".join(text.split()))
                raise self.error(
                    f"found {found}, which is no row of NEC-2's {columns.name} table. "
                    "The file is damaged, or is from another program. Run NEC again.",
                    line,
                )
            lines.append(line)
            rows.append(row)
        return lines, np.array(rows).reshape(-1, len(columns.widths))


def sections(file: Path, lines: list[str]) -> Iterator[Section]:
    """Each section. Comments may hold anything, so they end only where the structure begins."""
    starts: list[tuple[int, str]] = []
    for index, text in enumerate(lines):
        if text.rstrip().endswith("-") and (match := _HEADING.fullmatch(text)):
            title = " ".join(match[1].split())
            in_comments = bool(starts) and starts[-1][1] == "COMMENTS"
            if not in_comments or _begins_structure(title, lines, index):
                starts.append((index, title))
    for (index, title), (end, _) in pairwise([*starts, (len(lines), "")]):
        yield Section(file, title, index + 1, lines[index + 1 : end])


def _begins_structure(title: str, lines: list[str], index: int) -> bool:
    """The true heading has blank lines above it or NEC's note below it; an imitation, neither."""
    above, below = "".join(lines[index - 2 : index]), "".join(lines[index + 1 : index + 3])
    return title == "STRUCTURE SPECIFICATION" and (not above.strip() or "COORDINATES MUST" in below)


def _row(text: str, columns: Columns) -> list[float] | None:
    if columns is FEEDS:  # Fortran marks a source of the current-slope kind
        text = re.sub(r"(?<=\d) \*(?=[ \d])", "  ", text, count=1)
    count = len(columns.widths)
    words = _JOINED.sub(" -", text).split()
    if columns.more and len(words) > count:
        words = words[:count]
    if len(words) == count and (row := _numbers(words)):
        return row
    ends = [0, *accumulate(columns.widths)]
    if len(text.rstrip()) != ends[-1] and not (columns.more and len(text) > ends[-1]):
        return None
    return _numbers([text[start:end].lstrip() for start, end in pairwise(ends)])


def _numbers(words: list[str]) -> list[float] | None:
    with suppress(ValueError):  # the usual row, read quickly
        if (
            _PLAIN.fullmatch("".join(words))
            and max(map(abs, row := [*map(float, words)])) < _LARGEST
        ):
            return row
    row = [value for word in words if (value := _number(word)) is not None]
    return row if len(row) == len(words) else None


def _number(word: str) -> float | None:
    """Fortran drops the E before an exponent of three digits."""
    if not (match := _NUMBER.fullmatch(word)):
        return math.nan if _NO_NUMBER.fullmatch(word) else None
    value = float(f"{match[1]}E{match[2] or match[3] or 0}")
    return value if abs(value) < _LARGEST else None

"""The sheets of an .xlsx workbook as rows of text, much as a spreadsheet would show them.

A number keeps all its digits. Its format matters only where it changes the meaning: a date stays
a date, and a percentage or a unit that is shown beside the number is kept.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from emcorr.core.errors import InputError
from emcorr.io.table.headings import is_lone_unit
from emcorr.io.table.package import DamageError, Package, name_of
from emcorr.io.text import MAX_BYTES, MAX_LINES, harmless

BOOK = "xl/workbook.xml"
UNCOMPUTED = "#FORMULA!"  # stands for a formula whose value was never stored

_MOST_COLUMNS = 16_384
_MOST_FORMATS = 2**16
_LONGEST_FORMAT = 255
_BUILT_IN = {"9": "%", "10": "%"} | {
    str(number): "d" for number in (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59))
}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\[\]]*\]|general', re.IGNORECASE)
_MULTIPLES = ("M", "MM")  # beside a number that is scaled, these count millions and are no metres
_ESCAPE = re.compile(r"_x(00[0-7][0-9A-Fa-f])_")
_CONTROL = re.compile(r"[\x00-\x1a\x1c-\x1f]+")
_DOUBTFUL = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


class Worksheet(NamedTuple):
    """The name on a tab, whether that is shown, and the part of the archive with its cells."""

    title: str
    visible: bool
    part: str


class Book:
    """An open workbook."""

    def __init__(self, file: Path, package: Package) -> None:
        self._file, self._package = file, package
        targets, by_kind = {}, {}
        for link in package.elements("xl/_rels/workbook.xml.rels", 1):
            kind = link.get("Type", "").rpartition("/")[2]
            by_kind[kind] = posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
            if kind == "worksheet":  # and no chart
                targets[link.get("Id")] = by_kind[kind]

        self.sheets: list[Worksheet] = []
        for tab in package.elements(BOOK, 2, "sheets"):
            link_id = next((value for key, value in tab.items() if key.endswith("}id")), None)
            if link_id in targets:
                visible = tab.get("state", "visible") == "visible"
                self.sheets.append(Worksheet(tab.get("name", ""), visible, targets[link_id]))
        if not 0 < len(self.sheets) == len({sheet.part.casefold() for sheet in self.sheets}):
            raise DamageError("its sheets are missing or repeated")

        settings = {
            key: value in ("1", "true")
            for element in package.elements(BOOK, 1)
            for key, value in element.items()
        }
        self._is_stale = settings.get("fullCalcOnLoad", False)
        epoch = datetime(1904, 1, 1) if settings.get("date1904") else datetime(1899, 12, 30)
        strings, styles = by_kind.get("sharedStrings", ""), by_kind.get("styles", "")
        self._strings = self._shared(strings) if strings in package else []
        self._formats = self._styles(styles, epoch) if styles in package else {}

    def rows(self, sheet: Worksheet) -> Iterator[tuple[int, list[str]]]:
        """The number of each row that holds something, and its cells up to the last that does.

        The dimensions that a sheet states are not used, since some programs state them wrongly.
        """
        number = 0
        for row in self._package.elements(sheet.part, 2, "sheetData"):
            last, number = number, int(row.get("r", number + 1))
            if number <= last:
                raise DamageError(f"row {number} is out of order")
            if cells := self._cells(row):
                yield number, cells

    def _cells(self, row: Element) -> list[str]:
        namespace = row.tag.removesuffix("row")
        value_tag, formula_tag = namespace + "v", namespace + "f"
        cells: list[str] = []
        column = -1
        for cell in row:
            place = cell.get("r")
            column = _column(place.rstrip("0123456789")) if place else column + 1
            kind, value = cell.get("t", "n"), cell.findtext(value_tag)
            if kind != "n":
                text = self._words(cell, kind, value or "")
            else:
                text = self._formats.get(cell.get("s", "0"), _number)(value) if value else ""
                # Libraries that write formulas store no value for them, or 0.
                is_void = not value or (self._is_stale and value in ("0", "0.0"))
                if is_void and cell.find(formula_tag) is not None:
                    text = UNCOMPUTED
            if text:
                if column != len(cells):
                    if not len(cells) < column < _MOST_COLUMNS:
                        raise DamageError(f"the cell {place} is out of order")
                    cells += [""] * (column - len(cells))
                cells.append(text)
        return cells

    def _words(self, cell: Element, kind: str, value: str) -> str:
        if kind == "inlineStr":
            return "".join(map(_rich_text, cell)) or _plain(value)
        if kind == "s" and value:
            if not 0 <= int(value) < len(self._strings):
                raise DamageError(f"it has no string number {value}")
            return self._strings[int(value)]
        return str(value in ("1", "true")) if kind == "b" and value else _plain(value)

    def _shared(self, part: str) -> list[str]:
        strings, size = [], 0
        for element in self._package.elements(part, 1):
            strings.append(_rich_text(element))
            size += len(strings[-1])
            if size > MAX_BYTES or len(strings) > 2 * MAX_LINES:
                raise InputError(
                    f"{self._file} has more than {2 * MAX_LINES:,} different texts, or "
                    f"{MAX_BYTES >> 20} MiB of them, which are the limits."
                )
        return strings

    def _styles(self, part: str, epoch: datetime) -> dict[str, Callable[[str], str]]:
        """How to spell a number in each style."""
        codes = dict(_BUILT_IN)
        for count, element in enumerate(self._package.elements(part, 2, "numFmts")):
            if count < _MOST_FORMATS:
                codes[element.get("numFmtId", "")] = element.get("formatCode", "")
        spellings = {name: _spelling(code[:_LONGEST_FORMAT], epoch) for name, code in codes.items()}
        styles = zip(range(_MOST_FORMATS), self._package.elements(part, 2, "cellXfs"), strict=False)
        return {str(n): spellings.get(style.get("numFmtId", ""), _number) for n, style in styles}


@cache
def _column(letters: str) -> int:
    """The index of the column A, B, ... XFD."""
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise DamageError(f"{letters} is no column")
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1


def _rich_text(string: Element) -> str:
    """A string is one text, or runs of them in different fonts."""
    pieces = [piece for child in string for piece in (child if name_of(child) == "r" else [child])]
    return _plain("".join(piece.text or "" for piece in pieces if name_of(piece) == "t"))


def _plain(text: str) -> str:
    text = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
    return text.strip() if text.isprintable() else harmless(_CONTROL.sub(" ", text)).strip()


def _spelling(code: str, epoch: datetime) -> Callable[[str], str]:
    """For a format such as `0.0 "mm"`, `0%` or `d.m.yy`. Its first section is for most numbers.

    Of sections that are chosen by size, as m and km may be, one serves for all: the least scaled.
    """
    sections = [part for part in code.split(";") if re.search("[0#?]", _LITERAL.sub("", part))]
    is_by_size = sections and re.search(r"\[[<>=]", code)
    section = min(sections, key=_thousands) if is_by_size else code.partition(";")[0]
    signs = _LITERAL.sub("", section)
    if re.search("[dmyhs]", signs, re.IGNORECASE):
        return partial(_date, epoch)
    if "%" in signs:
        return lambda value: _number(f"{100 * float(value):.15g}") + "%"
    unit = "".join(map("".join, _LITERAL.findall(section))).strip()
    thousands = _thousands(section)
    if unit and (not is_lone_unit(unit) or (thousands and unit in _MULTIPLES)):
        return _number
    if thousands:
        return lambda value: f"{_number(repr(float(value) / 1000.0**thousands))} {unit}".strip()
    return (lambda value: f"{_number(value)} {unit}") if unit else _number


def _thousands(section: str) -> int:
    """Each comma after the last digit divides by 1000: `0.0,, "MHz"` shows 6e7 as 60.0 MHz."""
    commas = re.search(r"[0#?](,+)[^0#?]*$", _LITERAL.sub("", section))
    return len(commas[1]) if commas else 0


def _number(value: str) -> str:
    if value.isdigit():
        return value
    is_shortest = len(value) < 16 and value[-1] != "0" and value.strip("-0123456789") == "."
    text = value if is_shortest else repr(float(value)).removesuffix(".0")
    is_doubtful = text[-4:-3] == "." and _DOUBTFUL.fullmatch(text)
    return text + "0" if is_doubtful else text  # 1.2340 cannot be 1234


def _date(epoch: datetime, value: str) -> str:
    """No number, since a spreadsheet makes a date of a typed 1.5 where it sees the first of May."""
    days = float(value)
    if not 0 <= days < 2e6:
        return "#VALUE!"
    moment = epoch + timedelta(milliseconds=round(days * 86_400_000))
    return str(moment.time() if days < 1 else moment)

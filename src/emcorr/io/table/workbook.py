"""From a sheet of an Excel workbook to lines of text, so that it reads like any other table."""

import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

from emcorr.core.errors import InputError
from emcorr.io.table import numerals
from emcorr.io.text import MAX_CELLS, MAX_LINES, listed, quoted

SEPARATOR = "\t"
ALL = "*"  # no sheet can have this name
UNCOMPUTED = "#FORMULA!"  # stands for a formula whose value was never stored
MAX_UNPACKED = 2**30

_MOST_PACKING = 200  # XML full of numbers packs about tenfold
_PROBED_ROWS = 500
_CONTROL = re.compile(r"[\x00-\x1f\ufeff\u200b]+")
_SPECIAL = re.compile(r'["#%!]|//')
_DOUBTFUL = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_TO_COMPUTE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


def is_workbook(file: Path) -> bool:
    """Whether `file` is an .xlsx or .xlsm workbook, whatever its suffix."""
    try:
        if not file.is_file():
            return False
        with file.open("rb") as stream:
            if stream.read(4) != b"PK\x03\x04":
                return False
            with zipfile.ZipFile(stream) as archive:
                return "xl/workbook.xml" in archive.namelist()
    except OSError:
        return False
    except Exception:  # a damaged archive
        return file.suffix.lower() in (".xlsx", ".xlsm")


def read_sheets(file: Path, sheet: str | None) -> dict[str, list[str]]:
    """The rows, as lines, of the sheets that `sheet` asks for. Row n is at index n - 1."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles that it leaves out
            return _read(file, sheet)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever the XML makes it raise
        raise InputError(
            f"{file} is a damaged workbook ({quoted(str(error))}). Save it again, or as CSV."
        ) from None


def _read(file: Path, name: str | None) -> dict[str, list[str]]:
    from openpyxl import load_workbook

    has_formulas, stale = _survey(file)
    found, count = {}, 0
    with (
        file.open("rb") as stream,
        closing(load_workbook(stream, read_only=True, data_only=True, keep_links=False)) as book,
    ):
        typed = load_workbook(stream, read_only=True, keep_links=False) if has_formulas else None
        for sheet in _choose(file, book, name):
            lines = []
            for row in _rows(sheet) if typed is None else _computed(sheet, typed, stale):
                lines.append(_line(row))
                count += max(len(row), 1)
                if len(lines) > MAX_LINES or count > MAX_CELLS:
                    raise InputError(
                        f"{file} has more than {MAX_LINES:,} rows or {MAX_CELLS:,} cells, which "
                        "are the limits."
                    )
            found[sheet.title] = _squared_off(file, lines)
    return found


def _survey(file: Path) -> tuple[bool, bool]:
    """Whether there are formulas, and whether their writer left them for Excel to compute."""
    with zipfile.ZipFile(file) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > min(MAX_UNPACKED, max(2**24, _MOST_PACKING * file.stat().st_size)):
            raise InputError(
                f"{file} would unpack to {size >> 20:,} MiB. The limit for a workbook is "
                f"{MAX_UNPACKED >> 20:,} MiB, and {_MOST_PACKING} times its size. Save it as CSV."
            )
        sheets = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
        has_formulas = any(_FORMULA.search(archive.read(name)) for name in sheets)
        return has_formulas, _TO_COMPUTE.search(archive.read("xl/workbook.xml")) is not None


def _choose(file: Path, book: Any, name: str | None) -> list[Any]:
    sheets = book.worksheets
    shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    if name is None or name == ALL:
        found = shown if len(shown) == 1 else [s for s in shown if _holds_table(s, name == ALL)]
        problem = "several sheets hold numbers" if found else "no sheet holds rows of numbers"
    else:
        wanted = str(name).strip().casefold()
        found = [sheet for sheet in sheets if sheet.title.strip().casefold() == wanted]
        found = found or [sheet for n, sheet in enumerate(sheets, 1) if str(n) == wanted]
        problem = f"there is no sheet {quoted(str(name))}"
    if not found or (len(found) > 1 and name != ALL):
        names = listed(quoted(sheet.title) for sheet in found or sheets)
        raise InputError(f"{file}: {problem}. Give --sheet (sheet= in Python) one of {names}.")
    return found


def _holds_table(sheet: Any, one_row_will_do: bool) -> bool:
    """Whether it has more than notes and settings: rows of several numbers, or many of one."""
    counts = [
        sum(numerals.value(_text(value)) is not None for value in row[:100])
        for row in islice(_rows(sheet), _PROBED_ROWS)
    ]
    return sum(count > 1 for count in counts) + one_row_will_do > 1 or sum(map(bool, counts)) > 20


def _rows(sheet: Any, values_only: bool = True) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state them wrongly, and rows would be lost
    yield from sheet.iter_rows(values_only=values_only)


def _computed(sheet: Any, typed: Any, stale: bool) -> Iterator[list[object]]:
    """The rows of a sheet with formulas. Libraries that write those store no value, or 0."""

    def value(cell: Any, formula: Any) -> object:
        is_void = (cell.value is None and cell.data_type == "n") or (stale and cell.value == 0)
        return UNCOMPUTED if formula.data_type == "f" and is_void else cell.value

    for cells, formulas in zip(_rows(sheet, False), _rows(typed[sheet.title], False), strict=True):
        yield list(map(value, cells, formulas))


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "0" if _DOUBTFUL.fullmatch(text) else text  # 1.2340 cannot be 1234
    return _CONTROL.sub(" ", str(value)).strip()


def _line(row: Sequence[object]) -> str:
    """Only at the start of a row may a cell begin a comment. Elsewhere it is quoted."""
    cells = list(map(_text, row))
    for place, cell in enumerate(cells):
        if _SPECIAL.search(cell) and (place or not _SPECIAL.match(cell) or cell[0] == '"'):
            cells[place] = '"' + cell.replace('"', '""') + '"'
    return SEPARATOR.join(cells).rstrip(SEPARATOR)


def _squared_off(file: Path, lines: list[str]) -> list[str]:
    """A sheet stores no empty cells at the end of a row, so they are put back."""
    width = max((line.count(SEPARATOR) for line in lines), default=0)
    if width * sum(map(bool, lines)) > MAX_CELLS:
        raise InputError(f"{file}: the sheet spans more than {MAX_CELLS:,} cells, the limit.")
    return [line and line + SEPARATOR * (width - line.count(SEPARATOR)) for line in lines]

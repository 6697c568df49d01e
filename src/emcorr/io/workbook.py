"""From a sheet of an Excel workbook to lines of text, so that it reads like any other table."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

from emcorr.core.errors import InputError
from emcorr.io import numerals
from emcorr.io.text import MAX_CELLS, MAX_LINES, listed, quoted

SEPARATOR = "\t"
UNCOMPUTED = "#FORMULA!"  # stands for a formula whose value was never stored
MAX_UNPACKED = 2**30

_MOST_PACKING = 200  # XML full of numbers packs about tenfold
_PROBED_ROWS = 500
_CONTROL = re.compile(r"[\x00-\x1f\ufeff\u200b]+")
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


def read_sheet(file: Path, sheet: str | None) -> tuple[str, list[str]]:
    """The name of the sheet, and its rows as lines. Row n is at index n - 1."""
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


def _read(file: Path, name: str | None) -> tuple[str, list[str]]:
    from openpyxl import load_workbook

    has_formulas, stale = _survey(file)
    with (
        file.open("rb") as stream,
        closing(load_workbook(stream, read_only=True, data_only=True, keep_links=False)) as book,
    ):
        sheet = _choose(file, book, name)
        rows = _rows(sheet, values_only=not has_formulas)
        if has_formulas:
            typed = load_workbook(stream, read_only=True, keep_links=False)[sheet.title]
            rows = (
                [_stored(*cells, stale) for cells in zip(*pair, strict=True)]
                for pair in zip(rows, _rows(typed, values_only=False), strict=True)
            )
        lines, count = [], 0
        for row in rows:
            lines.append(SEPARATOR.join(map(_text, row)).rstrip(SEPARATOR))
            count += len(row)
            if len(lines) > MAX_LINES or count > MAX_CELLS:
                raise InputError(
                    f"{file}: sheet {quoted(sheet.title)} has more than {MAX_LINES:,} rows or "
                    f"{MAX_CELLS:,} cells, which are the limits."
                )
    return sheet.title, _squared_off(file, lines)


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


def _choose(file: Path, book: Any, name: str | None) -> Any:
    sheets = book.worksheets
    if name is None:
        shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
        found = shown if len(shown) == 1 else list(filter(_holds_table, shown))
        problem = "several sheets hold numbers" if found else "no sheet holds rows of numbers"
    else:
        wanted = str(name).strip().casefold()
        found = [sheet for sheet in sheets if sheet.title.strip().casefold() == wanted]
        found = found or [sheet for n, sheet in enumerate(sheets, 1) if str(n) == wanted]
        problem = f"there is no sheet {quoted(str(name))}"
    if len(found) != 1:
        names = listed(quoted(sheet.title) for sheet in found or sheets)
        raise InputError(f"{file}: {problem}. Give --sheet (sheet= in Python) one of {names}.")
    return found[0]


def _holds_table(sheet: Any) -> bool:
    """Whether it has more than notes and settings: two rows of two numbers, or many of one."""
    counts = [
        sum(numerals.value(_text(value)) is not None for value in row[:100])
        for row in islice(_rows(sheet, values_only=True), _PROBED_ROWS)
    ]
    return sum(count > 1 for count in counts) > 1 or sum(map(bool, counts)) > 20


def _rows(sheet: Any, values_only: bool) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state them wrongly, and rows would be lost
    return iter(sheet.iter_rows(values_only=values_only))


def _stored(cell: Any, typed: Any, stale: bool) -> object:
    """The value of a cell. Libraries that write formulas store none for them, or 0."""
    lacks_value = (cell.value is None and cell.data_type == "n") or (stale and cell.value == 0)
    return UNCOMPUTED if typed.data_type == "f" and lacks_value else cell.value


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "0" if _DOUBTFUL.fullmatch(text) else text  # 1.2340 cannot be 1234
    text = _CONTROL.sub(" ", str(value)).strip()
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def _squared_off(file: Path, lines: list[str]) -> list[str]:
    """A sheet stores no empty cells at the end of a row, so they are put back."""
    width = max((line.count(SEPARATOR) for line in lines), default=0)
    if width * sum(map(bool, lines)) > MAX_CELLS:
        raise InputError(f"{file}: the sheet spans more than {MAX_CELLS:,} cells, the limit.")
    return [line and line + SEPARATOR * (width - line.count(SEPARATOR)) for line in lines]

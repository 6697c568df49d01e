"""From a sheet of an Excel workbook to lines of text, so that it reads like any other table."""

import re
import struct
import zipfile
import zlib
from contextlib import suppress
from itertools import islice
from pathlib import Path
from xml.etree.ElementTree import ParseError

from emcorr.core.errors import InputError
from emcorr.io.table import numerals
from emcorr.io.table.headings import is_lone_unit
from emcorr.io.table.package import MAX_PACKED, DamageError, Package
from emcorr.io.table.xlsx import BOOK, Book, Worksheet
from emcorr.io.text import MAX_BYTES, MAX_CELLS, MAX_LINES, listed, quoted

SEPARATOR = "\t"
ALL = "*"  # no sheet can have this name

_PROBED_ROWS = 500
_SPECIAL = re.compile(r'["#%!]|//')
# What `zipfile`, the XML parser, `int` and `float` raise at damage.
_DAMAGE = (
    *(DamageError, zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError),
    *(RuntimeError, ParseError, LookupError, ValueError, OverflowError),
)


def is_workbook(file: Path) -> bool:
    """Whether `file` is an .xlsx or .xlsm workbook, whatever its suffix."""
    try:
        if not file.is_file():
            return False
        with file.open("rb") as stream:
            if stream.read(4) != b"PK\x03\x04":
                return False
    except OSError:
        return False
    with suppress(*_DAMAGE):
        if file.stat().st_size <= MAX_PACKED:
            with zipfile.ZipFile(file) as archive:
                return BOOK in archive.namelist()
    return file.suffix.lower() in (".xlsx", ".xlsm")


def read_sheets(file: Path, sheet: str | None, line_limit: int) -> dict[str, list[str]]:
    """The rows, as lines, of the sheets that `sheet` asks for. Row n is at index n - 1."""
    try:
        if file.stat().st_size > MAX_PACKED:
            raise InputError(
                f"{file} is larger than {MAX_PACKED >> 20} MiB, the limit for a workbook."
            )
        with zipfile.ZipFile(file) as archive:
            book = Book(file, Package(file, archive))
            return _lines(file, book, _choose(file, book, sheet), line_limit)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{file} is a damaged workbook ({quoted(str(error))}). Save it again, or as CSV."
        ) from None


def _choose(file: Path, book: Book, name: str | None) -> list[Worksheet]:
    sheets = book.sheets
    shown = [sheet for sheet in sheets if sheet.visible] or sheets
    if name is None or name == ALL:
        found = [s for s in shown if len(shown) == 1 or _holds_table(book, s, name == ALL)]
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


def _holds_table(book: Book, sheet: Worksheet, one_row_will_do: bool) -> bool:
    """Whether it has more than notes and settings: rows of several numbers, or many of one."""
    counts = [
        sum(_is_measure(cell) for cell in islice(filter(None, cells), 100))
        for _, cells in islice(book.rows(sheet), _PROBED_ROWS)
    ]
    return sum(count > 1 for count in counts) + one_row_will_do > 1 or sum(map(bool, counts)) > 20


def _is_measure(cell: str) -> bool:
    """Whether a cell is a number, perhaps with a unit."""
    number, _, unit = cell[:100].removesuffix("%").partition(" ")
    return numerals.value(number) is not None and (not unit or is_lone_unit(unit))


def _lines(
    file: Path, book: Book, sheets: list[Worksheet], line_limit: int
) -> dict[str, list[str]]:
    """The limits of a text file hold for all sheets together, and are checked row by row."""
    found = {}
    rows = span = characters = 0
    for sheet in sheets:
        lines: list[str] = []
        width = 0
        for filled, (number, cells) in enumerate(book.rows(sheet), 1):
            length = sum(map(len, cells))
            width, characters = max(width, len(cells)), characters + length
            if length > line_limit:
                raise InputError(
                    f"{file}, sheet {quoted(sheet.title)}, line {number}: found {length:,} "
                    f"characters, but the limit for a row is {line_limit:,}."
                )
            if (
                rows + number > MAX_LINES
                or span + filled * width > MAX_CELLS
                or characters > MAX_BYTES
            ):
                raise InputError(
                    f"{file}, sheet {quoted(sheet.title)}, line {number}: a workbook may span "
                    f"{MAX_LINES:,} rows and {MAX_CELLS:,} cells, and hold {MAX_BYTES >> 20} MiB "
                    "of text. Delete what is not needed, and any cells far from the table."
                )
            lines += [""] * (number - len(lines) - 1)
            lines.append(_line(cells))
        rows, span = rows + len(lines), span + sum(map(bool, lines)) * width
        # A sheet stores no empty cells at the end of a row, so they are put back.
        found[sheet.title] = [
            line and line + SEPARATOR * (width - 1 - line.count(SEPARATOR)) for line in lines
        ]
    return found


def _line(cells: list[str]) -> str:
    """Only at the start of a row may a cell begin a comment. Elsewhere it is quoted."""
    if not _SPECIAL.search(line := SEPARATOR.join(cells)):
        return line
    for place, cell in enumerate(cells):
        if _SPECIAL.search(cell) and (place or not _SPECIAL.match(cell) or cell[0] == '"'):
            cells[place] = '"' + cell.replace('"', '""') + '"'
    return SEPARATOR.join(cells)

"""A table of text cells, each of which knows its line."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from emcorr.core import caveats
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, FloatArray
from emcorr.io.table import numerals
from emcorr.io.table.headings import Heading, is_lone_unit
from emcorr.io.table.outline import Outline
from emcorr.io.table.xlsx import UNCOMPUTED
from emcorr.io.text import listed, quoted

Column: TypeAlias = str | int  # as a user names one: by its heading, or by its number from 1

_GAP = re.compile(r"|[-+]?nan|\(?nan[-+](?:nan|0)[ij]\)?|#?n/?a|-+|[–—]", re.IGNORECASE)
_SILENCE = re.compile(r"[-−–](?:inf|infinity|∞)", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(.*\d\.?) ?([^\d\s.]*)")


@dataclass(frozen=True)
class Table:
    """Rows of equal length. Methods take rows and columns as indices from 0."""

    source: str
    outline: Outline
    separator: str
    lines: list[int]  # the line number of each row
    columns: list[list[str]]

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def headings(self) -> tuple[Heading, ...]:
        """One heading per column; blank if the file has no header."""
        return self.outline.headings

    @property
    def has_header(self) -> bool:
        """Whether the file names its columns."""
        return self.outline.header_line is not None

    def name(self, column: int) -> Column:
        """What a user would call the column."""
        return self.headings[column].text or column + 1

    def describe(self, column: int) -> str:
        """The column, for a message."""
        text = self.headings[column].text
        return f"column {column + 1} ({quoted(text)})" if text else f"column {column + 1}"

    def contents(self) -> str:
        """A sentence that says which columns there are."""
        if not self.has_header:
            return f"It has {len(self.columns)} column(s) and no header."
        names = listed(quoted(heading.text) for heading in self.headings)
        return (
            f"Its header, on line {self.outline.header_line}, has {names} "
            "(if that line is only a title, delete it)."
        )

    def place(self, row: int) -> str:
        """Where the row stands in the file, for a message."""
        return f"line {self.lines[row]}"

    def error(self, message: str, row: int | None = None) -> InputError:
        """An error in the table as a whole, or in one row."""
        line = "" if row is None else f", {self.place(row)}"
        return InputError(f"{self.source}{line}: {message}")

    def find(self, column: Column) -> int:
        """The index of the column that a user named."""
        name = str(column).strip()
        if re.fullmatch("[0-9]{1,9}", name):
            found = [int(name) - 1] if 1 <= int(name) <= len(self.columns) else []
        else:
            found = [i for i, heading in enumerate(self.headings) if heading.text == name] or [
                i for i, heading in enumerate(self.headings) if heading.is_called(name)
            ]
        if not found:
            raise self.error(
                f"there is no column {quoted(name)}. {self.contents()} "
                "Give a name from the header, or a number counted from 1."
            )
        if len(found) > 1:
            raise self.error(
                f"{quoted(name)} could be {' or '.join(map(self.describe, found))}. "
                "Give the column by its number."
            )
        return found[0]

    def where(self, wanted: Mapping[Any, object]) -> "Table":
        """The rows that have the wanted values, as text in any letter case or as numbers."""
        table = self
        for name, value in wanted.items():
            column = self.find(name)
            cells = table.columns[column]
            present = dict.fromkeys(cells)
            matching = {cell for cell in present if _same(cell, str(value).strip())}
            if not matching:
                among = "" if table is self else " that passes the filters before this one"
                again = " Repeat it for each further column." * ("=" in str(value))
                raise self.error(
                    f"no row{among} has {quoted(str(value))} in {self.describe(column)}. "
                    f"Give --where (where= in Python) one of {listed(map(quoted, present))}."
                    + again
                )
            table._warn_of_merged_cells(column, matching)
            table = table.rows([cell in matching for cell in cells])
        return table

    def rows(self, keep: list[bool]) -> "Table":
        """Some of the rows."""
        return replace(
            self,
            lines=list(compress(self.lines, keep)),
            columns=[list(compress(cells, keep)) for cells in self.columns],
        )

    def with_unit_in_heading(self, column: int) -> "Table":
        """If all cells but zeros end in one unit, as 15mm does, move it to the heading."""
        cells, heading = self.columns[column], self.headings[column]
        probe = next((cell for cell in cells if numerals.value(cell) != 0), "")
        first = _WITH_UNIT.fullmatch(probe)
        if not (first and is_lone_unit(unit := first[2])) or numerals.value(first[1]) is None:
            return self
        if heading.unit.casefold() not in ("", unit.casefold()):
            raise self.error(
                f"{self.describe(column)} is in {heading.unit}, but it holds {quoted(first[0])}. "
                "Give the unit once, in the header.",
                cells.index(first[0]),
            )
        valid = np.array([cell.endswith(unit) or numerals.value(cell) == 0 for cell in cells])
        bare = [cell.removesuffix(unit).rstrip() for cell in cells]
        valid &= np.isfinite(numerals.values(bare))
        line = self.lines[cells.index(first[0])]
        self.require(column, valid, f"a number in {unit}, as on line {line}")
        columns, headings = list(self.columns), list(self.headings)
        columns[column], headings[column] = bare, replace(heading, unit=unit)
        return replace(self, columns=columns, outline=replace(self.outline, headings=(*headings,)))

    def is_numeric(self, column: int) -> bool:
        """Whether a column is meant to hold numbers, going by its first hundred cells."""
        return any(map(numerals.resembles_number, self.columns[column][:100]))

    def numbers(self, column: int, *, gaps: bool = False) -> NDArray[Any]:
        """The finite numbers in a column: float64, or complex128 if a cell is like 1+2j.

        With `gaps`, a cell that is empty or says "NaN" or "n/a" is NaN.
        """
        cells = self.columns[column]
        numbers = numerals.values(cells)
        valid = np.isfinite(numbers)
        if gaps:
            for index in np.flatnonzero(~valid):
                valid[index] = _GAP.fullmatch(cells[index]) is not None
        self.require(column, valid, "a finite number")
        mark = self._doubtful_mark
        if mark and (row := numerals.first_doubtful(mark, cells)) is not None:
            raise self.error(
                f"in {quoted(cells[row])} ({self.describe(column)}), {mark!r} could be a decimal "
                "mark or could part thousands. Save the file with decimal points throughout and "
                "no thousands separators.",
                row,
            )
        return numbers

    def reals(self, column: int) -> FloatArray:
        """The finite real numbers in a column."""
        numbers = self.numbers(column)
        self.require(column, numbers.imag == 0, "a real number")
        return numbers.real

    def decibels(self, column: int) -> FloatArray:
        """As `reals`, where -inf dB stands for nothing."""
        return self.with_silence(column).reals(column)

    def with_silence(self, column: int) -> "Table":
        """The table in which -inf dB in a column is a level that rounds to zero."""
        spellings = filter(_SILENCE.fullmatch, set(self.columns[column]))
        return self.with_cells(column, dict.fromkeys(spellings, "-10000"))

    def with_cells(self, column: int, new: Mapping[str, str]) -> "Table":
        """The table in which some cells of a column are replaced by whole numbers."""
        if not new:
            return self
        columns = list(self.columns)
        columns[column] = [new.get(cell, cell) for cell in columns[column]]
        table = replace(self, columns=columns)
        table.__dict__["_doubtful_mark"] = self._doubtful_mark  # finding it reads every column
        return table

    def require(self, column: int, valid: BoolArray, need: str) -> None:
        """Name the first cell of a column that is not `valid`, and say what it needs to be."""
        if not valid.all():
            row = int(np.argmin(valid))
            cell = self.columns[column][row]
            fix = "Mend the cell, or put # before the line to leave it out."
            if not any(self.columns[column]):
                fix = "The whole column is empty: fill it in, or delete it."
            elif cell == UNCOMPUTED:
                fix = "Its formula has no stored value: open the workbook in Excel and save it."
            raise self.error(
                f"{self.describe(column)} is {quoted(cell) if cell else 'empty'}, but it must be "
                f"{need}. {fix}",
                row,
            )

    def _warn_of_merged_cells(self, column: int, matching: set[str]) -> None:
        """A name that heads a group of rows, or is merged across them, stands in the first only."""
        cells = self.columns[column]
        names = list(filter(None, cells))
        if cells[0] and len(set(names)) == len(names) and "" not in matching:
            for row, (cell, below) in enumerate(pairwise(cells), 1):
                if cell in matching and not below:
                    caveats.warn(
                        "rows-left-out",
                        f"{self.source}: {self.place(row)} was left out, since "
                        f"{self.describe(column)} is empty there. If it belongs to {quoted(cell)}, "
                        "as under a merged cell, write that in each row.",
                    )
                    return

    @cached_property
    def _doubtful_mark(self) -> str | None:
        """The mark that is not known to be decimal here, so that 1,234 or 1.234 is in doubt."""
        if any(numerals.proves_decimal(",", cells) for cells in self.columns):
            return "."
        if self.separator in ";\t":
            has_points = any(numerals.proves_decimal(".", cells) for cells in self.columns)
            if any(numerals.runs_into_thousands(cells, has_points) for cells in self.columns):
                return "."
        # Spreadsheets part cells with semicolons where the comma is the decimal mark.
        if self.separator == ";" and not any(
            numerals.proves_decimal(".", cells) or numerals.first_doubtful(".", cells) is not None
            for cells in self.columns
        ):
            return None
        return ","


def _same(cell: str, wanted: str) -> bool:
    if cell.casefold() == wanted.casefold():
        return True
    number = numerals.value(wanted)
    # Long serial numbers that differ can round to the same float.
    return number is not None and abs(number) < 2**53 and number == numerals.value(cell)

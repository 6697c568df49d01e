"""Large tables of plain numbers. Their start is read as any table is, and the rest as numbers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io import text
from emcorr.io.campaign.files import MAX_BYTES, is_wide, load
from emcorr.io.campaign.instruments.scanner import LINE, NUMBER, scan
from emcorr.io.table import numerals
from emcorr.io.table.cells import sort_lines
from emcorr.io.table.model import Table
from emcorr.io.table.outline import Recogniser
from emcorr.io.table.reading import table_of

LEAST_BYTES = 2**22
MAX_CELLS = 64_000_000
_HEAD_BYTES = 2**20
_FEWEST_ROWS = 3
_CHUNK = 2**16


def head_of(path: Path, recognises: Recogniser) -> Table | None:
    """The table in the first lines of a large file of text, if they make one."""
    head = load(path, LEAST_BYTES)
    if len(head) < LEAST_BYTES or is_wide(head) or head.startswith(b"PK"):
        return None
    if path.stat().st_size > MAX_BYTES:
        raise InputError(
            f"{path} is larger than {MAX_BYTES >> 20} MiB, the limit for a table of numbers. "
            "Save it in parts, or as arrays in NPZ or HDF5."
        )
    lines = head[:_HEAD_BYTES].splitlines()[:-1]
    try:
        sheet = sort_lines([line.decode("utf-8-sig") for line in lines])
    except UnicodeDecodeError:
        sheet = sort_lines([line.decode("cp1252", "replace") for line in lines])
    try:
        return table_of(str(path), sheet, recognises)
    except InputError:
        return None


def completed(path: Path, head: Table) -> Table | None:
    """The whole table that begins as `head` does, unless a cell is not a plain number."""
    width = len(head.columns) - (not any(head.columns[-1]))  # a row may end with a separator
    mark = "," if any(numerals.proves_decimal(",", cells) for cells in head.columns) else "."
    if type(head) is not Table or len(head) < _FEWEST_ROWS or mark == head.separator:
        return None
    if not all(
        NUMBER.fullmatch(one[0].replace(mark, ".").encode()) for one in head.columns[:width]
    ):
        return None
    data = load(path)
    rows = max(data.count(b"\n"), data.count(b"\r"))
    if rows * width > MAX_CELLS:
        raise head.error(
            f"it has {rows:,} lines of {width:,} numbers, but the limit is {MAX_CELLS:,} numbers."
        )
    start = next(islice(LINE.finditer(data), head.lines[0] - 1, None)).start()
    found = scan(data, start, head.lines[0], mark, head.separator)
    odd = [found.line] * (found.offset < len(data)) + found.lines[found.counts != width][
        :1
    ].tolist()
    if not odd:
        numbers = found.values.reshape(-1, width)
        odd = found.lines[~np.isfinite(numbers).all(axis=1)][:1].tolist()
    if not odd:
        for column in range(width):
            head.numbers(column)  # it refuses a mark that could part thousands
        return _table(head, numbers, found.lines)
    if len(data) > text.MAX_BYTES or rows > text.MAX_LINES or rows * width > text.MAX_CELLS:
        raise InputError(
            f"{path}, line {min(odd):,}: so large a table must have {width} finite numbers in each "
            "row, and nothing else. Mend the row, or delete it."
        )
    return None


def _table(head: Table, numbers: FloatArray, lines: NDArray[Any]) -> Table:
    columns = cast(list[list[str]], list(map(_Cells, numbers.T)))
    outline = replace(head.outline, headings=head.headings[: len(columns)])
    return _Plain(head.source, outline, head.separator, cast(list[int], lines), columns)


@dataclass(frozen=True, eq=False)
class _Cells(Sequence[str]):
    """Numbers that are spelled only when they are looked at."""

    values: FloatArray

    def __len__(self) -> int:
        return self.values.size

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(_Cells(self.values[index]))
        return _spelled(float(self.values[index]))

    def __iter__(self) -> Iterator[str]:
        start, size = 0, 16  # most callers stop at once
        while start < len(self):
            distinct, places = np.unique(self.values[start : start + size], return_inverse=True)
            yield from map(list(map(_spelled, distinct.tolist())).__getitem__, places.tolist())
            start, size = start + size, min(4 * size, _CHUNK)


def _spelled(number: float) -> str:
    return repr(number).removesuffix(".0")


@dataclass(frozen=True)
class _Plain(Table):
    """A table whose columns are `_Cells`, and whose lines are an array."""

    def numbers(self, column: int, *, gaps: bool = False) -> NDArray[Any]:
        cells: object = self.columns[column]
        return cells.values if isinstance(cells, _Cells) else super().numbers(column, gaps=gaps)

    def with_unit_in_heading(self, column: int) -> Table:
        return self

    def where(self, wanted: Mapping[Any, object]) -> Table:
        keep = np.ones(len(self), bool)
        for name, value in wanted.items():
            keep &= self.numbers(self.find(name)) == numerals.value(str(value).strip())
        if not keep.any():
            return super().where(wanted)  # for its error
        if keep.all():
            return self
        numbers = np.column_stack([self.numbers(i)[keep] for i in range(len(self.columns))])
        return _table(self, numbers, np.asarray(self.lines)[keep])

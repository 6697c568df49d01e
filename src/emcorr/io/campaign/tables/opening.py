"""Opening a table of a campaign, and giving it a header where its first row or column is one."""

import re
from dataclasses import replace
from itertools import chain, repeat
from pathlib import Path

import numpy as np

from emcorr.io.campaign.endings import check_last_number
from emcorr.io.campaign.labelled.labels import Label, parse_label
from emcorr.io.campaign.records import LARGEST, LEAST_HERTZ, Choices
from emcorr.io.campaign.tables import bulk, reshaping
from emcorr.io.table import numerals, workbook
from emcorr.io.table.cells import split
from emcorr.io.table.headings import Heading, bare_unit, is_lone_unit, parse_heading
from emcorr.io.table.model import Table
from emcorr.io.table.reading import read_tables
from emcorr.io.text import listed, opened, quoted

MAX_LINE_LENGTH = 2_000_000  # a row may hold a whole sweep
_TAIL_BYTES = 2**18


def open_table(path: Path, choices: Choices, notes: list[str]) -> Table:
    """The rows that pass `where`, with one quantity or one state to a column."""
    mentioned = [str(name) for name in (*choices.columns.values(), *choices.where)]

    def recognises(heading: Heading) -> bool:
        label = label_of(heading)
        is_named = (label.is_key or label.is_reading) and not _is_unit(heading.text)
        return is_named or any(map(heading.is_called, mentioned))

    head = bulk.head_of(path, recognises) if choices.sheet is None else None
    if head and (whole := bulk.completed(path, _upright(head))):
        check_ending(path, whole)
        return whole.where(choices.where)
    tables = read_tables(path, recognises, choices.sheet, MAX_LINE_LENGTH)
    if "" in tables:
        check_ending(path, tables[""])
    sheets = {title: _upright(table) for title, table in tables.items()}
    if choices.sheet == workbook.ALL:
        notes.append(f"The sheets read are {listed(map(quoted, sheets))}.")
        return reshaping.stacked(str(path), sheets).where(choices.where)
    return next(iter(sheets.values())).where(choices.where)


def check_ending(path: Path, table: Table) -> None:
    """Doubt the last number of a table of text, if the file may be cut within it."""
    with opened(path) as stream:
        stream.seek(max(path.stat().st_size - _TAIL_BYTES, 0))
        tail = stream.read().replace(b"\0", b"")
    if re.search(rb"[\d.]\Z", tail[-1:]):
        rows = [row.decode("ascii", "ignore") for row in tail.splitlines()[1:][-len(table) :]]
        ends = [cells[-1] for row in rows[-30:] if (cells := split(row, table.separator))]
        if ends and None not in map(numerals.value, ends):
            place = f"{path}, {table.place(len(table) - 1)}"
            check_last_number(place, [end.encode() for end in ends])


def _upright(table: Table) -> Table:
    if _is_turned(table):
        return reshaping.turned(table, _first_used(table))
    if table.outline.header_line is not None:
        return _with_row_above(table, table.outline.header_line - 1)
    if len(table) > 1 and _begins_with_header(table):
        return _with_row_of_units(reshaping.headed(table))
    return table


def label_of(heading: Heading) -> Label:
    r"""What a heading means. Of a corner such as `f (GHz) \ angle`, the first half."""
    if halves := corner(heading):
        return halves[0]
    if (
        (number := numerals.value(heading.text)) is not None
        and not number.imag
        and abs(number) < LARGEST
    ):
        return replace(parse_label("", heading.unit), number=number.real)
    from_text = parse_heading(heading.text).unit == heading.unit  # and not from a row of units
    return parse_label(heading.text, "" if from_text else heading.unit)


def corner(heading: Heading) -> tuple[Label, Label] | None:
    """What runs down and what runs across, if the heading names both. "f / GHz" does not."""
    texts = re.split(r"\\|/| vs\.? ", heading.text, maxsplit=1)
    if len(texts) < 2 or _is_unit(texts[1]):
        return None
    down, across = map(parse_label, texts)
    return (down, across) if down.is_key and across.is_key else None


def are_hertz(cells: list[str]) -> bool:
    """Whether cells with no name can only be frequencies."""
    numbers = numerals.values(cells)
    return numbers.dtype.kind == "f" and bool(np.all(numbers >= LEAST_HERTZ))


def _first_used(table: Table) -> int:
    return next((i for i, cells in enumerate(table.columns) if any(cells)), 0)


def _is_turned(table: Table) -> bool:
    """Whether the first column names the quantities, each of which fills a row."""
    names = table.columns[_first_used(table)]
    if len(names) > 100 or len(set(names)) < len(names) or len(table.columns) < 3:
        return False
    labels = [parse_label(name) for name in names]
    return any(label.is_reading and label.number is None for label in labels) and not any(
        map(numerals.resembles_number, names)
    )


def _with_row_above(table: Table, line: int) -> Table:
    """If headings repeat, as "re, im, re, im", the row above may say what each group is of."""
    names = [heading.text for heading in table.headings if heading.text]
    if len(set(names)) == len(names) or line not in table.outline.notes:
        return table
    cells = split(table.outline.notes[line], table.separator)
    labels = [label_of(Heading(cell)) for cell in cells]
    if sum(label.number is not None or label.is_reading for label in labels) < 2:
        return table
    headings, above = [], ""
    for heading, cell in zip(table.headings, chain(cells, repeat("")), strict=False):
        above = cell or above  # a merged cell is stored in its first column
        own, other = label_of(heading), parse_label(above)
        if not own.is_key or other.key in (own.key, ""):
            heading = replace(
                heading, text=f"{above} {heading.text}".strip() if heading.text or cell else ""
            )
        elif other.is_key:
            heading = replace(heading, text=f"{heading.text} \\ {above}")
        headings.append(heading)
    return reshaping.with_headings(table, headings)


def _with_row_of_units(table: Table) -> Table:
    units = [bare_unit(cells[0]) for cells in table.columns]
    if len(table) < 2 or not all(map(_is_unit, filter(None, units))) or not any(units):
        return table
    headings = [
        replace(heading, text=f"{heading.text} ({unit})") if unit else heading
        for heading, unit in zip(table.headings, units, strict=True)
    ]
    return reshaping.with_headings(reshaping.without_first_row(table), headings)


def _is_unit(text: str) -> bool:
    return is_lone_unit(bare_unit(text))


def _begins_with_header(table: Table) -> bool:
    """Whether the first row gives the state or the frequency of each column."""
    first, second = (
        [cells[row] for cells in table.columns[_first_used(table) :]] for row in (0, 1)
    )
    if len(first) < 2:
        return False
    if first == [str(count) for count in range(len(first))] and len(first) > 2:
        return True  # as pandas numbers columns
    if all(map(_is_unit, first)) or (are_hertz(first[1:]) and not are_hertz(second[1:])):
        return True
    if all(parse_label(cell).key_unit for cell in first[1:]) and any(
        numerals.value(cell) is not None for cell in second[1:]
    ):
        return True  # 0°, 5°, ... or 1 GHz, 2 GHz, ...
    is_corner = not numerals.resembles_number(first[0]) or first[0].lower() == "nan"
    # A first row of data that lacks its frequency is no header: states rise, and readings do not.
    numbers = np.array([label_of(Heading(cell)).number for cell in first[1:]], float)
    steps = np.diff(numbers[~np.isnan(numbers)])
    even = steps.size > 1 and np.allclose(steps, steps[0], rtol=0.02)
    rises = steps.size > 0 and (steps > 0).all() and (even or numbers[0] in (0, 1))
    return is_corner and (label_of(Heading(first[0])).is_key or bool(rises))

"""The reader of plain tables: one state, a wide or a long table, or maxima.

Every table is taken as rows that have axes beside them, and blocks of columns that may have one
more axis in their headings. A long table is a wide one with one column to a block.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from emcorr.core import caveats
from emcorr.io.campaign.labelled.grid import Grid
from emcorr.io.campaign.labelled.labels import FIELDS, parse_label
from emcorr.io.campaign.labelled.series import Series
from emcorr.io.campaign.labelled.variables import variables
from emcorr.io.campaign.records import Choices, Record
from emcorr.io.campaign.tables.axes import find_grid, holds_maxima
from emcorr.io.campaign.tables.columns import plan_columns
from emcorr.io.campaign.tables.opening import open_table
from emcorr.io.campaign.tables.plan import Plan
from emcorr.io.campaign.tables.reshaping import by_quantity
from emcorr.io.table.model import Table
from emcorr.io.text import quoted


def read(path: Path, choices: Choices) -> Record:
    """The record in a table of text or in a workbook. See docs/campaign-tables.md."""
    notes: list[str] = []
    return record_of(open_table(path, choices, notes), choices, notes)


def record_of(table: Table, choices: Choices, notes: list[str]) -> Record:
    """The record in an upright table, with the `notes` that were made in opening it."""
    tables = by_quantity(table)
    if wanted := parse_label(choices.variable or "").subject:
        tables = {n: one for n, one in tables.items() if parse_label(n).subject == wanted} or tables
    first, *others = records = {
        name: _record(one, choices, notes, len(tables) == 1) for name, one in tables.items()
    }
    record = records[first]
    for name in others:
        if not _fit_together(record, records[name]):
            raise tables[name].error(
                f"the rows of {quoted(name)} do not go with those of {quoted(first)}. Give each "
                "the same states and frequencies, or choose one with --where (where= in Python)."
            )
        record = replace(record, variables={**record.variables, **records[name].variables})
    return replace(record, notes=tuple(dict.fromkeys(notes)))


def _fit_together(one: Record, other: Record) -> bool:
    return (
        one.variables.keys().isdisjoint(other.variables)
        and len({values.shape for each in (one, other) for values in each.variables.values()}) == 1
        and np.array_equal(one.axis, other.axis, equal_nan=True)
        and np.array_equal(np.asarray(one.stir), np.asarray(other.stir))
        and one.positions == other.positions
    )


def _record(table: Table, choices: Choices, notes: list[str], is_alone: bool) -> Record:
    plan = plan_columns(table, choices, notes)
    grid = find_grid(plan, choices, notes)
    table, width = plan.table, len(plan.across)
    is_sweep = grid.stir.size == grid.position.size == 1
    readings = [_readings(plan, block, gaps=not is_sweep) for block in plan.blocks]
    if maxima := holds_maxima(plan, grid):
        readings = [_as_maximum(reading, notes) for reading in readings]
    found = variables(readings, choices.quantity, notes, is_whole=is_alone)

    form = "table of maxima" if maxima else "wide table" if width > 1 else "long table"
    form = "table of one state" if is_sweep and not maxima else form
    record = grid.record(
        form, found, notes, partial(_locate, table, plan.across), _advice(plan, grid)
    )
    _tell_of_gaps(readings)
    if grid.axis.index.shape[:1] == (len(table),):
        lines = np.empty(grid.axis.size, np.int64)
        lines[grid.axis.index[::-1, 0]] = table.lines[::-1]
        record = replace(record, lines=lines)
    return record


def _readings(plan: Plan, block: list[int], gaps: bool) -> Series:
    """The numbers in a block of columns. With `gaps`, an empty cell is NaN."""
    table, width = plan.table, len(block)
    values = np.stack([table.numbers(column, gaps=gaps) for column in block], axis=1)
    name = table.describe(block[0]) + (f" with the {width - 1:,} like it" * (width > 1))
    locate = partial(_locate, table, block)
    return Series(plan.labels[block[0]], values, table.source, name, str(block[0] + 1), locate)


def _locate(table: Table, block: list[int], index: int) -> str:
    row, column = divmod(index, len(block))
    return table.place(row) + (f", {table.describe(block[column])}" * (len(block) > 1))


def _as_maximum(reading: Series, notes: list[str]) -> Series:
    label = reading.label
    if label.subject not in FIELDS or label.statistic:
        return reading
    notes.append("There is one row for each frequency and position, so fields were read as maxima.")
    return replace(reading, label=replace(label, statistic="max"))


def _advice(plan: Plan, grid: Grid) -> str:
    """What to do about two readings that have one place."""
    if clash := grid.clash():
        first, second = (index // len(plan.across) for index in clash)
        for column in sorted(plan.free(), key=lambda i: len(set(plan.table.columns[i]))):
            if plan.table.columns[column][first] != plan.table.columns[column][second]:
                return (
                    f"They differ in {plan.table.describe(column)}. Choose rows with --where "
                    f"{column + 1}=VALUE, or give --column position={column + 1} or --column "
                    f"state={column + 1} (where= and columns= in Python)."
                )
    return "Delete one of them, or number the states in a column called state."


def _tell_of_gaps(readings: list[Series]) -> None:
    for reading in readings:
        gaps = np.isnan(reading.values)
        if gaps.any():
            caveats.warn(
                "missing-readings",
                f"{reading.source}, {reading.locate(int(gaps.argmax()))}: {reading.name} has no "
                f"number here and in {gaps.sum() - 1:,} more cell(s). They count as not measured.",
            )

"""The positions, states and frequencies of a table: from its columns, and from its header."""

from dataclasses import replace

import numpy as np

from emcorr.io.campaign.labelled import series
from emcorr.io.campaign.labelled.grid import Axis, Grid
from emcorr.io.campaign.labelled.labels import FIELDS, STIR_KEYS, Label
from emcorr.io.campaign.labelled.series import Series
from emcorr.io.campaign.records import LEAST_HERTZ, Choices
from emcorr.io.campaign.tables.opening import corner
from emcorr.io.campaign.tables.plan import Plan

_SAME_ANGLE = np.radians(0.5)  # readings of an encoder at one state


def find_grid(plan: Plan, choices: Choices, notes: list[str]) -> Grid:
    """Where each reading belongs. Readings have the shape (rows, columns of a block)."""
    table = plan.table
    shape = len(table), len(plan.across)
    grid = Grid(
        source=table.source,
        shape=shape,
        position=Axis.single(),
        stir=Axis.single(),
        axis=Axis.single(),
    )
    keys = dict(plan.keys)
    if _time_is_delay(plan, choices):
        keys["delay"] = keys.pop("time")
        plan.labels[keys["delay"]] = replace(plan.labels[keys["delay"]], key="delay")
        notes.append(series.READ_AS_DELAYS)
    for key in keys.keys() & {"frequency", "delay"}:
        grid = grid.along(key_series(plan, keys[key]), notes)
    if "position" in keys:
        grid = replace(grid, position=_named(plan, keys["position"]))
    has_stir = not keys.keys().isdisjoint(STIR_KEYS)
    if has_stir:
        grid = _with_stir(grid, plan, keys, notes)
    if shape[1] > 1:
        return _with_header(grid, plan, has_stir, choices, notes)
    return grid if has_stir else _with_implied_states(grid, plan, choices, notes)


def key_series(plan: Plan, column: int) -> Series:
    """The numbers in a column that is an axis."""
    table = plan.table
    values = table.reals(column)[:, None]
    name = table.describe(column)
    return Series(plan.labels[column], values, table.source, name, str(column + 1), table.place)


def holds_maxima(plan: Plan, grid: Grid) -> bool:
    """Whether a probe's readings stand once at each position, and so sum up a turn."""
    has_fields = any(plan.labels[block[0]].subject in FIELDS for block in plan.blocks)
    bare = grid.stir.size == 1 and grid.stir.values is None
    return has_fields and bare and grid.position.names is not None


def _time_is_delay(plan: Plan, choices: Choices) -> bool:
    column = plan.keys.get("time")
    if column is None or column in plan.chosen or plan.keys.keys() & {"frequency", "delay"}:
        return False
    in_header = plan.labels[plan.across[0]].key == "frequency"
    has_carrier = choices.frequency is not None
    return not in_header and series.is_delay(key_series(plan, column), has_carrier=has_carrier)


def _named(plan: Plan, column: int) -> Axis:
    cells = plan.table.columns[column]
    if "" in cells:
        plan.table.require(column, np.array(list(map(bool, cells))), "filled in on every row")
    return Axis.of_names(cells, (-1, 1))


def _with_stir(grid: Grid, plan: Plan, keys: dict[str, int], notes: list[str]) -> Grid:
    """By the angle, else the time; and in the order of the states, where a column gives that."""

    def along(key: str, notes: list[str]) -> Grid:
        if key == "state" and not plan.table.is_numeric(keys[key]):
            return replace(grid, stir=_named(plan, keys[key]))
        return grid.along(key_series(plan, keys[key]), notes)

    kinds = [key for key in ("angle", "time", "state") if key in keys]
    if len(kinds) == 1:
        return along(kinds[0], notes)
    measured, counted = along(kinds[0], notes), along(kinds[-1], [])
    assert measured.stir.values is not None
    is_distinct = not measured.clash()
    if is_distinct and measured.stir.size < counted.stir.size:
        return measured
    # States may stand at one angle twice, and an encoder reads each a little differently.
    values, states = measured.stir.values[measured.stir.index].ravel(), counted.stir.index.ravel()
    first = np.empty(counted.stir.size)
    first[states[::-1]] = values[::-1]
    slack = _SAME_ANGLE if kinds[0] == "angle" else 0
    if abs(values - first[states]).max() <= slack and np.diff(first).all() and not counted.clash():
        return replace(measured, stir=replace(counted.stir, values=first, names=None))
    if kinds[0] == "angle" and (is_distinct or counted.clash()):
        return measured
    return along(kinds[-1], notes)


def _with_header(
    grid: Grid, plan: Plan, has_stir: bool, choices: Choices, notes: list[str]
) -> Grid:
    """`grid` with the dimension that runs across a wide table."""
    table, across = plan.table, plan.across
    has_axis = grid.axis.values is not None
    header = _header(plan)
    counted = Axis(np.arange(len(across))[None, :], len(across))
    kind = header.label.key if header else ""
    if header and not kind and not has_axis and header.values.min() >= LEAST_HERTZ:
        header, kind = replace(header, label=Label(key="frequency")), "frequency"
    has_fields = plan.labels[across[0]].subject in FIELDS
    if header and grid.position.names is None and kind == "position" and (has_stir or has_fields):
        names = [f"{number:g}" for number in header.values.flat]
        return replace(grid, position=Axis.of_names(names, (1, -1)))
    if (has_axis and (has_stir or kind in ("frequency", "delay"))) or (
        has_stir and kind in STIR_KEYS
    ):
        raise table.error(
            f"{table.describe(across[0])} and {table.describe(across[1])} hold the same quantity, "
            "and nothing tells them apart. Choose one with --variable NAME (variable= in Python)."
        )
    rows = Axis(np.arange(len(table))[:, None], len(table))
    if not has_axis and (has_stir or _rows_are_states(plan, kind, choices)):
        grid = grid if has_stir else replace(grid, stir=rows)
        if header and kind in ("frequency", "delay"):
            return grid.along(header, notes)
        notes.append("The header gives no frequencies with a unit, so they are not known.")
        return replace(grid, axis=counted)
    grid = grid if has_axis else replace(grid, axis=rows)
    if header is None:
        notes.append("Each column was read as one state, in their order.")
        return replace(grid, stir=counted)
    if kind == "position":
        header = replace(header, label=Label(key="state"))
    return grid.along(header, notes)


def _header(plan: Plan) -> Series | None:
    """The numbers in the headings of a wide table, if each has one."""
    table, across = plan.table, plan.across
    labels = [plan.labels[column] for column in across]
    if any(label.number is None for label in labels):
        return None
    key, unit = labels[0].key, labels[0].key_unit
    numbers = np.array([[label.number for label in labels]])
    name = "the header"
    header = Series(Label(), numbers, table.source, name, "", lambda i: table.describe(across[i]))
    if any(label.key_unit != unit for label in labels):  # 900 MHz beside 1 GHz
        kind = "time" if key == "delay" else key
        if not all(label.key == key and label.key_unit for label in labels):
            raise header.error("gives a unit for only some of the columns. Give it for all.")
        sizes = np.array([header.scale(kind, label.key_unit) for label in labels])
        unit = {"frequency": "Hz", "angle": "rad", "time": "s"}[kind]
        header = replace(header, values=numbers * sizes)
    for column in plan.keys.values():
        if not key and (halves := corner(table.headings[column])):
            key, unit = halves[1].key, halves[1].key_unit
    if key == "frequency" and not unit and numbers.max() < LEAST_HERTZ:
        return None
    if not key and labels[0].unknown:
        key = "state"
    return replace(header, label=Label(key=key, key_unit=unit))


def _rows_are_states(plan: Plan, across: str, choices: Choices) -> bool:
    """For a block of readings with no axis beside it."""
    if across:
        return across in ("frequency", "delay")
    if choices.stir_axis in (0, 1):
        return choices.stir_axis == 0
    rows, columns = len(plan.table), len(plan.across)
    points = 0 if choices.frequency is None else np.size(choices.frequency)
    if rows == 1 or (points in (rows, columns) and rows != columns):
        return points == columns
    raise plan.table.error(
        f"the {rows:,} rows or the {columns:,} columns could be the states. Give --stir-axis 0 for "
        "rows or 1 for columns (stir_axis= in Python)."
    )


def _with_implied_states(grid: Grid, plan: Plan, choices: Choices, notes: list[str]) -> Grid:
    """`grid` for a table in which no column is called a state."""
    rows = len(plan.table)
    summed_up = any(
        plan.labels[block[0]].subject in (*FIELDS, "forward_power")
        or plan.labels[block[0]].statistic
        for block in plan.blocks
    )
    column = plan.keys.get("position")
    if grid.position.size > 1 and not (summed_up or column in plan.chosen or grid.clash()):
        notes.append("Each position has one reading, so the positions were read as states.")
        return replace(grid, position=Axis.single(), stir=grid.position)
    if grid.axis.values is None and column is None:
        counted = Axis(np.arange(rows)[:, None], rows)
        points = 0 if choices.frequency is None else np.size(choices.frequency)
        if choices.stir_axis == 1 or (choices.stir_axis is None and points == rows):
            return replace(grid, axis=counted)
        notes.append("Each row was read as one state, in their order.")
        return replace(grid, stir=counted)
    places = grid.places()
    counts = np.unique(places, return_counts=True)[1]
    if not counts.min() == counts.max() > 2:
        return grid
    turns = np.empty(rows, np.int64)
    turns[np.argsort(places, kind="stable")] = np.arange(rows) % counts[0]
    for cells in map(plan.table.columns.__getitem__, plan.free()):
        if len(set(cells)) > 1 and len(set(zip(cells, turns, strict=True))) == counts[0]:
            return grid  # a column with no role tells these rows apart, and they may be no states
    notes.append("No column gives the state, so rows at one frequency were read as states.")
    return replace(grid, stir=Axis(turns[:, None], int(counts[0])))

"""From the chosen arrays of a file to its record."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.io.campaign.arrays.dimensions import ROLES, Clues, find_order
from emcorr.io.campaign.arrays.keys import (
    ROLE_OF,
    as_series,
    key_for,
    load_keys,
    position_names,
    with_axes,
)
from emcorr.io.campaign.arrays.selection import Selection
from emcorr.io.campaign.arrays.splitting import take_apart, without_frequencies
from emcorr.io.campaign.arrays.stored import Stored
from emcorr.io.campaign.labelled.grid import Axis, Grid
from emcorr.io.campaign.labelled.labels import Label, parse_label
from emcorr.io.campaign.labelled.series import Series
from emcorr.io.campaign.labelled.variables import variables
from emcorr.io.campaign.records import PART_BYTES, Choices, Record

_Understood: TypeAlias = tuple[dict[str, np.dtype[Any]], list[str]]  # the types, and the notes


def arrange(
    file: Path,
    form: str,
    selection: Selection,
    choices: Choices,
    notes: list[str],
    *,
    in_parts: bool,
) -> Iterator[Record]:
    """The record, whole or in parts. Large arrays of S-parameters or powers are not copied."""
    selection = without_frequencies(file, selection, notes)
    keys = load_keys(file, selection, choices, notes)
    lengths = {key.values.size for key in keys.values()}
    readings = {
        part: part_label
        for array, label in selection.readings.items()
        for part, part_label in take_apart(array, label, lengths, choices, notes)
    }
    main = max(readings, key=lambda array: array.size)
    spread = {a: key for a, key in keys.items() if 1 < key.values.size == main.size}
    if len({ROLE_OF[key.label.key] for key in spread.values()}) > 1 and _repeats(spread):
        yield _from_rows(file, form, readings, spread, choices, notes)
        return

    clues = _clues(file, main, keys, choices)
    order = find_order(file, main, clues, notes)
    sizes = tuple(clues.shape[order[role]] if role in order else 1 for role in ROLES)
    axes = {role: key_for(role, size, keys) for role, size in zip(ROLES, sizes, strict=True)}
    step = sizes[1]
    if in_parts and main.part:
        step = max(1, PART_BYTES * sizes[1] // sum(array.nbytes for array in readings))
    if step < sizes[1]:  # what cannot be read in parts is read once
        readings = {replace(one, load=cache(one.load)): label for one, label in readings.items()}
    understood = None
    for start in range(0, sizes[1], step):
        some = slice(start, start + step) if step < sizes[1] else None
        aligned = [
            as_series(file, array, label, _aligned(file, array, main, order, some), start)
            for array, label in readings.items()
        ]
        own = list(notes)
        if understood and all(np.isnan(one.values).all() for one in aligned):  # never measured
            found = {name: np.full((), np.nan, kind) for name, kind in understood[0].items()}
        else:
            found = variables(aligned, choices.quantity, own)
            understood = _as_before(file, start, understood, found, own)
        shape = sizes[0], min(step, sizes[1] - start), sizes[2]
        record = Record(
            format=form,
            variables={name: _filled(values, shape) for name, values in found.items()},
            axis=np.full(sizes[2], np.nan),
        )
        own = list(understood[1])
        yield replace(with_axes(record, axes, keys, own), notes=tuple(dict.fromkeys(own)))


def _as_before(
    file: Path,
    start: int,
    before: _Understood | None,
    found: dict[str, NDArray[Any]],
    notes: list[str],
) -> _Understood:
    """What is taken from the values themselves, such as a unit, must hold for every part."""
    now = {name: values.dtype for name, values in found.items()}, notes
    if before not in (None, now):
        raise InputError(
            f"{file}: from state {start + 1:,} on, the values seem to be of another kind than "
            "before. Say what they are with --quantity or --column (quantity=, columns= in Python)."
        )
    return now


def _filled(values: NDArray[Any], sizes: tuple[int, ...]) -> NDArray[Any]:
    if values.shape != sizes:
        return np.broadcast_to(values, sizes).copy()
    return np.require(values, requirements=["C", "W"])


def _repeats(keys: dict[Stored, Series]) -> bool:
    """Whether arrays as long as the readings are the columns of a long table."""
    axes = [key.values for key in keys.values() if ROLE_OF[key.label.key] == "axis"]
    others = [key.values for key in keys.values() if ROLE_OF[key.label.key] == "position"]
    return any(np.unique(values).size < values.size for values in axes + others)


def _from_rows(
    file: Path,
    form: str,
    readings: dict[Stored, Label],
    keys: dict[Stored, Series],
    choices: Choices,
    notes: list[str],
) -> Record:
    size = next(iter(keys.values())).values.size
    single = Axis.single()
    grid = Grid(source=str(file), shape=(size,), position=single, stir=single, axis=single)
    for role in ROLES:
        if (key := key_for(role, size, keys)) and role == "position":
            grid = replace(grid, position=Axis.of_names(position_names(key.values), (-1,)))
        elif key:
            grid = grid.along(key, notes)
    columns = []
    for array, label in readings.items():
        if array.size not in (1, size):
            raise InputError(f"{file}: {array} does not have the {size:,} rows of the others.")
        columns.append(as_series(file, array, label, array.load().ravel()))
    found = variables(columns, choices.quantity, notes)
    return grid.record(form, found, notes, lambda row: f"row {row + 1}", "Delete one of them.")


def _clues(file: Path, main: Stored, keys: dict[Stored, Series], choices: Choices) -> Clues:
    clues = Clues((*main.shape, *[1] * (2 - len(main.shape))))
    for array, key in keys.items():
        role, size = ROLE_OF[key.label.key], key.values.size
        # A lone angle may be the step, a lone time the duration, and a lone position a remark.
        if size == 1 and key.label.key != "frequency":
            continue
        if role == "axis" or key.label.key == "angle" or size in clues.shape:
            clues.lengths.setdefault(role, set()).add(size)
            clues.vectors.append(str(array))
        if len(array.dims) == 1 and array.dims[0] in main.dims:
            clues.settled.setdefault(role, main.dims.index(array.dims[0]))
    for dim, name in enumerate(main.dims):
        if (label := parse_label(name)).is_key and dim not in clues.settled.values():
            clues.settled.setdefault(ROLE_OF[label.key], dim)
    is_flat = sum(size > 1 for size in clues.shape) < 3 and not clues.settled
    if is_flat and "position" in clues.lengths and "stir" not in clues.lengths:
        clues.lengths["stir"] = clues.lengths.pop("position")  # the stirrer's
    if choices.frequency is not None and "axis" not in clues.lengths:
        clues.lengths["axis"] = {np.size(choices.frequency)}
        clues.vectors.append(f"the {np.size(choices.frequency):,} value(s) of --frequency")
    if choices.stir_axis is not None:
        if not -len(clues.shape) <= choices.stir_axis < len(clues.shape):
            raise InputError(f"{file}: {main} has no axis {choices.stir_axis} for --stir-axis.")
        clues.settled["stir"] = choices.stir_axis % len(clues.shape)
    return clues


def _aligned(
    file: Path, array: Stored, main: Stored, order: dict[str, int], states: slice | None
) -> NDArray[Any]:
    """The values as (position, stir, axis). A smaller array has length 1 where it lacks one."""
    own = {}
    for dim, size in enumerate(array.shape):
        if all(array.dims or [""]) and all(main.dims or [""]):
            roles = [role for role, at in order.items() if main.dims[at] == array.dims[dim]]
        elif array.shape == main.shape:
            roles = [role for role, at in order.items() if at == dim]
        else:
            roles = list(order)
        roles = [role for role in roles if main.shape[order[role]] == size]
        if size > 1 and (len(roles) != 1 or roles[0] in own):
            raise InputError(
                f"{file}: it is not clear how {array} goes with {main}. Give both one shape, or "
                "choose one with --variable NAME (variable= in Python)."
            )
        if size > 1:
            own[roles[0]] = dim
    dims = [own[role] for role in ROLES if role in own]
    if states is None or "stir" not in own:
        values = array.load().reshape(array.shape)
    elif array.part:
        values = array.part(own["stir"], states)
    else:
        values = array.load().reshape(array.shape)[(*[slice(None)] * own["stir"], states)]
    shape = [values.shape[own[role]] if role in own else 1 for role in ROLES]
    return np.moveaxis(values, dims, range(len(dims))).reshape(shape)

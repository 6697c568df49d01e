"""From the chosen arrays of a file to its record."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.io.campaign.arrays.dimensions import ROLES, Clues, find_order
from emcorr.io.campaign.arrays.selection import Selection
from emcorr.io.campaign.arrays.stored import Stored, as_text
from emcorr.io.campaign.records import Choices, Record
from emcorr.io.campaign.tables import series
from emcorr.io.campaign.tables.grid import Axis, Grid
from emcorr.io.campaign.tables.labels import Label, parse_label
from emcorr.io.campaign.tables.series import Series
from emcorr.io.campaign.tables.variables import variables
from emcorr.io.text import quoted

_ROLE = {"frequency": "axis", "delay": "axis", "position": "position"} | dict.fromkeys(
    ("angle", "state", "time"), "stir"
)
_PARTS = re.compile(r"re_?im|ri|complex|cplx|parts?|real_?imag", re.IGNORECASE)
_MATRIX = re.compile(r"s|s_?(?:param(?:eter)?s?|matrix|data)", re.IGNORECASE)
_MOST_PORTS = 9


def assemble(
    file: Path, form: str, selection: Selection, choices: Choices, notes: list[str]
) -> Record:
    """The record. Large arrays of S-parameters or powers are not copied."""
    keys = _loaded_keys(file, selection, choices, notes)
    lengths = {key.values.size for key in keys.values()}
    readings = {
        part: part_label
        for array, label in selection.readings.items()
        for part, part_label in _split(array, label, lengths, choices, notes)
    }
    main = max(readings, key=lambda array: array.size)
    spread = {a: key for a, key in keys.items() if 1 < key.values.size == main.size}
    if len({_ROLE[key.label.key] for key in spread.values()}) > 1 and _repeats(spread):
        return _from_rows(file, form, readings, spread, choices, notes)

    clues = _clues(file, main, keys, choices)
    order = find_order(file, main, clues, notes)
    sizes = tuple(clues.shape[order[role]] if role in order else 1 for role in ROLES)
    axes = {role: _key(role, size, keys) for role, size in zip(ROLES, sizes, strict=True)}
    aligned = []
    for array, label in readings.items():
        values = _aligned(file, array, main, order)
        aligned.append(_series(file, array, label, values))
    found = variables(aligned, choices.quantity, notes)
    record = Record(
        format=form,
        variables={
            name: np.ascontiguousarray(np.broadcast_to(values, sizes))
            if values.shape != sizes
            else np.ascontiguousarray(values)
            for name, values in found.items()
        },
        axis=np.full(sizes[2], np.nan),
    )
    return replace(_with_axes(record, axes, sizes[0], notes), notes=tuple(dict.fromkeys(notes)))


def _series(file: Path, array: Stored, label: Label, values: NDArray[Any]) -> Series:
    def locate(index: int) -> str:
        place = np.unravel_index(index, values.shape)
        names = ("position", "state", "point") if values.ndim == 3 else ("element",) * values.ndim
        counted = zip(names, place, values.shape, strict=True)
        return ", ".join(f"{name} {at + 1}" for name, at, size in counted if size > 1) or "value 1"

    return Series(label, values, str(file), quoted(array.path), array.path, locate)


def _loaded_keys(
    file: Path, selection: Selection, choices: Choices, notes: list[str]
) -> dict[Stored, Series]:
    """The arrays that may be axes. One that repeats a vector, as a mesh does, is cut down to it."""
    main = max(selection.readings, key=lambda array: array.size)
    chosen = {
        _ROLE[selection.keys[array].key] for array in selection.chosen & selection.keys.keys()
    }
    keys = {}
    for array, label in selection.keys.items():
        role = _ROLE[label.key]
        if (role in chosen and array not in selection.chosen) or (
            array.kind == "U" and role != "position"
        ):
            continue
        values = array.load()
        if values.dtype.kind == "f" and np.isnan(values).all():
            values = np.full(values.size, np.nan)
        elif sum(size > 1 for size in values.shape) > 1:
            for dim in range(values.ndim):
                first = values.take([0], dim)
                values = first if (values == first).all() else values
        if sum(size > 1 for size in values.shape) > 1 and values.size != main.size:
            raise InputError(f"{file}: {array} is named like an axis, but is not one vector.")
        keys[array] = _series(file, array, label, values.ravel())
    kinds = {key.label.key for key in keys.values()}
    if not kinds & {"frequency", "delay"} and choices.frequency is None:
        for array, key in keys.items():
            if key.label.key == "time" and array not in selection.chosen and series.is_delay(key):
                keys[array] = replace(key, label=replace(key.label, key="delay"))
                notes.append("The times have no frequency beside them, and were read as delays.")
    return keys


def _split(
    array: Stored, label: Label, lengths: set[int], choices: Choices, notes: list[str]
) -> list[tuple[Stored, Label]]:
    """An array with a dimension for real and imaginary parts, or two for ports, taken apart."""
    shape = array.shape
    named = [dim for dim, name in enumerate(array.dims) if _PARTS.fullmatch(name)]
    unnamed = len(shape) > 2 and not (array.dims or label.part or choices.quantity or 2 in lengths)
    parts = named[0] if named else len(shape) - 1 if unnamed else None
    if array.kind == "f" and parts is not None and shape[parts] == 2:
        pairs = np.moveaxis(array.load(), parts, 0)
        if named or all(0.2 < (part < 0).mean() < 0.8 for part in pairs):
            if not named:
                notes.append(f"The last axis of {array} was read as real and imaginary parts.")
            values, dims = pairs[0] + 1j * pairs[1], array.dims[:parts] + array.dims[parts + 1 :]
            array = replace(array, shape=values.shape, kind="c", load=lambda: values, dims=dims)
            shape = array.shape
    starts = [at for at in (len(shape) - 2, 0) if len(shape) > 2 and shape[at] == shape[at + 1]]
    starts = [at for at in starts if shape[at] <= _MOST_PORTS]
    if array.kind != "c" or label.subject or not starts or shape[starts[0]] == 1:
        return [(array, label)]
    if len(shape) == 3 and not _MATRIX.fullmatch(array.name) and shape[starts[0]] in lengths:
        return [(array, label)]
    at = starts[0]
    notes.append(f"Axes {at} and {at + 1} of {array} were read as the ports of an S matrix.")
    matrix = np.moveaxis(array.load(), (at, at + 1), (0, 1))
    rest = replace(array, shape=matrix.shape[2:], dims=array.dims[:at] + array.dims[at + 2 :])
    return [
        (replace(rest, load=matrix[i, j].view), Label(subject=f"s{i + 1}{j + 1}"))
        for i, j in np.ndindex(matrix.shape[:2])
    ]


def _repeats(keys: dict[Stored, Series]) -> bool:
    """Whether arrays as long as the readings are the columns of a long table."""
    axes = [key.values for key in keys.values() if _ROLE[key.label.key] == "axis"]
    others = [key.values for key in keys.values() if _ROLE[key.label.key] == "position"]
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
        if (key := _key(role, size, keys)) and role == "position":
            grid = replace(grid, position=Axis.of_names(_names(key.values), (-1,)))
        elif key:
            grid = grid.along(key, notes)
    columns = []
    for array, label in readings.items():
        if array.size not in (1, size):
            raise InputError(f"{file}: {array} does not have the {size:,} rows of the others.")
        columns.append(_series(file, array, label, array.load().ravel()))
    found = variables(columns, choices.quantity, notes)
    return grid.record(form, found, notes, lambda row: f"row {row + 1}", "Delete one of them.")


def _clues(file: Path, main: Stored, keys: dict[Stored, Series], choices: Choices) -> Clues:
    clues = Clues((*main.shape, *[1] * (2 - len(main.shape))))
    for array, key in keys.items():
        role, size = _ROLE[key.label.key], key.values.size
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
            clues.settled.setdefault(_ROLE[label.key], dim)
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


def _key(role: str, size: int, keys: dict[Stored, Series]) -> Series | None:
    """The array that gives a dimension of this size: an angle before a time, and that a count."""
    for kind in ("frequency", "delay", "position", "angle", "time", "state"):
        found = [k for k in keys.values() if k.label.key == kind and k.values.size == size]
        if found and _ROLE[kind] == role:
            first, *others = found
            for other in others:
                if not _alike(first.values, other.values):
                    raise first.error(
                        f"and {other.name} could each be the {kind}. Choose one, as with "
                        f"{first.option(kind)}."
                    )
            if not others:
                return first
            return max(found, key=lambda key: (bool(key.label.key_unit), key.values.max()))
    return None


def _alike(first: NDArray[Any], second: NDArray[Any]) -> bool:
    """Whether two arrays differ only in their unit."""
    if first.dtype.kind != "f" or second.dtype.kind != "f":
        return False
    return np.allclose(first * abs(second).max(), second * abs(first).max(), atol=0)


def _aligned(file: Path, array: Stored, main: Stored, order: dict[str, int]) -> NDArray[Any]:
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
    values = np.moveaxis(array.load().reshape(array.shape), dims, range(len(dims)))
    return values.reshape([array.shape[own[role]] if role in own else 1 for role in ROLES])


def _with_axes(
    record: Record, axes: dict[str, Series | None], positions: int, notes: list[str]
) -> Record:
    if (key := axes["axis"]) and key.label.key == "delay":
        record = replace(record, axis=series.seconds(key, notes), axis_name="delay")
    elif key and not np.isnan(key.values).all():
        record = replace(record, axis=series.hertz(key, notes))
    if key := axes["stir"]:
        stir, unit = series.stirring(key, notes)
        record = replace(record, stir=stir, stir_unit=unit)
    if (key := axes["position"]) or positions > 1:
        names = _names(key.values if key else np.arange(1, positions + 1))
        if key and len(set(names)) < positions:
            raise key.error("has one name for two positions. Give each its own.")
        record = replace(record, positions=tuple(names))
    return record


def _names(values: NDArray[Any]) -> list[str]:
    return [f"{name:.12g}" if values.dtype.kind in "if" else as_text(name) for name in values]

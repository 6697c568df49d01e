"""The arrays that give the positions, states and frequencies of the readings."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.io.campaign.arrays.selection import Selection
from emcorr.io.campaign.arrays.stored import Stored, as_text
from emcorr.io.campaign.labelled import series
from emcorr.io.campaign.labelled.labels import Label
from emcorr.io.campaign.labelled.series import Series
from emcorr.io.campaign.records import Choices, Record
from emcorr.io.text import quoted

ROLE_OF = {"frequency": "axis", "delay": "axis", "position": "position"} | dict.fromkeys(
    ("angle", "state", "time"), "stir"
)
_UNITS_APART = (1, 1e3, 1e6, 1e9, 180 / np.pi)


def as_series(
    file: Path, array: Stored, label: Label, values: NDArray[Any], start: int = 0
) -> Series:
    """Values of the array: flat, or with the dimensions of a record, from the state `start`."""

    def locate(index: int) -> str:
        before = (0, start, 0) if start else 0
        place = np.add(np.unravel_index(index, values.shape), before)
        names = ("position", "state", "point") if values.ndim == 3 else ("element",) * values.ndim
        counted = zip(names, place, np.add(values.shape, before), strict=True)
        return ", ".join(f"{name} {at + 1}" for name, at, size in counted if size > 1) or "value 1"

    return Series(label, values, str(file), quoted(array.path), array.path, locate)


def load_keys(
    file: Path, selection: Selection, choices: Choices, notes: list[str]
) -> dict[Stored, Series]:
    """The arrays that may be axes. One that repeats a vector, as a mesh does, is cut down to it."""
    main = max(selection.readings, key=lambda array: array.size)
    chosen = {
        ROLE_OF[selection.keys[array].key] for array in selection.chosen & selection.keys.keys()
    }
    keys = {}
    for array, label in selection.keys.items():
        role = ROLE_OF[label.key]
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
        keys[array] = as_series(file, array, label, values.ravel())
    sweeps = [key.values.size for key in keys.values() if ROLE_OF[key.label.key] == "axis"]
    for array, key in list(keys.items()):
        if key.label.key != "time" or array in selection.chosen or not series.is_delay(key):
            continue
        has_carrier = bool(sweeps) or choices.frequency is not None
        if max(sweeps, default=1) == 1 and series.is_delay(key, has_carrier=has_carrier):
            keys[array] = replace(key, label=replace(key.label, key="delay"))
            notes.append(series.READ_AS_DELAYS)
        elif max(sweeps, default=1) > 1:  # the axis of a transform that was saved with the sweeps
            del keys[array]
    return keys


def key_for(role: str, size: int, keys: dict[Stored, Series]) -> Series | None:
    """The array that gives a dimension of this size: an angle before a time, and that a count."""
    for kind in ("frequency", "delay", "position", "angle", "time", "state"):
        found = [k for k in keys.values() if k.label.key == kind and k.values.size == size]
        if found and ROLE_OF[kind] == role:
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
    small, large = sorted((first, second), key=lambda values: abs(values).max())
    return any(np.allclose(small, large / factor, atol=0) for factor in _UNITS_APART)


def with_axes(
    record: Record, axes: dict[str, Series | None], keys: dict[Stored, Series], notes: list[str]
) -> Record:
    """The record with the `axes` that were chosen among the `keys`."""
    positions = record.shape[0]
    if (key := axes["axis"]) and key.label.key == "delay":
        record = replace(record, axis=series.seconds(key, notes), axis_name="delay")
        centre = key_for("axis", 1, keys)
        if centre and centre.label.key == "frequency" and centre.values[0] > 0:
            record = replace(record, centre=float(series.hertz(centre, notes)[0]))
    elif key and not np.isnan(key.values).all():
        record = replace(record, axis=series.hertz(key, notes))
    if key and (np.diff(record.axis) <= 0).any():
        record = _in_rising_order(record, key)
    if key := axes["stir"]:
        array = next(array for array in keys if keys[array] is key)
        stir, unit = series.stirring(key, notes, is_count=array.unit == "state")
        record = replace(record, stir=stir, stir_unit=unit, periodic=array.periodic)
    if (key := axes["position"]) or positions > 1:
        names = position_names(key.values if key else np.arange(1, positions + 1))
        if not key:
            notes.append(f"The {positions:,} entries of a further axis were read as positions.")
        elif len(set(names)) < positions:
            raise key.error("has one name for two positions. Give each its own.")
        record = replace(record, positions=tuple(names))
    return record


def _in_rising_order(record: Record, key: Series) -> Record:
    order = np.argsort(record.axis, kind="stable")
    if (again := np.flatnonzero(np.diff(record.axis[order]) == 0)).size:
        first, second = order[again[0] : again[0] + 2]
        raise key.error(
            f"is {key.values[first]:.12g} in both element {first + 1} and element {second + 1}. "
            f"Give each {record.axis_name} once."
        )
    variables = {name: values[..., order] for name, values in record.variables.items()}
    return replace(record, axis=record.axis[order], variables=variables)


def position_names(values: NDArray[Any]) -> list[str]:
    """Numbers or text, as names."""
    return [f"{name:.12g}" if values.dtype.kind in "if" else as_text(name) for name in values]

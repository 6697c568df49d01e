"""Arrays that hold more than readings of one kind."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from emcorr.core.errors import InputError
from emcorr.io.campaign.arrays.selection import Selection
from emcorr.io.campaign.arrays.stored import Stored
from emcorr.io.campaign.labelled import series
from emcorr.io.campaign.labelled.labels import Label
from emcorr.io.campaign.records import LEAST_HERTZ, Choices

_PARTS = re.compile(r"re_?im|ri|complex|cplx|parts?|real_?imag", re.IGNORECASE)
_MATRIX = re.compile(r"s|s_?(?:param(?:eter)?s?|matrix|data)", re.IGNORECASE)
_MOST_PORTS = 9


def take_apart(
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
            array = replace(array, shape=values.shape, kind="c", dims=dims, part=None)
            array = replace(array, load=lambda: values)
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
    dims = array.dims[:at] + array.dims[at + 2 :]
    rest = replace(array, shape=matrix.shape[2:], dims=dims, part=None)
    return [
        (replace(rest, load=matrix[i, j].view), Label(subject=f"s{i + 1}{j + 1}"))
        for i, j in np.ndindex(matrix.shape[:2])
    ]


def without_frequencies(file: Path, selection: Selection, notes: list[str]) -> Selection:
    """A lone matrix may hold the frequencies in its first column or row. They become an axis."""
    (array, label), *others = selection.readings.items()
    if others or len(array.shape) != 2 or min(array.shape) < 2 or label.is_reading or array.dims:
        return selection
    if any(key.key == "frequency" for key in selection.keys.values()):
        return selection
    load = cache(array.load)
    for dim in (1, 0):
        edge = array.part(dim, slice(2)) if array.part else load().take([0, 1], dim)
        first, second = np.moveaxis(edge.real, dim, 0)
        if (first >= LEAST_HERTZ).all() and not (second >= LEAST_HERTZ).any():
            if array.shape[dim] == 3 and array.kind == "f":
                break
            notes.append(f"{array} begins with numbers that were read as its frequencies.")
            hertz = Stored(array.path, first.shape, "f", first.copy, dims=("frequency",))
            rest = np.moveaxis(load(), dim, 1)[:, 1:]
            readings = Stored(
                array.path, rest.shape, array.kind, rest.view, dims=("frequency", "state")
            )
            keys = selection.keys | {hertz: Label(key="frequency")}
            return replace(selection, readings={readings: label}, keys=keys)
        if series.is_axis_like(first) and not series.is_axis_like(second):
            break
    else:
        return replace(selection, readings={replace(array, load=load): label})
    raise InputError(
        f"{file}: {array} looks like a table that begins with an axis, and does not name its "
        "columns. Save them as arrays with names, such as frequency_hz, s21_real and s21_imag."
    )

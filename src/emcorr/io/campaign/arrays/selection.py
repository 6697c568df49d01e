"""Which arrays of a file are readings, and which are their axes."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from emcorr.core import caveats
from emcorr.core.errors import InputError
from emcorr.io.campaign.arrays.stored import Stored
from emcorr.io.campaign.labelled.labels import (
    FIELDS,
    POWERS,
    STIR_KEYS,
    Label,
    in_role,
    parse_label,
    parse_roles,
    unit_kind,
)
from emcorr.io.campaign.records import LEAST_HERTZ, Choices
from emcorr.io.text import listed, quoted

_VARIABLE = "--variable NAME (variable= in Python)"


@dataclass(frozen=True, slots=True)
class Selection:
    """The arrays that are used, with their labels."""

    readings: dict[Stored, Label]
    keys: dict[Stored, Label]  # candidates: their sizes decide among them
    chosen: frozenset[Stored]  # those to which the user gave a role


def select(file: Path, arrays: list[Stored], choices: Choices, notes: list[str]) -> Selection:
    """By what the user says, else by names and units, else by there being no other."""
    labels = {array: _label(array) for array in arrays if array.size}
    chosen = set()
    for role, name in parse_roles(choices.columns):
        array = _one(file, _called(file, arrays, str(name)), str(name))
        labels[array] = in_role(_label(array), role, f"{file}: {array}")
        if array.kind == "U" and role.key != "position":
            raise InputError(f"{file}: {array} holds text, but it must hold numbers.")
        chosen.add(array)
    keys = {array: label for array, label in labels.items() if label.is_key and array.kind != "c"}
    if not any(label.key in ("frequency", "delay") and a.size > 1 for a, label in keys.items()):
        keys |= _unnamed_frequencies({a: labels[a] for a in labels if a not in keys}, notes)
    pool = [array for array in labels if array not in keys and array.kind != "U"]
    if choices.variable is not None:
        pool = [array for array in _called(file, arrays, choices.variable) if array.kind != "U"]
        pool += [array for array in chosen if array not in keys and array not in pool]
        if len(pool) > 1:
            pool = [array for array in pool if array not in keys]
    readings = _readings(file, [array for array in pool if array.size], labels, chosen, keys)
    keys = _nearest({a: label for a, label in keys.items() if a not in readings}, readings, chosen)
    unused = [a for a in labels if a not in readings and a not in keys and a.kind != "U"]
    if unused and choices.variable is None:
        notes.append(f"Not used: {listed(map(str, unused))}.")
        subjects, size = (
            {label.subject for label in readings.values()},
            max(a.size for a in readings),
        )
        for array in unused:
            if array.size == size and labels[array].subject not in ("", *subjects):
                caveats.warn(
                    "unused-column",
                    f"{file}: {array} was not used, but it is named like {labels[array].subject}. "
                    f"To use it, give {_VARIABLE}.",
                )
    return Selection(readings, keys, frozenset(chosen))


def _label(array: Stored) -> Label:
    """The meaning of its name; for a part such as `S21/real`, with that of its group."""
    unit = "" if array.unit == "state" else array.unit
    label = parse_label(array.name, unit)
    group = array.path.split("/")[-2:-1]
    if group and label.part and not label.subject and (outer := parse_label(group[0]).subject):
        return replace(label, subject=outer)
    if label.key == "time" and array.name.lower() == "s":  # the matrix, and not the second
        return Label()
    kind = unit_kind(unit)  # of a vector whose name says nothing
    if label.unknown and kind and 1 < array.size == max(array.shape):
        is_axis = array.dims == (array.name,) or (kind == "frequency" and not array.dims)
        return Label(key=kind, key_unit=unit) if is_axis else label
    return label


def _unnamed_frequencies(labels: dict[Stored, Label], notes: list[str]) -> dict[Stored, Label]:
    """The one vector, as long as a dimension of another array, whose numbers can only be Hz."""
    dims = Counter(size for array in labels for size in set(array.shape))
    found = []
    for array, label in labels.items():
        if (
            array.kind == "f"
            and 1 < array.size == max(array.shape, default=0)
            and not label.is_reading
        ):
            values = array.load().ravel() if dims[array.size] > 1 else np.zeros(1)
            if values[0] >= LEAST_HERTZ and (values[1:] > values[:-1]).all():
                found.append(array)
    if len(found) != 1:
        return {}
    notes.append(f"The frequencies were taken from {found[0]}.")
    return {found[0]: Label(key="frequency")}


def _called(file: Path, arrays: list[Stored], name: str) -> list[Stored]:
    """The array of this name, or those in the group of this name, or the parts of this reading."""
    wanted = name.strip().strip("/")
    folded, subject = _folded(wanted), parse_label(wanted).subject
    found = (
        [array for array in arrays if array.path == wanted]
        or [array for array in arrays if _folded(array.path) == folded]
        or [array for array in arrays if _folded(array.path).endswith(folded)]
        or [array for array in arrays if _folded(array.path).startswith(folded)]
        or [array for array in arrays if subject and _label(array).subject == subject]
    )
    if not found:
        raise InputError(f"{file} has no array {quoted(name)}. It has {listed(map(str, arrays))}.")
    return found


def _folded(path: str) -> str:
    return f"/{path.casefold().replace('.', '/')}/"


def _one(file: Path, found: list[Stored], name: str) -> Stored:
    if len(found) > 1:
        raise InputError(
            f"{file}: {quoted(name)} could be {listed(map(str, found))}. Give its whole name."
        )
    return found[0]


def _readings(
    file: Path,
    pool: list[Stored],
    labels: dict[Stored, Label],
    chosen: set[Stored],
    keys: dict[Stored, Label],
) -> dict[Stored, Label]:
    largest = max((array.size for array in pool), default=0)
    named = [array for array in pool if array in chosen or _is_reading(labels[array])]
    # A lone forward power or a number called P says nothing of what the large array is.
    if not any(array.size == largest or array in chosen for array in named):
        waves = [a for a in named if labels[a].subject not in ("", *POWERS) and a.size > 1]
        known = set(named)
        unnamed = _unnamed(file, [array for array in pool if array not in known], keys)
        if unnamed and waves:
            raise _several(file, [unnamed, *waves])
        if unnamed:
            label = replace(labels[unnamed], unknown=(), key="", key_unit="", number=None)
            powers = [array for array in named if labels[array].subject in POWERS]
            return {unnamed: label} | {array: labels[array] for array in powers}
    if not named:
        raise InputError(
            f"{file} holds no array of readings{_but(list(labels))}. Save them as a plain array of "
            "numbers; objects, tables and sparse matrices are not read."
        )
    settled = {(labels[array].subject, labels[array].part) for array in chosen}
    named = [a for a in named if a in chosen or (labels[a].subject, labels[a].part) not in settled]
    largest = max(array.size for array in named)
    named = [a for a in named if a.size == largest or labels[a].subject in POWERS + FIELDS]
    seen: dict[Label, Stored] = {}
    for array in named:
        if (rival := seen.setdefault(replace(labels[array], number=None), array)) is not array:
            raise _several(file, [a for a in named if a.name == rival.name or a in (array, rival)])
    ports = {labels[a].subject for a in named if labels[a].subject.startswith("s")}
    if len(ports) == 1:  # "S21_dB" and "phase"
        bare = [array for array in named if labels[array] == Label(part="phase")]
        labels |= {array: Label(subject=min(ports), part="phase") for array in bare}
    return {array: labels[array] for array in named}


def _is_reading(label: Label) -> bool:
    return label.is_reading and (not label.statistic or label.subject in FIELDS + POWERS)


def _unnamed(file: Path, pool: list[Stored], keys: dict[Stored, Label]) -> Stored | None:
    """The one array that can be the readings: the others are small, or fit no axis."""
    largest = max((array.size for array in pool), default=0)
    lengths = {a.size for a, label in keys.items() if label.key in ("frequency", *STIR_KEYS)} - {1}
    large = [a for a in pool if a.size == largest or sum(n > 1 for n in a.shape) > 1]
    found = [array for array in large if lengths <= set(array.shape)] or large
    if len(found) > 1:
        raise _several(file, found)
    return found[0] if found else None


def _nearest(
    keys: dict[Stored, Label], readings: dict[Stored, Label], chosen: set[Stored]
) -> dict[Stored, Label]:
    """Of the axes of each kind, those that the user chose, or that lie closest to the readings."""
    home = next(iter(readings)).path.split("/")[:-1]

    def closeness(array: Stored) -> tuple[bool, int, int]:
        groups = array.path.split("/")[:-1]
        shared = sum(home[:depth] == groups[:depth] for depth in range(1, len(home) + 1))
        return array in chosen, shared, -len(groups)

    best = {keys[array].key: closeness(array) for array in sorted(keys, key=closeness)}
    return {array: label for array, label in keys.items() if closeness(array) == best[label.key]}


def _several(file: Path, rivals: list[Stored]) -> InputError:
    return InputError(
        f"{file}: {listed(map(str, rivals))} could each be the readings. Choose with {_VARIABLE}."
    )


def _but(arrays: list[Stored]) -> str:
    return f", only {listed(map(str, arrays))}" if arrays else ""

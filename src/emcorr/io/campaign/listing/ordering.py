"""Putting the states of one position in order, and finding those that are missing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from emcorr.chamber.grids import closure, grid_of
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, IntArray
from emcorr.io.campaign.listing import names, stamps
from emcorr.io.campaign.listing.names import Unit, Varying
from emcorr.io.text import listed

_FEWEST_EVEN = 8  # angles or times, to tell equal steps with a gap from unequal steps
_MEANINGS = {"rad": "angle", "s": "time", "Hz": "frequency", "state": "number"}


@dataclass(frozen=True, slots=True, eq=False)
class Ordering:
    """The order of some names, and in that order the angle, time, frequency or number of each."""

    order: IntArray
    values: FloatArray
    unit: Unit = "state"
    missing: tuple[str, ...] = ()  # a sentence for each gap
    notes: tuple[str, ...] = ()


def ordering_of(stems: Sequence[str], labels: Sequence[str], *, chosen: bool) -> Ordering:
    """The series of files with these names without extensions, which messages call `labels`.

    Files that the user has `chosen` are one series even if their names do not show it.
    """
    count = len(stems)
    if count == 1:
        return _bare(np.arange(1))
    stems = names.with_points(stamps.sortable(stems))
    if len(set(map(names.pattern, stems))) > 1:
        return _bare(np.arange(count), "The names follow no one pattern, so their order is kept.")
    columns = names.varying(stems)
    if not columns:
        if chosen and len(set(labels)) == count:
            return _bare(np.arange(count), "The names hold no count, so their order is kept.")
        raise _same_state(labels[0], labels[1])
    order = np.lexsort([column.numbers for column in columns[::-1]])
    table = np.array([column.numbers[order] for column in columns])
    if (same := np.flatnonzero(~np.diff(table).any(axis=0))).size:
        raise _same_state(labels[order[same[0]]], labels[order[same[0] + 1]])
    stamped = names.are_stamped(stems)
    if series := _by_one_number(columns, labels, order if stamped else None):
        return series
    if stamped or chosen or any(column.distinct for column in columns):
        return _bare(order, "The states are in the order of the numbers in their names.")
    raise InputError(
        f"Several numbers vary among the names, as in {listed((labels[i] for i in order), 3)}, and "
        "none counts the states alone. If one is the position, pass --positions. To read all as "
        "one series, or only some, name them by a pattern in quotes, such as 'folder/*.s2p'."
    )


def shown(value: float, unit: Unit) -> str:
    """An angle, a time or the number of a state, for a message."""
    if unit == "rad":
        return f"{math.degrees(value):.6g}°"
    return f"{value:.10g}" + ("" if unit == "state" else f" {unit}")


def _bare(order: IntArray, *notes: str) -> Ordering:
    return Ordering(order, np.arange(float(order.size)), notes=notes)


def _same_state(first: str, second: str) -> InputError:
    return InputError(f"{first} and {second} name the same state. Remove or rename one of them.")


def _by_one_number(
    columns: list[Varying], labels: Sequence[str], clock: IntArray | None
) -> Ordering | None:
    """By the angle, time or frequency if one tells the files apart, else by a count.

    `clock` is the order of the time stamps, if the names have them. Their parts are no counts.
    """
    counts = [one for one in columns if one.unit == "state" and grid_of(one.numbers)]
    if clock is not None:
        counts = [one for one in counts if np.median(np.diff(one.numbers[clock])) == 1]
        counts = [one for one in counts if np.diff(one.numbers[clock]).min() > 0]
        counts = [one for one in counts if one.numbers.min() <= 1]
    counted = _along(min(counts, key=lambda one: np.ptp(one.numbers)), labels) if counts else None
    for unit in ("rad", "s", "Hz") if clock is None else ("rad",):
        measures = [column for column in columns if column.unit == unit]
        if len(measures) != 1:
            continue
        if unit == "rad" and counted:  # the count goes on where the angle starts again
            angles = np.unwrap(measures[0].numbers[counted.order] * measures[0].scale)
            if grid_of(angles) and np.ptp(angles) > math.tau - 1e-6:
                return Ordering(counted.order, angles, "rad", counted.missing)
        if measures[0].distinct:
            series = _along(measures[0], labels)
            return replace(series, missing=series.missing or (counted or series).missing)
    if len(columns) == 1 and clock is None and _make_a_turn(columns[0]):
        series = _along(Varying(columns[0].numbers, "rad", math.pi / 180), labels)
        note = "The numbers in the names make one turn in degrees, and were read so."
        return replace(series, notes=(note,))
    if counted or len(columns) > 1 or clock is not None:
        return counted
    return _along(columns[0], labels)


def _make_a_turn(column: Varying) -> bool:
    """Whether bare numbers are degrees, as 0, 10, ..., 350 are. Steps of one may be a count."""
    numbers = np.sort(column.numbers)
    if column.unit != "state" or numbers.size < 4 or np.diff(numbers).min() == 1:
        return False
    return numbers[-1] <= 360 and closure(np.radians(numbers), "rad")[0]


def _along(column: Varying, labels: Sequence[str]) -> Ordering:
    order = np.argsort(column.numbers)
    values, unit = column.numbers[order] * column.scale, column.unit
    places = places_of(values, unit)
    notes = [f"The {_MEANINGS[unit]} of each file is taken from its name."] * (unit != "state")
    if places is None or unit == "Hz":
        if unit == "state":
            notes.append("The numbers in the names are far from consecutive: they give the order.")
        return Ordering(order, values, unit, notes=tuple(notes))
    step = np.ptp(values) / places[-1]
    missing = []
    for gap in np.flatnonzero(np.diff(places) > 1):
        ends = dict.fromkeys(
            shown(end, unit) for end in (values[gap] + step, values[gap + 1] - step)
        )
        missing.append(
            f"No file holds the state{'s' * (len(ends) > 1)} {' to '.join(ends)}, between "
            f"{labels[order[gap]]} and {labels[order[gap + 1]]}."
        )
    return Ordering(order, values, unit, tuple(missing), tuple(notes))


def places_of(rising: FloatArray, unit: Unit) -> IntArray | None:
    """Where values stand on equal steps, if so few places are empty that they must be gaps."""
    steps = np.diff(rising)
    if unit == "state" and steps.size and steps.min() == 1 and not (steps % 1).any():
        return (rising - rising[0]).astype(int) if np.ptp(rising) < 2 * rising.size else None
    grid = grid_of(rising)
    if grid is None:
        return None
    places = np.flatnonzero(grid.states >= 0)
    plain = rising.size >= _FEWEST_EVEN and rising.size >= 0.75 * grid.states.size
    return places if plain or rising.size == grid.states.size else None


def merged(parts: Sequence[FloatArray]) -> tuple[FloatArray, list[IntArray]]:
    """The values of all parts in rising order, rounding aside, and each part's indices in them."""
    values = np.concatenate(parts)
    steps = np.concatenate([np.diff(np.unique(part)) for part in parts])
    slack = 1e-4 * steps.min() if steps.size else 0
    order = np.argsort(values, kind="stable")
    new = np.concatenate([[True], np.diff(values[order]) > slack])
    indices = np.empty(values.size, int)
    indices[order] = np.cumsum(new) - 1
    return values[order][new], np.split(indices, np.cumsum([part.size for part in parts[:-1]]))

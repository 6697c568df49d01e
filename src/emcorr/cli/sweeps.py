"""A sweep: a command says what it finds at one point, and this gathers the points."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from emcorr.cli.outcome import Entry
from emcorr.cli.progress import progress
from emcorr.cli.quantities import Quantity
from emcorr.core import caveats
from emcorr.core.types import Real

_Found = TypeVar("_Found")


def values(quantity: Quantity) -> Real:
    """The one value, or the points of the sweep."""
    if quantity.stop is None:
        return quantity.value
    return np.linspace(quantity.value, quantity.stop, quantity.count)


def axis_among(inputs: Sequence[Entry]) -> Entry | None:
    """The first input that is swept, if one is."""
    return next((entry for entry in inputs if np.ndim(entry.value) and not entry.parts), None)


def count(axis: Entry | None) -> int:
    """The number of points."""
    return len(axis.value) if axis else 1


def each(axis: Entry | None, find: Callable[[int], _Found]) -> list[_Found]:
    """Call `find` with the index of each point. A caveat is raised once, and says where."""
    if axis is None:
        return [find(0)]
    found = []
    raised: dict[str, dict[int, str]] = defaultdict(dict)  # code -> point -> message
    with progress("Points of the sweep") as advance:
        for point in range(count(axis)):
            with caveats.collect() as here:
                found.append(find(point))
            for caveat in here:
                raised[caveat.code].setdefault(point, caveat.message)
            advance(point + 1, count(axis))
    for code, messages in raised.items():
        first, *others = messages
        more = f" (and {len(others):,} more of {count(axis):,} points)" if others else ""
        caveats.warn(code, f"At {axis.shown().text(axis.value[first])}{more}: {messages[first]}")
    return found


def stacked(axis: Entry | None, points: Sequence[Sequence[Entry]]) -> Sequence[Entry]:
    """The results of every point as one set of results, with the sweep as their first axis."""
    if axis is None:
        return points[0]
    return [
        replace(
            entries[0],
            value=_padded([np.asarray(entry.value) for entry in entries]),
            at=stacked(axis, [entry.at for entry in entries]),
        )
        for entries in zip(*points, strict=True)
    ]


def end_to_end(axis: Entry | None, tables: Sequence[Sequence[Entry]]) -> Sequence[Entry]:
    """The tables of every point as one table, whose first column says which point it is."""
    if axis is None:
        return tables[0]
    rows = [len(table[0].value) for table in tables]
    return [
        replace(axis, value=np.repeat(axis.value, rows)),
        *(
            replace(columns[0], value=np.concatenate([column.value for column in columns]))
            for columns in zip(*tables, strict=True)
        ),
    ]


def _padded(arrays: Sequence[np.ndarray]) -> np.ndarray:
    """One array of them all. Lists of unequal length are filled up with NaN."""
    size = max(array.size for array in arrays)
    return np.array(
        [a if a.size == size else np.append(a, np.full(size - a.size, np.nan)) for a in arrays]
    )

"""Assembling files that hold one state each. A state goes straight to its place in the result."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from emcorr.core.caveats import warn
from emcorr.core.types import BoolArray, FloatArray, IntArray
from emcorr.io.campaign.assembly.batch import Batch
from emcorr.io.campaign.assembly.conformity import Form
from emcorr.io.campaign.assembly.steps import Step, stir_of
from emcorr.io.campaign.listing.entries import Entry, Listing
from emcorr.io.campaign.listing.ordering import merged, shown
from emcorr.io.campaign.memory import require_filled
from emcorr.io.campaign.records import Record
from emcorr.io.text import listed


def stack(
    listing: Listing, batch: Batch, step: Step, first: Record, form: Form
) -> tuple[Record, NDArray[Any]]:
    """One record of all states, and the name of each state's file by (position, stir).

    The `first` record that could be read has the `form` that all are expected to share.
    """
    stir, columns = _places(listing)
    shape = max(len(listing.positions), 1), stir.size
    require_filled(form.label, shape, columns.size)
    gaps = _gaps_among_positions(listing, stir, columns)
    batch.refuse_gaps(gaps)
    listing.missing += gaps
    places = {
        entry: (entry.position, int(column))
        for entry, column in zip(listing.entries, columns, strict=True)
    }
    arrays, stated, odd = _fill(places, shape, form, batch)
    usual = _most_common(form, len(stated), odd)
    if usual is not form:  # the first file was the odd one
        del arrays
        arrays, stated, odd = _fill(places, shape, usual, batch)
        first = batch.read(next(entry for entry in places if entry in stated)) or first
    for entry, other in odd.items():
        batch.faults[entry] = f"{other.departure(usual)} All states must be swept alike."
    batch.refuse_faults(listing.entries)

    assert listing.unit != "Hz"
    record = replace(first, axis=usual.axis, stir=stir, stir_unit=listing.unit, periodic=None)
    if first.stir is not None and first.stir_unit != "state":
        record = _as_stated(record, first.stir_unit, stated, places)
    record = step.applied(record)
    sources = np.full(shape, "", object)
    filled = np.zeros(shape, bool)
    for entry in stated:
        sources[places[entry]], filled[places[entry]] = entry.name, True
    kept = np.flatnonzero(filled.any(axis=0))
    if not filled[:, kept].all():
        listing.notes.append("Not every position has every state. Those that it lacks are NaN.")
    for entry in stated:
        position, column = places[entry]
        batch.cells[entry] = np.array([position]), np.searchsorted(kept, [column]), 0
    for values in () if batch.hollow else arrays.values():
        _compact(values, filled, kept)
    record = replace(
        record,
        variables={name: values[:, : kept.size] for name, values in arrays.items()},
        stir=stir_of(record)[kept],
        positions=tuple(listing.positions) or None,
    )
    return record, sources[:, kept].astype(str)


def _compact(values: NDArray[Any], filled: BoolArray, kept: IntArray) -> None:
    """Move the states that are `kept` up in place, since a copy would double the memory."""
    values[~filled] = np.nan
    for to in np.flatnonzero(kept != np.arange(kept.size)):
        values[:, to] = values[:, kept[to]]


def _places(listing: Listing) -> tuple[FloatArray, IntArray]:
    """The states of all positions together, and the index of each entry among them."""
    values = np.array([entry.value for entry in listing.entries])
    positions = np.array([entry.position for entry in listing.entries])
    parts = np.split(values, np.flatnonzero(np.diff(positions)) + 1)
    if listing.unit != "rad" and _follow_on(parts):
        parts[1:] = [part - part[0] + values[0] for part in parts[1:]]  # a count runs through all
    stir, indices = merged(parts)
    return stir, np.concatenate(indices)


def _follow_on(parts: list[FloatArray]) -> bool:
    return all(one[-1] < other[0] for one, other in pairwise(sorted(parts, key=min)))


def _gaps_among_positions(listing: Listing, stir: FloatArray, columns: IntArray) -> list[str]:
    """States at either end that a position lacks, though another has them all."""
    present = np.zeros((max(len(listing.positions), 1), stir.size), bool)
    present[[entry.position for entry in listing.entries], columns] = True
    if not present.all(axis=1).any():
        return []
    whole, gaps = int(np.argmax(present.all(axis=1))), []
    for position, own in zip(listing.positions, present, strict=False):
        inside = np.maximum.accumulate(own) & np.maximum.accumulate(own[::-1])[::-1]
        if lacking := [shown(value, listing.unit) for value in stir[~inside]]:
            gaps.append(
                f"The position {position} has no file for the state{'s' * (len(lacking) > 1)} "
                f"{listed(lacking, 5)}, which {listing.positions[whole]} has."
            )
    return gaps


def _fill(
    places: dict[Entry, tuple[int, int]], shape: tuple[int, int], form: Form, batch: Batch
) -> tuple[dict[str, NDArray[Any]], dict[Entry, float], dict[Entry, Form]]:
    """The arrays; the entries in them, with the angle or time that each states; and the misfits."""
    arrays = form.allocate((*shape, form.axis.size), hollow=batch.hollow)

    def place(entry: Entry) -> Form | float | None:
        if (record := batch.read(entry)) is None:
            return None
        if (own := Form.of(record, entry.label)).departure(form):
            return own
        for name, values in () if batch.hollow else record.variables.items():
            arrays[name][places[entry]] = values[0, 0]
        return np.nan if record.stir is None else float(record.stir[0])

    results = dict(zip(places, batch.each(list(places), place), strict=True))
    stated = {entry: one for entry, one in results.items() if isinstance(one, float)}
    return arrays, stated, {entry: one for entry, one in results.items() if isinstance(one, Form)}


def _most_common(form: Form, count: int, odd: dict[Entry, Form]) -> Form:
    """The form of most files. In a tie it is the longer sweep, since files get cut short."""
    keys = [(one.axis.tobytes(), one.axis_name, *one.types) for one in odd.values()]
    votes = Counter(keys)
    candidates = [(count, form), *zip(map(votes.get, keys), odd.values(), strict=True)]
    single = [(vote or 0, one) for vote, one in candidates if one.sweeps == 1]
    return max(single, key=lambda pair: (pair[0], pair[1].axis.size))[1]


def _as_stated(
    record: Record,
    unit: Literal["rad", "s"],
    stated: dict[Entry, float],
    places: dict[Entry, tuple[int, int]],
) -> Record:
    """With the angles or times that stand in the files, if their names give only an order."""
    named, values = stir_of(record), np.array(list(stated.values()))
    columns = np.array([places[entry][1] for entry in stated])
    stir = named.copy()
    if record.stir_unit == "state" and np.ptp(values) > 0:
        known, first = np.unique(columns, return_index=True)
        stir = np.interp(named, named[known], values[first])  # the others are skipped
        record = replace(record, stir=stir, stir_unit=unit)
    off = abs(values - stir[columns])
    if record.stir_unit == unit and off.max() > np.ptp(stir) / stir.size / 4:
        entry = list(stated)[np.argmax(off)]
        warn(
            "states-disagree",
            f"{entry.label} says {shown(stated[entry], unit)}, but by its name it is read as the "
            f"state at {shown(stir[places[entry][1]], unit)}.",
        )
    return record

"""Assembling files that hold many states each: as positions, as bands, or as parts of a turn."""

from dataclasses import replace

import numpy as np

from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, IntArray
from emcorr.io.campaign.assembly.batch import Batch
from emcorr.io.campaign.assembly.conformity import Form
from emcorr.io.campaign.assembly.steps import stir_of
from emcorr.io.campaign.listing.entries import Entry, Listing
from emcorr.io.campaign.listing.ordering import merged
from emcorr.io.campaign.memory import require_filled
from emcorr.io.campaign.records import Record


def join(listing: Listing, batch: Batch) -> Record:
    """One record of all the files, none of which may give a value that another gives."""
    records = _sound_records(listing, batch)
    first = next(iter(records.values()))
    forms = [Form.of(record, entry.label) for entry, record in records.items()]
    axis, points = _axis(forms)
    stirs = list(map(stir_of, records.values()))
    stir, states = _union(stirs)
    named = [_positions(listing, entry, record) for entry, record in records.items()]
    distinct = dict.fromkeys(name for names in named for name in names)
    positions = {name: row for row, name in enumerate(distinct)}

    shape = len(positions), stir.size, axis.size
    require_filled(forms[0].label, shape, sum(form.sweeps * form.axis.size for form in forms))
    arrays = forms[0].allocate(shape, hollow=batch.hollow)
    starts, bands = np.unique([part.start for part in points], return_inverse=True)
    taken = np.zeros((*shape[:2], starts.size), bool)
    for values in () if batch.hollow else arrays.values():
        values.fill(np.nan)
    for index, entry in enumerate(list(records)):
        rows = np.array([positions[name] for name in named[index]])
        sweeps = np.ix_(rows, states[index], bands[index : index + 1])
        if taken[sweeps].any():
            raise InputError(
                f"{entry.label} holds states that a file before it holds too, starting from "
                f"{forms[0].label}, so they are separate runs. Name one of them, or pass "
                "--positions if each is a position of the antenna or the probe."
            )
        taken[sweeps] = True
        batch.cells[entry] = rows, states[index], points[index].start
        for name, values in () if batch.hollow else records.pop(entry).variables.items():
            arrays[name][rows[:, None], states[index], points[index]] = values
    return replace(
        first,
        variables=arrays,
        axis=axis,
        stir=stir,
        periodic=first.periodic if np.array_equal(stir, stirs[0]) else None,
        positions=None if list(positions) == [""] else tuple(positions),
    )


def _sound_records(listing: Listing, batch: Batch) -> dict[Entry, Record]:
    records: dict[Entry, Record] = {}
    size = 0
    for entry, record in zip(listing.entries, batch.each(listing.entries, batch.read), strict=True):
        if record is None:
            continue
        if entry.hertz is not None and record.axis.size == 1 and np.isnan(record.axis[0]):
            record = replace(record, axis=np.array([entry.hertz]))
        lead, usual = next(iter(records.items()), (entry, record))
        form, expected = Form.of(record, entry.label), Form.of(usual, lead.label)
        fault = form.other_contents(expected)
        if not fault and record.stir_unit != usual.stir_unit:
            fault = f"{entry.label} and {lead.label} do not place their states in the same unit."
        if not fault and _overlap(form.axis, expected.axis):
            fault = form.other_axis(expected)
        if fault:
            batch.faults[entry] = f"{fault} All files must be swept alike."
        else:
            records[entry] = record
            size += form.sweeps * form.axis.size
            form.require_room(0 if batch.hollow else 2 * size)
    batch.refuse_faults(listing.entries)
    return records


def _overlap(one: FloatArray, other: FloatArray) -> bool:
    """Whether two axes are anything but separate bands, which may touch."""
    apart = one.min() >= other.max() or other.min() >= one.max()
    return not apart or (one.min() == other.min() and one.max() == other.max())


def _axis(forms: list[Form]) -> tuple[FloatArray, list[slice]]:
    """The points of all distinct bands, and where each file's points stand among them."""
    bands: list[Form] = []
    points, start = [slice(0)] * len(forms), 0
    for index in np.argsort([form.axis.min() for form in forms], kind="stable"):
        form = forms[index]
        if not bands or not _overlap(form.axis, bands[-1].axis):
            start += bands[-1].axis.size if bands else 0
            bands.append(form)
        elif fault := form.other_axis(bands[-1]):
            raise InputError(f"{fault} Files must share their frequencies, or be separate bands.")
        points[index] = slice(start, start + form.axis.size)
    return np.concatenate([band.axis for band in bands]), points


def _union(stirs: list[FloatArray]) -> tuple[FloatArray, list[IntArray]]:
    if all(np.array_equal(stir, stirs[0]) for stir in stirs):
        return stirs[0], [np.arange(stirs[0].size)] * len(stirs)
    stir, parts = merged(stirs)
    if any(np.unique(part).size < part.size for part in parts):
        raise InputError(
            "The files have different states, and one has the same state twice, so they cannot "
            "be lined up. Read each file alone."
        )
    return stir, parts


def _positions(listing: Listing, entry: Entry, record: Record) -> list[str]:
    outer = listing.positions[entry.position] if listing.positions else ""
    return ["/".join(filter(None, [outer, inner])) for inner in record.positions or [""]]

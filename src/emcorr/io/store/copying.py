"""The second pass of an ingest: the new states are read again, checked and written."""

import threading
from collections.abc import Callable, Mapping
from itertools import product
from typing import Any

import numpy as np

from emcorr.core.caveats import collect
from emcorr.core.errors import InputError
from emcorr.io.campaign.assembly.batch import Batch, Progress
from emcorr.io.campaign.listing.entries import Entry
from emcorr.io.campaign.records import Choices
from emcorr.io.store.ledger import Source, summed
from emcorr.io.store.writing import Change


def copy_states(
    change: Change,
    due: Mapping[Entry, tuple[Source, int]],
    choices: Choices,
    progress: Progress | None,
) -> None:
    """Each source that is due, from its first new state on. Threads read, and one writes."""
    writing = threading.Lock()

    def put(*piece: Any) -> None:
        with writing:
            change.put(*piece)

    if due:
        batch = Batch(choices, progress=progress)
        list(batch.each(list(due), lambda entry: _copy_one(entry, *due[entry], choices, put)))


def _copy_one(
    entry: Entry, source: Source, had: int, choices: Choices, put: Callable[..., None]
) -> None:
    positions, states, start = source.slots
    sums: dict[str, int] = {}
    at = 0
    with collect():  # the survey has the caveats
        for record in entry.parts(choices):
            values = {name: one[:, : len(states) - at] for name, one in record.variables.items()}
            shape = next(iter(values.values())).shape
            if list(shape[::2]) != source.shape[::2] or values.keys() != source.types.keys():
                break
            sums, skip = summed(sums, values), max(had - at, 0)
            own = np.array(states[at + skip : at + shape[1]], int)
            for (name, one), (row, position) in product(values.items(), enumerate(positions)):
                put(name, position, own, start, one[row, skip:])
            if (at := at + shape[1]) == len(states):
                break
    if sums != source.crc32:
        raise InputError(f"{entry.label} changed during the ingest. Run the ingest again.")

"""Where in a store each position, state and point goes. What is stored never moves."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from emcorr.core.errors import InputError
from emcorr.core.types import IntArray
from emcorr.io.campaign.assembly.batch import Cells
from emcorr.io.store.ledger import Source


def orders_for(
    store: Path, shape: Sequence[int], cells: Mapping[str, Cells], held: Mapping[str, Source]
) -> list[IntArray]:
    """The stored index of each place along each dimension. New places go behind the old ones.

    `cells` says where in the campaign each source belongs, now that there are more of them.
    """
    orders = [np.full(size, -1) for size in shape]
    bands = set()
    for name, old in held.items():
        if name not in cells:
            raise unfit(store, f"most new files are swept otherwise than {name}")
        positions, states, start = cells[name]
        pairs = [(positions, old.slots[0]), (states[: old.shape[1]], old.slots[1])]
        if (start, old.slots[2]) not in bands:
            bands.add((start, old.slots[2]))
            points = np.arange(old.shape[2])
            pairs.append((start + points, (old.slots[2] + points).tolist()))
        for order, (places, slots) in zip(orders, pairs, strict=False):
            if ((order[places] >= 0) & (order[places] != slots)).any():
                raise unfit(store, f"with the new files, {name} would line up otherwise")
            order[places] = slots
    for order in orders:
        new = order < 0
        order[new] = order.max() + 1 + np.arange(new.sum())
        if not np.array_equal(np.sort(order), np.arange(order.size)):
            raise unfit(store, "with the new files, its states would line up otherwise")
    return orders


def with_slots(source: Source, cells: Cells, orders: Sequence[IntArray]) -> Source:
    """The source with the stored indices of its positions, its states and its first point."""
    positions, states, start = orders[0][cells[0]], orders[1][cells[1]], orders[2][cells[2]]
    return replace(source, slots=(positions.tolist(), states.tolist(), int(start)))


def unfit(store: Path, cause: str) -> InputError:
    """The error for sources that make a campaign of which the stored one is no part."""
    return InputError(
        f"{store} cannot take the new states: {cause}. It is unchanged. Ingest into a new store."
    )

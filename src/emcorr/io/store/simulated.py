"""A simulated chamber of any size, written straight to a store."""

import json
import shutil
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from emcorr.chamber.simulators import analyser
from emcorr.chamber.simulators.room import Room
from emcorr.core.errors import InputError
from emcorr.io.campaign.assembly.batch import Progress
from emcorr.io.store.describing import describe
from emcorr.io.store.layout import read_root
from emcorr.io.store.tiles import Tiling, tile_for
from emcorr.io.store.writing import changing, locked

KIND = np.dtype("<c16")


def write_simulated(
    store: Path,
    room: Room,
    pairs: Sequence[tuple[int, int]],
    seed: int,
    comments: Sequence[str],
    progress: Progress,
) -> None:
    """A new store of the S-parameters between these pairs of ports."""
    names, size = list(map(analyser.name_of, pairs)), room.frequency.size
    hollow = np.broadcast_to(np.zeros((), KIND), (room.positions, size, room.states))
    frame = analyser.as_campaign(room, dict.fromkeys(names, hollow)).assign_attrs(
        format="; ".join(comments),
        files=0,
        notes="",
        skipped="",
        strays="",
        variables=names,
        options=json.dumps({"positions": True} if room.positions > 1 else {}),
        caveats="[]",
    )
    shape, tile = (room.positions, room.states, size), tile_for(room.states, size)
    tilings = {name: Tiling(name, shape, tile, KIND, room.positions > 1) for name in names}
    with locked(store):
        if read_root(store):
            raise InputError(f"{store} exists, and a simulation replaces nothing. Give a new name.")
        try:
            with changing(store, {}, tilings) as change:
                for position, at, block in analyser.blocks(room, pairs, seed):
                    for name, values in zip(names, block, strict=True):
                        change.put(name, position, np.arange(room.states), at.start, values.T)
                    progress(position * size + at.stop, room.positions * size)
                change.decide(describe(frame, tilings))
        except BaseException:
            shutil.rmtree(store, ignore_errors=True)  # the same command makes it again
            raise

"""`ingest_campaign`: survey the sources, lay out the campaign, and store what is new."""

import json
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from emcorr.core.caveats import Caveat, collect, warn
from emcorr.core.errors import InputError
from emcorr.io.campaign.assembly.batch import Progress
from emcorr.io.campaign.assembly.datasets import dataset
from emcorr.io.campaign.instruments.networks import Network
from emcorr.io.campaign.listing.entries import Listing
from emcorr.io.campaign.listing.finding import list_states, relisted
from emcorr.io.campaign.reading import assembled, read_campaign
from emcorr.io.campaign.requests import Request
from emcorr.io.store import matching, slots
from emcorr.io.store.copying import copy_states
from emcorr.io.store.describing import describe
from emcorr.io.store.layout import METADATA, SOURCES, read_root
from emcorr.io.store.ledger import Source, ledger_of, read_ledger
from emcorr.io.store.metadata import tilings_in
from emcorr.io.store.opening import open_store
from emcorr.io.store.survey import Outgrown, Survey
from emcorr.io.store.tiles import Tiling, as_index, tile_for
from emcorr.io.store.writing import changing, locked
from emcorr.io.table.model import Column
from emcorr.io.text import PathLike, as_path

_POINTS = 256  # at the least, that a campaign with a file for each frequency is expected to reach


def ingest_campaign(
    source: PathLike | Network | Iterable[PathLike] | Iterable[Network],
    store: PathLike,
    *,
    positions: bool = False,
    skip_bad_files: bool = False,
    variable: str | None = None,
    quantity: Literal["power", "amplitude", "db"] | None = None,
    frequency: ArrayLike | None = None,
    step: float | None = None,
    time_step: float | None = None,
    periodic: bool | None = None,
    stir_axis: int | None = None,
    columns: Mapping[str, Column] | None = None,
    where: Mapping[Column, object] | None = None,
    sheet: str | None = None,
    progress: Progress | None = None,
) -> xr.Dataset:
    r"""Put a campaign into a store, or add its new states, in bounded memory.

    If it is stopped, nothing is lost, and the same call finishes the work. See docs/stores.md.

    Parameters
    ----------
    source : path, list of paths, or scikit-rf networks
        As for `read_campaign`.
    store : path
        A new folder, or a store that was made from the same source.
    positions, skip_bad_files, variable, quantity, frequency, step, time_step : optional
        As for `read_campaign`. The store remembers all but `skip_bad_files`.
    periodic, stir_axis, columns, where, sheet : optional
        Likewise.
    progress : callable, optional
        Called with the number of steps that are done and the number in all, two for each file.

    Returns
    -------
    xarray.Dataset
        The whole campaign, as `read_campaign` opens it from the store.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     for angle in (0, 240, 120):
    ...         file = pathlib.Path(folder, f"run2_{angle}deg.s1p")
    ...         _ = file.write_text(f"# GHz S RI R 50\n1 {angle / 1000} 0\n")
    ...         turn = ingest_campaign(folder, pathlib.Path(folder, "run2.zarr"))
    ...         print(turn.s11.values.real.ravel(), turn.stir.periodic)
    [0.] 0
    [0.   0.24] 0
    [0.   0.12 0.24] 1
    """
    request, path = Request.of(locals()), as_path(store)
    with collect():  # the store keeps the caveats, and reading it raises them
        ingest(source, path, request, skip_bad_files, progress)
    return read_campaign(path)


@dataclass(frozen=True, slots=True)
class Ingested:
    """What a store holds, without its values, and how much of it is new."""

    frame: xr.Dataset
    new_files: int
    new_sweeps: int


@dataclass(frozen=True, slots=True)
class _Held:
    """A store before the ingest."""

    tilings: Mapping[str, Tiling]
    options: Mapping[str, Any]
    folder: str | None
    sources: Mapping[str, Source]


def ingest(
    source: Any,
    store: Path,
    request: Request,
    skip_bad_files: bool,
    progress: Progress | None,
    *,
    only_without_caveats: bool = False,
) -> Ingested:
    """The work of `ingest_campaign`. The store is not touched until all sources have been read."""
    with locked(store):
        held = _held_by(store)
        if held.sources:
            request.require_as_before(store, held.options)
            request = request.after(held.options)
        look = partial(_surveyed, source, store, request, skip=skip_bad_files, progress=progress)
        with collect() as caveats:
            try:
                listing, survey = look(held)
            except Outgrown:  # the file has all that the store has, so the store may begin anew
                listing, survey = look(held := replace(held, tilings={}, sources={}))
            campaign, frame = _framed(listing, survey, request)
        for caveat in caveats:
            warn(caveat.code, caveat.message)
        entries = {matching.name_of(entry, survey.folder): entry for entry in survey.cells}
        tilings = _tilings(store, frame, [survey.found[name] for name in entries], held, listing)
        cells = {name: survey.cells[entry] for name, entry in entries.items()}
        orders = slots.orders_for(store, next(iter(tilings.values())).shape, cells, held.sources)
        sources = {
            name: slots.with_slots(survey.found[name], cells[name], orders) for name in entries
        }
        ledger = ledger_of(matching.as_seen_from(store, survey.folder), sources.values())
        frame.attrs |= _attributes(request, caveats, list(tilings), ledger)
        files = {SOURCES: ledger} | describe(frame, tilings, orders)

        had = {name: old.shape[1] for name, old in held.sources.items()}
        due = {
            entries[name]: (one, had.get(name, 0))
            for name, one in sources.items()
            if one.shape[1] > had.get(name, 0)
        }
        if only_without_caveats and caveats:
            return Ingested(campaign, 0, 0)
        if due or any((store / key).read_bytes() != files[key] for key in (SOURCES, METADATA)):
            with changing(store, held.tilings, tilings) as change:
                copy_states(change, due, request.choices, progress and partial(_half, progress, 1))
                change.decide(files)
    sweeps = sum(one.shape[0] * (one.shape[1] - start) for one, start in due.values())
    return Ingested(campaign, len(due), sweeps)


def _held_by(store: Path) -> _Held:
    if (root := read_root(store)) is None:
        return _Held({}, {}, None, {})
    options, tilings = open_store(store).options, tilings_in(root)
    if "sources_crc32" not in root["attributes"]:
        raise InputError(f"{store} holds a simulation, which takes no states. Give a new name.")
    for tiling in tilings.values():
        tiling.require_all(store)
    return _Held(tilings, options, *read_ledger(store, root["attributes"]["sources_crc32"]))


def _surveyed(
    source: Any, store: Path, request: Request, held: _Held, skip: bool, progress: Progress | None
) -> tuple[Listing, Survey]:
    """The files that the store is to hold, whether they are still there or not."""
    listing = list_states(source, positions=request.positions)
    if listing.store:
        raise InputError(f"{listing.store} is a store already. To have two, copy its folder.")
    folder = matching.folder_of(source, listing)
    gone = matching.gone_from(store, listing, folder, held.folder, held.sources)
    advance = progress and partial(_half, progress, 0)
    survey = Survey(request.choices, skip, advance, store=store, folder=folder, held=held.sources)
    unfinished = survey.look_at(listing)
    survey.progress = None
    return relisted(listing, gone, unfinished) if gone or unfinished else listing, survey


def _half(progress: Progress, half: int, done: int, total: int) -> object:
    return progress(half * total + done, 2 * total)


def _framed(listing: Listing, survey: Survey, request: Request) -> tuple[xr.Dataset, xr.Dataset]:
    """The hollow campaign; and the same with a state that repeats the first, as it is stored."""
    campaign, record, sources = assembled(listing, survey, request)
    frame = dataset(record, sources, False, request.choices.frequency, [])
    frame["stir"].attrs = campaign["stir"].attrs
    notes = campaign.attrs["notes"].splitlines()
    repeats = frame.sizes["stir"] - campaign.sizes["stir"]  # opening adds the note on it again
    return campaign, frame.assign_attrs(
        campaign.attrs, notes="\n".join(notes[: len(notes) - repeats])
    )


def _tilings(
    store: Path, frame: xr.Dataset, sources: list[Source], held: _Held, listing: Listing
) -> dict[str, Tiling]:
    """Values keep the type that their files have, and tiles the size that they first had."""
    tilings = {}
    for name, variable in frame.items():
        shape = as_index(variable.shape)
        kinds = {source.types[str(name)] for source in sources}
        tile = tile_for(shape[1], max(shape[2], _POINTS if listing.unit == "Hz" else 0))
        dtype = np.result_type(*kinds).newbyteorder("<")
        tiling = Tiling(str(name), shape, tile, dtype, variable.ndim == 3)
        old = held.tilings.get(str(name), tiling)
        if old.positions != tiling.positions:
            raise slots.unfit(store, "only some of the files have positions")
        if not np.can_cast(dtype, old.dtype):
            raise slots.unfit(store, f"it holds {name} as {old.dtype}, and they are {dtype}")
        tilings[str(name)] = replace(old, shape=tiling.shape)
    return tilings


def _attributes(
    request: Request, caveats: list[Caveat], variables: list[str], ledger: bytes
) -> dict[str, Any]:
    return {
        "variables": variables,
        "options": json.dumps(request.options()),
        "caveats": json.dumps([(one.code, one.message) for one in caveats]),
        "sources_crc32": zlib.crc32(ledger),
    }

"""`read_campaign`: list the states, read each, and assemble them."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from emcorr.core.caveats import warn
from emcorr.io.campaign.assembly.batch import Batch, Progress
from emcorr.io.campaign.assembly.conformity import Form
from emcorr.io.campaign.assembly.datasets import dataset
from emcorr.io.campaign.assembly.joining import join
from emcorr.io.campaign.assembly.stacking import stack
from emcorr.io.campaign.assembly.steps import Step
from emcorr.io.campaign.instruments.networks import Network
from emcorr.io.campaign.listing.entries import Entry, Listing
from emcorr.io.campaign.listing.finding import list_states
from emcorr.io.campaign.records import Record
from emcorr.io.campaign.requests import Request
from emcorr.io.table.model import Column
from emcorr.io.text import PathLike

_MOST_NOTES = 20


def read_campaign(
    source: PathLike | Network | Iterable[PathLike] | Iterable[Network],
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
    r"""A campaign, from files as the instrument left them.

    Parameters
    ----------
    source : path, list of paths, or scikit-rf networks
        A file, a folder with one file for each state, or a pattern such as "run3/empty_*.s2p".
        The formats are in docs/campaign-files.md and docs/campaign-tables.md. A store
        (docs/stores.md) is opened lazily: its variables are Dask arrays.
    positions : bool
        Take each sub-folder as one position of the antenna or the probe.
    skip_bad_files : bool
        Go on without states that are damaged, missing or at other frequencies, with a caveat.
    variable : str, optional
        The array, trace or block to read, of a file that holds several.
    quantity : {"power", "amplitude", "db"}, optional
        What real values are, where the file does not say.
    frequency : array_like, optional
        In Hz, for files that give none. Of an impulse response, its centre or its sweep.
    step, time_step : float, optional
        From one state to the next, in radians or in seconds, where the files do not say.
    periodic : bool, optional
        Whether the last state leads back to the first, as in `chamber.campaign`.
    stir_axis : int, optional
        The axis of an array along which the states run.
    columns, where, sheet : optional
        For a table: the column of each role, the values of the rows to read, and the sheet.
    progress : callable, optional
        Called with the number of files that are read and the number in all.

    Returns
    -------
    xarray.Dataset
        By (`position`,) `stir`, and `frequency` or `delay`. The coordinate `source` names each
        state's file. The attributes are `format`, `files`, and a sentence on each line of `notes`
        (what was assumed), `skipped` and `strays` (files that are no states).

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     for angle in (0, 120, 240):
    ...         file = pathlib.Path(folder, f"run2_{angle}deg.s1p")
    ...         _ = file.write_text(f"# GHz S MA R 50\n1 0.5 {angle}\n2 0.4 {angle}\n")
    ...     turn = read_campaign(folder)
    >>> dict(turn.sizes), turn.stir.attrs
    ({'stir': 3, 'frequency': 2}, {'units': 'rad', 'periodic': 1, 'states': 3})
    """
    request = Request.of(locals())
    return read_listing(list_states(source, positions=positions), request, skip_bad_files, progress)


def read_listing(
    listing: Listing, request: Request, skip_bad_files: bool, progress: Progress | None
) -> xr.Dataset:
    """The work of `read_campaign`, for a caller that has listed the states already."""
    if listing.store:
        return _from_store(listing.store, request)
    return assembled(listing, Batch(request.choices, skip_bad_files, progress), request)[0]


def assembled(
    listing: Listing, batch: Batch, request: Request
) -> tuple[xr.Dataset, Record, NDArray[Any] | None]:
    """The campaign; and its record and sources, which still have a state that repeats the first."""
    batch.refuse_gaps(listing.missing)
    record, sources = _assemble(listing, batch, request.step)
    notes = listing.notes + batch.tell(listing.entries)[:_MOST_NOTES]
    campaign = dataset(record, sources, request.periodic, request.choices.frequency, notes)
    skipped = listing.missing + [
        batch.faults[one] for one in listing.entries if one in batch.faults
    ]
    if skipped:
        more = f" {len(skipped) - 1:,} more are listed as skipped." * (len(skipped) > 1)
        warn("skipped-states", f"Not every state is read. {skipped[0]}{more}")
    campaign = campaign.assign_attrs(
        format=record.format,
        files=len(listing.entries) - len(batch.faults),
        notes=_sentences(notes),
        skipped=_sentences(skipped),
        strays=_sentences(listing.strays),
    )
    return campaign, record, sources


def _from_store(store: Path, request: Request) -> xr.Dataset:
    from emcorr.io.store.opening import open_store  # Dask and Zarr load slowly

    held = open_store(store)
    request.require_as_before(store, held.options)
    for code, message in held.caveats:
        warn(code, message)
    notes, record = held.attributes["notes"].splitlines(), request.step.applied(held.record)
    campaign = dataset(record, held.sources, request.periodic, request.choices.frequency, notes)
    return campaign.assign_attrs(held.attributes, notes=_sentences(notes))


def _assemble(listing: Listing, batch: Batch, step: Step) -> tuple[Record, NDArray[Any] | None]:
    """The first and the last file that can be read show whether each holds one state or many."""
    entries = listing.entries
    first, form = _first_sound(entries, batch)
    if len(entries) == 1 and not listing.positions:
        if batch.progress:
            batch.progress(1, 1)
        positions, states, _ = first.shape
        batch.cells[entries[0]] = np.arange(positions), np.arange(states), 0
        return step.applied(first), np.array([[entries[0].name]]) if form.sweeps == 1 else None
    if form.sweeps > 1:
        first, form = _first_sound(entries[::-1], batch)
    if form.sweeps == 1 and listing.unit != "Hz":
        return stack(listing, batch, step, first, form)
    return step.applied(join(listing, batch)), None


def _first_sound(entries: list[Entry], batch: Batch) -> tuple[Record, Form]:
    for entry in entries:
        if record := batch.read(entry):
            return record, Form.of(record, entry.label)
    raise batch.refusal(entries)


def _sentences(sentences: Iterable[str]) -> str:
    """One on each line, once, in characters that any file can store."""
    lines = (" ".join(sentence.splitlines()) for sentence in dict.fromkeys(sentences))
    return "\n".join(lines).encode(errors="replace").decode()

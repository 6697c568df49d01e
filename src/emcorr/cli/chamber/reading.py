"""Reading a campaign for a command: its options, its progress, and an account of what was read."""

import math
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import click
import numpy as np
import xarray as xr

from emcorr.chamber.bands import MOST, members
from emcorr.chamber.inspection.findings import counted
from emcorr.cli import sweeps
from emcorr.cli.chamber import cluster
from emcorr.cli.chamber.commands.kinds import CLIENT
from emcorr.cli.chamber.entries import span
from emcorr.cli.command import reading
from emcorr.cli.outcome import Entry
from emcorr.cli.progress import progress
from emcorr.cli.quantities import Quantity
from emcorr.cli.styles import COUNT
from emcorr.core.caveats import warn
from emcorr.io.campaign.listing.entries import Listing
from emcorr.io.campaign.listing.finding import list_states
from emcorr.io.campaign.reading import read_listing
from emcorr.io.campaign.requests import Request


@dataclass(frozen=True, slots=True)
class Read:
    """A campaign, a line that sums it up, and the inputs that say how it was understood."""

    campaign: xr.Dataset
    subject: str
    inputs: list[Entry]

    def inputs_as(self, role: str) -> list[Entry]:
        """The inputs of a run beside another, under its role, such as "empty"."""
        return [
            replace(entry, name=f"{role.lower()}_{entry.name}", label=f"{role} run: {entry.label}")
            for entry in self.inputs
        ]


def read(
    path: Path, *, band: tuple[float, float] | None, skip_bad_files: bool, **options: Any
) -> Read:
    """The campaign at `path`, by the `reading_options`."""
    request = request_of(**options)
    listing = listed(reading(path), options["positions"])
    with progress(f"Reading {path.name or path}") as advance:
        campaign = read_listing(listing, request, skip_bad_files, advance)
    if client := click.get_current_context().meta.get(CLIENT):
        _offer(client, path, listing.store)
    campaign = _without_dc(campaign)
    if band:
        campaign = _within(campaign, band)
    return account(path, campaign)


def request_of(
    *, step: tuple[str, float] | None, frequency: Quantity | None, **options: Any
) -> Request:
    """How the files are to be read, from the `file_options`."""
    hertz = sweeps.values(frequency) if frequency else None
    return Request.of(options | dict([step] if step else []) | {"frequency": hertz})


def account(path: Path, campaign: xr.Dataset) -> Read:
    """The campaign, with what is to be said of it."""
    return Read(campaign, _subject(path, campaign), _inputs(path, campaign))


def require_divisible(campaign: xr.Dataset, width: float | None) -> None:
    """Into bands, or into bands of this --band-width."""
    if "delay" in campaign.dims:
        raise click.UsageError("An impulse response has no frequencies to divide into bands.")
    if width and np.ptp(campaign["frequency"].values) > MOST * width:
        raise click.UsageError(
            f"A --band-width of {width:g} Hz gives more than {MOST:,} bands. Give it a unit, as in "
            "500MHz."
        )


def _offer(client: Any, path: Path, store: Path | None) -> None:
    """Workers take a store, and nothing else."""
    if store:
        cluster.require_visible(client, Path(os.path.realpath(store)))
    else:
        warn(
            "not-on-cluster",
            f"{path} is no store, so it is analysed on this machine. For --scheduler, make one "
            "with 'emcorr chamber ingest'.",
        )


def listed(path: Path, positions: bool) -> Listing:
    """The states at `path`. No output may replace one, nor stand where it would be read as one."""
    listing = list_states(path, positions=positions)
    if not (writes := click.get_current_context().obj.writes.values()):
        return listing
    if store := listing.store:
        for written in writes:
            if Path(os.path.realpath(written)).is_relative_to(os.path.realpath(store)):
                raise click.UsageError(f"{written} would stand in the store. Write it elsewhere.")
    files = [Path(str(one.origin)) for one in listing.entries]
    kinds = {(os.path.realpath(reading(file).parent), file.suffix.lower()) for file in files}
    for written in writes if os.path.isdir(path) else ():  # noqa: PTH112 (it may be a pattern)
        if (os.path.realpath(written.parent), written.suffix.lower()) in kinds:
            raise click.UsageError(
                f"{written} would stand among the measurements in {path}. Write it elsewhere."
            )
    return listing


def _without_dc(campaign: xr.Dataset) -> xr.Dataset:
    """Simulators and low-pass transforms add a point at 0 Hz, where no chamber has a field."""
    if "frequency" not in campaign.dims or campaign.sizes["frequency"] < 2:
        return campaign
    if campaign["frequency"].values[0] != 0:
        return campaign
    notes = f"{campaign.attrs['notes']}\nThe point at 0 Hz is left out.".lstrip()
    return campaign.isel(frequency=slice(1, None)).assign_attrs(notes=notes)


def _within(campaign: xr.Dataset, band: tuple[float, float]) -> xr.Dataset:
    if "frequency" not in campaign.dims or np.isnan(campaign["frequency"].values).any():
        raise click.UsageError("--band needs an axis of frequencies, and the data have none.")
    hertz = campaign["frequency"].values
    inside = members(hertz, *band)
    if not inside.size:
        raise click.UsageError(f"--band holds none of the frequencies, {_span(hertz, 'Hz')}.")
    unbroken = inside[-1] - inside[0] + 1 == inside.size
    return campaign.isel(frequency=slice(inside[0], inside[-1] + 1) if unbroken else inside)


def _subject(path: Path, campaign: xr.Dataset) -> str:
    sizes, axis = campaign.sizes, _axis(campaign)
    parts = [
        counted(sizes["position"], "position", "positions") if "position" in sizes else "",
        counted(sizes["stir"], "state", "states"),
    ]
    if axis.name == "delay":
        parts.append(counted(axis.size, "delay", "delays"))
    else:
        parts.append(counted(axis.size, "frequency", "frequencies"))
    reach = "" if np.isnan(axis.values).any() else _span(axis.values, axis.attrs["units"])
    name = Path(os.path.realpath(path)).name if path.name in ("", "..") else path.name
    return f"{name}: {', '.join(filter(None, [*parts, reach]))}"


def _inputs(path: Path, campaign: xr.Dataset) -> list[Entry]:
    attrs, axis, stir = campaign.attrs, _axis(campaign), campaign["stir"]
    known = not np.isnan(axis.values).any()
    entries = [
        Entry("path", str(path), "", "read from"),
        Entry("format", attrs.get("format", ""), "", "format"),
        Entry("files", attrs.get("files", 1), "1", "files", style=COUNT),
        Entry("variables", list(map(str, campaign.data_vars)), "", "variables"),
        Entry("states", stir.size, "1", "states", style=COUNT),
        Entry("stirring", _stirring(stir), "", "stirring"),
        Entry("points", axis.size, "1", "points in a state", style=COUNT),
        Entry(
            "axis",
            _span(axis.values, axis.attrs["units"]) if known else "not given",
            "",
            str(axis.name),
        ),
    ]
    if "position" in campaign.dims:
        names = list(map(str, campaign["position"].values))
        entries.append(Entry("positions", names, "", "positions"))
    for name, label in (("notes", "assumed"), ("skipped", "skipped"), ("strays", "passed over")):
        if attrs.get(name):
            entries.append(Entry(name, attrs[name].split("\n"), "", label))
    return entries


def _axis(campaign: xr.Dataset) -> xr.DataArray:
    return campaign["delay" if "delay" in campaign.dims else "frequency"]


def _stirring(stir: xr.DataArray) -> str:
    unit = stir.attrs.get("units", "state")
    kind = "periodic" if stir.attrs.get("periodic") else "open"
    if unit == "state":
        return "bare states, with no angle or time" + ", periodic" * (kind == "periodic")
    if unit == "rad":
        low, high = (math.degrees(end) for end in (stir.values.min(), stir.values.max()))
        return f"{low:.6g}° to {high:.6g}°, {kind}"
    return f"{_span(stir.values, unit)}, {kind}"


def _span(values: Any, unit: str) -> str:
    return span(values.min(), values.max(), unit, digits=6)

"""A run as the procedures take it: by rising frequency, without faults, a block at a time."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from typing import Any, TypeVar

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from emcorr.chamber import segments, tasks
from emcorr.chamber.grids import unwrapped
from emcorr.chamber.inspection import Inspection, inspect
from emcorr.chamber.segments import spread
from emcorr.chamber.variables import NO_CAMPAIGN, is_magnitude, measured
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import IntArray

_T = TypeVar("_T")

_VALUES_PER_BLOCK = 1 << 21
_FEWEST = 16  # frequencies in a sample
_NOT_LINEAR = "has negative or infinite values. It must be linear, and not in decibels."


def by_frequency(campaign: xr.Dataset) -> xr.Dataset:
    """The campaign with an axis of rising frequencies, and one of states."""
    if not isinstance(campaign, xr.Dataset):
        raise InputError(NO_CAMPAIGN)
    if "delay" in campaign.dims or "frequency" not in campaign.coords:
        raise InputError("This needs readings by frequency, which the campaign does not have.")
    if "stir" not in campaign.dims:
        campaign = campaign.drop_vars("stir", errors="ignore").expand_dims(stir=[0.0])
    if "frequency" not in campaign.dims:
        campaign = campaign.expand_dims("frequency")
    hertz = campaign["frequency"].values
    if hertz.dtype.kind not in "iuf" or not hertz.size or (hertz <= 0).any():
        raise InputError("The campaign must have frequencies, all above zero. Choose a band.")
    if (np.diff(hertz) < 0).all():
        return campaign.isel(frequency=slice(None, None, -1))
    return campaign.sortby("frequency") if (np.diff(hertz) < 0).any() else campaign


def screened(campaign: xr.Dataset, keep_outliers: bool) -> xr.Dataset:
    """What is `usable` of it. One state has no other to be judged against."""
    return campaign if keep_outliers or campaign.sizes["stir"] < 2 else usable(inspect(campaign))


def usable(inspection: Inspection) -> xr.Dataset:
    """The campaign without the readings that are plainly the instrument's fault, with caveats."""
    for caveat in inspection.caveats:
        warn(caveat.code, caveat.message)
    if count := inspection.left_out:
        warn(
            "left-out",
            f"{count:,} faulty reading{'s are' if count > 1 else ' is'} left out. To keep all, "
            "give --keep-outliers (keep_outliers=True in Python).",
        )
    return inspection.usable


def checked(campaign: xr.Dataset, name: str) -> xr.Variable:
    """The variable as a complex field or a power, by position, stir and frequency."""
    found = in_order(measured(campaign, name))
    if (
        is_magnitude(name) and found.dtype.kind != "c"
    ):  # the check of any block, before the squaring
        signed = campaign[name].variable.transpose(*found.dims, missing_dims="ignore")
        list(by_block(len, signed, name))
    return found if found.ndim == 3 else xr.Variable(("position", *found.dims), found.data[None])


def in_order(variable: xr.DataArray) -> xr.Variable:
    """With its states along the stirrer's path, whatever the order in which they were taken."""
    stir = variable["stir"].values
    stir = unwrapped(stir) if variable["stir"].attrs.get("units") == "rad" else stir
    if (np.diff(stir) >= 0).all() or (np.diff(stir) <= 0).all():
        return variable.variable
    return variable.variable.isel(stir=np.argsort(stir, stable=True))


def by_state(campaign: xr.Dataset) -> xr.Dataset:
    """With one state at each position, moving the antenna is all the stirring that there is."""
    if campaign.sizes["stir"] > 1 or "position" not in campaign.dims:
        return campaign
    moved = campaign.isel(stir=0, drop=True).rename(position="stir")
    return moved.assign_coords(stir=np.arange(float(moved.sizes["stir"])))


def sampled(variable: xr.Variable, columns: IntArray, most: int) -> xr.Variable:
    """So many of these frequencies, evenly, in memory. Fewer, if they would overfill a piece."""
    states, places = variable.shape[-2], math.prod(variable.shape[:-2])
    fitting = segments.blocks(most, states * places)[-1]
    some = spread(columns, max(fitting.stop - fitting.start, min(most, _FEWEST)))
    return xr.Variable(variable.dims, tasks.columns(variable, some, "Sampling frequencies"))


def by_block(
    work: Callable[[NDArray[Any]], _T], variable: xr.Variable, name: str, first: int = 0
) -> Iterator[_T]:
    """`work` on the values of a `checked` variable, in runs of frequencies of about equal size.

    As many runs as fit are read together, as one piece. A band says which frequency of its
    campaign is its `first`, so that the pieces end where the chunks of a store do.
    """
    count, readings = variable.shape[-1], math.prod(variable.shape[:-1])
    width, wide = segments.aligned(readings, _VALUES_PER_BLOCK), segments.aligned(readings)
    runs = segments.aligned_runs(count, width, first, shortest=width // 2 + 1)
    pieces = []
    for _, group in groupby(runs, lambda run: (first + (run.start + run.stop) // 2) // wide):
        at = np.unique([(run.start, run.stop) for run in group])
        pieces.append((xr.DataArray(variable[..., at[0] : at[-1]]), at - at[0]))
    for found in tasks.each(partial(_of_blocks, work, name), pieces, f"Averaging {name}"):
        yield from found


def _of_blocks(
    work: Callable[[NDArray[Any]], _T], name: str, piece: xr.DataArray, ends: IntArray
) -> list[_T]:
    found = []
    for values in np.split(piece.values, ends[1:-1], axis=-1):
        if np.isinf(values).any() or (values.dtype.kind != "c" and (values < 0).any()):
            raise InputError(f"{name} {_NOT_LINEAR}")
        with np.errstate(all="ignore"):  # what cannot be had is NaN; each thread must be told
            found.append(work(values))
    return found

"""A validation run reduced to means and maxima over the states, by position and frequency."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr

from emcorr.chamber.estimation import neighbours
from emcorr.chamber.estimation.estimates import correlation
from emcorr.chamber.estimation.reading import measured
from emcorr.chamber.inspection import Inspection
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, FloatArray, IntArray

AXES = "xyz"
_VALUES_PER_BLOCK = 1 << 21
_TRANSMISSIONS = ("s21", "s12", "power")
_SWEPT = ("received_power", *_TRANSMISSIONS, "ex", "ey", "ez")


class Reduced(NamedTuple):
    """Of a power or a squared field, (position, frequency). NaN where there is no reading."""

    mean: FloatArray | None
    maximum: FloatArray | None
    states: FloatArray


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Readings:
    """By rising frequency. The fields are squared, and all is per watt of mean forward power."""

    frequency: FloatArray
    positions: IntArray  # how many have a field, or with no probe a received power
    fields: dict[str, Reduced]
    received: Reduced | None
    per_watt: bool  # if not, the forward power is unknown and stands as 1 W
    states: FloatArray  # (position, frequency); NaN in a table of maxima
    samples: FloatArray  # independent states, at frequencies with one position; else NaN
    missing: BoolArray  # frequencies at which a position has some readings and lacks others


def readings(campaign: xr.Dataset, forward_power: float | None) -> Readings:
    """Of a raw table, a table of maxima, or a transmission."""
    campaign = by_frequency(campaign)
    fields = {axis: found for axis in AXES if (found := _either(campaign, f"e{axis}"))}
    received, forward = _either(campaign, "received_power"), _reduced(campaign, "forward_power")
    transmission = next((name for name in _TRANSMISSIONS if name in campaign), "")
    if not (fields or received or transmission):
        raise InputError(
            f"The campaign has {', '.join(map(str, campaign.data_vars))}, but a validation needs "
            "probe readings (ex, ey, ez), a received power or a transmission (s21)."
        )
    watts = forward.mean if forward else forward_power or 1.0
    fields = {axis: _over(field, watts) for axis, field in fields.items()}
    per_watt = bool(forward or forward_power)
    if received:
        received = _over(received, watts)
    elif transmission and (per_watt or not fields):
        received, per_watt = _reduced(campaign, transmission), True

    parts = [*fields.values(), *filter(None, [received])]
    counts = np.array([part.states for part in parts])
    absent = np.isnan([part.mean if part.maximum is None else part.maximum for part in parts])
    states = np.where(counts.max(axis=0) > 1, counts.max(axis=0), np.nan)
    return Readings(
        frequency=campaign["frequency"].values.astype(float),
        positions=(~absent[: len(fields) or 1].all(axis=0)).sum(axis=0),
        fields=fields,
        received=received,
        per_watt=per_watt,
        states=states,
        samples=_samples(campaign, states),
        missing=(absent.any(axis=0) & counts.any(axis=0)).any(axis=0) | absent.all(axis=(0, 1)),
    )


def by_frequency(campaign: xr.Dataset) -> xr.Dataset:
    """The campaign with an axis of rising frequencies, and one of states."""
    if not isinstance(campaign, xr.Dataset):
        raise InputError(
            f"A campaign must be a Dataset, not a {type(campaign).__name__}. Read one with "
            "io.read_campaign, or make one with chamber.campaign."
        )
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


def usable(inspection: Inspection) -> xr.Dataset:
    """The campaign without the readings that are plainly the instrument's fault, with caveats."""
    for caveat in inspection.caveats:
        warn(caveat.code, caveat.message)
    if count := inspection.left_out:
        warn(
            "left-out",
            f"{count:,} faulty reading{'s are' if count > 1 else ' is'} left out. To keep all, "
            "give --keep-outliers (keep_outliers=True).",
        )
    return inspection.usable


def blocks(campaign: xr.Dataset, name: str) -> Iterator[np.ndarray]:
    """The variable, as (position, stir, frequency), in runs of frequencies of about equal size."""
    count = campaign.sizes["frequency"]
    runs = min(-(-campaign[name].size // _VALUES_PER_BLOCK), count)
    for run in range(runs):
        part = campaign.isel(frequency=slice(run * count // runs, (run + 1) * count // runs))
        values, given = measured(part, name).values, part[name].values
        if np.isinf(values).any() or (given.dtype.kind != "c" and (given < 0).any()):
            raise InputError(
                f"{name} has negative or infinite values. It must be linear, and not in decibels."
            )
        yield values.reshape(-1, *values.shape[-2:])


def _reduced(campaign: xr.Dataset, name: str) -> Reduced | None:
    if name not in campaign:
        return None
    parts = []
    for values in blocks(campaign, name):
        power = abs(values) ** 2 if values.dtype.kind == "c" else values
        states = (~np.isnan(power)).sum(axis=1)
        parts.append([np.nansum(power, 1, float) / states, np.fmax.reduce(power, 1), states])
    mean, maximum, states = np.concatenate(parts, axis=-1)
    return Reduced(np.where(mean > 0, mean, np.nan), np.where(mean > 0, maximum, np.nan), states)


def _either(campaign: xr.Dataset, name: str) -> Reduced | None:
    """From the readings of all states, or from a table that has only their means and maxima."""
    raw, peaks = _reduced(campaign, name), _reduced(campaign, f"{name}_max")
    is_field = name.startswith("e")
    if peaks and peaks.maximum is not None:
        maximum = peaks.maximum ** (2 if is_field else 1)
        return Reduced(raw.mean if raw else None, maximum, peaks.states)
    if raw and raw.states.max() < 2:  # one row for each position: a field's maximum, a power's mean
        return raw._replace(mean=None) if is_field else raw._replace(maximum=None)
    return raw


def _over(part: Reduced, watts: FloatArray | float | None) -> Reduced:
    mean, maximum = (None if one is None else one / watts for one in part[:2])
    return Reduced(mean, maximum, part.states)


def _samples(campaign: xr.Dataset, states: FloatArray) -> FloatArray:
    """Where there are several positions, their scatter gives the intervals and this is not run."""
    alone = ~np.isnan(states) & ((~np.isnan(states)).sum(axis=0) == 1)
    samples = np.full(states.shape[1], np.nan)
    name = next((name for name in _SWEPT if name in campaign), "")
    for position in np.flatnonzero(alone.any(axis=1) & bool(name)):
        one = campaign.isel(position=position, missing_dims="ignore")
        found = correlation(one, parameter=name)["independent_samples"].values
        # The count of one short sweep is rough, and its truth is smooth in frequency.
        at = alone[position]
        samples[at] = np.minimum(neighbours.median(found[at]), states[position, at])
    return samples

"""A validation run reduced to means and maxima over the states, by position and frequency."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from emcorr.chamber.averaging.runs import by_block, checked
from emcorr.chamber.averaging.stirred import stirred
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, FloatArray, IntArray

AXES = "xyz"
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
    bare_power: bool  # whether a power of no stated kind stands for |S21|²
    states: FloatArray  # (position, frequency); NaN in a table of maxima
    samples: FloatArray  # independent states, at frequencies with one position; else NaN
    missing: BoolArray  # frequencies at which a position has some readings and lacks others


def readings(campaign: xr.Dataset, forward_power: float | None) -> Readings:
    """Of a raw table, a table of maxima, or a transmission."""
    fields = {axis: found for axis in AXES if (found := _either(campaign, f"e{axis}"))}
    received, forward = _either(campaign, "received_power"), _reduced(campaign, "forward_power")
    transmission = next((name for name in _TRANSMISSIONS if name in campaign), "")
    if not (fields or received or transmission):
        raise InputError(
            f"The campaign has {', '.join(map(str, campaign.data_vars))}, but a validation needs "
            "probe readings (ex, ey, ez), a received power or a transmission (s21)."
        )
    watts = forward.mean if forward and forward.mean is not None else forward_power or 1.0
    fields = {axis: _over(field, watts) for axis, field in fields.items()}
    per_watt = bool(forward or forward_power)
    if received:
        received = _over(received, watts)
    elif transmission and (per_watt or not fields):
        received, per_watt = _either(campaign, transmission), True

    parts = [*fields.values(), *filter(None, [received])]
    counts = np.array([part.states for part in parts])
    absent = np.isnan(np.array([one.mean if one.maximum is None else one.maximum for one in parts]))
    states = np.where(counts.max(axis=0) > 1, counts.max(axis=0), np.nan)
    lacking = absent.any(axis=0) & counts.any(axis=0)
    return Readings(
        frequency=campaign["frequency"].values.astype(float),
        positions=(~absent[: len(fields) or 1].all(axis=0)).sum(axis=0),
        fields=fields,
        received=received,
        per_watt=per_watt,
        states=states,
        samples=_samples(campaign, states),
        missing=np.asarray(lacking.any(axis=0) | absent.all(axis=(0, 1))),
        bare_power=transmission == "power" and bool(received) and "received_power" not in campaign,
    )


def _reduced(campaign: xr.Dataset, name: str) -> Reduced | None:
    if name not in campaign:
        return None
    parts = list(by_block(_over_states, checked(campaign, name), name))
    mean, maximum, states = np.concatenate(parts, axis=-1)
    return Reduced(np.where(mean > 0, mean, np.nan), np.where(mean > 0, maximum, np.nan), states)


def _over_states(values: NDArray[Any]) -> FloatArray:
    """The mean power, the highest, and the number of readings."""
    power = abs(values) ** 2 if values.dtype.kind == "c" else values
    states = (~np.isnan(power)).sum(axis=1)
    return np.array([np.nansum(power, 1, float) / states, np.fmax.reduce(power, 1), states])


def _either(campaign: xr.Dataset, name: str) -> Reduced | None:
    """From the readings of all states, or from a table that has only their means and maxima."""
    raw, peaks = _reduced(campaign, name), _reduced(campaign, f"{name}_max")
    is_field = name.startswith("e")
    if peaks and peaks.maximum is not None:
        return Reduced(raw.mean if raw else None, peaks.maximum, peaks.states)
    if raw and raw.states.max() < 2:  # one row for each position: a field's maximum, a power's mean
        return raw._replace(mean=None) if is_field else raw._replace(maximum=None)
    return raw


def _over(part: Reduced, watts: FloatArray | float) -> Reduced:
    mean, maximum = (None if one is None else one / watts for one in part[:2])
    return Reduced(mean, maximum, part.states)


def _samples(campaign: xr.Dataset, states: FloatArray) -> FloatArray:
    """Where there are several positions, their scatter gives the intervals and this is not run."""
    alone = ~np.isnan(states) & ((~np.isnan(states)).sum(axis=0) == 1)
    samples = np.full(states.shape[1], np.nan)
    name = next((name for name in _SWEPT if name in campaign), "")
    for position in np.flatnonzero(alone.any(axis=1) & bool(name)):
        one = checked(campaign, name)[position : position + 1]
        at = np.flatnonzero(alone[position])
        for part in _alike(campaign["frequency"].values[at], states[position, at]):
            found = stirred(one[..., at[part]], name)
            count = found.states if one.dtype.kind != "c" else found.states + 1
            samples[at[part]] = np.minimum(count, states[position, at[part]])
    return samples


def _alike(hertz: FloatArray, states: FloatArray) -> list[IntArray]:
    """Runs of frequencies within an octave that have about the same states."""
    octave = np.nan_to_num(np.floor(np.log2(hertz / hertz[0])))
    breaks = (np.diff(octave) > 0) | (abs(np.diff(np.log(states))) > np.log(1.25))
    return np.split(np.arange(hertz.size), np.flatnonzero(breaks) + 1)

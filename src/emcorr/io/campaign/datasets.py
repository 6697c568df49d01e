"""From the record of a whole campaign to its Dataset, with what the user says of the stirring."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from emcorr.chamber.campaigns import closure, unwrapped
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io.campaign.records import Record
from emcorr.io.campaign.series import places_of, shown

_UNITS = {"frequency": "Hz", "delay": "s"}


@dataclass(frozen=True, slots=True)
class Stirring:
    """What the user says of the states: the step, its unit, and whether they close a turn."""

    step: float | None
    unit: str
    periodic: bool | None


def dataset(
    record: Record,
    sources: NDArray[Any] | None,
    stirring: Stirring,
    frequency: FloatArray | None,
    notes: list[str],
) -> xr.Dataset:
    """The campaign, which shares the record's arrays. What is assumed is added to `notes`."""
    stir, unit = _stir(record, stirring)
    periodic = stirring.periodic
    if periodic is None or periodic:
        closes, repeats = closure(stir, unit)
        periodic = periodic or closes
        if repeats:
            notes.append(
                f"The state at {shown(stir[-1], 'rad')} repeats the first one turn later, and is "
                "left out."
            )
            stir = stir[:-1]
    dims = ("position", "stir", record.axis_name)
    several = record.positions is not None or len(next(iter(record.variables.values()))) > 1
    index = (slice(None) if several else 0, slice(stir.size))
    coords: dict[str, Any] = {
        "stir": ("stir", stir, {"units": unit, "periodic": int(periodic), "states": stir.size}),
        dims[2]: (dims[2], _axis(record, frequency), {"units": _UNITS[dims[2]]}),
    }
    if record.positions is not None:
        coords["position"] = list(record.positions)
    if sources is not None:
        coords["source"] = (dims[not several : 2], sources[index])
    variables = {name: (dims[not several :], one[index]) for name, one in record.variables.items()}
    return xr.Dataset(variables, coords)


def _stir(record: Record, stirring: Stirring) -> tuple[FloatArray, str]:
    states = next(iter(record.variables.values())).shape[1]
    stir = np.arange(float(states)) if record.stir is None else record.stir
    unit = "state" if record.stir is None else record.stir_unit
    if stirring.step is None:
        return (unwrapped(stir) if unit == "rad" else stir), unit
    if unit == stirring.unit:
        if not np.allclose(np.median(abs(np.diff(stir))) if states > 1 else 0, stirring.step, 0.01):
            warn("unused_step", "The files place their states themselves, so the step is not used.")
        return (unwrapped(stir) if unit == "rad" else stir), unit
    # A state that is missing or skipped keeps its place.
    places = places_of(stir, "state") if (np.diff(stir) > 0).all() else None
    return stirring.step * (np.arange(states) if places is None else places), stirring.unit


def _axis(record: Record, frequency: FloatArray | None) -> FloatArray:
    axis = record.axis
    if frequency is None or record.axis_name == "delay":
        return axis
    if np.isnan(axis).all():
        if frequency.size != axis.size:
            raise InputError(
                f"{frequency.size:,} frequencies are given, but each state has {axis.size:,} "
                "points. Give one for each."
            )
        return frequency
    if frequency.size != axis.size or not np.allclose(frequency, axis, 1e-8, 0):
        warn(
            "unused_frequency",
            "The files give their own frequencies, so those given are not used. To take a part "
            "of them, pass --band.",
        )
    return axis

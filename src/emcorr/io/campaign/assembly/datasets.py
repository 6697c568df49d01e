"""From the record of a whole campaign to its Dataset."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from emcorr.chamber.grids import closure
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io.campaign.listing.ordering import shown
from emcorr.io.campaign.records import AXIS_UNITS, Record


def dataset(
    record: Record,
    sources: NDArray[Any] | None,
    periodic: bool | None,
    frequency: FloatArray | None,
    notes: list[str],
) -> xr.Dataset:
    """The campaign, which shares the record's arrays. What is assumed is added to `notes`."""
    stir, unit = record.stir, record.stir_unit
    assert stir is not None
    if periodic is None and record.periodic is not None:
        periodic = record.periodic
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
    several = record.positions is not None or record.shape[0] > 1
    index = (slice(None) if several else 0, slice(stir.size))
    coords: dict[str, Any] = {
        "stir": ("stir", stir, {"units": unit, "periodic": int(periodic), "states": stir.size}),
        dims[2]: (dims[2], _axis(record, frequency), {"units": AXIS_UNITS[dims[2]]}),
    }
    centre = record.centre if frequency is None else frequency.mean()
    if record.axis_name == "delay" and centre is not None:
        coords["frequency"] = ((), centre, {"units": "Hz"})
    if record.positions is not None:
        coords["position"] = list(record.positions)
    if sources is not None:
        coords["source"] = (dims[not several : 2], sources[index])
    variables = {name: (dims[not several :], one[index]) for name, one in record.variables.items()}
    return xr.Dataset(variables, coords)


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
            "unused-frequency",
            "The files give their own frequencies, so those given are not used. To take a part "
            "of them, pass --band.",
        )
    return axis

"""From a Dataset, however it was made or sliced, to the sweeps of one variable."""

import math
import re

import numpy as np
import xarray as xr

from emcorr.chamber import campaigns
from emcorr.chamber.campaigns import Grid, closure, grid_of
from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.core import checks
from emcorr.core.errors import InputError

_PREFERRED = ("s21", "s11", "power", "received_power")
_MAGNITUDES = ("ex", "ey", "ez")
_UNITS = {"stir": ("state", "rad", "s"), "frequency": ("Hz",)}


def measured(campaign: xr.Dataset, parameter: str | None) -> xr.DataArray:
    """The variable to analyse, as a complex field or a power."""
    if not isinstance(campaign, xr.Dataset) or not {"stir", "frequency"} <= set(campaign.coords):
        raise InputError(
            "campaign must be a Dataset by stir and frequency. Make one with chamber.campaign."
        )
    names = [str(name) for name, one in campaign.data_vars.items() if "stir" in one.dims]
    name = next((n for n in _PREFERRED if n in names), None) if parameter is None else parameter
    if name not in names:
        wanted = " or ".join(_PREFERRED) if parameter is None else repr(parameter)
        raise InputError(f"The campaign has {names}, but no {wanted}. Choose with parameter=.")
    variable = campaign[name]
    if "frequency" not in variable.dims:
        variable = variable.expand_dims("frequency")
    if not set(variable.dims) <= {"position", "stir", "frequency"} or not variable.size:
        raise InputError(
            f"{name} must have values by stir, frequency and perhaps position, "
            f"but it has {dict(variable.sizes)}."
        )
    for one in (variable, variable["frequency"]):
        if one.dtype.kind not in "iufc":
            raise InputError(f"{one.name} must hold numbers, but its type is {one.dtype}.")
    for axis, units in _UNITS.items():
        if (unit := variable[axis].attrs.get("units", units[0])) not in units:
            raise InputError(f"{axis} is in {unit!r}. Convert it to {' or '.join(units[-2:])}.")
    if re.fullmatch(r"s\d+", name) and variable.dtype.kind != "c":
        raise InputError(f"{name} is real. If it has no phase, give its square as `power`.")
    if variable.dtype not in (np.float32, np.float64, np.complex64, np.complex128):
        variable = variable.astype(complex if variable.dtype.kind == "c" else float)
    if name in _MAGNITUDES and variable.dtype.kind != "c":
        variable = (variable**2).rename(name)
    return variable.transpose(..., "stir", "frequency")


def sweeps_of(variable: xr.DataArray, periodic: bool | None, first: int = 0) -> Sweeps:
    """All frequencies of a variable (stir, frequency), on the steps of its campaign.

    `first` is the place of its first frequency in that campaign, for the errors.
    """
    axis = variable["stir"]
    stir, unit = checks.real("stir", axis.values), str(axis.attrs.get("units", "state"))
    if unit == "rad":
        stir = campaigns.unwrapped(stir)
    closes, repeats = closure(stir, unit)
    if campaigns.decision(periodic) is None:
        whole = axis.attrs.get("states", stir.size) == stir.size
        periodic = bool(axis.attrs.get("periodic", closes)) if whole else closes
    stir = stir[: stir.size - repeats * bool(periodic)]
    checks.count("The number of stirrer states", stir.size, 2, 1 << 26)
    grid = grid_of(stir)
    step, states = grid or Grid(
        np.ptp(stir) / (stir.size - 1) or 1.0, np.argsort(stir, stable=True)
    )

    values = variable.values
    campaigns.require_linear(f"{variable.name}" + f"[:, {first}:]" * (first > 0), values)
    with np.errstate(all="ignore"):
        doubtful = np.flatnonzero(~np.isfinite(values.sum(axis=0)))
    missing = np.full(values.shape[1], states.size - stir.size)
    for column in doubtful:
        sweep = values[: stir.size, column]
        label = f"{variable.name}[:, {first + column}]"
        checks.require(label, sweep, ~np.isinf(sweep), "finite or NaN")
        missing[column] += np.isnan(sweep).sum()
    return Sweeps(
        values=values,
        columns=np.arange(missing.size),
        frequency=np.asarray(variable["frequency"].values, float),
        missing=missing,
        states=states,
        step=math.tau / states.size if closes else float(step),
        unit=unit,
        periodic=bool(periodic),
        even=grid is not None,
    )

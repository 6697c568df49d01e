"""The variables of a campaign: what their names say, and which one is analysed."""

import re

import numpy as np
import xarray as xr

from emcorr.core.errors import InputError

PREFERRED = ("s21", "s11", "power", "received_power")
NO_CAMPAIGN = (
    "A campaign must be a Dataset by stir and frequency. Read files with "
    "emcorr.io.read_campaign(path), or give an array to chamber.campaign."
)
_S_PARAMETER = re.compile(r"(?:power_)?s(\d)_?(\d)|(?:power_)?s(\d+)_(\d+)")
_UNITS = {"stir": ("state", "rad", "s"), "frequency": ("Hz",)}


def ports_of(name: str) -> tuple[int, int] | None:
    """The port that receives and the one that is fed, if it is an S-parameter or its power."""
    if not (match := _S_PARAMETER.fullmatch(name)):
        return None
    receiver, source = (int(digits) for digits in match.groups() if digits)
    return receiver, source


def is_reflection(name: str) -> bool:
    """Whether it is what comes back to the port that is fed: S11, S22, or a reverse power."""
    ports = ports_of(name)
    return ports[0] == ports[1] if ports else name == "reverse_power"


def is_magnitude(name: str) -> bool:
    """Whether it is a field probe's reading, in V/m, whose square stands for a power."""
    return name.removesuffix("_max") in ("ex", "ey", "ez")


def measured(campaign: xr.Dataset, parameter: str | None) -> xr.DataArray:
    """The variable to analyse, as a complex field or a power."""
    if not isinstance(campaign, xr.Dataset) or not {"stir", "frequency"} <= set(campaign.coords):
        raise InputError(NO_CAMPAIGN)
    names = [str(name) for name, one in campaign.data_vars.items() if "stir" in one.dims]
    name = next((n for n in PREFERRED if n in names), None) if parameter is None else parameter
    if name not in names:
        wanted = " or ".join(PREFERRED) if parameter is None else repr(parameter)
        raise InputError(
            f"The campaign has {names}, but no {wanted}. Choose with --parameter "
            "(parameter= in Python)."
        )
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
    if re.fullmatch(r"s\d+(_\d+)?", name) and variable.dtype.kind != "c":
        raise InputError(f"{name} is real. If it has no phase, give its square as `power`.")
    if variable.dtype not in (np.float32, np.float64, np.complex64, np.complex128):
        variable = variable.astype(complex if variable.dtype.kind == "c" else float)
    if is_magnitude(name) and variable.dtype.kind != "c":
        variable = (variable**2).rename(name)
    return variable.transpose(..., "stir", "frequency")

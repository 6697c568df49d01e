"""A campaign: what a chamber measured, by stirrer state and frequency, as an `xarray.Dataset`."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from emcorr.chamber.grids import closure, unwrapped
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray


def campaign(
    values: ArrayLike,
    *,
    frequency: ArrayLike | None = None,
    angle: ArrayLike | None = None,
    time: ArrayLike | None = None,
    periodic: bool | None = None,
) -> xr.Dataset:
    """A campaign from an array of measurements.

    Parameters
    ----------
    values : array_like, shape (stir, frequency) or (stir,)
        Complex S21, which becomes the variable `s21`, or real, linear power, which becomes
        `power`. NaN marks a state that was not measured at a frequency. A large array is not
        copied.
    frequency : array_like, optional
        In Hz; NaN if it is not given.
    angle, time : array_like, optional
        Of each state, in radians or in seconds. With neither, the states are bare: they have no
        order that means anything.
    periodic : bool, optional
        Whether the last state leads back to the first. By default that is so for equal steps over
        one full turn. A state that repeats the first one turn later is dropped.

    Examples
    --------
    >>> degrees = np.arange(361)
    >>> turn = campaign(np.ones((361, 2), complex), frequency=[1e9, 2e9], angle=np.radians(degrees))
    >>> dict(turn.sizes), turn.stir.attrs
    ({'stir': 360, 'frequency': 2}, {'units': 'rad', 'periodic': 1, 'states': 360})
    """
    array = _measurements(values)
    states, columns = array.shape
    hertz = np.full(columns, np.nan)
    if frequency is not None:
        hertz = np.atleast_1d(frequency)
        unknown = hertz != hertz
        hertz = np.where(
            unknown,
            np.nan,
            checks.positive("frequency", np.where(unknown, 1, hertz) if unknown.any() else hertz),
        )
    if hertz.shape != (columns,):
        hint = " Transpose values." if hertz.shape == (states,) else ""
        raise InputError(
            f"values has the shape {array.shape}, which is (stir, frequency), but frequency has "
            f"the shape {hertz.shape}.{hint}"
        )
    stir, unit = _stir_axis(states, angle, time)
    if decision(periodic) is None or periodic:
        closes, repeats = closure(stir, unit)
        array, stir = array[: states - repeats], stir[: states - repeats]
        periodic = periodic or closes
    # A slice keeps the attributes, so `states` shows whether `periodic` still holds.
    attributes = {"units": unit, "periodic": int(bool(periodic)), "states": stir.size}
    return xr.Dataset(
        {"s21" if array.dtype.kind == "c" else "power": (("stir", "frequency"), array)},
        coords={
            "stir": ("stir", stir, attributes),
            "frequency": ("frequency", hertz, {"units": "Hz"}),
        },
    )


def decision(periodic: bool | None) -> bool | None:
    """The argument, checked."""
    if periodic is not None and not isinstance(periodic, bool | np.bool_):
        raise InputError(f"periodic is {periodic!r}, but it must be True, False or None.")
    return periodic


def require_linear(name: str, values: NDArray[Any]) -> None:
    """Refuse real values that cannot be powers."""
    if values.dtype.kind == "f":
        need = "a linear power. For decibels give 10**(dB/10), and for S21 give complex numbers"
        checks.require(name, values, ~(values < 0), need)


def _measurements(values: ArrayLike) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError("values must be rectangular. Fill missing states with NaN.") from None
    if array.dtype.kind not in "iufc" or array.ndim not in (1, 2) or not array.size:
        raise InputError(
            "values must be numbers with the shape (stir, frequency), "
            f"but it has the shape {array.shape} and the type {array.dtype}."
        )
    if array.dtype.kind in "iu":
        array = array.astype(float)
    if isinstance(values, np.ma.MaskedArray):
        array = np.where(values.mask, np.nan, array)
    checks.require("values", array, ~np.isinf(array), "finite, or NaN if it was not measured")
    require_linear("values", array)
    return array.reshape(len(array), -1)


def _stir_axis(
    states: int, angle: ArrayLike | None, time: ArrayLike | None
) -> tuple[FloatArray, str]:
    if angle is not None and time is not None:
        raise InputError(
            "Give angle= or time=, not both. Lags and moments take the unit of either."
        )
    if angle is None and time is None:
        return np.arange(float(states)), "state"
    name, given, unit = ("time", time, "s") if angle is None else ("angle", angle, "rad")
    stir = checks.real(name, np.asarray(given))
    if stir.shape != (states,):
        raise InputError(
            f"values has {states:,} states along its first axis, but {name} has the shape "
            f"{stir.shape}."
        )
    if name == "angle":
        if closure(np.radians(stir), unit)[0] or (np.ptp(stir) > 45 and _are_round(stir)):
            raise InputError(
                f"angle runs from {stir.min():g} to {stir.max():g}, which looks like degrees. "
                "It must be in radians: use numpy.radians."
            )
        stir = unwrapped(stir)
    return stir, unit


def _are_round(angles: FloatArray) -> bool:
    """Whether all are whole twentieths, as degrees often are and radians never."""
    return bool(abs(20 * angles - np.rint(20 * angles)).max() < 1e-6)

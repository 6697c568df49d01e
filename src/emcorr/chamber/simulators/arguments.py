"""Checks of the arguments that the simulators of campaigns share."""

import math

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from emcorr.chamber.campaigns import campaign
from emcorr.chamber.models.arguments import limited
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

VALUES = 2**27  # the most values in a campaign: 2 GiB


def scale(name: str, value: ArrayLike) -> FloatArray:
    """A positive frequency or time, whose sixth power and its inverse stay finite."""
    return checks.between(name, checks.positive(name, value), 1e-40, 1e40)


def states(
    angle: ArrayLike | None, time: ArrayLike | None, periodic: bool | None, *, least: int, most: int
) -> xr.DataArray:
    """The `stir` axis that a campaign makes of these arguments."""
    name, given = ("time", time) if angle is None else ("angle", angle)
    if given is None:
        raise InputError("Give the states as angle= (in radians) or as time= (in seconds).")
    limited(name, given, most)
    count = checks.count(f"The length of {name}", checks.real(name, given).size, least, most)
    return campaign(np.zeros(count), angle=angle, time=time, periodic=periodic)["stir"]


def frequencies(frequency: ArrayLike, states: int) -> FloatArray:
    """A list of frequencies that makes a campaign of a size that is allowed."""
    hertz = np.atleast_1d(scale("frequency", limited("frequency", frequency, VALUES)))
    if hertz.ndim > 1:
        raise InputError(f"frequency must be a list, but it has the shape {hertz.shape}.")
    name = f"With {states:,} states, the length of frequency"
    checks.count(name, hertz.size, 1, VALUES // states)
    return hertz


def signal_to_noise(snr: ArrayLike | None) -> FloatArray:
    """Linear ratios, or infinity for no noise."""
    if snr is None or (isinstance(snr, float) and snr == math.inf):
        return np.asarray(math.inf)
    return checks.positive("snr", snr)

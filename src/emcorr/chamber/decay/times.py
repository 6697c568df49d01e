"""The decay of one band: its time, and its profile."""

import numpy as np
import xarray as xr

from emcorr.chamber.decay import fits, profiles
from emcorr.core.caveats import warn
from emcorr.core.estimates import Estimate


def decay_time(
    campaign: xr.Dataset,
    band: tuple[float, float] | None = None,
    *,
    window: tuple[float, float] | None = None,
    parameter: str | None = None,
) -> Estimate:
    """The time τ in which the chamber's energy falls to 1/e, in s."""
    variable = profiles.variable_of(campaign, parameter)
    axis = variable[variable.dims[-1]].values
    inside = np.ones(axis.size, bool)
    if band:
        inside = (band[0] <= axis) & ((axis < band[1]) | (band[1] == axis.max()))
    fit = fits.fitted(profiles.profile_of(variable, np.flatnonzero(inside)), window)
    for caveat in fit.caveats:
        warn(caveat.code, caveat.message)
    value, low, high = fit.line.times()
    return Estimate(value=value, unit="s", low=low, high=high, caveats=fit.caveats)

"""A campaign divided into bands, and what the decay of each comes to."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from emcorr.chamber.averaging import division
from emcorr.chamber.averaging.division import Span
from emcorr.chamber.averaging.runs import in_order, sampled
from emcorr.chamber.averaging.stirred import Stirred, stirred
from emcorr.chamber.bands import covered, members
from emcorr.chamber.decay import absorption, doubts, fits, profiles, steps
from emcorr.chamber.decay.absorption import Absorption
from emcorr.chamber.decay.fits import Fit
from emcorr.chamber.decay.profiles import Profile
from emcorr.chamber.inspection import inspect
from emcorr.chamber.variables import is_reflection
from emcorr.core import checks
from emcorr.core.caveats import Caveat
from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.types import FloatArray, IntArray

Division: TypeAlias = ArrayLike | Literal["segments"]

_JUST_ABOVE = 1 + 3e-12  # the stop of a band that holds a frequency, over that frequency
_SAMPLE = 256  # frequencies, which show how the states are correlated


@dataclass(frozen=True, kw_only=True, eq=False)
class Band:
    """All that was found between two frequencies, which are NaN for an impulse response.

    With no `fit`, `refusal` says why. `variable` is what was measured, in all bands.
    """

    variable: xr.DataArray
    limits: Span
    profile: Profile | None = None
    fit: Fit | None = None
    absorption: Absorption | None = None
    caveats: tuple[Caveat, ...] = ()
    refusal: str = ""

    @property
    def parameter(self) -> str:
        """The name of the variable."""
        return str(self.variable.name)

    @property
    def is_response(self) -> bool:
        """Whether it was measured by delay."""
        return math.isnan(self.limits[0])

    @property
    def frequency(self) -> float:
        """The centre of the frequencies that were used."""
        return self.profile.frequency if self.profile else sum(self.limits) / 2

    @cached_property
    def states(self) -> Stirred:
        """What they are worth, at the frequencies that were used. This reads them again."""
        steps = self.profile and self.profile.steps
        columns = steps.columns if steps else _columns(self.variable, self.limits)
        with np.errstate(all="ignore"):  # one state has no count
            return stirred(sampled(in_order(self.variable), columns, _SAMPLE), self.parameter)


def studied(
    campaign: xr.Dataset,
    band: Span | None,
    *,
    bands: Division | None = None,
    band_width: float | None = None,
    window: Span | None,
    parameter: str | None,
    empty: xr.Dataset | None = None,
    keep_outliers: bool,
) -> list[Band]:
    """Each band of a campaign. The arguments are those of `decay_by_band`."""
    variable = profiles.variable_of(campaign, parameter)
    span = None if window is None else division.span("window", window, "s")
    other = None if empty is None else profiles.variable_of(empty, str(variable.name))
    if other is not None and other.dims[-1] != variable.dims[-1]:
        raise InputError(
            f"The loaded run is by {variable.dims[-1]}, but the empty one by {other.dims[-1]}. "
            "Measure both in the same way."
        )
    parts, left_out = list(_limits(variable, band, bands, band_width)), 0
    if not keep_outliers:
        whole = parts[0][0], parts[-1][1]
        variable, left_out = _usable(campaign, variable, whole)
        if empty is not None and other is not None:
            other, more = _usable(empty, other, whole)
            left_out += more
    found = [_band(variable, limits, span) for limits in parts]
    if other is not None:
        found = [_against(one, other, span) for one in found]
    return noted(found, left_out)


def noted(found: list[Band], left_out: int) -> list[Band]:
    """The bands, with a caveat if so many readings were left out."""
    caveats = (doubts.said("left-out", f"Readings: {left_out:,}."),) * (left_out > 0)
    return [replace(band, caveats=band.caveats + caveats) for band in found]


def _usable(campaign: xr.Dataset, variable: xr.DataArray, limits: Span) -> tuple[xr.DataArray, int]:
    """The variable without the instrument's faults in a band, and how many those are."""
    name, columns = str(variable.name), _columns(variable, limits)
    if columns.size < steps.FEWEST or campaign.sizes.get("stir", 1) == 1:
        return variable, 0
    inside = {variable.dims[-1]: slice(columns[0], columns[-1] + 1)}
    found = inspect(campaign[[name]].isel(inside))
    return profiles.variable_of(found.usable, name) if found.left_out else variable, found.left_out


def _band(variable: xr.DataArray, limits: Span, span: Span | None) -> Band:
    band, profile = Band(variable=variable, limits=limits), None
    try:
        profile = profiles.profile_of(variable, _columns(variable, limits))
        fit = fits.fitted(profile, span)
    except AccuracyError as error:
        caveats = (doubts.said("no-decay", str(error)), *(profile.caveats if profile else ()))
        return replace(band, profile=profile, caveats=caveats, refusal=str(error))
    caveats = fit.caveats
    if is_reflection(band.parameter) and (share := fits.early_spike(fit)):
        caveats += (doubts.said("early-spike", f"It holds {share:.0%} of that power."),)
    return replace(band, profile=fit.profile, fit=fit, caveats=caveats)


def _against(band: Band, empty: xr.DataArray, span: Span | None) -> Band:
    if not band.fit:
        return band
    try:
        profile = profiles.profile_of(empty, _columns(empty, band.limits))
        found = absorption.compared(band.fit, profile, span)
    except AccuracyError as error:
        refused = doubts.said("no-absorption", f"In the empty run: {error}")
        return replace(band, caveats=(*band.caveats, refused))
    return replace(band, absorption=found, caveats=band.caveats + found.caveats)


def _columns(variable: xr.DataArray, limits: Span) -> IntArray:
    return members(variable[variable.dims[-1]].values, *limits)


def _limits(
    variable: xr.DataArray, band: Span | None, bands: Division | None, width: float | None
) -> Iterable[Span]:
    if "delay" in variable.dims:
        if band is not None or width is not None or not (bands is None or np.array_equal(bands, 1)):
            raise InputError(
                "An impulse response has no axis of frequencies, so no band can be chosen in it."
            )
        return [(math.nan, math.nan)]
    hertz = checks.positive("frequency", variable["frequency"].values)
    start, stop = _covered(hertz, band)
    if isinstance(bands, str) and bands == "segments" and width is None:
        runs = steps.segments(hertz, members(hertz, start, stop))
        return [(run.hertz[0], run.hertz[-1] * _JUST_ABOVE) for run in runs] or [(start, stop)]
    return pairwise(division.edges(start, stop, bands, width).tolist())


def _covered(hertz: FloatArray, band: Span | None) -> Span:
    if band is None:
        return hertz.min(), hertz.max()
    start, stop = division.span("band", band, "Hz")
    if start > hertz.max() or stop <= hertz.min():
        raise InputError(
            f"band is {start:g} to {stop:g} Hz, but the frequencies run from {hertz.min():g} to "
            f"{hertz.max():g} Hz."
        )
    return covered(hertz, start, stop)

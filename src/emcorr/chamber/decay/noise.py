"""The noise in a stirred power, which shows as the floor of its delay profile."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import xarray as xr

from emcorr.chamber.decay import fits, profiles, steps, windows
from emcorr.chamber.decay.windows import Window
from emcorr.core.errors import AccuracyError
from emcorr.core.types import FloatArray, IntArray

_NEGLIGIBLE = 3e-3  # of the stirred power
_CHANCE = 1.5  # by which the quietest of ten parts may lie below their common level
_SUSPECT = 2  # standard errors of a bend
_BRIEF, _STEEP = 5, 10  # a decay is over at once if it falls so many times in that part of the rest
_SEEN, _INFERRED = 0.2, 0.5  # how far such a floor may be off, at 95 %, relative to itself


class Noise(NamedTuple):
    """Its `power` at one frequency and the `doubt` of that, which are 0 if no floor shows.

    There is no more of it than `most`. `bent` says that the decay slows, as it does over a floor.
    """

    power: float = 0.0
    doubt: float = 0.0
    most: float = math.inf
    bent: bool = False


def by_band(run: xr.Dataset, name: str, bands: Sequence[slice]) -> list[Noise]:
    """That of a variable's stirred power, in each of these runs of its frequencies."""
    hertz = run["frequency"].values
    if run[name].dtype.kind != "c" or np.isnan(hertz).any():
        return [Noise()] * len(bands)
    variable = profiles.variable_of(run, name)
    return [_in_band(variable, np.arange(hertz.size)[band]) for band in bands]


def under(power: FloatArray, window: Window) -> Noise:
    """That of a profile, from the floor of its window.

    A floor is read at the end of the record, which also holds what comes just before zero delay.
    Noise lies under all delays, so it cannot be much above the quietest tenth. Few readings show a
    floor by chance, so the profile must also bend beyond its scatter.
    """
    quietest = _quietest(power)
    noise = min(window.floor * power.size, _CHANCE * quietest)
    if not 0 < noise < power.sum():
        return Noise(most=quietest)
    if (bend := _bend(power, window)) < fits.CURVED:
        return Noise(most=quietest, bent=bend > _SUSPECT)
    doubt = noise * (_INFERRED if window.doubt else _SEEN)
    return Noise(noise, doubt, noise + doubt)


def _in_band(variable: xr.DataArray, columns: IntArray) -> Noise:
    if columns.size < steps.FEWEST:
        return Noise()
    try:
        profile = profiles.profile_of(variable, columns)
    except AccuracyError:
        return Noise()
    profile = replace(profile, power=profile.stirred)  # what repeats goes with the mean
    if (most := _quietest(profile.power)) < _NEGLIGIBLE * profile.power.sum():
        return Noise(most=most)
    try:
        fit = fits.fitted(profile, None)
    except AccuracyError:  # the floor may be why
        return under(profile.power, windows.automatic(profile))
    found = under(fit.profile.power, fit.window)
    return found._replace(bent=found.bent or fit.line.curvature > fits.CURVED)


def _bend(power: FloatArray, window: Window) -> float:
    """By how many standard errors the decay slows, from its window to the end of the record.

    A parabola does not follow one that is over at once, but no test is needed there.
    """
    tail = windows.blocks(power, window.size)[window.start :]
    brief = tail.size // _BRIEF + 1
    if window.peak > _STEEP * window.floor and tail[:brief].min() < 2 * window.floor:
        return math.inf
    if tail.size < _BRIEF or not tail.min() > 0:
        return 0.0
    places = np.arange(float(tail.size))
    return fits.line_through(places, np.log(tail), 1 + 1 / window.size).curvature


def _quietest(power: FloatArray) -> float:
    """The sum of a profile that stood everywhere at the level of its lowest tenth."""
    return float(windows.blocks(power, max(power.size // 10, 1)).min()) * power.size

"""Q from the mean power of a band, with its interval."""

import math

import numpy as np

from emcorr.chamber.averaging.bounds import Bounded, student
from emcorr.chamber.averaging.stirred import Stirred
from emcorr.chamber.decay.bands import Band
from emcorr.chamber.decay.noise import under
from emcorr.chamber.decay.profiles import Profile
from emcorr.chamber.models import modes
from emcorr.chamber.variables import is_reflection
from emcorr.core.types import FloatArray

_PARTS = 10  # of a band, whose scatter gives the interval of its mean power
_UNKNOWN = math.nan, math.nan, math.nan


def quality_from_power(band: Band, volume: float) -> tuple[float, float, float]:
    """The mean over a band of 16π²V/λ³ times the power above the noise, and its low and high.

    A reflection counts by half its stirred power, for the enhanced backscatter. The interval is the
    wider of an ideal chamber's and that from the scatter of the band's parts.
    """
    profile = band.profile
    if not (profile and profile.steps) or math.isnan(volume):
        return _UNKNOWN
    reflection = is_reflection(band.parameter)
    noise = under(profile.power, band.fit.window).power if band.fit else 0.0
    constant = math.tau * profile.steps.hertz * modes.density(volume, profile.steps.hertz)
    q = constant * (profile.spectrum - noise) / (2 if reflection else 1)
    q = q[~np.isnan(q)]
    if (reflection and profile.bare) or q.size < _PARTS or not q.mean() > 0:
        return _UNKNOWN
    states = band.states
    with np.errstate(over="ignore", divide="ignore"):  # a mean that is mostly noise has no bound
        found = Bounded.mean_power(q.mean(), _samples(profile, states, noise))
        found = found.at_least(_seen_reach(q))
        if reflection:  # correlated states lose more than 1/N of the stirred power to their mean
            found *= Bounded.within(states.restored, states.doubt)
        return float(found.value), float(found.low), float(found.high)


def _seen_reach(values: FloatArray) -> FloatArray:
    """Of the logarithm of their mean, from the scatter of their parts about a parabola."""
    parts = np.array([part.mean() for part in np.array_split(values / values.mean(), _PARTS)])
    x = np.arange(_PARTS)
    residuals = parts - np.polyval(np.polyfit(x, parts, 2), x)
    return student(_PARTS - 3) * math.sqrt(residuals @ residuals / (_PARTS - 3) / _PARTS)


def _samples(profile: Profile, states: Stirred, noise: float) -> float:
    """How many independent powers give as steady a mean, for a Gaussian field."""
    varying, whole = profile.stirred.sum(), profile.power.sum()
    if not (varying > 0 and whole > noise):
        return math.nan
    shares, unstirred = profile.stirred / varying, max(whole / varying - 1, 0)
    if profile.bare:
        # One draw of M equal shares has Σp² = 2/(M + 1). That gives M to about √M, so go low.
        count = 2 / (shares @ shares) - 1
        count = max(count - 1.5 * math.sqrt(count), 1)
    else:  # the beat with the unstirred part adds to the variance
        count = states.states * states.positions / (shares @ shares) / (1 + 3 * unstirred)
    return float(count * ((whole - noise) / varying) ** 2)

"""How far apart the points lie that give σ⁰ in the specular direction, for any correlation.

A footprint of radius R weights the integrand by exp(-(r/R)²). The reach is the R that gives half
of the whole integral. Unlike a running sum, this is not misled by a correlation that oscillates.
"""

import numpy as np

from emcorr.core.types import FloatArray
from emcorr.radar import panels
from emcorr.radar.scattering.transforms.general import bracket
from emcorr.radar.scattering.transforms.profile import Profile

_STEP = 0.5  # in ln R, between the footprints that are tried
_ROWS, _PANELS = 256, 128  # at a time


def log_coherence_length(profile: Profile, x: FloatArray) -> FloatArray:
    """Ln of about where the coherence first falls to 1/e, for each x = (Q_z σ)²."""
    level = -np.log1p(np.expm1(-x) * (1 - 1 / np.e)) / x  # of 1 - ρ there
    first = np.searchsorted(np.maximum.accumulate(1 - profile.lowest), level)
    return np.log(profile.stop[np.minimum(first, profile.stop.size - 1)])


def log_reach(profile: Profile, x: FloatArray) -> FloatArray:
    """Ln of the reach, for each x. It is at least a tenth of the coherence length."""
    return np.concatenate([x[:0], *(_log_reach(profile, some) for some in panels.split(x, _ROWS))])


def _log_reach(profile: Profile, x: FloatArray) -> FloatArray:
    least = np.floor((log_coherence_length(profile, x).min() - np.log(10)) / _STEP)
    radii = _STEP * np.arange(least, np.log(profile.stop[-1]) / _STEP + 6)
    seen = np.zeros((x.size, radii.size))
    for some in panels.split(np.column_stack([profile.start, profile.stop]), _PANELS):
        r, weights = map(np.ravel, panels.plain_rule(some, panels.TERMS))
        footprints = np.exp(-np.outer(r**2, np.exp(-2 * radii)))
        seen += (bracket(x[:, None], profile.rho(r)) * r * weights) @ footprints
    excess, rows = seen - seen[:, -1:] / 2, np.arange(x.size)
    past = np.maximum((excess >= 0).argmax(axis=1), 1)
    below, above = excess[rows, past - 1], excess[rows, past]
    share = np.divide(above, above - below, out=np.ones(x.size), where=(below < 0) & (above >= 0))
    return np.asarray(radii[past] - _STEP * share)

"""The number of independent samples in states that have no order, from their covariance.

The count is (Σ eigenvalues)²/Σ eigenvalues² of the covariance between states, taken over a band.
Its reciprocal is the mean of |r|² over all pairs of frequencies, where r is their correlation
across the states. Pairs that cohere would swell that, so they are left out.
"""

import numpy as np

from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.core.types import BoolArray, FloatArray, IntArray

_BAND = 256
_FEWEST_PAIRS = 28
_COHERENT = 0.1
_STATES = 4096  # that are multiplied at once, so that long sweeps are not held twice


def counts(sweeps: Sweeps, wanted: BoolArray) -> FloatArray:
    """One count for each band of frequencies that is wanted; NaN if it has too few."""
    out = np.full(len(sweeps), np.nan)
    for band in np.array_split(np.arange(len(sweeps)), max(len(sweeps) // _BAND, 1)):
        if wanted[band].any():
            out[band] = _count(sweeps, band)
    return out


def _count(sweeps: Sweeps, band: IntArray) -> float:
    x = sweeps.stirred(band)
    norms = np.sqrt(np.vecdot(x, x).real)
    x = x if norms.all() else x[norms > 0]
    x /= norms[norms > 0, None]
    r = np.zeros((len(x), len(x)), complex)
    for some in np.split(x, range(_STATES, sweeps.length, _STATES), axis=1):
        r += some @ some.conj().T
    scatter, pairs = 0.0, 0
    for separation in range(1, len(r) - 1):
        diagonal = r.diagonal(separation)
        if abs(diagonal.mean()) ** 2 < _COHERENT + 2 / (sweeps.length * diagonal.size):
            scatter += diagonal.var() * diagonal.size
            pairs += diagonal.size - 1
    if pairs < _FEWEST_PAIRS or not scatter:
        return np.nan
    count = pairs / scatter + 1
    return 1 / (1 / count + _rest_of_power(x.real) / sweeps.length) if sweeps.is_power else count


def _rest_of_power(x: FloatArray) -> float:
    """The count has Σρ² for each state, and a mean power needs Σρ: add ρ - ρ² of related states.

    Those are the pairs that are clearly alike, and the pairs that are both like a third state,
    whose weak correlations add up though none stands out.
    """
    states, stride = x / np.linalg.norm(x, axis=0).clip(1e-300), x.shape[1] // _BAND + 1
    rho = states[:, ::stride].T @ states
    centre = np.median(rho)  # the means were removed, so that most are a little below zero
    related = rho > centre + 4 * 1.48 * np.median(abs(rho - centre))
    wider = related[:, ::stride].astype(float) @ related > 0
    if wider.mean() < 0.75:
        related, centre = wider, rho[~wider].mean()
    rho = (rho[related] - centre) / (1 - centre)
    return max(float(np.sum(rho - rho**2) / len(related)), 0.0)

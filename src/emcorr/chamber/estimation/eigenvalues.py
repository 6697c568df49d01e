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


def counts(sweeps: Sweeps, wanted: BoolArray) -> FloatArray:
    """One count for each band of frequencies that is wanted; NaN if it has too few."""
    out = np.full(len(sweeps), np.nan)
    for band in np.array_split(np.arange(len(sweeps)), max(len(sweeps) // _BAND, 1)):
        if wanted[band].any():
            out[band] = _count(sweeps, band)
    return out


def _count(sweeps: Sweeps, band: IntArray) -> float:
    x = sweeps.stirred(band)
    norms = np.linalg.norm(x, axis=1)
    x = x[norms > 0] / norms[norms > 0, None]
    r = x @ x.conj().T
    scatter, pairs = 0.0, 0
    for separation in range(1, len(r) - 1):
        diagonal = r.diagonal(separation)
        if abs(diagonal.mean()) ** 2 < _COHERENT + 2 / (sweeps.length * diagonal.size):
            scatter += diagonal.var() * diagonal.size
            pairs += diagonal.size - 1
    return pairs / scatter + 1 if pairs >= _FEWEST_PAIRS and scatter else np.nan

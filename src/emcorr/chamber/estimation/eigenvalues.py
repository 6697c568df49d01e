"""The number of independent samples in states that have no order, from their covariance.

The count is (Σ eigenvalues)²/Σ eigenvalues² of the covariance between states, taken over a band.
Its reciprocal is the mean of |r|² over all pairs of frequencies, where r is their correlation
across the states. Pairs that cohere would swell that, so they are left out.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emcorr.chamber import missing
from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.chamber.segments import spread
from emcorr.core.types import BoolArray, ComplexArray, FloatArray, IntArray

_BAND = 256
_FEWEST_PAIRS = 28
_COHERENT = 0.1
_STATES = 1024  # that are multiplied at once, so that long sweeps are not held twice
_MOST_VALUES = 1 << 21


def counts(sweeps: Sweeps, wanted: BoolArray) -> FloatArray:
    """One count for each band of frequencies that is wanted; NaN if it has too few."""
    out = np.full(len(sweeps), np.nan)
    for band in np.array_split(np.arange(len(sweeps)), max(len(sweeps) // _BAND, 1)):
        if wanted[band].any():
            out[band] = _count(sweeps, band)
    return out


def plain_count(sweeps: Sweeps) -> float:
    """The count for all the frequencies together, with no pair left out and no correction."""
    x = unit_sweeps(sweeps, most_sweeps(sweeps.length))
    gram = _gram(x if len(x) < sweeps.length else x.T)
    return float(len(x) ** 2 / np.vdot(gram, gram).real) if len(x) else np.nan


def most_sweeps(length: int) -> int:
    """How many of this length the `plain_count` takes."""
    return max(_MOST_VALUES // length, 1)


def unit_sweeps(sweeps: Sweeps, most: int) -> ComplexArray:
    """The stirred parts at so many frequencies at most, each scaled to a sum of squares of 1."""
    which = spread(np.arange(len(sweeps)), most)
    return _unit(np.vstack(sweeps.in_blocks(lambda i: missing.centred(sweeps.raw(i), 1), which)))


def _unit(x: ComplexArray) -> ComplexArray:
    """The rows that are not zero, scaled in place."""
    norms = np.sqrt(np.vecdot(x, x).real)
    x = x if norms.all() else x[norms > 0]
    x.view(float)[:] *= 1 / norms[norms > 0, None]
    return x


def _gram(x: ComplexArray) -> ComplexArray:
    """X xᴴ in 3/8 of the work, from the real products b aᵀ and (a + b)(a + b)ᵀ of x = a + jb."""
    both, c = np.zeros((2, len(x), len(x)))
    for some in np.split(x, range(_STATES, x.shape[1], _STATES), axis=1):
        a, b = some.real.copy(), some.imag.copy()
        if b.any():
            c += b @ a.T
            a += b
        both += a @ a.T
    return np.asarray(both - c - c.T + 1j * (c - c.T))


def _count(sweeps: Sweeps, band: IntArray) -> float:
    x = _unit(sweeps.stirred(band))
    if len(x) < 3:
        return np.nan
    # Row s has the correlations of the frequencies that are s apart, and then zeros.
    padded = np.hstack([_gram(x), np.zeros((len(x), len(x)))])
    diagonals = sliding_window_view(padded.ravel(), len(x))[:: 2 * len(x) + 1].T[1:-1]
    sizes = len(x) - np.arange(1, len(x) - 1)
    means = diagonals.sum(axis=1) / sizes
    rest = (diagonals - means[:, None]) * (np.arange(len(x)) < sizes[:, None])
    apart = abs(means) ** 2 < _COHERENT + 2 / (sweeps.length * sizes)
    scatter, pairs = np.vecdot(rest, rest).real[apart].sum(), (sizes[apart] - 1).sum()
    if pairs < _FEWEST_PAIRS or not scatter:
        return np.nan
    count = float(pairs / scatter + 1)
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

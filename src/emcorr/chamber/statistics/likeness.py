"""What a stretch of frequencies shows together: how they cohere, and which states are alike."""

from typing import NamedTuple

import numpy as np

from emcorr.chamber.estimation.coherence import coherence_of, coherent_run
from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.chamber.segments import spread
from emcorr.chamber.statistics.moments import centred
from emcorr.core.types import BoolArray, ComplexArray, FloatArray, IntArray

_STRETCH, _REACH, _SAMPLE = 1000, 32, 512  # in frequencies
_MOST_STATES = 2048  # that are compared in pairs
_ALIKE = 0.14  # the correlation of two powers: that of states which are two 1/e lags apart
_MOST_VALUES = 1 << 21


def stretches(sweeps: Sweeps) -> list[IntArray]:
    """The decay time and the stirrer's effect change with frequency, so each is taken alone."""
    return np.array_split(np.arange(len(sweeps)), max(len(sweeps) // _STRETCH, 1))


def runs(sweeps: Sweeps) -> FloatArray:
    """How many neighbours of each frequency are worth one independent frequency."""
    parts = stretches(sweeps)
    found = [coherent_run(coherence_of(sweeps.part(which), _REACH)) for which in parts]
    return np.repeat(np.clip(found, 1, len(sweeps)), [which.size for which in parts])


def unit_sweeps(sweeps: Sweeps, most: int) -> ComplexArray:
    """The stirred parts at so many frequencies at most, each scaled to a sum of squares of 1."""
    x = centred(sweeps.raw(spread(np.arange(len(sweeps)), most)))
    norms = np.linalg.norm(x, axis=1)
    return np.asarray(x[norms > 0] / norms[norms > 0, None])


def most_sweeps(length: int) -> int:
    """How many of this length the `plain_eigenvalue_count` takes."""
    return max(_MOST_VALUES // length, 1)


def plain_eigenvalue_count(sweeps: Sweeps) -> float:
    """(Σ eigenvalues)²/Σ eigenvalues² of the covariance between states, with no correction."""
    x = unit_sweeps(sweeps, most_sweeps(sweeps.length))
    gram = x @ x.conj().T if len(x) < sweeps.length else x.conj().T @ x
    return float(len(x) ** 2 / np.vdot(gram, gram).real) if len(x) else np.nan


class Likeness(NamedTuple):
    """Between states that need not be neighbours."""

    unlike: BoolArray  # those that are like none before them
    copies: float  # Σρ over all states, for the average one

    @classmethod
    def of(cls, sweeps: Sweeps, run: float) -> "Likeness":
        """From the correlations that stand clear of chance."""
        unlike = np.ones(sweeps.length, bool)
        if not 4 <= sweeps.length <= _MOST_STATES or len(x := unit_sweeps(sweeps, _SAMPLE)) < 8:
            return cls(unlike, 1.0)
        states = x / np.linalg.norm(x, axis=0).clip(1e-300)
        rho = (states.conj().T @ states).real
        centre = np.median(rho)  # the means were removed, so that most are a little below zero
        rho = (rho - centre) / max(1 - centre, 1e-9)
        chance = np.sqrt((1 + sweeps.is_power) / 2 / min(len(x), len(sweeps) / run))
        rho[rho < 3.5 * chance] = 0
        np.fill_diagonal(rho, 1)
        alike = rho ** (1 if sweeps.is_power else 2) > _ALIKE
        for state in range(sweeps.length):
            unlike[state + 1 :] &= ~(alike[state, state + 1 :] & unlike[state])
        return cls(unlike, float(rho.sum(axis=1).mean()))

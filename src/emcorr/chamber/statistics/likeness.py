"""Which states are alike though they are no neighbours, as a stretch of frequencies shows it."""

from typing import NamedTuple

import numpy as np

from emcorr.chamber.estimation.eigenvalues import unit_sweeps
from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.core.types import BoolArray

_SAMPLE = 512  # frequencies
_MOST_STATES = 2048  # that are compared in pairs
_ALIKE = 0.14  # the correlation of two powers: that of states which are two 1/e lags apart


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
        states = np.vstack([x.real, x.imag])
        states /= np.linalg.norm(states, axis=0).clip(1e-300)
        rho = states.T @ states
        centre = np.median(rho)  # the means were removed, so that most are a little below zero
        rho = (rho - centre) / max(1 - centre, 1e-9)
        chance = np.sqrt((1 + sweeps.is_power) / 2 / min(len(x), len(sweeps) / run))
        rho[rho < 3.5 * chance] = 0
        np.fill_diagonal(rho, 1)
        alike = rho ** (1 if sweeps.is_power else 2) > _ALIKE
        for state in range(sweeps.length):
            if unlike[state]:
                unlike[state + 1 :] &= ~alike[state, state + 1 :]
        return cls(unlike, float(rho.sum(axis=1).mean()))

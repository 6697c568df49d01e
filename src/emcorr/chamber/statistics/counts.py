"""The counts of independent samples on which the intervals and the tests rest.

Correlated states have two: N_p = N/Σ|ρ|² for a mean power, and N_m = N/Σρ for a mean field. Both
are smooth in frequency, so each is taken from the neighbours too.
"""

from typing import NamedTuple

import numpy as np
import xarray as xr

from emcorr.chamber.estimation import coherence, lags, neighbours
from emcorr.chamber.estimation.correlations import Group
from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.chamber.statistics.likeness import Likeness
from emcorr.chamber.statistics.moments import Moments
from emcorr.chamber.statistics.scatter import Neighbourhood
from emcorr.core.types import BoolArray, FloatArray, IntArray

_NEAR = 0.1  # of the frequency
_CHANCE = 5.0  # a mean correlation passes so many times its variance in under 1 % of campaigns
_OVERCOUNT = 5.0  # found in simulation, for one frequency alone
_SHOW_A_LAG = 8  # states: with fewer, taking out the mean correlates them more than a stirrer
_UNCORRELATED_LAG = 0.75  # in steps: neighbours are then as unlike as states two lags apart
_LAPLACE_LAG = 0.805  # ρ = 1/(1 + x²) has ρ² = 1/e at this x


class Counts(NamedTuple):
    """By frequency."""

    distinct: FloatArray
    unrepeated: FloatArray  # the same, in one period of a stirrer that repeats itself
    power: FloatArray
    mean: FloatArray
    mean_variance: FloatArray  # the relative variance of `mean` as an estimate
    next_state: FloatArray  # |ρ| of the field between one state and the next
    stride: IntArray  # states so many steps apart are independent enough for a test of fit
    unlike: list[tuple[IntArray, BoolArray]]  # for stretches of frequencies, the states to test

    def as_one(self, where: BoolArray) -> "Counts":
        """With a single state at these frequencies."""
        counted = np.where(where, 1.0, [self.distinct, self.unrepeated, self.power, self.mean])
        distinct, unrepeated, power, mean = counted
        return self._replace(distinct=distinct, unrepeated=unrepeated, power=power, mean=mean)


def counts(
    sweeps: Sweeps,
    group: Group,
    found: xr.Dataset,
    moments: Moments,
    distinct: FloatArray,
    around: Neighbourhood,
) -> Counts:
    """`found` is what `correlation` gave for these sweeps, with `rho` at one step."""
    period = group.periodogram.length // group.periodogram.symmetry
    distinct = np.minimum(distinct, moments.states).clip(1)
    whole = moments.states * period / sweeps.length
    once = np.minimum(distinct, whole).clip(1)
    heard, windows = moments.varying > 0, around.windows(_NEAR)
    worth = around.worth(windows, heard)

    rho = np.nan_to_num(found["rho"].values)
    rho = heard * (rho + (1 - rho) / once)  # removing the mean had lowered it
    step = np.hypot(*windows.sum(np.array([rho.real, rho.imag]))) / windows.sum(heard).clip(1)
    ordered = step**2 * once * worth > _CHANCE * (1 + sweeps.is_power)
    samples = _typical(found["independent_samples"].values, heard)
    # Chance alone lowers a count that cannot rise, and the exact formulas are then the better.
    independent = ~ordered & ((samples >= once * (0.97 - 4 / worth)) | (once < _SHOW_A_LAG))
    # A sweep that lacks its share of slow lines shows both too many samples and too little power.
    cautious = samples**2 / (samples + _OVERCOUNT / np.sqrt(worth))
    power = np.where(independent, once, cautious.clip(1, once))

    lag = np.nan_to_num(found["correlation_lag"].values / sweeps.step, nan=sweeps.length / 2)
    lag = _typical(lag, heard)
    stride = np.where(ordered & (lag > _UNCORRELATED_LAG), np.ceil(2 * lag), 1).astype(np.int64)
    # Noise lowers ρ at the first step, but hardly moves the lag.
    smooth = (lag >= 2) / (1 + (_LAPLACE_LAG / lag) ** 2)
    next_state = ordered * np.maximum(step ** (0.5 if sweeps.is_power else 1), smooth).clip(0, 1)

    mean, variance = power.copy(), np.zeros(len(sweeps))
    if not sweeps.is_power and ordered.any():
        share, doubt = _share_of_mean(sweeps, group, power, around, worth)
        ordered &= np.isfinite(share)
        mean = np.where(ordered, (1 / share).clip(1, once), mean)
        variance = np.where(ordered, doubt, 0)

    unlike = []  # where samples are lost and no lag accounts for it, states are compared in pairs
    for which in coherence.stretches(sweeps):
        states = np.arange(sweeps.length) < period
        if (hidden := which[(power[which] < whole[which]) & (stride[which] == 1)]).size:
            alike = Likeness.of(sweeps.part(which), around.run[which[0]])
            states &= alike.unlike
            most = moments.states[hidden] / alike.copies
            mean[hidden] = np.minimum(mean[hidden], most).clip(1)
        unlike.append((which, states))
    return Counts(distinct, once, power, mean, variance, next_state, stride, unlike)


def _typical(values: FloatArray, heard: BoolArray) -> FloatArray:
    """The neighbours' median, unless a frequency differs from it by more than chance can."""
    out = values.astype(float)
    if heard.any():
        out[heard] = neighbours.median(out[heard]).clip(out[heard] / 2.5, out[heard] * 2.5)
    return out


def _share_of_mean(
    sweeps: Sweeps,
    group: Group,
    samples: FloatArray,
    around: Neighbourhood,
    worth: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """1/N_m, the share of the stirred power in line 0 of the stir spectrum, and its variance.

    That line went with the mean. It is extrapolated from two runs of the lines beside it, since a
    spectrum may have a cusp there. The fewer the frequencies, the less their slope is trusted.
    """
    length, order = group.periodogram.length, group.periodogram.symmetry
    most = max((length // order - 1) // 4, 1)
    width = np.rint(samples / (8 * worth**0.2)).clip(1, most).astype(np.int64)

    def block(which: IntArray) -> FloatArray:
        lines = lags.squared_transform(sweeps.stirred(which)[:, :length])
        k = order * np.arange(1, 2 * width[which].max() + 1) % length
        running, rows = np.cumsum(lines[:, k] + lines[:, -k], axis=1), np.arange(which.size)
        near, both = (running[rows, n * width[which] - 1] / (2 * width[which]) for n in (1, 2))
        return np.array([near, both - near, lines[:, 1:].sum(axis=1)])

    near, far, rest = around.windows(_NEAR).sum(np.concatenate(sweeps.in_blocks(block), axis=1))
    # The slope is 0 for a Gaussian spectrum and twice this for a Laplace one.
    prior = 2 * width / samples
    trust = prior**2 / (prior**2 + 1 / (width * worth))
    slope = (prior + trust * (np.log(near / far) - prior)).clip(-prior, 3 * prior)
    reach = (width + 0.5) / width
    line = (near + far) / 2 * np.exp(slope * reach) / np.cosh(slope / 2)
    return line / (line + rest), (0.25 + trust * reach**2) / (width * worth)

"""Single readings that are too high or too low for the others at their point."""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from emcorr.chamber import missing
from emcorr.chamber.inspection.findings import (
    FEWEST_STATES,
)
from emcorr.core.types import FloatArray, IntArray

_SPIKE = 10.0  # the least ratio to the highest sound reading at its frequency
_WIDE = 0.05  # the chance of a wide gap
_STATES_FOR_TAIL, _POINTS_FOR_TAIL = 20, 64
_DROPOUT = 1e-4  # the largest ratio to the mean power
_SMOOTH = 0.1  # the largest mean square step of such a sweep, over its power


class Sums(NamedTuple):
    """Of the power at each point, over the states that have a reading."""

    states: IntArray
    mean: FloatArray
    lowest: FloatArray
    highest: FloatArray

    @classmethod
    def of(cls, power: FloatArray) -> "Sums":
        """Of each column."""
        total, count = power.sum(axis=0), np.full(power.shape[1], len(power))
        if np.isnan(total).any():
            known = ~np.isnan(power)
            total, count = power.sum(axis=0, where=known), known.sum(axis=0)
        return cls(count, total / count, np.fmin.reduce(power), np.fmax.reduce(power))


def spikes(power: FloatArray, sums: Sums, chance: float) -> IntArray:
    """The (states, columns) among the highest tenth that stand far above the next one down."""
    count, mean, _, top = sums
    others = (mean * count - top) / (count - 1)
    doubtful = np.flatnonzero((top > _SPIKE * others) & (count >= FEWEST_STATES))
    if not doubtful.size:
        return np.empty((2, 0), int)
    ordered = -np.sort(-power[:, doubtful], axis=0)[: count.max() // 10 + 2]
    gaps = ordered[:-1] / ordered[1:]
    gaps[(np.arange(len(gaps))[:, None] > count[doubtful] // 10) | ~np.isfinite(gaps)] = 0
    least = np.array([_gap_by_chance(n, chance) for n in count[doubtful].tolist()])
    if (gaps > least).any():
        least = np.maximum(least, _gap_by_resonance(power[:, count >= FEWEST_STATES], chance))
    faintest = np.where(gaps > least, ordered[:-1], np.inf).min(axis=0)
    states, columns = np.nonzero(power[:, doubtful] >= faintest)
    return np.array([states, doubtful[columns]])


def lows(values: NDArray[Any], power: FloatArray, sums: Sums, is_amplitude: bool) -> FloatArray:
    """The state, the column and the chance of each reading that may be a dropout."""
    count, mean = sums.states, sums.mean.copy()
    doubtful = np.flatnonzero((sums.lowest < _DROPOUT * mean) & (count >= FEWEST_STATES))
    if not doubtful.size:
        return np.empty((3, 0))
    medians = np.sort(power[:, doubtful], axis=0)[count[doubtful] // 2, range(doubtful.size)]
    mean[doubtful] = np.minimum(mean[doubtful], 2 * medians)  # a resonance swells the mean
    states, among = np.nonzero(power[:, doubtful] < _DROPOUT * mean[doubtful])
    columns = doubtful[among]
    low = power[states, columns]
    if not low.all():  # a zero may be a reading that was rounded
        steps = np.diff(np.unique(values.real[~np.isnan(values)]))
        last_digit = steps.min() if steps.size else np.inf
        low[low == 0] = last_digit ** (2 if is_amplitude else 1)
    odds = _odds_of_fade(power[:, doubtful] / mean[doubtful], states, among)
    return np.array([states, columns, odds * low / mean[columns]])


def dropouts(lows: FloatArray, readings: int, chance: float) -> IntArray:
    """Those of the `lows` that chance does not explain among so many `readings`.

    By Simes's rule: a Rayleigh power lies below u times its mean with the chance u.
    """
    lows = lows[:, np.argsort(lows[2])]
    expected = readings * lows[2]
    sure = np.flatnonzero(expected < chance * np.arange(1, expected.size + 1))
    return lows[:2, : sure.max(initial=-1) + 1].astype(int)


def _odds_of_fade(ratios: FloatArray, states: IntArray, columns: IntArray) -> FloatArray:
    """How much likelier its neighbours make a fade, for each of these readings.

    A smooth sweep reaches a null only from nearby. Its steps are given Student's long tail.
    """
    step = missing.mean(np.diff(np.sqrt(ratios), axis=0) ** 2, 0)[columns] * 2
    padded = np.pad(ratios, ((1, 1), (0, 0)), constant_values=np.nan)
    nearest = np.fmin(padded[states, columns], padded[states + 2, columns])
    odds = np.fmin(4 / step * (1 + nearest / (4 * step)) ** -5, 10)
    return np.where(step < _SMOOTH, odds, 1)


@cache
def _gap_by_chance(count: int, chance: float, least: float = _SPIKE) -> float:
    """The highest of n exponential values is t times the next with the chance nt B(n, t)."""

    def excess(log_ratio: float) -> float:
        ratio = math.exp(log_ratio)
        return float(special.betaln(count, ratio) + math.log(count * ratio / chance))

    start = math.log(least)
    return least if excess(start) < 0 else math.exp(optimize.brentq(excess, start, 25))


def _gap_by_resonance(power: FloatArray, chance: float) -> float:
    """Sharp resonances have a longer tail. It shows in the usual ratio of the two highest.

    Enough frequencies can show that there is no such tail: wide gaps are then no more common than
    among exponential values.
    """
    if power.shape[1] < 8:
        return 0.0
    first, second = -np.sort(-power, axis=0)[:2]
    gaps, counts = np.where(second > 0, first / second, 1), (~np.isnan(power)).sum(axis=0)
    wide = np.array([_gap_by_chance(n, _WIDE, 1.0) for n in counts.tolist()])
    due = _WIDE * gaps.size
    can_tell = gaps.size >= _POINTS_FOR_TAIL and counts.min() >= _STATES_FOR_TAIL
    if can_tell and (gaps > wide).sum() <= due + 2.5 * math.sqrt(due) + 1:
        return 0.0
    return float(np.median(gaps) ** -math.log2(chance))

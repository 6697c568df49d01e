"""One pass over every reading: spikes, dropouts, and the sums that other checks need."""

import math
from collections import defaultdict
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from emcorr.chamber import campaigns, missing, segments
from emcorr.chamber.inspection import scatter
from emcorr.chamber.inspection.findings import (
    FEWEST_STATES,
    PASSED,
    TOO_FEW_STATES,
    Finding,
    counted,
    failed,
    listed,
)
from emcorr.chamber.inspection.sheets import Sheet
from emcorr.chamber.ragged import patterns
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, IntArray

_SPIKE = 10.0  # the least ratio to the highest sound reading at its frequency
_WIDE = 0.05  # the chance of a wide gap
_STATES_FOR_TAIL, _POINTS_FOR_TAIL = 20, 64
_DROPOUT = 1e-4  # the largest ratio to the mean power
_SMOOTH = 0.1  # the largest mean square step of such a sweep, over its power
_PASSIVE = 1.02  # |S|, with room for the error of a calibration


class Readings:
    """What a pass over a sheet finds. Readings are given as (states, points).

    By point: the `count`, `mean`, `lowest` and `highest` power of the usable readings, and how
    many were `measured`. `patterns` has the points by the states that they lack, as packed bits.
    `tied` has the blocks in which some reading equals the one before.
    """

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        blocks: list[_Block] = []
        self.patterns: dict[bytes, list[int]] = defaultdict(list)
        for block in sheet.each(_Block):
            blocks.append(block)
            while block.patterns:
                bits, points = block.patterns.popitem()
                self.patterns[bits] += points
        self._sums = np.hstack([block.sums for block in blocks])
        self.mean, self.lowest, self.highest = self._sums[1:]
        self.measured = np.hstack([block.measured for block in blocks])
        self.tied = [at for at, block in zip(sheet.blocks, blocks, strict=True) if block.is_tied]
        self._active = [block.active for block in blocks if block.active]
        self.spikes: IntArray = np.hstack([block.spikes for block in blocks])
        self.dropouts = self._beyond_chance(np.hstack([block.lows for block in blocks]))
        self._sum_again(np.unique(self.dropouts[1]))
        sheet.hide(*self.faults)

    @property
    def count(self) -> IntArray:
        """Of the usable readings at each point."""
        return np.asarray(self._sums[0], int)

    @property
    def faults(self) -> IntArray:
        """The spikes and the dropouts."""
        return np.hstack([self.spikes, self.dropouts])

    def finding(self, cells: IntArray, fault: str) -> Finding:
        """Of the spikes or of the dropouts."""
        if not (count := cells.shape[1]):
            return PASSED if self.count.max() >= FEWEST_STATES else TOO_FEW_STATES
        names = (self._sheet.reading(*cell) for cell in cells.T[np.lexsort(cells)])
        how_many = counted(count, "reading is", "readings are")
        return failed(f"{how_many} {fault}: {listed(names, count)}", cells[0])

    def passivity(self) -> Finding:
        """Whether any |S| exceeds 1."""
        if not self._active:
            return PASSED
        power, state, point, _ = max(self._active)
        count = counted(sum(each[3] for each in self._active), "reading", "readings")
        where = self._sheet.reading(state, point)
        return failed(f"|S| exceeds 1 in {count}, up to {math.sqrt(power):.3g} in {where}", [state])

    def _beyond_chance(self, lows: FloatArray) -> IntArray:
        """By Simes's rule: a Rayleigh power lies below u times its mean with the chance u."""
        lows = lows[:, np.argsort(lows[2])]
        expected = self.count.sum() * lows[2]
        sure = np.flatnonzero(expected < self._sheet.chance * np.arange(1, expected.size + 1))
        return lows[:2, : sure.max(initial=-1) + 1].astype(int)

    def _sum_again(self, points: IntArray) -> None:
        """At these points, without their faults."""
        sheet, (states, places) = self._sheet, self.faults
        for run in segments.blocks(points.size, 4 * sheet.states) if points.size else ():
            power = sheet.power(sheet.read(some := points[run])).copy()
            inside = np.isin(places, some)
            power[states[inside], np.searchsorted(some, places[inside])] = np.nan
            self._sums[:, some] = _sums(power)


def _sums(power: FloatArray) -> FloatArray:
    """The count, the mean, the lowest and the highest of each column."""
    total, count = power.sum(axis=0), np.full(power.shape[1], len(power))
    if np.isnan(total).any():
        known = ~np.isnan(power)
        total, count = power.sum(axis=0, where=known), known.sum(axis=0)
    return np.array([count, total / count, np.fmin.reduce(power), np.fmax.reduce(power)])


class _Block:
    """The same for some neighbouring points. It keeps none of their readings."""

    def __init__(self, sheet: Sheet, at: slice, every: NDArray[Any]) -> None:
        values = np.ascontiguousarray(sheet.kept(every))
        power = sheet.power(values)
        self._sum(power)
        self._require_sound(sheet, at, values)
        self._note_missing(at, every)
        packed = values if (self.count == len(values)).all() else scatter.packed(values)[0]
        self.is_tied = bool((packed[1:] == packed[:-1]).any())
        self.active: tuple[float, int, int, int] | None = None
        if (over := np.flatnonzero(self.highest > _PASSIVE**2)).size:
            self._note_active(power[:, over], over + at.start)
        self.spikes = self._spikes(sheet, at, power)
        if self.spikes.size:
            power = power.copy()
            power[self.spikes[0], self.spikes[1] - at.start] = np.nan
            self._sum(power)
        self.lows = self._lows(sheet, at, values, power)

    def _sum(self, power: FloatArray) -> None:
        self.sums = _sums(power)
        self.count = self.sums[0].astype(int)
        self.mean, self.lowest, self.highest = self.sums[1:]

    def _note_missing(self, at: slice, every: NDArray[Any]) -> None:
        self.measured = self.count
        self.patterns = {bytes(-(-len(every) // 8)): list(range(at.start, at.stop))}
        if (self.count < len(every)).any():
            lost = np.isnan(every)
            self.measured, self.patterns = len(every) - lost.sum(axis=0), patterns(lost, at.start)

    def _require_sound(self, sheet: Sheet, at: slice, values: NDArray[Any]) -> None:
        if np.isinf(self.highest).any():
            state, point = np.argwhere(np.isinf(sheet.power(values)))[0]
            raise InputError(
                f"{sheet.name} is {values[state, point]:.6g} in "
                f"{sheet.reading(state, at.start + point)}, but its power must be finite or NaN."
            )
        if (self.lowest < 0).any():
            campaigns.require_linear(f"{sheet.name}[:, {at.start}:]", values)

    def _note_active(self, power: FloatArray, points: IntArray) -> None:
        state, column = divmod(int(np.nanargmax(power)), points.size)
        count = int((power > _PASSIVE**2).sum())
        self.active = power[state, column], state, int(points[column]), count

    def _spikes(self, sheet: Sheet, at: slice, power: FloatArray) -> IntArray:
        """Readings among the highest tenth that stand far above the next one down."""
        count, top = self.count, self.highest
        others = (self.mean * count - top) / (count - 1)
        doubtful = np.flatnonzero((top > _SPIKE * others) & (count >= FEWEST_STATES))
        if not doubtful.size:
            return np.empty((2, 0), int)
        chance = sheet.chance / sheet.points
        ordered = -np.sort(-power[:, doubtful], axis=0)[: count.max() // 10 + 2]
        gaps = ordered[:-1] / ordered[1:]
        gaps[(np.arange(len(gaps))[:, None] > count[doubtful] // 10) | ~np.isfinite(gaps)] = 0
        least = np.array([_gap_by_chance(n, chance) for n in count[doubtful].tolist()])
        if (gaps > least).any():
            least = np.maximum(least, _gap_by_resonance(power[:, count >= FEWEST_STATES], chance))
        faintest = np.where(gaps > least, ordered[:-1], np.inf).min(axis=0)
        states, columns = np.nonzero(power[:, doubtful] >= faintest)
        return np.array([states, at.start + doubtful[columns]])

    def _lows(self, sheet: Sheet, at: slice, values: NDArray[Any], power: FloatArray) -> FloatArray:
        """The state, the point and the chance of each reading that may be a dropout."""
        mean, count = self.mean.copy(), self.count
        doubtful = np.flatnonzero((self.lowest < _DROPOUT * mean) & (count >= FEWEST_STATES))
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
            low[low == 0] = last_digit ** (2 if sheet.is_amplitude else 1)
        odds = _odds_of_fade(power[:, doubtful] / mean[doubtful], states, among)
        return np.array([states, at.start + columns, odds * low / mean[columns]])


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

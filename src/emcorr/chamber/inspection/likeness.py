"""States that are much more alike, or much less, than neighbours in this sweep usually are."""

import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.chamber import missing
from emcorr.chamber.inspection import scatter
from emcorr.chamber.inspection.findings import (
    FEWEST_STATES,
    NAMED,
    PASSED,
    TOO_FEW_STATES,
    Finding,
    counted,
    failed,
    listed,
)
from emcorr.chamber.inspection.sheets import Sheet
from emcorr.core.types import BoolArray, FloatArray, IntArray

_ALIKE = 0.9  # the least correlation of a near copy
_CLOSER = 0.25  # and its largest squared distance, over that of neighbours
_FURTHER = 6.0  # the least squared distance of a jump, over that of neighbours
_STALLED = 0.01  # a step that is so much smaller than the large ones is not a usual one
_FEWEST_SHAPE = 3.0
_ROWS = 256  # states that are compared at once with those before them
_PAIRS = 2**24  # the most that are compared, which is all up to 4,096 states
_TOO_NARROW = Finding(None, "It needs more frequencies, far enough apart to be independent.")


class Likeness:
    """The distances between the states of a sheet, with each point scaled to unit variance.

    `copies` has the pairs (later, earlier) of near copies, and `highest` the largest correlation
    of each state with another.
    """

    def __init__(self, sheet: Sheet, twins: BoolArray) -> None:
        self._sheet = sheet
        self.copies: IntArray = np.empty((0, 2), int)
        self.highest = np.full(sheet.states, np.nan)
        self._partner = np.zeros(sheet.states, int)
        self._unable: Finding | None = TOO_FEW_STATES
        self._states, self._x = _scaled(sheet, twins)
        if len(self._x) < FEWEST_STATES:
            return
        self._gaps = np.diff(sheet.stir[self._states])
        self._step = float(np.median(self._gaps))
        self._squares = abs(np.diff(self._x, axis=0)) ** 2
        sizes = self._squares.mean(axis=1)
        moving = sizes >= _STALLED * np.quantile(sizes, 0.9)
        self._usual = float(np.median(sizes[moving]))
        ratios = scatter.over_usual(self._squares[moving])
        self._shape = float(np.median(scatter.shapes(ratios, 1.0 if sheet.is_complex else 2.0)[1]))
        self._samples = len(ratios) / scatter.span_of_states(np.minimum(ratios, 10))
        self._unable = None if self._shape >= _FEWEST_SHAPE else _TOO_NARROW
        if not self._unable:
            self._compare()

    def near_copies(self, describe: bool) -> Finding:
        """For people. Copies are given their correlation over all points, as they were measured."""
        if self._unable:
            return self._unable
        sheet = self._sheet
        if not (count := len(self.copies)):
            return (
                Finding(True, f"The most alike are {self._closest(self.highest)}.")
                if describe
                else PASSED
            )
        named = self.copies[:NAMED]
        pairs = map(self._pair, named, _correlations(sheet.each(partial(_products, named))))
        text = f"{counted(count, 'state is a near copy', 'states are near copies')}: "
        text += listed(pairs, count, "; ")
        lags, how_often = np.unique(self.copies[:, 0] - self.copies[:, 1], return_counts=True)
        if (lag := lags[how_often.argmax()]) > 1 and how_often.max() > max(2, count / 2):
            unit = " states" * (sheet.unit == "state")
            text += f". The field repeats after {sheet.place(abs(lag * self._step))}{unit}"
        elif count == 1 and np.isfinite(others := self._of_the_others()).any():
            text += f". Next come {self._closest(others)}"
        return failed(text, self.copies.ravel())

    def jumps(self) -> Finding:
        """Steps that are far larger than the others of a smooth sweep."""
        if self._unable:
            return self._unable
        if self._usual * _FURTHER > 2:  # the distance of independent states
            return Finding(None, "It needs steps so fine that neighbouring states are alike.")
        # So that a sharp resonance at a few frequencies cannot decide for all.
        capped = np.minimum(self._squares / self._usual, 50)
        ratio = capped.mean(axis=1) / np.maximum(abs(self._gaps / self._step), 1) ** 2
        chance = scatter.chances(ratio, np.asarray(self._shape), self._samples)[1]
        steps = np.flatnonzero((ratio > _FURTHER) & (chance < self._sheet.chance / ratio.size))
        if not steps.size:
            return PASSED
        alone = steps[np.isin(steps - 1, steps)]
        names = {
            step: f"{self._sheet.state(self._states[step])} fits neither of its neighbours"
            for step in alone.tolist()
        }
        for step in np.setdiff1d(steps, [*alone, *(alone - 1)]).tolist():
            before, after = map(self._sheet.state, self._states[step : step + 2])
            names[step + 1] = f"the field jumps from {before} to {after}"
        text = listed((names[step] for step in sorted(names)), len(names), "; ")
        return failed(text, self._states[list(names)])

    def _compare(self) -> None:
        x, states = self._x, self._states
        norms = (abs(x) ** 2).mean(axis=1)
        highest, partner = np.zeros(len(x)), np.zeros(len(x), int)
        reach = min(max(_PAIRS // len(x), 1), len(x))
        allowed = self._sheet.chance / (len(x) * reach / 2)
        copies = []
        for start in range(1, len(x), _ROWS):
            rows = np.arange(start, min(start + _ROWS, len(x)))
            before = slice(max(start - reach, 0), rows[-1])
            products = x[rows].conj() @ x[before].T / x.shape[1]
            alike = abs(products) / np.sqrt(norms[rows, None] * norms[before])
            later = rows[:, None] <= np.arange(before.start, before.stop)
            alike[later | np.isnan(alike)] = 0
            highest[rows], partner[rows] = alike.max(axis=1), before.start + alike.argmax(axis=1)
            better = np.flatnonzero(alike.max(axis=0) > highest[before])
            highest[before.start + better] = alike.max(axis=0)[better]
            partner[before.start + better] = rows[alike[:, better].argmax(axis=0)]

            distance = norms[rows, None] + norms[before] - 2 * products.real
            distance[alike < _ALIKE] = np.inf
            nearest = before.start + distance.argmin(axis=1)
            apart = self._sheet.stir[states[rows]] - self._sheet.stir[states[nearest]]
            expected = self._usual * np.fmin(abs(apart / self._step), 1) ** 2
            ratio = distance.min(axis=1).clip(0) / expected
            chance = scatter.chances(ratio, np.asarray(self._shape), self._samples)[0]
            close = (ratio < _CLOSER) & (chance < allowed)
            copies.append(states[np.column_stack([rows, nearest])[close]])
        self.copies = np.vstack(copies)
        self.highest[states], self._partner[states] = highest.clip(max=1), states[partner]

    def _of_the_others(self) -> FloatArray:
        return np.where(np.isin(self._partner, self.copies), np.nan, self.highest)

    def _closest(self, highest: FloatArray) -> str:
        """Of the pairs that are most alike, the one that is so as measured, in the sample."""
        states = np.argsort(-highest)[: min(8, np.isfinite(highest).sum())]
        pairs = np.sort(np.column_stack([states, self._partner[states]]))[:, ::-1]
        alike = _correlations([_products(pairs, self._sheet, slice(None), self._sheet.sample)])
        return self._pair(pairs[alike.argmax()], alike.max())

    def _pair(self, pair: IntArray, alike: float) -> str:
        later, earlier = map(self._sheet.state, pair)
        digits = min(max(1 - math.floor(math.log10(max(1 - alike, 1e-9))), 2), 6)
        return f"{earlier} and {later}, correlated by {alike:.{digits}f}"


def _products(pairs: IntArray, sheet: Sheet, _at: slice, every: NDArray[Any]) -> NDArray[Any]:
    """Σ conj(a) b, Σ|a|² and Σ|b|² of the stirred parts of each pair of states."""
    amplitudes = sheet.amplitude(sheet.kept(every))
    rows = amplitudes[pairs.T] - missing.mean(amplitudes, 0)
    one, other = np.where(np.isnan(rows).any(axis=0), 0, rows)
    return np.array([np.vecdot(one, other), np.vecdot(one, one), np.vecdot(other, other)])


def _correlations(products: Iterable[NDArray[Any]]) -> FloatArray:
    across, one, other = abs(np.sum(list(products), axis=0))
    return np.asarray(across / np.sqrt(one) / np.sqrt(other))


def _scaled(sheet: Sheet, twins: BoolArray) -> tuple[IntArray, FloatArray]:
    """The states of the fullest points, in order, and their stirred parts at unit variance."""
    known = ~np.isnan(sheet.sample) & ~twins[:, None]
    counts = known.sum(axis=0)
    points = counts >= max(0.9 * counts.max(), 1)
    states = np.flatnonzero(known[:, points].sum(axis=1) >= max(0.9 * points.sum(), 1))
    states = states[np.argsort(sheet.stir[states], stable=True)]
    values = sheet.sample[np.ix_(states, points)]
    if states.size < FEWEST_STATES:
        return states, values
    values = values[:, ~np.isnan(values).any(axis=0)]
    x = missing.centred(sheet.amplitude(values), 0)
    spread = np.sqrt((abs(x) ** 2).mean(axis=0))
    x = x[:, spread > 0] / spread[spread > 0]
    return (states, x) if x.size else (states[:0], x[:0])

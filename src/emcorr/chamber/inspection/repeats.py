"""Exact repeats: a state that was saved twice, and readings that an instrument did not renew."""

from collections.abc import Collection
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from emcorr.chamber import missing
from emcorr.chamber.inspection import scatter
from emcorr.chamber.inspection.findings import (
    FEWEST_STATES,
    PASSED,
    Finding,
    counted,
    failed,
    listed,
)
from emcorr.chamber.inspection.sheets import Sheet
from emcorr.core.types import BoolArray, FloatArray, IntArray

_FEWEST_POINTS = 8  # fewer rounded readings may all agree by chance
_FINE = 1e-3  # readings that tie so rarely do so one at a time
_MARGIN = 4.0  # on the ties that rounding explains


class Repeats:
    """Those of a sheet. Readings that are `clipped` by a detector are ties of another kind.

    `twins` has for each state the first that equals it at all points, and `count` the repeated
    readings at each point. With no twins and no clipping, only the `tied` blocks are read.
    """

    def __init__(self, sheet: Sheet, clipped: Collection[float], tied: list[slice]) -> None:
        self._sheet = sheet
        self.twins = _twins(sheet, list(clipped))
        self.is_twin = self.twins != np.arange(sheet.states)
        self.count = np.zeros(sheet.points, int)
        self._stale = np.zeros(sheet.states, int)
        self._where = np.zeros(sheet.points, bool)
        self._run, self._too_coarse = 0, False
        blocks = sheet.blocks if clipped or self.is_twin.any() else tied
        for block in sheet.each(partial(_Block, self.is_twin, list(clipped)), blocks):
            self.count[block.at], self._where[block.at] = block.count, block.where
            self._stale[block.states] += block.stale
            self._run = max(self._run, block.run)
            self._too_coarse |= block.too_coarse

    def finding(self) -> Finding:
        """For people."""
        sheet, faults = self._sheet, []
        twins, stale = np.flatnonzero(self.is_twin), np.flatnonzero(self._stale)
        if twins.size:
            pairs = (f"{sheet.state(s)} equals {sheet.state(self.twins[s])}" for s in twins)
            how_many = counted(twins.size, "state is an exact copy", "states are exact copies")
            faults.append(f"{how_many}: {listed(pairs, twins.size)}")
        if stale.size:
            how_many = counted(int(self._stale.sum()), "reading equals", "readings equal")
            runs = f", in runs of up to {self._run + 1:,}" * (self._run > 1)
            faults.append(
                f"{how_many} the one before exactly{sheet.within(np.flatnonzero(self._where))}"
                f"{runs}: in {listed(map(sheet.state, stale), stale.size)}"
            )
        if faults:
            return failed("; ".join(faults), [*twins, *stale])
        if self._too_coarse:
            return Finding(None, "The readings have too few digits to tell a repeat from chance.")
        return PASSED if sheet.states > 1 else Finding(None, "It needs 2 states.")


class _Block:
    """The same for some neighbouring points, with the number of `stale` readings of `states`."""

    def __init__(
        self, is_twin: BoolArray, clipped: list[float], sheet: Sheet, at: slice, every: NDArray[Any]
    ) -> None:
        values = sheet.kept(every)
        self.at, self.count = at, (~np.isnan(values[is_twin])).sum(axis=0)
        self.states = self.stale = np.empty(0, int)
        self.where, self.run, self.too_coarse = np.zeros(self.count.size, bool), 0, False
        if clipped:
            values = np.where(np.isin(values, clipped), np.nan, values)
        if is_twin.any():
            values = np.where(is_twin[:, None], np.nan, values)
        self._find_stale(sheet, values)

    def _find_stale(self, sheet: Sheet, values: NDArray[Any]) -> None:
        """Ties with the reading before, where a point, a state or the block has too many."""
        values, states = scatter.packed(values)
        ties = values[1:] == values[:-1]
        if not ties.any():
            return
        steps = ~np.isnan(values[1:])
        some = np.arange(0, ties.shape[1], max(ties.shape[1] // 32, 1))  # these speak for the rest
        judged = np.union1d(some, np.flatnonzero(ties.any(axis=0)))
        chances = _chance_of_tie(values[:, judged])
        each = np.full(ties.shape[1], chances[np.isin(judged, some)].mean())
        each[judged] = chances
        ties &= each < 1
        self.too_coarse = bool((each >= 1).mean() > 0.5)
        expected = steps * np.where(each < 1, each, 0)
        together = _points_in_one(sheet, values) if each.mean() > _FINE else 1.0
        allowed = sheet.chance / 3 * values.shape[1] / sheet.points

        def beyond_chance(axis: int | None, tries: int) -> BoolArray:
            found, due = (x.sum(axis, keepdims=True) for x in (ties, expected))
            alike = 1 if axis == 0 else np.minimum(together, found)  # such points tie as one
            chance = special.gammainc(found / alike, due / alike)
            return np.asarray((found > 0) & (chance < allowed / tries))

        stale = ties & (beyond_chance(0, ties.shape[1]) | beyond_chance(1, len(ties)))
        ties &= ~stale
        stale |= ties & beyond_chance(None, 1)
        if stale.any():
            self.count += stale.sum(axis=0)
            self.states, self.stale = np.unique(states[1:][stale], return_counts=True)
            self.where = stale.any(axis=0)
            edges = np.flatnonzero(np.diff(np.pad(stale.T, ((0, 0), (1, 1))).ravel()))
            self.run = int((edges[1::2] - edges[::2]).max())


def _chance_of_tie(values: NDArray[Any]) -> FloatArray:
    """How often rounding alone makes a reading equal the one before, in each packed column.

    Ties between readings far apart show how coarse the digits are. Neighbours tie more often, by
    as much as they lie closer. Where the usual step is one last digit, the chance is 1.
    """
    values = values.copy()
    values[1:][values[1:] == values[:-1]] = np.nan
    values = scatter.packed(values)[0]
    count = (~np.isnan(values)).sum(axis=0)
    order = np.argsort(values, axis=0)
    ordered, index = np.take_along_axis(values, order, 0), np.arange(len(values))[:, None]
    new = np.vstack([np.ones((1, values.shape[1]), bool), ordered[1:] != ordered[:-1]])
    first = np.maximum.accumulate(np.where(new, index, 0))
    far_ties = (index - first).sum(axis=0)
    far = (far_ties + far_ties.mean() + 1 / far_ties.size) / (count * (count - 1) / 2)

    def short_step(ranks: IntArray) -> FloatArray:
        """The lower quartile of the steps."""
        placed = np.empty(values.shape)
        np.put_along_axis(placed, order, np.where(np.isnan(ordered), np.nan, ranks), 0)
        steps = np.sort(abs(np.diff(placed, axis=0)), axis=0)
        return np.asarray(steps[np.maximum(count - 2, 0) // 4, range(count.size)])

    closer = np.maximum(0.134 * count / short_step(first), 1)  # 0.134 for independent values
    chance = _MARGIN * far * closer ** (2 if values.dtype.kind == "c" else 1)
    coarse = (short_step(new.cumsum(axis=0)) <= 1) & (far_ties > count / 4)
    return np.where(coarse | ~(chance < 1), 1.0, chance)


def _twins(sheet: Sheet, clipped: list[float]) -> IntArray:
    """States that agree in the sample are compared in full."""
    own = np.arange(sheet.states)
    twins, sample = own.copy(), sheet.sample
    telling = (~np.isnan(sample) & (sample != 0) & ~np.isin(sample, clipped)).sum(axis=1)
    firsts: dict[bytes, int] = {}
    for state in np.flatnonzero(telling >= _FEWEST_POINTS).tolist():
        twins[state] = firsts.setdefault(sample[state].tobytes(), state)
    if (later := np.flatnonzero(twins != own)).size:
        equal = reduce(np.logical_and, sheet.each(partial(_are_equal, twins[later], later)))
        twins[later[~equal]] = later[~equal]
    if (twins == own).all() or (others := sample[twins == own]).shape[0] < FEWEST_STATES:
        return twins
    each = min(float(_chance_of_tie(scatter.packed(others)[0]).mean()), 0.9)
    chance = each ** np.maximum(telling / _points_in_one(sheet, others), 3) * sheet.states**2 / 2
    return np.where(chance < sheet.chance, twins, own)


def _are_equal(
    firsts: IntArray, later: IntArray, _sheet: Sheet, _at: slice, values: NDArray[Any]
) -> BoolArray:
    one, other = values[firsts], values[later]
    return np.asarray(((one == other) | (np.isnan(one) & np.isnan(other))).all(axis=1))


def _points_in_one(sheet: Sheet, values: NDArray[Any]) -> float:
    """How many neighbouring points make one independent one."""
    return scatter.span(missing.centred(scatter.over_usual(sheet.power(values)).clip(max=10), 0))

"""One pass over every reading: its outliers, and the sums and the sample that checks need."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.chamber import campaigns
from emcorr.chamber.inspection import outliers, scatter
from emcorr.chamber.inspection.findings import (
    FEWEST_STATES,
    PASSED,
    TOO_FEW_STATES,
    Finding,
    counted,
    failed,
    listed,
)
from emcorr.chamber.inspection.outliers import Sums
from emcorr.chamber.inspection.sheets import Sheet
from emcorr.chamber.ragged import patterns
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, IntArray

_PASSIVE = 1.02  # |S|, with room for the error of a calibration


class Readings:
    """What a pass over a sheet finds. Readings are given as (states, points).

    By point: the `sums` of the usable readings, and how many were `measured`. `patterns` has the
    points by the states that they lack, as packed bits. `tied` has the blocks in which some reading
    equals the one before. The pass also gives the sheet its sample.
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
        sheet.sample = np.hstack([block.sample for block in blocks])
        self.sums = Sums(*map(np.hstack, zip(*(block.sums for block in blocks), strict=True)))
        self.measured = np.hstack([block.measured for block in blocks])
        self.tied = [at for at, block in zip(sheet.blocks, blocks, strict=True) if block.is_tied]
        self._active = [block.active for block in blocks if block.active]
        self.spikes: IntArray = np.hstack([block.spikes for block in blocks])
        lows = np.hstack([block.lows for block in blocks])
        self.dropouts = outliers.dropouts(lows, self.sums.states.sum(), sheet.chance)

    @property
    def faults(self) -> IntArray:
        """The spikes and the dropouts."""
        return np.hstack([self.spikes, self.dropouts])

    def leave_out_faults(self) -> None:
        """Of the sheet's sample, and of the sums, which still hold the dropouts."""
        sheet, points = self._sheet, np.unique(self.dropouts[1])
        sheet.hide(*self.faults)
        blocks = [at for at in sheet.blocks if np.ptp(np.searchsorted(points, [at.start, at.stop]))]
        for at, again in zip(blocks, sheet.each(_sound_sums, blocks), strict=True):
            for whole, part in zip(self.sums, again, strict=True):
                whole[at] = part

    def finding(self, cells: IntArray, fault: str) -> Finding:
        """Of the spikes or of the dropouts."""
        if not (count := cells.shape[1]):
            return PASSED if self.sums.states.max() >= FEWEST_STATES else TOO_FEW_STATES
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


def _sound_sums(sheet: Sheet, at: slice, every: NDArray[Any]) -> Sums:
    return Sums.of(sheet.power(sheet.sound(at, every)))


class _Block:
    """The same for some neighbouring points. Of their readings it keeps only the sample's."""

    def __init__(self, sheet: Sheet, at: slice, every: NDArray[Any]) -> None:
        values = np.ascontiguousarray(sheet.kept(every))
        power = sheet.power(values)
        self.sums = Sums.of(power)
        self._require_sound(sheet, at, values)
        self._note_missing(at, every)
        self._note_active(at, power)
        first, stop = np.searchsorted(sheet.sampled, [at.start, at.stop])
        self.sample = values.take(sheet.sampled[first:stop] - at.start, axis=1)
        packed = values if (self.sums.states == len(values)).all() else scatter.packed(values)[0]
        self.is_tied = bool((packed[1:] == packed[:-1]).any())

        self.spikes = outliers.spikes(power, self.sums, sheet.chance / sheet.points)
        if self.spikes.size:
            power = power.copy()
            power[*self.spikes] = np.nan
            self.sums = Sums.of(power)
        self.lows = outliers.lows(values, power, self.sums, sheet.is_amplitude)
        self.spikes[1] += at.start
        self.lows[1] += at.start

    def _require_sound(self, sheet: Sheet, at: slice, values: NDArray[Any]) -> None:
        if np.isinf(self.sums.highest).any():
            state, point = np.argwhere(np.isinf(sheet.power(values)))[0]
            raise InputError(
                f"{sheet.name} is {values[state, point]:.6g} in "
                f"{sheet.reading(state, at.start + point)}, but its power must be finite or NaN."
            )
        if (self.sums.lowest < 0).any():
            campaigns.require_linear(f"{sheet.name}[:, {at.start}:]", values)

    def _note_missing(self, at: slice, every: NDArray[Any]) -> None:
        self.measured = self.sums.states
        self.patterns = {bytes(-(-len(every) // 8)): list(range(at.start, at.stop))}
        if (self.measured < len(every)).any():
            lost = np.isnan(every)
            self.measured, self.patterns = len(every) - lost.sum(axis=0), patterns(lost, at.start)

    def _note_active(self, at: slice, power: FloatArray) -> None:
        """The highest power over 1, its state and point, and how many such there are."""
        self.active: tuple[float, int, int, int] | None = None
        if (self.sums.highest > _PASSIVE**2).any():
            state, column = divmod(int(np.nanargmax(power)), power.shape[1])
            count = int((power > _PASSIVE**2).sum())
            self.active = power[state, column], state, at.start + column, count

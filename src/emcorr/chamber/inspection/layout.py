"""Checks of what was measured at all: missing states, gaps in the angles, pairs of variables."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from emcorr.chamber.grids import grid_of, usual_step
from emcorr.chamber.inspection.findings import PASSED, Finding, counted, decibels, failed, listed
from emcorr.chamber.inspection.readings import Readings
from emcorr.chamber.inspection.sheets import Sheet
from emcorr.chamber.ragged import GAP, has_own_steps, holes
from emcorr.core.types import BoolArray, IntArray

_NEARLY_A_TURN = 0.95
_UNEQUAL = 0.1  # |S21 − S12|² over |S21|²


def steps(sheet: Sheet) -> Finding:
    """Gaps, repeated values and unequal steps in the stir axis.

    Where frequencies have steps of their own, the axis mixes them, and the finest are judged.
    """
    if sheet.states < 3:
        return Finding(None, "It needs 3 states.")
    order = np.argsort(sheet.stir, stable=True)
    whole = _steps(sheet, order)
    if whole.passed is not False:
        return whole
    known = ~np.isnan(sheet.read(sheet.sampled, every=True))
    counts = known.sum(axis=0)
    finest = known[:, counts >= 0.9 * counts.max()].any(axis=1)
    return _steps(sheet, order[finest[order]]) if finest.sum() >= 3 else whole


def _steps(sheet: Sheet, order: IntArray) -> Finding:
    stir = sheet.stir[order]
    gaps = np.diff(stir)
    if (twice := np.flatnonzero(gaps == 0)).size:
        names = (f"{sheet.state(order[i + 1])} stands twice" for i in twice)
        return failed(listed(names, twice.size), order[twice + 1])
    step, unit = usual_step(gaps), " state" * (sheet.unit == "state")
    wide = np.flatnonzero(gaps > GAP * step)
    faults = [f"between {sheet.state(order[i])} and {sheet.state(order[i + 1])}" for i in wide]
    turn, covered = math.tau / step, np.ptp(stir) / step + 1
    whole_steps = sheet.unit == "rad" and abs(turn - round(turn)) < 1e-3
    if whole_steps and _NEARLY_A_TURN * turn < covered < turn - 0.5:
        faults.append(f"between {sheet.state(order[-1])} and the end of the turn")
    if faults:
        text = f"the usual step is {sheet.place(step)}{unit}, but there is a gap "
        return failed(text + listed(faults, len(faults), "; "), order[wide + 1])
    if not grid_of(stir):
        low, high = sheet.place(gaps.min()), sheet.place(gaps.max())
        return failed(f"the steps are unequal, from {low} to {high}")
    if sheet.unit == "state":
        return Finding(None, "The states have no angles or times.")
    return Finding(True, f"The steps are {sheet.place(np.ptp(stir) / gaps.size)}, with no gap.")


def missing(sheet: Sheet, readings: Readings) -> Finding:
    """Readings that are NaN. A point may have fewer states, if they are in equal steps."""
    counts = readings.measured
    if sheet.has_position and counts.any():  # high frequencies need fewer positions
        counts = np.trim_zeros(counts, "b")
    if (counts == sheet.states).all():
        return PASSED
    absent = np.ones(sheet.states, bool)
    for lost, points in _patterns(sheet, readings, counts.size):
        absent &= lost
        if counts.size < sheet.points and 0 in points:
            # Those may be the states of the frequencies that this position lacks.
            absent &= not has_own_steps(sheet.stir, sheet.unit, ~lost)
    total, first, last = 0, np.full(sheet.states, sheet.points), np.full(sheet.states, -1)
    for lost, points in _patterns(sheet, readings, counts.size):
        gaps = holes(sheet.stir, sheet.unit, ~lost, len(points) > 1) | absent
        total += int(gaps.sum()) * len(points)
        first[gaps], last[gaps] = first[gaps].clip(max=points[0]), last[gaps].clip(points[-1])
    if not total:
        low, high = counts.min(), counts.max()
        return Finding(True, f"The frequencies have {low:,} to {high:,} states, in equal steps.")
    states = np.flatnonzero(last >= 0)
    names = (sheet.state(s) + sheet.within(np.array([first[s], last[s]])) for s in states)
    how_many = counted(total, "reading is", "readings are")
    return failed(f"{how_many} missing: {listed(names, states.size)}", states)


def _patterns(sheet: Sheet, readings: Readings, stop: int) -> Iterator[tuple[BoolArray, list[int]]]:
    """The states that are lost together, and the rising points before `stop` that lose them."""
    for bits, points in readings.patterns.items():
        if before := [point for point in points if point < stop]:
            yield np.unpackbits(np.frombuffer(bits, np.uint8), count=sheet.states) > 0, before


def reciprocity(forward: Sheet, backward: Sheet) -> Finding:
    """Whether a transmission is the same both ways."""
    one, other = forward.sample, backward.read(forward.sampled)
    known = ~np.isnan(one - other)
    total = forward.power(one).sum(axis=1, where=known)
    differences = forward.power(one - other).sum(axis=1, where=known)
    if not total.any():
        return Finding(None, "It needs a transmission in both directions.")
    share = differences[total > 0] / total[total > 0]
    usual, states = float(np.median(share)), np.flatnonzero(total > 0)
    if usual > _UNEQUAL:
        return failed(f"{backward.name} differs by {math.sqrt(usual):.0%} of the amplitude")
    if (odd := states[share > max(_UNEQUAL, 100 * usual)]).size and known.sum() >= 8 * share.size:
        return failed(
            f"{backward.name} differs in {listed(map(forward.state, odd), odd.size)}", odd
        )
    if not usual:
        return Finding(True, f"{backward.name} equals {forward.name}.")
    return Finding(True, f"{backward.name} matches {forward.name} to {decibels(usual):.0f} dB.")


def copied_positions(digests: Sequence[bytes | None], names: Sequence[str]) -> Finding:
    """Positions that hold the same readings, from the digests of their samples."""
    firsts: dict[bytes, int] = {}
    pairs = [
        f"position {names[later]} equals position {names[first]}"
        for later, digest in enumerate(digests)
        if digest and (first := firsts.setdefault(digest, later)) < later
    ]
    return failed(listed(pairs, len(pairs))) if pairs else Finding(None)

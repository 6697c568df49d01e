"""Checks of the level of whole states: one that is wrong, a drift, a stirrer that stood still."""

import math

import numpy as np
from scipy import special

from emcorr.chamber import missing
from emcorr.chamber.inspection import scatter
from emcorr.chamber.inspection.findings import (
    FEWEST_STATES,
    PASSED,
    TOO_FEW_STATES,
    Finding,
    decibels,
    failed,
    listed,
)
from emcorr.chamber.inspection.sheets import Sheet
from emcorr.core.types import FloatArray

_WRONG_DB, _PLAINLY_WRONG_DB = 2.0, 8.0
_DRIFT_DB, _DRIFT_DEG = 0.5, 3.0
_DRIFT_OF_BARE_DB = 2.0  # such states may be the places of an antenna, whose match changes
_FEWEST_SAMPLES = 8
_SPIKE = 5.0  # times the level that a tenth of a state exceeds
_STILL, _STILL_REFLECTION = 10**-2.5, 10**-4.5  # stirred over total power


def wrong_levels(sheet: Sheet) -> tuple[Finding, FloatArray]:
    """States that are too weak or too strong, and the level of each. Plain ones are dropped."""
    ratios = scatter.over_usual(sheet.power(sheet.sample))
    level = missing.mean(ratios, 1)
    if (known := np.isfinite(level)).sum() < FEWEST_STATES:
        return TOO_FEW_STATES, level / missing.mean(level, 0)
    level /= np.median(level[known])
    samples = known.sum() / scatter.span_of_states(np.minimum(ratios, 10))
    allowed = np.full(sheet.states, sheet.chance / (4 * known.sum()))
    searches = [(slice(None), _WRONG_DB, allowed.copy())]
    if level[first := np.argmax(known)] < 1:  # as when an instrument was not yet ready
        searches[0][2][first] = sheet.chance / 4
    if len(parts := scatter.bands(ratios.shape[1], 24, 8)) > 1:
        searches += [(part, _PLAINLY_WRONG_DB, allowed / len(parts)) for part in parts]
    found: dict[int, str] = {}
    plain = np.zeros(sheet.states, bool)
    for part, least_db, chance in searches:
        for state, ratio in _off_level(ratios[:, part], least_db, samples, chance).items():
            if not plain[state]:
                found[state] = _level(sheet, state, ratio, sheet.within(sheet.sampled[part]))
                plain[state] = abs(decibels(ratio)) > _PLAINLY_WRONG_DB
    if not found:
        low, high = (decibels(end) for end in (level[known].min(), level[known].max()))
        return Finding(
            True, f"The states lie {low:+z.1f} to {high:+z.1f} dB from the usual."
        ), level
    sheet.dropped = plain
    return failed(listed((found[s] for s in sorted(found)), len(found), "; "), found), level


def _off_level(
    ratios: FloatArray, least_db: float, samples: float, allowed: FloatArray
) -> dict[int, float]:
    """The level of each state that is off beyond chance, and at most of its points."""
    ratios = _without_spikes(ratios)
    level, shape = scatter.shapes(ratios, 1.0)
    off = 10 * np.log10(level)
    states = np.flatnonzero(abs(off) > least_db)
    chance = np.minimum(*scatter.chances(level[states], shape[states], samples))
    if not (states := states[chance < allowed[states]]).size:
        return {}
    middle = np.sort(ratios, axis=1)[range(len(ratios)), ((~np.isnan(ratios)).sum(axis=1) - 1) // 2]
    most_off = 10 * np.log10(middle[states] / np.nanmedian(middle))
    states = states[(most_off / off[states] > 0.5) | (level[states] == 0)]
    return dict(zip(states.tolist(), level[states].tolist(), strict=True))


def _without_spikes(ratios: FloatArray) -> FloatArray:
    """A few readings that stand far above the rest of their state do not make its level."""
    counts = (~np.isnan(ratios)).sum(axis=1)
    high = np.sort(ratios, axis=1)[range(len(ratios)), (9 * (counts - 1) // 10).clip(0)]
    limit = np.where((counts >= _FEWEST_SAMPLES) & (high > 0), _SPIKE * high, np.inf)
    return np.where(ratios > np.maximum(limit, _SPIKE**2)[:, None], np.nan, ratios)


def _level(sheet: Sheet, state: int, ratio: float, where: str) -> str:
    if not ratio:
        return f"{sheet.state(state)} is zero{where}"
    side = "below" if ratio < 1 else "above"
    noise = ", as a reading of noise would be" * bool(ratio < 0.01)
    return f"{sheet.state(state)} is {abs(decibels(ratio)):.1f} dB {side} the others{where}{noise}"


def drift(sheet: Sheet) -> Finding:
    """A trend from the first state to the last, in the power or in the unstirred phase."""
    power = sheet.power(sheet.sample)
    usual = missing.mean(power, 0)
    change, chance = _trend(power / usual)
    if math.isnan(chance):
        return Finding(None, f"It needs {_FEWEST_SAMPLES} independent states.")
    first, last = (max(1 + side * change / 2, 0.05) for side in (-1, 1))
    step = decibels(last / first) if chance < sheet.chance / 2 else 0.0
    turn = _turn(sheet, usual) if sheet.is_complex else 0.0
    level = f"the level {'rises' if step > 0 else 'falls'} by about {abs(step):.1f} dB"
    ends = f"from {sheet.state(0)} to {sheet.state(sheet.states - 1)}"
    faults = [level] * (abs(step) > (_DRIFT_OF_BARE_DB if sheet.unit == "state" else _DRIFT_DB))
    if abs(turn) > _DRIFT_DEG:
        faults.append(f"the phase of the unstirred part turns by about {turn:+.0f}°")
    if faults:
        return failed(f"{' and '.join(faults)} {ends}")
    if abs(step) > _DRIFT_DB:
        return Finding(True, f"{level} {ends}, as it may if an antenna was moved.")
    return PASSED


def _turn(sheet: Sheet, usual: FloatArray) -> float:
    """That of the unstirred phase over the sweep, in degrees, or 0 if chance explains it."""
    turned = sheet.sample * (missing.mean(sheet.sample, 0).conj() / usual)
    if not (unstirred := float(missing.mean(turned.real.ravel(), 0))) > 0.2:
        return 0.0
    change, chance = _trend(np.where(np.isnan(turned), np.nan, turned.imag))
    return math.degrees(change / unstirred) if chance < sheet.chance / 2 else 0.0


def _trend(values: FloatArray) -> tuple[float, float]:
    """The change of the mean over the sweep, by a straight line, and its chance by Student."""
    weights = (~np.isnan(values)).sum(axis=1)
    if (states := np.count_nonzero(weights)) < _FEWEST_SAMPLES:
        return math.nan, math.nan
    place = np.linspace(0, 1, len(values))
    place -= weights @ place / weights.sum()
    means = missing.centred(values, 0).sum(axis=1) / np.maximum(weights, 1)
    slope = float(weights * place @ means / (weights @ place**2))
    samples = states / scatter.span_of_states(values - slope * place[:, None])
    if samples < _FEWEST_SAMPLES:
        return math.nan, math.nan
    freedom = 0.7 * samples - 3  # a sweep less its own mean and trend looks rougher than it is
    variance = weights @ (means - slope * place) ** 2 / (weights @ place**2) / freedom
    return slope, float(2 * special.stdtr(freedom, -abs(slope) / np.sqrt(variance + 1e-300)))


def stirring(sheet: Sheet, is_main: bool) -> Finding:
    """Whether the readings change from state to state at all.

    Beside a transmission a reflection need only move: in a lossy chamber little comes back.
    """
    values = sheet.sample[:, (~np.isnan(sheet.sample)).sum(axis=0) > 1]
    if sheet.is_complex:
        stirred, total = (
            missing.mean(sheet.power(x), 0) for x in (values - missing.mean(values, 0), values)
        )
    else:  # about a strong unstirred part, the variance of the power is twice their product
        power = sheet.power(values)
        total = missing.mean(power, 0)
        stirred = total * missing.mean((power / total - 1) ** 2, 0) / 2
    if not (total > 0).any():
        return Finding(None, "It needs 2 states.")
    stirred, total = stirred[total > 0], total[total > 0]
    share = stirred.sum() / total.sum() if sheet.is_response else np.median(stirred / total)
    if share > (_STILL_REFLECTION if sheet.is_reflection or sheet.is_response else _STILL):
        return PASSED
    if share < 1e-20:
        return failed("all states are the same")
    if sheet.is_reflection and not is_main:
        return PASSED
    return failed(f"what changes from state to state is {-decibels(share):.0f} dB below the rest")

"""The ends of an instrument's range: the floor and the ceiling of a detector, and noise."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from emcorr.chamber import missing
from emcorr.chamber.inspection import scatter
from emcorr.chamber.inspection.findings import (
    FEWEST_STATES,
    PASSED,
    TOO_FEW_STATES,
    Finding,
    decibels,
    failed,
)
from emcorr.chamber.inspection.sheets import Sheet
from emcorr.core.types import FloatArray

_GROUPS = 16  # of the lines of a spectrum
_FEWEST_IN_GROUP = 64
_RUN, _MOST_STATES = 64, 512  # the points and the states of a band that are transformed
_PEAK = 4.0  # a spectrum with a lower one may be flat through coarse steps alone
_NOISY = 0.1  # the share of noise in the stirred power
_NO_SIGNAL = 1e-9  # |S|²: Q/C is higher in any chamber
_RANGE = 100.0  # of an impulse response


def detector_range(sheet: Sheet) -> tuple[Finding, list[float]]:
    """Whether magnitudes stop short at a floor or a ceiling, and the values at which they pile."""
    if sheet.is_complex:
        return Finding(None, "It is for magnitudes without a phase."), []
    values = scatter.packed(sheet.sample)[0]
    if (~np.isnan(values)).sum(axis=0).max() < FEWEST_STATES:
        return TOO_FEW_STATES, []
    faults, piles = [], []
    arrivals = np.append(values[0], values[1:][values[1:] != values[:-1]])
    levels, visits = np.unique(arrivals[~np.isnan(arrivals)], return_counts=True)
    for side, end, way in (("floor", 0, 1), ("ceiling", -1, -1)):
        rivals = max(visits[::way][1:9].max(initial=0), 1)
        if levels.size > 8 and visits[end] > 3 * rivals + 3 * math.sqrt(rivals):
            piles.append(float(levels[end]))
            at = values == levels[end]
            faults.append(
                f"{at.sum() / (~np.isnan(values)).sum():.1%} of the readings stand on a {side} of "
                f"{levels[end]:.4g}{sheet.within(sheet.sampled[at.any(axis=0)])}"
            )
    if levels[0] not in piles and (fault := _missing_fades(sheet, sheet.power(values))):
        faults.append(fault)
    return (failed("; ".join(faults)) if faults else PASSED), piles


def _missing_fades(sheet: Sheet, power: FloatArray) -> str:
    """The lowest reading, against the Rice distribution of the same mean and variance."""
    ratios = power / missing.mean(power, 0)
    lowest, variance = np.fmin.reduce(ratios), missing.mean((ratios - 1) ** 2, 0)
    stirred = 1 - np.sqrt(1 - variance.clip(1e-3, 1))
    below = special.chndtr(2 * lowest / stirred, 2, 2 / stirred - 2)
    counts = (~np.isnan(ratios)).sum(axis=0) * (variance > 1e-3)
    parts = scatter.bands(ratios.shape[1], 16, 16)
    found: list[int] = []
    for part in parts:
        # The readings that should lie lower. In clean data their number is exponential.
        due = np.nan_to_num(below[part] * counts[part] / scatter.span_of_states(ratios[:, part]))
        samples = max(due.size / scatter.span(missing.centred(ratios[:, part], 0)), 1)
        limit = special.gammainccinv(samples, sheet.chance / len(parts)) / samples
        if np.median(due) > 0.5 + limit:
            found += range(part.start, part.stop)
    if not found:
        return ""
    return (
        f"the power stays above {np.nanmedian(lowest[found]):.2g} of its mean"
        f"{sheet.within(sheet.sampled[found])}, where a field that varies as much spends "
        f"{np.nanmedian(below[found]):.0%} of its time lower. That looks like a detector's floor"
    )


def noise(sheet: Sheet) -> Finding:
    """Bands in which the spectra along the states and along the frequencies have a high floor."""
    if sheet.is_response:
        return _range_of_response(sheet)
    parts = scatter.bands(sheet.points, _RUN, 16)
    starts = (max((part.start + part.stop - _RUN) // 2, part.start) for part in parts)
    middles = [slice(start, min(start + _RUN, sheet.points)) for start in starts]
    total, stirred, bound, floor = np.array(list(sheet.each(_band, middles))).T
    heard = floor[np.isfinite(floor)] * stirred[np.isfinite(floor)]
    at_floor = (bound > 0.5) & (stirred < 2 * np.median(heard) if heard.size else False)
    dead = (total < _NO_SIGNAL) & sheet.is_complex & ~(bound < 0.5)
    if (noisy := (floor > _NOISY) | at_floor | dead).any():
        ends = [(part.start, part.stop - 1) for part, bad in zip(parts, noisy, strict=True) if bad]
        where = sheet.within(np.array(ends))
        if (at_floor | dead).any():
            level = decibels(float(stirred[at_floor | dead].min()))
            scale = f", at {level:.0f} dB" * sheet.is_complex
            return failed(f"the readings sink into noise{where}{scale}")
        share = float(np.nanmax(floor))
        return failed(f"noise makes up as much as {share:.0%} of the stirred power{where}")
    if (bound < _NOISY).all():
        margin = min(-decibels(float(bound.max())), 150)
        return Finding(True, f"The noise is at least {margin:.0f} dB below the stirred power.")
    return Finding(None, "Noise cannot be told from the field without finer steps, or more.")


def _band(sheet: Sheet, at: slice, every: NDArray[Any]) -> tuple[float, float, float, float]:
    """The total and the stirred power, the most that can be noise, and what plainly is."""
    values = sheet.sound(at, every)
    values = values[~np.isnan(values).all(axis=1)]
    if len(values) < 2 or np.isnan(values).mean() > 0.01:
        return math.nan, math.nan, math.nan, math.nan
    total = float(np.nanmean(sheet.power(values)))
    x = missing.centred(values if sheet.is_complex else sheet.power(values), 0)
    stirred = float(np.mean(abs(x) ** 2)) if sheet.is_complex else total
    steps = np.diff(sheet.axis(at))
    floors = [_floor(x[:, :: max(x.size // (_RUN * _MOST_STATES), 1)].T)]
    if steps.size and np.ptp(steps) < 0.01 * abs(steps[0]):
        floors.append(_floor(x[:: max(len(x) // _MOST_STATES, 1)]))
    shares, plain = np.array(floors).T
    shares = shares if sheet.is_complex else 1 - np.sqrt(1 - shares.clip(max=1))
    bound = float(np.fmin.reduce(shares))
    return total, stirred, bound, bound if (plain * shares)[plain > 0].any() else math.nan


def _floor(rows: NDArray[Any]) -> tuple[float, bool]:
    """The lowest level of their spectrum over its mean, and whether it is flat beside a peak."""
    count, length = len(rows) / scatter.span(rows.real.T), rows.shape[1]
    count /= 1 if rows.dtype.kind == "c" else 2  # the halves of a real spectrum are the same
    if length < 2 * _GROUPS or count * length < _FEWEST_IN_GROUP * _GROUPS or not rows.any():
        return math.nan, False
    window = np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2
    lines = fft.fftshift((abs(fft.fft(rows * window)) ** 2).mean(axis=0))
    groups = np.sort([group.mean() for group in np.array_split(lines / lines.mean(), _GROUPS)])
    low, middle = groups[: _GROUPS // 4].mean(), groups[_GROUPS // 4 : _GROUPS // 2].mean()
    slack = 1.05 + 2 * math.sqrt(_GROUPS / (count * length))
    flat = middle < slack * low
    plain = flat and groups[-1] > _PEAK * slack**2 * middle
    return float((low + middle) / 2 if flat else low), bool(plain)


def _mean_power(sheet: Sheet, _at: slice, every: NDArray[Any]) -> FloatArray:
    return missing.mean(sheet.power(sheet.kept(every)), 0)


def _range_of_response(sheet: Sheet) -> Finding:
    profile = np.concatenate(list(sheet.each(_mean_power)))
    profile = profile[~np.isnan(profile)]
    if profile.size < 4 * _GROUPS:
        return Finding(None, f"It needs {4 * _GROUPS} delays.")
    levels = [profile[part].mean() for part in scatter.bands(profile.size, 4, 50)]
    fall = min(decibels(max(levels) / min(levels)), 300)
    if fall > decibels(_RANGE):
        return Finding(True, f"The response falls by {fall:.0f} dB from its peak.")
    return failed(f"the response falls by only {fall:.0f} dB from its peak")

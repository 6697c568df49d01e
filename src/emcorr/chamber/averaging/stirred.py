"""The stirred power of a band, and how many independent samples its mean is worth."""

import math
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy import fft

from emcorr.chamber import missing
from emcorr.chamber.averaging.runs import by_block, sampled
from emcorr.chamber.estimation import eigenvalues
from emcorr.chamber.estimation.sweeps import sweeps_of
from emcorr.core.types import BoolArray, FloatArray

_SYMMETRY = 12  # the highest order of a stirrer that is looked for
_CLEAR = 3.0  # standard errors
_FEWEST, _SAMPLE = 10, 128  # frequencies, over which the states are compared in pairs
_FEWEST_LINES, _FLAT = 32, 1.15  # for a floor: states, and the most that it falls over an eighth
_HIDDEN = 0.6  # with a count below this share of the spectrum's, alike states are not neighbours
_MEANS_PER_POWER = 0.7  # N_m/N_p: 1/2 with a cusp, 1/√2 for a Gaussian spectrum, 1 for copies


class Stirred(NamedTuple):
    """Of one variable in one band, over all positions."""

    power: FloatArray  # by frequency
    accepted: FloatArray  # 1 − |⟨S⟩|² by frequency, which is a reflection's mismatch factor
    states: float = math.nan  # independent ones, at a position
    frequencies: float = math.nan  # independent ones
    positions: int = 1
    doubt: float = 0.0  # how far what was put back for the mean may be off, relative to the power
    restored: float = 1.0  # the factor by which that raised it
    left: float = 0.0  # the stirred power in the mean, by which `accepted` is too low
    floor: float = 0.0  # the share of the power in a flat floor of the stir spectrum, if one shows

    @property
    def samples(self) -> float:
        """Independent ones, in the mean over the band."""
        return self.states * self.frequencies * self.positions


class _Sums(NamedTuple):
    """Of a run of frequencies."""

    held: BoolArray  # the states that have a reading
    rows: FloatArray  # by frequency: the power, what is accepted, and the number of readings
    by_state: FloatArray | float = 0.0  # the stir spectrum
    frequencies: float = 0.0  # independent ones
    positions: int = 1  # that are stirred
    distinct: int = 1  # states


def stirred(band: xr.Variable, name: str, first: int = 0) -> Stirred:
    """The power is Σ|S − ⟨S⟩|²/(N − 1), and more where the states are correlated.

    Of a power with no phase, it is the mean. `first` is as for `by_block`.
    """
    is_field, whole = band.dtype.kind == "c", _summed(band, name, first)
    if whole.held.any() and not whole.held.all():
        band = band[:, whole.held]
        whole = _summed(band, name, first)
    _, (power, accepted, counts), by_state, frequencies, positions, distinct = whole
    if not frequencies:
        return Stirred(power, accepted)
    lines, repeats = np.asarray(by_state / np.sum(by_state)), frequencies * positions
    lost, doubt = _lost_line(lines, repeats, _CLEAR * is_field)
    most = min(np.nanmean(counts), distinct)
    if not is_field:  # the line at zero is the variance of the mean
        states = min(1 + 1 / lost, most)
        return Stirred(power, accepted, _hidden(band, states) or states, frequencies, positions)
    states = max(min(1 / _without_chance(lines @ lines, 1 / repeats), most - 1), 1)
    if unordered := _hidden(band, states):
        states, lost = max(unordered - 1, 1), max(1 / (_MEANS_PER_POWER * unordered - 1), lost)
        doubt = 0.4 * lost / (1 + lost)
    restored = (1 + lost) * (1 - 1 / lines.size)
    left = float(np.nanmean(power)) * restored * lost / (1 + lost)
    return Stirred(
        power * restored,
        accepted,
        states,
        frequencies,
        positions,
        doubt,
        restored,
        left,
        _floor(lines),
    )


def _floor(lines: FloatArray) -> float:
    """Where the outer half of the spectrum lies low and does not fall, as noise would make it."""
    if lines.size < _FEWEST_LINES:
        return 0.0
    order = abs(fft.fftfreq(lines.size))
    inner, outer = (lines[(at < order) & (order <= at + 1 / 8)].mean() for at in (1 / 4, 3 / 8))
    share = float(outer * lines.size)
    return share if share < 1 / 3 and inner < _FLAT * outer else 0.0


def _summed(band: xr.Variable, name: str, first: int) -> _Sums:
    return reduce(_joined, by_block(_of_block, band, name, first))


def _joined(one: _Sums, other: _Sums) -> _Sums:
    return _Sums(
        one.held | other.held,
        np.hstack([one.rows, other.rows]),
        one.by_state + other.by_state,
        one.frequencies + other.frequencies,
        max(one.positions, other.positions),
        max(one.distinct, other.distinct),
    )


def _of_block(values: NDArray[Any]) -> _Sums:
    is_field, known = values.dtype.kind == "c", ~np.isnan(values)
    held, count = np.asarray(known.any(axis=(0, 2))), known.sum(axis=1)
    mean = np.nansum(values, axis=1, dtype=complex if is_field else float) / count
    rest = np.nan_to_num(values - mean[:, None], copy=False)
    variance = (abs(rest) ** 2).sum(axis=1) / (count - 1)
    moved = variance > 1e-24 * abs(mean) ** 2  # by more than rounding
    power = np.where(moved, variance if is_field else mean.real, np.nan)
    accepted = 1 - abs(mean) ** 2 if is_field else np.full(mean.shape, np.nan)
    rows = np.array(
        [missing.mean(one, 0) for one in (power, accepted, np.where(moved, count, np.nan))]
    )
    if not (live := int(moved.any(axis=1).sum())):
        return _Sums(held, rows)
    distinct = max(np.unique(one).size for one in abs(rest).sum(axis=2))
    return _Sums(held, rows, *_lines(rest, live), live, distinct)


def _hidden(band: xr.Variable, states: float) -> float:
    """The first position's count from eigenvalues, if the order of the states hides it; else 0."""
    if states < _HIDDEN * band.shape[1] or band.shape[2] < _FEWEST:
        return 0.0
    values = sampled(band[0], np.arange(band.shape[2]), _SAMPLE).values
    sweeps = sweeps_of(xr.DataArray(values, dims=("stir", "frequency")), False)
    count = float(eigenvalues.counts(sweeps, np.ones(len(sweeps), bool))[0])
    return count if count < _HIDDEN * states else 0.0


def _lines(rest: NDArray[Any], positions: int) -> tuple[FloatArray, float]:
    """The power in each line of the stir spectrum, and the number of independent frequencies.

    A Gaussian field is worth 1/Σp² samples, where p are the shares of the lines of its spectrum:
    along the states that is the stir spectrum, and along the frequencies the delay profile.
    """
    by_state = (abs(fft.fft(rest, axis=1)) ** 2).sum(axis=(0, 2))
    by_delay = (abs(fft.fft(rest, axis=2)) ** 2).sum(axis=(0, 1))
    states, delays = by_state / by_state.sum(), by_delay / by_delay.sum()
    share = delays[0]  # for a power
    if rest.dtype.kind == "c":
        share = delays @ delays
        share = _without_chance(
            share, _without_chance(states @ states, share / positions) / positions
        )
    return by_state, 1 / min(max(share, 1 / delays.size), 1)


def _without_chance(squares: float, variance: float) -> float:
    """Σp² of the expected shares, from that of shares which scatter with this relative variance."""
    return squares / (1 + variance * (1 - squares))


def _lost_line(lines: FloatArray, repeats: float, clear: float) -> tuple[float, float]:
    """The line at zero, which went with the mean, relative to the others; and its doubt.

    It is extrapolated from the first two lines of the stirrer. Their ratio to the power 1/3 is
    right for a Gaussian spectrum, and to the power 1 for one with a cusp. The spectrum is
    taken as flat unless the first line is above that by `clear` standard errors.
    """
    flat = 1 / (lines.size - 1)
    both = (lines + np.roll(lines[::-1], 1))[: lines.size // 2 + 1] / 2
    first = both[1 : _SYMMETRY + 1]
    order = 1 + int(np.argmax(first > first.max() / 5))
    error = 1 / math.sqrt(2 * repeats)
    if 2 * order >= both.size or both[order] < flat * (1 + clear * error):
        return flat, 0.0
    steepest = min(3 * both[order], 1)  # chance can make it steeper than any such spectrum is
    slope = float(np.log(both[order] / both[2 * order]).clip(0, steepest))
    lost = float(both[order]) * math.exp(2 / 3 * slope)
    return lost, lost / (1 + lost) * math.hypot(2 / 3 * slope, 4 * error)

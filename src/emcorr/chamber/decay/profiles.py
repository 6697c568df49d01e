"""From a campaign to its power by delay. Only a few states are in memory at a time."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy import fft

from emcorr.chamber.decay import doubts
from emcorr.chamber.decay.steps import Steps, widest
from emcorr.chamber.estimation.reading import measured
from emcorr.core import checks
from emcorr.core.caveats import Caveat
from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.types import BoolArray, ComplexArray, FloatArray, IntArray

_BLOCK = 1 << 19  # values read at a time
_NEARLY_WHOLE = 0.8  # the share of its points that a state needs, where few have all
_JITTER = 0.05  # of a step


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Profile:
    """Mean power by delay.

    Attributes
    ----------
    power, stirred
        What is fitted, and the part of it that stirring changes, which sets the window. They are
        the same for a reflection, and where no mean can be removed.
    bare
        Whether the mean is still in `stirred`.
    steps
        The frequencies behind it; None if it was measured by delay.
    spectrum
        The mean power at each of those frequencies, with or without the mean as `power` is.
    frequency
        The centre of the band, or NaN.
    """

    delay: FloatArray
    power: FloatArray
    stirred: FloatArray
    bare: bool
    states: int
    steps: Steps | None
    spectrum: FloatArray
    frequency: float
    caveats: tuple[Caveat, ...]

    @property
    def record(self) -> float:
        """Its length in s."""
        return float(self.delay[1] - self.delay[0]) * self.delay.size

    def moved(self, shift: int, backward: bool) -> "Profile":
        """Beginning so many samples later, and going round, in time that may run backward."""
        order = np.arange(self.delay.size) + shift
        order = (-order if backward else order) % order.size
        delay = self.delay + shift * (self.delay[1] - self.delay[0])
        return replace(self, delay=delay, power=self.power[order], stirred=self.stirred[order])


def is_reflection(parameter: str) -> bool:
    """Whether the name is that of S11, S22 and so on."""
    return bool(re.fullmatch(r"(power_)?s(\d+)_?\2", parameter))


def variable_of(campaign: xr.Dataset, parameter: str | None) -> xr.DataArray:
    """The variable to analyse, by position, stir, and frequency or delay."""
    if isinstance(campaign, xr.Dataset) and "delay" in campaign.dims:
        if (unit := campaign["delay"].attrs.get("units", "s")) != "s":
            raise InputError(f"delay is in {unit!r}. Convert it to s.")
        centre = campaign.coords.get("frequency", xr.DataArray(np.nan))
        sweeps = campaign.drop_vars("frequency", errors="ignore").rename(delay="frequency")
        sweeps = sweeps.assign_coords(frequency=sweeps["frequency"].values)
        variable = measured(sweeps, parameter).rename(frequency="delay")
        variable = variable.assign_coords(frequency=float(centre.mean()))
    else:
        variable = measured(campaign, parameter)
        if variable.dtype.kind != "c":
            raise InputError(
                f"{variable.name} has no phase, and a delay profile needs it. Save the sweeps as "
                "real and imaginary parts, or as magnitude and phase."
            )
        if np.isnan(variable["frequency"].values).any():
            raise InputError(
                "The frequencies are not known, and a delay profile needs them. Give frequency= "
                "(--frequency start:stop:count)."
            )
    if "position" not in variable.dims:
        return variable.expand_dims("position")
    if variable.sizes["stir"] == 1:  # moving the antenna is all the stirring that there is
        return variable.transpose("stir", "position", ...)
    return variable


def profile_of(variable: xr.DataArray, columns: IntArray) -> Profile:
    """The profile of these frequencies of a variable, or of these delays."""
    if not columns.size:
        raise AccuracyError("The band holds none of the frequencies.")
    name, axis = str(variable.name), np.asarray(variable[variable.dims[-1]].values, float)
    present = sum(block.sum(axis=0) for block in _present(variable, columns))
    columns = columns[present > 0]
    if not columns.size:
        raise AccuracyError(f"{name} has no readings there: all are NaN.")
    steps = None if "delay" in variable.dims else widest(axis, columns)
    caveats = list(_of_steps(steps, axis[columns])) if steps else []
    columns = steps.columns if steps else _rising_delays(axis, columns)
    chosen, given = _states(variable, columns, steps is None or steps.even)
    sums = _Sums(steps, columns.size)
    for place, states in enumerate(chosen):
        sums.add(variable[place], states, columns)
    if sums.states < given or sums.holes:
        caveats.append(doubts.incomplete(given - sums.states, sums.holes))
    if not sums.freedom:
        caveats += [doubts.said("one-reflection")] * is_reflection(name)
    stirred, power = sums.profiles()
    alone = is_reflection(name) and sums.freedom > 0
    first, last = axis[columns[[0, -1]]]
    return Profile(
        delay=steps.delay if steps else np.linspace(first, last, columns.size),
        power=stirred if alone else power,
        stirred=stirred,
        bare=not sums.freedom,
        states=sums.states,
        steps=steps,
        spectrum=sums.spectrum(alone),
        frequency=float(steps.hertz[[0, -1]].mean() if steps else variable["frequency"]),
        caveats=tuple(caveats),
    )


class _Sums:
    """Powers summed over states, about the mean of each position and of that mean."""

    def __init__(self, steps: Steps | None, points: int) -> None:
        self._steps = steps
        self.states = self.freedom = self.holes = 0
        self._by_delay = np.zeros((2, steps.size if steps else points))
        self._by_point, self._counts = np.zeros((2, points)), np.zeros((2, points))

    def add(self, variable: xr.DataArray, states: IntArray, columns: IntArray) -> None:
        """Take in these states of one position."""
        if not states.size:
            return
        count, total = np.zeros(columns.size), np.zeros(columns.size, complex)
        for block in _blocks(variable, states, columns):
            count += (block == block).sum(axis=0)
            total += np.nansum(block, axis=0)
        self.states += states.size
        self.holes += int((states.size - count).sum())
        mean = total / np.maximum(count, 1)
        self._counts += [np.maximum(count - 1, 0), count]
        if variable.dtype.kind != "c":  # powers by delay, which have no mean field to remove
            self._by_delay[1] += states.size * mean.real
            return
        self.freedom += states.size - 1
        self._by_point[1] += count * abs(mean) ** 2
        self._by_delay[1] += states.size * self._power(np.where(count, mean, np.nan)[None])
        for block in _blocks(variable, states, columns):
            stirred = block - mean
            self._by_point[0] += np.nansum(stirred.real**2 + stirred.imag**2, axis=0)
            self._by_delay[0] += self._power(stirred)

    def profiles(self) -> tuple[FloatArray, FloatArray]:
        """The stirred power and the whole power, by delay."""
        whole = np.maximum(self._by_delay.sum(axis=0) / self.states, 0)
        return np.maximum(self._by_delay[0] / self.freedom, 0) if self.freedom else whole, whole

    def spectrum(self, stirred: bool) -> FloatArray:
        """The stirred power or the whole power, by frequency."""
        power = self._by_point[0] if stirred else self._by_point.sum(axis=0)
        count = self._counts[0 if stirred else 1]
        return np.asarray(power / np.where(count, count, np.nan))

    def _power(self, rows: ComplexArray) -> FloatArray:
        """Summed over the rows, by delay."""
        known, steps = rows == rows, self._steps
        if not (whole := known.all()):
            rows = np.where(known, rows, 0)
        if steps and steps.even and not (whole and steps.columns.size == steps.size):
            return _bridged(rows, known, steps)
        responses = steps.responses(rows) if steps else rows
        power: FloatArray = (responses.real**2 + responses.imag**2).sum(axis=0)
        return power if steps else power * len(rows) / np.maximum(known.sum(axis=0), 1)


def _bridged(rows: ComplexArray, known: BoolArray, steps: Steps) -> FloatArray:
    """The power by delay of sweeps with holes, which as zeros would spread it over all delays.

    The profile is the transform of the correlation in frequency. Each lag of that is scaled up by
    the weight of the pairs that it lacks.
    """
    size, taper = steps.size, steps.taper(np.arange(float(steps.size)))

    def correlation(values: NDArray[Any]) -> ComplexArray:
        return np.asarray(fft.fft((abs(fft.ifft(values * taper, 2 * size)) ** 2).sum(axis=0)))

    ideal = len(rows) * correlation(np.ones((1, size))).real
    weight = correlation(steps.on_grid(known.astype(complex))).real
    gain = np.divide(ideal, weight, out=np.ones(2 * size), where=weight > 1e-9 * weight[0])
    return np.asarray(fft.ifft(correlation(steps.on_grid(rows)) * gain).real[::2] * (2 * size) ** 2)


def _blocks(variable: xr.DataArray, states: IntArray, columns: IntArray) -> Iterator[NDArray[Any]]:
    """These rows and columns of one position, a few rows at a time."""
    first, last = columns.min(), columns.max()
    for rows in np.array_split(states, math.ceil(states.size * (last - first + 1) / _BLOCK)):
        if rows.size:
            block = np.asarray(variable.variable[rows, first : last + 1].values)
            yield block if (np.diff(columns) == 1).all() else block[:, columns - first]


def _present(variable: xr.DataArray, columns: IntArray) -> Iterator[BoolArray]:
    """Which readings there are, by blocks of states, one position after another."""
    for position in variable:
        for block in _blocks(position, np.arange(len(position)), columns):
            checks.require(str(variable.name), block, ~np.isinf(block), "finite or NaN")
            yield block == block


def _states(variable: xr.DataArray, columns: IntArray, holes: bool) -> tuple[list[IntArray], int]:
    """The states to use at each position, and how many have any reading.

    Whole sweeps are best. Only if they are few do those with `holes` count too.
    """
    shares = np.concatenate([block.mean(axis=1) for block in _present(variable, columns)])
    shares = shares.reshape(variable.shape[:2])
    given, used = int((shares > 0).sum()), shares == 1
    if holes and 2 * used.sum() <= given:
        used = shares >= _NEARLY_WHOLE
    if not used.any():
        raise AccuracyError(
            f"No state has readings at more than {shares.max():.0%} of the points, which is too "
            "few for a delay profile. Choose a band that was measured whole."
        )
    return [np.flatnonzero(row) for row in used], given


def _of_steps(steps: Steps, hertz: FloatArray) -> Iterator[Caveat]:
    if steps.hertz[0] > hertz.min() or steps.hertz[-1] < hertz.max():
        yield doubts.segment(steps.hertz[0], steps.hertz[-1])
    if steps.even and steps.columns.size < steps.size:
        yield doubts.missing_frequencies(steps.size - steps.columns.size)
    if steps.jitter > _JITTER:
        yield doubts.jitter(steps.jitter)


def _rising_delays(delay: FloatArray, columns: IntArray) -> IntArray:
    columns = columns[np.argsort(checks.real("delay", delay)[columns], stable=True)]
    times = delay[columns]
    if times.size < 24:
        raise AccuracyError(f"A decay needs at least 24 delays, and there are {times.size}.")
    if abs(times - np.linspace(times[0], times[-1], times.size)).max() >= np.ptp(times) / 500:
        raise AccuracyError("The delays are not in equal steps, and a decay time needs that.")
    return columns

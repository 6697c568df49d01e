"""From a campaign to its power by delay."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from emcorr.chamber import segments
from emcorr.chamber.decay import doubts, passes
from emcorr.chamber.decay.holes import Bridge
from emcorr.chamber.decay.passes import Pass
from emcorr.chamber.decay.steps import Steps, widest
from emcorr.chamber.decay.sums import Points, Sums, Totals
from emcorr.chamber.variables import is_reflection, measured
from emcorr.core import checks
from emcorr.core.caveats import Caveat
from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.types import BoolArray, ComplexArray, FloatArray, IntArray

_NEARLY_WHOLE = 0.8  # the share of its points that a state needs, where few have all
_MOST_SAMPLED, _SAMPLED = 16, 1 << 18  # states and readings, from which a bridge is learnt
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
    bridged
        The share of the readings that were missing, and were inferred from the others.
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
    bridged: float = 0.0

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
                "The frequencies are not known, and a delay profile needs them. Give --frequency "
                "start:stop:count (frequency= in Python)."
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
    points, found = _surveyed(variable, axis, columns)
    steps = points.steps
    caveats = list(_of_steps(steps, axis[columns[found.present]])) if steps else []
    points, by_position = _of_best_states(variable, points, found)
    sums, given = Totals(points, variable.dtype.kind == "c"), int((found.shares > 0).sum())
    for position in by_position:
        sums.add(position)
    if sums.states < given or sums.holes:
        caveats.append(doubts.incomplete(given - sums.states, sums.holes))
    if not sums.freedom:
        caveats += [doubts.said("one-reflection")] * is_reflection(name)
    stirred, power = sums.profiles()
    alone = is_reflection(name) and sums.freedom > 0
    first, last = axis[points.columns[[0, -1]]]
    return Profile(
        delay=steps.delay if steps else np.linspace(first, last, points.delays),
        power=stirred if alone else power,
        stirred=stirred,
        bare=not sums.freedom,
        states=sums.states,
        steps=steps,
        spectrum=sums.spectrum(alone),
        frequency=float(steps.hertz[[0, -1]].mean() if steps else variable["frequency"]),
        caveats=tuple(caveats),
        bridged=sums.holes / (sums.states * points.delays) if points.bridge else 0.0,
    )


def _surveyed(variable: xr.DataArray, axis: FloatArray, columns: IntArray) -> tuple[Points, Pass]:
    """The points that can be used, and a pass over them: the first, unless a column is empty."""
    try:
        points = _points(variable, axis, columns)
    except AccuracyError:  # perhaps not, once the empty columns are known
        points = None
    found = passes.over(
        variable, columns, points or Points(columns, None), 1 if points else math.inf
    )
    if not found.present.any():
        raise AccuracyError(f"{variable.name} has no readings there: all are NaN.")
    if points and found.present.all():
        return points, found
    points = _points(variable, axis, columns[found.present])
    return points, passes.over(variable, columns, points)


def _points(variable: xr.DataArray, axis: FloatArray, columns: IntArray) -> Points:
    if "delay" in variable.dims:
        return Points(_rising_delays(axis, columns), None)
    steps = widest(axis, columns)
    return Points(steps.columns, steps)


def _of_best_states(
    variable: xr.DataArray, points: Points, found: Pass
) -> tuple[Points, list[Sums]]:
    """Whole sweeps are best. Only if they are few do those with holes count too, bridged."""
    shares, bridges = found.shares, points.steps is None or points.steps.even
    least = _NEARLY_WHOLE if bridges and 2 * (shares == 1).sum() <= (shares > 0).sum() else 1
    if not (shares >= least).any():
        raise AccuracyError(
            f"No state has readings at more than {shares.max():.0%} of the points, which is too "
            "few for a delay profile. Choose a band that was measured whole."
        )
    if (least == 1 and points.columns.size == points.delays) or not bridges:
        return points, found.sums
    means = None
    if least < 1:
        means = [one.mean for one in passes.over(variable, points.columns, points, least).sums]
    if points.steps:
        sample = _sample(variable, points.columns, shares >= least)
        centred = is_reflection(str(variable.name)) and len(sample) > 1
        points = points._replace(bridge=Bridge.learnt(sample, points.steps, centred))
    return points, passes.over(variable, points.columns, points, least, means).sums


def _sample(variable: xr.DataArray, columns: IntArray, usable: BoolArray) -> ComplexArray:
    """Some `usable` states of the position with the most."""
    position = int(usable.sum(axis=1).argmax())
    most = min(max(_SAMPLED // columns.size, 2), _MOST_SAMPLED)
    states = segments.spread(np.flatnonzero(usable[position]), most)
    return np.asarray(variable.variable[position, states, columns].values, complex)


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

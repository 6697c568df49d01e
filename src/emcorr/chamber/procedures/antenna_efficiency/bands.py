"""The bands over which efficiencies are averaged, and the decay time in each."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from emcorr.chamber.averaging import division
from emcorr.chamber.averaging.bounds import Bounded
from emcorr.chamber.bands import members
from emcorr.chamber.decay.times import decay_time
from emcorr.core import checks
from emcorr.core.caveats import Caveat, collect, warn
from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.estimates import Estimate
from emcorr.core.types import FloatArray

DecayTime = float | Estimate

_NARROWEST = 1.05  # the stop of a band over its start, unless the user asks for less
_FOR_A_DECAY, _FOR_A_MEAN = 200, 25  # frequencies in a band
_ROUNDING = 1e-9


def edges_of(
    axes: Sequence[FloatArray],
    band: tuple[float, float] | None,
    bands: ArrayLike | None,
    width: float | None,
    decays: bool,
) -> FloatArray:
    """Within the frequencies that all runs have. One band holds all, if they are not known."""
    if any(np.isnan(axis).any() for axis in axes):
        if band is not None or bands is not None or width is not None:
            raise InputError("Bands need the frequencies. Give --frequency (frequency= in Python).")
        return np.full(2, np.nan)
    start, stop = max(axis[0] for axis in axes), min(axis[-1] for axis in axes)
    if start > stop * (1 + _ROUNDING):
        covered = ", ".join(f"{axis[0] / 1e6:.6g} to {axis[-1] / 1e6:.6g} MHz" for axis in axes)
        raise InputError(f"The runs have no band in common: they cover {covered}.")
    start, stop = sorted([start, stop])
    if band is not None:
        low, high = division.span("band", band, "Hz")
        if (start := max(start, low)) > (stop := min(stop, high)):
            raise InputError("The band holds none of the frequencies. Give its ends in Hz.")
    if bands is not None or width is not None:
        return division.edges(start, stop, bands, width)
    sparse = min((axis[(start <= axis) & (axis <= stop)] for axis in axes), key=len)
    return _automatic(sparse, start, stop, _FOR_A_DECAY if decays else _FOR_A_MEAN)


def _automatic(hertz: FloatArray, start: float, stop: float, fewest: int) -> FloatArray:
    edges, at = [start], 0
    while True:
        at = max(at + fewest, int(np.searchsorted(hertz, edges[-1] * _NARROWEST)))
        if at + fewest > hertz.size or hertz[at] * math.sqrt(_NARROWEST) > stop:
            return np.array([*edges, stop])
        edges.append(hertz[at])


def slices(axis: FloatArray, edges: FloatArray) -> list[slice]:
    """The `members` of each band, on a rising axis."""
    held = (members(axis, start, stop) for start, stop in pairwise(edges))
    return [slice(at[0], at[-1] + 1) if at.size else slice(0) for at in held]


def given_times(given: DecayTime | Sequence[DecayTime], runs: int, bands: int) -> list[Bounded]:
    """One that all runs share, or one for each."""
    times = np.asarray(given, object).ravel().tolist()
    if len(times) not in (1, runs):
        raise InputError(
            f"There are {len(times)} decay times for {runs} run{'s' * (runs > 1)}. Give one, or "
            "one for each run."
        )
    found = []
    for time in times:
        ends = (time.low, time.value, time.high) if isinstance(time, Estimate) else [time] * 3
        low, value, high = (checks.one_between("decay_time", end, 1e-15, 1e3) for end in ends)
        found.append(Bounded.between(np.full(bands, value), low, high))
    return found


def measured_times(
    run: xr.Dataset, name: str, parts: list[slice], window: tuple[float, float] | None, label: str
) -> Bounded:
    """NaN where there is none. Each kind of caveat is raised once, as its first band has it."""
    if run[name].dtype.kind != "c":
        raise InputError(
            f"{name} has no phase, so it gives no decay time. Give --decay-time "
            "(decay_time= in Python)."
        )
    times = np.full((len(parts), 3), np.nan)
    doubts: dict[str, list[tuple[slice, Caveat]]] = {}
    for row, part in zip(times, parts, strict=True):
        if not (band := run.isel(frequency=part)).sizes["frequency"]:
            continue
        with collect() as caveats:
            try:
                time = decay_time(band, window=window, parameter=name, keep_outliers=True)
                row[:] = time.value, time.low, time.high
            except AccuracyError as error:
                warn("decay-refused", str(error))
        for caveat in caveats:
            doubts.setdefault(caveat.code, []).append((part, caveat))
    for code, ((part, caveat), *others) in doubts.items():
        start, stop = run["frequency"].values[part][[0, -1]] / 1e6
        more = f" and in {len(others)} more band{'s' * (len(others) > 1)}" * bool(others)
        warn(code, f"Decay{label}, {start:.6g} to {stop:.6g} MHz{more}: {caveat.message}")
    return Bounded.between(*times.T)

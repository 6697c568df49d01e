"""Samples of a pattern, sorted into rings of constant θ and then spread evenly around each."""

import math
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, IntArray

MOST_RINGS, _MOST_NODES = 3601, 1 << 22
_SAME = math.radians(0.012)  # angles that are printed to 0.01° or to 0.0001 rad still match
_WIDEST = math.radians(100)  # so the two principal planes make a ring, and nothing less does
# From the mean of a repeated direction, as shares of the peak. A range repeats to about 0.5 dB.
_NOISY, _DIFFERENT = 0.01, 0.12
_MOST_SCATTER = math.radians(1)  # of the angles that are read back at one stop


class Ring(NamedTuple):
    """The samples at one θ, in the order of φ."""

    theta: float
    phi: FloatArray
    power: FloatArray

    @property
    def gaps(self) -> FloatArray:
        """From each azimuth to the next."""
        return np.diff(self.phi, append=self.phi[0] + math.tau)

    @property
    def is_pole(self) -> bool:
        """Whether the ring is a single direction."""
        return self.theta in (0, math.pi)


class Grid(NamedTuple):
    """Power (θ, φ), for an even number of azimuths in equal steps from `start`."""

    theta: FloatArray
    start: float
    power: FloatArray
    missing: FloatArray  # the share of each ring that is in holes
    error: float  # that of `halving_error` along the rings, at its worst


def sort(theta: FloatArray, phi: FloatArray, power: FloatArray) -> list[Ring]:
    """The rings from θ = 0 up. A direction may be named in any way, and more than once."""
    theta, phi = _at_stops("θ", theta) % math.tau, _at_stops("φ", phi)
    phi = (phi + math.pi * (theta > math.pi + _SAME) + _SAME / 2) % math.tau - _SAME / 2
    theta = np.minimum(theta, math.tau - theta)
    for mark in (0, math.pi / 2, math.pi):
        theta[abs(theta - mark) < _SAME] = mark
    (thetas, row), (phis, column) = _distinct(theta), _distinct(phi)
    if thetas.size > MOST_RINGS:
        raise InputError(
            f"The pattern has {thetas.size:,} values of θ, and the limit is {MOST_RINGS:,}. "
            "Give it on a grid of θ and φ, in steps of 0.05° or more."
        )
    places, place = np.unique(row * phis.size + column, return_inverse=True)
    means = np.bincount(place, power) / np.bincount(place)
    _check_repeats(theta, phi, power, place, abs(power - means[place]) / power.max())
    starts = np.searchsorted(places, np.arange(1, thetas.size) * phis.size)
    parts = np.split(phis[places % phis.size], starts), np.split(means, starts)
    return list(map(Ring, thetas.tolist(), *parts))


def _at_stops(name: str, angles: FloatArray) -> FloatArray:
    """Angles as a positioner reads them back, scattered about its stops, moved to those stops."""
    values, which = np.unique(angles, return_inverse=True)
    gaps = np.diff(values)
    firsts = np.flatnonzero(np.append(True, gaps > gaps.max(initial=0) / 4))
    sizes = np.diff(firsts, append=values.size)
    widths = values[firsts + sizes - 1] - values[firsts]
    if firsts.size < 4 or np.median(widths) <= _SAME:
        return angles
    if widths.max() > min(gaps[firsts[1:] - 1].min() / 4, _MOST_SCATTER):
        return angles
    middles = (values[firsts + (sizes - 1) // 2] + values[firsts + sizes // 2]) / 2
    whole = np.radians(np.round(2 * np.degrees(middles)) / 2)
    stops = whole if abs(whole - middles).max() <= widths.max() / 2 else middles
    moved = np.repeat(stops, sizes)[which]
    warn(
        "pattern-scatter",
        f"The values of {name} scatter about {stops.size} stops, and each is moved to its stop, by "
        f"{math.degrees(abs(moved - angles).max()):.2g}° at most.",
    )
    return moved


def _check_repeats(
    theta: FloatArray, phi: FloatArray, power: FloatArray, place: IntArray, misses: FloatArray
) -> None:
    """The samples of one direction may differ by noise, and no more."""
    worst = int(misses.argmax())
    others = power[place == place[worst]] / power.max()
    found = (
        f"The pattern has several values toward θ = {math.degrees(theta[worst]):.6g}°, "
        f"φ = {round(math.degrees(phi[worst]), 6):z.6g}°, from {others.min():.3g} to "
        f"{others.max():.3g} of its peak."
    )
    if misses[worst] > _DIFFERENT:
        raise InputError(
            f"{found} Give one frequency and one port, check the units of the angles, and check "
            "that θ is from the z axis and an elevation from the horizon."
        )
    if misses[worst] > _NOISY:
        warn("pattern-repeats", f"{found} Their mean is taken. Other samples may be as far off.")


def _distinct(angles: FloatArray) -> tuple[FloatArray, IntArray]:
    """The angles that differ by more than rounding, and which of them each one is."""
    values, which = np.unique(angles, return_inverse=True)
    new = np.diff(values, prepend=-math.inf) > _SAME
    return values[new], (np.cumsum(new) - 1)[which]


def closed(rings: list[Ring]) -> list[Ring]:
    """The rings whose samples go all the way round."""
    return [ring for ring in rings if ring.is_pole or ring.gaps.max() <= _WIDEST]


def averaged(rings: list[Ring]) -> Grid:
    """The mean of each ring, for a pattern that does not depend on φ."""
    means = np.array([[ring.power.mean()] * 2 for ring in rings])
    return Grid(np.array([ring.theta for ring in rings]), 0.0, means, np.zeros(len(rings)), 0.0)


def spread(rings: list[Ring]) -> Grid:
    """Closed rings on the azimuths of the fullest, or on finer ones if its steps are uneven."""
    fullest = max(rings, key=lambda ring: (not ring.is_pole) * ring.phi.size)
    count = round(math.tau / np.median(fullest.gaps))
    if count % 2 or np.ptp(fullest.gaps) > 2 * _SAME:
        count = max(2 * count, min(2 * round(math.tau / fullest.gaps.min()), 1440))
    if count * len(rings) > _MOST_NODES:
        raise InputError(
            f"The pattern needs a grid of {len(rings):,} × {count:,} directions, and the limit is "
            f"{_MOST_NODES:,} in all. Give it in coarser steps."
        )
    phi = fullest.phi[0] + math.tau / count * np.arange(count)
    power, missing, error = np.empty((len(rings), count)), np.zeros(len(rings)), 0.0
    for i, ring in enumerate(rings):
        if ring.is_pole:
            power[i], error = ring.power.mean(), max(error, float(np.ptp(ring.power)))
            continue
        power[i] = periodic(ring.phi, ring.power)(phi)
        missing[i] = holes(ring.gaps).sum() / math.tau
        error = max(error, halving_error(ring.phi, ring.power, closes=True))
    return Grid(np.array([ring.theta for ring in rings]), phi[0], power, missing, error)


def periodic(angles: FloatArray, values: FloatArray) -> CubicSpline:
    """The spline through values (angles, ...) around a circle."""
    around = np.append(angles, angles[0] + math.tau)
    return CubicSpline(around, np.concatenate([values, values[:1]]), bc_type="periodic")


def holes(gaps: FloatArray) -> FloatArray:
    """How much of each gap is a hole: what it has over the steps on both sides, if it is much."""
    padded = np.pad(gaps, 2, constant_values=np.inf)
    before, after = np.minimum(padded[:-4], padded[1:-3]), np.minimum(padded[3:-1], padded[4:])
    before, after = (np.where(np.isinf(side), 0, side) for side in (before, after))
    step = np.maximum(before, after)
    return np.where((gaps > 1.75 * step) & (step > 0), gaps - step, 0.0)


def halving_error(angles: FloatArray, values: FloatArray, closes: bool) -> float:
    """The worst miss of a spline through every other sample, at the samples that it leaves out."""
    worst = 0.0
    for first in (0, 1):
        kept = np.arange(angles.size) % 2 == first
        kept[[0, -1]] |= not closes
        spline = (periodic if closes else CubicSpline)(angles[kept], values[kept])
        worst = max(worst, float(abs(spline(angles) - values).max()))
    return worst

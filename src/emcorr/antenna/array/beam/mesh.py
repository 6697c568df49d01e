"""Sampling a pattern finely enough to meet every lobe, and climbing to the tops."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from emcorr.antenna.array.factor import Pattern
from emcorr.antenna.directions import project
from emcorr.antenna.lobes import TIE, WITHIN, Maxima
from emcorr.core.search import climb
from emcorr.core.types import BoolArray, FloatArray

Function: TypeAlias = Callable[[FloatArray], FloatArray]  # of directions (..., 3)

_SAMPLES_PER_LOBE = 4  # so a lobe's best sample is at least half of its top
_AT_ONCE = 1 << 17
_CLIMBS_AT_ONCE = 1 << 13


class Chart:
    """Points (θ, φ) about the array's long axis, so that a thin array needs few values of φ.

    φ runs from the second of `axes` toward the third. A `half` chart covers only that side.
    """

    def __init__(self, pattern: Pattern, axes: FloatArray, *, half: bool, line: bool) -> None:
        self.axes, self.half, self.line = axes, half, line
        element, geometry = pattern.element, pattern.geometry
        # A superdirective array has as many lobes as elements, however small it is.
        sides = np.ptp(project(geometry.offsets.T, axes.T), axis=0) * pattern.scale
        lobes = np.maximum([sides.max() + 4, sides[1:].max() + 4], min(geometry.count, 48) / 3)
        spans = np.array([math.pi, math.pi if half else math.tau])
        counts = np.ceil(spans * _SAMPLES_PER_LOBE * (lobes + element._degree / math.tau))
        if line:  # only the element varies around it
            counts[1] = 1 if element._isotropic else 17 + _SAMPLES_PER_LOBE * element._degree
        self.counts: FloatArray = counts
        self.step: FloatArray = spans / counts
        self._reach = 0.0 if counts[1] == 1 else math.pi / 2 if half else math.inf
        self._ground = None
        if element._grounded and not (half and abs(axes[2, 2]) == 1):
            self._ground = Chart(pattern, np.eye(3), half=True, line=False)
            self._ground.step[:] = self.step.min()

    def lines(self) -> list[FloatArray]:
        """The values of θ and of φ at the centres of the cells, which cover the chart."""
        return [
            math.pi / 2 + step * (np.arange(count) - (count - 1) / 2)
            for count, step in zip(self.counts, self.step, strict=True)
        ]

    def directions(self, theta: FloatArray, phi: FloatArray) -> FloatArray:
        """Unit vectors (..., 3). A path may run on through a pole, and stays on the chart."""
        radius = np.sin(theta)
        local = np.empty((*np.broadcast_shapes(theta.shape, phi.shape), 3))
        local[..., 0], local[..., 1] = np.cos(theta), radius * np.cos(phi)
        local[..., 2] = (abs(radius) if self.half or self.line else radius) * np.sin(phi)
        return project(local, self.axes)

    def points(self, u: FloatArray) -> FloatArray:
        """The points (..., 2) of unit vectors, with φ from -π/2 to 3π/2."""
        along, across, up = np.moveaxis(project(u, self.axes.T), -1, 0)
        theta = np.arctan2(np.hypot(across, up), along)
        return np.stack([theta, math.pi / 2 - np.arctan2(across, up)], axis=-1)

    def near(self, u: FloatArray, other: FloatArray) -> BoolArray:
        """Whether directions are within a step of one other, and so on the same lobe."""
        (theta, phi), there = np.moveaxis(self.points(u), -1, 0), self.points(other)
        turn = abs((phi - there[1] + math.pi) % math.tau - math.pi) * np.sin(theta)
        return np.asarray((abs(theta - there[0]) < self.step[0]) & (turn < self.step[1]))

    def climb(self, function: Function, starts: FloatArray, fineness: float = 1.0) -> Maxima:
        """The maxima nearest to the directions `starts` (m, 3), as directions and values."""
        reach = np.array([math.inf, self._reach])
        low, high = math.pi / 2 - reach, math.pi / 2 + reach
        points, values = climb(
            lambda points: function(self.directions(points[..., 0], points[..., 1])),
            self.points(starts).clip(low, high),
            self.step / fineness,
            low,
            high,
        )
        u = self.directions(points[:, 0], points[:, 1])
        if self._ground:  # the horizon is a cliff, which only the edge of a chart follows exactly
            low_down = abs(u[:, 2]) < self.step.min()
            u[low_down], values[low_down] = self._ground.climb(function, u[low_down], fineness)
        return Maxima(u, values)


class Mesh:
    """|F|² and E |F|² on the given lines of a chart, in single precision and in units of `unit`."""

    def __init__(
        self, pattern: Pattern, chart: Chart, theta: FloatArray, phi: FloatArray, unit: float
    ) -> None:
        self.chart, self._theta, self._phi, self.unit = chart, theta, phi, unit
        self.factor = np.empty((theta.size, 1 if chart.line else phi.size), np.float32)
        self.intensity = np.empty((theta.size, phi.size), np.float32)
        at_once = max(_AT_ONCE // phi.size, 1)
        for first in range(0, theta.size, at_once):
            rows = slice(first, first + at_once)
            u = chart.directions(theta[rows, None], phi)
            factor = pattern.factor_squared(u[:, : self.factor.shape[1]]) / unit
            self.factor[rows], self.intensity[rows] = factor, factor * pattern.element._power(u)

    def tops(self, samples: NDArray[Any], least: float) -> Maxima:
        """The samples of at least this value that no neighbour exceeds, the highest first."""
        padded = np.pad(samples, ((1, 1), (0, 0)), mode="edge")
        padded = np.maximum(np.maximum(padded[:-2], padded[2:]), samples)
        padded = np.pad(padded, ((0, 0), (1, 1)), mode="edge" if self.chart.half else "wrap")
        around = np.maximum(np.maximum(padded[:, :-2], padded[:, 2:]), padded[:, 1:-1])
        i, j = np.nonzero((samples == around) & (samples >= max(least / self.unit, 1e-37)))
        order = np.argsort(-samples[i, j], kind="stable")
        i, j = i[order], j[order]
        u = self.chart.directions(self._theta[i], self._phi[j])
        return Maxima(u, samples[i, j].astype(float) * self.unit)

    def lobe(self, top: FloatArray, least: float) -> Callable[[FloatArray], BoolArray]:
        """A test for the directions that are joined to `top` by samples of |F|² above `least`."""
        from scipy import ndimage  # slow to load

        labels, _ = ndimage.label(self.factor >= least / self.unit, np.ones((3, 3)))
        own = set(self._corners(labels, top[None]).ravel())
        if not self.chart.half:  # across the seam in φ
            seam = labels[:, [0, -1]]
            seam = seam[seam.all(axis=1)]
            while joined := set(seam[np.isin(seam, list(own)).any(axis=1)].ravel()) - own:
                own |= joined
        members = list(own - {0})
        return lambda u: (
            np.isin(self._corners(labels, u), members).any(axis=0) | self.chart.near(u, top)
        )

    def _corners(self, values: NDArray[Any], u: FloatArray) -> NDArray[Any]:
        """The values (4, m) at the corners of the cells that hold the directions."""
        first = np.array([self._theta[0], self._phi[0]])
        cell = np.floor((self.chart.points(u) - first) / self.chart.step).astype(int)
        corners = (cell + np.array([[0, 0], [0, 1], [1, 0], [1, 1]])[:, None]).clip(
            0, np.array(values.shape) - 1
        )
        return np.asarray(values[corners[..., 0], corners[..., 1]])


def highest(
    tops: Maxima,
    refine: Callable[[FloatArray], Maxima],
    ceiling: float,
    excluded: Callable[[FloatArray], BoolArray] | None = None,
) -> Maxima:
    """Refine the `tops` that could be the highest maximum outside an `excluded` region.

    The search ends early if it reaches the `ceiling`, which nothing can pass.
    """
    found, best, first = [Maxima(np.empty((0, 3)), np.empty(0))], 0.0, 0
    while first < tops.powers.size and tops.powers[first] >= WITHIN * best:
        close = int((tops.powers[first:] >= WITHIN * max(best, tops.powers[first])).sum())
        batch = slice(first, first + min(close, _CLIMBS_AT_ONCE))
        starts = tops.places[batch]
        places, powers = refine(starts[~excluded(starts)] if excluded else starts)
        kept = ~excluded(places) if excluded else slice(None)
        found.append(Maxima(places[kept], powers[kept]))
        best, first = max(best, powers[kept].max(initial=0)), batch.stop
        if best >= ceiling * (1 - TIE):
            break
    return Maxima(*map(np.concatenate, zip(*found, strict=True)))

"""The bicubic spline through a table, smooth across the poles and around the z axis."""

import math

import numpy as np
from scipy.interpolate import BSpline, NdBSpline, make_interp_spline

from emcorr.antenna.elements.tabulated import rings
from emcorr.antenna.elements.tabulated.rings import Grid
from emcorr.core.types import FloatArray

_FAINT = 1e-7  # harmonics that add up to less than this share of the mean power are left out
_FEWEST = 16  # samples of a spline with very few knots, for its harmonics


class Spline:
    """A power pattern that reaches `span` from the z axis, scaled to a peak of 1.

    Attributes
    ----------
    degree, order : int
        The highest harmonics of θ and of φ that matter.
    halving_error : float
        As in `rings`, in θ and in φ together.
    """

    def __init__(self, grid: Grid, span: float) -> None:
        self._span, self._start, self._peak = span, grid.start, 1.0
        closes = span == math.pi
        angles, power = _through_the_pole(grid)
        self.halving_error = grid.error + rings.halving_error(angles, power, closes)
        if closes:
            angles, power = np.append(angles, angles[0] + math.tau), _closed(power)
        down = make_interp_spline(angles, power, bc_type="periodic" if closes else None)
        knots = np.linspace(0, math.tau, power.shape[1] + 1)
        across = make_interp_spline(knots, _closed(down.c.T), bc_type="periodic")
        self._spline = NdBSpline((down.t, across.t), across.c.T.copy(), 3)

        rows = min(round(span / np.diff(grid.theta).min()), 8 * grid.theta.size, rings.MOST_RINGS)
        theta = np.linspace(0, span, max(2 * rows, _FEWEST) + 1)
        phi = np.linspace(0, math.tau, max(2 * power.shape[1], _FEWEST), endpoint=False)
        fine = BSpline(down.t, across(phi).T, 3)(theta)
        self.degree, self.order = _bands(fine.clip(0), theta, closes)
        i, j = np.unravel_index(fine.argmax(), fine.shape)
        self._peak = self._top(np.array([theta[i], phi[j]]), np.array([theta[1], phi[1]]))

    def power(self, u: FloatArray) -> FloatArray:
        """Toward unit vectors (..., 3). Where the spline dips below zero, as in a null, it is 0."""
        x, y, z = np.moveaxis(u, -1, 0)
        value = self._value(np.arctan2(np.hypot(x, y), z), np.arctan2(y, x) - self._start)
        return np.asarray((value / self._peak).clip(0, 1))

    def _value(self, theta: FloatArray, phi: FloatArray) -> FloatArray:
        points = np.stack(np.broadcast_arrays(theta.clip(0, self._span), phi % math.tau), axis=-1)
        return np.asarray(self._spline(points)).reshape(points.shape[:-1])

    def _top(self, point: FloatArray, steps: FloatArray) -> float:
        """The maximum that is within a step of a point, from ever finer grids."""
        for _ in range(12):
            theta, phi = point[:, None] + steps[:, None] * np.linspace(-1, 1, 9)
            values = self._value(theta[:, None], phi)
            i, j = np.unravel_index(values.argmax(), values.shape)
            point, steps = np.array([theta[i], phi[j]]), steps / 3
        return float(values.max())


def _closed(values: FloatArray) -> FloatArray:
    """The rows, and then the first again."""
    return np.vstack([values, values[0]])


def _through_the_pole(grid: Grid) -> tuple[FloatArray, FloatArray]:
    """Each meridian with the opposite one before it, at negative θ."""
    off_pole = (grid.theta > 0) & (grid.theta < math.pi)
    opposite = np.roll(grid.power[off_pole], grid.power.shape[1] // 2, axis=1)
    return np.append(-grid.theta[off_pole][::-1], grid.theta), np.vstack(
        [opposite[::-1], grid.power]
    )


def _bands(power: FloatArray, theta: FloatArray, closes: bool) -> tuple[int, int]:
    """The degree and the order of samples (θ, φ) in equal steps."""
    least = _FAINT * np.average(power.mean(axis=1), weights=np.sin(theta))
    order = _last(abs(np.fft.rfft(power, norm="forward")).max(axis=0), least)
    meridians = np.vstack([np.roll(power[:0:-1], power.shape[1] // 2, axis=1), power[:-1]])
    if not closes:  # the horizon is no part of the pattern's detail, so fade toward it
        meridians *= np.sin(np.linspace(0, math.pi, len(meridians), endpoint=False))[:, None] ** 8
    degree = _last(abs(np.fft.rfft(meridians, axis=0, norm="forward")).max(axis=1), least)
    return max(degree * (1 if closes else 2), 2), order


def _last(amplitudes: FloatArray, least: float) -> int:
    """The first harmonic after which the rest add up to less than `least`."""
    return int(np.count_nonzero(np.cumsum(amplitudes[:0:-1]) > least))

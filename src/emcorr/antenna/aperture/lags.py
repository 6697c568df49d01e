"""P = ∬ R(d) K(d) d²d as a sum over a lattice of lags, with no error of sampling.

R is the autocorrelation of the steered illumination, and |G|² its transform. The kernel K holds
no spatial frequency above 1/λ, so R may be smoothed by any filter that passes all of those. It is
then band-limited, and its samples at a little under λ/2 give the integral exactly.

Derivatives of R give the moments of (u, v) about the steering direction with the same kernel, so
the small variance of a narrow beam does not cancel. Lengths are in wavelengths.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from emcorr.antenna.aperture.factors import Factor
from emcorr.core.compiled import in_threads
from emcorr.core.types import ComplexArray, FloatArray

POWERS = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))  # of u and v, from the steering
_DEPTH = 6.0  # erfc of this, and exp of minus its square, are below rounding
_LAGS_AT_ONCE = 1 << 16
_EPSILON = float(np.finfo(float).eps)


class Sums(NamedTuple):
    """The means over the sphere of E |G/area|² times each of `POWERS`, and the first's error."""

    values: FloatArray
    noise: float


class Axis:
    """The lags along one side, and the direction cosines at which they need the pattern."""

    def __init__(self, side: float, steering: float) -> None:
        tail = _DEPTH**2 / math.pi  # how far the filter spreads R, times its guard band
        guard = min(math.sqrt(tail / side), 1.0)  # this takes the fewest lags
        self.step = 1 / (2 + 2 * guard)
        self.reach = math.ceil((side + tail / guard) / self.step)
        self.period: int = fft.next_fast_len(2 * self.reach + 1)
        self._last = math.floor((1 + 2 * guard) * self.period * self.step)
        cosines = np.arange(-self._last, self._last + 1) / (self.period * self.step)
        self._filter = special.erfc((abs(cosines) - 1 - guard) * (_DEPTH / guard)) / 2
        self.offsets: FloatArray = cosines - steering

    def correlation(self, spectrum: NDArray[Any], power: int) -> ComplexArray:
        """R at the lags from -reach to reach, from |G|² at the `offsets` on the last axis."""
        passed = spectrum * (self._filter * self.offsets**power)
        folded = passed[..., : self.period]
        folded[..., : self.offsets.size - self.period] += passed[..., self.period :]
        values = fft.fft(np.roll(folded, -self._last, -1), norm="forward")
        return np.asarray(values[..., np.arange(-self.reach, self.reach + 1)])


def of_products(
    x: Axis, y: Axis, along_x: ComplexArray, along_y: ComplexArray, factor: Factor
) -> Sums:
    """For G = Σ along_x[r] along_y[r]. R is then a sum of products too, and is never stored."""
    left, right = (
        np.stack([axis.correlation(cross, power) for power in range(3)])
        for axis, parts in ((x, along_x), (y, along_y))
        for cross in [(parts[:, None] * parts.conj()).reshape(-1, axis.offsets.size)]
    )
    right = right[..., y.reach :] * _mirrored(y)
    columns = np.ascontiguousarray(right.reshape(-1, y.reach + 1).T)
    a, b = _places(x, y)
    height = max(_LAGS_AT_ONCE // b.shape[1], 1)

    def job(part: slice) -> FloatArray:
        total = np.zeros((3, 3))
        for first in range(part.start * height, part.stop * height, height):
            rows = slice(first, first + height)
            kernel = factor.kernels(a[:, rows].copy(), b, False)[0]
            if np.iscomplexobj(kernel):
                summed = kernel @ columns
            else:
                summed = (kernel @ columns.view(float)).view(complex)
            total += np.einsum(
                "pti,iqt->pq", left[..., rows], summed.reshape(len(kernel), 3, -1)
            ).real
        return total

    size = np.array([x.reach * x.step, y.reach * y.step])
    seconds = factor.seconds(a.shape[1] * b.shape[1], size, False)
    total = np.sum(in_threads(job, math.ceil(a.shape[1] / height), seconds), axis=0)
    at_zero = float(abs(left[0, :, x.reach] @ right[0, :, 0]))
    return Sums(np.array([total[powers] for powers in POWERS]), _noise(x, y, at_zero, factor))


def of_spectrum(x: Axis, y: Axis, spectrum: NDArray[Any], factor: Factor) -> Sums:
    """For any |G|², given at each pair of offsets."""
    kernel = factor.kernels(*_places(x, y), False)[0] * _mirrored(y)
    halves = [y.correlation(spectrum, power)[:, y.reach :].T for power in range(3)]
    values = [(x.correlation(halves[q], p).T * kernel).real.sum() for p, q in POWERS]
    at_zero = abs(x.correlation(halves[0][0], 0)[x.reach])
    return Sums(np.array(values), _noise(x, y, at_zero, factor))


def _places(x: Axis, y: Axis) -> tuple[FloatArray, FloatArray]:
    """Points whose differences are the lags with y ≥ 0."""
    a, b = np.zeros((3, 2 * x.reach + 1)), np.zeros((3, y.reach + 1))
    a[0], b[1] = x.step * np.arange(-x.reach, x.reach + 1), -y.step * np.arange(y.reach + 1)
    return a, b


def _mirrored(y: Axis) -> FloatArray:
    """A lag with y > 0 stands for its opposite too."""
    return np.append(1.0, np.full(y.reach, 2.0))


def _noise(x: Axis, y: Axis, at_zero: float, factor: Factor) -> float:
    return 8 * _EPSILON * math.sqrt(x.reach + y.reach) * at_zero * factor.mean_power

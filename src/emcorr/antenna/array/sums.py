"""Σ Σ w_m conj(w_n) K(x_m - x_n): over the lags of a lattice, or else over the pairs of elements.

With the lag kernel K this is the mean intensity, and with the moment kernels it is that times the
moments of the direction. Both sums take the kernels a tile at a time, and only half of the lags.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.antenna.array.drives import Drives
from emcorr.antenna.array.lattices import Lattice
from emcorr.antenna.elements.kernels import WITH_MOMENTS
from emcorr.core.compiled import in_threads, vector_kernel
from emcorr.core.correlation import autocorrelation
from emcorr.core.turns import cos_turns, sin_turns
from emcorr.core.types import FloatArray, IntArray

_WEIGHTS_AT_ONCE = 1 << 20
_SECONDS_PER_PRODUCT = 2e-10


def correlation_sums(drives: Drives, moments: bool) -> FloatArray:
    """The sums (rows, kernels)."""
    if lattice := drives.geometry.lattice:
        return _over_lags(drives, lattice, moments)
    return _over_pairs(drives, moments)


def seconds(drives: Drives, moments: bool) -> float:
    """About how long `correlation_sums` takes on one core."""
    geometry, scales = drives.geometry, np.unique(drives.scales)
    lags, transforms = geometry.count**2 / 2, 0.0
    if lattice := geometry.lattice:
        lags = math.prod(lattice.shape) * 2 ** (len(lattice.shape) - 1)
        transforms = 3e-8 * lags * len(drives.weights)
    element, extent = drives.element._at(float(scales[-1])), geometry.extent * scales[-1]
    kernels = element._seconds(extent, moments) * scales.size
    begin = element._seconds_to_begin(extent, moments) * (scales.size if element._dispersive else 1)
    return begin + transforms + lags * (kernels + _products(len(drives), moments))


def _products(rows: int, moments: bool) -> float:
    return rows * _SECONDS_PER_PRODUCT * (WITH_MOMENTS if moments else 1)


def _same_wavelength(drives: Drives, rows: IntArray) -> Iterator[IntArray]:
    """The rows in groups that share their kernels."""
    if rows.size == 1:
        yield rows
    elif rows.size:
        rows = rows[np.argsort(drives.scales[rows], kind="stable")]
        yield from np.split(rows, np.flatnonzero(np.diff(drives.scales[rows])) + 1)


def _over_lags(drives: Drives, lattice: Lattice, moments: bool) -> FloatArray:
    """Σ c(l) K(l) exp(-jk steering·l), where c is the autocorrelation of the weights."""
    out = np.empty((len(drives), WITH_MOMENTS if moments else 1))
    at_once = max(_WEIGHTS_AT_ONCE // math.prod(lattice.shape), 1)
    for first in range(0, len(drives.weights), at_once):
        chosen = np.flatnonzero(drives.sets // at_once == first // at_once)
        if not chosen.size:
            continue
        grid = lattice.grid(drives.weights[first : first + at_once])
        lags = _Lags(lattice, autocorrelation(grid, len(lattice.shape)))
        for rows in _same_wavelength(drives, chosen):
            out[rows] = lags.sum(drives, rows, drives.sets[rows] - first, moments)
    return out


class _Lags:
    """An autocorrelation as a matrix, whose entry (i, j) belongs to the lag a[:, i] - b[:, j].

    The columns are the lags from 0 up along the last axis, and the rows those along the others.
    """

    def __init__(self, lattice: Lattice, values: NDArray[Any]) -> None:
        self.a, self.b = lattice.half_of_the_lags()
        self.rows = np.zeros(1, np.int64)
        for count, length in zip(lattice.shape[:-1], values.shape[1:], strict=False):
            self.rows = (self.rows[:, None] * length + np.arange(1 - count, count) % length).ravel()
        self.values = values.reshape(len(values), -1, values.shape[-1])

    def sum(self, drives: Drives, rows: IntArray, sets: IntArray, moments: bool) -> FloatArray:
        """The sums for rows that share a wavelength."""
        scale = float(drives.scales[rows[0]])
        element, scans = drives.element._at(scale), drives.steering[rows] * scale
        area = 1 << (12 if moments else 15)
        width = min(self.b.shape[1], area)
        height = area // width
        across = math.ceil(self.b.shape[1] / width)

        def job(part: slice) -> FloatArray:
            total = np.zeros((rows.size, WITH_MOMENTS if moments else 1))
            for tile in range(part.start, part.stop):
                i, j = tile // across * height, tile % across * width
                a, b = self.a[:, i : i + height].copy(), self.b[:, j : j + width].copy()
                kernels = element._kernels(a, b, scale, moments)
                _add_lags(self.values, sets, self.rows[i:], j, kernels, a, b, scans, total)
                del kernels  # as in `_pair_sum`
            return total

        cost = element._seconds(drives.geometry.extent * scale, moments)
        cost += 5 * _products(rows.size, moments)
        tiles = across * math.ceil(self.rows.size / height)
        return _total(in_threads(job, tiles, self.rows.size * self.b.shape[1] * cost))


@vector_kernel
def _add_lags(
    values: NDArray[Any],
    sets: IntArray,
    rows: IntArray,
    first_column: int,
    kernels: NDArray[Any],
    a: FloatArray,
    b: FloatArray,
    scans: FloatArray,
    total: FloatArray,
) -> None:
    real, imag = np.empty(b.shape[1]), np.empty(b.shape[1])
    for drive in range(len(sets)):
        sx, sy, sz = scans[drive, 0], scans[drive, 1], scans[drive, 2]
        for j in range(real.size):  # a column stands for its mirror image too, except the first
            turns = sx * b[0, j] + sy * b[1, j] + sz * b[2, j]
            count = 2.0 if first_column + j else 1.0
            real[j], imag[j] = count * cos_turns(turns), count * sin_turns(turns)
        for i in range(a.shape[1]):
            turns = sx * a[0, i] + sy * a[1, i] + sz * a[2, i]
            cosine, sine = cos_turns(turns), sin_turns(turns)
            row = values[sets[drive], rows[i], first_column:]
            for k in range(len(kernels)):
                kernel, sum_real, sum_imag = kernels[k, i], 0.0, 0.0
                for j in range(real.size):
                    term = row[j] * kernel[j]
                    sum_real += term.real * real[j] - term.imag * imag[j]
                    sum_imag += term.real * imag[j] + term.imag * real[j]
                total[drive, k] += cosine * sum_real + sine * sum_imag


def _over_pairs(drives: Drives, moments: bool) -> FloatArray:
    out = np.empty((len(drives), WITH_MOMENTS if moments else 1))
    at_once = max(_WEIGHTS_AT_ONCE // drives.geometry.count, 1)
    for group in _same_wavelength(drives, np.arange(len(drives))):
        for first in range(0, group.size, at_once):
            rows = group[first : first + at_once]
            out[rows] = _pair_sum(drives[rows], moments)
    return out


def _pair_sum(drives: Drives, moments: bool) -> FloatArray:
    """For rows that share a wavelength. Tiles cover the lower triangle of the matrix of pairs."""
    geometry, scale = drives.geometry, float(drives.scales[0])
    element = drives.element._at(scale)
    cost = element._seconds(geometry.extent * scale, moments)
    side = 192 if cost < 1e-8 else 64
    starts = range(0, geometry.count, side)
    weights = _steered(drives.weights, drives.sets, drives.steering * scale, geometry.offsets)
    places = [geometry.positions[:, i : i + side].copy() for i in starts]
    blocks = [weights[..., i : i + side].copy() for i in starts]

    def job(part: slice) -> FloatArray:
        total = np.zeros((len(drives), WITH_MOMENTS if moments else 1))
        for tile in range(part.start, part.stop):
            i = (math.isqrt(8 * tile + 1) - 1) // 2
            j = tile - i * (i + 1) // 2
            kernels = element._kernels(places[i], places[j], scale, moments)
            _add_pairs(blocks[i], kernels, blocks[j], 1.0 if i == j else 2.0, total)
            del kernels  # so that the next tile reuses its memory, and faults in no new pages
        return total

    tiles = len(starts) * (len(starts) + 1) // 2
    cost += _products(len(drives), moments)
    return _total(in_threads(job, tiles, geometry.count**2 / 2 * cost))


@vector_kernel
def _steered(weights: NDArray[Any], sets: IntArray, scans: FloatArray, x: FloatArray) -> FloatArray:
    """The real and imaginary parts (rows, 2, n) of the weights, with the phases of the steering."""
    out = np.empty((len(sets), 2, x.shape[1]))
    for row in range(len(sets)):
        sx, sy, sz, own = scans[row, 0], scans[row, 1], scans[row, 2], weights[sets[row]]
        for n in range(own.size):
            turns = sx * x[0, n] + sy * x[1, n] + sz * x[2, n]
            weight = own[n] * complex(cos_turns(turns), -sin_turns(turns))
            out[row, 0, n], out[row, 1, n] = weight.real, weight.imag
    return out


@vector_kernel
def _add_pairs(
    left: FloatArray, kernels: NDArray[Any], right: FloatArray, count: float, total: FloatArray
) -> None:
    """Add count · Re Σ Σ left_i K_ij conj(right_j)."""
    for drive in range(len(total)):
        real, imag = right[drive, 0], right[drive, 1]
        for k in range(len(kernels)):
            tile = 0.0
            for i in range(left.shape[2]):
                kernel, a, b, line = kernels[k, i], left[drive, 0, i], left[drive, 1, i], 0.0
                for j in range(real.size):
                    line += kernel[j].real * (a * real[j] + b * imag[j])
                    if np.iscomplexobj(kernels):
                        line -= kernel[j].imag * (b * real[j] - a * imag[j])
                tile += line
            total[drive, k] += count * tile


def _total(parts: list[FloatArray]) -> FloatArray:
    return parts[0] if len(parts) == 1 else np.sum(parts, axis=0)

"""Sums of exponentials over scattered depths, at many wavenumbers, in one pass over the depths.

The carrier is taken out of each term, and what is left is spread on a coarse grid by the window of
`core.fourier`. Its taps are polynomials, so each cell need only add up the moments of its terms.
The error is about 1e-14 of Σ|weights|, beside the rounding of the phases themselves.
"""

import math

import numpy as np

from emcorr.core import fourier
from emcorr.core.compiled import vector_kernel
from emcorr.core.turns import cos_turns, sin_turns
from emcorr.core.types import ComplexArray, FloatArray

_MOMENTS = 16
_BATCH = 128


def exponential_sum_plain(
    weights: ComplexArray, depths: FloatArray, cycles: FloatArray
) -> ComplexArray:
    """Σ weights exp(-2πj c depths) for each c of `cycles`, as written."""
    return np.array([np.exp(-2j * np.pi * c * depths) @ weights for c in cycles])


def exponential_sum(weights: ComplexArray, depths: FloatArray, cycles: FloatArray) -> ComplexArray:
    """Equal `exponential_sum_plain` in O(depths + cycles), for any spacing of either."""
    if not depths.size:
        return np.zeros(cycles.size, complex)
    nearest, span = depths.min(), np.ptp(cycles)
    extent = depths.max() - nearest
    density = 2 * span or 1 / (extent or 1)  # of cells, so that a term turns by ¼ at most in one
    cells = int(extent * density) + 1
    if cells * _MOMENTS > depths.size * cycles.size:  # a few terms, far apart
        return exponential_sum_plain(weights, depths, cycles)
    carrier = cycles.min() + span / 2
    moments = np.zeros((cells, 2, _MOMENTS))
    _gather(np.ascontiguousarray(weights, complex), depths, nearest, density, carrier, moments)
    taps = (moments[:, 0] + 1j * moments[:, 1]) @ fourier.window_polynomials()[::-1]
    grid = np.zeros(cells + fourier.TAPS - 1, complex)
    for tap in range(fourier.TAPS):
        grid[tap : tap + cells] += taps[:, tap]

    series = fourier.FourierSeries(grid[:, None])
    per_cell = (cycles - carrier) / density
    sums = series(np.stack([-per_cell, np.zeros_like(per_cell)], axis=1))
    turns = cycles * nearest + per_cell * (series.centre[0] - (fourier.TAPS // 2 - 1))
    return np.asarray(sums * fourier.deconvolution(per_cell) * np.exp(-math.tau * 1j * turns))


@vector_kernel
def _gather(
    weights: ComplexArray,
    depths: FloatArray,
    nearest: float,
    density: float,
    carrier: float,
    moments: FloatArray,
) -> None:
    """Add each term, times the powers of its place from -1 to 1 in its cell, to that cell."""
    real, imag, place = np.empty(_BATCH), np.empty(_BATCH), np.empty(_BATCH)
    cells = np.empty(_BATCH, np.int64)
    for start in range(0, depths.size, _BATCH):
        some_weights, some_depths = weights[start : start + _BATCH], depths[start : start + _BATCH]
        for n in range(some_depths.size):  # apart from the scattered writes, so that it vectorises
            depth, weight = some_depths[n] - nearest, some_weights[n]
            cos, sin = cos_turns(carrier * depth), sin_turns(carrier * depth)
            real[n] = weight.real * cos + weight.imag * sin
            imag[n] = weight.imag * cos - weight.real * sin
            cell = min(np.floor(depth * density), len(moments) - 1)
            cells[n], place[n] = cell, 2 * (depth * density - cell) - 1
        for n in range(some_depths.size):
            into, x, re, im = cells[n], place[n], real[n], imag[n]
            square = x * x
            cube, fourth = square * x, square * square
            for power in range(0, _MOMENTS, 4):
                for part, value in ((0, re), (1, im)):
                    moments[into, part, power] += value
                    moments[into, part, power + 1] += value * x
                    moments[into, part, power + 2] += value * square
                    moments[into, part, power + 3] += value * cube
                re, im = re * fourth, im * fourth

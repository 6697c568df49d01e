"""Sums of exponentials over scattered depths, at many wavenumbers, in one pass over the depths.

The carrier is taken out of each term, and what is left is spread on a coarse grid by the window of
`core.fourier`. Its taps are polynomials, so each cell need only add up the moments of its terms.
The error is about 1e-14 of Σ|weights|, beside the rounding of the phases themselves.
"""

import math
from typing import Any

import numpy as np

from emcorr.core import fourier
from emcorr.core.compiled import kernel, vector_kernel
from emcorr.core.turns import cos_turns, sin_turns
from emcorr.core.types import ComplexArray, FloatArray

_MOMENTS = 16
_BATCH = 512
_SHORT = 128  # points of a grid, up to which its transform is quicker term by term


def exponential_sum_plain(
    weights: ComplexArray, depths: FloatArray, cycles: FloatArray
) -> ComplexArray:
    """Σ weights exp(-2πj c depths) as (rows of weights, each c of `cycles`), as written."""
    return np.array([weights @ np.exp(-2j * np.pi * c * depths) for c in cycles]).T


def exponential_sum(weights: ComplexArray, depths: FloatArray, cycles: FloatArray) -> ComplexArray:
    """Equal `exponential_sum_plain` in O(depths + cycles), for any spacing of either."""
    if not depths.size:
        return np.zeros((len(weights), cycles.size), complex)
    nearest, span = depths.min(), np.ptp(cycles)
    extent = depths.max() - nearest
    density = 2 * span or 1 / (extent or 1)  # of cells, so that a term turns by ¼ at most in one
    cells = int(extent * density) + 1
    if cells * _MOMENTS > depths.size * cycles.size:  # a few terms, far apart
        return exponential_sum_plain(weights, depths, cycles)
    carrier = cycles.min() + span / 2
    moments = np.zeros((len(weights), cells, _MOMENTS), complex)
    _gather(np.ascontiguousarray(weights, complex), depths, nearest, density, carrier, moments)
    taps = moments @ fourier.window_polynomials()[::-1]
    grids = np.zeros((len(weights), cells + fourier.TAPS - 1), complex)
    for tap in range(fourier.TAPS):
        grids[:, tap : tap + cells] += taps[..., tap]

    per_cell = (cycles - carrier) / density
    turns = cycles * nearest - per_cell * (fourier.TAPS // 2 - 1)
    factor = fourier.deconvolution(per_cell) * np.exp(-math.tau * 1j * turns)
    return np.array([_transform(grid, per_cell) * factor for grid in grids])


def _transform(grid: ComplexArray, per_cell: FloatArray) -> ComplexArray:
    """Σ grid[n] exp(-2πj n f) for each f of `per_cell`."""
    if grid.size <= _SHORT:
        return _by_horner(grid, per_cell)
    series = fourier.FourierSeries(grid[:, None])
    sums = series(np.stack([-per_cell, np.zeros_like(per_cell)], axis=1))
    return np.asarray(sums * np.exp(-math.tau * 1j * series.centre[0] * per_cell))


@vector_kernel
def _by_horner(grid: ComplexArray, per_cell: FloatArray) -> ComplexArray:
    sums, cos, sin = np.empty(per_cell.size, np.complex128), np.empty(_BATCH), np.empty(_BATCH)
    real, imag = np.empty(_BATCH), np.empty(_BATCH)
    for start in range(0, per_cell.size, _BATCH):
        some = per_cell[start : start + _BATCH]
        for i in range(some.size):
            cos[i], sin[i], real[i], imag[i] = cos_turns(some[i]), sin_turns(some[i]), 0.0, 0.0
        for n in range(grid.size - 1, -1, -1):
            term = grid[n]
            for i in range(some.size):
                re, im = real[i], imag[i]
                real[i] = re * cos[i] + im * sin[i] + term.real
                imag[i] = im * cos[i] - re * sin[i] + term.imag
        for i in range(some.size):
            sums[start + i] = complex(real[i], imag[i])
    return sums


@kernel
def _by_cell(depths: FloatArray, nearest: float, density: float, cells: int) -> tuple[Any, Any]:
    """The indices of the terms in the order of their cells, and where each cell begins in it."""
    cell = np.empty(depths.size, np.uint32)
    for n in range(depths.size):
        cell[n] = np.int32(min((depths[n] - nearest) * density, cells - 1))
    starts, order = np.zeros(cells + 1, np.uint32), np.empty(depths.size, np.uint32)
    for n in range(depths.size):
        starts[cell[n]] += 1
    for into in range(cells):
        starts[into + 1] += starts[into]
    for n in range(depths.size):
        starts[cell[n]] -= 1
        order[starts[cell[n]]] = n
    return order, starts


@vector_kernel
def _gather(
    weights: ComplexArray,
    depths: FloatArray,
    nearest: float,
    density: float,
    carrier: float,
    moments: ComplexArray,
) -> None:
    """Add each term, times the powers of its place from -1 to 1 in its cell, to that cell.

    The terms are taken cell by cell, so that each moment is a sum that vectorises.
    """
    order, starts = _by_cell(depths, nearest, density, moments.shape[1])
    place, cos, sin = np.empty(_BATCH), np.empty(_BATCH), np.empty(_BATCH)
    real, imag = np.empty(_BATCH), np.empty(_BATCH)
    for cell in range(moments.shape[1]):
        for start in range(starts[cell], starts[cell + 1], _BATCH):
            some = order[start : min(start + _BATCH, starts[cell + 1])]
            for n in range(some.size):
                place[n] = depths[some[n]] - nearest
            for n in range(some.size):
                cos[n], sin[n] = cos_turns(carrier * place[n]), sin_turns(carrier * place[n])
                place[n] = 2 * (place[n] * density - cell) - 1
            for row in range(len(weights)):
                for n in range(some.size):
                    weight = weights[row, some[n]]
                    real[n] = weight.real * cos[n] + weight.imag * sin[n]
                    imag[n] = weight.imag * cos[n] - weight.real * sin[n]
                _add_moments(real, imag, place, some.size, moments[row, cell])


@vector_kernel
def _add_moments(
    real: FloatArray, imag: FloatArray, place: FloatArray, count: int, moments: ComplexArray
) -> None:
    """Those of the first `count` terms, four powers at a pass. It overwrites the terms."""
    for power in range(0, _MOMENTS, 4):
        first = second = third = fourth = 0j
        for n in range(count):
            x, re, im = place[n], real[n], imag[n]
            square = x * x
            first += complex(re, im)
            second += complex(re * x, im * x)
            third += complex(re * square, im * square)
            fourth += complex(re * (square * x), im * (square * x))
            real[n], imag[n] = re * (square * square), im * (square * square)
        moments[power] += first
        moments[power + 1] += second
        moments[power + 2] += third
        moments[power + 3] += fourth

"""A Fourier series in two variables at scattered points, at a cost that is the same for any size.

The series is sampled twice as finely as it needs by one FFT, and interpolated with a Kaiser–Bessel
window whose transform was divided out beforehand. The error is about 1e-14 of Σ|coefficients|.
"""

import math
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray
from scipy import fft, special

from emcorr.core.compiled import in_threads, vector_kernel
from emcorr.core.correlation import workers
from emcorr.core.types import ComplexArray, FloatArray

SECONDS_PER_POINT = 1.5e-7
TAPS = 16
_BETA = 0.75 * math.pi * TAPS
_DEGREE = 15


class FourierSeries:
    """f(t) = Σ coefficients[n] exp(2πj (n - centre)·t), where centre = shape // 2."""

    def __init__(self, coefficients: NDArray[Any]) -> None:
        self.centre = np.array(coefficients.shape) // 2
        samples = coefficients
        for axis in (1, 0):
            samples = _sample_last_axis(samples.swapaxes(axis, 1)).swapaxes(axis, 1)
        self._samples = np.ascontiguousarray(samples).view(float)

    def __call__(self, turns: FloatArray) -> ComplexArray:
        """The values at points (m, 2)."""
        count, window = len(turns), window_polynomials()
        values = np.empty(count, complex)
        in_threads(
            lambda part: _interpolate(self._samples, window, turns[part], values[part]),
            count,
            count * SECONDS_PER_POINT,
        )
        return values


def _sample_last_axis(coefficients: NDArray[Any]) -> ComplexArray:
    """One period and then as many samples as a window can overhang it; one sample if constant."""
    count = coefficients.shape[1]
    if count == 1:
        return coefficients.astype(complex)
    period = fft.next_fast_len(2 * count)
    n = np.arange(count) - count // 2
    padded = np.zeros((len(coefficients), period), complex)
    padded[:, n] = coefficients * deconvolution(n / period)
    samples = fft.ifft(padded, norm="forward", overwrite_x=True, workers=workers(padded.size))
    return np.asarray(samples[:, (np.arange(period + TAPS) - (TAPS // 2 - 1)) % period])


def deconvolution(cycles: FloatArray) -> FloatArray:
    """One over the window's transform, at no more than a quarter of a cycle per sample."""
    squared = (math.pi * TAPS * cycles) ** 2
    root = np.sqrt(_BETA**2 - squared)
    return np.asarray(2 * root / TAPS * np.exp(squared / (root + _BETA)))


@cache
def window_polynomials() -> FloatArray:
    """Each tap's weight over exp(β), as a polynomial in 2·fraction - 1, highest power first."""
    nodes = chebyshev.chebpts1(4 * _DEGREE)
    squared = (((nodes[:, None] + 1) / 2 + TAPS // 2 - 1 - np.arange(TAPS)) / (TAPS / 2)) ** 2
    root = np.sqrt(1 - squared)
    weights = special.i0e(_BETA * root) * np.exp(-_BETA * squared / (1 + root))
    fits = chebyshev.chebfit(nodes, weights, _DEGREE)
    return np.array([chebyshev.cheb2poly(fit)[::-1] for fit in fits.T]).T.copy()


@vector_kernel
def _taps(window: FloatArray, turns: float, length: int, weights: FloatArray) -> int:
    """Fill in the weights along an axis of so many samples, and return the first to be used."""
    place = (turns - np.floor(turns)) * (length - TAPS)
    first = int(place)
    x = 2 * (place - first) - 1
    for tap in range(weights.size):
        weight = 0.0
        for power in range(_DEGREE + 1):
            weight = weight * x + window[power, tap]
        weights[tap] = weight
    return first


@vector_kernel
def _interpolate(
    samples: FloatArray, window: FloatArray, turns: FloatArray, values: ComplexArray
) -> None:
    rows, columns = samples.shape[0], samples.shape[1] // 2
    down, across = np.ones(min(rows, TAPS)), np.ones(min(columns, TAPS))
    line = np.empty(2 * across.size)
    for m in range(values.size):
        top = _taps(window, turns[m, 0], rows, down) if rows > 1 else 0
        left = _taps(window, turns[m, 1], columns, across) if columns > 1 else 0
        line[:] = 0
        for i in range(down.size):
            weight, row = down[i], samples[top + i, 2 * left :]
            for j in range(line.size):
                line[j] += weight * row[j]
        real = imag = 0.0
        for j in range(across.size):
            real += across[j] * line[2 * j]
            imag += across[j] * line[2 * j + 1]
        values[m] = complex(real, imag)

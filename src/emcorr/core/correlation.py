"""Correlation by FFT."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from emcorr.core.compiled import threads


def workers(values: int) -> int:
    """The threads worth giving to a transform of so many values."""
    return threads() if values > 50_000 else 1


def autocorrelation(values: NDArray[Any], dimensions: int) -> NDArray[Any]:
    """c(l) = Σ_n w(n + l) conj(w(n)) over the last `dimensions` axes, with no wrapping.

    The lag l is at the index l, negative lags included. The last axis begins with its lags from 0
    to n - 1, and the rest follow from c(-l) = conj(c(l)). Each axis may be longer than its lags
    need. Real values give a real result, at half the cost.
    """
    real = values.dtype.kind != "c"
    *leading, last = (fft.next_fast_len(2 * n - 1, real) for n in values.shape[-dimensions:])
    axes, threaded = range(-dimensions, -1), workers(values.size)
    # One axis at a time, so that no row of padding is ever transformed.
    spectrum = (fft.rfft if real else fft.fft)(values, last, workers=threaded)
    for axis, length in zip(axes, leading, strict=True):
        spectrum = fft.fft(spectrum, length, axis, workers=threaded)
    if real:
        spectrum *= spectrum.conj()
    else:
        power = np.square(spectrum.real) + np.square(spectrum.imag)
        spectrum = fft.ihfft(power, workers=threaded)
    for axis in axes:
        spectrum = fft.ifft(spectrum, axis=axis, overwrite_x=True, workers=threaded)
    return np.asarray(fft.irfft(spectrum, last, workers=threaded) if real else spectrum)

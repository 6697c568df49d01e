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

    Each axis of length n comes back with a length of at least 2n - 1, in FFT order: the lag l is
    at index l, negative lags included. Real values give a real result, at half the cost.
    """
    real = not np.iscomplexobj(values)
    axes = range(-dimensions, 0)
    shape = [fft.next_fast_len(2 * values.shape[axis] - 1, real) for axis in axes]
    forward, inverse = (fft.rfftn, fft.irfftn) if real else (fft.fftn, fft.ifftn)
    options = {"s": shape, "axes": axes, "workers": workers(values.size)}
    spectrum = forward(values, **options)
    spectrum *= spectrum.conj()
    return np.asarray(inverse(spectrum, overwrite_x=True, **options))

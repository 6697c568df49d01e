"""The autocorrelation of each sweep, and what is read from it lag by lag."""

import math

import numpy as np
from scipy import fft

from emcorr.chamber import missing
from emcorr.chamber.estimation.sweeps import Sweeps, squared_modulus
from emcorr.core.compiled import kernel
from emcorr.core.types import ComplexArray, FloatArray, IntArray

_WINDOW = 3.0  # in correlation lags: past this, |ρ|² is mostly the noise of its estimate


def squared_transform(x: ComplexArray, length: int | None = None) -> FloatArray:
    """|DFT|² of each row, padded with zeros to a length."""
    return squared_modulus(fft.fft(x, length))


def circle(sweeps: Sweeps) -> int:
    """The length of transform on which no lag up to half the sweep wraps, unless it should."""
    return sweeps.length if sweeps.periodic else int(fft.next_fast_len(3 * sweeps.length // 2))


def autocorrelation(sweeps: Sweeps, which: IntArray, squares: FloatArray) -> ComplexArray:
    """ρ from the `squared_transform` on the `circle`. An open sweep's tapers with the overlap."""
    count = sweeps.length // 2 + 1
    rho: ComplexArray = fft.ihfft(squares)[:, :count]
    if (gappy := np.flatnonzero(sweeps.missing[which])).size:
        x = sweeps.raw(which[gappy])
        known = ~np.isnan(x)
        x = missing.centred(x, 1)
        sums, pairs, whole = (
            fft.ihfft(squared_transform(rows + 0j, circle(sweeps)))[:, :count]
            for rows in (x * rho[gappy, :1].astype(bool), known, np.ones_like(x[:1]))
        )
        rho[gappy] = sums * whole.real / pairs.real.clip(1)
    _normalise(rho)
    rho[gappy] /= np.maximum(abs(rho[gappy]), 1)  # a few pairs can happen to be strong ones
    return rho


@kernel
def _normalise(rho: ComplexArray) -> None:
    """Scale each row to 1 at zero lag, or make it NaN if the sweep is constant."""
    for i in range(len(rho)):
        scale = 1 / rho[i, 0].real if rho[i, 0].real > 0 else np.nan
        for lag in range(rho.shape[1]):
            rho[i, lag] = complex(rho[i, lag].real * scale, rho[i, lag].imag * scale)
        rho[i, 0] = 1.0 if scale > 0 else np.nan


@kernel
def widths(
    rho: ComplexArray, length: int, periodic: bool, is_power: bool, k_factor: FloatArray
) -> FloatArray:
    """For each row, in steps: the lag where the power's correlation is 1/e, and Σ|ρ|² over lags."""
    out = np.empty((len(rho), 2))
    for i in range(len(rho)):
        out[i, 0], out[i, 1], before = np.nan, np.nan, 1.0
        for lag in range(1, rho.shape[1]):
            real, imag = rho[i, lag].real, rho[i, lag].imag
            here = real if is_power else real * real + imag * imag
            if here < 1 / math.e:
                out[i, 0] = lag - (1 / math.e - here) / (before - here)
                reach = min(math.ceil(_WINDOW * out[i, 0]), length // 4)
                out[i, 1] = _squares(rho[i, : reach + 1], length, periodic, is_power, k_factor[i])
                break
            before = here
    return out


@kernel
def _squares(rho: ComplexArray, length: int, periodic: bool, is_power: bool, k: float) -> float:
    """Σ|ρ|² of the field over lags of both signs, with two biases taken out."""
    lags, total = 2 * rho.size - 1, 1.0
    for lag in range(1, rho.size):
        total += 2 * rho[lag].real * (1.0 if periodic else length / (length - lag))
    # The mean that was removed took this share of the stirred power with it: one state's at least.
    lost = max(max(total, 0.0) / (length - lags + max(total, 0.0)), 1 / length)

    total, noisy = 1.0, 0.0
    for lag in range(1, rho.size):
        value = rho[lag] * ((1 - lost) * (1.0 if periodic else length / (length - lag))) + lost
        if is_power:  # invert ρ_U = (ρ² + 2Kρ)/(1 + 2K)
            root = math.sqrt(max(k * k + (1 + 2 * k) * value.real, 0.0))
            total += 2 * ((root - k) * (root - k) if k else value.real)
        else:  # the variance of an estimate adds to its square
            square = value.real * value.real + value.imag * value.imag
            total += 2 * square
            noisy += 2 * (1 - square) * (1 - square) / length
    return total / (1 + noisy)

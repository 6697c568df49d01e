"""The rules by which laboratories count independent samples, other than those of `correlation`."""

import math

import numpy as np
from scipy import fft

from emcorr.chamber import missing
from emcorr.chamber.estimation import eigenvalues
from emcorr.chamber.estimation.sweeps import Sweeps, squared_modulus
from emcorr.core.types import FloatArray, IntArray

_FEWEST_FOR_THRESHOLD = 100


def by_rule(sweeps: Sweeps, states: FloatArray, distinct: FloatArray) -> dict[str, FloatArray]:
    """The lags of the circular correlation, and the counts by threshold and by eigenvalues."""
    threshold = np.where(states >= _FEWEST_FOR_THRESHOLD, 1 - 7.22 / states**0.64, np.nan) / math.e

    def block(which: IntArray) -> FloatArray:
        power = sweeps.power(sweeps.raw(which))
        rho = _circular(power)
        of_power = [_falls_to(rho, level) for level in (1 / math.e, threshold[which, None])]
        return np.array([*of_power, _falls_to(_circular(np.sqrt(power)), 1 / math.e)])

    power, lower, magnitude = np.concatenate(sweeps.in_blocks(block), axis=1)
    count = eigenvalues.counts(sweeps, np.ones(len(sweeps), bool))
    return {
        "power_lag": power * sweeps.step,
        "magnitude_lag": magnitude * sweeps.step,
        "independent_samples_threshold": (sweeps.length / lower).clip(1, distinct),
        "independent_samples_eigenvalues": count.clip(1, distinct),
    }


def _circular(values: FloatArray) -> FloatArray:
    """The correlation of each row, less its mean, over the pairs of states that were measured."""

    def products(rows: FloatArray) -> FloatArray:
        squares, length = squared_modulus(fft.rfft(rows)), rows.shape[1]
        return np.asarray(fft.irfft(squares, length)[:, : length // 2 + 1])

    sums = products(missing.centred(values, 1))
    if (lacking := np.isnan(values)).any():
        sums /= products(1.0 - lacking).clip(1)
    return np.asarray(sums / np.where(sums[:, :1] > 0, sums[:, :1], np.nan))


def _falls_to(rho: FloatArray, level: FloatArray | float) -> FloatArray:
    """The lag, in steps and interpolated, at which each row first falls below a level."""
    over, rows = rho - level, np.arange(len(rho))
    lag = (over < 0).argmax(axis=1)
    after, before = over[rows, lag], over[rows, lag - 1]
    return np.asarray(lag + after / np.where(lag > 0, before - after, np.nan))

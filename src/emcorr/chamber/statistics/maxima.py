"""The largest power over the mean power, and what an ideal chamber would give."""

from functools import cache

import numpy as np
from scipy import special
from scipy.optimize.elementwise import find_root

from emcorr.chamber.statistics.counts import Counts
from emcorr.chamber.statistics.moments import Moments
from emcorr.core.types import FloatArray

_TERMS = 40


def extremes(moments: Moments, counts: Counts) -> dict[str, FloatArray]:
    """The measured ratios, and the ideal one for K = 0 and the same correlation of the states."""
    peaks = _peaks(counts)
    nodes, *points = _fisher_points()
    low, high = (np.interp(np.log(peaks), np.log(nodes), point) for point in points)
    return {
        "power_spread": np.sqrt(moments.power_variance) / moments.power,
        "maximum_to_minimum": moments.maximum / moments.minimum,
        "maximum_to_mean": moments.maximum / moments.power,
        "maximum_to_mean_ideal": _harmonic(peaks),
        "maximum_to_mean_ideal_low": low,
        "maximum_to_mean_ideal_high": high,
    }


def _harmonic(n: FloatArray) -> FloatArray:
    return np.asarray(special.digamma(n + 1) + np.euler_gamma)


def _peaks(counts: Counts) -> FloatArray:
    """How many independent powers have the same maximum: more than N_p, for a smooth sweep.

    States above a high level u come in runs, and the share erf √(u(1 - ρ)/(1 + ρ)) of them end one.
    """
    rho, peaks = counts.next_state, counts.power
    for _ in range(4):
        ending = special.erf(np.sqrt(_harmonic(peaks) * (1 - rho) / (1 + rho)))
        peaks = np.maximum(1 + (counts.unrepeated - 1) * ending, counts.power)
    return np.where(rho > 0, peaks, counts.power)


@cache
def _fisher_points() -> tuple[FloatArray, FloatArray, FloatArray]:
    """Numbers of exponential samples, and the 2.5 % and 97.5 % points of maximum over mean."""
    n = np.unique(np.geomspace(2, 1 << 26, 160).round())
    lowest = np.maximum(np.log(n) - 2, 1)
    low, high = (
        find_root(lambda x, n, p=p: _exceeds(x, n) - p, (lowest, lowest + 9), args=(n,)).x
        for p in (0.975, 0.025)
    )
    return np.append(1, n), np.append(1, low), np.append(1, high)


def _exceeds(ratio: FloatArray, n: FloatArray) -> FloatArray:
    """Fisher's Σ (-1)^(j-1) C(n, j) (1 - j·ratio/n)^(n-1)."""
    j, ratio, n = np.arange(1, _TERMS), ratio[..., None], n[..., None]
    terms = special.binom(n, j) * (1 - j * ratio / n).clip(0) ** (n - 1)
    return np.asarray(terms @ (-1.0) ** (j - 1))

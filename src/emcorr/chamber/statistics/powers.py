"""The mean power, its stirred part and the K factor, with their intervals."""

import numpy as np

from emcorr.chamber.statistics import noncentral
from emcorr.chamber.statistics.counts import Counts
from emcorr.chamber.statistics.moments import Moments
from emcorr.chamber.statistics.scatter import Neighbourhood, Uncertainty
from emcorr.core.types import BoolArray, FloatArray

FEWEST_SAMPLES = 2.9  # the K factor has no expectation with 2
FEWEST_MEANS = 2  # with fewer, most of the stirred power is in the mean, and cannot be told


def with_interval(
    name: str, value: FloatArray, ends: tuple[FloatArray, FloatArray]
) -> dict[str, FloatArray]:
    """The three variables."""
    return {name: value, f"{name}_low": ends[0], f"{name}_high": ends[1]}


def left_in_mean(moments: Moments, counts: Counts) -> FloatArray:
    """The share 1/N_m of the stirred power, which the mean took with it, or half at most."""
    left = moments.varying / (counts.mean.clip(FEWEST_MEANS) - 1)
    return np.where(moments.states > 1, left, np.nan)


def stirred(moments: Moments, counts: Counts) -> FloatArray:
    """⟨|S - ⟨S⟩|²⟩/(1 - 1/N_m)."""
    return moments.varying + left_in_mean(moments, counts)


def are_few(counts: Counts) -> BoolArray:
    """Where there are too few samples for a K factor."""
    return np.asarray((counts.power < FEWEST_SAMPLES) | (counts.mean < FEWEST_MEANS))


def of_field(moments: Moments, counts: Counts, around: Neighbourhood) -> dict[str, FloatArray]:
    """K = k (N_p - 2)/(N_p - 1) - 1/N_m, where k is |⟨S⟩|² over the stirred power."""
    power = np.where(counts.mean < FEWEST_MEANS, np.nan, stirred(moments, counts))
    uncertainty = around.scatter(power).at_least(1 / np.sqrt(counts.power - 1))
    samples = np.where(~are_few(counts) & (power > 0), counts.power, np.nan)
    k = moments.unstirred / power
    x = counts.mean * k
    # An error in N_m acts as one in the stirred power would, but only while K is small.
    freedom = 1 / (1 / (samples - 1) + counts.mean_variance * 4 / (4 + x))
    low, high = noncentral.with_estimated_noise(x, freedom)
    unbiased = k * (samples - 2) / (samples - 1) - 1 / counts.mean
    return {
        **with_interval("stirred_power", power, uncertainty.interval(power)),
        **with_interval("k_factor", unbiased, (low / counts.mean, high / counts.mean)),
        "sample_variance": moments.varying * moments.states / (moments.states - 1),
    }


def of_mean(
    moments: Moments, counts: Counts, scatter: Uncertainty, k_factor: FloatArray
) -> dict[str, FloatArray]:
    """The mean power has the relative standard deviation √(1/N_p + 2K/N_m)/(1 + K), or more."""
    k = np.nan_to_num(k_factor).clip(0)
    theory = np.sqrt(1 / counts.power + 2 * k / counts.mean) / (1 + k)
    uncertainty = scatter.at_least(np.where(moments.states > 0, theory, np.nan))
    return {
        **with_interval("mean_power", moments.power, uncertainty.interval(moments.power)),
        "mean_uncertainty": uncertainty.relative,
        "mean_uncertainty_ideal": theory,
        "mean_scatter": scatter.relative,
    }

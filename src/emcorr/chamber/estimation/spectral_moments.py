"""From the sums of a frequency and its neighbours to estimates, refusals and flags.

With a step Δ and N steps, a sweep has the density d = 1/(Δ√λ2) and the extent X = N/d.
"""

import math
from typing import NamedTuple

import numpy as np

from emcorr.chamber.estimation import neighbours
from emcorr.chamber.estimation.doubts import Flag
from emcorr.chamber.estimation.intervals import Intervals
from emcorr.chamber.estimation.neighbours import Windows
from emcorr.chamber.estimation.periodogram import Sums
from emcorr.chamber.estimation.pooled import Pooled
from emcorr.chamber.estimation.survey import Survey
from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.chamber.models import Pade
from emcorr.core.caveats import collect
from emcorr.core.types import BoolArray, FloatArray, IntArray

LEAST_KAPPA, MOST_KAPPA = -5 / 6, 1e3
_SAMPLES_PER_EXTENT = 0.45  # for a Laplace spectrum
_LEAST_SNR = 0.3
_POWER_EXCESS = 1.5  # a power is no Gaussian process: at K = 0 it adds this much to the variance
_NON_GAUSSIAN = 4.5  # a variance this many times a Gaussian field's earns a flag
_WIDEST_POOL = 0.1


class _Limits(NamedTuple):
    """Found in simulation: past them, an estimate is biased or its interval too narrow."""

    order: int
    density: float
    extent: float
    snr_density: float
    coarse: Flag
    short: Flag
    noisy: Flag


_FOR_LAMBDA2 = _Limits(2, 2.5, 30, 50, Flag.COARSE_STEPS, Flag.SHORT_SWEEP, Flag.NOISY)
_FOR_KAPPA = _Limits(
    4, 3, 60, 500, Flag.KAPPA_COARSE_STEPS, Flag.KAPPA_SHORT_SWEEP, Flag.KAPPA_NOISY
)


class _Sampling(NamedTuple):
    """What the refusals go by: a sweep's own λ2 would let through those that err one way."""

    density: FloatArray
    extent: FloatArray
    rough_extent: FloatArray  # from the lags, which still hold where the steps are coarse
    unlike: BoolArray  # those that differ from their neighbours by more than chance can


class SpectralMoments(NamedTuple):
    """By name, and NaN where `flags` say why. `samples` is NaN where it is left to the lags."""

    values: dict[str, FloatArray]
    flags: IntArray
    pools: Windows
    samples: FloatArray
    signal_share: FloatArray


def estimate(
    sweeps: Sweeps,
    survey: Survey,
    own: Sums,
    rough_samples: FloatArray,
    k_factor: FloatArray,
    pool: int | None,
    glitched: BoolArray,
) -> SpectralMoments:
    """The spectral figures of all frequencies. `rough_samples` are counts from the lags."""
    usable = (own.floor > 0) & sweeps.complete & sweeps.even
    own = Sums(*(np.where(usable, values, 0.0) for values in own))
    k = k_factor if sweeps.is_power else None
    sampling = _sampling(own, survey, rough_samples, k)
    sizes = np.full(len(sweeps), pool) if pool else _helpful_pools(sweeps, survey, sampling)
    pooled = Pooled(own, Windows.of(sizes, sampling.unlike), survey)

    flags = _refusals(pooled, sampling, _FOR_LAMBDA2) * usable
    if survey.periodogram.length < _FOR_LAMBDA2.density * _FOR_LAMBDA2.extent:  # both cannot hold
        steps = survey.periodogram.length / survey.copies
        coarse = steps / sampling.rough_extent < _FOR_LAMBDA2.density
        flags = np.where(coarse, Flag.COARSE_STEPS, Flag.SHORT_SWEEP)
    answered = usable & (flags == 0)
    flags |= _refusals(pooled, sampling, _FOR_KAPPA) * answered
    values = _moments(pooled, math.tau / (pooled.length * sweeps.step), k, answered, flags == 0)
    with_kappa = np.isfinite(values["kappa"])
    scaled_lag = pooled.mean(own.inflection) if k is None else _pade_inflection(values["kappa"])
    values["inflection_lag"] = scaled_lag / np.sqrt(values["lambda2"])

    single = Pooled(own, Windows.of(np.ones_like(sizes)), survey)
    spread = 1.0 if k is None else 1 + _POWER_EXCESS / (1 + k)
    intervals = Intervals(single, pooled, sweeps.frequency, survey.apart, sampling.extent, spread)
    factor, excess = intervals.of(Pooled.log_lambda2, answered)
    values |= {
        "lambda2_low": values["lambda2"] / factor,
        "lambda2_high": values["lambda2"] * factor,
    }
    factor = intervals.of(Pooled.log_shape, with_kappa).factor if k is None else factor * np.nan
    shape = 1 + values["kappa"]
    values |= {"kappa_low": shape / factor - 1, "kappa_high": shape * factor - 1}

    flat = pooled.flat(pooled.independent)
    has_floor = answered & flat & (sweeps.missing == 0) & ~glitched
    values |= _noise(own, pooled, has_floor, k)
    wide = pooled.windows.width(sweeps.frequency) > _WIDEST_POOL
    for flag, where in (
        (Flag.KAPPA_NOISY, (flags == 0) & ~with_kappa),
        (Flag.FLOOR_NOT_FLAT, ~flat),
        (Flag.COLOURED_NOISE, with_kappa & pooled.coloured()),
        (Flag.SPURS, pooled.spur_share() > 0.1),
        (Flag.FEW_FREQUENCIES, np.isnan(excess)),
        (Flag.NON_GAUSSIAN, excess > _NON_GAUSSIAN),
        (Flag.SURVIVORS, _survivors(answered, usable) | _survivors(with_kappa, usable)),
        (Flag.POOLED_BIAS, (sizes > 1) & (wide | (sampling.density < _FOR_KAPPA.density))),
    ):
        flags |= int(flag) * (answered & where)

    samples = 1 / (pooled.mean(own.line_squares) * survey.jaggedness)
    smooth = (samples > 0) & (samples < 2.5 * rough_samples)  # a comb of lines has empty neighbours
    samples = np.where(answered & smooth & (k is None), samples, np.nan)
    share = np.where(answered, pooled.snr / (1 + pooled.snr), 1.0)
    return SpectralMoments(values, flags, pooled.windows, samples, share)


def _sampling(
    own: Sums, survey: Survey, rough_samples: FloatArray, k: FloatArray | None
) -> _Sampling:
    """From the neighbours' median, unless a sweep differs from it by more than chance can."""
    length, power, second = survey.periodogram.length, own.moments[0], own.moments[2]
    heard = (power > _LEAST_SNR * length * own.floor) & (second > 0)
    single = np.where(heard, second / power, length**2 / 12)  # else that of white noise
    typical = neighbours.median(single)
    bounded = typical.clip(single / 3, single * 3)
    width = math.tau * np.sqrt(bounded)
    to_field = 1.0 if k is None else np.sqrt((1 + 2 * k) / (2 + 2 * k))
    return _Sampling(
        length / width,
        width * to_field / survey.periodogram.symmetry,
        neighbours.median(rough_samples) / _SAMPLES_PER_EXTENT,
        (bounded != typical) & (np.sqrt(typical) * math.tau >= _FOR_LAMBDA2.extent),
    )


def _helpful_pools(sweeps: Sweeps, survey: Survey, sampling: _Sampling) -> IntArray:
    density, extent, rough_extent, _ = sampling
    extent = np.where(density >= _FOR_LAMBDA2.density, extent, rough_extent)
    # Where the steps are only just fine enough, the bias would outweigh a pooled interval.
    extent[(density > 2) & (density < _FOR_KAPPA.density) & (extent > 20)] = np.inf
    samples = _SAMPLES_PER_EXTENT * extent
    return neighbours.helpful_pools(samples, sweeps.frequency, survey.coherence)


def _refusals(pooled: Pooled, sampling: _Sampling, limits: _Limits) -> IntArray:
    """For each frequency, the first cause that applies, and a short sweep besides."""
    density, extent, rough_extent, _ = sampling
    white = ~(pooled.snr > _LEAST_SNR) | ~(pooled.moments[2] > 0)
    snr = neighbours.median(np.nan_to_num(pooled.snr)).clip(pooled.snr / 1.5, pooled.snr * 1.5)
    faint = ~(snr * density >= limits.snr_density) | ~(pooled.edge_share() > 0.85)
    # A floor that is not flat is partly signal. That is harmless if all of it would add under 5 %.
    hidden = ~pooled.flat(1) & ~(pooled.floor_share(limits.order) < 0.05)
    flags = np.select(
        [white, density < limits.density, faint, hidden],
        [Flag.UNCORRELATED, limits.coarse, limits.noisy, limits.coarse],
        0,
    )
    short = (extent < limits.extent) & ((flags == 0) | (rough_extent < limits.extent))
    return np.asarray(flags | int(limits.short) * short)


def _moments(
    pooled: Pooled, per_bin: float, k: FloatArray | None, lower: BoolArray, higher: BoolArray
) -> dict[str, FloatArray]:
    """Those of the field, and κ. Up to λ2 they are given where `lower`, and past it `higher`."""
    moments = pooled.moments
    if k is not None:  # invert ρ_U = (ρ² + 2Kρ)/(1 + 2K), which holds for a symmetric spectrum
        scaled, moments = moments * (1 + 2 * k), np.full(moments.shape, np.nan)
        moments[2] = scaled[2] / (2 + 2 * k)
        moments[4] = (scaled[4] - 6 * moments[2] ** 2) / (2 + 2 * k)
        moments[6] = (scaled[6] - 30 * moments[2] * moments[4]) / (2 + 2 * k)
    higher = higher & lower & (moments[4] > 0)
    values = {
        f"lambda{m}": np.where(higher if m > 2 else lower, moments[m] * per_bin**m, np.nan)
        for m in range(1, 7)
    }
    return values | {"kappa": np.where(higher, moments[4] / (6 * moments[2] ** 2) - 1, np.nan)}


def _pade_inflection(kappa: FloatArray) -> FloatArray:
    """The inflection lag times √λ2, by the Padé model: a power shows the field's no other way."""
    with collect():  # it is a fair approximation near the origin for any κ
        lag = Pade(1, np.nan_to_num(kappa).clip(LEAST_KAPPA, MOST_KAPPA)).inflection_lag()
    return np.where(np.isnan(kappa), np.nan, lag)


def _noise(
    own: Sums, pooled: Pooled, valid: BoolArray, k: FloatArray | None
) -> dict[str, FloatArray]:
    """Each frequency's own stirred power, over the floor of its pool."""
    power, noise = own.moments[0], np.where(valid, pooled.length * pooled.mean(own.floor), np.nan)
    if k is not None:  # var U is σ⁴(1 + 2K), and noise n on the field adds 2(1 + K)σ²n + n²
        power = np.sqrt(power / (1 + 2 * k))
        noise = noise / (np.sqrt(((1 + k) * power) ** 2 + noise) + (1 + k) * power)
    return {"noise_power": noise, "snr": power / noise}


def _survivors(answered: BoolArray, usable: BoolArray) -> BoolArray:
    """Those that were answered where most of their neighbours were not."""
    passed, tried = Windows.of(np.full(usable.size, 65)).sum(np.array([answered, usable]))
    return np.asarray(answered & (passed < 0.5 * tried) & (tried >= 8))

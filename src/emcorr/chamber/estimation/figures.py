"""From the sums of a frequency and its neighbours to estimates, intervals and refusals.

With a step Δ and N steps, a sweep has the density d = 1/(Δ√λ2) and the extent X = N/d.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from emcorr.chamber.estimation import neighbours
from emcorr.chamber.estimation.neighbours import Windows
from emcorr.chamber.estimation.periodogram import FEWEST_STEPS, Sums
from emcorr.chamber.estimation.survey import Survey
from emcorr.chamber.estimation.sweeps import MOST_BRIDGED, Sweeps
from emcorr.chamber.flags import Flag
from emcorr.chamber.models import Pade
from emcorr.core.caveats import collect
from emcorr.core.types import BoolArray, FloatArray, IntArray

_SAMPLES_PER_EXTENT = 0.45  # for a Laplace spectrum
_NON_GAUSSIAN = 3.0  # a variance this many times a Gaussian field's earns a flag
LEAST_KAPPA, MOST_KAPPA = -5 / 6, 1e3
_WIDEST_POOL = 0.1
_SCATTER_SPAN, _SCATTER_WINDOW = 0.3, 513  # relative, and in frequencies


class _Limits(NamedTuple):
    density: float
    extent: float
    snr_density: float


# Found in simulation: past them, an estimate is biased or its interval too narrow.
_FOR_LAMBDA2, _FOR_KAPPA = _Limits(2.5, 30, 50), _Limits(3, 60, 500)


class Figures(NamedTuple):
    """By name, and NaN where `flags` say why. `samples` is NaN where it is left to the lags."""

    values: dict[str, FloatArray]
    flags: IntArray
    pools: Windows
    samples: FloatArray
    signal_share: FloatArray


def figures(
    sweeps: Sweeps,
    survey: Survey,
    own: Sums,
    rough_samples: FloatArray,
    k_factor: FloatArray,
    pool: int | None,
) -> Figures:
    """The spectral figures of all frequencies. `rough_samples` are counts from the lags."""
    length, q = survey.periodogram.length, survey.periodogram.symmetry
    usable = (own.floor > 0) & (sweeps.missing <= MOST_BRIDGED * sweeps.length) & sweeps.even
    own = Sums(*(np.where(usable, values, 0.0) for values in own))
    to_field = (1 + 2 * k_factor) / (2 + 2 * k_factor) if sweeps.is_power else 1.0
    typical = _typical_lambda2(own, length)
    density, extent = (
        length / (math.tau * np.sqrt(typical)),
        math.tau * np.sqrt(typical * to_field) / q,
    )

    sizes = np.full(len(sweeps), pool or 1)
    if pool is None:
        resolved = density >= _FOR_LAMBDA2.density
        samples = np.where(resolved, _SAMPLES_PER_EXTENT * extent, neighbours.median(rough_samples))
        # Where the steps are only just fine enough, the bias would outweigh the pooled interval.
        samples[(density > 2) & (density < _FOR_KAPPA.density)] = np.inf
        sizes = neighbours.helpful_pools(samples, sweeps.frequency, survey.coherence)
    pooled = _Pooled(own, Windows.of(sizes), survey)
    flags = _refusals(pooled, density, extent, survey)
    flags[~usable] = 0
    if length < FEWEST_STEPS:
        coarse = length / q / rough_samples < _FOR_LAMBDA2.density / _SAMPLES_PER_EXTENT
        flags = np.where(coarse, Flag.COARSE_STEPS, Flag.SHORT_SWEEP)
    answered = usable & (flags & ~int(_KAPPA_FLAGS) == 0)
    with_kappa = answered & (flags == 0)

    moments = pooled.moments
    if sweeps.is_power:
        moments = _of_the_field(moments, k_factor)
    kappa = moments[4] / (6 * moments[2] ** 2) - 1
    flags[with_kappa & ~(kappa > -1)] |= Flag.KAPPA_NOISY
    with_kappa &= kappa > -1
    per_bin = math.tau / (length * sweeps.step)
    values = {
        f"lambda{m}": np.where(answered if m < 3 else with_kappa, moments[m] * per_bin**m, np.nan)
        for m in range(1, 7)
    }
    values["kappa"] = np.where(with_kappa, kappa, np.nan)
    values["inflection_lag"] = pooled.mean(own.inflection) / np.sqrt(values["lambda2"])
    if sweeps.is_power:
        values["inflection_lag"] = _pade_inflection(values["kappa"]) / np.sqrt(values["lambda2"])

    spread = 1 + _POWER_EXCESS / (1 + k_factor) if sweeps.is_power else 1.0
    factor = special.stdtrit(extent / 8 * pooled.independent, 0.975)
    for name, shift, psi in (("lambda2", 0, pooled.psi_lambda2), ("kappa", 1, pooled.psi_kappa)):
        centre = values[name] + shift
        variance = pooled.variance(psi) * spread
        excess = _excess_scatter(np.log(centre), variance, sizes, sweeps.frequency, survey.apart)
        if name == "lambda2":
            flags[answered & np.isnan(excess)] |= Flag.FEW_FREQUENCIES
            flags[answered & (excess > _NON_GAUSSIAN)] |= Flag.NON_GAUSSIAN
        elif sweeps.is_power:
            variance *= np.nan
        ratio = np.exp(factor * np.sqrt(variance * np.fmax(excess, 1)))
        values[f"{name}_low"], values[f"{name}_high"] = (
            centre / ratio - shift,
            centre * ratio - shift,
        )
        flags[_survivors(np.isfinite(centre), usable)] |= Flag.SURVIVORS

    biased = (density < _FOR_KAPPA.density) | (
        pooled.windows.width(sweeps.frequency) > _WIDEST_POOL
    )
    flags[answered & (sizes > 1) & biased] |= Flag.POOLED_BIAS
    flags[answered & ~pooled.flat] |= Flag.FLOOR_NOT_FLAT
    flags[with_kappa & pooled.flat & pooled.coloured] |= Flag.COLOURED_NOISE
    has_floor = answered & pooled.flat & (sweeps.missing == 0) & (Flag.GLITCH not in survey.flags)
    values |= _noise(own, pooled, has_floor, k_factor if sweeps.is_power else None)

    samples = 1 / (pooled.mean(own.line_squares) * survey.jaggedness)
    samples = np.where(answered & (samples > 0) & (not sweeps.is_power), samples, np.nan)
    share = np.where(answered, pooled.snr / (1 + pooled.snr), 1.0)
    return Figures(values, flags, pooled.windows, samples, share)


_POWER_EXCESS = 1.5
_KAPPA_FLAGS = Flag.KAPPA_COARSE_STEPS | Flag.KAPPA_SHORT_SWEEP | Flag.KAPPA_NOISY


def _typical_lambda2(own: Sums, length: int) -> FloatArray:
    """What the refusals go by. A sweep's own value would let through those that err one way."""
    power, second = own.moments[0], own.moments[2]
    heard = (power > 0.3 * length * own.floor) & (second > 0)
    single = np.where(heard, second / power, length**2 / 12)  # else that of white noise
    return np.asarray(neighbours.median(single).clip(single / 3, single * 3))


class _Pooled:
    """The sums over each pool. That is the same as to average the periodograms."""

    def __init__(self, own: Sums, windows: Windows, survey: Survey) -> None:
        self.windows, self._own = windows, own
        self.length, self.redundancy = survey.periodogram.length, survey.periodogram.redundancy
        self._members = windows.sum(own.floor > 0)
        worth = neighbours.independent(survey.coherence)
        self.independent = worth[self._members.astype(int)]
        totals = windows.sum(own.moments)
        self.power, self.floor = totals[0], windows.sum(own.floor)
        self.moments = totals / self.power
        self.snr = self.power / (self.length * self.floor)
        # Of many frequencies, a few seem not flat by chance. Then their neighbours are.
        around = Windows.of(np.maximum(windows.sizes, 9))
        here, beside = self._slope(windows, self.independent), self._slope(around, self.independent)
        self.flat = (here < 3) | ((here < 5) & (beside < 1.5))

    def _slope(self, windows: Windows, independent: FloatArray) -> FloatArray:
        """How far the third quarter of the spectrum stands above the floor, in standard errors."""
        ratio = windows.sum(self._own.third_quarter) / windows.sum(self._own.floor)
        return np.asarray((ratio - 1) / np.sqrt(8 * self.redundancy / (self.length * independent)))

    @property
    def coloured(self) -> BoolArray:
        """Where many frequencies together show a slope that could raise κ, though each does not."""
        around = Windows.of(np.full(self.snr.size, 65))
        ratio = around.sum(self._own.third_quarter) / around.sum(self._own.floor)
        slope = self._slope(around, around.sum(self._own.floor > 0))
        return np.asarray((ratio > 1.08) & (slope > 5) & (self.floor_share(4) > 1))

    def floor_share(self, order: int) -> FloatArray:
        """What the whole floor would add to a moment, relative to it."""
        return np.asarray((self.length / 2) ** order / (order + 1) / self.snr / self.moments[order])

    def mean(self, values: FloatArray) -> FloatArray:
        return self.windows.sum(values) / self._members

    @property
    def edge_share(self) -> FloatArray:
        """The part of λ2 that lies below the edge of the signal."""
        power, second = self.windows.sum(self._own.to_edge)
        return np.asarray(second / power / self.moments[2])

    @property
    def psi_lambda2(self) -> list[Any]:
        """The change of ln λ2 with the share of a bin k, as coefficients of 1, k² and k⁴."""
        return [-1, 1 / self.moments[2], 0]

    @property
    def psi_kappa(self) -> list[Any]:
        """The same for ln(1 + κ)."""
        return [1, -2 / self.moments[2], 1 / self.moments[4]]

    def variance(self, psi: list[Any]) -> FloatArray:
        """From the scatter of the ordinates, and from the error of the floor."""
        own, members = self._own, self._members
        ordinates = self.windows.sum(own.variances * own.moments[0] ** 2)
        scatter = sum(
            a * b * ordinates[i + j] for i, a in enumerate(psi) for j, b in enumerate(psi)
        )
        floor = sum(a * b for a, b in zip(psi, self.windows.sum(own.floor_errors), strict=True))
        return np.asarray(
            (scatter * members / self.independent + floor**2 / members) / self.power**2
        )


def _refusals(pooled: _Pooled, density: FloatArray, extent: FloatArray, survey: Survey) -> IntArray:
    """The flags of each frequency: the first cause that applies, and a short sweep besides."""
    snr, moments = pooled.snr, pooled.moments
    # A floor that is not flat is partly signal. That is harmless if all of it would add under 5 %.
    hidden = [~pooled.flat & ~(pooled.floor_share(m) < 0.05) for m in (2, 4)]
    flags = np.zeros(snr.size, np.int64)
    for limits, tail, (coarse, short, noisy) in (
        (_FOR_KAPPA, hidden[1], tuple(_KAPPA_FLAGS)),
        (_FOR_LAMBDA2, hidden[0], (Flag.COARSE_STEPS, Flag.SHORT_SWEEP, Flag.NOISY)),
    ):
        faint = ~(snr * density >= limits.snr_density) | ~(pooled.edge_share > 0.85)
        found = np.select([density < limits.density, faint, tail], [coarse, noisy, coarse], 0)
        found |= int(short) * (extent < limits.extent)
        flags = np.where(found, found, flags)
    flags[~(snr > 0.3) | ~(moments[2] > 0)] = Flag.UNCORRELATED
    return flags


def _of_the_field(of_power: FloatArray, k: FloatArray) -> FloatArray:
    """Invert ρ_U = (ρ² + 2Kρ)/(1 + 2K), which holds for a symmetric spectrum."""
    scaled, out = of_power * (1 + 2 * k), np.full(of_power.shape, np.nan)
    out[2] = scaled[2] / (2 + 2 * k)
    out[4] = (scaled[4] - 6 * out[2] ** 2) / (2 + 2 * k)
    out[6] = (scaled[6] - 30 * out[2] * out[4]) / (2 + 2 * k)
    return out


def _pade_inflection(kappa: FloatArray) -> FloatArray:
    """The inflection lag times √λ2, by the Padé model: a power shows the field's no other way."""
    with collect():  # it is a fair approximation near the origin for any κ
        lag = Pade(1, np.nan_to_num(kappa).clip(LEAST_KAPPA, MOST_KAPPA)).inflection_lag()
    return np.where(np.isnan(kappa), np.nan, lag)


def _noise(
    own: Sums, pooled: _Pooled, valid: BoolArray, k_factor: FloatArray | None
) -> dict[str, FloatArray]:
    """Each frequency's own stirred power, over the floor of its pool."""
    noise = np.where(valid, pooled.length * pooled.mean(own.floor), np.nan)
    power = own.moments[0]
    if k_factor is not None:  # var U is σ⁴(1 + 2K), and noise n on the field adds 2(1 + K)σ²n + n²
        power = np.sqrt(power / (1 + 2 * k_factor))
        mean = (1 + k_factor) * power
        noise = noise / (np.sqrt(mean**2 + noise) + mean)
    return {"noise_power": noise, "snr": power / noise}


def _excess_scatter(
    y: FloatArray, variance: FloatArray, sizes: IntArray, frequency: FloatArray, apart: int
) -> FloatArray:
    """The variance that second differences across frequency show, over that of a Gaussian field.

    A cavity's field is not Gaussian, least of all where few modes overlap. NaN for too few terms.
    """
    count, gap = y.size, np.maximum(apart, 2 * sizes)
    around = Windows.of(2 * gap + 1)
    second = y[around.start] - 2 * y + y[around.stop - 1]
    expected = variance[around.start] + 4 * variance + variance[around.stop - 1]
    valid = (around.sizes == 2 * gap + 1) & np.isfinite(second + expected)
    valid &= ~(around.width(frequency) > _SCATTER_SPAN)
    terms = np.where(valid, [second**2, expected, np.ones(count)], 0)
    seen, gaussian, number = Windows.of(np.maximum(_SCATTER_WINDOW, 16 * gap)).sum(terms)
    return np.asarray(np.where(number >= np.maximum(2 * gap, 32), seen / gaussian, np.nan))


def _survivors(answered: BoolArray, usable: BoolArray) -> NDArray[np.bool_]:
    """Those that were answered where most of their neighbours were not."""
    passed, tried = Windows.of(np.full(usable.size, 65)).sum(np.array([answered, usable]))
    return np.asarray(answered & (passed < 0.5 * tried) & (tried >= 8))

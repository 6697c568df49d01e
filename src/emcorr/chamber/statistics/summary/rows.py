"""The figures of one band. Powers are averaged before any ratio is taken or any value clipped."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from scipy import special

from emcorr.chamber.statistics.powers import FEWEST_MEANS, FEWEST_SAMPLES
from emcorr.chamber.statistics.scatter import Z
from emcorr.chamber.statistics.summary import means
from emcorr.chamber.statistics.summary.verdicts import TESTS
from emcorr.core.types import FloatArray, IntArray

_LEVEL = 0.05
_CALIBRATED = 0.065  # no test rejects more of an ideal chamber's frequencies than this
# The extrapolation to the line of the mean may be off by this share, and by this one over N_p.
_DOUBT_OF_LINE, _DOUBT_OF_FEW = 0.05, 0.9
_MEDIANS = (
    "states",
    "distinct_states",
    "tested_states",
    "independent_samples",
    "independent_powers",
    "independent_samples_1_over_e",
    "independent_samples_threshold",
    "independent_samples_eigenvalues",
    "correlation_lag",
    "snr",
    "mean_uncertainty",
    "mean_uncertainty_ideal",
    "mean_scatter",
)
_MEANS = ("power_lag", "magnitude_lag", "power_spread", "maximum_to_mean_ideal", "sample_variance")


class Band:
    """The variables of an analysis within one band, each by (position, frequency)."""

    def __init__(self, analysis: xr.Dataset, inside: IntArray) -> None:
        self._analysis, self._inside = analysis, inside
        self.names = [str(name) for name in analysis.data_vars]
        self.run = self["coherent_frequencies"]
        # The beat of the unstirred part with the stirred one coheres over 1 to 2 such runs, as it
        # arrives before or at the peak of the delay profile.
        self.beating = 1.5 - 0.5 / self.run

    def __getitem__(self, name: str) -> Any:
        values = self._analysis[name].transpose(..., "frequency").values
        return np.atleast_2d(values[..., self._inside])

    def mean(self, name: str, errors: FloatArray | None = None) -> means.Mean:
        """By default, the errors are those that the variable's interval implies."""
        if errors is None:
            errors = (self[f"{name}_high"] - self[f"{name}_low"]) / (2 * Z)
        return means.mean(self[name], errors, self.run)

    def relative_error(self, name: str) -> FloatArray:
        """The one that its interval implies."""
        return np.asarray(np.log(self[f"{name}_high"] / self[f"{name}_low"]) / (2 * Z))

    def power(self, name: str, doubt: float = 0.0) -> tuple[float, float, float]:
        """The mean of a power, and its interval. A square overstates its expectation's.

        `doubt` is a relative error that all frequencies share.
        """
        relative = self.relative_error(name)
        found = self.mean(name, self[name] * relative / np.sqrt(1 + relative**2))
        return found._replace(error=np.hypot(found.error, doubt * found.value)).of_power()

    def has(self, name: str) -> bool:
        """Whether most of the frequencies that were heard give it. A lucky few would be biased."""
        return bool(2 * np.isfinite(self[name]).sum() > (self["mean_power"] > 0).sum())

    @property
    def doubt_of_line(self) -> float:
        """Of the stirred power that is put back for the mean, relative to that part."""
        few = _DOUBT_OF_FEW / self["independent_powers"].clip(FEWEST_SAMPLES)
        extrapolated = 1 - self["independent_means"] / self["distinct_states"]
        return over(np.mean, np.hypot(_DOUBT_OF_LINE, few) * extrapolated / (1 - self.share))

    @property
    def share(self) -> FloatArray:
        """1/N_m, the share of the stirred power that is left in the mean."""
        return np.asarray(1 / self["independent_means"].clip(FEWEST_MEANS))


def over(function: Callable[[FloatArray], Any], values: FloatArray) -> float:
    """A reduction of those that are not NaN."""
    known = values[~np.isnan(values)]
    return float(function(known)) if known.size else np.nan


def figures(band: Band) -> dict[str, Any]:
    """One row of the summary. `doubts` holds the flags of all its frequencies."""
    count = band.run.shape[1]
    row: dict[str, Any] = {
        "frequencies": count,
        "independent_frequencies": max(count / band.run.mean(), 1.0),
        "doubts": band["flags"],
        **{name: over(np.median, band[name]) for name in _MEDIANS},
        **{name: over(np.mean, band[name]) for name in _MEANS},
    }
    with np.errstate(all="ignore"):  # what no frequency gives stays NaN
        found = _with_intervals(band)
    if band.run.size == 1:  # a single frequency has better intervals of its own
        found |= {
            name: tuple(band[name + end].item() for end in ("", "_low", "_high"))
            for name in found
            if f"{name}_low" in band.names
        }
    for name, (value, low, high) in found.items():
        row |= {name: value, f"{name}_low": low, f"{name}_high": high}
    return row | {f"{test}_excess": row[f"{test}_rejected_low"] > _CALIBRATED for test in TESTS}


def _with_intervals(band: Band) -> dict[str, tuple[float, float, float]]:
    powers = "mean_power", "transfer_function"
    found = {name: band.power(name) for name in powers if name in band.names}
    doubt = band.doubt_of_line * over(np.mean, band.share)
    found["stirred_power"] = band.power("stirred_power", doubt)
    found["k_factor"] = _k_factor(band)
    for name in band.names:
        if name.startswith("mismatch_") and f"{name}_low" in band.names:
            found[name] = _mismatch(band, name)
    if "enhanced_backscatter" in band.names:
        found["enhanced_backscatter"] = _backscatter(band)
    if "envelope_correlation" in band.names:
        found["envelope_correlation"] = _envelope(band)
    width = band["maximum_to_mean_ideal_high"] - band["maximum_to_mean_ideal_low"]
    found["maximum_to_mean"] = band.mean("maximum_to_mean", width / (2 * Z)).interval()
    for name in {"stirred_power", "k_factor", "envelope_correlation"} & found.keys():
        found[name] = found[name] if band.has(name) else (np.nan, np.nan, np.nan)
    return found | {f"{test}_rejected": _rejected(band, test) for test in TESTS}


def _k_factor(band: Band) -> tuple[float, float, float]:
    """The mean unstirred power over the mean stirred power."""
    stirred = np.where(np.isnan(band["k_factor"]), np.nan, band["stirred_power"])
    level, share = over(np.mean, stirred), band.share
    k = over(np.mean, band["mean_power"] - stirred) / level
    known = max(k, 0)
    variance = share**2 + 2 * known * share * band.beating + known**2 / band["independent_powers"]
    excess = (band["mean_power"] - stirred * (1 + k)) / level
    found = means.mean(k + excess, np.sqrt(variance) * stirred / level, band.run)
    return _unstirred(band, found, share * stirred / level, 1 + known)


def _mismatch(band: Band, name: str) -> tuple[float, float, float]:
    """Averaging would narrow the interval past the bias of 1 - |⟨S⟩|², so that is taken out."""
    if (of_bias := name.replace("_", "_bias_")) not in band.names:
        return band.mean(name).interval()
    bias = band[of_bias]
    unstirred = 1 - band[name] + bias
    errors = np.sqrt(bias**2 - 2 * bias * band.beating * max(over(np.mean, unstirred), 0))
    value, low, high = _unstirred(band, means.mean(unstirred, errors, band.run), -bias)
    return 1 - value, 1 - high, 1 - low


def _unstirred(
    band: Band, found: means.Mean, left: FloatArray, lever: float = 1.0
) -> tuple[float, float, float]:
    """The interval of a mean of |⟨S⟩|², less the stirred power that was `left` in each.

    An error in that part moves the mean `lever` times as much.
    """
    error = np.hypot(found.error, lever * band.doubt_of_line * over(np.mean, left))
    value, low, high = found._replace(error=error).of_power(over(np.mean, left))
    return value, float(np.maximum(low, 0)), float(np.maximum(high, 0))


def _backscatter(band: Band) -> tuple[float, float, float]:
    """A mean of ratios is biased by the scatter of the divisor; that of their logarithm is not."""
    name = "enhanced_backscatter"
    found = means.mean(np.log(band[name]), band.relative_error(name), band.run)
    value, low, high = np.exp(found.interval()).tolist()
    return value, low, high


def _envelope(band: Band) -> tuple[float, float, float]:
    rho = np.clip(over(np.mean, band["envelope_correlation"]), 0, 1)
    chance = band["envelope_correlation_limit"] / 2  # it is about 2/(N - 1)
    errors = (1 - rho) * np.sqrt(chance**2 + 2 * rho * chance)
    found = band.mean("envelope_correlation", errors)
    # The bias that was taken out rests on the count, which is rough where the mean's line is.
    doubt = (1 - rho) ** 2 * over(np.mean, chance) * band.doubt_of_line
    value, low, high = found._replace(error=np.hypot(found.error, doubt)).interval()
    return value, float(np.clip(low, 0, 1)), float(np.clip(high, 0, 1))


def _rejected(band: Band, test: str) -> tuple[float, float, float]:
    """The share, with the binomial interval of as many independent frequencies as it is worth."""
    chance = band[f"{test}_p"]
    rejected = np.where(np.isnan(chance), np.nan, chance < _LEVEL)
    share = over(np.mean, rejected)
    spread = max(share * (1 - share), _LEVEL * (1 - _LEVEL))
    found = means.mean(rejected, np.full(rejected.shape, spread**0.5), band.run)
    trials = spread / (found.error * special.stdtrit(found.freedom, 0.975) / Z) ** 2
    hits, misses = share * trials, (1 - share) * trials
    low = special.betaincinv(hits, misses + 1, 0.025) if hits else 0.0
    return share, low, special.betaincinv(hits + 1, misses, 0.975) if misses else 1.0

"""An analysis summarised by band, with a judgement of how well each is stirred.

Powers are averaged before any ratio is taken or any value clipped. Positions are pooled.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy import special

from emcorr.chamber.estimation.reading import measured, sweeps_of
from emcorr.chamber.estimation.sweeps import with_same_states
from emcorr.chamber.statistics import averages, likeness, variables
from emcorr.chamber.statistics.scatter import Z
from emcorr.chamber.statistics.verdicts import TESTS, WELL, Limits, judge
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, FloatArray, IntArray

_MOST_BANDS, _FEWEST_FREQUENCIES = 8, 8
_LEVEL = 0.05
_CALIBRATED = 0.065  # no test rejects more of an ideal chamber's frequencies than this
_DOUBT_OF_LINE = 0.05  # the relative bias that the extrapolation to the line of the mean may have
_MEDIANS = (
    "states",
    "distinct_states",
    "tested_states",
    "independent_samples",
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
_OWN = {
    "frequencies": "number of frequencies",
    "independent_frequencies": "number of independent frequencies",
    "independent_samples_eigenvalues_uncorrected": "(sum of eigenvalues)^2 over the sum of their "
    "squares, for the covariance between states over the band",
    "verdict": "how well the band is stirred",
    "reason": "what the verdict rests on",
    **{f"{test}_rejected": f"share of the frequencies with {test}_p below 5 %" for test in TESTS},
    **{f"{test}_excess": f"whether {test}_rejected is significantly over 5 %" for test in TESTS},
}


def summarise(
    analysis: xr.Dataset,
    edges: ArrayLike | None = None,
    *,
    campaign: xr.Dataset | None = None,
    limits: Limits | None = None,
) -> xr.Dataset:
    """The result of `analyze` by band, with the coordinates `band_start` and `band_stop` in Hz.

    Parameters
    ----------
    analysis : xarray.Dataset
    edges : array_like, optional
        Rising edges in Hz, or a (start, stop) for each band. A band holds its start, and its stop
        only if no frequency lies above that. By default there are up to 8, with round edges.
    campaign : xarray.Dataset, optional
        What was analysed. It adds `independent_samples_eigenvalues_uncorrected`.
    limits : Limits, optional
        Of a well-stirred band.

    Returns
    -------
    xarray.Dataset
        Figures with an interval are means over the band; counts and uncertainties are medians of
        single frequencies. Each test has `<test>_rejected` with its interval, and `<test>_excess`.
        `verdict` is "well stirred", "poorly stirred" or "no verdict", for a `reason`.
        `well_stirred_from` is the frequency above which the last bands all are, or NaN.
    """
    limits = limits or Limits()
    scalar = "frequency" not in analysis.dims
    analysis = analysis.expand_dims("frequency") if scalar else analysis
    hertz = analysis["frequency"].values.astype(float)
    spans = _automatic(hertz) if edges is None else _given(edges)
    rows = []
    for start, stop in spans:
        inside = _inside(hertz, start, stop)
        row = _row(_Band(analysis, inside))
        if campaign is not None:
            count = _plain_count(campaign, analysis.attrs["parameter"], inside)
            row["independent_samples_eigenvalues_uncorrected"] = count
        row["verdict"], row["reason"] = judge(row, limits)
        rows.append(row)
    result = xr.Dataset(
        {
            name: ("band", [row[name] for row in rows], _attributes(analysis, name))
            for name in rows[0]
            if name != "doubts"
        },
        coords={
            name: ("band", ends, {"units": "Hz"})
            for name, ends in zip(("band_start", "band_stop"), spans.T, strict=True)
        },
        attrs=analysis.attrs | limits._asdict(),
    )
    rising = np.argsort(spans[:, 0])
    well = np.logical_and.accumulate(result["verdict"].values[rising][::-1] == WELL)
    lowest = np.maximum(spans[rising][::-1][well][-1, 0], hertz.min()) if well.any() else np.nan
    meaning = "frequency from which every band is well stirred"
    return result.assign(well_stirred_from=((), lowest, {"long_name": meaning, "units": "Hz"}))


def _given(edges: ArrayLike) -> FloatArray:
    values = checks.between("edges", edges, 0, np.inf)
    spans = np.array(list(pairwise(values))) if values.ndim == 1 else values
    if spans.ndim != 2 or spans.shape[1] != 2 or not (spans[:, 0] < spans[:, 1]).all():
        raise InputError("edges must be two or more rising frequencies, or (start, stop) pairs.")
    return spans


def _automatic(hertz: FloatArray) -> FloatArray:
    """Round edges, in equal steps or, over more than a decade, in steps that grow."""
    low, high = hertz.min(), hertz.max()
    if not low < high:
        return np.array([[low, high]])
    decades = 10.0 ** np.arange(np.floor(np.log10(high)) - 12, np.log10(high) + 1)
    if high > 12 * low:
        series = [1, 1.5, 2, 3, 5, 7], [1, 2, 3, 5], [1, 2, 5], [1, 3], [1]
        ladders = [np.outer(decades, steps).ravel() for steps in series]
    else:
        steps = np.outer(decades, [1, 2, 5]).ravel()
        steps = steps[steps * (_MOST_BANDS + 1) > high - low]
        ladders = [step * (low // step + np.arange(_MOST_BANDS + 2)) for step in steps]
    for ladder in ladders:
        edges, rising = [low], np.sort(hertz)
        for edge in ladder:  # a band with too few frequencies joins the next
            since, before = np.searchsorted(rising, [edges[-1], edge])
            if min(before - since, hertz.size - before) >= _FEWEST_FREQUENCIES and edge < high:
                edges.append(edge)
        if len(edges) <= _MOST_BANDS:
            return np.array(list(pairwise([*edges, high])))
    return np.array([[low, high]])


def _inside(hertz: FloatArray, start: float, stop: float) -> IntArray:
    """The indices of a band's frequencies, rising."""
    held: BoolArray = (hertz >= start) & ((hertz < stop) | (stop >= hertz.max()))
    inside = np.flatnonzero(held | np.isnan(start))
    if not inside.size:
        known = np.isfinite(hertz).all()
        has = f"runs from {hertz.min() / 1e6:.9g} to {hertz.max() / 1e6:.9g} MHz"
        raise InputError(
            f"No frequency lies from {start / 1e6:.9g} to {stop / 1e6:.9g} MHz. "
            f"The campaign {has if known else 'does not give its frequencies'}."
        )
    return inside[np.argsort(hertz[inside], stable=True)]


class _Band:
    """The variables of an analysis within one band, each by (position, frequency)."""

    def __init__(self, analysis: xr.Dataset, inside: IntArray) -> None:
        self._analysis, self._inside = analysis, inside
        self.names = [str(name) for name in analysis.data_vars]
        self.run = self["coherent_frequencies"]

    def __getitem__(self, name: str) -> Any:
        values = self._analysis[name].transpose(..., "frequency").values
        return np.atleast_2d(values[..., self._inside])

    def mean(self, name: str, errors: FloatArray | None = None) -> averages.Mean:
        """By default, the errors are those that the variable's interval implies."""
        if errors is None:
            errors = (self[f"{name}_high"] - self[f"{name}_low"]) / (2 * Z)
        return averages.mean(self[name], errors, self.run)

    def relative_error(self, name: str) -> FloatArray:
        """The one that its interval implies."""
        return np.asarray(np.log(self[f"{name}_high"] / self[f"{name}_low"]) / (2 * Z))

    def power(self, name: str) -> tuple[float, float, float]:
        """The mean of a power, and its interval. A square overstates its expectation's."""
        relative = self.relative_error(name)
        return self.mean(name, self[name] * relative / np.sqrt(1 + relative**2)).of_power()


def _over(function: Callable[[FloatArray], Any], values: FloatArray) -> float:
    known = values[~np.isnan(values)]
    return float(function(known)) if known.size else np.nan


def _row(band: _Band) -> dict[str, Any]:
    count = band.run.shape[1]
    row: dict[str, Any] = {
        "frequencies": count,
        "independent_frequencies": max(count / band.run.mean(), 1.0),
        "doubts": band["flags"],
        **{name: _over(np.median, band[name]) for name in _MEDIANS},
        **{name: _over(np.mean, band[name]) for name in _MEANS},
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


def _with_intervals(band: _Band) -> dict[str, tuple[float, float, float]]:
    powers = "mean_power", "stirred_power", "transfer_function"
    found = {name: band.power(name) for name in powers if name in band.names}
    found["k_factor"] = _k_factor(band)
    for name in band.names:
        if name.startswith("mismatch_") and f"{name}_low" in band.names:
            found[name] = band.mean(name).interval()
    if "enhanced_backscatter" in band.names:
        found["enhanced_backscatter"] = _backscatter(band)
    if "envelope_correlation" in band.names:
        found["envelope_correlation"] = _envelope(band)
    width = band["maximum_to_mean_ideal_high"] - band["maximum_to_mean_ideal_low"]
    found["maximum_to_mean"] = band.mean("maximum_to_mean", width / (2 * Z)).interval()
    return found | {f"{test}_rejected": _rejected(band, test) for test in TESTS}


def _k_factor(band: _Band) -> tuple[float, float, float]:
    """The mean unstirred power over the mean stirred power."""
    stirred = np.where(np.isnan(band["k_factor"]), np.nan, band["stirred_power"])
    level, share = _over(np.mean, stirred), 1 / band["independent_means"]
    k = _over(np.mean, band["mean_power"] - stirred) / level
    known = max(k, 0)
    variance = share**2 + 2 * known * share + known**2 / band["independent_powers"]
    excess = (band["mean_power"] - stirred * (1 + k)) / level
    found = averages.mean(k + excess, np.sqrt(variance) * stirred / level, band.run)
    bias = _DOUBT_OF_LINE * _over(np.mean, share - 1 / band["states"])
    found = found._replace(error=float(np.hypot(found.error, bias)))
    value, low, high = found.of_power(_over(np.mean, share * stirred) / level)
    return value, float(np.maximum(low, 0)), float(np.maximum(high, 0))


def _backscatter(band: _Band) -> tuple[float, float, float]:
    """A mean of ratios is biased by the scatter of the divisor; that of their logarithm is not."""
    name = "enhanced_backscatter"
    found = averages.mean(np.log(band[name]), band.relative_error(name), band.run)
    value, low, high = np.exp(found.interval()).tolist()
    return value, low, high


def _envelope(band: _Band) -> tuple[float, float, float]:
    rho = np.clip(_over(np.mean, band["envelope_correlation"]), 0, 1)
    chance = 1 / (band["independent_powers"] - 1)
    errors = (1 - rho) * np.sqrt(chance**2 + 2 * rho * chance)
    value, low, high = band.mean("envelope_correlation", errors).interval()
    return value, float(np.clip(low, 0, 1)), float(np.clip(high, 0, 1))


def _rejected(band: _Band, test: str) -> tuple[float, float, float]:
    """The share, with the binomial interval of as many independent frequencies as it is worth."""
    chance = band[f"{test}_p"]
    rejected = np.where(np.isnan(chance), np.nan, chance < _LEVEL)
    share = _over(np.mean, rejected)
    spread = max(share * (1 - share), _LEVEL * (1 - _LEVEL))
    found = averages.mean(rejected, np.full(rejected.shape, spread**0.5), band.run)
    trials = spread / (found.error * special.stdtrit(found.freedom, 0.975) / Z) ** 2
    hits, misses = share * trials, (1 - share) * trials
    low = special.betaincinv(hits, misses + 1, 0.025) if hits else 0.0
    return share, low, special.betaincinv(hits + 1, misses, 0.975) if misses else 1.0


def _plain_count(campaign: xr.Dataset, parameter: str, inside: IntArray) -> float:
    """The median over positions, each at the frequencies that have the commonest states."""
    variable, found = measured(campaign, parameter), []
    if variable.sizes["stir"] < 2:
        return np.nan
    for place in np.ndindex(variable.shape[:-2]):
        band = likeness.part(sweeps_of(variable[place], None), inside)
        most = max(with_same_states(band), key=len)
        found.append(likeness.plain_eigenvalue_count(most))
    return _over(np.median, np.array(found))


def _attributes(analysis: xr.Dataset, name: str) -> dict[str, Any]:
    if name in analysis:
        return dict(analysis[name].attrs)
    if name in _OWN:
        units = {} if name in ("verdict", "reason") else {"units": "1"}
        return {"long_name": _OWN[name], **units}
    return {"long_name": variables.end_of(name), "units": "1"}

"""`correlation`: the three stages put together, and their result as a Dataset."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from emcorr.chamber import flags
from emcorr.chamber.estimation import eigenvalues, jumps, lags
from emcorr.chamber.estimation.by_segment import Part, by_parts
from emcorr.chamber.estimation.doubts import SENTENCES, Flag
from emcorr.chamber.estimation.neighbours import MOST_POOLED, Windows
from emcorr.chamber.estimation.periodogram import RECORD, Periodogram, Sums
from emcorr.chamber.estimation.spectral_moments import estimate
from emcorr.chamber.estimation.survey import Survey, survey
from emcorr.chamber.estimation.sweeps import Sweeps, with_same_states
from emcorr.chamber.variables import measured
from emcorr.core.types import FloatArray, IntArray

_METHODS = ("spectrum", "correlation", "eigenvalues")
# For each variable by frequency, its meaning and the power of the stir axis's unit in its own.
_VARIABLES = {
    **{f"lambda{m}": (f"moment {m} of the stir spectrum", -m) for m in range(1, 7)},
    "lambda2_low": ("lower end of the 95 % interval of lambda2", -2),
    "lambda2_high": ("upper end of the 95 % interval of lambda2", -2),
    "kappa": ("lambda4/(6 lambda2^2) - 1", 0),
    "kappa_low": ("lower end of the 95 % interval of kappa", 0),
    "kappa_high": ("upper end of the 95 % interval of kappa", 0),
    "inflection_lag": ("first inflection of the real part of the field's correlation", 1),
    "correlation_lag": ("lag at which the correlation of the stirred power falls to 1/e", 1),
    "noise_power": ("power of the floor of the stir spectrum", 0),
    "snr": ("stirred power over noise power", 0),
    "independent_samples": ("number of independent samples in the mean power", 0),
    "independent_samples_method": ("what gave independent_samples", 0),
    "independent_samples_1_over_e": ("length of the sweep over correlation_lag", 0),
    "symmetry": ("order of rotational symmetry of the stirrer", 0),
    "pooled": ("number of frequencies pooled", 0),
    "flags": ("", 0),
}


def correlation(
    campaign: xr.Dataset,
    *,
    parameter: str | None = None,
    k_factor: ArrayLike | None = None,
    pool: int | None = None,
    periodic: bool | None = None,
) -> xr.Dataset:
    """The autocorrelation of every sweep of a campaign, and the moments of its stir spectrum.

    Parameters
    ----------
    campaign : xarray.Dataset
        As from `campaign`. Each position, if there are several, is taken on its own.
    parameter : str, optional
        The variable: by default `s21`, else `s11`, else a power.
    k_factor : float or array_like, optional
        For a power only: the unstirred over the stirred power, one value or one for each
        frequency, or each (position, frequency). By default 0, with a flag.
    pool : int, optional
        How many neighbouring frequencies to pool; 1 for none. By default, a frequency with under
        50 independent samples is pooled until it has 100, with neighbours within 2.5 % of it.
    periodic : bool, optional
        Overrides the campaign.

    Returns
    -------
    xarray.Dataset
        `rho` and `iq_correlation` by lag. By frequency: `lambda1` to `lambda6`, `kappa`,
        `inflection_lag`, `correlation_lag`, `noise_power`, `snr`, `independent_samples` and more,
        with 95 % intervals for `lambda2` and `kappa`. Lags and moments are in the unit of the stir
        axis. A figure that the data cannot support is NaN, and `caveats` says why. Of a lazy
        campaign, the variables by lag are lazy too.

    Examples
    --------
    >>> from emcorr import chamber
    >>> lines = np.random.default_rng(0).normal(size=(3600, 2)) @ [1, 1j]
    >>> lines *= np.exp(-abs(np.fft.fftfreq(3600, 1 / 3600)) / 80)  # λ2 = 2 · 40² = 3200
    >>> turn = chamber.campaign(np.fft.ifft(lines), angle=np.arange(3600) * np.pi / 1800)
    >>> found = correlation(turn).squeeze()
    >>> bool(found.lambda2_low < 3200 < found.lambda2_high)
    True
    """
    return by_parts(of_part, measured(campaign, parameter), k_factor, pool, periodic)


def of_part(part: Part) -> xr.Dataset:
    """The `correlation` of one segment at one position."""
    return correlate(part.sweeps, part.k_factor, part.pool).dataset


class Group(NamedTuple):
    """Frequencies that share their states, and how they were treated."""

    sweeps: Sweeps
    periodogram: Periodogram
    pools: Windows


class Correlated(NamedTuple):
    """The result for one position."""

    dataset: xr.Dataset
    groups: list[Group]


def correlate(whole: Sweeps, k_factor: FloatArray | None, pool: int | None) -> Correlated:
    """The figures of all the sweeps of one position."""
    count, groups = len(whole), []
    rho = np.empty((count, whole.length // 2 + 1), float if whole.is_power else complex)
    found: dict[str, NDArray[Any]] = {}
    for sweeps in with_same_states(whole):
        k = np.zeros(len(sweeps)) if k_factor is None else k_factor[sweeps.columns]
        findings = survey(sweeps, max(pool or 0, MOST_POOLED) - 1)
        with np.errstate(all="ignore"):  # what cannot be had is NaN, and is flagged
            values, pools = _of_group(sweeps, findings, k, pool, rho)
        values["flags"] |= int(Flag.K_FACTOR_ASSUMED) * (whole.is_power and k_factor is None)
        for name, value in values.items():
            found.setdefault(name, np.empty(count, value.dtype))[sweeps.columns] = value
        groups.append(Group(sweeps, findings.periodogram, pools))
    return Correlated(_dataset(whole, rho, found), groups)


class _Single(NamedTuple):
    """What each frequency gives on its own."""

    sums: Sums
    lag: FloatArray  # the correlation lag, in steps
    squares: FloatArray  # Σ|ρ|² over the lags
    joined: FloatArray  # the share of the measured states whose next state was measured too
    flags: IntArray


def _each_frequency(
    sweeps: Sweeps, findings: Survey, k_factor: FloatArray, rho: NDArray[Any]
) -> _Single:
    """Also fills in the rows of `rho`."""
    periodogram = findings.periodogram
    records, widths = np.empty(len(sweeps), RECORD), np.empty((len(sweeps), 2))
    joined, raised = np.ones(len(sweeps)), np.empty(len(sweeps), np.int64)
    opened = replace(periodogram, tapered=True, detrended=True)
    whole = sweeps.length // 2 + 1 == rho.shape[1] and sweeps.stride == 1

    def block(which: IntArray) -> None:
        x = sweeps.stirred(which)
        squares = lags.squared_transform(x, lags.circle(sweeps))
        found = lags.autocorrelation(sweeps, which, squares)
        kind = sweeps.periodic, sweeps.is_power
        widths[which] = lags.widths(found, sweeps.length, *kind, k_factor[which])
        rows, spread = sweeps.columns[which], rho[:, :: sweeps.stride][:, : found.shape[1]]
        if not whole:
            rho[rows] = np.nan
        spread[rows] = (found.real if sweeps.is_power else found)[:, : spread.shape[1]]

        raised[which] = jumps.in_each(sweeps, x, findings.jump_height) * (
            sweeps.missing[which] == 0
        )
        records[which] = periodogram.sums(
            periodogram.squares(x) if periodogram.tapered else squares
        )
        if (
            not periodogram.tapered
            and (unclosed := raised[which] & int(Flag.NOT_CLOSED) != 0).any()
        ):
            records[which[unclosed]] = opened.sums(opened.squares(x[unclosed]))
        if (gappy := which[sweeps.missing[which] > 0]).size:
            known = ~np.isnan(sweeps.raw(gappy))
            joined[gappy] = (known & np.roll(known, 1, 1)).sum(axis=1) / known.sum(axis=1).clip(1)

    sweeps.in_blocks(block)
    return _Single(Sums.of(records), widths[:, 0], widths[:, 1], joined, raised)


def _of_group(
    sweeps: Sweeps, findings: Survey, k_factor: FloatArray, pool: int | None, rho: NDArray[Any]
) -> tuple[dict[str, NDArray[Any]], Windows]:
    single = _each_frequency(sweeps, findings, k_factor, rho)
    heard, raised = ~np.isnan(rho[sweeps.columns, 0]), single.flags | int(findings.flags)
    distinct = findings.periodogram.length / findings.copies
    states = np.maximum(distinct * (1 - sweeps.missing / sweeps.length), 1)
    squares = np.where(np.isnan(single.squares), distinct, single.squares)
    glitched = raised & int(Flag.GLITCH) != 0
    spectral = estimate(sweeps, findings, single.sums, distinct / squares, k_factor, pool, glitched)
    refused = np.isnan(spectral.values["lambda2"])

    samples, method = spectral.samples, np.zeros(len(sweeps), np.int8)
    if sweeps.unit == "state":
        counts = eigenvalues.counts(sweeps, refused)
        taken = refused & ~np.isnan(counts)
        samples[taken], method[taken] = counts[taken], _METHODS.index("eigenvalues")
    squares = spectral.pools.sum(squares * heard) / spectral.pools.sum(heard)
    # A power's correlations can sum to less than nothing by chance, which is no loss of samples.
    by_lags = states / (1 + (squares - 1) * single.joined / spectral.signal_share).clip(1)
    method[np.isnan(samples)] = _METHODS.index("correlation")
    samples = np.where(np.isnan(samples), by_lags, samples)

    causes = spectral.flags | int(Flag.UNEVEN_STEPS) * (not sweeps.even)
    if sweeps.unit == "state":  # advice on steps means nothing for states with no order
        causes[causes & int(Flag.UNCORRELATED | Flag.COARSE_STEPS) != 0] = Flag.BARE_STATES
    causes |= int(Flag.MISSING_STATES) * ~sweeps.complete
    for flag, where in (
        (Flag.NO_SIGNAL, refused & (causes == 0)),  # as when nothing is left but a straight line
        (Flag.SHORT_SWEEP, np.isnan(single.lag)),
        (Flag.POWER_ONLY, sweeps.is_power),
        (Flag.BRIDGED_STATES, (sweeps.missing > 0) & ~refused),
    ):
        raised |= int(flag) * where
    values: dict[str, NDArray[Any]] = spectral.values | {
        "correlation_lag": single.lag * sweeps.step,
        "independent_samples": np.where(heard, samples.clip(1, states), 1.0),
        "independent_samples_method": method,
        "independent_samples_1_over_e": np.fmax(states / single.joined / single.lag, 1).clip(
            max=states
        ),
        "symmetry": np.full(len(sweeps), findings.periodogram.symmetry),
        "pooled": spectral.pools.sizes,
        "flags": np.where(heard, raised | causes, int(Flag.NO_SIGNAL)),
    }
    return values, spectral.pools


def _dataset(sweeps: Sweeps, rho: NDArray[Any], found: dict[str, NDArray[Any]]) -> xr.Dataset:
    def units(power: int) -> str:
        return "1" if not power else sweeps.unit if power == 1 else f"{sweeps.unit}^{power}"

    of = "power" if sweeps.is_power else "field"
    by_lag = {"rho": (rho, f"autocorrelation of the {of}, less its mean")}
    if not sweeps.is_power:
        by_lag["iq_correlation"] = rho.imag, "correlation of I with Q a lag later"
    result = xr.Dataset(
        {
            **{
                name: (("lag", "frequency"), values.T, {"long_name": meaning, "units": "1"})
                for name, (values, meaning) in by_lag.items()
            },
            **{
                name: ("frequency", found[name], {"long_name": meaning, "units": units(power)})
                for name, (meaning, power) in _VARIABLES.items()
            },
        },
        coords={
            "lag": ("lag", sweeps.step * np.arange(rho.shape[1]), {"units": sweeps.unit}),
            "frequency": ("frequency", sweeps.frequency, {"units": "Hz"}),
        },
    )
    result["flags"].attrs = flags.attributes(SENTENCES)
    del result["noise_power"].attrs["units"]  # it is that of the campaign's power
    result["independent_samples_method"].attrs |= {
        "flag_values": np.arange(len(_METHODS), dtype=np.int8),
        "flag_meanings": " ".join(_METHODS),
    }
    return result

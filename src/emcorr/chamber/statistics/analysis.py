"""`analyze`: the checks, the correlation and the statistics of a campaign, in one Dataset."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from emcorr.chamber.estimation import correlations, neighbours
from emcorr.chamber.estimation.by_segment import Part, by_parts
from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.chamber.inspection import Inspection
from emcorr.chamber.statistics import (
    count_rules,
    fit_tests,
    groups,
    maxima,
    meanings,
    ports,
    powers,
)
from emcorr.chamber.statistics.doubts import Doubt
from emcorr.chamber.statistics.faults import Faults
from emcorr.chamber.statistics.groups import Rising
from emcorr.chamber.statistics.ports import Plan
from emcorr.chamber.variables import measured
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

_EXCESS = 1.5


def analyze(
    campaign: xr.Dataset,
    *,
    parameter: str | None = None,
    keep_outliers: bool = False,
    efficiency: Sequence[ArrayLike] | None = None,
    pair: Sequence[str] | None = None,
    k_factor: ArrayLike | None = None,
    pool: int | None = None,
    periodic: bool | None = None,
    inspection: Inspection | None = None,
) -> xr.Dataset:
    """Everything that the stirred sweeps of a campaign say about the chamber, by frequency.

    Parameters
    ----------
    campaign : xarray.Dataset
        As from `campaign` or `io.read_campaign`. Each position is taken on its own.
    parameter : str, optional
        The variable: by default `s21`, else `s11`, else a power.
    keep_outliers : bool
        Keep the readings that `inspect` finds to be plainly the instrument's fault.
    efficiency : pair of float or array_like, optional
        The radiation efficiencies of the two antennas, each one value or one for each frequency.
        The transfer function is divided by them.
    pair : pair of str, optional
        The complex variables of the envelope correlation. By default they are two ports that
        receive from the same source, as `s21` and `s31`; in a two-port, `s11` and `s21`.
    k_factor, pool, periodic
        As for `correlation`. The K factor of a power also enters the uncertainty of its mean.
    inspection : Inspection, optional
        What `inspect` gave for this campaign and parameter, so that it need not run again.
        Its caveats are then the caller's to tell.

    Returns
    -------
    xarray.Dataset
        All of `correlation`; `mean_power`, `stirred_power`, `k_factor`, `mean_uncertainty`, the
        tests of fit, `maximum_to_mean` and the counts of samples; and, where the campaign has the
        ports for them, `mismatch_1`, `mismatch_2`, `transfer_function`, `enhanced_backscatter` and
        `envelope_correlation`. A figure that the data cannot support is NaN, and `caveats` says
        why. Of a lazy campaign, the variables by lag are lazy too.

    Examples
    --------
    >>> from emcorr import chamber
    >>> turn, band = np.radians(np.arange(360)), np.linspace(1e9, 1.1e9, 101)
    >>> run = chamber.simulate_sweeps(lambda2=400, angle=turn, frequency=band, k_factor=2, rng=0)
    >>> one = analyze(run.data).isel(frequency=50)
    >>> bool(one.k_factor_low < 2 < one.k_factor_high)
    True
    """
    name = str(measured(campaign, parameter).name)
    plan = Plan.of(campaign, name, pair, efficiency)
    faults = Faults.of(campaign, name, inspection, keep_outliers)
    usable = _with_two_states(faults.campaign)
    usable = usable.assign({one: usable[one].broadcast_like(usable[name]) for one in plan.names})
    taken = {one: measured(usable, one) for one in plan.names}
    if unlike := [one for one in plan.names if taken[one].sizes != taken[name].sizes]:
        raise InputError(f"{unlike[0]} must have the dimensions of {name}, {taken[name].dims}.")
    result = by_parts(
        partial(_of_part, replace(plan, efficiency=np.empty(0))),  # each part gets its own
        taken.pop(name),
        k_factor,
        pool,
        periodic,
        others=list(taken.values()),
        given={"distinct": faults.distinct, "efficiency": plan.efficiency},
        again=correlations.of_part,
    )
    return faults.added_to(result).assign_attrs(pair=" ".join(plan.pair))


def _with_two_states(campaign: xr.Dataset) -> xr.Dataset:
    """A sweep needs two, so a single state is followed by a missing one."""
    if campaign.sizes.get("stir") != 1:
        return campaign
    stir = campaign["stir"]
    by_state = [name for name, one in campaign.coords.items() if "stir" in one.dims]
    twice = campaign.drop_vars(set(by_state) - {"stir"}).reindex(stir=stir.values[0] + [0, 1.0])
    return twice.assign_coords(stir=twice["stir"].assign_attrs(stir.attrs | {"periodic": 0}))


def _of_part(plan: Plan, part: Part) -> xr.Dataset:
    whole, k_factor, distinct = part.sweeps, part.k_factor, part.given["distinct"]
    plan = replace(plan, efficiency=part.given["efficiency"])
    sweeps = {plan.parameter: whole, **part.others}
    correlation = correlations.correlate(whole, k_factor, part.pool)
    result = correlation.dataset
    found: dict[str, NDArray[Any]] = {}
    for group in groups.rising(correlation):
        columns = group.sweeps.columns
        parts = {name: _like(group.sweeps, one) for name, one in sweeps.items()}
        k = None if k_factor is None else k_factor[columns]
        with np.errstate(all="ignore"):  # what cannot be had is NaN, and is flagged
            values = _of_group(plan, parts, group, distinct[columns], k)
        for name, value in values.items():
            found.setdefault(name, np.empty(len(whole), value.dtype))[columns] = value

    result["flags"].values |= found.pop("flags")
    for name in ("independent_samples", "independent_samples_1_over_e"):
        result[name].values = np.minimum(result[name].values, found["distinct_states"].clip(1))
    result = result.assign(
        {
            name: ("frequency", found[name], meanings.attributes(name, whole.unit, plan.pair))
            for name in sorted(found, key=meanings.place)
        }
    )
    return result[sorted(result.data_vars, key=lambda name: name == "flags")]


def _like(sweeps: Sweeps, other: Sweeps) -> Sweeps:
    """Another variable, at the same states and frequencies."""
    return replace(sweeps, values=other.values)


def _of_group(
    plan: Plan,
    parts: dict[str, Sweeps],
    group: Rising,
    distinct: FloatArray,
    k_factor: FloatArray | None,
) -> dict[str, NDArray[Any]]:
    """The figures of frequencies that share their states."""
    sweeps, moments, around = group.sweeps, group.moments, group.around
    # States that hardly differ count as one. What does differ still has a power, and so gives K.
    still = (distinct <= 1) & (moments.varying > 0)
    stirred = group.counts(np.where(still, moments.states, distinct))
    samples = stirred.as_one(still)
    found: dict[str, NDArray[Any]] = {
        "states": moments.states,
        "distinct_states": np.minimum(samples.distinct, moments.states),
        "independent_powers": samples.power,
        "coherent_frequencies": around.run,
    }
    field = powers.of_field(moments, stirred, around) | {"independent_means": samples.mean}
    if sweeps.is_power:
        found |= {name: value * np.nan for name, value in field.items()}
        k_factor = np.zeros(len(sweeps)) if k_factor is None else k_factor
    else:
        found, k_factor = found | field, np.where(still, 0, field["k_factor"])
    scatter = around.scatter(moments.power)
    found |= powers.of_mean(moments, samples, scatter, k_factor)
    found |= count_rules.by_rule(sweeps, moments.states, samples.unrepeated)
    found |= fit_tests.tests(sweeps, samples) | maxima.extremes(moments, samples)
    of_ports, raised = ports.figures(plan, parts, moments, found, stirred, around)

    ideal = neighbours.median(np.nan_to_num(found["mean_uncertainty_ideal"], nan=1))
    few = powers.are_few(stirred)
    lacking = np.zeros(len(sweeps), bool) | np.isnan(list(of_ports.values())).any(axis=0)
    bits = np.full(len(sweeps), int(raised))
    for doubt, where in (
        (Doubt.NO_PHASE, sweeps.is_power),
        (Doubt.REFLECTION, plan.is_reflection),
        (Doubt.FEW_SAMPLES, few),
        (Doubt.FIT_NOT_TESTED, found["tested_states"] == 0),
        (Doubt.NO_THRESHOLD_COUNT, np.isnan(found["independent_samples_threshold"])),
        (Doubt.NO_EIGENVALUE_COUNT, np.isnan(found["independent_samples_eigenvalues"])),
        (Doubt.SCATTER_UNKNOWN, np.isnan(scatter.relative)),
        (Doubt.EXCESS_SCATTER, scatter.exceeds(_EXCESS * ideal)),
        (Doubt.PORT_UNUSABLE, lacking & ~few),
    ):
        bits |= int(doubt) * where
    return found | of_ports | {"flags": bits}

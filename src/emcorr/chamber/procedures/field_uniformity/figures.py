"""`uniformity`: the figures of a chamber's validation, empty and loaded."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from emcorr.chamber import flags, missing
from emcorr.chamber.averaging.bounds import Bounded
from emcorr.chamber.averaging.runs import by_frequency, screened
from emcorr.chamber.averaging.variables import raised_where, variable
from emcorr.chamber.models import modes
from emcorr.chamber.procedures.field_uniformity.doubts import UNIFORMITY
from emcorr.chamber.procedures.field_uniformity.doubts import UniformityFlag as Flag
from emcorr.chamber.procedures.field_uniformity.factors import Factors, factors
from emcorr.chamber.procedures.field_uniformity.limits import LimitLine
from emcorr.chamber.procedures.field_uniformity.loading import Merged, change_of_place
from emcorr.chamber.procedures.field_uniformity.readings import Readings, readings
from emcorr.chamber.procedures.field_uniformity.spreads import exempt, judged, spreads
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, IntArray

_F = "frequency"
_FIELD = "V m-1 W-1/2"
_CORNERS = 8
_DISAGREE, _SWAPPED = 2.0, 1.25  # as ratios of powers
_MEANINGS = {
    "normalized_field": ("mean over axes and positions of the largest field for 1 W", _FIELD),
    "antenna_validation_factor": ("mean received over forward power, empty", "1"),
    "insertion_loss": ("largest received over mean forward power, empty", "1"),
    "probe_over_antenna": ("squared field at the probe over that which the antenna implies", "1"),
    "chamber_validation_factor": ("mean received over forward power, loaded", "1"),
    "loading_factor": ("chamber_validation_factor over antenna_validation_factor", "1"),
    "target_power": ("forward power for the target field", "W"),
}


def uniformity(
    campaign: xr.Dataset,
    *,
    loaded: xr.Dataset | None = None,
    limit: LimitLine | None = None,
    target_field: float | None = None,
    dimensions: ArrayLike | None = None,
    states: ArrayLike | None = None,
    forward_power: float | None = None,
    antenna_efficiency: float = 1.0,
    small_sample_factor: bool = False,
    keep_outliers: bool = False,
) -> xr.Dataset:
    """The field uniformity of a chamber against a limit line, and its validation factors.

    This follows no standard's text, and its verdict is no statement of conformity.

    Parameters
    ----------
    campaign : xarray.Dataset
        Of the empty chamber, by position: `ex`, `ey`, `ez`, `forward_power` and `received_power`
        for each state, or their maxima (`ex_max`, ...), or a transmission. Any may be missing.
    loaded : xarray.Dataset, optional
        A run with the device inside, at any frequencies and positions. Only its powers are used.
    limit : LimitLine, optional
        By default `LimitLine()`.
    target_field : float, optional
        The expected maximum of one axis that a test needs, in V/m.
    dimensions : array_like, optional
        The three inner sides, in m, for the modes.
    states : array_like, optional
        For a table of maxima: how many states they were taken over, in all or at each frequency.
    forward_power : float, optional
        In W, for runs that do not record it.
    antenna_efficiency : float
        Of the receiving antenna, for the field that its power implies.
    small_sample_factor : bool
        Whether to multiply s by 1.06 where it is of 20 values or fewer.
    keep_outliers : bool
        Whether to skip `inspect`, and so keep the readings that it lays to the instrument.

    Returns
    -------
    xarray.Dataset
        By the rising frequencies of both runs, as far as the data allow: `uniformity_db`,
        `uniformity_x_db`, ..., `ideal_uniformity_db`, `limit_db`, `margin_db`, `verdict`,
        `normalized_field`, `antenna_validation_factor`, `insertion_loss`, `loading_factor`,
        `target_power` and `probe_over_antenna`; and `lowest_usable_frequency`. A figure that the
        data cannot support is NaN, and `caveats` says why. The manual defines them all.

    Notes
    -----
    With e = E_max/√P for each axis and position, and their mean ē and standard deviation s::

        σ = 20 log10(1 + s/ē) dB        target_power = (target_field/ē)²/loading_factor

    Examples
    --------
    >>> peaks = {"ex_max": [88, 104, 96], "ey_max": [110, 84, 98], "ez_max": [70, 130, 95]}
    >>> table = xr.Dataset({name: ("position", row) for name, row in peaks.items()})
    >>> found = uniformity(table.assign_coords(frequency=1e9), forward_power=4, target_field=100)
    >>> print(f"{found.uniformity_db.item():.2f} dB, {found.target_power.item():.2f} W")
    1.39 dB, 4.23 W
    """
    limit = LimitLine() if limit is None else limit
    if not isinstance(limit, LimitLine):
        raise InputError(f"limit must be a chamber.LimitLine, not a {type(limit).__name__}.")
    target, watts = _number("target_field", target_field), _number("forward_power", forward_power)
    efficiency = checks.one_between("antenna_efficiency", antenna_efficiency, 1e-6, 1)
    box = None if dimensions is None else modes.sides(dimensions)
    runs = [by_frequency(run) for run in (campaign, loaded) if run is not None]
    if watts and all("forward_power" in run for run in runs):
        raise InputError("The data record the forward power, so none can be given for them.")
    runs = [screened(run, keep_outliers) for run in runs]
    with np.errstate(all="ignore"):  # what cannot be had is NaN, and is flagged
        empty, *others = (readings(run, watts) for run in runs)
        empty = _with_states(empty, campaign[_F].values, states)
        found = factors(empty, efficiency)
        result = _of_empty(found, limit, small_sample_factor)
        if others:
            result = _with_load(result, found, factors(others[0], efficiency), target)
            if "limit_db" in result:
                result["limit_db"].values[:] = limit.level_db(result[_F].values)
        elif target and found.field:
            result = result.assign(_target_power(target, found.field))
    if box is not None:
        result = result.assign(_modes(box, result[_F].values))
    result["flags"].attrs = flags.attributes(UNIFORMITY)
    result[_F].attrs = {"units": "Hz"}
    return result.assign_attrs(limit=str(limit))


def _number(name: str, value: float | None) -> float | None:
    return None if value is None else checks.one_between(name, value, 1e-30, 1e30)


def _with_states(run: Readings, given_order: FloatArray, states: ArrayLike | None) -> Readings:
    if states is None:
        return run
    counts = checks.between("states", states, 1, 1e9)
    if not np.isnan(run.states).all():
        raise InputError("The data hold each state, so their number cannot be given.")
    if counts.shape not in ((), run.frequency.shape):
        raise InputError(
            f"states must be 1 value or {run.frequency.size:,}, but its shape is {counts.shape}."
        )
    counts = np.broadcast_to(counts, run.frequency.shape)[np.argsort(given_order, stable=True)]
    return replace(run, states=np.broadcast_to(counts, run.states.shape), samples=counts)


def _of_empty(found: Factors, limit: LimitLine, enlarged: bool) -> xr.Dataset:
    run = found.run
    states = missing.mean(run.states, 0)
    result = xr.Dataset(coords={_F: run.frequency}).assign(
        positions=variable(_F, run.positions, "number of positions"),
        states=variable(_F, states, "mean number of states at a position"),
    )
    raised = _doubts(found)
    if found.maxima is not None:
        maxima = np.where(run.positions > 1, found.maxima, np.nan)  # one place is no volume
        result = result.assign(spreads(maxima, list(run.fields), states, enlarged))
        result = result.assign(judged(result, limit))
        last = np.flatnonzero(result["verdict"].values)[-1:]
        raised[last] |= Flag.NO_USABLE_FREQUENCY * np.isnan(result["within_limit_from"].values)
    for axis, field in found.axes.items():
        meaning = f"mean over positions of the largest E{axis} for 1 W forward"
        result = result.assign(field.variables(f"normalized_field_{axis}", _F, meaning, _FIELD))
    for name, figure in (
        ("normalized_field", found.field),
        ("antenna_validation_factor", found.validation),
        ("insertion_loss", found.insertion),
        ("probe_over_antenna", found.probe_over_antenna),
    ):
        result = result.assign(_variables(name, figure) if figure else {})
    return result.assign(flags=(_F, raised))


def _variables(name: str, figure: Bounded) -> dict[str, Any]:
    return figure.variables(name, _F, *_MEANINGS[name])


def _doubts(found: Factors) -> IntArray:
    run, ratio = found.run, found.probe_over_antenna
    passed = found.insertion or found.validation
    counts = np.concatenate([run.states, *(field.states for field in run.fields.values())])
    counts[~(counts > 1)] = np.nan
    most, fewest = np.fmax.reduce(counts), np.fmin.reduce(counts)
    spread = found.maxima is not None
    return raised_where(
        run.frequency.size,
        {
            Flag.ONE_POSITION: run.positions == 1,
            Flag.FEW_POSITIONS: spread
            & (run.positions > 1)
            & (run.positions < _CORNERS)
            & ~exempt(run.frequency, run.positions),
            Flag.MISSING_READINGS: run.missing,
            Flag.MISSING_AXIS: 0 < len(run.fields) < 3,
            Flag.NO_PROBE: spread and not run.fields,
            Flag.POWER_AS_S21: run.bare_power,
            Flag.NO_FORWARD_POWER: not run.per_watt,
            Flag.NO_FREQUENCY: np.isnan(run.frequency),
            Flag.STATES_UNKNOWN: np.isnan(most) & (run.positions > 0),
            Flag.UNEQUAL_STATES: spread & (most > 1.25 * fewest),
            Flag.MORE_THAN_SENT: passed.value > 1 if passed else False,
            Flag.PROBE_DISAGREES: (ratio.low > _DISAGREE) | (ratio.high < 1 / _DISAGREE)
            if ratio
            else False,
        },
    )


def _with_load(
    result: xr.Dataset, empty: Factors, loaded: Factors, target: float | None
) -> xr.Dataset:
    if not (empty.validation and loaded.validation):
        raise InputError(
            f"The loading factor compares mean received over forward power, which the "
            f"{'loaded' if empty.validation else 'empty'} run does not have. It needs the received "
            "power, and the forward power or --forward-power (forward_power= in Python)."
        )
    merged = Merged.of(empty.run.frequency, loaded.run.frequency)
    own = merged.empty >= 0
    result = result.isel({_F: merged.empty}).assign_coords({_F: merged.frequency})
    for one in result.data_vars.values():
        if _F in one.dims:
            one.values[~own] = np.nan if one.dtype.kind == "f" else 0
    before, after = merged.from_empty(empty.validation), merged.from_loaded(loaded.validation)
    loading = after / before * change_of_place(merged, empty.run, loaded.run)
    result = result.assign(
        _variables("antenna_validation_factor", before)
        | _variables("chamber_validation_factor", after)
        | _variables("loading_factor", loading)
    )
    if empty.field:
        field = merged.from_empty(empty.field)
        result = result.assign(_variables("normalized_field", field))
        result = result.assign(_target_power(target, field * loading**0.5) if target else {})
    shared = _doubts(loaded)[merged.loaded] & (Flag.MORE_THAN_SENT | Flag.STATES_UNKNOWN)
    stronger = 2 * (loading.value > _SWAPPED).sum() > (loading.value > 0).sum()
    result["flags"] |= shared * (merged.loaded >= 0) | raised_where(
        own.size,
        {
            Flag.NEGATIVE_LOADING: (loading.low > 1) & stronger,
            Flag.NOT_IN_LOADED_RUN: np.isnan(after.value),
            Flag.INTERPOLATED: ~own & ~merged.outside,
            Flag.OUTSIDE_EMPTY_RUN: merged.outside,
        },
    )
    return result


def _target_power(target: float, field: Bounded) -> dict[str, Any]:
    return _variables("target_power", (Bounded.exact(target) / field) ** 2)


def _modes(box: FloatArray, frequency: FloatArray) -> dict[str, Any]:
    lowest = modes.resonances(box, count=100)
    count, density = modes.smooth_count(box, frequency)
    rules = {
        "first_resonance": (lowest[0], "frequency of the first mode"),
        "three_first_resonances": (3 * lowest[0], "three times that, a rule of thumb"),
        "resonance_60": (lowest[59], "frequency of the 60th mode, a rule of thumb"),
        "resonance_100": (lowest[99], "frequency of the 100th mode, a rule of thumb"),
    }
    return {name: variable((), *rule, "Hz") for name, rule in rules.items()} | {
        "mode_count": variable(_F, count, "number of modes below, by Weyl's formula"),
        "mode_density": variable(_F, density, "modes per hertz, by Weyl's formula", "Hz-1"),
    }

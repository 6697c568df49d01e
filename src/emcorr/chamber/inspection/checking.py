"""`inspect`: every check, on every variable and position."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from emcorr.chamber import tasks
from emcorr.chamber.inspection import floors, layout, levels
from emcorr.chamber.inspection.findings import Finding, failed
from emcorr.chamber.inspection.likeness import Likeness
from emcorr.chamber.inspection.readings import Readings
from emcorr.chamber.inspection.repeats import Repeats
from emcorr.chamber.inspection.result import Inspection
from emcorr.chamber.inspection.sheets import Sheet
from emcorr.chamber.inspection.verdicts import CHECKS, Found, verdict
from emcorr.chamber.variables import NO_CAMPAIGN, PREFERRED, ports_of
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, IntArray

_TOLD = 5  # of the files that were skipped
_CHANCE = 1e-3  # of a false alarm by one check, over all variables and positions
_SAMPLE, _SMALL_SAMPLE = 2**18, 2**16  # readings of the parameter, and of each other variable


def inspect(campaign: xr.Dataset, *, parameter: str | None = None) -> Inspection:
    """Check a campaign for the faults of its instruments. It raises no warning itself.

    Every variable is checked at every position, against what the scatter and the correlation of
    its own readings allow. docs/data-checks.md has each rule and its false-alarm rate.

    Parameters
    ----------
    campaign : xarray.Dataset
        As from `campaign` or `io.read_campaign`, by frequency or by delay.
    parameter : str, optional
        The variable whose distinct states are counted, and whose noise is judged. By default it
        is `s21`, else `s11`, else a power.

    Returns
    -------
    Inspection

    Examples
    --------
    >>> from emcorr import chamber
    >>> run = chamber.simulate_chamber(36, 101, ports=1, rng=1).data
    >>> run.s11[7] = run.s11[6].values
    >>> found = inspect(run)
    >>> [caveat.code for caveat in found.caveats], found["repeated-states"].states
    (['repeated-states'], (7,))
    >>> int(found.distinct_states.max())
    35
    """
    variables = _variables(campaign, parameter)
    main = next(iter(variables))
    places = list(map(str, campaign["position"].values)) if "position" in campaign.dims else [""]
    chance = _CHANCE / (len(variables) * len(places))
    found: dict[str, list[Found]] = defaultdict(list)
    examined: dict[str, list[_Examined]] = defaultdict(list)
    digests = []
    with np.errstate(all="ignore"):
        for index, place in enumerate(places):
            for name, variable in variables.items():
                budget = (_SAMPLE if name == main else _SMALL_SAMPLE) // min(len(places), 4)
                one = variable.isel(position=index, missing_dims="ignore")
                examined[name].append(_examine(Sheet(one, budget, chance), name == main))
                for check, finding in examined[name][-1].findings.items():
                    found[check].append(Found(finding, name * (len(variables) > 1), place))
            here = {name: each[-1] for name, each in examined.items()}
            found["not-reciprocal"] += [Found(f, name, place) for name, f in _both_ways(here)]
            digests.append(here[main].sheet.digest() if len(places) > 1 else None)
            for each in here.values():
                each.sheet.release()
        found["stir-gaps"].append(Found(layout.steps(examined[main][0].sheet)))
        found["repeated-states"].append(Found(layout.copied_positions(digests, places)))
    if skipped := campaign.attrs.get("skipped"):
        told = " ".join(skipped.splitlines()[:_TOLD]).rstrip(".")
        found["missing-states"].append(Found(failed(f"not all could be read. {told}")))
    figures = _figures(variables[main], examined[main])
    usable, left_out = _without_faults(campaign, variables, examined)
    return Inspection(
        checks=tuple(verdict(name, found[name]) for name in CHECKS),
        parameter=main,
        distinct_states=figures["distinct_states"],
        usable=usable,
        left_out=left_out,
        figures=figures.drop_vars("distinct_states"),
        _campaign=campaign.copy(),
    )


@dataclass(frozen=True, slots=True)
class _Examined:
    sheet: Sheet
    findings: dict[str, Finding]
    faults: IntArray
    by_state: dict[str, FloatArray]
    by_point: dict[str, Any]

    @property
    def is_blank(self) -> bool:
        """As an analyser leaves the parameters that it did not measure."""
        return not (self.by_point["highest"] > 0).any()


def _examine(sheet: Sheet, is_main: bool) -> _Examined:
    """In an order in which no fault is hidden by another, or told twice."""
    found, readings = {}, Readings(sheet)
    found["state-level"], level = levels.wrong_levels(sheet)
    if sheet.dropped.any():  # their readings would all pass for spikes or for dropouts
        readings = Readings(sheet)
    readings.leave_out_faults()
    count, mean, lowest, highest = readings.sums
    found["missing-states"] = layout.missing(sheet, readings)
    found["spikes"] = readings.finding(readings.spikes, "far above the others")
    found["dropouts"] = readings.finding(readings.dropouts, "far lower than a fade explains")
    found["drift"] = levels.drift(sheet)
    if ports_of(sheet.name) and not sheet.is_response:
        found["not-passive"] = readings.passivity()
    distinct, alike = count, np.full(sheet.states, np.nan)
    if not (highest > 0).any():
        found = {"noise-floor": failed("there is no reading above zero")} if is_main else {}
        distinct = np.minimum(distinct, 1)
    elif sheet.is_stirred:
        found["not-stirred"] = levels.stirring(sheet, is_main)
        found["detector-range"], clipped = floors.detector_range(sheet)
        repeats = Repeats(sheet, clipped, readings.tied)
        found["repeated-states"] = repeats.finding()
        likeness = Likeness(sheet, repeats.is_twin)
        found["near-copies"] = likeness.near_copies(describe=is_main)
        found["out-of-sequence"] = likeness.jumps()
        distinct = count - repeats.count - len(likeness.copies) * (count == count.max())
        distinct = np.maximum(distinct, count > 0)
        alike = np.where(repeats.is_twin, 1, likeness.highest)
        copies = len(likeness.copies) + repeats.is_twin.sum()
        if is_main and found["not-stirred"].passed is not False and copies < sheet.states / 10:
            found["noise-floor"] = floors.noise(sheet)
    by_point: dict[str, Any] = {"mean": mean, "lowest": lowest, "highest": highest}
    by_point |= {"left_out": readings.measured - count, "distinct_states": distinct}
    return _Examined(sheet, found, readings.faults, {"level": level, "likeness": alike}, by_point)


def _both_ways(examined: dict[str, _Examined]) -> list[tuple[str, Finding]]:
    sheets = {name: one.sheet for name, one in examined.items() if not one.is_blank}
    paths = {(*ports, one.is_complex): one for n, one in sheets.items() if (ports := ports_of(n))}
    return [
        (sheet.name, layout.reciprocity(sheet, paths[source, receiver, is_complex]))
        for (receiver, source, is_complex), sheet in paths.items()
        if source < receiver and (source, receiver, is_complex) in paths
    ]


def _variables(campaign: xr.Dataset, parameter: str | None) -> dict[str, xr.DataArray]:
    """The measured ones by (position, stir, point), the parameter first."""
    axis = "delay" if "delay" in getattr(campaign, "coords", ()) else "frequency"
    if not isinstance(campaign, xr.Dataset) or not {"stir", axis} <= set(campaign.coords):
        raise InputError(NO_CAMPAIGN)
    whole = campaign.expand_dims([name for name in ("stir", axis) if name not in campaign.dims])
    variables = {
        str(name): one.transpose(..., "stir", axis)
        for name, one in whole.data_vars.items()
        if set(one.dims) - {"position"} == {"stir", axis} and one.dtype.kind in "iufc" and one.size
    }
    if parameter is None:
        wanted = *PREFERRED, "ex", *variables
        parameter = next((name for name in wanted if name in variables), None)
    if parameter not in variables:
        lacks = f"no {parameter!r}. Choose another" if parameter else "no readings"
        raise InputError(f"The campaign has {list(variables)} by stir and {axis}, but {lacks}.")
    return {parameter: variables[parameter]} | variables


def _figures(variable: xr.DataArray, examined: list[_Examined]) -> xr.Dataset:
    examined = examined[: variable.sizes.get("position", 1)]
    figures = xr.Dataset(
        {
            name: (("position", axis), np.array([getattr(one, kind)[name] for one in examined]))
            for kind, axis in (("by_state", "stir"), ("by_point", variable.dims[-1]))
            for name in getattr(examined[0], kind)
        }
    )
    figures = figures if "position" in variable.dims else figures.isel(position=0)
    return figures.assign_coords(variable.coords)


def _without_faults(
    campaign: xr.Dataset, variables: dict[str, xr.DataArray], examined: dict[str, list[_Examined]]
) -> tuple[xr.Dataset, int]:
    """Only a variable with a fault is copied, and a lazy one is masked as it is read."""
    usable, left_out = campaign.copy(), 0
    for name, variable in variables.items():
        if any(one.sheet.dropped.any() or one.faults.size for one in examined[name]):
            own = examined[name][: variable.sizes.get("position", 1)]
            left_out += sum(int(one.by_point["left_out"].sum()) for one in own)
            states = np.array([one.sheet.dropped for one in own])
            cells = np.hstack([np.insert(one.faults, 0, i, axis=0) for i, one in enumerate(own)])
            flat = "position" not in variable.dims
            mended = tasks.masked(variable, states[0] if flat else states, cells[int(flat) :])
            added = {axis: 0 for axis in mended.dims if axis not in campaign[name].dims}
            usable[name] = mended.isel(added).transpose(*campaign[name].dims)
    return usable, left_out

"""The work of ``emcorr chamber uniformity``."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import numpy as np
import xarray as xr

from emcorr import chamber
from emcorr.cli.chamber.commands.values import Curve
from emcorr.cli.chamber.entries import MEGAHERTZ, band_entry, given, raise_caveats
from emcorr.cli.chamber.runs import checked
from emcorr.cli.chamber.uniformity import findings, methods, plots, tables
from emcorr.cli.outcome import Entry, Outcome
from emcorr.core.types import FloatArray
from emcorr.io.store.layout import is_store


def run(
    *,
    path: Path,
    loaded: Path | None,
    loaded_sheet: str | None,
    loaded_where: dict[str, str],
    target_field: float | None,
    dimensions: list[float] | None,
    limit: Curve,
    limit_scale: str,
    exceedances: int,
    excess_db: float,
    small_sample_factor: bool,
    states: Curve | None,
    forward_power: float | None,
    antenna_efficiency: float,
    keep_outliers: bool,
    **options: Any,
) -> Outcome:
    """Read the runs, and validate the chamber."""
    line = chamber.LimitLine(
        corners=tuple(limit),
        logarithmic=limit_scale == "log",
        exceedances=exceedances,
        excess_db=excess_db,
    )
    loaded = loaded or (path if loaded_sheet or loaded_where else None)
    runs = [checked(path, "", keep_outliers, options)]
    if loaded:
        own = {"sheet": loaded_sheet or options["sheet"], "where": loaded_where or options["where"]}
        if (is_store(path) or _has_folders(path)) and not _has_folders(loaded):  # one position
            own["positions"] = False
        runs.append(checked(loaded, "loaded", keep_outliers, options | own))
    empty = runs[0].campaign
    result = chamber.uniformity(
        empty,
        loaded=runs[1].campaign if loaded else None,
        limit=line,
        target_field=target_field,
        dimensions=dimensions,
        states=None if states is None else _steps(states, empty),
        forward_power=forward_power,
        antenna_efficiency=antenna_efficiency,
        small_sample_factor=small_sample_factor,
        keep_outliers=True,  # `checked` has left them out
    )
    raise_caveats(result)
    settings = [
        band_entry(options["band"]),
        Entry("limit", str(line), "", "limit line"),
        Entry("small_sample_factor", 1.06 if small_sample_factor else 1, "1", "factor on s"),
        Entry("target_field", target_field, "V/m", "target field"),
        Entry("dimensions", dimensions, "m", "dimensions", parts=["abd"]),
        Entry("forward_power", forward_power, "W", "forward power"),
        Entry("antenna_efficiency", antenna_efficiency, "1", "efficiency of the antenna"),
    ]
    outcome = Outcome(
        title="Field uniformity",
        subject=runs[0].subject,
        inputs=[
            *(entry for one in runs for entry in one.inputs),
            *given(*settings),
        ],
        axis=Entry("frequency", result["frequency"].values, "Hz", "frequency", style=MEGAHERTZ),
        results=tables.along(result, "frequency"),
        overall=[*tables.overall(result), *tables.along(result, "band")],
        findings=findings.of(result, target_field),
        checks=[row for one in runs for row in one.checks],
        methods=methods.of(result, small_sample_factor, antenna_efficiency),
        refusal=findings.refusal(result),
        plots=lambda: plots.of(result, target_field),
    )
    return replace(outcome, digest=tables.digest(outcome, result))


def _has_folders(path: Path) -> bool:
    return not is_store(path) and any(one.is_dir() for one in path.glob("[!._]*"))


def _steps(states: Curve, campaign: xr.Dataset) -> FloatArray:
    """Each count holds from its frequency up, and the first one below that too."""
    starts, counts = np.transpose(states)
    if counts.size == 1:
        return np.asarray(counts[0])
    hertz = campaign.coords.get("frequency", xr.DataArray(np.nan)).values
    if np.isnan(hertz).any():
        raise click.UsageError("--states by frequency needs the frequencies. Give --frequency.")
    return np.asarray(counts[np.searchsorted(starts[1:], hertz * (1 + 1e-9))])

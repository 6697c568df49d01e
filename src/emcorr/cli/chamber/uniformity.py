"""The work of ``emcorr chamber uniformity``."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np
import xarray as xr

from emcorr import chamber
from emcorr.cli.chamber import uniformity_tables as tables
from emcorr.cli.chamber import uniformity_words as words
from emcorr.cli.chamber.commands.settings import Curve
from emcorr.cli.chamber.procedures import MEGAHERTZ, checked, raise_caveats
from emcorr.cli.outcome import Entry, Outcome
from emcorr.core.types import FloatArray
from emcorr.io.store.layout import is_store

if TYPE_CHECKING:
    from emcorr.report.page import Plot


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
            *(entry for entry in settings if entry.value is not None),
        ],
        axis=Entry("frequency", result["frequency"].values, "Hz", "frequency", style=MEGAHERTZ),
        results=tables.along(result, "frequency"),
        overall=[*tables.overall(result), *tables.along(result, "band")],
        findings=words.findings(result, target_field),
        checks=[row for one in runs for row in one.checks],
        methods=words.methods(result, small_sample_factor, antenna_efficiency),
        refusal=words.refusal(result),
        plots=lambda: _plots(result, target_field),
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


def _plots(result: xr.Dataset, target: float | None) -> "Sequence[Plot]":
    from emcorr.report.axes import decibels
    from emcorr.report.page import Plot
    from emcorr.report.procedures import draw_figures, draw_level, plot_uniformity

    def sigma(axis: str | None, ax: Any) -> None:
        plot_uniformity(result, ax, axis=axis)

    def figures(title: str, y: str, labels: dict[str, str], level: bool, ax: Any) -> None:
        draw_figures(ax, result, title, y, labels, decibels if y == "dB" else np.positive)
        if level:
            draw_level(ax, 0)

    plots = [
        Plot("Uniformity", partial(sigma, axis), "" if axis else words.SIGMA_CAPTION)
        for axis in (None, "x", "y", "z")
        if tables.has(result, f"uniformity_{axis}_db" if axis else "uniformity_db")
    ]
    for title, y, labels, caption in words.figures(target):
        if any(tables.has(result, name) for name in labels):
            level = not {"loading_factor", "probe_over_antenna"}.isdisjoint(labels)
            plots.append(
                Plot("Field and power", partial(figures, title, y, labels, level), caption)
            )
    return plots

"""The plots of ``emcorr chamber uniformity``."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from emcorr.cli.chamber.uniformity import tables

if TYPE_CHECKING:
    from emcorr.report.page import Plot


_SIGMA_CAPTION = (
    "Shaded: the 95 % interval. Hatched: where an ideal chamber with as many independent states "
    "and positions falls at 95 % of the frequencies. Crosses: above the limit line."
)


def of(result: xr.Dataset, target: float | None) -> "Sequence[Plot]":
    """Those that have a value. `target` is the field that was asked for."""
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
        Plot("Uniformity", partial(sigma, axis), "" if axis else _SIGMA_CAPTION)
        for axis in (None, "x", "y", "z")
        if tables.has(result, f"uniformity_{axis}_db" if axis else "uniformity_db")
    ]
    for title, y, labels, caption in _figures(target):
        if any(tables.has(result, name) for name in labels):
            level = not {"loading_factor", "probe_over_antenna"}.isdisjoint(labels)
            plots.append(
                Plot("Field and power", partial(figures, title, y, labels, level), caption)
            )
    return plots


def _figures(target: float | None) -> list[tuple[str, str, dict[str, str], str]]:
    """The title, the unit, the label of each variable and the caption of each plot."""
    factors = {
        "antenna_validation_factor": "AVF, mean",
        "insertion_loss": "IL, maximum",
        "chamber_validation_factor": "CVF, loaded",
    }
    shaded = "Shaded: the 95 % interval."
    return [
        (
            "Field for 1 W forward",
            "V/m/√W",
            {"normalized_field": ""},
            f"The mean maximum of one axis. {shaded}",
        ),
        ("Received over forward power", "dB", factors, shaded),
        ("Loading factor", "dB", {"loading_factor": ""}, "Dashed: no loading."),
        (f"Forward power for {target or 0:g} V/m", "W", {"target_power": ""}, shaded),
        ("Probe over antenna", "dB", {"probe_over_antenna": ""}, "Dashed: they agree."),
    ]

"""The plots of ``emcorr chamber efficiency``."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import xarray as xr

if TYPE_CHECKING:
    from emcorr.report.page import Plot


def of(result: xr.Dataset) -> "Sequence[Plot]":
    """Those that have a value."""
    from emcorr.report.page import Plot
    from emcorr.report.procedures import draw_bands, draw_level, plot_efficiency

    def times(ax: Any) -> None:
        runs = {str(name): result.sel(run=name) for name in result["run"].values}
        draw_bands(ax, "Decay time", "µs", runs, "decay_time", 1e6)

    def backscatter(ax: Any) -> None:
        draw_bands(ax, "Enhanced backscatter", "e_b", {"": result}, "enhanced_backscatter")
        draw_level(ax, 2)

    plots = {
        "total_efficiency": Plot(
            "Efficiency",
            lambda ax: plot_efficiency(result, ax=ax),
            "A step for each band, shaded by its 95 % interval. Red: what no antenna exceeds.",
        ),
        "radiation_efficiency": Plot(
            "Efficiency",
            lambda ax: plot_efficiency(result, radiation=True, ax=ax),
            "The same, without the loss by mismatch.",
        ),
        "decay_time": Plot("Chamber", times, "emcorr chamber decay shows the fit of each band."),
        "enhanced_backscatter": Plot("Chamber", backscatter, "Dashed: an ideal chamber."),
    }
    return [plot for name, plot in plots.items() if name in result and result[name].notnull().any()]

"""The figures of a chamber's validation, and of the efficiency of antennas."""

from collections.abc import Callable, Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from emcorr.core.errors import InputError
from emcorr.report import axes
from emcorr.report.axes import COLOURS, GREY
from emcorr.report.bands import binned, binning_note, draw_by_frequency, frequency_axes, logarithmic

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes

_RED = "#b3261e"


def plot_uniformity(
    result: "xr.Dataset", ax: "Axes | None" = None, *, axis: str | None = None
) -> "Axes":
    """σ with its interval, the limit line and the range of an ideal chamber.

    Parameters
    ----------
    result : xarray.Dataset
        From `chamber.uniformity`.
    ax : matplotlib.axes.Axes, optional
        By default, new ones.
    axis : {"x", "y", "z"}, optional
        Of the probe. By default, all axes together.

    Examples
    --------
    >>> from emcorr import chamber
    >>> found = chamber.uniformity(chamber.simulate_probes(12, 10, rng=1).data)
    >>> plot_uniformity(found, axis="x").get_title("left")
    'Field uniformity, x axis'
    """
    if axis not in (None, "x", "y", "z"):
        raise InputError(f"axis is {axis!r}, but it must be 'x', 'y', 'z' or None.")
    name = f"uniformity_{axis}_db" if axis else "uniformity_db"
    result = _known(result, name, "chamber.uniformity")
    title = f"Field uniformity, {f'{axis} axis' if axis else 'all axes'}"
    ax, x = _axes(ax, title, "σ, dB", result)
    sigma, limit = result[name].values, result["limit_db"].values
    ideal = "ideal_uniformity_axis_db" if axis else "ideal_uniformity_db"
    low, high = (binned(result[f"{ideal}_{end}"].values) for end in ("low", "high"))
    if not np.isnan(low).all():
        style: dict[str, Any] = {"facecolor": "none", "edgecolor": "#9aa3ad", "linewidth": 0.6}
        ax.fill_between(binned(x), low, high, hatch="////", label="ideal chamber, 95 %", **style)
        ax.vlines(x[: x.size == 1], low[0], high[0], color="#c9cfd6", linewidth=14)
    colour = COLOURS["xyz".index(axis) + 1 if axis else 0]
    draw_by_frequency(ax, x, *_ends(result, name), colour=colour, label="measured")
    ax.plot(x, limit, color=_RED, linewidth=1.4, marker="_" * (x.size == 1), label="limit")
    if (over := (sigma > limit) & (result["verdict"].values > 0)).any():
        ax.plot(x[over], sigma[over], "x", color=_RED, markersize=5, rasterized=over.sum() > 500)
    ax.set_ylim(0, 1.35 * np.nanmax([*sigma, *limit, 1]))
    axes.legend(ax, loc="upper right", ncols=3, columnspacing=1, handlelength=1.5)
    axes.footnote(ax, binning_note(x.size))
    return ax


def plot_efficiency(
    result: "xr.Dataset", ax: "Axes | None" = None, *, radiation: bool = False
) -> "Axes":
    """The efficiency of each antenna in per cent, as a step for each band with its interval.

    Parameters
    ----------
    result : xarray.Dataset
        From `chamber.efficiency`.
    ax : matplotlib.axes.Axes, optional
        By default, new ones.
    radiation : bool
        Whether to draw the radiation efficiency in place of the total one.

    Examples
    --------
    >>> from emcorr import chamber
    >>> found = chamber.efficiency(chamber.simulate_chamber(24, 201, rng=1).data, volume=20)
    >>> plot_efficiency(found, radiation=True).get_title("left")
    'Radiation efficiency'
    """
    kind = "radiation" if radiation else "total"
    name = f"{kind}_efficiency"
    _known(result, name, "chamber.efficiency")
    curves = {f"antenna {one}": result.sel(antenna=one) for one in result["antenna"].values}
    ax = draw_bands(ax, f"{kind.title()} efficiency", "%", curves, name, 100)
    ax.axhline(100, color=_RED, linewidth=1)
    ax.set_ylim(0, min(max(ax.get_ylim()[1], 105), 1.5 * max(100 * float(result[name].max()), 70)))
    return ax


def draw_bands(
    ax: "Axes | None",
    title: str,
    y: str,
    curves: "Mapping[str, xr.Dataset]",
    name: str,
    factor: float = 1,
) -> "Axes":
    """A variable of each Dataset as a step for each band, in a box that is its interval."""
    first = next(iter(curves.values()))
    edges = np.append(first["band_start"].values, first["band_stop"].values[-1])
    ax, scale = frequency_axes(ax, title, y, edges)
    edges = np.array([0.5, 1.5]) if np.isnan(edges).any() else edges / scale
    x = np.repeat(edges, 2)[1:-1]
    for (label, one), colour in zip(curves.items(), cycle(COLOURS)):
        value, low, high = (factor * values for values in _ends(one, name))
        ax.fill_between(x, low.repeat(2), high.repeat(2), color=colour, alpha=0.2, linewidth=0)
        ax.plot(x, value.repeat(2), label=label, color=colour, linewidth=1.4)
        if edges[0] == edges[-1]:
            ax.vlines(edges[0], low, high, color=colour)
            ax.plot(edges[:-1], value, "o", color=colour)
    if len(curves) > 1:
        axes.legend(ax)
    return ax


def draw_figures(
    ax: "Axes",
    result: "xr.Dataset",
    title: str,
    y: str,
    labels: Mapping[str, str],
    convert: Callable[[Any], Any] = np.positive,
    *,
    keep_gaps: bool = False,
) -> None:
    """Those of the named variables that a result by frequency has, with their intervals."""
    ax, x = _axes(ax, title, y, result)
    names = [name for name in labels if name in result]
    for name, colour in zip(names, cycle(COLOURS)):
        known = ~np.isnan(result[name].values) | keep_gaps
        if known.any():
            ends = (convert(values[known]) for values in _ends(result, name))
            draw_by_frequency(ax, x[known], *ends, colour=colour, label=labels[name])
    if len(names) > 1:
        axes.legend(ax)
    axes.footnote(ax, binning_note(x.size))


def draw_level(ax: "Axes", level: float) -> None:
    """What an ideal chamber gives."""
    ax.axhline(level, color=GREY, linewidth=1, linestyle="--")


def _axes(ax: "Axes | None", title: str, y: str, result: "xr.Dataset") -> tuple["Axes", Any]:
    """Logarithmic for a wide sweep."""
    hertz = result["frequency"].values
    ax, scale = frequency_axes(ax, title, y, hertz)
    if hertz[-1] > 4 * hertz[0]:
        logarithmic(ax, "x")
    return ax, np.arange(1.0, hertz.size + 1) if np.isnan(hertz).any() else hertz / scale


def _ends(result: "xr.Dataset", name: str) -> list[Any]:
    return [result[name + end].values for end in ("", "_low", "_high")]


def _known(result: "xr.Dataset", name: str, maker: str) -> "xr.Dataset":
    """The frequencies at which the variable has a value."""
    if name not in getattr(result, "data_vars", ()) or result[name].isnull().all():
        raise InputError(f"This figure shows a result of {maker} that has values of {name}.")
    return result.dropna("frequency", how="all", subset=[name])

"""Figures of an inspection: the level and the likeness of the states, and the range of readings."""

from typing import TYPE_CHECKING

import numpy as np

from emcorr.core.types import FloatArray
from emcorr.report import axes, bands

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from emcorr.chamber import Inspection

_FEW = 120  # so few states get a mark each
_MOST_POINTS = 4000  # of all lines together
_MOST_MARKS = 200


def plot_levels(inspection: "Inspection", ax: "Axes | None" = None) -> "Axes":
    """The level of each state over that of the usual one."""
    level = axes.decibels(np.maximum(inspection.figures["level"].values, 1e-12))
    return _by_state(inspection, ax, "Level", "dB", level, ("state-level",))


def plot_likeness(inspection: "Inspection", ax: "Axes | None" = None) -> "Axes":
    """The highest correlation of each state with another."""
    faults = ("repeated-states", "near-copies", "out-of-sequence")
    likeness = inspection.figures["likeness"].values
    return _by_state(inspection, ax, "Likeness", "correlation", likeness, faults)


def plot_range(inspection: "Inspection", ax: "Axes | None" = None) -> "Axes":
    """The mean power by frequency or delay, between the lowest reading and the highest."""
    figures, title = inspection.figures, f"Power of {inspection.parameter}"
    if "delay" in figures.dims:
        ax, x = axes.prepared(ax, title, "delay, µs", "dB"), 1e6 * figures["delay"].values
    else:
        ax, scale = bands.frequency_axes(ax, title, "dB", figures["frequency"])
        x = figures["frequency"].values / scale
    over = [name for name in figures["mean"].dims if name == "position"]
    curves = figures["mean"].mean(over), figures["lowest"].min(over), figures["highest"].max(over)
    bands.draw_by_frequency(ax, x, *(axes.decibels(one.where(one > 0).values) for one in curves))
    axes.footnote(ax, bands.binning_note(x.size))
    return ax


def _by_state(
    inspection: "Inspection",
    ax: "Axes | None",
    title: str,
    unit: str,
    values: FloatArray,
    faults: tuple[str, ...],
) -> "Axes":
    """A line for each position, with a ring at the states that these checks name."""
    stir, rows = inspection.figures["stir"], np.atleast_2d(values)
    label = {"rad": "angle, °", "s": "time, s"}.get(stir.attrs.get("units", ""), "state")
    x = np.degrees(stir.values) if stir.attrs.get("units") == "rad" else stir.values
    ax = axes.prepared(ax, f"{title} of {inspection.parameter} by state", label, unit)
    order = np.argsort(x, stable=True)
    style = {"marker": "o" * (rows.size <= _FEW), "markersize": 3, "alpha": len(rows) ** -0.3}
    for row in rows[:, order]:
        shown = _extremes(row, _MOST_POINTS // (2 * len(rows)))
        ax.plot(x[order][shown], row[shown], color=axes.COLOURS[0], linewidth=1, **style)
    usual = np.median(rows[np.isfinite(rows)]) if np.isfinite(rows).any() else 0
    away = np.nan_to_num(abs(rows - usual), nan=-1)
    furthest = np.take_along_axis(rows, away.argmax(axis=0)[None], 0)[0]
    for name, colour in zip(faults, axes.COLOURS[1:], strict=False):
        if named := list(inspection[name].states[:_MOST_MARKS]):
            ax.plot(x[named], furthest[named], "o", color=colour, fillstyle="none", label=name)
    if ax.get_legend_handles_labels()[1]:
        axes.legend(ax)
    return ax


def _extremes(values: FloatArray, runs: int) -> list[int]:
    """The lowest and the highest of each of so many runs, so that thinning hides no fault."""
    known = np.flatnonzero(~np.isnan(values))
    parts = np.array_split(known, min(runs, known.size)) if known.size else []
    return sorted({part[end(values[part])] for part in parts for end in (np.argmin, np.argmax)})

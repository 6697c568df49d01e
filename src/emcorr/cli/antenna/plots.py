"""What the reports of several antenna commands share: above all, the figures of a sweep."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from emcorr import report
from emcorr.antenna import Array, LineSource
from emcorr.cli import sweeps
from emcorr.cli.outcome import Entry
from emcorr.core.types import Real
from emcorr.report.page import Plot
from emcorr.report.patterns import size_in_wavelengths

WIDEST_ZOOM = 0.35  # radians from the peak
MAP_HEIGHT = 4.5  # inches
_SWEPT = {
    "Directivity": ("directivity", "peak_directivity"),
    "Half-power beamwidth": ("beamwidth", "beamwidth_elevation", "beamwidth_cross"),
    "Highest side lobe": ("sidelobe_level",),
    "Radiated power": ("radiated_power",),
    "Radiation resistance": ("radiation_resistance",),
    "Efficiency": ("efficiency",),
}


def near_the_beam(source: LineSource | Array, *beamwidths: Real) -> float:
    """An angle from the peak that takes in the beam and about a dozen lobes."""
    narrowest = np.fmin.reduce(np.array(beamwidths))
    return float(np.fmax(12 / max(size_in_wavelengths(source), 1), 6 * narrowest))


def middle_of(axis: Entry | None) -> tuple[int, str]:
    """The middle point of a sweep, and words such as " at 145 MHz" that name it."""
    middle = sweeps.count(axis) // 2
    return middle, f" at {axis.shown().text(axis.value[middle])}" if axis else ""


def of_sweep(
    axis: Entry | None, results: Sequence[Entry], titles: Mapping[str, Sequence[str]] = _SWEPT
) -> Iterator[Plot]:
    """For each title, the results of those names against the sweep."""
    if axis is None:
        return
    for title, names in titles.items():
        entries = [entry for entry in results if entry.name in names and not entry.detail]
        if any(np.isfinite(entry.shown().numbers(entry.value)).any() for entry in entries):
            draw = partial(draw_sweep, title, axis, entries)
            yield Plot("Sweep", draw, wide=title == "Directivity", height=3)


def draw_sweep(title: str, axis: Entry, entries: Sequence[Entry], ax: Axes) -> None:
    """Results of one unit against the axis."""
    style, across = entries[0].shown(), axis.shown()
    curves = {entry.label: style.numbers(entry.value) for entry in entries}
    finite = np.concatenate([curve[np.isfinite(curve)] for curve in curves.values()])
    if style.unit.startswith("dB"):  # a level of 0 dB would show its rounding
        curves = {label: curve.round(9) for label, curve in curves.items()}
    elif finite.size and 0 < 100 * finite.min() < finite.max():
        ax.set_yscale("log")
    report.plot_sweep(
        across.numbers(axis.value),
        curves,
        ax,
        xlabel=f"{axis.label} ({across.unit})" if across.unit else axis.label,
        ylabel="degrees" if style.unit == "°" else style.unit,
        title=title,
    )
    if np.issubdtype(np.asarray(axis.value).dtype, np.integer):
        ax.locator_params(axis="x", integer=True)

"""Which figures the antenna reports show, and what is said under them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from emcorr import report
from emcorr.antenna import Array, ArrayBeam, LineSource
from emcorr.cli import sweeps
from emcorr.cli.outcome import Entry
from emcorr.core import caveats
from emcorr.core.types import Real
from emcorr.report.page import Plot
from emcorr.report.patterns import size_in_wavelengths

_WIDEST_ZOOM = 0.35  # radians from the peak
_MAP_HEIGHT = 4.5
_SWEPT = {
    "Directivity": ("directivity", "peak_directivity"),
    "Half-power beamwidth": ("beamwidth", "beamwidth_elevation", "beamwidth_cross"),
    "Highest side lobe": ("sidelobe_level",),
    "Radiated power": ("radiated_power",),
    "Radiation resistance": ("radiation_resistance",),
    "Efficiency": ("efficiency",),
}


def of_line(
    axis: Entry | None, results: Sequence[Entry], source_at: Callable[[int], LineSource]
) -> list[Plot]:
    """The sweep, and the pattern and the current at its middle."""
    middle, where = middle_of(axis)
    with caveats.collect():  # raised already, or about a point that only the figures need
        source = source_at(middle)
        beam = source.beam()
    cuts = partial(report.plot_cuts, source, beam=beam)
    far, near = f"Far field{where}", f"Source{where}"
    plots = [*of_sweep(axis, results), Plot(far, cuts, wide=True)]
    if (span := _near_the_beam(source, beam.beamwidth)) < _WIDEST_ZOOM:
        plots.append(Plot(far, partial(cuts, span=span), wide=True))
    return [
        *plots,
        Plot(near, partial(report.plot_current, source), "The radiated power is for this current."),
        Plot(
            near,
            partial(report.plot_autocorrelation, source),
            "The power and the moments follow from this, with no grid of angles.",
        ),
    ]


def of_array(
    axis: Entry | None,
    results: Sequence[Entry],
    array_at: Callable[[int], Array],
    beams: Sequence[ArrayBeam],
    labels: Sequence[str] | None,
) -> list[Plot]:
    """The sweep, and the pattern and the layout at its middle."""
    middle, where = middle_of(axis)
    with caveats.collect():  # raised already
        array = array_at(middle)
    cuts = partial(report.plot_cuts, array, beam=beams[middle])
    sky = partial(report.plot_uv, array, beam=beams[middle])
    span = _near_the_beam(array, beams[middle].beamwidth_elevation, beams[middle].beamwidth_cross)
    far, near = f"Far field{where}", f"Array{where}"
    planes = (
        "The elevation plane holds the z axis and the peak. The cross plane is at right angles to "
        "it, also through the peak."
    )
    plots = [*of_sweep(axis, results), Plot(far, cuts, planes, wide=True)]
    if span < _WIDEST_ZOOM:
        plots.append(Plot(far, partial(cuts, span=span), wide=True))
    half_page = partial(Plot, height=_MAP_HEIGHT)
    plots.append(half_page(far, sky))
    if size_in_wavelengths(array) > 4:
        plots.append(half_page(far, partial(sky, span=min(span, _WIDEST_ZOOM))))
    return [
        *plots,
        half_page(near, partial(report.plot_layout, array, labels=labels)),
        half_page(
            near,
            partial(report.plot_autocorrelation, array),
            "The radiated power is a sum over these lags, with no grid of angles.",
        ),
    ]


def _near_the_beam(source: LineSource | Array, *beamwidths: Real) -> float:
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

"""The figures in the report on coupled dipoles and wires."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from emcorr.antenna import Wires, mutual_impedance
from emcorr.cli.antenna.plots import draw_sweep, middle_of
from emcorr.cli.outcome import Entry
from emcorr.core import caveats
from emcorr.core.types import FloatArray
from emcorr.report import axes, plot_sweep
from emcorr.report.page import Plot

_SWEPT = {
    "Impedance": (),
    "Self impedance": ("R11", "X11", "R22", "X22"),
    "Mutual impedance": ("R12", "X12"),
    "Standing wave ratio": ("SWR",),
    "Directivity and gain": ("peak", "gain", "directivity"),
    "Front-to-back ratio": ("F/B", "its F/B"),
    "Coupling": ("coupling",),
    "Envelope correlation": ("correlation",),
}
_RANGE_DB, _MOST_ANGLES, _MOST_CURRENTS, _MOST_NAMES = 40, 20_001, 4, 12
_LONGEST_NAME = 20


def of_dipoles(
    axis: Entry | None,
    results: Sequence[Entry],
    lengths: FloatArray,
    place: Sequence[float],
    wavelength: float,
) -> list[Plot]:
    """The sweep; and at its middle the dipoles, and what other spacings would give."""
    section = f"Dipoles{middle_of(axis)[1]}"
    centres = np.array([[0, 0, 0], [place[0], 0, place[1]]])[: lengths.size]
    names = ["1", "2"][: lengths.size]
    layout = partial(_draw_layout, centres, lengths, np.ones(lengths.size, bool), names, wavelength)
    plots = [*_of_sweep(axis, results), Plot(section, layout)]
    if lengths.size == 2:
        rho = np.linspace(0, max(2 * wavelength, 1.5 * place[0]), 201)[2:]
        with caveats.collect():  # about points that only the figure needs
            z = mutual_impedance(
                lengths[0],
                rho,
                place[1],
                other_length=lengths[1],
                wavelength=wavelength,
                referred_to="maximum",
            )
        curves = {"R12": np.asarray(z).real, "X12": np.asarray(z).imag}
        words: dict[str, Any] = {
            "title": "Mutual impedance",
            "xlabel": "spacing (λ)",
            "ylabel": "Ω",
        }
        draw = partial(plot_sweep, rho / wavelength, curves, **words)
        plots.append(Plot(section, draw, "At the same offset, referred to the current maxima."))
    return plots


def of_wires(
    axis: Entry | None, results: Sequence[Entry], wires: Wires, labels: Sequence[str]
) -> list[Plot]:
    """The sweep; and at its middle the pattern, the wires and their currents."""
    where, wavelength = middle_of(axis)[1], float(wires.wavelength)
    fed = wires.voltages != 0
    layout = partial(_draw_layout, wires.centres, wires.lengths, fed, labels, wavelength)
    return [
        *_of_sweep(axis, results),
        *(Plot(f"Far field{where}", cut) for cut in _cuts(wires)),
        Plot(f"Wires{where}", layout, "A dot marks a feed."),
        Plot(f"Wires{where}", _currents(wires, labels), "Of the wires that carry the most."),
    ]


def _of_sweep(axis: Entry | None, results: Sequence[Entry]) -> Iterator[Plot]:
    shown = [entry for entry in results if entry.unit and not entry.detail]
    for title, labels in _SWEPT.items():
        entries = [entry for entry in shown if entry.label in labels]
        if title == "Impedance":  # of whichever ports the table shows
            entries = [entry for entry in shown if entry.unit == "ohm" and not entry.name]
        if axis and any(len(set(entry.cells())) > 1 for entry in entries):
            yield Plot("Sweep", partial(draw_sweep, title, axis, entries), height=3)


def _cuts(wires: Wires) -> Iterator["partial[Axes]"]:
    """Through the peak, around the wires and along them."""
    beam = wires.beam()
    if math.isnan(beam.peak_theta):
        return
    size = (math.hypot(*np.ptp(wires.centres, axis=0)) + wires.lengths.max()) / wires.wavelength
    turn = np.linspace(-math.pi, math.pi, min(721 + 60 * int(size), _MOST_ANGLES))
    for title, xlabel, angles in (
        (
            f"Around the wires, at θ = {np.degrees(beam.peak_theta):.0f}°",
            "φ (degrees)",
            (beam.peak_theta, turn),
        ),
        (
            f"Along the wires, at φ = {np.degrees(beam.peak_phi):.0f}°",
            "θ (degrees), negative behind",
            (turn, beam.peak_phi),
        ),
    ):
        level = axes.decibels(wires.directivity(*angles))
        curve = {"directivity": np.maximum(level, level.max() - _RANGE_DB).round(9)}
        yield partial(plot_sweep, np.degrees(turn), curve, title=title, xlabel=xlabel, ylabel="dBi")


def _currents(wires: Wires, labels: Sequence[str]) -> "partial[None]":
    every = [wires.current(wire) for wire in range(len(labels))]
    strongest = sorted(range(len(labels)), key=lambda wire: -abs(every[wire][1]).max())
    curves = [(labels[wire], *every[wire]) for wire in sorted(strongest[:_MOST_CURRENTS])]

    def draw(wavelength: float, ax: Axes) -> None:
        scale, unit = axes.length_unit(wavelength, wires.lengths.max())
        axes.prepared(ax, "Currents", f"z ({unit})", "mA")
        for (label, z, current), colour in zip(curves, axes.COLOURS, strict=False):
            ax.plot(
                z / scale, 1e3 * abs(current), color=colour, label=label.lstrip("_")[:_LONGEST_NAME]
            )
        axes.legend(ax)

    return partial(draw, float(wires.wavelength))


def _draw_layout(
    centres: FloatArray,
    lengths: FloatArray,
    fed: np.ndarray,
    labels: Sequence[str],
    wavelength: float,
    ax: Axes,
) -> None:
    """From the side; or from above, if the wires stand in no plane of the axes."""
    spread = np.ptp(centres, axis=0)
    scale, unit = axes.length_unit(wavelength, max(spread.max(), lengths.max()))
    above = bool(spread[:2].all())
    across, up = (0, 1) if above else (int(spread[1] > 0), 2)
    title = "Seen from above" if above else "Seen from the side"
    axes.prepared(ax, title, f"{'xyz'[across]} ({unit})", f"{'xyz'[up]} ({unit})")
    x, y, half = (
        centres[:, across] / scale,
        centres[:, up] / scale,
        lengths / 2 / scale * (not above),
    )
    if above:
        ax.plot(x, y, "o", color=axes.COLOURS[0], fillstyle="none", ms=7)
    ax.vlines(x, y - half, y + half, color=axes.COLOURS[0], linewidth=2)
    ax.plot(x[fed], y[fed], "o", color=axes.COLOURS[1], ms=4)
    for label, *place in zip(labels, x, y, strict=True) if len(labels) <= _MOST_NAMES else ():
        style: dict[str, Any] = {
            "rotation": 0 if above else 90,
            "va": "center",
            "fontsize": "small",
        }
        ax.annotate(
            label[:_LONGEST_NAME],
            tuple(place),
            (6, 0),
            textcoords="offset points",
            parse_math=False,
            **style,
        )
    ax.margins(0.12)
    ax.set_aspect("equal", adjustable="datalim")

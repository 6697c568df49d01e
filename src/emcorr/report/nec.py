"""Pictures of a NEC run: its wires, their currents, and cuts beside NEC's own pattern."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from emcorr.antenna.directions import angles, unit_vectors
from emcorr.core.types import BoolArray, FloatArray
from emcorr.io.nec.runs import NecRun
from emcorr.report import axes, sampling

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_OBLIQUE = np.array([[-0.5, 0.866, 0.0], [-0.366, -0.211, 0.906]])  # from θ = 65°, φ = 30°
_RANGE_DB = 40
_MOST_SAMPLES, _MOST_DRAWN = 400_000, 2881
_NEAR = math.radians(1)
_FAR = 100  # times the length of all the wire


def plot_wires(run: NecRun, ax: "Axes | None" = None) -> "Axes":
    """The wires, coloured by their current: face on if they are flat, and else from an angle."""
    from matplotlib.collections import LineCollection

    segments, near = run.segments, _near(run)
    ends = segments.centres[:, None] + segments.vectors[:, None] * [[-0.5], [0.5]]
    sides = np.ptp(ends[near], axis=(0, 1))
    notes = [] if near.all() else [f"{(~near).sum():,} far segment(s) are not drawn."]
    scale, unit = axes.length_unit(0, sides.max())  # metres, even at a wavelength of 1 m
    flat = [k for k in ((1, 0) if run.ground else (1, 0, 2)) if sides[k] <= 1e-3 * sides.max()]
    if flat:
        view, labels = np.delete(np.eye(3), flat[0], axis=0), "xyz".replace("xyz"[flat[0]], "")
        ax = axes.prepared(ax, "Wires", f"{labels[0]} ({unit})", f"{labels[1]} ({unit})")
    else:
        view, ax = _OBLIQUE, axes.prepared(ax, "Wires", unit, unit)
        _draw_triad(ax)
        notes.insert(0, "Seen from θ = 65°, φ = 30°.")
    if notes:
        axes.footnote(ax, " ".join(notes))
    drawn = ends @ view.T / scale
    size, label = _amperes(run)
    wires = LineCollection(
        list(drawn[near]), array=size[near], cmap="viridis", linewidths=3, zorder=3
    )
    wires.set_clim(0, size.max() or 1)
    ax.add_collection(wires)
    fed = near & np.isin(np.arange(1, near.size + 1), [feed.segment for feed in run.feeds])
    if fed.any():
        x, y = drawn[fed].mean(axis=1).T
        ax.plot(x, y, "o", ms=9, mfc="none", color=axes.COLOURS[1], zorder=4, label="feed")
    if run.ground and flat:
        ax.axhline(0, color=axes.GREY, linewidth=1.5, label="ground")
    if ax.lines:
        axes.legend(ax)
    ax.margins(0.15)
    ax.set_aspect("equal", adjustable="datalim")
    axes.colour_bar(ax, wires, label)
    return ax


def plot_currents(run: NecRun, ax: "Axes | None" = None) -> "Axes":
    """Magnitude and phase against the number of the segment, with a gap where a wire ends."""
    segments, (size, label) = run.segments, _amperes(run)
    centres, half = segments.centres, segments.vectors / 2
    jumps = np.linalg.norm((centres - half)[1:] - (centres + half)[:-1], axis=1)
    gaps = np.flatnonzero(jumps > np.linalg.norm(half[1:], axis=1)) + 1
    number = np.arange(1.0, size.size + 1)
    ax = axes.prepared(ax, "Current", "segment", label)
    ax.plot(*np.insert([number, size], gaps, np.nan, axis=1), ".-", ms=3, color=axes.COLOURS[0])
    ax.set_ylim(bottom=0)
    ax.locator_params(axis="x", integer=True)
    right = ax.twinx()
    right.plot(number, np.angle(segments.currents, deg=True), ".", ms=3, color=axes.COLOURS[1])
    right.set(ylim=(-190, 190), yticks=range(-180, 181, 90))
    right.set_ylabel("phase (°)", color=axes.COLOURS[1])
    ax.yaxis.label.set_color(axes.COLOURS[0])
    return ax


def plot_elevation(run: NecRun, peak: tuple[float, float], ax: "Axes | None" = None) -> "Axes":
    """The pattern against θ, in the plane through the `peak` and in NEC's nearest."""
    ax = axes.prepared(ax, "Elevation", "θ (°), negative on the far side of the z axis", "")
    theta, phi, levels = _printed(run)
    cuts = [peak[1]]
    off_axis = np.sin(theta) > 1e-6
    offsets = (phi - peak[1] + math.pi / 2) % math.pi - math.pi / 2
    if (offset := _nearest_cut(offsets[off_axis])) is not None:
        plane = peak[1] + offset
        cuts = [plane] if abs(offset) < _NEAR else [plane, peak[1]]
        on = ~off_axis | (abs(offsets - offset) < 1e-5)
        _draw_printed(ax, (theta * np.where(np.cos(phi - plane) < 0, -1, 1))[on], levels[on])
    reach = math.pi / 2 if run.ground else math.pi
    curves = {f"φ = {math.degrees(cut) % 360:.4g}°": cut for cut in cuts}
    _draw_cuts(ax, run, peak, (-reach, reach), curves, lambda x, cut: (x, cut))
    return ax


def plot_azimuth(run: NecRun, peak: tuple[float, float], ax: "Axes | None" = None) -> "Axes":
    """The pattern against φ, on the cone through the `peak` and on NEC's nearest."""
    ax = axes.prepared(ax, "Azimuth", "φ (°)", "")
    theta, phi, levels = _printed(run)
    level = math.radians(45 if run.ground else 90)  # a cone about a pole shows nothing
    cuts = [peak[0] if math.sin(peak[0]) > 0.05 else level]
    if (offset := _nearest_cut((theta - cuts[0])[np.sin(theta) > 0.05])) is not None:
        on = abs(theta - cuts[0] - offset) < 1e-5
        cuts = [cuts[0] + offset] if abs(offset) < _NEAR else [cuts[0] + offset, cuts[0]]
        _draw_printed(ax, (phi[on] + math.pi) % math.tau - math.pi, levels[on])
    curves = {f"θ = {math.degrees(cut):.4g}°": cut for cut in cuts}
    _draw_cuts(ax, run, peak, (-math.pi, math.pi), curves, lambda x, cut: (cut, x))
    return ax


def _near(run: NecRun) -> BoolArray:
    """The segments of the antenna itself, without a wire that is parked far off to end a line."""
    centres, lengths = run.segments.centres, np.linalg.norm(run.segments.vectors, axis=1)
    strongest = centres[(lengths * abs(run.segments.currents)).argmax()]
    return np.asarray(np.linalg.norm(centres - strongest, axis=1) <= _FAR * lengths.sum())


def _amperes(run: NecRun) -> tuple[FloatArray, str]:
    size = abs(run.segments.currents)
    power = min(max(math.floor(math.log10(size.max() or 1) / 3), -3), 0)
    return size / 1e3**power, f"magnitude ({('nA', 'µA', 'mA', 'A')[power + 3]})"


def _draw_triad(ax: "Axes") -> None:
    origin = np.array([0.12, 0.12])
    for name, direction in zip("xyz", _OBLIQUE.T, strict=True):
        arrow = {"arrowstyle": "<-", "color": axes.GREY, "shrinkB": 0}
        tip = tuple(origin + 0.14 * direction)
        ax.annotate(
            name, tuple(origin), tip, "axes fraction", arrowprops=arrow, ha="center", va="center"
        )


def _reference(run: NecRun) -> tuple[float, str]:
    """The power to which NEC refers its pattern, and what the ratio is called. Else our own."""
    if run.budget and run.budget.input_power > 0:
        return run.budget.input_power, "gain (dBi)"
    if run.incident_density > 0:
        return run.incident_density * run.segments.wavelength**2, "cross section (dB over λ²)"
    return run.segments.radiated_power(), "directivity (dBi)"


def _printed(run: NecRun) -> tuple[FloatArray, FloatArray, FloatArray]:
    """θ from 0 to π, φ and dB of NEC's pattern, if it can be compared with ours."""
    if not run.pattern or _reference(run)[1].startswith("directivity"):
        return np.empty(0), np.empty(0), np.empty(0)
    theta, phi = angles(unit_vectors(run.pattern.theta, run.pattern.phi))
    return theta, phi, axes.decibels(run.pattern.gain)


def _nearest_cut(offsets: FloatArray) -> float | None:
    """The least offset at which NEC has at least half as many points as at any other."""
    distinct, counts = np.unique(offsets.round(6), return_counts=True)
    full = distinct[counts >= max(counts.max(initial=0) / 2, 3)]
    return float(full[abs(full).argmin()]) if full.size else None


def _draw_printed(ax: "Axes", radians: FloatArray, levels: FloatArray) -> None:
    size = 4 if radians.size < 100 else 2.5
    ax.plot(
        np.degrees(radians),
        levels,
        "o",
        ms=size,
        mfc="none",
        mew=0.8,
        color=axes.COLOURS[1],
        zorder=3,
        label="NEC's pattern",
    )


def _draw_cuts(
    ax: "Axes",
    run: NecRun,
    peak: tuple[float, float],
    span: tuple[float, float],
    curves: dict[str, float],
    direction: Callable[[FloatArray, float], tuple[FloatArray | float, FloatArray | float]],
) -> None:
    segments, (power, label) = run.segments, _reference(run)
    height = 2 * segments.centres[:, 2].max() * run.ground
    size = math.hypot(*np.ptp(segments.centres, axis=0), height) / segments.wavelength
    x = np.linspace(*span, int(np.clip(60 * size, 1441, _MOST_SAMPLES)))
    for (name, cut), colour in zip(curves.items(), axes.COLOURS[::2], strict=False):
        levels = axes.decibels(
            4 * math.pi * segments.radiation_intensity(*direction(x, cut)) / power
        )
        drawn = (x, levels) if x.size <= _MOST_DRAWN else sampling.highest_in_bins(x, levels, 400)
        ax.plot(np.degrees(drawn[0]), drawn[1], color=colour, lw=1.2, label=f"currents, {name}")
    if x.size > _MOST_DRAWN:
        axes.footnote(ax, "The lobes are too fine to draw: the line joins the highest.")
    top = axes.decibels(4 * math.pi * segments.radiation_intensity(*peak) / power)
    ax.set(xlim=np.degrees(span), ylim=(top - _RANGE_DB, top + _RANGE_DB / 5), ylabel=label)
    ax.set_xticks(np.linspace(*ax.get_xlim(), 9 if span[1] > 2 else 7))
    axes.legend(ax, loc="upper right", ncols=3)

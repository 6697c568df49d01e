"""Pictures of a design beside the uniform drive that it improves on."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from emcorr.antenna import Array, ArrayBeam, ArrayDesign, LineDesign, LineSource
from emcorr.antenna.directions import unit_vectors
from emcorr.core.types import FloatArray
from emcorr.report import axes, sampling
from emcorr.report.patterns import draw_cut, size_in_wavelengths

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Directions = Sequence[tuple[float, float]]
_PER_LOBE, _FEWEST = 8, 2881  # samples along a cut
_RANGE_DB = 60


def plot_tradeoff(
    best: ArrayDesign | LineDesign, goal: str, curve: tuple[FloatArray, FloatArray], ax: "Axes"
) -> None:
    """The best directivity or spread against the bound, with the design and the uniform drive."""
    price = "sensitivity" if isinstance(best, ArrayDesign) else "superdirectivity"
    shown = axes.decibels if goal == "directivity" else np.asarray
    label = "directivity (dBi)" if goal == "directivity" else "spread"
    axes.prepared(ax, f"What {price} buys", f"{price}, over that of a uniform drive (dB)", label)
    even = getattr(best, f"uniform_{price}")
    ax.plot(axes.decibels(curve[0] / even), shown(curve[1]), ".-", color=axes.COLOURS[0])
    marks = ("", "this design", "o", axes.COLOURS[1]), ("uniform_", "uniform", "s", axes.GREY)
    for prefix, name, marker, colour in marks:
        x, y = getattr(best, prefix + price) / even, getattr(best, prefix + goal)
        ax.plot(axes.decibels(x), shown(y), marker, color=colour, label=name, ms=7)
    if goal == "spread":
        low, high = ax.dataLim.intervaly
        ax.set_yscale("log" if high > 10 * low else "linear")
    axes.legend(ax)


def plot_array_cuts(
    best: ArrayDesign,
    aim: ArrayBeam,
    plane: Any,
    nulls: _Directions,
    ax: "Axes",
) -> None:
    """Both patterns in a plane through the peak of `aim`, and the nulls that lie in that plane."""
    lobes = max(size_in_wavelengths(best.array), 1)
    reach = min(math.pi, sampling.affordable(best.array) / (4 * _PER_LOBE * lobes))
    axes.prepared(ax, f"{plane.capitalize()} plane", "angle from the steering direction (°)", "")
    _compare(ax, best.array, best.uniform, -reach, reach, lambda angles: aim.cut(plane, angles))
    frame = unit_vectors(*aim.cut(plane, np.array([0, math.pi / 2])))
    ahead, aside = frame @ unit_vectors(*np.reshape(nulls, (-1, 2)).T).T
    if (marks := np.arctan2(aside, ahead)[np.hypot(ahead, aside) > 1 - 1e-9]).size:
        top = np.full(marks.size, ax.get_ylim()[1] - 10)
        ax.plot(np.degrees(marks), top, "v", color=axes.COLOURS[1], label="null")
    axes.legend(ax, loc="upper right", ncols=3)


def plot_line_cuts(best: LineDesign, ax: "Axes") -> None:
    """Both patterns of a line source."""
    axes.prepared(ax, "Pattern", "θ, from the wire (°)", "")
    _compare(ax, best.source, best.uniform, 0, math.pi, lambda angles: (angles,))
    axes.legend(ax, loc="upper right", ncols=2)


def _compare(
    ax: "Axes",
    after: Array | LineSource,
    before: Array | LineSource,
    low: float,
    high: float,
    directions: Callable[[FloatArray], tuple[Any, ...]],
) -> None:
    count = max(int(_PER_LOBE * size_in_wavelengths(after) * (high - low)), _FEWEST)
    angles, top, notes = np.linspace(low, high, count | 1), -math.inf, []
    for source, name, colour in (
        (after, "this design", axes.COLOURS[0]),
        (before, "uniform", "0.65"),
    ):
        levels = axes.decibels(source.directivity(*directions(angles)))
        notes += draw_cut(ax, np.degrees(angles), levels, color=colour, label=name)
        top = max(top, levels.max())
    ax.set(xlim=np.degrees([low, high]), ylim=(top - _RANGE_DB, top + 12))
    ax.set_ylabel("directivity (dBi)")
    axes.footnote(ax, *dict.fromkeys(notes))


def mark_nulls(ax: "Axes", nulls: _Directions) -> None:
    """Rings on a map of u and v."""
    u, v, _ = unit_vectors(*np.transpose(nulls)).T
    ax.plot(u, v, "o", color="#4dd2ff", fillstyle="none", scalex=False, scaley=False)


def plot_weights(best: ArrayDesign, ax: "Axes") -> None:
    """The weights in the complex plane, without the phases of the steering."""
    on = best.uniform.weights != 0
    weights = best.array.weights[on] / best.uniform.weights[on]
    axes.prepared(ax, "Weights, without the steering", "real part", "imaginary part")
    ax.plot(weights.real, weights.imag, "o", color=axes.COLOURS[0], ms=4, label="this design")
    ax.plot(1, 0, "s", color=axes.GREY, fillstyle="none", ms=8, label="uniform")
    ax.set(xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), aspect="equal")
    ax.locator_params(nbins=5)
    axes.legend(ax)

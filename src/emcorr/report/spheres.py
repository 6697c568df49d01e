"""Figures of random rough spheres: the relief of one, and the echoes of an ensemble."""

from typing import TYPE_CHECKING

import numpy as np

from emcorr.core.types import FloatArray
from emcorr.radar import Sphere, SphereEnsemble
from emcorr.report import axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POWER = "cross-section over πa² (dB)"
_PIXELS = 320
_DEPTH = 100  # dB, the most that is shown


def draw_relief(sphere: Sphere, ax: "Axes") -> None:
    """The heights on the side that faces the radar."""
    across = (np.arange(_PIXELS) + 0.5) * (2 / _PIXELS) - 1
    x, y = np.meshgrid(across, across)
    off_axis = np.hypot(x, y)
    heights = np.ma.masked_where(
        off_axis > 1, sphere.height(np.arcsin(np.minimum(off_axis, 1)), np.arctan2(y, x))
    )
    most = float(np.abs(heights).max())
    (scale, unit), (small, symbol) = (axes.length_unit(0, size) for size in (sphere.radius, most))
    axes.prepared(ax, "Relief, as the radar sees it", f"x ({unit})", f"y ({unit})", grid=False)
    edge = sphere.radius / scale
    image = ax.imshow(
        heights / small,
        cmap="BrBG_r",
        origin="lower",
        extent=(-edge, edge, -edge, edge),
        vmin=-most / small,
        vmax=most / small,
    )
    axes.colour_bar(ax, image, f"height ({symbol})")


def draw_means(
    x: FloatArray, label: str, found: SphereEnsemble, model: FloatArray, ax: "Axes"
) -> None:
    """The mean powers with their intervals, and the Kirchhoff model."""
    axes.prepared(ax, f"Mean echo of {len(found.direct_samples):,} spheres", label, _POWER)
    means = {"direct": found.direct, "cross-polarized": found.cross}
    if np.max(found.coherent.low) > 0.02 * np.max(found.direct.value):
        means["incoherent part of the direct"] = found.incoherent
    for (name, mean), colour in zip(means.items(), axes.COLOURS, strict=False):
        ax.fill_between(x, *axes.decibels([mean.low, mean.high]), color=colour, alpha=0.2, lw=0)
        ax.plot(x, axes.decibels(mean.value), color=colour, label=name)
    ax.plot(x, axes.decibels(model), "--", color="black", linewidth=1.1, label="Kirchhoff model")
    _frame(ax, x, [model, *(mean.value for mean in means.values())])


def draw_sample(x: FloatArray, label: str, found: SphereEnsemble, ax: "Axes") -> None:
    """The echo of the first sphere, over the means."""
    axes.prepared(ax, "Its echo", label, _POWER)
    pairs = (found.direct_samples, found.direct), (found.cross_samples, found.cross)
    names, powers = ("direct", "cross-polarized"), []
    for (samples, mean), name, colour in zip(pairs, names, axes.COLOURS, strict=False):
        powers += [np.abs(samples[0]) ** 2, np.asarray(mean.value)]
        ax.plot(x, axes.decibels(powers[-2]), color=colour, label=name)
        ax.plot(x, axes.decibels(mean.value), ":", color=colour, linewidth=1)
    ax.plot([], [], ":", color=axes.GREY, linewidth=1, label="means")
    _frame(ax, x, powers)


def _frame(ax: "Axes", x: FloatArray, powers: list[FloatArray | float]) -> None:
    levels = axes.decibels(np.array(powers))
    top = levels.max()
    bottom = max(levels.min(), top - _DEPTH)
    ax.set_ylim(bottom - 3, top + 3 + 0.04 * (top - bottom))
    if x.size > 1:
        ax.set_xlim(x.min(), x.max())
    else:  # a line through one point draws nothing
        for line in ax.lines:
            line.set_marker("o")
    axes.legend(ax)

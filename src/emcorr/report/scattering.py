"""What a rough surface scatters, against angle."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core.types import FloatArray
from emcorr.radar.scattering.kirchhoff import Bistatic
from emcorr.radar.scattering.laws import Law
from emcorr.radar.scattering.surfaces import Surface
from emcorr.radar.scattering.validity import WIDEST, incidence
from emcorr.report import axes
from emcorr.report.axes import COLOURS, GREY, deep_decibels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RANGE = 80  # dB in view


def plot_law(
    law: Law, ax: "Axes | None" = None, *, cross: Law | None = None, marks: ArrayLike = ()
) -> "Axes":
    """σ⁰ of a `radar.Law` in dB, from the vertical to grazing, with its parts.

    `cross` is the law of the other polarization, and `marks` are angles at which to draw a dot.
    """
    for one in (law, cross or law):
        axes.require_one(one, Law)
    ax = axes.prepared(ax, "Backscatter against incidence", "incidence, °", "σ⁰, dB")
    peak = np.geomspace(min(law.peak_width(), 1) / 30, 1, 120)
    theta = np.union1d(np.radians(np.linspace(0, 89.9, 300)), peak)
    x, specular, diffuse = np.degrees(theta), law._specular(theta)[0], law._diffuse(theta)
    total = deep_decibels(specular + diffuse)
    ax.axvspan(math.degrees(WIDEST), 90, color=GREY, alpha=0.08, linewidth=0, label="beyond 30°")
    ax.plot(x, total, color=COLOURS[0], label="σ⁰", zorder=3)
    if law.diffuse_amplitude and law.reflectivity:
        ax.plot(x, deep_decibels(specular), "--", color=COLOURS[1], label="quasi-specular part")
        ax.plot(x, deep_decibels(diffuse), ":", color=COLOURS[2], label="diffuse part")
    if cross:
        level = deep_decibels(cross._sigma0(theta))
        ax.plot(x, level, "-.", color=COLOURS[3], linewidth=1, label="cross-polarized")
    dots = incidence("marks", marks)
    level = deep_decibels(law._sigma0(dots))
    ax.plot(np.degrees(dots), level, "o", color=COLOURS[0], markersize=3.5, zorder=3)
    ax.set_xlim(0, 90)
    _limit_range(ax, total)
    axes.legend(ax, loc="upper right")
    return ax


def draw_bistatic(angle: FloatArray, found: Bistatic, label: str, ax: "Axes") -> None:
    """Both polarizations against the angle that is swept."""
    axes.prepared(ax, "Bistatic scatter", f"{label}, °", "σ⁰, dB")
    x, across = np.degrees(angle), deep_decibels(found.perpendicular)
    within = deep_decibels(found.parallel)
    ax.plot(x, across, color=COLOURS[0], label="perpendicular (s)")
    ax.plot(x, within, "--", color=COLOURS[1], label="parallel (p)")
    ax.margins(x=0)
    _limit_range(ax, np.r_[across, within])
    axes.legend(ax)


def draw_relief(surface: Surface, wavelength: float, ax: "Axes") -> None:
    """The rms difference in height against distance, in wavelengths."""
    length = float(surface.correlation_length) / wavelength
    far = 10 * length if math.isfinite(length) else 1e3
    r = np.geomspace(min(0.1, far / 1e3), max(far, 10), 200)
    ax.set(xscale="log", yscale="log")
    axes.prepared(ax, "Relief against distance", "distance, λ", "rms difference in height, λ")
    rise = np.sqrt(surface.structure_function(r * wavelength)) / wavelength
    ax.plot(r, rise, color=COLOURS[0], label="√D(r)")
    ax.axhline(1 / (2 * math.tau), color=GREY, linestyle=":", label="1/2k")
    ax.margins(x=0)
    ax.tick_params(which="minor", labelleft=False, labelbottom=False)
    ax.set_ylim(top=max(2 * rise[-1], 1))
    axes.legend(ax, loc="lower right")


def _limit_range(ax: "Axes", levels: FloatArray) -> None:
    if (seen := levels[np.isfinite(levels)]).size:
        ax.set_ylim(max(seen.min() - 4, seen.max() - _RANGE), seen.max() + 4)

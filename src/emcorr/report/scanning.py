"""Pictures of a scan map, and of the mean pattern of an array with errors."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from emcorr.antenna import ScanMap, Tolerances
from emcorr.core import caveats
from emcorr.core.errors import InputError
from emcorr.report import axes, patterns, sampling

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RANGE_DB = 15
_MOST_LOBES = 60  # on each side of the beam


def plot_scan_map(scan: ScanMap, ax: "Axes | None" = None) -> "Axes":
    """Directivity in dBi over the direction cosines to which the array is steered.

    Examples
    --------
    >>> from emcorr.antenna import Array
    >>> array = Array.lattice((8, 8), 0.5, wavelength=1)
    >>> cosines = np.linspace(-1, 1, 41)
    >>> ax = plot_scan_map(array.scan_map(cosines, cosines))
    """
    axes.require_one(scan, ScanMap)
    if scan.directivity.ndim > 2 or min(scan.directivity.shape) < 2:
        raise InputError(
            "A figure shows one map of at least 2 × 2 directions, but this has the shape "
            f"{scan.directivity.shape}. Use plot_sweep for a cut."
        )
    title, u, v = "Directivity, steered to each direction", "u = sin θ cos φ", "v = sin θ sin φ"
    ax = axes.prepared(ax, title, u, v, grid=False)
    across, up = np.argsort(scan.u), np.argsort(scan.v)
    levels = axes.decibels(scan.directivity[np.ix_(across, up)].T)
    top = np.fmax.reduce(levels, axis=None, initial=-300)
    least = np.fmin.reduce(levels, axis=None, initial=top - 0.1)
    style: dict[str, Any] = {"cmap": "viridis", "vmin": max(least, top - _RANGE_DB), "vmax": top}
    picture = ax.pcolormesh(scan.u[across], scan.v[up], levels, rasterized=True, **style)
    ax.set_box_aspect(1)
    ax.locator_params(nbins=4)
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())  # the rings must not widen the picture
    axes.colour_bar(ax, picture, "directivity (dBi)")
    patterns.draw_rings(ax)
    clipped = f"Colours end {_RANGE_DB} dB below the highest." * bool(least < top - _RANGE_DB)
    axes.footnote(ax, "The rings are at 30° and 60° from the z axis.", clipped)
    return ax


def plot_tolerances(tolerances: Tolerances, ax: "Axes | None" = None) -> "Axes":
    """The design, the mean pattern and its floor, in the plane of the z axis and the steering.

    Examples
    --------
    >>> from emcorr.antenna import Array
    >>> array = Array.lattice((8, 8), 0.5, wavelength=1)
    >>> ax = plot_tolerances(array.tolerances(phase_error=0.1))
    """
    axes.require_one(tolerances, Tolerances)
    array = tolerances.array
    middle, phi = map(float, array.steering or (0.0, 0.0))
    reach = _MOST_LOBES / max(patterns.size_in_wavelengths(array), 1)
    edge = math.pi / 2 if abs(middle) <= math.pi / 2 else math.pi
    count = min(2001, sampling.affordable(array))
    theta = np.linspace(max(middle - reach, -edge), min(middle + reach, edge), count)
    with caveats.collect():  # they belong to the figures that the picture goes with
        curves = {
            "design": array.directivity(theta, phi),
            "mean with errors": tolerances.directivity(theta, phi),
            "floor": tolerances.floor(theta, phi),
        }
    label = f"θ, in the plane φ = {math.degrees(phi):z.4g}° (°)"
    ax = axes.prepared(ax, "Mean pattern", label, "directivity (dBi)")
    looks = (axes.GREY, "-", 0.7), (axes.COLOURS[0], "-", 1.3), (axes.COLOURS[1], "--", 1.1)
    for (name, curve), (colour, dashes, width) in zip(curves.items(), looks, strict=True):
        ax.plot(np.degrees(theta), axes.decibels(curve), dashes, c=colour, lw=width, label=name)
    top = axes.decibels(np.max([curves["design"], curves["mean with errors"]]))
    bottom = np.clip(axes.decibels(np.max(curves["floor"])) - 20, top - 90, top - 40)
    ax.set(xlim=np.degrees(theta[[0, -1]]), ylim=(bottom, top + (top - bottom) / 6))
    axes.legend(ax, loc="upper right", ncols=3)
    return ax

"""Pictures of what radiates: a current or a layout, and its autocorrelation."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from emcorr.antenna import Array, LineSource
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.report import axes, sampling

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS = 48
_MOST_STEMS = 130
_MOST_DOTS = 5000
_MOST_PAIRED = 1000  # elements; of more, so many are drawn at random
_MOST_ON_A_LATTICE = 1 << 20
_RANGE_DB = 40


def plot_current(source: LineSource, ax: "Axes | None" = None) -> "Axes":
    """The current along a line source, without the phase of its scan.

    Examples
    --------
    >>> from emcorr.antenna import Current, LineSource
    >>> source = LineSource(Current.cosine(), 4, wavelength=1)
    >>> ax = plot_current(source)
    """
    axes.require_one(source, LineSource)
    half = float(source.length) / 2
    scale, unit = axes.length_unit(source.wavelength, half)
    ax = axes.prepared(ax, "Current", f"z ({unit})", "current (A)")
    _draw_along(ax, source, _unscanned(source).current_at, half, scale, 40_000)
    return ax


def plot_layout(
    array: Array, ax: "Axes | None" = None, *, labels: Sequence[str] | None = None
) -> "Axes":
    """The positions and amplitudes of the elements. Up to 48 are named by their `labels`.

    Examples
    --------
    >>> from emcorr.antenna import Array
    >>> array = Array.lattice((8, 8), 0.5, wavelength=1)
    >>> ax = plot_layout(array)
    """
    axes.require_one(array, Array)
    positions, amplitudes = array.positions, abs(array.weights) / abs(array.weights).max()
    if labels is not None and len(labels) != len(positions):
        raise InputError(f"There are {len(positions):,} elements, but {len(labels):,} labels.")
    view = _View(array)
    ax = view.draw(ax, "Layout", "", positions, amplitudes, view.pitch(positions))
    if labels is not None and len(labels) <= _MOST_LABELS and len(view.names) == 2:
        style: dict[str, Any] = {"ha": "center", "fontsize": "xx-small", "color": axes.GREY}
        for label, (x, y) in zip(labels, view.project(positions), strict=True):
            text = ax.annotate(label[:12], (x, y), (0, 5), textcoords="offset points", **style)
            text.set_parse_math(False)
            text.set_in_layout(False)
    return ax


def plot_autocorrelation(source: LineSource | Array, ax: "Axes | None" = None) -> "Axes":
    """The autocorrelation against lag, relative to its value at zero lag.

    For an array this is its magnitude. For a line source, the phase of the scan is left out.

    Examples
    --------
    >>> from emcorr.antenna import Current, LineSource
    >>> source = LineSource(Current.cosine(), 4, wavelength=1)
    >>> ax = plot_autocorrelation(source)
    """
    axes.require_one(source, LineSource, Array)
    if isinstance(source, Array):
        return _array_autocorrelation(source, ax)
    length, unscanned = float(source.length), _unscanned(source)
    scale, unit = axes.length_unit(source.wavelength, length)
    ax = axes.prepared(ax, "Autocorrelation", f"lag ({unit})", "relative to zero lag")
    at_zero, most = complex(unscanned.autocorrelation(0)).real, sampling.affordable(source) // 4
    _draw_along(
        ax, source, lambda lag: unscanned.autocorrelation(lag) / at_zero, length, scale, most
    )
    return ax


def _unscanned(source: LineSource) -> LineSource:
    return LineSource(source.current, source.length, wavelength=source.wavelength)


def _draw_along(
    ax: "Axes",
    source: LineSource,
    function: Callable[[FloatArray], Any],
    reach: float,
    scale: float,
    most: int,
) -> None:
    """A complex function from -reach to reach; or its envelope, if it oscillates too fast."""
    z = np.union1d(sampling.irregular(-reach, reach, min(most, 20_000)), [-reach, 0, reach])
    values = function(z)
    size = abs(values).max()
    turns = abs(np.diff(values)).sum() / (4 * size)
    scan = "The phase of the scan is left out." if source.alpha else ""
    if turns > 60:
        x, top = sampling.highest_in_bins(z / scale, abs(values), int(min(turns / 2, 200)))
        ax.fill_between(x, top, color=axes.COLOURS[0], alpha=0.15, linewidth=0)
        ax.plot(x, top, color=axes.COLOURS[0])
        axes.footnote(
            ax, "It varies too fast to draw: this is the envelope of its magnitude.", scan
        )
        return
    ax.axhline(0, color=axes.GREY, linewidth=0.7)
    if abs(values.imag).max() < 1e-9 * size:
        ax.plot(z / scale, values.real, color=axes.COLOURS[0])
    else:
        parts = {"magnitude": abs(values), "real": values.real, "imaginary": values.imag}
        for (name, part), colour in zip(parts.items(), axes.COLOURS, strict=False):
            ax.plot(z / scale, part, "-" if name == "magnitude" else "--", color=colour, label=name)
        axes.legend(ax)
    axes.footnote(ax, scan)


def _array_autocorrelation(array: Array, ax: "Axes | None") -> "Axes":
    view, count, note = _View(array), len(array.positions), ""
    if count > (_MOST_PAIRED if array.lattice_indices is None else _MOST_ON_A_LATTICE):
        chosen = np.random.default_rng(0).choice(count, _MOST_PAIRED, replace=False)
        positions, amplitudes = array.positions[chosen], abs(array.weights[chosen])
        lags = (positions[:, None] - positions).reshape(-1, 3)
        sizes = np.outer(amplitudes, amplitudes).ravel()
        note = f"From {_MOST_PAIRED:,} of the {count:,} elements, taken at random."
    else:
        found = array.autocorrelation()
        lags, sizes = found.lags, abs(found.values)
    kept = sizes >= 1e-12 * sizes.max()  # not the lags of a lattice at which no two elements lie
    lags, sizes = lags[kept], sizes[kept] / sizes.max()
    if array.lattice_indices is not None:
        pitch = view.pitch(array.positions)
        return view.draw(ax, "Autocorrelation", "lag in ", lags, sizes, pitch, note)
    # Pairs of elements may share a lag, or nearly. As dots they would hide each other.
    blur = np.ptp(view.project(lags)) / np.clip(count, 150, 300)
    return view.draw(ax, "Autocorrelation", "lag in ", lags, sizes, blur, note, blur > 0)


class _View:
    """The line, or the plane of two axes, on which an array and its lags are drawn."""

    def __init__(self, array: Array) -> None:
        offsets = array.positions - array.positions[0]
        extent = np.ptp(offsets, axis=0)
        self.scale, self.unit = axes.length_unit(array.wavelength, extent.max())
        farthest = offsets[np.square(offsets).sum(axis=1).argmax()]
        along = farthest / (math.hypot(*farthest) or 1)
        self.note = ""
        if extent.any() and abs(np.cross(offsets, along)).max() <= 1e-9 * extent.max():
            axis = abs(along).argmax()
            self.basis = np.sign(along[axis]) * along[None]
            self.names = ["xyz"[axis] if abs(along[axis]) > 1 - 1e-12 else "the line"]
        else:
            unseen = 2 if extent[2] <= extent[:2].min() else int(extent.argmin())
            self.basis = np.delete(np.eye(3), unseen, axis=0)
            self.names = [name for name in "xyz" if name != "xyz"[unseen]]
            if extent[unseen] > array.wavelength / 20:
                scale, unit = axes.length_unit(array.wavelength, extent[unseen])
                depth = f"{extent[unseen] / scale:.3g} {unit}"
                self.note = f"Seen along {'xyz'[unseen]}, in which the array spans {depth}."

    def project(self, points: FloatArray) -> FloatArray:
        """The coordinates of the points in the picture."""
        return np.asarray(points @ self.basis.T / self.scale)

    def pitch(self, points: FloatArray) -> float:
        """The usual distance from a point to its nearest neighbour in the picture."""
        from scipy.spatial import KDTree  # slow to load

        flat = self.project(points)
        nearest = KDTree(flat, balanced_tree=False).query(flat[:: len(flat) // 500 + 1], 2)[0][:, 1]
        apart = nearest[np.isfinite(nearest) & (nearest > 0)]
        return float(np.median(apart)) if apart.size else 0.0

    def draw(
        self,
        ax: "Axes | None",
        title: str,
        prefix: str,
        points: FloatArray,
        sizes: FloatArray,
        pitch: float,
        note: str = "",
        merged: bool = False,
    ) -> "Axes":
        """Sizes up to 1 at the points: as stems on a line, as dots, or `merged` into a density."""
        merged |= len(points) > _MOST_DOTS
        flat, is_lag = self.project(points), bool(prefix)
        x, *y = (f"{prefix}{name} ({self.unit})" for name in self.names)
        what = "magnitude, relative to zero lag" if is_lag else "relative amplitude"
        ax = axes.prepared(ax, title, x, y[0] if y else what, grid=not (y and merged))
        if not y:
            method = _stems(ax, flat[:, 0], sizes)
        elif not merged:
            method = _dots(ax, flat, sizes, pitch, what, is_lag)
        else:
            method = _density(ax, flat, sizes, pitch, is_lag)
        if y:  # a map is narrow, and labels such as -1.25 would touch
            ax.locator_params(nbins=6)
        axes.footnote(ax, method, note, self.note)
        return ax


def _stems(ax: "Axes", x: FloatArray, sizes: FloatArray) -> str:
    colour = axes.COLOURS[0]
    ax.set_ylim(0, 1.08)
    if x.size <= _MOST_STEMS:
        ax.vlines(x, 0, sizes, color=colour, linewidth=0.8)
        ax.plot(x, sizes, "o", color=colour, markersize=4 if x.size < 50 else 2.5)
        return ""
    bins = min(x.size // 2, 300)
    top, edges = np.zeros(bins), np.linspace(x.min(), x.max(), bins + 1)
    np.maximum.at(top, np.searchsorted(edges[1:-1], x), sizes)
    ax.stairs(top, edges, fill=True, facecolor=colour + "30", edgecolor=colour, linewidth=1.2)
    return f"Too many to draw: the largest in each of {bins} bins."


def _dots(
    ax: "Axes", flat: FloatArray, sizes: FloatArray, pitch: float, what: str, in_db: bool
) -> str:
    span = np.ptp(flat, axis=0)
    across = np.clip(
        150 * (pitch or 1) / (span.max() or 1), 1.6 if len(flat) > 400 else 2.8, 7
    )  # points
    order = np.argsort(sizes, kind="stable")  # the largest on top
    x, y = flat[order].T
    style: dict[str, Any] = {"s": across**2, "linewidths": 0, "rasterized": len(flat) > 400}
    if sizes.min() > 1 - 1e-9:
        ax.scatter(x, y, color=axes.COLOURS[0], **style)
    elif in_db:
        levels = axes.decibels(sizes[order])
        low = max(5 * math.floor(levels[0] / 5) - 5, -_RANGE_DB)
        dots = ax.scatter(x, y, c=levels, cmap="viridis_r", vmin=low, vmax=0, **style)
        axes.colour_bar(ax, dots, f"{what} (dB)")
    else:
        dots = ax.scatter(x, y, c=sizes[order], cmap="viridis_r", vmin=0, vmax=1, **style)
        axes.colour_bar(ax, dots, what)
    middle, half = flat.min(axis=0) + span / 2, 0.55 * span.max() or 1
    ax.set(xlim=(middle[0] - half, middle[0] + half), ylim=(middle[1] - half, middle[1] + half))
    ax.set_aspect("equal")
    return ""


def _density(ax: "Axes", flat: FloatArray, sizes: FloatArray, pitch: float, in_db: bool) -> str:
    image, extent = sampling.density(flat, sizes, pitch)
    low, high = (-_RANGE_DB, 0) if in_db else (0, 1)
    shown = np.where(image > 1e-4, axes.decibels(image) if in_db else image, np.nan)
    style: dict[str, Any] = {"origin": "lower", "cmap": "viridis_r", "vmin": low, "vmax": high}
    width, height = extent[1] - extent[0], extent[3] - extent[2]
    is_oblong = not 1 / 4 < height / width < 4
    picture = ax.imshow(shown, extent=extent, aspect="auto" if is_oblong else "equal", **style)
    if is_oblong:
        ax.set_box_aspect(1)
    axes.colour_bar(ax, picture, "magnitude per area (dB)" if in_db else "amplitude per area")
    return f"Smoothed: {'lags' if in_db else 'elements'} that lie close together add up."

"""Curves against frequency, thinned to what a picture can show."""

from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core.types import FloatArray
from emcorr.report.axes import COLOURS, prepared

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BINS = 250
_FEW = 60  # so few points get a mark each


def frequency_axes(ax: "Axes | None", title: str, y: str, hertz: ArrayLike) -> tuple["Axes", float]:
    """`prepared` axes for these frequencies, and the hertz in one unit of their x."""
    hertz = np.asarray(hertz, float)
    if np.isnan(hertz).any():
        return prepared(ax, title, "point of the sweep", y), 1.0
    scale, unit = (1e9, "GHz") if hertz.min() >= 5e8 else (1e6, "MHz")
    return prepared(ax, title, f"frequency, {unit}", y), scale


def logarithmic(ax: "Axes", which: Literal["x", "y"]) -> None:
    """Give an axis a logarithmic scale, with plain numbers at 1, 2 and 5."""
    from matplotlib.ticker import LogLocator

    ax.set(**{f"{which}scale": "log"})
    axis = ax.xaxis if which == "x" else ax.yaxis
    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter("{x:,g}")
    axis.set_minor_formatter("")


def draw_by_frequency(
    ax: "Axes",
    x: ArrayLike,
    value: ArrayLike,
    low: ArrayLike | None = None,
    high: ArrayLike | None = None,
    *,
    colour: str = COLOURS[0],
    **line: Any,
) -> None:
    """A curve and its shaded interval, in the units of the axes. Of many points, binned medians."""
    x = np.atleast_1d(np.asarray(x, float))
    x = np.arange(1.0, x.size + 1) if np.isnan(x).any() else x
    order = np.argsort(x, stable=True)
    at = binned(x[order])

    def shown(values: ArrayLike) -> FloatArray:
        return binned(np.broadcast_to(np.asarray(values, float), x.shape)[order])

    middle = shown(value)
    known = np.pad(np.isfinite(middle), 1)
    marked = known[1:-1] & (
        (x.size <= _FEW) | ~(known[:-2] | known[2:])
    )  # a lone point has no line
    style = {"linewidth": 1.2, "marker": "o", "markersize": 3, "markevery": marked.tolist()}
    ax.plot(at, middle, color=colour, **(style | line))
    if low is not None and high is not None:
        if x.size == 1:
            ax.vlines(at, shown(low), shown(high), color=colour, alpha=0.4, linewidth=4)
        ax.fill_between(at, shown(low), shown(high), color=colour, alpha=0.2, linewidth=0)


def binned(values: FloatArray, bins: int = _BINS) -> FloatArray:
    """The medians of at most so many runs of equal length. A run that is mostly NaN gives NaN."""
    size = -(-values.size // bins)
    rows = np.pad(values, (0, -values.size % size), constant_values=np.nan).reshape(-1, size)
    counts = (~np.isnan(rows)).sum(axis=1)
    lengths = np.minimum(size, values.size - size * np.arange(len(rows)))
    ordered, index = np.sort(rows, axis=1), np.arange(len(rows))
    with np.errstate(invalid="ignore"):
        medians = (ordered[index, (counts - 1) // 2] + ordered[index, counts // 2]) / 2
    return np.where(2 * counts >= lengths, medians, np.nan)


def binning_note(points: int) -> str:
    """For a footnote, where `draw_by_frequency` thins so many points."""
    size = -(-points // _BINS)
    return f"Each point is the median of {size:,} neighbouring frequencies." * (size > 1)

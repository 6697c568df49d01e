"""Results against the quantity that is swept."""

from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.report import axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_sweep(
    x: ArrayLike,
    curves: Mapping[str, ArrayLike],
    ax: "Axes | None" = None,
    *,
    xlabel: str = "",
    ylabel: str = "",
    title: str = "",
) -> "Axes":
    """Named curves against `x`, as they are given. A value that is not finite leaves a gap.

    Examples
    --------
    >>> ax = plot_sweep([1, 2, 3], {"gain": [6.1, 7.4, 7.0]}, xlabel="GHz", ylabel="dBi")
    """
    x = checks.real("x", x)
    lines = {name: np.asarray(values, float) for name, values in curves.items()}
    for name, y in lines.items():
        if x.ndim != 1 or y.shape != x.shape:
            raise InputError(
                f"x and each curve must be lists of one length, but x has the shape {x.shape} "
                f"and {name!r} has {y.shape}."
            )
    ax = axes.prepared(ax, title, xlabel, ylabel)
    looks = zip(cycle(axes.COLOURS), cycle(["-", "--", "-.", ":"]))
    for (name, y), (colour, dashes) in zip(lines.items(), looks, strict=False):
        finite = np.pad(np.isfinite(y), 1)
        marked = finite[1:-1] & (~(finite[:-2] | finite[2:]) | (x.size <= 41))  # or it is unseen
        shown = np.where(finite[1:-1], y, np.nan)
        ax.plot(x, shown, "o" + dashes, color=colour, label=name, ms=3.5, markevery=marked)
    if x.size and np.ptp(x):
        ax.set_xlim(x.min() - np.ptp(x) / 50, x.max() + np.ptp(x) / 50)
    low, high = ax.get_ylim()
    if high - low < (least := 1e-3 * max(abs(low), abs(high))):  # a constant, not its rounding
        ax.set_ylim(low - least, high + least)
    if len(lines) > 1:
        axes.legend(ax)
    return ax

"""The figure of the report: each check's error beside its tolerance."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from emcorr.report.axes import COLOURS, GREY, legend, prepared
from emcorr.report.page import Plot
from emcorr.validation.checks import Result

_LEAST, _MOST = 1e-16, 1.0


def of(results: Sequence[Result]) -> list[Plot]:
    """One plot, with a line for each check."""
    caption = "An error of 0 is drawn at the left edge, and a missing one at the right."
    height = 1.2 + 0.16 * len(results)
    return [Plot("Errors", partial(_draw, results), caption, wide=True, height=height)]


def _draw(results: Sequence[Result], ax: Axes) -> None:
    prepared(ax, "Errors and their limits", "relative error", "")
    rows = np.arange(len(results))
    errors = np.nan_to_num([result.error for result in results], nan=_MOST).clip(_LEAST, _MOST)
    passed = np.array([result.passed for result in results])
    limits = [result.check.tolerance.size for result in results]
    ax.plot(limits, rows, "|", color=GREY, markersize=9, label="limit")
    ax.plot(errors[passed], rows[passed], "o", color=COLOURS[0], markersize=4, label="passed")
    if not passed.all():
        ax.plot(errors[~passed], rows[~passed], "X", color=COLOURS[1], label="failed")
    ax.set(xscale="log", xlim=(_LEAST / 2, 2 * _MOST), ylim=(len(results), -1))
    ax.set_yticks(rows, [result.check.name for result in results], fontsize="small")
    legend(ax, loc="upper right")

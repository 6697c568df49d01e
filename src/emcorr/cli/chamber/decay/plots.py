"""The plots of ``emcorr chamber decay``."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from emcorr.chamber.decay import figures
from emcorr.chamber.decay.bands import Band
from emcorr.report import plot_decay
from emcorr.report.procedures import draw_figures

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from emcorr.report.page import Plot

_MOST = 8  # profiles on a page

# The title, the label of the axis, its units in one SI unit, and the name of each curve.
_BY_FREQUENCY = (
    ("Decay time", "τ, µs", 1e6, {"decay_time": "τ", "empty_decay_time": "empty, same window"}),
    (
        "Quality factor",
        "Q",
        1.0,
        {"quality_factor": "from the decay", "quality_factor_from_power": "from power"},
    ),
    ("Absorbing cross-section", "σ, m²", 1.0, {"absorbing_cross_section": "σ"}),
)


def of(found: Sequence[Band], result: xr.Dataset) -> "list[Plot]":
    """The figures against frequency, if there are several bands, and then the profiles."""
    return [*(_by_frequency(result) if len(found) > 1 else ()), *_profiles(found)]


def _by_frequency(result: xr.Dataset) -> "Iterator[Plot]":
    from emcorr.report.page import Plot

    for title, y, scale, curves in _BY_FREQUENCY:
        known = {n: label for n, label in curves.items() if n in result and result[n].count()}
        if known:
            draw = partial(_draw, result, title, y, scale, known)
            yield Plot("By frequency", draw, "One point for each band, with its 95 % interval.")


def _draw(
    result: xr.Dataset, title: str, y: str, scale: float, curves: dict[str, str], ax: "Axes"
) -> None:
    draw_figures(ax, result, title, y, curves, lambda values: scale * values, keep_gaps=True)
    if ax.get_xscale() == "linear":
        ax.locator_params(axis="x", nbins=5)
    ax.set_ylim(min(ax.get_ylim()[0], 0), 1.05 * max(ax.get_ylim()[1], 0))


def _profiles(found: Sequence[Band]) -> "Iterator[Plot]":
    from emcorr.report.page import Plot

    seen = [band for band in found if band.profile]
    picks = np.linspace(0, len(seen) - 1, min(len(seen), _MOST)).round().astype(int)
    section = "Delay profile" + "s" * (len(seen) > 1)
    section += f" of {_MOST} of the {len(seen):,} bands" * (len(seen) > _MOST)
    wide = len(seen) == 1
    for band in (seen[i] for i in picks):
        profile = figures.by_delay(band)
        caption = "The line is solid where it is fitted." * wide if band.fit else band.refusal
        yield Plot(section, partial(plot_decay, profile), caption, wide)
        if band.absorption:
            fit = band.absorption.empty
            empty = figures.by_delay(replace(band, profile=fit.profile, fit=fit))
            caption = "The two slopes differ by the rate at which the load absorbs." * wide
            yield Plot(section, partial(plot_decay, profile, empty=empty), caption, wide)

"""Which figures the report of a design shows, and what is said under them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from emcorr import report
from emcorr.antenna import ArrayBeam, ArrayDesign, LineDesign
from emcorr.cli.antenna.plots import MAP_HEIGHT
from emcorr.core.types import FloatArray
from emcorr.report import designs
from emcorr.report.page import Plot
from emcorr.report.sampling import PLANES

_Curve = tuple[FloatArray, FloatArray]
_MAP_RANGE_DB = 50
_BEST = "Each point is the best that its bound allows."


def of_array(
    best: ArrayDesign,
    goal: str,
    curve: _Curve,
    beam: ArrayBeam,
    nulls: Sequence[tuple[float, float]],
    labels: Sequence[str] | None,
) -> list[Plot]:
    """The trade-off, the patterns before and after, and the weights."""
    theta, phi = best.array.steering or (0.0, 0.0)
    aim = replace(beam, peak_theta=theta, peak_phi=phi)
    planes = PLANES[:1] if _cross_plane_adds_nothing(best, float(phi)) else PLANES
    cuts = [partial(designs.plot_array_cuts, best, aim, plane, nulls) for plane in planes]
    caption = _BEST + " All have the nulls, which uniform weights lack." * bool(nulls)
    half_page = partial(Plot, height=MAP_HEIGHT)
    before = partial(report.plot_uv, best.uniform)
    after = partial(report.plot_uv, best.array, beam=beam)
    peaks = [beam.peak_directivity, best.directivity, best.uniform_directivity]
    top = float(10 * np.log10(np.nanmax(np.array(peaks))))
    return [
        Plot("Trade-off", partial(designs.plot_tradeoff, best, goal, curve), caption, wide=True),
        *(Plot("Before and after", cut, wide=True) for cut in cuts),
        half_page("Before and after", partial(_map, before, top, nulls), "With uniform weights."),
        half_page(
            "Before and after",
            partial(_map, after, top, nulls),
            "With this design." + " Blue rings mark the nulls." * bool(nulls),
        ),
        half_page("Weights", partial(report.plot_layout, best.array, labels=labels)),
        half_page("Weights", partial(designs.plot_weights, best)),
    ]


def of_line(best: LineDesign, curve: _Curve) -> list[Plot]:
    """The trade-off, the patterns before and after, and the current."""
    return [
        Plot("Trade-off", partial(designs.plot_tradeoff, best, "spread", curve), _BEST, wide=True),
        Plot("Before and after", partial(designs.plot_line_cuts, best), wide=True),
        Plot("Current", partial(report.plot_current, best.source), wide=True),
    ]


def _cross_plane_adds_nothing(best: ArrayDesign, phi: float) -> bool:
    """So it is for a line that lies in the elevation plane."""
    return len(best.axes) == 1 and abs(best.axes[0] @ [-np.sin(phi), np.cos(phi), 0]) < 1e-9


def _map(
    draw: Callable[[Axes], Axes], top: float, nulls: Sequence[tuple[float, float]], ax: Axes
) -> None:
    """On the scale of colour that both maps share, with a ring at each null."""
    draw(ax).images[0].set_clim(top - _MAP_RANGE_DB, top)
    if nulls:
        designs.mark_nulls(ax, nulls)

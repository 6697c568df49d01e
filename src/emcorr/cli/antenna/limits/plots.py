"""The figures of the limits: where this antenna stands against each bound."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from emcorr import antenna
from emcorr.core import caveats
from emcorr.report import axes
from emcorr.report.page import Plot

_BANDS = {"bode_fano_bandwidth": "Bode–Fano", "bandwidth": "1/Q", "matched_bandwidth": "matched"}
_REFERENCES = {
    "triangular": antenna.Current.triangular(),
    "cosine": antenna.Current.cosine(),
    "cosine squared": antenna.Current.cosine_squared(),
}


def of_limits(results: Mapping[str, Any], chu: Mapping[str, Any]) -> list[Plot]:
    """The uncertainty product beside those of common shapes, and Chu's bound against size."""
    plots = []
    if kind := next((kind for kind in ("beam", "pulse") if f"{kind}_product" in results), None):
        ratio = np.ravel(results[f"{kind}_product"] / results[f"{kind}_bound"])
        caption = "The ratio is the same for a beam and a pulse. Only a Gaussian reaches 1."
        plots.append(Plot("Uncertainty", partial(_draw_products, ratio), caption, True, 2.4))
    if "ka" in results:
        ka = np.ravel(results["ka"])
        sizes = np.geomspace(min(ka.min() / 2, 0.1), max(ka.max(), 1), 200)
        with caveats.collect():  # about sizes that only the figures need
            curve = antenna.chu_limit(sizes, wavelength=2 * np.pi, **chu)
        caption = "The dots are for the size that was given."
        plots += [
            Plot("Chu's bound", partial(_draw_chu, curve, results, *figure), caption)
            for figure in (
                ({"q": "Q"}, 1, "Least Q", "Q"),
                (_BANDS, 100, "Widest band", "% of the frequency"),
            )
        ]
    return plots


def _draw_products(ratio: Any, ax: Axes) -> None:
    axes.prepared(ax, "Uncertainty product", "times its lower bound", "")
    for name, current in _REFERENCES.items():
        pulse = antenna.pulse_uncertainty(current, 1)
        ax.plot(pulse.product / pulse.bound, name, "o", color=axes.GREY)
    finite = ratio[np.isfinite(ratio)]
    name = "this current" if finite.size else "this current: infinite"
    ax.plot(finite if finite.size else [np.nan], [name] * max(finite.size, 1), "o")
    ax.axvline(1, color=axes.COLOURS[1])
    ax.set_ylim(-0.5, len(_REFERENCES) + 0.5)


def _draw_chu(
    curve: antenna.ChuLimit,
    results: Mapping[str, Any],
    names: Mapping[str, str],
    scale: float,
    title: str,
    unit: str,
    ax: Axes,
) -> None:
    axes.prepared(ax, title, "ka", unit)
    for (name, label), colour in zip(names.items(), axes.COLOURS, strict=False):
        ax.loglog(curve.ka, scale * getattr(curve, name), color=colour, label=label)
        ax.plot(results["ka"], scale * results[name], "o", color=colour, ms=4)
    if len(names) > 1:
        axes.legend(ax)

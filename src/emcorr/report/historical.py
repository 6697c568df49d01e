"""The echo by the closed form of Lenhert and Erteza, with its three regions."""

from typing import TYPE_CHECKING

import numpy as np

from emcorr.core.types import FloatArray
from emcorr.report.axes import COLOURS, GREY, deep_decibels, legend, prepared

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from emcorr.radar import HistoricalEcho


def draw_historical(time: FloatArray, echo: "HistoricalEcho", title: str, ax: "Axes") -> None:
    """Both polarizations against time. Only what can be trusted is drawn in a heavy line."""
    scale, unit = (1e3, "ms") if time[-1] > 1e-3 else (1e6, "µs")
    prepared(ax, f"{title} (historical)", f"time after the first echo, {unit}", "σ/πa², dB")
    x, direct, cross = time * scale, deep_decibels(echo.direct), deep_decibels(echo.cross)
    ax.plot(x, direct, color=COLOURS[0], linewidth=1, label="direct")
    ax.plot(x, cross, "--", color=COLOURS[1], linewidth=1, label="cross-polarized")
    if np.any(echo.trusted):
        trusted = np.where(echo.trusted, direct, np.nan)
        ax.plot(x, trusted, color=COLOURS[0], linewidth=3.5, label="can be trusted")
    for name in ("nose", "mid", "tail"):
        span = x[np.asarray(echo.region) == name]
        if name != "mid":
            ax.axvspan(span[0], span[-1], color=GREY, alpha=0.08, linewidth=0)
        place = ax.get_xaxis_transform()
        ax.text(span.mean(), 0.02, name, transform=place, ha="center", color=GREY, size="small")
    ax.set_xlim(0, x[-1])
    if (levels := np.r_[direct, cross][np.isfinite(np.r_[direct, cross])]).size:
        ax.set_ylim(np.quantile(levels, 0.05) - 25, levels.max() + 10)
    legend(ax, loc="upper center" if np.nanmax(direct[-10:], initial=-999) > -60 else "upper right")

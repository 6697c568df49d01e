"""Pictures of stirred sweeps: one sweep, its correlation, its spectrum and its distribution."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from emcorr.core.types import FloatArray
from emcorr.report.axes import COLOURS, GREY, decibels, footnote, legend, prepared

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes

_POINTS = 1500  # of one curve, at most


def stir_scale(unit: str, values: Any) -> tuple[float, str]:
    """What turns a stir axis or a lag into the unit that people read, and its symbol."""
    if unit == "s":
        return (1e3, "ms") if np.ptp(values) < 1 else (1.0, "s")
    return (180 / np.pi, "degrees") if unit == "rad" else (1.0, "states")


def draw_sweep(ax: "Axes", sweep: "xr.DataArray", title: str) -> None:
    """The power of each state over the mean."""
    sweep = sweep.sortby("stir").dropna("stir")
    scale, unit = stir_scale(sweep["stir"].attrs["units"], sweep["stir"].values)
    prepared(ax, title, "state" if unit == "states" else f"stirrer, {unit}", "power over mean, dB")
    shown = sweep[:_POINTS]
    level = decibels(shown.values / float(sweep.mean()))
    marker = "o" if shown.size <= 60 else None
    ax.plot(shown["stir"] * scale, level, color=COLOURS[0], lw=0.8, marker=marker, markersize=3)
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.set_ylim(max(level.min(), -45) - 2, level.max() + 2)
    footnote(ax, f"The first {_POINTS:,} of {sweep.size:,} states." * (sweep.size > _POINTS))


def draw_correlation(ax: "Axes", curves: Mapping[str, "xr.DataArray"], reach: float) -> None:
    """The correlation of the stirred power by lag, up to `reach`, for each of a few bands."""
    lag = next(iter(curves.values()))["lag"]
    count = max(int((lag.values <= reach).sum()), 8)
    scale, unit = stir_scale(lag.attrs["units"], lag.values[:count])
    prepared(ax, "Autocorrelation", f"lag, {unit}", "correlation of the stirred power")
    for (label, curve), colour in zip(curves.items(), COLOURS, strict=False):
        shown = curve[: count : -(-count // _POINTS)].dropna("lag")
        marker = "o" if shown.size <= 40 else None
        line: dict[str, Any] = {
            "color": colour,
            "linewidth": 1.2,
            "marker": marker,
            "markersize": 3,
        }
        ax.plot(shown["lag"] * scale, shown, label=label or None, **line)
    ax.axhline(np.exp(-1), color=GREY, linestyle=":", label="1/e")
    ax.set_xlim(left=0)
    legend(ax, loc="upper right")


def draw_spectrum(ax: "Axes", spectra: "xr.Dataset", title: str) -> None:
    """The stir spectrum at one frequency, beside its Padé model and its floor."""
    name = "field_spectrum" if "field_spectrum" in spectra else "power_spectrum"
    unit = spectra[name].attrs["units"]
    scale, x = (
        (1.0, "cycles per turn") if unit == "rad" else (1 / (2 * np.pi), f"cycles per {unit}")
    )
    prepared(ax, title, x, f"{name.replace('_', ' ')}, dB")
    spectra = spectra.isel(w=slice(1, None))
    spectra = spectra.sel(w=slice(None, 25 * float(spectra["lambda2"]) ** 0.5))
    spectra = spectra.coarsen(w=-(-spectra.sizes["w"] // 400), boundary="trim").mean()
    w, measured = spectra["w"].values * scale, decibels(spectra[name].values)
    ax.plot(w, measured, color=COLOURS[0], linewidth=0.8, label="measured")
    model = spectra[f"{name}_pade"].values
    ax.plot(w, np.where(model > 0, decibels(model), np.nan), color=COLOURS[1], label="Padé model")
    if (floor := float(spectra["noise_spectrum"])) > 0:
        ax.axhline(decibels(floor), color=GREY, linestyle=":", label="floor")
    ax.set_xlim(0, w[-1])
    ax.set_ylim(max(np.nanmin(measured), np.nanmax(measured) - 90) - 3, np.nanmax(measured) + 5)
    legend(ax, loc="upper right")


def draw_distribution(ax: "Axes", powers: Mapping[str, FloatArray], states: int) -> None:
    """Powers over the mean of their own sweep, against what so many ideal states would give."""
    from matplotlib.ticker import FuncFormatter

    ax.set_yscale("log")
    prepared(ax, "Distribution of the power", "power over mean, dB", "share of readings below")
    least = max(0.5 / min(map(len, powers.values())), 1e-3)
    shares = np.geomspace(least, 1, 200)
    for (label, values), colour in zip(powers.items(), COLOURS, strict=False):
        level = decibels(np.quantile(values, shares))
        ax.plot(level, shares, color=colour, linewidth=1.2, label=label or "measured")
    ideal = states * (1 - (1 - shares) ** (1 / (states - 1)))  # a beta law, as the mean is its own
    ax.plot(decibels(ideal[:-1]), shares[:-1], "--", color=GREY, label="ideal chamber")
    ax.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g} %"))
    ax.set_xlim(left=max(ax.get_xlim()[0], -45))
    legend(ax, loc="upper left")

"""A power delay profile with its window, its floor and its line."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from emcorr.core.errors import InputError
from emcorr.report.axes import COLOURS, GREY, decibels, footnote, legend, prepared

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes

_POINTS = 300
_MICRO = 1e6


def plot_decay(
    profile: "xr.Dataset", ax: "Axes | None" = None, *, empty: "xr.Dataset | None" = None
) -> "Axes":
    """A power delay profile in dB, with its window, its floor and the fitted line.

    Parameters
    ----------
    profile : xarray.Dataset
        From `chamber.delay_profile`.
    ax : matplotlib.axes.Axes, optional
        By default, new ones.
    empty : xarray.Dataset, optional
        That of the empty chamber, to draw beside it.

    Examples
    --------
    >>> from emcorr import chamber
    >>> profile = chamber.delay_profile(chamber.simulate_chamber(24, 201, rng=1).data)
    >>> plot_decay(profile).get_title("left")
    'Power delay profile, 1 to 1.1 GHz'
    """
    runs = {"": profile} if empty is None else {"loaded: ": profile, "empty: ": empty}
    if not all("stirred_power" in getattr(run, "data_vars", ()) for run in runs.values()):
        raise InputError("plot_decay draws a Dataset as chamber.delay_profile returns it.")
    title = "Power delay profile" if empty is None else "Empty against loaded"
    ax = prepared(ax, title + _band(profile), "delay, µs", "power, dB")
    end, delay = max(map(_end, runs.values())), profile["delay"].values
    size = max(math.ceil((delay <= end).sum() / _POINTS), 1)
    start, stop = (float(profile[f"window_{side}"]) * _MICRO for side in ("start", "stop"))
    if start < stop:
        label = f"window, {start:.3g} to {stop:.3g} µs"
        ax.axvspan(start, stop, color=COLOURS[0], alpha=0.09, linewidth=0, label=label)
    if empty is None and profile["power"].sum() > 1.2 * profile["stirred_power"].sum():
        stirred = _thinned(profile, "stirred_power", size)
        ax.plot(*stirred, color=COLOURS[2], linewidth=0.7, alpha=0.8, label="stirred part")
    levels = np.concatenate(
        [
            _draw(ax, run, name, colour, size, end)
            for (name, run), colour in zip(runs.items(), COLOURS, strict=False)
        ]
    )
    ax.set_xlim(delay[0] * _MICRO, end * _MICRO)
    bottom = max(np.quantile(levels, 0.02), levels.max() - 110)
    ax.set_ylim(bottom - 5, levels.max() + 4)
    footnote(ax, f"Each point is the mean power of {size:,} neighbouring delays." * (size > 1))
    legend(ax, loc="upper right")
    return ax


def _draw(ax: "Axes", run: "xr.Dataset", name: str, colour: str, size: int, end: float) -> Any:
    """One profile, and return the levels that are in view."""
    x, level = _thinned(run, "power", size)
    time, floor = float(run["decay_time"]) * _MICRO, float(run["floor"])
    ax.plot(x, level, color=colour, linewidth=0.9, alpha=0.75, label=None if name else "profile")
    if time > 0:
        delay, line = run["delay"].values, decibels(run["line"].values)
        window = np.array([run["window_start"], run["window_stop"]])
        ink, label = colour if name else COLOURS[1], f"{name}τ = {time:#.3g} µs"
        fitted = np.interp(window, delay, line)
        ax.plot(window * _MICRO, fitted, color=ink, linewidth=2, label=label, zorder=3)
        ax.plot(x, np.interp(x, delay * _MICRO, line), "--", color=ink, linewidth=0.8)
    elif name:
        ax.plot([], [], color=colour, label=f"{name}no decay")
    if floor > 0:
        label = f"{name}floor, {decibels(floor):.1f} dB".replace("-", "−")
        ax.axhline(decibels(floor), color=colour if name else GREY, linestyle=":", label=label)
    return level[x <= end * _MICRO]


def _thinned(run: "xr.Dataset", name: str, size: int) -> tuple[Any, Any]:
    count = run.sizes["delay"] // size
    delay, power = (
        run[one].values[: count * size].reshape(count, size).mean(axis=1) for one in ("delay", name)
    )
    return delay * _MICRO, decibels(power)


def _end(run: "xr.Dataset") -> float:
    """The last delay worth showing: a good way along the floor, or far down the line."""
    delay, line = run["delay"].values, run["line"].values
    under = line < max(float(run["floor"]), 1e-9 * float(run["peak"]))
    under &= delay > float(run["window_stop"])
    return float(delay[min(int(1.6 * under.argmax()), delay.size - 1) if under.any() else -1])


def _band(profile: "xr.Dataset") -> str:
    start, stop = float(profile["band_start"]), float(profile["band_stop"])
    scale, unit = (1e9, "GHz") if start >= 5e8 else (1e6, "MHz")
    digits = 3 + max(math.ceil(math.log10(stop / (stop - start))) - 1, 0) if start < stop else 0
    return f", {start / scale:.{digits}g} to {stop / scale:.{digits}g} {unit}" * (start < stop)

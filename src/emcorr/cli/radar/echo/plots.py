"""The figures of ``emcorr radar echo``."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from emcorr.cli.radar.display import level_style, short_style
from emcorr.cli.radar.echo.study import Study
from emcorr.core.caveats import collect, warn
from emcorr.core.types import FloatArray
from emcorr.radar.echoes.echo import EchoProfile
from emcorr.report import axes
from emcorr.report.page import Plot

_RANGE = 60  # dB that a figure shows
_WHOLE = (
    "The whole echo. Detail finer than the steps, such as a chirp's far lobes, is not resolved."
)


def plots(study: Study) -> list[Plot]:
    """The curves and the map, whichever of them was asked for."""
    with collect() as doubts:
        whole = study.delay_curve
        end = study.in_delay.at + 4 * min(study.in_delay.width, 10 * study.front())
        lead = study.in_delay.first
        near = np.linspace(lead, max(min(end, study.in_delay.last), lead + study.front()), 161)
        front = near, study.echo.delay(near)
        found = [
            Plot("Delay", partial(_delay, study, *whole), _WHOLE),
            Plot("Delay", partial(_front, study, *front), "Its front, on a linear scale."),
        ]
        if study.in_doppler:
            study.doppler_curve, study.map  # noqa: B018  # found here, where caveats are sifted
            caption = "Each point is the mean over a bin. Positive shifts come toward the radar."
            found.append(Plot("Doppler", partial(_doppler, study), caption))
            caption = "Each ring is brightest at its two ends, where it lies along one shift."
            found.append(Plot("Doppler", partial(_map, study), caption))
    for caveat in doubts:  # the law's own have been raised for the points that were asked for
        if caveat.code == "echo-unresolved":
            warn(caveat.code, caveat.message)
    return found


def _delay(study: Study, delay: FloatArray, profile: EchoProfile, ax: Axes) -> None:
    time, limb = short_style("s", np.abs(delay).max()), study.echo.target.limb_delay()
    axes.prepared(ax, "Echo against delay", f"delay, {time.unit}", _label(profile))
    _levels(ax, time.numbers(delay), profile)
    if delay[0] < limb <= delay[-1] * 1.001:
        _mark(ax, float(time.numbers(limb)), "limb")
    _legend(ax)


def _front(study: Study, delay: FloatArray, profile: EchoProfile, ax: Axes) -> None:
    time, outline = short_style("s", np.abs(delay).max()), study.in_delay
    axes.prepared(ax, "Front of the echo", f"delay, {time.unit}", "share of the peak")
    x = time.numbers(delay)
    ax.plot(x, profile.value / outline.peak, color=axes.COLOURS[0])
    if np.max(profile.coherent) > 1e-3 * outline.peak:
        ax.plot(x, profile.coherent / outline.peak, "--", color=axes.COLOURS[1], label="coherent")
    label = f"half power, {short_style('s', outline.width).text(outline.width)} wide"
    ax.axhline(0.5, color=axes.GREY, linewidth=0.8, linestyle=":", label=label)
    ax.set_xlim(x[0], x[-1])
    ax.set_ylim(0, 1.25)
    _legend(ax)


def _doppler(study: Study, ax: Axes) -> None:
    (bins, profile), limb = study.doppler_curve, study.echo._limb()
    shift = short_style("Hz", np.abs(bins.edges).max())
    axes.prepared(ax, "Echo against Doppler", f"shift, {shift.unit}", _label(profile))
    _levels(ax, shift.numbers(bins.centres), profile)
    ends = [end for end in (-limb, limb) if bins.edges[0] <= end * 0.999 <= bins.edges[-1]]
    for index, end in enumerate(ends):
        _mark(ax, float(shift.numbers(end)), "" if index else "limb")
    _legend(ax)


def _map(study: Study, ax: Axes) -> None:
    delays, bins, profile = study.map
    time = short_style("s", np.abs(delays.edges).max())
    shift, style = short_style("Hz", np.abs(bins.edges).max()), level_style(profile.unit)
    axes.prepared(ax, "Delay-Doppler map", f"shift, {shift.unit}", f"delay, {time.unit}", False)
    level = np.ma.masked_invalid(style.numbers(profile.value))
    top = level.max() if level.count() else 0
    level = np.ma.masked_less(level, top - _RANGE)
    mesh = ax.pcolormesh(
        shift.numbers(bins.edges), time.numbers(delays.edges), level, vmax=top, rasterized=True
    )
    rows = np.flatnonzero(level.count(axis=1))
    edges = delays.edges[: rows[-1] + 3] if rows.size else delays.edges
    ax.set_ylim(*time.numbers(edges[[-1, 0]]))
    axes.colour_bar(ax, mesh, style.unit)
    axes.footnote(ax, f"White is more than {_RANGE} dB below the brightest cell.")


def _levels(ax: Axes, x: FloatArray, profile: EchoProfile) -> None:
    style = level_style(profile.unit)
    level = style.numbers(profile.value)
    if not np.isfinite(level).any():
        return
    top = level.max()
    bottom = max(level[np.isfinite(level)].min(), top - _RANGE) - 3
    ax.plot(x, np.maximum(level, bottom - 10), color=axes.COLOURS[0])
    if (line := style.numbers(profile.coherent)).max() > bottom:
        ax.plot(x, np.maximum(line, bottom - 10), "--", color=axes.COLOURS[1], label="coherent")
    ax.set_ylim(bottom, top + 3)


def _label(profile: EchoProfile) -> str:
    return f"echo, {level_style(profile.unit).unit}"


def _mark(ax: Axes, x: float, label: str) -> None:
    ax.axvline(x, color=axes.GREY, linewidth=0.8, linestyle=":", label=label or None)


def _legend(ax: Axes) -> None:
    if ax.get_legend_handles_labels()[0]:
        axes.legend(ax, loc="upper right")

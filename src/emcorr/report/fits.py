"""A measured echo with the laws that were fitted to it."""

import math
from typing import TYPE_CHECKING

import numpy as np

from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.report.axes import COLOURS, GREY, decibels, footnote, legend, prepared

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from emcorr.radar import Fit, LawFit

_MANY = 2000  # points, beyond which they are drawn as an image
_FAR = 3  # times the figures of the laws that fit
_PREFIXES = {-3: "n", -2: "µ", -1: "m", 0: "", 1: "k", 2: "M"}


def plot_fit(fit: "Fit", ax: "Axes | None" = None) -> "Axes":
    """A result of `radar.fit`: the readings, and the best form of each law or else the widths."""
    _require_fit(fit)
    if not fit.laws:
        return draw_widths(fit, ax)
    scale, label = _axis(fit)
    calibrated = fit.against == "theta" and not fit.best._has("uncalibrated")
    ax = prepared(ax, "Readings and laws", label, "σ⁰, dB" if calibrated else "power, dB")
    seen = fit.values > 0
    level = decibels(fit.values[seen] / fit.values.max()) + 10 * math.log10(fit.values.max())
    _dots(ax, fit.axis[seen] * scale, level, GREY, "readings")
    for law, colour in zip(leaders(fit), COLOURS, strict=False):
        x, power = _curve(fit, law)
        width, order = (2, 3) if law is fit.best else (1, 2)
        line = 10 * np.log10(power + 1e-300)
        ax.plot(x * scale, line, label=law.name, color=colour, linewidth=width, zorder=order)
    if floor := fit.best._floor:
        ax.axhline(10 * math.log10(floor), color=COLOURS[0], linestyle=":", label="noise floor")
    margin = 0.06 * np.ptp(level) + 0.5
    ax.set_ylim(level.min() - margin, level.max() + 2 * margin)
    footnote(ax, f"{(~seen).sum():,} readings at or below zero are not shown." * (not seen.all()))
    legend(ax, loc="upper right")
    return ax


def plot_residuals(fit: "Fit", ax: "Axes | None" = None, *, law: str | None = None) -> "Axes":
    """The readings less a `law` of the fit, by default the best: in dB, or else in errors."""
    _require_fit(fit)
    one = fit.best if law is None else fit[law]
    (scale, label), in_db = _axis(fit), fit.likelihood != "gaussian"
    title = f"{one.name}: {max(one.rms_db, 0.001):.2g} dB rms" if in_db else one.name
    ax = prepared(ax, title, label, "residual, dB" if in_db else "residual, standard errors")
    left = decibels(fit.values / one.predicted) if in_db else one.residuals
    colour = dict(zip(leaders(fit), COLOURS, strict=False)).get(one, GREY)
    ax.axhline(0, color=GREY, linewidth=0.8)
    _dots(ax, fit.axis * scale, left, colour)
    reach = 1.15 * max(abs(left).max(), 0.01)
    ax.set_ylim(-reach, reach)
    return ax


def draw_widths(fit: "Fit", ax: "Axes | None" = None) -> "Axes":
    """A spectrum in linear power, with its floor and the widths that hold its power."""
    if not (widths := fit.widths):
        raise InputError("This fit has no widths: they need a whole Doppler spectrum.")
    scale, label = _axis(fit)
    ax = prepared(ax, "Spectrum", label, "power, linear")
    ax.plot(fit.axis * scale, fit.values, color=COLOURS[0], linewidth=1.2, label="readings")
    ax.axhline(widths.noise, color=GREY, linestyle=":", label="noise floor")
    for share, (low, high) in widths._spans.items():
        name = f"central {share:.0%}, {high - low:.3g} Hz".replace("%", " %")
        shade = {"alpha": 0.6 * (1.05 - share), "linewidth": 0}
        ax.axvspan(low * scale, high * scale, color=COLOURS[1], label=name, **shade)
    legend(ax, loc="upper right")
    return ax


def draw_by_law(fit: "Fit", figure: str, title: str, label: str, scale: float, ax: "Axes") -> None:
    """One figure of each law that has it, times `scale`, with its interval.

    Poor fits are grey. One that lies far from all the good ones is an arrow at the edge.
    """
    laws = [law for law in fit.laws if (one := getattr(law, figure)) and one.value > 0]
    ax = prepared(ax, title, label, "")
    values = [scale * getattr(law, figure).value for law in laws]
    good = [x for law, x in zip(laws, values, strict=True) if law in fit.rivals] or values
    near = [x for x in values if min(good) / _FAR <= x <= max(good) * _FAR]
    left, right = min(near) / 1.5, max(near) * 1.5
    for row, (law, value) in enumerate(zip(laws, values, strict=True)):
        one = getattr(law, figure)
        colour = COLOURS[0] if law in fit.rivals else "#a9b1ba"
        ends = np.clip([scale * one.low, scale * one.high], left, right)
        ax.plot(ends, [row, row], color=colour, linewidth=1.5)
        mark = "<" if value < left else ">" if value > right else "o"
        place = np.clip(value, left, right)
        ax.plot(place, row, mark, color=colour, markersize=4.5, clip_on=False)
    ax.set_yticks(range(len(laws)), [law.name for law in laws], fontsize="small")
    ax.set(xlim=(left, right), ylim=(len(laws) - 0.4, -0.6))


def leaders(fit: "Fit") -> "list[LawFit]":
    """The best form of each law; or of one law alone, its best forms."""
    best = {law.name.partition("+")[0]: law for law in reversed(fit.laws)}
    chosen = fit.laws if len(fit.laws) <= len(COLOURS) else best.values()
    return [law for law in fit.laws if law in chosen][: len(COLOURS)]


def _require_fit(fit: object) -> None:
    if not hasattr(fit, "rivals"):
        raise InputError(f"This figure shows a result of radar.fit, not a {type(fit).__name__}.")


def _axis(fit: "Fit") -> tuple[float, str]:
    """The factor from SI to the unit that is shown, and the label."""
    if fit.against == "theta":
        return 180 / math.pi, "incidence, °"
    power = min(max(math.floor(math.log10(abs(fit.axis).max() / 2) / 3), -3), 2)
    name, unit = ("delay", "s") if fit.against == "delay" else ("Doppler shift", "Hz")
    return 1e3**-power, f"{name}, {_PREFIXES[power]}{unit}"


def _curve(fit: "Fit", law: "LawFit") -> tuple[FloatArray, FloatArray]:
    """Against angle a law is drawn between the rows too, and on to the vertical."""
    if fit.against != "theta":
        return fit.axis, law.predicted
    theta = fit.axis[-1] * np.linspace(0, 1, 301) ** 1.5
    return theta, law._reading(theta)


def _dots(ax: "Axes", x: FloatArray, y: FloatArray, colour: str, label: str | None = None) -> None:
    size, alpha = (4.5, 1.0) if len(x) < 60 else (2.5, 0.6)
    ax.plot(
        x,
        y,
        "o",
        color=colour,
        markersize=size,
        markeredgewidth=0,
        alpha=alpha,
        label=label,
        zorder=4 if len(x) < 60 else 1,
        rasterized=len(x) > _MANY,
    )

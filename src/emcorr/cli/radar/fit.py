"""The work of ``emcorr radar fit``."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from emcorr import io, radar
from emcorr.cli import quantities
from emcorr.cli.command import blaming, reading
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.radar import fit_tables, fit_words, geometry
from emcorr.cli.radar.geometry import Geometry
from emcorr.cli.radar.laws import take_wave
from emcorr.core import caveats
from emcorr.core.errors import InputError
from emcorr.radar.fitting.forms import forms
from emcorr.report import fits

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_READING = ("columns", "where", "sheet", "unit", "scale")
_ECHO = ("beam", "receive_beam", "beam_offset", "power", "gain", "receive_gain")
_OF_DOPPLER = ("limb_doppler", "resolution")

# The options that would be ignored, by what the table holds.
_IDLE = {
    "theta": ("pulse", "origin", *_ECHO, *_OF_DOPPLER),
    "rings": ("pulse", *_ECHO, *_OF_DOPPLER),
    "delay": _OF_DOPPLER,
    "doppler": ("pulse",),
}


def run(*, file: Path, unweighted: bool, curves: Path | None, **options: Any) -> Outcome:
    """Read the table, fit it, and say what that comes to."""
    looks, names = options["looks"], [n for law in options["laws"] for n in law.split(",")]
    if unweighted and looks:
        raise click.UsageError("Give --looks or --unweighted, not both.")
    with blaming("--law"):
        forms(names or None)
    how = {name: options.pop(name) for name in _READING}
    echo = io.read_echo(reading(file), weighted=not (unweighted or looks), **how)
    axis = next(name for name in ("theta", "delay", "doppler") if getattr(echo, name) is not None)
    _refuse_idle(options, echo, axis)
    spin_given = any(options[name] is not None for name in ("spin", "speed"))
    setting, frequency = geometry.take(options), take_wave(options).frequency
    keywords = {
        "looks": looks or echo.looks,
        "max_angle": options["max_angle"],
        "noise": _level("--noise", options["noise"], echo),
        "subtracted": _level("--subtracted", options["subtracted"], echo) or 0.0,
        "origin": _origin(options["origin"], axis),
        "resolution": options["resolution"],
        "calibration": _calibration(echo, axis, setting, frequency, options),
    }
    if axis == "doppler":
        keywords["limb_doppler"] = options["limb_doppler"] or _limb(setting, frequency, spin_given)
    try:
        found = _fitted(echo, axis, setting, laws=names or None, **keywords)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None

    inputs = [
        Entry("file", str(file), label="file"),
        Entry("columns", dict(echo.columns), label="columns"),
        Entry("where", how["where"] or None, label="rows with"),
        Entry("frequency", frequency, "Hz", "frequency"),
        Entry("power", options["power"], "W", "power sent"),
        *fit_tables.inputs(keywords | {"looks": looks}, axis, echo.unit),
        *setting.inputs,
    ]
    outcome = Outcome(
        title="Fit of a radar echo",
        subject=fit_words.subject(file, echo, found),
        inputs=[entry for entry in inputs if entry.value is not None],
        results=fit_tables.headline(found, echo.unit),
        tables={curves: list(fit_tables.curves(found, echo.unit))} if curves else {},
        plots=lambda: list(_plots(found)),
        findings=list(fit_words.findings(found, echo)),
        checks=list(fit_words.checks(found)),
        methods=list(fit_words.methods(found)),
    )
    return fit_tables.by_law(outcome, found, echo.unit) if found.laws else outcome


def _fitted(echo: io.EchoSamples, axis: str, setting: Geometry, **keywords: Any) -> radar.Fit:
    if axis == "delay" and not setting.target:
        raise click.UsageError("A table against delay needs --target, or --radius, for its angles.")
    quantity, place = echo.quantity, getattr(echo, axis)
    if quantity == "sigma0" and not echo.unit:  # relative: a power, at the angles of its rings
        quantity = "power"
        if axis == "delay" and setting.target:
            axis, place = "theta", setting.target.incidence(place - (keywords.pop("origin") or 0))
    return radar.fit(
        **{quantity: echo.values, axis: place},
        error=echo.error,
        error_db=echo.error_db,
        target=setting.target,
        pulse=setting.pulse,
        beam=setting.beam,
        receive_beam=setting.receive_beam,
        **keywords,
    )


def _refuse_idle(options: dict[str, Any], echo: io.EchoSamples, axis: str) -> None:
    kind = "rings" if (echo.quantity, axis) == ("sigma0", "delay") else axis
    if idle := [name for name in _IDLE[kind] if options[name] is not None]:
        raise click.UsageError(
            f"--{idle[0].replace('_', '-')} plays no part for {echo.quantity} against {axis}. "
            "Leave it out, or give the columns other roles with --column."
        )


def _level(option: str, text: str | None, echo: io.EchoSamples) -> float | str | None:
    """A level as the table would write it, or in dB of some unit, on the scale of `echo.values`."""
    if text is None:
        return None
    typed, own = text.strip().lower(), echo._level
    if (option, typed) == ("--noise", "fit"):
        return typed
    decibels = {"dBm": ("W", 1e-3), "dBW": ("W", 1.0), "dBsm": ("m2", 1.0)}
    with blaming(option):
        for name, (unit, size) in (decibels | {"dB": (own.unit, own.size)}).items():
            if typed.endswith(name.lower()):
                if unit != own.unit:
                    raise InputError(f"The header gives no unit that {name} can be turned into.")
                return float(size * 10 ** (quantities.between(-900, 900, text, name) / 10))
        number = quantities.between(-1e90 if own.in_db else 0, 1e90, text)
        if number and own.in_db:
            raise InputError(f"The readings are in dB, so give this in dB too, as in {number:g}dB.")
    return number * own.size


def _origin(text: str | None, axis: str) -> float | None:
    with blaming("--origin"):
        kind = "time" if axis == "delay" else "frequency"
        return None if text is None else quantities.quantity(kind, text).value


def _limb(setting: Geometry, frequency: Any, spin_given: bool) -> float | None:
    """The shift of the limb, if the options tell it. The Moon's typical spin tells nothing."""
    target = setting.target
    if not (target and target.spin and frequency) or (target.name == "Moon" and not spin_given):
        return None
    limb = float(target.limb_doppler(frequency=frequency))
    if not spin_given:
        caveats.warn(
            "spin-assumed",
            f"The limb's shift, {limb:.4g} Hz, is that of {target.name} at a mean closest "
            "approach. The slope goes as its inverse: give that of the day with --limb-doppler or "
            "--spin.",
        )
    return limb


def _calibration(
    echo: io.EchoSamples, axis: str, setting: Geometry, frequency: Any, options: dict[str, Any]
) -> float | None:
    """What the table would read for a unit of cross-section, if its unit and the options say."""
    base, _, per = echo.unit.partition("/")
    sent, needed = options["power"], "Hz" if axis == "doppler" else "" if setting.pulse else "s"
    bandwidth = 1.0 if per == needed else options["resolution"] if not per else None
    if sent is None:
        return bandwidth if base == "m2" and axis != "theta" and setting.target else None
    if base != "W" or not setting.target:
        raise click.UsageError("--power needs a target, and a header that gives W, dBW or dBm.")
    if not bandwidth:
        fix = "--resolution" if axis == "doppler" else "no --pulse" if per else "--pulse"
        raise click.UsageError(f"To be calibrated by --power, a table in {echo.unit} needs {fix}.")
    with blaming("--power"):
        beams: dict[str, Any] = {"beam": setting.beam, "receive_beam": setting.receive_beam}
        link = radar.Echo(
            setting.target, radar.Law.diffuse(1), power=sent, frequency=frequency, **beams
        )
    return float(bandwidth * link._scale)


def _plots(found: radar.Fit) -> "Iterator[Plot]":
    from emcorr.report.page import Plot

    if found.laws:
        caption = "Each law is drawn in the form that fits best." * (len(found.laws) > 4)
        yield Plot("The fit", partial(fits.plot_fit, found), caption, wide=True, height=4.4)
    if found.widths:
        yield Plot("Widths", partial(fits.plot_widths, found), wide=True)
    for law in fits.leaders(found):
        draw = partial(fits.plot_residuals, found, law=law.name)
        yield Plot("Residuals", draw, wide=len(found.laws) == 1, height=2.6)
    figures = (
        ("reflectivity", "Reflectivity", "|R₀|²"),
        ("nominal_slope", "Slope", "1/√C"),
    )
    caption = "Best first, with 95 % intervals. Laws in grey fit worse."
    for figure, title, label in figures:
        count = sum(bool(one := getattr(law, figure)) and one.value > 0 for law in found.laws)
        if count > 1:
            spread = partial(fits.plot_by_law, found, figure, title, label)
            yield Plot("What the choice of law does", spread, caption, height=1.2 + 0.18 * count)

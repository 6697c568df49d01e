"""The work of ``emcorr radar fit``."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from emcorr import io, radar
from emcorr.cli import quantities
from emcorr.cli.command import blaming, reading
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.radar import geometry
from emcorr.cli.radar.fit import calibration, findings, tables
from emcorr.cli.radar.geometry import Geometry
from emcorr.cli.radar.laws import take_wave
from emcorr.core import caveats
from emcorr.core.errors import InputError
from emcorr.radar.fitting.forms import forms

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
        "noise": calibration.level("--noise", options["noise"], echo),
        "subtracted": calibration.level("--subtracted", options["subtracted"], echo) or 0.0,
        "origin": _origin(options["origin"], axis),
        "resolution": options["resolution"],
        "calibration": calibration.gain(echo, axis, setting, frequency, options),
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
        *tables.inputs(keywords | {"looks": looks}, axis, echo),
        *setting.inputs,
    ]
    outcome = Outcome(
        title="Fit of a radar echo",
        subject=findings.subject(file, echo, found, chosen=bool(how["columns"])),
        inputs=[entry for entry in inputs if entry.value is not None],
        results=tables.headline(found, echo),
        tables={curves: list(tables.curves(found, echo.unit))} if curves else {},
        plots=lambda: _plots(found),
        findings=list(findings.findings(found, echo)),
        formulas=list(findings.recipe(found)),
        checks=list(findings.checks(found)),
        methods=list(findings.methods(found)),
    )
    return tables.by_law(outcome, found, echo) if found.laws else outcome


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


def _plots(found: radar.Fit) -> "list[Plot]":
    from emcorr.cli.radar.fit import plots

    return list(plots.plots(found))

"""The work of ``emcorr radar echo``."""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.radar import geometry, laws
from emcorr.cli.radar.echo import findings, tables
from emcorr.cli.radar.echo.study import Study
from emcorr.radar.echoes.echo import Echo

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_MOST_CELLS = 1_100_000


def run(
    *,
    against: str | None,
    delay: list[float] | None,
    doppler: list[float] | None,
    power: float | None,
    rms_height: float | None,
    **options: Any,
) -> Outcome:
    """Check the options, and find the echo and what it comes to."""
    against = _form(against, delay, doppler)
    scattering, setting = laws.take(options), geometry.take(options)
    if setting.target is None:
        raise click.UsageError("Give --target, as in --target moon, or --radius.")
    _check_needs(against, power, scattering, setting)
    echo = Echo(
        setting.target,
        scattering.law,
        pulse=setting.pulse,
        beam=setting.beam,
        receive_beam=setting.receive_beam,
        power=power,
        wavelength=scattering.wavelength,
        rms_height=rms_height,
    )
    if not echo.cross_section():
        raise click.UsageError(
            "There is no echo: the beam misses, or the surface reflects nothing."
        )
    study = Study(echo, delay, doppler)
    columns = {
        "delay": tables.against_delay,
        "doppler": tables.against_doppler,
        "map": tables.as_map,
    }
    with blaming(*["--delay"] * (against != "doppler"), *["--doppler"] * (against != "delay")):
        axis, *results = columns[against](study)
    given = [
        Entry("against", against),
        Entry("power", power, "W", "power sent"),
        Entry("rms_height", echo.rms_height, "m", "rms height" * bool(echo.rms_height)),
    ]
    return Outcome(
        title="Radar echo",
        subject=findings.subject(echo, against, scattering.phrase),
        inputs=[*setting.inputs, *scattering.inputs, *(e for e in given if e.value is not None)],
        axis=axis,
        results=results,
        overall=tables.overall(study),
        digest=tables.digest(axis, results, against),
        findings=findings.findings(study, against),
        methods=findings.methods(echo),
        plots=partial(_plots, study),
    )


def _form(against: str | None, delay: list[float] | None, doppler: list[float] | None) -> str:
    against = against or ("delay" if not doppler else "map" if delay else "doppler")
    for name, points in (("delay", delay), ("doppler", doppler)):
        if points and against not in (name, "map"):
            raise click.UsageError(f"--{name} cannot go with --against {against}.")
    if delay and doppler and (cells := len(delay) * len(doppler)) > _MOST_CELLS:
        raise click.UsageError(f"The map has {cells:,} cells, but may have {_MOST_CELLS:,}.")
    return against


def _check_needs(
    against: str, power: float | None, scattering: laws.Scattering, setting: geometry.Geometry
) -> None:
    assert setting.target
    needs = {
        "--surface": scattering.law.surface,
        "--power": power,
        "Doppler": against != "delay",
    }
    for what, asked in needs.items():
        if asked and not scattering.wavelength:
            raise click.UsageError(f"{what} needs --frequency or --wavelength.")
    if against != "delay" and not setting.target.spin:
        raise click.UsageError(
            "Doppler needs --spin or --speed. The spin of a --target is that seen from the Earth, "
            "and does not hold at an --altitude."
        )
    if power and not setting.beam:
        raise click.UsageError("--power needs --gain or --beam.")
    if power and math.isinf(setting.target.distance):
        raise click.UsageError("--power needs --distance or --altitude.")


def _plots(study: Study) -> "list[Plot]":
    from emcorr.cli.radar.echo import plots

    one_point = study.delay and len(study.delay) == 1  # which draws no curve
    return plots.plots(replace(study, delay=None) if one_point else study)

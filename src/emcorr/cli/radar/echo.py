"""The work of ``emcorr radar echo``."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import click
import numpy as np

from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.radar import echo_words, geometry, laws
from emcorr.cli.radar.echo_study import Cells, Study
from emcorr.cli.radar.echo_words import level_style
from emcorr.cli.styles import DB, PERCENT, Style, usual_style
from emcorr.core.caveats import warn
from emcorr.radar.echoes.model import Echo, EchoProfile

_MOST_ROWS = 41  # that the console shows in full
_DIGEST_ROWS = 21
_MOST_CELLS = 1_100_000
_ANGLE = Style("°", ".3f", np.degrees)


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
    with blaming(*["--delay"] * (against != "doppler"), *["--doppler"] * (against != "delay")):
        axis, *results = {"delay": _delay, "doppler": _doppler, "map": _map}[against](study)
    given = [
        Entry("against", against),
        Entry("power", power, "W", "power sent"),
        Entry("rms_height", echo.rms_height, "m", "rms height" * bool(echo.rms_height)),
    ]
    return Outcome(
        title="Radar echo",
        subject=echo_words.subject(echo, against, scattering.phrase),
        inputs=[*setting.inputs, *scattering.inputs, *(e for e in given if e.value is not None)],
        axis=axis,
        results=results,
        overall=_overall(study),
        digest=_digest(axis, results, against),
        findings=echo_words.findings(study, against),
        methods=echo_words.methods(echo),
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


def _delay(study: Study) -> list[Entry]:
    delay, profile = study.delay_curve
    incidence = study.echo.target._incidence(delay)
    note = "on the ring at that delay, or on the nearest one"
    return [
        Entry("delay", delay, "s", "delay", style=_style("s", study.in_delay.last)),
        Entry("incidence", incidence, "rad", "incidence", note, style=_ANGLE),
        *_levels(profile, study.in_delay.peak),
    ]


def _doppler(study: Study) -> list[Entry]:
    bins, profile = study.doppler_curve
    style = _style("Hz", np.abs(bins.edges).max())
    return [
        Entry("doppler", bins.centres, "Hz", "Doppler", style=style),
        Entry("doppler_width", bins.widths, "Hz", "bin", "the width of each mean", style=style),
        *_levels(profile, np.max(profile.value)),
    ]


def _map(study: Study) -> list[Entry]:
    """A long table, in which Doppler runs fastest."""
    delays, bins, profile = study.map

    def column(name: str, values: Any, unit: str, cells: Cells) -> Entry:
        values = values[:, None] if cells is delays else values
        return Entry(name, np.broadcast_to(values, np.shape(profile.value)).ravel(), unit)

    widths = [] if study.echo.pulse else [column("delay_width", delays.widths, "s", delays)]
    return [
        column("delay", delays.centres, "s", delays),
        column("doppler", bins.centres, "Hz", bins),
        *widths,
        column("doppler_width", bins.widths, "Hz", bins),
        *_levels(profile, np.max(profile.value)),
    ]


def _levels(profile: EchoProfile, peak: float) -> list[Entry]:
    value, unit = np.ravel(profile.value), profile.unit
    if not value.any():
        warn(
            "outside-echo",
            "No point that was asked for has any echo. Check the units: a bare time is in s, and "
            "a bare frequency in Hz.",
        )
    coherent = "coherent part" if np.any(profile.coherent) else ""
    return [
        Entry("echo", value, unit, "echo", echo_words.meaning(unit), style=level_style(unit)),
        Entry("", value / (peak or 1), "1", "against the peak", style=DB),
        Entry("coherent", np.ravel(profile.coherent), unit, coherent, style=level_style(unit)),
        Entry("error", np.ravel(profile.error), unit),
    ]


def _overall(study: Study) -> list[Entry]:
    echo, target, delay = study.echo, study.echo.target, study.in_delay
    area, unit = level_style("m2"), ("W" if echo.power else "m2") + "/s" * (not echo.pulse)
    note = "as of a point at the nearest range" + ", in the middle of the beam" * bool(echo.beam)
    share = echo.cross_section() / (math.pi * target.radius**2)
    found = [
        Entry("cross_section", echo.cross_section(), "m2", "cross-section", note, style=area),
        Entry("relative_cross_section", share, "1", "over πa²", style=PERCENT),
    ]
    if line := echo.coherent_cross_section():
        found.append(Entry("coherent_cross_section", line, "m2", "coherent part", style=area))
    if echo.wavelength and math.isfinite(target.distance):
        loss = (4 * math.pi) ** 3 * target.altitude**4 / echo.wavelength**2 / echo.cross_section()
        note = "there and back, without the antennas' gains"
        found.append(Entry("path_loss", loss, "1", "path loss", note, style=DB))
    if echo.power:
        watts, note = level_style("W"), "from a steady carrier"
        found.append(
            Entry("received_power", echo.received_power(), "W", "power received", note, style=watts)
        )
    found += [
        Entry("peak", delay.peak, unit, "peak in delay", style=level_style(unit)),
        _figure("peak_delay", delay.at, "s", "delay of the peak", detail=True),
        _figure("delay_half_power_width", delay.width, "s", "width in delay", "at half power"),
        _figure("limb_delay", target.limb_delay(), "s", "delay of the limb"),
    ]
    if doppler := study.in_doppler:
        limb, note = echo._limb(), "at half power" + ", without the coherent line" * bool(line)
        found += [
            _figure("peak_doppler", doppler.at, "Hz", "Doppler of the peak", detail=True),
            _figure("doppler_half_power_width", doppler.width, "Hz", "width in Doppler", note),
            _figure("limb_doppler", limb, "Hz", "Doppler of the limb", "half the whole width"),
        ]
    return found


def _figure(name: str, value: float, unit: str, *words: str, detail: bool = False) -> Entry:
    return Entry(
        name, value, unit, *words, style=echo_words.short_style(unit, value), detail=detail
    )


def _style(unit: str, size: float) -> Style:
    usual = usual_style(unit, size)
    return Style(usual.unit, "z.5g", usual.convert)


def _digest(axis: Entry, results: list[Entry], against: str) -> Outcome | None:
    """Evenly chosen rows of a long curve, and none of a map."""
    count = len(axis.value)
    if against == "map":
        return Outcome(title="", subject="", inputs=(), results=())
    if count <= _MOST_ROWS:
        return None
    rows = np.linspace(0, count - 1, _DIGEST_ROWS).round().astype(int)
    axis, *results = (replace(entry, value=entry.value[rows]) for entry in (axis, *results))
    note = f"{results[1].note}; {_DIGEST_ROWS} of {count:,} rows, and --output has them all"
    results[1] = replace(results[1], note=note)
    return Outcome(title="", subject="", inputs=(), results=results, axis=axis)


def _plots(study: Study) -> Any:
    from emcorr.cli.radar import echo_plots

    one_point = study.delay and len(study.delay) == 1  # which draws no curve
    return echo_plots.plots(replace(study, delay=None) if one_point else study)

"""The figures of ``emcorr radar echo``, for scripts and for people."""

import math
from typing import Any

import numpy as np

from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.radar.display import level_style, short_style, some_rows
from emcorr.cli.radar.echo.study import Cells, Study
from emcorr.cli.styles import DB, PERCENT, Style, usual_style
from emcorr.core.caveats import warn
from emcorr.radar.echoes.echo import EchoProfile

_MOST_ROWS = 41  # that the console shows in full
_DIGEST_ROWS = 21
_ANGLE = Style("°", ".3f", np.degrees)


def against_delay(study: Study) -> list[Entry]:
    """The axis, the incidence and the levels."""
    delay, profile = study.delay_curve
    incidence = study.echo.target._incidence(delay)
    note = "on the ring at that delay, or on the nearest one"
    return [
        Entry("delay", delay, "s", "delay", style=_style("s", study.in_delay.last)),
        Entry("incidence", incidence, "rad", "incidence", note, style=_ANGLE),
        *_levels(profile, study.in_delay.peak),
    ]


def against_doppler(study: Study) -> list[Entry]:
    """The axis, the widths of the bins and the levels."""
    bins, profile = study.doppler_curve
    style = _style("Hz", np.abs(bins.edges).max())
    return [
        Entry("doppler", bins.centres, "Hz", "Doppler", style=style),
        Entry("doppler_width", bins.widths, "Hz", "bin", "the width of each mean", style=style),
        *_levels(profile, np.max(profile.value)),
    ]


def as_map(study: Study) -> list[Entry]:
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
        Entry("echo", value, unit, "echo", _meaning(unit), style=level_style(unit)),
        Entry("", value / (peak or 1), "1", "against the peak", style=DB),
        Entry("coherent", np.ravel(profile.coherent), unit, coherent, style=level_style(unit)),
        Entry("error", np.ravel(profile.error), unit),
    ]


def overall(study: Study) -> list[Entry]:
    """The figures of the whole echo."""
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
    return Entry(name, value, unit, *words, style=short_style(unit, value), detail=detail)


def _style(unit: str, size: float) -> Style:
    usual = usual_style(unit, size)
    return Style(usual.unit, "z.5g", usual.convert)


def digest(axis: Entry, results: list[Entry], against: str) -> Outcome | None:
    """Evenly chosen rows of a long curve, and none of a map."""
    count = len(axis.value)
    if against == "map":
        return Outcome(title="", subject="", inputs=(), results=())
    if count <= _MOST_ROWS:
        return None
    rows = np.linspace(0, count - 1, _DIGEST_ROWS).round().astype(int)
    return some_rows(axis, results, rows, "echo")


def _meaning(unit: str) -> str:
    """What an echo in this unit is."""
    what = "the power received" if unit.startswith("W") else "the cross-section"
    per = [name for part, name in (("/s", "delay"), ("/Hz", "Doppler")) if part in unit]
    return f"{what} per unit {' and '.join(per)}" if per else f"{what} at that instant"

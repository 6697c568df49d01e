"""The work of ``emcorr radar historical``."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from emcorr import radar
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.radar import laws
from emcorr.cli.styles import DB, DEEP_DB, KILOMETRES, Style
from emcorr.cli.wave import Wave
from emcorr.core.caveats import collect
from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.radar.historical.limits import HistoricalLimit

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_CHAPTER_5 = {
    "radius": 1700e3,
    "rms_height": 1.0,
    "correlation_length": 25e3,
    "pulse_length": 2e-3,
    "permittivity": 2.25,
    "frequency": 425e6,
}
_FORWARD_ONLY = (
    "correlation_length",
    "pulse_length",
    "permittivity",
    "loss_tangent",
    "cap",
    "delay",
)
_FLAGS = {"pulse_length": "--pulse"}
_UNITS = {"pulse_length": "s", "cap": "rad"}
_METHOD = (
    "Eq. 4-37 of D. H. Lenhert and A. Erteza, Effects of Surface Randomness of Radar Backscatter "
    "from a Spherical Surface (report EE-132, University of New Mexico), with its misprints mended."
)


def run(options: dict[str, Any]) -> Outcome:
    """The echo, or with --nose its inversion."""
    options["pulse_length"] = options.pop("pulse")
    inverse = options["nose"] is not None
    if inverse and (extra := [name for name in _FORWARD_ONLY if options[name] is not None]):
        raise click.UsageError(f"{_flags(extra)} cannot go with --nose, which inverts an echo.")
    if not inverse and options["cross_ratio"] is not None:
        raise click.UsageError("--cross-ratio needs --nose.")
    if options.pop("lunar_example"):
        for name in ("radius", "frequency") if inverse else _CHAPTER_5:
            if options[name] is None and not (name == "frequency" and options["wavelength"]):
                options[name] = _CHAPTER_5[name]
    wave = laws.take_wave(options)
    try:
        return _inverse(options, wave) if inverse else _forward(options, wave)
    except InputError as error:
        raise click.UsageError(str(error)) from None


def _forward(options: dict[str, Any], wave: Wave) -> Outcome:
    options["frequency"] = wave.frequency
    if missing := [name for name in _CHAPTER_5 if options[name] is None]:
        raise click.UsageError(f"Give {_flags(missing)}; or --lunar-example; or --nose to invert.")
    medium = laws.take_medium(options)
    assert medium
    options["cap"] = options["cap"] or math.pi / 2
    names = ("radius", "rms_height", "correlation_length", "pulse_length", "cap", "distance")
    sizes = {name: options[name] for name in names}
    case: dict[str, Any] = sizes | {
        "permittivity": medium.permittivity,
        "permeability": medium.permeability,
        "frequency": wave.frequency,
    }
    time = np.array(options["delay"] or _times(case, 2, 8))
    echo = radar.historical_echo(time, **case)
    axis = Entry("delay", time, "s", "delay")
    note = "σ/πa²"
    return Outcome(
        title="The echo by Lenhert and Erteza (historical)",
        subject="Historical: the mean echo of a rough sphere by eq. 4-37 of Lenhert and Erteza",
        inputs=[*_inputs(sizes), *medium.inputs(), *wave.inputs(), axis],
        axis=axis,
        results=[
            Entry("region", echo.region, label="region"),
            Entry("direct", echo.direct, "1", "direct", note, style=DEEP_DB),
            Entry("cross", echo.cross, "1", "cross", note, style=DEEP_DB),
            Entry("trusted", echo.trusted),
            Entry("", np.where(echo.trusted, "direct", "neither"), label="trust"),
        ],
        overall=_limits(echo.limits),
        findings=list(echo.trust.values()),
        methods=[("Closed form", _METHOD)],
        plots=lambda: [_plot("This sphere", "Echo by eq. 4-37", case, ""), *_chapter_5()],
    )


def _inverse(options: dict[str, Any], wave: Wave) -> Outcome:
    nose, ratio = options["nose"], options["cross_ratio"]
    mu = 1.0 if options["permeability"] is None else options["permeability"]
    sizes = {name: options[name] for name in ("radius", "rms_height", "distance")}
    found = radar.historical_inversion(
        nose, ratio, permeability=mu, frequency=wave.frequency, **sizes
    )
    given = [
        Entry("nose", nose, "1", "direct level of the nose", style=DB),
        Entry("cross_ratio", ratio, "1", "cross over direct", style=DEEP_DB),
        Entry("permeability", complex(mu).real, "1", "permeability"),
    ]
    short = Style("", ".3g")
    results = [
        Entry("permittivity", found.permittivity, "1", "permittivity", "at least", style=short),
        Entry("slope", found.slope, "1", "σ/δ", "by the report's factor 31", style=short),
        Entry("mended_slope", found.mended_slope, "1", "σ/δ, mended", "by 1/(kσ)²", style=short),
    ]
    return Outcome(
        title="The inversion of Lenhert and Erteza (historical)",
        subject="Historical: the nose of an echo, inverted by eq. 4-37 of Lenhert and Erteza",
        inputs=[*_present(given), *_inputs(sizes), *wave.inputs()],
        results=[*_present(results), *_limits(found.limits)],
        findings=list(found.trust.values())[: 1 if ratio is None else 2],
        methods=[("Closed form", _METHOD)],
        plots=_chapter_5,
    )


def _flags(names: Sequence[str]) -> str:
    return ", ".join(_FLAGS.get(name, "--" + name.replace("_", "-")) for name in names)


def _present(entries: Sequence[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry.value is not None]


def _inputs(sizes: Mapping[str, float | None]) -> list[Entry]:
    entries = []
    for name, value in sizes.items():
        style = KILOMETRES if name in ("radius", "distance") else None
        label = name.replace("_", " ")
        entries.append(Entry(name, value, _UNITS.get(name, "m"), label, style=style))
    return _present(entries)


def _limits(limits: Mapping[str, HistoricalLimit]) -> list[Entry]:
    """A row for people on each limit, and its verdict and value for scripts."""
    entries = []
    for name, limit in limits.items():
        verdict, _, reason = str(limit).partition(": ")
        entries.append(Entry(f"limit_{name}", verdict, "", name.replace("_", " "), reason))
        entries.append(Entry(f"limit_{name}_value", limit.value, "1"))
    return _present(entries)


def _times(case: Mapping[str, Any], in_pulse: int, between: int) -> list[float]:
    """The middles of equal steps through the nose, the mid-region and the tail."""
    pulse = case["pulse_length"]
    last = 2 * case["radius"] * (1 - math.cos(case["cap"])) / SPEED_OF_LIGHT

    def middles(start: float, length: float, count: int) -> FloatArray:
        return start + length * (np.arange(count) + 0.5) / count

    nose, tail = (middles(start, pulse, in_pulse) for start in (0, last))
    return [*nose, *middles(pulse, last - pulse, between), *tail]


def _chapter_5() -> "list[Plot]":
    case = _CHAPTER_5 | {"cap": math.pi / 2}
    section = "The report's chapter 5"
    captions = (
        "The case of its figure 5-2: a = 1700 km, 425 MHz and a pulse of 2 ms. The report gives no "
        "roughness; here σ = 1 m and δ = 25 km. At 4 ms the real Moon is 12 dB under its nose.",
        "The same with an index of 6. The level of the mid-region changes more than its shape.",
        "A beam that ends at 60° gives the step in the tail that the report describes.",
    )
    return [
        _plot(section, "n = 1.5", case, captions[0]),
        _plot(section, "n = 6", case | {"permittivity": 36}, captions[1], wide=False),
        _plot(section, "n = 1.5, hard beam", case | {"cap": math.pi / 3}, captions[2], False),
    ]


def _plot(
    section: str, title: str, case: Mapping[str, Any], caption: str, wide: bool = True
) -> "Plot":
    from emcorr.report.historical import draw_historical
    from emcorr.report.page import Plot

    time = np.array(_times(case, 100, 400))
    with collect():  # the times that were asked for have raised theirs
        echo = radar.historical_echo(time, **case)
    return Plot(section, partial(draw_historical, time, echo, title), caption, wide)

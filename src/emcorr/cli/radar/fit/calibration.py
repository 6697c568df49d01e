"""The scale of a table's readings: levels typed in its unit, and what it reads for 1 m²."""

from typing import Any

import click

from emcorr import io, radar
from emcorr.cli import quantities
from emcorr.cli.command import blaming
from emcorr.cli.radar.geometry import Geometry
from emcorr.core.errors import InputError


def level(option: str, text: str | None, echo: io.EchoSamples) -> float | str | None:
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


def gain(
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

"""From the shared options to a target, a pulse and beams.

Each `take` removes its options from those of the command, which keeps the rest.
"""

import math
from dataclasses import dataclass
from typing import Any

import click

from emcorr.cli import quantities
from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry
from emcorr.cli.styles import DBI, KILOMETRES, Style
from emcorr.core.errors import InputError
from emcorr.radar.echoes.beams import Beam
from emcorr.radar.echoes.pulses import Pulse
from emcorr.radar.echoes.targets import Target

_PULSES = {"rectangular": "LENGTH", "gaussian": "WIDTH", "chirp": "LENGTH,BANDWIDTH"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Geometry:
    """What the `geometry_options` said. With neither --target nor --radius, `target` is None."""

    target: Target | None
    pulse: Pulse | None
    beam: Beam | None
    receive_beam: Beam | None
    inputs: list[Entry]


def _take_target(options: dict[str, Any]) -> Target | None:
    """That of --target, or of --radius and the options that go with it."""
    preset, names = options.pop("target"), ("radius", "distance", "altitude", "spin", "speed")
    given = {name: value for name in names if (value := options.pop(name)) is not None}
    if not preset and "radius" not in given:
        if given:
            raise click.UsageError(f"--{next(iter(given))} needs --target or --radius.")
        return None
    with blaming(*(f"--{name}" for name in given)):
        return (getattr(Target, preset) if preset else Target)(**given)


def _target_inputs(target: Target) -> list[Entry]:
    """The numbers in use, whether they were given or preset."""
    near, low = math.isfinite(target.distance), target.altitude < target.radius
    length = KILOMETRES if min(target.radius, target.altitude) >= 1e3 else None
    inputs = [Entry("target", target.name.lower(), label="target")] if target.name else []
    inputs += [
        Entry("radius", target.radius, "m", "radius", style=length),
        Entry("distance", target.distance, "m", "distance" * (not low), style=length),
        Entry("altitude", target.altitude, "m", "altitude" * (near and low), style=length),
    ]
    if target.spin:
        inputs.append(Entry("spin", target.spin, "rad/s", "spin", style=Style("rad/s", ".4g")))
    return inputs


def take(options: dict[str, Any]) -> Geometry:
    """All of `geometry_options`, and --gain and --receive-gain where the command has them."""
    target, pointing = _take_target(options), options.pop("beam_offset")
    texts = {name: options.pop(name) for name in ("pulse", "beam", "receive_beam")}
    gain, receive_gain = options.pop("gain", None), options.pop("receive_gain", None)
    if texts["beam"] or texts["receive_beam"]:
        if target and math.isinf(target.distance):
            raise click.UsageError("A beam needs --distance or --altitude, to have a footprint.")
    elif pointing:
        raise click.UsageError("--beam-offset needs --beam.")
    with blaming("--pulse"):
        pulse = None if texts["pulse"] is None else _pulse(texts["pulse"])
    with blaming("--beam"):
        beam = _beam(texts["beam"], gain, pointing)
    with blaming("--receive-beam"):
        second = texts["receive_beam"] or (receive_gain and texts["beam"])
        receive_beam = _beam(second, receive_gain, pointing)
    inputs = _target_inputs(target) if target else []
    inputs += [Entry(key, text, label=key.replace("_", " ")) for key, text in texts.items() if text]
    if pointing:
        inputs.append(Entry("beam_offset", pointing[0], "rad", "offset of the beam"))
        inputs.append(Entry("beam_azimuth", pointing[1], "rad", "azimuth of the offset"))
    for name, one in (("gain", beam), ("receive_gain", receive_beam)):
        inputs += [Entry(name, one.gain, "1", name.replace("_", " "), style=DBI)] if one else []
    return Geometry(target=target, pulse=pulse, beam=beam, receive_beam=receive_beam, inputs=inputs)


def _pulse(text: str) -> Pulse:
    name, arguments = _named(text, "rectangular")
    if name not in _PULSES:
        raise InputError(f"{text!r} is no known pulse. Use one of {', '.join(_PULSES)}.")
    if len(arguments) != _PULSES[name].count(",") + 1:
        raise InputError(
            f"{text!r} must have the form {name}:{_PULSES[name]}, with a point for decimals."
        )
    duration = quantities.positive("time", arguments[0]).value
    if name == "chirp":
        return Pulse.chirp(duration, quantities.quantity("frequency", arguments[1]).value)
    return Pulse.gaussian(duration) if name == "gaussian" else Pulse.rectangular(duration)


def _beam(
    text: str | None, gain: float | None, pointing: tuple[float, float] | None
) -> Beam | None:
    if text is None:
        return None if gain is None else Beam.uniform(gain)
    name, arguments = _named(text, "gaussian")
    if name not in ("gaussian", "cone"):
        raise InputError(f"{text!r} is no known beam. Use gaussian or cone.")
    if len(arguments) != 1:
        raise InputError(f"{text!r} must have the form {name}:WIDTH, with a point for decimals.")
    make, widest = (Beam.cone, 360) if name == "cone" else (Beam.gaussian, 180)
    offset, azimuth = pointing or (0.0, 0.0)
    width = quantities.angle(arguments[0], 1e-6, widest)
    return make(width, gain=gain, offset=offset, azimuth=azimuth)


def _named(text: str, usual: str) -> tuple[str, list[str]]:
    """The name and the arguments, where a number alone stands for the `usual` kind."""
    return quantities.named(text if text.strip()[:1].isalpha() else f"{usual}:{text}")

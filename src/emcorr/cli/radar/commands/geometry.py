"""The options that say where the radar is and what it sends, which the radar commands share.

A command takes `geometry_options`, and hands the options to `emcorr.cli.radar.geometry.take`.
"""

import math
from functools import partial

import click

from emcorr.cli import quantities
from emcorr.cli.command import together
from emcorr.cli.quantities import Parsed, Quantity
from emcorr.cli.radar.commands.options import METRES, in_metres
from emcorr.core.errors import InputError

_ASTRONOMICAL_UNIT = 149_597_870_700.0  # m


def scaled(units: dict[str, float], example: str, text: str) -> float:
    """A number above zero, in one of these units or in none. Letter case counts."""
    word = text.strip()
    unit = max((unit for unit in units if word.endswith(unit)), key=len, default="")
    try:
        value = quantities.number(word.removesuffix(unit)) * units.get(unit, 1)
    except InputError:
        raise InputError(f"{text!r} is not a number with a unit, such as {example}.") from None
    if not 1e-30 <= value <= 1e30:
        raise InputError(f"{text!r} must be above zero, and of a size that can be meant.")
    return value


def distance(text: str) -> Quantity:
    """A length, which may also be in au or be inf."""
    word = text.strip().lower()
    if word == "inf":
        return Quantity(math.inf)
    if word.endswith("au"):
        return Quantity(scaled({"au": _ASTRONOMICAL_UNIT}, "0.3au", word))
    return quantities.positive("length", text)


def _pointing(text: str) -> tuple[float, float]:
    offset, azimuth, *_ = *quantities.one_or_two(text, "ANGLE,AZIMUTH"), "0"
    if offset.strip() == "0" and "," in text:
        raise InputError(f"In {text!r} the offset is 0. Write decimals with a point.")
    return quantities.angle(offset, 0, 180), quantities.angle(azimuth, -360, 360)


DISTANCE = Parsed("length", lambda text: in_metres(text, distance(text)))
POINTING = Parsed("ANGLE[,AZIMUTH]", _pointing)
PULSES = (
    "rectangular:LENGTH, gaussian:WIDTH at half power, or chirp:LENGTH,BANDWIDTH after "
    "compression, as in chirp:26us,2.3MHz. A time alone is rectangular."
)
BEAMS = "gaussian or cone, with its full width at half power, one way. An angle alone is Gaussian."

target_options = together(
    click.option(
        "--target",
        type=click.Choice(["moon", "venus", "mars", "mercury"], case_sensitive=False),
        help="Its radius, and its distance and spin from the Earth: the Moon at its mean distance "
        "and a typical libration, a planet at a mean closest approach. The next options override "
        "these.",
    ),
    click.option("--radius", type=METRES, help="Of the sphere, as in 1737km."),
    click.option(
        "--distance",
        type=DISTANCE,
        help="From the radar to the centre, as in 363300km or 0.3au. With no --target it is inf.",
    ),
    click.option(
        "--altitude",
        type=METRES,
        help="In its place, the radar's height over the surface, as in 800km.",
    ),
    click.option(
        "--spin",
        type=Parsed("rad/s", partial(scaled, {"rad/s": 1, "deg/s": math.pi / 180}, "1e-6rad/s")),
        help="The apparent rotation across the line of sight, as in 1.2e-6.",
    ),
    click.option(
        "--speed",
        type=Parsed("m/s", partial(scaled, {"m/s": 1, "km/s": 1e3}, "7.4km/s")),
        help="In its place, the level speed of a radar that flies, as in 7.4km/s.",
    ),
)


def _power(text: str) -> float:
    for unit, watts in (("dBW", 1.0), ("dBm", 1e-3)):
        if text.strip().lower().endswith(unit.lower()):
            return float(watts * 10 ** (quantities.between(-200, 200, text, unit) / 10))
    units = {"W": 1, "w": 1, "mW": 1e-3, "kW": 1e3, "kw": 1e3, "KW": 1e3, "MW": 1e6}
    return scaled(units, "500W, 1MW or 30dBW", text)


def _gain(text: str) -> float:
    unit = next((unit for unit in ("dBi", "dB") if text.strip().lower().endswith(unit.lower())), "")
    if not unit:
        raise InputError(f"{text!r} needs its unit, as in 35dBi.")
    return float(10 ** (quantities.between(-100, 200, text, unit) / 10))


POWER, GAIN = Parsed("power", _power), Parsed("dBi", _gain)

geometry_options = together(
    target_options,
    click.option("--pulse", metavar="NAME:...", help=PULSES),
    click.option(
        "--beam", metavar="NAME:WIDTH", help=f"{BEAMS} With none, the target is lit evenly."
    ),
    click.option(
        "--receive-beam", metavar="NAME:WIDTH", help="That of a second antenna, which receives."
    ),
    click.option(
        "--beam-offset",
        type=POINTING,
        help="How far the beams point from the centre, and to which side: 0 is the approaching "
        "limb, or straight ahead.",
    ),
)

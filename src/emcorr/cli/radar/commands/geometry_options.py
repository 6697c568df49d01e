"""The options that say where the radar is and what it sends, which the radar commands share.

A command takes `geometry_options`, and hands the options to `emcorr.cli.radar.geometry.take`.
"""

import math
from functools import partial

import click

from emcorr.cli.command import together
from emcorr.cli.quantities import Parsed
from emcorr.cli.radar.commands.values import DISTANCE, METRES, POINTING, scaled

PULSES = (
    "rectangular:LENGTH, gaussian:WIDTH at half power, or chirp:LENGTH,BANDWIDTH after "
    "compression, as in chirp:26us,2.3MHz. A time alone is rectangular."
)
BEAMS = "gaussian or cone, with its full width at half power, one way. An angle alone is Gaussian."

_target_options = together(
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


geometry_options = together(
    _target_options,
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

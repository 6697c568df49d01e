"""The options and the help of ``emcorr antenna aperture``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.antenna.commands.options import direction, wave_options
from emcorr.cli.command import Command
from emcorr.cli.quantities import Parsed

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome

_LENGTH = Parsed("length", partial(quantities.positive, "length"))


@click.command("aperture", cls=Command)
@click.option("--diameter", type=_LENGTH, help="Of a disc, as in 3m or 100wl.")
@click.option("--width", type=_LENGTH, help="Of a rectangle, along x.")
@click.option("--height", type=_LENGTH, help="Of a rectangle, along y.")
@click.option(
    "--illumination",
    default="uniform",
    show_default=True,
    metavar="NAME",
    help="On a disc: uniform; parabolic[:EDGE[,EXPONENT]]; or gaussian:EDGE, where EDGE is the "
    "field at the rim, as in 0.3 or -10dB. On a rectangle: any shape that --current names in "
    "`emcorr antenna line`, such as cosine or taylor:30.",
)
@click.option(
    "--illumination-y",
    metavar="NAME",
    help="The shape along y of a rectangle, if it is not that along x.",
)
@click.option(
    "--blockage",
    type=Parsed("length", partial(quantities.signed, "length")),
    help="The diameter of a dark centre in a disc. The power that it would intercept from a feed "
    "is not counted as lost.",
)
@wave_options
@click.option(
    "--steer",
    type=Parsed("theta[,phi]", direction),
    help="In degrees, from +z and from +x. The default is broadside.",
)
@click.option(
    "--element",
    default="huygens",
    show_default=True,
    metavar="NAME|FILE",
    help="The element factor: huygens, a power (1 + cos θ)²/4; ground-x or ground-y, a field along "
    "that axis in a ground plane; or any element of `emcorr antenna array`.",
)
def aperture_command(**options: Any) -> "Outcome":
    """A continuous disc or rectangle: directivity, efficiency, power and beam covariance.

    \b
    Examples:
      emcorr antenna aperture --diameter 3m --frequency 12GHz --illumination parabolic:-10dB
      emcorr antenna aperture --width 6wl --height 4wl --illumination-y cosine --steer 20
    """
    from emcorr.cli.antenna import aperture

    return aperture.run(**options)

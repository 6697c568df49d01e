"""The options and the help of ``emcorr radar simulate``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.command import Command
from emcorr.cli.quantities import Parsed
from emcorr.cli.radar.commands.geometry_options import BEAMS, PULSES
from emcorr.cli.radar.commands.law_options import SURFACES, medium_options, wavelength_option
from emcorr.cli.radar.commands.values import DELAYS, HERTZ, POINTING, distance

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome

_LENGTH = Parsed("length", partial(quantities.positive, "length"))
_MOST_FREQUENCIES = 201


def _whole(low: int, high: int) -> Parsed:
    return Parsed("integer", lambda text: quantities.whole(text, "It", low, high))


@click.command("simulate", cls=Command)
@click.option("--radius", type=_LENGTH, default="60wl", help="Of the spheres.  [default: 60wl]")
@click.option(
    "--surface",
    metavar="NAME:...",
    default="gaussian:0.3wl,4wl",
    help=f"{SURFACES}  [default: gaussian:0.3wl,4wl]",
)
@medium_options
@click.option(
    "--frequency",
    type=Parsed("frequency", partial(quantities.sweep, "frequency", most=_MOST_FREQUENCIES)),
    help="The pulse's carrier, as in 425MHz. A sweep START:STOP:COUNT sends steady waves in place "
    "of a pulse, and a length in wl is then at its middle.",
)
@wavelength_option
@click.option(
    "--pulse",
    metavar="NAME:...",
    help=f"{PULSES}  [default: a Gaussian of three cycles, or of a fortieth of the sphere's depth "
    "if that is longer]",
)
@click.option(
    "--bandwidth",
    type=HERTZ,
    help="The receiver's.  [default: enough for 99 % of the pulse's energy]",
)
@click.option(
    "--delay",
    "delays",
    type=DELAYS,
    help="After the echo of the nearest point: 5ns, or 0,5ns, or start:stop:count as in "
    "-10ns:60ns:71.  [default: until the echo is 30 dB down]",
)
@click.option(
    "--distance",
    type=Parsed("length", distance),
    help="From the radar to the centre.  [default: inf]",
)
@click.option("--altitude", type=_LENGTH, help="In its place, the height over the surface.")
@click.option(
    "--beam",
    metavar="NAME:WIDTH",
    help=f"{BEAMS} It needs a distance.",
)
@click.option(
    "--beam-offset",
    type=POINTING,
    help="How far the beam points from the centre, and to which side: 0 is along the field.",
)
@click.option(
    "--kernel",
    type=click.Choice(["po", "report"], case_sensitive=False),
    default="po",
    help="Vector physical optics, or the kernel of Lenhert and Erteza.  [default: po]",
)
@click.option("--spheres", type=_whole(4, 100_000), default="128", help="How many.  [default: 128]")
@click.option(
    "--degree",
    type=_whole(0, 1000),
    help="Where the harmonics of the relief stop.  [default: where it ends, or at 2.2 ka]",
)
@click.option(
    "--tolerance",
    type=Parsed("number", partial(quantities.between, 1e-12, 0.1)),
    default="3e-3",
    help="Of the grid, as a share of the largest amplitude.  [default: 3e-3]",
)
@click.option(
    "--seed", type=_whole(0, 10**15), default="0", help="Another gives other spheres.  [default: 0]"
)
def simulate(**options: Any) -> "Outcome":
    """The mean echo of random rough spheres, beside the Kirchhoff model.

    It draws spheres of the given surface, and sums the field over each, direct and
    cross-polarized. Powers are cross-sections over the disc, with 95 % intervals. Unless told
    otherwise, the wavelength is 1 m and the permittivity 3-0.3j. Spheres up to some hundreds of
    wavelengths can be gridded. For a planet, use emcorr radar echo.

    \b
    Examples:
      emcorr radar simulate --spheres 32
      emcorr radar simulate --radius 1m --surface gaussian:2mm,10cm --frequency 4GHz:8GHz:5
    """
    from emcorr.cli.radar.simulate import work

    return work.run(**options)

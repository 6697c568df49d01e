"""The options and the help of ``emcorr antenna line``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.antenna.commands.options import (
    file_options,
    not_negative,
    step_option,
    wave_options,
)
from emcorr.cli.command import Command, OutputFile
from emcorr.cli.quantities import Parsed

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


@click.command("line", cls=Command)
@click.option(
    "--current", required=True, metavar="SHAPE|FILE", help="A shape, or a file of samples."
)
@click.option(
    "--length",
    type=Parsed("length", partial(quantities.sweep, "length")),
    help="As in 10wl or 1.5m, or a sweep START:STOP:COUNT. A file with positions has its own.",
)
@wave_options
@click.option(
    "--steer",
    type=Parsed("theta", partial(quantities.angle, low=0, high=180)),
    help="The angle of the beam from the wire, in degrees.  [default: 90, broadside]",
)
@click.option(
    "--alpha",
    type=Parsed("number", quantities.number),
    help="In place of --steer: the turns of phase lag from end to end.",
)
@click.option(
    "--wire-resistance",
    type=Parsed("ohm/m", partial(not_negative, "resistance per length")),
    help="The loss of the wire, for the efficiency.",
)
@click.option(
    "--feed",
    type=Parsed("length", partial(quantities.quantity, "length")),
    help="Where the radiation resistance is taken, from the centre.  [default: 0m]",
)
@file_options
@click.option(
    "--cuts", type=OutputFile(table=True), help="Write the pattern to a .csv, .tsv or .nc file."
)
@step_option
def line_command(**options: Any) -> "Outcome":
    """A current along the z axis: directivity, beam, power and resistance.

    \b
    Shapes of current:
      uniform, cosine, cosine-squared, triangular, dipole, pedestal:LEVEL, taylor:DB[,NBAR],
      travelling-wave:ATTENUATION, cosine-series:A0,A1,..., sine-series:B0,B1,...,
      polynomial:C0,C1,...

    \b
    Examples:
      emcorr antenna line --current cosine --length 10wl --steer 60
      emcorr antenna line --current dipole --length 0.1wl:1.5wl:15 --output dipole.csv
      emcorr antenna line --current current.csv --frequency 145MHz --report wire.html
    """
    from emcorr.cli.antenna.line import work

    return work.run(**options)

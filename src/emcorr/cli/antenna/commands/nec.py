"""The options and the help of ``emcorr antenna nec``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli.antenna.commands.options import direction
from emcorr.cli.command import Command
from emcorr.cli.quantities import Parsed

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


@click.command("nec", cls=Command)
@click.argument("file", type=Parsed("file", Path))
@click.option(
    "--toward",
    type=Parsed("theta[,phi]", direction),
    help="Also give directivity and gain toward this direction, in degrees from +z and from +x.",
)
@click.option(
    "--run",
    "number",
    type=click.IntRange(min=1),
    metavar="N",
    help="Only the Nth table of currents in the file.  [default: all]",
)
def nec_command(**options: Any) -> "Outcome":
    """NEC-2 output: power, directivity and gain from the currents.

    FILE is what nec2c, 4nec2 or a Fortran NEC-2 printed, for wires in free space or over a perfect
    ground. It needs no pattern card. NEC's own power budget stands beside the results, and a
    mismatch between the two is a caveat about the model.

    \b
    Examples:
      emcorr antenna nec yagi.out
      emcorr antenna nec yagi.out --run 3 --toward 90,180 --report yagi.html
    """
    from emcorr.cli.antenna.nec import work

    return work.run(**options)

"""The options and the help of ``emcorr antenna derive``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.command import Command
from emcorr.cli.quantities import Parsed

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


@click.command("derive", cls=Command)
@click.option("--current", required=True, metavar="SHAPE", help="A shape, with its parameters.")
@click.option(
    "--length",
    type=Parsed("length", partial(quantities.positive, "length")),
    help="Give the forms at one length in wavelengths, as in 0.5wl.",
)
@click.option(
    "--alpha",
    metavar="SCAN",
    help="Give the forms at one scan, u0 cos θ, as in 0.3, u0/2, or u0 for endfire.  "
    "[default: broadside, and any scan]",
)
@click.option(
    "--order",
    type=Parsed("number", lambda text: quantities.whole(text, "The order", 2, 4)),
    default="2",
    help="That of the highest moment, up to 4.  [default: 2]",
)
@click.option("--latex", is_flag=True, help="Write the formulas in LaTeX.")
def derive_command(**options: Any) -> "Outcome":
    """Closed forms of a line source, in Si and Cin.

    Derives the autocorrelation of a current, its radiated power and its beam moments, at broadside
    and scanned, with their limits for a short source and a long one.

    \b
    Shapes of current:
      uniform, cosine, cosine-squared, triangular, dipole, pedestal:LEVEL, taylor:DB[,NBAR],
      travelling-wave:ATTENUATION, cosine-series:A0,A1,..., sine-series:B0,B1,...,
      polynomial:C0,C1,...
    Except in taylor, a parameter is an exact number (0.3, 1/3, 1+2j) or a real symbol (h, a1).

    \b
    Examples:
      emcorr antenna derive --current triangular
      emcorr antenna derive --current pedestal:h --latex
      emcorr antenna derive --current dipole --length 0.5wl --report dipole.html
    """
    from emcorr.cli.antenna.derive import work

    return work.run(**options)

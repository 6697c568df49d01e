"""The options and the help of ``emcorr antenna limits``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.antenna.commands.options import file_options, wave_options
from emcorr.cli.command import Command
from emcorr.cli.quantities import Parsed, share

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


@click.command("limits", cls=Command)
@click.option(
    "--current", metavar="SHAPE|FILE", help="As for emcorr antenna line, or a pulse's envelope."
)
@click.option(
    "--length",
    type=Parsed("length", partial(quantities.sweep, "length")),
    help="Of the current, as in 10wl, or a sweep. A file with positions has its own.",
)
@click.option(
    "--duration",
    type=Parsed("time", lambda text: quantities.positive("time", text).value),
    help="The whole length of a pulse of that shape, as in 2us.",
)
@click.option(
    "--radius",
    type=Parsed("length", partial(quantities.sweep, "length")),
    help="Of the least sphere around the antenna, for Chu's bound. It may be a sweep.",
)
@wave_options
@click.option(
    "--polarization",
    type=click.Choice(["linear", "circular"], case_sensitive=False),
    help="One dipole mode, or an electric and a magnetic one.  [default: linear]",
)
@click.option(
    "--efficiency",
    type=Parsed("share", share),
    help="The radiation efficiency, as in 0.6, 60% or -2.2dB.  [default: 1]",
)
@click.option(
    "--vswr",
    type=Parsed("number", quantities.number),
    help="The worst VSWR inside the band.  [default: 2]",
)
@file_options
def limits_command(**options: Any) -> "Outcome":
    """Uncertainty products, and Chu's bound on Q and bandwidth.

    A --current with a --length gives the spreads of the current and of its beam. With a --duration
    it gives those of a pulse in time and frequency. A --radius gives the least Q of any antenna of
    that size, and the widest band that this allows.

    \b
    Examples:
      emcorr antenna limits --current cosine --length 10wl
      emcorr antenna limits --current cosine-squared --duration 2us
      emcorr antenna limits --radius 10mm --frequency 868MHz --efficiency 0.6
    """
    from emcorr.cli.antenna.limits import work

    return work.run(**options)

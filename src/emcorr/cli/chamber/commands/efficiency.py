"""The options and the help of ``emcorr chamber efficiency``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.chamber.commands import values
from emcorr.cli.chamber.commands.kinds import CampaignCommand
from emcorr.cli.chamber.commands.options import (
    PATH,
    band_width_option,
    outliers_option,
    reading_options,
    volume_option,
    window_option,
)
from emcorr.cli.quantities import Parsed

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome

_KNOWN = "0.9@1GHz,0.85@3GHz"


@click.command("efficiency", cls=CampaignCommand)
@click.argument("paths", metavar="PATH [AC BC]", type=PATH, nargs=-1, required=True)
@volume_option
@click.option("--reference", type=PATH, help="A run with a known antenna in the other's place.")
@click.option(
    "--reference-efficiency",
    type=Parsed("share[@frequency],...", partial(values.by_frequency, quantities.share, _KNOWN)),
    help=f"That antenna's total efficiency: 0.9, 90% or -0.46dB, or a curve, as in {_KNOWN}.",
)
@click.option(
    "--correct-loading",
    is_flag=True,
    help="With --reference: correct by the decay times of both runs, as is needed unless both "
    "antennas stayed inside.",
)
@click.option(
    "--method",
    type=click.Choice(["one", "two", "three"], case_sensitive=False),
    help="By its number of antennas.  [default: the most that the data allow]",
)
@click.option(
    "--port",
    type=click.IntRange(1, 3),
    help="Of the antenna under test, with --reference or for one antenna.  [default with "
    "--reference: 2]",
)
@click.option(
    "--decay-time",
    type=Parsed("time,...", values.times),
    help="For all runs or for each, as in 1.5us.  [default: measured in each band]",
)
@click.option(
    "--decay-uncertainty",
    type=Parsed("%", partial(quantities.between, 0, 90, unit="%")),
    help="How far --decay-time may be off, at 95 %, as in 3%.  [default: 0]",
)
@window_option
@click.option(
    "--bands",
    type=click.IntRange(1, 1000),
    help="Average in so many equal bands.  [default: each 5 % wide, or enough for a decay]",
)
@band_width_option
@outliers_option
@reading_options
def efficiency(**options: Any) -> "Outcome":
    """The total and the radiation efficiency of antennas.

    The method follows from what is given. The antennas A, B and C stand on the ports 1, 2 and 3.

    \b
      PATH with --reference   reference antenna   needs --reference-efficiency
      PATH with S11           one antenna         needs --volume
      PATH with S11 S21 S22   two antennas        needs --volume
      PATH with three ports   three antennas      needs --volume
      three runs AB AC BC     three antennas      needs --volume

    \b
    Examples:
      emcorr chamber simulate --states 100 --output pair
      emcorr chamber efficiency pair --volume 20 --report pair.html
      emcorr chamber efficiency ab ac bc --volume 30 --band-width 100MHz
      emcorr chamber efficiency patch --reference horn --reference-efficiency 90%
    """
    from emcorr.cli.chamber.efficiency import work

    return work.run(**options)

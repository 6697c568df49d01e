"""The options and the help of ``emcorr chamber decay``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.chamber.commands.kinds import CampaignCommand
from emcorr.cli.chamber.commands.options import (
    PATH,
    band_width_option,
    outliers_option,
    parameter_option,
    reading_options,
    volume_option,
    window_option,
)
from emcorr.cli.command import OutputFile
from emcorr.cli.quantities import Parsed

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


def _bands(text: str) -> int | str:
    if text.strip().lower() == "segments":
        return "segments"
    return quantities.whole(text, 'Unless it is "segments", the number of bands', 1, 1000)


@click.command("decay", cls=CampaignCommand)
@click.argument("path", type=PATH)
@click.option(
    "--bands",
    type=Parsed("count", _bands),
    help='Divide the frequencies into so many equal bands, or into the "segments" of the sweep.',
)
@band_width_option
@window_option
@volume_option
@click.option(
    "--empty",
    type=PATH,
    help="The same measurement without the load in PATH, for its absorbing cross-section.",
)
@parameter_option
@outliers_option
@reading_options
@click.option(
    "--profile",
    type=OutputFile(table=True),
    help="Write the power delay profile and its line to a .csv, .tsv or .nc file.",
)
def decay(**options: Any) -> "Outcome":
    """Decay time, Q, coherence bandwidth and absorption.

    PATH holds complex sweeps in frequency, or impulse responses. One state is enough, and more
    narrow the interval. A line is fitted to the power delay profile: --report shows its window.

    \b
    Examples:
      emcorr chamber decay run3 --band 1GHz:2GHz --volume 93.4
      emcorr chamber decay run3 --band-width 500MHz --report decay.html
      emcorr chamber decay loaded --empty empty --volume 93.4 --window 0.5us:5us
    """
    from emcorr.cli.chamber.decay import work

    return work.run(**options)

"""The options and the help of ``emcorr chamber analyze``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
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
)
from emcorr.cli.command import OutputFile
from emcorr.cli.quantities import Parsed
from emcorr.core.errors import InputError

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


def _two(text: str, example: str) -> list[str]:
    if len(parts := [part.strip() for part in text.split(",")]) != 2:
        raise InputError(f"Give two, with a comma between them, as in {example}, unlike {text!r}.")
    return parts


@click.command("analyze", cls=CampaignCommand)
@click.argument("path", type=PATH)
@parameter_option
@volume_option
@click.option(
    "--bands",
    type=Parsed("count", lambda text: quantities.whole(text, "The number of bands", 1, 200)),
    help="Sum up in so many equal bands.  [default: up to 8 with round edges; 1 under --band]",
)
@band_width_option
@click.option(
    "--efficiency",
    type=Parsed("a,b", lambda text: [quantities.share(one) for one in _two(text, "0.75,0.9")]),
    help="The radiation efficiencies of the two antennas, to take out of the transfer function.",
)
@click.option(
    "--pair",
    type=Parsed("a,b", lambda text: _two(text.lower(), "s21,s31")),
    help="The variables of the envelope correlation.  [default: two ports with one source]",
)
@click.option(
    "--k-factor",
    type=Parsed("number", partial(quantities.between, 0, 1e6)),
    help="For data with no phase: the K factor, if it is known, as a ratio.  [default: 0]",
)
@click.option(
    "--pool",
    type=Parsed("count", lambda text: quantities.whole(text, "The pool", 1, 256)),
    help="Pool so many frequencies for the spectral moments.  [default: as each needs]",
)
@click.option(
    "--min-samples",
    type=Parsed("number", partial(quantities.between, 1, 1e6)),
    help="The fewest independent samples of a well-stirred band.  [default: 10]",
)
@click.option(
    "--max-k-factor",
    type=Parsed("number", partial(quantities.between, 1e-6, 1e6)),
    help="Its largest K factor, as a ratio.  [default: 1]",
)
@click.option(
    "--max-rejected",
    type=Parsed("share", quantities.share),
    help="The largest share of its frequencies that may fail the test of fit.  [default: 20%]",
)
@outliers_option
@reading_options
@click.option(
    "--summary",
    type=OutputFile(".csv", ".tsv"),
    help="Write the figures by band, in MHz, dB and µs, to a .csv or .tsv file.",
)
@click.option(
    "--autocorrelation",
    type=OutputFile(table=True),
    help="Write the autocorrelation by frequency and lag to a .csv, .tsv or .nc file.",
)
def analyze(**options: Any) -> "Outcome":
    """How well a chamber stirs, from the analyser's files.

    PATH is a folder with a file for each stirrer state, or one file with all of them. The data
    are checked first. The table sums up each band; --json and --output give every frequency.

    \b
    Examples:
      emcorr chamber analyze run3 --report run3.html
      emcorr chamber analyze run3 --band 1GHz:2GHz --volume 93.4 --output run3.csv
      emcorr chamber analyze turn.mat --quantity amplitude --step 1deg --frequency 1GHz
    """
    from emcorr.cli.chamber.analyze import work

    return work.run(**options)

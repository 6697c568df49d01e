"""The options and the help of ``emcorr chamber uniformity``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.chamber.commands import values
from emcorr.cli.chamber.commands.kinds import CampaignCommand
from emcorr.cli.chamber.commands.options import PATH, outliers_option, reading_options
from emcorr.cli.quantities import Parsed

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome

_LIMIT = "4dB@100MHz,3dB@400MHz"
_STATES = "50@80MHz,18@240MHz,12@480MHz"
_level = partial(quantities.between, 0.01, 40, unit="dB")
_states = partial(quantities.whole, what="A number of states", low=1, high=10**9)


@click.command("uniformity", cls=CampaignCommand)
@click.argument("path", type=PATH)
@click.option("--loaded", type=PATH, help="A run with the device inside, for the loading factor.")
@click.option("--loaded-sheet", help="Its sheet, where that differs from --sheet.")
@click.option(
    "--loaded-where",
    multiple=True,
    metavar="COLUMN=VALUE",
    callback=quantities.assignments,
    help="Its rows, where they differ from --where. Repeatable.",
)
@click.option(
    "--target-field",
    type=Parsed("V/m", values.field),
    help="Give the forward power for this expected maximum of one axis, as in 100V/m.",
)
@click.option(
    "--dimensions",
    type=Parsed("AxBxD", values.dimensions),
    help="The chamber's inner sides, as in 8.7x3.7x2.9m, for estimates from its modes.",
)
@click.option(
    "--limit",
    type=Parsed("dB[@frequency],...", partial(values.by_frequency, _level, _LIMIT)),
    default=_LIMIT,
    show_default=True,
    help="The limit line: one level, or its corners. It is flat beyond them.",
)
@click.option(
    "--limit-scale",
    type=click.Choice(["log", "linear"], case_sensitive=False),
    default="log",
    show_default=True,
    help="The scale of frequency on which the line is straight. log is the stricter.",
)
@click.option(
    "--exceedances",
    type=click.IntRange(0, 1_000_000),
    default=3,
    show_default=True,
    help="How many frequencies in any octave may lie above the line.",
)
@click.option(
    "--excess",
    "excess_db",
    type=Parsed("dB", partial(quantities.between, 0, 40, unit="dB")),
    default="1dB",
    show_default=True,
    help="By how much they may.",
)
@click.option(
    "--small-sample-factor",
    is_flag=True,
    help="Multiply a standard deviation of 20 values or fewer by 1.06.",
)
@click.option(
    "--states",
    type=Parsed("count[@frequency],...", partial(values.by_frequency, _states, _STATES)),
    help="For a table of maxima: over how many states they were taken, in all or from each "
    f"frequency up, as in {_STATES}.",
)
@click.option(
    "--forward-power",
    type=Parsed("power", values.power),
    help="For data that do not record it, as in 1W or 30dBm.",
)
@click.option(
    "--antenna-efficiency",
    type=Parsed("share", quantities.share),
    default="1",
    show_default=True,
    help="Of the receiving antenna, to compare it with the probe: 0.75, 75% or -1.2dB.",
)
@outliers_option
@reading_options
def uniformity(**options: Any) -> "Outcome":
    """Field uniformity, validation and loading factors.

    PATH holds the readings of a field probe at several positions in the empty chamber: a table
    with a row for each state or only the maxima, or with --positions a folder of files or
    sub-folders. The verdict is against the limit line that is set here. It is no statement of
    conformity with any standard.

    \b
    Examples:
      emcorr chamber simulate --output probes.csv
      emcorr chamber uniformity probes.csv --target-field 100V/m --report probes.html
      emcorr chamber uniformity empty.xlsx --loaded device.csv --dimensions 8.7x3.7x2.9m
    """
    from emcorr.cli.chamber.uniformity import work

    return work.run(**options)

"""The options and the help of ``emcorr chamber decay``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.chamber.commands.campaigns import CampaignCommand
from emcorr.cli.chamber.commands.options import (
    PATH,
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

_LATEST = 0.1  # s. No echo comes so late, so a unit was forgotten


def _bands(text: str) -> int | str:
    if text.strip().lower() == "segments":
        return "segments"
    return quantities.whole(text, 'Unless it is "segments", the number of bands', 1, 1000)


def _window(text: str) -> tuple[float, float]:
    if len(ends := text.split(":")) != 2:
        raise InputError(f"A window is start:stop, as in 0.5us:5us, unlike {text!r}.")
    start, stop = (quantities.quantity("time", end).value for end in ends)
    if max(abs(start), abs(stop)) >= _LATEST:
        raise InputError(f"A bare time is in s. Give each end of {text!r} a unit, as in 0.5us:5us.")
    if start >= stop:
        raise InputError(f"{text!r} must rise from its start to its stop.")
    return start, stop


@click.command("decay", cls=CampaignCommand)
@click.argument("path", type=PATH)
@click.option(
    "--bands",
    type=Parsed("count", _bands),
    help='Divide the frequencies into so many equal bands, or into the "segments" of the sweep.',
)
@click.option(
    "--band-width",
    type=Parsed("frequency", lambda text: quantities.positive("frequency", text).value),
    help="In its place: the width of each band, as in 500MHz.",
)
@click.option(
    "--window",
    type=Parsed("start:stop", _window),
    help="The delays to fit, as in 0.5us:5us.  [default: from 3 to 25 dB below the peak]",
)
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

"""The options and the help of ``emcorr chamber inspect``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from typing import TYPE_CHECKING, Any

import click

from emcorr.cli.chamber.commands.kinds import CampaignCommand
from emcorr.cli.chamber.commands.options import PATH, parameter_option, reading_options

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


@click.command("inspect", cls=CampaignCommand)
@click.argument("path", type=PATH)
@parameter_option
@reading_options
def inspect(**options: Any) -> "Outcome":
    """Say what was understood of a campaign, and check its data.

    PATH is a folder with a file for each state, or one file with all states. The checks look for
    repeated and missing states, outliers, drift, gaps in the angles, noise and other faults of
    the instruments. Each fault is a caveat, so that --strict makes a gate of them.

    \b
    Examples:
      emcorr chamber inspect run3
      emcorr chamber inspect run3 --band 1GHz:1.2GHz --report checks.html
    """
    from emcorr.cli.chamber import inspect

    return inspect.run(**options)

"""The options and the help of ``emcorr chamber ingest``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from typing import TYPE_CHECKING, Any

import click

from emcorr.cli.chamber.commands.kinds import WritingCommand
from emcorr.cli.chamber.commands.options import PATH, file_options

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


@click.command("ingest", cls=WritingCommand)
@click.argument("source", type=PATH)
@click.argument("store", type=PATH)
@file_options
def ingest(**options: Any) -> "Outcome":
    """Put a campaign into a store, which may be larger than memory.

    SOURCE is anything that the other commands read, and STORE is a folder that they then take in
    its place. Run it again to add the states that have been measured since, or to finish an
    ingest that was stopped. The store remembers the options.

    \b
    Examples:
      emcorr chamber ingest run3 run3.zarr
      emcorr chamber analyze run3.zarr
    """
    from emcorr.cli.chamber import ingest

    return ingest.run(**options)

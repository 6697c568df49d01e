"""A command that analyses campaigns, which may be long work, and may be a cluster's."""

from contextlib import ExitStack
from typing import Any

import click

from emcorr.cli.command import Command
from emcorr.cli.progress import stages

CLIENT = "emcorr.client"  # in the context's `meta`


class CampaignCommand(Command):
    """It gains --scheduler, and shows the progress of work that is done piece by piece."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        option = click.Option(
            ["--scheduler"],
            metavar="ADDRESS",
            help="Analyse a .zarr store on the workers of this Dask scheduler, as in "
            "tcp://head:8786.  [default: threads on this machine]",
        )
        self.params.insert([param.name for param in self.params].index("output"), option)

    def invoke(self, ctx: click.Context) -> None:
        """The files are written within this too, since a report reads the campaign again."""
        from emcorr.chamber.segments import watched
        from emcorr.cli.chamber.cluster import connected

        with ExitStack() as stack:
            if (address := ctx.params.pop("scheduler")) is not None:
                ctx.meta[CLIENT] = stack.enter_context(connected(address))
            stack.enter_context(watched(stack.enter_context(stages())))
            super().invoke(ctx)

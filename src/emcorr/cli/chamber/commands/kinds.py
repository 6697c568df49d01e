"""The kinds of chamber command: those that analyse campaigns, and those that write them."""

import re
from contextlib import ExitStack
from typing import Any

import click

from emcorr.cli.command import Command
from emcorr.cli.progress import stages
from emcorr.cli.quantities import Parsed
from emcorr.core.errors import InputError

CLIENT = "emcorr.client"  # in the context's `meta`


def _address(text: str) -> str:
    """Given none, Dask would start a cluster of its own."""
    parts = re.fullmatch(r"(?:(?:tcp|tls|wss?)://)?[^/\s]+:(\d{1,5})/?", text.strip())
    if not parts or int(parts[1]) > 65535:
        raise InputError(f"A scheduler's address is like tcp://host:8786, unlike {text!r}.")
    return parts[0].rstrip("/")


class CampaignCommand(Command):
    """It gains --scheduler, and shows the progress of work that is done piece by piece."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        option = click.Option(
            ["--scheduler"],
            type=Parsed("address", _address),
            help="Analyse a .zarr store on the workers of this Dask scheduler, as in "
            "tcp://head:8786.  [default: threads on this machine]",
        )
        self.params.insert([param.name for param in self.params].index("output"), option)

    def invoke(self, ctx: click.Context) -> None:
        """The files are written within this too, since a report reads the campaign again."""
        from emcorr.chamber.tasks import watched
        from emcorr.cli.chamber.cluster import connected

        if ctx.params.get("bands") and ctx.params.get("band_width"):
            raise click.UsageError("Give --bands or --band-width, not both.", ctx)
        with ExitStack() as stack:
            if (address := ctx.params.pop("scheduler")) is not None:
                ctx.meta[CLIENT] = stack.enter_context(connected(address))
            stack.enter_context(watched(stack.enter_context(stages())))
            super().invoke(ctx)


class WritingCommand(Command):
    """Its work writes files of its own, and so must know of --strict."""

    def invoke(self, ctx: click.Context) -> None:
        """Tell the work of --strict."""
        ctx.params["only_without_caveats"] = ctx.params["strict"]
        super().invoke(ctx)

"""The options and the help of ``emcorr validate``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING

import click

from emcorr.cli import quantities
from emcorr.cli.command import Command
from emcorr.validation.groups import FIELDS

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


@click.command("validate", cls=Command)
@click.argument("fields", type=click.Choice(list(FIELDS), case_sensitive=False), nargs=-1)
@click.option(
    "--seed",
    type=quantities.Parsed("integer", partial(quantities.whole, what="It", low=0, high=10**15)),
    default="0",
    help="Another gives other random layouts and data.  [default: 0]",
)
def validate(fields: tuple[str, ...], seed: int) -> "Outcome":
    """Check this installation against outside values.

    The references are textbook results, the closed forms of the papers, brute force, and data
    with a known truth. Name a field to run its checks alone. The exit code is 4 if one fails.

    The first run compiles the kernels, and takes up to a minute. Later ones take seconds.

    \b
    Examples:
      emcorr validate
      emcorr validate radar --seed 7 --report validation.html
    """
    from emcorr.cli.validate import tables, work

    chosen = [field for field in FIELDS if field in fields or not fields]
    return tables.outcome(work.results(chosen, seed), chosen, seed)

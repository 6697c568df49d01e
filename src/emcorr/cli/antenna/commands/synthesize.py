"""The options and the help of ``emcorr antenna synthesize``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from emcorr.cli import quantities
from emcorr.cli.antenna.commands.options import (
    direction,
    element_option,
    file_options,
    layout_options,
    wavelength_option,
)
from emcorr.cli.command import Command, OutputFile
from emcorr.cli.quantities import Parsed
from emcorr.core.errors import InputError

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


class Bound(NamedTuple):
    """A bound as a number, or as a multiple of the value that a uniform drive has."""

    value: float
    is_relative: bool

    def against(self, uniform: float) -> float:
        """The bound itself."""
        return self.value * uniform if self.is_relative else self.value


def _bound(text: str) -> Bound:
    if text.strip().lower().endswith("db"):
        return Bound(10 ** (quantities.between(-200, 200, text, "dB") / 10), True)
    if (value := quantities.number(text)) <= 0:
        raise InputError(f"{text!r} must be above zero, or be a level such as 3dB.")
    return Bound(value, False)


class _Designer(Command):
    """Its --output takes the design. The figures are in the table and in --json."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        place = [param.name for param in self.params].index("output")
        self.params[place] = click.Option(
            ["--output", "design"],
            type=OutputFile(".csv", ".tsv"),
            help="Write the weights or the current to a .csv or .tsv file, which antenna array "
            "or antenna line --current reads.",
        )

    def invoke(self, ctx: click.Context) -> None:
        """There is no file of results."""
        ctx.params["output"] = None
        super().invoke(ctx)


@click.command("synthesize", cls=_Designer)
@layout_options
@element_option
@click.option(
    "--frequency",
    type=Parsed("frequency", partial(quantities.sweep, "frequency")),
    help="As in 160MHz. Not needed if all lengths are in wl.",
)
@wavelength_option
@click.option(
    "--steer",
    type=Parsed("theta[,phi]", direction),
    help="Where the beam is wanted, in degrees.  [default: 0 for an array, 90 for a line source]",
)
@click.option(
    "--goal",
    type=click.Choice(["directivity", "spread"], case_sensitive=False),
    help="The greatest directivity toward --steer, or the least mean square distance of the power "
    "from there.  [default: directivity; a line source has only spread]",
)
@click.option(
    "--sensitivity",
    type=Parsed("bound", _bound),
    help="The most that sum |w|^2 / |F|^2 may be: a number, at least 1/N, or a level over that of "
    "uniform weights, as in 3dB.  [default: no bound]",
)
@click.option(
    "--null",
    "nulls",
    multiple=True,
    type=Parsed("theta[,phi]", direction),
    help="A direction toward which nothing may be radiated. Repeatable.",
)
@click.option(
    "--length",
    type=Parsed("length", partial(quantities.positive, "length")),
    help="In place of an array: a line source along z, as in 4wl.",
)
@click.option(
    "--superdirectivity",
    type=Parsed("bound", _bound),
    help="For a line source, the most that its whole pattern may be over the radiated part: a "
    "number above 1, or a level over that of a uniform current.  [default: 0dB]",
)
@file_options
@click.option(
    "--tradeoff",
    type=OutputFile(table=True),
    help="Write the best figure under each of a range of bounds to a .csv, .tsv or .nc file.",
)
def synthesize_command(**options: Any) -> "Outcome":
    """The best weights for an array, or the best current for a line source.

    LAYOUT is as for antenna array. Elements that it gives a weight of zero stay off.

    \b
    Examples:
      emcorr antenna synthesize --lattice 8 --spacing 0.25wl --steer 90 --sensitivity 6dB
      emcorr antenna synthesize station.csv --frequency 60MHz --null 60,90 --output best.csv
      emcorr antenna synthesize --lattice 16 --spacing 0.5wl --goal spread --report spread.html
      emcorr antenna synthesize --length 4wl --superdirectivity 2 --output best.csv
    """
    from emcorr.cli.antenna.synthesize import work

    return work.run(**options)

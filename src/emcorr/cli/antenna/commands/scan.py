"""The options and the help of ``emcorr antenna scan``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.antenna.commands.options import (
    element_option,
    file_options,
    layout_options,
    not_negative,
    taper_option,
    wave_options,
)
from emcorr.cli.command import Command, OutputFile
from emcorr.cli.quantities import Parsed

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


@click.command("scan", cls=Command)
@layout_options
@wave_options
@element_option
@taper_option
@file_options
@click.option(
    "--points",
    type=Parsed("count", partial(quantities.whole, what="It", low=3, high=2001)),
    default="201",
    show_default=True,
    help="The steering directions along u and along v, each from -1 to 1.",
)
@click.option(
    "--cone",
    type=Parsed("angle", partial(quantities.angle, low=0, high=90)),
    default="60",
    show_default=True,
    help="The highest and lowest directivity are sought within this angle of the z axis.",
)
@click.option("--below", is_flag=True, help="Map the half space z < 0.")
@click.option(
    "--budget",
    type=Parsed("seconds", partial(not_negative, "time")),
    default="60",
    show_default=True,
    help="The most time for a layout that is no lattice. A sweep shares it.",
)
@click.option(
    "--map",
    "table",
    type=OutputFile(table=True),
    help="Write the map to a .csv, .tsv or .nc file.",
)
def scan_command(**options: Any) -> "Outcome":
    """The directivity of an array toward every direction that it can be steered to.

    LAYOUT is a table of positions, as for `emcorr antenna array`.

    \b
    Examples:
      emcorr antenna scan --lattice 64x64 --spacing 0.6wl --element cosine:1 --report scan.html
      emcorr antenna scan station.csv --frequency 160MHz --points 41 --cone 45 --map scan.csv
    """
    from emcorr.cli.antenna import scan

    return scan.run(**options)

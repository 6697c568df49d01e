"""The options and the help of ``emcorr antenna array``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli.antenna.commands.options import (
    element_option,
    file_options,
    layout_options,
    not_negative,
    steer_option,
    step_option,
    taper_option,
    wave_options,
)
from emcorr.cli.command import Command, OutputFile
from emcorr.cli.quantities import Parsed

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


@click.command("array", cls=Command)
@layout_options
@wave_options
@steer_option
@element_option
@taper_option
@click.option(
    "--budget",
    type=Parsed("seconds", partial(not_negative, "time")),
    default="10",
    show_default=True,
    help="The time for finding the lobes, and again for the moments. A sweep shares it.",
)
@file_options
@click.option(
    "--cuts",
    type=OutputFile(table=True),
    help="Write the two cuts through the peak to a .csv, .tsv or .nc file.",
)
@click.option(
    "--grid",
    type=OutputFile(table=True),
    help="Write the pattern over the sphere, by default in steps of 1 degree.",
)
@step_option
def array_command(**options: Any) -> "Outcome":
    """An array, from a file or on a lattice: directivity, beamwidths and lobes.

    LAYOUT is a table of positions (x east, y north, z up; or Earth-centred; or latitude and
    longitude), and perhaps of weights.

    \b
    Examples:
      emcorr antenna array station.csv --frequency 160MHz --steer 45,0
      emcorr antenna array all.csv --where station=CS002 --frequency 30MHz:80MHz:11
      emcorr antenna array --lattice 32x32 --spacing 0.5wl --taper taylor:30 --element cosine:1
    """
    from emcorr.cli.antenna.array import work

    return work.run(**options)

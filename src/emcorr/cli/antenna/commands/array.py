"""The options and the help of ``emcorr antenna array``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli.antenna.commands.options import (
    direction,
    file_options,
    not_negative,
    spacing,
    step_option,
    wave_options,
)
from emcorr.cli.command import Command, OutputFile
from emcorr.cli.quantities import Parsed

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


@click.command("array", cls=Command)
@click.argument("layout", type=Parsed("file", Path), required=False)
@click.option(
    "--lattice",
    metavar="NX[xNY]",
    help="In place of LAYOUT: a lattice in the plane z = 0. One number is a line along x.",
)
@click.option(
    "--spacing",
    type=Parsed("dx[,dy]", spacing),
    help="Of the lattice, as in 0.5wl or 60mm,75mm.",
)
@wave_options
@click.option(
    "--steer",
    type=Parsed("theta[,phi]", direction),
    help="In degrees, from +z and from +x. Without it the weights are used as they are, and "
    "the directivity is toward the zenith.",
)
@click.option(
    "--element",
    default="isotropic",
    show_default=True,
    metavar="NAME|FILE",
    help="isotropic; dipole[:x|y|z|AX,AY,AZ], a short dipole; half-wave[:AXIS]; either over "
    "ground, as in half-wave:x@0.25wl; cosine[:Q], a field cos^Q above the ground; or "
    "FILE[,KEY=VALUE...], a table of a pattern or NEC's output. The keys are scale (db, power or "
    "field), ground (yes or no), mirror (x, y or xy), at (NEC's frequency), sheet, a role (theta, "
    "elevation, phi, bearing, pattern, cross) with its column, and a column with its value.",
)
@click.option(
    "--taper",
    metavar="NAME",
    help="uniform, triangular, binomial, cosine, hann, hamming, blackman, chebyshev:DB, "
    "kaiser:DB or taylor:DB[,NBAR]. The positions must fit a lattice.",
)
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
    from emcorr.cli.antenna import array

    return array.run(**options)


def layout_parameters(*more: str) -> list[click.Parameter]:
    """The parameters that describe the array, and these others, for commands that share them."""
    names = {"layout", "lattice", "spacing", "frequency", "wavelength", "element", "taper", *more}
    names |= {"columns", "where", "sheet", "unit"}
    return [parameter for parameter in array_command.params if parameter.name in names]

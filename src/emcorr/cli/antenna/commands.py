"""The antenna commands, their options and their help."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.command import Command, OutputFile, together
from emcorr.cli.quantities import Parsed, Quantity
from emcorr.core import units
from emcorr.core.errors import InputError

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


def _wavelength(text: str) -> float:
    length = quantities.positive("length", text)
    if length.in_wavelengths:
        raise InputError("A wavelength cannot be in wavelengths. Give it in m or mm.")
    return length.value


def _direction(text: str) -> tuple[float, float]:
    theta, phi, *_ = *quantities.one_or_two(text, "THETA,PHI"), "0"
    return quantities.angle(theta, -180, 180), quantities.angle(phi, -360, 360)


def _spacing(text: str) -> list[Quantity]:
    parts = quantities.one_or_two(text, "DX,DY")
    if len(parts) > 1 and parts[0].strip().isdecimal():
        raise InputError(f"In {text!r}, write decimals with a point, and give each length a unit.")
    return [quantities.positive("length", part) for part in parts]


def _not_negative(kind: str, text: str) -> float:
    value = quantities.quantity(kind, text).value
    if value < 0:
        raise InputError(f"{text!r} must not be negative.")
    return value


_wave_options = together(
    click.option(
        "--frequency",
        type=Parsed("frequency", partial(quantities.sweep, "frequency")),
        help="As in 160MHz, or a sweep START:STOP:COUNT. Not needed if all lengths are in wl.",
    ),
    click.option(
        "--wavelength", type=Parsed("length", _wavelength), help="In place of --frequency."
    ),
)

_file_options = together(
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="ROLE=COLUMN",
        callback=quantities.assignments,
        help="Give a role to a column of the file, by heading or number. Repeatable.",
    ),
    click.option(
        "--where",
        multiple=True,
        metavar="COLUMN=VALUE",
        callback=quantities.assignments,
        help="Read only the rows with this value. Repeatable.",
    ),
    click.option("--sheet", help="The sheet to read, of a workbook that holds several."),
    click.option(
        "--unit",
        type=Parsed("unit", lambda text: units.unit("length", text).symbol),
        help="The unit of length of a file that gives none.  [default: m]",
    ),
)

_step_option = click.option(
    "--step",
    type=Parsed("angle", partial(quantities.angle, low=1e-6, high=90)),
    help="The step of angle in pattern tables. By default, cuts resolve every lobe.",
)


@click.group()
def antenna() -> None:
    """Directivity and beam of line sources and arrays.

    \b
    Examples:
      emcorr antenna line --current dipole --length 0.5wl
      emcorr antenna array --lattice 32x32 --spacing 0.5wl --taper taylor:30 --steer 45,0
    """


@antenna.command("line", cls=Command)
@click.option(
    "--current", required=True, metavar="SHAPE|FILE", help="A shape, or a file of samples."
)
@click.option(
    "--length",
    type=Parsed("length", partial(quantities.sweep, "length")),
    help="As in 10wl or 1.5m, or a sweep START:STOP:COUNT. A file with positions has its own.",
)
@_wave_options
@click.option(
    "--steer",
    type=Parsed("theta", partial(quantities.angle, low=0, high=180)),
    help="The angle of the beam from the wire, in degrees.  [default: 90, broadside]",
)
@click.option(
    "--alpha",
    type=Parsed("number", quantities.number),
    help="In place of --steer: the turns of phase lag from end to end.",
)
@click.option(
    "--wire-resistance",
    type=Parsed("ohm/m", partial(_not_negative, "resistance per length")),
    help="The loss of the wire, for the efficiency.",
)
@click.option(
    "--feed",
    type=Parsed("length", partial(quantities.quantity, "length")),
    help="Where the radiation resistance is taken, from the centre.  [default: 0m]",
)
@_file_options
@click.option(
    "--cuts", type=OutputFile(table=True), help="Write the pattern to a .csv, .tsv or .nc file."
)
@_step_option
def line_command(**options: Any) -> "Outcome":
    """A current along the z axis: directivity, beam, power and resistance.

    \b
    Shapes of current:
      uniform, cosine, cosine-squared, triangular, dipole, pedestal:LEVEL, taylor:DB[,NBAR],
      travelling-wave:ATTENUATION, cosine-series:A0,A1,..., sine-series:B0,B1,...,
      polynomial:C0,C1,...

    \b
    Examples:
      emcorr antenna line --current cosine --length 10wl --steer 60
      emcorr antenna line --current dipole --length 0.1wl:1.5wl:15 --output dipole.csv
      emcorr antenna line --current current.csv --frequency 145MHz --report wire.html
    """
    from emcorr.cli.antenna import line

    return line.run(**options)


@antenna.command("array", cls=Command)
@click.argument("layout", type=Parsed("file", Path), required=False)
@click.option(
    "--lattice",
    metavar="NX[xNY]",
    help="In place of LAYOUT: a lattice in the plane z = 0. One number is a line along x.",
)
@click.option(
    "--spacing",
    type=Parsed("dx[,dy]", _spacing),
    help="Of the lattice, as in 0.5wl or 60mm,75mm.",
)
@_wave_options
@click.option(
    "--steer",
    type=Parsed("theta[,phi]", _direction),
    help="In degrees, from +z and from +x. Without it the weights are used as they are, and "
    "the directivity is toward the zenith.",
)
@click.option(
    "--element",
    default="isotropic",
    show_default=True,
    metavar="NAME",
    help="isotropic; dipole[:x|y|z|AX,AY,AZ], a short dipole; or cosine[:Q], a field cos^Q "
    "above the ground.",
)
@click.option(
    "--taper",
    metavar="NAME",
    help="uniform, triangular, binomial, cosine, hann, hamming, blackman, chebyshev:DB, "
    "kaiser:DB or taylor:DB[,NBAR]. The positions must fit a lattice.",
)
@click.option(
    "--budget",
    type=Parsed("seconds", partial(_not_negative, "time")),
    default="10",
    show_default=True,
    help="The time for finding the lobes, and again for the moments. A sweep shares it.",
)
@_file_options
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
@_step_option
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

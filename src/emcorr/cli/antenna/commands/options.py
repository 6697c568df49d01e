"""The options that several antenna commands share."""

from functools import partial
from pathlib import Path

import click

from emcorr.cli import quantities
from emcorr.cli.command import together
from emcorr.cli.quantities import Parsed, Quantity
from emcorr.cli.table_options import table_options
from emcorr.core import units
from emcorr.core.errors import InputError


def _wavelength(text: str) -> float:
    length = quantities.positive("length", text)
    if length.in_wavelengths:
        raise InputError("A wavelength cannot be in wavelengths. Give it in m or mm.")
    return length.value


def direction(text: str) -> tuple[float, float]:
    """θ and φ, which is 0 if it is left out."""
    theta, phi, *_ = *quantities.one_or_two(text, "THETA,PHI"), "0"
    return quantities.angle(theta, -180, 180), quantities.angle(phi, -360, 360)


def lengths(text: str) -> list[Quantity]:
    """One length or two."""
    parts = quantities.one_or_two(text, "FIRST,SECOND")
    if len(parts) > 1 and parts[0].strip().isdecimal():
        raise InputError(f"In {text!r}, write decimals with a point, and give each length a unit.")
    return [quantities.positive("length", part) for part in parts]


def not_negative(kind: str, text: str) -> float:
    """A quantity that may be 0."""
    value = quantities.quantity(kind, text).value
    if value < 0:
        raise InputError(f"{text!r} must not be negative.")
    return value


wavelength_option = click.option(
    "--wavelength", type=Parsed("length", _wavelength), help="In place of --frequency."
)

wave_options = together(
    click.option(
        "--frequency",
        type=Parsed("frequency", partial(quantities.sweep, "frequency")),
        help="As in 160MHz, or a sweep START:STOP:COUNT. Not needed if all lengths are in wl.",
    ),
    wavelength_option,
)

file_options = together(
    table_options(),
    click.option(
        "--unit",
        type=Parsed("unit", lambda text: units.unit("length", text).symbol),
        help="The unit of length of a file that gives none.  [default: m]",
    ),
)

step_option = click.option(
    "--step",
    type=Parsed("angle", partial(quantities.angle, low=1e-6, high=90)),
    help="The step of angle in pattern tables. By default, cuts resolve every lobe.",
)

layout_options = together(
    click.argument("layout", type=Parsed("file", Path), required=False),
    click.option(
        "--lattice",
        metavar="NX[xNY]",
        help="In place of LAYOUT: a lattice in the plane z = 0. One number is a line along x.",
    ),
    click.option(
        "--spacing",
        type=Parsed("dx[,dy]", lengths),
        help="Of the lattice, as in 0.5wl or 60mm,75mm.",
    ),
)

steer_option = click.option(
    "--steer",
    type=Parsed("theta[,phi]", direction),
    help="In degrees, from +z and from +x. Without it the weights are used as they are, and "
    "the directivity is toward the zenith.",
)

element_option = click.option(
    "--element",
    default="isotropic",
    show_default=True,
    metavar="NAME|FILE",
    help="isotropic; dipole[:x|y|z|AX,AY,AZ], a short dipole; half-wave[:AXIS]; either over "
    "ground, as in half-wave:x@0.25wl; cosine[:Q], a field cos^Q above the ground; or "
    "FILE[,KEY=VALUE...], a table of a pattern or NEC's output. The keys are scale (db, power or "
    "field), ground (yes or no), mirror (x, y or xy), at (NEC's frequency), sheet, unit, a role "
    "(theta, elevation, phi, bearing, pattern, cross) with its column, or a column with its value.",
)

taper_option = click.option(
    "--taper",
    metavar="NAME",
    help="uniform, triangular, binomial, cosine, hann, hamming, blackman, chebyshev:DB, "
    "kaiser:DB or taylor:DB[,NBAR]. The positions must fit a lattice.",
)

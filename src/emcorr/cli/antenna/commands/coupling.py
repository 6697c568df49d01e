"""The options and the help of ``emcorr antenna coupling``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.antenna.commands.options import direction, file_options, lengths, wave_options
from emcorr.cli.command import Command, OutputFile
from emcorr.cli.quantities import Parsed, Quantity

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


def _length(text: str) -> Quantity:
    return quantities.signed("length", text)


def _distance(text: str) -> Quantity:
    """A length that may be 0, or a sweep."""
    return quantities.sweep("length", text, quantities.signed)


def _ohms(text: str) -> float:
    return quantities.between(1e-3, 1e6, text.replace("Ω", "ohm").removesuffix("s"), "ohm")


@click.command("coupling", cls=Command)
@click.argument("file", type=Parsed("file", Path), required=False, metavar="[WIRES]")
@click.option(
    "--length",
    type=Parsed("first[,second]", lengths),
    help="In place of WIRES: of the dipoles, from tip to tip, as in 0.5wl or 1m,0.9m.",
)
@click.option(
    "--radius",
    type=Parsed("first[,second]", lengths),
    help="Of the dipoles, or of all wires of a file that gives none.  [default for dipoles: "
    "1/5000 of the length]",
)
@click.option(
    "--spacing",
    type=Parsed("length", _distance),
    help="Between the axes of the two dipoles, or a sweep START:STOP:COUNT.",
)
@click.option(
    "--offset",
    type=Parsed("length", _distance),
    help="Between their centres along the axes, or a sweep. Alone, it makes them collinear.",
)
@wave_options
@click.option(
    "--reference-impedance",
    "reference",
    type=Parsed("ohms", _ohms),
    default="50",
    show_default=True,
    help="The impedance of the lines, for S-parameters and the envelope correlation.",
)
@click.option(
    "--drive",
    multiple=True,
    metavar="WIRE",
    help="Put 1 V on this wire, by its name or its number from 1, or on all. It replaces the "
    "voltages of the file. Repeatable.",
)
@click.option(
    "--port",
    multiple=True,
    metavar="WIRE",
    help="Count a wire with no voltage among the ports, or all. Repeatable.",
)
@click.option(
    "--segments",
    type=Parsed("even", partial(quantities.whole, what="It", low=2, high=12_000)),
    help="On each wire.  [default: 40, more on a long wire, fewer on a thick one]",
)
@click.option(
    "--gap",
    type=Parsed("length", _length),
    help="The width of every feed and load, which may be 0.  [default: 2/3 of a default segment, "
    "which acts as NEC's source does]",
)
@click.option(
    "--toward",
    type=Parsed("theta[,phi]", direction),
    help="In degrees: also give the directivity and the front-to-back ratio in this direction.",
)
@file_options
@click.option(
    "--currents",
    type=OutputFile(table=True),
    help="Write the current at every node to a .csv, .tsv or .nc file.",
)
@click.option(
    "--matrix",
    type=OutputFile(table=True),
    help="Write Z, S and the envelope correlation for every two ports.",
)
def coupling_command(**options: Any) -> "Outcome":
    """Coupled dipoles and wires: impedances, currents, directivity and envelope correlation.

    With --length: one or two dipoles whose currents are sinusoidal, in closed form.

    WIRES is a table of wires parallel to z, as of a Yagi or a dipole array, to be solved by the
    method of moments: x, y, z of the centre, length, radius or diameter, voltage, phase and load.

    \b
    Examples:
      emcorr antenna coupling --length 0.5wl --spacing 0.5wl
      emcorr antenna coupling --length 1m,0.9m --radius 2mm --offset 1.2m --frequency 145MHz
      emcorr antenna coupling yagi.csv --frequency 140MHz:150MHz:11 --toward 90,0
    """
    from emcorr.cli.antenna.coupling import work

    return work.run(**options)

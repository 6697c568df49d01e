"""The antenna commands: their options and their help, which load nothing heavy."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

import click

from emcorr.cli.antenna.commands import (
    aperture,
    array,
    coupling,
    derive,
    limits,
    line,
    nec,
    scan,
    synthesize,
    tolerances,
)


@click.group()
def antenna() -> None:
    """Line sources, arrays, apertures and wires: directivity, beams and design.

    \b
    Examples:
      emcorr antenna line --current dipole --length 0.5wl
      emcorr antenna array --lattice 32x32 --spacing 0.5wl --taper taylor:30 --steer 45,0
    """


antenna.add_command(aperture.aperture_command)
antenna.add_command(array.array_command)
antenna.add_command(coupling.coupling_command)
antenna.add_command(derive.derive_command)
antenna.add_command(limits.limits_command)
antenna.add_command(line.line_command)
antenna.add_command(nec.nec_command)
antenna.add_command(scan.scan_command)
antenna.add_command(synthesize.synthesize_command)
antenna.add_command(tolerances.tolerances_command)

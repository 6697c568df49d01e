"""The options and the help of ``emcorr radar backscatter``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.command import Command
from emcorr.cli.quantities import Parsed
from emcorr.cli.radar.commands.law_options import law_options
from emcorr.cli.radar.commands.values import METRES, diffuse_term, points

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


def _angles(low: float, high: float) -> Parsed:
    return Parsed("angles", partial(points, partial(quantities.angle, low=low, high=high)))


@click.command("backscatter", cls=Command)
@law_options
@click.option(
    "--theta",
    type=_angles(0, 90),
    help="Of incidence, from the vertical: 12, or 0,5,10, or start:stop:count.  [default: 0:30:13]",
)
@click.option(
    "--cross-diffuse",
    type=Parsed("A,N", diffuse_term),
    help="As --diffuse, for the other polarization, which has no quasi-specular part.",
)
@click.option(
    "--radius",
    type=METRES,
    help="Of a sphere, for its whole cross-section and its coherent echo. As in 1737.4km.",
)
@click.option("--altitude", type=METRES, help="Of the radar, for the coherent echo.")
@click.option(
    "--theta-scattered",
    type=_angles(-90, 90),
    help="The receiver's angles from the vertical, for the bistatic σ⁰ of a --surface. Negative "
    "ones lie on the transmitter's side.",
)
@click.option(
    "--phi",
    type=_angles(-360, 360),
    help="The receiver's, with --theta-scattered: 0 is forward and 180 is back.  [default: 0]",
)
def backscatter(
    theta_scattered: list[float] | None, phi: list[float] | None, **options: Any
) -> "Outcome":
    """The cross-section per unit area, σ⁰, against angle.

    Give a closed --law or the Kirchhoff model of a --surface, and a --permittivity or a
    --reflectivity. A surface needs --frequency or --wavelength, unless its lengths are in wl.

    \b
    Examples:
      emcorr radar backscatter --law hagfors:95 --permittivity 2.8
      emcorr radar backscatter --law hagfors:95 --reflectivity 0.07 --cosine-factor \\
          --diffuse 0.02,1.5 --theta 0:90:19 --radius 1737.4km
      emcorr radar backscatter --surface stretched:10cm,4m,1.5 --frequency 1.3GHz --permittivity 3
      emcorr radar backscatter --surface gaussian:0.5wl,7wl --permittivity 3 --theta 30 \\
          --theta-scattered 0:60:13
    """
    from emcorr.cli.radar import laws
    from emcorr.cli.radar.backscatter import bistatic, monostatic

    scattering, angles = laws.take(options), options.pop("theta")
    if theta_scattered:
        return bistatic.run(scattering, angles, theta_scattered, phi, **options)
    if phi:
        raise click.UsageError("--phi needs --theta-scattered.")
    return monostatic.run(scattering, angles, **options)

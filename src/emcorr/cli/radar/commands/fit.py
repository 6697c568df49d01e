"""The options and the help of ``emcorr radar fit``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.command import Command, OutputFile
from emcorr.cli.quantities import Parsed
from emcorr.cli.radar.commands.geometry_options import geometry_options
from emcorr.cli.radar.commands.law_options import wave_options
from emcorr.cli.radar.commands.values import GAIN, HERTZ, POWER
from emcorr.cli.table_options import table_options

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


@click.command("fit", cls=Command)
@click.argument("file", type=click.Path(path_type=Path))
@table_options("theta, grazing, delay or doppler; sigma0 or power; looks or error")
@click.option("--unit", help="That of the angle, delay or shift, if the header gives none.")
@click.option(
    "--scale",
    type=click.Choice(["db", "linear"], case_sensitive=False),
    help="That of the readings, if the header gives none.",
)
@click.option(
    "--law",
    "laws",
    multiple=True,
    metavar="NAME[+cos][+diffuse]",
    help="A closed law, such as hagfors, gaussian, exponential or cosine; or fractional-brownian. "
    "Repeatable.  [default: every closed law, in all its forms]",
)
@click.option(
    "--max-angle",
    type=Parsed("angle", partial(quantities.angle, low=0, high=90)),
    help="Leave out the rows beyond this incidence.",
)
@click.option(
    "--looks",
    type=Parsed("number", partial(quantities.between, 0.1, 1e12)),
    help="How many independent looks each reading averages, in place of any column that says.",
)
@click.option("--unweighted", is_flag=True, help="Fit evenly in dB, whatever the columns say.")
@click.option(
    "--noise",
    metavar="LEVEL",
    help="The noise floor, in the unit of the readings, as in 0, 2e-3, -30dB or -120dBm; or "
    '"fit".  [default: fit, but against angle only if looks or error bars show one]',
)
@click.option(
    "--subtracted",
    metavar="LEVEL",
    help="Noise that was taken away from the readings: 1 for (echo + noise)/noise - 1.",
)
@geometry_options
@click.option(
    "--origin",
    metavar="DELAY|SHIFT",
    help="Where the nearest point lies, as in 2.2us or 1200Hz.  [default: fitted if the table "
    "shows a leading edge or both flanks, and else 0]",
)
@wave_options
@click.option(
    "--limb-doppler",
    type=HERTZ,
    help="The shift of the limb: half the full width of the echo.  [default: from the frequency "
    "and the spin]",
)
@click.option("--resolution", type=HERTZ, help="The width over which each Doppler bin averages.")
@click.option(
    "--power",
    type=POWER,
    help="The peak power sent, as in 500W. With the gain and the frequency, it calibrates a table "
    "in W or dBm.",
)
@click.option("--gain", type=GAIN, help="The antenna's, as in 35dBi.")
@click.option("--receive-gain", type=GAIN, help="That of a second antenna.")
@click.option(
    "--curves",
    type=OutputFile(table=True),
    help="Write the readings and what each law predicts to a .csv, .tsv or .nc file.",
)
def fit(**options: Any) -> "Outcome":
    """Reflectivity, permittivity and slope from a measured echo.

    FILE is a table of σ⁰ against angle, or of power against delay or Doppler, linear or in dB.
    Several laws are fitted side by side and ranked. Delay needs a target; a spectrum gives its
    widths, and laws too if the shift of the limb is known.

    \b
    Examples:
      emcorr radar fit examples/backscatter.csv --report fit.html
      emcorr radar fit sea.xlsx --column sigma0=VV --max-angle 15 --law gaussian
      emcorr radar fit delay.csv --target moon --pulse 100us --looks 400
      emcorr radar fit spectrum.csv --scale linear --limb-doppler 60Hz
    """
    from emcorr.cli.radar.fit import work

    return work.run(**options)

"""The options that say how a surface scatters, which the radar commands share.

A command takes `law_options`, and hands the options to `emcorr.cli.radar.laws.take`. One that
needs no law takes `medium_options` or `wave_options`, for `take_medium` and `take_wave`.
"""

from functools import partial

import click

from emcorr.cli import quantities
from emcorr.cli.command import together
from emcorr.cli.quantities import Parsed
from emcorr.cli.radar.commands.values import HERTZ, METRES, diffuse_term, material, power_ratio

SURFACES = (
    "gaussian:HEIGHT,LENGTH, exponential:HEIGHT,LENGTH, stretched:HEIGHT,LENGTH,POWER or "
    "brownian:HURST,SLOPE,SCALE. HEIGHT is the rms, and the correlation is 1/e at LENGTH."
)

wavelength_option = click.option(
    "--wavelength", type=METRES, help="In place of --frequency, as in 68cm."
)

wave_options = together(
    click.option("--frequency", type=HERTZ, help="The radar's, as in 425MHz."),
    wavelength_option,
)

medium_options = together(
    click.option(
        "--permittivity",
        type=Parsed("number", material),
        help="Relative, as in 2.8 or 3-0.5j; inf is a perfect conductor.",
    ),
    click.option(
        "--loss-tangent",
        type=Parsed("number", partial(quantities.between, 0, 1e12)),
        help="ε″/ε′, with a real --permittivity.",
    ),
    click.option(
        "--permeability",
        type=Parsed("number", material),
        help="Relative, as in 1.2 or 1.2-0.1j.  [default: 1]",
    ),
)

law_options = together(
    click.option(
        "--law",
        metavar="NAME:C",
        help="A closed law, such as hagfors, gaussian, exponential or cosine, with its C, as in "
        "hagfors:95. The slope is about 1/√C.",
    ),
    click.option(
        "--surface",
        metavar="NAME:...",
        help=f"In its place, the Kirchhoff model of {SURFACES} As in stretched:10cm,4m,1.5.",
    ),
    medium_options,
    click.option(
        "--reflectivity",
        type=Parsed("number", partial(power_ratio, most=1)),
        help="In place of --permittivity: |R₀|² at normal incidence, as in 0.07 or -11.5dB.",
    ),
    wave_options,
    click.option("--shadowing", is_flag=True, help="Apply Smith's shadowing."),
    click.option(
        "--cosine-factor",
        is_flag=True,
        help="Multiply the quasi-specular part by cos θ. It is empirical, and darkens the limb.",
    ),
    click.option(
        "--diffuse",
        type=Parsed("A,N", diffuse_term),
        help="Add the empirical term A cosⁿθ, as in 0.02,1.5 or -17dB. N is 1.5 by default.",
    ),
)

"""The options and the help of ``emcorr antenna tolerances``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.antenna.commands.options import (
    element_option,
    file_options,
    layout_options,
    steer_option,
    taper_option,
    wave_options,
)
from emcorr.cli.command import Command
from emcorr.cli.quantities import Parsed
from emcorr.core.errors import InputError

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


def _amplitude(text: str) -> dict[str, float]:
    if text.strip().endswith("%"):
        return {"amplitude_error": quantities.between(0, 100, text, "%") / 100}
    if text.strip().casefold().endswith("db"):
        return {"amplitude_error_db": quantities.between(0, 10, text, "dB")}
    raise InputError(f"{text!r} needs a unit, as in 0.5dB or 5%.")


def _failure(text: str) -> float:
    share = quantities.number(text, "%") / (100 if "%" in text else 1)
    if not 0 <= share < 1:
        raise InputError(f"{text!r} must be a share below 1, such as 0.02 or 2%.")
    return share


@click.command("tolerances", cls=Command)
@layout_options
@wave_options
@steer_option
@element_option
@taper_option
@file_options
@click.option(
    "--amplitude-error",
    type=Parsed("rms", _amplitude),
    help="The r.m.s. error of each amplitude, as in 0.5dB or 5%.",
)
@click.option(
    "--phase-error",
    type=Parsed("angle", partial(quantities.angle, low=0, high=180)),
    help="The r.m.s. error of each phase, in degrees.",
)
@click.option(
    "--bits",
    type=Parsed("count", partial(quantities.whole, what="It", low=1, high=32)),
    help="Of the phase shifters.",
)
@click.option(
    "--failure",
    type=Parsed("share", _failure),
    help="The chance that an element radiates nothing, as in 2%.",
)
def tolerances_command(**options: Any) -> "Outcome":
    """What random errors, quantised phases and failed elements cost an array.

    LAYOUT is a table of positions, as for `emcorr antenna array`. The errors of the elements are
    independent. The directivity is the mean pattern over the mean power.

    \b
    Examples:
      emcorr antenna tolerances --lattice 32x32 --spacing 0.5wl --taper taylor:40 --phase-error 5
      emcorr antenna tolerances station.csv --frequency 160MHz --steer 30 --bits 4 --failure 2%
    """
    from emcorr.cli.antenna import tolerances

    return tolerances.run(**options)

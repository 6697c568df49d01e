"""The options and the help of ``emcorr chamber speed``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.command import Command
from emcorr.cli.quantities import Parsed
from emcorr.core.errors import InputError

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


def _time(text: str) -> float:
    value = quantities.quantity("time", text).value
    if value and not 1e-15 <= value <= 1e6:
        raise InputError(f"{text!r} must be 0, or from 1e-15 to 1e6 s.")
    return value


@click.command("speed", cls=Command)
@click.option(
    "--lambda2",
    type=Parsed("number", partial(quantities.between, 1e-6, 1e12)),
    help="The second moment of the stir spectrum, per rad² of the stirrer's angle.",
)
@click.option(
    "--correlation-angle",
    type=Parsed("angle", partial(quantities.angle, low=1e-4, high=360)),
    help="In its place: the angle at which the autocorrelation of the power falls to 1/e.",
)
@click.option(
    "--independent-samples",
    type=Parsed("number", partial(quantities.between, 1, 1e6)),
    help="In its place: the count per turn that sets the variance of the mean power. For a "
    "count by the 1/e rule, give 360/count as --correlation-angle.",
)
@click.option(
    "--kappa",
    type=Parsed("number", partial(quantities.between, -5 / 6, 2)),
    default="0",
    help="The shape of the stir spectrum, λ4/(6 λ2²) - 1, from -5/6 to 2. Above 0 it needs "
    "--lambda2.  [default: 0]",
)
@click.option(
    "--decay-time",
    type=Parsed("time", _time),
    help="The time in which the chamber's energy falls to 1/e, which is Q/ω. As in 1.5us.",
)
@click.option(
    "--quality-factor",
    type=Parsed("number", partial(quantities.between, 1, 1e12)),
    help="In its place: the chamber's Q, with --frequency.",
)
@click.option(
    "--frequency",
    type=Parsed("frequency", lambda text: quantities.positive("frequency", text).value),
    help="That of --quality-factor, as in 2.4GHz.",
)
@click.option(
    "--device-time",
    type=Parsed("time", _time),
    default="0",
    help="The time in which the device's response to the field's amplitude rises to 63 %, as in "
    "10ms. It is the 10-90 % rise time over 2.2.  [default: 0]",
)
@click.option(
    "--loss",
    "loss_db",
    type=Parsed("dB", partial(quantities.between, 1e-4, 40, unit="dB")),
    default="1",
    help="How much of the peak may be lost, in dB.  [default: 1]",
)
def speed(**options: Any) -> "Outcome":
    """The fastest stirring at which a device still sees the peak.

    A chamber and a device both lag behind a stirred field. This finds the speed at which the
    expected peak power of one turn is --loss below that of a very slow turn. Describe the
    stirring, at the test frequency, by one of the first three options.

    \b
    Examples:
      emcorr chamber speed --correlation-angle 2 --decay-time 1.5us --device-time 10ms
      emcorr chamber speed --lambda2 2500 --quality-factor 2e4 --frequency 2.4GHz --loss 0.5dB
    """
    from emcorr.cli.chamber import speed

    return speed.run(**options)

"""The options and the help of ``emcorr radar echo``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli.command import Command
from emcorr.cli.quantities import Parsed
from emcorr.cli.radar.commands.geometry_options import geometry_options
from emcorr.cli.radar.commands.law_options import law_options
from emcorr.cli.radar.commands.values import DELAYS, GAIN, POWER, metres, points, signed
from emcorr.core.errors import InputError

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


def _bins(text: str) -> list[float]:
    if ":" not in text:
        raise InputError(f"Give the bins as start:stop:count, as in -20Hz:20Hz:81, not {text!r}.")
    return points(partial(signed, "frequency"), text)


@click.command("echo", cls=Command)
@click.option(
    "--against",
    type=click.Choice(["delay", "doppler", "map"], case_sensitive=False),
    help="Delay, Doppler, or both as a map, whose --output has a row for each cell.  [default: "
    "delay, or as --delay and --doppler say]",
)
@law_options
@geometry_options
@click.option(
    "--power",
    type=POWER,
    help="The peak power sent, as in 500W or 30dBW. With it the echo is in watts, and without "
    "it a cross-section.",
)
@click.option(
    "--gain",
    type=GAIN,
    help="The antenna's, as in 35dBi.  [default: that of --beam with no loss]",
)
@click.option("--receive-gain", type=GAIN, help="That of a second antenna.")
@click.option(
    "--rms-height",
    type=Parsed("length", lambda text: 0.0 if text.strip() in ("0", "0m") else metres(text)),
    help="The relief that widens the echo, as in 0.5m.  [default: that of --surface]",
)
@click.option(
    "--delay",
    type=DELAYS,
    help="After the echo of the nearest point: 4ms, or 1ms,4ms, or start:stop:count as in "
    "0:12ms:121.  [default: the whole echo, in steps that are finest at its front]",
)
@click.option(
    "--doppler",
    type=Parsed("start:stop:count", _bins),
    help="The centres of bins that meet, as in -20Hz:20Hz:81.  [default: the whole echo, in bins "
    "that are finest at its peak]",
)
def echo(**options: Any) -> "Outcome":
    """The echo of a sphere against delay and Doppler.

    Give a target and a law. With no --pulse the echo is per unit delay, and with no --power it is
    a cross-section. Doppler needs the frequency, and a spin or a speed, which a --target has.

    \b
    Examples:
      emcorr radar echo --target moon --law hagfors:65 --permittivity 2.8 --frequency 1.3GHz
      emcorr radar echo --target venus --law hagfors:300 --permittivity 4 --pulse 100us
      emcorr radar echo --against map --target mars --law cosine:9 --permittivity 3 --frequency 8GHz
      emcorr radar echo --radius 6371km --altitude 800km --law cosine:30 --reflectivity 0.6 --beam 1
    """
    from emcorr.cli.radar.echo import work

    return work.run(**options)

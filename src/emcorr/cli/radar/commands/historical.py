"""The options and the help of ``emcorr radar historical``."""

# ruff: noqa: D301  # click keeps the lines of a paragraph that begins with a backspace

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from emcorr.cli import quantities
from emcorr.cli.command import Command
from emcorr.cli.quantities import Parsed
from emcorr.cli.radar.commands.law_options import medium_options, wave_options
from emcorr.cli.radar.commands.values import DELAYS, DISTANCE, METRES, power_ratio
from emcorr.core.errors import InputError

if TYPE_CHECKING:
    from emcorr.cli.outcome import Outcome


def _pulse_length(text: str) -> float:
    name, arguments = quantities.named(text if ":" in text else f"rectangular:{text}")
    if name != "rectangular":
        raise InputError(f"The closed form is for a rectangular pulse, as in 2ms, not {text!r}.")
    return quantities.positive("time", ",".join(arguments)).value


@click.command("historical", cls=Command)
@click.option(
    "--lunar-example",
    is_flag=True,
    help="Take what is not given from the report's lunar example: a = 1700 km, 425 MHz, a pulse "
    "of 2 ms and ε = 2.25. It gives no roughness, so σ = 1 m and δ = 25 km are our choice.",
)
@click.option("--radius", type=METRES, help="Of the sphere, a, as in 1700km.")
@click.option("--rms-height", type=METRES, help="Of the relief, σ, as in 1m.")
@click.option("--correlation-length", type=METRES, help="δ, in the correlation exp(-d²/δ²).")
@click.option(
    "--pulse",
    type=Parsed("time", _pulse_length),
    help="The length of the rectangular pulse, as in 2ms.",
)
@medium_options
@wave_options
@click.option(
    "--cap",
    type=Parsed("angle", partial(quantities.angle, low=1e-3, high=90)),
    help="The angle at the sphere's centre out to which it is lit.  [default: 90]",
)
@click.option(
    "--distance", type=DISTANCE, help="From the radar to the centre, D. Only to check that D ≫ a."
)
@click.option(
    "--delay",
    type=DELAYS,
    help="After the echo of the nearest point: 4ms, or 1ms,4ms, or start:stop:count.  [default: "
    "the whole echo]",
)
@click.option(
    "--nose",
    type=Parsed("number", partial(power_ratio, most=1)),
    help="To invert: the direct level of the nose, as a cross-section over πa². As in 0.04 or "
    "-14dB.",
)
@click.option(
    "--cross-ratio",
    type=Parsed("number", partial(power_ratio, most=1)),
    help="With --nose, for the slope: the cross-polarized level over the direct, as in -12dB.",
)
def historical(**options: Any) -> "Outcome":
    """The closed form of Lenhert and Erteza, forward and inverse.

    Their eq. 4-37, with its misprints mended, gives the pulsed echo of a slightly rough sphere.
    It is historical: only the direct echo of the nose agrees with the report's own integral. Each
    result says what can be trusted, and whether the report's limits hold. For real echoes, use
    `radar echo` and `radar fit`.

    \b
    Examples:
      emcorr radar historical --lunar-example --report chapter5.html
      emcorr radar historical --lunar-example --permittivity 36 --cap 60 --delay 1ms:7ms:7
      emcorr radar historical --nose 0.0221 --cross-ratio -12dB --radius 1700km --frequency 425MHz
    """
    from emcorr.cli.radar import historical

    return historical.run(options)

"""The options that several commands take, above all those for reading a campaign."""

from functools import partial
from pathlib import Path

import click

from emcorr.cli import quantities
from emcorr.cli.command import together
from emcorr.cli.quantities import Parsed
from emcorr.cli.table_options import table_options
from emcorr.core import units
from emcorr.core.errors import InputError

PATH = click.Path(path_type=Path, readable=False)
_LATEST = 0.1  # s. No echo comes so late, so a unit was forgotten


def _step(text: str) -> tuple[str, float]:
    """The keyword of `read_campaign` that takes this step, and its value."""
    try:
        units.unit("time", text.lstrip("0123456789.+-eE "))
    except InputError:
        return "step", quantities.angle(text, 1e-6, 360)
    return "time_step", quantities.positive("time", text).value


def _window(text: str) -> tuple[float, float]:
    if len(ends := text.split(":")) != 2:
        raise InputError(f"A window is start:stop, as in 0.5us:5us, unlike {text!r}.")
    start, stop = (quantities.quantity("time", end).value for end in ends)
    if max(abs(start), abs(stop)) >= _LATEST:
        raise InputError(f"A bare time is in s. Give each end of {text!r} a unit, as in 0.5us:5us.")
    if start >= stop:
        raise InputError(f"{text!r} must rise from its start to its stop.")
    return start, stop


file_options = together(
    click.option(
        "--positions",
        is_flag=True,
        help="Take each sub-folder as one position of the antenna or the probe.",
    ),
    click.option(
        "--step",
        type=Parsed("angle or time", _step),
        help="From one state to the next, where the files do not say: 1deg, or 5ms.",
    ),
    click.option(
        "--periodic/--open",
        default=None,
        help="Whether the last state leads back to the first.  [default: if they span one turn]",
    ),
    click.option(
        "--frequency",
        type=Parsed("frequency", partial(quantities.sweep, "frequency", most=10_000_001)),
        help="For files that give none: 1GHz, or start:stop:count.",
    ),
    click.option("--variable", help="The array to read, of a file that holds several."),
    click.option(
        "--quantity",
        type=click.Choice(["power", "amplitude", "db"], case_sensitive=False),
        help="What real values are, where the file does not say.",
    ),
    click.option(
        "--stir-axis",
        type=click.IntRange(0, 2),
        help="The axis of an array along which the states run: 0 for rows, 1 for columns.",
    ),
    table_options(),
    click.option(
        "--skip-bad-files",
        is_flag=True,
        help="Go on without states that are damaged, missing or at other frequencies.",
    ),
)

reading_options = together(
    click.option(
        "--band",
        type=Parsed("start:stop", quantities.band),
        help="Use only these frequencies, as in 1GHz:2GHz.",
    ),
    file_options,
)

parameter_option = click.option(
    "--parameter",
    type=str.lower,
    metavar="NAME",
    help="The variable to analyse, such as s21.  [default: s21, else s11, else a power]",
)

band_width_option = click.option(
    "--band-width",
    type=Parsed("frequency", lambda text: quantities.positive("frequency", text).value),
    help="In place of --bands: the width of each band, as in 500MHz.",
)

window_option = click.option(
    "--window",
    type=Parsed("start:stop", _window),
    help="The delays over which the decay is fitted, as in 0.5us:5us.  [default: from 3 to 25 dB "
    "below the peak]",
)

outliers_option = click.option(
    "--keep-outliers", is_flag=True, help="Keep readings that look like the instrument's faults."
)

volume_option = click.option(
    "--volume",
    type=Parsed("m3", lambda text: quantities.between(1e-9, 1e6, _without_cubic_metres(text))),
    help="Of the chamber, in cubic metres.",
)


def _without_cubic_metres(text: str) -> str:
    return text.strip().removesuffix("m³").removesuffix("m^3").removesuffix("m3")

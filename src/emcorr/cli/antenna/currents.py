"""The current that --current gives, as a shape or as a file of samples, and its length."""

import os
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from emcorr.antenna import Current
from emcorr.antenna.phases import scan_phases
from emcorr.cli.antenna import names
from emcorr.cli.antenna.files import FileOptions
from emcorr.cli.command import blaming, reading
from emcorr.cli.outcome import Entry
from emcorr.cli.quantities import Quantity
from emcorr.cli.wave import Wave
from emcorr.core.types import Real
from emcorr.io.current import ROLES, read_current


class GivenCurrent(NamedTuple):
    """What --current said."""

    shape: Current
    length: float | None  # if a file gives it
    phrase: str
    inputs: list[Entry]
    alpha: float = 0.0  # the scan that a file's values held, and the shape does not


def current_of(text: str, options: FileOptions, wave: Wave) -> GivenCurrent:
    """The shape that `text` names, or the samples in that file."""
    with blaming("--current"):
        shape = names.current(text)
    if shape is not None:
        options.refuse(f"the shape {text}")
        return GivenCurrent(
            shape, None, f"{text} current", [Entry("current", text, label="current")]
        )

    stem = text.partition(":")[0] if text[1:2] != ":" else text  # C: is a drive
    if not (Path(stem).suffix or Path(stem).name != stem or os.path.lexists(text)):
        message = f"{text!r} is neither a file nor a shape: {', '.join(names.CURRENTS)}."
        raise click.BadParameter(message, param_hint=["--current"])
    path = reading(Path(text))
    samples = read_current(path, **options.for_reader(ROLES, wave))
    length = None
    if samples.positions is not None:
        if samples.file_unit != "wl":
            wave.require(f"The positions in {path} are not in wavelengths")
        length = float(np.ptp(samples.positions))
    places = np.arange(samples.values.size) if samples.positions is None else samples.positions
    shape = Current.sampled(samples.values * scan_phases(places, samples.alpha).conj(), places)
    return GivenCurrent(
        shape,
        length,
        f"{options.phrase(path)}: {samples.values.size:,} samples",
        options.inputs("current", path, samples.columns, samples.file_unit),
        samples.alpha,
    )


def lengths_of(current: GivenCurrent, length: Quantity | None, wave: Wave) -> Real:
    """The length of the source, from --length or from the positions in its file."""
    if current.length is None and length is None:
        raise click.UsageError("This current needs a --length, such as 10wl or 1.5m.")
    if length is None:
        return float(current.length or 0)
    if current.length is not None:
        raise click.UsageError("The file has positions, which give the length. Leave out --length.")
    return wave.length("--length", length)

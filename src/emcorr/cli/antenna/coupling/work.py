"""The work of ``emcorr antenna coupling``."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from emcorr.cli.antenna.coupling import dipoles, wires
from emcorr.cli.antenna.files import FileOptions
from emcorr.cli.command import reading
from emcorr.cli.outcome import Outcome
from emcorr.cli.quantities import Quantity
from emcorr.cli.wave import Wave

_OF_DIPOLES = ("length", "spacing", "offset")
_OF_A_FILE = ("drive", "port", "segments", "gap", "toward", "currents", "matrix")


def run(
    *,
    file: Path | None,
    frequency: Quantity | None,
    wavelength: float | None,
    columns: Mapping[str, str],
    where: Mapping[str, str],
    sheet: str | None,
    unit: str | None,
    **options: Any,
) -> Outcome:
    """Tell two dipoles from a file of wires, and refuse the options of the other."""
    wave, how = Wave.of(frequency, wavelength), FileOptions(columns, where, sheet, unit)
    if (file is None) == (options["length"] is None):
        raise click.UsageError("Give either a WIRES file, or --length for one or two dipoles.")
    for name in _OF_DIPOLES if file else _OF_A_FILE:
        if options.pop(name):
            whose = "--length, not to a file" if file else "a file, not to --length"
            raise click.UsageError(f"--{name} applies to {whose}.")
    if file:
        return wires.run(reading(file), how, wave, **options)
    how.refuse("--length")
    return dipoles.run(wave, **options)

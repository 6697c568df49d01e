"""The "Formatted Data" of a Keysight ENA, which names neither the parameter nor the format.

A rectangular display saves its one value and a zero. A Smith or polar chart saves a pair: real and
imaginary, dB or magnitude and degrees, or an impedance or admittance.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from emcorr.io.campaign.records import Choices, Record
from emcorr.io.campaign.tables.opening import open_table
from emcorr.io.campaign.tables.reading import record_of
from emcorr.io.campaign.tables.reshaping import with_headings
from emcorr.io.table.headings import parse_heading
from emcorr.io.table.model import Table

_PASSIVE = 1.1  # the largest magnitude, with room for a poor calibration


def read(path: Path, choices: Choices) -> Record:
    """The trace, in the format that its numbers show, unless the user gives its columns roles."""
    notes: list[str] = []
    table = open_table(path, choices, notes)
    if not choices.columns and len(table.columns) >= 3:
        names = (table.headings[0].text, *_parts(table, choices, notes))
        table = with_headings(table, [*map(parse_heading, names), *table.headings[3:]])
        if not names[2]:
            table = replace(
                table, columns=[*table.columns[:2], *[[""] * len(table)] * (len(table.columns) - 2)]
            )
    return replace(record_of(table, choices, notes), format="Keysight ENA CSV")


def _parts(table: Table, choices: Choices, notes: list[str]) -> tuple[str, str]:
    """The headings that the two columns of data would have, if the analyser gave any."""
    first, second = table.reals(1), table.reals(2)
    if not second.any():
        if choices.quantity is None and first.max() >= 0:
            raise table.error(
                "the file does not say in which format the trace was shown. Give --quantity db for "
                "Log Mag or --quantity amplitude for Lin Mag (quantity= in Python)."
            )
        return "magnitude", ""
    is_phase = np.pi < abs(second).max() <= 180
    if is_phase and first.max() < 0:
        parts, form = ("dB", "phase (deg)"), "dB and degrees"
    elif is_phase and first.min() >= 0 and first.max() <= _PASSIVE:
        parts, form = ("linear", "phase (deg)"), "magnitude and degrees"
    elif first.min() < 0 < first.max() and max(abs(first).max(), abs(second).max()) <= _PASSIVE:
        parts, form = ("real", "imag"), "real and imaginary parts"
    else:
        raise table.error(
            "the file does not say in which format the trace was shown, nor do its numbers. Give "
            "--column s21_real=2 --column s21_imag=3, or --column s21_db=2 --column "
            "s21_phase_deg=3 (columns= in Python), or save it as Touchstone."
        )
    notes.append(f"The formatted data can only be {form}, and were read so.")
    return parts

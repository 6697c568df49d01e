"""Columns of lengths, brought to metres."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from emcorr.core import caveats, checks, units
from emcorr.core.types import FloatArray
from emcorr.io.columns.header_units import UNIT_OPTION, agreed_unit, given_unit, stated_unit
from emcorr.io.table.model import Table
from emcorr.io.text import quoted

MAX_METRES = 1e15

# A unit in a title or comment: "all in mm" or "unit: cm", but not the quantity "30 cm".
_UNIT_IN_NOTE = re.compile(
    r"(?<![\d.])(?<![\d.] )(?<![^\W_])(?:[kcmuμµ]m|ft|feet|inch(?:es)?|wl|wavelengths"
    r"|(?:kilo|centi|milli)met(?:re|er)s?|(?:(?<=in )|(?<=[(\[/]))(?:λ|lambda))\b",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True)
class LengthOptions:
    """What the user says about the lengths in a file."""

    unit: str | None
    frequency: float | None
    wavelength: float | None


def read_lengths(
    table: Table, columns: Sequence[int], options: LengthOptions
) -> tuple[list[FloatArray], str]:
    """The columns in metres, and the symbol of their first unit: "wl" only if all have that."""
    found = _length_units(table, columns, options.unit)
    lengths = []
    for column, unit in zip(columns, found, strict=True):
        scale = _wavelength(table, options) if unit.symbol == "wl" else unit.scale
        numbers = table.reals(column)
        table.require(column, abs(numbers) <= MAX_METRES / scale, f"within ±{MAX_METRES:g} m")
        lengths.append(numbers * scale)
    symbols = sorted((unit.symbol for unit in found), key=lambda symbol: symbol == "wl")
    return lengths, symbols[0] if symbols else "m"


def _length_units(table: Table, columns: Sequence[int], option: str | None) -> list[units.Unit]:
    stated = {i: unit for i in columns if (unit := stated_unit(table, i, "length"))}
    given = given_unit(option, "length")
    default = given or units.unit("length", "m")
    bare = [column for column in columns if column not in stated]
    for column, unit in stated.items():
        if agreed_unit(table, column, unit, given) != default and bare:
            raise table.error(
                f"{table.describe(column)} is in {unit.symbol}, but {table.describe(bare[0])} "
                f"gives no unit. Add one to the header, or confirm {unit.symbol} with "
                f"{UNIT_OPTION}."
            )
    if option is None and not stated:
        _heed_notes(table)
    return [stated.get(column, default) for column in columns]


def _heed_notes(table: Table) -> None:
    notes = [*table.outline.notes.items(), *table.outline.footnotes.items()]
    for heading, cells in zip(table.headings, table.columns, strict=True):
        if {"unit", "units"}.intersection(heading.words):
            notes += {
                cell: (line, cell) for line, cell in zip(table.lines, cells, strict=True)
            }.values()
    for line, note in notes:
        is_plain_header = line == table.outline.header_line and any(h.unit for h in table.headings)
        if not is_plain_header and (mention := _UNIT_IN_NOTE.search(note)):
            caveats.warn(
                "unit-assumed",
                f"{table.source}: lengths were read as metres, but line {line} mentions "
                f"{quoted(mention[0])}. Give their unit with {UNIT_OPTION}.",
            )
            return


def _wavelength(table: Table, options: LengthOptions) -> float:
    if (options.frequency is None) == (options.wavelength is None):
        raise table.error(
            "the lengths are in wavelengths, so exactly one of --frequency and --wavelength "
            "(frequency= and wavelength= in Python) is needed."
        )
    wavelength = checks.wavelength(options.frequency, options.wavelength)
    if wavelength.size != 1:
        raise table.error(
            "the lengths are in wavelengths, which fixes them at one frequency only, but "
            f"{wavelength.size} were given. Give one, or write the lengths in metres."
        )
    return float(wavelength.item())

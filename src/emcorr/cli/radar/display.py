"""How the radar commands show numbers, and long tables."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import DEEP_DB, Style
from emcorr.core.types import IntArray

ANGLE = Style("°", "z.5g", np.degrees)
_PREFIXES = {-4: "p", -3: "n", -2: "µ", -1: "m", 0: "", 1: "k", 2: "M"}


def level_style(unit: str) -> Style:
    """Decibels over one of this unit, however faint the echo."""
    return replace(DEEP_DB, unit=f"dB({unit.replace('m2', 'm²')})".replace("dB(W)", "dBW"))


def short_style(unit: str, size: float) -> Style:
    """Four figures, with the prefix that suits this size."""
    power = min(max(math.floor(math.log10(abs(size) or 1) / 3), -4), 2)
    return Style(_PREFIXES[power] + unit, "z.4g", lambda value: value / 1e3**power)


def some_rows(axis: Entry, results: Sequence[Entry], rows: IntArray, noted: str) -> Outcome:
    """These `rows` of a long table. The note of the result named `noted` says so."""

    def thinned(entry: Entry) -> Entry:
        low, high = (None if end is None else end[rows] for end in (entry.low, entry.high))
        more = f"; {rows.size} of {len(axis.value):,} rows, and --output has them all"
        note = entry.note + more * (entry.name == noted)
        return replace(entry, value=entry.value[rows], low=low, high=high, note=note)

    shown = [thinned(entry) for entry in results]
    return Outcome(title="", subject="", inputs=(), results=shown, axis=thinned(axis))

"""Of the patterns in a file, the one at the frequency that is asked for."""

import re
from collections.abc import Collection

import numpy as np

from emcorr.core import caveats, units
from emcorr.io.columns.header_units import stated_unit
from emcorr.io.table.model import Table
from emcorr.io.text import listed

NUMBER = r"[-+]?(?:\d{1,20}+(?!\d)\.?\d*+|\.\d++)(?:e[-+]?0?\d{1,2})?"
_BLOCK = re.compile(rf"[#\s]*frequency[:\s]+({NUMBER})\s*", re.IGNORECASE)
_SAME_FREQUENCY = 1e-3


def at_one_frequency(
    table: Table, lines: list[str], wanted: float | None
) -> tuple[Table, float | None]:
    """The rows at the frequency nearest to `wanted`, and that frequency, if the file gives any."""
    hertz = _from_column(table) or _from_blocks(table, lines)
    if not hertz or min(hertz) <= 0:
        return table, None
    if wanted is None and len(present := sorted(set(hertz))) > 1:
        raise table.error(
            f"it has {len(present)} patterns, at {listed(f'{f / 1e6:.9g} MHz' for f in present)}. "
            "Choose with frequency=."
        )
    chosen = nearest(table.source, set(hertz), wanted or hertz[0])
    return table.rows([own == chosen for own in hertz]), chosen


def _from_column(table: Table) -> list[float]:
    for i, heading in enumerate(table.headings):
        if heading.words in (("f",), ("freq",), ("frequency",)) and units.is_known(
            heading.unit, "frequency"
        ):
            values, unit = table.reals(i), stated_unit(table, i, "frequency")
            table.require(i, abs(values) <= 1e30, "a frequency")
            return list((values * (unit.scale if unit else 1)).tolist())
    return []


def _from_blocks(table: Table, lines: list[str]) -> list[float]:
    """FEKO and HFSS begin each block of rows with a line such as "#Frequency: 1E+09", in hertz."""
    starts = block_starts(lines)
    if not starts or min(starts) > table.lines[0] or min(starts.values()) < 1e5:
        return []  # a person's note such as "# Frequency: 2400" is in no known unit
    which = np.searchsorted(list(starts), table.lines) - 1
    return list(np.array(list(starts.values()))[which].tolist())


def block_starts(lines: list[str]) -> dict[int, float]:
    """The frequency on each line that announces one, by the number of the line."""
    matches = enumerate(map(_BLOCK.fullmatch, lines), 1)
    return {number: float(match[1]) for number, match in matches if match}


def nearest(source: str, present: Collection[float], wanted: float) -> float:
    """The frequency to take, with a caveat if it is not the one that was asked for."""
    found = min(present, key=lambda own: abs(own - wanted))
    if (off := abs(found / wanted - 1)) > _SAME_FREQUENCY:
        caveats.warn(
            "pattern-frequency",
            f"{source}: the pattern is that at {found / 1e6:.9g} MHz, which is {off:.1%} off "
            f"{wanted / 1e6:.9g} MHz.",
        )
    return found

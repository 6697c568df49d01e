"""The patterns that NEC printed. They need no currents, so any ground or surface will do."""

from typing import NamedTuple

import numpy as np

from emcorr.core import checks
from emcorr.core.types import FloatArray
from emcorr.io.nec.output import budget_of, frequency_of, sections_of
from emcorr.io.nec.runs import NecBudget, NecPattern
from emcorr.io.nec.tables import PATTERN, Section
from emcorr.io.text import PathLike

_NULL_DB = -999.0


class DrivenPattern(NamedTuple):
    """The pattern of one set of voltage sources, and the line on which they are listed."""

    frequency: float
    ground: bool
    line: int
    pattern: NecPattern


def read_driven_patterns(path: PathLike, lines: list[str]) -> list[DrivenPattern]:
    """Those of the runs that have voltage sources and a pattern."""
    found: dict[tuple[float, bool, int], list[FloatArray]] = {}
    frequency = ground = line = budget = None
    for section in sections_of(path, lines):
        match section.title:
            case "FREQUENCY":
                frequency, line = frequency_of(section), None
            case "ANTENNA ENVIRONMENT":
                ground, line = not section.find("FREE SPACE"), None
            case "ANTENNA INPUT PARAMETERS":
                line, budget = section.line, None
            case "POWER BUDGET":
                budget = budget_of(section)
            case "EXCITATION":
                line = None
            case "RADIATION PATTERNS" if line:
                if frequency is None or ground is None:
                    raise section.error(
                        "found a pattern with no FREQUENCY or no ANTENNA ENVIRONMENT before it. "
                        "Give NEC's whole output."
                    )
                tables = found.setdefault((frequency, ground, line), [])
                tables.append(pattern_rows(section, budget))
    return [DrivenPattern(*run, one) for run, tables in found.items() if (one := joined(tables))]


def pattern_rows(section: Section, budget: NecBudget | None) -> FloatArray:
    """θ, φ and the gain in each row of one table. An RP card for the average gain gives none."""
    rows = section.table(PATTERN)[1]
    rows = rows[~np.isnan(rows[:, :2]).any(axis=1) & (rows[:, 4] < -_NULL_DB)]
    gain = np.where(rows[:, 4] < _NULL_DB, 0.0, 10 ** (rows[:, 4] / 10))
    if budget and budget.input_power > 0 and section.find("DIRECTIVE GAINS"):
        gain *= budget.radiated_power / budget.input_power
    return np.column_stack([np.radians(rows[:, :2]), gain])


def joined(tables: list[FloatArray]) -> NecPattern | None:
    """The pattern in these `pattern_rows`, if there are any."""
    if not any(map(len, tables)):
        return None
    theta, phi, gain = checks.frozen(np.vstack(tables).T.copy())
    return NecPattern(theta=theta, phi=phi, gain=gain)

"""The patterns that NEC printed. They need no currents, so any ground or surface will do."""

from typing import NamedTuple

import numpy as np

from emcorr.core import checks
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
    found: dict[int, DrivenPattern] = {}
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
                old = found[line].pattern if line in found else None
                if pattern := extended(old, section, budget):
                    found[line] = DrivenPattern(frequency, ground, line, pattern)
    return list(found.values())


def extended(
    old: NecPattern | None, section: Section, budget: NecBudget | None
) -> NecPattern | None:
    """A pattern with the rows of one more table. An RP card for the average gain alone has none."""
    rows = section.table(PATTERN)[1]
    rows = rows[~np.isnan(rows[:, :2]).any(axis=1) & (rows[:, 4] < -_NULL_DB)]
    if not rows.size:
        return old
    gain = np.where(rows[:, 4] < _NULL_DB, 0.0, 10 ** (rows[:, 4] / 10))
    if budget and budget.input_power > 0 and section.find("DIRECTIVE GAINS"):
        gain *= budget.radiated_power / budget.input_power
    columns = np.vstack([np.radians(rows[:, :2].T), gain])
    if old:
        columns = np.hstack([[old.theta, old.phi, old.gain], columns])
    theta, phi, gain = checks.frozen(columns)
    return NecPattern(theta=theta, phi=phi, gain=gain)

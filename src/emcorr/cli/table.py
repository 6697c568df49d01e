"""The results as a table for people: a row for each result, or for each point of a sweep."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TextIO

import numpy as np

from emcorr.cli.console import printable
from emcorr.cli.outcome import Entry, Outcome


def as_text(outcome: Outcome, stream: TextIO | None) -> str:
    """The table for a console."""
    if outcome.axis is None:
        blocks = [_aligned(rows(outcome), str.ljust, stream)]
    else:
        blocks = [
            _aligned(sweep_rows(outcome), str.rjust, stream),
            _aligned(legend(outcome), str.ljust, stream),
        ]
    return "\n\n".join(filter(None, [outcome.subject, *blocks]))


def rows(outcome: Outcome, every: bool = False) -> list[tuple[str, str, str]]:
    """The label, value and note of each result at one point; the details only if `every`."""
    entries = (entry for entry in outcome.results if entry.label and (every or not entry.detail))
    return [(entry.label, entry.text(), _note(entry, entry.at)) for entry in entries]


def sweep_rows(outcome: Outcome) -> list[Sequence[str]]:
    """A row of labels, a row of units, and a row for each point."""
    entries = [outcome.axis] if outcome.axis else []
    for entry in _in_a_sweep(outcome):
        entries += [entry] if entry.unit or _varies(entry) else []
        entries += filter(_varies, entry.at)
    columns = ([entry.label, entry.shown().unit, *entry.cells()] for entry in entries)
    return list(zip(*columns, strict=True))


def legend(outcome: Outcome) -> list[tuple[str, str]]:
    """What the columns of a sweep mean, with the directions and the text that do not vary."""
    notes = []
    for entry in _in_a_sweep(outcome):
        text = "" if entry.unit or _varies(entry) else f"{entry.cells()[0]},"
        fixed = (replace(at, value=at.value[0]) for at in entry.at if not _varies(at))
        if note := f"{text} {_note(entry, fixed)}".strip(" ,"):
            notes.append((entry.label, note))
    return notes


def _in_a_sweep(outcome: Outcome) -> list[Entry]:
    return [entry for entry in outcome.results if entry.label and not entry.detail]


def _varies(entry: Entry) -> bool:
    return len(set(entry.cells())) > 1


def _note(entry: Entry, places: Iterable[Entry]) -> str:
    if entry.unit and np.isnan(entry.value).all():
        return "see the caveats"
    where = ", ".join(f"{at.label} = {at.text()}" for at in places if not np.isnan(at.value))
    return " ".join(filter(None, [entry.note, where and f"toward {where}"]))


def _aligned(
    table: Sequence[Sequence[str]], justify: Callable[[str, int], str], stream: TextIO | None
) -> str:
    cells = [[printable(cell, stream).strip() for cell in row] for row in table]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("   ".join(map(justify, row, widths)).rstrip() for row in cells)

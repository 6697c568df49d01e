"""The results as a table for people: a row for each result, or for each point of a sweep."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from textwrap import fill, indent
from typing import TextIO

import numpy as np

from emcorr.cli.console import printable
from emcorr.cli.outcome import Entry, Outcome

_WIDTH = 100


def as_text(outcome: Outcome, stream: TextIO | None) -> str:
    """The table for a console."""
    findings = "\n".join(
        fill(f"- {text}", _WIDTH, subsequent_indent="  ") for text in outcome.findings
    )
    blocks = [outcome.subject, findings, _aligned(rows(outcome), str.ljust, stream)]
    if (sweep := outcome.digest or outcome).axis:
        blocks.append(_aligned(sweep_rows(sweep), str.rjust, stream))
        blocks.append(_aligned(legend(sweep), str.ljust, stream))
    blocks += [f"{heading}:\n{indent(lines, '  ')}" for heading, lines in outcome.formulas]
    return "\n\n".join(filter(None, blocks))


def rows(outcome: Outcome, every: bool = False) -> list[tuple[str, str, str]]:
    """The label, value and note of each result that has one value; the details only if `every`."""
    entries = (*(() if outcome.axis else outcome.results), *outcome.overall)
    shown = (entry for entry in entries if entry.label and (every or not entry.detail))
    return [(entry.label, _with_interval(entry), _note(entry, entry.at)) for entry in shown]


def sweep_rows(outcome: Outcome) -> list[Sequence[str]]:
    """A row of labels, a row of units, and a row for each point."""
    entries = [outcome.axis] if outcome.axis else []
    for entry in _in_a_sweep(outcome):
        entries += [entry] if entry.unit or _varies(entry) else []
        entries += filter(_varies, entry.at)
    columns = []
    for entry in entries:
        columns.append([entry.label, entry.shown().unit, *entry.cells()])
        if entry.low is not None:
            columns.append(["", "95 %", *entry.intervals()])
    return list(zip(*columns, strict=True))


def legend(outcome: Outcome) -> list[tuple[str, str]]:
    """What the columns of a sweep mean, with the directions and the text that do not vary."""
    notes = []
    for entry in _in_a_sweep(outcome):
        text = "" if entry.unit or _varies(entry) else f"{entry.cells()[0]},"
        fixed = (replace(at, value=at.value[0]) for at in entry.at if not _varies(at))
        if note := f"{text} {_note(entry, fixed)}".strip(" ,"):
            notes.append((entry.label, note))
    return list(dict.fromkeys(notes))


def _with_interval(entry: Entry) -> str:
    if entry.low is None or (interval := entry.intervals()[0]) == "–":
        return entry.text()
    return f"{entry.text()} ({interval})"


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

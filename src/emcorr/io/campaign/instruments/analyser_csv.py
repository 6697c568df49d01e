"""The CSV files of Keysight (PNA, FieldFox) and of Rohde & Schwarz analysers."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io.campaign.endings import AGAIN
from emcorr.io.campaign.instruments import parameters, traces
from emcorr.io.campaign.instruments.blocks import Block
from emcorr.io.campaign.instruments.csv_sections import Section, axis_of, sections_in
from emcorr.io.campaign.instruments.cursor import Cursor
from emcorr.io.campaign.labelled.labels import LONGEST_NAME
from emcorr.io.campaign.records import LEAST_HERTZ, Choices, Record
from emcorr.io.campaign.scaling import axis_unit, scaled
from emcorr.io.text import listed, quoted

_PARAMETER = re.compile(r"(?<![a-z])S(?:(\d)_?(\d)|(\d+)_(\d+))(?!\d)", re.IGNORECASE)
_CONVERTED = re.compile(r"(?:(?<![a-z])[YZ] ?(?:<-|[-←\ufffd?])|1/) ?S\d", re.IGNORECASE)  # Z←S11
_PARTS = {  # by R&S's prefix, or by Keysight's format and unit
    "re": r"re:(.+)|(.+?) *+(?:\(real\)|real *+\(u?\))",
    "im": r"im:(.+)|(.+?) *+(?:\(imag\w*\)|imag\w* *+\(u?\))",
    "db": r"db:(.+)|(.+?) *+(?:log ?mag *+)?[(\[]db[)\]]",
    "dbm": r"dbm:(.+)|(.+?) *+(?:log ?mag *+)?[(\[]dbm[)\]]",
    "mag": r"(?:mag|lin):(.+)|(.+?) *+(?:\((?:lin ?)?mag\)|lin ?mag *+\(u?\))",
    "rad": r"(?:ang:|phase:)(.+?) *+\[rad\]|(.+?) *+(?:(?:unwrapped )?phase *+)?[(\[]rad\w*[)\]]",
    "deg": r"(?:ang|phase):(.+)|(.+?) *+(?:(?:unwrapped )?phase *+)?[(\[](?:deg\w*|°|\ufffd)[)\]]",
}
_PAIRS: dict[tuple[str, str], parameters.Pair] = {
    ("re", "im"): "RI",
    ("mag", "deg"): "MA",
    ("db", "deg"): "DB",
    ("mag", "rad"): "MA",
    ("db", "rad"): "DB",
}


def read(path: Path, choices: Choices) -> Record:
    """The S-parameters of all blocks, or of the block or trace that `choices.variable` names."""
    cursor, comments, notes = Cursor(path), list[str](), list[str]()
    sections = _with_parts_joined(sections_in(cursor, comments))
    if not sections:
        raise InputError(f"{path} holds no block of data. {AGAIN}")
    wanted = (choices.variable or "").casefold()
    if named := [section for section in sections if section.name.casefold() == wanted]:
        sections, wanted = named, ""
    blocks = [block for section in sections if (block := _block(cursor, section, wanted, notes))]
    if not blocks:
        found = dict.fromkeys(
            _split(one)[0] for section in sections for one in section.headings[1:]
        )
        what = f"no trace or block {quoted(choices.variable or '')}" if wanted else "no S-parameter"
        raise cursor.error(
            f"found {what} among the traces {listed(map(quoted, found))}. Save S-parameters, or "
            "name with --variable the trace that is to stand for S21.",
            sections[0].line,
        )
    maker = "Keysight" if b"BEGIN" in cursor.data[: 2**14].upper() else "Rohde & Schwarz"
    return traces.record(path, choices, f"{maker} CSV", blocks, comments, notes)


def _with_parts_joined(sections: Iterable[Section]) -> list[Section]:
    """A FieldFox saves the magnitude and the phase of a parameter in a block each."""
    joined: list[Section] = []
    for section in sections:
        at = next(
            (at for at, one in enumerate(joined[-8:][::-1]) if _completes(section, one)), None
        )
        if at is None:
            joined.append(section)
        else:
            first = joined[~at]
            rows = np.hstack([first.rows, section.rows[:, 1:]])
            joined[~at] = first._replace(headings=first.headings + section.headings[1:], rows=rows)
    return joined


def _completes(section: Section, other: Section) -> bool:
    """Whether two blocks of one sweep hold the two halves of each trace."""
    ours, theirs = (list(map(_split, one.headings[1:])) for one in (section, other))
    return (
        len(ours) == len(theirs)
        and all(
            trace == name and ((part, half) in _PAIRS or (half, part) in _PAIRS)
            for (trace, part), (name, half) in zip(ours, theirs, strict=True)
        )
        and np.array_equal(section.rows[:, 0], other.rows[:, 0])
    )


def _split(heading: str) -> tuple[str, str]:
    """The name of a trace, and which part of it a column holds, or ""."""
    if len(heading) <= LONGEST_NAME:
        for part, spelling in _PARTS.items():
            if match := re.fullmatch(spelling, heading, re.IGNORECASE):
                return (match[1] or match[2]).strip(), part
    return heading, ""


def _parameter(trace: str) -> str | None:
    match = None if _CONVERTED.search(trace) else _PARAMETER.search(trace)
    return match and parameters.name(*(int(port[:4]) for port in match.groups() if port))


def _block(cursor: Cursor, section: Section, wanted: str, notes: list[str]) -> Block | None:
    """The traces of a section that are S-parameters, or the one that is `wanted`."""
    columns: dict[str, dict[str, FloatArray]] = defaultdict(dict)
    for heading, column in zip(section.headings[1:], section.rows.T[1:], strict=True):
        trace, part = _split(heading)
        name = _parameter(trace)
        if wanted and wanted not in (trace.casefold(), trace.casefold().partition("_")[0], name):
            continue
        if not part or not (wanted or (name and not trace.lower().startswith("mem"))):
            notes.append(f"The column {quoted(heading)} is not used.")
            continue
        if name is None:
            name = "s21"
            notes.append(f"The trace {quoted(trace)} stands for S21.")
        if not np.array_equal(columns[name].setdefault(part, column), column, equal_nan=True):
            raise cursor.error(
                f"{name.upper()} stands in several traces, which differ. Choose one with "
                f"--variable, such as {quoted(trace)}.",
                section.line,
            )
        fault = f"found no number under {quoted(heading)}. Mend it, or export the file again."
        traces.require(cursor.path, section.lines, ~np.isnan(column), fault)
    if not columns:
        return None
    kind, scale = _axis(cursor, section, notes)
    return Block(
        name=section.name,
        kind=kind,
        axis=scaled(section.rows[:, 0], scale),
        lines=section.lines,
        traces={name: _trace(cursor, section, name, parts) for name, parts in columns.items()},
    )


def _axis(cursor: Cursor, section: Section, notes: list[str]) -> tuple[str, float]:
    word, spelling = axis_of(section.headings[0])
    if word in ("trigger", "point"):
        return "state", 1.0
    if not spelling and word == "freq" and (section.rows[:, 0] < LEAST_HERTZ).all():
        raise cursor.error(
            f"{quoted(section.headings[0])} has no unit, and its numbers could be Hz, MHz or GHz. "
            "Put the unit in the heading, as in Freq(GHz).",
            section.line,
        )
    if not spelling and word != "power":
        spelling = "Hz" if word == "freq" else "s"
        notes.append(f"The first column has no unit, and is read in {spelling}.")
    if unit := axis_unit(spelling):
        return unit
    raise cursor.error(
        f"the sweep is over {quoted(section.headings[0])}, but it must be over frequency or time, "
        "in a unit such as Hz or s.",
        section.line,
    )


def _trace(
    cursor: Cursor, section: Section, name: str, parts: dict[str, FloatArray]
) -> NDArray[Any]:
    """Complex values if there is a pair of columns, or else the power."""
    values: NDArray[Any]
    if pair := next((pair for pair in _PAIRS if set(pair) <= set(parts)), None):
        numbers = np.column_stack([parts[part] for part in pair])
        with np.errstate(over="ignore"):
            numbers[:, 1] *= np.degrees(1) if "rad" in pair else 1
        values = parameters.from_pairs(numbers, _PAIRS[pair])[:, 0]
    elif parts.keys() & {"mag", "db", "dbm"}:
        level = parts["dbm"] - 30 if "dbm" in parts else parts.get("db", np.zeros(1))
        with np.errstate(over="ignore"):
            values = parts["mag"] ** 2 if "mag" in parts else 10 ** (level / 10)
    else:
        raise cursor.error(
            f"{name.upper()} has neither a magnitude nor both a real and an imaginary part. "
            "Save complex data.",
            section.line,
        )
    traces.require_measured(cursor.path, section.lines, values)
    return values

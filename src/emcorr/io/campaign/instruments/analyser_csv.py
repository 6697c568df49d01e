"""The CSV files of Keysight (PNA, FieldFox) and of Rohde & Schwarz analysers."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, IntArray
from emcorr.io.campaign.instruments import parameters, traces
from emcorr.io.campaign.instruments.blocks import Block, combined
from emcorr.io.campaign.instruments.cursor import AGAIN, CUT_SHORT, Cursor
from emcorr.io.campaign.records import Choices, Record
from emcorr.io.text import listed, quoted

_AXIS = re.compile(r"(freq|time|trigger|point|power)\w*+ *+(?:[(\[](.*)[)\]])?", re.IGNORECASE)
_PARAMETER = re.compile(r"(?<![a-z])S(?:(\d)_?(\d)|(\d+)_(\d+))(?!\d)", re.IGNORECASE)
_PARTS = {  # by R&S's prefix, or by Keysight's format and unit
    "re": r"re:(.+)|(.+?) *+(?:\(real\)|real *+\(u?\))",
    "im": r"im:(.+)|(.+?) *+(?:\(imag\w*\)|imag\w* *+\(u?\))",
    "db": r"db:(.+)|(.+?) *+(?:log ?mag *+)?[(\[]db[)\]]",
    "mag": r"(?:mag|lin):(.+)|(.+?) *+(?:\((?:lin ?)?mag\)|lin ?mag *+\(u?\))",
    "deg": r"ang:(.+)|(.+?) *+(?:(?:unwrapped )?phase *+)?[(\[](?:deg\w*|°|\ufffd)[)\]]",
}
_PAIRS: dict[tuple[str, str], parameters.Pair] = {
    ("re", "im"): "RI",
    ("mag", "deg"): "MA",
    ("db", "deg"): "DB",
}
_LONGEST_HEADING = 200


class _Table(NamedTuple):
    name: str
    line: int  # of the headings
    headings: list[str]
    rows: FloatArray
    lines: IntArray


def read(path: Path, choices: Choices) -> Record:
    """The S-parameters of all blocks, or of the block or trace that `choices.variable` names."""
    cursor, comments, notes = Cursor(path), list[str](), list[str]()
    tables = [part for table in _tables(cursor, comments) for part in _by_axis(cursor, table)]
    if not tables:
        raise InputError(f"{path} holds no block of data. {AGAIN}")
    wanted = (choices.variable or "").casefold()
    if named := [table for table in tables if table.name.casefold() == wanted]:
        tables, wanted = named, ""
    blocks = [block for table in tables if (block := _block(cursor, table, wanted, notes))]
    if not blocks:
        found = dict.fromkeys(_split(one)[0] for table in tables for one in table.headings[1:])
        what = f"no trace or block {quoted(choices.variable or '')}" if wanted else "no S-parameter"
        raise cursor.error(
            f"found {what} among the traces {listed(map(quoted, found))}. Save S-parameters, or "
            "name with --variable the trace that is to stand for S21.",
            tables[0].line,
        )
    block, joining = combined(path, blocks)
    return traces.record(
        path,
        choices,
        format="Keysight CSV" if b"BEGIN" in cursor.data[: 2**14] else "Rohde & Schwarz CSV",
        kind=block.kind,
        axis=block.axis,
        lines=block.lines,
        traces=block.traces,
        carrier=traces.carrier_in(comments),
        notes=notes + joining,
    )


def _tables(cursor: Cursor, comments: list[str]) -> Iterator[_Table]:
    """Each run of numbers with its headings. Keysight's stand between BEGIN and END."""
    name, count = None, 0
    while not cursor.ended:
        line, text = cursor.line, cursor.take()
        bare = text.strip('",; \t')
        if not bare or bare[0] in "!#":
            comments.append(bare)
        elif bare.upper() == "END":
            name = None
        elif name is None and bare.upper().split()[0] == "BEGIN":
            name = bare[5:].strip()
            if not name and (text := _commented_headings(comments)):
                yield _table(cursor, "block 1", text, line)
        elif _AXIS.match(bare):
            count += 1
            yield _table(cursor, name or f"block {count}", text, line)
        elif count or name is not None:
            raise cursor.error(
                f"found {quoted(text)} where headings such as Freq(Hz) should be. {AGAIN}", line
            )
        else:
            comments.append(bare)
            if re.match(r"[-+]?[\d.]++[,;\t]", bare):
                raise cursor.error(f"found numbers before any headings. {AGAIN}", line)
    if name is not None:
        raise cursor.error(f"the last block has no END. {CUT_SHORT}", cursor.line - 1)


def _commented_headings(comments: list[str]) -> str:
    """A FieldFox names its columns and their units in comments."""
    said = dict(re.findall(r"^! ?(DATA UNIT|FREQ UNIT|DATA) +(.+)", "\n".join(comments), re.M))
    if "DATA" not in said:
        return ""
    axis, *others = said["DATA"].split(",")
    unit = said.get("DATA UNIT", "")
    headings = [one if "(" in one else f"{one}({unit})" for one in others]
    return ",".join([f"{axis}({said.get('FREQ UNIT', 'Hz')})", *headings])


def _table(cursor: Cursor, name: str, text: str, line: int) -> _Table:
    outside = re.sub(r'"[^"]*+"', "", text)
    delimiter = next((mark for mark in ";\t," if mark in outside), " ")
    cells = re.findall(rf'(?:"[^"]*+"|[^"{delimiter}])++', text)
    headings = [heading for cell in cells if (heading := cell.replace('"', "").strip())]
    found = cursor.numbers(delimiter)
    following = cursor.peek().strip('",; \t')
    if following and not (
        following.upper() == "END" or following[0] == "#" or _AXIS.match(following)
    ):
        raise cursor.not_a_number()
    if not found.counts.size:
        raise cursor.error(f"the headings are followed by no data. {AGAIN}", line)
    if (wrong := np.flatnonzero(found.counts != len(headings))).size:
        cut = cursor.ended and wrong[0] == found.counts.size - 1
        raise cursor.error(
            f"found {found.counts[wrong[0]]} numbers, but line {line} has {len(headings)} "
            f"headings. {CUT_SHORT if cut else 'Mend the row, or export the file again.'}",
            found.lines[wrong[0]],
        )
    return _Table(name, line, headings, found.values.reshape(-1, len(headings)), found.lines)


def _by_axis(cursor: Cursor, table: _Table) -> Iterator[_Table]:
    """Channels may stand side by side, each behind an axis of its own."""
    starts = [index for index, one in enumerate(table.headings) if _AXIS.fullmatch(one)]
    if starts[:1] != [0]:
        first = quoted("".join(table.headings[:1]))
        raise cursor.error(
            f"the first heading is {first}, but it must be like Freq(Hz).", table.line
        )
    for index, (start, stop) in enumerate(zip(starts, [*starts[1:], None], strict=True), 1):
        yield table._replace(
            name=table.name if len(starts) == 1 else f"CH{index}",
            headings=table.headings[start:stop],
            rows=table.rows[:, start:stop],
        )


def _split(heading: str) -> tuple[str, str]:
    """The name of a trace, and which part of it a column holds, or ""."""
    if len(heading) <= _LONGEST_HEADING:
        for part, spelling in _PARTS.items():
            if match := re.fullmatch(spelling, heading, re.IGNORECASE):
                return (match[1] or match[2]).strip(), part
    return heading, ""


def _parameter(trace: str) -> str | None:
    match = _PARAMETER.search(trace)
    return match and parameters.name(*(int(port[:4]) for port in match.groups() if port))


def _block(cursor: Cursor, table: _Table, wanted: str, notes: list[str]) -> Block | None:
    """The traces of a table that are S-parameters, or the one that is `wanted`."""
    columns: dict[str, dict[str, FloatArray]] = defaultdict(dict)
    for heading, column in zip(table.headings[1:], table.rows.T[1:], strict=True):
        trace, part = _split(heading)
        name = _parameter(trace)
        if wanted and wanted not in (trace.casefold(), trace.casefold().partition("_")[0], name):
            continue
        if not part or not (wanted or (name and not trace.startswith("Mem"))):
            notes.append(f"The column {quoted(heading)} is not used.")
            continue
        if name is None:
            name = "s21"
            notes.append(f"The trace {quoted(trace)} stands for S21.")
        if not np.array_equal(columns[name].setdefault(part, column), column):
            raise cursor.error(
                f"{name.upper()} stands in several traces, which differ. Choose one with "
                f"--variable, such as {quoted(trace)}.",
                table.line,
            )
    if not columns:
        return None
    kind, scale = _axis(cursor, table, notes)
    return Block(
        name=table.name,
        kind=kind,
        axis=traces.scaled(table.rows[:, 0], scale),
        lines=table.lines,
        traces={name: _trace(cursor, table, name, parts) for name, parts in columns.items()},
    )


def _axis(cursor: Cursor, table: _Table, notes: list[str]) -> tuple[str, float]:
    match = _AXIS.fullmatch(table.headings[0])
    assert match
    word, spelling = match[1].lower(), match[2]
    if word in ("trigger", "point"):
        return "state", 1.0
    if not spelling and word != "power":
        spelling = "Hz" if word == "freq" else "s"
        notes.append(f"The first column has no unit, and is read in {spelling}.")
    if unit := traces.axis_unit(spelling or ""):
        return unit
    raise cursor.error(
        f"the sweep is over {quoted(table.headings[0])}, but it must be over frequency or time, "
        "in a unit such as Hz or s.",
        table.line,
    )


def _trace(cursor: Cursor, table: _Table, name: str, parts: dict[str, FloatArray]) -> NDArray[Any]:
    """Complex values if there is a pair of columns, or else the power."""
    values: NDArray[Any]
    if pair := next((pair for pair in _PAIRS if set(pair) <= set(parts)), None):
        numbers = np.column_stack([parts[part] for part in pair])
        values = parameters.from_pairs(numbers, _PAIRS[pair])[:, 0]
    elif "mag" in parts or "db" in parts:
        with np.errstate(over="ignore"):
            values = parts["mag"] ** 2 if "mag" in parts else 10 ** (parts["db"] / 10)
    else:
        raise cursor.error(
            f"{name.upper()} has neither a magnitude nor both a real and an imaginary part. "
            "Save complex data.",
            table.line,
        )
    traces.require(cursor.path, table.lines, np.isfinite(values), "a value is not finite. Mend it.")
    return values

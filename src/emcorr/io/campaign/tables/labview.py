"""LabVIEW measurement files (.lvm): segments of rows, each behind a header of tags.

The first column is X, and a channel's tags stand in the channel's column. The segments are read as
one table, whose headings are the names of the channels.
"""

from dataclasses import dataclass, field, replace
from pathlib import Path

from emcorr.core.errors import InputError
from emcorr.io.campaign.endings import AGAIN, CUT_SHORT
from emcorr.io.campaign.labelled.labels import parse_label
from emcorr.io.campaign.records import Choices, Record
from emcorr.io.campaign.tables.opening import check_ending
from emcorr.io.campaign.tables.reading import record_of
from emcorr.io.table import numerals
from emcorr.io.table.headings import parse_heading
from emcorr.io.table.model import Table
from emcorr.io.table.outline import Outline
from emcorr.io.text import MAX_CELLS, quoted, read_lines

_X = "X_Value"
_TAGS = {"Multi_Headings", "X_Columns"}  # of the file; and those of a segment:
_TAGS |= {"Samples", "X0", "Delta_X", "X_Dimension", "X_Unit_Label", "Y_Unit_Label"}


@dataclass(slots=True)
class _Segment:
    tags: dict[str, list[str]]  # those of the file's header too
    line: int  # of the names
    names: list[str]  # of the columns, less that of the comments
    rows: dict[int, list[str]] = field(default_factory=dict)  # by line

    def tag(self, name: str, column: int = 1) -> str:
        cells = self.tags.get(name, [])
        return cells[column] if column < len(cells) else ""

    def number(self, name: str) -> float:
        return (numerals.value(self.tag(name)) or 0.0).real


def read(path: Path, choices: Choices) -> Record:
    """The record of all segments, which must have the same channels."""
    if choices.sheet is not None:
        raise InputError(f"{path} is no workbook, so leave out --sheet (sheet= in Python).")
    lines, notes = read_lines(path), list[str]()
    declared = (line[9] for line in lines[:50] if line.startswith("Separator") and line[9:])
    separator = next(declared, "\t")
    first, *others = segments = _segments(path, lines, separator)
    headings = _headings(first)
    for segment in others:
        if _headings(segment) != headings:
            raise InputError(
                f"{path}, line {segment.line}: the channels differ from those on line "
                f"{first.line}. Save the same ones in each segment."
            )
    if not headings[0] and first.tag("X_Columns") != "No":
        notes.append(f"{_X} only counts or times the rows, and is not used.")
    rows = {
        line: cells
        for segment in segments
        for line, cells in _with_one_x(path, segment, is_used=bool(headings[0])).items()
    }
    outline = Outline(tuple(map(parse_heading, headings)), first.line, min(rows), {})
    columns = list(map(list, zip(*rows.values(), strict=True)))
    table = Table(str(path), outline, separator, list(rows), columns)
    check_ending(path, table)
    record = record_of(table.where(choices.where), choices, notes)
    return replace(record, format=f"LabVIEW, {record.format}")


def _segments(path: Path, lines: list[str], separator: str) -> list[_Segment]:
    segments: list[_Segment] = []
    tags: dict[str, list[str]] = {}
    opened, is_special, room = 0, False, MAX_CELLS  # `opened` is the first line of a header
    for line, text in enumerate(lines, 1):
        cells = [cell.strip() for cell in text.split(separator)]
        if cells[0] in ("***Start_Special***", "***End_Special***"):
            is_special = cells[0] == "***Start_Special***"
        elif is_special or not any(cells):
            continue
        elif cells[0] == "***End_of_Header***":
            opened = 0
        elif cells[0] == _X:
            names = cells[: cells.index("Comment")] if "Comment" in cells else cells
            segments.append(
                _Segment({name: tags[name] for name in _TAGS & tags.keys()}, line, names)
            )
        elif cells[0][:1].isalpha():
            opened, tags[cells[0]] = opened or line, cells
        elif opened or not segments:
            break
        else:
            width = len(segments[-1].names)
            if len(cells) < width:
                raise InputError(
                    f"{path}, line {line}: found {len(cells)} cell(s), but line "
                    f"{segments[-1].line} names {width}. "
                    f"{CUT_SHORT if line == len(lines) else AGAIN}"
                )
            if (room := room - width) < 0:
                raise InputError(f"{path} has more than {MAX_CELLS:,} cells, which is the limit.")
            segments[-1].rows[line] = cells[:width]
    if opened or is_special:
        found = quoted(lines[opened - 1]) if opened else "a special block"
        raise InputError(f"{path}, line {opened or line}: {found} has no end as a header. {AGAIN}")
    if not segments or not all(one.rows and one.names[1:] for one in segments):
        raise InputError(f"{path} lacks the rows of a segment, or their names. {AGAIN}")
    return segments


def _headings(segment: _Segment) -> list[str]:
    """The channels with their units, and what X is, or "" for an X that is not used."""
    headings = [""]
    for column, name in enumerate(segment.names[1:], 1):
        label, unit = parse_label(name), segment.tag("Y_Unit_Label", column)
        is_stated = label.unit or label.key_unit or not unit
        headings.append("" if name == _X else name if is_stated else f"{name} ({unit})")
    dimension = (segment.tag("X_Dimension") or "Time").lower()
    unit = segment.tag("X_Unit_Label") or {"time": "s", "frequency": "Hz"}.get(dimension, "")
    # LabVIEW gives any plain array a time in steps of 1.
    is_count = segment.number("Delta_X") in (0, 1) or any(parse_label(h).is_key for h in headings)
    if dimension != "time" or not is_count:
        headings[0] = f"{dimension} ({unit})" if unit else dimension
    return headings


def _with_one_x(path: Path, segment: _Segment, *, is_used: bool) -> dict[int, list[str]]:
    """The rows with X in the first column alone. If it is not saved, the header gives its steps."""
    samples = segment.number("Samples")
    if segment.tag("Multi_Headings") == "Yes" and len(segment.rows) < samples:
        raise InputError(
            f"{path}, line {max(segment.rows)}: the segment has {len(segment.rows):,} rows of the "
            f"{samples:,.0f} that it declares. It was probably cut short. {AGAIN}"
        )
    start, step = segment.number("X0"), segment.number("Delta_X")
    is_sweep = segment.tag("X_Dimension").lower() == "frequency" and samples >= 1
    repeats = [column for column, name in enumerate(segment.names) if column and name == _X]
    is_saved = segment.tag("X_Columns") != "No"
    for count, (line, cells) in enumerate(segment.rows.items()):
        for column in repeats:
            if is_used and cells[column] != cells[0]:
                raise InputError(
                    f"{path}, line {line}: the channels have different values of X. Save those "
                    "that share one axis in a file of their own."
                )
            cells[column] = ""
        if not is_used:
            cells[0] = ""
        elif not is_saved:
            cells[0] = f"{start + step * (count % samples if is_sweep else count):.15e}"
    return segment.rows

"""CITI files: packages of arrays over the frequency, and over up to two outer variables."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.core import units
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, IntArray
from emcorr.io.campaign.endings import AGAIN, CUT_SHORT
from emcorr.io.campaign.instruments import parameters, traces
from emcorr.io.campaign.instruments.blocks import Block, combined
from emcorr.io.campaign.instruments.cursor import PADDING, Cursor, begins_with_numbers
from emcorr.io.campaign.instruments.scanner import Scan, joined
from emcorr.io.campaign.labelled.labels import parse_label
from emcorr.io.campaign.records import LARGEST, Choices, Record, is_measurable
from emcorr.io.campaign.scaling import scaled
from emcorr.io.table import numerals
from emcorr.io.text import listed, quoted

_PARAMETER = re.compile(r"S(?:\[([0-9]{1,3}),([0-9]{1,3})\]|([0-9])([0-9]))?", re.IGNORECASE)
_PAIRS: dict[str, parameters.Pair] = {"RI": "RI", "MAGANGLE": "MA", "DBANGLE": "DB"}
_MOST_VARIABLES = 3  # position, state and frequency


@dataclass(slots=True)
class _Package:
    """What a package declares, and the lists and arrays that have come so far."""

    name: str = ""
    variables: list[tuple[str, int]] = field(default_factory=list)  # the last varies fastest
    arrays: list[tuple[str, str]] = field(default_factory=list)  # the name and format of each
    lists: list[FloatArray] = field(default_factory=list)
    data: list[Scan] = field(default_factory=list)
    lines: IntArray | None = None  # of the last list

    @property
    def points(self) -> int:
        return math.prod(count for _, count in self.variables)


def read(path: Path, choices: Choices) -> Record:
    """The S-parameters of all packages, or the package or parameter `choices.variable`."""
    cursor, comments, notes = Cursor(path), list[str](), list[str]()
    packages = list(_packages(cursor, comments))
    wanted = choices.variable
    if named := [one for one in packages if wanted and one.name.casefold() == wanted.casefold()]:
        packages, wanted = named, None
    if len(packages) > 1 and any(len(package.variables) > 1 for package in packages):
        raise InputError(
            f"{path} holds the packages {listed(quoted(one.name) for one in packages)}, with "
            "several sweeps in one. Choose one with --variable."
        )
    blocks = [_block(cursor, package, notes) for package in packages]
    blocks = [replace(one, traces=parameters.chosen(path, one.traces, wanted)) for one in blocks]
    if len(packages[0].variables) > 1 or not packages[0].lists:
        return _nested(cursor, packages[0], combined(path, blocks)[0], notes)
    return traces.record(path, choices, "CITI", blocks, comments, notes)


def _packages(cursor: Cursor, comments: list[str]) -> Iterator[_Package]:
    package, begun = _Package(), False
    while not cursor.ended:
        line, text = cursor.line, cursor.take().strip(PADDING)
        word, *rest = text.split() or ["#"]
        word = word.upper()
        begun |= word in ("CITIFILE", "NAME", "VAR", "DATA") or begins_with_numbers(text)
        if word[0] in "#!" or word in ("COMMENT", "CONSTANT") or not begun:
            comments.append(text)
        elif word in ("CITIFILE", "NAME"):
            if package.data:
                yield _complete(cursor, package, line)
                package = _Package()
            package.name = " ".join(rest) if word == "NAME" else package.name
        elif word == "VAR" and rest and re.fullmatch("0{0,9}[1-9][0-9]{0,9}", rest[-1]):
            if len(package.variables) == _MOST_VARIABLES:
                raise cursor.error(f"the limit is {_MOST_VARIABLES} VAR statements. {AGAIN}", line)
            package.variables.append((rest[0], int(rest[-1])))
        elif word == "DATA" and len(rest) > 1:
            package.arrays.append(("".join(rest[:-1]), rest[-1].upper()))
        elif word in ("VAR_LIST_BEGIN", "SEG_LIST_BEGIN"):
            _add_list(cursor, package, line, segments=word[0] == "S")
        elif word == "BEGIN":
            _add_array(cursor, package, line)
        else:
            raise cursor.error(
                f"found {quoted(text)}, which is no statement of CITI. {AGAIN}", line
            )
    yield _complete(cursor, package, cursor.line - 1)


def _complete(cursor: Cursor, package: _Package, line: int) -> _Package:
    if not package.data or len(package.data) < len(package.arrays):
        raise cursor.error(
            f"found {len(package.data)} arrays up to here, but {len(package.arrays)} are declared. "
            f"{CUT_SHORT if cursor.ended else AGAIN}",
            line,
        )
    if len(package.lists) not in (0, len(package.variables)):
        raise cursor.error(
            f"found {len(package.variables)} variables and {len(package.lists)} lists of values, "
            "but there must be a list for each.",
            line,
        )
    return package


def _add_list(cursor: Cursor, package: _Package, line: int, segments: bool) -> None:
    if len(package.lists) == len(package.variables):
        raise cursor.error(f"no VAR statement declares this list. {AGAIN}", line)
    name, count = package.variables[len(package.lists)]
    if segments:
        values, package.lines = _segments(cursor)
    else:
        found = _up_to_end(cursor, 1)
        values, package.lines = found.values, found.lines
    if values.size != count:
        raise cursor.error(
            f"the list has {values.size:,} values, but VAR {name} declares {count:,}. {AGAIN}", line
        )
    traces.require(cursor.path, package.lines, is_measurable(values), "the value is out of range.")
    package.lists.append(values)


def _segments(cursor: Cursor) -> tuple[FloatArray, IntArray]:
    values, lines = [np.empty(0)], [np.empty(0, int)]
    room = len(cursor.data) // 2  # each point needs a line of data, so no more can be meant
    while (text := cursor.take().strip(PADDING)).upper() not in ("SEG_LIST_END", "END"):
        if not text and not cursor.ended:
            continue
        word, *rest = text.split() or [""]
        start, stop, count = numerals.values(rest).real.tolist() if len(rest) == 3 else [0.0] * 3
        if word.upper() != "SEG" or not 1 <= count <= room or not abs(stop) + abs(start) < LARGEST:
            raise cursor.error(
                f"found {quoted(text)}, but a segment reads 'SEG start stop points', for points "
                f"that the file holds. {AGAIN}",
                cursor.line - 1,
            )
        values.append(np.linspace(start, stop, int(count)))
        lines.append(np.full(int(count), cursor.line - 1))
        room -= int(count)
    return np.concatenate(values), np.concatenate(lines)


def _add_array(cursor: Cursor, package: _Package, line: int) -> None:
    if len(package.data) == len(package.arrays) or not package.variables:
        raise cursor.error(f"no VAR and DATA statements declare this array. {AGAIN}", line)
    name, form = package.arrays[len(package.data)]
    if form not in (*_PAIRS, "MAG", "DB"):
        raise cursor.error(f"{name} has the unknown format {quoted(form)}. Export RI.", line)
    found = _up_to_end(cursor, 2 if form in _PAIRS else 1)
    if found.counts.size != package.points:
        raise cursor.error(
            f"{name} has {found.counts.size:,} points of the {package.points:,} declared. {AGAIN}",
            line,
        )
    package.data.append(found)


def _up_to_end(cursor: Cursor, width: int) -> Scan:
    """Lines of `width` numbers. Writers close a list with END as well as with VAR_LIST_END."""
    delimiter = cursor.delimiter()
    if width == 1 and re.fullmatch(r"[-+]?\d++,\d[^,]*+", cursor.peek()):
        delimiter = " "  # a decimal comma
    parts = [cursor.numbers(delimiter)]
    while cursor.peek().startswith("#"):
        cursor.take()
        parts.append(cursor.numbers(delimiter))
    if cursor.ended:
        raise cursor.error(f"the block has no END. {CUT_SHORT}", cursor.line - 1)
    if cursor.peek().strip(PADDING).upper() not in ("END", "VAR_LIST_END"):
        raise cursor.not_a_number()
    cursor.take()
    found = joined(parts)
    fault = f"each line here must hold {width} number{'s' * (width > 1)}. "
    fault += "If they have decimal commas, part them by blanks." if delimiter == "," else AGAIN
    traces.require(cursor.path, found.lines, found.counts == width, fault)
    return found


def _block(cursor: Cursor, package: _Package, notes: list[str]) -> Block:
    found: dict[str, NDArray[Any]] = {}
    for (name, form), data in zip(package.arrays, package.data, strict=True):
        if match := _PARAMETER.fullmatch(name):
            ports = [int(port) for port in match.groups() if port] or [1, 1]
            if parameters.name(*ports) in found:
                raise cursor.error(f"{name} is given a second time. Keep one.", data.lines[0])
            found[parameters.name(*ports)] = _values(cursor, data, form)
    names = [name for name, _ in package.arrays]
    if not found:
        raise InputError(f"{cursor.path} holds {listed(names)}, but no S-parameter. Export those.")
    if others := [name for name in names if not _PARAMETER.fullmatch(name)]:
        notes.append(f"Only the S-parameters are used, and not {listed(others)}.")
    name, count = package.variables[-1]
    if not name.lower().startswith(("freq", "time")):
        raise InputError(
            f"{cursor.path}: the last VAR is {quoted(name)}, but it must be FREQ or TIME."
        )
    kind = "time" if name.lower().startswith("time") else "frequency"
    axis = package.lists[-1] if package.lists else np.full(count, np.nan)
    return Block(
        name=package.name,
        kind=kind,
        axis=scaled(axis, _scale(cursor, name, kind)),
        lines=package.data[0].lines[:count] if package.lines is None else package.lines,
        traces=found,
    )


def _scale(cursor: Cursor, name: str, kind: str) -> float:
    """The size of the unit that a variable's name ends in, or else that of Hz, s or a degree."""
    usual = {"frequency": "Hz", "time": "s", "angle": "deg"}[kind]
    try:
        return units.unit(kind, parse_label(name).key_unit or usual).scale
    except InputError as error:
        raise InputError(f"{cursor.path}: in VAR {quoted(name)}, {error}") from None


def _values(cursor: Cursor, data: Scan, form: str) -> NDArray[Any]:
    values: NDArray[Any]
    if form in _PAIRS:
        values = parameters.from_pairs(data.values, _PAIRS[form])
    else:
        with np.errstate(over="ignore"):
            values = data.values**2 if form == "MAG" else 10 ** (data.values / 10)
    traces.require_measured(cursor.path, data.lines, values)
    return values


def _nested(cursor: Cursor, package: _Package, block: Block, notes: list[str]) -> Record:
    """The variable outside the sweep counts the states, and one outside that the positions."""
    shape = (1, 1, *(count for _, count in package.variables))[-3:]
    traces.require(cursor.path, block.lines, ~(block.axis < 0), "the value is negative. Mend it.")
    if block.kind == "time" and not package.lists:
        raise InputError(f"{cursor.path} does not list its times. {AGAIN}")
    record = Record(
        format="CITI",
        variables={name: trace.reshape(shape) for name, trace in block.traces.items()},
        axis=block.axis,
        axis_name="delay" if block.kind == "time" else "frequency",
        lines=block.lines,
    )
    if len(package.lists) > 1:
        name, values = package.variables[-2][0], package.lists[-2]
        notes.append(f"Each value of {quoted(name)} is one state.")
        label = parse_label(name)
        if label.key == "angle" or "angle" in name.lower():
            notes += [f"{quoted(name)} is read as an angle in degrees."] * (not label.key_unit)
            record = replace(record, stir=values * _scale(cursor, name, "angle"), stir_unit="rad")
        elif label.key == "time" and label.is_key:
            record = replace(record, stir=values * _scale(cursor, name, "time"), stir_unit="s")
    if len(package.lists) == 3:
        name = package.variables[0][0]
        positions = tuple(f"{name}={one:.12g}" for one in package.lists[0])
        if len(set(positions)) < len(positions):
            raise InputError(
                f"{cursor.path}: VAR {quoted(name)} has a value twice. Give each once."
            )
        record = replace(record, positions=positions)
    return replace(record, notes=tuple(notes))

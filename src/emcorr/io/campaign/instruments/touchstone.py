"""Touchstone 1 and 2, with the time axes that analysers write beyond the specification."""

import math
import re
from pathlib import Path

import numpy as np

from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray, IntArray
from emcorr.io.campaign.endings import AGAIN, CUT_SHORT
from emcorr.io.campaign.instruments import parameters, traces
from emcorr.io.campaign.instruments.blocks import Block
from emcorr.io.campaign.instruments.cursor import PADDING, Cursor
from emcorr.io.campaign.instruments.scanner import Scan, joined
from emcorr.io.campaign.instruments.touchstone_header import (
    Header,
    keyword,
    pass_options,
    read_header,
    skip_information,
)
from emcorr.io.campaign.records import Choices, Record
from emcorr.io.campaign.scaling import scaled
from emcorr.io.text import listed, quoted

_SUFFIX = re.compile(r"\.[syzhg]([0-9]{1,9})p", re.IGNORECASE)
_NOISE_ROW = 5
_NOISE = "The noise parameters after the network data are not used."


def read(path: Path, choices: Choices) -> Record:
    """The S-parameters of a Touchstone file, for the references that it gives."""
    cursor = Cursor(path)
    header = read_header(cursor)
    options = header.options
    found = _network_data(cursor, header)
    ports = _ports(cursor, header, found)
    notes = list(header.notes)
    if header.version == 1 and ports == 2 and (network := _without_noise(found)):
        found, notes = network, [*notes, _NOISE]
    rows, lines = _rows(cursor, header, found, ports)
    notes += _read_ending(cursor)

    values = parameters.from_pairs(rows[:, 1:], options.pair)
    traces.require_measured(path, lines, values)
    matrices = _matrices(cursor, header, values, ports)
    references = _references(cursor, header, ports)
    if options.parameter != "S":
        matrices = _as_scattering(cursor, header, matrices, references, lines)
        notes.append(f"The {options.parameter}-parameters are converted to S.")
    if b"! Port Impedance" in cursor.data[: 2**14]:
        notes.append("The references are those in the '! Port Impedance' comments, as exported.")
    elif (references != 50).any():
        ohms = listed(f"{one:g}" for one in references[: ports if np.ptp(references) else 1])
        notes.append(f"The S-parameters are for references of {ohms} Ω, as in the file.")
    kind, scale = options.unit
    chosen = parameters.chosen(path, parameters.by_name(matrices), choices.variable)
    block = Block(kind=kind, axis=scaled(rows[:, 0], scale), lines=lines, traces=chosen)
    format = f"Touchstone {header.version}, {ports} port{'s' * (ports > 1)}, {options.pair}"
    return traces.record(path, choices, format, [block], header.comments, notes)


def _network_data(cursor: Cursor, header: Header) -> Scan:
    """The numbers up to the next keyword."""
    delimiter = cursor.delimiter()
    parts = [cursor.numbers(delimiter)]
    while (text := cursor.peek()).startswith("#"):
        pass_options(cursor, header, text, cursor.line)
        cursor.take()
        parts.append(cursor.numbers(delimiter))
    if not cursor.ended and not keyword(text)[0]:
        raise cursor.not_a_number()
    found = joined(parts)
    if not found.values.size:
        raise cursor.error(f"the header is followed by no network data. {AGAIN}", cursor.line - 1)
    return found


def _ports(cursor: Cursor, header: Header, found: Scan) -> int:
    """From the keyword, else from the extension, else from the length of the first row."""
    if header.ports:
        return header.ports
    if suffix := _SUFFIX.fullmatch(cursor.path.suffix):
        ports = int(suffix[1])
    else:
        ports = max(math.isqrt(_row_length(found.counts) // 2), 1)
    if not 1 <= ports <= parameters.MAX_PORTS:
        raise InputError(
            f"{cursor.path} would have {ports:,} ports, but the limits are 1 and "
            f"{parameters.MAX_PORTS}. Check its extension."
        )
    return ports


def _row_length(counts: IntArray) -> int:
    """A row goes on over the lines that hold whole pairs, since they have no frequency."""
    odd = np.flatnonzero(counts[1:] % 2)
    return int(counts[: odd[0] + 1 if odd.size else None].sum())


def _without_noise(found: Scan) -> Scan | None:
    """Version 1 has no keyword: noise rows are shorter, and begin with a step back."""
    if found.counts[-1] != _NOISE_ROW or (found.counts == _NOISE_ROW).all():
        return None
    rows = int(np.flatnonzero(found.counts != _NOISE_ROW)[-1]) + 1
    end = int(found.counts[:rows].sum())
    if end % 9 or found.values[end] > found.values[end - 9]:
        return None
    return found._replace(
        values=found.values[:end], counts=found.counts[:rows], lines=found.lines[:rows]
    )


def _rows(cursor: Cursor, header: Header, found: Scan, ports: int) -> tuple[FloatArray, IntArray]:
    """The numbers with a row for each point, and the line on which each begins."""
    width = 1 + (2 * ports**2 if header.matrix == "full" else ports * (ports + 1))
    lines = found.lines
    if (found.counts != width).any():
        lines = lines[_row_starts(cursor, header, found, width, ports)]
    if header.points not in (None, lines.size):
        short = cursor.ended and lines.size < (header.points or 0)
        raise cursor.error(
            f"found {lines.size:,} points up to here, but [Number of Frequencies] on line "
            f"{header.lines['number of frequencies']} declares {header.points:,}. "
            f"{CUT_SHORT if short else AGAIN}",
            found.lines[-1],
        )
    return found.values.reshape(-1, width), lines


def _row_starts(cursor: Cursor, header: Header, found: Scan, width: int, ports: int) -> IntArray:
    """Which lines begin a row. A row may wrap, but the next one starts on a new line."""
    counts = found.counts
    before = np.cumsum(counts) - counts
    begins = before % width == 0
    wrong = before % width + counts > width
    if header.version == 1:  # it wraps between pairs
        wrong |= (counts % 2 == 1) != begins
    wrong[-1] |= found.values.size % width != 0
    if not wrong.any():
        return np.flatnonzero(begins)
    first = int(np.flatnonzero(begins[: np.argmax(wrong) + 1])[-1])
    one_line = (counts == width).any() and ports <= 2
    length = int(counts[first]) if one_line else _row_length(counts[first:])
    advice = "Mend the row, or export the file again."
    if cursor.ended and before[first] + length == found.values.size and length < width:
        advice = CUT_SHORT
    elif not first and header.version == 1:
        advice = "Check that the extension gives the right number of ports."
    raise cursor.error(
        f"found {length:,} number{'s' * (length > 1)}, but a {ports}-port row has {width:,}. "
        f"{advice}",
        found.lines[first],
    )


def _read_ending(cursor: Cursor) -> list[str]:
    """Pass what may follow the network data, and return the notes on it."""
    notes = []
    while not cursor.ended:
        line, text = cursor.line, cursor.take()
        name = keyword(text)[0]
        if name == "begin information":
            skip_information(cursor, line)
        elif name == "noise data":
            noise = cursor.numbers(cursor.delimiter())
            fault = f"a row of noise data must have {_NOISE_ROW} numbers. {AGAIN}"
            traces.require(cursor.path, noise.lines, noise.counts == _NOISE_ROW, fault)
            notes = [_NOISE]
        elif name != "end" and text.strip(PADDING).partition("!")[0]:
            raise cursor.error(
                f"found {quoted(text)} after the network data. Keep one network in a file.", line
            )
    return notes


def _matrices(cursor: Cursor, header: Header, values: ComplexArray, ports: int) -> ComplexArray:
    if header.matrix != "full":
        rows, columns = (np.tril_indices if header.matrix == "lower" else np.triu_indices)(ports)
        matrices = np.empty((len(values), ports, ports), complex)
        matrices[:, rows, columns] = matrices[:, columns, rows] = values
        return matrices
    if ports == 2 and header.version == 2 and header.order is None:
        warn(
            "two-port-order",
            f"{cursor.path} lacks [Two-Port Data Order], so S21 is taken to come before S12, as "
            "in version 1.",
        )
    matrices = values.reshape(-1, ports, ports)
    return matrices.swapaxes(1, 2) if ports == 2 and header.order != "12_21" else matrices


def _references(cursor: Cursor, header: Header, ports: int) -> FloatArray:
    ohms = header.references or header.options.references
    if len(ohms) != ports and (header.references or len(ohms) > 1):
        raise cursor.error(
            f"found {len(ohms)} references for {ports} ports. Give one for each port.",
            header.lines["reference" if header.references else "#"],
        )
    return np.broadcast_to(np.array(ohms), ports)


def _as_scattering(
    cursor: Cursor, header: Header, matrices: ComplexArray, references: FloatArray, lines: IntArray
) -> ComplexArray:
    kind = header.options.parameter
    if kind in "HG" and references.size != 2:
        raise cursor.error(
            f"{kind}-parameters are for 2 ports, but there are {references.size}. Export S.",
            header.lines["#"],
        )
    if header.version == 1:  # it holds the normalised matrix
        references = np.ones(references.size)
    matrices = parameters.scattering(matrices, kind, references)
    fault = f"these {kind}-parameters have no finite S-parameters. Remove the point."
    traces.require(cursor.path, lines, np.isfinite(matrices), fault)
    return matrices

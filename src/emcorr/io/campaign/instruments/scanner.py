"""Lines of decimal numbers, from bytes to correctly rounded doubles.

The compiled loop takes what instruments write and stops at anything else. Its plain twin goes on
from there, so a rare spelling costs time and never changes a result.
"""

import math
import re
from array import array
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from emcorr.core.compiled import bare_kernel
from emcorr.core.types import FloatArray, IntArray

MAX_LINE_BYTES = 2**22

LINE = re.compile(rb"([^\r\n]*+)(?:\r\n?|\n|\Z)")
NUMBER = re.compile(rb"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eEdD][-+]?\d++)?|-[iI][nN][fF](?:inity)?")

_U = np.uint64  # Numba turns a sum of signed and unsigned integers into a float
_ONE, _TEN, _ZERO = _U(1), _U(10), _U(ord("0"))
_FULL = _U(10**18)  # one more digit might not fit
_TAB, _LF, _CR, _SPACE, _COMMENT, _PLUS, _MINUS, _E = b"\t\n\r !+-e"
_LOWEST, _HIGHEST = -250, 250  # powers of ten that keep all terms clear of underflow and overflow
_EXACT_TENS = np.array([float(10**power) for power in range(23)])
_SPLITTER = 2.0**27 + 1
_BLOCK = 2**18  # lines in one call of the compiled loop


class Scan(NamedTuple):
    """The numbers up to the first line that holds something else, or up to the end."""

    values: FloatArray
    counts: IntArray  # of numbers, on each line that has any
    lines: IntArray  # the numbers of those lines in the file
    offset: int  # of the line at which the scan stopped
    line: int


def scan(data: bytes, offset: int, line: int, mark: str = ".", delimiter: str = " ") -> Scan:
    """Read from `offset`, which begins `line`. Blanks part numbers too, and `!` is a comment."""
    octets, parts = np.frombuffer(data, np.uint8), []
    while True:
        # One block, larger than all else that a file needs: glibc then keeps a thread's memory
        # from file to file, where it would otherwise return it and fault it in again.
        room = min((len(data) - offset) // 16 + 64, _BLOCK)
        block = np.empty(6 * room)
        values, (counts, lines) = block[: 4 * room], block[4 * room :].view(np.int64).reshape(2, -1)
        found, rows, offset, line = _scan(
            octets, offset, line, ord(mark), ord(delimiter), values, counts, lines
        )
        values = values[:found].copy() if 2 * found < room else values[:found]
        parts.append(Scan(values, counts[:rows].copy(), lines[:rows].copy(), offset, line))
        if offset == len(data) or not rows:
            break
    if offset < len(data):
        parts.append(scan_plain(data, offset, line, mark, delimiter))
    return joined(parts)


def joined(parts: list[Scan]) -> Scan:
    """Scans that follow each other, as one."""
    full = [part for part in parts if part.values.size] or parts[:1]
    values, counts, lines = (
        np.concatenate(arrays) if len(full) > 1 else arrays[0]
        for arrays in zip(*(part[:3] for part in full), strict=True)
    )
    return Scan(values, counts, lines, parts[-1].offset, parts[-1].line)


def scan_plain(data: bytes, offset: int, line: int, mark: str = ".", delimiter: str = " ") -> Scan:
    """Equal `scan`, by Python's own `float`."""
    values, counts, lines = array("d"), array("q"), array("q")
    for match in LINE.finditer(data, offset):
        if not 0 < match.end() - offset <= MAX_LINE_BYTES:
            break
        words = split(match[1], mark, delimiter)
        if not all(map(NUMBER.fullmatch, words)):
            break
        if words:
            values.extend(float(word.lower().replace(b"d", b"e")) for word in words)
            counts.append(len(words))
            lines.append(line)
        offset, line = match.end(), line + 1
    return Scan(np.array(values), np.array(counts, int), np.array(lines, int), offset, line)


def split(line: bytes, mark: str, delimiter: str) -> list[bytes]:
    """The words of a line, with a point for the decimal mark and the mark for any point."""
    table = bytes.maketrans(f"{mark}.{delimiter}".encode(), f".{mark} ".encode())
    return line.partition(b"!")[0].translate(table).split()


def _powers_of_ten() -> FloatArray:
    """Each power as a sum of three doubles. The first two have 26 bits, and sum to the nearest."""
    rows = []
    for power in range(_LOWEST, _HIGHEST + 1):
        exact = Fraction(10) ** power
        nearest = float(exact)
        upper = nearest * _SPLITTER - (nearest * _SPLITTER - nearest)
        rows.append((upper, nearest - upper, float(exact - Fraction(nearest))))
    return np.array(rows)


_TENS = _powers_of_ten()


@bare_kernel
def _nearest(digits: Any, power: int, dropped: bool) -> float:
    """The double nearest to digits × 10^power, or NaN if it lies too near a tie to tell.

    Where both factors are doubles, one operation rounds correctly (Clinger). Otherwise the product
    is formed to about 100 bits (Dekker), and is kept if both ends of its error bound round alike.
    `dropped` says that more digits followed, which add less than one to `digits`.
    """
    if digits <= _U(2**53) and -22 <= power <= 22:
        whole = float(np.int64(digits))
        return float(whole / _EXACT_TENS[-power] if power < 0 else whole * _EXACT_TENS[power])
    if not _LOWEST <= power <= _HIGHEST:
        return math.nan if digits else 0.0
    a = float(digits)
    a_rest = float(np.int64(digits - _U(a)))
    a_upper = a * _SPLITTER - (a * _SPLITTER - a)
    a_lower = a - a_upper
    row = power - _LOWEST
    b_upper, b_lower, b_rest = _TENS[row, 0], _TENS[row, 1], _TENS[row, 2]
    b = b_upper + b_lower
    product = a * b
    rest = a_upper * b_upper - product + a_upper * b_lower + a_lower * b_upper + a_lower * b_lower
    rest += a * b_rest + a_rest * b
    doubt = product * 2.0**-96
    low, high = product + (rest - doubt), product + (rest + doubt + b * dropped)
    return float(low) if low == high else math.nan


@bare_kernel
def _scan(
    data: NDArray[np.uint8],
    offset: int,
    line: int,
    mark: int,
    delimiter: int,
    values: FloatArray,
    counts: IntArray,
    lines: IntArray,
) -> tuple[int, int, int, int]:
    """Fill the arrays with whole lines. Return how many numbers and rows, and where it stopped.

    A last line with no end is left over, so every loop below is stopped by a line end.
    """
    end = data.size
    while end > offset and data[end - 1] != _LF and data[end - 1] != _CR:
        end -= 1
    at, kept, found, rows = _U(offset), 0, 0, 0
    while offset < end and rows < counts.size:
        byte = data[at]
        if byte == _SPACE or byte == _TAB or byte == delimiter:  # noqa: SIM109
            at += _ONE
        elif byte > _COMMENT:
            value, at = _number(data, at, mark)
            byte = data[at]
            if value != value or found == values.size or (byte > _COMMENT and byte != delimiter):
                break
            values[found] = value
            found += 1
        elif byte == _COMMENT:
            while data[at] != _LF and data[at] != _CR:
                at += _ONE
        elif byte == _LF or byte == _CR:  # noqa: SIM109
            at += _ONE
            if byte == _CR and at < _U(end) and data[at] == _LF:
                at += _ONE
            if found > kept:
                counts[rows], lines[rows] = found - kept, line
                rows += 1
            offset, line, kept = np.int64(at), line + 1, found  # type: ignore[assignment]
        else:
            break
    return kept, rows, offset, line


@bare_kernel
def _number(data: NDArray[np.uint8], at: Any, mark: int) -> tuple[float, Any]:
    """The number that begins at `at`, or NaN, and where it ends."""
    negative = data[at] == _MINUS
    at += _U(negative | (data[at] == _PLUS))
    first = at
    digits, at, power = _digits(data, at, _U(0))
    dropped = power
    if data[at] == mark:
        point, first = at + _ONE, first + _ONE
        digits, at, dropped = _digits(data, point, digits)
        power, dropped = power + dropped - np.int64(at - point), power + dropped
    if at == first:
        return math.nan, at
    if data[at] | 32 == _E:
        downward = data[at + _ONE] == _MINUS
        first = at + _ONE + _U(downward | (data[at + _ONE] == _PLUS))
        exponent, at, _ = _digits(data, first, _U(0))
        if at == first or exponent > _U(9999):
            return math.nan, at
        power += np.int64(exponent) * (1 - 2 * downward)
    return _nearest(digits, power, dropped > 0) * (1 - 2 * negative), at


@bare_kernel
def _digits(data: NDArray[np.uint8], at: Any, whole: Any) -> tuple[Any, Any, Any]:
    """`whole` with the digits at `at` appended, where they end, and how many did not fit."""
    dropped = 0
    while _U(data[at]) - _ZERO < _TEN:
        if whole < _FULL:
            whole = whole * _TEN + (_U(data[at]) - _ZERO)
        else:
            dropped += 1
        at += _ONE
    return whole, at, dropped

"""A place in an instrument's file, from which lines of text and runs of numbers are read."""

import re
import unicodedata
from pathlib import Path

import numpy as np

from emcorr.core.errors import InputError
from emcorr.io.campaign.endings import AGAIN, CUT_SHORT, check_last_number
from emcorr.io.campaign.files import is_wide, load
from emcorr.io.campaign.instruments.scanner import LINE, MAX_LINE_BYTES, NUMBER, Scan, scan, split
from emcorr.io.text import MAX_LINE_LENGTH, harmless, quoted, read_lines

MAX_TEXT_LINES = 1_000_000  # those that are not numbers, and so are read one at a time

PADDING = '",; \t'  # which a spreadsheet adds to short lines

_TYPOGRAPHIC = {"\ufeff": b"", "\u200b": b"", "\xa0": b" ", "\u202f": b" ", "−": b"-"}
_SOMETHING = re.compile(rb"\S")
_ROW = re.compile(rb'(?:[\s,;"]++|[!#][^\r\n]*+)*+([^!\r\n]{1,1000}+)')  # after any comments
_FENCE = re.compile(rb"```[^\r\n]*+")  # around text that was copied from a page
_NUMBERS = re.compile(r'[-+]?\.?\d[\d.]*+(?:e[-+]?\d++)?(?:$|[",;\s]++(?:$|[-+]?\.?\d))', re.I)


def begins_with_numbers(text: str) -> bool:
    """Whether a line is a row of data, and no title such as "2025-03-01" or "3 m chamber"."""
    return _NUMBERS.match(text.strip(PADDING)) is not None


class Cursor:
    """A file's bytes, and the line that comes next. Only comments may go beyond ASCII."""

    def __init__(self, path: Path) -> None:
        data = load(path)
        if is_wide(data):
            data = "\n".join(read_lines(path)).encode()
        if not data.isascii():
            for sign, plain in _TYPOGRAPHIC.items():
                data = data.replace(sign.encode(), plain)
        if data.startswith(b"```"):
            data = _FENCE.sub(b"", data)
        data = data.rstrip(b"\x1a")  # DOS ends with Ctrl-Z
        self._is_ended = data.endswith((b"\n", b"\r"))  # or each scan would look for the last end
        self.path, self.data = path, data if self._is_ended else data + b"\n"
        self.offset, self.line, self._taken = 0, 1, 0
        self._spelling = ".", " "  # the decimal mark and the delimiter of the last numbers
        if not _SOMETHING.search(self.data):
            raise InputError(f"{path} is empty. {AGAIN}")

    @property
    def ended(self) -> bool:
        """Whether nothing is left."""
        return self.offset == len(self.data)

    def peek(self) -> str:
        """The next line, without the blanks around it."""
        end = min(self._next().end(1), self.offset + MAX_LINE_LENGTH)
        text = self.data[self.offset : end].decode(errors="replace")
        return unicodedata.normalize("NFKC", harmless(text)).strip()

    def take(self) -> str:
        """As `peek`, and move past the line."""
        text, line = self.peek(), self._next()
        if line.end(1) - self.offset > MAX_LINE_LENGTH and not text.startswith("!"):
            raise self.error(f"the line has more than {MAX_LINE_LENGTH:,} characters, the limit.")
        self.offset, self.line, self._taken = line.end(), self.line + 1, self._taken + 1
        if self._taken > MAX_TEXT_LINES:
            raise self.error(f"more than {MAX_TEXT_LINES:,} lines hold text, which is the limit.")
        return text

    def delimiter(self) -> str:
        """What parts the next numbers. Beside a semicolon or a blank, a comma is a decimal mark."""
        row = _ROW.match(self.data, self.offset)
        text = row[1] if row else b""
        if b";" in text:
            return ";"
        return "," if b"," in text and not re.search(rb'[\d."]\s++"?[-+.\d]', text) else " "

    def numbers(self, delimiter: str = " ") -> Scan:
        """The lines of numbers that come next, with decimal points or with decimal commas."""
        start = self.offset, self.line
        found, mark = scan(self.data, *start, ".", delimiter), "."
        self.offset, self.line = found.offset, found.line
        if delimiter != "," and re.match(r"[^!]*\d,\d", self.peek()):
            other = scan(self.data, *start, ",", delimiter)
            if other.offset > found.offset or not (found.values.size or "." in self.peek()):
                found, mark = other, ","
        self.offset, self.line, self._spelling = found.offset, found.line, (mark, delimiter)
        if self.ended and found.counts.size:
            self._check_last_number(found)
        return found

    def error(self, message: str, line: int | np.integer | None = None) -> InputError:
        """An error at `line`, or else at the next line."""
        return InputError(f"{self.path}, line {line or self.line}: {message}")

    def not_a_number(self) -> InputError:
        """The error for the line at which `numbers` stopped, if numbers should have gone on."""
        mark, delimiter = self._spelling
        line = self._next()
        if line.end() - self.offset > MAX_LINE_BYTES:
            return self.error(f"the line is longer than {MAX_LINE_BYTES >> 20} MiB, the limit.")
        words = split(line[1], mark, delimiter)
        word = next((word for word in words if not NUMBER.fullmatch(word)), line[1])
        shown = word.decode(errors="replace").translate(str.maketrans(f".{mark}", f"{mark}."))
        is_cut = line.end() == len(self.data) and not self._is_ended
        advice = CUT_SHORT if is_cut else "Mend it, or export the file again."
        return self.error(f"found {quoted(shown)} where a number should be. {advice}")

    def _next(self) -> re.Match[bytes]:
        match = LINE.match(self.data, self.offset)
        assert match
        return match

    def _check_last_number(self, found: Scan) -> None:
        if self._is_ended or not self.data[-2:].strip(b" \t\n" + self._spelling[1].encode()):
            return
        lines = self.data[-8192:].splitlines()[1:]
        ends = [words[-1] for line in lines if (words := split(line, *self._spelling))]
        if len(ends) > 2 and b"!" not in lines[-1] and found.lines[-1] == self.line - 1:
            check_last_number(f"{self.path}, line {found.lines[-1]}", ends[-found.counts.size :])

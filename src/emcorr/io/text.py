"""From a path to lines of text, whatever the encoding and the line ends."""

import codecs
import os
import re
import select
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

from emcorr.core.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 128 * 2**20
MAX_LINES = 2_000_000
MAX_LINE_LENGTH = 100_000
MAX_CELLS = 12_000_000

_HEAD_BYTES = 4096
_CHUNK_BYTES = 2**18
_MARKS = {  # UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SIGNATURES = {
    b"PK\x03\x04": "a zip archive, or a workbook other than .xlsx",
    b"\xd0\xcf\x11\xe0": "an Excel workbook of the old kind (.xls) or with a password",
    b"\x1f\x8b": "a gzip archive",
    b"BZh91AY": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"\x89PNG": "a picture",
    b"\x89HDF": "an HDF5 file",
    b"CDF\x01": "a NetCDF file",
    b"CDF\x02": "a NetCDF file",
    b"\x93NUMPY": "a NumPy array file",
    b"MATLAB 5.0 MAT": "a MATLAB file",
    b"MATLAB 7.3 MAT": "a MATLAB file",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "a rich-text document",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_INVISIBLE = re.compile(r"\x1b\[[0-9;]{0,20}m|[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069]")
_COMMAND = re.compile(r"[\x1b\x7f-\x9f]")  # to a terminal
_PATIENCE = 5.0  # s, for a program to open the other end of a pipe
_SAVE_AS_TEXT = "Save the table as CSV or plain text, in UTF-8."


def as_path(path: PathLike) -> Path:
    """`path` as a `Path`, if it can name a file."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path) or not str(path):
        raise InputError(f"The path must be the name of a file, but it is {path!r:.60}.")
    return Path(path)


@contextmanager
def opened(file: Path) -> Iterator[BinaryIO]:
    """The bytes of a file or a pipe. A failure to open or read it becomes an `InputError`."""
    try:
        mode = file.stat().st_mode
        if stat.S_ISDIR(mode):
            raise InputError(f"{file} is a folder. Name one of the files in it.")
        if not (stat.S_ISREG(mode) or stat.S_ISFIFO(mode)):
            raise InputError(f"{file} is a device or a socket. Name a file.")
        with _pipe(file) if stat.S_ISFIFO(mode) else file.open("rb") as stream:
            yield stream
    except FileNotFoundError:
        raise InputError(f"{file} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror or error}.") from None


def read_lines(path: PathLike, line_limit: int = MAX_LINE_LENGTH) -> list[str]:
    """The lines of a text file, without their ends. Line n of the file is at index n - 1."""
    file = as_path(path)
    text = _decode(file, _read_bytes(file))
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")  # DOS ends with Ctrl-Z
    text = harmless(text)
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"{file}, line {line}: found the control character {control[0]!r}, "
            f"so the file is binary or damaged. {_SAVE_AS_TEXT}"
        )
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{file} has more than {MAX_LINES:,} lines, which is the limit.")
    lines = text.split("\n")
    if len(longest := max(lines, key=len)) > line_limit:
        raise InputError(
            f"{file}, line {lines.index(longest) + 1}: found {len(longest):,} characters, but "
            f"the limit for a line is {line_limit:,}. Put each row on a line of its own."
        )
    return lines


def harmless(text: str) -> str:
    """`text` without colour codes and invisible marks, and with nothing that a terminal obeys."""
    if text.isascii() and "\x1b" not in text and "\x7f" not in text:
        return text
    return _COMMAND.sub("\ufffd", _INVISIBLE.sub("", text))


def quoted(text: str) -> str:
    """Text from a file, made short and safe to show in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(items: Iterable[str], most: int = 12) -> str:
    """The first few of `items`, for a message."""
    items = list(items)
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def _pipe(file: Path) -> BinaryIO:
    """A plain `open` would wait for ever for a writer. This reads as empty if none comes."""
    if sys.platform == "win32":  # which does not wait
        return file.open("rb")
    descriptor = os.open(file, os.O_RDONLY | os.O_NONBLOCK)
    with suppress(ValueError):  # its number is too high to be watched
        select.select([descriptor], [], [], _PATIENCE)
    os.set_blocking(descriptor, True)
    return os.fdopen(descriptor, "rb")


def _read_bytes(file: Path) -> bytes:
    with opened(file) as stream:
        data = stream.read(_HEAD_BYTES)
        for signature, kind in _SIGNATURES.items():
            if data.startswith(signature):
                raise InputError(f"{file} is {kind}, not text. {_SAVE_AS_TEXT}")
        status = os.fstat(stream.fileno())
        if stat.S_ISFIFO(status.st_mode) and not data:
            raise InputError(f"{file} is a pipe, and nothing was written to it.")
        chunks, size = [data], len(data)
        while max(size, status.st_size) <= MAX_BYTES and (chunk := stream.read(_CHUNK_BYTES)):
            chunks.append(chunk)  # a pipe does not tell its size
            size += len(chunk)
    if max(size, status.st_size) > MAX_BYTES:
        raise InputError(f"{file} is larger than {MAX_BYTES >> 20} MiB, the limit for a text file.")
    return b"".join(chunks)


def _decode(file: Path, data: bytes) -> str:
    for encoding in _encodings(data[:_HEAD_BYTES]):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError(
        f"{file} is not text in UTF-8, UTF-16 or Windows-1252, "
        f"so it is binary or damaged. {_SAVE_AS_TEXT}"
    )


def _encodings(head: bytes) -> list[str]:
    """The encodings to try, in order, for a file that begins with `head`."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return [encoding]
    # In UTF-16, every digit, separator and line end has a zero byte, always on the same side.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(odd - even) > len(head) / 8:
        return ["utf-16-le" if odd > even else "utf-16-be"]
    return ["utf-8", "cp1252"]

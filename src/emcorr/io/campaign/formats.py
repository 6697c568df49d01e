"""Choosing the reader of a file: by what it holds where that tells, else by its extension."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType

from emcorr.core.errors import InputError
from emcorr.io.campaign.files import is_wide, load
from emcorr.io.campaign.records import WHOLE_BYTES, Choices, Record


@dataclass(frozen=True, slots=True)
class Format:
    """A kind of file, and how to know one. Its patterns ignore letter case."""

    module: str  # in this package, with `read(path, choices) -> Record` and perhaps `read_parts`
    suffixes: str = ""  # a pattern for the extensions that are its own
    mark: str = ""  # a pattern that is found in the start of such a file, and of no other
    is_text: bool = True
    on_threads: bool = False  # whether its reader frees the GIL, and is safe without it
    only_sweeps: bool = False  # whether such files are never logs or settings

    @property
    def reader(self) -> ModuleType:
        """Its module, which is imported when it is first needed."""
        return import_module(f"{__package__}.{self.module}")

    def is_marked_in(self, head: str) -> bool:
        """Whether the start of a file shows this format."""
        return bool(self.mark and re.search(self.mark, head, re.IGNORECASE | re.MULTILINE))


_NUMPY_OR_HDF5 = r"\A(?:MATLAB \d|\x89HDF|\x93NUMPY|CDF[\x01\x02\x05]|PK\x03\x04(?s:.{,300})\.npy)"
_OPTION_LINE = (
    r'\A(?:\s*+"?!.*+)*+\s*+"?(?:\[version\]|#(?=.*\b(?:RI|MA|DB)\b)(?=.*\b[SYZHG]\b)'
    r'(?:[ \t]*+(?:[kMGT]?Hz|[mun]?s(?:ec)?|[YZHGR]|RI|MA|DB|[\d.,]++)\b)++[ \t",;]*+[!\n])'
)
_BEGIN_OR_TRACE = (  # Keysight's blocks, or the headings of Rohde & Schwarz
    r'^[ \t"]*+(?:BEGIN(?: ++\w++)?[ \t",;]*+$|BEGIN ++CH\d'
    r'|(?![!#])(?:.*[;,\t "])?(?:(?:re|db|mag|lin):\w*(?:Trc|Mem|S\d)|Trc\d++_\w++\[))'
)
_CITIFILE = r'^[ \t"]*+CITIFILE\b'

_TABLE = Format("tables.reading", "csv|tsv|lvm")
# Of two marks in one file, the earlier in this list counts.
FORMATS = (
    Format("arrays.reading", "mat|np[yz]|h5|hdf5?|he5|nc4?|cdf", _NUMPY_OR_HDF5, is_text=False),
    Format("tables.reading", "xls[xm]", r"\APK\x03\x04", is_text=False),
    Format(
        "instruments.touchstone",
        r"[syzhg](\d+|n)p|ts",
        _OPTION_LINE,
        on_threads=True,
        only_sweeps=True,
    ),
    Format("instruments.citi", "cti|citi?", _CITIFILE, on_threads=True, only_sweeps=True),
    Format("instruments.analyser_csv", mark=_BEGIN_OR_TRACE, on_threads=True),
    Format("tables.ena", mark=r'^"?Frequency[ "]*+[,;\t][ "]*+Formatted Data'),
    Format("tables.labview", mark=r"\ALabVIEW Measurement"),
    _TABLE,
)

_HEAD_BYTES = 2**14
_PICKLES = tuple(f"\x80{protocol:c}" for protocol in range(2, 6))
_VAGUE_SUFFIX = re.compile(r"|txt|dat|prn|asc|d?\d.*", re.IGNORECASE)
_ROW_OF_NUMBERS = re.compile(r'^[ \t"]*+[-+.]?\d[-+\d.,;eE \t"]*+$', re.MULTILINE)


def is_hidden(path: Path) -> bool:
    """Whether a system or a spreadsheet left the file behind."""
    return path.name.startswith((".", "~$")) or path.name.lower() in ("thumbs.db", "desktop.ini")


def family(path: Path) -> Format | None:
    """The format by which a folder's files are grouped, or None for a file that holds no data.

    Only a vague extension costs a look, so all that is saved as CSV is of one family.
    """
    if is_hidden(path):
        return None
    if named := _by_suffix(path):
        return named
    if not (_VAGUE_SUFFIX.fullmatch(path.suffix[1:]) and os.path.isfile(path)):  # noqa: PTH113
        return None
    try:
        head = _head(path)
    except InputError:
        return _TABLE  # so that reading it reports the fault
    marked = next((one for one in FORMATS if one.suffixes and one.is_marked_in(head)), None)
    if marked and marked.is_text:
        return marked
    return _TABLE if _ROW_OF_NUMBERS.search(head) else None


def format_of(path: Path) -> Format:
    """The format as which `path` is read."""
    if os.path.exists(path) and not path.is_file():  # noqa: PTH110 (it never raises)
        raise InputError(f"{path} is not a regular file. Save the data in one.")
    head, named = _head(path), _by_suffix(path)
    if head.startswith(_PICKLES):
        raise InputError(
            f"{path} is a Python pickle, which could run any code and is never opened. "
            "Save the data as Touchstone or NPZ."
        )
    # A file with an extension such as .mat or .xlsx is never taken for text.
    possible = [one for one in FORMATS if not one.is_text or named is None or named.is_text]
    return next((one for one in possible if one.is_marked_in(head)), named or _TABLE)


def read_file(path: Path, choices: Choices) -> Record:
    """The record of one file."""
    record: Record = format_of(path).reader.read(path, choices)
    return record


def read_parts(path: Path, choices: Choices) -> Iterator[Record]:
    """A file in bounded memory: records that differ only in their values, of some states each."""
    if hasattr(reader := format_of(path).reader, "read_parts"):
        yield from reader.read_parts(path, choices)
    elif (size := path.stat().st_size) > WHOLE_BYTES:
        raise InputError(
            f"{path} has {size >> 20:,} MiB, but such a file is read as a whole, and the limit for "
            f"an ingest is {WHOLE_BYTES >> 20:,} MiB. Save it in parts, or as NPY or HDF5."
        )
    else:
        yield read_file(path, choices)


def _by_suffix(path: Path) -> Format | None:
    suffix = path.suffix[1:].lower()
    return next((one for one in FORMATS if suffix and re.fullmatch(one.suffixes, suffix)), None)


def _head(path: Path) -> str:
    """The start of a file with a character for each byte, good enough to find ASCII in."""
    head = load(path, _HEAD_BYTES)
    if is_wide(head):
        head = head.replace(b"\0", b"").lstrip(b"\xff\xfe")
    head = head.removeprefix(b"\xef\xbb\xbf").replace(b"\xc2\xa0", b" ")
    return head.replace(b"\r", b"\n").decode("latin-1")

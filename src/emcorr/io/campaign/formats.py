"""Choosing the reader of a file: by what it holds where that tells, else by its extension."""

import os
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Literal, TypeAlias

from emcorr.core.errors import InputError
from emcorr.io.campaign.instruments.cursor import is_wide, load
from emcorr.io.campaign.records import WHOLE_BYTES, Choices, Record

Family: TypeAlias = Literal["touchstone", "citi", "arrays", "text", "workbook"]

_SUFFIXES: dict[Family, str] = {
    "touchstone": r"[syzhg](\d+|n)p|ts",
    "citi": "cti|citi?",
    "arrays": "mat|np[yz]|h5|hdf5?|he5|nc4?|cdf",
    "text": "csv|tsv",
    "workbook": "xls[xm]",
}
_HEAD_BYTES = 2**14
_ARRAYS = (b"MATLAB ", b"\x89HDF", b"\x93NUMPY", b"CDF\x01", b"CDF\x02", b"CDF\x05")
_PICKLES = (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05")
_CITI = re.compile(r"^[ \t]*+CITIFILE\b", re.IGNORECASE | re.MULTILINE)
_TOUCHSTONE = re.compile(
    r"(?:\s*+!.*+)*+\s*+(?:\[version\]|#(?=.*\b(?:RI|MA|DB)\b)(?=.*\b[SYZHG]\b)"
    r"(?:[ \t]*+(?:[kMGT]?Hz|[mun]?s(?:ec)?|[YZHGR]|RI|MA|DB|[\d.,]++)\b)++[ \t]*+[!\n])",
    re.IGNORECASE,
)
_ANALYSER_CSV = re.compile(  # Keysight's BEGIN, or the headings of Rohde & Schwarz
    r'^[ \t"]*+(?:BEGIN(?: ++\w++)?[ \t",;]*+$|BEGIN ++CH\d'
    r'|(?![!#])(?:.*[;,\t "])?(?:(?:re|db|mag|lin):\w*(?:Trc|Mem|S\d)|Trc\d++_\w++\[))',
    re.IGNORECASE | re.MULTILINE,
)
_ROW_OF_NUMBERS = re.compile(r'^[ \t"]*+[-+.]?\d[-+\d.,;eE \t"]*+$', re.MULTILINE)


def is_hidden(path: Path) -> bool:
    """Whether a system or a spreadsheet left the file behind."""
    return path.name.startswith((".", "~$"))


def family(path: Path) -> Family | None:
    """The kind of data file that `path` is, or None. Only an unknown extension costs a look."""
    if is_hidden(path):
        return None
    for kind, suffixes in _SUFFIXES.items():
        if re.fullmatch(suffixes, path.suffix[1:], re.IGNORECASE):
            return kind
    if not re.fullmatch(r"|txt|dat|prn|asc|d?\d.*", path.suffix[1:], re.IGNORECASE):
        return None
    if not path.is_file():
        return None
    try:
        text = _as_text(load(path, _HEAD_BYTES))
    except InputError:
        return "text"  # so that reading it reports the fault
    if _CITI.search(text):
        return "citi"
    if _TOUCHSTONE.match(text):
        return "touchstone"
    return "text" if _ROW_OF_NUMBERS.search(text) else None


def reader_of(path: Path) -> str:
    """The module, within this package, that reads `path`."""
    if os.path.exists(path) and not path.is_file():  # noqa: PTH110 (it never raises)
        raise InputError(f"{path} is not a regular file. Save the data in one.")
    head, kind = load(path, _HEAD_BYTES), family(path)
    if head.startswith(_PICKLES):
        raise InputError(
            f"{path} is a Python pickle, which could run any code and is never opened. "
            "Save the data as Touchstone or NPZ."
        )
    if head.startswith(_ARRAYS) or kind == "arrays":
        return "arrays"
    if kind == "workbook" or head.startswith(b"PK\x03\x04"):
        return "arrays" if b".npy" in head[:300] else "tables"
    if kind in ("touchstone", "citi") and b"CITIFILE" not in head and b"BEGIN" not in head:
        return f"instruments.{kind}"
    text = _as_text(head)
    if _CITI.search(text):
        return "instruments.citi"
    if _TOUCHSTONE.match(text):
        return "instruments.touchstone"
    if _ANALYSER_CSV.search(text):
        return "instruments.analyser_csv"
    return f"instruments.{kind}" if kind in ("touchstone", "citi") else "tables"


def read_file(path: Path, choices: Choices) -> Record:
    """The record of one file. A reader is imported when it is first needed."""
    record: Record = import_module(f"{__package__}.{reader_of(path)}").read(path, choices)
    return record


def read_parts(path: Path, choices: Choices) -> Iterator[Record]:
    """A file in bounded memory: records that differ only in their values, of some states each."""
    if reader_of(path) == "arrays":
        yield from import_module(f"{__package__}.arrays").read_parts(path, choices)
    elif (size := path.stat().st_size) > WHOLE_BYTES:
        raise InputError(
            f"{path} has {size >> 20:,} MiB, but such a file is read as a whole, and the limit for "
            f"an ingest is {WHOLE_BYTES >> 20:,} MiB. Save it in parts, or as NPY or HDF5."
        )
    else:
        yield read_file(path, choices)


def _as_text(head: bytes) -> str:
    if is_wide(head):  # good enough to find ASCII in
        head = head.replace(b"\0", b"").lstrip(b"\xff\xfe")
    return head.decode("utf-8-sig", "replace").replace("\r", "\n").replace("\xa0", " ")

"""Damage on which the HDF5 library hangs or writes past its buffers, found before it is met."""

import mmap
from pathlib import Path
from typing import Any

from h5py import h5t

_HEAP = b"GCOL\x01\0\0\0"
_FLOATS = [getattr(h5t, f"IEEE_F{bits}{order}") for bits in (16, 32, 64) for order in ("LE", "BE")]
_INTEGER_BYTES = (1, 2, 4, 8)


def check_heaps(file: Path, width: int) -> None:
    """The library never returns from a global heap in which an entry takes no room.

    A heap and each of its entries begin with 16 bytes, which have the size from the ninth on.
    """
    with file.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data:

        def size(at: int) -> int:
            return int.from_bytes(data[at + 8 : at + 8 + width], "little")

        at = 0
        while (start := data.find(_HEAP, at)) >= 0:
            at, end = start + 16, min(start + size(start), len(data))
            while at + 16 <= end:
                is_free = data[at : at + 2] == b"\0\0"
                room = size(at) if is_free else 16 + -(-size(at) // 8) * 8
                if not 0 < room < 2**63:
                    raise ValueError(f"the heap at byte {start:,} is broken")
                at += room
            at = min(at, max(end, start + 16))


def check_type(kind: Any) -> None:
    """Refuse a type of numbers that no machine has. NumPy's nearest one would not fit its place."""
    if isinstance(kind, h5t.TypeCompoundID):
        for member in range(kind.get_nmembers()):
            check_type(kind.get_member_type(member))
    elif isinstance(kind, h5t.TypeArrayID | h5t.TypeEnumID):
        check_type(kind.get_super())
    elif isinstance(kind, h5t.TypeVlenID):
        check_type(kind.get_super())
        if kind.encode()[3] & 0xF:  # the bits that tell a sequence, 0, from a string
            raise ValueError("a list is of no known type")
    elif isinstance(kind, h5t.TypeFloatID) and kind not in (*_FLOATS, h5t.NATIVE_LDOUBLE):
        raise ValueError("its floating-point numbers are of no known type")
    elif isinstance(kind, h5t.TypeIntegerID) and kind.get_size() not in _INTEGER_BYTES:
        raise ValueError("its integers are of no known type")


def check_filters(data: Any) -> None:
    """The library unpacks a chunk with no bound, so one that is packed twice could be any size."""
    settings = data.id.get_create_plist()
    codes = [settings.get_filter(index)[0] for index in range(settings.get_nfilters())]
    if len(set(codes)) < len(codes):
        raise ValueError("a dataset is packed twice")


def attribute(node: Any, name: str, default: Any = None) -> Any:
    """The value of an attribute of a group or a dataset."""
    if name not in node.attrs:
        return default
    check_type(node.attrs.get_id(name).get_type())
    return node.attrs[name]

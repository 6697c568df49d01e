"""MATLAB's format 5, which `save -v6` and `save -v7` write.

SciPy's reader takes memory for whatever size a file claims, and a damaged type code can crash the
interpreter. Here each size is held against the bytes that are there.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.io.campaign.arrays.limits import require_few, require_plausible
from emcorr.io.campaign.arrays.stored import Stored, from_type, stacked

HEADER_BYTES = 128

_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _SINGLE, _NUMERIC = 1, 2, 7, range(6, 16)
_COMPLEX, _LOGICAL = 0x800, 0x200


def list_matlab(file: Path) -> list[Stored]:
    """The arrays of numbers, those in structs and cells included."""
    require_plausible(file, file.name, file.stat().st_size, file.stat().st_size)
    data = memoryview(file.read_bytes())
    reader = _Reader(file, "<" if bytes(data[126:128]) == b"IM" else ">", len(data))
    found = []
    for code, body in reader.elements(data[HEADER_BYTES:]):
        if code == _COMPRESSED:
            code, body = reader.unpacked(body)
        if code != _MATRIX:
            raise ValueError("a variable does not begin where it should")
        found += reader.matrix(body, None, 0)
    return found


@dataclass(slots=True)
class _Reader:
    file: Path
    order: str  # of bytes
    size: int  # of the file
    count: int = 0
    unpacked_bytes: int = 0

    def elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        """The type code and the contents of each element in `data`."""
        at = 0
        while at < len(data):
            code, size = struct.unpack_from(self.order + "II", data, at)
            start, step = at + 8, 8 + size + (0 if code == _COMPRESSED else -size % 8)
            if code >> 16:  # up to four bytes share the tag
                code, size, start, step = code & 0xFFFF, code >> 16, at + 4, 8
            if start + size > min(len(data), at + step):
                raise ValueError(f"{size:,} bytes are announced, but {len(data) - start:,} follow")
            yield code, data[start : start + size]
            at += step

    def unpacked(self, packed: memoryview) -> tuple[int, memoryview]:
        """The element within a compressed one."""
        stream = zlib.decompressobj()
        code, size = struct.unpack(self.order + "II", stream.decompress(packed, 8))
        require_plausible(self.file, "a compressed variable", size, len(packed))
        self.unpacked_bytes += size
        require_plausible(self.file, "the compressed variables", self.unpacked_bytes, self.size)
        body = stream.decompress(stream.unconsumed_tail, size + 8)
        if not stream.eof or len(body) < size:
            raise ValueError("a compressed variable does not have the size that it claims")
        return code, memoryview(body)[:size]

    def matrix(self, body: memoryview, path: str | None, depth: int) -> list[Stored]:
        """The arrays in a matrix element. At the top, with no `path`, it has a name of its own."""
        self.count += 1
        require_few(self.file, self.count, depth)
        if not body:
            return []
        parts = self.elements(body)
        flags = int(self.numbers(*next(parts))[0])
        kind = flags & 0xFF
        if kind not in (_CELL, _STRUCT, *_NUMERIC) or flags & _LOGICAL:
            return []
        shape = tuple(map(int, self.numbers(*next(parts))[:64]))
        name = bytes(next(parts)[1]).decode("latin-1")
        if not (path := path or name) or not math.prod(shape):
            return []  # what has no name is the store of MATLAB's own objects
        if kind in _NUMERIC:
            planes = [self.numbers(*next(parts)) for _ in range(2 if flags & _COMPLEX else 1)]
            return _numeric(path, shape, planes, single=kind == _SINGLE)
        paths = [path] if kind == _CELL else [f"{path}/{field}" for field in self.fields(parts)]
        if math.prod(shape) * len(paths) * 8 > len(body) or min(shape) < 0:
            raise ValueError(f"{path} claims more elements than it has")
        members = [
            [stored for field in paths for stored in self.matrix(next(parts)[1], field, depth + 1)]
            for _ in range(math.prod(shape) if paths else 0)
        ]
        if len(members) < 2:
            return members[0] if members else []
        by_rows = np.arange(len(members)).reshape(shape, order="F").ravel()
        return stacked([members[index] for index in by_rows], shape)

    def fields(self, parts: Iterator[tuple[int, memoryview]]) -> list[str]:
        """The names of a struct's fields."""
        width, names = int(self.numbers(*next(parts))[0]), bytes(next(parts)[1])
        starts = range(0, len(names), max(width, 1))
        require_few(self.file, len(starts), 0)
        return [names[at : at + width].split(b"\0")[0].decode("latin-1") for at in starts]

    def numbers(self, code: int, data: memoryview) -> NDArray[Any]:
        """The numbers in an element. Whole doubles may be stored as small integers."""
        if code not in _TYPES:
            raise ValueError(f"{code} is no type of numbers")
        return np.frombuffer(data, self.order + _TYPES[code])


def _numeric(
    path: str, shape: tuple[int, ...], planes: list[NDArray[Any]], single: bool
) -> list[Stored]:
    if min(shape) < 0 or any(plane.size != math.prod(shape) for plane in planes):
        raise ValueError(f"{path} claims {math.prod(shape):,} values, but has {planes[0].size:,}")
    dtype = np.result_type(np.float32 if single else float, 1j if len(planes) == 2 else 1.0)

    def load() -> NDArray[Any]:
        values = np.empty(shape, dtype)
        for part, plane in zip((values.real, values.imag), planes, strict=False):
            part[...] = plane.reshape(shape, order="F")
        return values

    return from_type(path, shape, dtype, load)

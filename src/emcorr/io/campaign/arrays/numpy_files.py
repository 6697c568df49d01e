"""NumPy's .npy and .npz. Arrays of objects are pickles, and are never opened."""

import io
import math
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.io.campaign.arrays.limits import require_few, require_plausible
from emcorr.io.campaign.arrays.stored import Stored, from_type
from emcorr.io.text import quoted

UNNAMED = "array"
_HEADER_BYTES = 2**14  # NumPy refuses a longer header, but only when it has read it all


def list_npy(file: Path) -> list[Stored]:
    """The one array of the file."""
    size = file.stat().st_size
    return _list(file, UNNAMED, lambda: file.open("rb"), size, size, seeks=True)


def list_npz(file: Path, archive: zipfile.ZipFile) -> list[Stored]:
    """The arrays of an archive, which must stay open while they are read."""
    members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
    require_few(file, len(members), 0)
    if any(one.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for one in members):
        raise InputError(  # the others are unpacked with no bound
            f"{file} is packed otherwise than by NumPy. Save it with numpy.savez_compressed."
        )
    return [
        stored
        for member in members
        for stored in _list(
            file,
            member.filename.removesuffix(".npy"),
            partial(archive.open, member),
            member.file_size,
            min(member.compress_size, file.stat().st_size),
        )
    ]


def _list(
    file: Path,
    name: str,
    opener: Callable[[], IO[bytes]],
    size: int,
    packed: int,
    *,
    seeks: bool = False,
) -> list[Stored]:
    with opener() as whole, io.BytesIO(whole.read(_HEADER_BYTES)) as stream:
        short = npy.read_magic(stream) == (1, 0)
        shape, by_columns, dtype = (
            npy.read_array_header_1_0 if short else npy.read_array_header_2_0
        )(stream)
        needed, there = math.prod(shape) * dtype.itemsize, size - stream.tell()
    if min(shape, default=0) < 0:
        raise ValueError(f"an array has the shape {shape}")
    if dtype.hasobject:
        if name != UNNAMED:
            return []
        raise InputError(
            f"{file} holds pickled objects, which could run code and are never opened. Save plain "
            "arrays, as with numpy.savez(file, s21=..., frequency=...)."
        )

    def require_sound(whole: bool) -> None:
        require_plausible(file, name, max(needed, math.prod(shape)), packed, whole=whole)
        if needed != there:
            raise InputError(
                f"{file}: {quoted(name)} needs {needed:,} bytes, but has {there:,}. The file was "
                "cut short or added to. Save it again, as one array."
            )

    def load() -> NDArray[Any]:
        require_sound(True)
        with opener() as stream:
            return npy.read_array(stream, allow_pickle=False)

    def part(dim: int, some: slice) -> NDArray[Any]:
        require_sound(False)
        if by_columns:
            return _slab(file, size - there, shape[::-1], dtype, len(shape) - 1 - dim, some).T
        return _slab(file, size - there, shape, dtype, dim, some)

    return from_type(name, shape, dtype, load, part=part if seeks else None)


def _slab(
    file: Path, offset: int, shape: tuple[int, ...], dtype: np.dtype[Any], dim: int, some: slice
) -> NDArray[Any]:
    """A slice of an array in C's order, run by run. A memory map would make all of it resident."""
    start, stop, _ = some.indices(shape[dim])
    stride = math.prod(shape[dim + 1 :]) * dtype.itemsize
    runs = np.empty((math.prod(shape[:dim]), (stop - start) * stride), np.uint8)
    with file.open("rb") as stream:
        for index, run in enumerate(runs):
            stream.seek(offset + (index * shape[dim] + start) * stride)
            if stream.readinto(run.data) < run.size:
                raise EOFError
    return runs.view(dtype).reshape(*shape[:dim], stop - start, *shape[dim + 1 :])

"""NumPy's .npy and .npz. Arrays of objects are pickles, and are never opened."""

import math
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO, Any

from numpy.lib import format as npy
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.io.campaign.arrays.stored import Stored, from_type, require_few, require_plausible
from emcorr.io.text import quoted

UNNAMED = "array"


def list_npy(file: Path) -> list[Stored]:
    """The one array of the file."""
    size = file.stat().st_size
    return _list(file, UNNAMED, lambda: file.open("rb"), size, size)


def list_npz(file: Path, archive: zipfile.ZipFile) -> list[Stored]:
    """The arrays of an archive, which must stay open while they are read."""
    members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
    require_few(file, len(members), 0)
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
    file: Path, name: str, opener: Callable[[], IO[bytes]], size: int, packed: int
) -> list[Stored]:
    with opener() as stream:
        short = npy.read_magic(stream) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if short else npy.read_array_header_2_0)(
            stream
        )
        needed, there = math.prod(shape) * dtype.itemsize, size - stream.tell()
    if dtype.hasobject:
        if name != UNNAMED:
            return []
        raise InputError(
            f"{file} holds pickled objects, which could run code and are never opened. Save plain "
            "arrays, as with numpy.savez(file, s21=..., frequency=...)."
        )

    def load() -> NDArray[Any]:
        require_plausible(file, name, max(needed, math.prod(shape)), packed)
        if needed != there:
            raise InputError(
                f"{file}: {quoted(name)} needs {needed:,} bytes, but has {there:,}. The file was "
                "cut short or added to. Save it again, as one array."
            )
        with opener() as stream:
            return npy.read_array(stream, allow_pickle=False)

    return from_type(name, shape, dtype, load)

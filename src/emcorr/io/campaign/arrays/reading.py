"""The reader of MATLAB, NumPy, HDF5 and NetCDF files, which knows each by its first bytes."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.io.campaign.arrays.arranging import arrange
from emcorr.io.campaign.arrays.limits import require_plausible
from emcorr.io.campaign.arrays.matlab import list_matlab
from emcorr.io.campaign.arrays.netcdf import list_netcdf
from emcorr.io.campaign.arrays.numbered import join_numbered
from emcorr.io.campaign.arrays.numpy_files import list_npy, list_npz
from emcorr.io.campaign.arrays.selection import select
from emcorr.io.campaign.arrays.stored import Stored
from emcorr.io.campaign.files import unreadable
from emcorr.io.campaign.labelled.labels import parse_label
from emcorr.io.campaign.memory import require_memory
from emcorr.io.campaign.records import WHOLE_BYTES, Choices, Record
from emcorr.io.text import quoted

_HDF5 = b"\x89HDF\r\n\x1a\n"
_HDF5_STARTS = (0, 512, 1024, 2048, 4096)  # behind a block of the writer's own


def read(path: Path, choices: Choices) -> Record:
    """The record in a file of arrays, whatever its suffix. See docs/campaign-tables.md."""
    (record,) = read_parts(path, choices, in_parts=False)
    return record


def read_parts(path: Path, choices: Choices, *, in_parts: bool = True) -> Iterator[Record]:
    """The same, with the values of only some states at a time where the format allows it."""
    if choices.where or choices.sheet is not None:
        raise InputError(f"{path} is no table, so leave out --where and --sheet.")
    notes: list[str] = []
    with ExitStack() as stack:
        with _damage(path):
            form, arrays = _open(path, stack)
            loads = _Loads(path, path.stat().st_size, in_parts)
        if parse_label(choices.variable or "").number is None:
            arrays = join_numbered(arrays, notes)
        arrays = list(map(loads.guarded, arrays))
        selection = select(path, arrays, choices, notes)
        yield from arrange(path, form, selection, choices, notes, in_parts=in_parts)


def _open(file: Path, stack: ExitStack) -> tuple[str, list[Stored]]:
    """The name of the format, and the arrays."""
    with file.open("rb") as stream:
        head = stream.read(_HDF5_STARTS[-1] + len(_HDF5))
    if head.startswith(b"\x93NUMPY"):
        return "NumPy array", list_npy(file)
    if head.startswith(b"PK"):
        return "NumPy archive", list_npz(file, stack.enter_context(zipfile.ZipFile(file)))
    if head.startswith((b"CDF\x01", b"CDF\x02")):
        return "NetCDF 3", list_netcdf(file)
    if head[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        return "MATLAB 5", list_matlab(file)
    if any(head.startswith(_HDF5, start) for start in _HDF5_STARTS):
        import h5py

        from emcorr.io.campaign.arrays.hdf5 import list_hdf5

        root = stack.enter_context(h5py.File(file, "r", locking=False))
        is_matlab = head.startswith(b"MATLAB")
        form = "NetCDF 4" if "_NCProperties" in root.attrs else "HDF5"
        return "MATLAB 7.3" if is_matlab else form, list_hdf5(file, root, is_matlab)
    raise InputError(
        f"{file} does not begin like a file of MATLAB 5 to 7.3, NumPy, HDF5, or NetCDF 3 or 4. It "
        "is damaged or in another format. Save it again as one of those."
    )


@dataclass(slots=True)
class _Loads:
    """The arrays that are read from a file. Many small claims may add up to a huge one."""

    file: Path
    size: int
    in_parts: bool
    seen: set[Stored] = field(default_factory=set)
    total: int = 0

    def guarded(self, array: Stored) -> Stored:
        """The array, which is read only within the limits, and whose faults name the file."""
        part = partial(self._part, array) if array.part else None
        return replace(array, load=partial(self._load, array), part=part)

    def _load(self, array: Stored) -> NDArray[Any]:
        if self.in_parts and array.nbytes > WHOLE_BYTES:
            raise InputError(
                f"{self.file}: {array} must be read as a whole, and takes {array.nbytes >> 20:,} "
                f"MiB, but the limit for an ingest is {WHOLE_BYTES >> 20:,} MiB. Save it in parts, "
                "or in NPY or HDF5 with an array for each S-parameter."
            )
        self._count(array)
        require_plausible(self.file, array.path, array.nbytes, self.size)
        require_memory(str(self.file), array.nbytes)
        with _damage(self.file):
            return array.load()

    def _part(self, array: Stored, dim: int, some: slice) -> NDArray[Any]:
        assert array.part
        self._count(array)
        with _damage(self.file):
            return array.part(dim, some)

    def _count(self, array: Stored) -> None:
        if array not in self.seen:
            self.seen.add(array)
            self.total += array.nbytes
            require_plausible(self.file, array.path, self.total, self.size, whole=False)


@contextmanager
def _damage(file: Path) -> Iterator[None]:
    """Turn whatever a library raises on meeting bad bytes into an error that names the file."""
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.filterwarnings("ignore", "Reading `.npy`")  # as written by Python 2
            yield
    except InputError as error:
        if str(error).startswith(str(file)):
            raise
        raise InputError(f"{file}: {error}") from None
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise unreadable(file, error) from None
    except MemoryError:
        raise InputError(f"{file} does not fit in memory. Save it in parts.") from None
    except Exception as error:
        cause = quoted(str(error) or "it ends too early")
        raise InputError(f"{file} is damaged or cut short ({cause}). Save it again.") from None

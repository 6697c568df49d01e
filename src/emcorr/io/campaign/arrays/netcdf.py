"""NetCDF 3, the classic format."""

import io
from functools import partial
from pathlib import Path

import numpy as np

from emcorr.io.campaign.arrays.limits import require_few, require_plausible
from emcorr.io.campaign.arrays.stored import Stored, from_type

_NEVER_WRITTEN = 9.9692099683868690e36  # what the format fills floats with


class _Once(io.BytesIO):
    """Bytes that run out when all are read, so that a header cannot claim the same ones again."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._left = len(data)

    def read(self, size: int | None = -1) -> bytes:
        data = super().read(size if size is not None and 0 <= size <= self._left else self._left)
        self._left -= len(data)
        return data


def list_netcdf(file: Path) -> list[Stored]:
    """The variables of the file."""
    from scipy.io import netcdf_file

    require_plausible(file, file.name, file.stat().st_size, file.stat().st_size)

    class Variables(netcdf_file):  # type: ignore[misc]
        def _read_gatt_array(self) -> None:
            """SciPy makes each global attribute one of its own, and "mode" is one already."""
            self._read_att_array()

    found = []
    with Variables(_Once(file.read_bytes()), mmap=False) as source:
        require_few(file, len(source.variables), 0)
        for name, variable in source.variables.items():
            data, dims = variable.data, tuple(variable.dimensions)
            if data.dtype.kind == "S" and data.ndim and data.size:  # the letters have a dimension
                data, dims = (
                    np.ascontiguousarray(data).view(f"S{data.shape[-1]}")[..., 0],
                    dims[:-1],
                )
            attributes = {"_FillValue": _NEVER_WRITTEN} | variable._attributes
            load = partial(np.asarray, data)
            found += from_type(name, data.shape, data.dtype, load, attributes, dims)
    return found

"""NetCDF 3, the classic format."""

import io
from functools import partial
from pathlib import Path

import numpy as np

from emcorr.io.campaign.arrays.limits import require_plausible
from emcorr.io.campaign.arrays.stored import Stored, from_type

_NEVER_WRITTEN = 9.9692099683868690e36  # what the format fills floats with


def list_netcdf(file: Path) -> list[Stored]:
    """The variables of the file."""
    from scipy.io import netcdf_file

    require_plausible(file, file.name, file.stat().st_size, file.stat().st_size)
    found = []
    # From memory, a size that the header only claims reads short and takes nothing.
    with netcdf_file(io.BytesIO(file.read_bytes()), mmap=False) as source:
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

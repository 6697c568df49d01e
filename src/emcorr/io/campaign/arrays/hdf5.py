"""HDF5, and the formats that are made of it: NetCDF 4 and MATLAB 7.3. No other file is opened."""

import math
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.io.campaign.arrays.hdf5_checks import attribute, check_filters, check_heaps, check_type
from emcorr.io.campaign.arrays.limits import require_few, require_plausible
from emcorr.io.campaign.arrays.stored import Stored, as_text, from_type, stacked
from emcorr.io.text import quoted

_PACKING = ("_FillValue", "missing_value", "scale_factor", "add_offset")
_ATTRIBUTES = ("units", "unit", "periodic", "states", *_PACKING)
_BARE_DIMENSION = "This is a netCDF dimension but not"
_MATLAB_KEPT = {"", "double", "single", "cell", "struct"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}


def list_hdf5(file: Path, root: h5py.File, is_matlab: bool) -> list[Stored]:
    """The arrays of a file, which must stay open while they are read."""
    check_heaps(file, root.id.get_create_plist().get_sizes()[1])
    return _Walk(file, root, is_matlab).node(root, "", 0)


@dataclass(slots=True)
class _Walk:
    file: Path
    root: h5py.File
    is_matlab: bool
    count: int = 0
    groups: set[Any] = field(default_factory=set)  # links may lead in a circle

    def node(self, node: Any, path: str, depth: int) -> list[Stored]:
        self.count += 1
        require_few(self.file, self.count, depth)
        if self.is_matlab and (
            as_text(attribute(node, "MATLAB_class")) not in _MATLAB_KEPT
            or not {"MATLAB_empty", "MATLAB_sparse"}.isdisjoint(node.attrs)
        ):
            return []
        if isinstance(node, h5py.Group):
            return self.group(node, path, depth)
        return self.dataset(node, path, depth) if isinstance(node, h5py.Dataset) else []

    def group(self, group: h5py.Group, path: str, depth: int) -> list[Stored]:
        if group.id in self.groups:
            return []
        self.groups.add(group.id)
        found = []
        for name in group:
            link, inner = group.get(name, getlink=True), f"{path}/{name}".lstrip("/")
            if isinstance(link, h5py.ExternalLink):
                raise self.elsewhere(inner)
            if isinstance(link, h5py.HardLink) and not (self.is_matlab and name.startswith("#")):
                found += self.node(group[name], inner, depth + 1)
        return found + self.settings(group, path)

    def settings(self, node: Any, path: str) -> list[Stored]:
        """Numbers in attributes: the frequency is often kept so."""
        found = []
        for name in [name for name in node.attrs if name.lower().startswith(("freq", "angle"))]:
            value = np.asarray(attribute(node, name))
            inner = f"{path}/{name}".lstrip("/")
            found += from_type(inner, value.shape, value.dtype, partial(np.asarray, value))
        return found

    def dataset(self, data: h5py.Dataset, path: str, depth: int) -> list[Stored]:
        if data.is_virtual or data.external:
            raise self.elsewhere(path)
        if not data.size or as_text(attribute(data, "NAME")).startswith(_BARE_DIMENSION):
            return []
        check_type(data.id.get_type())
        shape, load = data.shape, partial(self.load, data, path)
        if self.is_matlab:
            shape = shape[::-1]
            if h5py.check_ref_dtype(data.dtype):  # a cell array, or a field of a struct array
                require_few(self.file, data.size, depth)
                members = [self.node(self.root[ref], path, depth + 1) for ref in load().ravel()]
                return stacked(members, shape) if len(members) > 1 else members[0]
        dims = self.dimensions(data)
        if h5py.check_string_dtype(data.dtype):
            return [Stored(path, shape, "U", load, dims=dims)]
        attributes = {name: attribute(data, name) for name in _ATTRIBUTES if name in data.attrs}
        found = from_type(path, shape, data.dtype, load, attributes, dims, load)
        beside = self.settings(data, path.rpartition("/")[0])
        return found + [replace(stored, dims=()) for stored in beside]

    def dimensions(self, data: h5py.Dataset) -> tuple[str, ...]:
        """The names of the scales that are attached to a dataset, or its labels."""
        if "DIMENSION_LIST" in data.attrs:
            scales = attribute(data, "DIMENSION_LIST")
            names = [self.root[refs[0]].name or "" if len(refs) else "" for refs in scales]
        elif as_text(attribute(data, "CLASS")) == "DIMENSION_SCALE":
            names = [data.name]
        else:
            names = list(map(as_text, attribute(data, "DIMENSION_LABELS", [])))
        return tuple(name.rpartition("/")[2] for name in names) if len(names) == data.ndim else ()

    def load(
        self, data: h5py.Dataset, path: str, dim: int = 0, some: slice | None = None
    ) -> NDArray[Any]:
        """All of a dataset, or some of one dimension."""
        stored = min(data.id.get_storage_size(), self.file.stat().st_size)
        claimed = max(data.size, math.prod(data.chunks or ())) * data.dtype.itemsize
        require_plausible(self.file, path, claimed, stored, whole=some is None)
        check_filters(data)
        is_whole = stored > 0
        if data.chunks:
            counts = (
                -(-size // chunk) for size, chunk in zip(data.shape, data.chunks, strict=True)
            )
            is_whole = data.id.get_num_chunks() >= math.prod(counts)
        marks_gaps = data.dtype.kind in "fc" and np.isnan(data.fillvalue)
        if not (is_whole or marks_gaps or "_FillValue" in data.attrs):
            raise InputError(
                f"{self.file}: parts of {quoted(path)} were never written, and would read as "
                "zeros. The run was probably stopped early. Save the states that were measured."
            )
        before = data.ndim - 1 - dim if self.is_matlab else dim
        values = np.asarray(data[() if some is None else (*[slice(None)] * before, some)])
        return values.T if self.is_matlab else values

    def elsewhere(self, path: str) -> InputError:
        return InputError(
            f"{self.file}: {quoted(path)} refers to another file, and such links are never "
            "followed. Copy the data into one file, or name the file that holds them."
        )

"""Writing all of a store but its tiles and its sources: Zarr's metadata, and the coordinates."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
import zarr
from zarr.codecs import Crc32cCodec
from zarr.storage import MemoryStore

from emcorr.core.types import IntArray
from emcorr.io.store.layout import LEDGER, PLACE, VERSION, VERSION_KEY
from emcorr.io.store.tiles import Tiling


def describe(
    frame: xr.Dataset, tilings: Mapping[str, Tiling], orders: Sequence[IntArray] | None = None
) -> dict[str, bytes]:
    """The files that describe a campaign, whose values are not looked at.

    `orders` has the stored index of each position, state and point, if that is not its place.
    """
    dims = tuple(map(str, frame[next(iter(tilings))].dims))
    slots = orders[-len(dims) :] if orders else [np.arange(frame.sizes[dim]) for dim in dims]
    places = {dim: np.argsort(order) for dim, order in zip(dims, slots, strict=True)}
    stored = frame.coords.to_dataset().assign_coords(
        {PLACE.format(dim): (dim, np.arange(frame.sizes[dim], dtype=np.int64)) for dim in dims}
    )
    coords = stored.isel(places).coords
    files: dict[str, Any] = {}
    memory = MemoryStore(files)
    root = zarr.create_group(memory, zarr_format=3, attributes={VERSION_KEY: VERSION} | frame.attrs)
    root.create_group(LEDGER)
    for name, coord in coords.items():
        _add_coordinate(root, str(name), coord.variable)
    beside = " ".join(str(name) for name in coords if name not in dims)
    for name, tiling in tilings.items():
        root.create_array(
            name,
            shape=tiling.shape[-len(dims) :],
            chunks=tiling.tile[-len(dims) :],
            dtype=tiling.dtype,
            fill_value=np.nan,
            compressors=Crc32cCodec(),
            dimension_names=dims,
            attributes={"coordinates": beside, "read_as": frame[name].dtype.name},
        )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Consolidated metadata")  # readers may pass it over
        zarr.consolidate_metadata(memory)
    return {key: buffer.to_bytes() for key, buffer in files.items()}


def _add_coordinate(root: zarr.Group, name: str, coord: xr.Variable) -> None:
    values, is_text = coord.values, coord.dtype.kind in "OUT"
    if is_text:  # a file's name may hold bytes that are no UTF-8
        texts = [str(text).encode(errors="replace").decode() for text in values.flat]
        values = np.array(texts, object).reshape(values.shape)
    root.create_array(
        name,
        shape=values.shape,
        chunks=values.shape,
        dtype=str if is_text else values.dtype,
        compressors=Crc32cCodec(),
        dimension_names=tuple(map(str, coord.dims)),
        attributes=dict(coord.attrs),
        config={"write_empty_chunks": True},
    )[...] = values

"""What a store's metadata says of its arrays, believed only as far as the files bear it out.

Metadata that emcorr cannot have written raises a ValueError or its like, for the caller to word.
"""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.io.store.tiles import Tiling, as_index, read_chunk

MAX_TILES = 2**23  # of a variable: 16 TiB

_LARGEST_TILE = 2**24  # values
_NAME = re.compile(r"[a-z][a-z0-9_]{0,60}")  # it is also the name of a folder
_VALUES = ("float32", "float64", "complex64", "complex128")
_NUMBERS = ("float32", "float64", "int32", "int64")


def arrays_in(root: Mapping[str, Any]) -> dict[str, Any]:
    """Zarr's metadata of each array."""
    nodes = root["consolidated_metadata"]["metadata"]
    return {name: node for name, node in nodes.items() if node["node_type"] == "array"}


def tilings_in(root: Mapping[str, Any]) -> dict[str, Tiling]:
    """The variables of a store, in the campaign's order."""
    arrays, tilings = arrays_in(root), {}
    for name in root["attributes"]["variables"]:
        array = arrays[name]
        shape, tile = _sizes(array["shape"]), _sizes(_chunk(array))
        require(_NAME.fullmatch(name), "a variable's name")
        require(_codecs(array) == ["bytes", "crc32c"], f"the codecs of {name}")
        kinds = array["data_type"], array["attributes"]["read_as"]
        require(all(kind in _VALUES for kind in kinds), f"the type of {name}")
        require(len(shape) in (2, 3) and len(tile) == len(shape), f"the shape of {name}")
        dtype = np.dtype(kinds[0]).newbyteorder("<")
        tiling = Tiling(name, as_index(shape), as_index(tile), dtype, len(shape) == 3)
        is_modest = math.prod(tile) <= _LARGEST_TILE and math.prod(tiling.counts()) <= MAX_TILES
        require(is_modest and tiling.tile[0] == 1, f"the chunks of {name}")
        tilings[name] = tiling
    require(len({(one.shape, one.positions) for one in tilings.values()}) == 1, "the variables")
    return tilings


def read_coordinate(store: Path, name: str, array: Mapping[str, Any], *shape: int) -> NDArray[Any]:
    """The numbers or the text of a coordinate that must have this shape. It is one chunk."""
    require(array["shape"] == _chunk(array) == list(shape), f"the shape of {name}")
    data = read_chunk(store, "/".join([name, "c", *"0" * len(shape)]))
    if _codecs(array) == ["vlen-utf8", "crc32c"]:
        return np.array(_texts(data), object).reshape(shape)
    require(_codecs(array) == ["bytes", "crc32c"], f"the codecs of {name}")
    require(array["data_type"] in _NUMBERS, f"the type of {name}")
    stored = np.dtype(array["data_type"]).newbyteorder("<")
    return np.frombuffer(data, stored).reshape(shape).astype(array["data_type"])


def require(is_sound: object, what: str) -> None:
    """Refuse a part of the metadata."""
    if not is_sound:
        raise ValueError(f"{what} cannot be so")


def _sizes(sizes: list[Any]) -> list[int]:
    require(all(type(size) is int and size > 0 for size in sizes), "a size")
    return sizes


def _chunk(array: Mapping[str, Any]) -> Any:
    return array["chunk_grid"]["configuration"]["chunk_shape"]


def _codecs(array: Mapping[str, Any]) -> list[str]:
    codecs = array["codecs"]
    require(codecs[0].get("configuration", {}).get("endian") != "big", "the order of the bytes")
    return [codec["name"] for codec in codecs]


def _texts(data: bytes) -> list[str]:
    """A count, and each text behind its length."""
    texts, at = [], 4
    while at < len(data):
        size = int.from_bytes(data[at : at + 4], "little")
        texts.append(data[at + 4 : (at := at + 4 + size)].decode())
    return texts

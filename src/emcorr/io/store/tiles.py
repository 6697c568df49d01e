"""The chunks of a variable: plain numbers with a checksum, as Zarr's `bytes` and `crc32c` give.

They are read and written here, since Zarr takes a missing chunk for fill values, and can write a
chunk only as a whole, which would keep hundreds of sweeps in memory.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any, TypeAlias

import google_crc32c
import numpy as np
from numpy.typing import NDArray

from emcorr.core.types import IntArray
from emcorr.io.store.layout import damaged, opened_in

Index: TypeAlias = tuple[int, int, int]  # by position, stir and axis

_VALUES = 2**17  # in a tile: 2 MiB of complex doubles
_STATES = 1024  # at the least, that a campaign is expected to grow to
_SIDES = 64, 1024
_CHECKSUM_BYTES = 4


def as_index(sizes: Sequence[int]) -> Index:
    """Two or three sizes as three: with no positions there is one."""
    position, stir, axis = (1, *sizes)[-3:]
    return position, stir, axis


def tile_for(states: int, points: int) -> Index:
    """A tile in the campaign's proportions, so that strips along either axis are equally small."""
    even = math.sqrt(_VALUES * points / max(states, _STATES))
    width = min(points, int(np.clip(2 ** math.floor(math.log2(even)), *_SIDES)))
    return 1, min(_VALUES // width, max(states, _SIDES[0])), width


def checksum(data: bytes) -> bytes:
    """What stands behind the data of a chunk."""
    return int(google_crc32c.value(data)).to_bytes(_CHECKSUM_BYTES, "little")


def read_chunk(store: Path, key: str) -> bytes:
    """The data of a chunk, which must be there and be sound."""
    with opened_in(store, key) as (stream, size):
        data, mark = stream.read(max(size - _CHECKSUM_BYTES, 0)), stream.read()
    if not data or checksum(data) != mark:
        raise damaged(store, key, "does not match its checksum")
    return data


def by_tile(slots: IntArray, side: int) -> Iterator[tuple[int, Any, Any]]:
    """Each tile that these stored indices meet: its number, which of them, and where in it."""
    if slots.size and isinstance(run := _as_slice(slots), slice):  # as most are
        for start in range(run.start - run.start % side, run.stop, side):
            low, high = max(start, run.start), min(start + side, run.stop)
            among = slice(low - run.start, high - run.start)
            yield start // side, among, slice(low - start, high - start)
        return
    numbers, within = np.divmod(slots, side)
    order = np.argsort(numbers, kind="stable")
    for which in np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1) if slots.size else ():
        yield int(numbers[which[0]]), _as_slice(which), _as_slice(within[which])


def _as_slice(indices: IntArray) -> IntArray | slice:
    return (
        slice(int(indices[0]), int(indices[-1]) + 1) if (np.diff(indices) == 1).all() else indices
    )


def _outer(rows: Any, columns: Any) -> Any:
    sliced = isinstance(rows, slice) or isinstance(columns, slice)
    return (rows, columns) if sliced else np.ix_(rows, columns)


@dataclass(frozen=True, slots=True)
class Tiling:
    """How a variable is stored. Without `positions` the first index is left out of the store."""

    name: str
    shape: Index
    tile: Index
    dtype: np.dtype[Any]
    positions: bool

    def key(self, index: Index) -> str:
        """The file of a tile."""
        return "/".join([self.name, "c", *map(str, index[not self.positions :])])

    def counts(self) -> list[int]:
        """The number of tiles along each dimension."""
        return [-(-size // side) for size, side in zip(self.shape, self.tile, strict=True)]

    def indices(self) -> Iterator[Index]:
        """Those of all tiles."""
        return map(as_index, product(*map(range, self.counts())))

    def require_all(self, store: Path) -> None:
        """Refuse a tile that is missing or cut short, without reading any."""
        size = math.prod(self.tile) * self.dtype.itemsize + _CHECKSUM_BYTES
        for key in map(self.key, self.indices()):
            if not (store / key).exists():
                raise damaged(store, key, "is missing")
            if (store / key).stat().st_size != size:
                raise damaged(store, key, "has the wrong size")

    def read(self, store: Path, index: Index) -> NDArray[Any]:
        """A tile by stir and axis."""
        data = read_chunk(store, self.key(index))
        if len(data) != math.prod(self.tile) * self.dtype.itemsize:
            raise damaged(store, self.key(index), "has the wrong size")
        return np.frombuffer(data, self.dtype).reshape(self.tile[1:])


@dataclass(frozen=True, slots=True, eq=False)
class StoredArray:
    """A variable by position, stir and axis, in the campaign's order. It is read when sliced."""

    store: Path
    tiling: Tiling
    dtype: np.dtype[Any]
    orders: tuple[IntArray | None, ...]  # the stored index of each place; None if they are alike

    @property
    def shape(self) -> Index:
        """As for any array."""
        return self.tiling.shape

    @property
    def ndim(self) -> int:
        """As for any array."""
        return len(self.shape)

    def __getitem__(self, key: tuple[slice | int, ...]) -> NDArray[Any]:
        key = (*key, *[slice(None)] * (self.ndim - len(key)))
        slots = [
            np.asarray(range(size)[part] if order is None else order[part], int)
            for size, order, part in zip(self.shape, self.orders, key, strict=True)
        ]
        positions, states, points = map(np.atleast_1d, slots)
        values = np.empty((positions.size, states.size, points.size), self.dtype)
        _, height, width = self.tiling.tile
        for at, (i, rows, own_rows), (j, columns, own_columns) in product(
            range(positions.size), by_tile(states, height), by_tile(points, width)
        ):
            tile = self.tiling.read(self.store, (int(positions[at]), i, j))
            values[at][_outer(rows, columns)] = tile[_outer(own_rows, own_columns)]
        return values.reshape([one.size for one in slots if one.ndim])

"""Changing a store so that no stop can harm it.

Every new or changed file is first written under `PENDING`, the root's metadata last. From then on
the change is decided, and the files only have to be renamed. So the next writer either finishes
the renaming or drops what is pending, and nothing that was stored is touched before that.
"""

import os
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

import filelock
import numpy as np
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.core.types import IntArray
from emcorr.io.store.layout import LEDGER, LOCK, METADATA, PENDING, is_store, read_root
from emcorr.io.store.tiles import Index, Tiling, by_tile, checksum

_ROWS = 256  # for more, it is quicker to write a whole tile again than each row
_PAUSES = (0.01, 0.05, 0.2, 0.5, 1.0)  # s


@contextmanager
def locked(store: Path) -> Iterator[None]:
    """The sole right to write a store, new or ours, with what a stopped writer left put right."""
    lock = filelock.FileLock(store / LOCK, blocking=False)
    new = not os.path.lexists(store)
    try:
        _claim(store)
        with lock:
            read_root(store)
            _settle(store)
            try:
                yield
            finally:
                if new and not any((store / name).exists() for name in (METADATA, PENDING)):
                    with suppress(OSError):  # Windows deletes it on release
                        (store / LOCK).unlink()
    except filelock.Timeout:
        raise InputError(
            f"{store} is locked: another ingest is writing it. Wait until that one has ended."
        ) from None
    except OSError as error:
        raise InputError(
            f"{store} cannot be written: {error.strerror or error}. Nothing that it held is lost. "
            "Put that right, and run the same command again."
        ) from None
    finally:
        for folder in (store / LEDGER, store) if new else ():
            with suppress(OSError):  # it goes only if nothing was written
                folder.rmdir()


def _claim(store: Path) -> None:
    taken = os.path.lexists(store) and (
        not store.is_dir() or not all(map(_is_litter, store.iterdir()))
    )
    if is_store(store):
        read_root(store)
    elif taken:
        raise InputError(f"{store} exists and is no store of emcorr. Give a new name.")
    if not store.parent.is_dir():
        raise InputError(f"{store} cannot be written: there is no folder {store.parent}. Make it.")
    store.mkdir(exist_ok=True)
    (store / LEDGER).mkdir(exist_ok=True)


def _is_litter(path: Path) -> bool:
    return path.name.lower() in (".ds_store", "thumbs.db", "desktop.ini")


def _settle(store: Path) -> None:
    """Move a decided change into place, or drop one that is not."""
    pending = store / PENDING
    if (pending / METADATA).exists():
        files = [one for one in pending.rglob("*") if one.is_file() and one.parent != pending]
        targets = [store / file.relative_to(pending) for file in files]
        for file, target in zip(files, targets, strict=True):
            target.parent.mkdir(parents=True, exist_ok=True)
            _rename(file, target)
        for folder in {store / up for one in targets for up in one.relative_to(store).parents}:
            _flush_folder(folder)
        _rename(pending / METADATA, store / METADATA)
        _flush_folder(store)
    if pending.exists():
        shutil.rmtree(pending)


@dataclass(slots=True)
class Change:
    """What is pending. `before` and `after` give each variable as it is and as it will be."""

    store: Path
    before: Mapping[str, Tiling]
    after: Mapping[str, Tiling]
    _sealed: dict[str, bool] = field(default_factory=dict)  # whether a tile has its checksum

    def put(
        self, name: str, position: int, states: IntArray, start: int, values: NDArray[Any]
    ) -> None:
        """Write values by state and point, at these stored indices and from this stored point."""
        tiling = self.after[name]
        _, height, width = tiling.tile
        for (i, rows, own_rows), (j, columns, own_columns) in product(
            by_tile(states, height), by_tile(start + np.arange(values.shape[1]), width)
        ):
            part = np.ascontiguousarray(values[rows, columns], tiling.dtype)
            key = tiling.key(index := (position, i, j))
            if key not in self._sealed:
                room = np.subtract(tiling.shape[1:], (i * height, j * width))
                whole = part.shape == tuple(np.minimum(room, (height, width)))
                tile = self._as_it_was(tiling, index)
                tile[own_rows, own_columns] = part
                self._begin(key, tile.tobytes(), sealed=whole)
                continue
            with (self.store / PENDING / key).open("r+b") as file:
                if len(part) > _ROWS:
                    tile = np.fromfile(file, tiling.dtype, height * width).reshape(height, width)
                    tile[own_rows, own_columns] = part
                    file.seek(0)
                    file.write(tile.tobytes())
                else:
                    for row, line in zip(np.arange(height)[own_rows], part, strict=True):
                        file.seek((int(row) * width + own_columns.start) * tiling.dtype.itemsize)
                        file.write(line.tobytes())
            self._sealed[key] = False

    def decide(self, files: Mapping[str, bytes]) -> None:
        """Complete the tiles, add these other files, and so make the change certain."""
        pending = self.store / PENDING
        for tiling in self.after.values():
            for index in tiling.indices():
                self._seal(tiling, index)
        for key, data in files.items():
            _write(pending / (f"{key}.new" if key == METADATA else key), data)
        for folder, _, _ in os.walk(pending):
            _flush_folder(Path(folder))
        _rename(pending / f"{METADATA}.new", pending / METADATA)
        _flush_folder(pending)

    def _seal(self, tiling: Tiling, index: Index) -> None:
        key = tiling.key(index)
        if key not in self._sealed and not self._is_old(tiling, index):
            self._begin(key, self._as_it_was(tiling, index).tobytes(), sealed=True)
        if key in self._sealed:
            with (self.store / PENDING / key).open("r+b") as file:
                if not self._sealed[key]:
                    size = tiling.tile[1] * tiling.tile[2] * tiling.dtype.itemsize
                    mark = checksum(file.read(size))
                    file.seek(size)
                    file.write(mark)
                    file.flush()
                os.fsync(file.fileno())

    def _is_old(self, tiling: Tiling, index: Index) -> bool:
        old = self.before.get(tiling.name)
        return old is not None and bool(np.less(index, old.counts()).all())

    def _as_it_was(self, tiling: Tiling, index: Index) -> NDArray[Any]:
        if self._is_old(tiling, index):
            return tiling.read(self.store, index).copy()
        return np.full(tiling.tile[1:], np.nan, tiling.dtype)

    def _begin(self, key: str, data: bytes, *, sealed: bool) -> None:
        path = self.store / PENDING / key
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as file:
            file.write(data)
            file.write(checksum(data) if sealed else b"")
        self._sealed[key] = sealed


@contextmanager
def changing(
    store: Path, before: Mapping[str, Tiling], after: Mapping[str, Tiling]
) -> Iterator[Change]:
    """A change to a `locked` store, which is unfinished meanwhile. The block must `decide` it."""
    pending = store / PENDING
    pending.mkdir()
    try:
        yield Change(store, before, after)
    except BaseException:
        if not (pending / METADATA).exists():  # give the disk its space back
            for name in after:
                shutil.rmtree(pending / name, ignore_errors=True)
        raise
    _settle(store)


def _rename(file: Path, target: Path) -> None:
    """Windows refuses while a reader or a virus scanner has either file open, which is brief."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            file.replace(target)
            return
        time.sleep(pause)
    file.replace(target)


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _flush_folder(folder: Path) -> None:
    """Make its names outlast a power cut. Windows and some network disks have no way to."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)

"""Where things stand in a store, and whether a folder is one. Nothing heavy is imported here."""

import json
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from emcorr.core.errors import InputError
from emcorr.io.campaign.files import unreadable

VERSION = 1
VERSION_KEY = "emcorr_format_version"
METADATA = "zarr.json"
LEDGER = "emcorr_ledger"  # a Zarr group with no arrays, so that other readers pass it over
SOURCES = f"{LEDGER}/sources.json"
LOCK = f"{LEDGER}/lock"
PENDING = f"{LEDGER}/pending"
PLACE = "{}_place"  # of each stored index along a dimension, in the campaign
MAX_FILE_BYTES = 2**30


def is_store(path: Path) -> bool:
    """Whether it is a Zarr store, ours or not, finished or not."""
    return any(os.path.lexists(path / name) for name in (LEDGER, METADATA, ".zgroup", ".zarray"))


def read_root(store: Path) -> dict[str, Any] | None:
    """The metadata of a store of ours in a known version, or None if it has none yet."""
    # In the order in which a writer makes them, so that one at work is not taken for damage
    filled = any(os.path.lexists(store / key) for key in (SOURCES, f"{LEDGER}/{METADATA}"))
    decided = os.path.lexists(store / PENDING / METADATA)
    if not os.path.lexists(store / METADATA) and os.path.lexists(store / LEDGER):
        if filled and not decided:  # to begin anew would overwrite its states
            raise damaged(store, METADATA, "is missing")
        return None
    root = read_json(store, METADATA) if os.path.lexists(store / METADATA) else {}
    attributes = root.get("attributes")
    if not isinstance(attributes, dict) or VERSION_KEY not in attributes:
        raise InputError(
            f"{store} is no store that emcorr wrote. Make one, under a new name, with `emcorr "
            "chamber ingest`. In Python, the analyses also take what xarray.open_zarr gives."
        )
    version = attributes[VERSION_KEY]
    if type(version) is not int or version < 1:
        raise damaged(store, METADATA, f"gives the format version {version!r:.20}")
    if version > VERSION:
        raise InputError(
            f"{store} has the format version {version}, but the newest that this emcorr knows is "
            f"version {VERSION}. Upgrade emcorr."
        )
    return root


def finished_root(store: Path) -> dict[str, Any]:
    """As `read_root`, for a store that is whole."""
    root = read_root(store)
    if root is None or os.path.lexists(store / PENDING):
        raise InputError(
            f"{store} is unfinished: it is being written, or the writing was stopped. Wait, or "
            "run the same `emcorr chamber ingest` again. Delete a simulation that was stopped."
        )
    return root


@contextmanager
def opened_in(store: Path, key: str) -> Iterator[tuple[BinaryIO, int]]:
    """A file of the store, and its size."""
    try:
        status = (store / key).stat()
        if not stat.S_ISREG(status.st_mode) or status.st_size > MAX_FILE_BYTES:
            raise damaged(store, key, f"is no file of at most {MAX_FILE_BYTES >> 20:,} MiB")
        with (store / key).open("rb") as stream:
            yield stream, os.fstat(stream.fileno()).st_size
    except FileNotFoundError:
        raise damaged(store, key, "is missing") from None
    except OSError as error:
        raise unreadable(store / key, error) from None


def read_bytes(store: Path, key: str) -> bytes:
    """All of a file of the store."""
    with opened_in(store, key) as (stream, size):
        return stream.read(size)


def read_json(store: Path, key: str) -> dict[str, Any]:
    """A JSON object of the store."""
    data = read_bytes(store, key)
    try:
        found = json.loads(data)
    except (ValueError, RecursionError):
        found = None
    if not isinstance(found, dict):
        raise damaged(store, key, "is no JSON object")
    return found


def damaged(store: Path, key: str, fault: str) -> InputError:
    """The error for a file of the store."""
    return InputError(
        f"{store} is damaged: {key} {fault}. Copy the store again, or ingest its sources into a "
        "new one."
    )

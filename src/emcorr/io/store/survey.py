"""The first pass of an ingest: each new or changed source is read and checked, but not kept."""

import hashlib
import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from emcorr.core.caveats import collect, warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io.campaign import formats
from emcorr.io.campaign.assembly.batch import Batch
from emcorr.io.campaign.files import unreadable
from emcorr.io.campaign.listing.entries import Entry, Listing
from emcorr.io.campaign.records import Record
from emcorr.io.store.ledger import Source, summed
from emcorr.io.store.matching import name_of
from emcorr.io.text import opened

RECENT = 300.0  # s; a file that changed longer ago is not being written

_WRITING = "{} seems to be still being written. Run the ingest again when it is whole."


class Outgrown(Exception):
    """A store's only source was half written, with no other to show it, and is longer now."""


@dataclass(slots=True, kw_only=True)
class Survey(Batch):
    """A batch whose records are hollow, and come from what is known of each source."""

    store: Path
    folder: Path | None
    held: Mapping[str, Source]  # by the store
    hollow: bool = True
    found: dict[str, Source] = field(default_factory=dict)
    unread: dict[str, str] = field(default_factory=dict)  # the fault of each
    _axes: dict[bytes, tuple[FloatArray, NDArray[Any] | None]] = field(default_factory=dict)

    def read(self, entry: Entry) -> Record | None:
        """As for any batch, once the entry has been looked at."""
        if (name := name_of(entry, self.folder)) in self.unread:
            self.faults[entry] = self.unread[name]
            return None
        source = self.found[name]
        self.remarks[entry] = tuple(source.notes), source.caveats
        lines = None if name in self.held else self._axes[source.axis.tobytes()][1]
        return replace(source.hollow(), lines=lines)

    def look_at(self, listing: Listing) -> list[Entry]:
        """Go through all entries, and return the last ones if they are still being written."""
        self.found |= self.held
        list(self.each(listing.entries, lambda entry: self._look(entry, listing)))
        first = next(iter(self.held.values()), None) or self.found.get(
            name_of(listing.entries[0], self.folder)
        )
        if first is None:
            return []
        unfinished = []
        last = {entry.position: entry for entry in listing.entries}
        for entry in listing.entries:
            name = name_of(entry, self.folder)
            source, old = self.found.get(name), self.held.get(name)
            if (source and old and source.sha256 == old.sha256) or not _is_recent(entry):
                continue
            if source and (old or first).ends_line and not source.ends_line:
                self.unread[name] = _WRITING.format(entry.label)
            if old and name in self.unread:
                raise InputError(self.unread[name])
            is_cut = name in self.unread or (source and _is_start_of(source.axis, first.axis))
            if is_cut and entry is last[entry.position]:
                unfinished.append(entry)
                warn(
                    "unfinished-file", f"The last file is left out. {_WRITING.format(entry.label)}"
                )
        return unfinished

    def _look(self, entry: Entry, listing: Listing) -> None:
        name = name_of(entry, self.folder)
        old = self.held.get(name)
        position = listing.positions[entry.position] if listing.positions else None
        try:
            self.found[name], kept = self._source(entry, name, position, old)
        except InputError as error:
            if old:
                raise InputError(
                    f"{entry.label} has changed since it went into {self.store}, which keeps it "
                    f"as it was. {error}"
                ) from None
            self.unread[name] = str(error)
            return
        if not kept and len(self.held) == 1 and old and _has_grown(entry, old):
            raise Outgrown
        if not kept:
            raise InputError(
                f"{entry.label} has changed since it went into {self.store}, which keeps the "
                "values that it had. Restore the file, or ingest into a new store."
            )

    def _source(
        self, entry: Entry, name: str, position: str | None, old: Source | None
    ) -> tuple[Source, bool]:
        """What the entry is now, and whether it still begins with all that it held."""
        stamp = _stamp(entry)
        if old and old.sha256 and stamp == {"size": old.size, "times": old.times}:
            return old, True
        sha256, ends_line = _contents(entry)
        if old and sha256 and sha256 == old.sha256:
            return replace(old, **stamp), True
        sums: dict[str, int] = {}
        early: dict[str, int] = {}
        states = 0
        with collect() as caveats:
            for record in entry.parts(self.choices):
                values = record.variables
                if old and (wanted := old.shape[1] - states) > 0:
                    early = summed(early, {key: one[:, :wanted] for key, one in values.items()})
                sums = summed(sums, values)
                positions, count, points = record.shape
                states += count
        if _stamp(entry) != stamp:
            raise InputError(_WRITING.format(entry.label))
        axis = np.array(record.axis, float)
        lines = None if record.lines is None else record.lines.copy()
        source = Source(
            name=name,
            position=position,
            sha256=sha256,
            **stamp,
            ends_line=ends_line,
            format=record.format,
            shape=[positions, states, points],
            types={key: one.dtype.name for key, one in values.items()},
            crc32=sums,
            axis=self._axes.setdefault(axis.tobytes(), (axis, lines))[0],
            axis_name=record.axis_name,
            stir=None if record.stir is None else record.stir.tolist(),
            stir_unit=record.stir_unit,
            periodic=record.periodic,
            centre=record.centre,
            positions=None if record.positions is None else list(record.positions),
            notes=list(record.notes),
            caveats=[(one.code, one.message) for one in caveats],
        )
        return source, old is None or (early == old.crc32 and _extends(source, old))


def _extends(new: Source, old: Source) -> bool:
    """Whether the states of a source still stand where they stood."""
    return (
        (new.types, new.axis_name, new.positions) == (old.types, old.axis_name, old.positions)
        and (new.stir_unit, new.stir and new.stir[: old.shape[1]]) == (old.stir_unit, old.stir)
        and np.array_equal(new.axis, old.axis, equal_nan=True)
    )


def _has_grown(entry: Entry, old: Source) -> bool:
    """Whether a file still begins with every byte that it had."""
    if not isinstance(entry.origin, Path) or old.size is None:
        return False
    digest, left = hashlib.sha256(), old.size
    with opened(entry.origin) as file:
        while left and (block := file.read(min(left, 2**20))):
            digest.update(block)
            left -= len(block)
    return digest.hexdigest() == old.sha256


def _is_start_of(axis: FloatArray, whole: FloatArray) -> bool:
    return axis.size < whole.size and np.allclose(axis, whole[: axis.size], 1e-8, 0, True)


def _is_recent(entry: Entry) -> bool:
    try:
        times = _stamp(entry)["times"]
    except InputError:
        return False
    return times is not None and abs(time.time() - times[0] / 1e9) < RECENT


def _stamp(entry: Entry) -> dict[str, Any]:
    """What any change of a file alters. Networks have none."""
    if not isinstance(entry.origin, Path):
        return {"size": None, "times": None}
    try:
        status = entry.origin.stat()
    except OSError as error:
        raise unreadable(entry.label, error) from None
    return {"size": status.st_size, "times": [status.st_mtime_ns, status.st_ctime_ns]}


def _contents(entry: Entry) -> tuple[str | None, bool]:
    """The SHA-256 of a file, and whether it is text whose last line is ended."""
    if not isinstance(entry.origin, Path):
        return None, False
    is_text = formats.format_of(entry.origin).is_text  # it refuses pipes, which would block
    with opened(entry.origin) as file:
        sha256 = hashlib.file_digest(cast(Any, file), "sha256").hexdigest()
        file.seek(max(file.tell() - 2, 0))
        return sha256, is_text and file.read().rstrip(b"\0").endswith((b"\n", b"\r"))

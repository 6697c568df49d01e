"""What a store remembers of each source: all but its values, so that none is read twice."""

import json
import math
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from emcorr.core.types import FloatArray
from emcorr.io.campaign.records import Record
from emcorr.io.store.layout import SOURCES, damaged, read_bytes


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Source:
    """An entry of the ledger. docs/stores.md explains each field."""

    name: str
    position: str | None
    sha256: str | None
    size: int | None
    times: list[int] | None
    ends_line: bool
    format: str
    shape: list[int]
    types: dict[str, str]
    crc32: dict[str, int]
    axis: FloatArray
    axis_name: Literal["frequency", "delay"]
    stir: list[float] | None
    stir_unit: Literal["rad", "s", "state"]
    periodic: bool | None
    centre: float | None
    positions: list[str] | None
    notes: list[str]
    caveats: list[tuple[str, str]]
    slots: tuple[list[int], list[int], int] = field(default_factory=lambda: ([], [], 0))

    def hollow(self) -> Record:
        """Its record, with values that take no memory and mean nothing."""
        return Record(
            format=self.format,
            variables={
                name: np.broadcast_to(np.zeros((), kind), self.shape)
                for name, kind in self.types.items()
            },
            axis=self.axis,
            axis_name=self.axis_name,
            stir=None if self.stir is None else np.array(self.stir, float),
            stir_unit=self.stir_unit,
            periodic=self.periodic,
            centre=self.centre,
            positions=None if self.positions is None else tuple(self.positions),
            notes=tuple(self.notes),
        )


def summed(sums: Mapping[str, int], values: Mapping[str, NDArray[Any]]) -> dict[str, int]:
    """The CRC-32 of each variable, carried on over more states."""
    return {
        name: zlib.crc32(
            np.ascontiguousarray(one.swapaxes(0, 1), one.dtype.newbyteorder("<")).data,
            sums.get(name, 0),
        )
        for name, one in values.items()
    }


def ledger_of(folder: str | None, sources: Iterable[Source]) -> bytes:
    """The ledger, with a line for each source. An axis that several share stands once."""
    axes: dict[bytes, int] = {}
    lines = []
    for source in sources:
        entry = {one.name: getattr(source, one.name) for one in fields(source)}
        entry["axis"] = axes.setdefault(source.axis.tobytes(), len(axes))
        lines.append(json.dumps(entry))
    points = [[None if math.isnan(x) else x for x in np.frombuffer(axis).tolist()] for axis in axes]
    head = f'{{"folder": {json.dumps(folder)},\n"axes": {json.dumps(points)},\n"sources": [\n'
    return (head + ",\n".join(lines) + "\n]}\n").encode()


def read_ledger(store: Path, crc32: int) -> tuple[str | None, dict[str, Source]]:
    """The folder that was last ingested, and the sources by name."""
    data = read_bytes(store, SOURCES)
    if zlib.crc32(data) != crc32:
        raise damaged(store, SOURCES, "does not match its checksum")
    try:
        ledger = json.loads(data)
        axes = [np.array(axis, float) for axis in ledger["axes"]]
        sources = (Source(**entry | {"axis": axes[entry["axis"]]}) for entry in ledger["sources"])
        return ledger["folder"], {source.name: source for source in sources}
    except (LookupError, TypeError, ValueError, RecursionError):
        raise damaged(store, SOURCES, "lists no sources") from None

"""An array in a file, known by its name and shape before any of it is read."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from emcorr.core.errors import InputError
from emcorr.io.text import harmless, quoted

_PAIRS = (("real", "imag"), ("r", "i"), ("re", "im"))

Part: TypeAlias = Callable[[int, slice], NDArray[Any]]  # a slice along one dimension


@dataclass(frozen=True, slots=True, eq=False)
class Stored:
    """An array of numbers or of text."""

    path: str  # with a slash behind each group or struct
    shape: tuple[int, ...]
    kind: str  # "f" for any real numbers, "c" for complex ones, "U" for text
    load: Callable[[], NDArray[Any]]
    unit: str = ""
    dims: tuple[str, ...] = ()  # the names of its dimensions, where the format has them
    periodic: bool | None = None  # of the stir axis of a saved campaign
    part: Part | None = None  # where some of it can be read without the rest

    @property
    def name(self) -> str:
        """The last part of the path."""
        return self.path.rpartition("/")[2]

    @property
    def size(self) -> int:
        """The number of its values."""
        return math.prod(self.shape)

    @property
    def nbytes(self) -> int:
        """What it takes as doubles."""
        return self.size * (16 if self.kind == "c" else 8)

    def __str__(self) -> str:
        return f"{quoted(self.path)} ({' × '.join(map(str, self.shape)) or 1})"


def from_type(
    path: str,
    shape: tuple[int, ...],
    dtype: np.dtype[Any],
    load: Callable[[], NDArray[Any]],
    attributes: Mapping[str, Any] | None = None,
    dims: tuple[str, ...] = (),
    part: Part | None = None,
) -> list[Stored]:
    """What an array of this type holds: itself, each field of a record, or nothing of use."""
    attributes = attributes or {}
    stated = attributes.get("units", attributes.get("unit", ""))
    unit = as_text(stated).partition(" since ")[0]
    names = dtype.names or ()
    if tuple(map(str.lower, names)) in _PAIRS and all(dtype[n].kind in "iuf" for n in names):
        pairs = Stored(path, shape, "c", load, unit, dims, part=part)
        return [_through(lambda raw: _joined(raw, *names), pairs)]
    if names:
        return [
            stored
            for name in names
            for stored in from_type(
                f"{path}/{name}", shape + dtype[name].shape, dtype[name].base, _field(load, name)
            )
        ]
    if dtype.kind in "iufc":
        kind = "c" if dtype.kind == "c" else "f"
        packed = Stored(path, shape, kind, load, unit, dims, _periodic(attributes, shape), part)
        return [_through(lambda raw: _numbers(raw, attributes), packed)]
    if dtype.kind in "SU":
        return [Stored(path, shape, "U", load, unit, dims)]
    return []


def stacked(members: list[list[Stored]], shape: tuple[int, ...]) -> list[Stored]:
    """The members of a cell or struct array as one array for each field, with theirs behind."""
    fields: dict[str, list[Stored]] = {}
    for member in members:
        for stored in member:
            fields.setdefault(stored.path, []).append(stored)
    return [stack(each, len(members), shape) for each in fields.values()]


def as_text(value: object) -> str:
    """An attribute, or an entry of an array of text."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    return " ".join(harmless(value).replace("\0", "").split()) if isinstance(value, str) else ""


def stack(each: list[Stored], count: int, shape: tuple[int, ...]) -> Stored:
    """One array of these, which must number `count` and have one size by the time it is read."""
    first = each[0]
    outer, inner = (tuple(n for n in sizes if n != 1) for sizes in (shape, first.shape))

    def load() -> NDArray[Any]:
        if len(each) != count or any(other.size != first.size for other in each):
            raise InputError(f"{quoted(first.path)} does not have the same size in every element.")
        values = np.stack([other.load().reshape(inner) for other in each])
        return values.reshape(outer + inner)

    kind = "c" if any(other.kind == "c" for other in each) else first.kind
    return Stored(first.path, outer + inner, kind, load, first.unit)


def _periodic(attributes: Mapping[str, Any], shape: tuple[int, ...]) -> bool | None:
    """A slice of a campaign keeps the attributes, and `states` shows that they no longer hold."""
    said, states = (np.ravel(attributes.get(name, [])).tolist() for name in ("periodic", "states"))
    return said == [1] if said in ([0], [1]) and states == list(shape) else None


def _through(convert: Callable[[NDArray[Any]], NDArray[Any]], raw: Stored) -> Stored:
    part = raw.part
    return replace(
        raw,
        load=lambda: convert(raw.load()),
        part=None if part is None else lambda dim, some: convert(part(dim, some)),
    )


def _field(load: Callable[[], NDArray[Any]], name: str) -> Callable[[], NDArray[Any]]:
    return lambda: load()[name]


def _joined(pairs: NDArray[Any], real: str, imag: str) -> NDArray[Any]:
    values = np.empty(pairs.shape, np.result_type(pairs.dtype[real], np.complex64))
    values.real, values.imag = pairs[real], pairs[imag]
    return values


def _numbers(raw: NDArray[Any], attributes: Mapping[str, Any]) -> NDArray[Any]:
    """Floating-point numbers in this machine's byte order, unpacked by the CF conventions."""
    kept = (np.float32, np.float64, np.complex64, np.complex128)
    wide = complex if raw.dtype.kind == "c" else float
    values = np.asarray(raw, raw.dtype.type if raw.dtype.type in kept else wide)
    for name in ("_FillValue", "missing_value"):
        mark = np.ravel(attributes.get(name, []))
        if mark.dtype.kind in "iuf" and mark.size and not np.isnan(mark).all():
            values = np.where(np.isin(raw, mark), np.nan, values)
    if "scale_factor" in attributes:
        values = values * float(np.ravel(attributes["scale_factor"])[0])
    if "add_offset" in attributes:
        values = values + float(np.ravel(attributes["add_offset"])[0])
    return values

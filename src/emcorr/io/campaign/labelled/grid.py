"""Putting each reading in its place among positions, states and frequencies."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from emcorr.chamber.ragged import unplanned
from emcorr.core import caveats
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, FloatArray, IntArray
from emcorr.io.campaign.labelled.series import Series, hertz, seconds, stirring
from emcorr.io.campaign.memory import require_memory
from emcorr.io.campaign.records import AXIS_UNITS, Record

_MOST_PLACES = 20  # for each reading; a sparser grid comes of axes that were read back with noise
_NEARLY_FULL = 0.9  # holes in so full a grid are no design


@dataclass(frozen=True, slots=True, eq=False)
class Axis:
    """The points of a dimension, and the index among them of each reading. Indices broadcast."""

    index: IntArray
    size: int
    values: FloatArray | None = None
    names: tuple[str, ...] | None = None

    @classmethod
    def single(cls) -> "Axis":
        """One point, of which nothing is known."""
        return cls(np.zeros((), np.int64), 1)

    @classmethod
    def of_numbers(cls, numbers: FloatArray) -> "Axis":
        """The distinct numbers, in rising order."""
        values, index = np.unique(numbers, return_inverse=True)
        return cls(index.reshape(numbers.shape), values.size, values)

    @classmethod
    def of_names(cls, cells: Sequence[str], shape: tuple[int, ...]) -> "Axis":
        """The distinct names, with P2 before P10. Letter case is ignored, and 1.0 is 1."""
        spelled = {cell: re.sub(r"^([0-9]+)[.,]0+$", r"\1", cell) for cell in dict.fromkeys(cells)}
        names = {name.casefold(): name for name in reversed(spelled.values())}
        order = {name: place for place, name in enumerate(sorted(names, key=_naturally))}
        places = {cell: order[name.casefold()] for cell, name in spelled.items()}
        index = np.fromiter(map(places.__getitem__, cells), np.int64, len(cells))
        return cls(index.reshape(shape), len(order), names=tuple(names[name] for name in order))


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Grid:
    """The three dimensions of a record, and where in them readings of this shape belong."""

    source: str
    shape: tuple[int, ...]
    position: Axis
    stir: Axis
    axis: Axis
    stir_unit: Literal["rad", "s", "state"] = "state"
    axis_name: Literal["frequency", "delay"] = "frequency"

    @property
    def sizes(self) -> tuple[int, int, int]:
        """Of the dimensions."""
        return self.position.size, self.stir.size, self.axis.size

    def along(self, key: Series, notes: list[str]) -> "Grid":
        """The grid with the frequencies, delays or states that these numbers give."""
        if key.label.key == "frequency":
            return replace(self, axis=Axis.of_numbers(hertz(key, notes)))
        if key.label.key == "delay":
            return replace(self, axis=Axis.of_numbers(seconds(key, notes)), axis_name="delay")
        values, unit = stirring(key, notes)
        return replace(self, stir=Axis.of_numbers(values), stir_unit=unit)

    def places(self) -> IntArray:
        """The flat index in the record of each reading."""
        places = (self.position.index * self.stir.size + self.stir.index) * self.axis.size
        return np.broadcast_to(places + self.axis.index, self.shape).ravel()

    def clash(self) -> tuple[int, int] | None:
        """The first reading that has the place of an earlier one, after that earlier one."""
        places = self.places()
        order = np.argsort(places, kind="stable")
        again = np.flatnonzero(np.diff(places[order]) == 0)
        if not again.size:
            return None
        first = again[order[again + 1].argmin()]
        return int(order[first]), int(order[first + 1])

    def describe(self, place: int) -> str:
        """A place in the record, for a message."""
        position, stir, point = map(int, np.unravel_index(place, self.sizes))
        words = []
        if self.axis.values is not None:
            words.append(f"{self.axis.values[point]:.12g} {AXIS_UNITS[self.axis_name]}")
        if self.position.names:
            words.append(f"position {self.position.names[position]:.60}")
        if self.stir.values is not None:
            value = self.stir.values[stir]
            forms = {"rad": f"{math.degrees(value):.9g}°", "s": f"{value:.12g} s"}
            words.append(forms.get(self.stir_unit, f"state {value:.12g}"))
        elif self.stir.size > 1:
            words.append(f"state {self.stir.names[stir] if self.stir.names else stir + 1}")
        return ", ".join(words) or "the only state"

    def record(
        self,
        form: str,
        found: Mapping[str, NDArray[Any]],
        notes: list[str],
        locate: Callable[[int], str],
        advice: str,
    ) -> Record:
        """The record of these variables. `advice` is for two readings that have one place."""
        places, room = self.places(), math.prod(self.sizes)
        if room > _MOST_PLACES * places.size or self._is_scattered(places):
            raise InputError(
                f"{self.source}: {places.size:,} readings stand at {self.stir.size:,} states, "
                f"{self.axis.size:,} values of {self.axis_name} and {self.position.size:,} "
                "position(s), so hardly any share one. If these were read back from the "
                "instruments, give the set values instead, or number the states in a column "
                "called state."
            )
        if clash := self.clash():
            raise InputError(
                f"{self.source}, {locate(clash[1])}: the reading at "
                f"{self.describe(places[clash[0]])} is also on {locate(clash[0])}. {advice}"
            )
        kinds = {name: np.result_type(values, float) for name, values in found.items()}
        require_memory(self.source, room * sum(kind.itemsize for kind in kinds.values()))
        placed = {}
        for name, values in found.items():
            full = np.full(room, np.nan, kinds[name])
            full[places] = np.broadcast_to(values, self.shape).ravel()
            placed[name] = full.reshape(self.sizes)
        if room > places.size:
            self._tell_of_holes(places, notes)
        return Record(
            format=form,
            variables=placed,
            axis=np.full(self.axis.size, np.nan) if self.axis.values is None else self.axis.values,
            axis_name=self.axis_name,
            stir=self.stir.values,
            stir_unit=self.stir_unit,
            positions=self.position.names,
            notes=tuple(dict.fromkeys(notes)),
        )

    def _is_scattered(self, places: IntArray) -> bool:
        """Whether, of many states or frequencies, nearly each has one reading to itself."""
        most = max(self.stir.size, self.axis.size)
        return min(self.stir.size, self.axis.size) > 2 and most > max(10, 0.9 * places.size)

    def _tell_of_holes(self, places: IntArray, notes: list[str]) -> None:
        filled = np.zeros(self.sizes, bool)
        filled.flat[places] = True
        counts = filled.sum(axis=1, keepdims=True)
        holes = ~filled & (counts > 0)
        if not counts.all():
            notes.append(f"Not every position has every {self.axis_name}. The rest are NaN.")
        if holes.any():
            least, most = counts[counts > 0].min(), counts.max()
            notes.append(
                f"A {self.axis_name} has {least:,} to {most:,} of the {self.stir.size:,} states. "
                "The rest are NaN."
            )
            if places.size >= _NEARLY_FULL * (places.size + holes.sum()):
                self._warn_of(holes)

    def _warn_of(self, holes: BoolArray) -> None:
        stir = np.arange(float(self.stir.size)) if self.stir.values is None else self.stir.values
        for lost in holes:
            whole = lost.all(axis=1, keepdims=True)
            lost[:] = unplanned(stir, self.stir_unit, lost) | whole
        if holes.any():
            caveats.warn(
                "missing-readings",
                f"{self.source} lacks {holes.sum():,} reading(s), the first at "
                f"{self.describe(int(holes.argmax()))}. They count as not measured.",
            )


def _naturally(name: str) -> list[str | float]:
    pieces = re.split(r"([0-9]+(?:\.[0-9]+)?)", name)
    return [float(piece) if place % 2 else piece for place, piece in enumerate(pieces)]

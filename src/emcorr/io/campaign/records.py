"""What the reader of a format is told, and what it hands back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from emcorr.core.types import BoolArray, FloatArray
from emcorr.io.table.model import Column

AXIS_UNITS = {"frequency": "Hz", "delay": "s"}
LEAST_HERTZ = 1e5  # a smaller number with no unit could be in MHz or GHz
LARGEST = 1e30  # analysers write 9.9e37 for a reading that failed
FASTEST_SWEEP = 1e-7  # s from point to point; no analyser samples a stirred field sooner
PART_BYTES = 2**25  # of a large array, that an ingest reads at a time
WHOLE_BYTES = 2**30  # the most that an ingest takes of what cannot be read in parts
_SMALLEST = 1e-100  # far below any rounding of zero


def is_measurable(axis: FloatArray) -> BoolArray:
    """Which points of an axis are no stray bytes, nor an analyser's marks."""
    return np.asarray((axis == 0) | ((abs(axis) > _SMALLEST) & (abs(axis) < LARGEST)))


@dataclass(frozen=True, slots=True, kw_only=True)
class Choices:
    """What the user says of files that do not say it themselves. `read_campaign` explains each."""

    variable: str | None = None
    quantity: Literal["power", "amplitude", "db"] | None = None
    frequency: FloatArray | None = None
    stir_axis: int | None = None
    columns: Mapping[str, Column] = field(default_factory=dict)
    where: Mapping[Column, object] = field(default_factory=dict)
    sheet: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Record:
    """The contents of one file, in SI units and radians."""

    format: str  # for people: "Touchstone 1, 2 ports, RI"
    variables: Mapping[str, NDArray[Any]]  # by their names in a campaign: (position, stir, axis)
    axis: FloatArray  # NaN for a frequency that the file does not give
    axis_name: Literal["frequency", "delay"] = "frequency"
    stir: FloatArray | None = None  # None if the file does not say where the stirrer stood
    stir_unit: Literal["rad", "s", "state"] = "state"
    periodic: bool | None = None  # as a saved campaign says it
    centre: float | None = None  # the frequency of an impulse response
    positions: tuple[str, ...] | None = None  # None for one position with no name
    lines: NDArray[Any] | None = None  # the line on which each point of the axis begins
    notes: tuple[str, ...] = ()  # a sentence for each thing that was taken for granted

    @property
    def shape(self) -> tuple[int, ...]:
        """The numbers of positions, of states and of points."""
        return next(iter(self.variables.values())).shape

"""What the files of one campaign must have in common, and how one departs from the others."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from emcorr.core.types import BoolArray, FloatArray
from emcorr.io.campaign.memory import require_memory
from emcorr.io.campaign.records import AXIS_UNITS, Record
from emcorr.io.text import listed

_SAME = 1e-8  # relative: the rounding of nine printed digits


@dataclass(frozen=True, slots=True, eq=False)
class Form:
    """A record without its measurements."""

    label: str
    types: dict[str, np.dtype[Any]]
    sweeps: int
    axis_name: str
    axis: FloatArray
    lines: NDArray[Any] | None

    @classmethod
    def of(cls, record: Record, label: str) -> Self:
        """The form of a record, which messages call `label`."""
        types = {name: np.result_type(one, float) for name, one in record.variables.items()}
        positions, states, _ = record.shape
        lines = None if record.lines is None else record.lines.copy()  # not a view of a buffer
        return cls(label, types, positions * states, record.axis_name, record.axis, lines)

    def departure(self, usual: Self) -> str | None:
        """A sentence on the first way in which this differs from the usual form, if it does."""
        if self.sweeps != usual.sweeps:
            return f"{self.label} holds {self.sweeps:,} sweeps, but {usual.label} {usual.sweeps:,}."
        return self.other_contents(usual) or self.other_axis(usual)

    def other_contents(self, usual: Self) -> str | None:
        """As `departure`, for the variables and the kind of axis."""
        if self.types != usual.types:
            ours, theirs = listed(self.types, 9), listed(usual.types, 9)
            return f"{self.label} holds {ours}, but {usual.label} holds {theirs}."
        if self.axis_name != usual.axis_name:
            return (
                f"{self.label} has an axis of {self.axis_name}, but {usual.label} has one of "
                f"{usual.axis_name}."
            )
        return None

    def other_axis(self, usual: Self) -> str | None:
        """As `departure`, for the points of the axis."""
        if np.array_equal(self.axis, usual.axis):
            return None
        shared, unit = min(self.axis.size, usual.axis.size), AXIS_UNITS[self.axis_name]
        same = _same(self.axis[:shared], usual.axis[:shared])
        if not same.all():
            point = int(np.argmin(same))
            return (
                f"{self._place(point)}: the {self.axis_name} is {self.axis[point]:.12g} {unit}, "
                f"but {usual.label} has {usual.axis[point]:.12g} {unit} there."
            )
        if self.axis.size == usual.axis.size:
            return None
        return (
            f"{self._place(min(shared, self.axis.size - 1))}: the sweep has {self.axis.size:,} "
            f"points, but that of {usual.label} has {usual.axis.size:,}."
        )

    def require_room(self, points: int) -> None:
        """Refuse so many values of each variable, if they would not fit in memory."""
        require_memory(self.label, points * sum(kind.itemsize for kind in self.types.values()))

    def allocate(self, shape: tuple[int, ...], *, hollow: bool) -> dict[str, NDArray[Any]]:
        """An empty array for each variable. A hollow one takes no memory, and no values."""
        if hollow:
            zeros = {name: np.zeros((), kind) for name, kind in self.types.items()}
            return {name: np.broadcast_to(zero, shape) for name, zero in zeros.items()}
        self.require_room(math.prod(shape))
        return {name: np.empty(shape, kind) for name, kind in self.types.items()}

    def _place(self, point: int) -> str:
        if self.lines is None:
            return f"{self.label}, point {point + 1}"
        return f"{self.label}, line {self.lines[point]}"


def _same(ours: FloatArray, theirs: FloatArray) -> BoolArray:
    """Equal but for rounding, which is never as much as a hundredth of a step."""
    steps = abs(np.diff(theirs))
    slack = np.minimum(_SAME * abs(theirs), steps.min(where=steps > 0, initial=np.inf) / 100)
    return np.isclose(ours, theirs, 0, np.nan_to_num(slack), equal_nan=True)

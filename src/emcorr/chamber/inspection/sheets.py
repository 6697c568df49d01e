"""One variable at one position, as the checks see it."""

import copy
import hashlib
import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import groupby
from typing import Any, TypeAlias, TypeVar

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from emcorr.chamber import grids, segments, tasks, variables
from emcorr.core import checks
from emcorr.core.types import BoolArray, FloatArray, IntArray

_Result = TypeVar("_Result")
Job: TypeAlias = Callable[["Sheet", slice, NDArray[Any]], _Result]

_BLOCK = 2**17  # values, so that a block stays in the cache
_NARROWEST = 32  # points in a block
_TELLING = 8  # readings


class Sheet:
    """Readings by state and point, where a point is a frequency or a delay.

    The checks that compare whole states take a `sample` of about `budget` readings, at the points
    `sampled`, which the first pass gathers. The others go through all of them, block by block.
    `chance` is the false-alarm rate that each may spend.
    """

    def __init__(self, variable: xr.DataArray, budget: int, chance: float) -> None:
        self._variable, self.chance = variable, chance
        self._labels = variable["stir"].compute()
        self.name = str(variable.name)
        self.states, self.points = variable.shape
        self.is_complex = variable.dtype.kind == "c"
        self.is_response = variable.dims[1] == "delay"
        self.is_amplitude = self.is_complex or variables.is_magnitude(self.name)
        self.has_position = "position" in variable.coords
        self.is_stirred = self.name != "forward_power"
        self.is_reflection = variables.is_reflection(self.name)
        self.unit = str(variable["stir"].attrs.get("units", "state"))
        stir = checks.real("stir", variable["stir"].values)
        self.stir = grids.unwrapped(stir) if self.unit == "rad" else stir
        self._axis, self._first = np.asarray(variable[variable.dims[1]].values, float), 0
        self.sampled = segments.spread(np.arange(self.points), max(budget // self.states, 64))
        self.sample: NDArray[Any] = np.empty((self.states, 0))
        self.dropped: BoolArray = np.zeros(self.states, bool)
        self._hidden: IntArray = np.empty((2, 0), int)

    def read(self, points: IntArray, every: bool = False) -> NDArray[Any]:
        """The readings at rising points, with NaN for dropped states unless `every` is wanted."""
        values = tasks.columns(self._variable.variable, points, f"Sampling {self.name}")
        return self._doubles(values) if every else self.kept(self._doubles(values))

    def _doubles(self, values: NDArray[Any]) -> NDArray[Any]:
        return values.astype(complex if self.is_complex else float, copy=False)

    def kept(self, every: NDArray[Any]) -> NDArray[Any]:
        """Readings of every state, with NaN for the dropped ones."""
        return np.where(self.dropped[:, None], np.nan, every) if self.dropped.any() else every

    def sound(self, at: slice, every: NDArray[Any]) -> NDArray[Any]:
        """As `kept` for the readings `at` some points, with NaN for the hidden ones too."""
        values, (states, points) = self.kept(every).copy(), self._hidden_in(at)
        values[states, points - at.start] = np.nan
        return values

    def _hidden_in(self, at: slice) -> IntArray:
        return self._hidden[:, (at.start <= self._hidden[1]) & (self._hidden[1] < at.stop)]

    def axis(self, at: slice) -> FloatArray:
        """The frequencies or the delays of these points."""
        return self._axis[at.start - self._first : at.stop - self._first]

    @property
    def blocks(self) -> list[slice]:
        """All the points, in runs that stay in the cache."""
        width = max(segments.aligned(self.states, _BLOCK), _NARROWEST)
        return segments.aligned_runs(self.points, width, shortest=width // 2 + 1)

    def each(self, job: Job[_Result], blocks: Iterable[slice] | None = None) -> Iterator[_Result]:
        """`job(sheet, points, readings of every state)` for each of the rising blocks, or for all.

        It may run in another process, so the sheet that it gets cannot read and has no sample.
        """
        width, pieces = segments.aligned(self.states), []
        wanted = self.blocks if blocks is None else blocks
        for _, group in groupby(wanted, lambda at: (at.start // width, (at.stop - 1) // width)):
            some = list(group)
            span = slice(some[0].start, some[-1].stop)
            readings = xr.DataArray(self._variable.variable[:, span])
            pieces.append((self._bare(span), some, readings))
        for found in tasks.each(partial(_of_blocks, job), pieces, f"Checking {self.name}"):
            yield from found

    def _bare(self, span: slice) -> "Sheet":
        """All that a job needs for these points, and nothing that grows with the others."""
        bare = copy.copy(self)
        bare._axis, bare._first = self.axis(span), span.start
        bare._hidden = self._hidden_in(span)
        del bare._variable
        bare.release()
        return bare

    def power(self, values: NDArray[Any]) -> FloatArray:
        """That of readings."""
        if self.is_complex:
            return np.asarray(values.real**2 + values.imag**2)
        return values**2 if self.is_amplitude else values

    def amplitude(self, values: NDArray[Any]) -> NDArray[Any]:
        """That of readings, with its phase if they have one."""
        return values if self.is_amplitude else np.sqrt(values)

    def hide(self, states: IntArray, points: IntArray) -> None:
        """Take these readings out of the sample."""
        self._hidden = np.array([states, points])
        places = np.searchsorted(self.sampled, points).clip(max=self.sampled.size - 1)
        if (inside := self.sampled[places] == points).any():
            self.sample[states[inside], places[inside]] = np.nan

    def digest(self) -> bytes | None:
        """The same for equal samples, if they hold enough readings to tell."""
        if (abs(sample := self.sample) > 0).sum() < _TELLING:
            return None
        return hashlib.sha256(np.where(np.isnan(sample), np.nan, sample + 0).tobytes()).digest()

    def release(self) -> None:
        """Forget the sample, since those of all positions may not fit in memory."""
        self.sample = np.empty((self.states, 0))

    def state(self, index: int | np.integer) -> str:
        """For people, with its file if it has one of its own."""
        label = self.place(self._labels.values[index])
        label = f"state {label}" if self.unit == "state" else f"the state at {label}"
        source = self._labels.coords.get("source")
        file = source.values[index] if source is not None and source.dims == ("stir",) else ""
        return f"{label} ({file})" if isinstance(file, str) and file else label

    def place(self, stir: float) -> str:
        """A value of the stir axis, for people."""
        if self.unit == "rad":
            return f"{round(math.degrees(stir), 9):z.6g}°"
        return f"{stir:.9g} s" if self.unit == "s" else f"{stir:.9g}"

    def point(self, index: int) -> str:
        """For people."""
        if math.isnan(value := self._axis[index - self._first]):
            return f"point {index + 1:,}"
        return f"{value * 1e6:.6g} µs" if self.is_response else f"{value / 1e6:.7g} MHz"

    def within(self, points: IntArray) -> str:
        """The span of these points, to end a clause. It is empty if that is the whole axis."""
        first, last = int(points.min()), int(points.max())
        if last - first + 1 == self.points:
            return ""
        if first == last:
            return f" at {self.point(first)}"
        return f" from {self.point(first)} to {self.point(last)}"

    def reading(self, state: int, point: int) -> str:
        """For people."""
        return self.state(state) + self.within(np.array([point]))


def _of_blocks(
    job: Job[_Result], sheet: Sheet, blocks: list[slice], piece: xr.DataArray
) -> list[_Result]:
    values, first = piece.values, blocks[0].start
    with np.errstate(all="ignore"):
        return [
            job(sheet, at, sheet._doubles(values[:, at.start - first : at.stop - first]))
            for at in blocks
        ]

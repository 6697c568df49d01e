"""The sweeps of a campaign on equal steps, read a few frequencies at a time."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from emcorr.chamber import campaigns
from emcorr.chamber.grids import Grid, closure, grid_of, unwrapped
from emcorr.core import checks
from emcorr.core.compiled import in_threads, kernel, vector_kernel
from emcorr.core.types import BoolArray, ComplexArray, FloatArray, IntArray

_Result = TypeVar("_Result")

_MOST_BRIDGED = 0.01
_VALUES_PER_BLOCK = 1 << 16
_ROWS_AT_ONCE = 32


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Sweeps:
    """Some columns of `values`, which share their states. Indices count those columns alone."""

    values: NDArray[Any]  # (stir, frequency)
    columns: IntArray
    frequency: FloatArray
    missing: IntArray  # how many states each lacks
    states: IntArray  # the row of `values` at each step, or -1
    step: float
    stride: int = 1  # of the campaign's steps in each of ours
    unit: str
    periodic: bool
    even: bool

    def __len__(self) -> int:
        return self.columns.size

    @property
    def length(self) -> int:
        """The number of steps."""
        return self.states.size

    @property
    def is_power(self) -> bool:
        """Whether the values are powers, and not complex fields."""
        return self.values.dtype.kind != "c"

    @property
    def complete(self) -> BoolArray:
        """Those with so few states missing that interpolation can stand in for them."""
        return self.missing <= _MOST_BRIDGED * self.length

    def part(self, which: IntArray) -> "Sweeps":
        """Some of the frequencies."""
        columns, frequency, missing = (
            self.columns[which],
            self.frequency[which],
            self.missing[which],
        )
        return replace(self, columns=columns, frequency=frequency, missing=missing)

    def raw(self, which: IntArray) -> ComplexArray:
        """The sweeps (which, steps), with NaN for a missing state."""
        out = np.empty((which.size, self.length), complex)
        _gather(self.values, self.states, self.columns[which], out)
        out[:, self.states < 0] = np.nan
        return out

    def stirred(self, which: IntArray) -> ComplexArray:
        """The same less their means, with straight lines across any gaps."""
        x = self.raw(which)
        for row in np.flatnonzero(self.missing[which]):
            known = np.flatnonzero(~np.isnan(x[row]))
            period = self.length if self.periodic else None
            steps = np.arange(self.length)
            x[row] = np.interp(steps, known, x[row, known], period=period) if known.size else 0
        _centre(x)
        return x

    def power(self, x: ComplexArray) -> FloatArray:
        """That of `raw` sweeps."""
        return x.real.copy() if self.is_power else squared_modulus(x)

    def in_blocks(
        self, job: Callable[[IntArray], _Result], which: IntArray | None = None
    ) -> list[_Result]:
        """Call `job` on a few sweeps at a time, on every core."""
        which = np.arange(len(self)) if which is None else which
        size = max(_VALUES_PER_BLOCK // self.length, 1)

        def several(part: slice) -> list[_Result]:
            return [job(which[i * size : (i + 1) * size]) for i in range(part.start, part.stop)]

        blocks = math.ceil(which.size / size)
        most = max(blocks // 24, 2)  # a thread holds about five blocks' worth of memory
        done = in_threads(several, blocks, 1e-8 * which.size * self.length, most)
        return [result for part in done for result in part]


def sweeps_of(variable: xr.DataArray, periodic: bool | None, first: int = 0) -> Sweeps:
    """All frequencies of a variable (stir, frequency), on the steps of its campaign.

    `first` is the place of its first frequency in that campaign, for the errors.
    """
    axis = variable["stir"]
    stir, unit = checks.real("stir", axis.values), str(axis.attrs.get("units", "state"))
    if unit == "rad":
        stir = unwrapped(stir)
    closes, repeats = closure(stir, unit)
    if campaigns.decision(periodic) is None:
        whole = axis.attrs.get("states", stir.size) == stir.size
        periodic = bool(axis.attrs.get("periodic", closes)) if whole else closes
    stir = stir[: stir.size - repeats * bool(periodic)]
    checks.count("The number of stirrer states", stir.size, 2, 1 << 26)
    grid = grid_of(stir)
    step, states = grid or Grid(
        np.ptp(stir) / (stir.size - 1) or 1.0, np.argsort(stir, stable=True)
    )

    values = variable.values
    campaigns.require_linear(f"{variable.name}" + f"[:, {first}:]" * (first > 0), values)
    with np.errstate(all="ignore"):
        doubtful = np.flatnonzero(~np.isfinite(values.sum(axis=0)))
    missing = np.full(values.shape[1], states.size - stir.size)
    for column in doubtful:
        sweep = values[: stir.size, column]
        label = f"{variable.name}[:, {first + column}]"
        checks.require(label, sweep, ~np.isinf(sweep), "finite or NaN")
        missing[column] += np.isnan(sweep).sum()
    return Sweeps(
        values=values,
        columns=np.arange(missing.size),
        frequency=np.asarray(variable["frequency"].values, float),
        missing=missing,
        states=states,
        step=math.tau / states.size if closes else float(step),
        unit=unit,
        periodic=bool(periodic),
        even=grid is not None,
    )


@kernel
def _gather(values: NDArray[Any], states: IntArray, columns: IntArray, out: ComplexArray) -> None:
    """A few rows at a time, so that whole cache lines are both read and written."""
    for first in range(0, states.size, _ROWS_AT_ONCE):
        rows = states[first : first + _ROWS_AT_ONCE]
        for i in range(columns.size):
            column, steps = np.uint64(columns[i]), out[i, first:]
            for step in range(rows.size):
                steps[step] = values[np.uint64(max(rows[step], 0)), column]


@vector_kernel
def squared_modulus(x: ComplexArray) -> FloatArray:
    """|x|² of rows."""
    out = np.empty(x.shape)
    for i in range(len(x)):
        for k in range(x.shape[1]):
            out[i, k] = x[i, k].real * x[i, k].real + x[i, k].imag * x[i, k].imag
    return out


@vector_kernel
def _centre(x: ComplexArray) -> None:
    """Subtract the mean, by way of the first value so that a constant becomes exactly zero."""
    for i in range(len(x)):
        row, first, real, imag = x[i], x[i, 0], 0.0, 0.0
        for step in range(row.size):  # not within the sum, whose terms may be regrouped
            row[step] -= first
        for step in range(row.size):
            real += row[step].real
            imag += row[step].imag
        mean = complex(real / row.size, imag / row.size)
        for step in range(row.size):
            row[step] -= mean


def with_same_states(sweeps: Sweeps) -> Iterator[Sweeps]:
    """Part a ragged table: some frequencies may have every other state only, or only a sector."""
    length = sweeps.length
    ranges: dict[tuple[int, int, int], list[tuple[int, int]]] = defaultdict(list)
    for column, missing in enumerate(sweeps.missing.tolist()):
        span = 0, length, 1
        if _MOST_BRIDGED * length < missing < length - 1:
            known = np.flatnonzero(~np.isnan(sweeps.raw(np.array([column]))[0]))
            span = _span_of(known, length, sweeps.periodic)
            missing = len(range(*span)) - known.size
        ranges[span].append((column, missing))
    for span, members in ranges.items():
        columns, lacking = np.array(members).T
        states = sweeps.states[np.arange(*span) % length]
        yield replace(
            sweeps,
            columns=columns.copy(),
            frequency=sweeps.frequency[columns],
            missing=lacking,
            states=states,
            step=sweeps.step * span[2],
            stride=span[2],
            periodic=sweeps.periodic and states.size * span[2] == length,
        )


def _span_of(known: IntArray, length: int, periodic: bool) -> tuple[int, int, int]:
    """The range of steps on which a frequency was meant to be measured."""
    gaps = np.diff(known, prepend=known[-1] - length)
    if periodic and gaps.max() > max(gaps[0], length / 10):  # a sector through 0°
        known = np.sort(known + length * (known < known[gaps.argmax()]))
    start, stop, steps = int(known[0]), int(known[-1]) + 1, np.diff(known)
    stride = int(np.gcd.reduce(steps))
    riddled = stride == 1 and known.size < (1 - _MOST_BRIDGED) * (stop - start)
    if riddled and stop <= length < stop - start + 2 * steps.max():
        return 0, length, 1  # what it lacks at its ends is a hole like the others
    return start, stop, stride

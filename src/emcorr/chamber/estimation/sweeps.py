"""The sweeps of a campaign on equal steps, read a few frequencies at a time."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from emcorr.chamber.campaigns import Grid, closure, grid_of
from emcorr.core import checks
from emcorr.core.compiled import in_threads, kernel, vector_kernel
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray, IntArray

_Result = TypeVar("_Result")

MOST_BRIDGED = 0.01  # the share of missing states that interpolation may stand in for
_PREFERRED = ("s21", "s11", "power", "received_power")
_MAGNITUDES = ("ex", "ey", "ez")
_VALUES_PER_BLOCK = 1 << 16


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


@kernel
def _gather(values: NDArray[Any], states: IntArray, columns: IntArray, out: ComplexArray) -> None:
    for step in range(states.size):
        row = values[states[step]]
        for i in range(columns.size):
            out[i, step] = row[columns[i]]


@vector_kernel
def _centre(x: ComplexArray) -> None:
    """Subtract the mean, by way of the first value so that a constant becomes exactly zero."""
    for i in range(len(x)):
        row, first, real, imag = x[i], x[i, 0], 0.0, 0.0
        for step in range(row.size):
            real += row[step].real - first.real
            imag += row[step].imag - first.imag
        mean = first + complex(real / row.size, imag / row.size)
        for step in range(row.size):
            row[step] -= mean


def measured(campaign: xr.Dataset, parameter: str | None) -> xr.DataArray:
    """The variable to analyse, as a complex field or a power."""
    if not isinstance(campaign, xr.Dataset) or not {"stir", "frequency"} <= set(campaign.coords):
        raise InputError(
            "campaign must be a Dataset by stir and frequency. Make one with chamber.campaign."
        )
    names = [str(name) for name, one in campaign.data_vars.items() if "stir" in one.dims]
    name = next((n for n in _PREFERRED if n in names), None) if parameter is None else parameter
    if name not in names:
        wanted = " or ".join(_PREFERRED) if parameter is None else repr(parameter)
        raise InputError(f"The campaign has {names}, but no {wanted}. Choose with parameter=.")
    variable = campaign[name]
    if "frequency" not in variable.dims:
        variable = variable.expand_dims("frequency")
    if not set(variable.dims) <= {"position", "stir", "frequency"} or not variable.size:
        raise InputError(
            f"{name} must have values by stir, frequency and perhaps position, "
            f"but it has {dict(variable.sizes)}."
        )
    if re.fullmatch(r"s\d+", name) and variable.dtype.kind != "c":
        raise InputError(f"{name} is real. If it has no phase, give its square as `power`.")
    if variable.dtype not in (np.float32, np.float64, np.complex64, np.complex128):
        variable = variable.astype(complex if variable.dtype.kind == "c" else float)
    if name in _MAGNITUDES and variable.dtype.kind != "c":
        variable = (variable**2).rename(name)
    return variable.transpose(..., "stir", "frequency")


def sweeps_of(variable: xr.DataArray, periodic: bool | None) -> Sweeps:
    """All frequencies of a variable (stir, frequency), on the steps of its campaign."""
    axis = variable["stir"]
    stir, unit = checks.real("stir", axis.values), str(axis.attrs.get("units", "state"))
    closes, repeats = closure(stir, unit)
    if periodic is None:
        whole = axis.attrs.get("states", stir.size) == stir.size
        periodic = bool(axis.attrs.get("periodic", closes)) if whole else closes
    stir = stir[: stir.size - repeats * periodic]
    checks.count("The number of stirrer states", stir.size, 2, 1 << 26)
    grid = grid_of(stir)
    step, states = grid or Grid(
        np.ptp(stir) / (stir.size - 1) or 1.0, np.argsort(stir, stable=True)
    )

    values = variable.values
    with np.errstate(all="ignore"):
        doubtful = np.flatnonzero(~np.isfinite(values.sum(axis=0)))
    missing = np.full(values.shape[1], states.size - stir.size)
    for column in doubtful:
        sweep = values[: stir.size, column]
        checks.require(f"{variable.name}[:, {column}]", sweep, ~np.isinf(sweep), "finite or NaN")
        missing[column] += np.isnan(sweep).sum()
    return Sweeps(
        values=values,
        columns=np.arange(missing.size),
        frequency=np.asarray(variable["frequency"].values, float),
        missing=missing,
        states=states,
        step=math.tau / states.size if closes else float(step),
        unit=unit,
        periodic=periodic,
        even=grid is not None,
    )


def with_same_states(sweeps: Sweeps) -> Iterator[Sweeps]:
    """Part a ragged table: some frequencies may have every other state only, or stop early."""
    whole = (0, sweeps.length, 1)
    ranges: dict[tuple[int, int, int], list[tuple[int, int]]] = defaultdict(list)
    for column, missing in enumerate(sweeps.missing.tolist()):
        span = whole
        if MOST_BRIDGED * sweeps.length < missing < sweeps.length - 1:
            known = np.flatnonzero(~np.isnan(sweeps.raw(np.array([column]))[0]))
            span = int(known[0]), int(known[-1]) + 1, int(np.gcd.reduce(np.diff(known)))
            missing = len(range(*span)) - known.size
        ranges[span].append((column, missing))
    for span, members in ranges.items():
        columns, lacking = np.array(members).T
        states = sweeps.states[slice(*span)].copy()
        yield replace(
            sweeps,
            columns=columns.copy(),
            frequency=sweeps.frequency[columns],
            missing=lacking,
            states=states,
            step=sweeps.step * span[2],
            stride=span[2],
            periodic=sweeps.periodic and states.size * span[2] == sweeps.length,
        )

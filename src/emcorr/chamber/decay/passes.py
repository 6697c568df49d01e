"""One pass over a band, in blocks of states: which readings it has, and their sums."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr

from emcorr.chamber import segments, tasks
from emcorr.chamber.decay.sums import Points, Sums
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, ComplexArray, FloatArray, IntArray


@dataclass(frozen=True, slots=True, eq=False)
class Pass:
    """What was found.

    Attributes
    ----------
    present
        For each of the columns, whether any state has a reading there.
    shares
        By position and state, the share of the points that have a reading.
    sums
        For each position, over the states whose share is enough.
    """

    present: BoolArray
    shares: FloatArray
    sums: list[Sums]


def over(
    variable: xr.DataArray,
    columns: IntArray,
    points: Points,
    least: float = 1,
    means: Sequence[ComplexArray] | None = None,
) -> Pass:
    """Read these `columns`, and sum the `points` among them, of states with the `least` share.

    The powers are about the mean of each position, which has to be among the given `means` if the
    states have holes. The blocks are joined in their order, so the rounding is always the same.
    """
    positions, states, _ = variable.shape
    first, last = columns.min(), columns.max() + 1
    runs = segments.aligned_runs(states, segments.aligned(int(last - first)))
    cuts = [(at, run) for at in range(positions) for run in runs]
    pieces = [
        (xr.DataArray(variable.variable[at, run, first:last]), run.start, means and means[at])
        for at, run in cuts
    ]
    work = partial(_of_block, str(variable.name), first, columns, points, least)
    present, shares = np.zeros(columns.size, bool), np.zeros((positions, states))
    sums: list[Sums] = []
    for (at, run), found in zip(cuts, tasks.each(work, pieces, "Delay profile"), strict=True):
        present |= found.present
        shares[at, run] = found.shares
        sums.append(sums.pop().joined(found.sums[0], points) if run.start else found.sums[0])
    return Pass(present, shares, sums)


def _of_block(
    name: str,
    first: int,
    columns: IntArray,
    points: Points,
    least: float,
    block: xr.DataArray,
    first_state: int,
    about: ComplexArray | None,
) -> Pass:
    values = block.values
    known = np.isfinite(values)
    for state, at in () if known.all() else np.argwhere(np.isinf(values)[:, columns - first])[:1]:
        raise InputError(
            f"{name}[{first_state + state}, {columns[at]}] is "
            f"{values[state, columns[at] - first]:.12g}, but it must be finite or NaN."
        )
    present = known.any(axis=0)[columns - first]
    if not np.array_equal(used := points.columns - first, np.arange(values.shape[1])):
        values, known = values[:, used], known[:, used]
    shares = np.count_nonzero(known, axis=1) / used.size
    return Pass(present, shares, [Sums.of(values, np.flatnonzero(shares >= least), points, about)])

"""An analysis of a campaign, put together from that of each segment at each position."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from emcorr.chamber import segments, tasks
from emcorr.chamber.estimation.neighbours import MEDIAN
from emcorr.chamber.estimation.sweeps import Sweeps, sweeps_of
from emcorr.chamber.segments import Segment
from emcorr.chamber.tasks import Piece
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

_LARGEST_POOL = 256


class Part(NamedTuple):
    """One segment at one position, and what the caller gave for its frequencies."""

    sweeps: Sweeps
    k_factor: FloatArray | None
    pool: int | None
    others: dict[str, Sweeps]
    given: dict[str, FloatArray]


Work: TypeAlias = Callable[[Part], xr.Dataset]


class _Setting(NamedTuple):
    segment: Segment
    periodic: bool | None
    pool: int | None
    given: dict[str, FloatArray]


def by_parts(
    work: Work,
    variable: xr.DataArray,
    k_factor: ArrayLike | None,
    pool: int | None,
    periodic: bool | None,
    *,
    others: Sequence[xr.DataArray] = (),
    given: Mapping[str, FloatArray] | None = None,
    again: Work | None = None,
) -> xr.Dataset:
    """Check the arguments, do the `work` on each part, and join the results.

    Of a lazy variable, the results that are as large as the readings stay lazy. `again` computes
    them from the variable alone, if it does so more cheaply than `work`.
    """
    pool = None if pool is None else checks.count("pool", pool, 1, _LARGEST_POOL)
    shape = (*variable.shape[:-2], variable.sizes["frequency"])
    given = dict(given or {})
    if k_factor is not None:
        given["k_factor"] = _k_factor(k_factor, variable, shape)
    given = {name: np.broadcast_to(values, shape) for name, values in given.items()}
    reach = pool // 2 + MEDIAN if pool else 0  # its neighbours decide whether a sweep is pooled
    cut, lazy = segments.by_frequency(variable, reach, 1 + len(others)), tasks.is_lazy(variable)

    def piece(place: tuple[int, ...], segment: Segment) -> Piece:
        own = {name: values[place][segment.read] for name, values in given.items()}
        readings = (one[*place, :, segment.read] for one in (variable, *others))
        return _Setting(segment, periodic, pool, own), *readings

    pieces = [piece(place, segment) for place in np.ndindex(shape[:-1]) for segment in cut]
    done = tasks.each(partial(_small if lazy else _kept, work), pieces, "Analysing")
    if lazy:
        later = partial(_kept, again or work)
        done = (_with_large(one, later, p[:2]) for one, p in zip(done, pieces, strict=True))
    found = [_joined(list(islice(done, len(cut)))) for _ in np.ndindex(shape[:-1])]
    result = xr.concat(found, variable["position"]) if "position" in variable.dims else found[0]
    return result.assign_attrs(parameter=variable.name)


def _k_factor(k_factor: ArrayLike, variable: xr.DataArray, shape: tuple[int, ...]) -> FloatArray:
    k, count = checks.between("k_factor", k_factor, 0, 1e12), shape[-1]
    if variable.dtype.kind == "c":
        raise InputError(f"k_factor is for a power. {variable.name} is complex and needs none.")
    if k.shape not in ((), (count,), shape):
        raise InputError(f"k_factor must be 1 value or {count:,}, but its shape is {k.shape}.")
    return k


def _kept(work: Work, setting: _Setting, *variables: xr.DataArray) -> xr.Dataset:
    """The result without the margins."""
    (read, kept), periodic, pool, given = setting
    own, *others = (sweeps_of(one, periodic, read.start) for one in variables)
    named = {str(one.name): sweeps for one, sweeps in zip(variables[1:], others, strict=True)}
    return work(Part(own, given.get("k_factor"), pool, named, given)).isel(frequency=kept)


def _small(work: Work, setting: _Setting, *variables: xr.DataArray) -> xr.Dataset:
    """The same, with one row left of each variable that is as large as the readings."""
    found = _kept(work, setting, *variables)
    rows = {
        name: ("frequency", one.values[0].copy(), one.attrs | {"along": one.dims[0]})
        for name, one in found.data_vars.items()
        if one.ndim > 1
    }
    return found.assign(rows)


def _with_large(found: xr.Dataset, work: Callable[..., xr.Dataset], piece: Piece) -> xr.Dataset:
    """Those that `_small` cut down, whole again and lazy."""
    outlines = {}
    for name, one in found.data_vars.items():
        attributes = dict(one.attrs)
        if axis := attributes.pop("along", None):
            blank = np.broadcast_to(one.values, (found.sizes[axis], one.size))
            outlines[str(name)] = xr.Variable((axis, "frequency"), blank, attributes)
    return found.assign(tasks.later(work, piece, outlines))


def _joined(found: list[xr.Dataset]) -> xr.Dataset:
    return found[0] if len(found) == 1 else xr.concat(found, "frequency", join="exact")

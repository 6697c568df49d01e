"""Running a function on each piece of a campaign: in a loop, on threads or on a cluster.

This is the only module of the package that talks to Dask.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from emcorr.chamber import segments
from emcorr.core.caveats import Caveat, collect, warn
from emcorr.core.compiled import threads
from emcorr.core.errors import EmcorrError
from emcorr.core.types import BoolArray, IntArray

_Result = TypeVar("_Result")
Piece: TypeAlias = tuple[Any, ...]  # the arguments of one call
Watcher: TypeAlias = Callable[[str, int, int], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def is_lazy(data: object) -> bool:
    """Whether it is a Dataset or a DataArray that Dask backs."""
    if not isinstance(data, xr.Dataset | xr.DataArray):
        return False
    return data.__dask_graph__() is not None  # type: ignore[no-untyped-call]


@contextmanager
def watched(watcher: Watcher | None) -> Iterator[None]:
    """Within this, `each` calls `watcher` with its title, the pieces done and the pieces in all."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def each(work: Callable[..., _Result], pieces: Sequence[Piece], title: str) -> Iterator[_Result]:
    """`work(*piece)` for each piece, in order, with its Datasets and DataArrays in memory.

    If any is lazy, each call is a task on Dask's current scheduler, which reads its own piece. So
    `work` must be a function of a module, or a `partial` of one, and return something small.
    Caveats and errors reach the caller as they would from a plain loop.
    """
    if not any(is_lazy(one) for piece in pieces for one in piece):
        outcomes: Iterator[_Outcome] = (_task(work, *piece) for piece in pieces)
    elif client := _client():
        outcomes = _on_cluster(client, work, pieces)
    else:
        outcomes = _on_this_machine(work, pieces)
    watcher = _watcher.get() if len(pieces) > 1 else None
    for done, (result, caveats, error) in enumerate(outcomes, 1):
        for caveat in caveats:
            warn(caveat.code, caveat.message)
        if error:
            raise error
        if watcher:
            watcher(title, done, len(pieces))
        yield result


def later(
    work: Callable[..., xr.Dataset], piece: Piece, outlines: dict[str, xr.Variable]
) -> dict[str, xr.Variable]:
    """Variables of `work(*piece)` that are computed on demand. `outlines` has their shapes."""
    from dask.array.core import from_delayed

    task = _delayed(partial(_values, work, list(outlines)), piece)
    found = {}
    for name, one in outlines.items():
        values = from_delayed(task[0][name], one.shape, one.dtype)  # type: ignore[no-untyped-call]
        found[name] = one.copy(data=values)
    return found


def _values(work: Callable[..., xr.Dataset], names: list[str], *piece: Any) -> dict[str, Any]:
    found = work(*piece)
    return {name: found[name].values for name in names}


def columns(variable: xr.Variable, indices: IntArray, title: str) -> NDArray[Any]:
    """The values at rising `indices` of the last axis. Lazy ones are picked out piece by piece."""
    if not variable.chunks:
        return np.asarray(variable.values[..., indices])
    width = segments.aligned(math.prod(variable.shape[:-1]))
    runs = np.split(indices, np.flatnonzero(np.diff(indices // width)) + 1)
    pieces = [(xr.DataArray(variable[..., at[0] : at[-1] + 1][..., at - at[0]]),) for at in runs]
    return np.concatenate(list(each(np.asarray, pieces, title)), axis=-1)


def masked(variable: xr.DataArray, states: BoolArray, cells: IntArray) -> xr.Variable:
    """With NaN in whole `states` and in `cells`, which has a row for each axis. Lazy stays lazy."""
    edges = [np.cumsum([0, *sizes]) for sizes in variable.chunks or zip(variable.shape)]
    mask, kind = partial(_masked, states, cells, edges), np.result_type(variable.dtype, np.float32)
    if not variable.chunks:
        return variable.variable.copy(data=mask(variable.values, (0,) * variable.ndim))
    meta = np.empty((0,) * variable.ndim, kind)
    return variable.variable.copy(data=variable.data.map_blocks(mask, meta=meta))


def _masked(
    states: BoolArray,
    cells: IntArray,
    edges: list[IntArray],
    values: NDArray[Any],
    block_id: tuple[int, ...],
) -> NDArray[Any]:
    """One chunk. Dask gives its `block_id`, which unlike `block_info` is not listed for all."""
    span = [ends[index : index + 2] for ends, index in zip(edges, block_id, strict=True)]
    first, last = np.array(span).T[..., None]
    inside = (cells - first)[:, ((first <= cells) & (cells < last)).all(axis=0)]
    rows = states[*(slice(*ends) for ends in span[:-1])]
    kind = np.result_type(values.dtype, np.float32)
    if not (rows.any() or inside.size):
        return values.astype(kind, copy=False)
    values = values.astype(kind)
    values[rows] = values[*inside] = np.nan
    return values


class _Outcome(NamedTuple):
    result: Any
    caveats: list[Caveat]
    error: EmcorrError | None


def _task(work: Callable[..., Any], *piece: Any) -> _Outcome:
    with collect() as caveats, watched(None):
        try:
            return _Outcome(work(*map(_loaded, piece)), caveats, None)
        except EmcorrError as error:  # as a value, so that the first in order is the one told
            return _Outcome(None, caveats, error)


def _loaded(data: Any) -> Any:
    """Chunk by chunk into its place, since to join the chunks would hold everything twice."""
    if not is_lazy(data):
        return data
    if isinstance(data, xr.Dataset):
        lazy = {name: one for name, one in data.data_vars.items() if is_lazy(one)}
        return data.assign({name: _loaded(one).variable for name, one in lazy.items()})
    if data.chunks:
        values = np.empty(data.shape, data.dtype)
        data.data.store(values, lock=False, scheduler="synchronous")
        data = data.copy(deep=False, data=values)
    return data.compute(scheduler="synchronous")


def _delayed(work: Callable[..., Any], piece: Piece) -> Any:
    """One task, which hides its piece from the scheduler unless a cluster already holds that."""
    from dask.delayed import delayed

    if _client():
        from distributed import futures_of

        if futures_of([one for one in piece if is_lazy(one)]):  # type: ignore[no-untyped-call]
            return delayed(partial(_task, work))(*piece)
    return delayed(partial(_task, work, *piece))()


def _client() -> Any:
    """That of `distributed`, if it is the current scheduler."""
    from dask.base import get_scheduler

    return getattr(get_scheduler(), "__self__", None)  # type: ignore[no-untyped-call]


def _on_this_machine(work: Callable[..., Any], pieces: Sequence[Piece]) -> Iterator[_Outcome]:
    from dask.base import compute

    largest = max(sum(map(_readings, piece)) for piece in pieces)
    at_once = min(segments.at_once(largest), threads())
    for first in range(0, len(pieces), at_once):
        tasks = [_delayed(work, piece) for piece in pieces[first : first + at_once]]
        yield from compute(*tasks)  # type: ignore[no-untyped-call]


def _readings(data: object) -> int:
    if isinstance(data, xr.Dataset):
        return sum(one.size for one in data.data_vars.values())
    return data.size if isinstance(data, xr.DataArray) else 0


def _on_cluster(
    client: Any, work: Callable[..., Any], pieces: Sequence[Piece]
) -> Iterator[_Outcome]:
    """A thread of a worker holds one piece. Enough are sent ahead that none waits for the next."""
    ahead = 2 * max(sum(client.nthreads().values()), 1)
    futures: deque[Any] = deque()
    try:
        for piece in pieces:
            futures.append(client.compute(_delayed(work, piece)))
            if len(futures) > ahead:
                yield futures.popleft().result()
        while futures:
            yield futures.popleft().result()
    finally:
        if futures:
            client.cancel(list(futures))

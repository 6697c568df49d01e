"""Compiling hot loops, and running them on every core."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Result = TypeVar("_Result")

# Jobs are cut by their cost alone, so that sums do not depend on the number of cores.
_SECONDS_PER_JOB = 1e-3
_SECONDS_PER_JOB_AT_MOST = 0.2  # Ctrl-C waits for the jobs that have begun
_JOBS = 64


def _compile(function: _Function, **options: Any) -> _Function:
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder can be written
        return cast(_Function, numba.njit(**options)(function))


def kernel(function: _Function) -> _Function:
    """Compile on first use, without the GIL, cached where a cache can be written."""
    return _compile(function, fastmath=False)


def vector_kernel(function: _Function) -> _Function:
    """As `kernel`, but sums may be reordered and products fused, so that loops vectorise."""
    return _compile(function, fastmath={"contract", "reassoc", "nsz"}, forceinline=True)


def bare_kernel(function: _Function) -> _Function:
    """As `kernel`, for code that makes no array: passing one on then costs no reference count."""
    return _compile(function, fastmath=False, _nrt=False)


def threads() -> int:
    """The cores that this process may use. NUMBA_NUM_THREADS sets a lower number."""
    return int(numba.config.NUMBA_NUM_THREADS)


def in_threads(
    job: Callable[[slice], _Result], count: int, seconds: float, most: int = 1024
) -> list[_Result]:
    """Call `job` on slices that cover range(count), which take about `seconds` on one core.

    At `most` so many run at once, for jobs that each hold much memory.
    """
    jobs = max(min(seconds / _SECONDS_PER_JOB, _JOBS), seconds / _SECONDS_PER_JOB_AT_MOST)
    jobs = max(min(int(jobs), count), 1)
    slices = [slice(*ends) for ends in pairwise(count * i // jobs for i in range(jobs + 1))]
    if jobs == 1 or threads() == 1:
        return [job(part) for part in slices]
    with ThreadPoolExecutor(min(threads(), most)) as pool:
        return list(pool.map(job, slices))

"""What the benchmarks share: timing beside a peer in one run, peak memory, and a Markdown row."""

import math
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

COLUMNS = (
    "Job",
    "Peer",
    "emcorr",
    "Peer's time",
    "Ratio",
    "By CPU time",
    "Target",
    "Verdict",
    "Worst error",
    "Peak memory",
)


@dataclass(frozen=True)
class Timing:
    """The least wall time of a job, the least CPU time of all its threads, and its result."""

    seconds: float
    cpu_seconds: float
    result: Any


def best_of(job: Callable[[], Any], budget: float = 2.0) -> Timing:
    """Run `job` until `budget` seconds are spent, and at least once."""
    wall = cpu = math.inf
    deadline = time.perf_counter() + budget
    while True:
        wall_start, cpu_start = time.perf_counter(), time.process_time()
        result = job()
        wall = min(wall, time.perf_counter() - wall_start)
        cpu = min(cpu, time.process_time() - cpu_start)
        if time.perf_counter() > deadline:
            return Timing(wall, cpu, result)


def peak_memory(job: Callable[[], Any]) -> int:
    """The most bytes that Python, NumPy and Numba hold for `job` at one time."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@dataclass(frozen=True, kw_only=True)
class Row:
    """One comparison. `target` is the least ratio of the peer's time to ours, if there is one."""

    job: str
    peer: str
    ours: Timing
    theirs: Timing
    target: float | None
    error: float
    memory: int

    @property
    def ratio(self) -> float:
        return self.theirs.seconds / self.ours.seconds

    @property
    def met(self) -> bool:
        return self.target is None or self.ratio >= self.target

    def __str__(self) -> str:
        verdict = "met" if self.met else "missed"
        return _line(
            self.job,
            self.peer,
            _duration(self.ours.seconds),
            _duration(self.theirs.seconds),
            _times(self.ratio),
            _times(self.theirs.cpu_seconds / self.ours.cpu_seconds),
            *(("none", "") if self.target is None else (_times(self.target), verdict)),
            f"{self.error:.0e}",
            f"{self.memory / 1e6:,.1f} MB",
        )


def compare(
    job: str,
    peer: str,
    ours: Callable[[], Any],
    theirs: Callable[[], Any],
    *,
    target: float | None,
    error: Callable[[Any, Any], float],
    budget: float = 2.0,
) -> Row:
    """Time both sides. `error` gives our worst error from our result and the peer's.

    Ours runs once beforehand, to compile. A peer that needs the same must be run by the caller.
    """
    ours()
    # In turns, since a shared machine speeds up and slows down. A slow peer runs once.
    rounds = [(best_of(ours, budget / 4), best_of(theirs, budget / 4))]
    for _ in range(3):
        slow = rounds[0][1].seconds > budget
        rounds.append(
            (best_of(ours, budget / 4), rounds[0][1] if slow else best_of(theirs, budget / 4))
        )
    mine, other = (min(side, key=lambda one: one.seconds) for side in zip(*rounds, strict=True))
    return Row(
        job=job,
        peer=peer,
        ours=mine,
        theirs=other,
        target=target,
        error=error(mine.result, other.result),
        memory=peak_memory(ours),
    )


def report(*rows: Row) -> int:
    """Print a table, and return the exit code: 1 if a target is missed."""
    print(_line(*COLUMNS), _line(*["---"] * len(COLUMNS)), *rows, sep="\n")
    return int(not all(row.met for row in rows))


def _line(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def _duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def _times(ratio: float) -> str:
    return f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.3g}×"

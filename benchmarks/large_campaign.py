"""`emcorr chamber analyze` on a store larger than the memory it may take: threads, then workers.

Run with `python benchmarks/large_campaign.py [GIGABYTES]`, on Linux or macOS, with the extra
`cluster`. It needs 1.2 times that size in the temporary folder (TMPDIR), and cleans up after it.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import numpy as np
from click.testing import CliRunner
from distributed import Client, Worker, get_task_stream
from measure import best_of
from whole_process import EMCORR, run

from emcorr import io
from emcorr.cli.main import main as emcorr

STATES = 3600
UNCUT = 0.25  # GB: the largest campaign that is analysed in one piece
MOST_MEGABYTES, MOST_PER_BYTE, MOST_GROWTH = 1500, 2, 12
TERABYTE, WORKERS, SHARED_DISK, LINK = 1e12, 100, 10e9, 1.25e9  # the last two in bytes a second
PER_TASK = 1e-3  # s, of the scheduler
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

# On each worker: the bytes that it takes from the store.
COUNTER = """
from emcorr.io.store import tiles
def counted(store, key, read=tiles.read_chunk):
    data = read(store, key)
    tiles.taken += len(data)
    return data
if not hasattr(tiles, 'taken'):  # Dask runs this several times
    tiles.taken, tiles.read_chunk = 0, counted
"""


@dataclass(frozen=True)
class Store:
    path: Path
    size: int

    @classmethod
    def simulated(cls, folder: Path, name: str, gigabytes: float) -> "Store":
        frequencies, path = round(gigabytes * 1e9 / 16 / STATES), folder / f"{name}.zarr"
        shape = f"--states {STATES} --frequencies {frequencies} --band 1GHz:2GHz --decay-time 100ns"
        run(EMCORR, "chamber", "simulate", *shape.split(), "--output", str(path))
        return cls(path, 16 * STATES * frequencies)

    def line(self) -> list[str]:
        return ["chamber", "analyze", str(self.path), "--json"]


@dataclass(frozen=True)
class Shared:
    """One run on a cluster. `working` is the time that all its tasks took together.

    `own` is the CPU time of the command itself.
    """

    seconds: float
    working: float
    own: float
    tasks: int
    read: int
    sent: int
    output: str


def in_memory(store: Store) -> float:
    """The seconds of the same command, once Python is warm and the campaign is loaded."""
    campaign = io.read_campaign(store.path).load()

    def analyse() -> None:
        assert CliRunner().invoke(emcorr, store.line()).exit_code == 0

    with mock.patch.object(io, "read_campaign", return_value=campaign):
        analyse()
        return best_of(analyse).seconds


@contextmanager
def started(program: str, folder: Path, *options: str) -> Iterator[None]:
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *LOCAL, *options]
    command += ["--scheduler-file", "scheduler.json"]
    one_core = os.environ | {"NUMBA_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(command, cwd=folder, env=one_core, stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.kill()


def on_workers(store: Store, warm_up: Store, folder: Path) -> list[Shared]:
    """On one worker of one core, then on two. Before each stands a run of `warm_up`."""
    options = ["--no-nanny", "--nthreads", "1", "--local-directory", ".", "--preload", COUNTER]
    with ExitStack() as stack:
        stack.enter_context(started("scheduler", folder, "--port", "0"))
        client = stack.enter_context(Client(scheduler_file=str(folder / "scheduler.json")))
        found = []
        for count in (1, 2):
            stack.enter_context(started("worker", folder, *options))
            client.wait_for_workers(count, timeout=60)
            found += [run_on(client, warm_up), run_on(client, store)]
        return found


def run_on(client: Client, store: Store) -> Shared:
    def of_worker(dask_worker: Worker) -> tuple[int, int]:
        return sys.modules["emcorr.io.store.tiles"].taken, dask_worker.transfer_outgoing_bytes_total

    def moved() -> np.ndarray:
        return np.sum(list(client.run(of_worker).values()), axis=0)

    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before, used_before = moved(), used()
    with get_task_stream(client) as stream:
        seconds, _, output = run(EMCORR, *store.line(), "--scheduler", client.scheduler.address)
    read, sent = (moved() - before).tolist()
    spans = [span for task in stream.data for span in task["startstops"]]
    return Shared(
        seconds=seconds,
        working=sum(span["stop"] - span["start"] for span in spans),
        own=used() - used_before,
        tasks=len(stream.data),
        read=read,
        sent=sent,
        output=output,
    )


def difference(one: str, other: str) -> float:
    """The largest relative one, between the results of two runs."""
    ours, theirs = (json.loads(output)["results"] for output in (one, other))
    worst = 0.0
    for name, entry in ours.items():
        if entry["unit"]:
            a, b = (np.array(each["value"], float) for each in (entry, theirs[name]))
            assert (np.isnan(a) == np.isnan(b)).all(), name
            worst = max(worst, np.nanmax(abs(a - b) / np.maximum(abs(a), 1e-300), initial=0))
    return worst


def estimate(store: Store, one: Shared, start: float) -> str:
    """For the same states at more frequencies. All grows with them but the command's `start`."""
    scale = TERABYTE / store.size
    work, disk = one.working * scale / WORKERS, one.read * scale / SHARED_DISK
    serial = start + max(one.own - start, 0) * scale
    back, scheduling = one.sent * scale / LINK, one.tasks * scale * PER_TASK
    return (
        f"1 TB on {WORKERS} workers of one core: {one.tasks * scale:,.0f} tasks, which read "
        f"{one.read * scale / 1e12:.1f} TB and send {one.sent * scale / 1e9:.0f} GB. Each "
        f"worker works for {work / 60:.1f} min; a shared disk of {SHARED_DISK / 1e9:g} GB/s needs "
        f"{disk / 60:.1f} min; the scheduler {scheduling / 60:.1f} min; "
        f"the results take {back / 60:.1f} min at 10 Gbit/s; and the command "
        f"itself, which no worker helps, {serial / 60:.1f} min. In all, about "
        f"{(max(work, disk, scheduling) + back + serial) / 60:.0f} min."
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gigabytes", nargs="?", type=float, default=8)
    gigabytes = parser.parse_args().gigabytes
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sizes = {"large": gigabytes, "tenth": gigabytes / 10, "uncut": UNCUT, "tiny": 0.02}
        large, tenth, uncut, tiny = (Store.simulated(folder, *size) for size in sizes.items())
        run(EMCORR, *tiny.line())  # to compile
        runs = {store: run(EMCORR, *store.line()) for store in (large, tenth)}
        cut = tenth if tenth.size > 2 * uncut.size else large  # into enough pieces to be shared
        first, one, second, two = on_workers(cut, tiny, folder)
        per_byte = in_memory(uncut) / uncut.size  # last, since a child starts with our memory

    (seconds, memory, _), shorter, output = runs[large], runs[tenth][0], runs[cut][2]
    slower, growth = seconds / large.size / per_byte, seconds / shorter
    error = max(difference(output, shared.output) for shared in (one, two))
    targets = [
        (f"Resident memory, {large.size / 1e9:.2g} GB", memory, MOST_MEGABYTES, "{:,.0f} MB"),
        (
            f"Time per byte over that in memory ({per_byte * 1e9:.3g} s/GB)",
            slower,
            MOST_PER_BYTE,
            "{:.2f}×",
        ),
        (
            f"Ten times the data ({seconds:.3g} s and {shorter:.3g} s)",
            growth,
            MOST_GROWTH,
            "{:.1f}×",
        ),
        ("Workers against threads", error, 1e-10, "{:.0e}"),
    ]
    print("| Figure | Measured | At most | Verdict |", "| --- " * 4 + "|", sep="\n")
    for figure, value, most, form in targets:
        verdict = "met" if value <= most else "missed"
        print(f"| {figure} | {form.format(value)} | {form.format(most)} | {verdict} |")
    print(f"\n| Workers, {cut.size / 1e9:.2g} GB | Time | In tasks | Tasks | Read | Sent |")
    print("| --- " * 6 + "|")
    for count, shared in enumerate((one, two), 1):
        print(
            f"| {count} | {shared.seconds:.3g} s | {shared.working:.3g} s | {shared.tasks} "
            f"| {shared.read / 1e9:.2f} GB | {shared.sent / 1e6:.1f} MB |"
        )
    print(f"\n{estimate(cut, one, min(first.own, second.own))}")
    return int(any(value > most for _, value, most, _ in targets))


if __name__ == "__main__":
    sys.exit(main())

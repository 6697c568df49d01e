"""How the time and memory of each reader grow when its file is ten times as large.

The peer is `numpy.loadtxt` on the same numbers as plain text, or openpyxl on the same workbook.
The exit code is 1 if ten times the rows take more than 15 times the time or the memory.
"""

import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import openpyxl
from measure import best_of, peak_memory

from emcorr import io

MOST_GROWTH = 15
NEC = Path(__file__).parents[1] / "examples/yagi.out"
rng = np.random.default_rng(0)


def table(path: Path, header: str, *columns: np.ndarray) -> np.ndarray:
    numbers = np.column_stack(columns)
    np.savetxt(path, numbers, "%.17g", ",", header=header, comments="")
    return numbers


def layout(path: Path, n: int) -> np.ndarray:
    columns = *rng.uniform(-50, 50, (3, n)), rng.uniform(0, 1, n), rng.uniform(-180, 180, n)
    return table(path, "x (m),y (m),z (m),amplitude,phase (deg)", *columns)[:, 0]


def workbook(path: Path, n: int) -> np.ndarray:
    book, positions = openpyxl.Workbook(write_only=True), rng.uniform(-50, 50, (n, 3)).round(4)
    sheet = book.create_sheet()
    for row in [["x (m)", "y (m)", "z (m)"], *positions.tolist()]:
        sheet.append(row)
    book.save(path)
    return positions[:, 0]


def current(path: Path, n: int) -> np.ndarray:
    return table(path, "z (m),real,imag", np.linspace(0, 1, n), *rng.normal(size=(2, n)))[:, 1]


def wires(path: Path, n: int) -> np.ndarray:
    columns = np.arange(n), rng.uniform(0.4, 0.6, n), np.full(n, 0.001), np.ones(n)
    return table(path, "x (m),length (m),radius (m),voltage (V)", *columns)[:, 1]


def echo(path: Path, n: int) -> np.ndarray:
    columns = np.linspace(1, 11_000, n), rng.exponential(size=n), np.full(n, 100)
    return table(path, "delay (us),power (W),looks", *columns)[:, 1]


def pattern(path: Path, n: int) -> np.ndarray:
    theta, phi = np.meshgrid(np.linspace(0, 180, 50), np.linspace(0, 360, n // 50))
    gain = rng.uniform(-30, 8, n)
    table(path, "theta (deg),phi (deg),gain (dBi)", theta.ravel(), phi.ravel(), gain)
    return 10 ** (gain / 10)


def grid(path: Path, n: int) -> np.ndarray:
    """It grows in width, and each column has a null."""
    gain = np.vstack([rng.uniform(-30, 8, (49, n // 50)).round(3), np.full(n // 50, -np.inf)])
    header = ",".join(["theta\\phi (dB)", *map(str, np.linspace(0, 360, n // 50))])
    table(path, header, np.linspace(0, 180, 50), gain)
    return 10 ** (gain.ravel() / 10)


def sweep(path: Path, n: int) -> np.ndarray:
    """The first run of the example, n times over."""
    text = NEC.read_text(encoding="utf-8")
    first = text.rindex("\n", 0, text.index("- FREQUENCY -"))
    second = text.rindex("\n", 0, text.index("- FREQUENCY -", text.index("POWER BUDGET")))
    path.write_text(text[:first] + text[first:second] * n + "\nTOTAL RUN TIME", encoding="utf-8")
    return np.full(n, io.read_nec(NEC)[0].budget.input_power)


def loadtxt(path: Path) -> object:
    return np.loadtxt(path, delimiter=",", skiprows=1)


def load_workbook(path: Path) -> object:
    with path.open("rb") as stream:
        return list(openpyxl.load_workbook(stream, read_only=True).active.values)


JOBS = [  # what is read, the usual size, who writes it, our reading, and the peer
    ("Layout, elements", 4_000, layout, lambda p: io.read_layout(p).positions[:, 0], loadtxt),
    (
        "Layout in .xlsx",
        3_000,
        workbook,
        lambda p: io.read_layout(p).positions[:, 0],
        load_workbook,
    ),
    ("Current, samples", 2_000, current, lambda p: io.read_current(p).values.real, loadtxt),
    ("Wires", 500, wires, lambda p: io.read_wires(p).lengths, loadtxt),
    ("Echo, bins", 4_000, echo, lambda p: io.read_echo(p).values, loadtxt),
    ("Pattern, directions", 10_000, pattern, lambda p: io.read_pattern(p).power, loadtxt),
    ("Pattern as a grid", 10_000, grid, lambda p: io.read_pattern(p).power, loadtxt),
    ("NEC, runs", 20, sweep, lambda p: [run.budget.input_power for run in io.read_nec(p)], None),
]


def measured(path: Path, size: int, write: Callable, read: Callable) -> tuple[float, int, float]:
    """CPU seconds, peak bytes, and the worst error as a share of the largest value."""
    truth = write(path, size)
    read(path)  # to import what it needs
    timing = best_of(lambda: read(path), 0.7)
    error = abs(timing.result - truth).max() / abs(truth).max()
    return timing.cpu_seconds, peak_memory(lambda: read(path)), error


def main(path: Path) -> int:
    print(
        "| File | Size | CPU time | Over the peer's | Peak memory | Time, over that of a tenth "
        "| Memory, likewise | Worst error |"
    )
    print("| --- " * 8 + "|")
    worst = 0.0
    for name, size, write, read, peer in JOBS:
        small_time, small_memory, _ = measured(path, size, write, read)
        seconds, memory, error = measured(path, 10 * size, write, read)
        theirs = peer and best_of(lambda peer=peer: peer(path), 0.3).cpu_seconds
        print(
            f"| {name} | {10 * size:,} | {seconds * 1e3:,.0f} ms "
            f"| {f'{seconds / theirs:.2g}×' if peer else 'no peer'} | {memory / 1e6:.1f} MB "
            f"| {seconds / small_time:.1f}× | {memory / small_memory:.1f}× | {error:.0e} |",
            flush=True,
        )
        worst = max(worst, seconds / small_time, memory / small_memory)
    return int(worst > MOST_GROWTH)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        sys.exit(main(Path(folder, "table")))

"""Impedance and gain of parallel wires by the method of moments, beside nec2c.

Run with `python benchmarks/wires.py`. nec2c gets one segment more on each wire, to have one at the
centre, and prints no currents. Its time includes starting it and reading its answer, and ours the
second solution that checks convergence. The error is the worst relative difference in resistance
between the two, and that in gain, toward the peak, is printed below.
"""

import shutil
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from measure import Row, compare, report

from emcorr.antenna import Wires
from emcorr.core import caveats

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from oracles.wires import ANTENNAS, nec2c

SCATTER = np.random.default_rng(0).uniform(-0.1, 0.1, (12, 3))
JOBS = {
    "Yagi of 6, 21 frequencies": (ANTENNAS["Yagi of 6"][:4], np.linspace(0.96, 1.02, 21)),
    "6 × 6 dipoles": (
        ([(0.6 * i, 0.6 * j, 0) for i in range(6) for j in range(6)], 0.47, 1e-3, 1),
        np.ones(1),
    ),
    "12 unequal dipoles with no symmetry": (
        (SCATTER + np.outer(range(12), [0, 0.6, 0]), np.linspace(0.44, 0.5, 12), 1e-3, 1),
        np.ones(1),
    ),
}


def solve(antenna: tuple, ratios: np.ndarray, toward: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    with caveats.collect():
        wires = Wires(*antenna, wavelength=1 / ratios)
        return wires.active_impedance(), 10 * np.log10(wires.directivity(*np.radians(toward)))


def with_its_child(job: partial) -> tuple[tuple, float]:
    import resource

    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    return job(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def row(name: str) -> Row:
    antenna, ratios = JOBS[name]
    beam = Wires(*antenna, wavelength=1).beam()
    toward = np.degrees([beam.peak_theta, beam.peak_phi]).round(2)
    found = compare(
        name,
        "nec2c",
        partial(solve, antenna, ratios, toward),
        partial(with_its_child, partial(nec2c, *antenna, ratios=ratios, toward=toward)),
        target=None,
        error=lambda ours, theirs: abs(ours[0].real / theirs[0][0].real - 1).max(),
    )
    result, child = found.theirs.result
    theirs = replace(found.theirs, result=result, cpu_seconds=found.theirs.cpu_seconds + child)
    return replace(found, theirs=theirs)


if __name__ == "__main__":
    if not shutil.which("nec2c"):
        print("Skipped: nec2c is not installed.")
        sys.exit()
    rows = list(map(row, JOBS))
    code = report(*rows)
    worst = max(abs(one.ours.result[1] - one.theirs.result[1]).max() for one in rows)
    print(f"\nThe gains differ by at most {worst:.2f} dB.")
    sys.exit(code)

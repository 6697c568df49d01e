"""Reading a folder of two-port Touchstone files, beside scikit-rf.

The files are made here, in a temporary folder, and are read from a warm cache. The exit code is 1
if a target is missed: 8 times the speed, values equal to 1e-15, 1.5 times the result's memory.

    python benchmarks/read_touchstone.py [STATES [POINTS]]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import compare, report
from skrf.io import Touchstone

from emcorr import io

SPELLINGS = {  # the form of the pairs, how a number is printed, and the target
    "RI, 7 digits": ("RI", "%.6e", 8),
    "RI, 17 digits": ("RI", "%.16e", None),
    "DB, 7 digits": ("DB", "%.6e", 8),
}
DISTINCT = 8  # sweeps, which the files take in turn: printing them all would take minutes


def write_folder(folder, states, points, pair, number):
    rng = np.random.default_rng(1)
    texts = []
    for _ in range(DISTINCT):
        values = 0.03 * rng.normal(size=(points, 8)).view(complex)
        if pair == "DB":
            values = 20 * np.log10(abs(values)) + 1j * np.angle(values, deg=True)
        rows = np.column_stack([np.linspace(1e9, 6e9, points), values.view(float)])
        row = " ".join(["%.0f", *[number] * 8]) + "\n"
        texts.append(f"# Hz S {pair} R 50\n" + row * points % tuple(rows.flat))
    files = [folder / f"state_{state}.s2p" for state in range(states)]
    for state, file in enumerate(files):
        file.write_text(texts[state % DISTINCT])
    return files


def worst_error(campaign, matrices):
    return max(
        abs((campaign[f"s{i + 1}{j + 1}"].values[state] - matrix[:, i, j]) / matrix[:, i, j]).max()
        for state, matrix in enumerate(matrices)
        for i, j in np.ndindex(2, 2)
    )


def measure(name, states, points):
    pair, number, target = SPELLINGS[name]
    with tempfile.TemporaryDirectory() as folder:
        files = write_folder(Path(folder), states, points, pair, number)
        return compare(
            f"{states} files of {points:,} points, {name}",
            "scikit-rf",
            lambda: io.read_campaign(folder),
            lambda: [Touchstone(file).s for file in files],
            target=target,
            error=worst_error,
        )


def main(states=360, points=10_001):
    main_name, *others = SPELLINGS
    rows = [measure(main_name, states, points)]
    for name in others:
        rows.append(measure(name, states if SPELLINGS[name][2] else max(states // 6, 2), points))
    missed = report(*rows)
    memory = rows[0].memory / rows[0].ours.result.nbytes
    print(f"\nPeak memory is {memory:.2f} times that of the result.")
    return int(missed or memory > 1.5 or rows[0].error > 1e-15)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

"""`chamber.analyze` on 360 two-port states of 10,001 points, beside scikit-rf reading them.

Run with `python benchmarks/chamber_analyze.py`, after `pip install ".[benchmark]"`. The files take
about 600 MB in a temporary folder. The error is that of `transfer_function`, against plain NumPy on
what scikit-rf read.
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr
from measure import compare, report
from skrf.io import Touchstone

from emcorr import chamber

STATES, FREQUENCIES = 360, 10_001
# For each S-parameter in the order of a file: the stirred power and the K factor.
PARTS = {"s11": (2e-3, 40), "s21": (1e-3, 0.2), "s12": (1e-3, 0.2), "s22": (2e-3, 20)}


def simulated() -> xr.Dataset:
    angle, frequency = np.radians(np.arange(STATES)), np.linspace(1e9, 6e9, FREQUENCIES)
    sweeps = partial(
        chamber.simulate_sweeps, lambda2=300, angle=angle, frequency=frequency, snr=1e4
    )
    parts = {
        name: power**0.5 * sweeps(k_factor=k, rng=sum(name.encode())).data.s21
        for name, (power, k) in PARTS.items()
    }
    return xr.Dataset({name: one.copy(data=one.values.copy("C")) for name, one in parts.items()})


def written(campaign: xr.Dataset, folder: Path) -> list[Path]:
    paths = [folder / f"state{state}.s2p" for state in range(STATES)]
    rows = ("%.1f" + " %.9e" * 8 + "\n") * FREQUENCIES
    for state, path in enumerate(paths):
        values = np.stack([campaign[name].values[state] for name in PARTS], axis=1).view(float)
        table = np.column_stack([campaign.frequency, values])
        path.write_text("# Hz S RI R 50\n" + rows % tuple(table.ravel().tolist()))
    return paths


def read_by_scikit_rf(paths: list[Path]) -> np.ndarray:
    return np.array([Touchstone(path).get_sparameter_arrays()[1] for path in paths])


def error(found: xr.Dataset, s: np.ndarray) -> float:
    matched = np.prod(1 - abs(s.mean(axis=0).diagonal(0, 1, 2)) ** 2, axis=1)
    return abs(
        found.transfer_function.values * matched / np.mean(abs(s[..., 1, 0]) ** 2, 0) - 1
    ).max()


if __name__ == "__main__":
    campaign = simulated()
    with tempfile.TemporaryDirectory() as folder:
        row = compare(
            "`analyze`, 360 two-port states of 10,001 points",
            "scikit-rf reading the files",
            partial(chamber.analyze, campaign),
            partial(read_by_scikit_rf, written(campaign, Path(folder))),
            target=1,
            error=error,
        )
    sys.exit(report(row))

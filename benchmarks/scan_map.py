"""The directivity of 64 × 64 elements toward 256 × 256 steering directions.

Run with `python benchmarks/scan_map.py`. Our side builds the array each time. The NumPy peer
finds the autocorrelation and the kernel once, and takes one lag sum for each visible direction.
"""

import sys
from functools import partial

import numpy as np
from measure import Row, compare, report
from scipy import signal

from emcorr.antenna import Array, taper

SIDE = 64
WEIGHTS = taper("taylor", (SIDE, SIDE), sidelobe_db=30)
COSINES = np.linspace(-1, 1, 256)
VISIBLE = np.hypot(COSINES[:, None], COSINES) <= 1
DIRECTIONS = COSINES[np.argwhere(VISIBLE)]
SQUARE, TRIANGULAR = 0.5 * np.eye(2), np.array([[0.6, 0], [0.3, 0.52]])


def whole_map(basis: np.ndarray) -> np.ndarray:
    array = Array.lattice((SIDE, SIDE), basis, WEIGHTS, wavelength=1)
    return array.scan_map(COSINES, COSINES).directivity


def lag_sums(basis: np.ndarray) -> np.ndarray:
    lags = (np.indices((2 * SIDE - 1,) * 2).reshape(2, -1).T - (SIDE - 1)) @ basis
    terms = signal.correlate(WEIGHTS, WEIGHTS).ravel() * np.sinc(2 * np.hypot(*lags.T))
    phases = 2 * np.pi * lags  # the weights are real, so the sines cancel
    return WEIGHTS.sum() ** 2 / np.array([terms @ np.cos(phases @ s) for s in DIRECTIONS])


def steered(basis: np.ndarray) -> np.ndarray:
    theta, phi = np.arcsin(np.hypot(*DIRECTIONS.T)), np.arctan2(*DIRECTIONS.T[::-1])
    array = Array.lattice((SIDE, SIDE), basis, WEIGHTS, wavelength=1)
    return array.steer(theta, phi).directivity(theta, phi)


def rows(name: str, basis: np.ndarray) -> list[Row]:
    Array.lattice((SIDE, SIDE), basis, WEIGHTS, wavelength=1).steer(0).directivity(0)  # to compile
    peers = [
        ("a lag sum for each direction, in NumPy", lag_sums, 500),
        ("emcorr's own compiled lag sums, by `steer`", steered, None),
    ]
    return [
        compare(
            f"Scan map, 64 × 64 {name} lattice, 256 × 256 directions",
            peer,
            partial(whole_map, basis),
            partial(job, basis),
            target=target,
            error=lambda ours, theirs: abs(ours[VISIBLE] / theirs - 1).max(),
        )
        for peer, job, target in peers
    ]


if __name__ == "__main__":
    sys.exit(report(*rows("square", SQUARE), *rows("triangular", TRIANGULAR)))

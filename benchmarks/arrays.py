"""Build an array, steer it and get its directivity: lattices, then scattered elements.

Run with `python benchmarks/arrays.py`, after `pip install ".[benchmark]"`. Nothing is kept from
one repetition to the next. Errors are measured against sums written out in plain NumPy.
"""

import math
import sys
from functools import partial

import numpy as np
import phased_array
from measure import Row, compare, report
from scipy import fft

from emcorr.antenna import Array, taper

THETA, PHI = math.radians(45), math.radians(20)
TOWARD = np.array(
    [math.sin(THETA) * math.cos(PHI), math.sin(THETA) * math.sin(PHI), math.cos(THETA)]
)


def lattice(side: int, weights: np.ndarray | None) -> float:
    array = Array.lattice((side, side), 0.5, weights, wavelength=1)
    return array.steer(THETA, PHI).directivity(THETA, PHI)


def separable_lattice(axis: np.ndarray) -> float:
    """The same for the weights outer(axis, axis), with no FFT."""
    steps = 0.5 * np.arange(1 - axis.size, axis.size)
    x, y = np.meshgrid(steps, steps, indexing="ij")
    kernel = np.sinc(2 * np.hypot(x, y)) * np.exp(-2j * np.pi * (x * TOWARD[0] + y * TOWARD[1]))
    lags = np.correlate(axis, axis, "full")
    return abs(axis.sum()) ** 4 / (lags @ kernel @ lags).real


def on_a_grid(side: int, weights: np.ndarray | None) -> float:
    geometry = phased_array.create_rectangular_array(side, side, 0.5, 0.5, wavelength=1.0)
    k, x, y = 2 * np.pi, geometry.x, geometry.y
    steered = phased_array.steering_vector(k, x, y, math.degrees(THETA), math.degrees(PHI))
    if weights is not None:
        steered = steered * weights.ravel()
    _, _, theta, phi = phased_array.create_theta_phi_grid()
    pattern = phased_array.total_pattern(theta, phi, x, y, steered, k)
    return phased_array.compute_directivity(theta, phi, pattern)


def small_lattice(name: str, axis: np.ndarray | None) -> Row:
    weights = None if axis is None else np.outer(axis, axis)
    truth = separable_lattice(np.ones(32) if axis is None else axis)
    return compare(
        f"32 × 32 lattice, {name}",
        f"phased-array-modeling, 1° grid (error {abs(on_a_grid(32, weights) / truth - 1):.0e})",
        partial(lattice, 32, weights),
        partial(on_a_grid, 32, weights),
        target=5000,
        error=lambda ours, _: abs(ours / truth - 1),
        budget=4,
    )


def large_lattice(name: str, axis: np.ndarray | None) -> Row:
    values = np.random.default_rng(0).normal(size=(1024, 2048)).view(complex)
    truth = separable_lattice(np.ones(512) if axis is None else axis)
    return compare(
        f"512 × 512 lattice, {name}",
        "`fft2` and `ifft2` of 1024 × 1024",
        partial(lattice, 512, None if axis is None else np.outer(axis, axis)),
        lambda: fft.ifft2(fft.fft2(values)),
        target=1 / 3,
        error=lambda ours, _: abs(ours / truth - 1),
    )


def cloud(count: int) -> np.ndarray:
    """So wide that the pair sum is the only route."""
    return np.random.default_rng(0).uniform(-200, 200, (count, 3))


def scattered(positions: np.ndarray) -> float:
    return Array(positions, wavelength=1).steer(THETA, PHI).directivity(THETA, PHI)


def blocked_pair_sum(positions: np.ndarray, block: int = 32) -> float:
    """Half of the pairs, a block of rows at a time, in real arithmetic."""
    phases = 2 * np.pi * positions @ TOWARD
    weights, total = np.column_stack([np.cos(phases), np.sin(phases)]), 0.0
    coordinates = positions.T.copy()
    for first in range(0, len(positions), block):
        rows, last = slice(first, first + block), first + block
        squares = sum((axis[rows, None] - axis[:last]) ** 2 for axis in coordinates)
        kernel = np.sinc(2 * np.sqrt(squares))
        kernel[:, :first] *= 2
        total += np.vdot(weights[rows], kernel @ weights[:last])
    return len(positions) ** 2 / total


def scattered_row(count: int, target: float | None) -> Row:
    positions = cloud(count)
    return compare(
        f"{count:,} scattered elements",
        "blocked NumPy sum of half of the pairs",
        partial(scattered, positions),
        partial(blocked_pair_sum, positions),
        target=target,
        error=lambda ours, theirs: abs(ours / theirs - 1),
    )


if __name__ == "__main__":
    with_errors = taper("taylor", 512, sidelobe_db=30) * np.exp(0.1j * np.sin(np.arange(512)))
    sys.exit(
        report(
            small_lattice("uniform", None),
            small_lattice("Taylor taper", taper("taylor", 32, sidelobe_db=30)),
            large_lattice("uniform", None),
            large_lattice("complex weights", with_errors),
            scattered_row(4000, 20),
        )
    )

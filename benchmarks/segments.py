"""Peak directivity of currents on segments, beside a pattern grid of one degree in NumPy.

The structure is a helix with a travelling wave. Our error is taken against the grid's own field,
integrated by Gauss's rule and taken in our direction, so the grid's coarseness does not count.
"""

import sys
from functools import partial

import numpy as np
from measure import Row, compare, report

from emcorr.antenna import Segments, SegmentsBeam


def helix(count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Centres and vectors in wavelengths, and currents: twenty turns, each a wavelength round."""
    turns = np.linspace(0, 20, count + 1)
    ring = np.exp(2j * np.pi * turns) / (2 * np.pi)
    ends = np.column_stack([ring.real, ring.imag, 0.22 * turns])
    currents = np.exp(-(2j * np.pi * 1.22 + 0.05) * turns[1:])
    return (ends[1:] + ends[:-1]) / 2, np.diff(ends, axis=0), currents


def by_pairs(count: int) -> SegmentsBeam:
    return Segments(*helix(count), wavelength=1).beam()


def ring_of_pattern(count: int, theta: float, phi: np.ndarray) -> np.ndarray:
    centres, vectors, currents = helix(count)
    u = np.column_stack(
        [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta) + 0 * phi]
    )
    field = np.exp(2j * np.pi * (u @ centres.T)) @ (currents[:, None] * vectors)
    return np.asarray((abs(np.cross(field, u)) ** 2).sum(axis=1))


def by_grid(count: int) -> tuple[float, float]:
    """The highest sample of the pattern, and its mean."""
    cosines, weights = np.polynomial.legendre.leggauss(180)
    phi = np.radians(np.arange(360))
    grid = np.array([ring_of_pattern(count, theta, phi) for theta in np.arccos(cosines)])
    return grid.max(), weights @ grid.mean(axis=1) / 2


def error(count: int, ours: SegmentsBeam, theirs: tuple[float, float]) -> float:
    top = max(ring_of_pattern(count, ours.peak_theta, np.array([ours.peak_phi]))[0], theirs[0])
    return float(abs(ours.peak_directivity * theirs[1] / top - 1))


def row(count: int) -> Row:
    return compare(
        f"Peak directivity of {count:,} segments",
        "a 1° grid in NumPy",
        partial(by_pairs, count),
        partial(by_grid, count),
        target=None,
        error=partial(error, count),
    )


if __name__ == "__main__":
    sys.exit(report(row(400), row(4000)))

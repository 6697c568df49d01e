"""Lattices in one to three dimensions, and finding the one that a list of positions lies on."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.core.types import FloatArray, IntArray

_MOST_LAGS = 1 << 27
_SITES_PER_ELEMENT = 32  # a lattice thinned further than this would not be O(n) in memory


@dataclass(frozen=True, slots=True, eq=False)
class Lattice:
    """The sites origin + index @ basis of a grid, and the elements that stand on them."""

    origin: FloatArray
    basis: FloatArray  # (dimensions, 3)
    shape: tuple[int, ...]
    sites: IntArray | None = None  # of each element, in the flattened grid; None for one on each

    def indices(self) -> IntArray:
        """The index (n, dimensions) of each element."""
        sites = np.arange(math.prod(self.shape)) if self.sites is None else self.sites
        return np.stack(np.unravel_index(sites, self.shape), axis=1)

    def steps(self) -> IntArray:
        """Every difference (dimensions, m) of two indices. The last axis changes fastest."""
        reach = np.array(self.shape) - 1
        return np.asarray(np.indices(2 * reach + 1).reshape(len(reach), -1) - reach[:, None])

    def half_of_the_lags(self) -> tuple[FloatArray, FloatArray]:
        """Points a and b, as (3, m), whose differences a[:, i] - b[:, j] are those lags.

        j is the step along the last axis, from 0. i runs through the others as `steps` does.
        """
        a = np.zeros((3, 1))
        for vector, count in zip(self.basis[:-1], self.shape, strict=False):
            lags = vector[:, None] * np.arange(1 - count, count)
            a = (a[:, :, None] + lags[:, None]).reshape(3, -1)
        return a, self.basis[-1, :, None] * np.arange(0.0, -self.shape[-1], -1)

    def grid(self, weights: NDArray[Any]) -> NDArray[Any]:
        """Weights (sets, n) on the grid (sets, *shape). Elements that share a site add up."""
        if self.sites is None:
            return weights.reshape(-1, *self.shape)
        grid = np.zeros((len(weights), math.prod(self.shape)), weights.dtype)
        for row, values in zip(grid, weights, strict=True):
            np.add.at(row, self.sites, values)
        return grid.reshape(-1, *self.shape)


def fit(positions: FloatArray) -> Lattice | None:
    """The coarsest lattice that holds positions (3, n) to rounding, if it is well enough filled.

    In a frame made of differences of positions, all coordinates on a lattice are fractions. Each
    position that is not yet on a site refines the lattice by its denominator.
    """
    offsets = positions - positions[:, :1]
    tolerance = 4 * np.finfo(float).eps * abs(positions).max() + 2e-14 * abs(offsets).max()
    frame = _spanning_vectors(offsets, 8 * tolerance)
    if not frame.size:
        return None
    dual = np.linalg.pinv(frame).T
    most = min(_SITES_PER_ELEMENT * positions.shape[1] + 4096, _MOST_LAGS >> len(frame))
    coordinates = dual @ offsets
    spread = np.atleast_2d(np.cov(coordinates))
    to_index = np.eye(len(frame), dtype=np.int64)
    while True:
        to_index = _shortened(to_index, spread)
        indices = to_index @ coordinates
        whole = np.rint(indices)
        slack = 4 * tolerance * np.linalg.norm(to_index @ dual, axis=1)
        sites = np.prod(np.ptp(whole, axis=1) + 1)
        if sites > most or slack.max() > 1e-3:
            return None
        misses = (abs(indices - whole) > slack[:, None]).any(axis=0)
        if not misses.any():
            return _fitted(positions[:, 0], offsets, whole, tolerance)
        stray = indices[:, misses.argmax()]
        fractions = [_simplest(*pair) for pair in zip(stray, slack, strict=True)]
        if math.lcm(*(f.denominator for f in fractions)) > 8 * most / sites:
            return None
        to_index = _refined(to_index, fractions)


def _spanning_vectors(offsets: FloatArray, tolerance: float) -> FloatArray:
    """Up to three offsets, each the farthest from the span of those before it."""
    rest, chosen = offsets, []
    for _ in range(3):
        squares = np.einsum("in,in->n", rest, rest)
        farthest = squares.argmax()
        if squares[farthest] <= tolerance**2:
            break
        chosen.append(farthest)
        unit = rest[:, farthest] / math.sqrt(squares[farthest])
        rest = rest - unit[:, None] * (unit @ rest)
    return offsets[:, chosen].T


def _simplest(value: float, slack: float) -> Fraction:
    """The first convergent of the continued fraction of `value` that is within `slack` of it."""
    rest, (above, below), (above_before, below_before) = Fraction(value), (1, 0), (0, 1)
    while True:
        whole, rest = divmod(rest, 1)
        above, above_before = whole * above + above_before, above
        below, below_before = whole * below + below_before, below
        if not rest or abs(above / below - value) <= slack:
            return Fraction(above, below)
        rest = 1 / rest


def _refined(to_index: IntArray, fractions: list[Fraction]) -> IntArray:
    """The coarsest finer lattice on which these indices are whole, by Euclid's algorithm."""
    rows, parts = list(to_index), [fraction % 1 for fraction in fractions]
    for axis in range(1, len(rows)):
        while parts[axis]:
            times, left = divmod(parts[0], parts[axis])
            rows[0], rows[axis] = rows[axis], rows[0] - times * rows[axis]
            parts[0], parts[axis] = parts[axis], left
    return np.array([rows[0] * parts[0].denominator, *rows[1:]])


def _shortened(to_index: IntArray, spread: FloatArray) -> IntArray:
    """The same lattice on axes along which the indices spread least, so that its grid is small."""
    rows, changed = to_index.copy(), True
    while changed:
        changed = False
        for i, j in permutations(range(len(rows)), 2):
            along = spread @ rows[j]
            if abs(share := rows[i] @ along / (rows[j] @ along)) > 0.501:
                rows[i] -= round(share) * rows[j]
                changed = True
    return rows


def _fitted(
    first: FloatArray, offsets: FloatArray, whole: FloatArray, tolerance: float
) -> Lattice | None:
    """The lattice of least squares, if it fits, with its axes in the order of x, y and z."""
    mean = whole.mean(axis=1, keepdims=True)
    centred = whole - mean
    solver = np.linalg.inv(centred @ centred.T) @ centred
    basis = solver @ offsets.T
    basis += solver @ (offsets - basis.T @ whole).T
    residuals = offsets - basis.T @ whole
    shift = residuals.mean(axis=1)
    if abs(residuals - shift[:, None]).max() > tolerance:
        return None

    nearest = abs(basis).argmax(axis=1)
    order = np.lexsort((-abs(basis).max(axis=1) / np.linalg.norm(basis, axis=1), nearest))
    signs = np.sign(basis[range(len(basis)), nearest])[:, None]
    basis, whole = (signs * basis)[order], (signs * whole)[order]
    lowest = whole.min(axis=1)
    indices = (whole - lowest[:, None]).astype(np.int64)
    shape = tuple((indices.max(axis=1) + 1).tolist())
    sites = np.ravel_multi_index(tuple(indices), shape)
    return Lattice(first + shift + lowest @ basis, basis, shape, np.asarray(sites))

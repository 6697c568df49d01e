"""Where the elements of an array are. Arrays that differ only in their drive share one geometry."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from emcorr.antenna.array import lattices
from emcorr.antenna.array.lattices import Lattice
from emcorr.core.compiled import kernel
from emcorr.core.doubled import add, exact_product, exact_sum
from emcorr.core.types import FloatArray, IntArray


class Box(NamedTuple):
    """A tight box around the elements: its axes as rows, and its sides, the longest first."""

    axes: FloatArray
    sides: FloatArray


class Geometry(ABC):
    """Positions in metres. Arrays of them are (3, n), as the kernels read them."""

    count: int
    centre: FloatArray
    extent: FloatArray  # along x, y and z

    @property
    @abstractmethod
    def lattice(self) -> Lattice | None:
        """The lattice that the elements stand on, if there is one."""

    @property
    @abstractmethod
    def lattice_indices(self) -> IntArray | None:
        """The index of each element on that lattice, as users number them."""

    @property
    @abstractmethod
    def positions(self) -> FloatArray:
        """As they were given."""

    @property
    @abstractmethod
    def offsets(self) -> FloatArray:
        """From the centre."""

    @property
    @abstractmethod
    def remainders(self) -> FloatArray:
        """What rounding has taken from the offsets."""

    @cached_property
    def box(self) -> Box:
        """On the principal axes, unless x, y and z are as good: a square has no principal axes."""
        offsets = self.offsets - self.offsets.mean(axis=1, keepdims=True)
        boxes = []
        for axes in (np.eye(3), np.linalg.eigh(offsets @ offsets.T)[1].T):
            sides = np.ptp(axes @ offsets, axis=1)
            order = np.argsort(-sides, kind="stable")
            boxes.append(Box(axes[order], sides[order]))
        upright, principal = boxes
        return upright if (upright.sides <= 1.05 * principal.sides).all() else principal

    @cached_property
    def diameters(self) -> tuple[float, float, float]:
        """Bounds on the longest lag: in all, across the box's first axis, and across z."""
        squares = self.offsets**2
        across = (self.box.axes[1:] @ self.offsets) ** 2
        whole, beside, level = (
            2 * math.sqrt(part.sum(axis=0).max()) for part in (squares, across, squares[:2])
        )
        sides = self.box.sides
        return min(whole, math.hypot(*sides)), min(beside, math.hypot(*sides[1:])), level


class Listed(Geometry):
    """Elements at any positions."""

    def __init__(self, positions: FloatArray) -> None:
        self._positions = np.array(positions.T, order="C")
        low, high = self._positions.min(axis=1), self._positions.max(axis=1)
        self.count, self.centre, self.extent = len(positions), low / 2 + high / 2, high - low

    @cached_property
    def lattice(self) -> Lattice | None:
        """Found on first use."""
        return lattices.fit(self._positions)

    @property
    def lattice_indices(self) -> IntArray | None:
        """On the lattice that was found."""
        return self.lattice.indices() if self.lattice else None

    @property
    def positions(self) -> FloatArray:
        """As they were listed."""
        return self._positions

    @cached_property
    def offsets(self) -> FloatArray:
        """From the middle of their range."""
        return self._positions - self.centre[:, None]

    @cached_property
    def remainders(self) -> FloatArray:
        """What that subtraction lost."""
        return _lost_in_centring(self._positions, self.centre)


class Filled(Geometry):
    """An element on every site of a plane lattice that is centred on the origin."""

    def __init__(self, shape: tuple[int, int], basis: FloatArray) -> None:
        self.shape, self._basis = shape, basis
        steps = np.array(shape) - 1.0
        self.count, self.centre, self.extent = math.prod(shape), np.zeros(3), steps @ abs(basis)
        kept = [axis for axis in (0, 1) if shape[axis] > 1] or [0]
        self._lattice = Lattice(-steps / 2 @ basis, basis[kept], tuple(shape[i] for i in kept))

    @property
    def lattice(self) -> Lattice:
        """Without an axis of one element."""
        return self._lattice

    @property
    def lattice_indices(self) -> IntArray:
        """Always (i, j)."""
        return np.indices(self.shape).reshape(2, -1).T

    @property
    def positions(self) -> FloatArray:
        """The same as the offsets."""
        return self.offsets

    @cached_property
    def offsets(self) -> FloatArray:
        """Built on first use: a lag sum needs none."""
        return _sites(*self.shape, self._basis, 0)

    @cached_property
    def remainders(self) -> FloatArray:
        """From the exact multiples of the spacing."""
        return _sites(*self.shape, self._basis, 1)


@kernel
def _lost_in_centring(positions: FloatArray, centre: FloatArray) -> FloatArray:
    lost = np.empty_like(positions)
    for axis in range(3):
        for n in range(positions.shape[1]):
            lost[axis, n] = exact_sum(positions[axis, n], -centre[axis])[1]
    return lost


@kernel
def _sites(rows: int, columns: int, basis: FloatArray, part: int) -> FloatArray:
    """The high (0) or low (1) part of each coordinate."""
    out = np.zeros((3, rows * columns))
    for axis in range(2):
        for i in range(rows):
            start, step = exact_product(i - (rows - 1) / 2, basis[0, axis]), basis[1, axis]
            row = out[axis, i * columns : (i + 1) * columns]
            for j in range(columns):
                high, low = add(start, exact_product(j - (columns - 1) / 2, step))
                row[j] = low if part else high
    return out

"""Wires cut into segments, and the Galerkin matrix of the sinusoids that span two segments each."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emcorr.antenna.wires.reaction import OHMS, potential, reaction
from emcorr.core.types import ComplexArray, FloatArray, IntArray

# Below this product of two segments, in radians², differences leave a resistance under 7 digits.
_SHORT = 2e-4
_KNOTS, _DEGREE = 128, 7  # of a spline: knots in the distance over which Z changes
_NO_GAP = 1e-7  # segments
_ENTRIES_AT_ONCE = 1 << 18


class _Pair(NamedTuple):
    """All that the block between two wires depends on. Lengths are in metres."""

    step: float
    segments: int
    other_step: float
    other_segments: int
    rho: float
    height: float
    same_wire: bool


@dataclass(frozen=True, eq=False)
class Mesh:
    """Wires along z, each with an even number of equal segments, so that a node is at its centre.

    The unknowns are the currents at the inner nodes. If all centres are level, every current is
    even in z: an unknown is then the sum over a node and its image, which halves their number.
    """

    centres: FloatArray
    lengths: FloatArray
    radii: FloatArray
    gaps: FloatArray
    segments: IntArray

    @cached_property
    def steps(self) -> FloatArray:
        """The length of a segment of each wire."""
        return self.lengths / self.segments

    @cached_property
    def level(self) -> bool:
        """Whether the plane of the centres is one of symmetry."""
        return not np.ptp(self.centres[:, 2])

    @cached_property
    def starts(self) -> IntArray:
        """The first unknown of each wire, and then the number of unknowns."""
        return np.append(0, np.cumsum(self.segments // 2 if self.level else self.segments - 1))

    def gap_means(self, wavelength: float) -> FloatArray:
        """For each unknown, the mean of its sinusoid over the gap of its wire.

        That is its share of the current through the gap, and also of the voltage across it.
        """
        k, counts = math.tau / wavelength, np.diff(self.starts)
        step, gap = (np.repeat(k * length, counts) for length in (self.steps, self.gaps))
        centre = np.repeat(self.starts[:-1] + self.segments // 2 - 1, counts)
        z = step * (np.arange(centre.size) - centre)
        area = _area(step, gap / 2 - z) + _area(step, gap / 2 + z)
        return np.asarray(np.divide(area, gap, out=(z == 0) * 1.0, where=gap > _NO_GAP * step))

    @cached_property
    def first_nodes(self) -> IntArray:
        """Where each wire begins in a list of all nodes, tips included, and where that ends."""
        return np.append(0, np.cumsum(self.segments + 1))

    def at_nodes(self, unknowns: ComplexArray) -> ComplexArray:
        """The currents (..., nodes) that the unknowns (..., unknowns) stand for."""
        index, share = self._unfolding
        return unknowns[..., index] * share

    def matrix(self, wavelength: float) -> ComplexArray:
        """The symmetric impedance matrix of the unknowns."""
        out = np.empty((self.starts[-1],) * 2, complex)
        for pair, places in self._pairs.items():
            count, at_once = _rows(pair, self.level), _ENTRIES_AT_ONCE // pair.other_segments
            for first in range(0, count, at_once):
                part = range(first, min(first + at_once, count))
                block = _block(pair, math.tau / wavelength, self.level, part)
                for top, columns in places:
                    rows = slice(top + part.start, top + part.stop)
                    out[rows, columns], out[columns, rows] = block, block.T
        return out

    @cached_property
    def _unfolding(self) -> tuple[IntArray, FloatArray]:
        count, start = (np.repeat(x, self.segments + 1) for x in (self.segments, self.starts[:-1]))
        node = np.arange(count.size) - np.repeat(self.first_nodes[:-1], self.segments + 1)
        from_tip = np.minimum(node, count - node)
        share = np.where(self.level & (2 * node != count), 0.5, 1.0) * (from_tip > 0)
        return (start + (from_tip if self.level else node) - 1) * (from_tip > 0), share

    @cached_property
    def _pairs(self) -> dict[_Pair, list[tuple[int, slice]]]:
        """The distinct pairs, with the first row and the columns of their blocks.

        A lattice has few.
        """
        spans = list(map(slice, self.starts[:-1].tolist(), self.starts[1:].tolist()))
        kinds = list(zip(self.steps.tolist(), self.segments.tolist(), strict=True))
        pairs = defaultdict(list)
        for i, centre in enumerate(self.centres):
            top = spans[i].start
            pairs[_Pair(*kinds[i], *kinds[i], self.radii[i], 0.0, True)].append((top, spans[i]))
            x, y, z = (self.centres[i + 1 :] - centre).T
            places = zip(_rounded(np.hypot(x, y)), _rounded(z), strict=True)
            for j, place in enumerate(places, i + 1):
                pairs[_Pair(*kinds[i], *kinds[j], *place, False)].append((top, spans[j]))
        return pairs


def _rounded(values: FloatArray) -> list[float]:
    """To 44 bits, so that distances which differ by rounding alone are the same."""
    mantissa, exponent = np.frexp(values)
    return list(np.ldexp(np.rint(mantissa * 2.0**44), exponent - 44).tolist())


def _area(step: FloatArray, t: FloatArray) -> FloatArray:
    """The integral from 0 to t of the sinusoid that is 1 at 0 and ends at ±step, in radians."""
    half = np.clip(t, -step, step) / 2
    return np.asarray(2 * np.sin(half) * np.sin(step - abs(half)) / np.sin(step))


def _rows(pair: _Pair, level: bool) -> int:
    return pair.segments // 2 if level else pair.segments - 1


def _block(pair: _Pair, k: float, level: bool, part: range) -> ComplexArray:
    """The impedances between a part of the unknowns of one wire and all those of the other."""
    a, b, rho = k * pair.step, k * pair.other_step, k * pair.rho
    rows, columns = len(part), pair.other_segments - 1
    # From the lowest of these nodes up to the lowest inner node of the other wire
    below = pair.segments / 2 - 1 - part.start
    lowest = k * pair.height + a * below - b * (pair.other_segments / 2 - 1)
    if a == b:  # Toeplitz: an entry depends on the difference of its indices alone
        lowest -= a * (rows - 1)
        line = _entries(a, a, rho, lowest, 1, rows + columns - 1)[0]
        if pair.same_wire:  # the power is that of currents on the axes, as the far field is
            line.real = _entries(a, a, 0.0, lowest, 1, line.size)[0].real
        block = sliding_window_view(line, columns)[::-1]
    else:
        block = _entries(a, b, rho, lowest, rows, columns)
    half = columns // 2 + 1
    return (block[:, :half] + block[:, ::-1][:, :half]) / 2 if level else block


def _entries(a: float, b: float, rho: float, h: float, rows: int, columns: int) -> ComplexArray:
    """Z, referred to the feeds, at the heights h - a·row + b·column. Neighbours share their Φ."""
    t = h + b * np.arange(-1, columns + 1) - a * np.arange(-1, rows + 1)[:, None]
    scale = 1 / (math.sin(a) * math.sin(b))
    if a * b < _SHORT:
        return _of_short(a, b, rho, t[1:-1, 1:-1]) * scale
    phi = potential(rho, t)
    phi = phi[:-2] + phi[2:] - 2 * math.cos(a) * phi[1:-1]
    phi = phi[:, :-2] + phi[:, 2:] - 2 * math.cos(b) * phi[:, 1:-1]
    return np.asarray(phi * (OHMS * scale))


def _of_short(a: float, b: float, rho: float, heights: FloatArray) -> ComplexArray:
    """Z between short sinusoids, each of which costs a quadrature. Many are read off a spline.

    Z is smooth in the height, on the scale of a radian or of the gap between the currents.
    """
    low, high = float(heights.min()), float(heights.max())
    gap = math.hypot(rho, max(max(low, -high) - a - b, 0))
    spacing = min(gap, 1) / _KNOTS
    if high - low >= spacing * (heights.size / 2 - 2 * _DEGREE):
        return reaction(a, b, rho, heights)[0]
    from scipy.interpolate import make_interp_spline

    knots = np.linspace(low, high, math.ceil((high - low) / spacing) + 2 * _DEGREE)
    spline = make_interp_spline(knots, reaction(a, b, rho, knots)[0], k=_DEGREE)
    return np.asarray(spline(heights))

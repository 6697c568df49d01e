"""Adaptive quadrature and interpolation on panels, for many integrands at once."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeVar, cast

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike, NDArray

from emcorr.core.quadrature import gauss_rule
from emcorr.core.types import BoolArray, FloatArray

_Array = TypeVar("_Array", bound=NDArray[Any])
Columns = Callable[[FloatArray], FloatArray]  # from points (n,) to values (n, columns)
Rule = Callable[[FloatArray, int], tuple[FloatArray, FloatArray]]

# Nodes of a panel, in the two rules whose difference is the error. One count is odd, since two
# even rules agree exactly, and wrongly, on a jump near the middle.
COARSE, FINE = 15, 20
TERMS = 16  # of the Legendre series that stands for a function on a panel
FINEST = 1e-13  # a panel's width over its place: a narrower one is lost in rounding
_DEEPEST = 40  # halvings
_SPARE = 2000  # panels that refinement may add
_CHUNK = 1 << 19  # values evaluated at once
_BATCH = 1 << 21  # sums held at once

# From the values at a panel's Gauss nodes to the Legendre series through them.
TO_SERIES = np.linalg.inv(legendre.legvander(2 * gauss_rule(TERMS)[0] - 1, TERMS - 1))
_ENDS = np.array([1e-7, 1 - 1e-7])  # of a panel, where a jump could hide beyond the last node
_AT_ENDS = legendre.legvander(2 * _ENDS - 1, TERMS - 1)


def between(low: float, high: float, *cuts: ArrayLike) -> FloatArray:
    """The panels (n, 2) into which the `cuts` that fall there divide the span."""
    inner = np.concatenate([np.ravel(cut) for cut in cuts])
    edges = np.unique(np.append(inner[(low < inner) & (inner < high)], (low, high)))
    edges = edges[np.append(True, np.diff(edges) > FINEST * np.abs(edges[1:]))]
    return np.stack([edges[:-1], edges[1:]], axis=1)


def rule(panels: FloatArray, count: int) -> tuple[FloatArray, FloatArray]:
    """Nodes and weights (panels, count), in which a root or its inverse at either end is smooth."""
    nodes, weights = gauss_rule(count)
    low, width = panels[:, :1], np.diff(panels)
    stretch = math.pi / 2 * np.sin(math.pi * nodes)
    return low + width * np.sin(math.pi / 2 * nodes) ** 2, width * weights * stretch


def plain_rule(panels: FloatArray, count: int) -> tuple[FloatArray, FloatArray]:
    """Gauss's own nodes and weights, which follow more oscillations than those of `rule`."""
    nodes, weights = gauss_rule(count)
    return panels[:, :1] + np.diff(panels) * nodes, np.diff(panels) * weights


@dataclass(frozen=True, slots=True)
class Integral:
    """Values (rows, columns), the estimate of their error, and the panels that gave them."""

    value: FloatArray
    error: FloatArray
    panels: FloatArray


def integrate(
    panels: FloatArray,
    rows: Columns,
    columns: Columns,
    rtol: float,
    atol: float = 0.0,
    doubt: Callable[[FloatArray], FloatArray] = np.zeros_like,
    *,
    nodes: Rule = rule,
    spare: int = _SPARE,
) -> Integral:
    """∫ rows(x)ᵢ columns(x)ⱼ dx, halving each panel on which two rules differ for any i and j.

    `doubt(x)` is the relative error of the integrand itself, which no halving can cure. Halving
    may add `spare` panels, beyond three for each that it began with.
    """
    shape = rows(np.empty(0)).shape[1], columns(np.empty(0)).shape[1]
    value, error, kept = np.zeros(shape), np.zeros(shape), [panels[:0]]
    spare, step = spare + 3 * len(panels), max(_CHUNK // (FINE * sum(shape)), 1)
    waiting = [(batch, 0) for batch in split(panels, max(_BATCH // math.prod(shape), 1))]
    for batch, depth in waiting:  # which grows by the halves of each batch's rough panels
        noise, chunks = doubt(batch.mean(axis=1))[:, None, None], split(batch, step)
        fine, size = np.concatenate(
            [_sums(*nodes(chunk, FINE), rows, columns, noise.any()) for chunk in chunks], axis=1
        )
        coarse = np.concatenate([_sums(*nodes(one, COARSE), rows, columns)[0] for one in chunks])
        gaps, own = np.abs(fine - coarse), size * noise
        allowed = rtol * np.abs(value + fine.sum(axis=0)) + atol + own
        rough = (gaps > allowed).any(axis=(1, 2)) & _divisible(batch)
        spare -= 2 * int(rough.sum())
        rough &= depth < _DEEPEST and spare >= 0
        value += fine[~rough].sum(axis=0)
        error += (gaps + own)[~rough].sum(axis=0)
        kept.append(batch[~rough])
        if rough.any():
            waiting.append((_halves(batch[rough]), depth + 1))
    return Integral(value, error, np.concatenate(kept))


def split(array: _Array, size: int) -> list[_Array]:
    """Runs of at most this many rows."""
    return [cast("_Array", array[at : at + size]) for at in range(0, len(array), size)]


def ones(x: FloatArray) -> FloatArray:
    """The rows, or the columns, of a single integral."""
    return np.ones((x.size, 1))


class Table:
    """A costly function as a Legendre series on each panel, for points within them.

    A panel is halved while the end of its series exceeds `allowed(values, widths)`, which takes
    the least size (panels, columns) of the function on each panel and gives the same shape.
    It is not `settled` if it ran out of panels first. `series` is (panels, terms, columns), and
    `tails` (panels, columns) estimates its error.
    """

    def __init__(
        self,
        panels: FloatArray,
        function: Columns,
        allowed: Callable[[FloatArray, FloatArray], FloatArray],
    ) -> None:
        kept, spare = [], _SPARE
        while len(panels):
            nodes = np.hstack(
                [plain_rule(panels, TERMS)[0], panels[:, :1] + np.diff(panels) * _ENDS]
            )
            values = function(nodes.ravel()).reshape(*nodes.shape, -1)
            values, ends = values[:, :TERMS], values[:, TERMS:]
            series = TO_SERIES @ values
            missed = np.abs(_AT_ENDS @ series - ends).max(axis=1) / 10
            tails = np.maximum(np.abs(series[:, -2:]).sum(axis=1), missed)
            rough = (tails > allowed(np.abs(values).min(axis=1), np.diff(panels))).any(axis=1)
            rough &= _divisible(panels)
            spare -= 2 * int(rough.sum())
            rough &= spare >= 0
            kept.append((panels[~rough], series[~rough], tails[~rough]))
            panels = _halves(panels[rough])
        panels, series, tails = map(np.concatenate, zip(*kept, strict=True))
        order, self.settled = np.argsort(panels[:, 0]), spare >= 0
        self.panels, self.series, self.tails = panels[order], series[order], tails[order]

    def __call__(self, x: FloatArray) -> FloatArray:
        """The values (points, columns)."""
        index = np.searchsorted(self.panels[1:, 0], x)
        low, high = self.panels[index].T
        basis = legendre.legvander((2 * x - low - high) / (high - low), TERMS - 1)
        values = np.empty((x.size, self.series.shape[2]))
        for start, stop in pairwise([*np.flatnonzero(np.diff(index, prepend=-1)), x.size]):
            values[start:stop] = basis[start:stop] @ self.series[index[start]]
        return values


def _sums(
    nodes: FloatArray, weights: FloatArray, rows: Columns, columns: Columns, sizes: Any = False
) -> tuple[FloatArray, FloatArray]:
    """The integrals (panels, rows, columns) by one rule; and those of the `sizes`, if asked for."""
    left = rows(nodes.ravel()).reshape(*nodes.shape, -1).transpose(0, 2, 1)
    right = columns(nodes.ravel()).reshape(*nodes.shape, -1) * weights[..., None]
    sums = left @ right
    return sums, np.abs(left) @ np.abs(right) if sizes else np.broadcast_to(0.0, sums.shape)


def _divisible(panels: FloatArray) -> BoolArray:
    return np.asarray(np.diff(panels)[:, 0] > 10 * FINEST * np.abs(panels).max(axis=1))


def _halves(panels: FloatArray) -> FloatArray:
    low, high = panels.T
    return np.stack([low, (low + high) / 2, (low + high) / 2, high], axis=1).reshape(-1, 2)

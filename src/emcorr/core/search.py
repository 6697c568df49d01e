"""Refining many local maxima at once."""

import itertools
from collections.abc import Callable

import numpy as np

from emcorr.core.types import FloatArray

_WIDEST, _FINEST = 1 / 8, 1e-4  # stencils, in steps; the finest resolves curvature to 1e-8
_REACHES = np.array([2.0, 6.0, 16.0])  # the longest moves that are tried, in stencils
_ITERATIONS = 300


def climb(
    function: Callable[[FloatArray], FloatArray],
    starts: FloatArray,
    step: FloatArray,
    low: FloatArray,
    high: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """The local maxima nearest to `starts` (m, d) within a box, and the function's values there.

    `function` maps points (..., d) to values (...), and is also called a little outside the box.
    `step` (d,) is a fraction of the width of a maximum along each axis. Each round fits a
    quadratic to a 3^d stencil, and moves to the best of the stencil, the Newton points and a face
    within reach. So it converges fast on a smooth top, and still climbs on ridges, kinks and faces.
    """
    points, values = starts.copy(), function(starts)
    dimensions = starts.shape[1]
    stencil = np.array(list(itertools.product((-1.0, 0.0, 1.0), repeat=dimensions)))
    spans = np.full(len(points), _WIDEST)
    for _ in range(_ITERATIONS):
        active = np.flatnonzero(spans > _FINEST)
        if not active.size:
            break
        centre, unit = points[active, None], spans[active, None, None] * step
        around = centre + stencil * unit
        sampled = function(around)
        newton = np.clip(centre + _newton_moves(sampled, dimensions) * unit, low, high)
        onto_face = np.where(centre + unit > high, high, np.where(centre - unit < low, low, centre))
        newton = np.concatenate([newton, onto_face], axis=1)
        inside = ((low <= around) & (around <= high)).all(axis=-1)
        trials = np.concatenate([newton, around], axis=1)
        scores = np.concatenate([function(newton), np.where(inside, sampled, -np.inf)], axis=1)
        best = np.arange(active.size), scores.argmax(axis=1)
        gained = scores[best] > values[active]
        moved = np.abs((trials[best] - centre[:, 0]) / unit[:, 0]).max(axis=1) * gained
        points[active[gained]], values[active[gained]] = trials[best][gained], scores[best][gained]
        spans[active] = np.minimum(spans[active] * np.clip(moved, 1 / 16, 2), _WIDEST)
    return points, values


def _newton_moves(sampled: FloatArray, dimensions: int) -> FloatArray:
    """Uphill moves (m, k, d) in stencil units: Newton's, then Newton's along each axis alone."""
    f = sampled.reshape(-1, *[3] * dimensions)
    lines = f[:, None] if dimensions == 1 else np.stack([f[:, :, 1], f[:, 1, :]], axis=1)
    slope = (lines[..., 2] - lines[..., 0]) / 2
    bend = 2 * lines[..., 1] - lines[..., 2] - lines[..., 0]
    moves = [_limited(slope, bend) * axis for axis in np.eye(dimensions)]
    if dimensions == 2:
        twist = (f[:, 0, 2] + f[:, 2, 0] - f[:, 0, 0] - f[:, 2, 2]) / 4
        hessian = np.stack([bend[:, 0], twist, twist, bend[:, 1]], axis=1).reshape(-1, 2, 2)
        bends, axes = np.linalg.eigh(hessian)
        along = _limited(np.einsum("mij,mi->mj", axes, slope), bends)
        moves = [np.einsum("mij,mkj->mki", axes, along), *(move[:, 1:2] for move in moves)]
    return np.concatenate(moves, axis=1)


def _limited(slope: FloatArray, bend: FloatArray) -> FloatArray:
    """Moves (m, reaches, d) toward the top of a parabola, and uphill where it has no top."""
    slope, least = slope[:, None], np.abs(slope[:, None]) / _REACHES[:, None]
    return np.asarray(slope / np.maximum(bend[:, None], least + np.finfo(float).tiny))

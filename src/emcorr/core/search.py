"""Refining many local maxima at once."""

import itertools
from collections.abc import Callable

import numpy as np

from emcorr.core.types import FloatArray

_FINEST = 1e-4  # in steps: a stencil this small still resolves curvature, to 1e-8
_ITERATIONS = 60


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
    quadratic to a 3^d stencil, and moves to the best of the stencil and the Newton points, so it
    converges fast on a smooth top and still climbs on ridges, kinks and the faces of the box.
    """
    points, values = starts.copy(), function(starts)
    dimensions = starts.shape[1]
    stencil = np.array(list(itertools.product((-1.0, 0.0, 1.0), repeat=dimensions)))
    spans = np.ones(len(points))
    for _ in range(_ITERATIONS):
        active = np.flatnonzero(spans > _FINEST)
        if not active.size:
            break
        centre, unit = points[active, None], spans[active, None, None] * step
        around = centre + stencil * unit
        sampled = function(around)
        newton = np.clip(centre + _newton_moves(sampled, dimensions) * unit, low, high)
        inside = ((low <= around) & (around <= high)).all(axis=-1)
        trials = np.concatenate([newton, around], axis=1)
        scores = np.concatenate([function(newton), np.where(inside, sampled, -np.inf)], axis=1)
        best = np.arange(active.size), scores.argmax(axis=1)
        gained = scores[best] > values[active]
        moved = np.abs((trials[best] - centre[:, 0]) / unit[:, 0]).max(axis=1) * gained
        points[active[gained]], values[active[gained]] = trials[best][gained], scores[best][gained]
        spans[active] = np.minimum(spans[active] * np.clip(moved, 1 / 16, 2), 1)
    return points, values


def _newton_moves(sampled: FloatArray, dimensions: int) -> FloatArray:
    """Uphill moves (m, k, d) in stencil units: Newton's, then Newton's along each axis alone."""
    f = sampled.reshape(-1, *[3] * dimensions)
    lines = f[:, None] if dimensions == 1 else np.stack([f[:, :, 1], f[:, 1, :]], axis=1)
    slope = (lines[..., 2] - lines[..., 0]) / 2
    bend = 2 * lines[..., 1] - lines[..., 2] - lines[..., 0]
    along_axes = _limited(slope, bend)[:, None] * np.eye(dimensions)
    if dimensions == 1:
        return along_axes
    twist = (f[:, 0, 2] + f[:, 2, 0] - f[:, 0, 0] - f[:, 2, 2]) / 4
    hessian = np.stack([bend[:, 0], twist, twist, bend[:, 1]], axis=1).reshape(-1, 2, 2)
    bends, axes = np.linalg.eigh(hessian)
    move = np.einsum("mij,mj->mi", axes, _limited(np.einsum("mij,mi->mj", axes, slope), bends))
    return np.concatenate([move[:, None], along_axes], axis=1)


def _limited(slope: FloatArray, bend: FloatArray) -> FloatArray:
    """The move to the top of a parabola, at most two units; uphill where there is no top."""
    return slope / np.maximum(bend, np.abs(slope) / 2 + np.finfo(float).tiny)

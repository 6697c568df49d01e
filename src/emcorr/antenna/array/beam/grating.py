"""Grating lobes: directions in which an array repeats its beam."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from emcorr.antenna.array.beam.mesh import Chart, Mesh
from emcorr.antenna.array.drives import Drives
from emcorr.antenna.array.factor import Pattern
from emcorr.antenna.lobes import WITHIN
from emcorr.core.types import BoolArray, FloatArray

MOST_GRATING_LOBES = 64
NOWHERE = np.empty((0, 3))
_IN_PHASE = 0.89  # a grating lobe repeats the beam to within 0.5 dB


def by_search(
    pattern: Pattern, mesh: Mesh, peak: FloatArray, main: Callable[[FloatArray], BoolArray]
) -> FloatArray:
    """The other maxima of |F|² toward which the elements keep the phases they have in the beam."""
    chart = mesh.chart
    (beam,), (level,) = chart.climb(pattern.factor_squared, peak[None])
    starts = mesh.tops(mesh.factor, WITHIN * _IN_PHASE * level).places
    starts = _nearest_first(starts[~main(starts)], beam)[: 64 * MOST_GRATING_LOBES]
    u = chart.climb(pattern.factor_squared, starts).places
    if chart.line:  # each is a cone: name its direction beside the peak
        u = chart.directions(chart.points(u)[:, 0], chart.points(peak)[1])
    box = pattern.geometry.box
    turns = abs((u - beam) @ box.axes.T) @ box.sides * pattern.scale  # a tiny array has no repeat
    if not (u := u[(turns > 0.75) & ~main(u)]).size:
        return NOWHERE
    moduli, scales = abs(pattern.weights)[None], np.array([pattern.scale])
    drive = Drives(pattern.geometry, pattern.element, moduli, np.zeros(1, int), scales, beam[None])
    in_phase = Pattern(drive, 0, False).factor_squared(u) >= _IN_PHASE * pattern.ceiling
    return _distinct(pattern, chart, u[in_phase], beam)


def _nearest_first(u: FloatArray, beam: FloatArray) -> FloatArray:
    return np.asarray(u[np.argsort(np.linalg.norm(u - beam, axis=1), kind="stable")])


def _distinct(pattern: Pattern, chart: Chart, u: FloatArray, beam: FloatArray) -> FloatArray:
    """Those nearest to the beam, once each, and none from below an element's ground."""
    if pattern.element._grounded:
        u = u[u[:, 2] > -1e-9]
    u, kept = _nearest_first(u, beam), [NOWHERE]
    while u.size and len(kept) <= MOST_GRATING_LOBES:
        kept.append(u[:1])
        u = u[~chart.near(u, u[0])]
    return np.concatenate(kept)


def by_lattice(pattern: Pattern, chart: Chart, beam: FloatArray) -> FloatArray | None:
    """Those of a line or plane lattice, from its reciprocal lattice; else None."""
    lattice = pattern.geometry.lattice
    if lattice is None or len(lattice.shape) > 2:
        return None
    reciprocal = np.linalg.pinv(lattice.basis).T
    reach = range(-MOST_GRATING_LOBES, MOST_GRATING_LOBES + 1)
    orders = np.array([m for m in itertools.product(reach, repeat=len(reciprocal)) if any(m)])
    within = (lattice.basis @ beam + orders / pattern.scale) @ reciprocal
    rest = 1 - (within**2).sum(axis=1)
    visible = rest > -1e-12
    normal = chart.axes[2] if len(reciprocal) == 1 else np.cross(*reciprocal)
    normal = normal / math.copysign(math.hypot(*normal), normal @ (beam + 1e-9 * chart.axes[2]))
    u = within[visible] + np.sqrt(rest[visible].clip(0))[:, None] * normal
    return _distinct(pattern, chart, u, beam)

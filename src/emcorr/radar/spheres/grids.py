"""Where the integral samples a sphere: a survey of its relief, and the grids that follow."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft

from emcorr.core.errors import InputError
from emcorr.core.quadrature import gauss_rule
from emcorr.core.types import FloatArray
from emcorr.radar.spheres.elements import Patch, View
from emcorr.radar.spheres.sphere import Sphere

MOST_ELEMENTS = 100_000_000
INSTEAD = (
    "For a body of this size use the Kirchhoff model: radar.Law.kirchhoff, or the command "
    "emcorr radar echo with --surface."
)
_BLOCK = 1 << 16  # elements at a time, which then stay in the cache
_NODES, _RADIANS = 64, 180  # a Gauss panel of so many nodes resolves so much phase to 1e-10
_GROWTH = 1.4  # of the points along each axis, from one grid to the next
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, slots=True, kw_only=True)
class Survey:
    """What a coarse look at the part of a sphere that matters has found.

    Attributes
    ----------
    edges
        The polar angles between which the integrand is smooth.
    down, around
        The most by which the range changes per radian of θ and of φ.
    degree, order
        The highest harmonics of the relief, and of the beam round a ring.
    area
        All that is lit, as the radar sees it.
    hidden
        The share of the area that faces the radar, as it sees it, that nearer relief hides.
    curvature
        The rms curvature of the relief along the meridians.
    """

    edges: tuple[float, ...]
    down: float
    around: float
    degree: int
    order: int
    area: float
    hidden: float
    curvature: float


@dataclass(frozen=True, slots=True)
class Grid:
    """Gauss panels between the `edges` in θ, and `count` equal steps from `start` in φ."""

    edges: tuple[float, ...]
    panels: tuple[int, ...]
    count: int
    start: float

    @property
    def size(self) -> int:
        """The number of elements."""
        return sum(self.panels) * _NODES * self.count

    def blocks(self, degree: int) -> Iterator[tuple[FloatArray, FloatArray]]:
        """The angles θ of some rings at a time, and the dθ dφ of their elements."""
        pieces = zip(self.edges, self.edges[1:], self.panels, strict=False)
        ends = np.concatenate(
            [*(np.linspace(a, b, n + 1)[:-1] for a, b, n in pieces), self.edges[-1:]]
        )
        nodes, weights = gauss_rule(_NODES)
        rings, step = sum(self.panels) * _NODES, _rings_at_once(self.count, degree)
        step = math.ceil(rings / math.ceil(rings / step))  # alike, for the threads
        for first in range(0, rings, step):
            panel, node = np.divmod(np.arange(first, min(first + step, rings)), _NODES)
            width = ends[panel + 1] - ends[panel]
            yield ends[panel] + width * nodes[node], width * weights[node] * math.tau / self.count


def survey(sphere: Sphere, view: View, deepest: float) -> Survey:
    """Look at all that is lit, and is no further than `deepest` behind the nearest point."""
    end = view.cap
    for _ in range(40):
        rings = _probe(sphere, view, end)
        nearest, lit, step = rings[0], rings[3] > 0, end / rings.shape[1]
        counted = np.flatnonzero(lit & (nearest <= deepest))
        last = counted[-1] + 3 if counted.size else lit.size // 2  # a spot may lie between rings
        end = min(end, last * step)
        if last > lit.size // 8 and (counted.size or nearest[0] > deepest + rings[1, 0] * step):
            break
    _, down, around, seen, hidden, bend = rings[:, :last]
    return Survey(
        edges=(0, *sorted({edge for edge in view.edges(sphere.radius) if 0 < edge < end}), end),
        down=down.max(),
        around=around.max(),
        degree=sphere._relief.degree,
        order=view.order,
        area=seen.sum() * step,
        hidden=hidden.sum() / (seen.sum() or 1),
        curvature=math.sqrt(bend @ seen / (seen.sum() or 1)),
    )


def grid(found: Survey, wavenumber: float, level: int) -> Grid:
    """The grid that just resolves the phase at level 0. Each further level doubles the points."""
    scale = _GROWTH**level
    down, around = (2 * wavenumber * rate for rate in (found.down, found.around))
    panels = np.ceil(np.diff(found.edges) * (down + found.degree + 4) / _RADIANS * scale) + level
    count = max(around + 4 * around ** (1 / 3) + found.degree + 6, 2 * found.degree + 2)
    count = (count + found.order) * scale
    if count < MOST_ELEMENTS:
        count = fft.next_fast_len(math.ceil(count), real=True)
    # No two grids share an azimuth, so that a relief with a symmetry cannot fool both alike.
    start = (level + 1) * _GOLDEN % 1 * math.tau / count
    return Grid(found.edges, tuple(map(int, panels)), int(count), start)


def too_large(size: str, elements: float, most: float) -> InputError:
    """The refusal of work that would not end in reasonable time."""
    return InputError(
        f"{size} needs {elements:.2g} surface elements, but the most is {most:.2g}. {INSTEAD}"
    )


def _probe(sphere: Sphere, view: View, end: float) -> FloatArray:
    """The figures that `survey` needs, on rings in equal steps up to `end`."""
    degree = sphere._relief.degree
    count = fft.next_fast_len(2 * degree + 16 + view.order, real=True)
    rings = 96 + math.ceil(degree * end * 0.7) + view.order
    theta = (np.arange(rings) + 0.5) * (end / rings)
    step, skyline, figures = _rings_at_once(count, degree), np.zeros(count), []
    for first in range(0, rings, step):
        patch = Patch(sphere, view, theta[first : first + step], count, 0.0)
        # A ray to the radar stays in the plane of its meridian, so only that can block it.
        skylines = np.maximum.accumulate(np.vstack([skyline, patch.bearing]))[1:]
        skyline, seen = skylines[-1], patch.seen()
        faces = patch.facing > 0
        turned = np.diff(patch.down, axis=0, prepend=patch.down[:1]) * (rings / end)
        figures.append(
            [
                patch.depth.min(axis=1),
                np.abs(patch.outward * faces).max(axis=1),
                np.abs(patch.depth_around() * faces).max(axis=1),
                seen.mean(axis=1) * math.tau,
                (seen * (patch.bearing < skylines)).mean(axis=1) * math.tau,
                np.mean(turned**2, axis=1) / sphere.radius**4,
            ]
        )
    return np.concatenate(figures, axis=1)


def _rings_at_once(count: int, degree: int) -> int:
    """A series of high degree is cheaper for many rings together than the cache is worth."""
    return max(_BLOCK // count, min(degree, 128, 16 * _BLOCK // count), 1)

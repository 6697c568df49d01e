"""The highest point of a pattern over the sphere, for wires and for segments.

A field of degree L falls no faster than cos(Lδ) at an angle δ from its peak. So on a grid in steps
of π/4L the highest lobe shows at least half its height, and all such lobes are climbed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from emcorr.antenna.directions import angles
from emcorr.antenna.lobes import TIE, WITHIN
from emcorr.core.search import climb
from emcorr.core.types import FloatArray

Pattern: TypeAlias = Callable[[FloatArray, FloatArray], FloatArray]  # of θ and φ, which broadcast

_SAMPLES_AT_ONCE = 1 << 17
_STARTS_AT_ONCE = 4096


@dataclass(frozen=True, slots=True)
class Grid:
    """Rings in equal steps of θ up to `span`, each with equal steps of φ."""

    rings: int
    azimuths: int
    span: float = math.pi

    @classmethod
    def around(cls, sphere: float, cylinder: float, mirrored: bool = False) -> "Grid":
        """For currents within these radii, in wavelengths, of a point and of the axis θ = 0.

        A pattern that is `mirrored` in θ = π/2 needs the upper half only.
        """
        rings, half = (math.ceil(4 * (math.tau * radius + 2)) for radius in (sphere, cylinder))
        if mirrored:
            return cls(math.ceil(rings / 2), 2 * half, math.pi / 2)
        return cls(rings, 2 * half)

    @property
    def size(self) -> int:
        """The number of directions."""
        return self.rings * self.azimuths

    def lobes(self, pattern: Pattern) -> FloatArray:
        """The angles (m, 2) of the local maxima that could hide the peak, the highest first."""
        phi = np.linspace(0, math.tau, self.azimuths, endpoint=False)
        at_once, found, top = max(_SAMPLES_AT_ONCE // self.azimuths, 16), [], 0.0
        for first in range(0, self.rings, at_once):
            rings = np.arange(first - 1, min(first + at_once, self.rings) + 1)
            theta = self.span / self.rings * (rings + 0.5)
            values = pattern(theta[:, None], phi)
            around = np.maximum.reduce([np.roll(values, shift, axis=1) for shift in (-1, 0, 1)])
            around[(theta < 0) | (theta > self.span)] = 0  # a pole is climbed from all sides
            around = np.maximum.reduce([around[:-2], around[1:-1], around[2:]])
            top = max(top, values.max())
            i, k = np.nonzero(values[1:-1] >= np.maximum(around, WITHIN * top))
            found.append(np.column_stack([theta[i + 1], phi[k], values[i + 1, k]]))
        lobes = np.vstack(found)
        lobes = lobes[lobes[:, 2] >= WITHIN * top]
        return lobes[np.argsort(-lobes[:, 2], kind="stable"), :2]

    def climb(self, pattern: Pattern, starts: FloatArray) -> FloatArray:
        """The angles (m, 2) of the tops of those lobes. They may have left their usual ranges."""
        step = 2 * np.array([self.span / self.rings, math.tau / self.azimuths])
        far = np.full(2, np.inf)

        def at(points: FloatArray) -> FloatArray:
            return pattern(points[..., 0], points[..., 1])

        batches = np.array_split(starts, math.ceil(len(starts) / _STARTS_AT_ONCE))
        return np.vstack([climb(at, part, step, -far, far)[0] for part in batches])


def plainest(pattern: Pattern, tops: FloatArray, mirrored: bool) -> tuple[float, float]:
    """θ and φ of the highest of these unit vectors (m, 3), with z ≥ 0 if it is `mirrored` in that.

    Of equal peaks, and on a ridge of one height, it is the one of least θ and then of least φ.
    """
    theta, phi = angles(np.column_stack([tops[:, :2], abs(tops[:, 2])]) if mirrored else tops)
    whole = np.radians(np.degrees([theta, phi]).round())
    theta = np.concatenate([[0.0], whole[0], whole[0], theta, theta])
    phi = np.concatenate([[0.0], 0 * phi, whole[1] % math.tau, 0 * phi, phi])
    values = pattern(theta, phi)
    ties = np.flatnonzero(values >= values.max() * (1 - TIE))
    best = ties[np.lexsort([phi[ties].round(4), theta[ties].round(4)])[0]]
    return float(theta[best]), float(phi[best])

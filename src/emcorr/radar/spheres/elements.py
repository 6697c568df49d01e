"""The elements of the surface as the radar sees them: range, tilt, area and polarization."""

import math
from dataclasses import dataclass

import numpy as np

from emcorr.core.compiled import vector_kernel
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.radar.echoes.beams import Beam
from emcorr.radar.spheres.sphere import Sphere

_DARK = 1e-10  # a gain below this share of the peak lights nothing


@dataclass(frozen=True, slots=True, kw_only=True)
class View:
    """Where the radar is, and what it lights.

    `cap` is a polar angle at the sphere's centre, whose outer share `taper` is a raised cosine.
    """

    distance: float
    beam: Beam | None
    cap: float
    taper: float

    @property
    def order(self) -> int:
        """About the highest harmonic of the gain round a ring."""
        beam = self.beam
        if beam is None or beam._is_round:
            return 0
        return 16 + math.ceil(min(4 * beam.offset / beam._radii.min(initial=math.pi), 4000))

    def edges(self, radius: float) -> list[float]:
        """The polar angles at which the light on a smooth sphere has a step or a kink."""
        edges = [math.acos(radius / self.distance), self.cap * (1 - self.taper)]
        if self.beam is not None:
            angles = np.abs(self.beam.offset + np.outer([-1, 1], self.beam._radii))
            angles = angles[angles < math.asin(radius / self.distance)]
            edges += list(
                np.arcsin(np.minimum(self.distance / radius * np.sin(angles), 1)) - angles
            )
        return edges


class Patch:
    """The elements on some rings, at φ = start + 2πn/count. Arrays are (rings, count).

    The normal N = r e_r - H_θ e_θ - H_φ/sin θ e_φ is not scaled, so that dS = |N| r sin θ dθ dφ.

    Attributes
    ----------
    depth
        The range, less that of the mean sphere's nearest point.
    bearing
        What grows with the angle off the axis: that angle, or the distance from the axis.
    facing, outward
        N along the way to the radar, and across it in the plane of the meridian. The second is
        also the change of the range per radian of θ.
    """

    def __init__(
        self, sphere: Sphere, view: View, theta: FloatArray, count: int, start: float
    ) -> None:
        self._view, self._radius, self._theta = view, sphere.radius, theta[:, None]
        self._phi = start + np.arange(count) * (math.tau / count)
        height, self.down, self._around = sphere._relief.rings(theta, count, start)
        self._r = r = sphere.radius + height
        self._check()
        self._sin = sin = np.sin(self._theta)
        cos, versine = np.cos(self._theta), 2 * np.sin(self._theta / 2) ** 2
        self._spreading: FloatArray | float = 1.0
        if math.isinf(far := view.distance):
            self.depth, self.bearing = sphere.radius * versine - height * cos, r * sin
        else:
            altitude = far - sphere.radius
            excess = height * (height - 2 * altitude) + 2 * far * r * versine
            reach = np.sqrt(altitude**2 + excess)
            self.depth, self._spreading = excess / (reach + altitude), (altitude / reach) ** 2
            self.bearing = np.arctan2(r * sin, far - r * cos)
            cos, sin = (far * cos - r) / reach, far * sin / reach  # of the incidence on the mean
        self._cos = cos
        self.facing, self.outward = r * cos + self.down * sin, r * sin - self.down * cos

    def depth_around(self) -> FloatArray:
        """The change of the range per radian of φ."""
        return np.asarray(self._around * self._sin * self._cos)

    def seen(self) -> FloatArray:
        """The area across the line of sight per dθ dφ, times the two-way field's weight."""
        view = self._view
        area = np.maximum(self.facing, 0) * self._r * (self._sin * self._spreading)
        if view.taper:
            inside = np.minimum((1 - self._theta / view.cap) / view.taper, 1)
            area *= np.sin(math.pi / 2 * inside) ** 2
        if view.beam is not None:
            gain = view.beam._toward(self.bearing, self._phi) / view.beam.gain
            area *= np.where(gain > _DARK, gain, 0)
        return np.asarray(area)

    def lit(
        self, steps: FloatArray, gate: tuple[float, float]
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The normals, areas and depths of what is lit in the `gate`. `steps` is dθ dφ by ring.

        The normals are along the ray and both polarizations, which are of Ludwig's third kind.
        """
        found = np.empty((5, self.depth.size))
        parts = self.facing, self.outward, self._around, self.seen(), self.depth
        count = _keep_lit(*parts, steps, np.cos(self._phi), np.sin(self._phi), *gate, found)
        return found[:3, :count], found[3, :count], found[4, :count]

    def _check(self) -> None:
        low, high = self._r.min(), self._r.max()
        if low <= 0 or high >= self._view.distance:
            height, where = (low, "centre") if low <= 0 else (high, "radar's distance")
            raise InputError(
                f"The height is {height - self._radius:.6g} m at one point, which reaches the "
                f"{where}, on a sphere of radius {self._radius:.6g} m. Heights are counted from "
                "the sphere, in metres."
            )


@vector_kernel
def _keep_lit(
    facing: FloatArray,
    outward: FloatArray,
    around: FloatArray,
    seen: FloatArray,
    depth: FloatArray,
    steps: FloatArray,
    cos: FloatArray,
    sin: FloatArray,
    nearest: float,
    deepest: float,
    found: FloatArray,
) -> int:
    """Put the five rows of `Patch.lit` at the start of `found`, and return their length."""
    count = 0
    for i in range(steps.size):
        for j in range(cos.size):
            if seen[i, j] > 0 and nearest <= depth[i, j] <= deepest:
                at = np.uint64(count)
                found[0, at] = facing[i, j]
                found[1, at] = outward[i, j] * cos[j] + around[i, j] * sin[j]
                found[2, at] = outward[i, j] * sin[j] - around[i, j] * cos[j]
                found[3, at], found[4, at] = seen[i, j] * steps[i], depth[i, j]
                count += 1
    return count

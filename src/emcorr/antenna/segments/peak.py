"""The highest point of the pattern of point dipoles, over all directions."""

import math

import numpy as np

from emcorr.antenna.directions import angles, unit_vectors
from emcorr.antenna.segments.dipoles import MOST_SECONDS, Dipoles
from emcorr.core.errors import AccuracyError
from emcorr.core.search import climb
from emcorr.core.types import FloatArray

_SAMPLES_AT_ONCE = 1 << 17
_STARTS_AT_ONCE = 4096
_DIRECTIONS_PER_CLIMB = 500  # with the cost of the steps between them
_TIE = 1e-11
_SLOW, _FAINT = 0.5, 2.5e-4  # seconds; a share of the field that moves the peak by 0.1 % at most


def highest(dipoles: Dipoles, mirrored: bool) -> tuple[float, float]:
    """θ and φ of the peak. If the pattern is `mirrored` in z = 0, θ is at most π/2.

    A field of degree L falls no faster than cos(Lδ) at an angle δ from its peak. So on a grid in
    steps of π/4L the highest lobe shows at least half its height, and all such lobes are climbed.

    Models often hold a tiny wire far away, to end a stub or to carry a current source. It only
    ripples the pattern, but would set the step of the grid, so a slow search does without it.
    """
    if _grid(dipoles)[2] > _SLOW:
        near = dipoles.without_faint(_FAINT)
        dipoles = near if near.radii[0] < dipoles.radii[0] / 2 else dipoles
    rings, half, seconds = _grid(dipoles)
    _require_time(dipoles, seconds)
    starts, step = _lobes(dipoles, rings, 2 * half), np.array([math.pi / rings, math.pi / half])
    _require_time(dipoles, len(starts) * _DIRECTIONS_PER_CLIMB * dipoles.seconds_per_direction)
    unbounded = np.full(2, np.inf)

    def pattern(points: FloatArray) -> FloatArray:
        return dipoles.pattern_in_frame(points[..., 0], points[..., 1])

    batches = np.array_split(starts, math.ceil(len(starts) / _STARTS_AT_ONCE))
    tops = np.vstack([climb(pattern, part, 2 * step, -unbounded, unbounded)[0] for part in batches])
    u = unit_vectors(tops[:, 0], tops[:, 1]) @ dipoles.frame
    if mirrored:
        u[:, 2] = abs(u[:, 2])
    return _plainest(dipoles, *angles(u))


def _grid(dipoles: Dipoles) -> tuple[int, int, float]:
    """The steps in half a turn, from the long axis and about it, and the seconds for them all."""
    rings, half = (math.ceil(4 * (math.tau * radius + 2)) for radius in dipoles.radii)
    return rings, half, rings * 2 * half * dipoles.seconds_per_direction


def _require_time(dipoles: Dipoles, seconds: float) -> None:
    if seconds > MOST_SECONDS:
        raise AccuracyError(
            f"The structure is {2 * dipoles.radii[0]:,.0f} wavelengths across, so its pattern has "
            "too many lobes to search for the peak. Ask for the directivity in a given direction."
        )


def _lobes(dipoles: Dipoles, rings: int, azimuths: int) -> FloatArray:
    """The angles (m, 2) of the grid's local maxima that reach half of its highest."""
    azimuth = np.linspace(0, math.tau, azimuths, endpoint=False)
    at_once, found, top = max(_SAMPLES_AT_ONCE // azimuths, 16), [], 0.0
    for first in range(0, rings, at_once):
        polar = math.pi / rings * (np.arange(first - 1, min(first + at_once, rings) + 1) + 0.5)
        values = dipoles.pattern_in_frame(polar[:, None], azimuth)
        around = np.maximum.reduce([np.roll(values, shift, axis=1) for shift in (-1, 0, 1)])
        around[(polar < 0) | (polar > math.pi)] = 0  # a lobe on a pole is climbed from all sides
        around = np.maximum.reduce([around[:-2], around[1:-1], around[2:]])
        top = max(top, values.max())
        i, k = np.nonzero(values[1:-1] >= np.maximum(around, top / 2))
        found.append(np.column_stack([polar[i + 1], azimuth[k], values[i + 1, k]]))
    lobes = np.vstack(found)
    return lobes[lobes[:, 2] >= top / 2, :2]


def _plainest(dipoles: Dipoles, theta: FloatArray, phi: FloatArray) -> tuple[float, float]:
    """Of equal peaks, and on a ridge of one height, the least θ and then the least φ."""
    whole = np.radians(np.degrees([theta, phi]).round())
    theta = np.concatenate([[0.0], whole[0], whole[0], theta, theta])
    phi = np.concatenate([[0.0], 0 * phi, whole[1] % math.tau, 0 * phi, phi])
    values = dipoles.pattern(unit_vectors(theta, phi))
    ties = np.flatnonzero(values >= values.max() * (1 - _TIE))
    best = ties[np.lexsort([phi[ties].round(4), theta[ties].round(4)])[0]]
    return float(theta[best]), float(phi[best])

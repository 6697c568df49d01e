"""Random layouts of the stirred cavity."""

import math

import numpy as np

from emcorr.chamber.simulators.cavity.scattering import Scene
from emcorr.core.types import FloatArray

_CLEAR = 1.5  # nothing else comes within this many paddle radii of the hub
_MARGIN = 0.1  # of the shorter side: kept free along the walls and round the paddle
_TRIES = 8  # each point takes the most isolated of this many places


def draw_scene(
    rng: np.random.Generator,
    size: FloatArray,
    paddle: FloatArray,
    radius: float,
    fixed: int,
    wavelength: float,
) -> Scene:
    """Place the paddle, `fixed` scatterers, and three sources and three receivers in turn.

    The first source and receiver are the ports. The others serve the ensemble: they stand beside
    those, at the distance at which a diffuse field is uncorrelated.
    """
    margin = _MARGIN * float(size.min())
    edge = max(_CLEAR * radius, 2 * margin)
    hub = edge + rng.uniform(0.2, 0.6, 2) * (size / 2 - edge)  # off both axes of the box
    points = [hub]
    while len(points) < 3 + fixed:
        places = rng.uniform(margin, size - margin, (_TRIES, 2))
        places = places[np.hypot(*(places - hub).T) > _CLEAR * radius + margin]
        if len(places):
            gaps = np.linalg.norm(places[:, None] - np.array(points), axis=-1)
            points.append(places[gaps.min(axis=1).argmax()])
    spacing = min(0.383 * wavelength, margin / 2)  # the first zero of J0
    triangle = spacing * np.array([[0, 0], [0.8, 0.6], [0.4 - 0.3 * 3**0.5, 0.3 + 0.4 * 3**0.5]])
    ports = (triangle[:, None] + np.array(points[1:3])).reshape(-1, 2)
    return Scene(size, hub, paddle, np.array(points[3:]).reshape(-1, 2), ports)


def draw_paddle(
    rng: np.random.Generator, radius: float, scatterers: int, symmetry: int, imperfection: float
) -> FloatArray:
    """Scatterers on rings of equal area, each then moved by `imperfection` in any direction."""
    rings = scatterers // symmetry
    copies = np.exp(1j * math.tau * np.arange(symmetry) / symmetry)
    points = np.zeros(0, complex)
    for ring in radius * np.sqrt((np.arange(rings) + 0.5) / rings):
        places = ring * np.exp(1j * rng.uniform(0, math.tau, _TRIES))
        gaps = abs(places[:, None] - points).min(axis=1, initial=math.inf)
        points = np.append(points, places[gaps.argmax()] * copies)
    points += imperfection * np.exp(1j * rng.uniform(0, math.tau, points.size))
    return np.column_stack([points.real, points.imag])

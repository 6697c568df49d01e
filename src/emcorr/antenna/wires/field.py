"""The far field of the currents on a mesh, and the search for its peak."""

import cmath
import math

import numpy as np

from emcorr.antenna.wires.mesh import Mesh
from emcorr.core.caveats import warn
from emcorr.core.compiled import kernel
from emcorr.core.constants import FREE_SPACE_IMPEDANCE
from emcorr.core.search import climb
from emcorr.core.types import ComplexArray, FloatArray, IntArray

_SAMPLES_PER_LOBE = 4
_MOST_DIRECTIONS, _MOST_TERMS = 1 << 23, 1 << 29
_CANDIDATES, _CANDIDATE_NODES = 256, 1 << 21  # so many are climbed, or more of a small model
_TIE = 1e-10


def intensity(
    mesh: Mesh, currents: ComplexArray, wavelength: float, theta: FloatArray, phi: FloatArray
) -> FloatArray:
    """4π times the power per solid angle, in watts, toward angles of one shape."""
    k = math.tau / wavelength
    centres = k * (mesh.centres - mesh.centres[0])
    angles = (np.array(angle, order="C").ravel() for angle in (theta, phi))
    squares = _squared_field(centres, k * mesh.steps, mesh.first_nodes, currents.copy(), *angles)
    return FREE_SPACE_IMPEDANCE / math.tau * squares.reshape(theta.shape)


def peak(mesh: Mesh, currents: ComplexArray, wavelength: float) -> tuple[float, float]:
    """θ and φ of the greatest intensity: of equal peaks, that of least θ and then of least φ.

    Every lobe is sampled, and those that could be the highest are climbed.
    """
    width = math.hypot(*np.ptp(mesh.centres[:, :2], axis=0)) / wavelength
    height = (np.ptp(mesh.centres[:, 2]) + mesh.lengths.max()) / wavelength
    rows, columns = (
        math.ceil(math.pi / 2 * _SAMPLES_PER_LOBE * (size + 1))  # in a quarter turn
        for size in (math.hypot(width, height), width)
    )
    step = math.pi / 2 / np.array([rows, columns])
    rows, columns = rows * (2 - mesh.level) + 1, 4 * columns if width else 1
    if rows * columns > min(_MOST_DIRECTIONS, _MOST_TERMS / len(mesh.centres)):
        warn(
            "peak-skipped",
            f"The wires span {math.hypot(width, height):,.0f} wavelengths, and have too many lobes "
            "to search for the peak. The directivity toward any given direction still holds.",
        )
        return math.nan, math.nan

    def at(points: FloatArray) -> FloatArray:
        return intensity(mesh, currents, wavelength, points[..., 0], points[..., 1] * (width > 0))

    grid = np.moveaxis(np.indices((rows, columns)), 0, -1) * step
    sampled = at(grid)
    chosen = _candidates(sampled)[: max(_CANDIDATES, _CANDIDATE_NODES // currents.size)]
    starts, before = grid.reshape(-1, 2)[chosen], sampled.ravel()[chosen]
    limits = np.array([[0, -math.tau], [step[0] * (rows - 1), 2 * math.tau]])
    tops, values = climb(at, starts, step, *limits)
    tops = np.where((values > before * (1 + 1e-13))[:, None], tops, starts)
    tops[:, 1] = np.where(abs(tops[:, 1]) < 1e-7, 0, tops[:, 1] % math.tau) * (width > 0)
    best = tops[values >= values.max() * (1 - _TIE)].tolist()
    theta, phi = min(best, key=lambda top: (round(top[0], 4), top[1]))
    return theta, phi


def _candidates(sampled: FloatArray) -> IntArray:
    """The flat indices of the local maxima that are high enough to hide the peak, highest first."""
    padded = np.pad(np.pad(sampled, ((0, 0), (1, 1)), "wrap"), ((1, 1), (0, 0)))
    around = np.maximum.reduce([padded[:-2], padded[1:-1], padded[2:]])
    around = np.maximum.reduce([around[:, :-2], around[:, 1:-1], around[:, 2:]])
    tops = np.flatnonzero((sampled >= around * (1 - _TIE)) & (sampled >= 0.6 * sampled.max()))
    return tops[np.argsort(-sampled.ravel()[tops], kind="stable")]


@kernel
def _squared_field(
    centres: FloatArray,
    steps: FloatArray,
    first_nodes: IntArray,
    currents: ComplexArray,
    theta: FloatArray,
    phi: FloatArray,
) -> FloatArray:
    """|Σ I f(θ) exp(ju·x)|², with lengths in radians. A run of equal θ shares each wire's sum."""
    out, wires = np.empty(theta.size), np.empty(steps.size, np.complex128)
    for i in range(theta.size):
        sin, cos = math.sin(theta[i]), math.cos(theta[i])
        if i == 0 or theta[i] != theta[i - 1]:
            for w in range(steps.size):
                d, count = steps[w], first_nodes[w + 1] - first_nodes[w]
                turn, total = cmath.exp(1j * d * cos), 0j
                for node in range(first_nodes[w + 1] - 1, first_nodes[w] - 1, -1):
                    total = total * turn + currents[node]
                # f = (cos(d cos θ) - cos d)/(sin d sin θ), in a form that does not cancel
                f = d * d / 2 * sin / math.sin(d) * _sinc(d * (1 + cos) / 2)
                f *= _sinc(d * (1 - cos) / 2)
                wires[w] = total * f * cmath.exp(1j * cos * (centres[w, 2] - d * (count - 1) / 2))
        x, y, field = sin * math.cos(phi[i]), sin * math.sin(phi[i]), 0j
        for w in range(steps.size):
            phase = x * centres[w, 0] + y * centres[w, 1]
            field += wires[w] * complex(math.cos(phase), math.sin(phase))
        out[i] = field.real**2 + field.imag**2
    return out


@kernel
def _sinc(x: float) -> float:
    return math.sin(x) / x if x else 1.0

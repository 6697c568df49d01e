"""The far field of the currents on a mesh, and the search for its peak."""

import cmath
import math
from dataclasses import replace

import numpy as np

from emcorr.antenna.directions import unit_vectors
from emcorr.antenna.peaks import Grid, plainest
from emcorr.antenna.wires.mesh import Mesh
from emcorr.core.caveats import warn
from emcorr.core.compiled import kernel
from emcorr.core.constants import FREE_SPACE_IMPEDANCE
from emcorr.core.types import ComplexArray, FloatArray, IntArray

_MOST_DIRECTIONS, _MOST_TERMS = 1 << 23, 1 << 29
_CANDIDATES, _CANDIDATE_NODES = 256, 1 << 21  # so many are climbed, or more of a small model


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
    """θ and φ of the greatest intensity: of equal peaks, that of least θ and then of least φ."""
    width = math.hypot(*np.ptp(mesh.centres[:, :2], axis=0)) / wavelength
    size = math.hypot(width, (np.ptp(mesh.centres[:, 2]) + mesh.lengths.max()) / wavelength)
    grid = Grid.around(size / 2, width / 2, mesh.level)
    if not width:  # nothing depends on φ
        grid = replace(grid, azimuths=1)
    if grid.size > min(_MOST_DIRECTIONS, _MOST_TERMS / len(mesh.centres)):
        warn(
            "peak-skipped",
            f"The wires span {size:,.0f} wavelengths, and have too many lobes to search for the "
            "peak. The directivity toward any given direction still holds.",
        )
        return math.nan, math.nan

    def pattern(theta: FloatArray, phi: FloatArray) -> FloatArray:
        return intensity(mesh, currents, wavelength, *np.broadcast_arrays(theta, phi))

    starts = grid.lobes(pattern)[: max(_CANDIDATES, _CANDIDATE_NODES // currents.size)]
    return plainest(pattern, unit_vectors(*grid.climb(pattern, starts).T), mesh.level)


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

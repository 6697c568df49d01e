"""Antennas the long way: the field toward every direction, summed over the sphere.

Lengths are in wavelengths, and `u` is an array (..., 3) of unit vectors.
"""

from collections.abc import Callable
from itertools import product
from typing import Any, TypeAlias

import numpy as np
from scipy import special

from emcorr.core.types import ComplexArray, FloatArray
from emcorr.validation.references.closed_antennas import ETA
from emcorr.validation.references.quadrature import direction, gauss, sphere

Pattern: TypeAlias = Callable[[FloatArray], Any]  # of power, on any scale
K = 2 * np.pi


def directivity(pattern: Pattern, theta: float, phi: float) -> float:
    """The pattern toward (theta, phi), over its mean."""
    u, shares = sphere()
    return float(pattern(direction(theta, phi)) / (shares @ pattern(u)))


def covariance(pattern: Pattern) -> FloatArray:
    """Of the direction, weighted by the pattern."""
    u, shares = sphere()
    return np.cov(u.T, aweights=shares * pattern(u), bias=True)


def phases(positions: FloatArray, u: FloatArray) -> ComplexArray:
    """exp(jk u·x), with the elements along the last axis."""
    return np.asarray(np.exp(1j * K * (u @ positions.T)))


def array(positions: FloatArray, weights: Any, element: Pattern = lambda u: 1) -> Pattern:
    """The element's pattern times the squared array factor."""
    return lambda u: element(u) * abs(phases(positions, u) @ weights) ** 2


def steering(positions: FloatArray, theta: float, phi: float) -> ComplexArray:
    """The weights that put every element in phase toward (theta, phi)."""
    return phases(positions, -direction(theta, phi))


def lattice(nx: int, ny: int, a: tuple[float, float], b: tuple[float, float]) -> FloatArray:
    """The positions ia + jb in the plane z = 0."""
    return np.array([[i * a[0] + j * b[0], i * a[1] + j * b[1], 0] for i, j in np.ndindex(nx, ny)])


def short_dipole(axis: FloatArray) -> Pattern:
    """sin²ψ, from a unit vector along the wire."""
    return lambda u: (np.cross(u, axis) ** 2).sum(axis=-1)


def cosine(q: float) -> Pattern:
    """A field cos^q θ above the horizon."""
    return lambda u: np.maximum(u[..., 2], 0) ** (2 * q)


def dipole_over_ground(height: float) -> Pattern:
    """A half-wave dipole along x, and its opposite image."""

    def pattern(u: FloatArray) -> Any:
        x, z = u[..., 0], np.maximum(u[..., 2], 0)
        return np.cos(np.pi / 2 * x) ** 2 / (1 - x**2) * np.sin(K * height * z) ** 2

    return pattern


def with_failures(positions: FloatArray, weights: ComplexArray, chance: float) -> Pattern:
    """The mean pattern over every way in which the elements can fail, each by its probability."""
    alive = np.array(list(product((0, 1), repeat=len(weights))))
    odds = np.where(alive, 1 - chance, chance).prod(axis=1)
    return lambda u: array(positions, (alive * weights).T)(u) @ odds


def overlap(positions: FloatArray, first: ComplexArray, second: ComplexArray) -> float:
    """|⟨F₁* F₂⟩|²/(⟨|F₁|²⟩⟨|F₂|²⟩) over the sphere, for two sets of weights."""
    u, shares = sphere()
    a, b = (np.sqrt(shares) * (phases(positions, u) @ weights) for weights in (first, second))
    return float(abs(np.vdot(a, b)) ** 2 / (np.vdot(a, a) * np.vdot(b, b)).real)


def greatest_directivity(positions: FloatArray, theta: float, phi: float) -> float:
    """aᴴM⁻¹a, with the overlaps M of the isotropic elements summed over the sphere."""
    u, shares = sphere()
    fields, toward = phases(positions, u), steering(positions, theta, phi)
    return float(np.vdot(toward, np.linalg.solve(fields.T.conj() * shares @ fields, toward)).real)


def line(z: FloatArray, samples: ComplexArray) -> Pattern:
    """Of a current along z that is straight between its samples."""
    nodes, weights = gauss(z, 12)
    axis = np.array([0.0, 0.0, 1.0])
    return array(nodes[:, None] * axis, weights * np.interp(nodes, z, samples), short_dipole(axis))


def airy(diameter: float) -> Pattern:
    """Of a uniform disc of Huygens sources."""

    def pattern(u: FloatArray) -> Any:
        x = np.pi * diameter * np.hypot(u[..., 0], u[..., 1])
        return _huygens(u) * (special.jv(0, x) + special.jv(2, x)) ** 2  # 2 J₁(x)/x

    return pattern


def horn(width: float, height: float) -> Pattern:
    """Of a rectangle of Huygens sources, with a cosine along x and no taper along y."""

    def pattern(u: FloatArray) -> Any:
        x, y = width * u[..., 0], height * u[..., 1]
        return _huygens(u) * ((np.sinc(x - 0.5) + np.sinc(x + 0.5)) * np.sinc(y)) ** 2

    return pattern


def induced_emf(first: float, second: float, spacing: float, offset: float) -> complex:
    """The mutual impedance of two dipoles: the elements of one in the fields of the other's."""
    (z1, moments1), (z2, moments2) = _elements(first), _elements(second)
    along = z2[:, None] + offset - z1
    r = np.hypot(spacing, along)
    near, cos2 = 1 / (1j * K * r) - 1 / (K * r) ** 2, (along / r) ** 2
    shape = 2 * near * cos2 - (1 + near) * (1 - cos2)  # E_r cos θ - E_θ sin θ
    field = 1j * ETA * K / (4 * np.pi * r) * np.exp(-1j * K * r) * shape
    return complex(-moments2 @ field @ moments1)


def _elements(length: float) -> tuple[FloatArray, FloatArray]:
    """A sinusoidal current with 1 A at its feed, as Hertzian dipoles."""
    z, weights = gauss([-length / 2, 0, length / 2])
    return z, weights * np.sin(K * (length / 2 - abs(z))) / np.sin(K * length / 2)


def _huygens(u: FloatArray) -> FloatArray:
    return (1 + u[..., 2]) ** 2 / 4

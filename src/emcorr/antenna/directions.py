"""Directions, as the angles (θ, φ) and as unit vectors."""

import math

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.compiled import vector_kernel
from emcorr.core.types import FloatArray, Real

_MOST_THETA = 7  # radians: a little more than a turn


def checked_theta(theta: ArrayLike) -> FloatArray:
    """Any angle is a direction, but one of more than a turn was probably meant in degrees."""
    values = checks.real("theta", theta)
    largest = abs(values).max(initial=0) if values.ndim else abs(float(values))
    if largest > _MOST_THETA:
        warn(
            "angle-in-degrees",
            f"theta reaches {largest:g}, and was taken in radians. If it is in degrees, give "
            "np.radians(theta), and likewise for phi.",
        )
    return values


def unit_vectors(theta: Real, phi: Real) -> FloatArray:
    """Vectors (..., 3), for angles that broadcast."""
    radius = np.sin(theta)
    x = radius * np.cos(phi)
    u = np.empty((*np.shape(x), 3))
    u[..., 0], u[..., 1], u[..., 2] = x, radius * np.sin(phi), np.cos(theta)
    return u


def angles(u: FloatArray) -> tuple[FloatArray, FloatArray]:
    """θ from 0 to π, and φ from 0 up to 2π. φ is 0 on the z axis, and within rounding below 0."""
    x, y, z = np.moveaxis(u, -1, 0)
    radius = np.hypot(x, y)
    phi = np.arctan2(y, x) * ~(radius < 1e-15)
    return np.arctan2(radius, z), np.where(phi < -1e-8, phi + math.tau, np.maximum(phi, 0))


def project(u: FloatArray, matrix: FloatArray) -> FloatArray:
    """`u @ matrix` for vectors (..., 3), without the threads that BLAS would start beside ours."""
    flat = _project(np.ascontiguousarray(u).reshape(-1, 3), np.array(matrix, order="C"))
    return flat.reshape(*u.shape[:-1], matrix.shape[1])


@vector_kernel
def _project(u: FloatArray, matrix: FloatArray) -> FloatArray:
    out = np.empty((len(u), matrix.shape[1]))
    for column in range(matrix.shape[1]):
        x, y, z = matrix[0, column], matrix[1, column], matrix[2, column]
        for m in range(len(u)):
            out[m, column] = u[m, 0] * x + u[m, 1] * y + u[m, 2] * z
    return out

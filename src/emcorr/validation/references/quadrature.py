"""Gauss rules for an interval and for the sphere."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from emcorr.core.types import FloatArray


def gauss(edges: ArrayLike, count: int = 32) -> tuple[FloatArray, FloatArray]:
    """The nodes and weights of `count` points between each two edges."""
    nodes, weights = special.roots_legendre(count)
    ends = np.asarray(edges, float)[:, None]
    half = np.diff(ends, axis=0) / 2
    return (ends[:-1] + half * (nodes + 1)).ravel(), (half * weights).ravel()


def direction(theta: ArrayLike, phi: ArrayLike) -> FloatArray:
    """The unit vectors (..., 3) toward these angles."""
    polar, azimuth = np.broadcast_arrays(theta, phi)
    level = np.sin(polar)
    return np.stack([level * np.cos(azimuth), level * np.sin(azimuth), np.cos(polar)], axis=-1)


def sphere(rings: int = 48) -> tuple[FloatArray, FloatArray]:
    """Directions (n, 3), and weights that sum to 1. Each hemisphere has `rings` of its own."""
    theta, weights = gauss([0, np.pi / 2, np.pi], rings)
    phi = np.arange(2 * rings) * np.pi / rings
    shares = np.repeat(weights * np.sin(theta) / (2 * phi.size), phi.size)
    return direction(theta[:, None], phi).reshape(-1, 3), shares

"""Apertures by brute force: the pattern, integrated over the sphere. The wavelength is 1."""

import numpy as np
from scipy import special

FACTORS = {
    "huygens": lambda u, v, w: (1 + w) ** 2 / 4,
    "ground-x": lambda u, v, w: (1 - v * v) * (w > 0),
    "ground-y": lambda u, v, w: (1 - u * u) * (w > 0),
}


def gauss(count, edges):
    """Nodes and weights with a panel between each two edges."""
    t, w = special.roots_legendre(count)
    low, width = np.array(edges[:-1])[:, None], np.diff(edges)[:, None]
    return (low + width * (t + 1) / 2).ravel(), (width * w / 2).ravel()


def rectangle(width, height, function, edges=(-1, 0, 1)):
    """The pattern G(u, v) of function(x, y), by a product rule."""
    x, w = gauss(int(1.2 * max(width, height)) + 24, edges)
    field = function(x[:, None], x) * np.outer(w, w) * width * height / 4

    def pattern(u, v):
        across = np.exp(1j * np.pi * width * np.multiply.outer(u, x)) @ field
        return (across * np.exp(1j * np.pi * height * np.multiply.outer(v, x))).sum(axis=-1)

    return pattern


def disc(diameter, function, edges=(0, 1)):
    """The pattern of function(r), by a Hankel transform."""
    r, w = gauss(int(2 * diameter) + 24, edges)
    field = function(r) * r * w * np.pi * diameter**2 / 2
    return lambda u, v: special.j0(np.pi * diameter * np.hypot(u, v)[..., None] * r) @ field


def parabolic(diameter, pedestal):
    """The pattern of pedestal + (1 - pedestal)(1 - r²), in closed form."""

    def pattern(u, v):
        z = np.maximum(np.pi * diameter * np.hypot(u, v), 1e-30)
        shape = pedestal * 2 * special.j1(z) / z + (1 - pedestal) * 4 * special.jv(2, z) / z**2
        return np.pi * diameter**2 / 4 * shape

    return pattern


def integrals(pattern, size, power, steering=(0.0, 0.0), azimuths=None):
    """The mean of E|G|² over the sphere, and the mean and covariance of (u, v)."""
    theta, w = gauss(40, np.linspace(0, np.pi / 2, int(size / 4) + 2))
    count = azimuths or int(6.3 * size + 20 * size ** (1 / 3)) + 48
    phi = 2 * np.pi * np.arange(count) / count
    u, v = np.outer(np.sin(theta), np.cos(phi)), np.outer(np.sin(theta), np.sin(phi))
    z = np.cos(theta)[:, None] + 0 * u
    share = abs(pattern(u - steering[0], v - steering[1])) ** 2 * (power(u, v, z) + power(u, v, -z))
    share = (share * (w * np.sin(theta))[:, None] / (2 * count)).ravel()
    points = np.array([u.ravel(), v.ravel()])
    return share.sum(), np.average(points, 1, share), np.cov(points, aweights=share, ddof=0)

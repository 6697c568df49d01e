"""Arrays by brute force. Elements are dicts, as in the reference files; wavelength 1."""

import mpmath
import numpy as np
from scipy import ndimage, optimize, special

ISOTROPIC = {"type": "isotropic"}


def unit(theta, phi):
    parts = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def element_power(element, u):
    if element["type"] == "short_dipole":
        return 1 - (u @ element["axis"]) ** 2 / np.dot(element["axis"], element["axis"])
    if element["type"] == "cos_q":
        return np.where(u[..., 2] >= 0, abs(u[..., 2]) ** (2 * element["q"]), 0)
    return np.ones(u.shape[:-1])


def intensity(positions, weights, element, u):
    field = sum(w * np.exp(2j * np.pi * (u @ x)) for x, w in zip(positions, weights, strict=True))
    return element_power(element, u) * abs(field) ** 2


def integrals(positions, weights, element=ISOTROPIC):
    """The mean intensity, and the direction's mean and covariance, by a product rule."""
    size = 2 * np.pi * np.linalg.norm(np.ptp(positions, axis=0))
    count = int(size + 10 * size ** (1 / 3)) + 20
    if element["type"] == "cos_q":
        t, w = special.roots_jacobi(count, 0, 2 * element["q"])
        t, w, element = (t + 1) / 2, w / 2 ** (2 * element["q"] + 1), ISOTROPIC
    else:
        t, w = np.polynomial.legendre.leggauss(count)
    u = unit(np.arccos(t)[:, None], 2 * np.pi * np.arange(count) / count)
    share = (intensity(positions, weights, element, u) * w[:, None] / (2 * count)).ravel()
    u = u.reshape(-1, 3)
    return share.sum(), np.average(u, 0, share), np.cov(u.T, aweights=share, ddof=0)


def precise_directivity(positions, weights, u, element=ISOTROPIC, wavelength=1):
    """The pair sum in 80 digits, where cancellation does not matter. cos^q needs z = 0."""
    with mpmath.workdps(80):
        x = [mpmath.matrix(list(p)) * 2 * mpmath.pi / wavelength for p in positions]
        w = [mpmath.mpmathify(complex(value)) for value in weights]
        total = mpmath.fsum(
            (a * b.conjugate()).real * _precise_kernel(p - q, element)
            for a, p in zip(w, x, strict=True)
            for b, q in zip(w, x, strict=True)
        )
        field = mpmath.fdot(w, [mpmath.expj(mpmath.fdot(p, u.tolist())) for p in x])
        return float(abs(field) ** 2 / total) * element_power(element, u)


def _precise_kernel(x, element):
    square = mpmath.fdot(x, x)
    if element["type"] == "cos_q":
        q = mpmath.mpf(element["q"])
        return mpmath.hyp0f1(q + 1.5, -square / 4) / (4 * q + 2)
    j0 = mpmath.hyp0f1(1.5, -square / 4)
    if element["type"] == "isotropic":
        return j0
    along = mpmath.fdot(x, element["axis"]) ** 2 / mpmath.fdot(element["axis"], element["axis"])
    return (2 * j0 + (3 * along - square) * mpmath.hyp0f1(3.5, -square / 4) / 15) / 3


def maxima(positions, weights, element, upper, count=240):
    """The highest local maxima as (intensity, direction), from a fine grid and a simplex search."""
    last = np.pi / 2 if upper else np.pi
    theta, phi = np.linspace(0, last, count + 1), np.pi * np.arange(2 * count) / count
    grid = intensity(positions, weights, element, unit(theta[:, None], phi))
    around = ndimage.maximum_filter(grid, 3, mode=("nearest", "wrap"))
    around[0] = grid[:2].max()
    if not upper:
        around[-1] = grid[-2:].max()
    starts = np.argwhere((grid >= around * (1 - 1e-14)) & (grid > 0))
    starts = [(i, j) for i, j in starts if j == 0 or 0 < i < count + upper]

    def direction(point):
        u = unit(*point)
        return np.array([u[0], u[1], abs(u[2])]) if upper else u

    found = []
    for i, j in sorted(starts, key=lambda index: -grid[index])[:10]:
        start = np.array([theta[i], phi[j]])
        simplex = start + np.array([[0, 0], [1, 0], [0, 1]]) / count
        best = optimize.minimize(
            lambda point: -intensity(positions, weights, element, direction(point)) / grid.max(),
            start,
            method="Nelder-Mead",
            options={"xatol": 1e-9, "fatol": 1e-14, "initial_simplex": simplex},
        )
        u = direction(best.x)
        if all(np.linalg.norm(u - other) > 1e-3 for _, other in found):
            found.append((-best.fun * grid.max(), u))
    return sorted(found, key=lambda pair: -pair[0])


def half_power_width(positions, weights, element, peak, tangent):
    """On the great circle through `peak` along `tangent`, from 200,000 samples and bisection."""

    def excess(angle):
        u = np.multiply.outer(np.cos(angle), peak) + np.multiply.outer(np.sin(angle), tangent)
        return intensity(positions, weights, element, u) - half

    half = intensity(positions, weights, element, peak) / 2
    angles = np.linspace(0, 2 * np.pi, 200_001)
    below = np.flatnonzero(excess(angles) < 0)
    if not below.size:
        return np.nan
    ahead = optimize.bisect(excess, angles[below[0] - 1], angles[below[0]], xtol=1e-14)
    behind = optimize.bisect(excess, angles[below[-1]], angles[below[-1] + 1], xtol=1e-14)
    return ahead + 2 * np.pi - behind

"""The far field of point dipoles, by its θ and φ components, integrated and searched on grids."""

import numpy as np
from scipy import optimize

ETA = 376.730313412


def intensity(centres, moments, theta, phi):
    """Watts per steradian, for lengths in wavelengths."""
    theta, phi = np.broadcast_arrays(theta, phi)
    st, ct, sp, cp = np.sin(theta), np.cos(theta), np.sin(phi), np.cos(phi)
    field = np.exp(2j * np.pi * np.stack([st * cp, st * sp, ct], -1) @ centres.T) @ moments
    along_theta = (field * np.stack([ct * cp, ct * sp, -st], -1)).sum(-1)
    along_phi = (field * np.stack([-sp, cp, 0 * sp], -1)).sum(-1)
    return ETA / 8 * (abs(along_theta) ** 2 + abs(along_phi) ** 2)


def power(centres, moments, order=60):
    cosines, weights = np.polynomial.legendre.leggauss(order)
    phi = np.arange(2 * order) * np.pi / order
    rings = intensity(centres, moments, np.arccos(cosines)[:, None], phi).mean(axis=1)
    return 2 * np.pi * weights @ rings


def highest(centres, moments, order=150):
    theta, phi = np.meshgrid(np.linspace(0, np.pi, order), np.linspace(0, 2 * np.pi, 2 * order))
    values = intensity(centres, moments, theta, phi)
    best = values.argmax()
    found = optimize.minimize(
        lambda at: -intensity(centres, moments, *at) / values.max(),
        [theta.flat[best], phi.flat[best]],
        method="Nelder-Mead",
        options={"xatol": 1e-7, "fatol": 1e-13},
    )
    return -found.fun * values.max()

"""Real elements by brute force. A pattern is a function of unit vectors; the wavelength is 1."""

import numpy as np
from scipy import special

from oracles.array import unit


def wire(axis, height=None, half_wave=True):
    """The power pattern of current elements along a wire, and of their images in the ground."""
    axis = np.array(axis) / np.linalg.norm(axis)
    s, w = np.polynomial.legendre.leggauss(16) if half_wave else (np.zeros(1), np.ones(1))
    moments = w * np.cos(np.pi * s / 2)
    moments = np.outer(moments / moments.sum(), axis)
    places = np.outer(s / 4, axis) + np.array([0, 0, height or 0])
    if height:
        places = np.vstack([places, places * [1, 1, -1]])
        moments = np.vstack([moments, moments * [-1, -1, 1]]) / 2

    def power(u):
        potential = np.exp(2j * np.pi * u @ places.T) @ moments
        return (abs(np.cross(u, potential)) ** 2).sum(axis=-1) * ((u[..., 2] >= 0) | (not height))

    return power


def intensity(positions, weights, power, u):
    return power(u) * abs(np.exp(2j * np.pi * u @ np.transpose(positions)) @ weights) ** 2


def integrals(positions, weights, power, count=60):
    """The mean intensity, and the direction's mean and covariance: a rule on each half space."""
    t, w = np.polynomial.legendre.leggauss(count)
    theta = np.pi / 4 * np.concatenate([1 + t, 3 + t])
    u = unit(theta[:, None], np.pi * np.arange(2 * count) / count)
    area = np.tile(w, 2) * np.sin(theta) * np.pi / (16 * count)
    share = (intensity(positions, weights, power, u) * area[:, None]).ravel()
    u = u.reshape(-1, 3)
    return share.sum(), np.average(u, 0, share), np.cov(u.T, aweights=share, ddof=0)


def mutual_resistance(distance):
    """Carter's, in ohms, of half-wave dipoles side by side, with 120π for free space."""
    slant = np.hypot(distance, 0.5)
    _, ci = special.sici(2 * np.pi * np.array([distance, slant + 0.5, slant - 0.5]))
    return 30 * (2 * ci[0] - ci[1] - ci[2])

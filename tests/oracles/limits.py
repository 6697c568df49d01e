"""Spreads from the pattern itself, and Q and bandwidth from fields and circuits."""

from itertools import pairwise

import numpy as np
from scipy import integrate, optimize


def spreads(shape, count=2**14, padding=4):
    """Δp and Δu of g = shape(p/π), from its samples and from their Fourier transform."""
    x = (np.arange(count) + 0.5) / count * 2 - 1
    g = shape(x)
    v = np.fft.fftfreq(padding * count, 1 / count)
    pattern = abs(np.fft.fft(g, padding * count)) ** 2
    return _deviation(np.pi * x, abs(g) ** 2), _deviation(v, pattern)


def _deviation(x, weights):
    return np.sqrt(np.cov(x, aweights=weights, ddof=0))


def q_of_fields(ka, circular):
    """2ω times the larger stored energy over the power, for the dipole modes outside the sphere.

    With x = kr and a radiated field sin θ/x, whose own energy is not stored, the means over the
    sphere of sin²θ and cos²θ are 2/3 and 1/3.
    """

    def electric(x):
        transverse, radial = 1j / x + 1 / x**2 - 1j / x**3, 2 * (1 / x**2 - 1j / x**3)
        return (2 / 3 * (abs(transverse) ** 2 - 1 / x**2) + abs(radial) ** 2 / 3) * x**2

    def magnetic(x):
        return 2 / 3 * (abs(1j / x + 1 / x**2) ** 2 - 1 / x**2) * x**2

    stored = [integrate.quad(f, ka, np.inf, epsrel=1e-9)[0] / (2 / 3) for f in (electric, magnetic)]
    return np.mean(stored) if circular else max(stored)  # the dual mode swaps the two energies


def _impedance(f, q):
    """Of a series resonator of 1 Ω, tuned to f = 1."""
    return 1 + 1j * q * (f - 1 / f)


def _reflection(f, q):
    return abs((_impedance(f, q) - 1) / (_impedance(f, q) + 1))


def _width(excess):
    low, high = (optimize.brentq(excess, 1, end, xtol=1e-15) for end in (1e-3, 1e3))
    return high - low


def half_power_band(q):
    return _width(lambda f: abs(_impedance(f, q)) ** -2 - 0.5)


def matched_band(q, vswr):
    return _width(lambda f: (1 + _reflection(f, q)) / (1 - _reflection(f, q)) - vswr)


def bode_fano_band(q, vswr):
    """The bare resonator meets Bode's integral of the return loss. Spread that area evenly."""
    edges = [0, 1 - 1 / q, 1, 1 + 1 / q, 2, np.inf]
    area = sum(
        integrate.quad(lambda f: -np.log(_reflection(f, q)), a, b, limit=200)[0]
        for a, b in pairwise(edges)
    )
    return area / np.log((vswr + 1) / (vswr - 1))

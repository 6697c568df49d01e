"""The Kirchhoff integral by other routes: in many digits, by brute force, and by drawing surfaces.

Lengths are in units of 1/k, and the results are σ⁰/|R₀|².
"""

import mpmath as mp
import numpy as np
from scipy import special


def by_mpmath_quadrature(theta, ks, rho, breaks):
    """As the integral is written, over pieces between `breaks`."""
    with mp.workdps(18):
        cos, kappa = mp.cos(theta), 2 * mp.sin(theta)
        x = 4 * (ks * cos) ** 2

        def integrand(r):
            return (mp.exp(-x * (1 - rho(r))) - mp.exp(-x)) * mp.besselj(0, kappa * r) * r

        return float(2 / cos**2 * mp.quad(integrand, breaks))


def by_moments(theta, power, length, ks=None):
    """For ρ = exp(-(r/l)^power), from the Taylor series of J₀ in 150 digits. It needs power > 1.

    With no `ks`, the surface is fractional Brownian with 2k²D = (r/length)^power.
    """
    with mp.workdps(150):
        p, cos = mp.mpf(power), mp.cos(theta)
        if ks is None:
            length, weights = length * cos ** (-2 / p), {1: mp.mpf(1)}
        else:
            x = 4 * (ks * cos) ** 2
            terms = range(1, int(x + 12 * mp.sqrt(x)) + 40)
            weights = {j: mp.exp(-x) * x**j / mp.factorial(j) for j in terms}
        steps = [mp.mpf(j) ** (-2 / p) for j in weights]
        shares, total, factor, n = list(weights.values()), 0, 1 / p, 0
        while True:
            shares = [share * step for share, step in zip(shares, steps, strict=True)]
            term = factor * mp.gamma((2 * n + 2) / p) * mp.fsum(shares)
            total, n = total + term, n + 1
            assert abs(term) < 1e100, "too few digits"
            if abs(term) <= 1e-20 * abs(total):
                return float(2 * (length / cos) ** 2 * total)
            factor *= -((length * mp.sin(theta) / n) ** 2)


def by_tail_series(theta, power, length):
    """For 2k²D = (r/length)^power, from the series in 1/κ, which converges for power < 1."""
    with mp.workdps(120):
        p, cos, kappa = mp.mpf(power), mp.cos(theta), 2 * mp.sin(theta)
        y = -(cos**2) * (2 / (kappa * length)) ** p
        terms = [
            -(y**n) / mp.factorial(n) * mp.gamma(n * p / 2 + 1) ** 2 * mp.sinpi(n * p / 2)
            for n in range(1, 300)
        ]
        assert max(map(abs, terms[-5:])) < 1e-20 * abs(mp.fsum(terms))
        return float(2 / cos**2 * 2 / mp.pi * mp.fsum(terms) / kappa**2)


def by_brute_force(theta, ks, rho, edges):
    """A Gauss rule of 10 nodes between each two `edges`."""
    nodes, weights = np.polynomial.legendre.leggauss(10)
    half = np.diff(edges)[:, None] / 2
    r, x = edges[:-1, None] + half * (1 + nodes), 4 * (ks * np.cos(theta)) ** 2
    f = np.exp(-x * (1 - rho(r))) - np.exp(-x)
    return (
        2 / np.cos(theta) ** 2 * np.sum(f * special.j0(2 * np.sin(theta) * r) * r * half * weights)
    )


def by_drawing(vertical, cycles, ks, rho, side, rng, points=96, draws=200):
    """Physical optics over random periodic surfaces, with their true normals.

    Q has the upward part `vertical`, and `cycles` periods along the `side` of the square. Returns
    the incoherent σ⁰/|V|² of each draw, and the mean field over that of a mirror.
    """
    index = np.fft.fftfreq(points, 1 / points)
    r = np.hypot(*np.meshgrid(index, index)) * side / points
    gain = ks * np.sqrt(np.maximum(np.fft.fft2(rho(r)).real, 0))
    wave = 2 * np.pi * index / side
    i, j = np.nonzero(np.hypot(*np.meshgrid(index, index)) == cycles)
    fields = []
    for _ in range(draws):
        spectrum = gain * np.fft.fft2(rng.standard_normal((points, points)))
        height, rise_x, rise_y = (
            np.fft.ifft2(spectrum * d).real for d in (1, 1j * wave[:, None], 1j * wave)
        )
        phase = np.exp(1j * vertical * height)
        level, along_x, along_y = (np.fft.ifft2(phase * f)[i, j] for f in (1, rise_x, rise_y))
        fields.append(vertical * level - wave[i] * along_x - wave[j] * along_y)
    fields = np.array(fields)
    scattered = np.abs(fields - fields.mean(axis=0)) ** 2 * draws / (draws - 1)
    return scattered.mean(axis=1) * side**2 / (4 * np.pi), fields.mean() / vertical

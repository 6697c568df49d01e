"""Lag kernels of an element over ground, with the power pattern cos^p θ above the horizon.

Split k times the lag into a horizontal length ρ and a height z, and let t = cos θ, s = sin θ:

    H(p, m) = ½ ∫₀¹ t^p (s/ρ)^m J_m(ρs) exp(jzt) dt.

The lag kernel is H(p, 0). A derivative with respect to jz raises p, and one with respect to a
horizontal x_i raises m and gives a factor -x_i. So the six of `_NEEDED` make all moment kernels.
"""

import math

import numpy as np
from scipy import special

from emcorr.antenna.elements.kernels import PAIRS
from emcorr.core.bessel import ladder
from emcorr.core.compiled import kernel
from emcorr.core.quadrature import band_limit, panel_rule
from emcorr.core.types import ComplexArray, FloatArray

_NEEDED = ((0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (0, 2))  # what is added to p, and m
_MOST_TERMS = 120  # of each parity
_LARGEST_TERM = 50.0
_VALUES_AT_ONCE = 1 << 16


def degree(p: float) -> int:
    """The highest harmonic of θ that matters in cos^p θ, apart from its branch point."""
    return math.ceil(min(p, 9 * math.sqrt(p)))


def kernels(a: FloatArray, b: FloatArray, scale: float, p: float, moments: bool) -> ComplexArray:
    """The lag kernel, alone or with the moment kernels, as in `kernels`."""
    x = (a[:, :, None] - b[:, None, :]) * (math.tau * scale)
    rho, z = np.sqrt(x[0] ** 2 + x[1] ** 2).ravel(), x[2].ravel()
    h = np.empty((len(_NEEDED) if moments else 1, z.size), complex)
    _by_series(rho, z, p, h)
    if (steep := np.flatnonzero(np.isnan(h[0].real))).size:
        h[:, steep] = _by_quadrature(rho[steep], z[steep], p, len(h))
    h = h.reshape(-1, *x.shape[1:])
    if not moments:
        return h
    plain, up, up_twice, across, up_across, across_twice = h
    second = [
        (m == n) * across - x[m] * x[n] * across_twice
        if n < 2
        else (1j * x[m] * up_across if m < 2 else up_twice)
        for m, n in PAIRS
    ]
    return np.stack([plain, 1j * x[0] * across, 1j * x[1] * across, up, *second])


def seconds(extent: FloatArray, p: float) -> float:
    """The cost of a typical lag, in an array of these extents in wavelengths."""
    rho, z = math.tau * math.hypot(*extent[:2]) / 3, math.tau * extent[2] / 3
    if not _terms(rho, z, p):
        return 5e-8 * (math.hypot(rho, z) + degree(p) + 40)
    return (4e-7 if z else 1e-7) + 2e-9 * p


@kernel
def _terms(rho: float, z: float, p: float) -> int:
    """How many the series needs, or 0 if they would cancel or underflow. They peak near z²/ρ."""
    order, rho = (p + 1) / 2, max(rho, 1e-100)
    if not z:
        return 1
    # A bound on Λ, from |J(ρ)| < ρ^(-1/3), and one on zⁿ/n! times that.
    logarithm = math.lgamma(order + 1) + order * math.log(2 / rho) - math.log(rho) / 3
    envelope = term = math.exp(min(logarithm, 0.0))
    for n in range(1, 2 * _MOST_TERMS - 8):
        if envelope < 1e-280 or term > _LARGEST_TERM:
            break
        step = min(math.sqrt((p + 1 + n) / rho), 1 / envelope)
        envelope, term = envelope * step, term * step * z / n
        if term < 1e-17 and step * z < n / 2:
            return n
    return 0


@kernel
def _by_series(rho: FloatArray, z: FloatArray, p: float, out: ComplexArray) -> None:
    """Expand exp(jzt): each power of t gives one Λ, half an order up. NaN where that cancels."""
    first_order, extra = (p + 1) / 2, 0 if len(out) == 1 else 4
    even, odd = np.empty(_MOST_TERMS), np.empty(_MOST_TERMS)
    for i in range(z.size):
        terms = _terms(rho[i], abs(z[i]), p)
        if not terms:
            out[0, i] = np.nan
            continue
        r, orders = rho[i] / math.tau, terms + extra
        ladder(first_order, r, even[: (orders + 1) // 2])
        if orders > 1:
            ladder(first_order + 0.5, r, odd[: orders // 2])

        for row in range(len(out)):
            raised, m = _NEEDED[row]
            total = 0j
            for n in range(terms - 1, -1, -1):
                half_steps, twice_order = n + raised + 2 * m, p + 1 + n + raised
                divisor = 2 * twice_order
                for step in range(1, m + 1):
                    divisor *= twice_order + 2 * step
                value = (odd if half_steps % 2 else even)[half_steps // 2] / divisor
                total = value + total * complex(0, z[i] / (n + 1))
            out[row, i] = total


def _by_quadrature(rho: FloatArray, z: FloatArray, p: float, count: int) -> ComplexArray:
    """Integrate over the elevation, with lags of about the same length on the same nodes."""
    out = np.empty((count, z.size), complex)
    classes = np.ceil(2 * np.log2(np.hypot(rho, z)))
    for size in np.unique(classes):
        reach = band_limit(2 ** (size / 2)) + degree(p) + 5
        elevation, weights = (part.ravel() for part in panel_rule(math.pi / 2, reach, p))
        t, s = np.sin(elevation), np.cos(elevation)
        group = np.flatnonzero(classes == size)
        for i in np.array_split(group, group.size * t.size // _VALUES_AT_ONCE + 1):
            y, wave = np.maximum(rho[i, None] * s, 1e-50), np.exp(1j * z[i, None] * t)
            bessel = [special.j0(y)]
            if count > 1:  # what the recurrence cancels is later multiplied by y² or less
                bessel.append(special.j1(y) / y)
                bessel.append((2 * bessel[1] - bessel[0]) / y**2)
            for row, (raised, m) in enumerate(_NEEDED[:count]):
                factor = weights * t ** (p + raised) * s ** (2 * m + 1) / 2
                out[row, i] = (bessel[m] * wave * factor).sum(axis=1)
    return out

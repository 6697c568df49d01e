"""Closed forms and brute force for stirred fields.

"Arnaut I" is L. R. Arnaut, "Correlation and Spectral Density Functions in Mode-Stirred
Reverberation I". "Arnaut NS" is his "Angular Spectral Plane-Wave Expansion of Nonstationary Random
Fields in Stochastic Mode-Stirred Reverberation Processes".
"""

import statistics
from collections.abc import Sequence
from itertools import product
from math import exp, hypot, log10, pi, sin, sqrt

import numpy as np
from scipy import constants, integrate

from emcorr.core.types import ComplexArray, FloatArray
from emcorr.validation.references.quadrature import gauss, sphere


def eq_37(lambda2: float, kappa: float, w: float) -> float:
    """The spectrum of the second-order model for κ > 0, in Arnaut I."""
    a = lambda2 / 2
    b, s = kappa * a**2, a * sqrt(1 + 4 * kappa)
    z0, z2 = sqrt((s - a) / (2 * b)), sqrt((s + a) / (2 * b))
    return exp(-z0 * w) / (s * z0) + sin(z2 * w) / (s * z2)


def eq_59(lambda1: float, lambda3: float, w: float) -> float:
    """The first-order cross spectrum of I and Q, in Arnaut I."""
    return 6 * lambda1**2 / lambda3 * exp(-sqrt(6 * lambda1 / lambda3) * w)


def eq_22(tau: float, t: float) -> float:
    """The variance under white input in Arnaut NS. A covariance δ is his σ_X² = 1/2π."""
    return pi / (2 * pi) / tau * (1 - exp(-2 * t / tau))


def power_spectrum(lambda2: float, kappa: float, w: float) -> float:
    """The cosine transform of the squared Padé correlation, for κ < 0."""

    def squared(lag: float) -> float:
        x = lambda2 * lag**2 / 2
        return (1 + x - kappa * x**2) ** -2

    area: float = integrate.quad(squared, 0, np.inf, weight="cos", wvar=w, epsabs=1e-12)[0]
    return 2 / pi * area


def cascade_variance(first: float, second: float, memory: float, t: float) -> float:
    """∬ h(a) h(b) exp(-|a - b|/memory) up to t, for the impulse response h of two lags."""

    def response(age: FloatArray) -> FloatArray:
        return np.asarray((np.exp(-age / first) - np.exp(-age / second)) / (first - second))

    a, outer = gauss([0, t])
    share, inner = gauss([0, 1])
    b = share[:, None] * a  # the half of the square in which b < a
    return float(2 * inner @ (response(b) * np.exp((b - a) / memory)) @ (outer * a * response(a)))


def kept_power(lambda2: float, first: float, second: float) -> float:
    """The share of the first-order spectrum, eq. 34 of Arnaut I, that passes two lags."""
    beta = sqrt(2 / lambda2)
    w, weights = gauss(np.arange(40) / beta)
    passed = 1 / ((1 + (w * first) ** 2) * (1 + (w * second) ** 2))
    return float(weights @ (beta * np.exp(-beta * w) * passed))


def transverse_correlation(distance: float) -> float:
    """Of E_x at two points along z, so many wavelengths apart, under waves from all sides."""
    u, shares = sphere()
    weights = shares * (1 - u[:, 0] ** 2)
    return float(np.average(np.cos(2 * pi * distance * u[:, 2]), weights=weights))


def resonance(sides: tuple[float, float, float], number: int) -> float:
    """That of a box's mode of this number, up to 200, from a list of its TE and TM modes."""
    indices = list(product(range(20), repeat=3))
    te = [(m, n, p) for m, n, p in indices if (m or n) and p]
    tm = [(m, n, p) for m, n, p in indices if m and n]
    waves = sorted(hypot(m / sides[0], n / sides[1], p / sides[2]) for m, n, p in te + tm)
    return float(constants.c / 2 * waves[number - 1])


def crossing_rate(turns: ComplexArray, level: float) -> float:
    """How often in a radian the power of these turns rises through a level."""
    above = abs(turns) ** 2 > level
    return float((above & ~np.roll(above, 1, axis=0)).sum(axis=0).mean() / (2 * pi))


def correlation(turn: ComplexArray, steps: int) -> complex:
    """The circular autocorrelation of a turn less its mean, as a sum of products."""
    stirred = turn - turn.mean()
    return complex(np.vdot(stirred, np.roll(stirred, -steps)) / np.vdot(stirred, stirred))


def gaussian_spectrum(lambda2: float, w: FloatArray) -> FloatArray:
    """The one-sided density of ρ = exp(-λ2 angle²/2)."""
    return np.asarray(sqrt(2 / (pi * lambda2)) * np.exp(-(w**2) / (2 * lambda2)))


def gaussian_samples(lambda2: float) -> float:
    """A turn over ∫ρ², for ρ = exp(-λ2 angle²/2)."""
    return 2 * pi / sqrt(pi / lambda2)


def harmonic_number(count: int) -> float:
    """The mean of the largest of so many exponential powers, over their mean."""
    return sum(1 / n for n in range(1, count + 1))


def absorbing_cross_section(volume: float, loaded: float, empty: float) -> float:
    """Of the load that shortens the decay time so."""
    return float(volume / constants.c * (1 / loaded - 1 / empty))


def uniformity_db(maxima: Sequence[Sequence[float]], watts: Sequence[float]) -> float:
    """20 log10(1 + s/ē), over the largest fields of every axis and position."""
    fields = [e / sqrt(power) for axis in maxima for e, power in zip(axis, watts, strict=True)]
    return 20 * log10(1 + statistics.stdev(fields) / statistics.mean(fields))

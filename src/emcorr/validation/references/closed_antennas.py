"""Closed forms for antennas, from the textbooks and from Wilson. Lengths are in wavelengths.

Equation numbers are those of C. D. Wilson, "Application of Autocorrelation Principles to
Characterize Line Source Radiation" (dissertation, 2021).
"""

from math import acos, acosh, asin, cos, cosh, hypot, log, pi, sin, sqrt, tan

import numpy as np
from scipy import constants, optimize, special

ETA: float = constants.mu_0 * constants.c


def si(x: float) -> float:
    """The sine integral."""
    return float(special.sici(x)[0])


def ci(x: float) -> float:
    """The cosine integral."""
    return float(special.sici(x)[1])


def cin(x: float) -> float:
    """∫₀ˣ (1 - cos t)/t dt."""
    return np.euler_gamma + log(abs(x)) - ci(abs(x))


HALF_WAVE_IMPEDANCE = ETA / (4 * pi) * complex(cin(2 * pi), si(2 * pi))
HALF_WAVE_DIRECTIVITY = 4 / cin(2 * pi)
COSINE_UNCERTAINTY = sqrt(pi**2 / 12 - 1 / 2)
COSINE_ILLUMINATION = 8 / pi**2


def short_dipole_resistance(length: float) -> float:
    """20π²(L/λ)², with η in place of 120π."""
    return ETA * pi / 6 * length**2


def loop_resistance(radius: float) -> float:
    """Of a uniform current round a loop of any size: (πη ka/2) ∫ J₂ from 0 to 2ka."""
    ka = 2 * pi * radius
    return float(pi * ETA * ka * special.jv(np.arange(3, 60, 2), 2 * ka).sum())


def side_by_side(spacing: float) -> complex:
    """The mutual impedance of two half-wave dipoles."""
    diagonal = hypot(spacing, 0.5)
    near, long, short = (2 * pi * r for r in (spacing, diagonal + 0.5, diagonal - 0.5))
    resistance = 2 * ci(near) - ci(long) - ci(short)
    reactance = si(long) + si(short) - 2 * si(near)
    return ETA / (4 * pi) * complex(resistance, reactance)


def uniform_sidelobe() -> float:
    """The first side lobe of (sin x/x)², where tan x = x."""
    x: float = optimize.brentq(lambda x: tan(x) - x, 4.4, 4.6, xtol=1e-15)
    return (sin(x) / x) ** 2


def chebyshev_beamwidth(count: int, spacing: float, sidelobe_db: float) -> float:
    """Between the half-power points of Dolph's pattern T(x₀ cos ψ/2), at broadside."""
    peak = 10 ** (sidelobe_db / 20)
    x0, half = (cosh(acosh(level) / (count - 1)) for level in (peak, peak / sqrt(2)))
    return 2 * asin(acos(half / x0) / (pi * spacing))


def chu_q(ka: float) -> float:
    """2ωW_e/P in Chu's circuit for the lowest TM mode: C in series with L and R in parallel."""
    through_resistor = 1j * ka / (1 + 1j * ka)
    return 1 / ka / abs(through_resistor) ** 2


def radiated_power(r_h: float, length: float) -> float:
    """In watts, for a peak current of 1 A, from Wilson's R_h(0)."""
    return ETA * r_h / (8 * length)


def eq_3_37(u: float) -> float:
    """R_h(0) of the cosine-squared current."""
    x = 2 * pi * u
    return (
        2 * pi * (u**2 - 1) * (si(x + 2 * pi) + si(x - 2 * pi))
        - (1 - 3 * u**2) * (cin(x + 2 * pi) - cin(x - 2 * pi))
        + 8 * pi * u**2 * si(x)
        + 6 * u * (cos(x) - 1)
    ) / (8 * pi)


def eq_3_45(u: float) -> float:
    """R_h(0) of a centre-fed dipole."""
    x = 2 * pi * u
    waves = sin(x) * (si(2 * x) - 2 * si(x)) - cos(x) * (cin(2 * x) - 2 * cin(x))
    return u / pi * (2 * cin(x) + waves)


def eq_5_62(u: float, alpha: float) -> float:
    """R_h(0) of the scanned uniform current."""
    s, d = 2 * pi * (u + alpha), 2 * pi * (u - alpha)
    return (
        2 * alpha * (cin(s) - cin(d))
        + (s * d * (si(s) + si(d)) + sin(s) + sin(d) + d * cos(s) + s * cos(d)) / (2 * pi)
        - 4 * u
    ) / pi


def eq_6_128(u: float, alpha: float) -> float:
    """R_m1(0) of the scanned uniform current."""
    s, d = 2 * pi * (u + alpha), 2 * pi * (u - alpha)
    waves = s * d * (cin(s) - cin(d)) + d * sin(s) - s * sin(d) + cos(s) - cos(d)
    return -(waves / (2 * pi**2) + 4 * u * alpha) / (2 * pi)


def eq_6_129(u: float, alpha: float) -> float:
    """R_m2(0) of the scanned uniform current."""
    s, d = 2 * pi * (u + alpha), 2 * pi * (u - alpha)
    waves = u / pi**2 * (cos(s) + cos(d)) - (sin(s) + sin(d)) / (2 * pi**3)
    return (waves + 8 * u**3 / 3) / (2 * pi)


def uniform_variance(u: float, alpha: float) -> float:
    """The beamwidth variance of the scanned uniform current, from its three moments."""
    r_h, r_m1, r_m2 = (form(u, alpha) for form in (eq_5_62, eq_6_128, eq_6_129))
    return (r_m2 / r_h - (r_m1 / r_h) ** 2) / u**2

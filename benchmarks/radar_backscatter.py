"""Kirchhoff backscatter at 200 angles, beside adaptive quadrature at the same accuracy.

Run: python benchmarks/radar_backscatter.py
"""

import math
import sys
import warnings

import numpy as np
from measure import compare, report
from scipy import integrate, special

from emcorr import radar
from emcorr.core.caveats import collect

THETA = np.radians(np.linspace(0, 70, 200))
POWER, ACCURACY = 1.5, 1e-8


def ours(ks, kl):
    """With every check and the estimate of the error, as a user calls it."""
    with collect():
        surface = radar.Surface.stretched_exponential(ks, kl, POWER)
        return radar.backscatter(surface, THETA, wavelength=math.tau, permittivity=math.inf)


def adaptive(ks, kl):
    """QUADPACK on scalar functions, only as far as the integrand is e⁻³⁰ of its start."""
    values, exp, expm1, j0 = [], math.exp, math.expm1, special.j0

    def integrand(t, x, b):
        rho = exp(-(t**POWER))
        return -exp(x * (rho - 1)) * expm1(-x * rho) * j0(b * t) * t

    for theta in THETA.tolist():
        x, b = (2 * ks * math.cos(theta)) ** 2, 2 * kl * math.sin(theta)
        rho = math.log1p(math.exp(-30) * math.expm1(x)) / x if x < 500 else 1 - 30 / x
        reach = (-math.log(rho)) ** (1 / POWER)
        value = integrate.quad(integrand, 0, reach, (x, b), epsabs=0, epsrel=ACCURACY, limit=5000)
        values.append(2 * (kl / math.cos(theta)) ** 2 * value[0])
    return np.array(values)


def main():
    warnings.simplefilter("ignore", integrate.IntegrationWarning)
    rows = [
        compare(
            f"Backscatter, 200 angles to 70°, power 1.5, kσ = {ks:g}, kl = {kl:g}",
            "scipy.integrate.quad, to 1e-8",
            lambda ks=ks, kl=kl: ours(ks, kl),
            lambda ks=ks, kl=kl: adaptive(ks, kl),
            target=100,
            error=lambda found, expected: float(np.abs(found / expected - 1).max()),
        )
        for ks, kl in ((2, 50), (0.5, 20), (10, 600))
    ]
    return report(*rows) or int(any(row.error > ACCURACY for row in rows))


if __name__ == "__main__":
    sys.exit(main())

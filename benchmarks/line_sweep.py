"""Power, mean and variance of a cosine current steered to 60°, at 10,000 lengths.

Run with `python benchmarks/line_sweep.py`. The peer is adaptive quadrature of the pattern, which
it is given in closed form and in scalar `math`, the fastest way to call `quad` from Python.
The error is measured against the closed forms of Wilson's dissertation in 40 digits.
"""

import math
import sys
from functools import partial
from pathlib import Path

import mpmath
import numpy as np
from measure import Row, compare, report
from scipy.constants import c, mu_0
from scipy.integrate import quad

from emcorr.antenna import Current, LineSource

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from oracles.dissertation import SCANNED

THETA = math.radians(60)


def by_autocorrelation(lengths: np.ndarray) -> np.ndarray:
    source = LineSource(Current.cosine(), lengths, wavelength=1).steer(THETA)
    moments = source.moments()
    return np.array([source.radiated_power(), moments.mean, moments.variance])


def by_quadrature(lengths: np.ndarray) -> np.ndarray:
    return np.array([one_length(u0) for u0 in lengths.tolist()]).T


def one_length(u0: float) -> tuple[float, float, float]:
    alpha = u0 * math.cos(THETA)

    def integral(order: int, centre: float) -> float:
        def integrand(u: float) -> float:
            v = u - alpha
            below = 1 - 4 * v * v
            field = 4 * math.cos(math.pi * v) / below if below else math.pi
            return (u0 * u0 - u * u) * field * field * (u - centre) ** order

        return quad(integrand, -u0, u0, epsabs=0, epsrel=1e-10, limit=1000)[0]

    total = integral(0, 0.0)
    mean = integral(1, 0.0) / total
    variance = integral(2, mean) / total
    return mu_0 * c * total / (16 * math.pi * u0), mean / u0, variance / u0**2


def exactly(u0: float) -> list[float]:
    with mpmath.workdps(40):
        u, alpha = mpmath.mpf(u0), mpmath.mpf(u0 * math.cos(THETA))
        total, first, second = (form(u, alpha) for form in SCANNED["cosine"])
        mean, variance = alpha + first / total, second / total - (first / total) ** 2
        return [float(x) for x in (mu_0 * c * total / (8 * u), mean / u, variance / u**2)]


def worst_error(lengths: np.ndarray, ours: np.ndarray, theirs: np.ndarray) -> float:
    """At every 50th length, and at the 50 where the two sides differ most."""
    apart = abs(ours / theirs - 1).max(axis=0)
    chosen = np.union1d(np.arange(0, lengths.size, 50), np.argsort(apart)[-50:])
    truth = np.array([exactly(u0) for u0 in lengths[chosen].tolist()]).T
    return abs(ours[:, chosen] / truth - 1).max()


def row(spacing: str, lengths: np.ndarray, target: float | None) -> Row:
    return compare(
        f"cosine current at 60°, {lengths.size:,} lengths from 0.1 to 100 wavelengths, {spacing}",
        "`scipy.integrate.quad` at 1e-10",
        partial(by_autocorrelation, lengths),
        partial(by_quadrature, lengths),
        target=target,
        error=partial(worst_error, lengths),
    )


if __name__ == "__main__":
    sys.exit(
        report(
            row("in equal steps", np.linspace(0.1, 100, 10_000), 2000),
            row("in equal ratios", np.geomspace(0.1, 100, 10_000), None),
        )
    )

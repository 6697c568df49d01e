"""The illumination of a disc, by a function of the radius that is smooth between its breaks."""

import math
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import NDArray
from scipy import fft, special

from emcorr.antenna.aperture import lags
from emcorr.antenna.aperture.factors import Factor
from emcorr.antenna.aperture.illumination import (
    Function,
    Illumination,
    last_term,
    require_strength,
    sample,
)
from emcorr.antenna.aperture.profiles import chebyshev_points, on_rings, term_sizes, with_breaks
from emcorr.core.quadrature import gauss_rule, panel_rule
from emcorr.core.types import ComplexArray, FloatArray

_WIDEST_ON_A_LATTICE = 24.0  # wavelengths
_VALUES_AT_ONCE = 1 << 17
_EPSILON = float(np.finfo(float).eps)


class Disc(Illumination):
    """Radii and lags are in units of the disc's radius, and `edges` rise from the blockage to 1."""

    fill = math.pi / 4
    advice = "Up to four steps or kinks are found, or can be given in breaks."

    def __init__(self, function: Function, edges: FloatArray, name: str) -> None:
        require_strength(on_rings(function, edges))
        edges = with_breaks(function, edges)
        self._function, self._edges, self.name = function, edges, name
        values = on_rings(function, edges)
        sizes = term_sizes(values).max(axis=0)
        self.roughness, self._degree = float(sizes[-16:].max()), last_term(sizes)
        self._lit = [ring for ring, row in zip(pairwise(edges), values, strict=True) if row.any()]

    def field(self, size: FloatArray, x: FloatArray, y: FloatArray) -> NDArray[Any]:
        """Zero in the corners of the square."""
        r = np.hypot(x, y)
        within = r.clip(self._edges[0], 1)
        return np.where(r == within, sample(self._function, within), 0)

    def mean_square(self, size: FloatArray) -> float:
        """By Gauss's rule on each ring."""
        r, weights = self._rule(0.0)
        return float(weights @ abs(sample(self._function, r)) ** 2)

    def pattern(self, size: FloatArray, u: FloatArray, v: FloatArray) -> ComplexArray:
        """The Hankel transform."""
        z, where = np.unique(math.pi * size[0] * np.hypot(u, v).ravel(), return_inverse=True)
        r, weights = self._rule(z.max(initial=0))
        weighted = weights * sample(self._function, r)
        parts = np.array_split(z, z.size * r.size // _VALUES_AT_ONCE + 1)
        values = np.concatenate([special.j0(part[:, None] * r) @ weighted for part in parts])
        return np.asarray(values[where], complex)

    def sums(self, size: FloatArray, steering: FloatArray, factor: Factor) -> lags.Sums:
        """A small disc over a lattice of lags, and a large one over rings of lags."""
        if size[0] > _WIDEST_ON_A_LATTICE:
            return self._over_rings(size, steering, factor)
        x, y = map(lags.Axis, size, steering)
        pattern = self.pattern(size, x.offsets[:, None], y.offsets)
        spectrum = abs(pattern.reshape(x.offsets.size, -1)) ** 2
        return lags.of_spectrum(x, y, spectrum, factor)

    def variance_noise(self, size: FloatArray) -> float:
        """That of the rounded phases of the rings."""
        return 1e-14 * float(size[0] > _WIDEST_ON_A_LATTICE)

    def _rule(self, frequency: float) -> tuple[FloatArray, FloatArray]:
        """For the mean over the disc of |g|², or of g times a wave of so many radians a radius."""
        rules = [
            panel_rule(high - low, frequency + (4 * self._degree + 8) / (high - low))
            for low, high in self._lit
        ]
        r = np.concatenate(
            [ring[0] + t.ravel() for ring, (t, _) in zip(self._lit, rules, strict=True)]
        )
        return r, 2 * r * np.concatenate([weights.ravel() for _, weights in rules])

    def _overlap(self, lag: float) -> float:
        """R(lag) = ∬ g(r) conj(g(r - lag)) d²r, which is real, in panels that end at each kink."""
        t, weights = gauss_rule(min(self._degree + 64, 128))
        kinks = np.concatenate([self._edges, abs(self._edges - lag), self._edges + lag])
        ends = np.unique(kinks.clip(max(lag - 1, self._edges[0]), 1))
        r, stretch = _crowded(ends[:-1, None], ends[1:, None], t)
        r, outer = r.ravel(), (stretch * weights).ravel()
        around = np.zeros(r.size, complex)
        for ring in self._lit:
            near, far = (_crossing(r, lag, edge) for edge in ring)
            cut = np.flatnonzero(far > near)
            half = np.sin((near[cut, None] + (far - near)[cut, None] * t) / 2)
            other = np.sqrt((r[cut, None] - lag) ** 2 + 4 * lag * r[cut, None] * half**2)
            around[cut] += sample(self._function, other.clip(*ring)) @ weights * (far - near)[cut]
        return float(2 * (outer * r * sample(self._function, r) @ around.conj()).real)

    @cached_property
    def _autocorrelation(self) -> list[tuple[float, float, Chebyshev]]:
        """R between each two lags at which two edges touch, as a series in the t of `_crowded`."""
        edges = self._edges
        touching = np.append(abs(edges[:, None] - edges), edges[:, None] + edges)
        ends, count = np.unique(touching.round(13)), min(2 * self._degree + 48, 256)
        pieces = []
        for low, high in pairwise(ends.tolist()):
            values = [self._overlap(lag) for lag in _crowded(low, high, chebyshev_points(count))[0]]
            series = fft.dct(np.array(values)) / count
            series[0] /= 2
            pieces.append((low, high, Chebyshev(series, domain=[0, 1])))
        return pieces

    def _over_rings(self, size: FloatArray, steering: FloatArray, factor: Factor) -> lags.Sums:
        """∬ R K d²d. The moments have one derivative moved from K to R, so they do not cancel."""
        radius, sine = size[0] / 2, math.hypot(*steering)
        azimuths = 2 * factor.harmonics + 5
        factor.seconds(10 * size[0] * azimuths, size, True)
        total, tail = np.zeros(len(lags.POWERS)), 0.0
        for low, high, series in self._autocorrelation:
            turns = math.pi / 2 * (high - low) * radius * (1 + sine)
            rule = panel_rule(1, math.tau * turns + 4 * series.degree())
            nodes = np.stack(rule).reshape(2, -1)
            for t, weights in np.array_split(
                nodes, nodes.size * azimuths // _VALUES_AT_ONCE + 1, 1
            ):
                lag, stretch = _crowded(low, high, t)
                rings = _around(radius * lag, steering, factor, azimuths) * (weights * lag)
                total[0] += rings[0].real @ (series(t) * stretch)
                total[1:] -= rings[1:].imag @ series.deriv()(t) / (math.tau * radius)
            tail = max(tail, np.abs(series.coef[-4:]).max() / self._autocorrelation[0][2](0))
        total *= 2 / math.pi
        level = self.mean_square(size) / (math.pi * radius) ** 2
        return lags.Sums(total, level * (tail + _EPSILON * radius**1.5) / 4)


def _crossing(r: FloatArray, lag: float, edge: float) -> FloatArray:
    """The angle at which a circle of radius r leaves one of radius `edge` that is `lag` away."""
    inside, outside = (edge - r + lag) * (edge + r - lag), (r + lag - edge) * (r + lag + edge)
    return np.asarray(2 * np.arctan2(np.sqrt(inside.clip(0)), np.sqrt(outside.clip(0))))


def _crowded(low: Any, high: Any, t: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A map from 0 ≤ t ≤ 1 that makes a square root at either end smooth, and its derivative."""
    width = high - low
    return low + width * np.sin(np.pi / 2 * t) ** 2, width * np.pi / 2 * np.sin(np.pi * t)


def _around(lag: FloatArray, steering: FloatArray, factor: Factor, count: int) -> ComplexArray:
    """For each of `POWERS`, the mean around rings of lags of its kernel times exp(-jk steering·d).

    The kernels have few harmonics of the azimuth, and each of those gives a Bessel function.
    """
    azimuth = math.atan2(steering[1], steering[0]) + math.tau / count * np.arange(count)
    x, y = np.cos(azimuth), np.sin(azimuth)
    places = np.stack([x, y, 0 * x])[:, None] * lag[:, None]
    found = factor.kernels(places.reshape(3, -1), np.zeros((3, 1)), True)
    plain, u, v = found[:3].reshape(3, lag.size, count)
    u, v = u - steering[0] * plain, v - steering[1] * plain
    kernels = np.stack([plain, x * plain, y * plain, x * u, (x * v + y * u) / 2, y * v])
    orders = np.arange(count // 2 + 1)
    waves = (-1j) ** (orders % 4) * special.jv(
        orders, math.tau * math.hypot(*steering) * lag[:, None]
    )
    harmonics = fft.fft(kernels, norm="forward")
    return np.asarray((harmonics * np.hstack([waves, waves[:, :0:-1]])).sum(axis=-1))

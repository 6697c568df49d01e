"""Line sources by integrating their patterns in mpmath, with no autocorrelation on the way.

A current is a list of pieces (a, b, terms), and is Σ c xⁿ exp(jπκx) over the terms (c, n, κ) on
a < x = p/π < b. Each shape takes the arguments of the `Current` of the same name, after u0.
"""

import math
from functools import cache
from itertools import combinations, pairwise

import mpmath
import numpy as np

mp = mpmath.MPContext()
mp.dps = 90  # the antiderivatives have poles, which cancel to some 60 digits in the worst test


def _whole(terms):
    return [(-1, 1, terms)]


def _cos(c, kappa):
    return [(mp.convert(c) / 2, 0, kappa), (mp.convert(c) / 2, 0, -kappa)]


def _sin(c, kappa):
    return [(mp.convert(c) / 2j, 0, kappa), (-mp.convert(c) / 2j, 0, -kappa)]


def _dipole(u0):
    even, odd = mp.sinpi(u0), mp.cospi(u0)
    return [(-1, 0, _cos(even, u0) + _sin(odd, u0)), (0, 1, _cos(even, u0) + _sin(-odd, u0))]


def _piecewise(u0, edges, parts):
    return [
        (max(a, start), min(b, stop), terms)
        for (start, stop), part in zip(pairwise(edges), parts, strict=True)
        for a, b, terms in (
            pieces_of(part, u0) if isinstance(part, tuple) else _whole([(part, 0, 0)])
        )
        if a < stop and start < b
    ]


def _sampled(u0, values, positions=None):
    z = [mp.convert(float(z)) for z in (range(len(values)) if positions is None else positions)]
    points = [
        (2 * (at - z[0]) / (z[-1] - z[0]) - 1, mp.mpc(g)) for at, g in zip(z, values, strict=True)
    ]
    return [
        (a, b, [((f * b - g * a) / (b - a), 0, 0), ((g - f) / (b - a), 1, 0)])
        for (a, f), (b, g) in pairwise(points)
    ]


def _taylor(u0, sidelobe_db, nbar):
    """Woodward's samples of Taylor's pattern, in the factorial form of the textbooks."""
    a = mp.acosh(mp.power(10, mp.mpf(sidelobe_db) / 20)) / mp.pi
    nulls = [nbar * mp.hypot(a, n - 0.5) / mp.hypot(a, nbar - 0.5) for n in range(1, nbar)]
    series = [
        (2 if m else 1)
        * mp.fprod(1 - (m / null) ** 2 for null in nulls)
        / (mp.fac(nbar - 1 + m) * mp.fac(nbar - 1 - m))
        for m in range(nbar)
    ]
    return _SHAPES["cosine_series"](u0, [c / mp.fsum(series) for c in series])


_SHAPES = {
    "uniform": lambda u0: _whole([(1, 0, 0)]),
    "cosine": lambda u0: _whole(_cos(1, 0.5)),
    "cosine_squared": lambda u0: _whole([(0.5, 0, 0), *_cos(0.5, 1)]),
    "triangular": lambda u0: [(-1, 0, [(1, 0, 0), (1, 1, 0)]), (0, 1, [(1, 0, 0), (-1, 1, 0)])],
    "dipole": _dipole,
    "pedestal": lambda u0, level: _whole([(level, 0, 0), *_cos(1 - mp.mpf(level), 0.5)]),
    "cosine_series": lambda u0, cs: _whole([t for m, c in enumerate(cs) for t in _cos(c, m)]),
    "sine_series": lambda u0, cs: _whole([t for m, c in enumerate(cs) for t in _sin(c, m + 0.5)]),
    "travelling_wave": lambda u0, a: _whole([(mp.exp(-a * mp.pi), 0, 1j * a)]),
    "polynomial": lambda u0, cs: _whole([(c, n, 0) for n, c in enumerate(cs)]),
    "taylor": _taylor,
    "piecewise": _piecewise,
    "sampled": _sampled,
}


def pieces_of(recipe, u0):
    """The pieces of a recipe such as ("pedestal", 0.3)."""
    name, *arguments = recipe
    return [
        (mp.mpf(a), mp.mpf(b), [(mp.convert(c), n, mp.convert(k)) for c, n, k in terms if c])
        for a, b, terms in _SHAPES[name](u0, *arguments)
    ]


def build(recipe, maker):
    """The same recipe, followed with the class methods of `maker`."""
    name, *arguments = recipe
    if name == "piecewise":
        arguments[1] = [build(p, maker) if isinstance(p, tuple) else p for p in arguments[1]]
    return getattr(maker, name)(*arguments)


@cache
def _rule(count, kind):
    """Gauss–Legendre on [0, 1] or Gauss–Laguerre, good to 30 digits."""
    with mp.workdps(32):
        return list(zip(*mp.gauss_quadrature(count, kind), strict=True))


def _panels(edges, count):
    rule = _rule(count, "legendre01")
    return [(a + (b - a) * t, (b - a) * w) for a, b in pairwise(edges) for t, w in rule]


class Line:
    """A source u0 wavelengths long, in the dissertation's variables p, u and v = u - α."""

    def __init__(self, recipe, u0, alpha=0.0):
        self.u0, self.alpha = mp.mpf(u0), mp.mpf(alpha)
        self.pieces = pieces_of(recipe, u0)
        self.edges = sorted({edge for a, b, _ in self.pieces for edge in (a, b)})
        # By parts, G(v) = Σ_edges exp(jπ edge v) Σ_κ Σ_i poles[edge][κ][i] / (κ + v)^(i+1).
        self._poles = {edge: {} for edge in self.edges}
        for a, b, terms in self.pieces:
            for c, n, kappa in terms:
                for edge, sign in ((a, -1), (b, 1)):
                    series = self._poles[edge].setdefault(kappa, [])
                    series += [0] * (n + 1 - len(series))
                    for i in range(n + 1):
                        size = math.perm(n, i) * edge ** (n - i) * (1j / mp.pi) ** i / 1j
                        series[i] += sign * c * size * mp.expjpi(kappa * edge)

    def shape(self, x):
        """g at p/π = x. On an edge between two pieces, it is the mean of both."""
        sides = [terms for a, b, terms in self.pieces if a <= x <= b]
        values = (c * mp.mpf(x) ** n * mp.expjpi(k * x) for terms in sides for c, n, k in terms)
        return mp.fsum(values) / max(len(sides), 1)

    def current(self, x):
        return self.shape(x) * mp.expjpi(-self.alpha * x)

    def autocorrelation(self, lag):
        """∫ g(p) conj(g(p - τ)) dp with the scan's phase, at τ/π = lag, by quadrature."""
        fastest = max(abs(k) + n / 4 for *_, terms in self.pieces for _, n, k in terms)
        cuts = {*self.edges, *(e + lag for e in self.edges), *mp.linspace(-1, 1, int(fastest) + 2)}
        nodes = _panels(sorted(x for x in cuts if abs(x) <= 1 and abs(x - lag) <= 1), 20)
        return mp.pi * mp.fsum(
            w * self.current(x) * mp.conj(self.current(x - lag)) for x, w in nodes
        )

    def _envelope(self, edge, v):
        total = 0
        for kappa, series in self._poles[edge].items():
            inverse, part = 1 / (kappa + v), 0
            for c in reversed(series):
                part = (part + c) * inverse
            total += part
        return total

    def transform(self, v):
        """G(v), which must not be asked at -κ exactly."""
        return mp.fsum(mp.expjpi(edge * v) * self._envelope(edge, v) for edge in self.edges)

    def field(self, theta):
        if theta == 0:  # often a pole of the antiderivatives
            return mp.zero
        return mp.sin(theta) * self.transform(self.u0 * mp.cos(theta) - self.alpha)

    def directivity(self, theta):
        return self.u0**3 * abs(self.field(theta)) ** 2 / (mp.pi * self.power)

    @property
    def power(self):
        """R_h(0)."""
        return self.integral(0, 0)

    def integral(self, order, pivot):
        """(1/2π) ∫ (u0² - u²) (u - pivot)^order |G|² du."""
        nodes = self._weighted_nodes(24 + order // 16 * 8)
        return mp.fsum(w * (u - pivot) ** order for u, w in nodes).real / (2 * mp.pi)

    def moment(self, order, about=None):
        pivot = self.integral(1, 0) / self.power if about is None else about * self.u0
        return self.integral(order, pivot) / self.power / self.u0**order

    @cache  # noqa: B019
    def _weighted_nodes(self, count):
        """Nodes u and their weights in ∫ W du: plain near the poles, and by `_tail` elsewhere."""
        reach = 10 / min(b - a for a, b in pairwise(self.edges))
        kappas = {kappa for poles in self._poles.values() for kappa in poles}
        low, high = -self.u0 - self.alpha, self.u0 - self.alpha
        centres = sorted(-kappa.real for kappa in kappas)
        gaps = [
            (max(a + reach, low), min(b - reach, high))
            for a, b in pairwise([-mp.inf, *centres, mp.inf])
        ]
        tails = [(a, b) for a, b in gaps if b - a > 2 * reach]
        nodes = [node for a, b in tails for node in self._tail(a, b, reach, count)]
        ends = [low, *(end for tail in tails for end in tail), high]
        for a, b in zip(ends[::2], ends[1::2], strict=True):
            panels = mp.linspace(a, b, int((b - a) / 3) + 2) if a < b else []
            nodes += [(v, w * abs(self.transform(v)) ** 2) for v, w in _panels(panels, count)]
        return [(v + self.alpha, w * (high - v) * (v - low)) for v, w in nodes]

    def _tail(self, a, b, reach, count):
        """Each edge's own term is smooth. Each cross term decays up the rays from a and from b."""
        steps = [reach * (3**i - 1) for i in range(30) if reach * (3**i - 1) < (b - a) / 2]
        panels = [*(a + step for step in steps), (a + b) / 2, *(b - step for step in steps[::-1])]
        for v, w in _panels(panels, count):
            yield v, w * mp.fsum(abs(self._envelope(edge, v)) ** 2 for edge in self.edges)
        for left, right in combinations(self.edges, 2):
            ray = 1j / (mp.pi * (right - left))
            for end, sign in ((a, 2), (b, -2)):
                factor = sign * ray * mp.expjpi((right - left) * end)
                for s, w in _rule(count, "laguerre"):
                    v = end + ray * s
                    yield (
                        v,
                        factor
                        * w
                        * self._envelope(right, v)
                        * mp.conj(self._envelope(left, mp.conj(v))),
                    )

    def beam(self, low=0.0, high=math.pi, count=600):
        """Peak directivity, its angle, the half-power width and the side-lobe level, from a grid.

        Only the angles from `low` to `high` are searched. Of equal lobes, the first is the peak.
        """
        from scipy.optimize import brentq, minimize_scalar

        def power(theta):
            return float(abs(self.field(theta)) ** 2)

        def top(i):
            step = grid[1] - grid[0]
            found = minimize_scalar(
                lambda t: -power(grid[i] + t * step), bracket=(-1, 0, 1), tol=1e-9
            )
            return -found.fun, grid[i] + found.x * step, i

        grid = np.linspace(low, high, 2 * (count // 2) + 1)
        samples = np.array([power(theta) for theta in grid])
        tops = 1 + np.flatnonzero((samples[1:-1] > samples[:-2]) & (samples[1:-1] > samples[2:]))
        lobes = [top(i) for i in sorted(tops[np.argsort(samples[tops])[-5:]])]
        peak, theta, i = next(lobe for lobe in lobes if lobe[0] > max(lobes)[0] * (1 - 1e-12))
        below = np.flatnonzero(samples < peak / 2)
        first, last = (
            brentq(lambda t: power(t) - peak / 2, grid[j], grid[j + 1], xtol=1e-18)
            for j in (below[below < i][-1], below[below > i][0] - 1)
        )
        level = max((lobe[0] / peak for lobe in lobes if lobe[2] != i), default=math.nan)
        return float(self.directivity(theta)), theta, last - first, level

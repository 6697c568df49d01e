"""How the rows of a table see a law: directly at their angles, or through an echo."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from emcorr.core.types import FloatArray, IntArray
from emcorr.radar.echoes.operators import Operator

Build = Callable[[FloatArray], Operator]  # from delays or shifts, counted from the origin

_ORDER = 6  # nodes through which the law is interpolated
_RATIO = 0.02  # the step of a graded lattice, over the distance from where it is finest


class View:
    """Rows that are the law itself, at the angles `theta`. Their axis rises."""

    spacing = 0.0  # the scale on which the origin matters
    kinked = False  # whether the pulse has edges, which leave a kink as they pass each row

    def __init__(self, theta: FloatArray, gain: float = 1.0) -> None:
        self.axis = self.theta = theta
        self.cosine, self.gain = np.cos(theta), gain

    def observe(self, sigma0: FloatArray, origin: float) -> tuple[FloatArray, FloatArray]:
        """What each column of σ⁰(theta) gives in the rows, and how that moves with the origin."""
        return self.gain * sigma0, sigma0[:0]

    def origins(self) -> list[float]:
        """Those from which a search sets out."""
        return [0.0]

    def origin_range(self) -> tuple[float, float]:
        """The least and the greatest origin that can be fitted."""
        return 0.0, 0.0

    def hops(self, origin: float) -> FloatArray:
        """Origins near this one that may lie in valleys of their own: between rows, or at one."""
        near = np.sort(self.axis[np.argsort(abs(self.axis - origin))[:3]])
        step = np.ptp(near) / 2
        between = origin + step * np.array([-1.5, -0.7, -0.25, 0.25, 0.7])
        return np.append(between, near - step / 300)

    def telling_rows(self, most: int) -> IntArray:
        """About so many rows: half spread evenly, and half closing in on the nearest point."""
        count, nose = len(self.axis), np.abs(self.axis - np.median(self.origins())).argmin()
        if count <= most:
            return np.arange(count)
        steps = np.geomspace(1, count, most // 2)
        rows = np.r_[np.linspace(0, count - 1, most // 2), nose - steps, nose, nose + steps]
        return np.unique(rows.clip(0, count - 1).astype(int))


class EchoView(View):
    """Rows at fixed delays or shifts from the origin."""

    def __init__(self, axis: FloatArray, build: Build, origin: float, gain: float) -> None:
        theta, self._weights = _condensed(build(axis - origin), gain)
        super().__init__(theta)
        self.axis, self._origin = axis, origin

    def observe(self, sigma0: FloatArray, origin: float) -> tuple[FloatArray, FloatArray]:
        """One product with the weights."""
        return np.maximum(self._weights @ sigma0, 0), sigma0[:0]

    def origins(self) -> list[float]:
        """The fixed one."""
        return [self._origin]


class SlidingView(View):
    """Rows whose origin may move. The echo is made on a lattice, and its logarithm interpolated.

    The origin is sought within `spacing` of the `guess`, and may end four times as far from it.
    """

    def __init__(
        self,
        axis: FloatArray,
        build: Build,
        lattice: FloatArray,
        guess: float,
        spacing: float,
        gain: float,
    ) -> None:
        self._guess, self.spacing = guess, spacing
        first, last = axis[[0, -1]] - self.origin_range()[::-1]
        self._lags = np.unique(np.r_[first, lattice[(first < lattice) & (lattice < last)], last])
        theta, self._weights = _condensed(build(self._lags), gain)
        super().__init__(theta)
        self.axis = axis

    def observe(self, sigma0: FloatArray, origin: float) -> tuple[FloatArray, FloatArray]:
        """Between the two lags on either side of each row."""
        logs = np.log(np.maximum(self._weights @ sigma0, 1e-300))
        lags = self.axis - origin
        before = np.searchsorted(self._lags[1:-1], lags)
        slope = (logs[before + 1] - logs[before]) / np.diff(self._lags)[before, None]
        echo = np.exp(logs[before] + slope * (lags - self._lags[before])[:, None])
        return echo, -slope * echo

    def origins(self) -> list[float]:
        """Closer together near the guess."""
        return [self._guess + self.spacing * step for step in (-1, -0.5, -0.2, 0, 0.2, 0.5, 1)]

    def origin_range(self) -> tuple[float, float]:
        """Four times the span that is searched."""
        return self._guess - 4 * self.spacing, self._guess + 4 * self.spacing


def graded(centre: float, finest: float, reach: float, ratio: float = _RATIO) -> FloatArray:
    """Points within `reach` of `centre`, with steps that grow from `finest` by this `ratio`."""
    count = math.ceil(math.log1p(reach * ratio / finest) / ratio)
    offsets = np.expm1(ratio * np.arange(count + 1)) * (finest / ratio)
    return np.append(centre - offsets[:0:-1], centre + offsets)


def _condensed(operator: Operator, gain: float) -> tuple[FloatArray, Any]:
    """The same map on a few hundred nodes, between which the law is interpolated."""
    theta, weights = operator.theta, operator.weights * gain
    if len(theta) <= max(weights.shape[0], 600):
        return theta, weights
    fine = np.r_[0, np.geomspace(1e-6, 1, 4000)] * (math.pi / 4)
    fine = np.r_[fine, math.pi / 2 - fine[-2::-1]]
    # The nodes close in on the peak and on the limb: this counts them up to each angle.
    place = np.log(fine + 1e-4) / 0.03 + fine / 0.012 - np.log(math.pi / 2 - fine + 1e-4) / 0.25
    nodes = np.interp(np.linspace(place[0], place[-1], int(np.ptp(place))), place, fine)
    first = (np.searchsorted(nodes, theta) - _ORDER // 2).clip(0, len(nodes) - _ORDER)
    near = first[:, None] + np.arange(_ORDER)
    lagrange = np.ones(near.shape)
    for i in range(_ORDER):
        for j in {*range(_ORDER)} - {i}:
            lagrange[:, i] *= (theta - nodes[first + j]) / (nodes[first + i] - nodes[first + j])
    starts = np.arange(len(theta) + 1) * _ORDER
    spread = sparse.csr_array((lagrange.ravel(), near.ravel(), starts), (len(theta), len(nodes)))
    condensed = (weights @ spread).toarray()
    used = condensed.any(axis=0)
    return nodes[used], np.ascontiguousarray(condensed[:, used])

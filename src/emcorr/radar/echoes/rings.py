"""What each ring of equal incidence returns: the gain round it, and its spread in Doppler."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from emcorr.core.quadrature import gauss_rule
from emcorr.core.types import FloatArray
from emcorr.radar import panels
from emcorr.radar.echoes.beams import Beam, as_beam
from emcorr.radar.echoes.targets import Target

_GRADED = np.append(math.pi / 32 * 2.0 ** np.arange(-22, 0), math.pi / 32 * np.arange(1, 16))
_TOLERANCE = 1e-7
_DIM = 1e-4  # of the brightest ring: a dimmer one may have a larger relative error
_MOST_ARCS = 256  # into which a ring is cut
_CHUNK = 1 << 18  # directions evaluated at once
_TO_INTEGRAL = legendre.legint(panels.TO_SERIES, lbnd=-1) / 2  # over an arc of unit length


class Rings:
    """The two-way gain on a target, over that of the main beams.

    Attributes
    ----------
    cuts
        Angles of incidence between which the gain is smooth. They close in on the nearest
        point, so that a law's peak is seen however narrow it is.
    """

    def __init__(
        self,
        target: Target,
        beam: Beam | Callable[..., Any] | None = None,
        receive_beam: Beam | Callable[..., Any] | None = None,
    ) -> None:
        self.target = target
        self.beam = as_beam(beam)
        self.receive_beam = as_beam(receive_beam) or self.beam
        self._beams = [one for one in dict.fromkeys([self.beam, self.receive_beam]) if one]
        self._is_round = not target._near or all(one._is_round for one in self._beams)
        # Beams that point along the spin's equator light both sides of it alike.
        self._is_even = all(one._is_conical and not one.azimuth % math.pi for one in self._beams)
        looks = [one.offset + side * one._radii for one in self._beams for side in (-1, 1)]
        looks += [np.array([one.offset]) for one in self._beams]
        self.cuts = np.concatenate([_GRADED, *(target._under(np.abs(look)) for look in looks)])
        self._zones = panels.between(0, math.pi / 2, self.cuts)
        self._parts, self._doubts = 1, np.zeros(len(self._zones))
        if not self._is_round:
            self._divide()

    def gain(self, theta: FloatArray, azimuth: FloatArray) -> FloatArray:
        """At points of the surface."""
        look = self.target._look(theta)
        product = np.ones(np.broadcast_shapes(theta.shape, azimuth.shape))
        for beam in self._beams:
            product *= beam._toward(look, azimuth) / beam.gain
        return product**2 if self.beam is self.receive_beam else product

    def mean(self, theta: FloatArray) -> FloatArray:
        """Round each ring."""
        if self._is_round:
            return self.gain(theta, np.zeros(()))
        return np.concatenate([theta[:0], *(self._whole(theta[p]) for p in self._chunks(theta))])

    def doubt(self, theta: FloatArray) -> FloatArray:
        """The relative error of the gain round each ring."""
        return self._doubts[np.searchsorted(self._zones[1:, 0], theta)]

    def spread(self, theta: FloatArray, low: FloatArray, high: FloatArray) -> FloatArray:
        """The gain per unit ξ = f/f_L (rings, bins), as its mean from `low` to `high`.

        A ring has ξ = sin θ cos φ, so a bin holds two arcs of it, whose ends are arccosines. A bin
        of no width gives the density itself, 1/(π√(sin²θ - ξ²)) times the gain.
        """
        wide, values = high > low, np.empty((theta.size, low.size))
        if wide.any():
            ends, index = np.unique([low[wide], high[wide]], return_inverse=True)
            above = self._within(theta, np.arctan2(_half_chord(theta, ends), ends))
            lower, upper = index.reshape(2, -1)
            values[:, wide] = np.maximum(above[:, lower] - above[:, upper], 0) / (high - low)[wide]
        if not wide.all():
            chord = _half_chord(theta, low[~wide])
            if self._is_round:
                gain = self.mean(theta)[:, None]
            else:
                gain = self._folded(theta[:, None], np.arctan2(chord, low[~wide]))
            values[:, ~wide] = gain / math.pi / np.where(chord > 0, chord, np.inf)
        return values

    def _within(self, theta: FloatArray, azimuth: FloatArray) -> FloatArray:
        """The part of the mean gain that lies within ± each `azimuth` (rings, n)."""
        if self._is_round:
            return self.mean(theta)[:, None] * azimuth / math.pi
        parts = (self._up_to(theta[p], azimuth[p]) for p in self._chunks(theta))
        return np.concatenate([azimuth[:0], *parts])

    def _chunks(self, theta: FloatArray) -> list[slice]:
        step = _CHUNK // (panels.TERMS * self._arcs(theta[:0]).shape[1]) + 1
        return [slice(at, at + step) for at in range(0, theta.size, step)]

    def _whole(self, theta: FloatArray) -> FloatArray:
        """As `mean`, by Gauss's rule on each arc."""
        edges = self._arcs(theta)
        means = self._samples(theta, edges) @ gauss_rule(panels.TERMS)[1]
        return np.asarray((means * np.diff(edges)).sum(axis=1) / math.pi)

    def _up_to(self, theta: FloatArray, azimuth: FloatArray) -> FloatArray:
        """As `_within`, by integrating the series that stands for the gain on each arc."""
        edges = self._arcs(theta)
        lengths, ring = np.diff(edges), np.arange(theta.size)[:, None]
        series = self._samples(theta, edges) @ _TO_INTEGRAL.T * lengths[..., None]
        whole = series.sum(axis=-1)
        arc = (azimuth[..., None] > edges[:, None, 1:-1]).sum(axis=-1)
        along = (azimuth - edges[ring, arc]) / np.maximum(lengths[ring, arc], 1e-300)
        part = legendre.legval(2 * along - 1, np.moveaxis(series, -1, 0)[:, ring, arc], False)
        return np.asarray(((whole.cumsum(axis=1) - whole)[ring, arc] + part) / math.pi)

    def _folded(self, theta: FloatArray, azimuth: FloatArray) -> FloatArray:
        """The mean gain of the two points that share a delay and a Doppler shift."""
        if self._is_even:
            return self.gain(theta, azimuth)
        return (self.gain(theta, azimuth) + self.gain(theta, -azimuth)) / 2

    def _samples(self, theta: FloatArray, edges: FloatArray) -> FloatArray:
        """The folded gain at the nodes (rings, arcs, nodes) of each arc that has a length."""
        lengths = np.diff(edges)
        ring, arc = np.nonzero(lengths)
        nodes = edges[ring, arc, None] + lengths[ring, arc, None] * gauss_rule(panels.TERMS)[0]
        samples = np.zeros((*lengths.shape, panels.TERMS))
        samples[ring, arc] = self._folded(theta[ring, None], nodes)
        return samples

    def _arcs(self, theta: FloatArray) -> FloatArray:
        """Azimuths (rings, n) from 0 to π, among them where each ring crosses a beam's radii."""
        look = self.target._look(theta)[:, None]
        cuts = [np.broadcast_to([0, math.pi / 2, math.pi], (theta.size, 3))]
        for beam in (one for one in self._beams if one.offset):
            radii = beam._radii[beam._radii < beam.offset + math.asin(self.target._near)]
            apart = np.sin(radii / 2) ** 2 - np.sin((look - beam.offset) / 2) ** 2
            across = np.maximum(np.sin(look) * math.sin(beam.offset), 1e-300)
            turn = 2 * np.arcsin(np.sqrt(np.clip(apart, 0, across) / across))
            sides = beam.azimuth + (turn if self._is_even else np.hstack([turn, -turn]))
            cuts.append(np.abs((sides + math.pi) % math.tau - math.pi))
        edges = np.sort(np.concatenate(cuts, axis=1))
        inner = (
            edges[:, :-1, None] + np.diff(edges)[..., None] * np.arange(self._parts) / self._parts
        )
        count = inner.shape[1] * self._parts
        return np.concatenate([inner.reshape(theta.size, count), edges[:, -1:]], axis=1)

    def _divide(self) -> None:
        """Halve the arcs until their series converge, on three rings between every two cuts."""
        theta = panels.rule(self._zones, 3)[0].ravel()
        while True:
            edges = self._arcs(theta)
            series = self._samples(theta, edges) @ panels.TO_SERIES.T * np.diff(edges)[..., None]
            tails, means = np.abs(series[..., -2:]).sum(axis=(1, 2)), series[..., 0].sum(axis=1)
            self._doubts = (tails / (means + 1e-300)).reshape(-1, 3).max(axis=1)
            settled = tails <= _TOLERANCE * (means + _DIM * means.max())
            if settled.all() or 2 * edges.shape[1] > _MOST_ARCS:
                return
            self._parts *= 2


def _half_chord(theta: FloatArray, shift: FloatArray) -> FloatArray:
    """√(sin²θ - ξ²) as (rings, shifts), and zero where the ring does not reach the shift."""
    least = np.arcsin(np.minimum(np.abs(shift), 1))
    theta = theta[:, None]
    return np.asarray(np.sqrt(np.maximum(np.sin(theta - least) * np.sin(theta + least), 0)))

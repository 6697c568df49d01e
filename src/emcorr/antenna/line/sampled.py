"""A current known at points, and linear between them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from emcorr.antenna.line.transform import Table
from emcorr.core.quadrature import gauss_rule
from emcorr.core.types import ComplexArray, FloatArray


@dataclass(frozen=True, eq=False)
class Sampled:
    """The values of g at increasing places p/π, from -1 to 1."""

    places: FloatArray
    values: ComplexArray

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Sampled)
            and np.array_equal(self.places, other.places)
            and np.array_equal(self.values, other.values)
        )

    def __hash__(self) -> int:
        return hash((self.places.size, self.values.sum()))

    @property
    def term_count(self) -> int:
        """A constant and a slope between each two samples."""
        return 2 * (self.places.size - 1)

    def current(self, x: FloatArray, u0: FloatArray) -> ComplexArray:
        """The current g at p/π = x, for -1 ≤ x ≤ 1."""
        return np.asarray(np.interp(x, self.places, self.values))

    def autocorrelation(self, lag: FloatArray, u0: FloatArray) -> ComplexArray:
        """R_g at τ/π = lag, for 0 ≤ lag ≤ 2."""
        lags, where = np.unique(lag, return_inverse=True)
        return np.array([self._overlap(one) for one in lags], complex)[where]

    def _overlap(self, lag: float) -> complex:
        """Between the places of both copies the product is a quadratic: two nodes are exact."""
        edges = np.union1d(self.places, self.places + lag).clip(lag - 1, 1)
        widths = np.diff(edges)
        nodes, weights = gauss_rule(2)
        x = edges[:-1, None] + widths[:, None] * nodes
        here, behind = (np.interp(at, self.places, self.values) for at in (x, x - lag))
        return complex(np.pi * widths @ (here * behind.conj()) @ weights)

    def table(self, u0: FloatArray) -> Table:
        """The current as `transform` reads it."""
        return self._table

    @cached_property
    def _table(self) -> Table:
        widths, rises = np.pi * np.diff(self.places), np.diff(self.values)
        scale = np.stack([self.values[:-1] * widths, rises * widths], axis=1).reshape(1, -1)
        slopes = np.pad(rises / widths, 1)
        steps = np.zeros_like(self.values)
        steps[0], steps[-1] = self.values[0], -self.values[-1]
        return Table(
            edges=self.places.copy(),
            first_term=2 * np.arange(self.places.size, dtype=np.int64),
            power=np.tile(np.arange(2, dtype=np.int64), widths.size),
            scale=scale,
            kappa=np.zeros_like(scale),
            growth=np.ones_like(scale),
            jumps=np.stack([steps, np.diff(slopes)], axis=1),
            jump_sizes=np.stack([abs(steps), abs(slopes[1:]) + abs(slopes[:-1])], axis=1),
            far=1.0,
        )

"""Functions of the radius of a disc, and the search for their steps and kinks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from emcorr.antenna.aperture.illumination import RESOLVED, Function, sample
from emcorr.core.types import FloatArray

MOST_BREAKS = 4
_SAMPLES = 256
_NARROWEST = 1e-14


@dataclass(frozen=True)
class Parabolic:
    """A power of a parabola on a pedestal."""

    pedestal: float
    exponent: int

    def __call__(self, r: FloatArray) -> FloatArray:
        """The field at these radii."""
        return self.pedestal + (1 - self.pedestal) * (1 - r * r) ** self.exponent


def chebyshev_points(count: int) -> FloatArray:
    """Points from 1 down to 0, in the order of the cosine transform."""
    return np.asarray(np.cos(np.pi / 2 * (np.arange(count) + 0.5) / count) ** 2)


def on_rings(function: Function, edges: FloatArray) -> NDArray[Any]:
    """Its values (rings, samples) at the Chebyshev points of each ring."""
    return sample(function, edges[:-1, None] + np.diff(edges)[:, None] * chebyshev_points(_SAMPLES))


def term_sizes(values: NDArray[Any]) -> FloatArray:
    """The moduli of the terms of each ring's series, over the largest of all."""
    sizes = abs(fft.dct(values))
    return np.asarray(sizes / sizes.max())


def with_breaks(function: Function, edges: FloatArray) -> FloatArray:
    """The edges and the breaks between them, if a few breaks make each ring smooth."""
    found = edges
    for _ in range(MOST_BREAKS + 1):
        values = on_rings(function, found)
        tails = term_sizes(values)[:, -16:].max(axis=1)
        if tails.max() < RESOLVED:
            return found
        if found.size >= MOST_BREAKS + 2:
            break
        ring = tails.argmax()
        place = _roughest(function, found[ring], found[ring + 1], abs(values).max())
        if abs(found - place).min() < 1e-9:  # as for a root at the rim, which no break mends
            break
        found = np.union1d(found, [place])
    return edges


def _roughest(function: Function, low: float, high: float, largest: float) -> float:
    """Keep the rougher of two parts that overlap, until no roughness or no width is left."""
    while high - low > _NARROWEST:
        starts, width = np.array([low, 0.6 * low + 0.4 * high]), 0.6 * (high - low)
        values = sample(function, starts[:, None] + width * chebyshev_points(32))
        tails = abs(fft.dct(values, norm="forward"))[:, -8:].max(axis=1)
        if tails.max() < 1e-15 * largest:
            break
        low = float(starts[tails.argmax()])
        high = low + width
    return (low + high) / 2

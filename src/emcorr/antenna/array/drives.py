"""Arrays on one geometry, as the routes read them: flat lists in place of broadcast shapes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.antenna.array.geometry import Geometry
from emcorr.antenna.elements.base import Element
from emcorr.core.types import FloatArray, IntArray


@dataclass(frozen=True, slots=True, eq=False)
class Drives:
    """Sets of weights, and rows that each drive the geometry with one set.

    The steering is kept apart from the weights. So all steerings and frequencies share one
    autocorrelation, and no phase is rounded into a weight, which a superdirective set would feel.
    """

    geometry: Geometry
    element: Element
    weights: NDArray[Any]  # (sets, n), real or complex, of the order of 1
    sets: IntArray  # (rows,)
    scales: FloatArray  # (rows,): 1/wavelength
    steering: FloatArray  # (rows, 3): unit vectors, or zeros for no steering

    def __len__(self) -> int:
        return len(self.sets)

    def __getitem__(self, rows: IntArray | slice) -> "Drives":
        return replace(
            self, sets=self.sets[rows], scales=self.scales[rows], steering=self.steering[rows]
        )

    def energy(self) -> FloatArray:
        """The mean intensity of each row if its elements did not interfere."""
        squares = np.einsum("sn,sn->s", self.weights, self.weights.conj()).real
        if not self.element._dispersive:
            return np.asarray(self.element._mean_power * squares[self.sets])
        scales, which = np.unique(self.scales, return_inverse=True)
        means = np.array([self.element._at(scale)._mean_power for scale in scales.tolist()])
        return np.asarray(means[which] * squares[self.sets])

    def element_power(self, rows: IntArray, u: FloatArray) -> FloatArray:
        """E toward unit vectors (..., 3), each at the wavelength of its row."""
        if not self.element._dispersive:
            return self.element._power(u)
        scales, out = self.scales[rows], np.empty(rows.shape)
        for scale in np.unique(self.scales).tolist():
            chosen = scales == scale
            out[chosen] = self.element._at(scale)._power(u[chosen])
        return out

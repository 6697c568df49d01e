"""One layout, beam and set of nulls, solved for any bound on the sensitivity."""

import math
from functools import cached_property

import numpy as np

from emcorr.antenna.array.directions import unit_vectors
from emcorr.antenna.array.model import Array
from emcorr.antenna.synthesis import forms
from emcorr.antenna.synthesis.phases import steered_array, steering_phases
from emcorr.antenna.synthesis.quadratic import LeastForm, LeastRatio, radius_of
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray

_SILENT = 1e-28  # an element's power pattern in its own null, to rounding
_FAINT = 1e-6  # the directivity of an array factor that has no beam where it is steered


class ArrayProblem:
    """Weights here are for all elements, and hold the phases of the steering."""

    def __init__(self, array: Array, goal: str, nulls: FloatArray) -> None:
        theta, phi = array.steering or (0.0, 0.0)
        self.goal, self.steering = goal, (float(theta), float(phi))
        self._wavelength, self._u = float(array.wavelength), unit_vectors(theta, phi)
        self._positions, self._element = array.positions, array.element._at(1 / self._wavelength)
        if self._element._power(self._u) < _SILENT:
            raise InputError(
                f"The element ({self._element}) radiates nothing toward θ = "
                f"{math.degrees(theta):.6g}°, φ = {math.degrees(phi):.6g}°. Steer elsewhere."
            )
        self._on = array.weights != 0
        self.count = int(self._on.sum())
        self.axes = forms.spread_axes(self._positions[self._on], self._wavelength)

        directions = unit_vectors(*nulls.T)
        directions = directions[self._element._power(directions) >= _SILENT]
        beam = steering_phases(self._positions, self._wavelength, self._u)
        self.uniform = beam * self._on
        # Each null may have its own reference of phase, so the idle elements need not count.
        away = steering_phases(self._positions[self._on], self._wavelength, directions)
        self.allowed = forms.allowed(beam[self._on], away, directions)

    @cached_property
    def solver(self) -> LeastForm | LeastRatio:
        """The slow part, which waits until the bound is known to be feasible."""
        layout = self._positions[self._on], self._wavelength, self._element
        if self.goal == "directivity":
            return LeastForm(self.allowed.restrict(forms.power_form(*layout)))
        pair = forms.spread_forms(*layout, self._u, self.axes)
        return LeastRatio(*map(self.allowed.restrict, pair))

    @property
    def free_sensitivity(self) -> float:
        """Past this, a bound changes nothing."""
        return self.allowed.least * (1 + min(radius_of(self.solver.free), 1e100) ** 2)

    def weights(self, bound: float) -> ComplexArray:
        """The best under a bound, which may be infinite. The largest has a magnitude of 1."""
        if self.goal == "spread" and bound == math.inf:
            self._require_a_beam()
        radius = math.sqrt(max(bound / self.allowed.least - 1, 0))
        weights = self._filled(self.solver.within(radius))
        return np.asarray(weights / abs(weights).max())

    def array(self, weights: ComplexArray) -> Array:
        """With one set of weights, or many."""
        return steered_array(
            self._positions,
            weights,
            self.steering,
            wavelength=self._wavelength,
            element=self._element,
        )

    def sensitivity(self, weights: ComplexArray) -> float:
        """Σ|w|² / |F|² toward the beam."""
        return float(np.vdot(weights, weights).real / abs(np.vdot(self.uniform, weights)) ** 2)

    def spread(self, array: Array) -> FloatArray:
        """The mean square distance from the steering direction, along the axes."""
        moments = array.moments()
        offset = (moments.mean - self._u) @ self.axes.T
        variance = np.einsum("ai,...ij,aj", self.axes, moments.covariance, self.axes)
        return np.asarray(variance + (offset**2).sum(axis=-1))

    def _filled(self, x: ComplexArray) -> ComplexArray:
        weights = np.zeros(len(self._on), complex)
        weights[self._on] = self.allowed.basis @ x
        return weights

    def _require_a_beam(self) -> None:
        """The least spread may belong to twin lobes, with a null between them."""
        free = self.array(self._filled(self.solver.free))
        if free.directivity(*self.steering) < _FAINT * self._element._power(self._u):
            raise InputError(
                "With no bound, the pattern of least spread has a null where the beam should be. "
                "Bound the sensitivity with --sensitivity (sensitivity= in Python)."
            )

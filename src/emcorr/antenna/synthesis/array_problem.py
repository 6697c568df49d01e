"""One layout, beam and set of nulls, solved for any bound on the sensitivity."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from emcorr.antenna.array.model import Array
from emcorr.antenna.directions import unit_vectors
from emcorr.antenna.phases import steered_array, steering_phases
from emcorr.antenna.synthesis import forms
from emcorr.antenna.synthesis.lanczos import LatticePower, LeastPower, MatrixPower
from emcorr.antenna.synthesis.quadratic import LeastForm, LeastRatio, Matrix, radius_of
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray

_SILENT = 1e-28  # an element's power pattern in its own null, to rounding
_FAINT = 1e-6  # the directivity of an array factor that has no beam where it is steered


class _Dense:
    """As `LeastPower`, from the matrix of the power, or from those of the spread and the power."""

    def __init__(self, allowed: forms.Allowed, *matrices: Matrix) -> None:
        self._basis = basis = allowed.basis()
        first, *others = (basis.conj().T @ matrix @ basis for matrix in matrices)
        self._least = LeastRatio(first, *others) if others else LeastForm(first)
        self.regularized = self._least.regularized

    def within(self, radii: Sequence[float]) -> ComplexArray:
        return np.array([self._basis @ self._least.within(one) for one in radii], complex)

    def free_radius(self, radius: float) -> float:
        return radius_of(self._least.free)

    def free(self) -> ComplexArray:
        return np.asarray(self._basis @ self._least.free)


class ArrayProblem:
    """Weights here are for all elements, and hold the phases of the steering."""

    def __init__(self, array: Array, goal: str, nulls: FloatArray, route: str) -> None:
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
        self.count, self._route, self._geometry = int(self._on.sum()), route, array._geometry
        self.axes = forms.spread_axes(self._positions[self._on], self._wavelength)

        directions = unit_vectors(*nulls.T)
        directions = directions[self._element._power(directions) >= _SILENT]
        beam = steering_phases(self._positions, self._wavelength, self._u)
        self.uniform = beam * self._on
        # Each null may have its own reference of phase, so the idle elements need not count.
        away = steering_phases(self._positions[self._on], self._wavelength, directions)
        self.allowed = forms.allowed(beam[self._on], away, directions)

    @cached_property
    def solver(self) -> _Dense | LeastPower:
        """The slow part, which waits until the bound is known to be feasible."""
        if self._route == "lattice" and (lattice := self._geometry.lattice):
            power = LatticePower(lattice, self._on, self._wavelength, self._element)
            return LeastPower(power, self.allowed)
        layout = self._positions[self._on], self._wavelength, self._element
        if self._route == "matrix":
            return LeastPower(MatrixPower(forms.power_form(*layout)), self.allowed)
        if self.goal == "directivity":
            return _Dense(self.allowed, forms.power_form(*layout))
        return _Dense(self.allowed, *forms.spread_forms(*layout, self._u, self.axes))

    def free_sensitivity(self, bound: float) -> float:
        """That past which a bound changes nothing, or else some value above this bound."""
        radius = self.solver.free_radius(self._radius(bound))
        return self.allowed.least * (1 + min(radius, 1e100) ** 2)

    def weights(self, bounds: Sequence[float]) -> ComplexArray:
        """A row for each bound, which may be infinite. The largest in each has a magnitude of 1."""
        if self.goal == "spread" and math.inf in bounds and isinstance(self.solver, _Dense):
            self._require_a_beam(self.solver.free())
        weights = self._filled(self.solver.within([*map(self._radius, bounds)]))
        return np.asarray(weights / abs(weights).max(axis=1, keepdims=True))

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

    def _radius(self, bound: float) -> float:
        return math.sqrt(max(bound / self.allowed.least - 1, 0))

    def _filled(self, driven: ComplexArray) -> ComplexArray:
        weights = np.zeros((*driven.shape[:-1], len(self._on)), complex)
        weights[..., self._on] = driven
        return weights

    def _require_a_beam(self, driven: ComplexArray) -> None:
        """The least spread may belong to twin lobes, with a null between them."""
        free = self.array(self._filled(driven))
        if free.directivity(*self.steering) < _FAINT * self._element._power(self._u):
            raise InputError(
                "With no bound, the pattern of least spread has a null where the beam should be. "
                "Bound the sensitivity with --sensitivity (sensitivity= in Python)."
            )

"""Heights that a user's function gives, with its slopes or with differences in their place."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

Heights = Callable[[FloatArray, FloatArray], ArrayLike]
Derivatives = Callable[[FloatArray, FloatArray], tuple[ArrayLike, ArrayLike]]

_STEP = 2e-3  # over the degree. The error of the slopes is then about 1e-12 of the steepest.
_AGREEMENT = 1e-3


@dataclass(frozen=True, slots=True)
class Formula:
    """H(θ, φ), whose finest detail is taken to be like that of a harmonic of this `degree`."""

    function: Heights
    derivatives: Derivatives | None
    degree: int

    def heights(self, theta: FloatArray, phi: FloatArray) -> FloatArray:
        """H at points of one shape. The function sees θ from 0 to π, and φ from 0 to 2π."""
        theta = np.where(theta > math.pi, theta - math.tau, theta)
        phi = np.where(theta < 0, phi + math.pi, phi) % math.tau
        try:
            values = self.function(np.abs(theta), phi)
        except TypeError as error:
            raise InputError(
                f"height must take two arrays, theta and phi, but it failed: {error}. Write it "
                "with NumPy's functions, or wrap it in numpy.vectorize."
            ) from error
        return _checked("height", values, theta, phi)

    def rings(self, theta: FloatArray, count: int, start: float) -> FloatArray:
        """H, ∂H/∂θ and ∂H/∂φ / sin θ on rings off the poles, at φ = start + 2πn/count."""
        theta, phi = np.meshgrid(theta, start + np.arange(count) * math.tau / count, indexing="ij")
        down, around = (self._given if self.derivatives else self._differences)(theta, phi)
        return np.stack([self.heights(theta, phi), down, around / np.sin(theta)])

    def check_derivatives(self) -> None:
        """Refuse derivatives that are not those of the function, such as ones per degree."""
        theta, phi = np.linspace(0.05, 3, 101), np.mod(np.linspace(0, 240, 101), math.tau)
        given, found = np.array(self._given(theta, phi)), np.array(self._differences(theta, phi))
        rounding = 1e-6 * np.abs(self.heights(theta, phi)).max()
        wrong = np.abs(given - found) > _AGREEMENT * np.abs(found).max() + rounding
        if (wrong.sum(axis=1) > 3).any():  # a few points may fall on creases
            axis, n = np.unravel_index(np.argmax(np.abs(given - found)), given.shape)
            raise InputError(
                f"derivatives gives ∂H/∂{'θφ'[axis]} = {given[axis, n]:.6g} at θ = {theta[n]:.4g}, "
                f"φ = {phi[n]:.4g}, but the heights change by {found[axis, n]:.6g} per radian "
                "there. Mend it, or leave it out. If the relief is very fine, raise degree."
            )

    def _given(self, theta: FloatArray, phi: FloatArray) -> tuple[FloatArray, FloatArray]:
        pair = self.derivatives(theta, phi) if self.derivatives else ()
        if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
            raise InputError("derivatives must return the pair (∂H/∂θ, ∂H/∂φ).")
        return _checked("∂H/∂θ", pair[0], theta, phi), _checked("∂H/∂φ", pair[1], theta, phi)

    def _differences(self, theta: FloatArray, phi: FloatArray) -> tuple[FloatArray, FloatArray]:
        step = _STEP / self.degree

        def slope(moved: Callable[[float], FloatArray]) -> FloatArray:
            near, far = (moved(n * step) - moved(-n * step) for n in (1, 2))
            return (8 * near - far) / (12 * step)

        return (
            slope(lambda by: self.heights(theta + by, phi)),
            slope(lambda by: self.heights(theta, phi + by)),
        )


def _checked(name: str, values: ArrayLike, theta: FloatArray, phi: FloatArray) -> FloatArray:
    if np.shape(values) not in ((), theta.shape):
        raise InputError(
            f"The function gave a {name} of the shape {np.shape(values)} for angles of the shape "
            f"{theta.shape}. It must give one value for each direction."
        )
    array = np.broadcast_to(values, theta.shape)
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        n = np.argmin(np.isfinite(array))
        raise InputError(
            f"The {name} at θ = {abs(theta.flat[n]):.6g}, φ = {phi.flat[n]:.6g} is "
            f"{array.flat[n]}, but it must be a finite number in every direction."
        )
    return checks.real(name, array)

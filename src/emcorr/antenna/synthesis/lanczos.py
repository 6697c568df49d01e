"""The least power of an array too large for eigenvectors, by conjugate gradients.

The gradients are taken in the form of Lanczos, whose tridiagonal matrix T serves every shift δ of
the diagonal, and so every bound. Its vectors are not kept: a second pass makes them again.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

import numpy as np
from scipy import fft, linalg, optimize

from emcorr.antenna.array.lattices import Lattice
from emcorr.antenna.elements.base import Element
from emcorr.antenna.synthesis.forms import Allowed
from emcorr.antenna.synthesis.quadratic import RIDGE, Matrix
from emcorr.core.types import BoolArray, ComplexArray, FloatArray

_GAP = 1e-8  # of the power: the most by which any other weights may do better
_WORK = 2e8  # points of the FFT, summed over the steps of one pass
_BYTES_PER_POINT = 300  # of a matrix, whose product takes as long as one point of the FFT
_FIRST_STEPS, _STEPS_AT_ONCE = 32, 64


class MatrixPower:
    """The product with the matrix M of the power. It has a `cost`, and a bound on its `norm`."""

    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix
        self.cost, self.norm = matrix.nbytes / _BYTES_PER_POINT, float(linalg.norm(matrix, np.inf))

    def __call__(self, weights: ComplexArray) -> ComplexArray:
        """A real matrix takes the two parts apart, or it would be copied as a complex one."""
        if np.iscomplexobj(self._matrix):
            return np.asarray(self._matrix @ weights)
        return np.asarray(self._matrix @ weights.real + 1j * (self._matrix @ weights.imag))


class LatticePower:
    """As `MatrixPower`, by the FFT: on a lattice the product is a convolution."""

    def __init__(
        self, lattice: Lattice, on: BoolArray, wavelength: float, element: Element
    ) -> None:
        steps = lattice.steps()
        lags = np.ascontiguousarray(lattice.basis.T @ steps)
        kernel = np.zeros([fft.next_fast_len(2 * n - 1) for n in lattice.shape], complex)
        kernel[*steps] = element._kernels(np.zeros((3, 1)), lags, 1 / wavelength, False).ravel()
        self._spectrum = fft.fftn(kernel).real / element._mean_power
        self._shape = lattice.shape
        self._sites = np.ravel_multi_index(tuple(lattice.indices()[on].T), lattice.shape)
        self.cost, self.norm = kernel.size, float(self._spectrum.max())

    def __call__(self, weights: ComplexArray) -> ComplexArray:
        """One axis at a time, so that rows of nothing but padding are not transformed."""
        grid = np.zeros(self._shape, complex)
        np.add.at(grid.reshape(-1), self._sites, weights)
        for axis, size in enumerate(self._spectrum.shape):
            grid = fft.fft(grid, size, axis)
        grid *= self._spectrum
        for axis, size in reversed([*enumerate(self._shape)]):
            grid = fft.ifft(grid, axis=axis, overwrite_x=True).take(range(size), axis)
        return np.asarray(grid.ravel()[self._sites])


class LeastPower:
    """The least wᴴMw over w = x + y, where x is the allowed beam, y is free, and |y| ≤ radius.

    With H the part of M among the free weights, y = -(H + δ)⁻¹Mx. If that equation is left with a
    residual r, no y of the same size has less power by more than |r|²/δ. So δ is kept high enough
    for that gap to be negligible, and steps are added until it is low enough for the radius.
    """

    def __init__(self, power: MatrixPower | LatticePower, allowed: Allowed) -> None:
        self._power, self._fixed = power, allowed.fixed.astype(complex)
        self._beam = self._fixed[:, -1].copy()
        self._ridge = RIDGE * power.norm
        self._most_steps = max(int(_WORK / (power.cost + self._fixed.size / 8)), _FIRST_STEPS)
        self._first_pass = self._lanczos()
        self._diagonal, self._beside = np.empty(0), np.empty(0)
        self._advance(_FIRST_STEPS)

    def within(self, radii: Sequence[float]) -> ComplexArray:
        """The best weights for each radius, as rows."""
        self._reach(max(radii))
        mixes = np.array([self._mix(self._shift(radius)) for radius in radii])
        y = np.zeros((len(radii), len(self._beam)), complex)
        vectors = (vector for vector, _, _ in islice(self._lanczos(), 1, None))
        for first in range(0, mixes.shape[1], _STEPS_AT_ONCE):
            part = mixes[:, first : first + _STEPS_AT_ONCE]
            y += part @ np.array([*islice(vectors, part.shape[1])])
        for row, radius in zip(y, radii, strict=True):
            row *= min(1, radius / max(linalg.norm(row), 1e-300))
        return np.asarray(self._beam + y)

    def free_radius(self, radius: float) -> float:
        """The radius past which a bound changes nothing, if it is below this one."""
        self._reach(radius)
        return float(linalg.norm(self._mix(self._least_shift)))

    @property
    def regularized(self) -> bool:
        """Whether the least shift shapes the weights that have no bound."""
        shift = self._least_shift
        price = shift * linalg.norm(self._mix(shift)) ** 2
        return bool(shift > self._ridge or price > _GAP * self._value(shift))

    def _reach(self, radius: float) -> None:
        """Add steps until the radius is reached, or no more would help."""
        while (
            linalg.norm(self._mix(self._least_shift)) < radius
            and self._least_shift > self._ridge
            and (steps := min(len(self._diagonal) // 3, self._most_steps - len(self._diagonal))) > 0
        ):
            self._advance(steps)

    def _advance(self, steps: int) -> None:
        diagonal, beside = np.array([pair for _, *pair in islice(self._first_pass, steps)]).T
        self._diagonal = np.append(self._diagonal, diagonal)
        self._beside = np.append(self._beside, beside)
        self._least_shift = self._root(self._gap, self._ridge)

    def _lanczos(self) -> Iterator[tuple[ComplexArray, float, float]]:
        """Each vector, from x on, with its entries of T: on the diagonal and beside it."""
        before, vector, beside = 0 * self._beam, self._beam, 0.0
        while True:
            image = self._power(vector) - beside * before
            diagonal = np.vdot(vector, image).real
            image -= diagonal * vector
            image -= self._fixed @ (image.conj() @ self._fixed).conj()
            beside = float(np.linalg.norm(image))
            beside *= beside > self._ridge  # else the vectors so far hold the whole answer
            yield vector, diagonal, beside
            before, vector = vector, image / (beside or math.inf)

    def _mix(self, shift: float) -> FloatArray:
        """y, in the vectors after x."""
        beside = self._beside[1:]
        bands = np.array([np.roll(beside, 1), self._diagonal[1:] + shift, beside])
        pull = self._beside[0] * np.eye(1, len(beside)).ravel()
        return np.asarray(-linalg.solve_banded((1, 1), bands, pull))

    def _value(self, shift: float) -> float:
        """The power, plus the shift times |y|²."""
        return float(self._diagonal[0] + self._beside[0] * self._mix(shift)[0])

    def _gap(self, shift: float) -> float:
        residual = self._beside[-1] * self._mix(shift)[-1]
        return float(residual**2 / shift - _GAP * self._value(shift))

    def _shift(self, radius: float) -> float:
        return self._root(lambda shift: linalg.norm(self._mix(shift)) - radius, self._least_shift)

    def _root(self, excess: Callable[[float], float], least: float) -> float:
        """The lowest shift from `least` up at which a falling function is not above zero."""
        most = self._power.norm / RIDGE
        if excess(least) <= 0:
            return least
        if excess(most) > 0:
            return most
        logs = math.log(least), math.log(most)
        return math.exp(optimize.brentq(lambda log: excess(math.exp(log)), *logs, maxiter=500))

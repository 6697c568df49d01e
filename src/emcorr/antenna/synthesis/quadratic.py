"""The global least of a Hermitian form, or of a ratio of two, over x = (1, y) with |y| ≤ radius.

A form's least value is a trust-region problem: one eigendecomposition serves every radius. A ratio
is a short sequence of those, by Dinkelbach's iteration.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, optimize

from emcorr.core.errors import AccuracyError
from emcorr.core.types import FloatArray

Matrix: TypeAlias = NDArray[Any]  # real or complex

RIDGE = 1e-14  # of the largest eigenvalue: some tens of roundings
_SOUND = 1e4  # an eigenvalue of this many ridges does not feel the ridge
_LEAST_SHIFT, _LEAST_PULL = 1e-120, 1e-100
_MOST_STEPS, _RADII = 100, 12


class _Ball:
    """A form with the eigenvalues `values` in y, and the pull of the fixed first component."""

    def __init__(self, form: Matrix) -> None:
        self.values, self._vectors = np.linalg.eigh(form[1:, 1:])
        self._pull = self._vectors.conj().T @ form[1:, 0]
        # Symmetry can leave the lowest mode with no pull, though it is needed to reach the edge.
        self._pull[:1] = np.where(abs(self._pull[:1]) < _LEAST_PULL, _LEAST_PULL, self._pull[:1])

    def least(self, radius: float, ridge: float = 0.0) -> Matrix:
        """The best x for the form plus `ridge` times the identity: y = -(H + shift)⁻¹ pull."""
        if not (radius and self.values.size):
            return np.eye(1, self.values.size + 1).ravel()
        gaps = self.values + max(ridge, -self.values[0])

        def excess(log_shift: float) -> float:
            return math.log(linalg.norm(self._pull / (gaps + math.exp(log_shift)))) - log_radius

        log_shift, log_radius = math.log(_LEAST_SHIFT), math.log(radius)
        if excess(log_shift) > 0:
            enough = math.log(2 * linalg.norm(self._pull) / radius)
            log_shift = optimize.brentq(excess, log_shift, enough, xtol=1e-14, maxiter=500)
        y = self._vectors @ (-self._pull / (gaps + math.exp(log_shift)))
        return np.concatenate([[1], y * min(1, radius / linalg.norm(y))])


class LeastForm:
    """The least xᴴAx, where A is positive but for rounding, and of the order of 1.

    Attributes
    ----------
    free : ndarray
        The best x with no bound.
    regularized : bool
        Whether A is so near to singular that the ridge on its diagonal shapes `free`.
    """

    def __init__(self, form: Matrix) -> None:
        self._ball = _Ball(form)
        self._ridge, self.regularized = _ridge(self._ball.values)
        self.free = self._ball.least(math.inf, self._ridge)

    def within(self, radius: float) -> Matrix:
        """The best x with |y| ≤ radius."""
        return self._ball.least(radius, self._ridge)


class LeastRatio:
    """The least xᴴAx / xᴴBx, for two such forms. As `LeastForm`, but `free` has any scale."""

    def __init__(self, above: Matrix, below: Matrix) -> None:
        ridge, self.regularized = _ridge(np.linalg.eigvalsh(above))
        self._above, self._below = above + ridge * np.eye(len(above)), below
        self.free = top_vector(below, self._above)

    def within(self, radius: float) -> Matrix:
        """The best x with |y| ≤ radius.

        The ratio can fall below κ only if A - κB is negative somewhere in the ball. Smaller balls
        are tried too: that costs little, and saves many steps where the radius is large.
        """
        if radius_of(self.free) <= radius:
            return np.asarray(self.free / self.free[0])
        best = np.eye(1, len(self.free)).ravel()
        if not radius:
            return best
        merit = self._merits(best[None])[0]
        radii = np.geomspace(min(radius, 1) / 10, radius, _RADII)
        for _ in range(_MOST_STEPS):
            ball = _Ball(merit * self._above - self._below)
            tried = np.array([ball.least(one) for one in radii])
            merits = self._merits(tried)
            if (gain := merits.max() - merit) > 0:
                best, merit = tried[merits.argmax()], merits.max()
            if gain <= 1e-11 * merit:
                return best
        raise AccuracyError("The search for the least spread does not settle. Lower the bound.")

    def _merits(self, rows: Matrix) -> FloatArray:
        """The inverse of the ratio, whose divisor the ridge keeps positive."""
        above, below = (np.vecdot(rows, rows @ form.T).real for form in (self._above, self._below))
        return np.asarray(below / above)


def top_vector(form: Matrix, norm: Matrix) -> Matrix:
    """The x with the greatest xᴴ form x / xᴴ norm x."""
    last = len(form) - 1
    return np.asarray(linalg.eigh(form, norm, subset_by_index=(last, last))[1][:, 0])


def radius_of(x: Matrix) -> float:
    """|y|, once x is scaled to (1, y)."""
    return float(linalg.norm(x[1:]) / abs(x[0])) if x[0] else math.inf


def _ridge(values: FloatArray) -> tuple[float, bool]:
    """What must be added to a diagonal to outweigh rounding, and whether that matters."""
    least = values.min(initial=1)
    ridge = max(RIDGE * values.max(initial=1), -10 * least)
    return ridge, bool(least < _SOUND * ridge)

"""The truth of a stirred cavity: each revolution's own figures, and those of the ensemble."""

import math
from collections import defaultdict

import numpy as np
from scipy import fft

from emcorr.core.types import FloatArray

FINEST = 2**16  # states on the circle that gives the lines

_GROUP = 0.02  # the relative width of the bands over which line spectra are summed


def harmonics(states: int) -> FloatArray:
    """The signed order of each line of a transform."""
    return np.asarray(np.rint(fft.fftfreq(states, 1 / states)))


def own_figures(power: FloatArray) -> tuple[float, float, float, float]:
    """The stirred power, K, λ2 and κ of one revolution, from the powers of its lines."""
    square = harmonics(power.size) ** 2
    stirred = power[1:].sum()
    lambda2, lambda4 = power @ square / stirred, power @ square**2 / stirred
    return stirred, power[0] / stirred, lambda2, lambda4 / (6 * lambda2**2) - 1


class Ensemble:
    """Ratios of expected powers, fitted across frequency to the lines of many pairs of ports."""

    def __init__(self, frequency: FloatArray, symmetry: int) -> None:
        self._log = np.log(frequency / frequency.min())
        self._beside_zero = symmetry * np.array([-2, -1, 1, 2])
        self._members: list[float] = []
        self._lines: FloatArray = np.zeros(0)
        self._reach = 0
        self._sums: dict[str, list[float]] = defaultdict(list)

    def add(self, index: int, power: FloatArray) -> None:
        """Take in the lines at frequency[index], by receiver, source and line. Call it upward."""
        log = self._log[index]
        if self._members and log - self._members[0] > _GROUP:
            self._close_group()
        if not self._members:
            self._lines = np.zeros((*power.shape[:2], FINEST))
        self._members.append(log)
        self._reach = max(self._reach, power.shape[-1] // 2)
        lines = harmonics(power.shape[-1]).astype(int)
        self._lines[..., lines] += power * math.exp(log)  # the power falls about as 1/f

    def figures(self) -> dict[str, FloatArray]:
        """The figures at every frequency, once all have been added."""
        self._close_group()
        lambda2 = self._ratio("second", "stirred", 2)
        return {
            "lambda2_ensemble": lambda2,
            "kappa_ensemble": self._ratio("fourth", "stirred", 4) / (6 * lambda2**2) - 1,
            "k_factor_ensemble": np.maximum(self._ratio("all", "stirred", 0) - 1, 0),
            "independent_samples": self._ratio("product", "overlap", 1),
        }

    def _close_group(self) -> None:
        order = np.r_[: self._reach, -self._reach : 0]
        lines = self._lines[..., order]
        everything = lines.sum()
        lines[..., 0] = lines[..., self._beside_zero].mean(axis=-1)  # the stirred share of line 0
        spectrum, square = lines.sum(axis=(0, 1)), order.astype(float) ** 2
        sums = {
            "log": np.mean(self._members),
            "all": everything,
            "stirred": spectrum.sum(),
            "second": spectrum @ square,
            "fourth": spectrum @ square**2,
            "product": _unrelated_products(lines.sum(axis=-1)) / spectrum.sum(),
            "overlap": _unrelated_products(lines) / spectrum.sum(),
        }
        for name, value in sums.items():
            self._sums[name].append(float(value))
        self._members = []

    def _ratio(self, upper: str, lower: str, exponent: float) -> FloatArray:
        """⟨upper⟩/⟨lower⟩ as f^exponent times the exponential of a polynomial in ln f.

        The fit makes the residuals sum to zero against each power of ln f. Unlike a fit to the
        logarithms, that gives the ratio of the means whatever the distribution.
        """
        log, above, below = (np.array(self._sums[name]) for name in ("log", upper, lower))
        below = below * np.exp(exponent * log)
        degree = min(1 + int(log[-1]), log.size // 5)  # a slope, and a bend for each factor of e
        basis = np.vander(log, degree + 1)
        terms = np.r_[np.zeros(degree), math.log(above.sum() / below.sum())]
        for _ in range(50):  # Newton's method on a convex function
            fitted = below * np.exp(basis @ terms)
            move = np.linalg.solve(basis.T * fitted @ basis, basis.T @ (above - fitted))
            terms += move / max(1, abs(basis @ move).max())
        return np.asarray(np.exp(exponent * self._log + np.polyval(terms, self._log)))


def _unrelated_products(power: FloatArray) -> float:
    """The sum of the products of paths that share no port. A square would add its own variance."""
    squares = [(power.sum(axis=axes) ** 2).sum() for axes in ((0, 1), 0, 1, ())]
    return float(squares[0] - squares[1] - squares[2] + squares[3])

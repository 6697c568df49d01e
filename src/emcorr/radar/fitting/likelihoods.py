"""How readings scatter about the true power: as speckle, evenly in dB, or by their error bars.

Each likelihood gives residuals whose squares sum to -2 ln L but for a constant, so that one
least-squares solver serves them all.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from scipy import optimize, special

from emcorr.core.types import FloatArray, IntArray

DB = 10 / math.log(10)  # dB in one unit of ln P


@dataclass(frozen=True, eq=False)
class Likelihood(ABC):
    """Readings, and the weight of each: the inverse of its standard deviation, in ln P or in P."""

    name: ClassVar[str]

    values: FloatArray
    weights: FloatArray
    scale_known: bool = True  # else the weights are right only up to a factor

    @abstractmethod
    def residuals(self, power: FloatArray) -> FloatArray:
        """Signed, with the readings along the last axis."""

    def information(self, power: FloatArray) -> FloatArray:
        """The root of each reading's Fisher information about its power."""
        return self.weights / power

    def pull(self, power: FloatArray, residuals: FloatArray) -> FloatArray:
        """How fast the residuals fall as the power rises."""
        return self.information(power)

    def moments(self) -> tuple[float, float]:
        """The mean and variance of a squared residual about the truth, averaged over readings."""
        return 1.0, 2.0

    def shortfall(self, dispersion: float) -> float:
        """By how much ln P comes out too low if the scatter is speckle."""
        return 0.0

    def subset(self, rows: IntArray) -> Self:
        """The same likelihood for some of the readings."""
        return replace(self, values=self.values[rows], weights=self.weights[rows])


class Speckle(Likelihood):
    """The mean of L looks is gamma-distributed: r² = 2L (y/P - 1 - ln(y/P)). Weights are √L."""

    name = "speckle"

    def residuals(self, power: FloatArray) -> FloatArray:
        """Deviance residuals."""
        x = np.log(self.values / power)
        return np.asarray(self.weights * np.copysign(np.sqrt(2 * abs(np.expm1(x) - x)), x))

    def pull(self, power: FloatArray, residuals: FloatArray) -> FloatArray:
        """L (y/P - 1) / (rP), which tends to √L/P where the residual vanishes."""
        gap = self.weights * (self.values / power - 1)
        ratio = np.divide(
            gap, residuals, out=np.ones_like(gap), where=abs(gap) > 1e-5 * self.weights
        )
        return np.asarray(self.weights * ratio / power)

    def moments(self) -> tuple[float, float]:
        """They exceed those of χ² where the looks are few."""
        looks = np.minimum(self.weights**2, 1e5)
        mean = 2 * looks * (np.log(looks) - special.digamma(looks))
        variance = 4 * looks * (looks * special.polygamma(1, looks) - 1)
        return float(mean.mean()), float(variance.mean())


class Decibels(Likelihood):
    """Gaussian scatter in dB."""

    name = "decibels"

    def residuals(self, power: FloatArray) -> FloatArray:
        """In units of ln P, times the weights."""
        return np.asarray(self.weights * np.log(self.values / power))

    def shortfall(self, dispersion: float) -> float:
        """The mean of ln y lies ln L - ψ(L) below ln P, and its variance is ψ′(L)."""
        variance = min(dispersion / np.mean(self.weights**2), math.pi**2 / 2)  # that of half a look
        if variance < 1e-4:
            return float(variance / 2)
        looks = optimize.brentq(lambda n: special.zeta(2, n) - variance, 0.4, 2e4)
        return float(math.log(looks) - special.digamma(looks))


class Gaussian(Likelihood):
    """Gaussian scatter in linear power. Readings may be negative."""

    name = "gaussian"

    def residuals(self, power: FloatArray) -> FloatArray:
        """In standard errors."""
        return self.weights * (self.values - power)

    def information(self, power: FloatArray) -> FloatArray:
        """It does not depend on the power."""
        return np.broadcast_to(self.weights, power.shape)


def from_error_bars(values: FloatArray, error: FloatArray) -> Likelihood:
    """The likelihood for linear error bars, with the rows in the order of their axis.

    A bar that was worked out from its own reading, as y/√L or as the standard error of a mean, is
    short wherever the reading is low by chance. Weights of 1/error would then pull the fit down by
    about 2/L, so such bars are taken to state the looks. They show in that error/y runs more
    smoothly from row to row than the error itself.
    """
    if len(values) > 2 and values.min() > 0:
        relative, absolute = (np.var(np.diff(np.log(e), 2)) for e in (error / values, error))
        if relative < absolute:
            return Speckle(values, values / error)
    return Gaussian(values, 1 / error)

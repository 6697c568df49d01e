"""95 % intervals for the ensemble values of λ2 and 1 + κ.

They begin with the variance that a Gaussian field would have. A cavity's field is not Gaussian,
least of all where few modes overlap, so they are widened to the scatter across frequency.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from emcorr.chamber.estimation.neighbours import Windows, three_point
from emcorr.chamber.estimation.pooled import Pooled
from emcorr.core.types import BoolArray, FloatArray

Logarithm: TypeAlias = Callable[[Pooled], tuple[FloatArray, FloatArray]]

_WINDOW, _FEWEST_TERMS = 513, 32


class Interval(NamedTuple):
    """The factor from a value to each end, and the variance seen over a Gaussian field's."""

    factor: FloatArray
    excess: FloatArray  # NaN where there are too few frequencies to see it


class Intervals(NamedTuple):
    """What the intervals of both figures rest on."""

    single: Pooled
    pooled: Pooled
    frequency: FloatArray
    apart: int  # frequencies so far apart do not cohere
    extent: FloatArray
    spread: FloatArray | float  # a factor on the Gaussian variance

    def of(self, logarithm: Logarithm, answered: BoolArray) -> Interval:
        """For one of the logarithms of `Pooled`."""
        pooled = self.pooled
        variance = logarithm(pooled)[1] * self.spread
        # Single frequencies measure the excess better, but pools can show more of it.
        excess, freedom = self._excess(self.single, logarithm, answered)
        half = self._half_width(variance, excess, freedom)
        if (pooling := pooled.windows.sizes > 1).any():
            wider = self._half_width(variance, *self._excess(pooled, logarithm, answered))
            # The bias of a short sweep, from the power lost with its mean, is not pooled away.
            half = np.where(pooling, np.hypot(np.maximum(half, wider), 4 / self.extent), half)
        return Interval(np.exp(half), excess)

    def _half_width(
        self, variance: FloatArray, excess: FloatArray, freedom: FloatArray
    ) -> FloatArray:
        """By Student's t. The Gaussian variance and its excess are both estimates."""
        excess = np.fmax(excess, 1)
        doubt = 8 / (self.extent * self.pooled.independent) + (1 - 1 / excess) / np.fmax(freedom, 1)
        return np.asarray(special.stdtrit(1 / doubt, 0.975) * np.sqrt(variance * excess))

    def _excess(
        self, sums: Pooled, logarithm: Logarithm, answered: BoolArray
    ) -> tuple[FloatArray, FloatArray]:
        """From second differences across frequency, with about its degrees of freedom."""
        y, variance = logarithm(sums)
        y, variance = np.where(answered, y, np.nan), variance * self.spread
        gap = np.maximum(self.apart, 2 * sums.windows.sizes)
        second = three_point(y, -2, gap, self.frequency)
        expected = three_point(variance, 4, gap, self.frequency)
        valid = np.isfinite(second + expected)
        terms = np.where(valid, [second**2, expected, np.ones(y.size)], 0)
        seen, gaussian, count = Windows.of(np.maximum(_WINDOW, 16 * gap)).sum(terms)
        enough = count >= np.maximum(2 * gap, _FEWEST_TERMS)
        return np.where(enough, seen / gaussian, np.nan), 2 * count / gap

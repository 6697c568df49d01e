"""Positive figures with 95 % intervals, and the intervals of their products."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from emcorr.chamber.averaging.variables import with_ends
from emcorr.core.types import FloatArray

TAILS = (0.025, 0.975)


@dataclass(frozen=True, slots=True, eq=False)
class Bounded:
    """Values, and how far their intervals reach below and above them in the natural logarithm.

    In a product of independent figures the reaches on each side add as squares. That is Zou and
    Donner's recovery of variances from intervals, and it keeps their lopsidedness.
    """

    value: FloatArray
    below: FloatArray
    above: FloatArray

    @classmethod
    def between(cls, value: ArrayLike, low: ArrayLike, high: ArrayLike) -> "Bounded":
        """From the ends of the intervals."""
        value = np.asarray(value, float)
        return cls(value, np.log(value / np.asarray(low)), np.log(np.asarray(high) / value))

    @classmethod
    def exact(cls, value: ArrayLike) -> "Bounded":
        """With no doubt."""
        return cls.within(value, 0)

    @classmethod
    def within(cls, value: ArrayLike, reach: ArrayLike) -> "Bounded":
        """With the same reach on both sides."""
        value, reach = np.broadcast_arrays(np.asarray(value, float), np.asarray(reach, float))
        return cls(value, reach, reach)

    @classmethod
    def mean_power(cls, value: ArrayLike, samples: ArrayLike) -> "Bounded":
        """A mean of so many independent, exponential powers: χ² with twice as many degrees."""
        low, high = (special.gammaincinv(samples, tail) / samples for tail in TAILS)
        return cls(np.asarray(value, float), np.log(high), -np.log(low))

    @classmethod
    def stack(cls, rows: Sequence["Bounded"]) -> "Bounded":
        """Along a new first axis."""
        return cls(*np.stack([(row.value, row.below, row.above) for row in rows], axis=1))

    @property
    def low(self) -> FloatArray:
        """The lower ends."""
        return np.asarray(self.value * np.exp(-self.below))

    @property
    def high(self) -> FloatArray:
        """The upper ends."""
        return np.asarray(self.value * np.exp(self.above))

    def __mul__(self, other: "Bounded") -> "Bounded":
        below, above = np.hypot(self.below, other.below), np.hypot(self.above, other.above)
        return Bounded(self.value * other.value, below, above)

    def __pow__(self, power: float) -> "Bounded":
        below, above = (self.below, self.above) if power > 0 else (self.above, self.below)
        return Bounded(self.value**power, abs(power) * below, abs(power) * above)

    def __truediv__(self, other: "Bounded") -> "Bounded":
        return self * other**-1

    def each(self, change: Callable[[FloatArray], FloatArray]) -> "Bounded":
        """The values and both reaches, picked or interpolated alike."""
        return Bounded(change(self.value), change(self.below), change(self.above))

    def at_least(self, reach: FloatArray) -> "Bounded":
        """Widened to this reach, where that is known and is larger."""
        return Bounded(self.value, np.fmax(self.below, reach), np.fmax(self.above, reach))

    def variables(self, name: str, dims: Any, meaning: str, units: str = "1") -> dict[str, Any]:
        """For a Dataset."""
        return with_ends(name, dims, (self.value, self.low, self.high), meaning, units)


def student(degrees: ArrayLike) -> FloatArray:
    """How many estimated standard errors a 95 % interval reaches. NaN for no degrees."""
    return np.asarray(special.stdtrit(degrees, TAILS[1]))

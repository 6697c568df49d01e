"""Means and spreads over the positions of a probe or an antenna, with their intervals."""

from typing import NamedTuple

import numpy as np

from emcorr.chamber.averaging.bounds import Bounded, student
from emcorr.core.types import FloatArray, IntArray


class Moments(NamedTuple):
    """Of the known values along the first axis."""

    size: IntArray
    mean: FloatArray
    spread: FloatArray  # s/mean, with the divisor n − 1

    @classmethod
    def of(cls, values: FloatArray) -> "Moments":
        """NaN where there are too few."""
        count = (~np.isnan(values)).sum(axis=0)
        mean = np.nansum(values, axis=0) / count
        squares = np.nansum((values / mean - 1) ** 2, axis=0)
        return cls(count, mean, np.sqrt(np.where(count > 1, squares / (count - 1), np.nan)))


def mean_over(values: FloatArray, alone: Bounded) -> Bounded:
    """With Student's interval on the logarithm. At one position it has the reach of `alone`."""
    count, mean, spread = Moments.of(values)
    reach = student(count - 1) * spread / np.sqrt(count)
    below, above = (np.where(count == 1, side, reach) for side in (alone.below, alone.above))
    return Bounded(mean, below, above)

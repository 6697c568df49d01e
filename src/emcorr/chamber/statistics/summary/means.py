"""Means over a band, with intervals that allow for the correlation of neighbouring frequencies."""

from typing import NamedTuple

import numpy as np
from scipy import special

from emcorr.chamber.statistics.scatter import Uncertainty
from emcorr.core.types import FloatArray

_FEWEST_BATCHES, _MOST_BATCHES = 6, 32
_RUNS_IN_A_BATCH = 4
_CHANCE = 0.01


class Mean(NamedTuple):
    """With its standard error, and the degrees of freedom of that."""

    value: float
    error: float
    freedom: float

    def interval(self) -> tuple[float, float, float]:
        """The value and its ends, by Student's t."""
        half = float(special.stdtrit(self.freedom, 0.975)) * self.error
        return self.value, self.value - half, self.value + half

    def of_power(self, offset: float = 0.0) -> tuple[float, float, float]:
        """The same for a value that is a mean of powers, less an offset."""
        total = np.array(self.value + offset)
        low, high = Uncertainty(self.error / total, np.array(self.freedom)).interval(total)
        return self.value, float(low) - offset, float(high) - offset


def mean(values: FloatArray, errors: FloatArray, run: FloatArray) -> Mean:
    """Of values (position, frequency), given their standard errors and how many count as one.

    NaN is left out. Positions are taken as independent. If their means differ by more than chance,
    the error is from their scatter.
    """
    found, known = _along(values, errors, run), np.isfinite(values)
    if (places := int(known.any(axis=1).sum())) < 2:
        return found
    means = np.nanmean(np.where(known, values, np.nan)[known.any(axis=1)], axis=1)
    error = float(means.std(ddof=1) / places**0.5)
    chance = special.fdtri(places - 1, min(found.freedom, 1e6), 1 - _CHANCE)
    return Mean(found.value, error, places - 1) if error**2 > chance * found.error**2 else found


def _along(values: FloatArray, errors: FloatArray, run: FloatArray) -> Mean:
    """The error is the larger of what those give and what batches of frequencies show."""
    known = np.isfinite(values)
    if not known.any():
        return Mean(np.nan, np.nan, np.inf)
    taken = known.any(axis=0)
    value, together = float(values[known].mean()), np.minimum(run, taken.sum())
    squares = (errors**2 * together)[known]
    variance = float(np.nansum(squares) / np.isfinite(squares).sum() / known.sum())

    series = np.where(known, values, 0).sum(axis=0)[taken] / known.sum(axis=0)[taken]
    count = min(int(series.size / (_RUNS_IN_A_BATCH * run[known].mean())), _MOST_BATCHES)
    if count < _FEWEST_BATCHES:
        return Mean(value, variance**0.5, np.inf)
    batches = np.array([batch.mean() for batch in np.array_split(series, count)])
    # The band's own slope and curvature are no error.
    seen = float(np.mean(np.diff(batches, 3) ** 2) / 20 / count)
    if not seen > variance:
        return Mean(value, variance**0.5, np.inf)
    return Mean(value, seen**0.5, (count - 3) / 2.3 / (1 - variance / seen) ** 2)

"""Sums over a campaign, and how many independent frequencies they hold.

One sweep is too noisy to show how it closes, drifts or repeats, so each is judged on a sum over
frequencies. A few hundred settle it, so the sums take at most that many, evenly spread.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.chamber.segments import spread
from emcorr.core.types import ComplexArray, FloatArray, IntArray

_SAMPLE = 256
_MOST_KEPT = 1 << 20  # values


@dataclass(frozen=True)
class Sample:
    """The frequencies that the sums take. `run` neighbours count as one."""

    sweeps: Sweeps
    run: float
    _kept: dict[int, ComplexArray] = field(default_factory=dict)  # blocks that were read before

    @cached_property
    def which(self) -> IntArray:
        """Their indices. A sweep with long gaps has no say."""
        return spread(np.flatnonzero(self.sweeps.complete), _SAMPLE)

    @property
    def independent(self) -> float:
        """How many independent frequencies they are worth."""
        return max(min(self.which.size, len(self.sweeps) / self.run), 1.0)

    @property
    def count(self) -> float:
        """The number of frequencies for the limits, which allow for runs of about four."""
        return min(self.which.size, max(4 * self.independent - 3, 1.0))

    @property
    def limit(self) -> float:
        """The ratio of two mean squares that chance does not reach."""
        return 3 + 25 / math.sqrt(self.count) + 500 / self.count * self.sweeps.is_power

    def mean(self, function: Callable[[ComplexArray], NDArray[Any]]) -> NDArray[Any]:
        """The mean over the frequencies of a function that gives a row for each sweep."""
        parts = self.sweeps.in_blocks(lambda i: function(self._read(i)).sum(axis=0), self.which)
        return np.asarray(sum(parts) / self.which.size)

    def _read(self, block: IntArray) -> ComplexArray:
        if (x := self._kept.get(block[0])) is None:
            x = self.sweeps.stirred(block)
            if self.which.size * self.sweeps.length <= _MOST_KEPT:
                self._kept[block[0]] = x
        return x


def unit_rows(rows: FloatArray) -> FloatArray:
    """Each scaled to a sum of 1, unless it is zero."""
    totals = rows.sum(axis=1, keepdims=True)
    return np.asarray(rows / np.where(totals > 0, totals, 1))

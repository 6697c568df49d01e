"""The sums of each pool of frequencies, and the moments and variances that follow from them."""

from typing import Any

import numpy as np

from emcorr.chamber.estimation import neighbours
from emcorr.chamber.estimation.neighbours import Windows
from emcorr.chamber.estimation.periodogram import Sums
from emcorr.chamber.estimation.survey import Survey
from emcorr.core.types import BoolArray, FloatArray


class Pooled:
    """To add the sums is to average the periodograms. Moments are in bins."""

    def __init__(self, own: Sums, windows: Windows, survey: Survey) -> None:
        self.windows, self._own = windows, own
        self.length, self._redundancy = survey.periodogram.length, survey.periodogram.redundancy
        self._members = windows.sum(own.floor > 0)
        self.independent: FloatArray = neighbours.independent(survey.coherence)[
            self._members.astype(int)
        ]
        totals = windows.sum(own.moments)
        self._power = totals[0]
        self.moments: FloatArray = totals / self._power
        self.snr: FloatArray = self._power / (self.length * windows.sum(own.floor))

    def mean(self, values: FloatArray) -> FloatArray:
        """Over the members that have a spectrum."""
        return self.windows.sum(values) / self._members

    def floor_share(self, order: int) -> FloatArray:
        """What the whole floor would add to a moment, relative to it."""
        added = (self.length / 2) ** order / (order + 1) / self.snr
        return np.asarray(added / self.moments[order])

    def spur_share(self) -> FloatArray:
        """What the lines beyond the band would add to λ2, relative to it."""
        return np.asarray(self.windows.sum(self._own.spurs) / self._power / self.moments[2])

    def edge_share(self) -> FloatArray:
        """The part of λ2 that lies below the edge of the signal."""
        power, second = self.windows.sum(self._own.to_edge)
        return np.asarray(second / power / self.moments[2])

    def flat(self, frequencies: FloatArray | float) -> BoolArray:
        """Whether the floor is, to the precision that so many independent frequencies give."""
        error = np.sqrt(8 * self._redundancy / (self.length * frequencies))
        here = self._slope(self.windows) / error
        beside = self._slope(Windows.of(np.maximum(self.windows.sizes, 9))) / error
        # Of many frequencies, a few seem to slope by chance. Then their neighbours do not.
        return np.asarray((here < 3) | ((here < 5) & (beside < 1.5)))

    def coloured(self) -> BoolArray:
        """Where many frequencies together show a slope that could raise κ."""
        around = Windows.of(np.full(self.snr.size, 65))
        error = np.sqrt(8 * self._redundancy / (self.length * around.sum(self._own.floor > 0)))
        return np.asarray(
            (self._slope(around) > np.maximum(5 * error, 0.08)) & (self.floor_share(4) > 1)
        )

    def _slope(self, windows: Windows) -> FloatArray:
        """How far the third quarter of the spectrum stands above the floor, as a fraction."""
        return windows.sum(self._own.third_quarter) / windows.sum(self._own.floor) - 1

    def log_lambda2(self) -> tuple[FloatArray, FloatArray]:
        """The logarithm of λ2, and its variance in a Gaussian field."""
        second = self.moments[2]
        return np.log(second), self._variance([-1, 1 / second, 0])

    def log_shape(self) -> tuple[FloatArray, FloatArray]:
        """The logarithm of 1 + κ, and its variance in a Gaussian field."""
        second, fourth = self.moments[2], self.moments[4]
        return np.log(fourth / (6 * second**2)), self._variance([1, -2 / second, 1 / fourth])

    def _variance(self, psi: list[Any]) -> FloatArray:
        """Of a figure that moves by ψ = psi·(1, k², k⁴) times the share that a bin k gains."""
        own, members = self._own, self._members
        ordinates = self.windows.sum(own.variances * own.moments[0] ** 2)
        scatter = sum(
            a * b * ordinates[i + j] for i, a in enumerate(psi) for j, b in enumerate(psi)
        )
        floor = sum(a * b for a, b in zip(psi, self.windows.sum(own.floor_errors), strict=True))
        total = scatter * members / self.independent + floor**2 / members
        return np.asarray(total / self._power**2)

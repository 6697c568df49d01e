"""The neighbours of a frequency, how a power scatters among them, and the interval that follows."""

from typing import NamedTuple

import numpy as np
from scipy import special

from emcorr.chamber.estimation.neighbours import CURVED, Windows, three_point
from emcorr.core.types import BoolArray, FloatArray

Z = float(special.ndtri(0.975))
_RUNS, _WIDE = 256, 2049  # a window holds so many independent frequencies, or so many in all,
_RUNS_IF_DENSE = 26  # but at least so many runs: at an end of the band, ten of them still count
_FEWEST_RUNS = 10


class Neighbourhood(NamedTuple):
    """Rising frequencies, and how many neighbours of each are worth one independent frequency."""

    frequency: FloatArray
    run: FloatArray

    def windows(self, reach: float) -> Windows:
        """Those within a share of each frequency."""
        sizes = np.clip(_WIDE, _RUNS_IF_DENSE * self.run, _RUNS * self.run)
        start, stop, _ = Windows.of(sizes.astype(np.int64) | 1)
        if np.isfinite(self.frequency).all():
            size = abs(self.frequency) * reach
            start = np.maximum(start, np.searchsorted(self.frequency, self.frequency - size))
            stop = np.minimum(stop, np.searchsorted(self.frequency, self.frequency + size, "right"))
        return Windows(start, stop)

    def worth(self, windows: Windows, members: BoolArray) -> FloatArray:
        """How many independent frequencies the members of each window make."""
        return np.asarray(np.maximum(windows.sum(members) / self.run, 1))

    def scatter(self, values: FloatArray) -> "Uncertainty":
        """Of positive values about a smooth curve, from second differences of their logarithm."""
        gap = np.ceil(3 * self.run - 2.5).clip(1, values.size).astype(np.int64)
        second = three_point(np.log(values), -2, gap, self.frequency)
        valid, windows = np.isfinite(second), self.windows(2 * CURVED)
        variance = windows.sum(np.where(valid, second**2, 0)) / windows.sum(valid) / 6
        runs = self.worth(windows, valid)
        # A gamma variable of shape ν has the relative variance 1/ν, and its logarithm 1/(ν - 1/2).
        relative = np.sqrt(variance / (1 + variance / 2))
        return Uncertainty(np.where(runs >= _FEWEST_RUNS, relative, np.nan), runs / 2)


class Uncertainty(NamedTuple):
    """A relative standard deviation, with the degrees of freedom of that figure."""

    relative: FloatArray
    freedom: FloatArray

    def at_least(self, theory: FloatArray) -> "Uncertainty":
        """The larger of the two. Only the excess over theory is in doubt."""
        larger = np.where(np.isnan(theory), np.nan, np.fmax(self.relative, theory))
        return Uncertainty(larger, self.freedom / (1 - (theory / larger) ** 2).clip(1e-6))

    def exceeds(self, limit: FloatArray) -> BoolArray:
        """Where it is past a limit, by more than chance would take it."""
        chance = special.chdtri(self.freedom, 0.01) / self.freedom
        return np.asarray(self.relative**2 > chance * limit**2)

    def interval(self, value: FloatArray) -> tuple[FloatArray, FloatArray]:
        """For the expectation of a mean of powers, which has a gamma distribution."""
        shape = 1 / self.relative.clip(1e-9) ** 2
        low, high = (shape / special.gammaincinv(shape, q) for q in (0.975, 0.025))
        return value * low**self._widening, value * high**self._widening

    def ratio_interval(self, value: FloatArray) -> tuple[FloatArray, FloatArray]:
        """For a ratio of such means, whose logarithm is symmetric."""
        factor = np.exp(Z * self._widening * self.relative * np.sqrt(1 + self.relative**2 / 2))
        return value / factor, value * factor

    @property
    def _widening(self) -> FloatArray:
        return np.asarray(special.stdtrit(self.freedom.clip(1), 0.975) / Z)

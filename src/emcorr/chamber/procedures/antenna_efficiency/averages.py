"""Products of the stirred powers of several runs, each averaged over a band first."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, reduce
from operator import mul

import numpy as np
import xarray as xr

from emcorr.chamber.averaging.bounds import Bounded, student
from emcorr.chamber.averaging.moments import Moments
from emcorr.chamber.averaging.runs import checked
from emcorr.chamber.averaging.stirred import Stirred, stirred
from emcorr.chamber.procedures.antenna_efficiency.methods import Path
from emcorr.core.types import BoolArray, FloatArray

_FEWEST_WAVES, _MOST_WAVES = 3, 30
_PER_WAVE = 6  # independent frequencies, so that the waves are slow against the coherence


class Averages:
    """`parts` and `weights` have, for each run, its bands and a factor for each frequency."""

    def __init__(
        self,
        runs: Sequence[xr.Dataset],
        parts: Sequence[list[slice]],
        weights: Sequence[FloatArray],
    ) -> None:
        self._runs, self._parts, self._weights = runs, parts, weights
        self._of = cache(self._bands)

    def product(self, factors: Mapping[Path, float]) -> Bounded:
        """Its interval is the wider of an ideal chamber's and that from the scatter in the band."""
        powers = list(factors.values())
        terms = [self._mean(path) ** power for path, power in factors.items()]
        scatter = [_reach(band, powers) for band in zip(*map(self._of, factors), strict=True)]
        doubts = np.array([[part.doubt for part in self._of(path)] for path in factors])
        # The paths share their stirrer, so the mean takes about as much from each.
        doubt = np.maximum(abs(powers @ doubts), np.linalg.norm(doubts.T * powers, axis=1) / 2)
        return reduce(mul, terms).at_least(np.array(scatter)) * Bounded(np.ones(1), doubt, doubt)

    def accepted(self, paths: Sequence[Path]) -> FloatArray:
        """The mismatch factors (path, band). With no path, one row of NaN."""
        rows = [[Moments.of(part.accepted).mean for part in self._of(path)] for path in paths]
        return np.array(rows or np.full((1, len(self._parts[0])), np.nan))

    def left(self, paths: Sequence[Path]) -> FloatArray:
        """By how much the mean of those is too low, by band."""
        rows = [[part.left for part in self._of(path)] for path in paths]
        return np.asarray(np.mean(rows, axis=0)) if rows else np.zeros(len(self._parts[0]))

    def fewest(self, paths: Iterable[Path], count: str) -> FloatArray:
        """The least of the paths' counts of this name, by band."""
        return np.min([[getattr(part, count) for part in self._of(p)] for p in paths], axis=0)  # type: ignore[no-any-return]

    def narrow(self, paths: Iterable[Path]) -> BoolArray:
        """The bands whose scatter cannot be measured."""
        return np.array([not _waves(band) for band in zip(*map(self._of, paths), strict=True)])

    def _bands(self, path: Path) -> list[Stirred]:
        variable, found = checked(self._runs[path.run], path.name), []
        for part in self._parts[path.run]:
            weights = self._weights[path.run][part]
            one = stirred(variable[..., part], path.name) if weights.size else None
            found.append(
                one._replace(power=one.power * weights) if one else Stirred(weights, weights)
            )
        return found

    def _mean(self, path: Path) -> Bounded:
        means = [Moments.of(part.power).mean for part in self._of(path)]
        return Bounded.mean_power(means, self.fewest([path], "samples"))


def _waves(band: Sequence[Stirred]) -> int:
    """How many serve to measure the scatter, or 0 if they are too few."""
    counts = [[part.frequencies, (~np.isnan(part.power)).sum()] for part in band]
    waves = np.min(counts) / _PER_WAVE
    return int(min(waves, _MOST_WAVES)) if waves >= _FEWEST_WAVES else 0


def _reach(band: Sequence[Stirred], powers: Sequence[float]) -> float:
    """Of the interval of a product, from its scatter across the band.

    To first order its logarithm moves as the mean of Σ power·v/v̄ over the frequencies. The slow
    cosines of that series scatter as its mean does, whatever ties states, frequencies and paths.
    """
    if not (count := _waves(band)):
        return math.nan
    waves = [_cosines(part.power / np.nanmean(part.power), count) for part in band]
    return float(student(count) * np.sqrt(np.mean(np.dot(powers, waves) ** 2)))


def _cosines(series: FloatArray, count: int) -> FloatArray:
    """Orthogonal to a straight line, which is the antenna's own change across the band."""
    known = ~np.isnan(series)
    x = ((np.arange(known.sum()) + 0.5) / known.sum())[:, None]
    waves = np.hstack([x**0, x, np.cos(math.pi * x * np.arange(2, count + 2))])
    basis, triangle = np.linalg.qr(waves)
    sizes = series[known] @ basis * np.sign(triangle.diagonal())
    return np.asarray(sizes[2:] / math.sqrt(x.size))

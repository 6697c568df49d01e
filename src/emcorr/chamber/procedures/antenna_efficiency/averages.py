"""Products of the stirred powers of several runs, each averaged over a band first."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from operator import mul

import numpy as np

from emcorr.chamber import missing
from emcorr.chamber.averaging.bounds import Bounded, student
from emcorr.chamber.procedures.antenna_efficiency.methods import Path
from emcorr.chamber.procedures.antenna_efficiency.parts import Part, Parts
from emcorr.core.types import FloatArray

_FEWEST_WAVES, _MOST_WAVES = 3, 30
_PER_WAVE = 6  # independent frequencies, so that the waves are slow against the coherence


def product(parts: Parts, factors: Mapping[Path, float], *, matched: bool = False) -> Bounded:
    """Its interval is the wider of an ideal chamber's and that from the scatter in the band.

    Where it is to be divided by its `mismatch`, so `matched`, the change of that is no scatter.
    """
    powers = np.array(list(factors.values()))
    means, samples = (parts.table(factors, name) for name in ("mean", "stirred.samples"))
    terms = [Bounded.mean_power(*pair) for pair in zip(means, samples, strict=True)]
    scatter = []
    for band, waves in enumerate(wave_counts(parts, factors)):
        series = [
            parts.of(p)[band].power / (parts.shape(p, band) if matched else 1) for p in factors
        ]
        scatter.append(_reach(series, powers, waves))
    restored = parts.table(factors, "stirred.doubt")
    # The paths share their stirrer, so the mean takes about as much from each.
    doubt = np.maximum(abs(powers @ restored), np.linalg.norm(restored.T * powers, axis=1) / 2)
    floors = np.nan_to_num(parts.table(factors, "noise.doubt") / parts.table(factors, "signal"))
    doubt = np.hypot(doubt, np.linalg.norm(floors.T * powers, axis=1))
    found = reduce(mul, map(pow, terms, powers))
    return found.at_least(np.array(scatter)) * Bounded.within(1, doubt)


def mismatch(parts: Parts, reflections: Sequence[Path], factors: Mapping[Path, float]) -> Bounded:
    """That of one antenna, weighted across each band as it is in the `product` of the factors.

    The mean reflection holds some stirred power. That lowers the factor, and beats with the true
    reflection. Only its first delays beat alike at all frequencies.
    """
    mean, left, frequencies, positions = (
        missing.mean(parts.table(reflections, name), 0)
        for name in ("accepted", "stirred.left", "stirred.frequencies", "stirred.positions")
    )
    mean[~(mean > 0)] = np.nan
    shapes = [[missing.mean(parts.shape(p, i), 0) for p in factors] for i in range(parts.count)]
    weight = np.prod(np.power(shapes, list(factors.values())), axis=1)
    samples = np.fmax(frequencies / 2, 1) * positions * len(reflections)
    error = student(math.inf) * np.sqrt(2 * (1 - mean) * left / samples) / (mean + left)
    below, above = -np.log((1 - error).clip(0)), np.log1p(error) + np.log1p(left / mean)
    return Bounded(mean * weight, below, above)


def wave_counts(parts: Parts, paths: Iterable[Path]) -> list[int]:
    """For each band, how many waves serve to measure its scatter: 0 if they are too few."""
    return [_waves(band) for band in zip(*map(parts.of, paths), strict=True)]


def _waves(band: Sequence[Part]) -> int:
    counts = [[part.stirred.frequencies, (~np.isnan(part.power)).sum()] for part in band]
    waves = np.min(counts) / _PER_WAVE
    return int(min(waves, _MOST_WAVES)) if waves >= _FEWEST_WAVES else 0


def _reach(series: Sequence[FloatArray], powers: FloatArray, count: int) -> float:
    """Of the interval of a product, from its scatter across the band.

    To first order its logarithm moves as the mean of Σ power·v/v̄ over the frequencies. The slow
    cosines of that series scatter as its mean does, whatever ties states, frequencies and paths.
    """
    if not count:
        return math.nan
    waves = [_cosines(one / np.nanmean(one), count) for one in series]
    return float(student(count) * np.sqrt(np.mean(np.dot(powers, waves) ** 2)))


def _cosines(series: FloatArray, count: int) -> FloatArray:
    """Orthogonal to a straight line, which is the antenna's own change across the band."""
    known = ~np.isnan(series)
    x = ((np.arange(known.sum()) + 0.5) / known.sum())[:, None]
    waves = np.hstack([x**0, x, np.cos(math.pi * x * np.arange(2, count + 2))])
    basis, triangle = np.linalg.qr(waves)
    sizes = series[known] @ basis * np.sign(triangle.diagonal())
    return np.asarray(sizes[2:] / math.sqrt(x.size))

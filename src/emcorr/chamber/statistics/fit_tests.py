"""Tests of fit that keep their false-alarm rate, with fitted parameters and correlated states.

The states are thinned until they are independent. The p-values come from ideal sets of samples,
each refitted, which are drawn once for a process and always from the same seed.
"""

from functools import cache

import numpy as np

from emcorr.chamber.estimation.sweeps import Sweeps, squared_modulus
from emcorr.chamber.statistics import laws
from emcorr.chamber.statistics.counts import Counts
from emcorr.core.types import BoolArray, ComplexArray, FloatArray, IntArray

FEWEST = 5
_SIZES = np.array([5, 6, 8, 12, 28])  # of the ideal sets: more samples change next to nothing
_SETS, _BATCHES = 60_000, 40  # all at once they would take 200 MB
_K_EDGES = np.array([1e-9, 0.15, 0.5, 1.0, 2.0, 5.0, 20.0])  # classes of the fitted K factor
_CHANCES = np.concatenate([np.linspace(1, 0.04, 49), np.geomspace(0.03, 0.003, 6)])


def tests(sweeps: Sweeps, counts: Counts) -> dict[str, FloatArray]:
    """The statistics and their p-values."""
    parts = [
        _statistics(sweeps.part(which), counts.stride[which], states)
        for which, states in counts.unlike
    ]
    everything, squares, gap, n, rice, k = np.concatenate(parts, axis=1)
    enough = (n >= FEWEST) & np.isfinite(squares + rice)
    chances = np.full((3, n.size), np.nan)
    sizes = _SIZES[abs(1 / _SIZES - 1 / n[:, None]).argmin(axis=1)]
    for size in np.unique(sizes[enough]).tolist():
        these = enough & (sizes == size)
        of_squares, of_gap = _exponential_points(size)
        chances[0, these] = _chance(squares[these], of_squares)
        chances[1, these] = _chance(gap[these].clip(0) ** 2, of_gap)
        for index, points in enumerate(_rice_points(size, sweeps.is_power)):
            alike = these & (np.digitize(k, _K_EDGES) == index)
            chances[2, alike] = _chance(rice[alike], points)
    found = {"anderson_darling_all_states": everything, "tested_states": np.where(enough, n, 0)}
    names = "anderson_darling", "kolmogorov_smirnov", "rice"
    for name, statistic, chance in zip(names, (squares, gap, rice), chances, strict=True):
        found |= {name: np.where(enough, statistic, np.nan), f"{name}_p": chance}
    return found


def _statistics(sweeps: Sweeps, stride: IntArray, states: BoolArray) -> FloatArray:
    last = int(np.flatnonzero(states)[-1])

    def block(which: IntArray) -> FloatArray:
        x, apart = sweeps.raw(which), stride[which, None]
        everything = laws.exponential_squares(np.sort(sweeps.power(x)))
        steps = apart * np.arange(last // apart.min() + 1)
        # The end of a turn is close to its start.
        used = steps <= last - (apart - 1) * sweeps.periodic
        steps, rows = steps.clip(max=last), np.arange(which.size)[:, None]
        stale = (steps > 0) & (x[rows, steps] == x[rows, steps - 1])
        x = np.where(used & states[steps] & ~stale, x[rows, steps], np.nan)
        power = np.sort(sweeps.power(x))
        rice = _against_rice(x, power, sweeps.is_power)
        return np.array([everything, *laws.exponential(power), *rice])

    return np.concatenate(sweeps.in_blocks(block), axis=1)


def _against_rice(x: ComplexArray, power: FloatArray, is_power: bool) -> FloatArray:
    """The statistic and the fitted K, from the samples and their sorted powers."""
    k = laws.k_of_powers(power) if is_power else laws.k_of_fields(x, power)
    return np.array([laws.rice(power, k), k[:, 0]])


def _chance(statistic: FloatArray, points: FloatArray) -> FloatArray:
    """Past the last of the `points`, the tail goes on falling exponentially."""
    logs = np.log(_CHANCES)
    slope = (logs[-1] - logs[-8]) / (points[-1] - points[-8])
    beyond = (statistic - points[-1]).clip(0)
    return np.asarray(np.exp(np.interp(statistic, points, logs) + slope * beyond))


@cache
def _exponential_points(size: int) -> FloatArray:
    """The values of A² and D² that ideal sets pass with each of `_CHANCES`."""
    random = np.random.default_rng(size)

    def batch() -> FloatArray:
        gaps = random.exponential(size=(_SETS // _BATCHES, size)) / np.arange(size, 0, -1)
        return laws.exponential(gaps.cumsum(axis=1))  # these sums are sorted samples

    squares, gap, _ = np.hstack([batch() for _ in range(_BATCHES)])
    return np.asarray(np.quantile([squares, gap.clip(0) ** 2], 1 - _CHANCES, axis=1).T)


@cache
def _rice_points(size: int, is_power: bool) -> list[FloatArray]:
    """The same for Rice's law, in each class of the fitted K.

    The mean and variance of complex samples are sufficient, so the true K then has no say.
    """
    random = np.random.default_rng([size, is_power])
    places = random.uniform(-0.05, 0.95, (_BATCHES, _SETS // _BATCHES, 1)).clip(0)

    def batch(place: FloatArray) -> FloatArray:
        x = random.standard_normal((len(place), 2 * size)).view(complex) + 2 * place / (1 - place)
        return _against_rice(x, np.sort(squared_modulus(x)), is_power)

    statistic, k = np.hstack([batch(place) for place in places])
    classes = np.digitize(k, _K_EDGES)
    if not is_power:  # a fitted K of exactly 0 is no class of its own
        classes = classes.clip(1)
    members = (classes == max(index, classes.min()) for index in range(_K_EDGES.size + 1))
    return [np.quantile(statistic[these], 1 - _CHANCES) for these in members]

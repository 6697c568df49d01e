"""The maxima of an ideal chamber: Rayleigh fields, independent in state, axis and position.

The spread of a handful of maxima has no closed form. It is drawn, always from the same seed, so
that a result repeats. Its 2.5 % and 97.5 % points are good to 0.02 dB.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from emcorr.chamber.averaging.bounds import TAILS, Bounded
from emcorr.core.types import FloatArray, IntArray

_TRIALS, _MOST_DRAWS = 20_000, 1_000_000
_MOST_NODES = 16  # numbers of states that are drawn for. Between them the figures are interpolated


def spread(states: FloatArray, values: IntArray) -> FloatArray:
    """s/ē of so many maxima over so many states: its mean, and its 2.5 % and 97.5 % points."""
    out = np.full((3, states.size), np.nan)
    for count in np.unique(values[values > 1]).tolist():
        out[:, values == count] = _by_states(_spread, states[values == count], count)
    return out


def mean_of_maxima(states: FloatArray, values: int, power: float) -> Bounded:
    """A mean of 1, with the interval of its expectation. `power` is 1 for fields, 2 for squares."""
    _, low, high = _by_states(_mean, states, values, power)
    return Bounded(np.ones(states.shape), np.log(high), -np.log(low))


def _by_states(figures: Callable[..., FloatArray], states: FloatArray, *rest: float) -> FloatArray:
    nodes = np.unique(states[~np.isnan(states)])
    if not nodes.size:
        return np.full((3, states.size), np.nan)
    if nodes.size > _MOST_NODES:
        nodes = np.geomspace(nodes[0], nodes[-1], _MOST_NODES)
    table = np.transpose([figures(node, *rest) for node in nodes.tolist()])
    found = [np.interp(np.log(states), np.log(nodes), row) for row in table]
    return np.where(np.isnan(states), np.nan, found)


@lru_cache(maxsize=1024)
def _spread(states: float, values: int) -> FloatArray:
    maxima = _maxima(states, values)
    return _summary(maxima.std(axis=1, ddof=1) / maxima.mean(axis=1))


@lru_cache(maxsize=1024)
def _mean(states: float, values: int, power: float) -> FloatArray:
    means = (_maxima(states, values) ** power).mean(axis=1)
    return _summary(means / means.mean())


def _maxima(states: float, values: int) -> FloatArray:
    """Amplitudes (trials, values), from their distribution (1 − exp(−x²))^states."""
    trials = max(min(_TRIALS, _MOST_DRAWS // values), 200)
    logarithms = -np.random.default_rng(0).standard_exponential((trials, values))
    return np.asarray(np.sqrt(-np.log(-np.expm1(logarithms / states))))


def _summary(draws: FloatArray) -> FloatArray:
    return np.array([draws.mean(), *np.quantile(draws, TAILS)])

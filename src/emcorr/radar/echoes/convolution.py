"""A pulse of many lobes, convolved with a function that is a polynomial on each of its panels.

Against a polynomial, a whole run of lobes acts as one set of weights at the Gauss nodes of that
run. Those of runs of 1, 2, 4, ... lobes are found once. Any stretch of the pulse is then a few
runs and two broken ends, so that its cost grows with the logarithm of its length.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from emcorr.core.types import FloatArray, IntArray
from emcorr.radar import panels
from emcorr.radar.panels import TERMS

_CHUNK = 2048  # panels at a time, which stay in the cache


class Convolution:
    """For the power p(t) of a pulse, which is smooth on each of its `lobes` (n, 2)."""

    def __init__(self, power: Callable[[FloatArray], FloatArray], lobes: FloatArray) -> None:
        self._power, self._edges = power, np.append(lobes[:, 0], lobes[-1, 1])
        nodes, weights = panels.plain_rule(lobes, TERMS)
        self._levels = [(lobes, weights * power(nodes))]  # the runs, and their weights
        while count := len(self._levels[-1][0]) // 2 * 2:
            chunks = (panels.split(part[:count], _CHUNK) for part in self._levels[-1])
            runs, sums = zip(*map(_joined, *chunks), strict=True)
            self._levels.append((np.concatenate(runs), np.concatenate(sums)))

    def moments(self, t: FloatArray, spans: FloatArray) -> FloatArray:
        """∫ p(t - τ) P_k dτ over each of the `spans` (n, 2), as (times, spans, terms).

        P_k is Legendre's polynomial, with the span as its range from -1 to 1.
        """
        found = np.zeros((t.size, len(spans), TERMS))
        early, late = t[:, None] - spans[:, 1], t[:, None] - spans[:, 0]
        heard = np.argwhere((late > self._edges[0]) & (early < self._edges[-1]))
        for time, span in map(np.transpose, panels.split(heard, _CHUNK)):
            found[time, span] = self._of_pairs(t[time], spans[span])
        return found

    def _of_pairs(self, t: FloatArray, spans: FloatArray) -> FloatArray:
        """The moments (n, terms) for n times, each with a span of its own."""
        low, high = spans.T
        first: IntArray = np.searchsorted(self._edges, t - high)
        last: IntArray = np.searchsorted(self._edges, t - low, "right") - 1
        # The broken ends are measured in τ, where a short span keeps its digits.
        inner = np.clip(t - self._edges[[last, first]], low, high)
        inner = np.where(first <= last, inner, high)
        ends = np.stack([low, *inner, high], axis=1).reshape(-1, 2)
        tau, weights = (part.reshape(t.size, -1) for part in panels.plain_rule(ends, TERMS))
        found = _moments(spans, tau, weights * self._power(t[:, None] - tau))
        for runs, weights in self._levels:
            for odd, run in ((first % 2 == 1, first), (last % 2 == 1, last - 1)):
                used = np.flatnonzero(odd & (first < last))
                tau = t[used, None] - panels.plain_rule(runs[run[used]], TERMS)[0]
                found[used] += _moments(spans[used], tau, weights[run[used]])
            first, last = (first + 1) // 2, last // 2
            if not (first < last).any():
                break
        return found


def _joined(runs: FloatArray, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Each two neighbours as one run, with the weights that give the same moments."""
    both = runs.reshape(-1, 4)[:, ::3]
    nodes = panels.plain_rule(runs, TERMS)[0].reshape(len(both), -1)
    return both, _moments(both, nodes, weights.reshape(nodes.shape)) @ panels.TO_SERIES


def _moments(spans: FloatArray, nodes: FloatArray, weights: FloatArray) -> FloatArray:
    """Σ weights P_k(nodes) for each span, as (spans, terms)."""
    basis = legendre.legvander(2 * (nodes - spans[:, :1]) / np.diff(spans) - 1, TERMS - 1)
    return np.asarray(np.einsum("sn,snk->sk", weights, basis))

"""Sums over a campaign, and how many independent frequencies they hold.

One sweep is too noisy to show how it closes, drifts or repeats, so each is judged on a sum over
frequencies. A few hundred settle it, so the sums take at most that many, evenly spread.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.core.compiled import vector_kernel
from emcorr.core.types import ComplexArray, FloatArray, IntArray

_SAMPLE = 256
_MOST_KEPT = 1 << 20  # values
_RUNS, _ANCHORS = 8, 8  # the coherence is from so many runs, and so many frequencies in each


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


def spread(indices: IntArray, most: int) -> IntArray:
    """At `most` so many of them, evenly."""
    return np.unique(indices[np.linspace(0, indices.size - 1, most).round().astype(int)])


def unit_rows(rows: FloatArray) -> FloatArray:
    """Each scaled to a sum of 1, unless it is zero."""
    totals = rows.sum(axis=1, keepdims=True)
    return np.asarray(rows / np.where(totals > 0, totals, 1))


def coherence_of(sweeps: Sweeps, reach: int) -> FloatArray:
    """|r|² of the field between frequencies. r is averaged before it is squared, run by run."""
    reach = min(reach, len(sweeps) - 1)
    anchors = min(_ANCHORS, len(sweeps) - reach)
    steps = slice(None, None, math.ceil(sweeps.length / 4096))
    thinned = replace(sweeps, states=sweeps.states[steps].copy())
    starts = spread(np.arange(len(sweeps) - reach - anchors + 1), _RUNS)
    total = np.zeros(reach + 1)
    for start in starts:
        r = _run_correlation(thinned.stirred(start + np.arange(anchors + reach)), anchors)
        total += r.real if sweeps.is_power else abs(r) ** 2
    return np.concatenate([[1.0], total[1:].clip(0) / starts.size])


@vector_kernel
def _run_correlation(x: ComplexArray, anchors: int) -> ComplexArray:
    out, parts, norms = np.zeros(len(x) - anchors + 1, np.complex128), x.view(np.float64), []
    for row in parts:
        square = 0.0
        for value in row:
            square += value * value
        norms.append(math.sqrt(square))
    for a in range(anchors):
        for i in range(out.size):
            here, there, real, imag = x[a], x[a + i], 0.0, 0.0
            for t in range(here.size):
                real += here[t].real * there[t].real + here[t].imag * there[t].imag
                imag += here[t].real * there[t].imag - here[t].imag * there[t].real
            if norms[a] * norms[a + i] > 0:
                out[i] += complex(real, imag) / (anchors * norms[a] * norms[a + i])
    return out


def coherent_run(coherence: FloatArray) -> float:
    """Σ|r|² over all separations i, if |r|² falls as 1/(1 + (xi)²), as for an exponential decay."""
    if coherence.size < 2:
        return 1.0
    x = math.sqrt(1 / np.clip(coherence[1], 1e-9, 1 - 1e-12) - 1)
    if coherence[1] > 0.5 and coherence.size > 2:  # noise lowers all alike, so go by their fall
        halved = coherence[2:] < coherence[1] / 2
        far = 2 + int(halved.argmax() if halved.any() else halved.size - 1)
        fall = coherence[1] / max(coherence[far], 1e-9)
        x = min(x, math.sqrt(max(fall - 1, 1e-12) / max(far * far - fall, 1e-9)))
    return math.pi / x / math.tanh(math.pi / x)

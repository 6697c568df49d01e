"""How the fields at neighbouring frequencies are correlated, and how many are worth one."""

import math
from dataclasses import replace

import numpy as np

from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.chamber.segments import spread
from emcorr.core.types import ComplexArray, FloatArray, IntArray

_STRETCH, _REACH = 1000, 32  # in frequencies
_RUNS, _ANCHORS = 8, 8  # the coherence is from so many runs, and so many frequencies in each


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


def _run_correlation(x: ComplexArray, anchors: int) -> ComplexArray:
    """[i]: the mean, over the first few rows, of the correlation with the row i further on."""
    norms = np.sqrt(np.vecdot(x, x).real)
    rows = np.arange(anchors)[:, None] + np.arange(len(x) - anchors + 1)
    products = np.array(
        [np.vecdot(x[first], x[first : last + 1]) for first, last in rows[:, [0, -1]]]
    )
    scales = norms[:anchors, None] * norms[rows]
    return np.asarray((products / np.where(scales > 0, scales, np.inf)).mean(axis=0))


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


def stretches(sweeps: Sweeps) -> list[IntArray]:
    """The decay time and the stirrer's effect change with frequency, so each is taken alone."""
    return np.array_split(np.arange(len(sweeps)), max(len(sweeps) // _STRETCH, 1))


def runs(sweeps: Sweeps) -> FloatArray:
    """How many neighbours of each frequency are worth one independent frequency."""
    parts = stretches(sweeps)
    found = [coherent_run(coherence_of(sweeps.part(which), _REACH)) for which in parts]
    return np.repeat(np.clip(found, 1, len(sweeps)), [which.size for which in parts])

"""How the fields at neighbouring frequencies are correlated, and how many are worth one."""

import math
from dataclasses import replace

import numpy as np

from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.chamber.segments import spread
from emcorr.core.compiled import vector_kernel
from emcorr.core.types import ComplexArray, FloatArray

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

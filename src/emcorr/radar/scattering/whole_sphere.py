"""A law summed over the lit half of a sphere."""

import math
from collections.abc import Callable

import numpy as np

from emcorr.core.caveats import warn
from emcorr.core.quadrature import gauss_rule
from emcorr.core.types import FloatArray

_NODES = 12
_GOOD = 1e-10
_HALVINGS = 12


def integral(sigma0: Callable[[FloatArray], FloatArray], width: float) -> float:
    """2 ∫ σ⁰ sin θ dθ, on panels that shrink toward the peak and the limb, halved as they need."""
    nodes, weights = gauss_rule(_NODES)

    def by_panel(start: FloatArray, span: FloatArray) -> FloatArray:
        theta = start[:, None] + span[:, None] * nodes
        return 2 * span * ((sigma0(theta) * np.sin(theta)) @ weights)

    first, middle = min(width, 1) / 16, math.pi / 4
    rising = np.geomspace(first, middle, math.ceil(math.log2(middle / first)) + 1)
    edges = np.r_[0, rising, math.pi / 2 - middle / 4.0 ** np.arange(1, 16), math.pi / 2]
    start, span = edges[:-1], np.diff(edges)
    whole, total = by_panel(start, span), 0.0
    for _ in range(_HALVINGS):
        start, span = np.r_[start, start + span / 2], np.r_[span, span] / 2
        halves = by_panel(start, span)
        change = np.abs(halves.reshape(2, -1).sum(axis=0) - whole)
        settled = np.tile(change <= _GOOD * (total + halves.sum()), 2)
        total += halves[settled].sum()
        start, span, whole = start[~settled], span[~settled], halves[~settled]
        if not 0 < start.size < 500:
            break
    total += whole.sum()
    if start.size and change.sum() > 1e-6 * total:
        error = change.sum() / total
        warn("few-digits", f"The whole sphere's cross-section has a relative error of {error:.0e}.")
    return total

"""Gauss rules on many panels at once, each halved until its share of the sum settles."""

import math
from collections.abc import Callable

import numpy as np

from emcorr.core.quadrature import gauss_rule
from emcorr.core.types import FloatArray

MOST_NODES = 4_000_000  # in all
_GOOD = 1e-9  # a relative error
_HALVINGS = 40


def integrate(
    f: Callable[[FloatArray], FloatArray],
    start: FloatArray,
    span: FloatArray,
    *,
    nodes: int,
    noise: float,
    most_nodes: int = MOST_NODES,
) -> tuple[float, float]:
    """The integral over the panels, and its error. `noise` is the relative error of f.

    The error is infinite if `most_nodes` do not allow even one halving.
    """
    places, weights = gauss_rule(nodes)

    def by_panel(start: FloatArray, span: FloatArray) -> tuple[FloatArray, FloatArray]:
        values = f(start[:, None] + span[:, None] * places)
        return span * (values @ weights), noise * span * (np.abs(values) @ weights)

    if (spent := 3 * start.size * nodes) > most_nodes:
        return 0.0, math.inf
    whole, total, error = by_panel(start, span)[0], 0.0, 0.0
    for _ in range(_HALVINGS):
        start, span = np.r_[start, start + span / 2], np.r_[span, span] / 2
        halves, rounding = by_panel(start, span)
        rounding = rounding.reshape(2, -1).sum(axis=0)
        change = np.abs(halves.reshape(2, -1).sum(axis=0) - whole)
        share = _GOOD * abs(total + halves.sum()) / max(change.size, 1)
        settled = change <= share + 4 * rounding
        spent += 4 * nodes * int(np.count_nonzero(~settled))
        error += (change + rounding)[settled].sum()
        again = np.tile(~settled, 2)
        total += halves[~again].sum()
        start, span, whole = start[again], span[again], halves[again]
        if settled.all() or spent > most_nodes:
            break
    return float(total + whole.sum()), float(error + change[~settled].sum())

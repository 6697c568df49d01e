"""The power and beam moments of line sources, each by the first route that keeps its digits."""

import math
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from emcorr.antenna.line import routes
from emcorr.antenna.line.analytic import Analytic
from emcorr.antenna.line.arithmetic import EPSILON, MOST_LOSS, with_more_digits
from emcorr.antenna.line.sampled import Sampled
from emcorr.antenna.line.transform import SECONDS_PER_TERM
from emcorr.core.errors import InputError
from emcorr.core.tracked import Tracked
from emcorr.core.types import FloatArray, IntArray

_TOO_SHORT = 0.5  # below this length in wavelengths, the closed forms nearly always cancel
_SHORT = 1000.0  # up to this length, quadrature is cheaper than more digits
_FEW_TERMS = 32  # past this many, deriving the closed form may cost more than quadrature,
_SECONDS_PER_PAIR = 2e-4  # because it takes this long for each pair of terms
_SOURCES_AT_ONCE = 1 << 14
_LONGEST_QUADRATURE = 300.0  # seconds, for one source on one core


class Statistics(NamedTuple):
    """R_h(0), the mean of cos θ, its moments (by order), and their estimated relative errors."""

    power: FloatArray
    mean: FloatArray
    moments: FloatArray
    power_error: FloatArray
    moment_error: FloatArray


def statistics(
    current: Analytic | Sampled,
    u0: FloatArray,
    alpha: FloatArray,
    order: int = 4,
    about: float | None = None,
) -> Statistics:
    """For sources (n,), up to an even `order` of at least 4, about a value or else the mean."""
    rows = np.full((order + 5, u0.size), np.nan)  # as `_reduce` gives them

    def keep(sources: IntArray, sums: routes.Sums) -> None:
        for row, values in zip(rows, _reduce(sums, about), strict=True):
            row[sources] = values

    def pending() -> IntArray:
        return np.flatnonzero(~(rows[-1] <= MOST_LOSS))

    seconds = routes.node_count(u0) * current.term_count * SECONDS_PER_TERM  # by quadrature
    with np.errstate(all="ignore"):  # an overflow shows as an infinite loss
        chosen = np.arange(u0.size)
        if isinstance(current, Sampled):
            _refuse_if_endless(current, u0, seconds)
        elif _worth_deriving(current, seconds.sum()):
            chosen = np.flatnonzero(u0 >= _TOO_SHORT)
            for start in range(0, chosen.size, _SOURCES_AT_ONCE):
                i = chosen[start : start + _SOURCES_AT_ONCE]
                keep(i, routes.closed_form(current, u0[i], alpha[i], order))
            chosen = pending()
            chosen = chosen[u0[chosen] <= _SHORT]
        for group in routes.same_rule(u0[chosen]):
            i = chosen[group]
            keep(i, routes.quadrature(current, u0[i], alpha[i], order, about))

    if isinstance(current, Analytic):
        for one in pending():
            attempt = partial(_precisely, current, float(u0[one]), float(alpha[one]), order, about)
            rows[:, one] = with_more_digits(attempt)
    return Statistics(rows[0], rows[1], rows[2:-2], EPSILON * rows[-2], EPSILON * rows[-1])


def _worth_deriving(current: Analytic, quadrature_seconds: float) -> bool:
    count = current.term_count
    return count <= _FEW_TERMS or quadrature_seconds > count**2 * _SECONDS_PER_PAIR


def _precisely(
    current: Analytic, u0: float, alpha: float, order: int, about: float | None, digits: int
) -> tuple[list[float], Any]:
    sums = routes.precise_closed_form(current, u0, alpha, order, digits)
    *values, _, loss = _reduce(sums, about)
    return [*map(float, values), 1.0, 1.0], loss


def _reduce(sums: routes.Sums, about: float | None) -> list[Any]:
    """R_h, the mean, the moments of cos θ, the loss in R_h, and the largest loss of all.

    An odd moment can vanish, so its loss is measured against its even neighbours.
    """
    u0, pivot, (total, *higher) = sums
    scale = 1 / total
    moments = [Tracked.of(total.value**0), *(moment * scale for moment in higher)]
    offset = moments[1]
    shift = offset if about is None else (Tracked.of(about * u0) - pivot) / u0
    for lowest in range(1, len(moments)):  # the binomial theorem, one power of the shift at a time
        for n in range(len(moments) - 1, lowest - 1, -1):
            moments[n] = moments[n] - moments[n - 1] * shift

    losses = [total.size / abs(total.value), offset.size + abs(pivot / u0)]
    for n in range(2, len(moments)):
        below, above = (abs(moments[k].value) ** 0.5 for k in (n - n % 2, n + n % 2))
        losses.append(moments[n].size / (below * above))
    values = [total.value / math.tau, pivot / u0 + offset.value, *(m.value for m in moments)]
    return [*values, losses[0], reduce(np.maximum, losses)]


def _refuse_if_endless(current: Sampled, u0: FloatArray, seconds: FloatArray) -> None:
    if seconds.max(initial=0) > _LONGEST_QUADRATURE:
        raise InputError(
            f"{current.places.size:,} samples on a source of {u0.max():,.0f} wavelengths would "
            f"take about {seconds.max() / 60:,.0f} minutes. "
            "Use fewer samples, or a current in closed form."
        )

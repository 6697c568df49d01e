"""Intervals that allow for the choice of law.

The interval of the law that ranks first holds if that law is the right one. Where the data can
hardly tell laws apart it often is not, and the interval then covers about 85 % of the time.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import optimize, special

from emcorr.core.estimates import Estimate
from emcorr.radar.fitting.derived import permittivity
from emcorr.radar.fitting.results import LawFit

SHARED = ("reflectivity", "permittivity", "roughness", "nominal_slope", "rms_slope", "albedo")

_NORMAL = 1.959964
_OPEN = 200.0  # in a logarithm, for an end at zero or infinity


def across(laws: Sequence[LawFit]) -> dict[str, Any]:
    """The figures of the first law, with intervals that take in the others as they deserve."""
    best, physical = laws[0], [law for law in laws[1:] if not law._has("unphysical")]
    found = {name: _mixed([best, *physical], name) for name in SHARED if name != "permittivity"}
    ends = permittivity(found["reflectivity"] or best.reflectivity)
    return found | {"permittivity": replace(best.permittivity, low=ends.low, high=ends.high)}


def _mixed(laws: Sequence[LawFit], figure: str) -> Estimate | None:
    """The central 95 % of the laws' own distributions, each weighted by exp(-score/2).

    Each is taken as normal in the logarithm, with a width of its own on either side.
    """
    own: Estimate | None = getattr(laws[0], figure)
    known = [(law.score, one) for law in laws if (one := getattr(law, figure)) and one.value > 0]
    if not (own and own.value > 0) or len(known) == 1:
        return own
    weights = special.softmax([-score / 2 for score, _ in known])
    with np.errstate(divide="ignore"):
        centre, *ends = np.log([(one.value, one.low, one.high) for _, one in known]).T
    below, above = np.clip(abs(ends - centre), 1e-12, _OPEN) / _NORMAL

    def excess(x: float, share: float) -> float:
        return float(
            weights @ special.ndtr((x - centre) / np.where(x < centre, below, above)) - share
        )

    span = centre.min() - 2 * _OPEN, centre.max() + 2 * _OPEN
    middle = math.log(own.value)
    low, high = (optimize.brentq(excess, *span, args=(share,)) - middle for share in (0.025, 0.975))
    return replace(
        own,
        low=own.value * math.exp(min(low, 0)) if low > -_OPEN / 10 else 0.0,
        high=own.value * math.exp(max(high, 0)) if high < _OPEN / 10 else math.inf,
    )

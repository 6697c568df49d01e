"""Campaigns that are ragged by design: high frequencies need fewer states than low ones."""

from collections import defaultdict

import numpy as np

from emcorr.chamber.grids import closure, usual_step
from emcorr.core.types import BoolArray, FloatArray

GAP = 1.5  # usual steps
_NEARLY_ALL = 0.9


def unplanned(stir: FloatArray, unit: str, lost: BoolArray) -> BoolArray:
    """Those of the `lost` readings, by (state, point), that no plan of equal steps explains."""
    found = np.zeros_like(lost)
    for points in patterns(lost).values():
        found[:, points] = holes(stir, unit, ~lost[:, points[0]], len(points) > 1)[:, None]
    return found


def patterns(lost: BoolArray, first: int = 0) -> dict[bytes, list[int]]:
    """The points, counted from `first`, by the packed bits of the states that they have `lost`."""
    alike = defaultdict(list)
    for point, bits in enumerate(np.packbits(lost.T, axis=1), first):
        alike[bits.tobytes()].append(point)
    return alike


def holes(stir: FloatArray, unit: str, known: BoolArray, shared: bool) -> BoolArray:
    """The `unplanned` states of one pattern, which several points may have `shared`."""
    if known.all() or _is_planned(stir, unit, known, shared):
        return np.zeros_like(known)
    return _holes(stir, known)


def has_own_steps(stir: FloatArray, unit: str, known: BoolArray) -> bool:
    """Whether the `known` states are in equal steps that are coarser, or that make a turn."""
    own = np.sort(stir[known])
    return _are_equal(gaps := np.diff(own)) and bool(
        gaps.min() > GAP * np.median(np.diff(np.sort(stir))) or closure(own, unit)[0]
    )


def _are_equal(gaps: FloatArray) -> bool:
    return bool(gaps.size > 1 and gaps.max() <= GAP * gaps.min())


def _is_planned(stir: FloatArray, unit: str, known: BoolArray, shared: bool) -> bool:
    """Steps of the whole axis that stop early are a plan only if other points do the same."""
    stops_early = shared and known.mean() < _NEARLY_ALL
    return has_own_steps(stir, unit, known) or bool(
        stops_early and _are_equal(np.diff(np.sort(stir[known])))
    )


def _holes(stir: FloatArray, known: BoolArray) -> BoolArray:
    """The states that belong on the steps of the known ones, where those are coarser."""
    places = np.sort(stir[known])
    if places.size < 3 or not (step := usual_step(np.diff(places))):
        return ~known
    offsets = (stir - places[0]) / step
    inside = (places[0] < stir) & (stir < places[-1])
    on_steps = ~known & inside & (abs(offsets - offsets.round()) < 0.01)
    return on_steps if known.mean() < _NEARLY_ALL and on_steps.any() else ~known

"""Cutting a campaign into pieces that fit in memory.

Where the cuts fall depends on the shape and the type of the readings alone, so a campaign gives the
same numbers in memory as in any chunks. `tasks` runs a function on each piece.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import xarray as xr

from emcorr.core.types import IntArray

_WHOLE_BYTES = 1 << 28  # a variable of up to this size, at one position, is not cut
_BESIDE = 3  # so many of those fit in memory together
_TWO_PORT = 4  # variables: where more are read, the segments are narrower
_READINGS = 1 << 23  # in a piece: 128 MiB as complex doubles, which is how they are worked on
_IN_FLIGHT = 2.25  # pieces of that size are in the memory of this process at once
_WIDE = 272  # frequencies, which the widest automatic pool needs: worth a piece of twice the size
_LEAST_MARGIN, _MOST_MARGIN = 16, 64


class Segment(NamedTuple):
    """The frequencies that are `read`, and among those the ones that are `kept`."""

    read: slice
    kept: slice


def is_large(variable: xr.DataArray, variables: int = 1) -> bool:
    """Whether one position is too large to be taken whole, with so many `variables` of its size."""
    size = variable.nbytes * max(variables / _BESIDE, 1)
    return bool(size > _WHOLE_BYTES * variable.sizes.get("position", 1))


def blocks(count: int, readings: int) -> list[slice]:
    """Nearly equal runs of `count` states or points of so many `readings`, each fit for a piece."""
    return _runs(count, max(_READINGS // readings, 1))


def aligned(readings: int, most: int | None = None) -> int:
    """How many points of so many `readings` a piece holds, or `most` readings, as a power of two.

    The chunks of a store are such too, so that no chunk is read for two pieces.
    """
    return 1 << max(((most or _READINGS) // readings).bit_length() - 1, 0)


def aligned_runs(count: int, width: int, first: int = 0, shortest: int = 1) -> list[slice]:
    """Runs of the `count` places from the `first` of an axis, cut at its multiples of `width`.

    One at either end that would be under the `shortest` joins its neighbour.
    """
    cuts = range(-first % width, count - shortest + 1, width)
    return [slice(*ends) for ends in pairwise([0, *(at for at in cuts if at >= shortest), count])]


def by_frequency(variable: xr.DataArray, reach: int = 0, variables: int = 1) -> list[Segment]:
    """The segments of a variable, with a margin of at least `reach` neighbours on each side."""
    count, width = variable.sizes["frequency"], _READINGS // variable.sizes["stir"]
    if not is_large(variable, variables):
        return [Segment(slice(0, count), slice(0, count))]
    width = max(width, min(_WIDE, 2 * width)) * _TWO_PORT // max(variables, _TWO_PORT)
    margin = min(max(width // 8, _LEAST_MARGIN), _MOST_MARGIN)
    runs, margin = _runs(count, max(width - 2 * margin, margin)), max(margin, reach)
    starts = [max(run.start - margin, 0) for run in runs]
    return [
        Segment(slice(at, min(run.stop + margin, count)), slice(run.start - at, run.stop - at))
        for at, run in zip(starts, runs, strict=True)
    ]


def at_once(readings: int) -> int:
    """How many pieces of so many `readings` this process may hold."""
    return max(int(_IN_FLIGHT * _READINGS / max(readings, 1)), 1)


def spread(indices: IntArray, most: int) -> IntArray:
    """At `most` so many of them, evenly."""
    if most >= indices.size:
        return np.unique(indices)
    return np.unique(indices[np.linspace(0, indices.size - 1, most).round().astype(int)])


def _runs(count: int, most: int) -> list[slice]:
    return split(count, max(math.ceil(count / most), 1))


def split(count: int, parts: int) -> list[slice]:
    """An axis of `count` places, in so many nearly equal `parts`."""
    return [slice(*ends) for ends in pairwise(count * i // parts for i in range(parts + 1))]

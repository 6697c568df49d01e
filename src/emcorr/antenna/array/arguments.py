"""Checks of what an `Array` is given."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcorr.antenna.array.geometry import Filled, Geometry, Listed
from emcorr.antenna.elements.base import Element
from emcorr.antenna.tapers import MOST_ELEMENTS
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

_FARTHEST = 1e30  # metres
_WIDEST = 1e12  # wavelengths
_WEAKEST = 1e-100  # so that powers are floats too


class Weights(NamedTuple):
    """Sets (sets, n) that are of the order of 1, and the power of two that each was divided by."""

    values: NDArray[Any]
    scale: FloatArray  # in the shape of the batch


def element(element: Element, geometry: Geometry, wavelength: FloatArray) -> Element:
    """The element, once it and the layout are known to suit every wavelength."""
    if not isinstance(element, Element):
        raise InputError(
            f"element must be one such as Isotropic() or HalfWaveDipole(axis), not {element!r}."
        )
    if (size := math.hypot(*geometry.extent) / float(wavelength.min(initial=np.inf))) > _WIDEST:
        raise InputError(
            f"The array is {size:.3g} wavelengths wide, and the limit is {_WIDEST:g}. "
            "Check the units of the positions and of the frequency."
        )
    if not wavelength.size:
        return element
    ends = [element._at(1 / float(end)) for end in (wavelength.min(), wavelength.max())]
    return ends[0] if ends[0] is ends[1] else element


def listed(positions: ArrayLike) -> Listed:
    """The geometry of a list of positions."""
    if hasattr(positions, "positions"):
        raise InputError(
            "Give the parts of a layout: Array(layout.positions, layout.weights, ...)."
        )
    array = checks.between("positions", positions, -_FARTHEST, _FARTHEST)
    if array.ndim != 2 or array.shape[1] != 3:
        raise InputError(
            f"positions must have the shape (n, 3), with x, y and z for each element, but it has "
            f"the shape {array.shape}. Give z = 0 for a flat array."
        )
    checks.count("the number of elements", len(array), 1, MOST_ELEMENTS)
    return Listed(array)


def filled(shape: Sequence[int], spacing: ArrayLike) -> Filled:
    """The geometry of a lattice."""
    try:
        rows, columns = shape
    except (TypeError, ValueError):
        raise InputError(f"shape must be (nx, ny), such as (16, 1), but it is {shape!r}.") from None
    counts = (
        checks.count("nx", rows, 1, MOST_ELEMENTS),
        checks.count("ny", columns, 1, MOST_ELEMENTS),
    )
    checks.count("the number of elements", math.prod(counts), 1, MOST_ELEMENTS)
    steps, basis = checks.between("spacing", spacing, -_FARTHEST, _FARTHEST), np.zeros((2, 3))
    if steps.shape == (2, 2):
        basis[:, :2] = steps
        if abs(np.linalg.det(steps)) <= 1e-9 * np.linalg.norm(steps, axis=1).prod():
            raise InputError(f"The vectors of spacing must span a plane, unlike {steps.tolist()}.")
    elif steps.shape in ((), (2,)):
        checks.require("spacing", steps, steps > 0, "positive")
        basis[(0, 1), (0, 1)] = steps
    else:
        raise InputError(
            "spacing must be one length, (dx, dy) or two vectors ((ax, ay), (bx, by)), "
            f"but it has the shape {steps.shape}."
        )
    return Filled(counts, basis)


def weights(value: ArrayLike | None, grid: tuple[int, ...]) -> Weights:
    """Weights whose last axes are the `grid`, or whose last axis is the grid flattened."""
    count = math.prod(grid)
    if value is None:
        return Weights(np.ones((1, count)), np.ones(()))
    array = checks.numbers("weights", value)
    if array.shape[-len(grid) :] == grid:
        batch = array.shape[: -len(grid)]
    elif array.shape[-1:] == (count,):
        batch = array.shape[:-1]
    else:
        shapes = " or ".join(dict.fromkeys([str(grid), str((count,))]))
        raise InputError(
            f"weights has the shape {array.shape}, but with one for each of the {count:,} "
            f"element(s) it must end in {shapes}."
        )
    parts = np.ascontiguousarray(array).reshape(-1, count).view(float)
    largest = abs(parts).max(axis=1)
    if not largest.all():
        index = np.unravel_index(largest.argmin(), batch)
        where = f"weights[{', '.join(map(str, index))}]" if batch else "weights"
        raise InputError(f"The {where} are all zero, so the array radiates nothing.")
    checks.between("the largest weight", largest.reshape(batch), _WEAKEST, 1 / _WEAKEST)
    scale = np.ldexp(0.5, np.frexp(largest)[1])
    return Weights((parts / scale[:, None]).view(array.dtype), scale.reshape(batch))

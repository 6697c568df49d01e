"""Checks that the models share."""

import math

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.types import FloatArray

MOST_VALUES = 1 << 27
SMALLEST, LARGEST = 1e-60, 1e60  # any scale between them, in any unit, keeps its powers finite


def scale(name: str, value: ArrayLike) -> FloatArray:
    """A positive time, length or moment."""
    return checks.between(name, checks.positive(name, value), SMALLEST, LARGEST)


def scale_or_zero(name: str, value: ArrayLike) -> FloatArray:
    """The same, or zero."""
    array = checks.real(name, value)
    checks.require(name, array, array >= 0, "zero or positive")
    valid = (array == 0) | ((array >= SMALLEST) & (array <= LARGEST))
    checks.require(name, array, valid, f"zero, or from {SMALLEST:g} to {LARGEST:g}")
    return array


def shape(most: int = MOST_VALUES, /, **arrays: ArrayLike) -> tuple[int, ...]:
    """The shape to which the arguments broadcast, if it has no more than `most` values."""
    common = checks.common_shape(**{name: np.shape(array) for name, array in arrays.items()})
    checks.count("the number of values asked for", math.prod(common), 0, most)
    return common

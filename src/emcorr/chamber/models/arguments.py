"""How the models check their arguments, and walk through them once they are broadcast."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcorr.core import checks
from emcorr.core.checks import MOST_VALUES
from emcorr.core.types import FloatArray, IntArray

_MOST_TIMES = 1 << 24
SMALLEST, LARGEST = 1e-60, 1e60  # any scale between them, in any unit, keeps its powers finite


def limited(name: str, value: ArrayLike, most: int = MOST_VALUES) -> ArrayLike:
    """The argument as it is, unless it is too large an array: the other checks would copy that."""
    size = len(value) if isinstance(value, range) else getattr(value, "size", None)
    if isinstance(size, int):
        checks.count(f"the size of {name}", size, 0, most)
    return value


def signed(name: str, value: ArrayLike) -> FloatArray:
    """A lag, a frequency or a moment of either sign."""
    return checks.between(name, limited(name, value), -LARGEST, LARGEST)


def amplitude(name: str, value: ArrayLike) -> NDArray[Any]:
    """A real or complex value of a field."""
    array = checks.numbers(name, limited(name, value))
    checks.require(name, array, np.abs(array) <= LARGEST, f"at most {LARGEST:g} in size")
    return array


def scale(name: str, value: ArrayLike) -> FloatArray:
    """A positive time, length or moment."""
    return checks.between(name, checks.positive(name, limited(name, value)), SMALLEST, LARGEST)


def scale_or_zero(name: str, value: ArrayLike) -> FloatArray:
    """The same, or zero."""
    array = checks.real(name, limited(name, value))
    checks.require(name, array, array >= 0, "zero or positive")
    valid = (array == 0) | ((array >= SMALLEST) & (array <= LARGEST))
    checks.require(name, array, valid, f"zero, or from {SMALLEST:g} to {LARGEST:g}")
    return array


def shape(most: int = MOST_VALUES, /, **arrays: ArrayLike) -> tuple[int, ...]:
    """The shape to which the arguments broadcast, if it has no more than `most` values."""
    shapes = {name: np.shape(array) for name, array in arrays.items()}
    return checks.common_shape("values asked for", most, **shapes)


def time(name: str, value: ArrayLike) -> FloatArray:
    """Times from the start. Infinity stands for the steady state."""
    limited(name, value, _MOST_TIMES)
    endless = np.zeros((), bool)
    with suppress(TypeError, ValueError):  # the next check says what is wrong
        if not np.ma.is_masked(value):
            endless = np.asarray(np.isposinf(np.asarray(value)))
    array = checks.real(name, np.where(endless, 0, value) if endless.any() else value)
    checks.require(name, array, array >= 0, "zero or positive, since the start is at 0")
    return np.where(endless, np.inf, array)


def in_blocks(
    function: Callable[..., NDArray[Any]], *arrays: ArrayLike, size: int = 4096
) -> NDArray[Any]:
    """A function of flat arrays, applied to these broadcast ones a block at a time."""
    spread = np.broadcast_arrays(*arrays)
    starts = range(0, max(spread[0].size, 1), size)
    parts = [function(*(array.flat[i : i + size] for array in spread)) for i in starts]
    return np.concatenate(parts).reshape(spread[0].shape)


def positions(shape: tuple[int, ...]) -> IntArray:
    """The flat index of each member of a batch, to be broadcast in its place."""
    return np.arange(math.prod(shape)).reshape(shape)

"""Checks at the door: each returns a private, read-only array or raises `InputError`."""

import math
import operator
import reprlib
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, FloatArray, Seed

MOST_VALUES = 1 << 27  # in one result: 2 GiB of complex numbers
_Array = TypeVar("_Array", bound=NDArray[Any])


def frozen(array: _Array) -> _Array:
    """The same array, made read-only."""
    array.flags.writeable = False
    return array


def require(name: str, values: NDArray[Any], valid: BoolArray, need: str) -> None:
    """Name the first of `values` that is not `valid`, and say what it needs to be."""
    if not valid.all():
        index = np.unravel_index(np.argmin(valid), valid.shape)
        where = f"{name}[{', '.join(map(str, index))}]" if index else name
        raise InputError(f"{where} is {values[index]:.12g}, but it must be {need}.")


def numbers(name: str, value: ArrayLike) -> NDArray[Any]:
    """Finite numbers: float64 if they are real, else complex128."""
    if np.ma.is_masked(value):
        raise InputError(f"{name} has masked entries. Remove them or fill them in.")
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "biufcO" or value is None:
            raise TypeError
        array = array.astype(float if array.dtype.kind in "biuf" else complex)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{name} must be a number or a rectangular array of numbers, "
            f"but it is {reprlib.repr(value)}."
        ) from None
    if array.dtype.kind == "c" and not array.imag.any():
        array = array.real.copy()
    require(name, array, np.isfinite(array), "a finite number")
    return frozen(array)


def real(name: str, value: ArrayLike) -> FloatArray:
    """Finite real numbers."""
    array = numbers(name, value)
    if array.dtype.kind == "c":
        require(name, array, array.imag == 0, "real")
    return array


def positive(name: str, value: ArrayLike) -> FloatArray:
    """Finite numbers above zero."""
    array = real(name, value)
    require(name, array, array > 0, "positive")
    return array


def between(name: str, value: ArrayLike, low: float, high: float) -> FloatArray:
    """Real numbers from `low` to `high`."""
    array = real(name, value)
    require(name, array, (low <= array) & (array <= high), f"from {low:g} to {high:g}")
    return array


def single(name: str, array: FloatArray) -> float:
    """The one number that `array` must be."""
    if array.ndim:
        raise InputError(f"{name} must be one number, but it has the shape {array.shape}.")
    return float(array)


def one_between(name: str, value: ArrayLike, low: float, high: float) -> float:
    """One number from `low` to `high`."""
    return single(name, between(name, value, low, high))


def one_positive(name: str, value: ArrayLike) -> float:
    """One positive number, from 1e-30 to 1e30."""
    return one_between(name, positive(name, value), 1e-30, 1e30)


def count(name: str, value: Any, low: int, high: int) -> int:
    """A whole number from `low` to `high`."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise InputError(f"{name} is {value!r}, but it must be a whole number.") from None
    if not low <= whole <= high:
        raise InputError(f"{name} is {whole:,}, but it must be from {low:,} to {high:,}.")
    return whole


def common_shape(
    what: str = "values asked for", most: int = MOST_VALUES, /, **shapes: tuple[int, ...]
) -> tuple[int, ...]:
    """The shape to which the named shapes broadcast, which may hold at `most` so many of `what`."""
    if not any(shapes.values()):
        return ()
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        given = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise InputError(
            f"These shapes do not broadcast together: {given}. "
            "To get every combination, give one of them an axis of its own, as in x[:, None]."
        ) from None
    count(f"the number of {what}", math.prod(shape), 0, most)
    return shape


def generator(rng: Seed) -> np.random.Generator:
    """The generator that the argument `rng` stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"rng is {rng!r}, but it must be a whole number from 0 up, or a numpy Generator."
        ) from None


def wavelength(frequency: ArrayLike | None, wavelength: ArrayLike | None) -> FloatArray:
    """The wavelength in metres, from exactly one of the two keywords."""
    if frequency is None and wavelength is not None:
        return between("wavelength", positive("wavelength", wavelength), 1e-30, 1e30)
    if frequency is not None and wavelength is None:
        hertz = between("frequency", positive("frequency", frequency), 1e-20, 1e30)
        return frozen(np.asarray(SPEED_OF_LIGHT / hertz))
    raise InputError(
        "Give exactly one of frequency= (in Hz) and wavelength= (in m). "
        "With wavelength=1, lengths are in wavelengths."
    )

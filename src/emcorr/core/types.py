"""Names for the array types, and what broadcasting functions return."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
ComplexArray: TypeAlias = NDArray[np.complex128]
IntArray: TypeAlias = NDArray[np.int64]
BoolArray: TypeAlias = NDArray[np.bool_]

# A number for numbers, an array for arrays.
Real: TypeAlias = float | FloatArray
Complex: TypeAlias = complex | ComplexArray

Seed: TypeAlias = "int | np.random.Generator | None"

_Number = TypeVar("_Number", bound=complex)


def plain(array: "_Number | NDArray[np.generic[_Number]]") -> _Number | NDArray[Any]:
    """A Python number in place of an array with no axes."""
    values = np.asarray(array)
    return values if values.ndim else values.item()

"""Names for the array types, and what broadcasting functions return."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
ComplexArray: TypeAlias = NDArray[np.complex128]
IntArray: TypeAlias = NDArray[np.int64]
BoolArray: TypeAlias = NDArray[np.bool_]

# A number for numbers, an array for arrays.
Real: TypeAlias = float | FloatArray
Complex: TypeAlias = complex | ComplexArray


def plain(array: Any) -> Any:
    """A Python number in place of an array with no axes."""
    array = np.asarray(array)
    return array if array.ndim else array.item()

"""What an aperture needs to know of its illumination, and the checks of a user's function."""

import math
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcorr.antenna.aperture.factors import Factor
from emcorr.antenna.aperture.lags import Sums
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray

Function: TypeAlias = Callable[..., ArrayLike]
RESOLVED = 1e-12  # a series has converged if its last terms are this far below its largest


class Illumination(ABC):
    """A field g over -1 ≤ x, y ≤ 1. `size` is the width and height, in wavelengths."""

    name: str
    fill: float  # the share of that square which is open
    roughness = 0.0  # how far the series that stands for a function is from converging
    advice = ""  # on what to do about that

    def power_error(self, size: FloatArray, sums: Sums) -> float:
        """The relative error: of the sum, and of a pattern that is good to the rounding of g."""
        if (power := float(sums.values[0])) <= 0:
            return math.inf
        return sums.noise / power + 1e-15 * math.sqrt(self.mean_square(size) / power)

    def variance_noise(self, size: FloatArray) -> float:
        """The error of the covariance that does not shrink with it."""
        return 0.0

    @abstractmethod
    def field(self, size: FloatArray, x: FloatArray, y: FloatArray) -> NDArray[Any]:
        """The field g at points (n,) within the square."""

    @abstractmethod
    def mean_square(self, size: FloatArray) -> float:
        """The mean of |g|² over the opening."""

    @abstractmethod
    def pattern(self, size: FloatArray, u: FloatArray, v: FloatArray) -> ComplexArray:
        """G/area, at direction cosines (n,) that are measured from the steering direction."""

    @abstractmethod
    def sums(self, size: FloatArray, steering: FloatArray, factor: Factor) -> Sums:
        """The power and the moments, steered to these two direction cosines."""


def sample(function: Function, *places: FloatArray) -> NDArray[Any]:
    """A user's function at points of one shape."""
    try:
        values = function(*places)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The illumination must take {len(places)} NumPy array(s) and return one, but it "
            f"raised {error!r}. Use np.cos for math.cos, and np.where for if."
        ) from error
    array = checks.numbers("the illumination", values)
    if array.shape not in ((), places[0].shape):
        raise InputError(
            f"The illumination must return one value for each point, in the shape "
            f"{places[0].shape}, but it returned the shape {array.shape}."
        )
    return np.broadcast_to(array, places[0].shape)


def require_function(function: Any, kinds: str) -> Function:
    """Refuse what cannot be called."""
    if not callable(function):
        raise InputError(f"illumination must be {kinds}, not {reprlib.repr(function)}.")
    return cast(Function, function)


def require_strength(values: NDArray[Any]) -> None:
    """Refuse a field whose power is zero, or would be no float."""
    if not values.any():
        raise InputError("The illumination is zero everywhere, so the aperture radiates nothing.")
    checks.between("the largest value of the illumination", abs(values).max(), 1e-50, 1e50)


def last_term(sizes: FloatArray) -> int:
    """How many terms of a series matter, from their moduli over the largest."""
    return int(np.flatnonzero(sizes > RESOLVED).max(initial=0)) + 1

"""A law, a beam or a pulse that the user wrote, with what it returns checked."""

from collections.abc import Callable
from typing import Any

import numpy as np

from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray


def checked(what: str, function: Callable[..., Any]) -> Callable[..., FloatArray]:
    """A user's function, which must give a power for each point of its arguments."""
    if not callable(function):
        raise InputError(f"The {what} must be a function, but it is a {type(function).__name__}.")

    def power(*points: FloatArray) -> FloatArray:
        if not points[0].size:
            return np.zeros(points[0].shape)
        flat = [point.flatten() for point in points]
        try:
            values = np.asarray(function(*flat))
        except InputError:
            raise
        except (TypeError, ValueError) as error:
            raise InputError(
                f"The {what} failed on an array: {error}. If it takes one number at a time, wrap "
                "it in numpy.vectorize."
            ) from error
        if values.dtype.kind not in "biuf" or values.shape not in ((), flat[0].shape):
            raise InputError(
                f"The {what} must give one real number, a power, for each point of an array. For "
                f"{flat[0].size:,} points it gave {values.dtype} of the shape {values.shape}."
            )
        values = np.broadcast_to(values.astype(float), flat[0].shape)
        if not (valid := np.isfinite(values) & (values >= 0)).all():
            at = int(valid.argmin())
            where = ", ".join(f"{point[at]:.6g}" for point in flat)
            raise InputError(
                f"The {what} is {values[at]:.6g} at {where}, but it must be finite and not "
                "negative. Give a linear power, not decibels."
            )
        return values.reshape(points[0].shape)

    return power

"""Means of readings among which NaN marks those that are missing."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def mean(values: NDArray[Any], axis: int) -> NDArray[Any]:
    """Of the values that are not NaN, and NaN without a warning if there are none."""
    with np.errstate(invalid="ignore"):
        result = values.sum(axis) / values.shape[axis]
        if np.isnan(result).any():
            known = ~np.isnan(values)
            result = np.where(known, values, 0).sum(axis) / known.sum(axis)
    return np.asarray(result)


def centred(values: NDArray[Any], axis: int) -> NDArray[Any]:
    """Less their mean, and 0 where there is no value. A constant leaves exactly nothing."""
    rest = values - values.take([0], axis)
    if not np.isnan(level := rest.mean(axis, keepdims=True)).any():
        rest -= level
        return np.asarray(rest)
    known = ~np.isnan(values)
    rest = values - np.take_along_axis(values, known.argmax(axis, keepdims=True), axis)
    return np.where(known, rest - np.expand_dims(mean(rest, axis), axis), 0)

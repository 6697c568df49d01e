"""A base for objects that check their arguments once, and then never change."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike


class Immutable:
    """Attributes can be set until `_freeze`. A `cached_property` still works after it."""

    def _freeze(self) -> None:
        self.__dict__["_frozen"] = True

    def __setattr__(self, name: str, value: Any) -> None:
        if "_frozen" in self.__dict__:
            raise AttributeError(f"A {type(self).__name__} does not change: make a new one.")
        self.__dict__[name] = value

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"A {type(self).__name__} does not change: make a new one.")


def brief(value: ArrayLike) -> str:
    """A number, or the range and shape of an array, for a `repr`."""
    array = np.asarray(value)
    if not array.ndim:
        return f"{array:.9g}"
    span = f"{array.min():.6g} to {array.max():.6g}, " if array.size else ""
    return f"<{span}shape {array.shape}>"

"""The variables of a Dataset of results: values, their intervals, and flags."""

from collections.abc import Mapping
from enum import IntFlag
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core.types import IntArray


def with_ends(
    name: str, dims: Any, arrays: Any, meaning: str, units: str, of: str = "interval"
) -> dict[str, Any]:
    """The variables `name`, `name_low` and `name_high` of a Dataset."""
    meanings = {
        name: meaning,
        f"{name}_low": f"lower end of the 95 % {of} of {name}",
        f"{name}_high": f"upper end of the 95 % {of} of {name}",
    }
    return {
        key: variable(dims, values, text, units)
        for (key, text), values in zip(meanings.items(), arrays, strict=True)
    }


def variable(dims: Any, values: Any, meaning: str, units: str = "1") -> tuple[Any, ...]:
    """One variable of a Dataset."""
    return dims, values, {"long_name": meaning, "units": units}


def raised_where(size: int, doubts: Mapping[IntFlag, ArrayLike]) -> IntArray:
    """So many flags, from where each doubt holds."""
    raised = np.zeros(size, np.int64)
    for flag, where in doubts.items():
        raised |= np.where(where, int(flag), 0)
    return raised

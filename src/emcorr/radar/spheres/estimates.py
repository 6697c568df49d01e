"""An array of estimates."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from emcorr.core.caveats import Caveat
from emcorr.core.estimates import Estimate
from emcorr.core.immutable import brief
from emcorr.core.types import FloatArray


@dataclass(frozen=True, slots=True, kw_only=True, eq=False, repr=False)
class Estimates:
    """As an `Estimate`, with arrays of one shape. Each interval holds for its own point alone.

    Indexing gives the `Estimate` at one point, or the `Estimates` at several.

    Attributes
    ----------
    value, low, high : ndarray
        The values, and the ends of their 95 % intervals.
    unit : str
        Their SI unit, and "1" for a ratio.
    caveats : tuple of Caveat
        The reasons to doubt them.
    """

    value: FloatArray
    unit: str
    low: FloatArray
    high: FloatArray
    caveats: tuple[Caveat, ...] = ()

    def __getitem__(self, index: Any) -> "Estimate | Estimates":
        value, low, high = (part[index] for part in (self.value, self.low, self.high))
        if np.ndim(value):
            return Estimates(value=value, unit=self.unit, low=low, high=high, caveats=self.caveats)
        return Estimate(
            value=float(value),
            unit=self.unit,
            low=float(low),
            high=float(high),
            caveats=self.caveats,
        )

    def __len__(self) -> int:
        return len(self.value)

    def __repr__(self) -> str:
        codes = "".join(f" [{caveat.code}]" for caveat in self.caveats)
        return f"Estimates({brief(self.value)}{codes})"

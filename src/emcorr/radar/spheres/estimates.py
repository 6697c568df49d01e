"""An array of estimates."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from emcorr.core.caveats import Caveat
from emcorr.core.estimates import Estimate
from emcorr.core.types import FloatArray


@dataclass(frozen=True, slots=True, kw_only=True)
class Estimates:
    """As an `Estimate`, with arrays of one shape. Each interval holds for its own point alone.

    Indexing gives the `Estimate` at one point, or the `Estimates` at several.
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

"""Numbers in the units that engineers read."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core.types import FloatArray

_PREFIXES = {-4: "p", -3: "n", -2: "µ", -1: "m", 1: "k", 2: "M", 3: "G", 4: "T"}
NULL = 1e-20  # a ratio of powers below this is a null, and its digits are rounding


@dataclass(frozen=True, slots=True)
class Style:
    """How to show SI values: the unit, the conversion to it, and the format of a number."""

    unit: str
    spec: str
    convert: Callable[[FloatArray], FloatArray] = np.positive

    def numbers(self, values: ArrayLike) -> FloatArray:
        """The values in this unit."""
        return self.convert(np.asarray(values, float))

    def cells(self, values: ArrayLike) -> list[str]:
        """Each value in this unit, without the unit. A dash stands for NaN."""
        return [
            "–" if math.isnan(number) else format(number, self.spec).replace("inf", "∞")
            for number in self.numbers(values).ravel().tolist()
        ]

    def text(self, values: ArrayLike) -> str:
        """A number, vector or matrix, with its unit."""
        if np.ndim(values) > 1:
            return "\n".join(map(self.text, np.asarray(values)))
        gap = "" if self.unit in ("", "°") else " "
        cells = self.cells(values)
        return ", ".join(cell if cell == "–" else f"{cell}{gap}{self.unit}" for cell in cells)


def decibels(ratio: FloatArray) -> FloatArray:
    """Ten times the logarithm of a ratio of powers, and -∞ in a null."""
    return np.where(ratio < NULL, -np.inf, 10 * np.log10(np.maximum(ratio, NULL)))


def _deep_decibels(ratio: FloatArray) -> FloatArray:
    with np.errstate(divide="ignore"):
        return 10 * np.log10(ratio)


DBI = Style("dBi", "z.2f", decibels)
DB = Style("dB", "z.2f", decibels)
DEEP_DB = Style("dB", "z.2f", _deep_decibels)  # for tails that keep their digits at any depth
PERCENT = Style("%", ".4g", lambda share: 100 * share)
KILOMETRES = Style("km", ",.9g", lambda metres: metres / 1e3)
COUNT = Style("", ",.0f")
DIRECTION = Style("°", "z.2f", np.degrees)
COSINE = Style("", "z.6f")  # of a direction, or its moments of odd order, often zero by symmetry


def usual_style(unit: str, values: ArrayLike) -> Style:
    """Degrees for radians, a prefix that suits the values for other units, and else the number."""
    if unit == "rad":
        return Style("°", "#.4g", np.degrees)
    if unit in ("", "1", "wl"):
        return Style("λ", "z.7g") if unit == "wl" else Style("", "z.5g")
    sizes = np.abs(np.asarray(values, float))
    sizes = np.sort(sizes[np.isfinite(sizes) & (sizes > 0)])
    power = math.floor(math.log10(sizes[sizes.size // 2]) / 3) if sizes.size else 0
    scale = 1e3**power if power in _PREFIXES else 1
    spec = {"Hz": ".10g", "m": "z.7g"}.get(unit, ".5g")  # inputs keep the digits that were typed
    symbol = _PREFIXES.get(power, "") + unit.replace("ohm", "Ω")
    return Style(symbol, spec, lambda value: value / scale)

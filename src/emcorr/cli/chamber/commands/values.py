"""The values that the options of the procedures take."""

import re
from collections.abc import Callable
from itertools import pairwise

from emcorr.cli import quantities
from emcorr.core.errors import InputError

Curve = list[tuple[float, float]]  # frequencies and values. A lone value has the frequency 1 Hz

_FIELDS = {"": 1.0, "v/m": 1.0, "kv/m": 1e3, "mv/m": 1e-3}
_POWERS = {"": 1.0, "w": 1.0, "kw": 1e3, "mw": 1e-3}


def by_frequency(read: Callable[[str], float], example: str, text: str) -> Curve:
    """One value, or value@frequency,value@frequency,... by rising frequency."""
    parts = [part.partition("@") for part in text.split(",")]
    if len(parts) > 1 and not all(at for _, at, _ in parts):
        raise InputError(
            f"{text!r} must be one value, with a point for decimals, or values at frequencies, "
            f"as in {example}."
        )
    curve = [
        (quantities.positive("frequency", hertz).value if at else 1.0, read(value))
        for value, at, hertz in parts
    ]
    if any(one[0] >= other[0] for one, other in pairwise(curve)):
        raise InputError(f"The frequencies in {text!r} must rise.")
    return curve


def field(text: str) -> float:
    """In V/m."""
    return _scaled(text, _FIELDS, "100V/m")


def power(text: str) -> float:
    """In W, from watts or dBm."""
    if text.strip().lower().endswith("dbm"):
        return float(10 ** (quantities.between(-200, 100, text, "dBm") / 10 - 3))
    return _scaled(text, _POWERS, "1W or 30dBm")


def dimensions(text: str) -> list[float]:
    """Three lengths in m, as 8.7x3.7x2.9m. The last one's unit serves those that have none."""
    parts = [part.strip() for part in re.split(r"[xX×*]", text)]
    unit = re.sub(r"^[-+\d.eE\s]*", "", parts[-1])
    if len(parts) != 3 or not unit:
        raise InputError(f"{text!r} must be three lengths and a unit, as in 8.7x3.7x2.9m.")
    sides = [quantities.positive("length", part + unit * part[-1:].isdigit()) for part in parts]
    lengths = [side.value for side in sides]
    if (
        any(side.in_wavelengths for side in sides)
        or not 1e-2 <= min(lengths) <= max(lengths) <= 200
    ):
        raise InputError(f"The sides in {text!r} must be from 1 cm to 200 m. Check the unit.")
    return lengths


def times(text: str) -> list[float]:
    """Decay times in s, with commas between them."""
    found = [quantities.positive("time", part).value for part in text.split(",")]
    if not 1e-12 <= min(found) <= max(found) <= 1e-2:
        raise InputError(
            f"{text!r} must be from 1 ps to 10 ms. Give each time its unit, and write decimals "
            "with a point, as in 1.5us."
        )
    return found


def _scaled(text: str, scales: dict[str, float], example: str) -> float:
    unit = re.sub(r"^[-+\d.,eE\s]*", "", text).strip()
    if unit.lower() not in scales or re.match("M[VW]", unit):  # milli or mega
        raise InputError(f"{text!r} must be a number and a unit, as in {example}.")
    return quantities.between(1e-9, 1e9, text, unit) * scales[unit.lower()]

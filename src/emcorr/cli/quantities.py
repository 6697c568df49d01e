"""Option values as people type them: quantities with units, sweeps, and names with numbers."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import click

from emcorr.core import units
from emcorr.core.errors import InputError

MOST_POINTS = 10_001

_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,4})?)\s*([^\d.]*)")
_BARE = {"frequency": "Hz", "angle": "deg", "time": "s", "resistance per length": "ohm/m"}
_EXAMPLES = {
    "length": "0.5wl or 62.5mm",
    "frequency": "2.4GHz",
    "angle": "22.5 or 0.4rad",
    "time": "2.5s",
    "resistance per length": "0.5ohm/m",
}


class Parsed(click.ParamType):  # type: ignore[type-arg]  # older clicks take no parameter
    """An option that is read by a function, whose `InputError` is bad usage."""

    def __init__(self, name: str, parse: Callable[[str], Any]) -> None:
        self.name, self._parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        """The value that the text stands for."""
        try:
            return self._parse(value)
        except InputError as error:
            self.fail(str(error), param, ctx)


@dataclass(frozen=True, slots=True)
class Quantity:
    """A value in SI units or in wavelengths; or a sweep of `count` values from it to `stop`."""

    value: float
    in_wavelengths: bool = False
    stop: float | None = None
    count: int = 1


def quantity(kind: str, text: str) -> Quantity:
    """A number and its unit. Only a length cannot do without one."""
    digits, spelling = _split(text, f"a number with a unit, such as {_EXAMPLES[kind]}")
    if not spelling and kind not in _BARE:
        raise InputError(f"{text!r} needs a unit, as in {digits}m, or {digits}wl for wavelengths.")
    unit = units.unit(kind, spelling or _BARE[kind])
    value = float(digits) * unit.scale
    if kind != "angle":  # rounded once, so that 4.1MHz is 4.1e6 to the last bit
        value = float(Decimal(digits) * Decimal(repr(unit.scale)))
    return Quantity(_finite(text, value), unit.symbol == "wl")


def positive(kind: str, text: str) -> Quantity:
    """A quantity above zero."""
    found = quantity(kind, text)
    if found.value <= 0:
        raise InputError(f"{text!r} must be above zero.")
    if not 1e-100 < found.value < 1e100:  # so that no quotient of two overflows
        raise InputError(f"{text!r} is too {'small' if found.value < 1 else 'large'}.")
    return found


def signed(kind: str, text: str) -> Quantity:
    """A quantity that may be negative, or 0, which needs no unit."""
    found = Quantity(0.0) if text.strip() == "0" else quantity(kind, text)
    if abs(found.value) >= 1e100:
        raise InputError(f"{text!r} is too large.")
    return found


def sweep(
    kind: str, text: str, read: Callable[[str, str], Quantity] = positive, most: int = MOST_POINTS
) -> Quantity:
    """A quantity above zero, or start:stop:count for equal steps that include both ends."""
    if ":" not in text:
        return read(kind, text)
    *ends, points = text.split(":")
    if len(ends) != 2:
        raise InputError(f"A sweep is start:stop:count, with two colons, unlike {text!r}.")
    start, stop = _ends(kind, ends, text, read)
    if start.in_wavelengths != stop.in_wavelengths:
        raise InputError(f"Only one end of {text!r} is in wavelengths. Use wl for both or neither.")
    count = whole(points, "The count of points in start:stop:count", 2, most)
    return Quantity(start.value, start.in_wavelengths, stop.value, count)


def angle(text: str, low: float, high: float) -> float:
    """An angle in radians, which must be from `low` to `high` degrees."""
    value = quantity("angle", text).value
    if not math.radians(low) <= value <= math.radians(high):
        raise InputError(f"{text!r} must be from {low:g} to {high:g} degrees.")
    return value


def number(text: str, unit: str = "") -> float:
    """A finite number with no unit, or with this one."""
    digits, spelling = _split(text, "a number")
    if spelling.casefold() not in ("", unit.casefold()):
        raise InputError(f"{text!r} is not a plain number.")
    return _finite(text, float(digits))


def between(low: float, high: float, text: str, unit: str = "") -> float:
    """A `number` from `low` to `high`."""
    value = number(text, unit)
    if not low <= value <= high:
        raise InputError(f"{text!r} must be from {low:.4g} to {high:.4g}{unit and ' '}{unit}.")
    return value


def share(text: str) -> float:
    """An efficiency, as 0.9, 90% or -0.46dB."""
    if text.strip().lower().endswith("db"):
        return float(10 ** (between(-60, 0, text, "dB") / 10))
    if text.strip().endswith("%"):
        return between(1e-4, 100, text, "%") / 100
    if not 1e-6 <= (value := number(text)) <= 1:
        raise InputError(f"{text!r} must be above 0 and at most 1, or have a unit: 90%, -0.5dB.")
    return value


def band(text: str) -> tuple[float, float]:
    """The ends of a band of frequencies, start:stop."""
    if len(ends := text.split(":")) != 2:
        raise InputError(f"A band is start:stop, as in 1GHz:2GHz, unlike {text!r}.")
    start, stop = _ends("frequency", ends, text)
    if start.value >= stop.value:
        raise InputError(f"{text!r} must rise from its start to its stop.")
    return start.value, stop.value


def whole(text: str, what: str, low: int, high: int) -> int:
    """A whole number from `low` to `high`."""
    if not re.fullmatch(r"\d{1,18}", text.strip()) or not low <= int(text) <= high:
        raise InputError(f"{what} must be a whole number from {low:,} to {high:,}, not {text!r}.")
    return int(text)


def one_or_two(text: str, form: str) -> list[str]:
    """The values on either side of a comma, if there is one."""
    if text.count(",") > 1:
        raise InputError(f"{text!r} has too many commas for {form}. Write decimals with a point.")
    return text.split(",")


def named(text: str) -> tuple[str, list[str]]:
    """The name and the arguments in name:a,b,c. The name is in lower case, with - for _."""
    name, colon, arguments = text.partition(":")
    return name.strip().lower().replace("_", "-"), arguments.split(",") if colon else []


def assignments(
    context: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, str]:
    """The callback of a repeatable option NAME=VALUE."""
    pairs: dict[str, str] = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals):
            raise click.BadParameter(f"{text!r} must have the form {option.metavar}.")
        if name.casefold() in map(str.casefold, pairs):
            raise click.BadParameter(f"{name!r} is given twice, but it can have only one value.")
        pairs[name] = value
    return pairs


def _ends(
    kind: str, ends: list[str], text: str, read: Callable[[str, str], Quantity] = positive
) -> list[Quantity]:
    found = [read(kind, end) for end in ends]
    if len({bool(_split(end, "a number")[1]) for end in ends}) > 1:
        raise InputError(f"Only one end of {text!r} has a unit. Give each end its own.")
    return found


def _split(text: str, need: str) -> tuple[str, str]:
    """The digits of a quantity, and what follows them."""
    if "," in text:
        raise InputError(
            f"The comma in {text!r} could mean several things. Write one number, with a point "
            "for decimals and nothing between thousands."
        )
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    if match is None:
        raise InputError(f"{text!r} is not {need}.")
    return match[1], match[2]


def _finite(text: str, value: float) -> float:
    if not math.isfinite(value):
        raise InputError(f"{text!r} is too large.")
    return value

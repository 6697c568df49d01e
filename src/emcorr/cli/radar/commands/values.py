"""Values of the radar's options, as people type them."""

import cmath
import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from emcorr.cli import quantities
from emcorr.cli.quantities import Parsed, Quantity
from emcorr.core.errors import InputError

_ASTRONOMICAL_UNIT = 149_597_870_700.0  # m


def metres(text: str) -> float:
    """A length above zero that is not in wavelengths."""
    return in_metres(text, quantities.positive("length", text))


def in_metres(text: str, length: Quantity) -> float:
    """The `length` that was read from `text`, unless it is in wavelengths."""
    if length.in_wavelengths:
        raise InputError(f"{text!r} cannot be in wavelengths. Give it in km, m, cm or mm.")
    return length.value


def material(text: str) -> complex:
    """A relative permittivity or permeability: 2.8, 3-0.5j, or inf for a perfect conductor."""
    word = text.strip().lower().replace("−", "-").replace(" ", "")
    if word in ("inf", "pec"):
        return math.inf
    if "j" not in word and not word.endswith("i"):
        return quantities.number(text)
    real, sign, imaginary = word.partition("-j" if "-j" in word else "+j")  # as in 3-j0.5
    try:
        value = complex(f"{real}{sign[0]}{imaginary}j" if sign else word.replace("i", "j"))
    except ValueError:
        value = math.nan
    if not cmath.isfinite(value):
        raise InputError(f"{text!r} is not a number such as 2.8 or 3-0.5j.")
    return value


def diffuse_term(text: str) -> tuple[float, float]:
    """The amplitude, linear or in dB, and the exponent of A cosⁿθ."""
    amplitude, exponent, *_ = *quantities.one_or_two(text, "A,N"), "1.5"
    if amplitude.strip() == "0" and "," in text:
        raise InputError(f"In {text!r} the amplitude is 0. Write decimals with a point.")
    return power_ratio(amplitude, 1e3), quantities.between(0, 1e3, exponent)


def power_ratio(text: str, most: float) -> float:
    """A ratio of powers from 0 to `most`: a plain number, or a level that ends in dB."""
    if text.strip().lower().endswith("db"):
        return float(10 ** (quantities.between(-3000, 10 * math.log10(most), text, "dB") / 10))
    return quantities.between(0, most, text)


def points(parse: Callable[[str], float], text: str) -> list[float]:
    """Values with commas between them, or start:stop:count for equal steps with both ends."""
    if ":" not in text:
        values = [parse(part) for part in text.split(",")]
        if len({part.strip()[-1].isalpha() for part in text.split(",") if parse(part)}) > 1:
            raise InputError(
                f"Only some values in {text!r} have a unit. Give each its own, and write decimals "
                "with a point."
            )
        if any(second <= first for first, second in pairwise(values)):
            raise InputError(f"The values in {text!r} must rise. Write decimals with a point.")
        return values
    *ends, last = text.split(":")
    if len(ends) != 2:
        raise InputError(f"A sweep is start:stop:count, with two colons, unlike {text!r}.")
    start, stop = map(parse, ends)
    if start and stop and len({end.strip()[-1].isalpha() for end in ends}) > 1:
        raise InputError(f"Only one end of {text!r} has a unit. Give each end its own.")
    if start >= stop:
        raise InputError(f"{text!r} must rise from its start to its stop.")
    what = "The count of points in start:stop:count"
    steps = quantities.whole(last, what, 2, quantities.MOST_POINTS) - 1
    inner = (start + (stop - start) * step / steps for step in range(1, steps))
    zero = 1e-13 * (stop - start)  # a point so near to 0 misses it by rounding
    return [start, *(point if abs(point) > zero else 0.0 for point in inner), stop]


def signed(kind: str, text: str) -> float:
    """A quantity that may be zero or negative."""
    if abs(value := quantities.quantity(kind, text).value) > 1e30:
        raise InputError(f"{text!r} is too large.")
    return value


def scaled(units: dict[str, float], example: str, text: str) -> float:
    """A number above zero, in one of these units or in none. Letter case counts."""
    word = text.strip()
    unit = max((unit for unit in units if word.endswith(unit)), key=len, default="")
    try:
        value = quantities.number(word.removesuffix(unit)) * units.get(unit, 1)
    except InputError:
        raise InputError(f"{text!r} is not a number with a unit, such as {example}.") from None
    if not 1e-30 <= value <= 1e30:
        raise InputError(f"{text!r} must be above zero, and of a size that can be meant.")
    return value


def distance(text: str) -> Quantity:
    """A length, which may also be in au or be inf."""
    word = text.strip().lower()
    if word == "inf":
        return Quantity(math.inf)
    if word.endswith("au"):
        return Quantity(scaled({"au": _ASTRONOMICAL_UNIT}, "0.3au", word))
    return quantities.positive("length", text)


def _pointing(text: str) -> tuple[float, float]:
    offset, azimuth, *_ = *quantities.one_or_two(text, "ANGLE,AZIMUTH"), "0"
    if offset.strip() == "0" and "," in text:
        raise InputError(f"In {text!r} the offset is 0. Write decimals with a point.")
    return quantities.angle(offset, 0, 180), quantities.angle(azimuth, -360, 360)


def _power(text: str) -> float:
    for unit, watts in (("dBW", 1.0), ("dBm", 1e-3)):
        if text.strip().lower().endswith(unit.lower()):
            return float(watts * 10 ** (quantities.between(-200, 200, text, unit) / 10))
    units = {"W": 1, "w": 1, "mW": 1e-3, "kW": 1e3, "kw": 1e3, "KW": 1e3, "MW": 1e6}
    return scaled(units, "500W, 1MW or 30dBW", text)


def _gain(text: str) -> float:
    unit = next((unit for unit in ("dBi", "dB") if text.strip().lower().endswith(unit.lower())), "")
    if not unit:
        raise InputError(f"{text!r} needs its unit, as in 35dBi.")
    return float(10 ** (quantities.between(-100, 200, text, unit) / 10))


HERTZ = Parsed("frequency", lambda text: quantities.positive("frequency", text).value)
METRES = Parsed("length", metres)
DELAYS = Parsed("times", partial(points, partial(signed, "time")))
DISTANCE = Parsed("length", lambda text: in_metres(text, distance(text)))
POINTING = Parsed("ANGLE[,AZIMUTH]", _pointing)
POWER, GAIN = Parsed("power", _power), Parsed("dBi", _gain)

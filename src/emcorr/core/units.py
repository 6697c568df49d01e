"""The spellings of units, shared by file headers and the command line."""

import math
import unicodedata
from dataclasses import dataclass

from emcorr.core.errors import InputError


@dataclass(frozen=True, slots=True)
class Unit:
    """A unit: its usual symbol, and its size in the SI unit of its kind.

    The wavelength, "wl", is a length of no fixed size. Its scale is 1, and the caller applies it.
    """

    symbol: str
    scale: float


def _spellings(*units: tuple[str, float, str]) -> dict[str, Unit]:
    return {
        spelling: Unit(symbol, scale)
        for symbol, scale, others in units
        for spelling in (symbol.casefold(), *others.split())
    }


def _metres(prefix: str) -> str:
    return " ".join(prefix + name for name in ("metre", "metres", "meter", "meters"))


_UNITS = {
    "length": _spellings(
        ("m", 1.0, _metres("")),
        ("km", 1e3, _metres("kilo")),
        ("cm", 1e-2, _metres("centi")),
        ("mm", 1e-3, _metres("milli")),
        ("um", 1e-6, "μm micron microns " + _metres("micro")),
        ("nm", 1e-9, _metres("nano")),
        ("in", 0.0254, "inch inches"),
        ("mil", 2.54e-5, "mils"),
        ("ft", 0.3048, "foot feet"),
        ("wl", 1.0, "λ λ0 lambda lambda0 wavelength wavelengths"),
    ),
    "frequency": _spellings(
        ("Hz", 1.0, "hertz cps"),
        ("kHz", 1e3, ""),
        ("MHz", 1e6, ""),
        ("GHz", 1e9, ""),
        ("THz", 1e12, ""),
    ),
    "angle": _spellings(
        ("deg", math.pi / 180, "° deg. degs degree degrees"), ("rad", 1.0, "radian radians")
    ),
    "time": _spellings(
        ("s", 1.0, "sec second seconds"),
        ("min", 60.0, "minute minutes"),
        ("ms", 1e-3, "msec millisecond milliseconds"),
        ("us", 1e-6, "μs usec μsec microsecond microseconds"),
        ("ns", 1e-9, "nsec nanosecond nanoseconds"),
    ),
    "current": _spellings(
        ("A", 1.0, "amp amps ampere amperes"), ("mA", 1e-3, ""), ("uA", 1e-6, "μa")
    ),
    "level": _spellings(("dB", 1.0, "")),
    "resistance per length": _spellings(("ohm/m", 1.0, "ω/m ohms/m"), ("ohm/km", 1e-3, "ω/km")),
}

# Letter case is ignored, except where it is all that tells milli from mega.
_AMBIGUOUS = {"mHz": "MHz", "Mm": "mm", "Ms": "ms"}


def is_known(spelling: str, kind: str | None = None) -> bool:
    """Whether `spelling` names a unit, of any kind or of this one, in any letter case."""
    spelling = unicodedata.normalize("NFKC", spelling).strip().casefold()
    return any(spelling in known for name, known in _UNITS.items() if kind in (None, name))


def unit(kind: str, spelling: str) -> Unit:
    """The unit of this kind ("length", "frequency", "angle", ...) that `spelling` names."""
    spelling = unicodedata.normalize("NFKC", spelling).strip()
    known = _UNITS[kind]
    found = known.get(spelling.casefold())
    if found is None:
        symbols = ", ".join(dict.fromkeys(unit.symbol for unit in known.values()))
        raise InputError(f"{spelling!r} is no known unit of {kind}. Use one of {symbols}.")
    if spelling in _AMBIGUOUS:
        raise InputError(
            f"{spelling!r} could mean milli or mega. Write {_AMBIGUOUS[spelling]} if that is meant."
        )
    return found

"""What the names of a series of files say of their states: the number that varies, and its unit."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from emcorr.core.types import FloatArray
from emcorr.io.campaign.listing import stamps

Unit: TypeAlias = Literal["rad", "s", "Hz", "state"]

_DEGREES = r"(?:°|deg(?:rees?|s)?|grad)"
_FIELD = re.compile(
    rf"(?P<gap>[ -/:-@\[-`{{-~]*+(?:(?<![a-z])(?:m|neg|minus|p|plus)(?=[\d.,p]++[ _]?{_DEGREES}))?)"
    # A mark is decimal unless the number is one of a chain, as in 24.12.2025.
    r"(?P<number>(?<!\d[.,])\d++[.,]\d++(?![.,]\d)"
    r"|(?<![a-z\d])\d++p\d++(?![a-z])"
    rf"|\d++p\d++(?=[ _]?(?:{_DEGREES}|[kmg]hz))|\d++)",
    re.ASCII,
)
_AFTER: dict[str, tuple[Unit, float]] = {
    rf"[ _-]?{_DEGREES}": ("rad", math.pi / 180),
    "[ _]?rad": ("rad", 1.0),
    " ?s|[ _]?sec": ("s", 1.0),
    "[ _]?ms": ("s", 1e-3),
    "[ _]?[uμ]s": ("s", 1e-6),
    "[ _]?hz": ("Hz", 1.0),
    "[ _]?khz": ("Hz", 1e3),
    "[ _]?mhz": ("Hz", 1e6),
    "[ _]?ghz": ("Hz", 1e9),
}
_ANGLE_BEFORE = re.compile(r"(?:angle|winkel|(?<![a-z])(?:ang|deg|theta|phi))$")
_UNDERSCORE = re.compile(rf"(?<![a-z\d])(\d++)_(\d{{1,3}})(?={_DEGREES})", re.IGNORECASE)
_ANGLE = re.compile(rf"\d++(?:\.\d++)?(?={_DEGREES})", re.IGNORECASE)
_STAMP = re.compile(
    r"(?<!\d)(?:20\d\d([-_.]?)[01]\d\1[0-3]\d\d*+|\d{10,}+"
    r"|(?!00\d{4})[0-2]\d([-_.:h]?)[0-5]\d(?:\2|m)[0-5]\d(?!\d))"
)


class _Field(NamedTuple):
    before: str  # the text since the last number
    gap: str  # the marks that end it, among which may be a sign
    number: str
    after: str  # the rest of the name


@dataclass(frozen=True, slots=True, eq=False)
class Varying:
    """A number that differs among the names, as written, and the size of its unit."""

    numbers: FloatArray
    unit: Unit
    scale: float

    @property
    def distinct(self) -> bool:
        """Whether no two names share it."""
        return np.unique(self.numbers).size == self.numbers.size


def pattern(name: str) -> str:
    """What the names of one series share: their words, with # for each number."""
    return re.sub(r"[^\w#°]|_", "", _FIELD.sub("#", _plain(name).replace("#", " ")))


def natural(name: str) -> tuple[list[str | int], str]:
    """A key that sorts pos2 before pos10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


def varying(names: Sequence[str]) -> list[Varying]:
    """The numbers that vary among names of one `pattern`, from left to right.

    >>> [one.numbers.tolist() for one in varying(["run2_-15deg", "run2_7,5deg"])]
    [[-15.0, 7.5]]
    """
    columns = map(_column, zip(*map(_fields, names), strict=True))
    return [column for column in columns if np.ptp(column.numbers)]


def are_stamped(names: Sequence[str]) -> bool:
    """Whether a date or a time of day varies among the names."""
    found = [tuple(match[0] for match in _STAMP.finditer(name)) for name in names]
    return all(found) and len(set(found)) > 1


def with_points(names: Sequence[str]) -> list[str]:
    """The names with 7.5deg for 7_5deg, if that alone makes angles in equal steps from zero."""
    pointed = [_UNDERSCORE.sub(r"\1.\2", name) for name in names]
    fractions = [match[2] for name in names if (match := _UNDERSCORE.search(name))]
    if not any(map(int, fractions)) or len(set(fractions)) == len(names):
        return list(names)
    angles = np.unique([float(match[0]) for name in pointed if (match := _ANGLE.search(name))])
    if angles.size < 3 or angles[0]:
        return list(names)
    places = angles / angles[1]
    is_even = places[-1] < 2 * angles.size and abs(places - places.round()).max() < 1e-6
    return pointed if is_even else list(names)


def _plain(name: str) -> str:
    name = stamps.in_numbers(name).replace("º", "°").replace("−", "-")
    return unicodedata.normalize("NFKC", name).casefold()


def _fields(name: str) -> list[_Field]:
    name, fields, end = _plain(name).replace("#", " "), [], 0
    for match in _FIELD.finditer(name):
        before, end = name[end : match.start()], match.end()
        fields.append(_Field(before, match["gap"], match["number"], name[end:]))
    return fields


def _column(fields: Sequence[_Field]) -> Varying:
    unit, scale = _unit(fields[0])
    parts = [re.split("[.,p]", field.number) for field in fields]
    numbers = np.array([float(".".join(part)) for part in parts])
    if unit == "state" and all(len(part) == 2 and part[0] == parts[0][0] for part in parts):
        counts = np.array([float(part[1]) for part in parts])
        if np.ptp(counts) < 2 * counts.size:  # run2.9 is followed by run2.10
            numbers = counts
    if unit == "state" and _ANGLE_BEFORE.search(fields[0].before):
        # angle_1 to angle_36 may well count the states, but angle_0 to angle_359 are degrees.
        counted = np.ptp(numbers) < min(1.5 * numbers.size, 350) and not (numbers % 1).any()
        unit, scale = (unit, scale) if counted else ("rad", math.pi / 180)
    return Varying(numbers * _signs(fields, unit) + 0.0, unit, scale)


def _unit(field: _Field) -> tuple[Unit, float]:
    for spelling, unit in _AFTER.items():
        if re.match(f"(?:{spelling})(?:s\\d\\d|(?![a-z0-9]))", field.after):
            return unit
    return "state", 1.0


def _signs(fields: Sequence[_Field], unit: Unit) -> FloatArray:
    """A dash is a sign if other names do without it, or if an angle has a mark before it too."""
    gaps = {field.gap.removesuffix("+") for field in fields}

    def is_negative(field: _Field) -> bool:
        if not field.gap.endswith("-"):
            return field.gap.endswith(("m", "neg", "minus"))
        alone = unit == "rad" and field.gap[-2:] in ("_-", " -", "=-", "(-")
        return alone or field.gap[:-1] in gaps

    return np.array([-1.0 if is_negative(field) else 1.0 for field in fields])

"""Latitudes and longitudes as maps and receivers write them: 52.915, 52.915° N, 52°54'54"N."""

import math
import re

import numpy as np

from emcorr.core import units
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.io.table import numerals
from emcorr.io.table.model import Table
from emcorr.io.text import quoted

_SIDES = {"latitude": {"n": 1, "s": -1}, "longitude": {"e": 1, "w": -1}}
_MOST_DEGREES = {"latitude": 90, "longitude": 360}

_SIDE = r"(?<![a-z])(?:north|south|east|west|[nsew])(?![a-z])"
_NO_UNIT = r"decimal|\bdd\b|\bdms\b|wgs ?-?84|etrs ?-?89"
_NUMBER = r"\d++(?:[.,]\d++)?"
_ANGLE = re.compile(
    rf"(?P<before>[nsew])? ?(?P<sign>[-+−])?(?P<degrees>{_NUMBER}) ?"
    rf"(?:[°º] ?(?:(?P<minutes>{_NUMBER}) ?['′’] ?(?:(?P<seconds>{_NUMBER}) ?(?:[\"″”]|'') ?)?)?)?"
    r"(?P<after>[nsew])?"
)


def read_degrees(table: Table, column: int, role: str) -> FloatArray:
    """A column of latitudes or longitudes in radians, positive to the north and east."""
    sides, most = _SIDES[role], _MOST_DEGREES[role]
    unit, side = _unit_and_side(table, column, role)
    cells = table.columns[column]
    for letters in table.columns[column + 1 : column + 2]:  # N or S in a column of its own
        if sides.keys() >= set(map(str.casefold, letters)):
            cells = [f"{cell} {letter}" for cell, letter in zip(cells, letters, strict=True)]
    if unit.symbol == "deg" and np.isnan(numerals.values(cells)).any():
        # Under a heading that counts to the south or west, a cell's own letter would count twice.
        angles = np.array([_angle(cell, sides if side > 0 else {}) for cell in cells])
        example = f"52°54'54\"{min(sides).upper()}"
        need = f"a {role} such as 52.915 or {example}, with its side given once"
        table.require(column, np.isfinite(angles), need)
    else:
        angles = table.reals(column)
    if side < 0 and angles.max() < 0:
        raise table.error(
            f"{table.describe(column)} counts to the south or west, but its values are negative "
            "too. Give the side once: in the header, or by the sign."
        )
    angles = side * angles * unit.scale
    table.require(column, abs(angles) <= np.radians(most), f"within ±{most}°")
    return np.asarray(angles)


def _unit_and_side(table: Table, column: int, role: str) -> tuple[units.Unit, int]:
    """The unit in the heading, and -1 if it counts to the south or west, as "deg W" does."""
    stated = table.headings[column].unit
    spelling = stated.casefold().replace("_", " ")
    letters = {word[0] for word in re.findall(_SIDE, spelling)}
    rest = re.sub(f"{_SIDE}|{_NO_UNIT}", "", spelling).strip(" ,;")
    try:
        (side,) = [_SIDES[role][letter] for letter in letters] or [1]
        return units.unit("angle", rest or "deg"), side
    except (InputError, KeyError, ValueError):
        raise table.error(
            f"in the header of {table.describe(column)}, {quoted(stated)} is no known unit of "
            f"{role}. Use deg or rad."
        ) from None


def _angle(cell: str, sides: dict[str, int]) -> float:
    """The degrees in a cell, or NaN."""
    if (plain := numerals.value(cell)) is not None:
        return math.nan if plain.imag else plain.real
    match = _ANGLE.fullmatch(cell.casefold())
    if match is None:
        return math.nan
    letters = [letter for letter in match.group("before", "after") if letter]
    parts = [part for part in match.group("degrees", "minutes", "seconds") if part]
    numbers = [float(part.replace(",", ".")) for part in parts]
    if (
        len(letters) + bool(match["sign"]) > 1
        or not sides.keys() >= set(letters)
        or not all(map(str.isdecimal, parts[:-1]))
        or any(number >= 60 for number in numbers[1:])
    ):
        return math.nan
    sign = sides[letters[0]] if letters else 1 if match["sign"] in (None, "+") else -1
    return sign * sum(number / 60**place for place, number in enumerate(numbers))

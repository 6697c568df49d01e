"""The columns of angles in a pattern, and the θ and φ that they stand for."""

import math

import numpy as np

from emcorr.core import caveats
from emcorr.core.types import FloatArray
from emcorr.io.columns.roles import option
from emcorr.io.table.model import Table


def _angle(*names: str) -> set[str]:
    return {f"{name}{end}" for name in names for end in ("", "angle", "deg")}


ROLES = {
    "theta": _angle("theta", "θ", "th", "zenith", "za", "polar", "colatitude"),
    "elevation": _angle("elevation", "el", "elev", "altitude", "alt"),
    "phi": _angle("phi", "φ", "ph"),
    "azimuth": _angle("azimuth", "az", "azi", "azim"),
    "bearing": _angle("bearing", "compass", "heading"),
    "pattern": set(),
    "cross": set(),
}
DOWN = ("theta", "elevation")
AROUND = ("phi", "azimuth", "bearing")
ALL_THREE = option("theta", "phi", "pattern")
Samples = tuple[FloatArray, FloatArray | None, FloatArray]  # θ, φ and power


def direction(role: str, angles: FloatArray) -> FloatArray:
    """θ from an elevation, and φ from a bearing, which runs from north (+y) toward east (+x)."""
    if role not in ("elevation", "bearing"):
        return angles
    return np.asarray((math.pi / 2 - angles) % math.tau)


def warn_of_azimuth(table: Table, fix: str) -> None:
    """An azimuth is counted from +x by some, and from north by others."""
    caveats.warn(
        "pattern-azimuth",
        f"{table.source}: the azimuth is taken as φ, from +x toward +y. If it is a bearing, from "
        f"north toward east, then the pattern has x and y exchanged. Say which with {fix}.",
    )


def bare_angles(table: Table, column: int) -> FloatArray:
    """The numbers in a column of angles, whose unit is yet to be settled."""
    values = table.reals(column)
    table.require(column, abs(values) <= 1e6, "an angle")
    return values

"""Whether x, y and z are local or Earth-centred, or look as if they were meant another way."""

import math
from typing import Literal, TypeAlias

import numpy as np

from emcorr.core import caveats
from emcorr.core.types import FloatArray
from emcorr.io.columns.roles import Roles, key, option
from emcorr.io.layout import geodesy
from emcorr.io.layout.roles import EARTH_CENTRED, EAST, LOCAL

Frame: TypeAlias = Literal["local", "earth-centred", "geodetic"]

_REMOTE = 100  # a layout this many times its own size from its origin is in no local frame


def cartesian_frame(roles: Roles, middle: FloatArray) -> Frame:
    """Whether positions around `middle` are local or Earth-centred."""
    table, on_the_surface = roles.table, geodesy.is_on_the_surface(middle)
    if "ecef_x" in roles.taken:
        if not on_the_surface:
            raise table.error(
                f"the Earth-centred positions are {math.hypot(*middle):,.0f} m from the centre, "
                "not on the surface. Check their unit. If they are offsets, add the position of "
                f"the array to them; if they are east, north and up, use {option(*LOCAL)}."
            )
        return "earth-centred"
    if not on_the_surface or not roles.taken.keys() >= set(LOCAL):
        return "local"
    # A map grid can reach 6,400 km north, but its eastings are 100 to 900 km, at ground height.
    if key(table.headings[roles.taken["x"]]) in EAST or (
        1e5 <= min(middle[:2]) <= 9e5 and abs(middle[2]) < 9e3
    ):
        return "local"
    caveats.warn(
        "earth-centred",
        f"{table.source}: x, y and z lie on the Earth's surface, so they were read as "
        "Earth-centred and turned to east, north and up. To confirm this, use "
        f"{option(*EARTH_CENTRED)}; to prevent it, name the columns east, north and up.",
    )
    return "earth-centred"


def warn_of_another_frame(roles: Roles, positions: FloatArray) -> None:
    """Raise a caveat for "metres" that look like degrees, or like Earth-centred kilometres."""
    middle, size = np.median(positions, axis=0), np.ptp(positions[:, :2], axis=0).max()
    low, high = sorted(abs(middle[:2]))
    if not 0 < _REMOTE * size < high:
        return
    if low <= 90 and high <= 360:
        doubt, remedy = "degrees", option("latitude", "longitude")
    elif geodesy.is_on_the_surface(1000 * middle):
        doubt, remedy = "Earth-centred kilometres", "--unit km (unit= in Python)"
    else:
        return
    caveats.warn(
        "unit-assumed",
        f"{roles.table.source}: the positions were read as metres, which makes the array "
        f"{size:.2g} m wide and {high:.4g} m from its origin. If they are {doubt}, use {remedy}; "
        "to confirm metres, use --unit m.",
    )

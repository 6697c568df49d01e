"""Patterns with a row for each direction."""

import math

import numpy as np

from emcorr.core import units
from emcorr.core.types import FloatArray
from emcorr.io.columns.header_units import agreed_unit, stated_unit
from emcorr.io.columns.roles import Roles, option
from emcorr.io.pattern import gains
from emcorr.io.pattern.directions import (
    ALL_THREE,
    AROUND,
    DOWN,
    Samples,
    bare_angles,
    direction,
    warn_of_azimuth,
)
from emcorr.io.table.model import Table


def from_rows(roles: Roles, unit: units.Unit | None, scale: str | None) -> Samples:
    """The samples, given the user's `unit` of angle and `scale`, if any."""
    table = roles.table
    if not table.has_header and not roles.chosen & {*DOWN, *AROUND}:
        _take_in_order(roles)
    down, around = roles.take(*DOWN), roles.take(*AROUND)
    if down is None:
        raise table.error(
            f"found no column for θ or the elevation. {table.contents()} "
            f"Choose with {option('theta')}, or with the role elevation."
        )
    theta = direction(down, _radians(table, roles.taken[down], down, unit))
    phi = direction(around, _radians(table, roles.taken[around], around, unit)) if around else None
    power = gains.read_power(roles, scale)
    _refuse_repeats(table, theta, phi, power)
    if around == "azimuth" and around not in roles.chosen:
        warn_of_azimuth(table, f"{option('phi')}, or the role bearing")
    return theta, phi, power


def _take_in_order(roles: Roles) -> None:
    """With no header: θ, then φ if there is room. The first must not look like φ beside θ."""
    table, free = roles.table, roles.free_numeric()
    angles = free if "pattern" in roles.taken else free[:-1]
    spans = [np.ptp(bare_angles(table, column)) for column in angles]
    if len(angles) not in (1, 2) or spans[0] > 180 >= spans[-1]:
        raise table.error(
            f"there is no header, and its {len(free)} columns of numbers are not plainly θ, φ and "
            f"the pattern. Add a header, or give their numbers with {ALL_THREE}."
        )
    if bare_angles(table, angles[0]).min() < 0 and spans[0] <= 180:
        raise table.error(
            f"there is no header, and {table.describe(angles[0])} could be θ or the elevation. "
            f"Add a header, or choose with {option('theta')} or the role elevation."
        )
    roles.taken.update(zip(("theta", "phi"), angles, strict=False))


def _radians(table: Table, column: int, role: str, given: units.Unit | None) -> FloatArray:
    """Angles are in degrees, unless the heading or the user says otherwise."""
    values = bare_angles(table, column)
    unit = agreed_unit(table, column, stated_unit(table, column, "angle"), given)
    if unit is None and role in DOWN and np.ptp(values) > 1 and abs(values).max() < 6.3:
        raise table.error(
            f"{table.describe(column)} ends at {abs(values).max():.4g}, as if in radians. "
            f"Put its unit in the header, as in {role} (rad) or {role} (deg)."
        )
    angles = values * (unit.scale if unit else math.pi / 180)
    table.require(column, abs(angles) <= 1.001 * math.tau, "an angle of at most one turn")
    return angles


def _refuse_repeats(
    table: Table, theta: FloatArray, phi: FloatArray | None, power: FloatArray
) -> None:
    keys = theta + 1j * (0 if phi is None else phi)
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    before = firsts[which]
    differs = abs(power - power[before]) > 1e-3 * np.nanmax(power, initial=0)
    if differs.any():
        row = int(differs.argmax())
        fix = f"name the column of φ with {option('phi')}, or " * (phi is None)
        raise table.error(
            f"this direction is also on line {table.lines[before[row]]}, with another value. Give "
            f"each once: {fix}pick one frequency or port with --where COLUMN=VALUE "
            "(where= in Python).",
            row,
        )

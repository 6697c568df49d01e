"""Columns that say which steering the phases in a file already hold."""

import math

import numpy as np

from emcorr.io.columns.header_units import stated_unit
from emcorr.io.columns.roles import Roles

ARRAY_PHASING = {"phased_theta": {"phasedtheta"}, "phased_phi": {"phasedphi"}}
LINE_PHASING = {"phased_alpha": {"phasedalpha"}}


def read_steering(roles: Roles) -> tuple[float, float] | None:
    """(θ, φ) in radians, if the file gives them. They are in degrees unless a heading says not."""
    theta, phi = (_angle(roles, role) for role in ARRAY_PHASING)
    if theta is None and phi is not None:
        raise roles.table.error("there is a column phased_phi, but none for phased_theta. Add it.")
    return None if theta is None else (theta, phi or 0.0)


def read_scan(roles: Roles) -> float:
    """The α of a line source, which is 0 if the file does not give it."""
    return _constant(roles, "phased_alpha", 1e9) or 0.0


def _angle(roles: Roles, role: str) -> float | None:
    if (value := _constant(roles, role, 360)) is None:
        return None
    unit = stated_unit(roles.table, roles.taken[role], "angle")
    return value * unit.scale if unit else math.radians(value)


def _constant(roles: Roles, role: str, most: float) -> float | None:
    if not roles.take(role):
        return None
    table, column = roles.table, roles.taken[role]
    values = table.reals(column)
    table.require(column, values == values[0], "the same in every row")
    table.require(column, np.abs(values) <= most, f"from {-most:g} to {most:g}")
    return float(values[0])

"""Where a beam is sought: the sphere, one side of a flat array, or all above the ground."""

import math

import numpy as np

from emcorr.antenna.array.beam.mesh import Chart
from emcorr.antenna.array.factor import Pattern
from emcorr.core.types import FloatArray

X, Y, Z = np.eye(3)
_FLAT = 0.1  # thickness over width
_UPRIGHT = 0.2  # a plane whose normal has less z than this is a wall, not a slope


def plane_of(pattern: Pattern) -> FloatArray | None:
    """The normal of a flat or nearly flat array, pointing up if it can."""
    axes, sides = pattern.geometry.box
    if is_line(pattern) or sides[2] > _FLAT * sides[1]:
        return None
    return np.asarray(axes[2] * np.sign(axes[2] @ (Z + 1e-6 * X + 1e-9 * Y)))


def is_line(pattern: Pattern) -> bool:
    """Whether all the elements stand in one."""
    length, width, _ = pattern.geometry.box.sides
    return bool(width <= 1e-9 * length and width * pattern.scale < 1e-4)


def charts(pattern: Pattern) -> list[Chart]:
    """The one chart that holds the beam, or the two halves of which either may."""
    (along, across, third), normal = pattern.geometry.box.axes, plane_of(pattern)
    if is_line(pattern):
        side = np.cross(_square_to(along, pattern.steering, Z, X), along)
        axes = np.array([along, side, np.cross(along, side)])
        return [Chart(pattern, axes, half=False, line=True)]
    if pattern.element._grounded and (normal is None or normal[2] > _UPRIGHT):
        level = _square_to(Z, along, across)
        return [Chart(pattern, np.array([level, np.cross(Z, level), Z]), half=True, line=False)]
    if normal is None:
        return [Chart(pattern, np.array([along, across, third]), half=False, line=False)]
    sides = [np.array([along, across, n]) for n in _sides(pattern, normal)]
    return [Chart(pattern, axes, half=True, line=False) for axes in sides]


def _square_to(axis: FloatArray, *choices: FloatArray) -> FloatArray:
    """The unit vector across an axis toward the first choice that is not along it."""
    parts = (np.cross(axis, np.cross(choice, axis)) for choice in choices)
    return np.asarray(next(part / size for part in parts if (size := math.hypot(*part)) > 1e-7))


def _sides(pattern: Pattern, normal: FloatArray) -> list[FloatArray]:
    """The side that a flat array is steered to. Else the upper one, or both if they can differ."""
    if pattern.steering.any():
        return [-normal if pattern.steering @ normal < -1e-12 else normal]
    _, width, thickness = pattern.geometry.box.sides
    mirrored = thickness <= 1e-12 * width and pattern.element._isotropic
    even = pattern.weights.dtype.kind != "c" and pattern.element._even
    return [normal] if mirrored or even else [normal, -normal]


def expected(pattern: Pattern, chart: Chart) -> FloatArray:
    """Where a user would look for the beam: where it is steered, or else broadside."""
    if pattern.steering.any() and (not chart.half or pattern.steering @ chart.axes[2] > -1e-12):
        return pattern.steering
    if (normal := plane_of(pattern)) is not None:
        return np.asarray(normal * np.sign(normal @ chart.axes[2]))
    return np.asarray(chart.axes[2] if chart.line else Z)

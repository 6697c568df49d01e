"""Earth-centred, geodetic and local coordinates on the WGS 84 ellipsoid."""

import math
from typing import TypeAlias

import numpy as np

from emcorr.core.types import FloatArray

Place: TypeAlias = tuple[float, float, float]  # latitude and longitude in radians, height in m

_A = 6378137.0  # equatorial radius, m
_F = 1 / 298.257223563  # flattening
_E2 = _F * (2 - _F)  # eccentricity squared


def earth_centred(latitude: FloatArray, longitude: FloatArray, height: FloatArray) -> FloatArray:
    """The (n, 3) Earth-centred positions of geodetic ones."""
    normal = _A / np.sqrt(1 - _E2 * np.sin(latitude) ** 2)
    from_axis = (normal + height) * np.cos(latitude)
    z = (normal * (1 - _E2) + height) * np.sin(latitude)
    return np.column_stack([from_axis * np.cos(longitude), from_axis * np.sin(longitude), z])


def geodetic(point: FloatArray) -> Place:
    """The latitude, longitude and height of one Earth-centred point."""
    x, y, z = point
    from_axis = math.hypot(x, y)
    latitude = math.atan2(z, from_axis)
    for _ in range(12):  # near the surface, each pass gains a factor of 1/e² = 150
        sine = math.sin(latitude)
        root = math.sqrt(1 - _E2 * sine**2)
        latitude = math.atan2(z + _E2 * _A * sine / root, from_axis)
    height = from_axis * math.cos(latitude) + z * math.sin(latitude) - _A * root
    return latitude, math.atan2(y, x), float(height)


def east_north_up(points: FloatArray) -> tuple[FloatArray, Place]:
    """Earth-centred points as offsets east, north and up from their mean; and that mean."""
    centre = points[0] + (points - points[0]).mean(axis=0)  # small terms keep their digits
    latitude, longitude, _ = origin = geodetic(centre)
    east = np.array([-math.sin(longitude), math.cos(longitude), 0.0])
    outward = np.array([math.cos(longitude), math.sin(longitude), 0.0])
    up = math.cos(latitude) * outward + np.array([0.0, 0.0, math.sin(latitude)])
    return (points - centre) @ np.column_stack([east, np.cross(up, east), up]), origin


def is_on_the_surface(point: FloatArray) -> bool:
    """Whether a point is as far from the origin as the Earth's surface is from its centre."""
    return 6.35e6 <= math.hypot(*point) <= 6.39e6

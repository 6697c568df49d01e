"""Radar echoes of rough spheres: from the correlation of the heights to the echo, and back."""

from emcorr.radar.coefficients import (
    Reflection,
    permittivity_from_reflectivity,
    reflection,
    reflectivity,
)

__all__ = [
    "Reflection",
    "permittivity_from_reflectivity",
    "reflection",
    "reflectivity",
]

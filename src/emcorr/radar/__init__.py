"""Radar echoes of rough spheres: from the correlation of the heights to the echo, and back."""

from emcorr.radar.coefficients import (
    Reflection,
    permittivity_from_reflectivity,
    reflection,
    reflectivity,
)
from emcorr.radar.scattering.kirchhoff import (
    Bistatic,
    backscatter,
    bistatic,
    coherent_cross_section,
)
from emcorr.radar.scattering.laws import Law, shadowing
from emcorr.radar.scattering.surfaces import Surface

__all__ = [
    "Bistatic",
    "Law",
    "Reflection",
    "Surface",
    "backscatter",
    "bistatic",
    "coherent_cross_section",
    "permittivity_from_reflectivity",
    "reflection",
    "reflectivity",
    "shadowing",
]

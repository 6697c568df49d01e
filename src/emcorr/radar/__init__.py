"""Radar echoes of rough spheres: from the correlation of the heights to the echo, and back."""

from emcorr.radar.coefficients import (
    Reflection,
    permittivity_from_reflectivity,
    reflection,
    reflectivity,
)
from emcorr.radar.historical.echo import HistoricalEcho, historical_echo
from emcorr.radar.historical.inversion import HistoricalInversion, historical_inversion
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
    "HistoricalEcho",
    "HistoricalInversion",
    "Law",
    "Reflection",
    "Surface",
    "backscatter",
    "bistatic",
    "coherent_cross_section",
    "historical_echo",
    "historical_inversion",
    "permittivity_from_reflectivity",
    "reflection",
    "reflectivity",
    "shadowing",
]

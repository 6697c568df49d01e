"""Radar echoes of rough spheres: from the correlation of the heights to the echo, and back.

``scattering/`` has surfaces and laws, ``echoes/`` their echo in delay and Doppler, and ``fitting/``
the way back. ``spheres/`` sums the field over a given relief, and ``historical/`` is the closed
form of Lenhert and Erteza. They share Fresnel's ``coefficients`` and the quadrature on ``panels``.
"""

from emcorr.radar.coefficients import (
    Reflection,
    permittivity_from_reflectivity,
    reflection,
    reflectivity,
)
from emcorr.radar.echoes.beams import Beam
from emcorr.radar.echoes.echo import Echo, EchoProfile
from emcorr.radar.echoes.pulses import Pulse
from emcorr.radar.echoes.targets import Target
from emcorr.radar.fitting.fits import fit
from emcorr.radar.fitting.results import Fit, LawFit
from emcorr.radar.fitting.widths import Widths
from emcorr.radar.historical.echo import HistoricalEcho, historical_echo
from emcorr.radar.historical.inversion import HistoricalInversion, historical_inversion
from emcorr.radar.historical.limits import HistoricalLimit
from emcorr.radar.scattering.kirchhoff import (
    Bistatic,
    backscatter,
    bistatic,
    coherent_cross_section,
)
from emcorr.radar.scattering.laws import Law
from emcorr.radar.scattering.shadows import shadowing
from emcorr.radar.scattering.surfaces import Surface
from emcorr.radar.spheres.ensembles import SphereEnsemble, sphere_ensemble
from emcorr.radar.spheres.estimates import Estimates
from emcorr.radar.spheres.integral import SphereEcho, sphere_echo
from emcorr.radar.spheres.sphere import Sphere

__all__ = [
    "Beam",
    "Bistatic",
    "Echo",
    "EchoProfile",
    "Estimates",
    "Fit",
    "HistoricalEcho",
    "HistoricalInversion",
    "HistoricalLimit",
    "Law",
    "LawFit",
    "Pulse",
    "Reflection",
    "Sphere",
    "SphereEcho",
    "SphereEnsemble",
    "Surface",
    "Target",
    "Widths",
    "backscatter",
    "bistatic",
    "coherent_cross_section",
    "fit",
    "historical_echo",
    "historical_inversion",
    "permittivity_from_reflectivity",
    "reflection",
    "reflectivity",
    "shadowing",
    "sphere_echo",
    "sphere_ensemble",
]

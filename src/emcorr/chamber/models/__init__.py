"""Models of a stirred field, and of what a chamber and a device make of it."""

from emcorr.chamber.models.langevin import simulate_langevin
from emcorr.chamber.models.noise import NoisyPade
from emcorr.chamber.models.pade import CrossPade, Pade, PadeAsymptotes
from emcorr.chamber.models.peaks import crossing_rate, excursion_length, expected_maximum
from emcorr.chamber.models.response import Response
from emcorr.chamber.models.spatial import simulate_plane_waves, spatial_correlation

__all__ = [
    "CrossPade",
    "NoisyPade",
    "Pade",
    "PadeAsymptotes",
    "Response",
    "crossing_rate",
    "excursion_length",
    "expected_maximum",
    "simulate_langevin",
    "simulate_plane_waves",
    "spatial_correlation",
]

"""Models of a stirred field, and of what a chamber and a device make of it.

`pade` has the correlations, `transforms` their spectra, and `noise` the same with noise added.
`peaks` has crossings and maxima, `spatial` the correlation in space, `densities` spectra that are
plain functions, `modes` those of a box, and `response` the lag of a chamber and a device.
"""

from emcorr.chamber.models.modes import resonances
from emcorr.chamber.models.noise import NoisyPade
from emcorr.chamber.models.pade import CrossPade, Pade, PadeAsymptotes
from emcorr.chamber.models.peaks import crossing_rate, excursion_length, expected_maximum
from emcorr.chamber.models.response.model import Response
from emcorr.chamber.models.spatial import spatial_correlation

__all__ = [
    "CrossPade",
    "NoisyPade",
    "Pade",
    "PadeAsymptotes",
    "Response",
    "crossing_rate",
    "excursion_length",
    "expected_maximum",
    "resonances",
    "spatial_correlation",
]

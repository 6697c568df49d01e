"""Power, directivity and beam moments of line sources and arrays, with no pattern grid."""

from emcorr.antenna.line.currents import Current
from emcorr.antenna.line.source import LineBeam, LineMoments, LineSource
from emcorr.antenna.tapers import taper

__all__ = ["Current", "LineBeam", "LineMoments", "LineSource", "taper"]

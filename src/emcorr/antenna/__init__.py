"""Power, directivity and beam moments of line sources and arrays, with no pattern grid."""

from emcorr.antenna.array.beam import ArrayBeam
from emcorr.antenna.array.dipoles import DipoleOverGround, HalfWaveDipole
from emcorr.antenna.array.elements import Cosine, Element, Isotropic, ShortDipole
from emcorr.antenna.array.lags import ArrayAutocorrelation
from emcorr.antenna.array.model import Array, ArrayMoments
from emcorr.antenna.line.currents import Current
from emcorr.antenna.line.source import LineBeam, LineMoments, LineSource
from emcorr.antenna.segments.model import Segments, SegmentsPeak
from emcorr.antenna.synthesis.arrays import ArrayDesign, synthesize
from emcorr.antenna.synthesis.lines import LineDesign, synthesize_line
from emcorr.antenna.tapers import taper

__all__ = [
    "Array",
    "ArrayAutocorrelation",
    "ArrayBeam",
    "ArrayDesign",
    "ArrayMoments",
    "Cosine",
    "Current",
    "DipoleOverGround",
    "Element",
    "HalfWaveDipole",
    "Isotropic",
    "LineBeam",
    "LineDesign",
    "LineMoments",
    "LineSource",
    "Segments",
    "SegmentsPeak",
    "ShortDipole",
    "synthesize",
    "synthesize_line",
    "taper",
]

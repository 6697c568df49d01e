"""Power, directivity and beam moments of line sources and arrays, with no pattern grid."""

from emcorr.antenna.aperture.model import Aperture, ApertureMoments
from emcorr.antenna.array.beam import ArrayBeam
from emcorr.antenna.array.dipoles import DipoleOverGround, HalfWaveDipole
from emcorr.antenna.array.elements import Cosine, Element, Isotropic, ShortDipole
from emcorr.antenna.array.envelope import envelope_correlation
from emcorr.antenna.array.lags import ArrayAutocorrelation
from emcorr.antenna.array.model import Array
from emcorr.antenna.array.scanning import ScanMap
from emcorr.antenna.array.statistics import ArrayMoments
from emcorr.antenna.array.tabulated import Tabulated
from emcorr.antenna.array.tolerances import Tolerances
from emcorr.antenna.derivation.forms import Asymptotes, ClosedForms, Derivation, Misprint, derive
from emcorr.antenna.limits import (
    BeamUncertainty,
    ChuLimit,
    PulseUncertainty,
    beam_uncertainty,
    chu_limit,
    pulse_uncertainty,
)
from emcorr.antenna.line.currents import Current
from emcorr.antenna.line.source import LineBeam, LineMoments, LineSource
from emcorr.antenna.segments.model import Segments, SegmentsBeam
from emcorr.antenna.synthesis.arrays import ArrayDesign, synthesize
from emcorr.antenna.synthesis.lines import LineDesign, synthesize_line
from emcorr.antenna.tapers import taper
from emcorr.antenna.wires.dipoles import mutual_impedance, self_impedance
from emcorr.antenna.wires.model import Wires, WiresBeam

__all__ = [
    "Aperture",
    "ApertureMoments",
    "Array",
    "ArrayAutocorrelation",
    "ArrayBeam",
    "ArrayDesign",
    "ArrayMoments",
    "Asymptotes",
    "BeamUncertainty",
    "ChuLimit",
    "ClosedForms",
    "Cosine",
    "Current",
    "Derivation",
    "DipoleOverGround",
    "Element",
    "HalfWaveDipole",
    "Isotropic",
    "LineBeam",
    "LineDesign",
    "LineMoments",
    "LineSource",
    "Misprint",
    "PulseUncertainty",
    "ScanMap",
    "Segments",
    "SegmentsBeam",
    "ShortDipole",
    "Tabulated",
    "Tolerances",
    "Wires",
    "WiresBeam",
    "beam_uncertainty",
    "chu_limit",
    "derive",
    "envelope_correlation",
    "mutual_impedance",
    "pulse_uncertainty",
    "self_impedance",
    "synthesize",
    "synthesize_line",
    "taper",
]

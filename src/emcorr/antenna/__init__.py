"""Power, directivity and beams of antennas from their autocorrelation, with no pattern grid.

Each kind of source has a package, whose ``model`` holds the public class: ``line``, ``array``,
``aperture``, ``wires`` (solved here) and ``segments`` (solved elsewhere). ``elements`` has the
patterns that arrays and apertures are made of. ``synthesis`` finds the best drive, ``derivation``
writes out closed forms, and ``limits`` has the bounds. The other modules serve several of these.
"""

from emcorr.antenna.aperture.model import Aperture, ApertureMoments
from emcorr.antenna.array.beam.figures import ArrayBeam
from emcorr.antenna.array.coarray import ArrayAutocorrelation
from emcorr.antenna.array.envelope import envelope_correlation
from emcorr.antenna.array.model import Array
from emcorr.antenna.array.moments import ArrayMoments
from emcorr.antenna.array.scanning import ScanMap
from emcorr.antenna.array.tolerances import Tolerances
from emcorr.antenna.derivation.model import Asymptotes, ClosedForms, Derivation, Misprint, derive
from emcorr.antenna.elements.base import Element
from emcorr.antenna.elements.dipoles import DipoleOverGround, HalfWaveDipole
from emcorr.antenna.elements.simple import Cosine, Isotropic, ShortDipole
from emcorr.antenna.elements.tabulated.model import Tabulated
from emcorr.antenna.limits import (
    BeamUncertainty,
    ChuLimit,
    PulseUncertainty,
    beam_uncertainty,
    chu_limit,
    pulse_uncertainty,
)
from emcorr.antenna.line.currents import Current
from emcorr.antenna.line.model import LineBeam, LineMoments, LineSource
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

"""One solution of NEC, and what its currents radiate."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from emcorr.antenna.segments.model import Segments, SegmentsBeam
from emcorr.core.caveats import warn
from emcorr.core.errors import AccuracyError
from emcorr.core.types import FloatArray, IntArray
from emcorr.io.nec.digits import COARSE, Printed

_MISMATCH = 0.02  # 0.09 dB; point dipoles a tenth of a wavelength long account for less
_LONGEST = 0.1  # wavelengths


@dataclass(frozen=True, slots=True, kw_only=True)
class NecFeed:
    """A voltage source, as NEC printed it.

    Attributes
    ----------
    tag, segment : int
        The tag of its wire, and the number of its segment in the whole structure, from 1.
    voltage, current : complex
        Peak values, in volts and amperes.
    impedance : complex
        In ohms.
    power : float
        What the source delivers, in watts.
    """

    tag: int
    segment: int
    voltage: complex
    current: complex
    impedance: complex
    power: float


@dataclass(frozen=True, slots=True, kw_only=True)
class NecBudget:
    """NEC's power budget.

    Attributes
    ----------
    input_power, radiated_power : float
        In watts. The radiated power is the input less the losses.
    structure_loss, network_loss : float
        In watts: in the wires and their loads, and in networks and transmission lines.
    """

    input_power: float
    radiated_power: float
    structure_loss: float
    network_loss: float


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class NecPattern:
    """The rows of NEC's pattern tables.

    Attributes
    ----------
    theta, phi : ndarray, shape (n,)
        In radians, as printed.
    gain : ndarray, shape (n,)
        The total gain as a ratio, to the input power; 0 in a null. Under an incident wave NEC
        prints the scattering cross section in square wavelengths in its place.
    """

    theta: FloatArray
    phi: FloatArray
    gain: FloatArray

    def __repr__(self) -> str:
        return f"<NecPattern: {self.gain.size:,} directions>"


@dataclass(frozen=True, slots=True, kw_only=True)
class NecRadiation:
    """What the currents alone give. A figure that they do not support is NaN.

    Attributes
    ----------
    radiated_power, peak_directivity, peak_theta, peak_phi : float
        In watts, as a ratio, and in radians.
    efficiency, peak_gain : float
        The radiated power over NEC's input power, and that times the peak directivity.
    power_ratio : float
        The radiated power over NEC's, which is 1 for a sound model.
    rounding_error : float
        The relative standard error that the rounding of NEC's tables leaves in the power.
    """

    radiated_power: float
    peak_directivity: float
    peak_theta: float
    peak_phi: float
    efficiency: float
    peak_gain: float
    power_ratio: float
    rounding_error: float


@dataclass(frozen=True, kw_only=True, eq=False)
class NecRun:
    """One table of currents, with all that NEC printed about it.

    Attributes
    ----------
    frequency : float
        In hertz.
    structure : int
        Which structure of the file this is, from 1.
    comment : str
        The text of its comment cards.
    line : int
        Where the table of currents begins.
    tags : ndarray of int
        The tag of each segment.
    ground : bool
        Whether the structure is over a perfect ground.
    incident : str
        NEC's description of the incident wave, or "" if voltage sources drive the structure.
    incident_density : float
        The watts per square metre of an incident plane wave, and otherwise NaN.
    feeds : tuple of NecFeed
        The voltage sources. An incident wave has none.
    budget : NecBudget or None
        None under an incident wave.
    pattern : NecPattern or None
        None without an RP card.
    """

    frequency: float
    structure: int
    comment: str
    line: int
    tags: IntArray = field(repr=False)
    ground: bool
    incident: str
    incident_density: float
    feeds: tuple[NecFeed, ...]
    budget: NecBudget | None
    pattern: NecPattern | None = field(repr=False)
    _printed: Printed = field(repr=False)

    @property
    def segments(self) -> Segments:
        """The currents, with the geometry in metres."""
        return self._best[0]

    def radiation(self) -> NecRadiation:
        """Power, peak directivity, gain and efficiency, with caveats about the model."""
        segments, error = self._best
        power = segments.radiated_power()
        try:
            peak = segments.beam()
        except AccuracyError as reason:
            warn("peak-unknown", str(reason))
            peak = SegmentsBeam(peak_directivity=math.nan, peak_theta=math.nan, peak_phi=math.nan)
        efficiency = ratio = math.nan
        if self.budget:
            efficiency = _ratio(power, self.budget.input_power)
            ratio = _ratio(power, self.budget.radiated_power)
            _warn_of_mismatch(power, self.budget.radiated_power, error)
        _warn_of_tables(segments, error)
        return NecRadiation(
            radiated_power=power,
            peak_directivity=peak.peak_directivity,
            peak_theta=peak.peak_theta,
            peak_phi=peak.peak_phi,
            efficiency=efficiency,
            peak_gain=efficiency * peak.peak_directivity,
            power_ratio=ratio,
            rounding_error=error,
        )

    @cached_property
    def _best(self) -> tuple[Segments, float]:
        return self._printed.best(self.ground)


def _ratio(ours: float, theirs: float) -> float:
    return ours / theirs if theirs > 0 else math.nan


def _warn_of_mismatch(ours: float, theirs: float, rounding_error: float) -> None:
    ratio = _ratio(ours, theirs)
    if abs(ratio - 1) <= _MISMATCH or ours == theirs == 0:
        return
    if 0.5 < ratio < 2:
        verdict = (
            f", which is {abs(ratio - 1):.1%} {'less' if ratio < 1 else 'more'} than the "
            f"{theirs:.5g} W of NEC's budget. Gain, efficiency and feed resistance are in doubt "
            f"by about {abs(10 * math.log10(ratio)):.2f} dB; the directivity is less so."
        ).replace("%", " %")
    else:
        verdict = f", but NEC's budget has {theirs:.5g} W. Trust no figure of this model."
    cause = (
        "The rounding of NEC's tables can account for it."
        if abs(ratio - 1) < 3 * rounding_error
        else "Look for steps in wire radius, for segments that are long or thick, for a wire of "
        "fewer than five segments, and at the feed for unequal segments or an EX 5 card."
    )
    warn("nec-power-mismatch", f"The currents radiate {ours:.5g} W{verdict} {cause}")


def _warn_of_tables(segments: Segments, error: float) -> None:
    longest = np.linalg.norm(segments.vectors, axis=1).max() / segments.wavelength
    if round(longest, 2) > _LONGEST:
        warn(
            "nec-long-segments",
            f"The longest segment is {longest:.3g} wavelengths, and one current stands for all of "
            f"it. Divide the wires into segments of at most {_LONGEST} wavelengths.",
        )
    if error > COARSE:
        size = f"about {100 * error:.2g} %" if error < 0.3 else "as much as its own size"
        warn(
            "nec-few-digits",
            f"NEC prints too few digits for this structure: their rounding moves the radiated "
            f"power by {size}, and the pattern with it. If the structure is small in metres, "
            "scale it up and the frequency down.",
        )

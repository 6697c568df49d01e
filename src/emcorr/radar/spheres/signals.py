"""What is sent and what is read: steady waves, or a pulse whose echo is wanted at some delays."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from emcorr.core.caveats import warn
from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray
from emcorr.radar.echoes.pulses import Pulse
from emcorr.radar.spheres.exponential_sums import exponential_sum

MOST_FREQUENCIES = 1_000_000
_EDGE = 1 / 8  # the 1/e half width of the receiver's edges, over its bandwidth
_RINGING = 1.3 / _EDGE  # periods of the bandwidth, after which its response has fallen by 1e-7
_LOST = 0.01  # of the pulse's energy


@dataclass(frozen=True, slots=True, kw_only=True)
class Signal:
    """The frequencies at which the sphere's response is needed, and how to read them.

    Attributes
    ----------
    cycles
        Turns of phase per metre of range, there and back: 2/λ.
    gate
        The least and the greatest depth that can be heard.
    carrier, latest
        For a pulse: its own 2/λ, and the greatest depth from which its main lobe is heard.
    weights, delays
        For a pulse: what each frequency counts for, and the times at which they are added.
    """

    cycles: FloatArray
    gate: tuple[float, float] = (-math.inf, math.inf)
    carrier: float = 0.0
    latest: float = math.inf
    weights: ComplexArray | None = None
    delays: FloatArray | None = None

    def read(self, response: ComplexArray) -> ComplexArray:
        """The amplitudes, from the response at each frequency. Each row is a polarization."""
        if self.weights is None or self.delays is None:
            return response
        offsets, ranges = self.cycles - self.carrier, self.delays * (SPEED_OF_LIGHT / 2)
        return exponential_sum(self.weights * response, offsets, -ranges)


def pulsed(pulse: Pulse, carrier: float, delays: FloatArray, bandwidth: float | None) -> Signal:
    """The pulse on a `carrier` in Hz, through a receiver that is flat but for its smooth edges."""
    if bandwidth is None:
        bandwidth = _usual_bandwidth(pulse, carrier)
    elif bandwidth > carrier:
        raise InputError(
            f"bandwidth is {bandwidth:.6g} Hz, but it must be no more than the carrier's "
            f"frequency, {carrier:.6g} Hz."
        )
    ringing = _RINGING / bandwidth
    first, last = delays.min() - pulse.stop - ringing, delays.max() - pulse.start + ringing
    # Nothing outside these times is summed, so a spectrum sampled for this period has no alias.
    period = last - first
    offsets = _offsets(bandwidth, period)
    passed = special.erfc((np.abs(offsets) / bandwidth - 0.5) / _EDGE) / 2
    weights = np.asarray(pulse.spectrum(offsets)) * passed / period
    kept = (np.abs(weights) >= 1e-11 * np.abs(weights).max()) & (offsets > -carrier)
    return Signal(
        cycles=2 * (carrier + offsets[kept]) / SPEED_OF_LIGHT,
        gate=(first * SPEED_OF_LIGHT / 2, last * SPEED_OF_LIGHT / 2),
        carrier=2 * carrier / SPEED_OF_LIGHT,
        latest=(delays.max() - (pulse.start + pulse.stop) / 2 + 2 * pulse.energy())
        * SPEED_OF_LIGHT
        / 2,
        weights=weights[kept],
        delays=delays,
    )


def energy_outside(pulse: Pulse, bandwidth: float) -> float:
    """The share of the pulse's energy that is over half the `bandwidth` from the carrier."""
    period = max(2 * (pulse.stop - pulse.start), 101 / bandwidth)
    spectrum = np.asarray(pulse.spectrum(_offsets(bandwidth / 2, period)))
    return float(1 - np.sum(np.abs(spectrum) ** 2) / period / pulse.energy())


def _usual_bandwidth(pulse: Pulse, carrier: float) -> float:
    """Wide enough to pass nearly all the energy, if the carrier allows that."""
    bandwidth = 4 / pulse.energy()
    while True:
        bandwidth = min(2 * bandwidth, carrier)
        lost = energy_outside(pulse, bandwidth)
        if lost < _LOST:
            return bandwidth
        if bandwidth == carrier:
            warn(
                "short-pulse",
                f"The pulse is {pulse.energy() * carrier:.3g} cycles of its carrier long, and "
                f"{lost:.1%} of its energy lies outside the widest receiver, which rounds it.",
            )
            return bandwidth


def _offsets(reach: float, period: float) -> FloatArray:
    if 2 * reach * period > MOST_FREQUENCIES:
        raise InputError(
            f"These delays and this pulse span {period:.3g} s, which needs "
            f"{2 * reach * period:.2g} frequencies, but the most is {MOST_FREQUENCIES:,}. Delays "
            "are in s, counted from the echo of the nearest point. Ask for a shorter span."
        )
    most = int(reach * period)
    return np.arange(-most, most + 1) / period

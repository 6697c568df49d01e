"""Where the radar equation, or its sum over a sphere, should not be believed."""

import math

import numpy as np

from emcorr.core.caveats import warn
from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.types import FloatArray
from emcorr.radar.echoes.beams import Beam
from emcorr.radar.echoes.pulses import Pulse
from emcorr.radar.echoes.targets import Target
from emcorr.radar.scattering import validity

_FEWEST_CYCLES = 2
_SIDE_LOBES = 1e-3  # of the main beam, one way
_FALL_AT_LIMB = 10**-0.1  # of the two-way gain, past which a beam does not light a target evenly
_DIRECTIVE = 4  # a gain, above which an antenna has a main beam
_DOUBTFUL = 1e-3  # of a value, where its error raises a caveat


def of_the_range(altitude: float, wavelength: float, *beams: Beam | None) -> None:
    """Say if the surface is in the near field of the larger antenna."""
    gain = max((beam.gain for beam in beams if beam), default=1)
    validity.check_altitude(altitude, wavelength, gain)


def of_the_pulse(pulse: Pulse | None, wavelength: float) -> None:
    """Say if the pulse is too wide in frequency for a law that is taken at the carrier."""
    if pulse and (cycles := pulse.energy() * SPEED_OF_LIGHT / wavelength) < _FEWEST_CYCLES:
        warn(
            "short-pulse",
            f"The pulse is {cycles:.3g} cycles of its carrier long, but the echo is found at the "
            f"carrier alone, which needs {_FEWEST_CYCLES} or more.",
        )


def of_the_aim(target: Target, *beams: Beam | None) -> None:
    """Say if a beam that has no side lobes meets the target only where a real one has them."""
    rim = math.asin(target._near)
    for beam in dict.fromkeys(beam for beam in beams if beam and beam._is_ideal):
        if beam(min(beam.offset, rim), beam.azimuth) < _SIDE_LOBES * beam.gain:
            warn(
                "beam-misses",
                f"The beam points {math.degrees(beam.offset - rim):.3g}° past the limb, and is "
                "over 30 dB down on all of the target. A real echo would come through side lobes, "
                "which this beam does not have.",
            )


def of_the_gain(target: Target, *beams: Beam | None) -> None:
    """Say if a gain is taken as uniform, though a beam of that gain would not cover the target."""
    rim = math.asin(target._near)
    for beam in dict.fromkeys(beam for beam in beams if beam and not beam._radii.size):
        width = math.sqrt(16 * math.log(2) / beam.gain)  # of a Gaussian beam with no loss
        if beam.gain > _DIRECTIVE and 4 ** -((2 * rim / width) ** 2) < _FALL_AT_LIMB:
            warn(
                "narrow-beam",
                f"A gain of {10 * math.log10(beam.gain):.1f} dBi is taken to light the target "
                f"evenly, but its beam is at most {math.degrees(width):.3g}° wide, and the target "
                f"{math.degrees(2 * rim):.3g}°. The echo is too strong. Give the beam's width.",
            )


def of_the_relief(height: float, target: Target) -> None:
    """Say if an rms `height` does more than spread the echo in delay."""
    if height > 0.05 * (least := min(target.radius, target.altitude)):
        warn(
            "high-relief",
            f"The rms height is {height / least:.3g} of the radius or the altitude. Relief then "
            "changes ranges and angles too, and not just the delay.",
        )


def of_the_sums(found: FloatArray, floor: float) -> None:
    """Say if the errors, which are stacked under the values, are large."""
    value, error = found
    if (doubtful := error > _DOUBTFUL * value + 1e4 * floor).any():
        worst = np.max(error / np.maximum(value, error + 1e-300), where=doubtful, initial=0)
        warn(
            "echo-unresolved",
            f"The integral over the sphere did not settle at {doubtful.sum():,} of "
            f"{doubtful.size:,} points, and may be off by {100 * worst:.2g} %. The law, the "
            "beam or the pulse has more detail than the nodes can follow.",
        )

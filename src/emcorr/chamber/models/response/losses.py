"""What one system, in its steady state, loses of a stirred field's mean power and of its peak."""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize

from emcorr.chamber.models.peaks import expected_maximum
from emcorr.chamber.models.response.panels import Panels
from emcorr.chamber.models.response.spectra import Density
from emcorr.chamber.models.response.systems import System
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

_SHORTEST_TURN = 10  # in units of 1/√λ2
_OCTAVES = 60  # of speed, searched above one at which the system follows the field


class _Power(NamedTuple):
    """The mean power of a field, and the centred λ2 of its spectrum."""

    mean: float
    lambda2: float

    def peak(self, duration: float) -> float:
        return self.mean * float(expected_maximum(duration * math.sqrt(self.lambda2), 1.0))


def power_gain(system: System, density: Density) -> float:
    """G = ∫ S|H|² dw / ∫ S dw."""
    panels = _panels(system, density)
    return float(panels.integral(np.abs(system.transfer(panels.w)) ** 2) / panels.area)


def peak_ratio(system: System, density: Density, duration: float) -> float:
    """The expected maximum of the output's power over that of the input's."""
    return _peak_ratio(system, _panels(system, density), duration)


def fastest_stirring(system: System, density: Density, loss_db: float) -> float:
    """The speed at which the peak of one turn first falls `loss_db` below its value at rest."""
    still = float(np.abs(system.transfer(np.zeros(1))[0]) ** 2)
    if still <= 1e-24 * (np.abs(system.transfer(np.abs(system.poles[0]))) ** 2).max():
        raise InputError(
            "The device passes nothing of a steady field, so there is no peak at rest to compare "
            "with. Describe its response to the field's envelope, which is a low-pass one."
        )
    target = still * 10 ** (-loss_db / 10)

    def margin(octave: float) -> float:
        seen = system.slowed(2**octave)  # in radians of the stirrer
        return _peak_ratio(seen, Panels(density, seen), math.tau) / target - 1

    panels = _panels(system, density)
    spread = math.sqrt(panels.integral(panels.w**2) / panels.area)
    octave = math.log2(np.abs(system.poles.real).min() / spread) - 4
    while margin(octave) <= 0:
        octave -= 4
    # A resonance can make the loss fall again, so the search goes up from below.
    last = math.log2(np.abs(system.poles).max() / spread) + _OCTAVES
    while margin(octave + 1) > 0:
        if (octave := octave + 1) > last:
            return math.inf
    speed = float(2 ** optimize.brentq(margin, octave, octave + 1, xtol=1e-12))
    if speed > np.abs(system.poles.real).min() or math.tau * spread < _SHORTEST_TURN:
        warn(
            "short-turn",
            "The field that the device sees stays correlated over much of a turn. The model does "
            "not know that each turn repeats the last, so the true loss may be smaller: by a "
            "quarter, or by far more if the loss is large or a turn has few independent samples.",
        )
    return speed


def _panels(system: System, density: Density) -> Panels:
    panels = Panels(density, system)
    if not panels.converges(1.0):
        raise InputError("The spectrum has no finite area, so it is not that of a stirred field.")
    panels.check()
    return panels


def _peak_ratio(system: System, panels: Panels, duration: float) -> float:
    if not panels.converges(panels.w**2):
        raise InputError(
            "The spectrum falls too slowly to have a λ2, as that of an exponential correlation "
            "does. Such a field crosses every level without end, and its peak is not modelled."
        )
    seen = _power(panels, np.abs(system.transfer(panels.w)) ** 2)
    return seen.peak(duration) / _power(panels, 1.0).peak(duration)


def _power(panels: Panels, passed: FloatArray | float) -> _Power:
    mean = float(panels.integral(passed))
    if mean <= 0:
        return _Power(0.0, 0.0)
    centre = panels.integral(passed * panels.w) / mean
    return _Power(mean, max(float(panels.integral(passed * (panels.w - centre) ** 2) / mean), 0.0))

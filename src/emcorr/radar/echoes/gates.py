"""How much of the ring at the delay τ each sample of the receiver takes in.

Relief spreads a ring over a Gaussian in delay, whose rms is `relief` × cos θ.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from emcorr.core.types import FloatArray
from emcorr.radar.echoes.pulses import TAIL, Pulse, _Gaussian, _Rectangular

_SIDES: FloatArray = np.array([[-1.0], [1.0]])
_MANY = 250  # lobes or samples
_STEPS = np.arange(-5, 6)  # of about three rms widths each, either side of a Gaussian's centre


class Gate(ABC):
    """The response p(t - τ), for samples at the times t. Arrays of times have the shape (n,)."""

    scale: float  # the shortest time over which it changes
    count: int  # about how many cuts one sample needs
    long = False  # whether it has so many cuts that a table of the echo is the quicker way
    corners = 2  # how many of them it cannot share with its neighbours

    @abstractmethod
    def reach(self, t: FloatArray, width: FloatArray, relief: float) -> FloatArray:
        """The first and last delays (2, n) that each sample sees."""

    @abstractmethod
    def cuts(self, t: FloatArray, width: FloatArray, spread: FloatArray) -> FloatArray:
        """Delays between which it is smooth, where relief has this rms `spread` at each sample."""

    @abstractmethod
    def __call__(self, lag: FloatArray, width: FloatArray, spread: FloatArray) -> FloatArray:
        """The response at the lags t - τ (rings, n), with a `spread` (rings, 1) for each ring."""


@dataclass(frozen=True)
class Box(Gate):
    """A rectangular pulse of this `duration`, or with none the mean over a bin of each `width`."""

    scale: float
    duration: float = 0.0
    count = 2 * _STEPS.size

    def reach(self, t: FloatArray, width: FloatArray, relief: float) -> FloatArray:
        """The box, and the tails of the relief."""
        return self._ends(t, width) + TAIL * relief * _SIDES

    def cuts(self, t: FloatArray, width: FloatArray, spread: FloatArray) -> FloatArray:
        """At both edges, or across them where relief rounds them."""
        ends = self._ends(t, width)
        return np.append(ends, _across(ends, spread)) if spread.any() else ends.ravel()

    def __call__(self, lag: FloatArray, width: FloatArray, spread: FloatArray) -> FloatArray:
        """A difference of error functions, taken on the side where both are small."""
        half, height = (self.duration / 2, 1.0) if self.duration else (width / 2, 1 / width)
        out = np.abs(lag - self.duration / 2)
        if not spread.any():
            return np.asarray(height * (out < half))
        inner, outer = (special.ndtr((side * half - out) / spread) for side in (1, -1))
        return np.asarray(height * (inner - outer))

    def _ends(self, t: FloatArray, width: FloatArray) -> FloatArray:
        return np.array([t - self.duration, t] if self.duration else [t - width / 2, t + width / 2])


@dataclass(frozen=True)
class Bell(Gate):
    """A Gaussian of this `rms` and `area`. With an rms of 0 it is relief alone."""

    scale: float
    rms: float
    area: float
    count = _STEPS.size

    def reach(self, t: FloatArray, width: FloatArray, relief: float) -> FloatArray:
        """Both tails."""
        return t + TAIL * math.hypot(self.rms, relief) * _SIDES

    def cuts(self, t: FloatArray, width: FloatArray, spread: FloatArray) -> FloatArray:
        """Even steps across it."""
        return _across(t, np.hypot(self.rms, spread))

    def __call__(self, lag: FloatArray, width: FloatArray, spread: FloatArray) -> FloatArray:
        """A Gaussian in which the two widths add as squares."""
        rms = np.hypot(self.rms, spread)
        return np.asarray(self.area / math.sqrt(math.tau) / rms * np.exp(-0.5 * (lag / rms) ** 2))


class Shaped(Gate):
    """Any pulse. It has no closed form with relief, which it leaves out."""

    def __init__(self, pulse: Pulse) -> None:
        self._pulse, self.scale = pulse, min(pulse._step, pulse.stop - pulse.start)
        self.corners = max(pulse._corners.size, 1)
        self.count = self.corners + math.ceil((pulse.stop - pulse.start) / pulse._step)
        self.long = self.count > _MANY

    def reach(self, t: FloatArray, width: FloatArray, relief: float) -> FloatArray:
        """The length of the pulse."""
        return np.array([t - self._pulse.stop, t - self._pulse.start])

    def cuts(self, t: FloatArray, width: FloatArray, spread: FloatArray) -> FloatArray:
        """At its corners, and between its lobes on a lattice that all samples share."""
        corners, step = (t[:, None] - self._pulse._corners).ravel(), self._pulse._step
        if math.isinf(step):
            return corners
        first = np.ceil((t[:, None] - self._pulse.stop) / step)
        return np.append(corners, (first + np.arange(self.count)) * step)

    def __call__(self, lag: FloatArray, width: FloatArray, spread: FloatArray) -> FloatArray:
        """The pulse itself."""
        return self._pulse._power(lag)


def for_pulse(pulse: Pulse) -> Gate:
    """The gate of a pulse, with a closed form for relief where there is one."""
    if isinstance(pulse, _Rectangular):
        return Box(pulse.stop, pulse.stop)
    if isinstance(pulse, _Gaussian):
        return Bell(pulse._rms, pulse._rms, math.sqrt(math.tau) * pulse._rms)
    return Shaped(pulse)


def _across(centres: FloatArray, rms: FloatArray) -> FloatArray:
    """Cuts across Gaussians. They lie on lattices of powers of two, so neighbours share them."""
    step = np.exp2(np.round(np.log2(3 * np.maximum(rms, 1e-100))))[..., None]
    return np.asarray((np.round(centres[..., None] / step) + _STEPS) * step).ravel()

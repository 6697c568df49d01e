"""Lobes and half-power points of a power pattern along one angle."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from emcorr.core.search import climb
from emcorr.core.types import FloatArray

Pattern: TypeAlias = Callable[[FloatArray], FloatArray]

FLOOR = 1e-20  # a lobe this far below the peak may be rounding, and does not count
TIE = 1e-11  # powers this close, relatively, are equal
WITHIN = 0.5  # a sample on a lobe is at least this fraction of the lobe's top
_AT_ONCE = 1 << 18


class Maxima(NamedTuple):
    """Local maxima: where they are, and their powers."""

    places: FloatArray
    powers: FloatArray


class Meridian:
    """A pattern from θ = 0 to π, sampled `count` times. It must be even about both ends."""

    def __init__(self, pattern: Pattern, count: int) -> None:
        self._pattern = pattern
        self.step = math.pi / (count - 1)
        blocks = (np.arange(i, min(i + _AT_ONCE, count), 1.0) for i in range(0, count, _AT_ONCE))
        self.samples = np.concatenate([pattern(self.step * block) for block in blocks])
        padded = np.pad(self.samples, 1, mode="reflect")
        self._tops = np.flatnonzero((self.samples >= padded[:-2]) & (self.samples >= padded[2:]))

    def highest(self, beside: float | None = None) -> Maxima:
        """Refined maxima, among which is the highest.

        The lobe that has its top at the angle `beside` is left out, as far as its first minima.
        """
        tops = self._tops
        if beside is not None:
            first, last = self._lobe(beside)
            tops = tops[(tops < first) | (tops > last)]
        least = WITHIN * self.samples[tops].max(initial=0)
        tops = tops[self.samples[tops] >= max(least, FLOOR * self.samples.max())]
        return refine(self._pattern, self.step * tops.astype(float), self.step)

    def _lobe(self, theta: float) -> tuple[int, int]:
        below = min(int(theta / self.step), self.samples.size - 2)
        top = below + int(self.samples[below + 1] > self.samples[below])
        return top - _descent(self.samples[top::-1]), top + _descent(self.samples[top:])


def _descent(powers: FloatArray) -> int:
    """How many steps the powers take before they rise again by more than rounding."""
    rises = powers > np.minimum.accumulate(powers) * (1 + 1e-9)
    return int(rises.argmax()) - 1 if rises.any() else powers.size - 1


def refine(pattern: Pattern, theta: FloatArray, step: float) -> Maxima:
    """The maxima of a pattern nearest to the angles `theta`."""
    places, powers = climb(
        lambda points: pattern(points[..., 0]),
        theta[:, None],
        np.array([step]),
        np.zeros(1),
        np.array([math.pi]),
    )
    return Maxima(places[:, 0], powers)


def half_power_angle(pattern: Pattern, peak: float, step: float) -> float:
    """The first angle from 0, in the sense of `step`, at which `pattern` falls to half of `peak`.

    It is NaN if there is none in a full turn.
    """
    from scipy.optimize import brentq  # slow to load

    def excess(angle: float) -> float:
        return float(pattern(np.array([angle]))[0]) - peak / 2

    done, more = 0, 32
    while done * abs(step) < math.tau:
        below = pattern(step * np.arange(done + 1, done + more + 1.0)) < peak / 2
        if below.any():
            outer = step * (done + 1 + int(below.argmax()))
            ends = outer - step, outer
            if excess(ends[0]) * excess(ends[1]) >= 0:  # a sample is on the root, to rounding
                return abs(min(ends, key=lambda angle: abs(excess(angle))))
            return abs(float(brentq(excess, *ends, xtol=1e-10 * abs(step))))
        done, more = done + more, min(2 * more, _AT_ONCE)
    return math.nan

"""Pulses, as they leave the receiver: their power in time, and their complex spectrum."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.immutable import Immutable
from emcorr.core.types import Complex, ComplexArray, FloatArray, Real, plain
from emcorr.radar import panels
from emcorr.radar.echoes.convolution import Convolution
from emcorr.radar.echoes.user_functions import checked

FULL_WIDTH = math.sqrt(8 * math.log(2))  # of a Gaussian at half its height, over its rms width
TAIL = 9.0  # rms widths, where a Gaussian is 3e-18
_MOST_SAMPLES = 10_000
_MOST_LOBES = 100_000
_MOST_TERMS = 2e9  # of a spectrum by quadrature


class Pulse(Immutable):
    """The response of the whole radar to a point target, after any filter or compression.

    Make one with `rectangular`, `gaussian`, `chirp`, `sampled` or `from_function`. Calling it gives
    the power p(t), whose peak is 1. Delays count from its t = 0.

    Attributes
    ----------
    start, stop : float
        The times, in s, outside which it is nothing.

    Examples
    --------
    >>> pulse = Pulse.gaussian(1e-6)
    >>> print(f"{pulse(0.5e-6):.3f}, {pulse.energy() * 1e6:.4f} µs")
    0.500, 1.0645 µs
    """

    start: float
    stop: float
    _words: str
    _corners: FloatArray  # the times at which it is not smooth, or that cut it into smooth parts
    _step = math.inf  # the longest time that one panel resolves, anywhere between the corners

    def __init__(self) -> None:
        raise InputError(
            "Make a pulse with Pulse.rectangular, .gaussian, .chirp, .sampled or .from_function."
        )

    @staticmethod
    def rectangular(duration: float) -> "Pulse":
        """Full power from t = 0 to `duration`, in s, through a receiver that does not round it."""
        return _Rectangular(checks.one_positive("duration", duration))

    @staticmethod
    def gaussian(duration: float) -> "Pulse":
        """A Gaussian about t = 0, whose full width at half power is `duration`, in s."""
        return _Gaussian(checks.one_positive("duration", duration))

    @staticmethod
    def chirp(duration: float, bandwidth: float) -> "Pulse":
        """A linear sweep over `bandwidth`, in Hz, after its matched filter, with no weighting.

        The amplitude is (1 - |t|/T) sinc(Bt(1 - |t|/T)). A bandwidth of 0 gives the triangle of a
        plain pulse. The peak stays 1, so the gain of compression, BT, counts as less noise.
        """
        duration = checks.one_positive("duration", duration)
        bandwidth = checks.one_between("bandwidth", bandwidth, 0, 1e30)
        if duration * bandwidth > _MOST_LOBES:
            raise InputError(
                f"The duration times the bandwidth is {duration * bandwidth:.6g}, but it must be "
                f"at most {_MOST_LOBES:,}. A shorter chirp has the same main lobe."
            )
        return _Chirp(duration, bandwidth)

    @staticmethod
    def sampled(
        time: ArrayLike, power: ArrayLike | None = None, *, amplitude: ArrayLike | None = None
    ) -> "Pulse":
        """Straight lines between samples of the linear `power`, or of the complex `amplitude`.

        The times rise, in s. The samples may have any unit, since the peak is scaled to 1.
        """
        if (power is None) == (amplitude is None):
            raise InputError("Give exactly one of power and amplitude.")
        time = checks.real("time", time)
        if amplitude is None:
            values = checks.real("power", power)  # type: ignore[arg-type]
            checks.require("power", values, values >= 0, "linear, and so not negative")
        else:
            values = checks.numbers("amplitude", amplitude)
        if time.ndim != 1 or values.shape != time.shape or not 2 <= time.size <= _MOST_SAMPLES:
            raise InputError(
                f"A pulse takes from 2 to {_MOST_SAMPLES:,} times and as many values, but their "
                f"shapes are {time.shape} and {values.shape}."
            )
        checks.require("time", time, np.append(True, np.diff(time) > 0), "later than the last")
        if not values.any():
            raise InputError("Every sample of the pulse is zero.")
        return _Sampled(time, values / np.abs(values).max(), is_power=amplitude is None)

    @staticmethod
    def from_function(power: Callable[[FloatArray], Any], start: float, stop: float) -> "Pulse":
        """Any `power(t)` from `start` to `stop`, in s. It is used as it is, with no scaling."""
        start = checks.single("start", checks.real("start", start))
        stop = checks.single("stop", checks.real("stop", stop))
        checks.one_positive("stop - start", stop - start)
        return _Function(checked("pulse", power), start, stop)

    def __repr__(self) -> str:
        return f"Pulse.{self._words}"

    def __call__(self, time: ArrayLike) -> Real:
        """The power at these times, in s."""
        return plain(self._power(checks.real("time", time)))

    def amplitude(self, time: ArrayLike) -> Complex:
        """The complex envelope. Where only the power was given, it is the root of that."""
        return plain(self._amplitude(checks.real("time", time)).astype(complex))

    def spectrum(self, offset: ArrayLike) -> Complex:
        """∫ amplitude(t) exp(-j2πft) dt, in s, at the `offset` f from the carrier, in Hz."""
        return plain(self._spectrum(checks.real("offset", offset)).astype(complex))

    def energy(self) -> float:
        """∫ p dt, in s: the length of the rectangular pulse that has the same peak and energy."""
        return self._energy

    @cached_property
    def _energy(self) -> float:
        nodes, weights = panels.rule(self._panels(self._step), panels.FINE)
        return float(np.vdot(weights, self._power(nodes)))

    @cached_property
    def _convolution(self) -> Convolution:
        return Convolution(self._power, self._panels(self._step))

    def _power(self, time: FloatArray) -> FloatArray:
        return np.abs(self._amplitude(time)) ** 2

    def _amplitude(self, time: FloatArray) -> FloatArray | ComplexArray:
        return np.sqrt(self._power(time))

    def _spectrum(self, offset: FloatArray) -> FloatArray | ComplexArray:
        highest = float(np.abs(offset).max(initial=0))
        cycles = highest * (self.stop - self.start)
        if (cycles + self._corners.size) * panels.FINE * max(offset.size, 100) > _MOST_TERMS:
            raise InputError(
                f"{offset.size:,} offsets up to {highest:.3g} Hz are too many, or too far out, for "
                "the spectrum of this pulse. Ask for fewer."
            )
        step = min(self._step, 1 / highest if highest else math.inf)
        nodes, weights = map(np.ravel, panels.rule(self._panels(step), panels.FINE))
        weighted = weights * self._amplitude(nodes)
        sums = [np.exp(-1j * math.tau * f * nodes) @ weighted for f in offset.ravel()]
        return np.reshape(sums, offset.shape)

    def _panels(self, step: float) -> FloatArray:
        count = math.ceil((self.stop - self.start) / step)
        steps = np.linspace(self.start, self.stop, count + 1)
        return panels.between(self.start, self.stop, self._corners, steps)


class _Rectangular(Pulse):
    def __init__(self, duration: float) -> None:
        self.start, self.stop, self._words = 0.0, duration, f"rectangular({duration:.9g})"
        self._corners = np.array([0, duration])
        self._freeze()

    def _power(self, time: FloatArray) -> FloatArray:
        return np.asarray((time >= 0) & (time < self.stop), float)

    def _spectrum(self, offset: FloatArray) -> ComplexArray:
        cycles = offset * self.stop
        return np.asarray(self.stop * np.sinc(cycles) * np.exp(-1j * math.pi * cycles))


class _Gaussian(Pulse):
    def __init__(self, duration: float) -> None:
        self._rms, self._words = duration / FULL_WIDTH, f"gaussian({duration:.9g})"
        self.stop = math.sqrt(2) * TAIL * self._rms  # where the amplitude too has gone
        self.start, self._corners, self._step = -self.stop, np.empty(0), 2 * self._rms
        self._freeze()

    def _power(self, time: FloatArray) -> FloatArray:
        return np.asarray(np.exp(-0.5 * (time / self._rms) ** 2))

    def _spectrum(self, offset: FloatArray) -> FloatArray:
        area = 2 * math.sqrt(math.pi) * self._rms
        return np.asarray(area * np.exp(-((math.tau * self._rms * offset) ** 2)))


class _Chirp(Pulse):
    def __init__(self, duration: float, bandwidth: float) -> None:
        self.start, self.stop, self._bandwidth = -duration, duration, bandwidth
        self._words = f"chirp({duration:.9g}, {bandwidth:.9g})"
        self._corners = np.array([-duration, 0, duration])
        self._step = duration / max(duration * bandwidth, 1)
        self._freeze()

    def _amplitude(self, time: FloatArray) -> FloatArray:
        overlap = np.maximum(1 - np.abs(time) / self.stop, 0)
        return np.asarray(overlap * np.sinc(self._bandwidth * time * overlap))

    def _spectrum(self, offset: FloatArray) -> FloatArray:
        """The power spectrum of the sweep, by Fresnel's integrals."""
        duration, bandwidth = self.stop, self._bandwidth
        if duration * bandwidth < 1e-5:  # the two forms differ by the square of this
            return np.asarray(duration * np.sinc(offset * duration) ** 2)
        scale = math.sqrt(2 * duration / bandwidth)
        ends = [special.fresnel(scale * (offset + side * bandwidth / 2)) for side in (-1, 1)]
        return np.asarray((np.subtract(*ends) ** 2).sum(axis=0) / (2 * bandwidth))


class _Sampled(Pulse):
    def __init__(self, time: FloatArray, values: FloatArray | ComplexArray, is_power: bool) -> None:
        self.start, self.stop, self._corners = float(time[0]), float(time[-1]), time
        self._values, self._is_power = values, is_power
        self._words = f"sampled(<{time.size:,} samples from {self.start:.6g} to {self.stop:.6g} s>)"
        self._freeze()

    def _amplitude(self, time: FloatArray) -> FloatArray | ComplexArray:
        line: Any = np.interp(time, self._corners, self._values, 0, 0)
        return np.asarray(np.sqrt(line) if self._is_power else line)


class _Function(Pulse):
    def __init__(self, power: Callable[[FloatArray], FloatArray], start: float, stop: float):
        self.start, self.stop, self._function = start, stop, power
        self._words = f"from_function(<function>, {start:.9g}, {stop:.9g})"
        # Begin coarse, so that a smooth pulse has few panels, unless a fine grid then sees more.
        coarse, fine = self._integral(8), self._integral(1024)
        energy = fine.value.item()
        if not energy:
            raise InputError(f"The pulse is zero wherever it was tried, {start:g} to {stop:g} s.")
        if fine.error.item() > 1e-6 * energy:
            warn(
                "pulse-unresolved",
                f"The energy of the pulse is known only to {fine.error.item() / energy:.1g} of "
                "itself. Give a smoother function, or samples.",
            )
        agree = math.isclose(coarse.value.item(), energy, rel_tol=1e-8)
        self._corners = np.unique((coarse if agree else fine).panels)
        self._freeze()

    def _integral(self, count: int) -> panels.Integral:
        first = panels.between(self.start, self.stop, np.linspace(self.start, self.stop, count + 1))
        # Both rules are later used on these panels, so they are halved until they suit both.
        found = panels.integrate(first, panels.ones, self._column, 1e-10, nodes=panels.plain_rule)
        return panels.integrate(found.panels, panels.ones, self._column, 1e-10)

    def _column(self, time: FloatArray) -> FloatArray:
        return self._power(time)[:, None]

    def _power(self, time: FloatArray) -> FloatArray:
        inside, power = (self.start <= time) & (time <= self.stop), np.zeros(time.shape)
        power[inside] = self._function(time[inside])
        return power

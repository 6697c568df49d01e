"""The mean echo of a sphere against delay, against Doppler, and against both."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.errors import InputError
from emcorr.core.immutable import Immutable, brief
from emcorr.core.types import FloatArray, Real, plain
from emcorr.radar.echoes import doubts, samples
from emcorr.radar.echoes.beams import Beam
from emcorr.radar.echoes.pulses import Pulse
from emcorr.radar.echoes.rings import Rings
from emcorr.radar.echoes.sums import Bins, Delays, Sums
from emcorr.radar.echoes.tabulated_laws import sigma0
from emcorr.radar.echoes.targets import Target
from emcorr.radar.scattering import validity
from emcorr.radar.scattering.laws import Law

_MOST_CELLS = 4_200_000
_FLOOR = 1e-14  # of the level that the echo would have if it were spread evenly


@dataclass(frozen=True, slots=True, kw_only=True, eq=False, repr=False)
class EchoProfile:
    """An echo at the delays or shifts that were asked for.

    Attributes
    ----------
    value : float or ndarray
        The whole echo.
    coherent, error : float or ndarray
        The part of it that is mirror-like, and the estimate of its numerical error.
    unit : str
        That of all three: "m2" or "W", perhaps followed by "/s" and "/Hz".
    """

    value: Real
    coherent: Real
    error: Real
    unit: str

    def __repr__(self) -> str:
        return f"EchoProfile({brief(self.value)} {self.unit})"


class Echo(Immutable):
    """What a radar receives from a sphere, on average.

    Parameters
    ----------
    target : Target
    law : Law or callable
        σ⁰ as a function of the incidence θ, from 0 to π/2.
    pulse : Pulse, optional
        With none, echoes in delay are per unit delay.
    beam, receive_beam : Beam or callable, optional
        One beam both sends and receives, unless there is a second. With none, the target is lit
        evenly. A bare pattern points at the centre.
    power : float, optional
        The peak power sent, in W. With it echoes are in W, and without it in m².
    frequency, wavelength : float, optional
        For watts and for Doppler. A Kirchhoff law brings its own.
    rms_height : float, optional
        The relief that widens the echo in delay, in m. By default that of the law's surface.

    Attributes
    ----------
    target, law, pulse, beam, receive_beam, power, wavelength, rms_height
        Those in use, with the defaults filled in.

    Notes
    -----
    With p the pulse, R the range and h that of the nearest point::

        P(t) = power λ²/(4π)³ ∫ G_T G_R σ⁰(θ) p(t - 2(R - h)/c) R⁻⁴ dA + coherent echo

    As a cross-section, it is that of a point at the range h, in the middle of both beams, that
    would give the same power. Relief widens p by a Gaussian of rms 2σ cos θ/c.

    Examples
    --------
    >>> law = Law.hagfors(65, permittivity=2.8)
    >>> echo = Echo(Target.moon(), law, frequency=1.3e9, beam=Beam.uniform(1e3), power=500)
    >>> print(f"{echo.cross_section():.4g} m², {10 * np.log10(echo.received_power()):.1f} dBW")
    6.026e+11 m², -184.2 dBW
    >>> spectrum = echo.doppler([0, 1, 5])
    >>> print(spectrum.unit, (spectrum.value / spectrum.value[0]).round(3))
    W/Hz [1.    0.787 0.138]
    """

    def __init__(
        self,
        target: Target,
        law: Law | Callable[[FloatArray], Any],
        *,
        pulse: Pulse | None = None,
        beam: Beam | Callable[..., Any] | None = None,
        receive_beam: Beam | Callable[..., Any] | None = None,
        power: float | None = None,
        frequency: float | None = None,
        wavelength: float | None = None,
        rms_height: float | None = None,
    ) -> None:
        if not isinstance(target, Target):
            raise InputError(f"target must be a Target, such as Target.moon(), not {target!r}.")
        if not (pulse is None or isinstance(pulse, Pulse)):
            raise InputError(
                "pulse must be a Pulse. Use Pulse.rectangular(duration) for a length, and "
                "Pulse.from_function(power, start, stop) for a function."
            )
        rings = Rings(target, beam, receive_beam)
        self.target, self.law, self.pulse = target, law, pulse
        self.beam, self.receive_beam = rings.beam, rings.receive_beam
        self.wavelength = _wavelength(law, frequency, wavelength)
        self.rms_height = _rms_height(law, rms_height)
        self.power = (
            None if power is None else checks.single("power", checks.positive("power", power))
        )
        self._scale = 1.0 if power is None else self._watts_per_area()
        self._sums = Sums(rings, sigma0(law, rings.cuts), 2 * self.rms_height / SPEED_OF_LIGHT)
        self._freeze()
        doubts.of_the_relief(self.rms_height, target)
        doubts.of_the_aim(target, self.beam, self.receive_beam)
        doubts.of_the_gain(target, self.beam, self.receive_beam)
        if self.wavelength:
            validity.check_radius(target.radius, self.wavelength)
            doubts.of_the_range(target.altitude, self.wavelength, self.beam, self.receive_beam)
            doubts.of_the_pulse(pulse, self.wavelength)

    def __repr__(self) -> str:
        names = ["pulse", "beam", "power", "wavelength", "rms_height"]
        names += ["receive_beam"] * (self.receive_beam is not self.beam)
        given = "".join(
            f", {name}={getattr(self, name)!r}" for name in names if getattr(self, name)
        )
        return f"Echo({self.target!r}, {self.law!r}{given})"

    def cross_section(self) -> float:
        """That of all the lit surface, with the coherent echo, in m²."""
        doubts.of_the_sums(self._incoherent, 0.0)
        return float(self._incoherent[0]) + self.coherent_cross_section()

    def coherent_cross_section(self) -> float:
        """π |R₀|² (ah/D)² exp(-4k²σ²), in m², times the beams at the nearest point."""
        if not isinstance(self.law, Law):
            return 0.0
        mirror = math.pi * (self.target.radius * self.target._far) ** 2 * self.law.reflectivity
        gain = self._sums.rings.gain(np.zeros(1), np.zeros(1)).item()
        return mirror * self.law.coherent_fraction() * gain

    def received_power(self) -> float:
        """From a steady carrier, or from a pulse that outlasts the target's depth, in W."""
        if self.power is None:
            raise InputError("The received power needs the power= that is sent.")
        return self.cross_section() * self._scale

    def delay(self, delay: ArrayLike, *, width: ArrayLike | None = None) -> EchoProfile:
        """The echo at these times, in s after that of the nearest point.

        With a pulse it is in W or m², and its integral is the total times the pulse's `energy`.
        With none it is per second: at points, or as the mean over bins of this `width`.
        """
        delays, shape = samples.delays(delay, width, self.pulse)
        floor = _FLOOR * self._level(delays)
        found = replace(self._sums, floor=floor).delay(delays)
        self._check_law(self._angles(delays)[found[0] > 0], delays.gate() is None)
        coherent = self._coherent_in_delay(delays)
        return self._profile(found, floor, coherent, shape, "" if self.pulse else "/s")

    def doppler(self, doppler: ArrayLike, *, width: ArrayLike | None = None) -> EchoProfile:
        """The spectrum of the echo of a steady carrier, per Hz, at these shifts in Hz.

        It is the density at points, or the mean over bins of this `width`. The pulse plays no part.
        """
        limb = self._limb()
        bins, shape = samples.bins(doppler, width, limb)
        floor = _FLOOR * self._incoherent[0]
        found = replace(self._sums, floor=floor).doppler(bins)
        theta = np.arcsin(np.minimum(np.abs(bins.low + bins.high) / 2, 1))
        self._check_law(theta[found[0] > 0], width is None)
        coherent = self._coherent_in_doppler(bins)
        return self._profile(found / limb, floor / limb, coherent / limb, shape, "/Hz")

    def delay_doppler(
        self,
        delay: ArrayLike,
        doppler: ArrayLike,
        *,
        doppler_width: ArrayLike,
        delay_width: ArrayLike | None = None,
    ) -> EchoProfile:
        """The echo of `delay`, per Hz in bins of Doppler. Its shape is theirs, one after the other.

        A ring's spectrum is infinite at both its ends, so the bins need a width. Over all of them
        the map sums to `delay`.
        """
        limb = self._limb()
        delays, rows = samples.delays(delay, delay_width, self.pulse)
        bins, columns = samples.bins(doppler, checks.real("doppler_width", doppler_width), limb)
        if (cells := delays.t.size * bins.low.size) > _MOST_CELLS:
            raise InputError(f"The map has {cells:,} cells, but may have at most {_MOST_CELLS:,}.")
        floor = _FLOOR * self._level(delays)
        found = replace(self._sums, floor=floor).map(delays, bins)
        self._check_law(self._angles(delays)[found[0].any(axis=1)], delays.gate() is None)
        coherent = np.outer(self._coherent_in_delay(delays), _share(bins.low, bins.high))
        unit = "/Hz" if self.pulse else "/s/Hz"
        return self._profile(found / limb, floor / limb, coherent / limb, rows + columns, unit)

    @cached_property
    def _incoherent(self) -> FloatArray:
        return self._sums.total()

    def _watts_per_area(self) -> float:
        if math.isinf(self.target.distance):
            raise InputError("Watts need the target's distance, or the radar's altitude.")
        if not (self.wavelength and self.power):
            raise InputError("Watts need the frequency or the wavelength.")
        if not (self.beam and self.receive_beam):
            raise InputError("Watts need a beam. For a gain alone, give Beam.uniform(gain).")
        gains = self.beam.gain * self.receive_beam.gain
        return (
            self.power * gains * self.wavelength**2 / (4 * math.pi) ** 3 / self.target.altitude**4
        )

    def _limb(self) -> float:
        if not self.wavelength:
            raise InputError("Doppler needs the frequency or the wavelength.")
        return float(self.target.limb_doppler(wavelength=self.wavelength))

    def _level(self, delays: Delays) -> float:
        """Of the echo, if it were spread evenly over the target's depth and the pulse."""
        depth, energy = self.target.limb_delay(), delays.pulse.energy() if delays.pulse else 0
        return float(self._incoherent[0] * (energy or 1) / (depth + energy))

    def _angles(self, delays: Delays) -> FloatArray:
        """The least incidence that matters to each sample."""
        return self.target._incidence(delays.t - (self.pulse.energy() if self.pulse else 0))

    def _coherent_in_delay(self, delays: Delays) -> FloatArray:
        if self.pulse:
            return self.coherent_cross_section() * self.pulse._power(delays.t)
        if not delays.width.any():
            self._note_line("delay", "a pulse or a width")
        return self.coherent_cross_section() * _share(
            *delays.t + np.outer([-0.5, 0.5], delays.width)
        )

    def _coherent_in_doppler(self, bins: Bins) -> FloatArray:
        if not (bins.high > bins.low).any():
            self._note_line("Doppler", "a width")
        return self.coherent_cross_section() * _share(bins.low, bins.high)

    def _note_line(self, axis: str, remedy: str) -> None:
        line = self.coherent_cross_section()
        if line > 1e-6 * self._incoherent[0]:
            warn(
                "coherent-line",
                f"The coherent echo, {100 * line / (line + self._incoherent[0]):.3g} % of the "
                f"total, is a line at zero {axis}, which a density at points leaves out. Give "
                f"{remedy} to take it in.",
            )

    def _check_law(self, theta: FloatArray, at_points: bool) -> None:
        """Let the law raise its caveats, for angles that the samples stand on."""
        if isinstance(self.law, Law) and theta.size:
            least = 0 if at_points else validity.NEEDLE  # a mean over a needle is sound
            self.law(np.quantile(np.maximum(theta, least), np.linspace(0, 1, 65)))

    def _profile(
        self,
        found: FloatArray,
        floor: float,
        coherent: FloatArray,
        shape: tuple[int, ...],
        per: str,
    ) -> EchoProfile:
        doubts.of_the_sums(found, floor)
        parts = found[0] + coherent, coherent, found[1]
        value, line, error = (plain(self._scale * part.reshape(shape)) for part in parts)
        return EchoProfile(
            value=value, coherent=line, error=error, unit=("W" if self.power else "m2") + per
        )


def _share(low: FloatArray, high: FloatArray) -> FloatArray:
    """The mean of a unit line at zero over each bin. Two bins that meet on it have half each."""
    width = np.where(high > low, high - low, np.inf)
    before, after = (np.sign(end) * (np.abs(end) > 1e-9 * width) for end in (low, high))
    return np.asarray((after - before) / 2 / width)


def _wavelength(law: object, frequency: float | None, wavelength: float | None) -> float | None:
    own = law.wavelength if isinstance(law, Law) else None
    if frequency is None and wavelength is None:
        return own
    given = checks.single("The frequency or wavelength", checks.wavelength(frequency, wavelength))
    if own and not math.isclose(own, given, rel_tol=1e-9):
        raise InputError(
            f"The law is for a wavelength of {own:.9g} m, but the radar's is {given:.9g} m. Give "
            "it to the law alone."
        )
    return given


def _rms_height(law: object, given: float | None) -> float:
    if given is not None:
        return checks.one_between("rms_height", given, 0, 1e30)
    if isinstance(law, Law) and law.surface and math.isfinite(law.surface.rms_height):
        return float(law.surface.rms_height)
    return 0.0

"""A line source: a current on the z axis, its length and its scan."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emcorr.antenna import batches, lobes
from emcorr.antenna.directions import checked_theta
from emcorr.antenna.line.analytic import Analytic
from emcorr.antenna.line.arithmetic import MOST_LOSS
from emcorr.antenna.line.currents import Current
from emcorr.antenna.line.statistics import Statistics, statistics
from emcorr.antenna.line.transform import Table, transform
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.constants import FREE_SPACE_IMPEDANCE
from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.immutable import Immutable, brief
from emcorr.core.types import Complex, ComplexArray, FloatArray, IntArray, Real, plain

_SHORTEST, _LONGEST, _MOST_ALPHA = 1e-12, 1e6, 1e9  # in wavelengths
_HIGHEST_ORDER = 100
_LEAST_POWER = 1e-280


@dataclass(frozen=True, slots=True, kw_only=True)
class LineMoments:
    """Moments of cos θ, weighted by the power pattern.

    Attributes
    ----------
    mean, variance : float or ndarray
        The variance is about the mean.
    skewness, kurtosis : float or ndarray
        The kurtosis is not the excess: a Gaussian has 3.
    """

    mean: Real
    variance: Real
    skewness: Real
    kurtosis: Real


@dataclass(frozen=True, slots=True, kw_only=True)
class LineBeam:
    """The highest lobe of a line source, its half-power width, and the next lobe.

    Attributes
    ----------
    peak_directivity : float or ndarray
        As a ratio.
    peak_theta, beamwidth : float or ndarray
        In radians: from the wire, and between the half-power points.
    sidelobe_level : float or ndarray
        The highest other lobe over the peak, as a ratio of powers. NaN if there is none.
    """

    peak_directivity: Real
    peak_theta: Real
    beamwidth: Real
    sidelobe_level: Real


class LineSource(Immutable):
    """A current g(p) exp(-jαp) along z, from -length/2 to length/2, where p = 2πz/length.

    Parameters
    ----------
    current : Current
        The shape g.
    length : array_like
        In metres, from 1e-12 to 1e6 wavelengths.
    frequency, wavelength : array_like
        Exactly one of them, in Hz or in metres.
    alpha : array_like
        The scan. The beam points to cos θ = α/u0, where u0 is the length in wavelengths, and is
        invisible for |α| > u0.

    Attributes
    ----------
    shape : tuple of int
        That of the length, the wavelength and alpha, which broadcast with each other and with the
        arguments of the methods.

    Examples
    --------
    >>> dipole = LineSource(Current.dipole(), 0.5, wavelength=1)
    >>> print(f"{dipole.directivity(np.pi / 2):.9f}  {dipole.radiation_resistance():.4f} Ω")
    1.640922377  73.0790 Ω
    """

    current: Current
    length: Real
    wavelength: Real
    alpha: Real
    shape: tuple[int, ...]

    def __init__(
        self,
        current: Current,
        length: ArrayLike,
        *,
        frequency: ArrayLike | None = None,
        wavelength: ArrayLike | None = None,
        alpha: ArrayLike = 0.0,
    ) -> None:
        if not isinstance(current, Current):
            raise InputError(
                f"current must be a Current, such as Current.cosine(), not {current!r}."
            )
        length = checks.positive("length", length)
        wavelength = checks.wavelength(frequency, wavelength)
        alpha = checks.between("alpha", alpha, -_MOST_ALPHA, _MOST_ALPHA)
        self.current = current
        self.length, self.wavelength, self.alpha = plain(length), plain(wavelength), plain(alpha)
        self.shape = checks.common_shape(
            "sources",
            batches.MOST_CASES,
            length=length.shape,
            wavelength=wavelength.shape,
            alpha=alpha.shape,
        )
        with np.errstate(over="ignore"):
            u0 = length / wavelength
        checks.between("the length in wavelengths", u0, _SHORTEST, _LONGEST)
        self._u0 = np.broadcast_to(u0, self.shape).flatten()
        self._alpha = np.broadcast_to(alpha, self.shape).flatten()
        self._freeze()

    def __repr__(self) -> str:
        return (
            f"LineSource({self.current}, {brief(self.length)}, "
            f"wavelength={brief(self.wavelength)}, alpha={brief(self.alpha)})"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is made anew, so that its arrays are read-only too."""
        build = partial(LineSource, wavelength=self.wavelength, alpha=self.alpha)
        return build, (self.current, self.length)

    def steer(self, theta: ArrayLike) -> "LineSource":
        """The same source with α = u0 cos θ, for θ in radians, in place of the α it had."""
        theta = checked_theta(theta)
        sizes = np.shape(self.length / self.wavelength)
        checks.common_shape("sources", batches.MOST_CASES, source=sizes, theta=theta.shape)
        alpha = self.length / self.wavelength * np.cos(theta)
        return LineSource(self.current, self.length, wavelength=self.wavelength, alpha=alpha)

    def current_at(self, z: ArrayLike) -> Complex:
        """The current in amperes at z metres from the centre, with the phase of the scan."""
        rows, x = self._in_half_lengths("z", z)
        values, on = np.zeros(x.shape, complex), abs(x) <= 1
        values[on] = self.current._shape.current(x[on], self._u0[rows[on]])
        return plain(values * np.exp(-1j * np.pi * self._alpha[rows] * x))

    def autocorrelation(self, lag: ArrayLike) -> Complex:
        """∫ I(z) conj(I(z - lag)) dz in A² m, for a lag in metres, with the phase of the scan."""
        rows, x = self._in_half_lengths("lag", lag)
        values, on = np.zeros(x.shape, complex), abs(x) < 2
        values[on] = self.current._shape.autocorrelation(abs(x[on]), self._u0[rows[on]])
        values = np.where(x < 0, values.conj(), values)
        phase = np.exp(-1j * np.pi * self._alpha[rows] * x)
        return plain(values * phase * self.length / math.tau)

    def pattern(self, theta: ArrayLike) -> Complex:
        """The far field as sin θ ∫ I(z) exp(jkz cos θ) dz, in A m.

        E_θ at a distance r is this times jkη exp(-jkr)/(4πr).
        """
        rows, theta = self._with_rows("theta", checked_theta(theta))
        self._vouch_for_power()
        return plain(self._field(rows, theta) * self.length / math.tau)

    def radiated_power(self) -> Real:
        """The radiated power in watts, η R_h(0)/(8 u0), for a peak current of 1 A times the shape.

        Notes
        -----
        R_h(0) = (1/2π) ∫ (u0² - u²) |G(u - α)|² du over the visible region |u| ≤ u0. It follows in
        closed form from the autocorrelation of the current, at a cost that is the same for every
        length. Where that form cancels, quadrature or more digits take over.
        """
        self._vouch_for_power()
        return self._shaped(FREE_SPACE_IMPEDANCE * self._statistics.power / (8 * self._u0))

    def directivity(self, theta: ArrayLike) -> Real:
        """Directivity toward θ in radians, as a ratio: u0³ sin²θ |G(u0 cos θ - α)|²/(π R_h(0))."""
        rows, theta = self._with_rows("theta", checked_theta(theta))
        self._vouch_for_power()
        return plain(self._directivity(rows, theta))

    def peak_directivity(self) -> Real:
        """The largest directivity in any direction, as a ratio.

        This is that of `beam`, without the work and the caveats of the width and the side lobes.
        """
        self._vouch_for_power()
        peaks = [self._meridian(row).highest().powers.max() for row in range(self._u0.size)]
        return self._shaped(np.array(peaks))

    def beam(self) -> LineBeam:
        """The peak, its direction, the half-power beamwidth and the highest side lobe.

        Of equal lobes, the peak is the one nearest to θ = 0. The time grows with the length.

        Examples
        --------
        >>> beam = LineSource(Current.uniform(), 50, wavelength=1).beam()
        >>> print(f"{np.degrees(beam.beamwidth):.3f}°  {10 * np.log10(beam.sidelobe_level):.2f} dB")
        1.015°  -13.27 dB
        """
        self._vouch_for_power()
        figures = np.array([self._beam(row) for row in range(self._u0.size)]).reshape(-1, 4)
        peak, theta, width, level = map(self._shaped, figures.T)
        if np.isnan(level).any():
            warn("no-sidelobe", "The pattern has one lobe only, so there is no side-lobe level.")
        return LineBeam(
            peak_directivity=peak, peak_theta=theta, beamwidth=width, sidelobe_level=level
        )

    def radiation_resistance(self, feed: ArrayLike = 0.0) -> Real:
        """2P/|I|² in ohms, with I the current at `feed` metres from the centre.

        It is infinite, with a caveat, where that current is below 1e-12 of its root mean square.
        """
        rows, x = self._in_half_lengths("feed", feed)
        feeds = np.broadcast_to(np.asarray(feed, float), x.shape)
        checks.require("feed", feeds, abs(x) <= 1, "on the source, within half its length of 0")
        square = np.abs(self.current_at(feed)) ** 2
        null = square < 1e-24 * self._energy / self.length
        if null.any():
            warn(
                "feed-at-null",
                "The current is zero at the feed, so the radiation resistance there is infinite. "
                "Referred to a current of 1 A, it is twice the radiated power.",
            )
        power = np.ravel(self.radiated_power())[rows]
        return plain(np.divide(2 * power, square, out=np.full(x.shape, np.inf), where=~null))

    def efficiency(self, wire_resistance: ArrayLike) -> Real:
        """The radiated share of the input power, for a wire of so many ohms per metre."""
        resistance = checks.between("wire_resistance", wire_resistance, 0, math.inf)
        checks.common_shape(
            "values", batches.MOST_VALUES, source=self.shape, wire_resistance=resistance.shape
        )
        loss = resistance * self._energy / 2
        return plain(1 / (1 + loss / self.radiated_power()))

    def moments(self) -> LineMoments:
        """The mean, variance, skewness and kurtosis of cos θ, weighted by the power pattern.

        Examples
        --------
        >>> source = LineSource(Current.cosine(), 100, wavelength=1).steer(np.radians(60))
        >>> print(f"{source.moments().mean:.6f}  {source.moments().variance:.4e}")
        0.499967  2.4901e-05
        """
        _doubt("beam moments", self._statistics.moment_error)
        variance, third, fourth = self._statistics.moments[2:]
        return LineMoments(
            mean=self._shaped(self._statistics.mean),
            variance=self._shaped(variance),
            skewness=self._shaped(third / variance / np.sqrt(variance)),
            kurtosis=self._shaped(fourth / variance**2),
        )

    def moment(self, order: int, *, about: float | None = None) -> Real:
        """The mean of (cos θ - about)^order over the power pattern; by default about its mean."""
        order = checks.count("order", order, 0, _HIGHEST_ORDER)
        if about is not None:
            about = checks.one_between("about", about, -1, 1)
        even = max(order + order % 2, 4)
        found = statistics(self.current._shape, self._u0, self._alpha, even, about)
        _doubt("beam moments", found.moment_error)
        return self._shaped(found.moments[order])

    @cached_property
    def _statistics(self) -> Statistics:
        return statistics(self.current._shape, self._u0, self._alpha)

    @cached_property
    def _table(self) -> Table:
        return self.current._shape.table(self._u0)

    @cached_property
    def _energy(self) -> FloatArray:
        """∫ |I(z)|² dz, in the shape of the sources."""
        return np.asarray(self.autocorrelation(0)).real

    def _vouch_for_power(self) -> None:
        _doubt("pattern and its power", self._statistics.power_error)
        if (self._statistics.power < _LEAST_POWER).any():
            raise AccuracyError(
                "The radiated power is too small for a floating-point number. "
                "Scale the current up, or bring alpha nearer to the visible region."
            )

    def _shaped(self, values: FloatArray) -> Real:
        return plain(values.reshape(self.shape).copy())

    def _with_rows(self, name: str, value: ArrayLike) -> tuple[IntArray, FloatArray]:
        """An argument broadcast against the sources, beside the source that each entry meets."""
        array = checks.real(name, value)
        shape = checks.common_shape(
            "values", batches.MOST_VALUES, source=self.shape, **{name: array.shape}
        )
        rows = np.arange(self._u0.size).reshape(self.shape)
        return np.broadcast_to(rows, shape), np.broadcast_to(array, shape)

    def _in_half_lengths(self, name: str, value: ArrayLike) -> tuple[IntArray, FloatArray]:
        rows, metres = self._with_rows(name, value)
        with np.errstate(over="ignore"):  # beyond 2, every function of it is zero
            return rows, np.asarray(np.clip(metres / self.length * 2, -3, 3))

    def _field(self, rows: IntArray, theta: FloatArray) -> ComplexArray:
        """The field sin θ · G, to 1e-12 of itself or of its root mean square over the sphere."""
        u0, alpha, power = self._u0[rows], self._alpha[rows], self._statistics.power[rows]
        # Toward the ends, cos θ is ±1 and a small rest, which keeps its digits if it is kept apart.
        sine, cosine = np.sin(theta), np.cos(theta)
        end = np.trunc(cosine / 0.9)
        u, rest = u0 * end, u0 * np.where(end, -end * sine**2 / (1 + abs(cosine)), cosine)
        field, rms = transform(self._table, rows, alpha, u, rest), np.sqrt(np.pi * power / u0**3)
        if isinstance(shape := self.current._shape, Analytic):
            lost = field.size > MOST_LOSS * np.maximum(abs(field.value), rms)
            for i in map(tuple, np.argwhere(lost)):
                field.value[i] = shape.precise_transform(u0[i], alpha[i], u[i], rest[i], rms[i])
        return np.asarray(sine * field.value)

    def _directivity(self, rows: IntArray, theta: FloatArray) -> FloatArray:
        power = self._statistics.power[rows]
        return abs(self._field(rows, theta)) ** 2 * (self._u0[rows] ** 3 / (np.pi * power))

    def _one_pattern(self, row: int) -> lobes.Pattern:
        return lambda theta: self._directivity(np.full(theta.shape, row), theta)

    def _meridian(self, row: int) -> lobes.Meridian:
        # A lobe is about 1/u0 wide, but next to the beam of a deep taper only a third of that.
        u0 = self._u0[row]
        return lobes.Meridian(self._one_pattern(row), int(min(40 * u0, 12 * u0 + 1e6)) + 257)

    def _beam(self, row: int) -> tuple[float, float, float, float]:
        meridian, pattern = self._meridian(row), self._one_pattern(row)
        places, powers = meridian.highest()
        peak = powers.max()
        theta = places[powers >= peak * (1 - lobes.TIE)].min()
        width = sum(
            lobes.half_power_angle(lambda angle: pattern(theta + angle), peak, step)
            for step in (meridian.step, -meridian.step)
        )
        others = meridian.highest(beside=theta).powers
        return peak, theta, width, min(others.max() / peak, 1) if others.size else math.nan


def _doubt(what: str, errors: FloatArray) -> None:
    """Only a sampled current can be left with a large error: it has no route with more digits."""
    error = errors.max(initial=0)
    cause = "The samples' contributions to the pattern cancel in every visible direction"
    if not error < 1e-2:
        raise AccuracyError(
            f"{cause}, and leave no digit of the {what}. Use a current in closed form."
        )
    if error > 1e-9:
        warn("cancellation", f"{cause}, so the {what} may be wrong by a fraction {error:.0e}.")

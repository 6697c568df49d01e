"""Padé models of the correlation of a stirred field, and their spectra.

After L. R. Arnaut, "Correlation and Spectral Density Functions in Mode-Stirred Reverberation I".
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from emcorr.chamber.models import arguments, transforms
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.immutable import Immutable, brief
from emcorr.core.types import FloatArray, Real, plain

_LEAST_KAPPA = -5 / 6 - 1e-12  # λ4 ≥ λ2², less the rounding of a κ that was found from them
_MOST_KAPPA = 1e30
_FEW_SAMPLES = 5  # here the long-sweep count is 8 % low


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class PadeAsymptotes:
    """The envelope of a Padé spectrum, as level·exp(-decay·w) + floor.

    For κ > 0 that is exact. `Pade.asymptotes` makes it.

    Attributes
    ----------
    level : float or ndarray
        The density at w = 0, in the unit of the lag.
    decay : float or ndarray
        The rate at which it falls far out, in the unit of the lag.
    floor : float or ndarray
        For κ > 0 the height of the ripple, and else 0. It comes from the model's pole, and is no
        measured noise floor.

    Examples
    --------
    >>> found = Pade(2.0).asymptotes()  # the spectrum is exp(-w)
    >>> print(f"{found.level:.3f} {found.decay:.3f} {found.floor:.3f}")
    1.000 1.000 0.000
    """

    level: Real
    decay: Real
    floor: Real


class _Model(Immutable):
    """What follows from the denominator D(τ) = 1 + aτ² - κa²τ⁴ alone."""

    kappa: Real
    shape: tuple[int, ...]

    def _begin(self, a: FloatArray, kappa: FloatArray) -> None:
        self._rate, self._kappa = np.broadcast_arrays(np.sqrt(a), kappa)
        self.kappa, self.shape = plain(kappa), self._rate.shape
        self._freeze()

    def _argument(self, name: str, value: ArrayLike) -> FloatArray:
        array = arguments.signed(name, value)
        arguments.shape(**{"the model": self._rate, name: array})
        return array

    def _reciprocal(self, lag: FloatArray) -> FloatArray:
        """1/D."""
        square = (self._rate * lag) ** 2
        with np.errstate(over="ignore", divide="ignore"):
            return np.asarray(1 / (1 + square * (1 - self._kappa * square)))

    def _transform(self, kind: transforms.Kind, w: FloatArray, envelope: bool) -> FloatArray:
        values = transforms.transform(kind, self._kappa, np.abs(w) / self._rate, envelope=envelope)
        values /= self._rate
        return values

    def _deviation(self, order: int, moment: ArrayLike, odd: bool, first: Real = 1.0) -> Real:
        order = checks.count("order", order, 0, 20)
        ratio = checks.real("moment", moment)
        arguments.shape(**{"the model": self._rate, "moment": ratio})
        with np.errstate(over="ignore"):
            ratio = ratio / math.factorial(2 * order + odd)
            for _ in range(order):  # step by step, since a^order may overflow
                ratio = ratio / self._rate**2
            ratio = np.broadcast_arrays(ratio / first, self._rate)[0]
        need = "finite. Check that the moments are in one unit"
        checks.require("the deviation", ratio, np.isfinite(ratio), need)
        return plain(ratio - 1)


class Pade(_Model):
    """The autocorrelation ρ′(τ) = 1/(1 + aτ² - κa²τ⁴) of a stirred field, with a = λ2/2.

    Parameters
    ----------
    lambda2 : array_like
        The second moment of the stir spectrum, per squared unit of lag (s, rad or step). Lags
        are then in that unit, and angular frequencies `w` in radians per that unit.
    kappa : array_like
        λ4/(6 λ2²) - 1, which is at least -5/6. The default, 0, is the first-order model.
        Outside -1/4 ≤ κ ≤ 0 the model is no true correlation function, and a caveat says so.

    Attributes
    ----------
    lambda2, kappa : float or ndarray
        As given.
    shape : tuple of int
        That of the two parameters together. The arguments of the methods broadcast against it.

    Examples
    --------
    >>> model = Pade(2.0, [0, -0.25])
    >>> model.field_spectrum(1.0).round(6)
    array([0.367879, 0.415026])
    >>> model.inflection_lag().round(6)
    array([0.57735 , 0.632456])
    """

    lambda2: Real

    def __init__(self, lambda2: ArrayLike, kappa: ArrayLike = 0.0) -> None:
        moment, shape = arguments.scale("lambda2", lambda2), checks.real("kappa", kappa)
        checks.require("kappa", shape, shape >= _LEAST_KAPPA, "at least -5/6, since λ4 ≥ λ2²")
        checks.require("kappa", shape, shape <= _MOST_KAPPA, f"at most {_MOST_KAPPA:g}")
        arguments.shape(lambda2=moment, kappa=shape)
        self.lambda2 = plain(moment)
        self._begin(moment / 2, shape)
        _warn_of_pole(shape)
        if (shape < -0.25).any():
            warn(
                "not-a-correlation",
                "For κ < -1/4 the Padé model is no true correlation function: its spectrum dips "
                "below zero, by up to 0.3 % of its peak. Do not simulate from it.",
            )

    @classmethod
    def from_moments(cls, lambda2: ArrayLike, lambda4: ArrayLike) -> "Pade":
        """The model that has these two moments."""
        second, fourth = arguments.scale("lambda2", lambda2), checks.positive("lambda4", lambda4)
        arguments.shape(lambda2=second, lambda4=fourth)
        return cls(second, cls(second).deviation(2, fourth))

    def __repr__(self) -> str:
        return f"Pade(lambda2={brief(self.lambda2)}, kappa={brief(self.kappa)})"

    def field_correlation(self, lag: ArrayLike) -> Real:
        """ρ′ = 1/D, the real part of the field's autocorrelation."""
        return plain(self._reciprocal(self._argument("lag", lag)))

    def power_correlation(self, lag: ArrayLike) -> Real:
        """1/D², the autocorrelation of |E|² for a Gaussian field with no unstirred part."""
        return plain(self._reciprocal(self._argument("lag", lag)) ** 2)

    def field_spectrum(self, w: ArrayLike, *, envelope: bool = False) -> Real:
        """The one-sided density (2/π) ∫₀^∞ cos(wτ)/D dτ, which is S(w) + S(-w).

        For κ > 0 it is a principal value, with a ripple that never dies. `envelope` gives the
        crests of that ripple, and changes nothing for κ ≤ 0.
        """
        return plain(self._transform("field", self._argument("w", w), envelope))

    def power_spectrum(self, w: ArrayLike, *, envelope: bool = False) -> Real:
        """The one-sided density of |E|², (2/π) ∫₀^∞ cos(wτ)/D² dτ.

        For κ > 0 it is a finite part, with a ripple that grows with w. `envelope` gives a bound
        on it, with the sine and the cosine each at its crest, and changes nothing for κ ≤ 0.
        """
        return plain(self._transform("power", self._argument("w", w), envelope))

    def inflection_lag(self) -> Real:
        """The first lag at which ρ′ has no curvature: √(2/(3 λ2)) for κ = 0."""
        # u = aτ² is the one positive root of a cubic. That is concave below its root for κ > 0
        # and convex above it for κ ≤ 0, so Newton's steps from these starts never overshoot.
        k = self._kappa
        u = np.where(k > 0, 0.0, 1.0)
        for _ in range(10):
            cubic = ((10 * k * u - 9) * k * u + 3 + 6 * k) * u - 1
            u = u - cubic / ((30 * k * u - 18) * k * u + 3 + 6 * k)
        return plain(np.sqrt(u) / self._rate)

    def asymptotes(self) -> PadeAsymptotes:
        """The level, the rate of decay and the floor of `field_spectrum`."""
        ripples = self._kappa > 0
        s, _, q = transforms.zeros(np.where(ripples, self._kappa, 1.0))
        slowest = np.sqrt(2 / (1 + np.sqrt(1 + 4 * self._kappa + 0j))).real
        return PadeAsymptotes(
            level=self.field_spectrum(0.0),
            decay=plain(slowest / self._rate),
            floor=plain(np.where(ripples, 1 / (s * q * self._rate), 0.0)),
        )

    def corner_frequency(self) -> Real:
        """The w at which the decay of `field_spectrum` meets its floor; infinite for κ ≤ 0."""
        ripples = self._kappa > 0
        _, p, q = transforms.zeros(np.where(ripples, self._kappa, 1.0))
        # (q/p)² = 1 + q², and this form holds where a large κ brings q close to p.
        logarithm = np.logaddexp(0.0, 2 * np.log(q)) / 2
        return plain(np.where(ripples, logarithm / p * self._rate, np.inf))

    def independent_samples(self, duration: ArrayLike) -> Real:
        """How many independent samples give as steady a mean power: duration / ∫ρ′² dτ.

        It is 0.450 duration √λ2 for κ = 0. For κ > 0 the integral is a finite part.
        """
        length = self._argument("duration", checks.positive("duration", duration))
        count = length / (math.pi * self._transform("power", np.zeros(()), False))
        if (count < _FEW_SAMPLES).any():
            warn(
                "short-sweep",
                f"The count of independent samples is that of a long sweep. Below {_FEW_SAMPLES} "
                "it is too low by 8 % or more.",
            )
        return plain(count)

    def correlation_moment(self, order: int) -> Real:
        """θ_n = ∫ |τ|ⁿ ρ′ dτ over all lags. θ_0 is the integral correlation length.

        It is infinite from the order 3 on, and for κ = 0 from the order 1. For κ > 0 it is a
        principal value, and negative from the order 2 on.

        Examples
        --------
        >>> Pade(2.0, [0, -0.25]).correlation_moment(1)
        array([inf,  2.])
        """
        order = checks.count("order", order, 0, 20)
        if order > 2:
            return plain(np.where(self._kappa > 0, -np.inf, np.inf))
        return plain(transforms.moment(order, self._kappa) / self._rate ** (order + 1))

    def deviation(self, order: int, moment: ArrayLike) -> Real:
        """κ_m = λ_2m/((2m)! a^m) - 1: how far a `moment` λ_2m is from the first-order model's.

        The order m = 2 gives κ.
        """
        return self._deviation(order, moment, odd=False)


class CrossPade(_Model):
    """The I/Q cross-correlation ρ″(τ) = λ1 τ/(1 + aτ² - κa²τ⁴), with a = λ3/(6 λ1).

    It is the imaginary part of the field's autocorrelation, and comes from a lopsided spectrum.

    Parameters
    ----------
    lambda1, lambda3 : array_like
        The odd moments of the stir spectrum. They have the same sign, or are both zero.
    kappa : array_like
        3 λ1 λ5/(10 λ3²) - 1. The default, 0, is the first-order model.

    Attributes
    ----------
    lambda1, lambda3, kappa : float or ndarray
        As given. λm is per unit of lag to the power m.
    shape : tuple of int
        That of the parameters together. The arguments of the methods broadcast against it.

    Examples
    --------
    >>> print(f"{CrossPade(0.3, 1.2, -0.25).spectrum(1.1):.6f}")
    0.127563
    """

    lambda1: Real
    lambda3: Real

    def __init__(self, lambda1: ArrayLike, lambda3: ArrayLike, kappa: ArrayLike = 0.0) -> None:
        first, third = arguments.signed("lambda1", lambda1), checks.real("lambda3", lambda3)
        shape = checks.between("kappa", kappa, -_MOST_KAPPA, _MOST_KAPPA)
        arguments.shape(lambda1=first, lambda3=third, kappa=shape)
        alike = np.sign(first) == np.sign(third)
        need = "of the sign of lambda1, or the model has a pole already at first order"
        checks.require("lambda3", np.broadcast_to(third, alike.shape), alike, need)
        with np.errstate(over="ignore"):  # which is refused below
            ratio = np.divide(third, first, out=np.ones(alike.shape), where=first != 0)
        self.lambda1, self.lambda3 = plain(first), plain(third)
        self._begin(arguments.scale("lambda3/lambda1", ratio) / 6, shape)
        _warn_of_pole(shape)

    @classmethod
    def from_moments(
        cls, lambda1: ArrayLike, lambda3: ArrayLike, lambda5: ArrayLike
    ) -> "CrossPade":
        """The model that has these three moments."""
        return cls(lambda1, lambda3, cls(lambda1, lambda3).deviation(2, lambda5))

    def __repr__(self) -> str:
        return (
            f"CrossPade(lambda1={brief(self.lambda1)}, lambda3={brief(self.lambda3)}, "
            f"kappa={brief(self.kappa)})"
        )

    def correlation(self, lag: ArrayLike) -> Real:
        """ρ″, which is odd in the lag."""
        lags = self._argument("lag", lag)
        return plain(self.lambda1 * lags * self._reciprocal(lags))

    def spectrum(self, w: ArrayLike, *, envelope: bool = False) -> Real:
        """The cross-spectral density (2/π) ∫₀^∞ ρ″ sin(wτ) dτ, which is S(w) - S(-w).

        It is odd, so 0 at w = 0, from where the first-order model jumps to λ1/a. For κ > 0 it
        is a principal value, with a ripple of about that height however small κ is. `envelope`
        gives the crests of that ripple, and changes nothing for κ ≤ 0.
        """
        frequencies = self._argument("w", w)
        values = self._transform("cross", frequencies, envelope)
        values *= self.lambda1 / self._rate
        values *= np.where(frequencies < 0, -1.0, 1.0)
        return plain(values)

    def linear_spectrum(self, w: ArrayLike, cutoff: ArrayLike) -> Real:
        """The same density for the model of order zero: λ1 τ up to the lag `cutoff`, then 0."""
        frequencies, lag = self._argument("w", w), arguments.scale("cutoff", cutoff)
        arguments.shape(**{"the model": self._rate, "w": frequencies, "cutoff": lag})
        x = frequencies * lag
        bessel = np.where(np.abs(x) < 1e-8, x / 3, np.sign(x) * special.spherical_jn(1, np.abs(x)))
        return plain(2 / math.pi * np.broadcast_to(self.lambda1, self.shape) * lag**2 * bessel)

    def deviation(self, order: int, moment: ArrayLike) -> Real:
        """κ_m = λ_(2m+1)/((2m+1)! λ1 a^m) - 1, for a `moment` λ_(2m+1). The order 2 gives κ."""
        first = np.asarray(self.lambda1)
        checks.require("lambda1", first, first != 0, "other than zero to compare moments")
        return self._deviation(order, moment, odd=True, first=first)


def _warn_of_pole(kappa: FloatArray) -> None:
    if (kappa > 0).any():
        warn(
            "not-a-correlation",
            "For κ > 0 the Padé model is no true correlation function: it has a pole at a real "
            "lag, whose ripple in the spectra is no measured noise. Use it for short lags only.",
        )

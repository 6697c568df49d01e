"""The Fourier transforms of the Padé models, in the units where D(t) = 1 + t² - κt⁴.

Each is one-sided, at a frequency x ≥ 0:

    field = (2/π) ∫₀^∞ cos(xt)/D dt      cross = (2/π) ∫₀^∞ t sin(xt)/D dt
    power = (2/π) ∫₀^∞ cos(xt)/D² dt

For κ > 0, D has a real zero, and they are principal values or, for the power, a finite part.

For κ ≤ 0, let m = √-κ and c = √(1 + 2m), and let jp and jq be the zeros of D above the real axis.
All three are then sums, with positive weights, of the solutions of one linear equation:

    K = (exp(-px) - exp(-qx))/(m(q - p))      F = exp(-px) + mpK      K∗K = ∫₀ˣ K(v) K(x - v) dv

    field = F/c      cross = K/c      power = (1 + 3m) F/(2c³) + xK/(4c) + K∗K/(4c²)

So nothing cancels where q runs off to infinity (κ = 0) or meets p (κ = -1/4).
"""

import math
from abc import ABC, abstractmethod
from typing import Literal

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from emcorr.core.types import FloatArray

Kind = Literal["field", "cross", "power"]

_BLOCK = 1 << 14  # values at a time, so that the temporaries stay in the cache
_FAR = 1e100  # stands in for any larger x, so that its powers stay finite
# (v cosh v - sinh v)/v³ in powers of v², for |v| < 1
_SERIES = [(2 * k + 2) / math.factorial(2 * k + 3) for k in range(10)]


def transform(kind: Kind, kappa: ArrayLike, x: ArrayLike, *, envelope: bool = False) -> FloatArray:
    """One of the three transforms. In the envelope, the ripple of a real zero is at its crest."""
    result = np.empty(np.broadcast_shapes(np.shape(kappa), np.shape(x)))
    with np.nditer(
        [np.asarray(kappa), np.asarray(x), result],
        ["external_loop", "buffered", "zerosize_ok"],
        [["readonly"], ["readonly"], ["writeonly"]],
        buffersize=_BLOCK,
    ) as blocks:
        for kappas, xs, out in blocks:
            for form, chosen in (
                (_RealZero, kappas > 0),
                (_ImaginaryZeros, (kappas <= 0) & (kappas > -0.25)),
                (_ComplexZeros, kappas <= -0.25),
            ):
                if chosen.any():
                    terms = form(kappas[chosen], np.minimum(xs[chosen], _FAR))
                    out[chosen] = getattr(terms, kind)(envelope)
    return result


def moment(order: int, kappa: FloatArray) -> FloatArray:
    """∫ |t|ⁿ/D dt over all t, for the orders 0, 1 and 2."""
    level = math.pi * transform("field", kappa, 0.0)
    if order == 0:
        return level
    m, s = np.sqrt(np.abs(kappa)), np.sqrt(np.abs(1 + 4 * kappa))
    with np.errstate(divide="ignore", invalid="ignore"):  # at κ = 0, and in the forms not chosen
        if order == 2:
            return np.where(kappa > 0, -level * 2 / (1 + s), level / m)
        # ln((1 + s)/2m) in forms that do not cancel
        angle = np.arcsinh(np.where(kappa > 0, 1, s) / (2 * m))
        return np.where(s > 0, 2 * np.where(kappa < -0.25, np.arctan(s), angle) / s, 2.0)


def zeros(kappa: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """For κ > 0: s = √(1 + 4κ), and the p and q for which D is zero at ±jp and ±q."""
    s = np.sqrt(1 + 4 * kappa)
    p = np.sqrt(2 / (1 + s))
    return s, p, 1 / (p * np.sqrt(kappa))


class _RealZero:
    """κ > 0: an exponential from the zero jp, and a ripple from the zero q."""

    def __init__(self, kappa: FloatArray, x: FloatArray) -> None:
        self.kappa, self.x = kappa, x
        self.s, self.p, self.q = zeros(kappa)
        self.decay = np.exp(-self.p * x)

    def _ripple(self, wave: np.ufunc, sign: int, envelope: bool) -> FloatArray | float:
        return 1.0 if envelope else np.asarray(sign * wave(self.q * self.x))

    def field(self, envelope: bool) -> FloatArray:
        return (self.decay / self.p + self._ripple(np.sin, 1, envelope) / self.q) / self.s

    def cross(self, envelope: bool) -> FloatArray:
        return (self.decay + self._ripple(np.cos, -1, envelope)) / self.s

    def power(self, envelope: bool) -> FloatArray:
        s, p, q, x = self.s, self.p, self.q, self.x
        smooth = (1 + 4 * self.kappa * p * p / s + p * x) * self.decay / (p * p * p)
        sine, cosine = self._ripple(np.sin, 1, envelope), self._ripple(np.cos, -1, envelope)
        ripple = ((3 + 2 / s) * sine / q + x * cosine) / q / q
        return (smooth + ripple) / (2 * s * s)


class _NoRealZero(ABC):
    """κ ≤ 0: the sums of the module's docstring. A subclass gives F, K and K∗K."""

    m: FloatArray
    c: FloatArray
    f: FloatArray
    k: FloatArray

    def __init__(self, kappa: FloatArray, x: FloatArray) -> None:
        # The least m stands in for κ = 0: its fast exponential is over by x = 1e-148.
        self.m, self.x = np.maximum(np.sqrt(-kappa), 1e-150), x
        self.c = np.sqrt(1 + 2 * self.m)
        self.gap = np.sqrt(np.abs(1 + 4 * kappa)) / self.c  # m|q - p|
        self.v = self.gap * x / (2 * self.m)  # |q - p| x/2

    @abstractmethod
    def convolved(self) -> FloatArray:
        """K∗K."""

    def field(self, envelope: bool) -> FloatArray:
        return self.f / self.c

    def cross(self, envelope: bool) -> FloatArray:
        return self.k / self.c

    def power(self, envelope: bool) -> FloatArray:
        c, kk = self.c, self.convolved()
        return (2 * (1 + 3 * self.m) * self.f / c + c * self.x * self.k + kk) / (4 * c * c)

    def _mended(self, kk: FloatArray, sign: int) -> FloatArray:
        """K∗K, with its series where the closed form `kk` cancels."""
        near = self.v < 1
        m, x, v = self.m[near], self.x[near], self.v[near]
        series = polyval(sign * v * v, _SERIES)
        kk[near] = np.exp(-self.c[near] * x / (2 * m)) * x * (x / m) ** 2 * series / 2
        return kk


class _ImaginaryZeros(_NoRealZero):
    """-1/4 < κ ≤ 0: p < q are real."""

    def __init__(self, kappa: FloatArray, x: FloatArray) -> None:
        super().__init__(kappa, x)
        self.p = 2 / (self.c + self.gap)
        self.decay, self.rise = np.exp(-self.p * x), -np.expm1(-2 * self.v)
        self.k = self.decay * self.rise / self.gap
        self.f = self.decay + self.m * self.p * self.k

    def convolved(self) -> FloatArray:
        both = self.decay * self.x * (2 - self.rise)
        return self._mended((both - 2 * self.m * self.k) / self.gap**2, 1)


class _ComplexZeros(_NoRealZero):
    """κ ≤ -1/4: p and q are conjugates, with the real part c/2m."""

    def __init__(self, kappa: FloatArray, x: FloatArray) -> None:
        super().__init__(kappa, x)
        decay, v = np.exp(-self.c * x / (2 * self.m)), np.maximum(self.v, 1e-150)
        self.even = decay * np.cos(v)
        self.k = decay * x / self.m * (np.sin(v) / v)
        self.f = self.even + self.c * self.k / 2

    def convolved(self) -> FloatArray:
        square = np.where(self.v < 1, 1.0, self.gap**2)
        return self._mended(2 * (self.m * self.k - self.x * self.even) / square, -1)

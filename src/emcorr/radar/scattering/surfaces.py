"""Rough surfaces, known by how their heights are correlated."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.immutable import Immutable, brief
from emcorr.core.types import FloatArray, Real, plain
from emcorr.radar.scattering.transforms import general, powers, reach
from emcorr.radar.scattering.transforms.profile import profile
from emcorr.radar.scattering.transforms.rule import Integral


class Surface(Immutable, ABC):
    """Gaussian heights with the same statistics at every place and in every direction.

    Make one with `stretched_exponential`, `fractional_brownian` or `from_correlation`. Lengths are
    in m. The numbers broadcast with each other, and later with angles and wavelengths.

    Attributes
    ----------
    rms_height, correlation_length
        σ, and the distance at which the correlation first falls to 1/e. Both are infinite for
        fractional Brownian relief.
    shape
        That of a batch of surfaces, and () for one.
    """

    rms_height: Real
    correlation_length: Real
    shape: tuple[int, ...]

    @staticmethod
    def stretched_exponential(
        rms_height: ArrayLike, correlation_length: ArrayLike, power: ArrayLike
    ) -> "Surface":
        """ρ = exp(-(r/l)^power), with 0 < power ≤ 2: exponential for 1 and Gaussian for 2.

        Examples
        --------
        >>> Surface.stretched_exponential(0.1, 4, 1.5)
        Surface.stretched_exponential(0.1, 4, 1.5)
        """
        return _Stretched(rms_height, correlation_length, power)

    @staticmethod
    def fractional_brownian(hurst: ArrayLike, rms_slope: ArrayLike, scale: ArrayLike) -> "Surface":
        """Self-affine relief, D(r) = (rms_slope scale)² (r/scale)^(2 hurst), with 0 < hurst ≤ 1.

        `rms_slope` is the rms difference in height between two points `scale` apart, over `scale`.
        It is a tangent, along one profile.

        Examples
        --------
        >>> print(f"{Surface.fractional_brownian(0.5, 0.1, 1).structure_function(4):.2f}")
        0.04
        """
        return _Brownian(hurst, rms_slope, scale)

    @staticmethod
    def from_correlation(rms_height: ArrayLike, correlation: Callable[[Any], Any]) -> "Surface":
        """Any correlation ρ(r), as a function of the distance in m that falls from 1 to 0.

        It may oscillate or have kinks, at a cost in time. It is fastest if it takes arrays.

        Examples
        --------
        >>> surface = Surface.from_correlation(0.1, lambda r: (1 + r**2) ** -1.5)
        >>> print(f"{surface.correlation_length:.4f}")
        0.9735
        """
        return _Given(rms_height, correlation)

    def structure_function(self, distance: ArrayLike) -> Real:
        """D(r), the mean square difference in height between points so far apart: 2σ² (1 - ρ)."""
        r = checks.real("distance", distance)
        checks.require("distance", r, r >= 0, "0 or more")
        checks.common_shape(surface=self.shape, distance=r.shape)
        return plain(self._structure(r))

    @abstractmethod
    def _structure(self, r: FloatArray) -> FloatArray:
        """D(r)."""

    @abstractmethod
    def _integral(self, vertical: FloatArray, horizontal: FloatArray) -> Integral:
        """The Kirchhoff integral and its error, at Q_z and κ that have the result's shape."""

    @abstractmethod
    def _slope(self) -> FloatArray:
        """The rms slope at a point, over both axes together. NaN if there is none."""

    @abstractmethod
    def _needle(self, vertical: FloatArray) -> FloatArray:
        """Ln of the distance from which most of the specular σ⁰ comes, if its peak is a needle.

        It is one if the field has lost most of its coherence at a tenth of that distance.
        Otherwise this is -∞.
        """


class _Stretched(Surface):
    def __init__(self, rms_height: ArrayLike, length: ArrayLike, power: ArrayLike) -> None:
        self._height = _length("rms_height", rms_height)
        self._length = _length("correlation_length", length)
        self._power = _exponent("power", power, 2)
        self.rms_height, self.correlation_length = plain(self._height), plain(self._length)
        self.shape = checks.common_shape(
            rms_height=self._height.shape,
            correlation_length=self._length.shape,
            power=self._power.shape,
        )
        self._freeze()

    def __repr__(self) -> str:
        numbers = map(brief, (self._height, self._length, self._power))
        return f"Surface.stretched_exponential({', '.join(numbers)})"

    def _structure(self, r: FloatArray) -> FloatArray:
        return -2 * self._height**2 * np.expm1(-((r / self._length) ** self._power))

    def _integral(self, vertical: FloatArray, horizontal: FloatArray) -> Integral:
        x = (vertical * self._height) ** 2
        return _by_power(self._power, x, np.log(self._length), horizontal)

    def _slope(self) -> FloatArray:
        return np.where(self._power == 2, 2 * self._height / self._length, np.nan)

    def _needle(self, vertical: FloatArray) -> FloatArray:
        x = np.maximum((vertical * self._height) ** 2, 1)
        shrinks = np.log(x) / self._power
        # Unless the surface is very rough, the faint coherence that lasts to l has the more area.
        near = np.log(self._length) - np.where(np.log(x) - x < -2 * shrinks, shrinks, 0)
        return _beyond(near, self._power)


class _Brownian(Surface):
    rms_height = correlation_length = math.inf

    def __init__(self, hurst: ArrayLike, rms_slope: ArrayLike, scale: ArrayLike) -> None:
        self._hurst = _exponent("hurst", hurst, 1)
        self._tangent, self._scale = _length("rms_slope", rms_slope), _length("scale", scale)
        self.shape = checks.common_shape(
            hurst=self._hurst.shape, rms_slope=self._tangent.shape, scale=self._scale.shape
        )
        self._freeze()

    def __repr__(self) -> str:
        numbers = map(brief, (self._hurst, self._tangent, self._scale))
        return f"Surface.fractional_brownian({', '.join(numbers)})"

    def _structure(self, r: FloatArray) -> FloatArray:
        return (self._tangent * self._scale) ** 2 * (r / self._scale) ** (2 * self._hurst)

    def _integral(self, vertical: FloatArray, horizontal: FloatArray) -> Integral:
        return _by_power(2 * self._hurst, None, self._log_length(vertical), horizontal)

    def _needle(self, vertical: FloatArray) -> FloatArray:
        return _beyond(self._log_length(vertical), 2 * self._hurst)

    def _log_length(self, vertical: FloatArray) -> FloatArray:
        """Ln of the distance at which the coherence of the field is 1/e."""
        at_scale = (vertical * self._tangent * self._scale) ** 2 / 2
        return np.asarray(np.log(self._scale) - np.log(at_scale) / (2 * self._hurst))

    def _slope(self) -> FloatArray:
        return np.where(self._hurst == 1, math.sqrt(2) * self._tangent, np.nan)


class _Given(Surface):
    def __init__(self, rms_height: ArrayLike, correlation: Callable[[Any], Any]) -> None:
        self._height, self._profile = _length("rms_height", rms_height), profile(correlation)
        self._name = getattr(correlation, "__name__", type(correlation).__name__)
        self.rms_height, self.correlation_length = plain(self._height), self._profile.length
        self.shape = self._height.shape
        self._freeze()

    def __repr__(self) -> str:
        return f"Surface.from_correlation({brief(self._height)}, {self._name})"

    def _structure(self, r: FloatArray) -> FloatArray:
        rho = self._profile.rho(np.where(r > 0, r, self._profile.length))
        return 2 * self._height**2 * np.where(r > 0, 1 - rho, 0)

    def _integral(self, vertical: FloatArray, horizontal: FloatArray) -> Integral:
        x = (vertical * self._height) ** 2
        value, error = general.transform(self._profile, x.ravel(), horizontal.ravel())
        return value.reshape(x.shape), error.reshape(x.shape)

    def _needle(self, vertical: FloatArray) -> FloatArray:
        x = np.maximum((vertical * self._height) ** 2, 1e-8)  # below which the shape is that of ρ
        distinct, index = np.unique(x.ravel(), return_inverse=True)
        far = reach.log_reach(self._profile, distinct)
        further = far - reach.log_coherence_length(self._profile, distinct)
        return np.where(further > math.log(10), far, -np.inf)[index].reshape(x.shape)

    def _slope(self) -> FloatArray:
        r = self._profile.length * np.array([1e-4, 2e-4])
        near, far = (1 - self._profile.rho(r)) / r**2
        parabolic = near > 0 and abs(far / near - 1) < 1e-3
        return 2 * self._height * (math.sqrt(near) if parabolic else math.nan)


def require_surface(surface: object) -> None:
    """Refuse anything but a `Surface`."""
    if not isinstance(surface, Surface):
        raise InputError(
            f"surface must be a radar.Surface, not a {type(surface).__name__}. Make one with "
            "Surface.stretched_exponential, .fractional_brownian or .from_correlation."
        )


def _length(name: str, value: ArrayLike) -> FloatArray:
    return checks.between(name, checks.positive(name, value), 1e-30, 1e30)


def _exponent(name: str, value: ArrayLike, most: float) -> FloatArray:
    array = checks.real(name, value)
    checks.require(name, array, (array > 0) & (array <= most), f"above 0 and at most {most}")
    return array


def _beyond(log_length: FloatArray, power: FloatArray) -> FloatArray:
    """Ln of the r at which r² exp(-(r/length)^power) is greatest, if that is over 10 lengths."""
    further = np.log(2 / power) / power
    return np.where(further > math.log(10), log_length + further, -np.inf)


def _by_power(
    power: FloatArray, x: FloatArray | None, log_length: FloatArray, kappa: FloatArray
) -> Integral:
    """`powers.transform` on arrays of any shape, for each of the powers in turn."""
    shape = kappa.shape
    power, log_length, kappa = (
        np.broadcast_to(a, shape).ravel() for a in (power, log_length, kappa)
    )
    found, order = np.empty((2, kappa.size)), np.argsort(power, kind="stable")
    for here in np.split(order, np.flatnonzero(np.diff(power[order])) + 1) if order.size else ():
        ceiling = None if x is None else np.ravel(x)[here]
        found[:, here] = powers.transform(power[here[0]], ceiling, log_length[here], kappa[here])
    return found[0].reshape(shape), found[1].reshape(shape)

"""The half-wave dipole, and dipoles over a perfect ground."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcorr.antenna.directions import project
from emcorr.antenna.elements.expanded import Expanded
from emcorr.antenna.elements.simple import ShortDipole, along, unit_axis
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.quadrature import band_limit
from emcorr.core.types import FloatArray

_LOWEST, _HIGHEST = 1e-9, 100.0  # in wavelengths
_IMAGE = np.array([-1.0, -1.0, 1.0])  # a perfect ground reverses a level current


@dataclass(frozen=True, init=False)
class HalfWaveDipole(Expanded):
    """A thin half-wave dipole in free space: its field is cos(π/2 cos ψ)/sin ψ, ψ from the wire.

    In a sweep it is half a wavelength long at every frequency.

    Parameters
    ----------
    axis : array_like, shape (3,)
        The direction of the wire, of any length.

    Examples
    --------
    >>> from emcorr.antenna import Array
    >>> alone = Array([[0, 0, 0]], wavelength=1, element=HalfWaveDipole((1, 0, 0)))
    >>> print(f"{alone.directivity(0, 0):.6f}")
    1.640922
    """

    axis: tuple[float, float, float]

    _even = True
    _degree = 22  # j_l(π) is lost in rounding from there on
    _seconds_per_power = 6e-8

    def __init__(self, axis: ArrayLike) -> None:
        object.__setattr__(self, "axis", unit_axis(axis))

    def __str__(self) -> str:
        return f"half-wave dipole {along(self.axis)}"

    @cached_property
    def _frame(self) -> FloatArray:
        side = np.cross(self.axis, np.eye(3)[np.argmin(np.abs(self.axis))])
        side /= math.hypot(*side)
        return np.array([side, np.cross(self.axis, side), self.axis])

    def _power(self, u: FloatArray) -> FloatArray:
        x, y, cosine = np.moveaxis(project(u, self._frame.T), -1, 0)
        return np.asarray((x * x + y * y) * _over_short(cosine) ** 2)


@dataclass(frozen=True)
class DipoleOverGround(Expanded):
    """A dipole and its image in a perfect, level ground. It radiates nothing below the horizon.

    Its field is half the sum of the two, and so at most 1. The position of an element is the
    point of the ground under it: where positions differ in z, each brings its own ground along.

    Parameters
    ----------
    dipole : ShortDipole or HalfWaveDipole
        Level, upright or slanting.
    height : float
        Of its centre, in metres. So the pattern changes in a sweep of frequency.

    Examples
    --------
    >>> from emcorr.antenna import Array
    >>> element = DipoleOverGround(HalfWaveDipole((1, 0, 0)), height=0.25)
    >>> Array([[0, 0, 0]], wavelength=[1, 0.5], element=element).directivity(0, 0).round(4)
    array([5.6034, 0.    ])
    """

    dipole: ShortDipole | HalfWaveDipole
    height: float

    _grounded = _imaged = _dispersive = True
    _seconds_per_power = 2e-7
    _scale = 0.0  # 1/wavelength, once `_at` has given one

    def __post_init__(self) -> None:
        if not isinstance(self.dipole, ShortDipole | HalfWaveDipole):
            raise InputError(
                f"dipole must be ShortDipole(axis) or HalfWaveDipole(axis), not {self.dipole!r}."
            )
        height = checks.single("height", checks.positive("height", self.height))
        object.__setattr__(self, "height", height)

    def __str__(self) -> str:
        return f"{self.dipole}, {self.height:.6g} m over ground"

    def _at(self, scale: float) -> "DipoleOverGround":
        if scale == self._scale:
            return self
        height = self.height * scale
        if not _LOWEST <= height <= _HIGHEST:
            raise InputError(
                f"The dipole is {height:.3g} wavelengths high, but it must be from {_LOWEST:g} to "
                f"{_HIGHEST:g}. Check the units of the height and of the frequency."
            )
        least = abs(self.dipole.axis[2]) / 4 * isinstance(self.dipole, HalfWaveDipole)
        if height < least * (1 - 1e-9):
            raise InputError(
                f"At a wavelength of {1 / scale:.6g} m the half-wave dipole reaches into the "
                f"ground. Its centre must be at least {least / scale:.6g} m high "
                f"({least:.4g} wavelengths), but it is {self.height:.6g} m."
            )
        return _tuned(self.dipole, self.height, scale)

    @property
    def _phase(self) -> float:
        """The height in radians."""
        if not self._scale:
            raise InputError("The pattern of a dipole over ground needs one wavelength at a time.")
        return math.tau * self.height * self._scale

    @cached_property
    def _degree(self) -> int:
        return band_limit(2 * self._phase + math.pi * isinstance(self.dipole, HalfWaveDipole)) + 2

    @property
    def _order(self) -> int:
        return self.dipole._degree if any(self.dipole.axis[:2]) else 0

    def _power(self, u: FloatArray) -> FloatArray:
        axis, z = np.array(self.dipole.axis), u[..., 2]
        direct, image = self._field(u, axis), self._field(u, axis * _IMAGE)
        both, either = direct + image, direct - image  # so that a low dipole does not cancel
        power = np.vecdot(both, both) * np.cos(self._phase * z) ** 2
        power += np.vecdot(either, either) * np.sin(self._phase * z) ** 2
        return np.where(z > -1e-15, power / 4, 0.0)

    def _field(self, u: FloatArray, axis: FloatArray) -> FloatArray:
        """The magnetic field (..., 3) of the dipole in free space, if it lay along `axis`."""
        parts = project(u, np.column_stack([np.cross(np.eye(3), axis), axis]))
        if isinstance(self.dipole, ShortDipole):
            return parts[..., :3]
        return parts[..., :3] * _over_short(parts[..., 3:])

    def _kernels(self, a: FloatArray, b: FloatArray, scale: float, moments: bool) -> NDArray[Any]:
        return Expanded._kernels(self._at(scale), a, b, scale, moments)


@lru_cache(maxsize=16)
def _tuned(dipole: ShortDipole | HalfWaveDipole, height: float, scale: float) -> DipoleOverGround:
    """Kept, since it keeps its harmonics."""
    element = DipoleOverGround(dipole, height)
    object.__setattr__(element, "_scale", scale)
    return element


def _over_short(cosine: FloatArray) -> FloatArray:
    """cos(π/2 c)/(1 - c²), the field of a half-wave dipole over a short one's, with no 0/0."""
    return np.asarray(math.pi / 2 * np.sinc((1 - abs(cosine)) / 2) / (1 + abs(cosine)))

"""The elements whose lag kernels are known in closed form, or as a short series."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcorr.antenna.directions import project
from emcorr.antenna.elements import ground, kernels
from emcorr.antenna.elements.base import Element
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

_MOST_Q = 200


@dataclass(frozen=True)
class Isotropic(Element):
    """An element that radiates equally over the whole sphere.

    Examples
    --------
    >>> from emcorr.antenna import Array
    >>> alone = Array([[0, 0, 0]], wavelength=1, element=Isotropic())
    >>> print(f"{alone.directivity(1, 2):.6f}")
    1.000000
    """

    _isotropic = _even = True
    _mean_power = 1.0
    _degree = 0

    def __str__(self) -> str:
        return "isotropic"

    def _power(self, u: FloatArray) -> FloatArray:
        return np.ones(u.shape[:-1])

    def _kernels(self, a: FloatArray, b: FloatArray, scale: float, moments: bool) -> NDArray[Any]:
        out = _empty(a, b, moments)
        if moments:
            kernels.dipole_moments(a, b, scale, np.zeros(3), out)
        else:
            kernels.isotropic(a, b, scale, out)
        return out

    def _seconds(self, extent: FloatArray, moments: bool) -> float:
        return 2e-8 if moments else 1e-9


@dataclass(frozen=True, init=False)
class ShortDipole(Element):
    """A short dipole in free space, with the power pattern 1 - (u·axis)².

    Parameters
    ----------
    axis : array_like, shape (3,)
        The direction of the wire, of any length.

    Examples
    --------
    >>> from emcorr.antenna import Array
    >>> alone = Array([[0, 0, 0]], wavelength=1, element=ShortDipole((1, 0, 0)))
    >>> print(f"{alone.directivity(0):.6f}")
    1.500000
    """

    axis: tuple[float, float, float]

    _even = True
    _mean_power = 2 / 3
    _degree = 2

    def __init__(self, axis: ArrayLike) -> None:
        object.__setattr__(self, "axis", unit_axis(axis))

    def __str__(self) -> str:
        return f"short dipole {along(self.axis)}"

    @cached_property
    def _cross(self) -> FloatArray:
        """The matrix that takes the cross product with the axis."""
        return np.cross(np.eye(3), self.axis)

    def _power(self, u: FloatArray) -> FloatArray:
        across = project(u, self._cross)  # this does not cancel near the axis
        return np.asarray(np.einsum("...i,...i", across, across))

    def _kernels(self, a: FloatArray, b: FloatArray, scale: float, moments: bool) -> NDArray[Any]:
        out = _empty(a, b, moments)
        fill = kernels.dipole_moments if moments else kernels.dipole
        fill(a, b, scale, np.array(self.axis), out)
        return out

    def _seconds(self, extent: FloatArray, moments: bool) -> float:
        return 2e-8 if moments else 3e-9


@dataclass(frozen=True)
class Cosine(Element):
    """An element over ground: its field is cos^q θ above the horizon, and nothing below.

    Alone it has a directivity of 4q + 2. Elements may stand at different heights; all face +z.

    Parameters
    ----------
    q : float
        The exponent of the field, not of the power. From 0 to 200.

    Examples
    --------
    >>> from emcorr.antenna import Array
    >>> alone = Array([[0, 0, 0]], wavelength=1, element=Cosine(1))
    >>> print(f"{alone.directivity(0):.6f}")
    6.000000
    """

    q: float

    _grounded = True
    _closed_form = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "q", checks.one_between("q", self.q, 0, _MOST_Q))

    def __str__(self) -> str:
        return f"field cos^{self.q:g} θ over ground"

    @property
    def _mean_power(self) -> float:
        return 1 / (4 * self.q + 2)

    @property
    def _degree(self) -> int:
        return ground.degree(2 * self.q)

    @property
    def _horizon(self) -> float:
        return 2 * self.q

    def _power(self, u: FloatArray) -> FloatArray:
        z = u[..., 2]  # within rounding of the horizon, as cos(π/2) is, it counts as on it
        return np.where(z > -1e-15, (z * (z > 1e-15)) ** (2 * self.q), 0.0)

    def _kernels(self, a: FloatArray, b: FloatArray, scale: float, moments: bool) -> NDArray[Any]:
        return ground.kernels(a, b, scale, 2 * self.q, moments)

    def _seconds(self, extent: FloatArray, moments: bool) -> float:
        return ground.seconds(extent, 2 * self.q) * (3 if moments else 1)


def unit_axis(axis: ArrayLike) -> tuple[float, ...]:
    """The direction of a wire, checked and scaled to a length of 1."""
    vector = checks.real("axis", axis)
    if vector.shape != (3,) or not vector.any():
        raise InputError(f"axis must be a direction such as (0, 0, 1), but it is {axis!r}.")
    vector = vector / abs(vector).max()
    return tuple((vector / math.hypot(*vector)).tolist())


def along(axis: tuple[float, float, float]) -> str:
    """Words for the direction of a wire."""
    if np.count_nonzero(axis) == 1:
        return f"along {'xyz'[np.flatnonzero(axis)[0]]}"
    return "along ({:.4g}, {:.4g}, {:.4g})".format(*axis)


def _empty(a: FloatArray, b: FloatArray, moments: bool) -> NDArray[Any]:
    shape = a.shape[1], b.shape[1]
    return np.empty((kernels.WITH_MOMENTS, *shape), complex) if moments else np.empty((1, *shape))

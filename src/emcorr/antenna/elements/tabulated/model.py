"""An element whose pattern is given as a table."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from emcorr.antenna.elements.expanded import Expanded
from emcorr.antenna.elements.harmonics import MOST_DEGREE, MOST_ORDER
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.immutable import Immutable
from emcorr.core.types import FloatArray

if TYPE_CHECKING:
    from emcorr.antenna.elements.tabulated.spline import Spline

_MOST_SAMPLES = 1 << 22
_MIRRORS = ("", "x", "y", "xy", "yx")


class Tabulated(Expanded, Immutable):
    """An element with a measured or computed power pattern, the same at every frequency.

    A bicubic spline passes through the samples. What they leave in doubt raises a caveat here,
    with its size. See docs/elements.md.

    Parameters
    ----------
    theta, phi : array_like
        In radians: the axes of a grid, or one pair for each sample, in any order. θ may be
        negative. With `phi=None` the samples are one cut of an element that is symmetric about z.
    power : array_like
        As a ratio, not in dB, on any scale. NaN is a hole. On a grid its shape is (θ, φ).
    ground : bool, optional
        Whether nothing is radiated below the horizon. By default, whether the table has nothing
        there.
    mirror : {"", "x", "y", "xy"}
        The coordinates whose sign does not matter, to complete half or a quarter of a pattern.

    Examples
    --------
    >>> from emcorr.antenna import Array
    >>> theta = np.radians(np.arange(0, 91, 5))
    >>> element = Tabulated(theta, None, np.cos(theta) ** 2)
    >>> print(f"{Array([[0, 0, 0]], wavelength=1, element=element).directivity(0, 0):.4f}")
    6.0000
    """

    _seconds_per_power = 4e-7

    def __init__(
        self,
        theta: ArrayLike,
        phi: ArrayLike | None,
        power: ArrayLike,
        *,
        ground: bool | None = None,
        mirror: str = "",
    ) -> None:
        if ground not in (None, True, False):
            raise InputError(f"ground is {ground!r}, but it must be True, False or None.")
        samples = _samples(theta, 0.0 if phi is None else phi, power)

        from emcorr.antenna.elements.tabulated import gaps, rings, spline  # slow to load

        found = rings.sort(*_mirrored(mirror, *samples))
        found, self._grounded = gaps.over_ground(found, ground)
        span = gaps.HORIZON if self._grounded else math.pi
        grid = gaps.completed(gaps.around(found, symmetric=phi is None), span)
        self._spline: Spline = spline.Spline(grid, span)
        gaps.warn_if_coarse(self._spline.halving_error, grid.theta)
        self._count = samples[0].size
        self._freeze()

    def __str__(self) -> str:
        symmetry = "" if self._order else ", symmetric about z"
        return f"table of {self._count:,} directions{' over ground' * self._grounded}{symmetry}"

    def __repr__(self) -> str:
        return f"<Tabulated: {self}>"

    @cached_property
    def _degree(self) -> int:
        return min(max(self._spline.degree, self._order), MOST_DEGREE)

    @cached_property
    def _order(self) -> int:
        return min(self._spline.order, MOST_ORDER)

    def _power(self, u: FloatArray) -> FloatArray:
        power = self._spline.power(u)
        return np.where(u[..., 2] > -1e-15, power, 0.0) if self._grounded else power


def _samples(theta: ArrayLike, phi: ArrayLike, power: Any) -> tuple[FloatArray, ...]:
    """Flat lists with no holes, and with a highest power of 1."""
    theta, phi = _angles("theta", theta), _angles("phi", phi)
    try:
        holes = np.ma.getmaskarray(power) | np.isnan(np.ma.getdata(power))
        power = np.where(holes, 0, power)
    except (TypeError, ValueError):
        holes = np.array(False)  # and the next check says what is wrong
    power = checks.real("power", power)
    checks.require("power", power, power >= 0, "a ratio of powers, and so not negative nor in dB")
    if power.ndim == 2 and theta.ndim == phi.ndim == 1:
        if power.shape != (theta.size, phi.size):
            raise InputError(
                f"power has the shape {power.shape}, but for {theta.size} values of theta and "
                f"{phi.size} of phi it must be {theta.size, phi.size}."
            )
        theta = theta[:, None]
    shape = checks.common_shape(theta=theta.shape, phi=phi.shape, power=power.shape)
    checks.count("The number of samples", math.prod(shape), 1, _MOST_SAMPLES)
    if not power.any():
        raise InputError("The pattern is zero in every direction, so the element radiates nothing.")
    kept = ~np.broadcast_to(holes, shape)
    return tuple(np.broadcast_to(part, shape)[kept] for part in (theta, phi, power / power.max()))


def _angles(name: str, values: ArrayLike) -> FloatArray:
    angles = checks.real(name, values)
    checks.require(name, angles, abs(angles) < 7, "in radians, from -2π to 2π")
    return angles


def _mirrored(
    mirror: str, theta: FloatArray, phi: FloatArray, power: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    if mirror not in _MIRRORS:
        raise InputError(f'mirror is {mirror!r}, but it must be "x", "y" or "xy".')
    for axis in mirror:
        phi = np.append(phi, math.pi * (axis == "x") - phi)
        theta, power = np.tile(theta, 2), np.tile(power, 2)
    return theta, phi, power

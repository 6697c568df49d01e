"""The correlation in space of the field of plane waves from all directions."""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from emcorr.chamber.models import arguments
from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, Real, plain

_COMPONENTS = ("vector", "longitudinal", "transverse")
_FARTHEST = 1e9  # wavelengths


def spatial_correlation(
    distance: ArrayLike,
    *,
    component: Literal["vector", "longitudinal", "transverse"] = "vector",
    frequency: ArrayLike | None = None,
    wavelength: ArrayLike | None = None,
) -> Real:
    """The correlation of an ideal chamber's field between two points, far from any wall.

    Parameters
    ----------
    distance : array_like
        In metres. With x = 2π·distance/wavelength:
    component : str
        "vector" is ⟨E·E*⟩, and gives sin(x)/x. "longitudinal" is the component along the
        separation, and gives L = 3(sin x - x cos x)/x³. "transverse" is one across it, and gives
        (3 sin(x)/x - L)/2. For the power of one component, square the result.
    frequency, wavelength : array_like
        Exactly one of them, in Hz or in metres.

    Examples
    --------
    >>> print(f"{spatial_correlation(0.5, component='longitudinal', wavelength=1):.6f}")  # 3/π²
    0.303964
    """
    if not isinstance(component, str) or component not in _COMPONENTS:
        raise InputError(f"component is {component!r}, but it must be one of {_COMPONENTS}.")
    length = checks.real("distance", arguments.limited("distance", distance))
    metres = checks.wavelength(frequency, wavelength)
    arguments.shape(distance=length, wavelength=metres)
    mean, split = bessels(np.abs(in_wavelengths("distance", length, metres)))
    return plain(mean + {"vector": 0, "longitudinal": 1, "transverse": -0.5}[component] * split)


def in_wavelengths(name: str, length: FloatArray, wavelength: FloatArray) -> FloatArray:
    """A length, unless it is so many that its phase is lost in rounding."""
    with np.errstate(over="ignore"):
        ratio = np.asarray(length / wavelength)
    checks.require(name, ratio, np.abs(ratio) <= _FARTHEST, f"within {_FARTHEST:g} wavelengths")
    return ratio


def bessels(distance: FloatArray) -> tuple[FloatArray, FloatArray]:
    """j0 and j2 of a distance in wavelengths. Their sum is the longitudinal correlation."""
    x = math.tau * np.where(distance < 1e-100, 0.0, distance)
    return special.spherical_jn(0, x), special.spherical_jn(2, x)

"""Self and mutual impedance of parallel dipoles with sinusoidal currents."""

import math
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from emcorr.antenna import batches
from emcorr.antenna.wires import doubts
from emcorr.antenna.wires.reaction import reaction
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import Complex, FloatArray, plain

Reference: TypeAlias = Literal["feed", "maximum"]

_SHORTEST, _LONGEST, _FARTHEST = 1e-9, 1e4, 1e9  # wavelengths
_NULL, _NEAR_NULL = 1e-9, 0.3  # the current at the feed, as a share of the maximum
_WITHOUT_CAVEAT = 1e-6


def self_impedance(
    length: ArrayLike,
    radius: ArrayLike,
    *,
    frequency: ArrayLike | None = None,
    wavelength: ArrayLike | None = None,
    referred_to: Reference = "feed",
) -> Complex:
    """The impedance in ohms of a centre-fed dipole whose current is taken to be sinusoidal.

    It is the `mutual_impedance` between the axis of the wire and its surface. `Wires` solves for
    the true current, which gives a half-wave dipole some 10 % more resistance.

    Parameters
    ----------
    length, radius : array_like
        From tip to tip, and of the wire, in metres.
    frequency, wavelength, referred_to
        As for `mutual_impedance`.

    Examples
    --------
    >>> print(f"{self_impedance(0.5, 1e-9, wavelength=1):.4f}")
    73.0790+42.5151j
    """
    length, radius = checks.positive("length", length), checks.positive("radius", radius)
    wave = checks.wavelength(frequency, wavelength)
    _count(length=length, radius=radius, wavelength=wave)
    doubts.check_radii(length, radius, wave)
    return _impedance(length / wave, length / wave, radius / wave, np.zeros(()), referred_to)


def mutual_impedance(
    length: ArrayLike,
    spacing: ArrayLike,
    offset: ArrayLike = 0.0,
    *,
    other_length: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
    wavelength: ArrayLike | None = None,
    referred_to: Reference = "feed",
) -> Complex:
    """The mutual impedance in ohms of two parallel, centre-fed dipoles with sinusoidal currents.

    Parameters
    ----------
    length, other_length : array_like
        From tip to tip, in metres. By default the two are equal.
    spacing, offset : array_like
        Between the axes, and between the centres along the axes, in metres. Dipoles side by side
        have no offset, and collinear ones no spacing.
    frequency, wavelength : array_like
        Exactly one of them, in Hz or in metres.
    referred_to : {"feed", "maximum"}
        The current to which Z refers. A dipole of a whole number of wavelengths has none at its
        feed, so that its feed impedance is NaN, with a caveat.

    Notes
    -----
    With the cross-correlation C(s) of the two currents, and R² = spacing² + (s - offset)²::

        Z = (jη/4πk) ∫ [k² C(s) + C''(s)] exp(-jkR)/R ds

    This is nine terms in Si and Ci. Where they cancel, as for short or distant dipoles, Gauss
    quadrature takes over.

    Examples
    --------
    >>> mutual_impedance(0.5, [0.5, 0], [0, 0.5], wavelength=1).round(2)
    array([-12.52-29.91j,  26.4 +20.15j])
    """
    first = checks.positive("length", length)
    second = first if other_length is None else checks.positive("other_length", other_length)
    spacing, offset = checks.real("spacing", spacing), checks.real("offset", offset)
    checks.require("spacing", spacing, spacing >= 0, "zero or positive")
    wave = checks.wavelength(frequency, wavelength)
    _count(length=first, other_length=second, spacing=spacing, offset=offset, wavelength=wave)
    reach = (first + second) / 2
    apart = (spacing > 0) | (abs(offset) >= reach * (1 - 1e-14))
    need = "at least half the sum of the lengths, or dipoles with no spacing overlap"
    checks.require("offset", np.broadcast_to(offset, apart.shape), apart, need)
    offset = np.where(spacing > 0, offset, np.maximum(abs(offset), reach))
    return _impedance(first / wave, second / wave, spacing / wave, offset / wave, referred_to)


def _count(**arguments: FloatArray) -> None:
    shapes = {name: value.shape for name, value in arguments.items()}
    checks.common_shape("cases", batches.MOST_CASES, **shapes)


def _impedance(
    first: FloatArray, second: FloatArray, rho: FloatArray, h: FloatArray, referred_to: Reference
) -> Complex:
    """From lengths in wavelengths."""
    if referred_to not in ("feed", "maximum"):
        raise InputError(f"referred_to must be 'feed' or 'maximum', not {referred_to!r}.")
    for length in (first, second):
        checks.between("the length in wavelengths", length, _SHORTEST, _LONGEST)
    checks.between("the distance in wavelengths", np.hypot(rho, h), 0, _FARTHEST)
    z, error = reaction(math.pi * first, math.pi * second, math.tau * rho, math.tau * h)
    if (worst := error.max(initial=0)) > _WITHOUT_CAVEAT:
        warn(
            "cancellation",
            f"The terms of the impedance cancel, so it may be wrong by a fraction {worst:.0e}.",
        )
    if referred_to == "feed":
        z = z * (1 / (_feed_current(first) * _feed_current(second)))
    return plain(z)


def _feed_current(length: FloatArray) -> FloatArray:
    """sin(kL/2), or NaN where the feed is in a null."""
    current = np.sin(math.pi * length)
    share = np.where(length > 0.5, abs(current), 1)
    if (share < _NULL).any():
        warn(
            "no-feed-impedance",
            "A sinusoidal current on a whole number of wavelengths is zero at the feed, so there "
            "is no feed impedance. Take the one at the current maximum, or solve for the true "
            "current with a table of wires (Wires in Python).",
        )
    if ((share >= _NULL) & (share < _NEAR_NULL)).any():
        warn(
            "feed-near-null",
            "A dipole is within a tenth of a wavelength of a whole number of them. Its true "
            "current at the feed is far from the sinusoid's, and so is its feed impedance.",
        )
    return np.where(share < _NULL, np.nan, current)

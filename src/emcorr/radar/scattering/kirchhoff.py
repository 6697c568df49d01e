"""The Kirchhoff ensemble model: the mean power that a `Surface` scatters."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.types import FloatArray, Real, plain
from emcorr.radar import coefficients
from emcorr.radar.scattering import validity
from emcorr.radar.scattering.surfaces import Surface, require_surface
from emcorr.radar.scattering.transforms.rule import Integral


@dataclass(frozen=True, slots=True, kw_only=True)
class Bistatic:
    """σ⁰ between two directions.

    Attributes
    ----------
    perpendicular, parallel : float or ndarray
        For a field normal to the plane that holds both rays (s), and in it (p).
    """

    perpendicular: Real
    parallel: Real


def backscatter(
    surface: Surface,
    theta: ArrayLike,
    *,
    permittivity: ArrayLike,
    permeability: ArrayLike = 1,
    frequency: ArrayLike | None = None,
    wavelength: ArrayLike | None = None,
) -> Real:
    """σ⁰, the incoherent cross-section per unit area at the incidence `theta`, with no shadowing.

    It is the same for every linear polarization, and has no cross-polarized part. All the numbers
    broadcast. `Law.kirchhoff` adds shadowing and a diffuse term.

    Notes
    -----
    With the structure function D of the heights, and x = 4k²σ² cos²θ::

        σ⁰ = (2k² |R₀|² / cos²θ) ∫ [exp(-2k² cos²θ D(r)) - exp(-x)] J₀(2kr sin θ) r dr

    The cost of an angle does not grow with the roughness, unless the correlation is the user's and
    is not smooth.

    Examples
    --------
    >>> surface = Surface.stretched_exponential(0.3, 8, 1.5)
    >>> backscatter(surface, np.radians([0, 10, 20]), wavelength=1, permittivity=3).round(4)
    array([7.1274, 0.4296, 0.0308])
    """
    require_surface(surface)
    theta, wave = validity.incidence("theta", theta), checks.wavelength(frequency, wavelength)
    reflectivity = np.asarray(coefficients.reflectivity(permittivity, permeability))
    checks.common_shape(
        surface=surface.shape, theta=theta.shape, wavelength=wave.shape, medium=reflectivity.shape
    )
    validity.check_surface(surface, wave)
    validity.check_tilt(theta)
    validity.check_peak(surface, wave, theta)
    value, error = (reflectivity * part for part in toward_radar(surface, wave, theta))
    validity.check_error(value, error, np.broadcast_to(theta, value.shape))
    return plain(value)


def bistatic(
    surface: Surface,
    theta: ArrayLike,
    theta_scattered: ArrayLike,
    phi: ArrayLike = 0,
    *,
    permittivity: ArrayLike,
    permeability: ArrayLike = 1,
    frequency: ArrayLike | None = None,
    wavelength: ArrayLike | None = None,
) -> Bistatic:
    """The incoherent σ⁰ between two directions, with no shadowing.

    Parameters
    ----------
    theta, theta_scattered : array_like
        The angles of the transmitter and of the receiver from the vertical.
    phi : array_like
        The receiver's azimuth from the specular side: 0 is forward, and π is back.

    Notes
    -----
    With Q = k_s - k_i, and the Fresnel coefficient V of the facets that are normal to Q::

        σ⁰ = (|V|² |Q|⁴ / 2Q_z²) ∫ [exp(-Q_z² D(r)/2) - exp(-Q_z² σ²)] J₀(Q_xy r) r dr

    Examples
    --------
    >>> sea = Surface.stretched_exponential(0.5, 7, 2)
    >>> found = bistatic(sea, np.pi / 3, np.pi / 3, wavelength=1, permittivity=3)  # Brewster's
    >>> print(f"{found.perpendicular:.2f} {found.parallel:.2f}")
    13.87 0.00
    """
    require_surface(surface)
    first = validity.incidence("theta", theta)
    second = validity.incidence("theta_scattered", theta_scattered)
    phi, wave = checks.real("phi", phi), checks.wavelength(frequency, wavelength)
    eps, mu = coefficients.medium(permittivity, permeability)
    checks.common_shape(
        surface=surface.shape,
        theta=first.shape,
        theta_scattered=second.shape,
        phi=phi.shape,
        wavelength=wave.shape,
        permittivity=eps.shape,
        permeability=mu.shape,
    )
    up = np.cos(first) + np.cos(second)
    sideways = 2 * np.sqrt(np.sin(first) * np.sin(second)) * np.sin(phi / 2)
    along = np.hypot(np.sin(first) - np.sin(second), sideways)
    tilt, k = np.arctan2(along, up), math.tau / wave
    validity.check_surface(surface, wave)
    validity.check_tilt(tilt, "The tilt of the facets that reflect")
    validity.check_peak(surface, wave, tilt)
    validity.check_grazing(first, second)
    value, error = _per_reflectivity(surface, k * up, k * along)
    validity.check_error(value, error, np.broadcast_to(tilt, value.shape))
    across, within, *_ = coefficients.fresnel(np.minimum(np.hypot(up, along) / 2, 1), eps, mu)
    return Bistatic(
        perpendicular=plain(np.abs(across) ** 2 * value),
        parallel=plain(np.abs(within) ** 2 * value),
    )


def coherent_cross_section(
    surface: Surface,
    *,
    radius: ArrayLike | None = None,
    altitude: ArrayLike | None = None,
    permittivity: ArrayLike,
    permeability: ArrayLike = 1,
    frequency: ArrayLike | None = None,
    wavelength: ArrayLike | None = None,
) -> Real:
    """The mirror-like echo from below the radar, as a cross-section in m² at the range `altitude`.

    With no `radius` the surface is flat, and with no `altitude` the radar is far away.

    Notes
    -----
    It is π |R₀|² (ah / (a + h))² exp(-4k²σ²), and 0 for fractional Brownian relief.

    Examples
    --------
    >>> calm = Surface.stretched_exponential(0.05, 10, 2)
    >>> print(f"{coherent_cross_section(calm, radius=100, wavelength=1, permittivity=4):.0f}")
    2352
    """
    require_surface(surface)
    given = {"radius": radius, "altitude": altitude}
    lengths = {name: checks.positive(name, one) for name, one in given.items() if one is not None}
    if not lengths:
        raise InputError("Give radius=, altitude= or both: a far plane has no cross-section.")
    wave = checks.wavelength(frequency, wavelength)
    reflectivity = np.asarray(coefficients.reflectivity(permittivity, permeability))
    shapes = {name: length.shape for name, length in lengths.items()}
    shape = checks.common_shape(
        surface=surface.shape, wavelength=wave.shape, medium=reflectivity.shape, **shapes
    )
    validity.check_surface(surface, wave)
    validity.check_radius(lengths.get("radius", math.inf), wave)
    validity.check_altitude(lengths.get("altitude", math.inf), wave)
    mirror = math.pi * reflectivity / sum(1 / length for length in lengths.values()) ** 2
    return plain(mirror * coherent_fraction(surface, wave) * np.ones(shape))


def coherent_fraction(surface: Surface, wavelength: Real) -> FloatArray:
    """exp(-4k²σ²), the share of the power at normal incidence that keeps its phase."""
    return np.exp(-np.square(2 * math.tau * surface.rms_height / wavelength))


def toward_radar(surface: Surface, wavelength: Real, theta: FloatArray) -> Integral:
    """σ⁰/|R₀|² in backscatter, and its error. It raises no caveat."""
    twice_k = 2 * math.tau / wavelength
    return _per_reflectivity(surface, twice_k * np.cos(theta), twice_k * np.sin(theta))


def _per_reflectivity(surface: Surface, vertical: FloatArray, horizontal: FloatArray) -> Integral:
    """σ⁰/|V|², which is 0 where it is lost in its error; and that error."""
    vertical, horizontal, _ = np.broadcast_arrays(vertical, horizontal, np.empty(surface.shape))
    factor = (vertical**2 + horizontal**2) ** 2 / (2 * vertical**2)
    value, error = surface._integral(vertical, horizontal)
    with np.errstate(over="ignore"):
        value, error = factor * value, factor * error
    if not np.isfinite(value).all():
        raise AccuracyError(
            f"σ⁰ of {surface!r} overflows in the specular direction: the surface is a mirror at "
            "this wavelength. Leave that direction out."
        )
    return np.where(value > 3 * error, value, 0), np.asarray(error)

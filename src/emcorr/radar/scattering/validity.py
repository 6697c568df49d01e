"""Where the Kirchhoff model and its laws hold. Each check raises a caveat with the worst value."""

import math

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, Real
from emcorr.radar.scattering.surfaces import Surface

_MARGIN = 1 + 1e-12  # so that a limit which is typed exactly is within the range
WIDEST = math.radians(30) * _MARGIN
_GRAZING = math.radians(70) * _MARGIN
_LEAST_KL = 6 / _MARGIN
_STEEPEST = math.tan(WIDEST)
_MOST_KS = 1e8
_PRECISE = 1e-6
_LEAST_KA = 20  # below which a conductor's echo can be 5 % from the Mie series
_WIDE_PATCH = 100  # wavelengths
NEEDLE = 1 / (2 * math.tau * _WIDE_PATCH)  # rad, beyond which σ⁰ comes from no wider a patch
_NEAREST = 3  # wavelengths, within which the field is not yet a spherical wave


def incidence(name: str, theta: ArrayLike) -> FloatArray:
    """Angles from the vertical."""
    angles = checks.real(name, theta)
    valid = (angles >= 0) & (angles <= math.pi / 2 + 1e-7)  # as single precision rounds it
    checks.require(name, angles, valid, "from 0 to π/2. Angles are in radians")
    return np.asarray(np.minimum(angles, math.pi / 2))


def check_surface(surface: Surface, wavelength: FloatArray) -> None:
    """The surface must look flat over a wavelength."""
    k = math.tau / wavelength
    roughness = np.asarray(k * surface.rms_height)
    if (most := roughness.max(initial=0, where=np.isfinite(roughness))) > _MOST_KS:
        raise InputError(
            f"kσ is {most:.3g}, but it can be at most {_MOST_KS:g}. Check the units of the rms "
            "height and of the wavelength."
        )
    if (kl := np.min(k * surface.correlation_length, initial=np.inf)) < _LEAST_KL:
        warn(
            "short-correlation",
            f"kl is {kl:.3g}, but the Kirchhoff model needs 6 or more: a correlation length of "
            "about a wavelength. Finer roughness scatters the two polarizations differently.",
        )
    # The second difference of the heights over half a wavelength, the finest scale that scatters.
    step = wavelength / 2
    bend = 4 * surface._structure(step) - surface._structure(2 * step)
    curvature = np.max(np.sqrt(np.maximum(bend, 0)) * wavelength / step**2, initial=0)
    if curvature > 1:
        warn(
            "sharp-curvature",
            f"The surface's rms radius of curvature is {1 / curvature:.3g} wavelengths, but the "
            "Kirchhoff model needs more than 1.",
        )
    check_slope(surface._slope())


def check_peak(surface: Surface, wavelength: Real, tilt: FloatArray) -> None:
    """A small exponent, or a long tail of ρ, leaves a faint coherence over a vast area."""
    if not (within := tilt < NEEDLE).any():
        return
    reach = surface._needle(np.asarray(2 * math.tau / wavelength)) - np.log(wavelength)
    if (most := np.where(within, reach, -np.inf).max(initial=0)) > math.log(_WIDE_PATCH):
        warn(
            "needle-peak",
            f"Within {math.degrees(NEEDLE):.2g}° of the specular direction σ⁰ is a needle, whose "
            f"tip comes from points about {math.exp(min(most, 700)):.0e} wavelengths apart. A "
            "footprint, a Fresnel zone or an end to the relief that is smaller than that gives far "
            "less. Use a mean over the beam or the pulse, or the wider angles.",
        )


def check_radius(radius: Real, wavelength: Real) -> None:
    """The sphere must be large enough for physical optics."""
    if (size := np.min(math.tau * radius / wavelength, initial=np.inf)) < _LEAST_KA:
        warn(
            "small-sphere",
            f"The sphere has ka = {size:.3g}, but physical optics needs {_LEAST_KA} or more. It "
            "leaves out the waves that creep round the back.",
        )


def check_altitude(altitude: Real, wavelength: Real, gain: float = 1) -> None:
    """The surface must be beyond 2d²/λ, for the least aperture d = λ√G/π that has this gain."""
    least = max(2 * gain / math.pi**2, _NEAREST)
    if (height := np.min(altitude / wavelength, initial=np.inf)) < least:
        warn(
            "near-field",
            f"The surface is {height:.3g} wavelengths from the radar, but the antenna's far field "
            f"begins at {least:.3g} or beyond. Nearer than that, its gain and pattern do not hold.",
        )


def check_slope(slope: ArrayLike, name: str = "The rms slope") -> None:
    """Steep facets shade each other, and reflect twice."""
    if (most := np.max(np.nan_to_num(slope), initial=0)) > _STEEPEST:
        warn(
            "steep-slopes",
            f"{name} is {most:.3g}, or {math.degrees(math.atan(most)):.3g}°. Beyond 30°, waves are "
            "scattered more than once, which the model leaves out.",
        )


def check_tilt(tilt: FloatArray, name: str = "The incidence") -> None:
    """Far from the specular direction, real echoes come from rocks and ripples."""
    if (most := tilt.max(initial=0)) > WIDEST:
        warn(
            "wide-angle",
            f"{name} reaches {math.degrees(most):.4g}°, but quasi-specular scattering holds to "
            "about 30°. Beyond that, real echoes are mostly diffuse and depend on polarization.",
        )


def check_grazing(*angles: FloatArray) -> None:
    """Low rays are shadowed."""
    if (most := max(angle.max(initial=0) for angle in angles)) > _GRAZING:
        warn(
            "grazing",
            f"A ray is {math.degrees(most):.4g}° from the vertical. Beyond about 70°, shadowing "
            "matters, and the bistatic model leaves it out.",
        )


def check_error(value: FloatArray, error: FloatArray, tilt: FloatArray) -> None:
    """Say where σ⁰ has few digits, or none. `tilt` is the angle from the specular direction."""
    lost = (value == 0) & (error > 0)
    if lost.any():
        warn(
            "under-floor",
            f"At {_angles(tilt[lost])}, σ⁰ is under the rounding of its integral and is given as "
            f"0. It is less than {10 * error[lost].max():.0e}.",
        )
    if (rough := ~lost & (error > _PRECISE * value)).any():
        warn(
            "few-digits",
            f"At {_angles(tilt[rough])}, σ⁰ is near the rounding of its integral, with a relative "
            f"error of up to {(error[rough] / value[rough]).max():.0e}.",
        )


def _angles(tilt: FloatArray) -> str:
    first, last = (f"{math.degrees(angle):.4g}°" for angle in (tilt.min(), tilt.max()))
    return first if first == last else f"angles from {first} to {last}"

"""Closed forms and brute force for radar echoes. The wavelength is 1 unless it is given."""

import cmath
from collections.abc import Callable
from math import cos, exp, log, pi, sin, sqrt, tan
from typing import Any

import numpy as np
from scipy import constants, special

from emcorr.core.types import FloatArray
from emcorr.validation.references.quadrature import gauss

K = 2 * pi


def fresnel(theta: Any, permittivity: complex) -> tuple[Any, Any]:
    """R⊥ and R∥ by the sine and tangent laws. Their signs make them equal at normal incidence."""
    inside = np.arcsin(np.sin(theta) / cmath.sqrt(permittivity))
    less, more = theta - inside, theta + inside
    return -np.sin(less) / np.sin(more), -np.tan(less) / np.tan(more)


def reflectivity(permittivity: complex) -> float:
    """|R₀|²."""
    index = cmath.sqrt(permittivity)
    return abs((index - 1) / (index + 1)) ** 2


def hagfors(theta: Any, roughness: float, permittivity: complex) -> Any:
    """σ⁰ by Hagfors's law."""
    shape = (np.cos(theta) ** 4 + roughness * np.sin(theta) ** 2) ** -1.5
    return reflectivity(permittivity) * roughness / 2 * shape


def specular_points(theta: float, square_slope: float, permittivity: complex) -> float:
    """σ⁰ by geometrical optics, for Gaussian slopes of this mean square over both axes."""
    facets = exp(-(tan(theta) ** 2) / square_slope) / square_slope
    return reflectivity(permittivity) * facets / cos(theta) ** 4


def kirchhoff(
    incident: float,
    scattered: float,
    phi: float,
    height: float,
    correlation: Callable[[FloatArray], FloatArray],
    reach: float,
    permittivity: complex,
) -> float:
    """The bistatic σ⁰⊥ for a correlation that is nothing past `reach`, by Gauss's rule."""
    onto = np.array([sin(incident), 0, -cos(incident)])
    away = np.array([sin(scattered) * cos(phi), sin(scattered) * sin(phi), cos(scattered)])
    q = K * (away - onto)
    local = max(np.arctan2(np.linalg.norm(np.cross(onto, away)), -onto @ away) / 2, 1e-7)
    root, weights = gauss(np.linspace(0, sqrt(reach), 200))
    r, x = root**2, (q[2] * height) ** 2  # the square removes the cusp at r = 0
    coherence = np.exp(-x) * np.expm1(x * correlation(r))
    area = weights @ (coherence * special.j0(np.hypot(q[0], q[1]) * r) * 2 * root**3)
    return float(abs(fresnel(local, permittivity)[0]) ** 2 * (q @ q / q[2]) ** 2 / 2 * area)


def smith(theta: float, rms_slope: float) -> float:
    """1/(1 + Λ), with Λ the mean excess of the slopes over that of the ray, in its unit."""
    ray, spread = 1 / tan(theta), rms_slope / sqrt(2)
    slope, weights = gauss(ray + spread * np.arange(10))
    density = np.exp(-((slope / spread) ** 2) / 2) / (spread * sqrt(2 * pi))
    return float(1 / (1 + weights @ ((slope / ray - 1) * density)))


def conducting_sphere(radius: float) -> float:
    """The cross-section by physical optics."""
    ka = K * radius
    return pi * radius**2 * (1 - sin(2 * ka) / ka + (sin(ka) / ka) ** 2)


def mie(radius: float, permittivity: complex) -> float:
    """The exact cross-section of a dielectric sphere, by Mie's series."""
    x, m = K * radius, cmath.sqrt(permittivity)
    n = np.arange(1, int(x + 8 * x ** (1 / 3)))
    slopes = [0j]  # ψ′/ψ inside the sphere, which is stable downward
    for order in range(int(2 * abs(m) * x), 1, -1):
        slopes.append(order / (m * x) - 1 / (slopes[-1] + order / (m * x)))
    inner = np.array(slopes[::-1][: n.size])
    psi = x * special.spherical_jn(np.r_[0, n], x)
    xi = psi - 1j * x * special.spherical_yn(np.r_[0, n], x)
    a, b = (
        (match * psi[1:] - psi[:-1]) / (match * xi[1:] - xi[:-1])
        for match in (inner / m + n / x, inner * m + n / x)
    )
    return float(pi / K**2 * abs(((2 * n + 1) * (-1.0) ** n * (a - b)).sum()) ** 2)


def depolarized_facets(radius: Callable[[Any, Any], Any], permittivity: complex) -> float:
    """The cross-polarized cross-section of r = radius(θ, φ), as a sum of Fresnel mirrors.

    The body must be convex, with its limb on the equator.
    """

    def point(theta: Any, phi: Any) -> Any:
        level = np.sin(theta)
        parts = np.broadcast_arrays(level * np.cos(phi), level * np.sin(phi), np.cos(theta))
        return np.stack(parts) * radius(theta, phi)

    nodes, weights = gauss(np.linspace(0, pi / 2, 9))
    theta, phi, step = nodes[:, None], np.arange(128) * pi / 64, 1e-30
    along, across = point(theta + 1j * step, phi), point(theta, phi + 1j * step)
    x, y, z = np.cross(along.imag / step, across.imag / step, axis=0)  # the normal, times the area
    perpendicular, parallel = fresnel(np.arctan2(np.hypot(x, y), z), permittivity)
    turned = (parallel - perpendicular) * x * y / (x**2 + y**2)
    field = weights @ (z * turned * np.exp(2j * K * along.real[2])).mean(axis=1) * 2 * pi
    return float(4 * pi * abs(field) ** 2)


def coherent_power(height: float) -> float:
    """The share of a mirror's echo that Gaussian heights of this rms leave coherent."""
    return exp(-((2 * K * height) ** 2))


def eq_4_37(
    delay: float, pulse: float, radius: float, height: float, length: float, permittivity: float
) -> float:
    """The direct power of the mid-region in Lenhert and Erteza (report EE-132), over πa²."""
    total = 0.0
    for edge in (delay, delay - pulse):
        q = 1 - constants.c * edge / (2 * radius)
        v_nn, v_pp = np.real(fresnel(np.arccos(q), permittivity))
        v_rc = q * ((2 * q**2 - 1) * v_pp - v_nn) / (1 - q**2)
        v_rs = (1 - q**2) * v_rc - 2 * q * (2 * q**2 - 1) * v_pp
        spread = sqrt(4 * pi * (radius / length) ** 2 * ((2 * K * height * q) ** 2 + 2))
        b = 3 * (height / length * q) ** 4 / spread
        total += b * (v_rs**2 / (1 - q**2) ** 2.5 + v_rc**2 / (2 * sqrt(1 - q**2)))
    return total


def lambert_cross_section(radius: float, albedo: float) -> float:
    """Of a far sphere that scatters by Lambert's law, σ⁰ = 4 albedo cos²θ."""
    return 8 / 3 * albedo * pi * radius**2


def lambert_doppler(radius: float, albedo: float, shift: float, spin: float) -> float:
    """The same per hertz: a parabola between the limbs."""
    limb = 2 * radius * spin
    return lambert_cross_section(radius, albedo) * 3 / (4 * limb) * (1 - (shift / limb) ** 2)


def lambert_chirp(
    radius: float, albedo: float, delay: float, length: float, bandwidth: float
) -> float:
    """The same at a delay within the echo of a compressed chirp, summed over every lobe."""
    depth = 2 * radius / constants.c
    ends = max(delay - depth, -length), min(delay, length)
    time, weights = gauss(np.union1d(np.linspace(*ends, int(length * bandwidth)), 0))
    overlap = 1 - abs(time) / length
    pulse = (overlap * np.sinc(bandwidth * time * overlap)) ** 2
    sigma0 = 4 * albedo * (1 - (delay - time) / depth) ** 2
    return float(pi * radius * constants.c * weights @ (pulse * sigma0))


def altimeter(
    law: Callable[[FloatArray], FloatArray],
    delay: float,
    *,
    radius: float,
    altitude: float,
    wavelength: float,
    gain: float,
    beam: float,
    pulse: float,
) -> float:
    """The power received for 1 W, by the radar equation for each ring about the nadir.

    The beam and the pulse are Gaussian, with these full widths at half power.
    """
    reach = sqrt(constants.c * (delay + 5 * pulse) * altitude) / radius
    centre, weights = gauss(np.linspace(0, 1.5 * reach, 30))
    aside, below = radius * np.sin(centre), altitude + 2 * radius * np.sin(centre / 2) ** 2
    distance, look = np.hypot(aside, below), np.arctan2(aside, below)
    late = delay - 2 * (distance - altitude) / constants.c
    shape = np.exp(-4 * log(2) * (2 * (look / beam) ** 2 + (late / pulse) ** 2))
    rings = 2 * pi * aside * radius * weights
    total = rings @ (law(centre + look) * shape / distance**4)
    return float((gain * wavelength) ** 2 / (4 * pi) ** 3 * total)

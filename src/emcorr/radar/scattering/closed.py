"""The laws that have a closed form, as σ⁰/|R₀|² of the incidence and C; and Smith's shadowing."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from emcorr.core.types import FloatArray, Real


def hagfors(theta: FloatArray, roughness: Real) -> FloatArray:
    """(C/2) (cos⁴θ + C sin²θ)^(-3/2)."""
    return np.asarray(roughness / 2 * (np.cos(theta) ** 4 + roughness * np.sin(theta) ** 2) ** -1.5)


def gaussian(theta: FloatArray, roughness: Real) -> FloatArray:
    """C exp(-C tan²θ) / cos⁴θ."""
    square = np.tan(theta) ** 2
    return np.asarray(roughness * np.exp(-roughness * square) * (1 + square) ** 2)


def exponential(theta: FloatArray, roughness: Real) -> FloatArray:
    """3C exp(-√(6C) tan θ) / cos⁴θ."""
    tangent = np.tan(theta)
    return np.asarray(
        3 * roughness * np.exp(-np.sqrt(6 * roughness) * tangent) * (1 + tangent**2) ** 2
    )


def cosine(theta: FloatArray, roughness: Real) -> FloatArray:
    """(C + 1) cos^(2C) θ."""
    return np.asarray(
        (roughness + 1) * np.exp(-roughness * np.log1p(np.tan(theta) ** 2)) * (cos(theta) > 0)
    )


LAWS: dict[str, Callable[[FloatArray, Real], FloatArray]] = {
    law.__name__: law for law in (hagfors, gaussian, exponential, cosine)
}


def smith(theta: FloatArray, rms_slope: Real) -> FloatArray:
    """1/(1 + Λ), with Λ = [exp(-u²)/(u√π) - erfc u]/2 and u = cot θ / rms_slope."""
    u = cos(theta) / np.maximum(np.sin(theta) * rms_slope, 1e-30)
    spread = u * math.sqrt(math.pi)
    seen: FloatArray = 2 * spread / (np.exp(-u * u) + spread * special.erfc(-u))
    return seen


def cos(theta: FloatArray) -> FloatArray:
    """The cosine, but exactly 0 at grazing."""
    return np.sin(np.maximum(math.pi / 2 - theta, 0))

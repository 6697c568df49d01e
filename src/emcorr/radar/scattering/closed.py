"""The laws that have a closed form.

To add a law, write its shape and give it a row in `LAWS`. The commands, the echoes and the fit
then know it by that name. For Python, give `Law` a factory of one line, like `Law.gaussian`.
Every row joins the fit that names no law, and so can move its ranking and its intervals.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from emcorr.core.types import FloatArray, Real


@dataclass(frozen=True, slots=True, kw_only=True)
class ClosedLaw:
    """A law of one parameter, the roughness C, whose peak is about 1/√C wide.

    Attributes
    ----------
    shape
        σ⁰/|R₀|² of the incidence and C, which broadcast. It is finite from 0 to π/2.
    title, account
        Its name in a sentence, and what a report says of it.
    has_slope
        Whether 1/√C is the rms slope. If not, the tail makes the mean square slope infinite.
    empirical
        Whether it comes from no facets, and so holds at any angle and for any slope.
    absorbs_cosine
        Whether, times cos θ, it is the same law with another C. The fit then tries one of the two.
    """

    shape: Callable[[FloatArray, Real], FloatArray]
    title: str
    account: str
    has_slope: bool = True
    empirical: bool = False
    absorbs_cosine: bool = False

    def no_slope(self, quoted: str) -> str:
        """Why there is no rms slope, and what is `quoted` in its place."""
        return (
            f"{self.title[0].upper()}{self.title[1:]} has no rms slope, since its tail makes the "
            f"mean square infinite. What is often quoted for it is 1/√C, here {quoted}."
        )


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


LAWS = {
    "hagfors": ClosedLaw(
        shape=hagfors,
        title="Hagfors's law",
        account="σ⁰ = |R₀|² (C/2) (cos⁴θ + C sin²θ)^(-3/2): a very rough surface of exponential "
        "correlation.",
        has_slope=False,
    ),
    "gaussian": ClosedLaw(
        shape=gaussian,
        title="the Gaussian law",
        account="σ⁰ = |R₀|² C exp(-C tan²θ)/cos⁴θ: facets with Gaussian slopes.",
    ),
    "exponential": ClosedLaw(
        shape=exponential,
        title="the exponential law",
        account="σ⁰ = |R₀|² 3C exp(-√(6C) tan θ)/cos⁴θ: facets with exponential slopes.",
    ),
    "cosine": ClosedLaw(
        shape=cosine,
        title="the cosine law",
        account="σ⁰ = |R₀|² (C + 1) cos^(2C) θ, which is empirical.",
        empirical=True,
        absorbs_cosine=True,
    ),
}


def cos(theta: FloatArray) -> FloatArray:
    """The cosine, but exactly 0 at grazing."""
    return np.sin(np.maximum(math.pi / 2 - theta, 0))

"""A law as a plain function of arrays, cheap enough to call at every node of an echo."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.radar import panels
from emcorr.radar.echoes.user_functions import checked
from emcorr.radar.scattering.laws import Law
from emcorr.radar.scattering.surfaces import Surface


def sigma0(law: Law | Callable[..., Any], cuts: FloatArray) -> Callable[[FloatArray], FloatArray]:
    """σ⁰(θ) with no caveat. A Kirchhoff law is an integral at every angle, so it is tabulated."""
    if isinstance(law, Surface):
        raise InputError("A surface is not yet a law. Make one of it with Law.kirchhoff.")
    if not callable(law):
        raise InputError(
            f"law must be a function of the incidence or a Law, not a {type(law).__name__}. "
            "That of a fit is fit.best.law."
        )
    if not isinstance(law, Law):
        return checked("law", law)
    if not law.surface:
        return law._sigma0
    floor = 1e-30 * law._specular(cuts)[0].max() + 1e-300

    def allowed(sizes: FloatArray, _: FloatArray) -> FloatArray:
        value, error = sizes.T
        return np.column_stack([1e-10 * value + 10 * error + floor, error + np.inf])

    first = panels.between(0, math.pi / 2, cuts)
    table = panels.Table(first, lambda theta: np.column_stack(law._specular(theta)), allowed)
    if not table.settled:
        return law._sigma0

    def tabulated(theta: FloatArray) -> FloatArray:
        specular = table(theta)[:, 0]
        return np.where(specular > floor, specular, 0) + law._diffuse(theta)

    return tabulated

"""Laws, beams and pulses as plain functions of arrays, safe and cheap to call many times."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.radar.echoes import panels
from emcorr.radar.scattering.laws import Law
from emcorr.radar.scattering.surfaces import Surface


def sigma0(law: Law | Callable[..., Any], cuts: FloatArray) -> Callable[[FloatArray], FloatArray]:
    """σ⁰(θ) with no caveat. A Kirchhoff law is an integral at every angle, so it is tabulated."""
    if isinstance(law, Surface):
        raise InputError("A surface is not yet a law. Make one of it with Law.kirchhoff.")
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


def checked(what: str, function: Callable[..., Any]) -> Callable[..., FloatArray]:
    """A user's function, which must give a power for each point of its arguments."""
    if not callable(function):
        raise InputError(f"The {what} must be a function, but it is a {type(function).__name__}.")

    def power(*points: FloatArray) -> FloatArray:
        if not points[0].size:
            return np.zeros(points[0].shape)
        flat = [point.flatten() for point in points]
        try:
            values = np.asarray(function(*flat))
        except InputError:
            raise
        except (TypeError, ValueError) as error:
            raise InputError(
                f"The {what} failed on an array: {error}. If it takes one number at a time, wrap "
                "it in numpy.vectorize."
            ) from error
        if values.dtype.kind not in "biuf" or values.shape not in ((), flat[0].shape):
            raise InputError(
                f"The {what} must give one real number, a power, for each point of an array. For "
                f"{flat[0].size:,} points it gave {values.dtype} of the shape {values.shape}."
            )
        values = np.broadcast_to(values.astype(float), flat[0].shape)
        if not (valid := np.isfinite(values) & (values >= 0)).all():
            at = int(valid.argmin())
            where = ", ".join(f"{point[at]:.6g}" for point in flat)
            raise InputError(
                f"The {what} is {values[at]:.6g} at {where}, but it must be finite and not "
                "negative. Give a linear power, not decibels."
            )
        return values.reshape(points[0].shape)

    return power

"""Where to begin: the best few of a grid of shapes, each with the amplitudes that suit it."""

import numpy as np

from emcorr.core.types import FloatArray
from emcorr.radar.fitting.likelihoods import Decibels, Gaussian, Likelihood
from emcorr.radar.fitting.models import Model

_MOST_ROWS = 120
_MOST_STARTS = 3
_ROUNDS = 15
_EXPONENT = 1.5  # of the Moon's diffuse echo


def starts(model: Model, likelihood: Likelihood) -> list[FloatArray]:
    """Vectors in each of the deepest valleys of the deviance over the width of the peak."""
    view, shapes = model.view, model.form.grid()
    rows = view.telling_rows(_MOST_ROWS)
    likelihood = likelihood.subset(rows)
    sigma0 = np.c_[model.form.specular(view.theta, shapes), view.cosine**_EXPONENT]
    origins = view.origins() if model.origin is None else [model.origin]
    echo = np.array([view.observe(sigma0, origin)[0][rows].T for origin in origins])

    terms = {"amplitude": echo[:, :-1]}  # each as (origins, shapes, rows)
    if model.form.diffuse:
        terms["diffuse_amplitude"] = echo[:, -1:]
    if model.noise is None:
        terms["noise"] = np.ones(len(rows))
    basis = np.stack(np.broadcast_arrays(*terms.values()), axis=-2)
    amplitudes, power = _amplitudes(basis, (model.noise or 0) + 1e-100 * model.top, likelihood)
    deviance = np.square(likelihood.residuals(power)).sum(axis=-1)

    found = []
    for shape in _valleys(deviance.min(axis=0)):
        origin = deviance[:, shape].argmin()
        values = dict(zip(terms, amplitudes[origin, shape], strict=True))
        values |= dict(zip(model.form.shape_parameters, shapes[shape], strict=True))
        found.append(
            model.vector(values | {"diffuse_exponent": _EXPONENT, "origin": origins[origin]})
        )
    return found


def _amplitudes(
    basis: FloatArray, noise: float, likelihood: Likelihood
) -> tuple[FloatArray, FloatArray]:
    """The weights of the terms (..., terms, rows), and the power that they give.

    Each is multiplied by Σ(b y/P²)/Σ(b/P), which is 1 at the peak of the speckle likelihood. That
    keeps it positive, and heeds weak readings as much as strong ones.
    """
    # Readings with error bars in linear power say nothing below them, so both sides are lifted.
    lift = 2 / likelihood.weights * isinstance(likelihood, Gaussian)
    values, floor = likelihood.values.clip(0) + lift, noise + lift
    size = np.maximum(basis.sum(axis=-1), 1e-100)
    basis = basis / size[..., None]
    amplitudes = np.full(size.shape, values.sum() / size.shape[-1])
    for _ in range(_ROUNDS):
        inverse = 1 / (amplitudes[..., None, :] @ basis + floor)[..., 0, :, None]
        gain = (basis @ (values[:, None] * inverse * inverse) + 1e-300) / (basis @ inverse + 1e-300)
        amplitudes = (amplitudes * gain[..., 0]).clip(1e-100 * values.max(), 1e6 * values.max())
    power = (amplitudes[..., None, :] @ basis)[..., 0, :]
    if isinstance(likelihood, Decibels):
        shift = np.exp(np.log(values / (power + floor)).mean(axis=-1, keepdims=True))
        amplitudes, power = amplitudes * shift, power * shift
    return amplitudes / size, power + noise


def _valleys(deviance: FloatArray) -> list[int]:
    """The local minima, deepest first."""
    padded = np.r_[np.inf, deviance, np.inf]
    minima = np.flatnonzero((deviance <= padded[:-2]) & (deviance < padded[2:]))
    return list(minima[np.argsort(deviance[minima])][:_MOST_STARTS])

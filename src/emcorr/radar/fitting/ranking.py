"""Each law at its best, and their order."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.radar.fitting.derived import law_fit
from emcorr.radar.fitting.likelihoods import Likelihood
from emcorr.radar.fitting.models import Model
from emcorr.radar.fitting.optima import LEVEL, Optimum, optimum
from emcorr.radar.fitting.results import LawFit
from emcorr.radar.fitting.starts import starts

_SPARE = 2  # rows beyond the parameters, for a law to vie with those that have them


def ranked(
    models: Sequence[Model],
    likelihood: Likelihood,
    *,
    against: str,
    calibrated: bool,
    try_floor: bool,
) -> tuple[LawFit, ...]:
    """The best law first. With `try_floor`, each keeps a noise floor only if the data show one."""
    usable = [model for model in models if _has_rows(model)]
    usable = usable or [model for model in models if _has_rows(model, spare=1)]
    if len(usable) < len(models):
        _say_too_few([model for model in models if model not in usable], refuse=not usable)
    found = [_best(model, likelihood, try_floor) for model in usable]
    dispersion = min(one.dispersion for one in found)
    scores = [one.criterion(dispersion) for one in found]

    def rank(index: int) -> tuple[bool, float]:
        return calibrated and found[index].values["amplitude"] >= 1, scores[index]

    order = sorted(range(len(found)), key=rank)
    return tuple(
        law_fit(found[i], scores[i] - scores[order[0]], against, calibrated) for i in order
    )


def _best(model: Model, likelihood: Likelihood, try_floor: bool) -> Optimum:
    plain = optimum(model, likelihood, starts(model, likelihood))
    if not (try_floor and _has_rows(model := replace(model, noise=None))):
        return plain
    floored = optimum(model, likelihood, [*starts(model, likelihood), model.vector(plain.values)])
    freedom = floored.freedom if floored.scaled_by_residuals else 1e9
    needed = floored.dispersion * special.stdtrit(freedom, LEVEL / 2) ** 2
    return floored if plain.deviance - floored.deviance > needed else plain


def _has_rows(model: Model, spare: int = _SPARE) -> bool:
    axis, size = model.view.axis, len(model.names)
    return len(axis) >= size + spare and len(np.unique(axis)) >= size


def _say_too_few(models: Sequence[Model], refuse: bool) -> None:
    least = min(models, key=lambda model: len(model.names))
    axis, size = least.view.axis, len(least.names)
    need = (
        f"{least.form} has {size} parameters, so it needs {size + (1 if refuse else _SPARE)} rows "
        f"at {size} or more places on the axis, but there are {len(axis)} at "
        f"{len(np.unique(axis))}."
    )
    if refuse:
        raise InputError(need)
    warn("few-rows", f"{len(models)} of the laws were left out. {need}")

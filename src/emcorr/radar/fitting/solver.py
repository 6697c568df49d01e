"""The most likely parameters within bounds, and their covariance."""

from collections.abc import Callable

import numpy as np

from emcorr.core.types import BoolArray, FloatArray
from emcorr.radar.fitting.likelihoods import Likelihood

Evaluate = Callable[[FloatArray], tuple[FloatArray, FloatArray]]  # the power, and its Jacobian

_MOST_STEPS = 150
_SETTLED = 1e-7  # a step that gains less than this share of the deviance is the last
_MOST_CAUTION = 1e7  # the damping of a parameter that is as good as held
_SINGULAR = 1e-7  # of the largest singular value; the Jacobian is no more accurate


@np.errstate(over="ignore", invalid="ignore")  # a wild step is only turned down
def descend(
    evaluate: Evaluate,
    likelihood: Likelihood,
    start: FloatArray,
    low: FloatArray,
    high: FloatArray,
    enough: float = 0.0,
    kinked: bool = False,
) -> tuple[FloatArray, float]:
    """Levenberg and Marquardt's method; return the parameters and the deviance.

    It stops at a step that gains less than `enough`. A parameter may land exactly on a bound, as
    a noise floor of zero must. SciPy's bounded solvers only creep towards one, and take several
    times as long over problems this small.

    If the model is `kinked` in its last parameter, a failed step is first blamed on that one.
    Damping them all alike would leave the others crawling along the kink.
    """
    x, damping, caution, blamed = start.clip(low, high), 1e-3, 0.0, False
    power, jacobian = evaluate(x)
    residuals = likelihood.residuals(power)
    deviance = float(residuals @ residuals)
    for _ in range(_MOST_STEPS):
        design = jacobian * likelihood.pull(power, residuals)[:, None]
        step = _step(design, residuals, (damping, caution), x <= low, x >= high)
        trial = (x + step).clip(low, high)
        new_power, new_jacobian = evaluate(trial)
        new_residuals = likelihood.residuals(new_power)
        gain = deviance - float(new_residuals @ new_residuals)
        if gain > 0:
            x, power, jacobian, residuals = trial, new_power, new_jacobian, new_residuals
            deviance = float(residuals @ residuals)
        settled = abs(gain) <= _SETTLED * deviance + enough and (caution < 1 or blamed)
        if (settled and damping < 1) or damping > 1e8:
            break
        blamed = kinked and not gain > 0 and caution < _MOST_CAUTION
        if blamed:
            caution = max(caution * 10, 1)
        elif gain > 0:
            damping, caution = max(damping / 5, 1e-12), caution / 4
        else:
            damping = max(damping * 10, 1e-4)
    return x, deviance


def _step(
    design: FloatArray,
    residuals: FloatArray,
    damping: tuple[float, float],
    at_low: BoolArray,
    at_high: BoolArray,
) -> FloatArray:
    """The damped step of those parameters that do not press against a bound.

    `damping` is that of them all, and a further one of the last.
    """
    size = abs(design).max(axis=0)
    scaled = design / np.where(size > 0, size, 1)
    normal, slope = scaled.T @ scaled, scaled.T @ residuals
    free = (size > 1e-150) & ~(at_low & (slope < 0)) & ~(at_high & (slope > 0))
    normal[-1, -1] *= 1 + damping[1]
    normal = normal[free][:, free]
    normal.flat[:: len(normal) + 1] *= 1 + damping[0]
    step = np.zeros(len(size))
    step[free] = np.linalg.solve(normal, slope[free]) / size[free]
    return step


def covariance_root(design: FloatArray) -> FloatArray:
    """R with R Rᵀ = (JᵀJ)⁻¹.

    What the data cannot fix gets a vast variance, where a pseudo-inverse would give it none.
    """
    size = np.maximum(abs(design).max(axis=0), 1e-100)
    _, singular, rows = np.linalg.svd(design / size, full_matrices=False)
    singular = np.where(singular > _SINGULAR * singular[0], singular, 1e-30)
    return np.asarray(rows.T / singular / size[:, None])

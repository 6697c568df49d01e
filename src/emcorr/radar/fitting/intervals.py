"""95 % intervals: of a parameter by the profile of the likelihood, and of a function of several."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from emcorr.core.estimates import Estimate
from emcorr.core.types import FloatArray
from emcorr.radar.fitting.models import PARAMETERS
from emcorr.radar.fitting.optima import Optimum
from emcorr.radar.fitting.solver import descend

_OF_POWER = ("amplitude", "diffuse_amplitude", "noise")
_STEPS = 12  # along a profile
_FARTHEST = 30.0  # in a logarithm; an interval that reaches so far is open


class _Point(NamedTuple):
    """On a profile: how far from the optimum, the root of the rise in deviance, and the vector."""

    distance: float
    height: float
    vector: FloatArray


def parameter(best: Optimum, name: str) -> Estimate:
    """All the values at which the other parameters can still be made to fit."""
    index, in_logs, value = best.model.names.index(name), PARAMETERS[name][2], best.values[name]
    error = best.error(np.eye(len(best.vector))[index])
    reach, lift = _reach(best, error if in_logs else error / max(value, 1e-100), name in _OF_POWER)
    low, high = (_end(best, index, side, reach) for side in (-1, 1))
    if in_logs:
        low, high = math.exp(low), math.exp(high)
    return Estimate(value=value, unit="1", low=low, high=high * lift)


def derived(
    best: Optimum, logarithm: Callable[[dict[str, float]], float], of_power: bool = False
) -> Estimate:
    """The exponential of a function of the law's parameters, with its interval to first order."""
    model, centre, gradient = best.model, logarithm(best.values), np.zeros(len(best.vector))
    for index, name in enumerate(model.names):
        if name not in ("noise", "origin"):
            step = 1e-5 * (best.values["amplitude"] if name == "diffuse_amplitude" else 1)
            step *= 1 if best.vector[index] + step < model.bounds[1][index] else -1
            moved = best.vector + step * np.eye(len(gradient))[index]
            gradient[index] = (logarithm(model.values(moved)) - centre) / step
    error = best.error(gradient)
    reach, lift = _reach(best, error, of_power)
    half = reach * error if reach * error < _FARTHEST else math.inf
    value, low, high = (math.exp(centre + shift) for shift in (0, -half, half))
    return Estimate(value=value, unit="1", low=low, high=high * lift)


def _reach(best: Optimum, relative_error: float, of_power: bool) -> tuple[float, float]:
    """How many standard errors an interval spans each way, and a factor on its upper end.

    A fit in dB reads speckle too low, and other scatter not. Where either may be at work, the
    interval spans both answers, and is as much shorter as keeps its coverage at 95 % for each
    (Imbens and Manski).
    """
    freedom = best.freedom if best.scaled_by_residuals else 1e9
    usual = float(special.stdtrit(freedom, 0.975))
    shortfall = best.likelihood.shortfall(best.dispersion) if of_power else 0.0
    if shortfall <= 1e-3 * relative_error:
        return usual, 1.0
    gap = shortfall / max(relative_error, 1e-100)

    def excess(reach: float) -> float:
        return float(special.stdtr(freedom, reach + gap) - special.stdtr(freedom, -reach) - 0.95)

    return optimize.brentq(excess, 1, usual, xtol=1e-4), math.exp(shortfall)


def _end(best: Optimum, index: int, side: int, reach: float) -> float:
    """Where the deviance, least over the other parameters, is up by `reach` squared."""
    centre, limit = best.vector[index], best.model.bounds[side > 0][index]
    room, stride = abs(limit - centre), _stride(best, index)
    error, root = best.error(np.eye(len(best.vector))[index]), best.root
    # The others follow along the valley, if it is straight enough to be trusted.
    valley = side * root @ root[index] / (root[index] @ root[index]) * (error < stride)
    inside, outside = _farthest_inside(best, index, side, reach), None
    distance = min(inside.distance + min(reach * error, stride), room)
    for _ in range(_STEPS if distance > 0 else 0):
        starts = inside.vector + (distance - inside.distance) * valley, inside.vector
        point = _Point(distance, *_held(best, index, centre + side * distance, starts))
        if abs(point.height / reach - 1) < 0.05:
            return float(centre + side * min(distance * reach / point.height, room))
        inside, outside = (inside, point) if point.height > reach else (point, outside)
        if outside:
            share = (reach - inside.height) / (outside.height - inside.height)
            distance = inside.distance + np.clip(share, 0.1, 0.9) * (outside[0] - inside[0])
        elif distance < room:
            distance = min(distance * min(1.02 * reach / max(inside.height, 1e-9), 4), room)
        else:
            break
    if outside:
        return float(centre + side * distance)
    return side * math.inf if PARAMETERS[best.model.names[index]][2] else float(limit)


def _farthest_inside(best: Optimum, index: int, side: int, reach: float) -> _Point:
    """Another valley that fits well enough belongs to the interval too."""
    points = (
        _Point(side * (vector[index] - best.vector[index]), _height(best, deviance), vector)
        for vector, deviance in ((best.vector, best.deviance), *best.others)
    )
    return max((point for point in points if point.height < reach), key=lambda point: point[0])


def _stride(best: Optimum, index: int) -> float:
    """The longest first step along a profile."""
    name = best.model.names[index]
    if name == "origin":
        return best.model.view.spacing
    if name in ("noise", "diffuse_amplitude"):
        return best.model.top / max(float(best.evaluated[1][:, index].max()), 1e-100)
    return 0.2 if name == "hurst" else 1.0


def _held(
    best: Optimum, index: int, value: float, starts: tuple[FloatArray, ...]
) -> tuple[float, FloatArray]:
    """The height and the best vector with one parameter held."""
    low, high = (bound.copy() for bound in best.model.bounds)
    low[index] = high[index] = value
    ends, kinked = [], best.model.origin is None and low[-1] < high[-1]
    for start in starts:
        vector, deviance = descend(
            best.model.evaluate, best.likelihood, start, low, high, 1e-3 * best.dispersion, kinked
        )
        ends.append((_height(best, deviance), vector))
        if ends[-1][0] < 3:  # else the start may have been a poor one
            break
    return min(ends, key=lambda end: end[0])


def _height(best: Optimum, deviance: float) -> float:
    return math.sqrt(max(deviance - best.deviance, 0) / best.dispersion)

"""From the parameters of a model to the figures of a surface, each with its interval."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from emcorr.core import checks
from emcorr.core.estimates import Estimate
from emcorr.core.quadrature import gauss_rule
from emcorr.core.types import FloatArray
from emcorr.radar.coefficients import permittivity_from_reflectivity
from emcorr.radar.fitting import doubts, intervals
from emcorr.radar.fitting.optima import Optimum
from emcorr.radar.fitting.results import LawFit

_UNKNOWN = Estimate(value=math.nan, unit="1", low=math.nan, high=math.nan)


def law_fit(best: Optimum, score: float, against: str, calibrated: bool) -> LawFit:
    """All that one law has to say."""
    form = best.model.form
    found = {name: intervals.parameter(best, name) for name in best.model.names}
    raised = tuple(doubts.of_law(best, found, against, calibrated))
    figures = _figures(best, found, against)
    if not calibrated:
        figures |= {name: _UNKNOWN for name in doubts.ABSOLUTE if figures[name]}
    estimates: dict[str, Any] = {
        name: one and replace(one, caveats=doubts.touching(name, raised))
        for name, one in figures.items()
    }
    return LawFit(
        name=str(form),
        **estimates,
        score=score,
        rms_db=best.rms_db,
        p_value=best.p_value,
        predicted=checks.frozen(best.power),
        residuals=checks.frozen(best.residuals / math.sqrt(_variance(best))),
        caveats=raised,
        _law=form.law(best.values),
        _floor=best.values["noise"],
        _gain=best.model.view.gain,
    )


def _figures(best: Optimum, found: dict[str, Estimate], against: str) -> dict[str, Estimate | None]:
    slope = _mapped(found["roughness"], _slope) if "roughness" in found else None
    own = ("roughness", "hurst", "diffuse_amplitude", "diffuse_exponent", "noise")
    albedo, share = _whole_sphere(best, found)
    return {
        **{name: found.get(name) for name in own},
        "reflectivity": found["amplitude"],
        "permittivity": permittivity(found["amplitude"]),
        "nominal_slope": slope,
        "rms_slope": found.get("rms_slope", slope) if best.model.form.has_slope else _UNKNOWN,
        "diffuse_share": share,
        "albedo": albedo,
        "origin": replace(found["origin"], unit=doubts.UNITS[against])
        if "origin" in found
        else None,
    }


def _variance(best: Optimum) -> float:
    return 1.0 if best.likelihood.scale_known else best.scatter


def _slope(roughness: float) -> float:
    return 1 / math.sqrt(roughness) if roughness else math.inf


def _mapped(estimate: Estimate, function: Callable[[float], float]) -> Estimate:
    """Through a function that only rises or only falls."""
    low, high = sorted(map(function, (estimate.low, estimate.high)))
    return replace(estimate, value=function(estimate.value), low=low, high=high)


def permittivity(reflectivity: Estimate) -> Estimate:
    """That which reflects so much, if any does."""
    if not reflectivity.value < 1:
        return _UNKNOWN
    return _mapped(reflectivity, lambda one: float(permittivity_from_reflectivity(min(one, 1))))


def _whole_sphere(best: Optimum, found: dict[str, Estimate]) -> tuple[Estimate, Estimate | None]:
    """The albedo, and the share of it that is diffuse."""
    form, (theta, weights) = best.model.form, _hemisphere()

    def parts(values: dict[str, float]) -> tuple[float, float]:
        shape = np.array([[values[name] for name in form.shape_parameters]])
        specular = values["amplitude"] * float(weights @ form.specular(theta, shape)[:, 0])
        diffuse = values.get("diffuse_amplitude", 0) / (values.get("diffuse_exponent", 0) + 1)
        return specular, 2 * diffuse

    albedo = intervals.derived(best, lambda values: math.log(sum(parts(values))), of_power=True)
    if not form.diffuse:
        return albedo, None
    # Where the diffuse term is ill fixed, first order runs wild. The parameters' ends hem it in.
    lows, highs = (
        {name: getattr(one, end) for name, one in found.items()} for end in ("low", "high")
    )
    gain = parts(best.values)[0] / best.values["amplitude"]
    least = gain * lows["amplitude"] + 2 * lows["diffuse_amplitude"] / (
        highs["diffuse_exponent"] + 1
    )
    most = gain * highs["amplitude"] + 2 * highs["diffuse_amplitude"] / (
        lows["diffuse_exponent"] + 1
    )
    albedo = replace(albedo, low=max(albedo.low, least), high=min(albedo.high, most))
    if not parts(best.values)[1]:  # the most that it could be, whatever the exponent
        return albedo, _mapped(
            found["diffuse_amplitude"], lambda one: min(2 * one / albedo.value, 1)
        )
    odds = intervals.derived(best, lambda values: float(np.subtract(*np.log(parts(values)))))
    return albedo, _mapped(odds, lambda one: 1 / (1 + one))


@cache
def _hemisphere() -> tuple[FloatArray, FloatArray]:
    """A fixed rule for 2 ∫ f sin θ dθ. One that adapts would not be smooth in the parameters."""
    nodes, weights = gauss_rule(8)
    edges = np.r_[
        0, np.geomspace(1e-5, 0.8, 18), math.pi / 2 - np.geomspace(0.5, 1e-3, 7), math.pi / 2
    ]
    theta = edges[:-1, None] + np.diff(edges)[:, None] * nodes
    return theta.ravel(), (2 * np.diff(edges)[:, None] * weights * np.sin(theta)).ravel()

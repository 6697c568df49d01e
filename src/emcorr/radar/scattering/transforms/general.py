"""The integral for any correlation function: by the fixed rule if it is smooth, else by panels.

The fixed rule sees no further than about 100/κ. It would miss a kink or a ripple beyond that, and
so would its estimate of the error. It is therefore kept for a function that has neither.
"""

import math

import numpy as np
from scipy import special

from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.types import FloatArray, IntArray
from emcorr.radar import panels
from emcorr.radar.scattering.transforms.profile import Profile
from emcorr.radar.scattering.transforms.rule import EPSILON, FLAT, Integral, exp_difference, hankel

_GOOD = 1e-9  # a relative error
_FLOOR = 1e-10  # of ∫ f(u) J₀(u) u du with f near 1: panels would do no better than the rule
_NOTHING = 1e-16  # of ∫ |f| r dr
_RADIANS = 16  # of J₀ in a panel
_MOST_PANELS = 100_000
_NOISE = 30  # the root of the sum of the rule's squared weights


def transform(profile: Profile, x: FloatArray, kappa: FloatArray) -> Integral:
    """The integral, or a refusal if neither method can give it."""
    value, error = np.zeros(x.shape), np.full(x.shape, np.inf)
    poor = np.ones(x.shape, bool)
    if profile.smooth:
        value, error = _by_rule(profile, x, kappa)
        floor = _FLOOR * np.minimum(x, 1) + 2 * _NOISE * EPSILON * x
        # The floor is that of what cancels: the area within 1/κ, or all of it if that is less.
        area = 1 / np.maximum(kappa, 1 / _radius(profile, x)) ** 2
        poor = error > np.maximum(_GOOD * np.abs(value), floor * area)
    for row in np.flatnonzero(poor):
        found = _by_panels(profile, x[row], kappa[row])
        if found[1] < error[row]:
            value[row], error[row] = found
    if np.isinf(error).any():
        raise AccuracyError(
            "The correlation oscillates, or is not smooth, over too many wavelengths for "
            f"{_MOST_PANELS:,} panels of quadrature. Taper it to 0 with distance, or give a "
            "smooth function that is fitted to it."
        )
    if (negative := value < -100 * error).any():
        raise InputError(
            "No surface has this correlation: its spectrum in two dimensions is negative near "
            f"{kappa[negative][0]:.4g} rad/m, and σ⁰ would be too. Use J₀(Kr) in place of cos(Kr), "
            "and a fitted model in place of a function that is cut short or a noisy table."
        )
    return value, error


def bracket(x: FloatArray, rho: FloatArray) -> FloatArray:
    """exp(-x (1 - ρ)) - exp(-x): the coherence of the field, less the part that lasts."""
    return exp_difference(x * (rho - 1), -x, x * rho)


def _radius(profile: Profile, x: FloatArray) -> FloatArray:
    """Where the bracket falls off: where x (1 - ρ) first reaches 1, or the correlation length."""
    fall = np.maximum.accumulate(1 - profile.lowest)
    reached = np.minimum(np.searchsorted(fall, 1 / x), fall.size - 1)
    return np.asarray(np.minimum(profile.stop[reached], profile.length))


def _by_rule(profile: Profile, x: FloatArray, kappa: FloatArray) -> Integral:
    radius, least = _radius(profile, x), FLAT / profile.stop[-1]
    if not profile.ends and (endless := (kappa < least) & (np.exp(-x) > 0)).any():
        raise AccuracyError(
            "The correlation falls as slowly as 1/r², or nearly so, and σ⁰ then has no finite "
            f"value in the specular direction (Q_z σ = {math.sqrt(x[endless][0]):.3g}). Leave "
            "that direction out, or taper the correlation to 0 with distance."
        )
    kappa = np.maximum(kappa, least)
    tail = kappa * radius > 1

    def sample(rows: IntArray, u: FloatArray) -> FloatArray:
        rho = profile.rho(np.minimum(u / kappa[rows, None], 1e3 * profile.stop[-1]))
        ceiling = x[rows, None]
        return np.where(tail[rows, None], np.expm1(ceiling * (rho - 1)), bracket(ceiling, rho))

    value, error = hankel(sample, kappa * radius)
    error += EPSILON * x * np.where(tail, _NOISE, np.abs(value))  # since 1 - ρ is rounded
    return value / kappa**2, error / kappa**2


def _by_panels(profile: Profile, x: float, kappa: float) -> tuple[float, float]:
    """Plain quadrature over the panels that matter. The error is infinite if they are too many."""
    ceiling = np.asarray(x)
    size = np.maximum(bracket(ceiling, profile.highest), -bracket(ceiling, profile.lowest))
    bound = size * (profile.stop - profile.start) * profile.stop
    needed = bound > _NOTHING * bound[profile.resolved].sum() / bound.size
    if (needed & ~profile.resolved).any() or (needed[-1] and not profile.ends):
        return 0.0, math.inf
    start, width = profile.start[needed], (profile.stop - profile.start)[needed]
    cuts = np.ceil(np.maximum(width * kappa / _RADIANS, 1))
    if cuts.sum() > _MOST_PANELS:
        return 0.0, math.inf
    count = cuts.astype(int)
    step = np.repeat(width / cuts, count)
    place = np.arange(step.size) - np.repeat(np.cumsum(count) - count, count)
    low = np.repeat(start, count) + step * place
    noise = EPSILON * (8 + x + kappa * start.max(initial=0) / 8)  # of 1 - ρ, and of κr in J₀
    found = panels.integrate(
        np.column_stack([low, low + step]),
        lambda r: (bracket(ceiling, profile.rho(r)) * special.j0(kappa * r) * r)[:, None],
        panels.ones,
        _GOOD / max(low.size, 1),
        doubt=lambda r: np.full(r.shape, noise),
        nodes=panels.plain_rule,
    )
    return found.value.item(), found.error.item()

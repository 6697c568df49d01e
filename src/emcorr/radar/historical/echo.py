"""The pulsed echo of a rough sphere by eq. 4-37."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.constants import SPEED_OF_LIGHT
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, FloatArray, Real, plain
from emcorr.radar.coefficients import medium
from emcorr.radar.historical import limits, terms
from emcorr.radar.historical.limits import HistoricalLimit

_REGIONS = np.array(["before", "nose", "mid", "tail", "after"])
_SMALL = 0.01  # of the nose
_ROUNDING = 1 + 1e-13  # a time on a boundary belongs to the region before it
_SHALLOWEST = 1e-100  # of an edge, whose term would overflow


@dataclass(frozen=True, slots=True, kw_only=True)
class HistoricalEcho:
    """What eq. 4-37 gives, and how far to believe it.

    Attributes
    ----------
    direct, cross
        The mean power in each polarization, as a cross-section over πa².
    region
        At each time: "before", "nose", "mid", "tail" or "after".
    trusted
        Where `direct` can be trusted, if the sphere is opaque. `cross` never can.
    trust
        A sentence on each part: "direct_nose", "cross_nose", "mid" and "tail".
    limits
        Each of the report's limits by name, with its `value`, its `bound` and whether it `holds`.
    """

    direct: Real
    cross: Real
    region: str | NDArray[np.str_]
    trusted: bool | BoolArray
    trust: Mapping[str, str]
    limits: Mapping[str, HistoricalLimit]


def historical_echo(
    delay: ArrayLike,
    *,
    radius: ArrayLike,
    rms_height: ArrayLike,
    correlation_length: ArrayLike,
    pulse_length: ArrayLike,
    permittivity: ArrayLike,
    permeability: ArrayLike = 1,
    frequency: ArrayLike | None = None,
    wavelength: ArrayLike | None = None,
    cap: ArrayLike = math.pi / 2,
    distance: ArrayLike | None = None,
) -> HistoricalEcho:
    """Eq. 4-37 of Lenhert and Erteza, with its misprints mended. It is historical: do not fit it.

    Parameters
    ----------
    delay : array_like
        After the first echo of a rectangular pulse. All the numbers broadcast.
    rms_height, correlation_length : array_like
        σ and δ, for the correlation exp(-d²/δ²), which the report calls exponential.
    cap : array_like
        The angle at the sphere's centre out to which the beam lights it.
    distance : array_like, optional
        From the radar to the centre. It serves only to check the limit D ≫ a.

    Notes
    -----
    The edges of the pulse lie at q₁ = 1 - ct/2a and q₂ = q₁ + cT/2a, and that of the beam at α.
    With steady terms S and edge terms E, the nose is S(1) + E(q₁), the mid-region E(q₁) + E(q₂),
    and the tail S(α) + E(q₂).

    Examples
    --------
    >>> from emcorr.core.caveats import collect
    >>> moon = dict(radius=1700e3, rms_height=1, correlation_length=25e3, permittivity=2.25)
    >>> with collect():
    ...     echo = historical_echo([1e-3, 4e-3], pulse_length=2e-3, frequency=425e6, **moon)
    >>> (10 * np.log10(echo.direct)).round(), echo.trusted, echo.limits["convergence"].holds
    (array([ -14., -208.]), array([ True, False]), True)
    """
    t, wave = checks.real("delay", delay), checks.wavelength(frequency, wavelength)
    a, pulse = size("radius", radius), size("pulse_length", pulse_length)
    sigma, delta = size("rms_height", rms_height), size("correlation_length", correlation_length)
    rim = checks.real("cap", cap)
    checks.require("cap", rim, (rim > 0) & (rim <= math.pi / 2), "above 0 and at most π/2")
    far = None if distance is None else size("distance", distance)
    eps, mu = medium(permittivity, permeability)
    shape = checks.common_shape(
        delay=t.shape,
        radius=a.shape,
        rms_height=sigma.shape,
        correlation_length=delta.shape,
        pulse_length=pulse.shape,
        medium=np.broadcast(eps, mu).shape,
        wavelength=wave.shape,
        cap=rim.shape,
    )
    alpha, per_second = np.sin(math.pi / 2 - rim), SPEED_OF_LIGHT / (2 * a)  # α is 0 at π/2
    last = (1 - alpha) / per_second
    _require_mid_region(pulse, last)
    ends = (0, pulse, last, last + pulse)
    index = np.broadcast_to(sum(t > end * _ROUNDING for end in ends), shape)
    nose, mid, tail = index == 1, index == 2, index == 3
    slope, k_sigma, beta = sigma / delta, math.tau * sigma / wave, 2 * (a / delta) ** 2

    def edge(since: FloatArray, present: BoolArray) -> FloatArray:
        depth = np.clip(since * per_second, _SHALLOWEST, 1)
        both = terms.edge(depth, slope, k_sigma, beta, eps, mu)
        return np.array([np.where(present, term, 0) for term in both])

    edges = edge(t, nose | mid) + edge(t - pulse, mid | tail)
    steady = terms.steady(np.where(nose, 1, alpha), slope, eps, mu)
    direct, cross = edges + np.where(nose | tail, steady, 0)
    level = terms.steady(np.ones(()), slope, eps, mu)[0]
    warn(
        "historical",
        "Eq. 4-37 of Lenhert and Erteza departs from its own integral. Trust only the direct echo "
        "of the nose, and only for an opaque sphere that is nearly smooth.",
    )
    lit = pulse * per_second
    found = limits.check(
        eps=eps,
        mu=mu,
        slope=slope,
        height=sigma,
        radius=a,
        wavelength=wave,
        distance=far,
        lit_radius=a * np.sqrt(lit * (2 - lit)),
    )
    diverges, smooth = edges[0] > _SMALL * level, limits.nearly_smooth(found)
    _warn_of_faults(np.broadcast_to(t, shape), diverges, direct < 0)
    region, trusted = _REGIONS[index], nose & ~diverges & smooth
    return HistoricalEcho(
        direct=plain(np.where(direct < 0, np.nan, direct)),
        cross=plain(cross),
        region=region if shape else str(region),
        trusted=trusted if shape else bool(trusted),
        trust=_trust(smooth, k_sigma),
        limits=found,
    )


def size(name: str, value: ArrayLike) -> FloatArray:
    """A length or a time, in a range that keeps the fourth powers of ratios finite."""
    if name == "distance" and np.array_equal(value, math.inf):
        return np.asarray(math.inf)
    return checks.between(name, checks.positive(name, value), 1e-15, 1e18)


def _require_mid_region(pulse: FloatArray, last: FloatArray) -> None:
    pulse, last = np.broadcast_arrays(pulse, last)
    if (long := pulse >= last).any():
        raise InputError(
            f"The pulse lasts {pulse[long][0]:.4g} s, but eq. 4-37 needs it to be shorter than the "
            f"{last[long][0]:.4g} s from the nose to the edge of the beam. Shorten the pulse or "
            "widen the beam."
        )


def _warn_of_faults(time: FloatArray, diverges: BoolArray, negative: BoolArray) -> None:
    if diverges.any():
        warn(
            "edge-diverges",
            f"At {time[diverges][0]:.6g} s the term of the pulse's edge is over 1 % of the nose. "
            "It grows without bound just after the pulse begins and just after it ends.",
        )
    if negative.any():
        warn(
            "negative-power",
            f"At {time[negative][0]:.6g} s eq. 4-37 gives a negative direct power, since its "
            "series in the slope is cut short. It is given as NaN.",
        )


def _trust(smooth: bool, k_sigma: FloatArray) -> dict[str, str]:
    excess = 10 * math.log10(terms.CROSS * k_sigma.max(initial=1e-100) ** 2)
    return {
        "direct_nose": "The direct echo of the nose can be trusted, if the sphere is opaque."
        if smooth
        else "Even the direct echo of the nose cannot be trusted here, since the sphere is not "
        "far and nearly smooth. Its slope factor 1 + 10s² should be 1 + 2s².",
        "cross_nose": "The cross-polarized echo of the nose cannot be trusted. The report's own "
        f"integral has 1/(kσ)² in place of 31, which puts this result {abs(excess):.0f} dB too "
        f"{'high' if excess > 0 else 'low'}.",
        "mid": "The mid-region cannot be trusted. It pins the edges of the pulse to the mean "
        "sphere, and its terms have no carrier, so no receiver would pass them.",
        "tail": "The tail cannot be trusted. It takes the ring at the beam's edge to be coherent.",
    }

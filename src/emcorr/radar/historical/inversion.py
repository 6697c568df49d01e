"""The report's way back from the nose of an echo to the permittivity and the slope."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.types import FloatArray, Real, plain
from emcorr.radar.coefficients import fresnel, permittivity_from_reflectivity
from emcorr.radar.historical import limits, terms
from emcorr.radar.historical.echo import size
from emcorr.radar.historical.limits import HistoricalLimit


@dataclass(frozen=True, slots=True, kw_only=True)
class HistoricalInversion:
    """What the nose of an echo says by eq. 4-37, and how far to believe it.

    Attributes
    ----------
    permittivity
        Relative. For a rough sphere it is a lower bound.
    slope
        s = σ/δ, which is half the rms slope. None without a cross-polarized power.
    mended_slope
        The same with the 1/(kσ)² of the report's own integral in place of its 31. None unless the
        rms height and the wavelength are given too.
    trust, limits
        As in `HistoricalEcho`, for the parts "permittivity" and "slope".
    """

    permittivity: Real
    slope: Real | None
    mended_slope: Real | None
    trust: Mapping[str, str]
    limits: Mapping[str, HistoricalLimit]


def historical_inversion(
    nose: ArrayLike,
    cross_ratio: ArrayLike | None = None,
    *,
    permeability: ArrayLike = 1,
    radius: ArrayLike | None = None,
    rms_height: ArrayLike | None = None,
    frequency: ArrayLike | None = None,
    wavelength: ArrayLike | None = None,
    distance: ArrayLike | None = None,
) -> HistoricalInversion:
    """The permittivity and slope from the nose of an echo, after Lenhert and Erteza. Historical.

    `nose` is its direct level, as a cross-section over πa², and `cross_ratio` its cross-polarized
    level over that. The lengths and the frequency are optional, and serve to check the report's
    limits. All the numbers broadcast.

    Notes
    -----
    The direct level is |R₀|², which tells only ε/μ. For μ = 1::

        n = (1 + |R₀|) / (1 - |R₀|)        s⁴ = cross_ratio n² / (124 (n + 1)²)

    Examples
    --------
    >>> from emcorr.core.caveats import collect
    >>> with collect():
    ...     moon = historical_inversion(0.0221, 10**-1.2)
    >>> print(f"{moon.permittivity:.2f} {moon.slope:.2f}")
    1.82 0.11
    """
    level, mu = checks.real("nose", nose), checks.positive("permeability", permeability)
    need = "above 0 and under 1: the cross-section of the nose over πa², not in dB"
    checks.require("nose", level, (level > 0) & (level < 1), need)
    ratio = None if cross_ratio is None else checks.between("cross_ratio", cross_ratio, 0, 1e30)
    lengths = {"radius": radius, "rms_height": rms_height, "distance": distance}
    known = {name: size(name, value) for name, value in lengths.items() if value is not None}
    if frequency is not None or wavelength is not None:
        known["wavelength"] = checks.wavelength(frequency, wavelength)
    shapes = {name: value.shape for name, value in known.items()}
    shapes["cross_ratio"] = () if ratio is None else ratio.shape
    checks.common_shape(nose=level.shape, permeability=mu.shape, **shapes)
    eps = np.asarray(permittivity_from_reflectivity(level, mu), complex)
    slope: FloatArray | None = None
    mended: FloatArray | None = None
    if ratio is not None:
        v_2 = np.abs(fresnel(np.ones(()), eps, mu.astype(complex))[2])
        checks.require("nose", np.broadcast_to(level, v_2.shape), v_2 > 0, "larger, for a slope")
        slope = (ratio * level / terms.CROSS / v_2**2) ** 0.25
        if "rms_height" in known and "wavelength" in known:
            k_sigma = math.tau * known["rms_height"] / known["wavelength"]
            mended = slope * (terms.CROSS * k_sigma**2) ** 0.25
    warn(
        "historical",
        "This inverts eq. 4-37 of Lenhert and Erteza. The permittivity holds for an opaque sphere "
        "that is nearly smooth, and is otherwise a lower bound. A slope cannot be trusted.",
    )
    found = limits.check(
        eps=eps,
        mu=mu.astype(complex),
        slope=slope,
        height=known.get("rms_height"),
        radius=known.get("radius"),
        wavelength=known.get("wavelength"),
        distance=known.get("distance"),
    )
    found["low_loss"] = replace(found["low_loss"], value=None)  # it is assumed
    return HistoricalInversion(
        permittivity=plain(eps.real),
        slope=None if slope is None else plain(slope),
        mended_slope=None if mended is None else plain(mended),
        trust=_trust(limits.nearly_smooth(found)),
        limits=found,
    )


def _trust(smooth: bool) -> dict[str, str]:
    return {
        "permittivity": "The permittivity can be trusted if the sphere is opaque and nearly "
        "smooth. Roughness moves power out of the nose, and then it is a lower bound."
        if smooth
        else "The permittivity is a lower bound at best, since this sphere is not far and nearly "
        "smooth. Roughness moves power out of the nose.",
        "slope": "A slope cannot be trusted. It rests on the factor 31, where the report's own "
        "integral has 1/(kσ)², and neither explains the depolarization of real surfaces.",
    }

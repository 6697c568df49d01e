"""Where physical optics, or the grid that sums it, should not be believed."""

import math

import numpy as np

from emcorr.core.caveats import warn
from emcorr.core.types import ComplexArray, FloatArray
from emcorr.radar.coefficients import normal_index
from emcorr.radar.echoes.doubts import of_the_range
from emcorr.radar.scattering.validity import check_radius
from emcorr.radar.spheres.grids import Survey
from emcorr.radar.spheres.soundings import Sounding

_OPAQUE = 3.0  # ka |Im n|, at which the rays through a smooth sphere change its echo by about 1 %
_HIDDEN = 0.02
_LIMB = 0.25  # of the power
_ENOUGH = 32  # spheres
_FAINT = 1e-8  # of the highest mean power


def of_the_sphere(radius: float, sounding: Sounding) -> None:
    """Say if the sphere is too small or too near, or lets rays through."""
    longest = float(sounding.wavelength.max())
    check_radius(radius, longest)
    of_the_range(sounding.view.distance - radius, longest, sounding.view.beam)
    signal = sounding.signal
    for eps, mu, where in sounding.media:
        if math.isinf(eps.real):
            continue
        index = complex(normal_index(np.ones(()), eps, mu))
        cycles = signal.carrier or signal.cycles[where].min()
        opacity = math.pi * cycles * radius * abs(index.imag)
        # The first ray to come out again: one along the axis, or one that enters at the limb.
        first = radius * min(2 * abs(index.real), 1 + 2 * math.sqrt(max(index.real**2 - 1, 0)))
        if opacity < _OPAQUE and signal.latest > first:
            warn(
                "transparent-sphere",
                f"The sphere has ka |Im n| = {opacity:.3g}, but is opaque only from {_OPAQUE:g}. "
                "The integral gives the echo of the near side alone. Rays through a clear sphere "
                "can return 20 dB more.",
            )
            return


def of_the_relief(hidden: float, curvature: float, sounding: Sounding) -> None:
    """Say if the relief casts shadows, or bends within a wavelength."""
    if hidden > _HIDDEN:
        warn(
            "shadowing",
            f"Nearer relief hides {hidden:.1%} of the area that faces the radar, but the integral "
            "counts it as lit. Echoes from near the limb are too strong.",
        )
    if (bend := curvature * float(sounding.wavelength.max())) > 1:
        warn(
            "sharp-relief",
            f"The relief's rms radius of curvature is {1 / bend:.3g} wavelengths, but physical "
            "optics needs more than 1.",
        )


def of_the_light(found: Survey, sounding: Sounding) -> None:
    """Say if the beam misses."""
    if sounding.view.beam is not None and not found.area:
        warn("beam-misses", "The beam lights none of the sphere by these delays, so the echo is 0.")


def of_the_limb(whole: FloatArray, limb: FloatArray, sounding: Sounding) -> None:
    """Say if much of the power (polarizations, points) comes from where the light ends."""
    if sounding.signal.delays is None:  # one frequency may be in a fade
        whole, limb = whole.sum(axis=1, keepdims=True), limb.sum(axis=1, keepdims=True)
    heard = whole > _FAINT * whole.max()
    shares = np.divide(limb, whole, out=np.zeros(whole.shape), where=heard).max(axis=1)
    if shares.max() > _LIMB:
        name, share = ("direct", shares[0]) if shares[0] > _LIMB else ("cross-polarized", shares[1])
        warn(
            "limb-echo",
            f"Up to {min(share, 1):.0%} of the {name} power comes from beyond about 70° of "
            "incidence. Physical optics fails at the limb, where the edge of the light returns an "
            "echo of its own. Earlier delays or a tapered beam leave it out.",
        )


def of_the_grid(error: float, elements: int, sounding: Sounding) -> None:
    """Say if the last refinement still changed the echo by `error` of its largest amplitude."""
    if error > sounding.tolerance:
        warn(
            "not-converged",
            f"On {elements:,} elements the echo still changes by {error:.2g} of its largest "
            f"amplitude, where the tolerance is {sounding.tolerance:.2g}. Steps, creases, shadows "
            "and hard edges converge slowly. The result's error says by how much at each point.",
        )


def of_the_samples(samples: ComplexArray) -> None:
    """Say if the amplitudes (spheres, points) are too few for their intervals."""
    powers = np.abs(samples) ** 2
    count, sums = len(powers), powers.sum(axis=0)
    if count < _ENOUGH:
        warn(
            "few-spheres",
            f"With {count} spheres, the intervals are too narrow in the tails of an echo. Use "
            f"{_ENOUGH} or more.",
        )
    elif (lone := (powers.max(axis=0) > sums / 2) & (sums > _FAINT * sums.max())).any():
        warn(
            "rare-glints",
            f"At {lone.sum():,} of {lone.size:,} points, one of the {count:,} spheres gives more "
            "than half of the mean. The echo there rests on rare glints, and needs more spheres.",
        )

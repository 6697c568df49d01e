"""Continuous apertures."""

from emcorr.antenna import Aperture, Current
from emcorr.validation.checks import Group, Pair, brute_force, textbook
from emcorr.validation.references import closed_antennas as closed
from emcorr.validation.references import patterns

GROUP = Group("Apertures")


def _horn() -> Aperture:
    return Aperture.rectangular(4, 3, (Current.cosine(), Current.uniform()), wavelength=1)


@GROUP.check("uniform disc: directivity", brute_force("Airy's pattern for 5 λ, over the sphere."))
def _disc() -> Pair:
    found = Aperture.circular(5, wavelength=1).directivity(0)
    return found, patterns.directivity(patterns.airy(5), 0, 0)


@GROUP.check("TE10 horn: directivity", brute_force("The pattern of 4 λ × 3 λ, over the sphere."))
def _horn_directivity() -> Pair:
    return _horn().directivity(0), patterns.directivity(patterns.horn(4, 3), 0, 0)


@GROUP.check("TE10 horn: illumination efficiency", textbook("8/π²."))
def _horn_efficiency() -> Pair:
    return _horn().illumination_efficiency(), closed.COSINE_ILLUMINATION

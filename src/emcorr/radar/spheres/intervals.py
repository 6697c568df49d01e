"""Mean powers of complex amplitudes over an ensemble, which is the first axis, with intervals."""

from typing import NamedTuple

import numpy as np
from scipy import special

from emcorr.core.types import ComplexArray, FloatArray

_SPECKLE = 1.2  # the variance of a power over its squared mean, with room for chance


class Bounded(NamedTuple):
    """Values, and the ends of their 95 % intervals."""

    value: FloatArray
    low: FloatArray
    high: FloatArray


def mean_power(samples: ComplexArray, least: float) -> Bounded:
    """The mean of |A|², whose variance over its squared mean is taken to be `least` or more."""
    return _gamma(np.abs(samples) ** 2, least, len(samples))


def total_power(samples: ComplexArray) -> Bounded:
    """The mean of |A|², for amplitudes that may have a coherent part."""
    return mean_power(samples, 0.0)


def incoherent_power(samples: ComplexArray) -> Bounded:
    """The variance of A. No Gaussian field's power varies less than that of speckle."""
    count = len(samples)
    return _gamma(np.abs(samples - samples.mean(axis=0)) ** 2 * count / (count - 1), 1.0, count - 1)


def coherent_power(samples: ComplexArray) -> Bounded:
    """|mean A|², less the part that the scatter of the samples adds to it."""
    count, mean = len(samples), samples.mean(axis=0)
    turned = samples * np.exp(-1j * np.angle(mean))
    along, across = (part.var(axis=0, ddof=1) / count for part in (turned.real, turned.imag))
    size, student = np.abs(mean), special.stdtrit(count - 1, 0.975)
    margin = student * np.sqrt(along)
    # Amplitudes that differ mainly in phase lie on an arc, which skews them toward zero.
    third = np.mean((turned.real - size) ** 3, axis=0) / count**2
    skew = np.maximum(-third, 0) / np.where(along > 0, along, 1) * (2 * student**2 + 1) / 3
    low = np.maximum(np.maximum(size - margin - skew, 0) ** 2 - across, 0)
    return Bounded(np.maximum(size**2 - along - across, low), low, (size + margin) ** 2)


def _gamma(powers: FloatArray, least: float, count: int) -> Bounded:
    """The interval of a gamma variable with the samples' spread, which is itself uncertain.

    A spread above that of speckle comes of rare glints, and a sample that shows some has mostly
    missed larger ones. So the spread is raised to a power, which was set by the coverage of
    simulated spheres and tends to 1 in large ensembles.
    """
    mean = powers.mean(axis=0)
    spread = (powers / np.where(mean > 0, mean, 1)).var(axis=0, ddof=1)
    spread = spread * np.maximum(spread / _SPECKLE, 1) ** (6 / np.sqrt(count))
    student = (special.stdtrit(count - 1, 0.975) / special.ndtri(0.975)) ** 2
    shape = count / np.clip(spread * student, max(least, 1e-20), count)
    low, high = (mean * shape / special.gammaincinv(shape, tail) for tail in (0.975, 0.025))
    return Bounded(mean, low, high)

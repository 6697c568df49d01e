"""Mean echoes of a far sphere by plain sums, from which the fits' tests draw their tables."""

import numpy as np

LIGHT = 299_792_458.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(300)


def law(name, reflectivity, c, diffuse=0.0, exponent=1.5):
    """σ⁰ as a function of cos θ. The name may hold +cos."""

    def sigma0(cos):
        cos = np.maximum(cos, 1e-9)
        sin2 = np.maximum(1 - cos**2, 0)
        shape = {
            "hagfors": lambda: c / 2 / (cos**4 + c * sin2) ** 1.5,
            "gaussian": lambda: c * np.exp(-c * sin2 / cos**2) / cos**4,
            "exponential": lambda: 3 * c * np.exp(-np.sqrt(6 * c * sin2) / cos) / cos**4,
            "cosine": lambda: (c + 1) * cos ** (2 * c),
        }[name.split("+")[0]]()
        return reflectivity * shape * cos ** ("+cos" in name) + diffuse * cos**exponent

    return sigma0


def in_delay(sigma0, radius, time, duration, rectangular=False):
    """The cross-section for a pulse of unit peak, whose width at half power is `duration`."""
    limb = 2 * radius / LIGHT
    span = (-duration, 0) if rectangular else (-4 * duration, 4 * duration)
    first, last = (np.sqrt(np.clip(time + end, 0, limb))[:, None] for end in span)
    root = first + (last - first) * (_NODES + 1) / 2  # of the delay, in which the peak is smooth
    pulse = 1 if rectangular else 0.5 ** ((2 * (time[:, None] - root**2) / duration) ** 2)
    per_second = np.pi * radius * LIGHT * sigma0(1 - root**2 / limb)
    return (per_second * pulse * root * (last - first)) @ _WEIGHTS


def in_doppler(sigma0, radius, shift, limb):
    """The cross-section per Hz."""
    across = np.sqrt(np.maximum(1 - (shift / limb) ** 2, 0))
    psi = np.pi / 4 * (_NODES + 1)
    strip = sigma0(across[:, None] * np.cos(psi)) @ _WEIGHTS * np.pi / 2
    return radius**2 / limb * strip * (across > 0)

"""Gaussian fields with a given stir spectrum and delay profile, for the coverage of intervals."""

import numpy as np

C = 299_792_458.0


def field(rng, states, points, decays=10.0, width=None, cusp=False):
    """Of unit power, by state and frequency. The record 1/Δf holds so many decay times.

    The stir spectrum is exp(−(k/width)²), or exp(−|k|/width) with a cusp, or else white.
    """
    k = abs(np.fft.fftfreq(states, 1 / states))
    lines = np.exp(-((k / width) ** (1 if cusp else 2))) if width else np.ones(states)
    profile = np.exp(-decays * np.arange(points) / points)
    white = rng.normal(size=(states, points, 2)).view(complex)[..., 0] / np.sqrt(2)
    return np.fft.fft2(white * np.sqrt(np.outer(lines / lines.sum(), profile / profile.sum())))


def transfer(frequency, volume, decay_time):
    """Q λ³/(16π²V)."""
    return 2 * np.pi * frequency * decay_time * (C / frequency) ** 3 / (16 * np.pi**2 * volume)

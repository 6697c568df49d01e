"""Random data with a known truth."""

import numpy as np
from numpy.random import Generator
from scipy import constants

from emcorr.core.types import ComplexArray, FloatArray


def circular(rng: Generator, *shape: int) -> ComplexArray:
    """Independent complex Gaussian numbers of unit mean power."""
    return rng.normal(scale=0.5**0.5, size=(*shape, 2)).view(complex)[..., 0]


def gaussian_turns(rng: Generator, states: int, count: int, lambda2: float) -> ComplexArray:
    """Independent turns (states, count) of unit power, with ρ = exp(-λ2 angle²/2)."""
    harmonics = np.fft.fftfreq(states, 1 / states)
    powers = np.exp(-(harmonics**2) / (2 * lambda2))
    lines = circular(rng, states, count) * np.sqrt(powers / powers.sum())[:, None]
    return np.fft.ifft(lines, axis=0, norm="forward")


def decaying(rng: Generator, states: int, frequency: FloatArray, tau: float) -> ComplexArray:
    """Sweeps (states, frequency) of unit power, from echoes whose power falls as exp(-t/tau)."""
    delay = np.arange(frequency.size) / (frequency.size * (frequency[1] - frequency[0]))
    powers = np.exp(-delay / tau)
    return np.fft.fft(circular(rng, states, frequency.size) * np.sqrt(powers / powers.sum()))


def chamber_gain(frequency: FloatArray, volume: float, tau: float) -> FloatArray:
    """⟨|S21|²⟩ between perfect antennas: λ³Q/16π²V, with Q = ωτ."""
    quality = 2 * np.pi * frequency * tau
    return np.asarray((constants.c / frequency) ** 3 * quality / (16 * np.pi**2 * volume))


def two_port(
    rng: Generator,
    frequency: FloatArray,
    *,
    states: int,
    volume: float,
    tau: float,
    efficiencies: tuple[float, float],
    reflections: tuple[float, float],
) -> dict[str, ComplexArray]:
    """S-parameters in an ideal chamber, of antennas with these radiation efficiencies and S11."""
    a, b = (eta * (1 - gamma**2) for eta, gamma in zip(efficiencies, reflections, strict=True))
    gain = chamber_gain(frequency, volume, tau)
    s11, s21, s22 = (
        np.sqrt(share * gain) * decaying(rng, states, frequency, tau)
        for share in (2 * a * a, a * b, 2 * b * b)
    )
    return {"s11": reflections[0] + s11, "s21": s21, "s22": reflections[1] + s22}

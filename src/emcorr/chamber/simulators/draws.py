"""Random numbers for the simulators."""

import math
from typing import TypeAlias

import numpy as np

from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray

Seed: TypeAlias = int | np.random.Generator | None


def generator(rng: Seed) -> np.random.Generator:
    """The generator that the argument `rng` stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"rng is {rng!r}, but it must be a whole number from 0 up, or a numpy Generator."
        ) from None


def circular(rng: np.random.Generator, *shape: int) -> ComplexArray:
    """Independent circular Gaussians of unit power."""
    parts = rng.normal(scale=math.sqrt(0.5), size=(*shape, 2))
    return parts.view(np.complex128).reshape(shape)

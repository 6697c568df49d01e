"""Random numbers for the simulators."""

import math

import numpy as np

from emcorr.core.types import ComplexArray


def circular(rng: np.random.Generator, *shape: int) -> ComplexArray:
    """Independent circular Gaussians of unit power."""
    parts = rng.normal(scale=math.sqrt(0.5), size=(*shape, 2))
    return parts.view(np.complex128).reshape(shape)

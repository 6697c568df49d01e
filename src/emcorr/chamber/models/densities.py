"""Stir spectra that are plain functions: the caller's own, and exp(−|ϖ/b|^p)."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from emcorr.core.errors import EmcorrError, InputError
from emcorr.core.types import FloatArray

SpectrumFunction: TypeAlias = Callable[[FloatArray], ArrayLike]


def exponential_power(lambda2: float, kappa: float) -> SpectrumFunction:
    """The spectrum exp(−|ϖ/b|^p) that has these moments, scaled to unit area."""

    def log_moment(order: int, power: float) -> float:  # of exp(−|ϖ|^p)
        return float(special.gammaln((order + 1) / power) - special.gammaln(1 / power))

    def miss(power: float) -> float:
        return log_moment(4, power) - 2 * log_moment(2, power) - math.log(6 * (1 + kappa))

    power = optimize.brentq(miss, 0.1, 1e3, xtol=1e-14)
    width = math.sqrt(lambda2) * math.exp(-log_moment(2, power) / 2)
    cut = 800 ** (1 / power)  # beyond it the density is zero, and its exponent may overflow
    area = 2 * width * math.gamma(1 + 1 / power)
    return lambda w: np.exp(-(np.minimum(abs(w) / width, cut) ** power)) / area


def evaluated(name: str, spectrum: SpectrumFunction, rate: FloatArray) -> ArrayLike:
    """What the caller's function gives, or a word on one that was written for single numbers."""
    try:
        return spectrum(rate)
    except EmcorrError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} failed on an array of frequencies, with {type(error).__name__}: {error}. "
            "Write it with NumPy's functions, or wrap it in numpy.vectorize."
        ) from error

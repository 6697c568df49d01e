"""What each frequency gives over its states. A missing state counts for nothing."""

from typing import NamedTuple

import numpy as np

from emcorr.chamber import missing
from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.core.types import FloatArray, IntArray


class Moments(NamedTuple):
    """Of a field or a power, by frequency."""

    states: FloatArray
    unstirred: FloatArray  # |⟨x⟩|²
    varying: FloatArray  # ⟨|x - ⟨x⟩|²⟩
    power: FloatArray
    power_variance: FloatArray  # with the divisor N - 1
    maximum: FloatArray
    minimum: FloatArray

    @classmethod
    def of(cls, sweeps: Sweeps) -> "Moments":
        """Reduce every sweep."""

        def block(which: IntArray) -> FloatArray:
            x = sweeps.raw(which)
            power, stirred = sweeps.power(x), missing.centred(x, 1)
            states, rest = np.count_nonzero(power == power, axis=1), missing.centred(power, 1)
            with np.errstate(all="ignore"):
                varying = np.vecdot(stirred, stirred).real / states
                variance = np.vecdot(rest, rest) / (states - 1).clip(0)
            means = abs(missing.mean(x, 1)) ** 2, varying, missing.mean(power, 1), variance
            return np.array([states, *means, np.fmax.reduce(power, 1), np.fmin.reduce(power, 1)])

        return cls(*np.hstack(sweeps.in_blocks(block)))


def squared_correlation(one: Sweeps, other: Sweeps) -> FloatArray:
    """|Σ a conj(b)|²/(Σ|a|² Σ|b|²) of the stirred parts, over the states that both have."""

    def block(which: IntArray) -> FloatArray:
        a, b = one.raw(which), other.raw(which)
        lacking = np.isnan(a + b)
        a[lacking] = b[lacking] = np.nan
        a, b = missing.centred(a, 1), missing.centred(b, 1)
        with np.errstate(all="ignore"):
            return np.asarray(abs(np.vecdot(a, b)) ** 2 / (np.vecdot(a, a) * np.vecdot(b, b)).real)

    return np.concatenate(one.in_blocks(block)).clip(max=1)

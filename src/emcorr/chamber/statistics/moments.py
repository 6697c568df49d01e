"""What each frequency gives over its states. A missing state counts for nothing."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.core.compiled import kernel
from emcorr.core.types import ComplexArray, FloatArray, IntArray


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
        parts = sweeps.in_blocks(lambda which: _moments(sweeps.raw(which), sweeps.is_power))
        return cls(*np.concatenate(parts).T)


@kernel
def _moments(x: ComplexArray, is_power: bool) -> FloatArray:
    out = np.full((len(x), 7), np.nan)
    for i in range(len(x)):
        row = x[i][~np.isnan(x[i])]
        out[i, 0] = row.size
        if row.size:
            mean = row[0] + (row - row[0]).mean()  # so that a constant leaves exactly nothing
            power = row.real.copy() if is_power else row.real**2 + row.imag**2
            row -= mean
            out[i, 1], out[i, 2] = abs(mean) ** 2, (row.real**2 + row.imag**2).mean()
            out[i, 3], out[i, 4] = power.mean(), power.var() * row.size / (row.size - 1.0)
            out[i, 5], out[i, 6] = power.max(), power.min()
    return out


def centred(x: NDArray[Any]) -> NDArray[Any]:
    """Each row less its mean, with zero for a missing state."""
    known = ~np.isnan(x)
    if known.all():
        x = x - x[:, :1]
        return np.asarray(x - x.mean(axis=1, keepdims=True))
    x = np.where(known, x - np.take_along_axis(x, known.argmax(axis=1)[:, None], 1), 0)
    return np.asarray(x - known * x.sum(axis=1, keepdims=True) / known.sum(1)[:, None].clip(1))


def squared_correlation(one: Sweeps, other: Sweeps) -> FloatArray:
    """|Σ a conj(b)|²/(Σ|a|² Σ|b|²) of the stirred parts, over the states that both have."""

    def block(which: IntArray) -> FloatArray:
        a, b = one.raw(which), other.raw(which)
        lacking = np.isnan(a + b)
        a[lacking] = b[lacking] = np.nan
        a, b = centred(a), centred(b)
        with np.errstate(all="ignore"):
            return np.asarray(abs(np.vecdot(a, b)) ** 2 / (np.vecdot(a, a) * np.vecdot(b, b)).real)

    return np.concatenate(one.in_blocks(block)).clip(max=1)

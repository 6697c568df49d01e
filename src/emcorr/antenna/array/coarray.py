"""The autocorrelation of an array's weights as a list of lags, for users to read and plot."""

from dataclasses import dataclass

import numpy as np

from emcorr.antenna.array.geometry import Geometry
from emcorr.core import correlation
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray

_MOST_SCATTERED = 2048
_MOST_VALUES = 1 << 27


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class ArrayAutocorrelation:
    """The autocorrelation of an array's weights, whose own array factor is |F|².

    Attributes
    ----------
    lags : ndarray, shape (m, 3)
        In metres. A lattice has each of its lags once. Any other layout has the zero lag, and then
        one lag for each ordered pair of elements.
    values : complex ndarray, shape (..., m)
        The sum of w_m conj(w_n) at each lag.
    """

    lags: FloatArray
    values: ComplexArray


def autocorrelation(geometry: Geometry, weights: ComplexArray) -> ArrayAutocorrelation:
    """For weights (..., n)."""
    lattice, count = geometry.lattice, geometry.count
    if lattice is None and count > _MOST_SCATTERED:
        raise InputError(
            f"The autocorrelation of scattered elements is listed for at most {_MOST_SCATTERED:,} "
            f"of them, and there are {count:,}. Every other figure works without the list."
        )
    sizes = [2 * n - 1 for n in lattice.shape] if lattice else [count, count]
    if (total := weights.size // count * int(np.prod(sizes))) > _MOST_VALUES:
        raise InputError(
            f"The autocorrelation would have {total:,} values, and the limit is {_MOST_VALUES:,}. "
            "Take fewer sets of weights, frequencies or steering directions at once."
        )
    if lattice is None:
        m, n = np.nonzero(~np.eye(count, dtype=bool))
        lags = np.vstack([np.zeros(3), (geometry.positions[:, m] - geometry.positions[:, n]).T])
        at_zero = np.vecdot(weights, weights)[..., None]
        values = np.concatenate([at_zero, weights[..., m] * weights[..., n].conj()], axis=-1)
        return ArrayAutocorrelation(lags=lags, values=values)

    steps = lattice.steps()
    half = correlation.autocorrelation(lattice.grid(weights.reshape(-1, count)), len(sizes))
    mirrored = steps[-1] < 0
    values = half[:, *np.where(mirrored, -steps, steps)]
    values = np.where(mirrored, values.conj(), values).reshape(*weights.shape[:-1], mirrored.size)
    return ArrayAutocorrelation(lags=steps.T @ lattice.basis, values=values)

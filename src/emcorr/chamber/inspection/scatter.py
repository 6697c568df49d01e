"""How far clean data scatter, when states and frequencies are correlated and some are missing."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from emcorr.chamber import segments
from emcorr.chamber.missing import centred, mean
from emcorr.core.types import FloatArray, IntArray

_FAINT = 0.05  # a correlation below this ends its sum
_SAFETY = 1.5
_MOST_ROWS = 96


def packed(values: NDArray[Any]) -> tuple[NDArray[Any], IntArray]:
    """Each column with its NaN moved to the end, and the state that each value came from."""
    missing = np.isnan(values)
    if (missing == missing[:, :1]).all():  # whole states, if any
        states = np.argsort(missing[:, 0], stable=True)
        moved = values[states] if missing[:, 0].any() else values
        return moved, np.broadcast_to(states[:, None], values.shape)
    order = np.argsort(missing, axis=0, stable=True)
    return np.take_along_axis(values, order, 0), order


def over_usual(power: FloatArray) -> FloatArray:
    """Each column over the mean of its lower four fifths, which a few faults do not move."""
    ordered, known = np.sort(power, axis=0), (~np.isnan(power)).sum(axis=0)
    kept = np.arange(len(power))[:, None] < np.ceil(0.8 * known)
    usual = np.where(kept, ordered, 0).sum(axis=0) / kept.sum(axis=0)
    return np.asarray(power / np.where(usual > 0, usual, np.nan))


def span(rows: FloatArray) -> float:
    """Σρ along rows of zero mean, over the lags of both signs: the values in one sample."""
    rows = rows[:: -(-len(rows) // _MOST_ROWS)]
    length = rows.shape[1]
    lines = fft.rfft(rows, size := fft.next_fast_len(2 * length, real=True))
    covariance = fft.irfft((lines.real**2 + lines.imag**2).sum(axis=0), size)[:length]
    if not covariance[0] > 0:
        return 1.0
    rho = np.append(covariance / covariance[0], 0)
    return float(2 * rho[: np.argmax(rho < _FAINT)].sum() - 1)


def span_of_states(values: FloatArray) -> float:
    """The `span` along the states that each column has."""
    return span(centred(packed(values[:, :: -(-values.shape[1] // _MOST_ROWS)])[0], 0).T)


def shapes(ratios: FloatArray, least_variance: float) -> tuple[FloatArray, FloatArray]:
    """The mean of each row over that of the usual row, and the shape of its gamma distribution.

    The shape is the number of independent exponential values that would scatter as much. It
    follows from the correlation along the rows, or from the scatter of their means if that is more.
    """
    counts, means = (~np.isnan(ratios)).sum(axis=1), mean(ratios, 1)
    known = np.flatnonzero(counts)
    if not known.size or not (usual := np.median(means[known])) > 0:
        return np.full(len(ratios), np.nan), np.zeros(len(ratios))
    trim = -(-known.size // 10) * (known.size > 2)
    middle = np.sort(known[np.argsort(means[known])[trim : known.size - trim]])
    rows = ratios[middle[:: -(-middle.size // _MOST_ROWS)]] / usual
    deviations = centred(rows, 0)
    variance = max(least_variance, (deviations**2).sum() / (~np.isnan(rows)).sum())
    # The cube root of a gamma variable is nearly normal, and 0.455 is the median of its square.
    squares = 9 * (np.cbrt(means[known] / usual) - 1) ** 2 * counts[known]
    each = max(_SAFETY * variance * span(deviations), float(np.median(squares)) / 0.455)
    return means / usual, counts / each


def chances(ratio: FloatArray, shape: FloatArray, samples: float) -> tuple[FloatArray, FloatArray]:
    """Of so low and of so high a ratio of a gamma variable to the median of so many others."""
    top, bottom = 2 * shape, shape * max(samples, 2)
    scaled = ratio * special.fdtri(top, bottom, 0.5)
    return special.fdtr(top, bottom, scaled), special.fdtrc(top, bottom, scaled)


def bands(points: int, width: int, most: int) -> list[slice]:
    """At `most` so many equal parts of an axis, each of this `width` or more."""
    return segments.split(points, min(max(points // width, 1), most))

"""Bands of frequencies: where they start and stop, and which frequencies they hold."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, IntArray

MOST = 1000  # bands that can be asked for
_MOST_BANDS, _FEWEST_FREQUENCIES = 8, 8  # where the bands are chosen by `automatic`
_ROUNDING = 1e-12  # relative: a hundredth of a hertz at 10 GHz


def members(hertz: FloatArray, start: float, stop: float) -> IntArray:
    """The indices of the frequencies that a band holds, in the order of the axis.

    A band holds its start but not its stop, so that neighbours share no frequency. It holds its
    stop too if no frequency lies above that, or if it is its start. A frequency that differs from
    an edge by rounding alone stands on it. A band whose start is NaN holds all.

    Examples
    --------
    >>> hertz = np.array([1.0, 1.1, 1.2, 1.3]) * 1e9
    >>> members(hertz, 1e9, 1.1e9), members(hertz, 1.1e9, 1.3e9)
    (array([0]), array([1, 2, 3]))
    """
    if np.isnan(start):
        return np.arange(hertz.size)
    closed = start == stop or not (hertz > stop * (1 + _ROUNDING)).any()
    end = stop * (1 + _ROUNDING if closed else 1 - _ROUNDING)
    return np.flatnonzero((start * (1 - _ROUNDING) <= hertz) & (hertz <= end))


def occupied(hertz: FloatArray, start: float, stop: float) -> IntArray:
    """The `members` by rising frequency. A band with none is refused."""
    if not (inside := members(hertz, start, stop)).size:
        known = np.isfinite(hertz).all()
        has = f"runs from {hertz.min() / 1e6:.9g} to {hertz.max() / 1e6:.9g} MHz"
        raise InputError(
            f"No frequency lies from {start / 1e6:.9g} to {stop / 1e6:.9g} MHz. "
            f"The campaign {has if known else 'does not give its frequencies'}."
        )
    return inside[np.argsort(hertz[inside], stable=True)]


def covered(hertz: FloatArray, start: float, stop: float) -> tuple[float, float]:
    """A band cut to the frequencies. An end within two steps of them stays: it is rounder."""
    low, high = float(hertz.min()), float(hertz.max())
    slack = 2 * (high - low) / max(hertz.size - 1, 1)
    return low if start < low - slack else start, high if stop > high + slack else stop


def equal_edges(start: float, stop: float, count: int, width: float | None) -> FloatArray:
    """The edges of so many equal bands, or of bands so wide. The last takes up the remainder."""
    if width is None:
        return np.linspace(start, stop, count + 1)
    width = checks.single("width", checks.positive("width", width))
    if (stop - start) / width > MOST:
        raise InputError(f"A width of {width:g} Hz gives more than {MOST:,} bands. Widen it.")
    return np.append(start + width * np.arange(max(round((stop - start) / width), 1)), stop)


def given(edges: ArrayLike) -> FloatArray:
    """The (start, stop) of each band, from rising edges or from such pairs."""
    values = checks.between("edges", edges, 0, np.inf)
    spans = np.array(list(pairwise(values))) if values.ndim == 1 else values
    if spans.ndim != 2 or spans.shape[1] != 2 or not (spans.size and (np.diff(spans) > 0).all()):
        raise InputError("edges must be two or more rising frequencies, or (start, stop) pairs.")
    return spans


def automatic(hertz: FloatArray) -> FloatArray:
    """Round edges, in equal steps or, over more than a decade, in steps that grow."""
    low, high = hertz.min(), hertz.max()
    if not low < high:
        return np.array([[low, high]])
    decades = 10.0 ** np.arange(np.floor(np.log10(high)) - 12, np.log10(high) + 1)
    if high > 12 * low:
        series = [1, 1.5, 2, 3, 5, 7], [1, 2, 3, 5], [1, 2, 5], [1, 3], [1]
        ladders = [np.outer(decades, steps).ravel() for steps in series]
    else:
        steps = np.outer(decades, [1, 2, 5]).ravel()
        steps = steps[steps * (_MOST_BANDS + 1) > high - low]
        ladders = [step * (low // step + np.arange(_MOST_BANDS + 2)) for step in steps]
    for ladder in ladders:
        edges, rising = [low], np.sort(hertz)
        for edge in ladder:  # a band with too few frequencies joins the next
            since, before = np.searchsorted(rising, [edges[-1], edge])
            if min(before - since, hertz.size - before) >= _FEWEST_FREQUENCIES and edge < high:
                edges.append(edge)
        if len(edges) <= _MOST_BANDS:
            return np.array(list(pairwise([*edges, high])))
    return np.array([[low, high]])

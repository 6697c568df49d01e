"""A correlation function that the user gave: its checks, its scale and where it is not smooth."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy import optimize

from emcorr.core.errors import InputError
from emcorr.core.quadrature import gauss_rule
from emcorr.core.types import BoolArray, FloatArray

_NODES = 24  # in a panel
_SEARCH = np.logspace(-20, 20, 1601)  # m, for the correlation length
_GROWTH = 1.3  # from one edge of a panel to the next
_NEAREST, _FARTHEST = 1e-14, 1e40  # in correlation lengths
_RESOLVED = 1e-12
_ROUNDING = 1e-9  # by which ρ may pass 1
_GONE = 1e-17  # of ρ r²/l²
_MOST_PANELS = 20_000


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Profile:
    """ρ(r), with panels from `start` to `stop` that cover every distance at which it matters.

    Attributes
    ----------
    length
        Where ρ first falls to 1/e.
    highest, lowest, resolved
        For each panel: the extremes of ρ, and whether a polynomial through the nodes follows it.
    smooth
        Whether ρ is smooth in ln r, with no kink and no lasting oscillation.
    ends
        Whether ρ falls fast enough for ∫ ρ r dr to converge within the panels.
    """

    rho: Callable[[FloatArray], FloatArray]
    length: float
    start: FloatArray
    stop: FloatArray
    highest: FloatArray
    lowest: FloatArray
    resolved: BoolArray
    smooth: bool
    ends: bool


def profile(function: Callable[[Any], Any]) -> Profile:
    """Check a correlation function, and cut its range into panels."""
    if not callable(function):
        raise InputError(
            f"correlation must be a function of the distance in m, not a {type(function).__name__}."
            " For a table, pass lambda r: np.interp(r, distances, values, right=0)."
        )
    rho = _checked(function)
    length = _length(rho)
    edges, ends = _edges(rho, length)
    start, stop = edges[:-1], edges[1:]
    highest, lowest, resolved = _look(rho, start, stop)
    smooth = bool(resolved.all())
    while not resolved.all() and start.size < _MOST_PANELS:
        # The nearest go first, since a rough surface needs no others.
        cut = np.flatnonzero(~resolved & (start <= 100 * start[~resolved].min()))
        middle = (start[cut] + stop[cut]) / 2
        start, stop = np.insert(start, cut + 1, middle), np.insert(stop, cut, middle)
        highest, lowest = np.insert(highest, cut, 0), np.insert(lowest, cut, 0)
        resolved = np.insert(resolved, cut, False)
        new = np.add.outer(cut + np.arange(cut.size), [0, 1]).ravel()
        highest[new], lowest[new], resolved[new] = _look(rho, start[new], stop[new])
    return Profile(
        rho=rho,
        length=length,
        start=start,
        stop=stop,
        highest=highest,
        lowest=lowest,
        resolved=resolved,
        smooth=smooth,
        ends=ends,
    )


def _checked(function: Callable[[Any], Any]) -> Callable[[FloatArray], FloatArray]:
    """The function on arrays, even if it was written for one number, with its values checked."""
    pair = np.array([1e-20, 2e-20])
    try:
        with np.errstate(all="ignore"):
            takes_arrays = np.shape(function(pair)) == pair.shape
    except (TypeError, ValueError):
        takes_arrays = False

    def on_one(r: float) -> Any:
        try:
            return function(r)
        except OverflowError:  # as 1/cosh does, far past its range
            return 0

    on_arrays = function if takes_arrays else np.vectorize(on_one, otypes=[complex])

    def rho(r: FloatArray) -> FloatArray:
        with np.errstate(all="ignore"):
            values = np.asarray(on_arrays(r.flatten())).reshape(r.shape)
        valid = (np.abs(values) <= 1 + _ROUNDING) & (values.imag == 0)
        if not valid.all():
            found = np.real_if_close(values[~valid][0])
            raise InputError(
                f"correlation({r[~valid][0]:.6g}) is {found:.6g}, but a correlation is a real "
                "number from -1 to 1 at every distance. Divide a covariance by the variance."
            )
        return np.asarray(np.clip(values.real, -1, 1), float)

    return rho


def _length(rho: Callable[[FloatArray], FloatArray]) -> float:
    if (first := float(rho(_SEARCH[:1])[0])) < 0.999:
        raise InputError(
            f"The correlation tends to {first:.6g} at a distance of 0, but it must tend to 1. "
            "Divide a covariance by the variance."
        )
    for start in range(0, _SEARCH.size, 40):  # so that ρ is not asked far past its range
        if (below := rho(_SEARCH[start : start + 40]) < 1 / math.e).any():
            far = _SEARCH[start + below.argmax()]
            ends = {"a": 0.94 * far, "b": far, "xtol": 1e-15 * far}
            return float(optimize.brentq(lambda r: rho(np.array([r]))[0] - 1 / math.e, **ends))
    raise InputError("The correlation never falls to 1/e, but it must tend to 0 with distance.")


def _edges(rho: Callable[[FloatArray], FloatArray], length: float) -> tuple[FloatArray, bool]:
    """Edges in even ratios, to where ρ has been nothing for a decade; and whether it ever is."""
    count = math.ceil(math.log(_FARTHEST / _NEAREST, _GROWTH))
    t = _NEAREST * _GROWTH ** np.arange(count)
    nodes = 1 + (_GROWTH - 1) * gauss_rule(_NODES)[0]
    for first in range(int(np.searchsorted(t, 1)), count, 9):
        ahead = t[first : first + 9, None] * nodes
        if (np.abs(rho(length * ahead)) * ahead**2 < _GONE).all():
            return length * np.append(0, t[: first + 1]), True
    return length * np.append(0, t), False


def _look(
    rho: Callable[[FloatArray], FloatArray], start: FloatArray, stop: FloatArray
) -> tuple[FloatArray, FloatArray, BoolArray]:
    """The extremes of ρ in each panel, and whether the last Chebyshev terms there are nothing."""
    nodes, last_terms = _chebyshev()
    width = stop - start
    values = rho(np.maximum(start[:, None] + width[:, None] * nodes, 1e-3 * stop[:, None]))
    missed = np.abs(values @ last_terms).max(axis=1) * width / stop
    return values.max(axis=1), values.min(axis=1), (missed < _RESOLVED) | (start == 0)


@cache
def _chebyshev() -> tuple[FloatArray, FloatArray]:
    """Nodes that include both ends, so that no kink hides there, and the map to the last terms."""
    angles = np.linspace(0, np.pi, _NODES)
    to_terms = np.linalg.inv(np.cos(np.outer(np.arange(_NODES), angles)))
    return (1 - np.cos(angles)) / 2, to_terms[:, -3:]

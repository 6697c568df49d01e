"""Integrals over frequency of a spectrum, a system's response and a phase exp(jwt).

Panels an octave wide cover some 80 decades, so no scale needs to be known. They are graded toward
the system's poles, and halved until a polynomial fits the spectrum on each. The phase is then
integrated against that polynomial exactly (Filon's method), so the cost does not grow with t.
"""

from typing import Any

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy import special

from emcorr.chamber.models.response.spectra import Density
from emcorr.chamber.models.response.systems import System
from emcorr.core.caveats import warn
from emcorr.core.errors import AccuracyError
from emcorr.core.types import FloatArray

_OCTAVES = 130  # on either side of 1 rad per unit of time
_MOST_HALVINGS = 8000
_TOLERANCE, _NEGLIGIBLE, _DOUBTFUL = 1e-13, 1e-30, 1e-7  # as shares of an integral
_NEAR_ZERO = 0.05  # of the power, below half the median w: more than a shifted line has

_ORDERS = np.arange(20)
_NODES, _WEIGHTS = legendre.leggauss(_ORDERS.size)
_TO_LEGENDRE = legendre.legvander(_NODES, _ORDERS[-1]) * _WEIGHTS[:, None] * (_ORDERS + 0.5)
# A step between the last node and the end of a panel shows only in a sample at that end.
_ENDS = np.array([-1, 1]) * (1 - 1e-12)
_TO_ENDS = _TO_LEGENDRE @ legendre.legvander(_ENDS, _ORDERS[-1]).T


class Panels:
    """A rule for ∫ S(w) f(w) dw, where f is as smooth as the response of one system.

    Attributes
    ----------
    w : ndarray, shape (panels, nodes)
        Where f is to be given.
    reach : ndarray, shape (panels,)
        The largest |w| of each panel, which is at most twice its smallest.
    area : float
        That of S.
    """

    def __init__(self, density: Density, system: System) -> None:
        edges = _edges(density, system)
        self._limit = edges[-1]
        fits = _refined(_fitted(density, system, edges[:-1], edges[1:]), density, system)
        fits = fits[_shares(fits, "size") > _NEGLIGIBLE]
        self._centre, self._half = (
            (fits["high"] + fits["low"]) / 2,
            (fits["high"] - fits["low"]) / 2,
        )
        self._density = fits["density"]
        self.w = self._centre[:, None] + self._half[:, None] * _NODES
        self.reach = np.abs(self._centre) + self._half
        self.area = float(self._half @ self._density @ _WEIGHTS)

    def integral(self, values: NDArray[Any] | float, t: float = 0.0) -> Any:
        """∫ S f exp(jwt) dw, from the `values` of f at `w`."""
        terms = self._density * values
        if not t:
            return self._half @ terms @ _WEIGHTS
        radians = self._half * t
        sums = (terms * np.exp(1j * radians[:, None] * _NODES)) @ _WEIGHTS
        fast = (np.abs(radians) > 2) & terms.any(axis=1)
        waves = 2 * 1j**_ORDERS * special.spherical_jn(_ORDERS, radians[fast, None])
        sums[fast] = (terms[fast] @ _TO_LEGENDRE * waves).sum(axis=1)
        return (self._half * np.exp(1j * self._centre * t)) @ sums

    def converges(self, values: NDArray[Any] | float) -> bool:
        """Whether ∫ S f dw has ceased to grow by the last octave."""
        parts = self._half * (np.abs(self._density * values) @ _WEIGHTS)
        return bool(parts[self.reach > self._limit / 4].sum() <= _TOLERANCE * parts.sum())

    def check(self) -> None:
        """Raise a caveat unless the spectrum has two sides and unit power, as an input should."""
        order = np.argsort(self.w, axis=None)
        w, parts = self.w.flat[order], (self._half[:, None] * self._density * _WEIGHTS).flat[order]
        median = w[np.argmax(np.cumsum(parts) >= self.area / 2)]
        if w[0] > 0 and parts[w < median / 2].sum() > _NEAR_ZERO * self.area:
            warn(
                "one-sided-spectrum",
                "The spectrum has power near w = 0 and none at negative w, and is taken as such. "
                "If it is a one-sided density g, give g(|w|)/2 at frequencies of both signs.",
            )
        if abs(self.area - 1) > 1e-4:
            found = f"the area {self.area:.4g}" if self.converges(1.0) else "no finite area"
            warn(
                "spectrum-area",
                f"The spectrum has {found}, not 1. That is right only for an input of this power. "
                "A one-sided density g must be given as g(|w|)/2, and a narrow line as a table.",
            )


# `size` holds the integrals over the panel of S, S|H|², w²S|H|² and w²S, and `error` their errors.
# The last is often infinite, so it keeps panels but refines none.
_FIT = np.dtype(
    [
        ("low", float),
        ("high", float),
        ("density", float, _NODES.size),
        ("size", float, 4),
        ("error", float, 4),
    ]
)


def _edges(density: Density, system: System) -> FloatArray:
    poles = system.poles[0]
    powers = np.frexp(np.abs(poles))[1]
    octaves = 2.0 ** np.arange(min(-_OCTAVES, powers.min() - 9), max(_OCTAVES, powers.max() + 60))
    parts = [-octaves, np.zeros(1), octaves, density.corners]
    for pole in poles[poles.imag != 0]:
        offsets = -pole.real * 2.0 ** np.arange(-1, np.log2(abs(pole) / -pole.real) + 1)
        parts += [pole.imag - offsets, pole.imag + offsets]
    return np.unique(np.concatenate(parts))


def _fitted(density: Density, system: System, low: FloatArray, high: FloatArray) -> NDArray[Any]:
    """The spectrum on each panel, and how far it is from a polynomial there."""
    fits = np.zeros(low.size, _FIT)
    centre, half = (high + low) / 2, (high - low) / 2
    values = density.function(centre[:, None] + half[:, None] * _NODES)
    inside = np.nextafter(low, high)[:, None], np.nextafter(high, low)[:, None]
    ends = density.function(np.clip(centre[:, None] + half[:, None] * _ENDS, *inside))
    misfits = np.hstack([values @ _TO_LEGENDRE[:, -2:], (ends - values @ _TO_ENDS) / 100])
    passed = np.abs(system.transfer(centre)) ** 2
    weights = np.stack([np.ones_like(passed), passed, passed * centre**2, centre**2], 1)
    weights *= 2 * half[:, None]
    fits["low"], fits["high"], fits["density"] = low, high, values
    fits["size"] = weights * (np.abs(values) @ _WEIGHTS / 2)[:, None]
    fits["error"] = weights * np.abs(misfits).max(axis=1, keepdims=True) * [1, 1, 1, 0]
    return fits


def _refined(fits: NDArray[Any], density: Density, system: System) -> NDArray[Any]:
    most = fits.size + _MOST_HALVINGS
    while fits.size < most:
        widths = fits["high"] - fits["low"]
        errors = _shares(fits, "error") * (widths > np.maximum(1e-11 * np.abs(fits["low"]), 1e-150))
        if errors.max() <= _TOLERANCE:
            break
        rough = errors > max(_TOLERANCE, errors.max() / 100)
        low, high = fits["low"][rough], fits["high"][rough]
        middle = (low + high) / 2
        halves = _fitted(density, system, np.r_[low, middle], np.r_[middle, high])
        fits = np.concatenate([fits[~rough], halves])
    if not fits["size"][:, 0].any():
        raise AccuracyError(
            "The spectrum is zero at every frequency that was tried. Give a very narrow line as "
            "a table (w, S)."
        )
    if (error := _shares(fits, "error").sum()) > _DOUBTFUL:
        warn(
            "rough-spectrum",
            "The spectrum has more detail than can be resolved, so its integrals may be wrong by "
            f"{error:.0e} of their size. Smooth it, or give it as a table (w, S).",
        )
    return fits


def _shares(fits: NDArray[Any], name: str) -> FloatArray:
    """Each panel's largest share, in size or in error, of any of the integrals."""
    totals = fits["size"].sum(axis=0)
    return np.asarray((fits[name] / np.where(totals > 0, totals, np.inf)).max(axis=1))

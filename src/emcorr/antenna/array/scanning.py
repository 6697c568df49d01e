"""The directivity toward every steering direction of a grid.

Steering to s multiplies the autocorrelation c of the weights by a phase, so the mean intensity

    P(s) = Σ c(l) K(l) exp(-jk s·l)

is the Fourier transform of cK. On a lattice one transform gives it for all s at once.
"""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft

from emcorr.antenna.array import intensity, sums
from emcorr.antenna.array.budget import over_budget
from emcorr.antenna.array.drives import Drives
from emcorr.antenna.array.factor import Pattern
from emcorr.antenna.array.intensity import WITHOUT_CAVEAT, WORTHLESS
from emcorr.antenna.array.lattices import Lattice
from emcorr.antenna.array.quadrature import SphereRule
from emcorr.antenna.elements.base import doubt_truncation
from emcorr.core import checks, fourier
from emcorr.core.caveats import warn
from emcorr.core.correlation import autocorrelation
from emcorr.core.errors import InputError
from emcorr.core.types import BoolArray, ComplexArray, FloatArray

_MOST_VALUES = 1 << 24
_MOST_SITES = 1 << 22
_EPSILON = float(np.finfo(float).eps)
_LARGEST_MATRIX = 1 << 21
_LAGS_AT_ONCE = 1 << 16


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class ScanMap:
    """The directivity of an array that is steered to each direction of a grid in turn.

    Attributes
    ----------
    u, v : ndarray
        The direction cosines sin θ cos φ and sin θ sin φ, as given.
    visible : ndarray of bool, shape (u, v)
        Whether u² + v² ≤ 1.
    directivity : ndarray, shape (..., u, v)
        As a ratio, toward the steering direction. It is NaN where that is not visible.
    """

    u: FloatArray
    v: FloatArray
    visible: BoolArray
    directivity: FloatArray


def scan_map(
    drives: Drives, shape: tuple[int, ...], u: ArrayLike, v: ArrayLike, below: bool, budget: float
) -> ScanMap:
    """For rows with no steering, which make a batch of this shape."""
    u, v = _cosines("u", u), _cosines("v", v)
    checks.count("the number of values in the map", len(drives) * u.size * v.size, 0, _MOST_VALUES)
    toward = np.empty((3, u.size, v.size))
    toward[0], toward[1] = u[:, None], v
    height = np.subtract((1 - u * u)[:, None], v * v, out=toward[2])
    visible = height >= -4 * _EPSILON
    np.sqrt(np.maximum(height, 0, out=height), out=height)
    if below:
        height *= -1
    grid = _Grid(u, v, visible, np.moveaxis(toward, 0, -1))

    maps = np.empty((len(drives), u.size, v.size))
    for row in range(len(drives)):
        element = drives.element._at(float(drives.scales[row]))
        maps[row] = _one_map(replace(drives[row : row + 1], element=element), grid, budget)
    return ScanMap(u=u, v=v, visible=visible, directivity=maps.reshape(*shape, u.size, v.size))


@dataclass(frozen=True, slots=True, eq=False)
class _Grid:
    u: FloatArray
    v: FloatArray
    visible: BoolArray
    toward: FloatArray  # (u, v, 3)

    def spread(self, values: FloatArray) -> FloatArray:
        """Values for the visible directions, in their places."""
        out = np.full(self.visible.shape, np.nan)
        out[self.visible] = values
        return out


def _cosines(name: str, values: ArrayLike) -> FloatArray:
    cosines = np.atleast_1d(checks.between(name, values, -1, 1))
    if cosines.ndim != 1 or not cosines.size:
        raise InputError(
            f"{name} must be a list of direction cosines, such as np.linspace(-1, 1, 201), but it "
            f"has the shape {cosines.shape}. The map is of every pair of a u and a v."
        )
    return cosines


def _one_map(drive: Drives, grid: _Grid, budget: float) -> FloatArray:
    weights, lattice = drive.weights[drive.sets[0]], drive.geometry.lattice
    if lattice and math.prod(lattice.shape) <= _MOST_SITES:
        power, noise = _by_transform(drive, lattice, grid, budget)
    else:
        power, noise = _by_sums(drive, grid, budget)
    if (weak := power < noise / WITHOUT_CAVEAT).any():
        power[weak] = _mended(_steered(drive, grid.toward[weak]), power[weak], noise, budget)

    if not drive.element._closed_form:
        least = np.fmin.reduce(power, axis=None, initial=np.inf).reshape(1)
        doubt_truncation(intensity.truncation_error(drive, drive.energy(), least))

    total = abs(weights.sum())
    if total < 0.7 * abs(weights).sum():
        total = math.hypot(math.fsum(weights.real), math.fsum(weights.imag))
        warn(
            "not-in-phase",
            "The weights do not add in phase, so the beam may lie off the steering direction. "
            "The map still gives the directivity toward the steering direction.",
        )
    return np.asarray(drive.element._power(grid.toward) * total**2 / power)


def _steered(drive: Drives, toward: FloatArray) -> Drives:
    return replace(drive[np.zeros(len(toward), np.int64)], steering=np.ascontiguousarray(toward))


def _require_time(seconds: float, budget: float, cause: str) -> None:
    if seconds > budget:
        raise InputError(f"{cause}, so {over_budget(seconds, budget)} Or take fewer directions.")


def _by_sums(drive: Drives, grid: _Grid, budget: float) -> tuple[FloatArray, float]:
    """P by one correlation sum for each direction, and its absolute error."""
    if not grid.visible.any():
        return grid.spread(np.zeros(0)), 0.0
    drives = _steered(drive, grid.toward[grid.visible])
    cause = f"These {drive.geometry.count:,} elements need a sum for each direction of the map"
    _require_time(sums.seconds(drives, moments=False), budget, cause)
    noise = intensity.sum_error(drive, drive.energy(), np.ones(1))
    return grid.spread(sums.correlation_sums(drives, moments=False)[:, 0]), float(noise[0])


def _by_transform(
    drive: Drives, lattice: Lattice, grid: _Grid, budget: float
) -> tuple[FloatArray, float]:
    """P by the transform of cK, and its absolute error."""
    terms, steps = _terms(drive, lattice), lattice.basis * drive.scales[0]
    if terms.ndim == 1:  # a line is a plane with one row
        terms, steps = terms[None], np.vstack([np.zeros(3), steps])
    noise = 32 * _EPSILON * float(abs(terms).sum())

    small = (
        terms.ndim == 2
        and max(terms.shape) * max(*terms.shape, *grid.visible.shape) <= _LARGEST_MATRIX
    )
    if small and not steps[:, 2].any() and (aligned := np.argwhere(steps[:, 1::-1] == 0).tolist()):
        return np.where(grid.visible, _by_axes(terms, steps, grid, *aligned[0]), np.nan), noise

    turns_each = grid.toward[grid.visible] @ steps.T
    seconds = min(terms.shape) * (terms.ndim > 2) * len(turns_each) * fourier.SECONDS_PER_POINT
    _require_time(seconds, budget, "Each layer of this lattice needs a transform")
    return grid.spread(_at_any_points(terms, turns_each)), 2 * noise


def _terms(drive: Drives, lattice: Lattice) -> NDArray[Any]:
    """The product cK at lags from 1 - n, and from 0 on the last axis, where it is folded."""
    *leading, last = lattice.shape
    weights = lattice.grid(drive.weights[drive.sets])
    values = autocorrelation(weights, len(lattice.shape))[0][..., :last]
    for axis, count in enumerate(leading):
        values = values.take(np.arange(1 - count, count), axis)
    a, b = lattice.half_of_the_lags()
    rows = max(_LAGS_AT_ONCE // last, 1)
    kernels = [
        drive.element._kernels(a[:, i : i + rows].copy(), b, float(drive.scales[0]), False)[0]
        for i in range(0, a.shape[1], rows)
    ]
    terms = values * np.concatenate(kernels).reshape(values.shape)
    terms[..., 1:] *= 2
    return np.asarray(terms)


def _by_axes(
    terms: NDArray[Any], steps: FloatArray, grid: _Grid, axis: int, along: int
) -> FloatArray:
    """One axis after the other, for a level lattice with an `axis` that lies `along` x or y."""
    starts, other = (-(len(terms) // 2), 0), steps[1 - axis]
    first, second = (grid.v, grid.u) if along else (grid.u, grid.v)
    half = _transformed(terms if axis else terms.T, starts[axis], first * steps[axis, along])
    each_lag = partial(_transformed, np.eye(len(half)), starts[1 - axis])
    if other[along]:  # the lattice is skew
        half *= each_lag(first * other[along])
    phases = each_lag(second * other[1 - along]).conj()
    left, right = (np.ascontiguousarray(part.T).view(float) for part in (half, phases))
    return np.asarray(right @ left.T if along else left @ right.T)


def _transformed(values: NDArray[Any], first: int, turns: FloatArray) -> ComplexArray:
    """Σ values[:, n] exp(-2πj (first + n) turns): by FFT if they divide a turn equally."""
    lags, count = first + np.arange(values.shape[1]), np.arange(turns.size)
    step = (turns[-1] - turns[0]) / max(turns.size - 1, 1)
    period = round(1 / step) if step * 4 * turns.size > 1 else 0
    slack = 4 * _EPSILON * abs(turns).max()
    if period < lags.size or abs(turns[0] + count / period - turns).max() > slack:
        return np.asarray(values @ np.exp(-1j * math.tau * (np.outer(lags, turns) % 1)))
    padded = np.zeros((len(values), period), complex)
    padded[:, lags] = values * np.exp(-1j * math.tau * (lags * turns[0] % 1))
    return np.asarray(fft.fft(padded, overwrite_x=True).take(count, axis=1, mode="wrap"))


def _at_any_points(terms: NDArray[Any], turns: FloatArray) -> FloatArray:
    """By an FFT that is interpolated to rounding; in three dimensions, one for each layer."""
    if terms.ndim == 2:
        terms, turns = terms[None], np.pad(turns, ((0, 0), (1, 0)))
    middle = np.array([0, 0, terms.shape[2] // 2])  # the lag at the centre of a series
    axis = int(np.argmin(terms.shape))
    within, layers = -np.delete(turns, axis, 1), np.moveaxis(terms, axis, 0)
    total = np.zeros(len(turns))
    for index, layer in enumerate(layers):
        shift = turns @ middle + (index - len(layers) // 2) * turns[:, axis]
        total += (fourier.FourierSeries(layer)(within) * np.exp(-1j * math.tau * shift)).real
    return total


def _mended(drives: Drives, power: FloatArray, noise: float, budget: float) -> FloatArray:
    """P where the sum has cancelled: by quadrature, the worst first, as far as the budget goes."""
    error = noise / np.maximum(power, 1e-280)
    each = sum(SphereRule(Pattern(drives, 0, digits)).seconds() for digits in (False, True))
    chosen = np.argsort(power)[: int(min(budget / each, len(drives)))]
    if chosen.size:
        found = intensity.mean_intensity(drives[chosen])
        power[chosen], error[chosen] = found.mean, found.error
    if (doubtful := error > WITHOUT_CAVEAT).any():
        lost = ~(error < WORTHLESS)
        power[lost] = np.nan
        warn(
            "cancellation",
            f"Toward {doubtful.sum():,} direction(s) of the map the fields cancel almost wholly. "
            f"{lost.sum():,} are left out, and the others may be wrong by a fraction "
            f"{error[~lost].max(initial=0):.0e}. A larger --budget (budget= in Python) may help.",
        )
    return power

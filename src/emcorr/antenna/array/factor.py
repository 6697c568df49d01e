"""The array factor F(u) = Σ w_n exp(jk (u - steering)·x_n), with x_n measured from the centre."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.antenna.array.drives import Drives
from emcorr.antenna.array.geometry import Listed
from emcorr.antenna.directions import project
from emcorr.core import fourier
from emcorr.core.compiled import in_threads, kernel, vector_kernel
from emcorr.core.doubled import add, cos_sin_turns, multiply
from emcorr.core.turns import cos_turns, sin_turns
from emcorr.core.types import BoolArray, ComplexArray, FloatArray, IntArray

_SECONDS_PER_TERM, _SECONDS_PER_PRECISE_TERM = 8e-10, 7e-8
_SECONDS_PER_DIRECTION = 6e-8  # what callers spend on each, apart from F
_MANY_DIRECTIONS = 1000  # enough to pay for the FFT of a lattice


def factor_by_row(
    drives: Drives, rows: IntArray, u: FloatArray, precise: BoolArray
) -> ComplexArray:
    """F of rows (...) toward unit vectors (..., 3). `precise` says which rows need more digits."""
    if len(drives) == 1 and rows.size >= _MANY_DIRECTIONS:
        return Pattern(drives, 0, bool(precise[0])).factor(u)
    if not precise.any():
        return array_factor(drives, rows.ravel(), u.reshape(-1, 3), False).reshape(rows.shape)
    field = np.empty(rows.shape, complex)
    for more_digits in (False, True):
        chosen = precise[rows] == more_digits
        field[chosen] = array_factor(drives, rows[chosen], u[chosen], more_digits)
    return field


def array_factor(drives: Drives, rows: IntArray, u: FloatArray, precise: bool) -> ComplexArray:
    """F of rows (m,) toward unit vectors (m, 3), term by term. `precise` takes 31 digits."""
    geometry, weights = drives.geometry, drives.weights
    offsets, sets = geometry.offsets, drives.sets[rows]
    scans = (u - drives.steering[rows]) * drives.scales[rows, None]
    out = np.empty(len(u), complex)

    def job(part: slice) -> None:
        if precise:
            _precise_sum(offsets, geometry.remainders, weights, sets[part], scans[part], out[part])
        else:
            _sum(offsets, weights, sets[part], scans[part], out[part])

    cost = _SECONDS_PER_PRECISE_TERM if precise else _SECONDS_PER_TERM
    in_threads(job, len(u), len(u) * geometry.count * cost)
    return out


class Pattern:
    """One row, to be evaluated in many directions. A large lattice is then a Fourier series."""

    def __init__(self, drives: Drives, row: int, precise: bool) -> None:
        self._drives, self._row, self._precise = drives, row, precise
        self.weights: NDArray[Any] = drives.weights[drives.sets[row]]
        self.steering: FloatArray = drives.steering[row]
        self.scale = float(drives.scales[row])
        self.geometry, self.element = drives.geometry, drives.element._at(self.scale)

        direct = self.geometry.count * (_SECONDS_PER_PRECISE_TERM if precise else _SECONDS_PER_TERM)
        worthwhile = not precise and direct > fourier.SECONDS_PER_POINT
        lattice = self.geometry.lattice if worthwhile else None
        self._lattice = lattice if lattice and len(lattice.shape) < 3 else None
        self.seconds: float = _SECONDS_PER_DIRECTION + self.element._seconds_per_power
        self.seconds += fourier.SECONDS_PER_POINT if self._lattice else direct

    def without_idle_elements(self) -> "Pattern":
        """The same pattern. Zero weights can hide that an array is a line, or a coarser lattice."""
        if self._precise or (driven := self.weights != 0).all():
            return self
        drives = replace(
            self._drives[self._row : self._row + 1],
            geometry=Listed(self.geometry.positions.T[driven]),
            weights=self.weights[None, driven],
            sets=np.zeros(1, np.int64),
        )
        return Pattern(drives, 0, False)

    @cached_property
    def ceiling(self) -> float:
        """(Σ|w|)², which neither |F|² nor the intensity can pass."""
        return float(abs(self.weights).sum() ** 2)

    def factor(self, u: FloatArray) -> ComplexArray:
        """F toward unit vectors (..., 3)."""
        if self._lattice is None:
            return self._term_by_term(u)
        middle = self._lattice.origin + self._series.centre @ self._basis - self.geometry.centre
        turns = (u - self.steering) @ middle * self.scale
        return np.asarray(self._about_middle(u) * np.exp(1j * math.tau * turns))

    def factor_squared(self, u: FloatArray) -> FloatArray:
        """|F|²."""
        field = self._about_middle(u) if self._lattice else self._term_by_term(u)
        return np.square(field.real) + np.square(field.imag)

    def intensity(self, u: FloatArray) -> FloatArray:
        """E |F|²."""
        return self.element._power(u) * self.factor_squared(u)

    def _term_by_term(self, u: FloatArray) -> ComplexArray:
        flat = u.reshape(-1, 3)
        rows = np.full(len(flat), self._row)
        return array_factor(self._drives, rows, flat, self._precise).reshape(u.shape[:-1])

    def _about_middle(self, u: FloatArray) -> ComplexArray:
        turns = project(u.reshape(-1, 3) - self.steering, self._basis.T * self.scale)
        return self._series(turns).reshape(u.shape[:-1])

    @cached_property
    def _basis(self) -> FloatArray:
        assert self._lattice
        return np.vstack([np.zeros(3), self._lattice.basis])[-2:]

    @cached_property
    def _series(self) -> fourier.FourierSeries:
        assert self._lattice
        grid = self._lattice.grid(self.weights[None])
        return fourier.FourierSeries(grid.reshape(-1, self._lattice.shape[-1]))


@vector_kernel
def _sum(
    x: FloatArray, weights: NDArray[Any], sets: IntArray, scans: FloatArray, out: ComplexArray
) -> None:
    xs, ys, zs = x[0], x[1], x[2]
    for m in range(out.size):
        sx, sy, sz, own = scans[m, 0], scans[m, 1], scans[m, 2], weights[sets[m]]
        real = imag = 0.0
        for n in range(own.size):
            turns = sx * xs[n] + sy * ys[n] + sz * zs[n]
            cosine, sine = cos_turns(turns), sin_turns(turns)
            real += own[n].real * cosine - own[n].imag * sine
            imag += own[n].real * sine + own[n].imag * cosine
        out[m] = complex(real, imag)


@kernel
def _precise_sum(
    x: FloatArray,
    x_low: FloatArray,
    weights: NDArray[Any],
    sets: IntArray,
    scans: FloatArray,
    out: ComplexArray,
) -> None:
    """Rounding a scan only moves the direction. It is the terms that must not be rounded."""
    count = x.shape[1]
    high, low = np.empty(count), np.empty(count)
    for m in range(out.size):
        high[:], low[:] = 0, 0
        for axis in range(3):
            scan, upper, lower = (scans[m, axis], 0.0), x[axis], x_low[axis]
            for n in range(count):
                high[n], low[n] = add((high[n], low[n]), multiply((upper[n], lower[n]), scan))
        waves = cos_sin_turns(high, low)
        real = imag = (0.0, 0.0)
        for n, weight in enumerate(weights[sets[m]]):
            cosine, sine = (waves[0, 0, n], waves[0, 1, n]), (waves[1, 0, n], waves[1, 1, n])
            a, b = (weight.real, 0.0), (weight.imag, 0.0)
            real = add(real, add(multiply(a, cosine), multiply((-b[0], 0.0), sine)))
            imag = add(imag, add(multiply(a, sine), multiply(b, cosine)))
        out[m] = complex(real[0], imag[0])

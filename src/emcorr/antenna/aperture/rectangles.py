"""Illuminations of a rectangle: the product of two currents, or any smooth function."""

import math
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy import special

from emcorr.antenna.aperture import lags
from emcorr.antenna.aperture.factors import Factor
from emcorr.antenna.aperture.illumination import (
    RESOLVED,
    Function,
    Illumination,
    last_term,
    require_strength,
    sample,
)
from emcorr.antenna.line.currents import Current
from emcorr.antenna.line.transform import SECONDS_PER_TERM, transform
from emcorr.core.errors import InputError
from emcorr.core.quadrature import gauss_rule
from emcorr.core.types import ComplexArray, FloatArray

_NODES = (32, 64, 128, 256)
_MOST_STORED = 1 << 21  # lags, where the whole autocorrelation is held
_MOST_PRODUCTS = 1 << 22  # lags along a side times products, where it is not
_MOST_SECONDS = 600.0
_VALUES_AT_ONCE = 1 << 20


class Separable(Illumination):
    """One current along x, times one along y."""

    fill = 1.0

    def __init__(self, along_x: Current, along_y: Current) -> None:
        self._shapes, self.name = (along_x._shape, along_y._shape), f"{along_x} × {along_y}"

    def field(self, size: FloatArray, x: FloatArray, y: FloatArray) -> NDArray[Any]:
        """The product of the two shapes."""
        first, second = (
            shape.current(at, np.full(at.shape, side))
            for shape, at, side in zip(self._shapes, (x, y), size, strict=True)
        )
        return first * second

    def mean_square(self, size: FloatArray) -> float:
        """From their autocorrelations at zero lag."""
        return math.prod(
            float(shape.autocorrelation(np.zeros(1), np.array([side]))[0].real) / math.tau
            for shape, side in zip(self._shapes, size, strict=True)
        )

    def pattern(self, size: FloatArray, u: FloatArray, v: FloatArray) -> ComplexArray:
        """The product of their patterns."""
        return self._along(0, size, u) * self._along(1, size, v)

    def sums(self, size: FloatArray, steering: FloatArray, factor: Factor) -> lags.Sums:
        """Over the product of their autocorrelations."""
        x, y = map(lags.Axis, size, steering)
        along_x, along_y = self._along(0, size, x.offsets), self._along(1, size, y.offsets)
        return lags.of_products(x, y, along_x[None], along_y[None], factor)

    def _along(self, axis: int, size: FloatArray, cosines: FloatArray) -> ComplexArray:
        table = self._shapes[axis].table(np.array([size[axis]]))
        if cosines.size * table.power.size * SECONDS_PER_TERM > _MOST_SECONDS:
            raise InputError(
                f"The pattern of the current along {'xy'[axis]} would take over "
                f"{_MOST_SECONDS / 60:.0f} minutes. Give it fewer samples."
            )
        pattern = transform(table, np.zeros(1, np.int64), np.zeros(1), cosines * size[axis])
        return np.asarray(pattern.value / math.tau)


class Surface(Illumination):
    """A function as a series of Legendre polynomials in x and y, split into a few products."""

    fill, name = 1.0, "a function of x and y"
    advice = "For steps and kinks, use two currents, which may be piecewise or sampled."

    def __init__(self, function: Function) -> None:
        self._function = function
        for count in _NODES:
            nodes, weights = gauss_rule(count)
            values = sample(function, *np.meshgrid(2 * nodes - 1, 2 * nodes - 1, indexing="ij"))
            norms = np.sqrt(2 * np.arange(count) + 1)
            project = (legendre.legvander(2 * nodes - 1, count - 1) * norms).T * weights
            series = project @ values @ project.T
            sizes = abs(series) / (abs(series).max() or 1)
            self.roughness = float(max(sizes[-8:].max(), sizes[:, -8:].max()))
            if values.any() and self.roughness < RESOLVED:
                break
        require_strength(values)
        rows, columns = last_term(sizes.max(axis=1)), last_term(sizes.max(axis=0))
        left, strengths, right = np.linalg.svd(series[:rows, :columns], full_matrices=False)
        rank = last_term(strengths / strengths[0])
        self._square = float(strengths @ strengths)
        self._series = (left * strengths).T[:rank] * norms[:rows], right[:rank] * norms[:columns]

    def field(self, size: FloatArray, x: FloatArray, y: FloatArray) -> NDArray[Any]:
        """The function itself."""
        return sample(self._function, x, y)

    def mean_square(self, size: FloatArray) -> float:
        """By Parseval's theorem."""
        return self._square

    def pattern(self, size: FloatArray, u: FloatArray, v: FloatArray) -> ComplexArray:
        """The sum of the products."""
        out = np.empty(u.size, complex)
        at_once = _VALUES_AT_ONCE // _NODES[-1]
        for first in range(0, u.size, at_once):
            part = slice(first, first + at_once)
            out[part] = (self._along(0, size, u[part]) * self._along(1, size, v[part])).sum(axis=0)
        return out

    def sums(self, size: FloatArray, steering: FloatArray, factor: Factor) -> lags.Sums:
        """From the whole autocorrelation, or from its products if they are the smaller."""
        x, y = map(lags.Axis, size, steering)
        whole, rank = x.period * y.period, len(self._series[0])
        products = rank**2 * (x.period + y.period)
        if whole > _MOST_STORED and products > _MOST_PRODUCTS:
            raise InputError(
                f"This illumination is a sum of {rank} products of a function of x and one of y, "
                f"which is too many for {size[0]:,.0f} × {size[1]:,.0f} wavelengths. Any function "
                f"can be had up to 250 × 250, and a smoother one beyond. {self.advice}"
            )
        along_x, along_y = self._along(0, size, x.offsets), self._along(1, size, y.offsets)
        if whole <= min(_MOST_STORED, products):
            return lags.of_spectrum(x, y, abs(along_x.T @ along_y) ** 2, factor)
        return lags.of_products(x, y, along_x, along_y, factor)

    def _along(self, axis: int, size: FloatArray, cosines: FloatArray) -> ComplexArray:
        """The mean of P_n(x) exp(jzx) is jⁿ j_n(z)."""
        series, z = self._series[axis], math.pi * size[axis] * cosines
        n = np.arange(series.shape[1])
        bessel = special.spherical_jn(n[:, None], abs(z)) * np.where(z < 0, -1, 1) ** n[:, None]
        return np.asarray(series * 1j ** (n % 4) @ bessel)

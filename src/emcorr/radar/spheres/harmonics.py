"""Heights as a series of spherical harmonics: its values and slopes, and its fit to a map."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import fft, special

from emcorr.core.compiled import vector_kernel
from emcorr.core.fourier import FourierSeries
from emcorr.core.types import ComplexArray, FloatArray

# The recurrence starts from sin^m θ. Up to this degree, one that underflows would stay negligible.
MOST_DEGREE = 1000
_NEGLIGIBLE = 1e-280


class Harmonics:
    """H = Re Σ coefficients[l, m] P_lm(cos θ) exp(jmφ), where P_lm cos mφ has unit mean square."""

    def __init__(self, coefficients: ComplexArray) -> None:
        self.coefficients, self.degree = coefficients, len(coefficients) - 1

    def heights(self, theta: FloatArray, phi: FloatArray) -> FloatArray:
        """H at scattered points of one shape."""
        turns = np.stack([theta.ravel(), phi.ravel()], axis=1) / math.tau
        return self._series(turns).real.reshape(theta.shape)

    def rings(self, theta: FloatArray, count: int, start: float) -> FloatArray:
        """H, ∂H/∂θ and ∂H/∂φ / sin θ on rings off the poles, at φ = start + 2πn/count.

        `count` must be more than twice the degree.
        """
        order = np.arange(self.degree + 1)
        factors = np.where(order, 0.5, 1) * np.exp(1j * order * start)
        spectra = self._by_order(theta, factors, count // 2 + 1)
        return np.asarray(fft.irfft(spectra, count, norm="forward", overwrite_x=True))

    def _by_order(self, theta: FloatArray, factors: ComplexArray, orders: int) -> ComplexArray:
        """Those of exp(jmφ) in the three values of `rings`, times `factors`: (3, rings, orders)."""
        spectra = np.zeros((3, theta.size, orders), complex)
        _sum_degrees(self._terms, factors, np.cos(theta), np.sin(theta), spectra)
        return spectra

    @cached_property
    def _terms(self) -> FloatArray:
        """The factors [m, l] of P_lm in H and in sin θ P_l' = l cos θ P_l - root P_(l-1).

        They are three complex numbers, as six real ones.
        """
        order = np.arange(self.degree + 1)
        degree = order[:, None]
        root = np.sqrt(np.abs((degree**2 - order**2) * (2 * degree + 1) / (2 * degree - 1)))
        lowered = np.zeros_like(self.coefficients)
        lowered[:-1] = (root * self.coefficients)[1:]
        terms = np.stack([self.coefficients.T, (degree * self.coefficients).T, lowered.T], axis=2)
        return np.ascontiguousarray(terms, complex).view(float)

    @cached_property
    def _series(self) -> FourierSeries:
        """H as a Fourier series in both angles, with θ carried on through the poles."""
        rows = self.degree + 1
        theta = (np.arange(rows) + 0.5) * (math.pi / rows)
        series = _in_theta(self._by_order(theta, np.ones(rows, complex), rows)[0], False)
        return FourierSeries(np.pad(series, ((0, 0), (self.degree, 0))))


def from_map(heights: FloatArray, poles: bool, start: float, degree: int) -> Harmonics:
    """The harmonics of the trigonometric interpolant of a map, whose first column is at `start`.

    The rows run from pole to pole in equal steps: from the `poles` themselves, or half a step in.
    """
    spectra = fft.rfft(heights, norm="forward")[:, : min(degree, (heights.shape[1] - 1) // 2) + 1]
    series = _in_theta(spectra * np.exp(-1j * start * np.arange(spectra.shape[1])), poles)
    highest = len(series) // 2
    theta, weights = latitudes((highest + degree) // 2 + 1)
    waves = np.exp(1j * np.outer(theta, np.arange(-highest, highest + 1)))
    return project(waves @ series, theta, weights, degree)


def latitudes(count: int) -> tuple[FloatArray, FloatArray]:
    """The angles and weights of the Gauss rule in cos θ."""
    nodes, weights = special.roots_legendre(count)
    return np.arccos(nodes), weights


def project(
    spectra: ComplexArray, theta: FloatArray, weights: FloatArray, degree: int
) -> Harmonics:
    """The harmonics of heights, from the means of H exp(-jmφ) round the rings of `latitudes`."""
    coefficients = np.zeros((degree + 1, degree + 1), complex)
    weighted = spectra.T * (weights / 2)
    for m, (ring, table) in enumerate(zip(weighted, _legendre_tables(degree, theta), strict=False)):
        coefficients[m:, m] = table @ ring.real + 1j * (table @ ring.imag)
    return Harmonics(coefficients)


def _in_theta(spectra: ComplexArray, poles: bool) -> ComplexArray:
    """From (rings, orders) to the factors of exp(jnθ), for n from -N to N."""
    beyond = (spectra[-2:0:-1] if poles else spectra[::-1]) * (-1) ** np.arange(spectra.shape[1])
    series = fft.fft(np.concatenate([spectra, beyond]), axis=0, norm="forward")
    n = np.arange(1 - len(series) // 2, len(series) // 2)
    return np.asarray(series[n] * np.exp(0j if poles else -1j * math.pi * n[:, None] / len(series)))


def _legendre_tables(degree: int, theta: FloatArray) -> Iterator[FloatArray]:
    """For each order m in turn, P_lm(cos θ) for l from m up. The next one overwrites it."""
    cos, sin = np.cos(theta), np.sin(theta)
    table, sectoral = np.empty((degree + 1, theta.size)), np.ones(theta.size)
    for m in range(degree + 1):
        _recur(m, cos, sin, sectoral, table[m:])
        yield table[m:]


@vector_kernel
def _recur(m: int, cos: FloatArray, sin: FloatArray, first: FloatArray, table: FloatArray) -> None:
    """Raise `first` to P_mm from the order before, and fill the table upward in degree."""
    if m:
        step = math.sqrt(3 if m == 1 else 1 + 0.5 / m)
        for i in range(cos.size):
            first[i] = step * sin[i] * first[i] if abs(first[i]) > _NEGLIGIBLE else 0.0
    for i in range(cos.size):  # as a slice, this would take seconds to compile
        table[0, i] = first[i]
    before = 0.0
    for row in range(1, len(table)):
        factor = math.sqrt((4 * (m + row) ** 2 - 1) / (row * (2 * m + row)))
        this, last, earlier = table[row], table[row - 1], table[max(row - 2, 0)]
        for i in range(cos.size):
            this[i] = factor * (cos[i] * last[i] - before * earlier[i])
        before = 1 / factor


@vector_kernel
def _sum_degrees(
    terms: FloatArray,
    factors: ComplexArray,
    cos: FloatArray,
    sin: FloatArray,
    spectra: ComplexArray,
) -> None:
    """Fill in `Harmonics._by_order`, one order at a time."""
    size, rings = len(terms), cos.size
    table, sectoral = np.empty((size, rings)), np.ones(rings)
    for m in range(size):
        _recur(m, cos, sin, sectoral, table[m:])
        sums = terms[m, m:].T @ table[m:]
        for i in range(rings):
            plain = complex(sums[0, i], sums[1, i]) * factors[m]
            slope = complex(cos[i] * sums[2, i] - sums[4, i], cos[i] * sums[3, i] - sums[5, i])
            spectra[0, i, m] = plain
            spectra[1, i, m] = slope * factors[m] * (1 / sin[i])
            spectra[2, i, m] = plain * complex(0, m * (1 / sin[i]))

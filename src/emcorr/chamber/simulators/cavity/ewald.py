"""The Green's function of a rectangle with Dirichlet walls, by Ewald's sum.

With (∇² + k²)G = −δ and time as exp(+jωt), for any s > 0::

    G = Σ_modes ψ(r) ψ(r′) exp(−(k_mn² − k²)s)/(k_mn² − k²)
        + Σ_images ± Σ_q (k²s)^q E_{q+1}(R²/4s)/(4π q!)

Where the two points coincide, the free-space part −(j/4)H0⁽²⁾(kR) is left out.
"""

import math

import numpy as np
from scipy import special
from scipy.interpolate import BarycentricInterpolator

from emcorr.core.compiled import vector_kernel
from emcorr.core.types import BoolArray, ComplexArray, FloatArray, IntArray

WIDEST = 1.25  # the ratio of the ends of a band

_SPLIT = 7.0  # |k|²s. The two sums cancel by its exponential
_CUT = 27.0  # terms are kept while k_mn²s or R²/4s is below this
_ORDERS = np.arange(40)  # of q
_NODES = 24  # a pole one bandwidth from the centre leaves (2 + √3)^−24 = 2e-14
_CACHED = 2**19  # products of modes formed at once


def mode_count(size: FloatArray, wavenumber: float) -> float:
    """About how many modes the sum takes, by Weyl's law."""
    return float(size.prod() * _CUT / (4 * math.pi * _parameter(size, wavenumber, _SPLIT)))


def _parameter(size: FloatArray, wavenumber: float, split: float) -> float:
    """Ewald's s, small enough that only the source and its eight nearest images count."""
    return min(split / wavenumber**2, float(size.min()) ** 2 / (4 * _CUT))


class Green:
    """G in a box of `size`, over a band of wavenumbers `k` that have one imaginary part.

    Only the modes in and beside the band vary quickly with k. The rest of the sum is taken at a
    few Chebyshev nodes and interpolated.
    """

    def __init__(self, size: FloatArray, k: ComplexArray, split: float = _SPLIT) -> None:
        self._size = size
        self._s = s = _parameter(size, float(abs(k).max()), split)
        self._axes = [
            np.arange(1, side * math.sqrt(_CUT / s) / math.pi) * (math.pi / side) for side in size
        ]
        squares = np.add.outer(self._axes[0] ** 2, self._axes[1] ** 2)
        centre, half = (k.real.max() + k.real.min()) / 2, np.ptp(k.real) / 2
        nodes, self._spread = k, np.eye(k.size)
        if k.size > _NODES and half:
            unit = np.cos(math.pi * (np.arange(_NODES) + 0.5) / _NODES)
            nodes = centre + half * unit + 1j * k.imag[0]
            basis = BarycentricInterpolator(unit, np.eye(_NODES), rng=0)
            self._spread = basis((k.real - centre) / half).T

        def weighted(chosen: BoolArray, at: ComplexArray) -> tuple[IntArray, ComplexArray]:
            detuning = squares[chosen][:, None] - at**2
            return np.flatnonzero(chosen), 4 / size.prod() * np.exp(-detuning * s) / detuning

        near = abs(np.sqrt(squares) - centre) < 2 * half
        self._near = weighted(near, k)
        self._far = weighted(~near & (squares * s < _CUT), nodes)
        self._series = (nodes**2 * s) ** _ORDERS[:, None] / special.factorial(_ORDERS)[:, None]
        self._regular = np.euler_gamma + np.log(nodes**2 * s) + 1j * math.pi

    def between(self, points: FloatArray, first: IntArray, second: IntArray) -> ComplexArray:
        """G from points[first] to points[second], by pair and wavenumber."""
        along, across = (np.sin(np.outer(points[:, i], self._axes[i])) for i in (0, 1))
        shapes = (along[:, :, None] * across[:, None, :]).reshape(len(points), -1)
        smooth = _mode_sum(shapes, *self._far, first, second)
        smooth += self._image_sum(points[first], points[second])
        return np.asarray(_mode_sum(shapes, *self._near, first, second) + smooth @ self._spread)

    def _image_sum(self, here: FloatArray, there: FloatArray) -> ComplexArray:
        mirrored = np.stack([there, -there, 2 * self._size - there], axis=-1)
        gaps = (here[..., None] - mirrored) ** 2 / (4 * self._s)
        x = gaps[:, 0, :, None] + gaps[:, 1, None, :]
        pair, i, j = np.nonzero(x < _CUT)
        terms = special.expn(_ORDERS + 1, x[pair, i, j, None])
        terms[np.isinf(terms)] = 0  # E_1(0), for which `_regular` stands
        sums = np.zeros((len(here), _ORDERS.size))
        np.add.at(sums, pair, np.where((i > 0) == (j > 0), 1, -1)[:, None] * terms)
        total = sums @ self._series
        total[x[:, 0, 0] == 0] += self._regular
        return np.asarray(total / (4 * math.pi))


def _mode_sum(
    shapes: FloatArray, modes: IntArray, weights: ComplexArray, first: IntArray, second: IntArray
) -> ComplexArray:
    shapes = shapes.take(modes, axis=1)
    total = np.empty((first.size, weights.shape[1]), complex)
    rows = max(_CACHED // max(modes.size, 1), 16)
    for start in range(0, first.size, rows):
        part = slice(start, start + rows)
        products = _products(shapes, first[part], second[part])
        np.matmul(products, weights.view(float), out=total[part].view(float))
    return total


@vector_kernel
def _products(shapes: FloatArray, first: IntArray, second: IntArray) -> FloatArray:
    """`shapes[first] * shapes[second]`, in one pass."""
    products = np.empty((first.size, shapes.shape[1]))
    for pair in range(first.size):
        here, there = shapes[first[pair]], shapes[second[pair]]
        for mode in range(here.size):
            products[pair, mode] = here[mode] * there[mode]
    return products

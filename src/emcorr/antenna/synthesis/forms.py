"""An array's power and spread as Hermitian forms in its weights, and the weights with nulls."""

import math
from typing import NamedTuple

import numpy as np

from emcorr.antenna.array.geometry import Listed
from emcorr.antenna.directions import angles
from emcorr.antenna.elements.base import Element
from emcorr.antenna.elements.kernels import PAIRS
from emcorr.antenna.synthesis.quadratic import Matrix
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray

_ROWS_AT_ONCE = 32
_SAME_NULL = 1e-13  # a singular value below this share of the largest adds no condition
_NO_BEAM = 1e-9  # the field that the nulls leave toward the beam, over that of uniform weights


def spread_axes(positions: FloatArray, wavelength: float) -> FloatArray:
    """The axes (1 to 3, 3) along which a layout extends, and so can narrow its beam.

    Along any other the pattern has a mirror image or a cone, which no weights remove.
    """
    axes, (length, width, depth) = Listed(positions).box
    if width <= min(length / 10, wavelength / 20):
        return axes[:1]
    return axes[:2] if depth <= width / 10 else axes


def power_form(positions: FloatArray, wavelength: float, element: Element) -> Matrix:
    """M, such that wᴴMw is the mean intensity over that of one element."""
    return _forms(positions, wavelength, element, np.ones((1, 1))).squeeze(0)


def spread_forms(
    positions: FloatArray, wavelength: float, element: Element, u: FloatArray, axes: FloatArray
) -> tuple[Matrix, Matrix]:
    """M₂ and M, such that wᴴM₂w / wᴴMw is the mean square distance from `u` along the axes."""
    onto = axes.T @ axes
    second = [onto[m, n] * (1 if m == n else 2) for m, n in PAIRS]
    mix = np.array([[u @ onto @ u, *(-2 * onto @ u), *second], np.eye(4 + len(PAIRS))[0]])
    spread, power = _forms(positions, wavelength, element, mix)
    return spread, power


def _forms(positions: FloatArray, wavelength: float, element: Element, mix: FloatArray) -> Matrix:
    """Sums of the element's kernels, one for each row of `mix`. Each pair is taken once."""
    x, count = positions.T, len(positions)
    out = np.empty((len(mix), count, count), complex)
    for first in range(0, count, _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        a, b = x[:, rows].copy(), x[:, first:].copy()
        kernels = element._kernels(a, b, 1 / wavelength, mix.shape[1] > 1)
        block = np.tensordot(mix / element._mean_power, kernels, 1)
        out[:, first:, rows], out[:, rows, first:] = block.mT, block.conj()
    return _real_if_it_is(out)


class Allowed(NamedTuple):
    """The weights that have the nulls: the last column of `fixed`, plus any y across all of them.

    The columns are orthonormal, and y adds no field toward the beam. So the weights have the
    sensitivity `least` (1 + |y|²).
    """

    fixed: Matrix
    least: float

    def basis(self) -> Matrix:
        """Orthonormal columns, such that the weights are basis @ (1, y)."""
        free = np.linalg.qr(self.fixed, mode="complete")[0][:, self.fixed.shape[1] :]
        return np.column_stack([self.fixed[:, -1], free])


def allowed(beam: ComplexArray, nulls: ComplexArray, directions: FloatArray) -> Allowed:
    """From the steering phases of the beam (n,) and of the nulls (m, n) in these directions."""
    count = len(beam)
    for null, u in zip(nulls, directions, strict=True):
        if count > 1 and np.abs(null / beam - null[0] / beam[0]).max() < _NO_BEAM:
            raise InputError(
                "The null at θ = {:.6g}°, φ = {:.6g}° would cancel the beam: ".format(
                    *np.degrees(angles(u))
                )
                + "to this layout the two directions are alike (the same, mirror images, on one "
                "cone, or grating lobes). Move the null or the beam."
            )
    vectors, sizes, _ = np.linalg.svd(_real_if_it_is(nulls.T), full_matrices=False)
    rank = np.count_nonzero(sizes > _SAME_NULL * sizes.max(initial=0))
    if rank >= count:
        raise InputError(
            f"{count:,} element(s) can hold at most {count - 1:,} null(s) beside a beam, but "
            f"{len(nulls):,} are asked for. Use fewer nulls, or more elements."
        )
    conditions = np.column_stack([vectors[:, :rank], _real_if_it_is(beam)])
    fixed, triangle = np.linalg.qr(conditions)
    field = triangle[rank, rank]
    if abs(field) < _NO_BEAM * math.sqrt(count):
        raise InputError(
            f"The {len(nulls):,} nulls leave no field toward the beam. Use fewer, or move them "
            "away from it."
        )
    return Allowed(fixed * (field / abs(field)), float(abs(field) ** -2))


def _real_if_it_is(values: Matrix) -> Matrix:
    """Real arithmetic is four times as fast."""
    return values if values.imag.any() else np.ascontiguousarray(values.real)

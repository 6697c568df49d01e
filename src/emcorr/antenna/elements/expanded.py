"""Elements whose lag kernels come from their spherical harmonics."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emcorr.antenna.directions import unit_vectors
from emcorr.antenna.elements import harmonics
from emcorr.antenna.elements.base import Element
from emcorr.antenna.elements.harmonics import MOST_DEGREE
from emcorr.antenna.elements.kernels import WITH_MOMENTS
from emcorr.core.types import FloatArray


class Expanded(Element):
    """A subclass gives `_power`, its `_degree`, and its `_order` about the pole of its `_frame`."""

    _closed_form = False
    _imaged = False  # whether E is the upper half of a smooth pattern that mirrors in the ground

    @property
    def _frame(self) -> FloatArray:
        """Three axes as rows. Over ground the last is z."""
        return np.eye(3)

    @cached_property
    def _mean_power(self) -> float:
        return float(self._harmonics(0, False)[0, 0, 0, 0])

    def _kernels(self, a: FloatArray, b: FloatArray, scale: float, moments: bool) -> NDArray[Any]:
        lags = (a[:, :, None] - b[:, None, :]).reshape(3, -1) * scale
        degree = self._last_degree(abs(lags).max(axis=1, initial=0), moments)
        out = np.empty((WITH_MOMENTS if moments else 1, lags.shape[1]), complex)
        local = np.einsum("ij,jn->in", self._frame, lags, order="C")
        harmonics.evaluate(self._harmonics(degree, moments), local, out)
        kernels = out.reshape(-1, a.shape[1], b.shape[1])
        return kernels.real.copy() if self._even and not moments else kernels

    def _seconds(self, extent: FloatArray, moments: bool) -> float:
        typical = harmonics.reach(math.pi * math.hypot(*extent))
        degree = min(self._last_degree(extent, moments), typical)
        terms = degree * (min(self._order + 2 * moments, degree / 2) + 1)
        return 4e-8 + 1.5e-9 * degree + terms * (3e-9 if moments else 6e-10)

    def _seconds_to_begin(self, extent: FloatArray, moments: bool) -> float:
        degree = self._last_degree(extent, moments)
        values = (degree + self._degree + 20) * (self._order + 1 + 2 * moments)
        return 3e-4 + values * (3 * self._seconds_per_power + degree * (4e-9 if moments else 8e-10))

    def _truncation(self, extent: FloatArray) -> float:
        """Harmonics of the horizon that are left out add about E/|x| there to a kernel."""
        within = harmonics.reach(math.tau * math.hypot(*extent)) <= MOST_DEGREE
        if within or self._ends(extent, False):
            return 0.0
        rim = unit_vectors(math.pi / 2 - 1 / MOST_DEGREE**0.5, np.linspace(0, math.tau, 361))
        return float(self._power(rim).max()) / (MOST_DEGREE * self._mean_power)

    def _ends(self, extent: FloatArray, moments: bool) -> bool:
        """Whether the element's degree ends the sum. Level lags see only the even part of E."""
        return not self._grounded or (self._imaged and not extent[2] and not moments)

    def _last_degree(self, extent: FloatArray, moments: bool) -> int:
        """Enough for lags of up to these extents; rounded up, so that tiles share harmonics."""
        needed = max(harmonics.reach(math.tau * math.hypot(*extent)), 32)
        degree = min(1 << (needed - 1).bit_length(), MOST_DEGREE)
        return min(degree, self._degree + 2 * moments) if self._ends(extent, moments) else degree

    def _harmonics(self, degree: int, moments: bool) -> FloatArray:
        known: dict[tuple[int, bool], FloatArray] = self.__dict__.setdefault("_known", {})
        if (degree, moments) not in known:
            span = math.pi / 2 if self._grounded else math.pi
            known[degree, moments] = harmonics.coefficients(
                self._power, self._frame, span, (self._degree, self._order), degree, moments
            )
        return known[degree, moments]

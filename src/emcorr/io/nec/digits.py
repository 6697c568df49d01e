"""The numbers that NEC printed, and what their rounding costs.

NEC prints the geometry twice, to four or five decimals: in wavelengths and in metres.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from emcorr.antenna.directions import unit_vectors
from emcorr.antenna.segments.model import Segments
from emcorr.core import caveats
from emcorr.core.types import ComplexArray, FloatArray

COARSE = 0.005  # a standard error of the power, above which the digits are too few
_TRIALS = 8
_CURRENT_DIGITS = 5


class Geometry(NamedTuple):
    """Columns x, y, z and length in metres, and the worth of the last digit of each column."""

    values: FloatArray
    steps: FloatArray


@dataclass(frozen=True, slots=True, eq=False)
class Printed:
    """The geometry from each table that holds all of it, α and β in degrees, and the currents."""

    geometries: tuple[Geometry, ...]
    angles: FloatArray
    currents: ComplexArray
    wavelength: float

    def best(self, ground: bool) -> tuple[Segments, float]:
        """The segments and the error of their power. The first table serves unless it is coarse."""
        found = []
        for geometry in self.geometries:
            segments = self._segments(geometry.values, self.angles, self.currents, ground)
            found.append((segments, self._error(segments, geometry)))
            if found[-1][1] <= COARSE:
                break
        return min(found, key=lambda pair: pair[1])

    def _segments(
        self, values: FloatArray, angles: FloatArray, currents: ComplexArray, ground: bool
    ) -> Segments:
        vectors = values[:, 3:] * unit_vectors(*np.radians([90 - angles[:, 0], angles[:, 1]]))
        return Segments(values[:, :3], vectors, currents, wavelength=self.wavelength, ground=ground)

    def _error(self, segments: Segments, geometry: Geometry) -> float:
        """The r.m.s. relative change of the power when each number moves within its last digit."""
        if not self.currents.any():
            return 0.0
        if not (power := segments.radiated_power()):
            return math.inf
        random = np.random.default_rng(0)
        parts = np.column_stack([self.currents.real, self.currents.imag])
        steps = 10 ** (np.floor(np.log10(abs(parts) + 1e-300)) + 1 - _CURRENT_DIGITS)
        changes = []
        with caveats.collect():  # they are about the trials
            for _ in range(_TRIALS):
                trial = self._segments(
                    _shaken(geometry.values, geometry.steps, random),
                    _shaken(self.angles, np.array(1e-4), random),
                    _shaken(parts, steps, random) @ np.array([1, 1j]),
                    segments.ground,
                )
                changes.append(trial.radiated_power() / power - 1)
        return math.hypot(*changes) / math.sqrt(_TRIALS)


def _shaken(values: FloatArray, steps: FloatArray, random: np.random.Generator) -> FloatArray:
    """Numbers of a column that print alike are taken to be alike, so their errors add up."""
    shifts = np.empty_like(values)
    for column, sizes in enumerate(abs(values.T)):
        distinct, which = np.unique(sizes, return_inverse=True)
        shifts[:, column] = random.uniform(-0.5, 0.5, distinct.size)[which]
    return np.asarray(values + np.sign(values) * shifts * steps)

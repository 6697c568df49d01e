"""The frequencies of a sweep that can be turned into delays, and the transform that does it."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse

from emcorr.chamber.grids import grid_of
from emcorr.core.errors import AccuracyError
from emcorr.core.types import ComplexArray, FloatArray, IntArray

FEWEST = 24  # frequencies: 95 % of them must leave a window of 20 delays, after the peak
_HOLES = 0.05  # the share of equal steps that may be missing
_JOIN = 0.1  # a step that differs from the last by this share begins a new segment
_REACH = 10  # grid points on either side, for Gaussian gridding to 1e-9


@dataclass(frozen=True, slots=True, eq=False)
class Steps:
    """Rising frequencies, and the `size` delays that they give in a record of 1/`step`.

    `columns` index the campaign. `places` count steps from the first frequency: whole numbers for
    equal steps. Steps that change smoothly, as in a logarithmic sweep, count by the widest.
    """

    columns: IntArray
    hertz: FloatArray
    places: FloatArray
    step: float
    even: bool

    @property
    def size(self) -> int:
        """The number of delays."""
        return int(self.places[-1]) + 1

    @property
    def delay(self) -> FloatArray:
        """The delays, in s."""
        return np.arange(self.size) / (self.size * self.step)

    @property
    def jitter(self) -> float:
        """How far a frequency lies off its place, at most, in steps."""
        return float(abs((self.hertz - self.hertz[0]) / self.step - self.places).max())

    def taper(self, places: FloatArray) -> FloatArray:
        """Hann's, scaled so that a profile sums to the mean power."""
        span = self.places[-1]
        hann: FloatArray = np.sin(np.pi * places / span) ** 2 / math.sqrt(3 * span * self.size / 8)
        return hann

    def responses(self, sweeps: ComplexArray) -> ComplexArray:
        """Σ taper × sweep × exp(2πj f t) over the last axis, at each delay t."""
        tapered = sweeps * self.taper(self.places)
        if not self.even:
            return _gridded(tapered * np.gradient(self.places), self.places, self.size)
        return np.asarray(fft.ifft(self.on_grid(tapered), norm="forward"))

    def on_grid(self, values: NDArray[Any]) -> NDArray[Any]:
        """Values at equal steps, with zeros where a frequency is missing."""
        if self.columns.size == self.size:
            return values
        filled = np.zeros((*values.shape[:-1], self.size), values.dtype)
        filled[..., self.places.astype(int)] = values
        return filled


def widest(hertz: FloatArray, columns: IntArray) -> Steps:
    """Of these columns, the segment that spans most, and so resolves the shortest delays."""
    if found := segments(hertz, columns):
        return max(found, key=lambda steps: steps.hertz[-1] - steps.hertz[0])
    if (count := np.unique(hertz[columns]).size) < FEWEST:
        raise AccuracyError(
            f"A delay profile needs at least {FEWEST} frequencies, and there "
            f"{'is' if count == 1 else 'are'} {count}. For a decay time τ, sweep at least 5/τ in "
            "steps of at most 1/(5τ): 5 MHz in steps of 200 kHz for 1 µs."
        )
    raise AccuracyError(
        f"No {FEWEST} frequencies in a row have equal or smoothly changing steps, so they give no "
        "delay profile. Measure a linear sweep."
    )


def segments(hertz: FloatArray, columns: IntArray) -> list[Steps]:
    """The runs of equal or smoothly changing steps. A repeated frequency counts once."""
    rising, first = np.unique(hertz[columns], return_index=True)
    columns = columns[first]
    if rising.size < FEWEST:
        return []
    if whole := _equal(rising, columns):
        return [whole]
    ratios = np.diff(np.log(np.diff(rising)))
    joins = [0, *(np.flatnonzero(abs(ratios) > _JOIN) + 1), rising.size - 1]
    runs = (slice(start, stop + 1) for start, stop in pairwise(joins))
    return [
        _equal(rising[run], columns[run]) or _smooth(rising[run], columns[run])
        for run in runs
        if run.stop - run.start >= FEWEST
    ]


def _equal(rising: FloatArray, columns: IntArray) -> Steps | None:
    grid = grid_of(rising)
    if grid is None or np.mean(grid.states < 0) > _HOLES:
        return None
    return Steps(columns, rising, np.flatnonzero(grid.states >= 0).astype(float), grid.step, True)


def _smooth(rising: FloatArray, columns: IntArray) -> Steps:
    step = float(np.diff(rising).max())
    return Steps(columns, rising, (rising - rising[0]) / step, step, False)


def _gridded(values: ComplexArray, places: FloatArray, size: int) -> ComplexArray:
    """Σ values × exp(2πj places k/size) for k below `size`, at places that need not be whole.

    Greengard and Lee, "Accelerating the nonuniform fast Fourier transform": spread each value on
    a grid twice as fine with a Gaussian, transform, and divide by the Gaussian's transform.
    """
    half, width = size // 2, _REACH / (3 * np.pi) * 4
    near = np.rint(2 * places)[:, None] + np.arange(-_REACH, _REACH + 1)
    gaussian = np.exp(-((near - 2 * places[:, None]) ** 2) / width)
    rows = np.repeat(np.arange(places.size), near.shape[1])
    where = (rows, near.astype(int).ravel() % (2 * size))
    spread = sparse.csr_array((gaussian.ravel(), where), (places.size, 2 * size))
    fine = (values * np.exp(2j * np.pi * places * half / size)) @ spread
    k = np.arange(size) - half
    transform = math.sqrt(np.pi * width) * np.exp(-width * (np.pi * k / (2 * size)) ** 2)
    return np.asarray(fft.ifft(fine, norm="forward")[..., k] / transform)

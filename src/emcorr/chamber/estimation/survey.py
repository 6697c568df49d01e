"""What holds for a whole campaign: how its sweeps close, drift and repeat, and how they cohere.

One sweep is too noisy to show these things, so each is judged on a sum over frequencies, every
sweep scaled to unit power. A few hundred frequencies settle them, so of a larger campaign the sums
take that many, evenly spread.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from emcorr.chamber.estimation.lags import squared_transform
from emcorr.chamber.estimation.periodogram import FEWEST_STEPS, Periodogram
from emcorr.chamber.estimation.stationarity import Segments
from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.chamber.flags import Flag
from emcorr.core.compiled import vector_kernel
from emcorr.core.types import ComplexArray, FloatArray, IntArray

_SAMPLE = 256
_MOST_KEPT = 1 << 20  # values
_RUNS, _ANCHORS = 8, 8  # the coherence is from so many runs, and so many frequencies in each
_HIGHEST_SYMMETRY = 12


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Survey:
    """The findings."""

    periodogram: Periodogram
    flags: Flag
    coherence: FloatArray  # [i]: the correlation of estimates that are i frequencies apart
    apart: int  # so many frequencies apart, they are as good as independent
    jaggedness: float  # Σ S² over what neighbouring lines make of it
    copies: float  # how often a turn holds each sample: the symmetry, or less if that is imperfect


def survey(sweeps: Sweeps, reach: int) -> Survey:
    """Survey the sweeps, with their coherence up to `reach` frequencies apart."""
    coherence = _coherence(sweeps, reach)
    sample = _Sample(sweeps, _coherent_run(coherence))
    flags, apart, jaggedness = _jumps(sample), min(math.ceil(4 * sample.run), 256), 1.0
    is_open = not sweeps.periodic or Flag.NOT_CLOSED in flags
    detrended = is_open and (sweeps.periodic or _drifts(sample))
    length = _before_repeat(sample, detrended) if is_open else sweeps.length
    periodogram = Periodogram(length, is_open, detrended, 1, sweeps.is_power)

    spectrum = sample.mean(lambda x: _unit_rows(periodogram.squares(x)))
    symmetry, copies = (1, 1.0) if is_open else _symmetry(sample, spectrum)
    periodogram = replace(periodogram, symmetry=symmetry)
    if length >= FEWEST_STEPS and spectrum.any():
        jaggedness = _jaggedness(sample, periodogram, max(apart, 16), coherence)
        if (segments := Segments(spectrum, periodogram)).can_tell:
            differ = segments.differ(sample.mean(segments.shares), sample.independent)
            flags |= Flag.NON_STATIONARY * differ | Flag.DRIFT * (detrended and not sweeps.periodic)
    flags |= Flag.REPEATS * (length < sweeps.length)
    flags |= Flag.SYMMETRIC_STIRRER * (symmetry > 1)
    return Survey(
        periodogram=periodogram,
        flags=Flag(flags),
        coherence=coherence,
        apart=apart,
        jaggedness=jaggedness,
        copies=copies,
    )


@dataclass(frozen=True)
class _Sample:
    """The frequencies that the sums take. `run` neighbours count as one."""

    sweeps: Sweeps
    run: float
    _kept: dict[int, ComplexArray] = field(default_factory=dict)  # blocks that were read before

    @cached_property
    def which(self) -> IntArray:
        usable = np.flatnonzero(self.sweeps.missing < self.sweeps.length - 1)
        return _spread(usable if usable.size else np.zeros(1, int), _SAMPLE)

    @property
    def independent(self) -> float:
        return max(min(self.which.size, len(self.sweeps) / self.run), 1.0)

    @property
    def count(self) -> float:
        """The number of frequencies for the limits, which allow for runs of about four."""
        return min(self.which.size, max(4 * self.independent - 3, 1.0))

    @property
    def limit(self) -> float:
        """The ratio of two mean squares that chance does not reach."""
        return 3 + 25 / math.sqrt(self.count) + 500 / self.count * self.sweeps.is_power

    def mean(self, function: Callable[[ComplexArray], NDArray[Any]]) -> NDArray[Any]:
        """The mean over the frequencies of a function that gives a row for each sweep."""
        parts = self.sweeps.in_blocks(lambda i: function(self._read(i)).sum(axis=0), self.which)
        return np.asarray(sum(parts) / self.which.size)

    def _read(self, block: IntArray) -> ComplexArray:
        if (x := self._kept.get(block[0])) is None:
            x = self.sweeps.stirred(block)
            if self.which.size * self.sweeps.length <= _MOST_KEPT:
                self._kept[block[0]] = x
        return x


def _spread(indices: IntArray, most: int) -> IntArray:
    return np.unique(indices[np.linspace(0, indices.size - 1, most).round().astype(int)])


def _unit_rows(rows: FloatArray) -> FloatArray:
    totals = rows.sum(axis=1, keepdims=True)
    return np.asarray(rows / np.where(totals > 0, totals, 1))


def _coherence(sweeps: Sweeps, reach: int) -> FloatArray:
    """|r|² of the field between frequencies. r is averaged before it is squared, run by run."""
    reach = min(reach, len(sweeps) - 1)
    anchors = min(_ANCHORS, len(sweeps) - reach)
    steps = slice(None, None, math.ceil(sweeps.length / 4096))
    thinned = replace(sweeps, states=sweeps.states[steps].copy())
    starts = _spread(np.arange(len(sweeps) - reach - anchors + 1), _RUNS)
    total = np.zeros(reach + 1)
    for start in starts:
        r = _run_correlation(thinned.stirred(start + np.arange(anchors + reach)), anchors)
        total += r.real if sweeps.is_power else abs(r) ** 2
    return np.concatenate([[1.0], total[1:].clip(0) / starts.size])


@vector_kernel
def _run_correlation(x: ComplexArray, anchors: int) -> ComplexArray:
    out, parts, norms = np.zeros(len(x) - anchors + 1, np.complex128), x.view(np.float64), []
    for row in parts:
        square = 0.0
        for value in row:
            square += value * value
        norms.append(math.sqrt(square))
    for a in range(anchors):
        for i in range(out.size):
            here, there, real, imag = x[a], x[a + i], 0.0, 0.0
            for t in range(here.size):
                real += here[t].real * there[t].real + here[t].imag * there[t].imag
                imag += here[t].real * there[t].imag - here[t].imag * there[t].real
            if norms[a] * norms[a + i] > 0:
                out[i] += complex(real, imag) / (anchors * norms[a] * norms[a + i])
    return out


def _coherent_run(coherence: FloatArray) -> float:
    """Σ|r|² over all separations, for an exponential decay that gives the first one."""
    if coherence.size < 2:
        return 1.0
    first = min(max(coherence[1], 1e-9), 1 - 1e-9)
    x = math.pi / math.sqrt(1 / first - 1)
    return float(x / math.tanh(x))


def _jumps(sample: _Sample) -> Flag:
    """A sixth difference leaves little of a smooth sweep, so that a jump stands out."""
    if sample.sweeps.length < FEWEST_STEPS:
        return Flag(0)
    profile = sample.mean(lambda x: _unit_rows(_sixth_differences(x)))
    over = profile > sample.limit * np.median(profile)
    open_end = sample.sweeps.periodic and over[-6:].any()
    return Flag(Flag.NOT_CLOSED * bool(open_end) | Flag.GLITCH * bool(over[:-6].any()))


@vector_kernel
def _sixth_differences(x: ComplexArray) -> FloatArray:
    """Their squares, around the circle. The last six reach across the join."""
    count = x.shape[1]
    out, y = np.empty(x.shape), np.empty(count + 6, np.complex128)
    for i in range(len(x)):
        for t in range(count + 6):
            y[t] = x[i, t if t < count else t - count]
        for t in range(count):
            d = y[t] + y[t + 6] - 6 * (y[t + 1] + y[t + 5])
            d += 15 * (y[t + 2] + y[t + 4]) - 20 * y[t + 3]
            out[i, t] = d.real**2 + d.imag**2
    return out


def _drifts(sample: _Sample) -> bool:
    """Whether a straight line holds far more of the power than the next few polynomials."""
    if sample.sweeps.length < FEWEST_STEPS:
        return False
    basis = np.polynomial.legendre.legvander(np.linspace(-1, 1, sample.sweeps.length), 5)
    basis = np.linalg.qr(basis)[0].T[[1, 3, 4, 5]]

    def shares(x: ComplexArray) -> FloatArray:
        power = np.vecdot(x, x).real[:, None]
        return np.asarray(abs(np.vecdot(basis, x[:, None])) ** 2 / np.where(power > 0, power, 1))

    line, *others = sample.mean(shares)
    limit = 3 + 25 / math.sqrt(sample.count) + 50 / sample.count**2 * sample.sweeps.is_power
    return bool(line > limit * np.mean(others))


def _before_repeat(sample: _Sample, detrended: bool) -> int:
    """The number of steps before the field first comes back, as it does after one turn at most."""
    sweeps = sample.sweeps
    length = sweeps.length
    if sweeps.unit == "rad":
        length = min(length, max(round(math.tau / sweeps.step), 2))
    if sample.count < 8 or length < FEWEST_STEPS:
        return length
    line = np.linspace(-1, 1, length)
    line *= detrended / np.linalg.norm(line)

    def squares(x: ComplexArray) -> FloatArray:
        level = x[:, :length] - np.vecdot(line, x[:, :length])[:, None] * line
        return _unit_rows(squared_transform(level, fft.next_fast_len(2 * length)))

    spectrum = sample.mean(squares)
    lags = np.arange(int(0.85 * length))
    rho = abs(fft.ihfft(spectrum, norm="forward")[lags]) * length / (length - lags)
    back = np.logical_or.accumulate(rho < 0.3) & (rho > 0.5 + 0.45 / math.sqrt(sample.count))
    if not back.any():
        return length
    first = int(back.argmax())
    return first + int((rho[first:] * np.logical_and.accumulate(back[first:])).argmax())


def _symmetry(sample: _Sample, spectrum: FloatArray) -> tuple[int, float]:
    """The highest order q with a correlation at every multiple of a q-th turn, and Σρ² there."""
    k = np.rint(fft.fftfreq(spectrum.size) * spectrum.size).astype(int)
    for q in range(min(_HIGHEST_SYMMETRY, spectrum.size // 6), 1, -1):
        rho = fft.fft(np.bincount(k % q, spectrum, q)).real
        if (rho[1:] > 0.25 + 0.55 / math.sqrt(sample.count)).all():
            return q, float(np.sum((rho / rho[0]) ** (1 if sample.sweeps.is_power else 2)))
    return 1, 1.0


def _jaggedness(
    sample: _Sample, periodogram: Periodogram, apart: int, coherence: FloatArray
) -> float:
    """A small stirrer favours some lines, and the same ones at frequencies that do not cohere."""
    sweeps, q = sample.sweeps, periodogram.symmetry
    if len(sweeps) < 2 * apart:
        return 1.0

    def products(which: IntArray) -> FloatArray:
        here, there = (
            _unit_rows(periodogram.squares(sweeps.stirred(which + i))) for i in (0, apart)
        )
        for rows in (here, there):
            rows[:, 0] = rows[:, [q, -q, 2 * q, -2 * q]].mean(axis=1)
        shifts = (0, q, -q, 2 * q, -2 * q)
        return np.array([np.vecdot(here, np.roll(there, s, axis=1)).sum() for s in shifts])

    pairs = _spread(
        np.arange(len(sweeps) - apart), max(_SAMPLE * 1000 // max(sweeps.length, 1000), 32)
    )
    same, *beside = np.sum(sweeps.in_blocks(products, pairs), axis=0)
    expected = (1 + coherence[min(apart, coherence.size - 1)]) * np.mean(beside)
    return max(float(same / expected), 1.0) if expected > 0 else 1.0

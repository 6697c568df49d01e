"""What holds for a whole campaign: how its sweeps close, drift and repeat, and how they cohere."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from emcorr.chamber.estimation import jumps
from emcorr.chamber.estimation.coherence import coherence_of, coherent_run
from emcorr.chamber.estimation.doubts import Flag
from emcorr.chamber.estimation.lags import squared_transform
from emcorr.chamber.estimation.periodogram import FEWEST_STEPS, Periodogram
from emcorr.chamber.estimation.sample import Sample, unit_rows
from emcorr.chamber.estimation.stationarity import Eighths
from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.chamber.segments import spread
from emcorr.core.types import ComplexArray, FloatArray, IntArray

_HIGHEST_SYMMETRY = 12
_SEARCHED = 0.85  # of the length of an open sweep, for a repeat
_NO_FLAGS = Flag(0)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Survey:
    """The findings."""

    periodogram: Periodogram
    flags: Flag = _NO_FLAGS
    coherence: FloatArray  # [i]: the correlation of estimates that are i frequencies apart
    apart: int = 1  # so many frequencies apart, they are as good as independent
    jaggedness: float = 1.0  # Σ S² over what neighbouring lines make of it
    jump_height: float = math.inf  # that is plain in one sweep alone
    copies: float = 1.0  # of each sample in a turn: the symmetry, or less if that is imperfect


def survey(sweeps: Sweeps, reach: int) -> Survey:
    """Survey the sweeps, with their coherence up to `reach` frequencies apart."""
    coherence = coherence_of(sweeps, reach)
    if not sweeps.complete.any():
        periodogram = Periodogram(sweeps.length, not sweeps.periodic, False, 1, sweeps.is_power)
        return Survey(periodogram=periodogram, coherence=coherence)
    sample = Sample(sweeps, coherent_run(coherence))
    flags, apart, jaggedness = jumps.in_campaign(sample), math.ceil(min(4 * sample.run, 1e6)), 1.0
    is_open = not sweeps.periodic or Flag.NOT_CLOSED in flags
    detrended = is_open and (sweeps.periodic or _drifts(sample))
    length = _before_repeat(sample, detrended) if is_open else sweeps.length
    periodogram = Periodogram(length, is_open, detrended, 1, sweeps.is_power)

    spectrum = sample.mean(lambda x: unit_rows(periodogram.squares(x)))
    symmetry, copies = (1, 1.0) if is_open else _symmetry(sample, spectrum)
    periodogram = replace(periodogram, symmetry=symmetry)
    if length >= FEWEST_STEPS and spectrum.any():
        jaggedness = _jaggedness(sample, periodogram, max(apart, 16), coherence)
        if (eighths := Eighths(spectrum, periodogram)).can_tell:
            differ = eighths.differ(sample.mean(eighths.shares), sample.independent)
            flags |= Flag.NON_STATIONARY * differ | Flag.DRIFT * (detrended and not sweeps.periodic)
    flags |= Flag.REPEATS * (length < sweeps.length)
    flags |= Flag.NO_REPEAT * (sweeps.unit == "rad" and length * sweeps.step > math.tau / _SEARCHED)
    flags |= Flag.SYMMETRIC_STIRRER * (symmetry > 1)
    return Survey(
        periodogram=periodogram,
        flags=Flag(flags),
        coherence=coherence,
        apart=apart,
        jaggedness=jaggedness,
        jump_height=jumps.plain_height(sample),
        copies=copies,
    )


def _drifts(sample: Sample) -> bool:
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


def _before_repeat(sample: Sample, detrended: bool) -> int:
    """The number of steps before the field first comes back."""
    sweeps, length = sample.sweeps, sample.sweeps.length
    line = np.linspace(-1, 1, length)
    line *= detrended / np.linalg.norm(line)

    def squares(x: ComplexArray) -> FloatArray:
        level = x - np.vecdot(line, x)[:, None] * line
        return unit_rows(squared_transform(level, fft.next_fast_len(2 * length)))

    overlap = length - np.arange(int(_SEARCHED * length))
    rho = abs(fft.ihfft(sample.mean(squares), norm="forward")[: overlap.size]) * length / overlap
    turn = max(round(math.tau / sweeps.step), 2) if sweeps.unit == "rad" else length
    if turn < length and (turn >= rho.size or rho[turn] > 0.3):  # as the angles say that it must
        length = turn
    fallen = np.logical_or.accumulate(rho < 0.3)
    if length < FEWEST_STEPS or not fallen.any():
        return length
    # Chance gives ρ a variance of one over the independent samples in the overlap.
    width = 2.2 * np.sum(rho[~fallen] ** (1 if sweeps.is_power else 2)) * (1 + sweeps.is_power)
    chance = np.sqrt(14 * width / (overlap * sample.independent))
    back = fallen & (rho > np.maximum(chance, 0.5 + 0.45 / math.sqrt(max(sample.count, 4))))
    first = int(back.argmax())
    if not back[rho.size // 3 :].any():
        return length  # the beats of a narrow spectrum come back too, but die away
    peak = first + int((rho[first:] * np.logical_and.accumulate(back[first:])).argmax())
    return min(peak, length)


def _symmetry(sample: Sample, spectrum: FloatArray) -> tuple[int, float]:
    """The highest order q with a correlation at every multiple of a q-th turn, and Σρ² there."""
    k = np.rint(fft.fftfreq(spectrum.size) * spectrum.size).astype(int)
    for q in range(min(_HIGHEST_SYMMETRY, spectrum.size // 6), 1, -1):
        rho = fft.fft(np.bincount(k % q, spectrum, q)).real
        if (rho[1:] > 0.25 + 0.55 / math.sqrt(sample.count)).all():
            return q, float(np.sum((rho / rho[0]) ** (1 if sample.sweeps.is_power else 2)))
    return 1, 1.0


def _jaggedness(
    sample: Sample, periodogram: Periodogram, apart: int, coherence: FloatArray
) -> float:
    """A small stirrer favours some lines, and the same ones at frequencies that do not cohere."""
    sweeps, q = sample.sweeps, periodogram.symmetry
    if len(sweeps) < 2 * apart:
        return 1.0

    def products(which: IntArray) -> FloatArray:
        here, there = (
            unit_rows(periodogram.squares(sweeps.stirred(which + i))) for i in (0, apart)
        )
        for rows in (here, there):
            rows[:, 0] = rows[:, [q, -q, 2 * q, -2 * q]].mean(axis=1)
        shifts = (0, q, -q, 2 * q, -2 * q)
        return np.array([np.vecdot(here, np.roll(there, s, axis=1)).sum() for s in shifts])

    pairs = spread(np.arange(len(sweeps) - apart), max(256_000 // max(sweeps.length, 1000), 32))
    same, *beside = np.sum(sweeps.in_blocks(products, pairs), axis=0)
    expected = (1 + coherence[min(apart, coherence.size - 1)]) * np.mean(beside)
    return max(float(same / expected), 1.0) if expected > 0 else 1.0

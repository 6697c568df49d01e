"""The moments of a periodogram above its noise floor, and inside the band that holds the signal.

Finite differences, or moments over all frequencies, weight the noise by ϖ² or more, and are wrong
many times over at 20 dB. Here the floor is measured near Nyquist and subtracted, and the sums stop
soon after the signal has sunk into it. Frequencies are counted in bins.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from emcorr.chamber.estimation.lags import squared_transform
from emcorr.chamber.estimation.sweeps import squared_modulus
from emcorr.core.compiled import kernel, vector_kernel
from emcorr.core.turns import cos_turns, sin_turns
from emcorr.core.types import ComplexArray, FloatArray, IntArray

FEWEST_STEPS = 40
_TAPERED = 0.125  # of the sweep, at each end
_SPUR = 12  # an ordinate this many times above the floor is no part of it
_LOBE = 12  # bins: a feature that is narrower than this is a spur
_BAND = 1.5  # times the edge: less loses the tail of λ4, and more lets in noise


class Sums(NamedTuple):
    """Arrays with the frequency as their last axis. Powers are in the sweep's unit."""

    floor: FloatArray  # the power in one bin
    third_quarter: FloatArray  # the same, from half to three quarters of Nyquist
    moments: FloatArray  # (7,): Σ k^m A, where A is the periodogram less the floor
    to_edge: FloatArray  # (2,): moments 0 and 2, cut at the edge of the signal
    floor_errors: FloatArray  # (3,): the standard errors that the floor gives moments 0, 2 and 4
    variances: FloatArray  # (5,): Σ k^2m var(A), over the square of moment 0
    line_squares: FloatArray  # Σ S², for the line spectrum S of unit sum
    inflection: FloatArray  # the inflection lag times √λ2
    spurs: FloatArray  # moment 2 of the lines that stand out of the floor beyond the band

    @classmethod
    def of(cls, records: NDArray[np.void]) -> "Sums":
        """From what `Periodogram.sums` gives."""
        return cls(*(records[name].T for name in cls._fields))


_SHAPES = {"moments": 7, "to_edge": 2, "floor_errors": 3, "variances": 5}
RECORD = np.dtype([(name, float, _SHAPES.get(name, ())) for name in Sums._fields])


@dataclass(frozen=True)
class Periodogram:
    """How the sweeps of one campaign are prepared and transformed."""

    length: int  # of the part that is kept
    tapered: bool
    detrended: bool
    symmetry: int
    is_power: bool

    @cached_property
    def taper(self) -> FloatArray:
        """Tukey's, for an open sweep: its ends would leak across the whole spectrum."""
        to_end = 0.5 - abs((np.arange(self.length) + 0.5) / self.length - 0.5)
        ramp = np.minimum(to_end / _TAPERED, 1) if self.tapered else np.ones(self.length)
        return np.asarray(np.sin(np.pi / 2 * ramp) ** 2)

    @cached_property
    def redundancy(self) -> float:
        """How many ordinates count as one: a taper ties neighbours, and a real sweep both signs."""
        return float(np.mean(self.taper**4) / np.mean(self.taper**2) ** 2) * (1 + self.is_power)

    def squares(self, x: ComplexArray) -> FloatArray:
        """The `squared_transform` of sweeps whose means are gone."""
        if not self.tapered:
            return squared_transform(x)
        lines = fft.fft(_prepared(x, self.taper, self.detrended), overwrite_x=True)
        return squared_modulus(lines)

    @cached_property
    def scale(self) -> float:
        """What turns `squares` into the power in each bin."""
        return float(1 / (self.length * np.sum(self.taper**2)))

    def sums(self, squares: FloatArray) -> NDArray[np.void]:
        """A `RECORD` for each sweep. It is zero for one that is constant or tiny."""
        records = np.zeros(len(squares), RECORD)
        if self.length >= FEWEST_STEPS:
            _sums(squares, self.scale, self.symmetry, self.redundancy, *self._smoothing, records)
        return records

    @cached_property
    def _smoothing(self) -> tuple[IntArray, IntArray, FloatArray]:
        """For each bin, the first and last of the lines that are averaged for it, and how many."""
        top, q = (self.length - 1) // 2, self.symmetry
        k = np.arange(top + 1)
        reach = np.maximum(2, k // (8 * q))
        down, up = np.minimum(reach, k // q), np.minimum(reach, (top - k) // q)
        return k - q * down, k + q * up, down + up + 1.0


@vector_kernel
def _prepared(x: ComplexArray, taper: FloatArray, detrended: bool) -> ComplexArray:
    """As many steps as the taper has: less a straight line if asked, and the mean, and tapered."""
    count, weight = taper.size, _total(taper)
    out, middle = np.empty((len(x), count), np.complex128), (count - 1) / 2
    per_moment = 12 / (count * (count * count - 1.0)) if detrended else 0.0
    for i in range(len(x)):
        real = imag = real_slope = imag_slope = before = after = 0.0
        for t in range(count):
            a, b = x[i, t].real, x[i, t].imag
            before += abs(a) + abs(b)
            real, imag = real + a * taper[t], imag + b * taper[t]
            real_slope, imag_slope = real_slope + a * (t - middle), imag_slope + b * (t - middle)
        for t in range(count):
            a = (x[i, t].real - real / weight - per_moment * real_slope * (t - middle)) * taper[t]
            b = (x[i, t].imag - imag / weight - per_moment * imag_slope * (t - middle)) * taper[t]
            out[i, t] = complex(a, b)
            after += abs(a) + abs(b)
        if after < 1e-13 * before:  # only rounding is left
            for t in range(count):
                out[i, t] = 0
    return out


@vector_kernel
def _sums(
    squares: FloatArray,
    scale: float,
    q: int,
    redundancy: float,
    first: IntArray,
    last: IntArray,
    lines: FloatArray,
    records: Any,
) -> None:
    length = squares.shape[1]
    top = (length - 1) // 2
    even, odd, running = np.empty(top + 1), np.empty(top + 1), np.empty(top + 2)
    for i in range(len(squares)):
        p, out, total = squares[i], records[i], _total(squares[i])
        if not total > 0:
            continue
        half = 0.5 / total  # of unit sum, so that no square can overflow
        for k in range(top):
            up, down = p[k + 1], p[np.uint64(length - 1 - k)]
            even[k + 1], odd[k + 1] = (up + down) * half, (up - down) * half
        # Removing the mean took the stirred share of bin 0 with it.
        even[0], odd[0] = (even[min(q, top)] + even[min(2 * q, top)]) / 2, 0.0
        floor, floor_bins = _floor(even, odd)
        edge = _edge(even, floor, q, running)
        band = min(int(_BAND * edge), top)

        moments, errors, variances = out.moments, out.floor_errors, out.variances
        unit = total * scale
        _moments(even, odd, floor, edge, moments)
        out.to_edge[0], out.to_edge[1] = moments[0] * unit, moments[2] * unit
        _moments(even, odd, floor, band, moments)
        power, second = moments[0], moments[2]
        _variances(even, band, q, redundancy, first, last, lines, running, errors, variances)
        if power > 0 and second > 0:
            out.line_squares = _line_products(even, odd, floor, band, q) / (power * power)
            out.inflection = _inflection(even, floor, band, math.sqrt(second / power))
        third_quarter, spurs = _above_floor(even, floor, band)
        out.floor, out.third_quarter, out.spurs = floor * unit, third_quarter * unit, spurs * unit
        _scale(moments, unit)
        _scale(errors, floor * unit * math.sqrt(redundancy / floor_bins))
        _scale(variances, 1 / (power * power) if power > 0 else 0.0)


@vector_kernel
def _total(values: FloatArray) -> float:
    total = 0.0
    for i in range(values.size):
        total += values[i]
    return total


@kernel
def _scale(values: FloatArray, factor: float) -> None:
    for i in range(values.size):
        values[i] *= factor


@vector_kernel
def _above_floor(even: FloatArray, floor: float, band: int) -> tuple[float, float]:
    """The third quarter's mean with its spurs cut short, and moment 2 of those past the band."""
    start, stop = (even.size - 1) // 2 + 1, 3 * (even.size - 1) // 4 + 1
    total = spurs = 0.0
    quarter, beyond = even[start:stop], even[band + 1 :]
    for i in range(quarter.size):
        total += min(quarter[i], _SPUR * floor)
    for i in range(beyond.size):
        k = float(band + 1 + i)
        spurs += 2 * beyond[i] * k * k if beyond[i] > 2 * _SPUR * floor else 0.0
    return total / (stop - start), spurs


@vector_kernel
def _floor(even: FloatArray, odd: FloatArray) -> tuple[float, int]:
    """The mean of the top quarter of the ordinates, less any spurs, and how many they are."""
    start = 3 * (even.size - 1) // 4 + 1
    count = even.size - start
    lowest = second = median = math.inf  # of the means of five blocks
    for block in range(5):
        first, stop = start + block * count // 5, start + (block + 1) * count // 5
        mean = _total(even[first:stop]) / (stop - first)
        median, second = min(median, max(second, mean)), min(second, max(lowest, mean))
        lowest = min(lowest, mean)
    total, kept, limit = 0.0, 0, _SPUR * median
    even, odd = even[start:], odd[start:]
    for k in range(count):
        up, down = even[k] + odd[k], even[k] - odd[k]
        total += (up if up <= limit else 0.0) + (down if down <= limit else 0.0)
        kept += (up <= limit) + (down <= limit)
    return max(total / kept, 1e-32), kept


@kernel
def _edge(even: FloatArray, floor: float, q: int, above: FloatArray) -> int:
    """The bin, past half of the power, where a running mean first falls below twice the floor."""
    top = even.size - 1
    above[top + 1] = total = 0.0
    for k in range(top, 0, -1):  # from the top, so that small ordinates keep their digits
        total += even[np.uint64(k)]
        above[np.uint64(k)] = total
    beyond = 1  # a second stirrer can put a lobe beyond a gap: the search begins at the last one
    for k in range(top // 2 - _LOBE, 0, -_LOBE):
        high = 0
        for i in range(_LOBE):
            high += even[np.uint64(k + i)] > 3 * floor
        if high >= 0.75 * _LOBE:
            beyond = k
            break
    for k in range(beyond, top):
        window = max(8 * q, k // 8)
        if k + window > top:
            break
        if 2 * above[k + 1] <= above[1] and above[k] - above[k + window] < 2 * floor * window:
            return k + window // 2
    return top


@vector_kernel
def _moments(even: FloatArray, odd: FloatArray, floor: float, band: int, out: FloatArray) -> None:
    """The floor is subtracted and the rest is not clipped at zero, which would bias it."""
    m0 = m1 = m2 = m3 = m4 = m5 = m6 = 0.0
    for k in range(1, band + 1):
        square, a, b = float(k * k), 2 * (even[k] - floor), 2 * k * odd[k]
        fourth = square * square
        m0, m2, m4, m6 = m0 + a, m2 + a * square, m4 + a * fourth, m6 + a * fourth * square
        m1, m3, m5 = m1 + b, m3 + b * square, m5 + b * fourth
    out[0], out[2], out[4], out[6] = m0 + even[0] - floor, m2, m4, m6
    out[1], out[3], out[5] = m1, m3, m5


@vector_kernel
def _variances(
    even: FloatArray,
    band: int,
    q: int,
    redundancy: float,
    first: IntArray,
    last: IntArray,
    lines: FloatArray,
    above: FloatArray,
    powers: FloatArray,
    out: FloatArray,
) -> None:
    """Σ k^2m for m to 2, and Σ k^2m var(A) for m to 4. An ordinate's variance is its mean²."""
    top = min(last[band] + 2 * q, even.size - 1)
    for k in range(top, -1, -1):
        above[k] = even[k] + (above[k + q] if k + q <= top else 0.0)
    t0 = t2 = t4 = v0 = v2 = v4 = v6 = v8 = 0.0
    for k in range(band + 1):
        total, signs = above[first[k]] - above[last[k]] + even[last[k]], 2.0 if k else 1.0
        v = signs * redundancy * total * total / (lines[k] * (lines[k] + redundancy / 2))
        k2 = float(k * k)
        k4 = k2 * k2
        t0, t2, t4 = t0 + signs, t2 + signs * k2, t4 + signs * k4
        v0, v2, v4, v6, v8 = v0 + v, v2 + v * k2, v4 + v * k4, v6 + v * k4 * k2, v8 + v * k4 * k4
    powers[0], powers[1], powers[2] = t0, t2, t4
    out[0], out[1], out[2], out[3], out[4] = v0, v2, v4, v6, v8


@vector_kernel
def _line_products(even: FloatArray, odd: FloatArray, floor: float, band: int, q: int) -> float:
    """Σ S² from the products of neighbouring lines: a line's own square is twice too large."""
    total = 0.0
    for gap in (q, 2 * q):
        for k in range(band + 1 - gap):  # pairs on one side
            total += (even[k] - floor) * (even[k + gap] - floor) + odd[k] * odd[k + gap]
        for k in range(max(1, gap - band), min(gap, band + 1)):  # and those that straddle zero
            total += (even[k] - odd[k] - floor) * (even[gap - k] + odd[gap - k] - floor) / 2
    return total


@vector_kernel
def _inflection(even: FloatArray, floor: float, band: int, width: float) -> float:
    """The first zero of Σ k² A cos(kτ), by Newton's method, times the rms width of A."""
    lag = math.sqrt(0.8)
    for _ in range(20):
        turns, value, slope = lag / (math.tau * width), 0.0, 0.0
        for k in range(1, band + 1):
            weight = float(k * k) * (even[k] - floor)
            value += weight * cos_turns(k * turns)
            slope += weight * k * sin_turns(k * turns)
        step = value / max(slope * lag / width, abs(value) / 0.3)
        lag *= 1 + step
        if not abs(step) > 1e-4:
            break
    return lag

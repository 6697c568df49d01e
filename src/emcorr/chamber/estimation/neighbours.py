"""Windows of neighbouring frequencies: which to pool, and sums and medians over them."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emcorr.core.compiled import kernel
from emcorr.core.types import BoolArray, FloatArray, IntArray

MOST_POOLED = 33  # unless the user asks for more
_FEW_SAMPLES, _ENOUGH_SAMPLES = 50, 100  # with these, λ2 has a spread of 14 % and of 10 %
_NARROW = 0.025  # λ2 grows as the square of the frequency, so a pool stays this close to its centre
CURVED = 0.3  # of the frequency: over more than this, the truth itself is curved
MEDIAN, _MEDIAN_AT_ENDS = 32, 4


class Windows(NamedTuple):
    """For each frequency, the indices from `start` up to `stop`."""

    start: IntArray
    stop: IntArray
    apart: BoolArray | None = None  # these are in no window but their own

    @classmethod
    def of(cls, sizes: IntArray, apart: BoolArray | None = None) -> "Windows":
        """Centred on each frequency, and cut off by the ends of the band."""
        sizes = sizes if apart is None else np.where(apart, 1, sizes)
        start = np.arange(sizes.size) - sizes // 2
        return cls(start.clip(0), (start + sizes).clip(max=sizes.size), apart)

    @property
    def sizes(self) -> IntArray:
        """How many frequencies each holds."""
        return self.stop - self.start

    def sum(self, values: FloatArray | BoolArray) -> FloatArray:
        """Over the last axis. Running sums would lose a weak band beside a strong one."""
        rows = np.ascontiguousarray(values.reshape(-1, values.shape[-1]), float)
        if self.apart is None:
            return _sums(rows, self.start, self.stop).reshape(values.shape)
        sums = _sums(np.where(self.apart, 0.0, rows), self.start, self.stop)
        return np.where(self.apart, rows, sums).reshape(values.shape)

    def width(self, frequency: FloatArray) -> FloatArray:
        """Relative to the centre; NaN if the frequencies are not known."""
        return np.asarray(abs(frequency[self.stop - 1] - frequency[self.start]) / frequency)


@kernel
def _sums(rows: FloatArray, start: IntArray, stop: IntArray) -> FloatArray:
    """From a tree of the sums of pairs, so that a wide window costs little more than a narrow."""
    count = rows.shape[1]
    out, tree = np.empty(rows.shape), np.empty(2 * count)
    for i in range(len(rows)):
        for leaf in range(count):
            tree[count + leaf] = rows[i, leaf]
        for node in range(count - 1, 0, -1):
            tree[node] = tree[2 * node] + tree[2 * node + 1]
        for centre in range(count):
            low, high, total = count + start[centre], count + stop[centre], 0.0
            while low < high:
                total += (tree[low] if low & 1 else 0.0) + (tree[high - 1] if high & 1 else 0.0)
                low, high = (low + 1) >> 1, high >> 1
            out[i, centre] = total
    return out


def three_point(y: FloatArray, weight: float, gap: IntArray, frequency: FloatArray) -> FloatArray:
    """y[i - gap] + weight y[i] + y[i + gap]. NaN past an end, or if the three lie too far apart.

    With the weight -2 it shows the scatter about a smooth curve, and with 4 it adds variances.
    """
    ends = Windows.of(2 * gap + 1)
    fits = (ends.sizes == 2 * gap + 1) & ~(ends.width(frequency) > CURVED)
    return np.where(fits, y[ends.start] + weight * y + y[ends.stop - 1], np.nan)


def independent(coherence: FloatArray) -> FloatArray:
    """[m]: how many independent frequencies m neighbours are worth."""
    pairs = np.cumsum(2 * np.cumsum(coherence) - 1)
    return np.concatenate([[0.0], np.arange(1, pairs.size + 1) ** 2 / pairs])


def helpful_pools(samples: FloatArray, frequency: FloatArray, coherence: FloatArray) -> IntArray:
    """Where one frequency has few `samples`, the fewest frequencies that have enough."""
    count, sizes = frequency.size, np.ones(frequency.size, np.int64)
    steps, worth = np.diff(frequency), independent(coherence)
    if not ((steps > 0).all() or (steps < 0).all()):
        return sizes
    # Leave enough pools in the band to measure the scatter between them, if that can be had.
    for size in range(3, min(MOST_POOLED, count // 8 if count >= 64 else count) + 1, 2):
        narrow = Windows.of(np.full(count, size)).width(frequency) <= 2 * _NARROW
        wanting = (samples < _FEW_SAMPLES) & (samples * worth[size - 2] < _ENOUGH_SAMPLES)
        sizes[narrow & wanting] = size
    return sizes


def median(values: FloatArray) -> FloatArray:
    """Of each value's neighbours. The window shrinks toward the ends, to stay centred."""
    out, count = np.empty_like(values), values.size
    inside = np.arange(MEDIAN, count - MEDIAN)
    for first in range(0, inside.size, 4096):
        windows = sliding_window_view(values, 2 * MEDIAN + 1)[first : first + 4096]
        out[inside[first : first + 4096]] = np.partition(windows, MEDIAN)[:, MEDIAN]
    for i in np.setdiff1d(np.arange(count), inside).tolist():
        reach = max(min(i, count - 1 - i), _MEDIAN_AT_ENDS)
        window = np.sort(values[max(i - reach, 0) : i + reach + 1])
        out[i] = window[window.size // 2]
    return out

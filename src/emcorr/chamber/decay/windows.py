"""Where a profile falls: its blocks, its floor, and the window between the peak and the floor."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emcorr.chamber.decay.profiles import Profile
from emcorr.core.types import FloatArray

BLOCKS = 20  # that a window should hold
KEPT = 0.95  # of the record. The rest holds the foot of t = 0, wrapped round
_START, _KNEE, _STOP = (10 ** (-db / 10) for db in (3, 13, 25))  # below the peak
_CLEAR = 10  # times the floor
_SPIKE = 4  # times the running median


@dataclass(frozen=True, slots=True, eq=False)
class Window:
    """The blocks from `start` up to `stop`, of `size` samples each.

    `peak` and `floor` are levels of the stirred power, and a floor that is not reached is 0.
    `cut` says that the window ends sooner than was asked.
    """

    size: int
    start: int
    stop: int
    peak: float
    floor: float
    cut: bool = False

    def __len__(self) -> int:
        return max(self.stop - self.start, 0)

    def of(self, values: FloatArray) -> FloatArray:
        """The mean in each of its blocks."""
        return blocks(values, self.size)[self.start : self.stop]

    def floor_of(self, power: FloatArray) -> float:
        """The last tenth of a power, if a floor is reached."""
        return _last_tenths(blocks(power, self.size))[1] if self.floor else 0.0


def blocks(values: FloatArray, size: int) -> FloatArray:
    """Means of so many samples, over the part of the record that is kept."""
    count = int(KEPT * (values.size // size))
    return np.asarray(values[: count * size].reshape(count, size).mean(axis=1))


def automatic(profile: Profile) -> Window:
    """From 3 dB below the peak to 25 dB below it, or to 10 dB above the floor if that is sooner.

    The blocks are a hundredth of the record, and are halved until the window holds enough.
    """
    size = max(profile.delay.size // 100, 1)
    while len(window := _automatic(profile, size)) < BLOCKS and size > 1:
        size //= 2
    return window


def given(profile: Profile, start: float, stop: float) -> Window:
    """The blocks with their centres between two delays, short of the floor and the wrapped foot."""
    found = automatic(profile)
    size = max(profile.delay.size // 200, 1)
    while True:
        centres, levels = blocks(profile.delay, size), _levels(profile, size)
        slack = 0.51 * (profile.delay[1] - profile.delay[0])
        first, last = np.searchsorted(centres, [start - slack, stop + slack]).tolist()
        cut = stop > profile.delay[0] + (KEPT + 0.01) * profile.record
        top = first + int(levels[first:last].argmax()) if first < last else first
        if _first_below(levels, top, 2 * found.floor) < last:
            last, cut = _first_below(levels, top, _CLEAR * found.floor), True
        if last - first >= BLOCKS or size == 1:
            return Window(size, first, last, found.peak, found.floor, cut)
        size //= 2


def peaks_early(profile: Profile) -> bool:
    """Whether the first half of the record holds its highest level, or nearly."""
    levels = _levels(profile, max(profile.delay.size // 100, 1))
    return bool(2 * levels[: levels.size // 2].max() >= levels.max())


def _automatic(profile: Profile, size: int) -> Window:
    power, levels = blocks(profile.stirred, size), _levels(profile, size)
    top = int(levels[: levels.size // 2].argmax())
    peak = float(levels[top])
    start, knee, stop = (_first_below(levels, top, peak * to) for to in (_START, _KNEE, _STOP))
    floor = _floor(power, power[start : max(knee, start + 2)])
    return Window(size, start, min(stop, _first_below(levels, top, _CLEAR * floor)), peak, floor)


def _floor(power: FloatArray, fall: FloatArray) -> float:
    """The last tenth, if it lies below the tenth before by less than half of what `fall` says."""
    before, last = _last_tenths(power)
    if fall.size < 2 or not (fall.min() > 0 and before > 0 and last > 0):
        return 0.0
    x = np.arange(fall.size) - (fall.size - 1) / 2
    expected = -(x @ np.log(fall)) / (x @ x) * (power.size // 10)
    return last if math.log(before / last) < expected / 2 else 0.0


def _last_tenths(power: FloatArray) -> tuple[float, float]:
    tenth = power.size // 10
    return float(power[-2 * tenth : -tenth].mean()), float(power[-tenth:].mean())


def _levels(profile: Profile, size: int) -> FloatArray:
    """The running mean of five blocks of the stirred power.

    Where no mean could be removed, a direct path or the antenna's own echo would pass for the
    peak. Such spikes are cut down first.
    """
    power = blocks(profile.stirred, size)
    if profile.bare:
        usual = np.median(sliding_window_view(np.pad(power, 7, "reflect"), 15), axis=1)
        power = np.where(power > _SPIKE * usual * (1 + 2 / size), usual, power)
    five = np.ones(5)
    return np.convolve(power, five, "same") / np.convolve(np.ones(power.size), five, "same")


def _first_below(levels: FloatArray, start: int, level: float) -> int:
    return start + int(np.append(levels[start:] < level, True).argmax())

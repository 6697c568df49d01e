"""Where a profile falls: its blocks, and the window between its peak and its floor."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emcorr.chamber.decay import floors
from emcorr.chamber.decay.profiles import Profile
from emcorr.core.types import FloatArray

BLOCKS = 20  # that a window should hold
KEPT = 0.95  # of the record. The rest holds the foot of t = 0, wrapped round
_START, _KNEE, _STOP = (10 ** (-db / 10) for db in (3, 13, 25))  # below the peak
_CLEAR = 10  # times the floor
_READINGS = 120  # that a level should rest on
_SPIKE = 4  # times the running median


@dataclass(frozen=True, slots=True)
class Window:
    """The blocks from `start` up to `stop`, of `size` samples each.

    Attributes
    ----------
    peak, floor
        Levels of power. A floor that is not seen is 0.
    doubt
        For a floor that is inferred: the relative standard error that this leaves in the rate.
    cut
        Whether it ends sooner than was asked.
    """

    size: int
    start: int
    stop: int
    peak: float
    floor: float
    doubt: float = 0.0
    cut: bool = False

    def __len__(self) -> int:
        return max(self.stop - self.start, 0)

    def of(self, values: FloatArray) -> FloatArray:
        """The mean in each of its blocks."""
        return blocks(values, self.size)[self.start : self.stop]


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
    """The blocks with their centres between two delays, short of the floor and the wrapped foot.

    They begin half as long as the automatic ones, to meet the ends more closely.
    """
    found = automatic(profile)
    size, slack = max(profile.delay.size // 200, 1), profile.record / profile.delay.size / 100
    while True:
        centres, levels = blocks(profile.delay, size), _levels(profile, size)
        first, last = np.searchsorted(centres, [start - slack, stop + slack]).tolist()
        cut = stop > profile.delay[0] + (KEPT + 0.01) * profile.record
        top = max(first, int(levels.argmax()))
        if top < last and _first_below(levels, top, 2 * found.floor) < last:
            last, cut = _first_below(levels, top, _margin(found.doubt) * found.floor), True
        if last - first >= BLOCKS or size == 1:
            return replace(found, size=size, start=first, stop=last, cut=cut)
        size //= 2


def peaks_early(profile: Profile) -> bool:
    """Whether the first half of the record holds its highest level, or nearly."""
    levels = _levels(profile, max(profile.delay.size // 100, 1))
    return bool(2 * levels[: levels.size // 2].max() >= levels.max())


def late_spike(profile: Profile, window: Window) -> float:
    """The height of a spike that rivals the peak, in the end of a sweep's record; or 0.

    The taper spreads t = 0 over the last three delays, so those do not count.
    """
    size = profile.delay.size
    end = profile.stirred[int(KEPT * size) : -3]
    if profile.bare or not profile.steps or not end.size or end.max() < window.peak / 2:
        return 0.0
    usual = np.median(profile.stirred[int(0.9 * size) :])
    return float(end.max() / usual) if end.max() > 30 * usual > 0 else 0.0


def _automatic(profile: Profile, size: int) -> Window:
    levels = _levels(profile, size)
    top = int(levels[: levels.size // 2].argmax())
    peak = float(levels[top])
    start, knee, stop = (_first_below(levels, top, peak * to) for to in (_START, _KNEE, _STOP))
    stirred, whole = (blocks(power, size)[start:] for power in (profile.stirred, profile.power))
    floor, doubt = floors.flat(stirred, knee - start, levels.size // 10), 0.0
    if not floor:
        floor, doubt = floors.hidden(stirred, 1 + 1 / size)
        # Nearer to the peak, the decay itself may be what bends.
        floor, doubt = (floor, doubt) if floor < _STOP * peak else (0.0, 0.0)
    # What repeats from state to state, such as the noise of a calibration, is in the mean alone.
    fixed = floors.flat(whole, knee - start, levels.size // 10)
    if fixed > 2 * (floor or levels[-1] * whole.sum() / (stirred.sum() or 1)):
        floor, doubt = fixed, 0.0
    stop = min(stop, _first_below(levels, top, _margin(doubt) * floor))
    return Window(size, start, stop, peak, floor, doubt)


def _margin(doubt: float) -> float:
    """How far above the floor a window ends. An inferred floor came from the whole tail."""
    return 2 if doubt else _CLEAR


def _levels(profile: Profile, size: int) -> FloatArray:
    """The running mean of five blocks of the stirred power, or of more if they hold few readings.

    Where no mean could be removed, a direct path or the antenna's own echo would pass for the
    peak. Such spikes are cut down first.
    """
    power = blocks(profile.stirred, size)
    if profile.bare:
        usual = np.median(sliding_window_view(np.pad(power, 7, "reflect"), 15), axis=1)
        power = np.where(power > _SPIKE * usual * (1 + 2 / size), usual, power)
    run = np.ones(min(max(_READINGS // (size * profile.states), 5), 13) | 1)
    return np.convolve(power, run, "same") / np.convolve(np.ones(power.size), run, "same")


def _first_below(levels: FloatArray, start: int, level: float) -> int:
    return start + int(np.append(levels[start:] < level, True).argmax())

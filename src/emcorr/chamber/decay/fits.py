"""The straight line through the logarithm of a profile, and the reasons to refuse one."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, special

from emcorr.chamber.decay import doubts, windows
from emcorr.chamber.decay.profiles import Profile
from emcorr.chamber.decay.windows import Window
from emcorr.core.caveats import Caveat
from emcorr.core.errors import AccuracyError
from emcorr.core.types import FloatArray

DECIBELS = 10 / math.log(10)  # in a factor of e
CURVED = 3  # standard errors
_RECORD = 5  # decay times that a record should last
_SHOWS_FLOOR = 8  # decay times, in which any floor that matters comes to light
_BRIDGED = 0.3  # how much longer τ comes out in such a record, over the share that was bridged
_DEEP = 0.02  # of the peak: a window that ends above this is clear of such a floor
_LEAST_FALL = 6  # dB
_FEWEST_GIVEN = 8  # blocks, in a window that the user chose
_SLIGHT = 0.05  # of the lowest block: a floor below this moves τ by less than 0.5 %
_SPIKE_SHARE = 0.1  # of the stirred power
_HANN = np.array([1, 4 / 9, 1 / 36])  # the correlation of powers 0, 1 and 2 delays apart


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    """ln(power) = `level` - `rate` × (delay - `centre`).

    `error` is half the 95 % interval of the rate, whose high end lies `leeway` further out.
    `curvature` is a quadratic term over its standard error, and `early` and `late` are the rates
    in each half of the window.
    """

    centre: float
    level: float
    rate: float
    error: float
    curvature: float
    early: float
    late: float
    leeway: float = 0.0

    def at(self, delay: FloatArray) -> FloatArray:
        """The power on the line."""
        return np.exp(np.minimum(self.level - self.rate * (delay - self.centre), 700))

    def rates(self) -> tuple[float, float, float]:
        """The rate, and the low and high ends of its interval."""
        return self.rate, self.rate - self.error, self.rate + self.error + self.leeway

    def times(self) -> tuple[float, float, float]:
        """The decay time, and the low and high ends of its interval."""
        rate, slowest, fastest = self.rates()
        return time_of(rate), time_of(fastest), time_of(slowest)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Fit:
    """A profile, and the line through its blocks at `delay`, where `logs` are less the floor.

    `excess` is the factor by which the correlation of neighbouring blocks swells a variance.
    """

    profile: Profile
    window: Window
    delay: FloatArray
    logs: FloatArray
    excess: float
    line: Line
    caveats: tuple[Caveat, ...]


def time_of(rate: float) -> float:
    """The decay time at this rate, which is infinite if the power does not fall."""
    return 1 / rate if rate > 0 else math.inf


def fitted(profile: Profile, span: tuple[float, float] | None) -> Fit:
    """The fit over these delays, or else over the automatic window."""
    if span is None:
        return _found(profile)
    with suppress(AccuracyError):  # to see the profile the same way round
        profile = _found(profile).profile
    fit = over(profile, _given(profile, span))
    if not fit.line.rate > fit.line.error:
        raise AccuracyError(doubts.no_fall(fit.delay[0], fit.delay[-1]))
    return fit


def over(profile: Profile, window: Window) -> Fit:
    """The fit over these blocks."""
    delay, power = window.of(profile.delay), window.of(profile.power)
    if not power.min() > 0:
        raise AccuracyError(doubts.NO_POWER)
    if window.floor < _SLIGHT * power.min():
        window = replace(window, doubt=0.0)
    logs = _less_floor(delay, power, window.floor)
    excess = _excess(_HANN if profile.steps else _correlation(profile, window), window.size)
    line = _with_doubt_of_floor(line_through(delay, logs, excess), profile, window)
    if 0 < profile.record * line.rate < _SHOWS_FLOOR:  # too few frequencies are spare for a bridge
        line = replace(line, leeway=line.leeway + _BRIDGED * profile.bridged * line.rate)
    return Fit(
        profile=profile,
        window=window,
        delay=delay,
        logs=logs,
        excess=excess,
        line=line,
        caveats=(*profile.caveats, *_caveats(profile, window, line)),
    )


def line_through(delay: FloatArray, logs: FloatArray, excess: float) -> Line:
    """By least squares, with Student's interval from the residuals."""
    x, half = delay - delay.mean(), delay.size // 2
    bow = x**2 - np.mean(x**2)  # orthogonal to x and to 1, since the blocks are equally spaced
    rate = _rate(x, logs)
    residuals = logs - logs.mean() + rate * x
    bend = residuals @ bow / (bow @ bow)
    # Each term that is fitted takes `excess` shares out of the residuals' sum of squares.
    count = max(delay.size / excess, 4)
    scatter = residuals @ residuals / (count - 2)
    rest = np.sum((residuals - bend * bow) ** 2) / (count - 3)
    return Line(
        centre=float(delay.mean()),
        level=float(logs.mean()),
        rate=rate,
        error=float(special.stdtrit(count - 2, 0.975) * math.sqrt(scatter / (x @ x))),
        curvature=float(bend / math.sqrt(max(rest, 1e-12) / (bow @ bow))),
        early=_rate(x[:half], logs[:half]),
        late=_rate(x[half:], logs[half:]),
    )


def early_spike(fit: Fit) -> float:
    """The share of the stirred power that stands far above the line, before the window; or 0."""
    profile, start = fit.profile, fit.window.start * fit.window.size
    if profile.bare:
        return 0.0
    early = np.arange(-2 * bool(profile.steps), start)  # the taper spreads t = 0 round the end
    line = fit.line.at(profile.delay[early.clip(0)]) + fit.window.floor
    power, height = profile.stirred[early], 4 + 10 / (profile.states - 1)  # few states scatter
    share = float((power - line)[power > height * line].sum() / profile.stirred.sum())
    return share if share > _SPIKE_SHARE else 0.0


def _with_doubt_of_floor(line: Line, profile: Profile, window: Window) -> Line:
    """Wider, for a floor that was inferred, or for one that could lie just under the record's end.

    That one bends the line too little to be found, but lowers the rate by as much as four
    standard errors, or 4 % if it is 30 dB down.
    """
    deep = line.at(window.of(profile.delay))[-1] < _DEEP * window.peak
    if not window.floor and deep and profile.record * line.rate < _SHOWS_FLOOR:
        return replace(line, leeway=min(2 * line.error, 0.04 * line.rate))
    return replace(line, error=max(line.error, 2 * window.doubt * line.rate))


def _caveats(profile: Profile, window: Window, line: Line) -> Iterator[Caveat]:
    if window.cut:
        yield doubts.window_cut(window.of(profile.delay)[-1])
    if window.doubt:
        yield doubts.said("inferred-floor")
    if abs(line.curvature) > CURVED:
        yield doubts.curved(line.early, line.late)
    if 0 < profile.record * line.rate < _RECORD:
        yield doubts.wrapped(profile.record, 1 / line.rate, swept=profile.steps is not None)
    if spike := windows.late_spike(profile, window):
        yield doubts.said("late-spike", f"It is {DECIBELS * math.log(spike):.0f} dB high.")
    if profile.steps and profile.steps.hertz[-1] > 2.01 * profile.steps.hertz[0]:
        yield doubts.said("wide-band")


def _rate(delay: FloatArray, logs: FloatArray) -> float:
    x = delay - delay.mean()
    return float(-(x @ logs) / (x @ x))


def _found(profile: Profile) -> Fit:
    """The automatic fit. If the profile has none as it stands, it may have one seen another way."""
    try:
        if windows.peaks_early(profile):
            return _automatic(profile)
        raise AccuracyError(doubts.LATE_PEAK)
    except AccuracyError:
        fits = []
        for other in _other_views(profile):
            with suppress(AccuracyError):
                fits.append(_automatic(other))
        if not fits:
            raise
    return min(fits, key=lambda fit: fit.line.rate)  # a response rises faster than it falls


def _other_views(profile: Profile) -> list[Profile]:
    """After long cables, with the sign of the phase reversed, and with its unstirred part."""
    views, size = [], profile.delay.size
    smooth = np.convolve(profile.stirred, np.ones(max(size // 100, 3)), "same")
    top = int(smooth.argmax())
    if top > 0.45 * size:
        views.append(profile.moved(top - size // 20, backward=False))
    if profile.steps:
        backward = profile.moved(max(-top % size - size // 20, 0), backward=True)
        views.append(replace(backward, caveats=(*profile.caveats, doubts.said("reversed"))))
    if profile.power.sum() > 4 * profile.stirred.sum():
        caveats = (*profile.caveats, doubts.said("unstirred"))
        views.append(replace(profile, stirred=profile.power, bare=True, caveats=caveats))
    return views


def _automatic(profile: Profile) -> Fit:
    window = windows.automatic(profile)
    if not window.peak:
        raise AccuracyError(doubts.NO_POWER)
    stirred, third = window.of(profile.stirred), len(window) // 3
    if len(window) >= windows.BLOCKS and stirred[:third].sum() > 2 * stirred[-third:].sum():
        with suppress(AccuracyError):
            fit = over(profile, window)
            rate, slowest, _ = fit.line.rates()
            if slowest > 0 and DECIBELS * rate * np.ptp(fit.delay) >= _LEAST_FALL:
                return fit
    raise AccuracyError(_why_not(profile, window))


def _why_not(profile: Profile, window: Window) -> str:
    levels = windows.blocks(profile.stirred, max(profile.delay.size // 20, 1))
    depth = DECIBELS * math.log(window.peak / max(levels[levels.argmax() :].min(), 1e-300))
    if depth < 3 or (depth < 12 and not window.floor):
        return doubts.too_flat(profile.record, max(depth, 0), swept=profile.steps is not None)
    if window.floor and depth < 22:
        return doubts.too_noisy(DECIBELS * math.log(window.peak / window.floor))
    return doubts.too_few(len(window), profile.delay[1] - profile.delay[0])


def _given(profile: Profile, span: tuple[float, float]) -> Window:
    window = windows.given(profile, *span)
    if len(window) < _FEWEST_GIVEN:
        ends = profile.delay[0], profile.delay[0] + windows.KEPT * profile.record
        raise AccuracyError(doubts.empty_window(span, ends, len(window), _FEWEST_GIVEN))
    return window


def _less_floor(delay: FloatArray, power: FloatArray, floor: float) -> FloatArray:
    """The logarithm of the power above the floor.

    Blocks of few readings scatter down to the floor, where a difference has no logarithm, and
    bends the line well before that. They are scaled by the share that the line has in them.
    """
    logs, x = np.log(power), delay - delay.mean()
    if not floor or (power.min() > 2 * floor and np.diff(logs).std() < 0.4):
        return np.log(power - floor)
    share = np.ones(power.size)
    for _ in range(12):
        shape = np.exp(-_rate(x, logs + np.log(share)) * x)
        line = shape * np.mean(power * share / shape)
        share = line / (line + floor)
    return logs + np.log(share)


def _correlation(profile: Profile, window: Window) -> FloatArray:
    """Of neighbouring samples of a response that was measured by delay, with an unknown taper."""
    power = profile.power[window.start * window.size : window.stop * window.size]
    x, means = np.linspace(-1, 1, power.size), window.of(profile.power)
    trend = np.polyfit(x.reshape(len(window), -1).mean(axis=1), np.log(means), 2)
    ripple = power / np.exp(np.polyval(trend, x))
    ripple -= ripple.mean()
    products = fft.irfft(abs(fft.rfft(ripple, 2 * ripple.size)) ** 2)[: ripple.size // 4]
    if not products[0] > 1e-12 * ripple.size:
        return np.ones(1)
    return np.asarray(
        products[: np.append(products < 0.1 * products[0], True).argmax()] / products[0]
    )


def _excess(correlation: FloatArray, size: int) -> float:
    """The variance of a sum of many blocks, over what it would be if they were independent."""
    inside = np.maximum(1 - np.arange(correlation.size) / size, 0)
    return float((2 * correlation.sum() - 1) / (2 * correlation @ inside - 1))

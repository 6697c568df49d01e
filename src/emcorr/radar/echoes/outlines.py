"""Where an echo lies in delay and in Doppler: its peak, its half-power width and its ends."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from emcorr.core.caveats import collect
from emcorr.core.errors import AccuracyError
from emcorr.core.types import FloatArray
from emcorr.radar.echoes.echo import Echo

_FAINT = 1e-6  # of the peak, where an echo is taken to end
_LEVEL = 1e-8  # of the peak, within which a top is flat
_ZOOMS = 7  # each narrows a bracket eightfold, or fourfold about a peak
_STEPS = np.linspace(0, 1, 9)


@dataclass(frozen=True, slots=True, kw_only=True)
class Outline:
    """The `peak` is `at` a delay or a shift. `width` spans the outermost half-power points.

    From `first` to `last` the echo is within 60 dB of its peak.
    """

    peak: float
    at: float
    width: float
    first: float
    last: float


def in_delay(echo: Echo) -> Outline:
    """Of `Echo.delay`. The side lobes that run ahead of a pulse do not count toward `first`."""
    target, pulse, relief = echo.target, echo.pulse, echo._sums.relief
    marks = target._delay(_angles(echo))
    lead, lag = -5 * relief, 5 * relief
    if pulse:
        own = pulse._panels(pulse._step).ravel()
        own = np.union1d(own, np.linspace(pulse.start, pulse.stop, 201))
        main = own[pulse._power(own) >= 0.5 * pulse._power(own).max()]
        lead += max(pulse.start, main[0] - 4 * pulse.energy())
        lag += min(pulse.stop, main[-1] + 4 * pulse.energy())
        marks = np.concatenate(
            [marks + main[0], marks + min(main[-1] + pulse.energy(), pulse.stop)]
        )
    end = target.limb_delay() + lag
    trials = np.concatenate([marks, np.linspace(lead, lag, 33), [end]])
    return _outline(lambda t: np.asarray(echo.delay(t).value), trials[trials <= end])


def in_doppler(echo: Echo) -> Outline:
    """Of `Echo.doppler`, without the coherent line."""
    shifts = echo._limb() * np.sin(_angles(echo))
    return _outline(lambda f: np.asarray(echo.doppler(f).value), np.append(shifts, -shifts))


def graded(first: float, last: float, centre: float, scale: float, count: int) -> FloatArray:
    """Points whose steps are even within `scale` of the `centre`, and grow beyond that."""
    ends = (math.asinh((end - centre) / scale) for end in (first, last))
    points = centre + scale * np.sinh(np.linspace(next(ends), next(ends), count))
    points[[0, -1]] = first, last
    return points


def _angles(echo: Echo) -> FloatArray:
    """Incidences that meet every feature of the law and of the beams."""
    cuts = np.union1d(echo._sums.rings.cuts, [0, math.pi / 2])
    return np.append(cuts, (cuts[1:] + cuts[:-1]) / 2)


def _outline(function: Callable[[FloatArray], FloatArray], trials: FloatArray) -> Outline:
    x = np.union1d(trials, 0)
    with collect():  # whoever asks for the samples themselves will hear of any doubt
        y = function(x)
        if not y.any():
            raise AccuracyError("There is no echo: the law is zero wherever the beams reach.")
        seen = np.flatnonzero(y >= _FAINT * y.max())
        first, last = x[max(seen[0] - 1, 0)], x[min(seen[-1] + 1, x.size - 1)]
        for _ in range(_ZOOMS):
            best = int(y.argmax())
            x, y = _zoomed(function, x, y, [(best - 1, best + 1)])
        for _ in range(_ZOOMS):
            x, y = _zoomed(function, x, y, _crossings(y))
    ends = [np.interp(y.max() / 2, y[[out, at]], x[[out, at]]) for out, at in _crossings(y)]
    top = x[y >= (1 - _LEVEL) * y.max()]
    at = 0.0 if top[0] <= 0 <= top[-1] else top[0]
    return Outline(peak=y.max(), at=at, width=ends[1] - ends[0], first=first, last=last)


def _crossings(y: FloatArray) -> list[tuple[int, int]]:
    """At either side, the sample just outside the half-power points and the one just inside."""
    high = np.flatnonzero(y >= y.max() / 2)
    return [(max(high[0] - 1, 0), high[0]), (min(high[-1] + 1, y.size - 1), high[-1])]


def _zoomed(
    function: Callable[[FloatArray], FloatArray],
    x: FloatArray,
    y: FloatArray,
    brackets: list[tuple[int, int]],
) -> tuple[FloatArray, FloatArray]:
    """The samples, with more of them within each pair of indices."""
    low, high = x[np.clip(brackets, 0, x.size - 1)].T
    more = (low[:, None] + (high - low)[:, None] * _STEPS[1:-1]).ravel()
    x, y = np.append(x, more), np.append(y, function(more))
    order = np.argsort(x)
    # Two samples that differ by rounding would make a bracket of no length.
    order = order[np.append(True, np.diff(x[order]) > 1e-13 * np.abs(x[order][1:]))]
    return x[order], y[order]

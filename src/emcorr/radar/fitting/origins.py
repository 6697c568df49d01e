"""The view of a table in delay or Doppler, and where on its axis the nearest point lies."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import ndimage

from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.radar.echoes.beams import Beam
from emcorr.radar.echoes.operators import delay_operator, doppler_operator
from emcorr.radar.echoes.pulses import Pulse
from emcorr.radar.echoes.targets import Target
from emcorr.radar.fitting.views import Build, EchoView, SlidingView, View, graded

_FLOOR_ROWS = 8  # before the peak, to judge a floor by
_STANDS_OUT = 8  # median deviations of that floor
_MOST_EXACT = 2000  # rows; for more, the echo is interpolated


@dataclass(frozen=True, slots=True)
class Radar:
    """What stands between a law and the table. `gain` is the reading for a cross-section of 1."""

    target: Target
    pulse: Pulse | None
    beam: Beam | Callable[..., Any] | None
    receive_beam: Beam | Callable[..., Any] | None
    gain: float


def in_delay(
    delay: FloatArray, power: FloatArray, radar: Radar, origin: float | None
) -> tuple[View, float | None]:
    """The view, and the origin if it is fixed. It is fitted if the table shows a leading edge."""
    target, pulse = radar.target, radar.pulse
    build = partial(
        delay_operator, target, pulse=pulse, beam=radar.beam, receive_beam=radar.receive_beam
    )
    if pulse is None:
        _doubt_no_pulse(delay, power, origin or 0.0)
        return _seen(EchoView(delay, build, origin or 0.0, radar.gain), target), origin or 0.0
    edge = _leading_edge(delay, power) if origin is None else None
    rise, energy = _half_rise(pulse), pulse.energy()
    corners = pulse._corners if pulse._corners.size == 2 else np.empty(0)
    lattice = np.concatenate(
        [
            graded(rise + energy / 2, energy / 40, target.limb_delay() + pulse.stop - pulse.start),
            *(graded(corner, energy / 1e4, energy, 0.12) for corner in corners),
            graded(target.limb_delay() + rise, energy / 10, target.limb_delay() / 3, 0.06),
        ]
    )
    guess = (origin or 0.0) if edge is None else edge - rise
    spacing = max(energy, _spacing(delay[np.argsort(abs(delay - guess))[:4]]))
    if edge is not None:
        view = SlidingView(delay, build, lattice, guess, spacing, radar.gain)
        view.kinked = len(corners) > 0
        return view, None
    return _seen(_fixed(delay, build, lattice, guess, radar.gain), target), guess


def _doubt_no_pulse(delay: FloatArray, power: FloatArray, origin: float) -> None:
    """With no pulse, the echo must go from its floor to its peak as it passes the origin."""
    if (edge := _leading_edge(delay, power)) is None:
        return
    level = _smoothed(power)
    share = (power / abs(power).max() - level.min()) / np.ptp(level)
    gradual = (share[delay < origin][-1:] > 0.2).any() or (share[delay >= origin][:1] < 0.7).any()
    if gradual or edge - origin > 2 * _spacing(delay):
        warn(
            "no-pulse",
            f"The echo rises at a delay of {edge:.4g} s, but with no pulse the model jumps to its "
            f"peak at {origin:.4g} s. Give the pulse, with which the origin can be fitted too.",
        )


def in_doppler(
    shift: FloatArray,
    power: FloatArray,
    radar: Radar,
    origin: float | None,
    limb: float,
    resolution: float | None,
) -> tuple[View, float | None]:
    """The view, and the origin if it is fixed. It is fitted if the table has both flanks."""
    beams: dict[str, Any] = {"beam": radar.beam, "receive_beam": radar.receive_beam}
    build = partial(doppler_operator, radar.target, limb=limb, width=resolution, **beams)
    step, reach = _spacing(shift), limb + (resolution or 0) / 2
    lattice = np.concatenate(
        [
            graded(0, min(step, limb / 20) / 50, reach, 0.035),
            *(graded(side * reach, limb / 3000, limb / 3, 0.15) for side in (-1, 1)),
        ]
    )
    level = _smoothed(power) - _smoothed(power).min()
    top = np.flatnonzero(level > level.max() / 2)
    if origin is None and top.size and top[0] > 0 and top[-1] < len(shift) - 1:
        guess = float(np.average(shift[top], weights=level[top]))
        spacing = max(step, np.ptp(shift[top]) / 4)
        return SlidingView(shift, build, lattice, guess, spacing, radar.gain), None
    return _seen(_fixed(shift, build, lattice, origin or 0.0, radar.gain), None), origin or 0.0


def _fixed(axis: FloatArray, build: Build, lattice: FloatArray, origin: float, gain: float) -> View:
    if len(axis) > _MOST_EXACT:
        return SlidingView(axis, build, lattice, origin, 0.0, gain)
    return EchoView(axis, build, origin, gain)


def _seen(view: View, target: Target | None) -> View:
    """The view, if any of its rows meets the target."""
    origin = view.origins()[0]
    if (view.observe(np.ones((len(view.theta), 1)), origin)[0] > 1e-290).sum() < 3:
        span = f"lasts {target.limb_delay():.4g} s" if target else "reaches to the limb's shift"
        raise InputError(
            f"The table runs from {view.axis[0]:.6g} to {view.axis[-1]:.6g}, which all but misses "
            f"an echo that starts at {origin:.6g} and {span}. Check its unit, or give the origin."
        )
    return view


def _leading_edge(delay: FloatArray, power: FloatArray) -> float | None:
    """Where the echo last rises through a quarter of its height, if it rises from well below."""
    level = _smoothed(power)
    peak = int(level.argmax())
    foot = level[: peak + 1].min()
    if foot > 0.4 * level[peak]:  # unless it is a weak echo, on a floor that is steady
        before = level[: peak + 1]
        foot = np.median(before)
        if peak < _FLOOR_ROWS or level[peak] - foot <= _STANDS_OUT * np.median(abs(before - foot)):
            return None
    mark = foot + (level[peak] - foot) / 4
    # Speckle dips under the mark later on, so take the row that best parts low from high.
    row = int(np.cumsum(np.where(level[: peak + 1] < mark, 1, -1)).argmax())
    return float(np.interp(mark, level[row : row + 2], delay[row : row + 2]))


def _smoothed(power: FloatArray) -> FloatArray:
    """With some of the speckle taken out, and the edges where they were."""
    width = 3 if len(power) < 200 else 5
    return np.asarray(ndimage.uniform_filter1d(power / abs(power).max(), width, mode="nearest"))


def _half_rise(pulse: Pulse) -> float:
    """When the pulse first reaches half its peak."""
    count = min(int(20 * (pulse.stop - pulse.start) / pulse.energy()), 1_000_000)
    time = np.linspace(pulse.start, pulse.stop, count + 2)
    power = pulse._power(time)
    return float(time[np.argmax(power >= power.max() / 2)])


def _spacing(axis: FloatArray) -> float:
    steps = np.diff(np.unique(axis))
    return float(np.median(steps)) if steps.size else 0.0

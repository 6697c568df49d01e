"""The equal steps that an axis stands on, and whether its angles make a full turn."""

import math
from typing import NamedTuple

import numpy as np

from emcorr.core.types import FloatArray, IntArray

_EVEN = 0.25  # steps count as equal if no state is off its place by more than this share of one


class Grid(NamedTuple):
    """Equal, rising steps, and the state that stands at each: its index, or -1 for none."""

    step: float
    states: IntArray


def grid_of(stir: FloatArray) -> Grid | None:
    """The equal steps that the states stand on, in any order and with some left out."""
    order = np.argsort(stir, kind="stable")
    rising = stir[order] - stir[order[0]]
    steps = np.diff(rising)
    if not steps.size or not steps.all():
        return None
    strides = np.rint(steps / usual_step(steps))
    for places in (np.arange(stir.size), np.concatenate([[0], strides.cumsum()])):
        step = rising[-1] / places[-1]
        if places[-1] < 2 * stir.size and abs(rising - step * places).max() <= _EVEN * step:
            states = np.full(int(places[-1]) + 1, -1)
            states[places.astype(int)] = order
            return Grid(float(step), states) if (states >= 0).sum() == stir.size else None
    return None


def usual_step(steps: FloatArray) -> float:
    """One of them, from below the middle: a state that is left out only ever makes a long one."""
    return float(np.quantile(steps, 0.4, method="lower"))


def closure(stir: FloatArray, unit: str) -> tuple[bool, int]:
    """Whether the axis is one full turn in equal steps, and how many states at its end repeat."""
    if unit == "rad" and (grid := grid_of(stir)):
        for repeats in (0, int(stir.size - 1 in grid.states[[0, -1]])):
            if abs(math.tau / grid.step - (grid.states.size - repeats)) <= 1.5 * _EVEN:
                return True, repeats
    return False, 0


def unwrapped(angle: FloatArray) -> FloatArray:
    """The angles of an encoder, which reads 0° again after 360°. Shuffled ones stay as they are."""
    wraps = np.count_nonzero(abs(np.diff(angle)) > math.pi)
    if (wraps == 1 or (wraps and not grid_of(angle))) and grid_of(running := np.unwrap(angle)):
        return running
    return angle

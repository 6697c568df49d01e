"""Jumps in a sweep: a glitch inside it, or ends that do not meet.

A sixth difference leaves little of a smooth sweep, so that a jump stands out of it.
"""

import numpy as np

from emcorr.chamber.estimation.doubts import Flag
from emcorr.chamber.estimation.periodogram import FEWEST_STEPS
from emcorr.chamber.estimation.sample import Sample
from emcorr.chamber.estimation.sweeps import Sweeps
from emcorr.core.compiled import vector_kernel
from emcorr.core.types import ComplexArray, FloatArray, IntArray

_ORDER = 6
_ALONE, _ALONE_IN_POWER = 100.0, 600.0  # times the mean square: a smooth field's peaks stay below
_OVER_USUAL = 15.0


def in_campaign(sample: Sample) -> Flag:
    """Those that many frequencies share, however small they are in each."""
    if sample.sweeps.length < FEWEST_STEPS:
        return Flag(0)

    def relative(x: ComplexArray) -> FloatArray:
        squares = _squared_differences(x)
        means = squares.mean(axis=1, keepdims=True)
        most = 4 * sample.limit  # so that a few sweeps cannot decide for all
        return np.minimum(squares / np.where(means > 0, means, 1), most)

    profile = sample.mean(relative)
    over = profile > sample.limit * np.median(profile)
    at_join = sample.sweeps.periodic and over[-_ORDER:].any()
    return Flag(Flag.NOT_CLOSED * bool(at_join) | Flag.GLITCH * bool(over[:-_ORDER].any()))


def plain_height(sample: Sample) -> float:
    """How far a jump must stand out in one sweep alone: further where resonances are sharp."""
    least = _ALONE_IN_POWER if sample.sweeps.is_power else _ALONE
    if sample.sweeps.length < FEWEST_STEPS or sample.count < 16:
        return least
    usual = np.exp(sample.mean(lambda x: np.log(_highest(x)[:, :1].clip(1, least))))
    return max(least, _OVER_USUAL * usual.item())


def in_each(sweeps: Sweeps, x: ComplexArray, height: float) -> IntArray:
    """The flags of those that reach the `plain_height`."""
    if sweeps.length < FEWEST_STEPS:
        return np.zeros(len(x), np.int64)
    inside, at_join = height < _highest(x).T
    return np.asarray(
        int(Flag.GLITCH) * inside | int(Flag.NOT_CLOSED) * (at_join & sweeps.periodic)
    )


def _highest(x: ComplexArray) -> FloatArray:
    """The highest square inside each sweep and at its join, over the mean of those elsewhere."""
    squares, rows = _squared_differences(x), np.arange(len(x))[:, None]
    at_join, count = squares[:, -_ORDER:].max(axis=1), x.shape[1] - _ORDER
    squares[:, -_ORDER:] = 0
    top = squares.argmax(axis=1, keepdims=True)
    highest = np.column_stack([squares[rows, top], at_join])
    squares[rows, (top + np.arange(-_ORDER, _ORDER + 1)).clip(0)] = 0
    with np.errstate(over="ignore"):
        return np.asarray(highest / (squares.sum(axis=1, keepdims=True) / count + 1e-300))


def _squared_differences(x: ComplexArray) -> FloatArray:
    """Around the circle, so that the last six reach across the join."""
    out, ends = np.empty(x.shape), np.hstack([x[:, -_ORDER:], x[:, :_ORDER]])
    _along(x.view(float), out, 0)
    _along(ends.view(float), out, x.shape[1] - _ORDER)
    return out


@vector_kernel
def _along(parts: FloatArray, out: FloatArray, first: int) -> None:
    """The rows of `parts` alternate between real and imaginary. `out` is filled from `first`."""
    d = np.empty(parts.shape[1] - 2 * _ORDER)
    for i in range(len(parts)):
        y, squares = parts[i], out[i, first:]
        for k in range(d.size):
            d[k] = y[k] + y[k + 12] - 6 * (y[k + 2] + y[k + 10]) + 15 * (y[k + 4] + y[k + 8])
            d[k] -= 20 * y[k + 6]
        for t in range(d.size // 2):
            squares[t] = d[2 * t] * d[2 * t] + d[2 * t + 1] * d[2 * t + 1]

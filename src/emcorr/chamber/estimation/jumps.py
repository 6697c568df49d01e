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


@vector_kernel
def _along(row: ComplexArray, out: FloatArray) -> None:
    parts = row.view(np.float64)
    for t in range(out.size):
        square = 0.0
        for part in range(2):
            y = parts[2 * t + part :]
            d = y[0] + y[12] - 6 * (y[2] + y[10]) + 15 * (y[4] + y[8]) - 20 * y[6]
            square += d * d
        out[t] = square


@vector_kernel
def _squared_differences(x: ComplexArray) -> FloatArray:
    """Around the circle, so that the last six reach across the join."""
    out = np.empty(x.shape)
    for i in range(len(x)):
        _along(x[i], out[i, :-_ORDER])
        _along(np.concatenate((x[i, -_ORDER:], x[i, :_ORDER])), out[i, -_ORDER:])
    return out


@vector_kernel
def _highest(x: ComplexArray) -> FloatArray:
    """The highest square inside each sweep and at its join, over the mean of those elsewhere."""
    out = np.empty((len(x), 2))
    for i in range(len(x)):
        squares = _squared_differences(x[i : i + 1])[0]
        inside = squares[:-_ORDER]
        top = inside.argmax()
        rest = inside[: max(top - _ORDER, 0)].sum() + inside[top + _ORDER + 1 :].sum()
        mean = rest / inside.size + 1e-300
        out[i, 0], out[i, 1] = inside[top] / mean, squares[-_ORDER:].max() / mean
    return out

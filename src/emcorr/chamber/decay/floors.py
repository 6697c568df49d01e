"""The noise under a decay: a floor that the profile reaches, or one that it only nears.

Each function takes block means, from the start of the window to the end of the record.
"""

import math

import numpy as np
from scipy import optimize

from emcorr.core.types import FloatArray

_CLEAR = 3  # standard errors


def flat(power: FloatArray, knee: int, tenth: int) -> float:
    """The last `tenth` of blocks, if the profile has stopped falling there; else 0.

    A line is drawn through the blocks before `knee`. The last tenth must stand clear of it, and
    lie below the tenth before by less than half of what the line predicts.
    """
    fall = power[: max(knee, 2)]
    if power.size < 2 * tenth or not (fall.min() > 0 and power[-2 * tenth :].min() > 0):
        return 0.0
    slope, level = np.polyfit(np.arange(fall.size), np.log(fall), 1)
    before, last = np.log(power[-2 * tenth :].reshape(2, -1).mean(axis=1))
    above = last - (level + slope * (power.size - (tenth + 1) / 2))
    return math.exp(last) if before - last < -slope * tenth / 2 and above > 0.6 else 0.0


def hidden(power: FloatArray, excess: float) -> tuple[float, float]:
    """The floor under a decay that only begins to level off, or 0 if that is not clear.

    ln(a exp(-rx) + floor) is fitted to the logarithm of the power. The second result is the
    relative standard error of r. `excess` swells the variances, for blocks that are correlated.
    """
    if power.size < 20 or not power.min() > 0:
        return 0.0, 0.0
    x, logs = np.linspace(0, 1, power.size), np.log(power / power[-1])
    (bend, slope, level), covariance = np.polyfit(x, logs, 2, cov=True)
    if slope >= 0 or bend < 2 * math.sqrt(covariance[0, 0]) + 1e-3:
        return 0.0, 0.0
    found = optimize.least_squares(
        lambda p: np.logaddexp(p[0] - p[1] * x, p[2]) - logs, [level, -slope, -1], method="lm"
    )
    variance = excess * 2 * found.cost / (x.size - 3)
    errors = np.sqrt(variance * abs(np.linalg.pinv(found.jac.T @ found.jac).diagonal()))
    level, rate, floor = found.x
    if not (found.success and rate > 0 and floor > level - rate - 3 and errors[2] < 1 / _CLEAR):
        return 0.0, 0.0
    return float(power[-1] * math.exp(floor)), float(errors[1] / rate)

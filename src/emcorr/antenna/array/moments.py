"""The mean and covariance of an array's beam, by the moment kernels or by quadrature."""

from dataclasses import dataclass

import numpy as np

from emcorr.antenna.array import sums
from emcorr.antenna.array.budget import over_budget
from emcorr.antenna.array.drives import Drives
from emcorr.antenna.array.factor import Pattern
from emcorr.antenna.array.intensity import WORTHLESS, Intensity, sum_error
from emcorr.antenna.array.quadrature import SphereRule
from emcorr.antenna.elements.kernels import PAIRS
from emcorr.core.caveats import warn
from emcorr.core.types import FloatArray

_VARIANCE_WANTED, _VARIANCE_WITHOUT_CAVEAT = 1e-10, 1e-6  # relative errors


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class ArrayMoments:
    """Moments of the unit direction (x, y, z) over the whole sphere, weighted by the pattern.

    Attributes
    ----------
    mean : ndarray, shape (..., 3)
        Its length is near 1 for one narrow beam, and 0 for a beam with its opposite.
    covariance : ndarray, shape (..., 3, 3)
        About that mean.
    """

    mean: FloatArray
    covariance: FloatArray


def moments(drives: Drives, intensity: Intensity, budget: float) -> tuple[FloatArray, FloatArray]:
    """The mean (rows, 3) and covariance (rows, 3, 3) of the direction; NaN if over the budget."""
    mean, covariance = np.full((len(drives), 3), np.nan), np.full((len(drives), 3, 3), np.nan)
    if not len(drives):
        return mean, covariance

    def rule(row: int) -> SphereRule:
        return SphereRule(Pattern(drives, row, bool(intensity.precise[row])))

    by_rule = rule(int(drives.scales.argmax())).seconds()
    by_sum = sums.seconds(drives, moments=True) / len(drives)
    error = np.full(len(drives), np.inf)
    if by_sum <= min(2 * by_rule, budget):
        totals = sums.correlation_sums(drives, moments=True) / intensity.mean[:, None]
        mean = totals[:, 1:4]
        for column, (m, n) in enumerate(PAIRS, 4):
            covariance[:, m, n] = covariance[:, n, m] = totals[:, column] - mean[:, m] * mean[:, n]
        least = np.maximum(covariance.diagonal(axis1=1, axis2=2).min(axis=1), 1e-20)
        error = sum_error(drives, drives.energy(), intensity.mean) / least

    seconds = 0.0
    for row in np.flatnonzero(error > _VARIANCE_WANTED).tolist():
        if (cost := rule(row).seconds()) <= budget:
            _, mean[row], covariance[row] = rule(row).integrate()
            error[row] = 0
        seconds = max(seconds, cost)

    lost = error > WORTHLESS
    mean[lost], covariance[lost] = np.nan, np.nan
    if lost.any():
        seconds = min(seconds, by_sum) if by_sum > budget else seconds
        warn("moments-skipped", f"The beam moments are left out: {over_budget(seconds, budget)}")
    if (worst := error[~lost].max(initial=0)) > _VARIANCE_WITHOUT_CAVEAT:
        warn(
            "cancellation",
            f"The smallest variance of the beam may be wrong by a fraction {worst:.0e}. "
            f"For more digits, {over_budget(seconds, budget)}",
        )
    return mean, covariance

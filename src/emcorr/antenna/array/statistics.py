"""The mean intensity and beam moments of arrays, by the cheapest route that keeps its digits."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from emcorr.antenna.array import sums
from emcorr.antenna.array.drive import Drives
from emcorr.antenna.array.factor import Pattern
from emcorr.antenna.array.kernels import PAIRS
from emcorr.antenna.array.sphere import SphereRule
from emcorr.core.caveats import warn
from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.types import BoolArray, FloatArray

_EPSILON = float(np.finfo(float).eps)
_WANTED, _WITHOUT_CAVEAT, _WORTHLESS = 1e-12, 1e-9, 1e-2  # relative errors of the intensity
_VARIANCE_WANTED, _VARIANCE_WITHOUT_CAVEAT = 1e-10, 1e-6
# Seconds on one core: not worth a choice, spent on the last digits, on the first, and refused.
_BRIEF, _TO_POLISH, _TO_RESCUE, _ENDLESS = 0.05, 2.0, 120.0, 3600.0


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class ArrayMoments:
    """Moments of the unit direction (x, y, z) over the whole sphere, weighted by the pattern.

    `mean` has the shape (..., 3) and `covariance` the shape (..., 3, 3).
    """

    mean: FloatArray
    covariance: FloatArray


class Intensity(NamedTuple):
    """For each row, the mean of E |F|², its relative error, and whether F needs more digits."""

    mean: FloatArray
    error: FloatArray
    precise: BoolArray
    truncation: float = 0.0  # the relative error from lags too long for the element's kernels

    def doubt(self) -> None:
        """Raise a caveat or an error, if one is due."""
        error = self.error.max(initial=0)
        cause = "The fields of the elements cancel almost wholly in every direction"
        if not error < _WORTHLESS:
            which = f" in case {self.error.argmax()} of the batch" * (self.error.size > 1)
            raise AccuracyError(
                f"{cause}{which}, and leave no digit of the radiated power. "
                "Check for elements that stand in one place with opposite weights."
            )
        if error > _WITHOUT_CAVEAT:
            warn("cancellation", f"{cause}, so results may be wrong by a fraction {error:.0e}.")
        doubt_truncation(self.truncation)


def doubt_truncation(error: float) -> None:
    """Raise a caveat if lags were too long for the kernels of the element."""
    if error > _WITHOUT_CAVEAT:
        warn(
            "long-lags",
            "The array is too wide for the edge of this element's pattern at the horizon to be "
            f"summed exactly, so results may be wrong by a fraction {error:.0e}.",
        )


def mean_intensity(drives: Drives) -> Intensity:
    """By the correlation sum, or by quadrature where that cancels or is much the slower."""
    energy, precise = drives.energy(), np.zeros(len(drives), bool)
    mean, error = np.zeros(len(drives)), np.full(len(drives), np.inf)
    limit, truncation = _TO_RESCUE, 0.0
    if len(drives) and (cheaper := _quadrature_is_cheaper(drives)):
        limit = max(limit, 2 * cheaper)
    elif len(drives):
        mean = sums.correlation_sums(drives, moments=False)[:, 0]
        error = _sum_error(drives, energy, mean)
        truncation = _truncation(drives, energy, mean)

    for row in np.flatnonzero(error > _WANTED).tolist():
        for more_digits in (False, True):
            rule = SphereRule(Pattern(drives, row, more_digits))
            if rule.seconds() > (_TO_POLISH if error[row] <= _WITHOUT_CAVEAT else limit):
                break
            mean[row], precise[row] = rule.integrate().intensity, more_digits
            loss = energy[row] / mean[row] if mean[row] else math.inf
            radius = math.hypot(*drives.geometry.extent) * drives.scales[row] / 2
            # Phases are rounded in proportion to the radius. That counts once F has cancelled.
            noise = _EPSILON ** (1 + more_digits) * (1 + radius * (loss > 1e4))
            error[row] = 8 * noise * math.sqrt(loss)
            if error[row] <= _WANTED:
                break
    return Intensity(mean, error, precise, truncation)


def _quadrature_is_cheaper(drives: Drives) -> float:
    """Its cost if so, as it is for very many elements in a small space; else 0."""
    if drives.geometry.lattice and drives.element._closed_form:
        return 0.0
    by_sum = sums.seconds(drives, moments=False)
    if by_sum < _BRIEF:
        return 0.0
    widest = int(drives.scales.argmax())
    by_rule = SphereRule(Pattern(drives, widest, False)).seconds() * len(drives)
    if min(by_sum, by_rule) > _ENDLESS:
        raise InputError(
            f"{drives.geometry.count:,} elements, driven in {len(drives):,} way(s), would take "
            f"about {min(by_sum, by_rule) / 3600:,.0f} hours. Use fewer, or a lattice."
        )
    return by_rule if 2 * by_rule < by_sum else 0.0


def _sum_error(drives: Drives, energy: FloatArray, mean: FloatArray) -> FloatArray:
    """Each kernel is off by about one rounding, and on a lattice many pairs share that error."""
    roundings = 4 + math.sqrt(drives.geometry.count)
    if not drives.element._closed_form:
        roundings *= 8
    return _EPSILON * roundings * energy / np.maximum(mean, 1e-280)


def _truncation(drives: Drives, energy: FloatArray, mean: FloatArray) -> float:
    """The worst of the rows. The errors of the pairs add as if at random."""
    if drives.element._closed_form:
        return 0.0
    scales = np.unique(drives.scales).tolist()
    worst = max(drives.element._at(s)._truncation(drives.geometry.extent * s) for s in scales)
    return worst * float((energy / np.maximum(mean, 1e-280)).max())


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
        error = _sum_error(drives, drives.energy(), intensity.mean) / least

    seconds = 0.0
    for row in np.flatnonzero(error > _VARIANCE_WANTED).tolist():
        if (cost := rule(row).seconds()) <= budget:
            _, mean[row], covariance[row] = rule(row).integrate()
            error[row] = 0
        seconds = max(seconds, cost)

    lost = error > _WORTHLESS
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


def over_budget(seconds: float, budget: float) -> str:
    """The end of a sentence on work that was not done."""
    rounded = float(f"{seconds:.2g}")
    return (
        f"the work would take about {rounded:,.12g} s, and the budget is "
        f"{budget:g} s. Raise it with --budget (budget= in Python)."
    )

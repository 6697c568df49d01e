"""The mean intensity of arrays, by the cheapest route that keeps its digits."""

import math
from typing import NamedTuple

import numpy as np

from emcorr.antenna.array import sums
from emcorr.antenna.array.drives import Drives
from emcorr.antenna.array.factor import Pattern
from emcorr.antenna.array.quadrature import SphereRule
from emcorr.antenna.elements.base import doubt_truncation
from emcorr.core.caveats import warn
from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.types import BoolArray, FloatArray

_EPSILON = float(np.finfo(float).eps)
_WANTED, WITHOUT_CAVEAT, WORTHLESS = 1e-12, 1e-9, 1e-2  # relative errors of the intensity
# Seconds on one core: not worth a choice, spent on the last digits, on the first, and refused.
_BRIEF, _TO_POLISH, _TO_RESCUE, _ENDLESS = 0.05, 2.0, 120.0, 3600.0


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
        if not error < WORTHLESS:
            which = f" in case {self.error.argmax()} of the batch" * (self.error.size > 1)
            raise AccuracyError(
                f"{cause}{which}, and leave no digit of the radiated power. "
                "Check for elements that stand in one place with opposite weights."
            )
        if error > WITHOUT_CAVEAT:
            warn("cancellation", f"{cause}, so results may be wrong by a fraction {error:.0e}.")
        doubt_truncation(self.truncation)


def mean_intensity(drives: Drives) -> Intensity:
    """By the correlation sum, or by quadrature where that cancels or is much the slower."""
    energy, precise = drives.energy(), np.zeros(len(drives), bool)
    mean, error = np.zeros(len(drives)), np.full(len(drives), np.inf)
    limit, truncation = _TO_RESCUE, 0.0
    if len(drives) and (cheaper := _quadrature_is_cheaper(drives)):
        limit = max(limit, 2 * cheaper)
    elif len(drives):
        mean = sums.correlation_sums(drives, moments=False)[:, 0]
        error = sum_error(drives, energy, mean)
        truncation = truncation_error(drives, energy, mean)

    for row in np.flatnonzero(error > _WANTED).tolist():
        for more_digits in (False, True):
            rule = SphereRule(Pattern(drives, row, more_digits))
            if rule.seconds() > (_TO_POLISH if error[row] <= WITHOUT_CAVEAT else limit):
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


def sum_error(drives: Drives, energy: FloatArray, mean: FloatArray) -> FloatArray:
    """Each kernel is off by about one rounding, and on a lattice many pairs share that error."""
    roundings = 4 + math.sqrt(drives.geometry.count)
    if not drives.element._closed_form:
        roundings *= 8
    return _EPSILON * roundings * energy / np.maximum(mean, 1e-280)


def truncation_error(drives: Drives, energy: FloatArray, mean: FloatArray) -> float:
    """The worst of the rows. The errors of the pairs add as if at random."""
    if drives.element._closed_form:
        return 0.0
    scales = np.unique(drives.scales).tolist()
    worst = max(drives.element._at(s)._truncation(drives.geometry.extent * s) for s in scales)
    return worst * float((energy / np.maximum(mean, 1e-280)).max())

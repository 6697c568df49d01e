"""The widths of a Doppler spectrum, which need no law."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from emcorr.core.estimates import Estimate
from emcorr.core.types import FloatArray

_FEWEST = 12
_STANDS_OUT = 5  # standard errors of the total power


@dataclass(frozen=True, slots=True, kw_only=True)
class Widths:
    """Where the power of a spectrum lies, above its noise floor. All but the floor are in Hz.

    Attributes
    ----------
    centre
        The shift that halves the power.
    width_50, width_80
        The widths that hold the central 50 % and 80 % of the power.
    floor
        The noise that was taken away first.
    """

    centre: Estimate
    width_50: Estimate
    width_80: Estimate
    floor: float


def widths(
    shift: FloatArray, power: FloatArray, variance: FloatArray | None, floor: float | None
) -> Widths | str:
    """The widths, or why there are none. `shift` rises. The floor is the mean at the two ends."""
    shift, bin_of, repeats = np.unique(shift, return_inverse=True, return_counts=True)
    power = np.bincount(bin_of, power) / repeats
    count = len(shift)
    if count < _FEWEST:
        return f"it has {count} Doppler bins, and {_FEWEST} are needed"
    known = variance is not None
    variance = _scatter(power) if variance is None else np.bincount(bin_of, variance) / repeats**2
    ends = np.zeros(count)
    ends[: count // 8] = ends[-(count // 8) :] = 1 / (count // 8 * 2)
    level = float(ends @ power) if floor is None else floor
    echo, sizes = power - level, np.gradient(shift)
    if max(echo[: count // 8].mean(), echo[-(count // 8) :].mean()) > 0.25 * echo.max():
        return "the table does not hold both sides of the echo"

    def estimate(value: float, gradient: FloatArray) -> Estimate:
        """With the interval that follows from its gradient with respect to the echo."""
        terms = (gradient - (floor is None) * gradient.sum() * ends) ** 2 * variance
        # Satterthwaite's count, for variances that each rest on a few neighbouring bins.
        freedom = 1e9 if known or not terms.any() else 1.5 * terms.sum() ** 2 / (terms @ terms)
        half = float(special.stdtrit(freedom, 0.975)) * math.sqrt(terms.sum())
        return Estimate(value=value, unit="Hz", low=value - half, high=value + half)

    total = estimate(float(sizes @ echo), sizes)
    if not total.value > _STANDS_OUT * (total.high - total.value) / 2:
        return "no echo stands out from the noise"
    marks = {share: _quantile(shift, sizes, echo, share) for share in (0.1, 0.25, 0.5, 0.75, 0.9)}
    width_50, width_80 = (
        estimate(marks[high][0] - marks[low][0], marks[high][1] - marks[low][1])
        for low, high in ((0.25, 0.75), (0.1, 0.9))
    )
    return Widths(centre=estimate(*marks[0.5]), width_50=width_50, width_80=width_80, floor=level)


def _scatter(power: FloatArray) -> FloatArray:
    """The variance of each bin, from third differences, in which a smooth spectrum cancels."""
    local = np.pad(np.diff(power, 3) ** 2 / 20, 2, mode="edge")
    return np.asarray((local[:-1] + local[1:]) / 2)


def _quantile(
    shift: FloatArray, sizes: FloatArray, echo: FloatArray, share: float
) -> tuple[float, FloatArray]:
    """The shift below which `share` of the power lies, and its gradient with respect to `echo`."""
    running = np.cumsum(np.r_[0, sizes * echo])
    edges = shift[0] - sizes[0] / 2 + np.cumsum(np.r_[0, sizes])
    # Noise makes the running sum wander. Sorted, it has one crossing, amid the several that it had.
    rising = np.sort(running)
    here, before, after = np.interp(
        running[-1] * (share + np.array([0, -0.04, 0.04])), rising, edges
    )
    density = 0.08 * running[-1] / (after - before)
    below = ((here - edges[:-1]) / sizes).clip(0, 1)
    return float(here), sizes * (share - below) / density

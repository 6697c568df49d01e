"""The widths of a Doppler spectrum, which need no law."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from emcorr.core.caveats import warn
from emcorr.core.estimates import Estimate
from emcorr.core.types import FloatArray

_FEWEST = 12
_RESOLVED = 4  # bins in the 50 % width
_STANDS_OUT = 5  # standard errors of the total power


@dataclass(frozen=True, slots=True, kw_only=True)
class Widths:
    """Where the power of a spectrum lies, above its noise floor. All but the noise are in Hz.

    Attributes
    ----------
    centre
        The shift that halves the power.
    width_50, width_80
        The widths that hold the central 50 % and 80 % of the power.
    noise
        The floor that was taken away first.
    """

    centre: Estimate
    width_50: Estimate
    width_80: Estimate
    noise: float
    _spans: dict[float, tuple[float, float]] = field(repr=False)  # the ends, by share of the power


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
        freedom = 1e9 if known or not terms.any() else 1.5 / np.sum((terms / terms.sum()) ** 2)
        half = float(special.stdtrit(freedom, 0.975)) * math.sqrt(terms.sum())
        return Estimate(value=value, unit="Hz", low=value - half, high=value + half)

    total = estimate(float(sizes @ echo), sizes)
    if not total.value > _STANDS_OUT * (total.high - total.value) / 2:
        return "no echo stands out from the noise, or a spike of interference swamps it"
    marks = {share: _quantile(shift, sizes, echo, share) for share in (0.1, 0.25, 0.5, 0.75, 0.9)}
    ends_of = {0.8: (marks[0.1], marks[0.9]), 0.5: (marks[0.25], marks[0.75])}
    width_80, width_50 = (estimate(b[0] - a[0], b[1] - a[1]) for a, b in ends_of.values())
    spans = {share: (a[0], b[0]) for share, (a, b) in ends_of.items()}
    if (bins := width_50.value / np.interp(marks[0.5][0], shift, sizes)) < _RESOLVED:
        warn(
            "coarse-bins",
            f"Half of the power lies within {bins:.2g} bins, which widen the echo themselves. The "
            "widths are too large, and so is a slope that is fitted with no resolution given.",
        )
    if floor is None and _still_falls(power, variance):
        warn(
            "floor-assumed",
            "The spectrum still falls at its ends, whose mean was taken for the noise, so the "
            "widths are too small. Give the noise, or a wider spectrum.",
        )
    return Widths(
        centre=estimate(*marks[0.5]),
        width_50=width_50,
        width_80=width_80,
        noise=level,
        _spans=spans,
    )


def _still_falls(power: FloatArray, variance: FloatArray) -> bool:
    """Whether the inner half of each end stands clearly above its outer half."""
    half = max(len(power) // 16, 1)
    tilt = np.zeros(len(power))
    tilt[: 2 * half] = np.repeat([-1, 1], half)
    tilt += tilt[::-1].copy()
    return bool(tilt @ power > max(4 * math.sqrt(tilt**2 @ variance), 1e-4 * half * power.max()))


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
    around = np.array([0, -0.3, 0.3]) * min(share, 1 - share)
    here, before, after = np.interp(running[-1] * (share + around), rising, edges)
    density = np.ptp(around) * running[-1] / (after - before)
    below = ((here - edges[:-1]) / sizes).clip(0, 1)
    return float(here), sizes * (share - below) / density

"""A stir spectrum as the Fourier lines of a circle, from which Gaussian sweeps are drawn."""

import math
from dataclasses import dataclass
from functools import cache, cached_property, reduce

import numpy as np
from scipy import fft, optimize

from emcorr.chamber.models.densities import SpectrumFunction, evaluated
from emcorr.core import checks
from emcorr.core.errors import AccuracyError, InputError
from emcorr.core.types import ComplexArray, FloatArray

_REACH = 2**22  # the highest line of a spectrum that never dies away
_SETTLED = 1e-7  # a sum over the lines has converged if their last octave adds less than this
_FINER = 16  # an open sweep's truth is from lines this much closer than those drawn
_LONGEST = 2**22  # samples on the circle of that truth


@dataclass(frozen=True)
class Lines:
    """The lines −n…n of a process that repeats after `samples` steps. `power` sums to 1."""

    power: FloatArray
    samples: int
    step: float

    @cached_property
    def rate(self) -> FloatArray:
        """The angular frequency of each line."""
        return _rates(self.power.size // 2, self.samples * self.step)

    @cached_property
    def folded(self) -> FloatArray:
        """The power in each bin of the discrete Fourier transform of the samples."""
        bins = (np.arange(self.power.size) - self.power.size // 2) % self.samples
        return np.bincount(bins, self.power, self.samples).astype(float)

    @cached_property
    def rho(self) -> ComplexArray:
        """The autocorrelation at every step of the circle."""
        return np.asarray(fft.ifft(self.folded, norm="forward"))

    @cached_property
    def tails(self) -> list[float]:
        """For orders 0 to 6, the share of the absolute moment in the last octave of the lines."""
        terms, scaled, shares = self.power.copy(), abs(self.rate / self.rate[-1]), []
        quarter = terms.size // 4
        for _ in range(7):
            outer = terms[:quarter].sum() + terms[-quarter:].sum()
            shares.append(float(outer / terms.sum()) if outer else 0.0)
            terms *= scaled
        return shares

    def moment(self, order: int) -> float:
        """λ of this order, or NaN if its sum does not converge."""
        if self.tails[order] > _SETTLED:
            return math.nan
        return float(reduce(np.multiply, [self.rate] * order, self.power).sum())

    def inflection_lag(self) -> float:
        """The first zero of the curvature of Re ρ, or NaN if λ2 does not converge."""
        if not (lambda2 := self.moment(2)) > 0:
            return math.nan
        weight = self.power * self.rate**2 / lambda2
        rate, weight = self.rate[weight > 1e-16], weight[weight > 1e-16]

        def curvature(lag: float) -> float:
            return float(weight @ np.cos(rate * lag))

        lag = 1 / float(weight @ abs(rate))  # cos x > 1 − |x|, so no zero comes sooner
        while curvature(1.1 * lag) > 0:
            lag *= 1.1
        return float(optimize.brentq(curvature, lag, 1.1 * lag, xtol=1e-12 * lag))


def on_circle(spectrum: SpectrumFunction, samples: int, step: float) -> Lines:
    """The lines of `spectrum`, out to where the sixth moment has converged."""
    reach = max(samples, 1024)
    while True:
        density = _density(spectrum, _rates(reach, samples * step))
        last = 2 * reach > _REACH
        if density.any():
            density = density / density.max()
            lines = Lines(density / density.sum(), samples, step)
            if last or lines.tails[6] < _SETTLED:
                return lines
        elif last:
            raise InputError(
                "The spectrum is zero at every line of the sweep, which are "
                f"{math.tau / (samples * step):.6g} apart in angular frequency. "
                "Check its unit, or take a longer sweep."
            )
        reach *= 2


def for_open_sweep(
    spectrum: SpectrumFunction, states: int, step: float, tolerance: float
) -> tuple[Lines, Lines, float]:
    """The lines to draw, finer ones for the truth, and how far apart their covariances may be.

    The sweep is an arc of a circle, which is lengthened until its far side no longer shows.
    Lines taken from the spectrum itself are never negative. Those of a circulant embedding of ρ
    are, and clipping them adds a floor that ruins λ4 long before it shows in the covariance.
    """
    circle = cache(lambda samples: on_circle(spectrum, samples, step))
    samples, error = int(fft.next_fast_len(2 * states)), math.inf
    longest = max(_LONGEST, _FINER * samples)
    while _FINER * samples <= longest:
        drawn, between, true = (circle(factor * samples) for factor in (1, 4, _FINER))
        if true.power.max() < 0.1:  # else all three may agree by missing the spectrum's width
            misses = (abs(each.rho[:states] - true.rho[:states]).max() for each in (drawn, between))
            error = float(sum(misses))
            if error <= tolerance:
                return drawn, true, error
        samples *= 2
    reached = f"is off by {error:.2g}" if error < math.inf else "cannot be found"
    raise AccuracyError(
        f"On the longest circle, of {samples // 2:,} steps, the covariance of this open sweep "
        f"{reached}, against a tolerance of {tolerance:g}. The spectrum has an edge or a peak too "
        "sharp for these steps. Smooth it, take longer steps or raise tolerance=."
    )


def _rates(reach: int, period: float) -> FloatArray:
    return np.arange(-reach, reach + 1.0) * (math.tau / period)


def _density(spectrum: SpectrumFunction, rate: FloatArray) -> FloatArray:
    with np.errstate(over="ignore", under="ignore"):  # far out in the tails
        density = checks.real("spectrum(w)", evaluated("spectrum", spectrum, rate))
    if density.shape != rate.shape:
        raise InputError(
            f"spectrum must return one density for each angular frequency, but for the shape "
            f"{rate.shape} it returned the shape {density.shape}."
        )
    if density.min() < 0:
        raise InputError(
            f"spectrum({rate[density.argmin()]:.6g}) is {density.min():.6g}, but a power "
            "density cannot be negative."
        )
    return density

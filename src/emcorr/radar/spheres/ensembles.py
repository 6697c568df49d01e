"""Mean echoes of random spheres, with intervals."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.caveats import Caveat, collect, warn
from emcorr.core.compiled import in_threads, threads
from emcorr.core.errors import InputError
from emcorr.core.estimates import Estimate
from emcorr.core.types import ComplexArray, FloatArray, Seed
from emcorr.radar.echoes.beams import Beam
from emcorr.radar.echoes.pulses import Pulse
from emcorr.radar.scattering.surfaces import Surface
from emcorr.radar.spheres import doubts, grids, intervals, spectra
from emcorr.radar.spheres.estimates import Estimates
from emcorr.radar.spheres.harmonics import MOST_DEGREE
from emcorr.radar.spheres.integral import amplitudes, limb_power, refine, require_room
from emcorr.radar.spheres.soundings import Sounding, sounding
from emcorr.radar.spheres.sphere import Sphere

FEWEST, MOST = 4, 100_000  # spheres
_MOST_SAMPLES = 20_000_000
_MOST_ELEMENTS = 1e10
_PILOTS = 2
_BRAGG = 2.2  # ka, the degree past which relief scatters nothing back by itself
_FINE = 0.05  # the variance of the phase that relief left out may have


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class SphereEnsemble:
    """Mean powers |A|², which are cross-sections over πa², at each frequency or each delay.

    Each is an `Estimate` for one point, and `Estimates` for an array. The intervals hold the
    scatter of the spheres and the error of the grid.

    Attributes
    ----------
    direct, coherent, incoherent
        The mean of |A|², and its parts: |mean A|² and the variance of A.
    cross
        The mean cross-polarized power, which has no coherent part.
    direct_samples, cross_samples
        Each sphere's amplitudes, with the spheres along the first axis.
    example
        The first of the spheres.
    degree, elements
        That of their finest harmonics, and the mean size of their grids.
    """

    direct: Estimate | Estimates
    coherent: Estimate | Estimates
    incoherent: Estimate | Estimates
    cross: Estimate | Estimates
    direct_samples: ComplexArray = field(repr=False)
    cross_samples: ComplexArray = field(repr=False)
    example: Sphere
    degree: int
    elements: int


def sphere_ensemble(
    radius: float,
    surface: Surface,
    *,
    spheres: int,
    permittivity: ArrayLike,
    permeability: ArrayLike = 1,
    frequency: ArrayLike | None = None,
    wavelength: ArrayLike | None = None,
    pulse: Pulse | None = None,
    delay: ArrayLike | None = None,
    bandwidth: float | None = None,
    distance: float = math.inf,
    beam: Beam | Callable[..., Any] | None = None,
    cap: float | None = None,
    taper: float = 0.0,
    kernel: str = "po",
    degree: int | None = None,
    rng: Seed = None,
    tolerance: float = 3e-3,
    progress: Callable[[int, int], None] | None = None,
) -> SphereEnsemble:
    """The mean echo of so many random `spheres`, whose heights are correlated as on `surface`.

    The medium, the wave, the pulse, the beam and the kernel are as for `sphere_echo`.

    Parameters
    ----------
    degree : int, optional
        Where the harmonics stop. By default where the relief ends, or at 2.2 ka.
    tolerance : float
        As for `sphere_echo`. The first two spheres are refined, and set the grid of the others.
    progress : callable, optional
        It is called with the number of spheres done, and the number in all.

    Examples
    --------
    >>> hills = Surface.stretched_exponential(0.05, 2, 2)
    >>> mean = sphere_ensemble(6, hills, spheres=32, permittivity=np.inf, wavelength=1, rng=1)
    >>> mean.coherent.low < math.exp(-((4 * np.pi * 0.05) ** 2)) < mean.coherent.high
    True
    """
    radius, count = (
        checks.one_positive("radius", radius),
        checks.count("spheres", spheres, FEWEST, MOST),
    )
    with collect() as caveats:
        asked = sounding(
            radius,
            permittivity=permittivity,
            permeability=permeability,
            frequency=frequency,
            wavelength=wavelength,
            pulse=pulse,
            delay=delay,
            bandwidth=bandwidth,
            distance=distance,
            beam=beam,
            cap=cap,
            taper=taper,
            kernel=kernel,
            tolerance=tolerance,
        )
        if count * math.prod(asked.shape) > _MOST_SAMPLES:
            raise InputError(
                f"{count:,} spheres at {math.prod(asked.shape):,} points are more than "
                f"{_MOST_SAMPLES:,} samples. Ask for fewer of either."
            )
        spectrum = _spectrum(surface, radius, degree, asked)
        run = _Run(radius, spectrum, asked, count, checks.generator(rng))
        samples = run.samples(progress or (lambda done, total: None))
        doubts.of_the_sphere(radius, asked)
        doubts.of_the_samples(samples[:, 0])
    for caveat in caveats:
        warn(caveat.code, caveat.message)
    direct, cross = np.moveaxis(samples, 1, 0).reshape(2, count, *asked.shape)
    errors, noted = run.errors.reshape(2, *asked.shape), tuple(caveats)
    return SphereEnsemble(
        direct=_estimate(intervals.total_power(direct), errors[0], noted),
        coherent=_estimate(intervals.coherent_power(direct), errors[0], noted),
        incoherent=_estimate(intervals.incoherent_power(direct), errors[0], noted),
        cross=_estimate(intervals.mean_power(cross, 1.0), errors[1], noted),
        direct_samples=checks.frozen(direct),
        cross_samples=checks.frozen(cross),
        example=run.pilots[0],
        degree=spectrum.variances.size - 1,
        elements=run.elements,
    )


class _Run:
    """The spheres of one ensemble. Each has its own generator, so that threads change nothing."""

    def __init__(
        self,
        radius: float,
        spectrum: spectra.Spectrum,
        asked: Sounding,
        count: int,
        rng: np.random.Generator,
    ) -> None:
        self._radius, self._spectrum, self._asked = radius, spectrum, asked
        self._count, self._generators = count, rng.spawn(_PILOTS)
        self.pilots = [self._sphere(n) for n in range(_PILOTS)]
        surveys = [self._survey(sphere) for sphere in self.pilots]
        self._require_time(grids.grid(surveys[0], asked.wavenumber, 0).size)
        self._refined = [
            refine(s, asked, found) for s, found in zip(self.pilots, surveys, strict=True)
        ]
        worst = max(self._refined, key=lambda refined: refined.change)
        doubts.of_the_light(surveys[0], asked)
        pilots = list(zip(self.pilots, surveys, self._refined, strict=True))
        powers = [(np.abs(one.values) ** 2, limb_power(s, asked, f, one)) for s, f, one in pilots]
        whole, limb = np.sum(powers, axis=0)
        doubts.of_the_limb(whole, limb, asked)
        doubts.of_the_grid(worst.change, worst.elements, asked)
        # The change on refinement is the error of the grid before, which therefore serves.
        self._level = max(refined.level for refined in self._refined) - 1
        self.errors = np.sqrt(np.mean([refined.errors**2 for refined in self._refined], axis=0))
        self.elements = grids.grid(surveys[0], asked.wavenumber, self._level).size
        self._require_time(self.elements)
        self._generators += rng.spawn(count - _PILOTS)

    def samples(self, progress: Callable[[int, int], None]) -> ComplexArray:
        """The amplitudes (spheres, 2, points)."""
        count, batch = self._count, 4 * threads()
        rows, surveys = [refined.values for refined in self._refined], []
        for first in range(_PILOTS, count, batch):
            numbers = range(first, min(first + batch, count))
            seconds = 3e-7 * self.elements * len(numbers) if self.elements > 50_000 else 0
            for part in in_threads(partial(self._some, numbers), len(numbers), seconds, most=8):
                rows += [values for values, _ in part]
                surveys += [found for _, found in part]
            progress(len(rows), count)
        hidden, curvature = np.mean([(found.hidden, found.curvature) for found in surveys], axis=0)
        doubts.of_the_relief(hidden, curvature, self._asked)
        return np.array(rows)

    def _some(self, numbers: range, part: slice) -> list[tuple[ComplexArray, grids.Survey]]:
        done = []
        for sphere in map(self._sphere, numbers[part]):
            found = self._survey(sphere)
            grid = grids.grid(found, self._asked.wavenumber, self._level)
            done.append((amplitudes(sphere, self._asked, grid, threaded=False), found))
        return done

    def _sphere(self, number: int) -> Sphere:
        return Sphere._of(self._radius, self._spectrum.draw(self._generators[number]))

    def _survey(self, sphere: Sphere) -> grids.Survey:
        return grids.survey(sphere, self._asked.view, self._asked.signal.gate[1])

    def _require_time(self, elements: int) -> None:
        require_room(self._radius, self._asked, elements)
        count = self._count
        if (total := elements * count * len(self._asked.media)) > _MOST_ELEMENTS:
            raise grids.too_large(f"An ensemble of {count:,} such spheres", total, _MOST_ELEMENTS)


def _spectrum(
    surface: Surface, radius: float, degree: int | None, asked: Sounding
) -> spectra.Spectrum:
    """The relief's spectrum, as far as it goes or as the radar sees."""
    wavenumber = math.tau / float(asked.wavelength.min())
    seen = math.ceil(_BRAGG * wavenumber * radius) + 8
    most = (
        min(seen, MOST_DEGREE) if degree is None else checks.count("degree", degree, 0, MOST_DEGREE)
    )
    found = spectra.spectrum(surface, radius, most)
    if degree is None and seen > most and not found.whole:
        raise InputError(
            f"A sphere of ka = {wavenumber * radius:.3g} with this relief needs harmonics beyond "
            f"degree {MOST_DEGREE:,}, the most. {grids.INSTEAD}"
        )
    if (phase := 4 * wavenumber**2 * found.omitted) > _FINE:
        warn(
            "relief-truncated",
            f"The harmonics stop at degree {most}, which leaves out {math.sqrt(found.omitted):.3g} "
            f"m rms of relief. With it the echo could be up to {-math.expm1(-phase):.0%} weaker.",
        )
    return found


def _estimate(
    power: intervals.Bounded, error: FloatArray, caveats: tuple[Caveat, ...]
) -> Estimate | Estimates:
    """With the interval widened by the grid's `error` in amplitude."""
    low = np.minimum(np.maximum(np.sqrt(power.low) - error, 0) ** 2, power.value)
    high = np.maximum((np.sqrt(power.high) + error) ** 2, power.value)
    value, low, high = (checks.frozen(np.array(part)) for part in (power.value, low, high))
    return Estimates(value=value, unit="1", low=low, high=high, caveats=caveats)[...]

"""The echo of a given sphere, by an integral over its surface."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core.compiled import in_threads
from emcorr.core.errors import InputError
from emcorr.core.types import Complex, ComplexArray, FloatArray, Real, plain
from emcorr.radar.echoes.beams import Beam
from emcorr.radar.echoes.pulses import Pulse
from emcorr.radar.spheres import doubts, grids
from emcorr.radar.spheres.elements import Patch
from emcorr.radar.spheres.exponential_sums import exponential_sum
from emcorr.radar.spheres.grids import MOST_ELEMENTS, Grid, Survey
from emcorr.radar.spheres.harmonics import Harmonics
from emcorr.radar.spheres.soundings import Sounding, sounding
from emcorr.radar.spheres.sphere import Sphere
from emcorr.radar.spheres.weights import weights

_LEVELS = 6
_BLOCKS, _SECONDS_PER_BLOCK = 8, 3e-3  # so many at once, since each holds its own sums
_LIMB = np.radians([60, 80])  # of incidence, between which the limb is faded out to weigh it
_SILENT = 1e-9  # an amplitude below this is not refined for its own sake


@dataclass(frozen=True, slots=True, kw_only=True)
class SphereEcho:
    """The echo of one sphere, at each frequency or each delay.

    Attributes
    ----------
    direct, cross
        The complex amplitudes A, polarized as sent and across that. A large smooth sphere has
        A = R₀. The phase is that left after the way to the mean sphere's nearest point and back.
    direct_error, cross_error
        By how much they changed in the last refinement of the grid.
    radius, elements
        The sphere's, and the size of the last grid.
    """

    direct: Complex
    cross: Complex
    direct_error: Real
    cross_error: Real
    radius: float
    elements: int

    @property
    def cross_section(self) -> Real:
        """πa²|A|² of the direct echo, in m², referred to the range of the nearest point."""
        return plain(math.pi * self.radius**2 * np.abs(self.direct) ** 2)

    @property
    def depolarized_cross_section(self) -> Real:
        """The same of the cross-polarized echo."""
        return plain(math.pi * self.radius**2 * np.abs(self.cross) ** 2)


def sphere_echo(
    sphere: Sphere,
    *,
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
    tolerance: float = 1e-3,
) -> SphereEcho:
    """The direct and cross-polarized echo of a sphere, for steady waves or for a pulse.

    Parameters
    ----------
    permittivity, permeability, frequency, wavelength : array_like
        They broadcast. Any number of frequencies costs about as much as the highest alone, if
        they share a medium.
    pulse, delay, bandwidth
        For the echo in time, at each `delay` in s after that of the mean sphere's nearest point.
        The receiver passes half the amplitude at ±bandwidth/2. By default it is wide enough for
        99 % of the pulse's energy.
    distance, beam
        The radar's distance from the centre, and its `Beam` or a function for its gain.
    cap, taper
        The report's beam: light only the polar angles up to `cap`, at the sphere's centre. A hard
        edge rings. Over the outer share `taper` of the cap, the light falls as a raised cosine.
    kernel : {"po", "report"}
        Vector physical optics, or equation 3-20 of Lenhert and Erteza.
    tolerance : float
        The grid is refined until the echo changes by less than this of its largest amplitude.

    Notes
    -----
    With ν the normal, q its part toward the radar, R the range and h that of the nearest point::

        A = jk/(πa) ∫ q M G (h/R)² exp(-2jk(R - h)) dS,    over q > 0
        po:      M_xx = V_PP - W ν_y²,                M_yx = W ν_x ν_y,    W = V₂ + 2 V_PP
        report:  M_xx = (2q² - 1) V_PP - V₂ ν_y²,     M_yx = V₂ ν_x ν_y

    Examples
    --------
    >>> echo = sphere_echo(Sphere(100), permittivity=2.88 - 0.34j, wavelength=1)
    >>> print(f"{abs(echo.direct) ** 2:.5f}")  # |R₀|² is 0.06849
    0.06849
    """
    if not isinstance(sphere, Sphere):
        raise InputError(f"sphere must be a radar.Sphere, not a {type(sphere).__name__}.")
    asked = sounding(
        sphere.radius,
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
    found = grids.survey(sphere, asked.view, asked.signal.gate[1])
    refined = refine(sphere, asked, found)
    doubts.of_the_sphere(sphere.radius, asked)
    doubts.of_the_relief(found.hidden, found.curvature, asked)
    doubts.of_the_light(found, asked)
    doubts.of_the_limb(
        np.abs(refined.values) ** 2, limb_power(sphere, asked, found, refined), asked
    )
    doubts.of_the_grid(refined.change, refined.elements, asked)
    values, errors = (part.reshape(2, *asked.shape) for part in (refined.values, refined.errors))
    return SphereEcho(
        direct=plain(values[0]),
        cross=plain(values[1]),
        direct_error=plain(errors[0]),
        cross_error=plain(errors[1]),
        radius=sphere.radius,
        elements=refined.elements,
    )


@dataclass(frozen=True, slots=True)
class Refined:
    """The amplitudes on the last grid, and how far they are from those on the grid before."""

    values: ComplexArray
    errors: FloatArray
    level: int
    elements: int

    @property
    def change(self) -> float:
        """The largest error, over the largest amplitude."""
        return float(self.errors.max() / max(np.abs(self.values).max(), _SILENT))


def refine(sphere: Sphere, asked: Sounding, found: Survey) -> Refined:
    """Sum on ever finer grids, until two agree or the next would be too large."""
    levels = [grids.grid(found, asked.wavenumber, level) for level in range(_LEVELS)]
    require_room(sphere.radius, asked, levels[1].size)
    values = amplitudes(sphere, asked, levels[0])
    for level, grid in enumerate(levels[1:], 1):
        if grid.size * len(asked.media) > MOST_ELEMENTS:
            break
        coarse, values = values, amplitudes(sphere, asked, grid)
        refined = Refined(values, np.abs(values - coarse), level, grid.size)
        if refined.change <= asked.tolerance:
            break
    return refined


def limb_power(sphere: Sphere, asked: Sounding, found: Survey, refined: Refined) -> FloatArray:
    """The power of what the limb adds to the echo. It is 0 if the user has set a cap."""
    view = asked.view
    begin, end = _LIMB - np.arcsin(sphere.radius / view.distance * np.sin(_LIMB))
    if view.cap < math.pi or found.edges[-1] <= end:
        return np.zeros(refined.values.shape)
    faded = replace(asked, view=replace(view, cap=end, taper=1 - begin / end))
    edges = (*(edge for edge in found.edges if edge < begin), begin, end)
    grid = grids.grid(replace(found, edges=edges), asked.wavenumber, 0)
    return np.asarray(np.abs(refined.values - amplitudes(sphere, faded, grid)) ** 2)


def require_room(radius: float, asked: Sounding, elements: float) -> None:
    """Refuse a grid of so many elements, if it is too large."""
    if elements * len(asked.media) > MOST_ELEMENTS:
        media = f", in {len(asked.media):,} media," if len(asked.media) > 1 else ""
        size = f"A sphere of ka = {asked.wavenumber * radius:.3g} with this relief{media}"
        raise grids.too_large(size, elements * len(asked.media), MOST_ELEMENTS)


def amplitudes(sphere: Sphere, asked: Sounding, grid: Grid, threaded: bool = True) -> ComplexArray:
    """The direct and the cross-polarized amplitudes on one grid, as two rows."""
    cycles, beam = asked.signal.cycles, asked.view.beam

    def summed(blocks: list[tuple[FloatArray, FloatArray]], part: slice) -> ComplexArray:
        sums = np.zeros((2, cycles.size), complex)
        for theta, steps in blocks[part]:
            patch = Patch(sphere, asked.view, theta, grid.count, grid.start)
            normals, area, depth = patch.lit(steps, asked.signal.gate)
            for eps, mu, where in asked.media:
                terms = weights(normals, area, asked.kernel, eps, mu)
                sums[:, where] += exponential_sum(terms, depth, cycles[where])
        return sums

    # A user's function of height or of gain may not be safe in threads.
    threaded &= isinstance(sphere._relief, Harmonics) and (beam is None or beam._is_ideal)
    blocks, total = list(grid.blocks(sphere._relief.degree)), np.zeros((2, cycles.size), complex)
    for first in range(0, len(blocks), _BLOCKS):
        some = blocks[first : first + _BLOCKS]
        seconds = len(some) * _SECONDS_PER_BLOCK * threaded
        total += sum(in_threads(partial(summed, some), len(some), seconds))
    return asked.signal.read(total * (1j * cycles / sphere.radius))

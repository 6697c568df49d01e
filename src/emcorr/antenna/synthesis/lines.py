"""The line current of least beamwidth variance, under a bound on superdirectivity."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from emcorr.antenna.line.currents import Current
from emcorr.antenna.line.model import LineSource
from emcorr.antenna.phases import scan_phases
from emcorr.antenna.synthesis import bounds
from emcorr.core import checks
from emcorr.core.constants import FREE_SPACE_IMPEDANCE
from emcorr.core.types import ComplexArray, FloatArray

if TYPE_CHECKING:
    from emcorr.antenna.synthesis.line_problem import LineProblem

_SHORTEST, _LONGEST = 1e-3, 200  # wavelengths
_MOST_SUPERDIRECTIVITY = 1e10


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class LineDesign:
    """The best current for a line source, beside a uniform one that is steered alike.

    Attributes
    ----------
    source, uniform : LineSource
        With the best current, and with a uniform one.
    positions, values : ndarray
        Samples of the current in amperes, with the phase of the scan, at z metres from the centre.
    spread, uniform_spread : float
        The mean of (cos θ - cos θ₀)², weighted by the power pattern. At broadside it is the
        beamwidth variance.
    superdirectivity, uniform_superdirectivity, least_superdirectivity : float
        u0² ∫|g|² dp / R_h, which is above 1. The least is that of any current of this length.
    """

    source: LineSource
    uniform: LineSource
    positions: FloatArray = field(repr=False)
    values: ComplexArray = field(repr=False)
    spread: float
    uniform_spread: float
    superdirectivity: float
    uniform_superdirectivity: float
    least_superdirectivity: float
    _problem: "LineProblem" = field(repr=False)

    def tradeoff(self, *, points: int = 25) -> tuple[FloatArray, FloatArray]:
        """Rising bounds on the superdirectivity, and the least spread under each."""
        least, chosen = self.least_superdirectivity, self.superdirectivity
        ladder = bounds.ladder(least, chosen, _MOST_SUPERDIRECTIVITY, points)
        currents = (Current.sampled(self._problem.shape(bound)) for bound in ladder)
        return ladder, np.array([_spread(_like(self.source, current)) for current in currents])


def synthesize_line(
    length: float,
    *,
    frequency: float | None = None,
    wavelength: float | None = None,
    theta: float = math.pi / 2,
    superdirectivity: float | None = None,
) -> LineDesign:
    """The current whose beam has the least variance about the direction `theta`.

    Parameters
    ----------
    length : float
        In metres, from 0.001 to 200 wavelengths.
    frequency, wavelength : float
        Exactly one of them, in Hz or in metres.
    theta : float
        From the wire, in radians. The default is broadside.
    superdirectivity : float, optional
        The most that the ratio below may be, up to 1e10. By default, that of a uniform current.
        With no bound there would be no least variance.

    Notes
    -----
    The ratio is the whole of the pattern, invisible part and all, over the part that is radiated::

        γ = ∫ |G|² du  /  ∫ sin²θ |G|² du over |u| ≤ u0

    A wire's loss over its radiated power is proportional to it.

    Examples
    --------
    >>> design = synthesize_line(2, wavelength=1, superdirectivity=10)
    >>> print(f"{design.uniform_spread:.4f} becomes {design.spread:.4f}")
    0.0383 becomes 0.0227
    """
    from emcorr.antenna.synthesis.line_problem import LineProblem  # SciPy's solvers load slowly

    uniform = uniform_source(length, frequency, wavelength, theta)
    bound = even = superdirectivity_of(uniform)
    if superdirectivity is not None:
        bound = bounds.given("superdirectivity", superdirectivity, _MOST_SUPERDIRECTIVITY)
    u0, alpha = float(uniform.length / uniform.wavelength), float(uniform.alpha)
    problem = LineProblem(u0, alpha)
    who = f"current that is {u0:.6g} wavelengths long"
    bounds.require_feasible("superdirectivity", bound, problem.least, even, who)

    positions = problem.places * (uniform.length / 2)
    phases = scan_phases(positions, alpha)
    values = problem.shape(bound) * phases
    source = _like(uniform, Current.sampled(values * phases.conj(), positions))  # as a file's is
    return LineDesign(
        source=source,
        uniform=uniform,
        positions=checks.frozen(positions),
        values=checks.frozen(values),
        spread=_spread(source),
        uniform_spread=_spread(uniform),
        superdirectivity=superdirectivity_of(source),
        uniform_superdirectivity=even,
        least_superdirectivity=problem.least,
        _problem=problem,
    )


def uniform_source(
    length: float, frequency: float | None, wavelength: float | None, theta: float
) -> LineSource:
    """The source that a design is compared with, from checked arguments."""
    wavelength = checks.single("the wavelength", checks.wavelength(frequency, wavelength))
    length = checks.single("length", checks.positive("length", length))
    theta = checks.one_between("theta", theta, 0, math.pi)
    checks.between("the length in wavelengths", length / wavelength, _SHORTEST, _LONGEST)
    alpha = length / wavelength * math.sin(math.pi / 2 - theta)  # exactly 0 at broadside
    return LineSource(Current.uniform(), length, wavelength=wavelength, alpha=alpha)


def superdirectivity_of(source: LineSource) -> float:
    """u0² ∫|g|² dp / R_h, which is πη ∫|I|² dz / 4λP."""
    energy, power = np.abs(source.autocorrelation(0)), source.radiated_power()
    return float(math.pi * FREE_SPACE_IMPEDANCE * energy / (4 * source.wavelength * power))


def _like(source: LineSource, current: Current) -> LineSource:
    return LineSource(current, source.length, wavelength=source.wavelength, alpha=source.alpha)


def _spread(source: LineSource) -> float:
    return float(source.moment(2, about=float(source.alpha * source.wavelength / source.length)))

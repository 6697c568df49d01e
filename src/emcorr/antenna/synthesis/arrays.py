"""The weights of greatest directivity or of least spread, under a bound on sensitivity."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from emcorr.antenna.array.model import Array
from emcorr.antenna.synthesis import bounds
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray

if TYPE_CHECKING:
    from emcorr.antenna.synthesis.array_problem import ArrayProblem

Goal: TypeAlias = Literal["directivity", "spread"]

_MOST_FOR_EIGENVECTORS = {"directivity": 2048, "spread": 1024}
_MOST_FOR_MATRIX, _MOST_SITES = 4096, 1 << 16  # for directivity by conjugate gradients
_MOST_NULLS, _MOST_NULL_PHASES = 4096, 1 << 23
_MOST_SENSITIVITY = 1e30
_TOUCHY, _CROWDED = 100, 2  # times the sensitivity of uniform weights


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class ArrayDesign:
    """The best weights for a layout, beside uniform ones that are steered alike.

    Attributes
    ----------
    array, uniform : Array
        With the best weights, and with uniform ones. Both are steered already.
    weights : complex ndarray, shape (n,)
        The currents, with the phases of the steering. The largest has a magnitude of 1.
    directivity, uniform_directivity : float
        Toward the steering direction u₀.
    spread, uniform_spread : float
        The mean of |u - u₀|² along the `axes`, weighted by the power pattern.
    sensitivity, uniform_sensitivity, least_sensitivity : float
        Σ|w|² / |F(u₀)|². It is 1/n for uniform weights; the least is that which the nulls allow.
    axes : ndarray, shape (1 to 3, 3)
        Unit vectors along which the layout extends: one for a line, two if it is flat.
    """

    array: Array
    uniform: Array
    weights: ComplexArray = field(repr=False)
    directivity: float
    uniform_directivity: float
    spread: float
    uniform_spread: float
    sensitivity: float
    uniform_sensitivity: float
    least_sensitivity: float
    axes: FloatArray = field(repr=False)
    _problem: "ArrayProblem" = field(repr=False)

    def tradeoff(self, *, points: int = 25) -> tuple[FloatArray, FloatArray]:
        """Rising bounds on the sensitivity, and the best directivity or spread under each."""
        problem = self._problem
        most = max(problem.free_sensitivity(math.inf), self.sensitivity)
        ladder = bounds.ladder(self.least_sensitivity, self.sensitivity, most, points)
        arrays = problem.array(problem.weights(ladder.tolist()))
        if problem.goal == "spread":
            return ladder, problem.spread(arrays)
        return ladder, np.asarray(arrays.directivity(*problem.steering))


def synthesize(
    array: Array,
    *,
    goal: Goal = "directivity",
    sensitivity: float | None = None,
    nulls: ArrayLike = (),
) -> ArrayDesign:
    """The weights that give an array the greatest directivity, or the least spread.

    Parameters
    ----------
    array : Array
        The layout, element and wavelength, steered to where the beam is wanted (else the zenith).
        Elements of zero weight stay off. The other weights are replaced.
    goal : {"directivity", "spread"}
        See `ArrayDesign` for the definitions.
    sensitivity : float, optional
        The most that Σ|w|² / |F(u₀)|² may be: at least 1/n. Random errors of variance σ² in the
        weights add a floor of σ² times this to the pattern. By default there is no bound.
    nulls : array_like, shape (m, 2)
        Directions (theta, phi), in radians, toward which nothing may be radiated.

    Notes
    -----
    With M the lag kernel of each pair of elements and a the phases of the steering, the most
    directive weights are (M + δI)⁻¹a among those that have the nulls, and δ ≥ 0 meets the bound.
    For either goal the optimum is the global one. Time is O(n³) and memory O(n²), but the
    directivity of a large array is found by conjugate gradients, with the FFT on a lattice.

    Examples
    --------
    >>> line = Array.lattice((8, 1), 0.25, wavelength=1).steer(np.pi / 2)
    >>> design = synthesize(line, sensitivity=0.5)
    >>> print(f"{design.uniform_directivity:.2f} becomes {design.directivity:.2f}")
    8.00 becomes 22.38
    """
    from emcorr.antenna.synthesis.array_problem import ArrayProblem  # SciPy's solvers load slowly

    _check(array, goal)
    bound = math.inf
    if sensitivity is not None:
        bound = bounds.given("sensitivity", sensitivity, _MOST_SENSITIVITY)
    count = int(np.count_nonzero(array._sets.values))
    route = _route(array, goal, count)
    problem = ArrayProblem(array, goal, _directions(nulls, count), route)
    least, even = problem.allowed.least, 1 / problem.count
    who = f"weights of {problem.count:,} element(s){' with these nulls' * bool(np.size(nulls))}"
    bounds.require_feasible("sensitivity", bound, least, even, who)

    weights = problem.weights([bound])[0]
    best, uniform = problem.array(weights), problem.array(problem.uniform)
    reached = problem.sensitivity(weights)
    if problem.free_sensitivity(bound) <= bound and problem.solver.regularized:
        why = "be told from rounding" if route == "eigenvectors" else "be found by iteration"
        warn(
            "regularized",
            f"Some weights radiate too little to {why}, so the matrix was regularised. The result "
            f"is the best up to a sensitivity of {reached:.3g}; a higher one may do better. Bound "
            "the sensitivity below that.",
        )
    if least > _CROWDED * even:
        warn(
            "null-in-beam",
            f"The nulls alone cost {10 * math.log10(least / even):.1f} dB in sensitivity, so they "
            "cut into the beam, and the peak may be elsewhere. Move them away from the beam and "
            "its mirror or grating lobes, or use fewer.",
        )
    if sensitivity is None and reached > max(_TOUCHY * even, _CROWDED * least):  # a bound can help
        warn(
            "sensitive",
            f"The weights are {reached / even:.3g} times as sensitive as uniform ones: random "
            f"errors of a fraction {reached**-0.5:.2g} radiate as much as the beam. Bound this "
            "with --sensitivity (sensitivity= in Python).",
        )
    return ArrayDesign(
        array=best,
        uniform=uniform,
        weights=checks.frozen(weights),
        directivity=float(best.directivity(*problem.steering)),
        uniform_directivity=float(uniform.directivity(*problem.steering)),
        spread=float(problem.spread(best)),
        uniform_spread=float(problem.spread(uniform)),
        sensitivity=reached,
        uniform_sensitivity=even,
        least_sensitivity=least,
        axes=checks.frozen(problem.axes.copy()),
        _problem=problem,
    )


def _check(array: Array, goal: str) -> None:
    if not isinstance(array, Array):
        raise InputError(f"array must be an Array, not a {type(array).__name__}.")
    if not isinstance(goal, str) or goal not in _MOST_FOR_EIGENVECTORS:
        raise InputError(f"goal must be 'directivity' or 'spread', not {goal!r}.")
    if array.shape:
        raise InputError(
            f"The array is a batch of the shape {array.shape}, but weights are found for one "
            "frequency and one direction at a time."
        )


def _route(array: Array, goal: str, count: int) -> str:
    """How so many driven elements are solved: by "eigenvectors", or by which kind of product."""
    if count <= _MOST_FOR_EIGENVECTORS[goal]:
        return "eigenvectors"
    limit = f"{_MOST_FOR_EIGENVECTORS[goal]:,}"
    if goal == "directivity":
        lattice = array._geometry.lattice if count <= _MOST_SITES else None
        if lattice and math.prod(lattice.shape) <= _MOST_SITES:
            return "lattice"
        if count <= _MOST_FOR_MATRIX:
            return "matrix"
        limit = f"{_MOST_FOR_MATRIX:,}, or {_MOST_SITES:,} sites of an exact lattice"
    raise InputError(
        f"The array has {count:,} driven elements, and the limit for the goal {goal!r} is "
        f"{limit}. Design a subarray, or one row of a lattice."
    )


def _directions(nulls: ArrayLike, count: int) -> FloatArray:
    directions = checks.real("nulls", nulls)
    if directions.size and (directions.ndim != 2 or directions.shape[1] != 2):
        raise InputError(
            f"nulls must be a list of pairs (theta, phi), but it has the shape {directions.shape}."
        )
    most = min(_MOST_NULLS, _MOST_NULL_PHASES // count)
    checks.count("the number of nulls", directions.size // 2, 0, most)
    return directions.reshape(-1, 2)

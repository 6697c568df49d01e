"""A sphere with a given relief."""

import math
from typing import Protocol, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft
from scipy.spatial.transform import Rotation

from emcorr.core import checks
from emcorr.core.errors import InputError
from emcorr.core.immutable import Immutable
from emcorr.core.types import FloatArray, Real, Seed, plain
from emcorr.radar.scattering.surfaces import Surface
from emcorr.radar.spheres import harmonics, maps, spectra
from emcorr.radar.spheres.formulas import Derivatives, Formula, Heights
from emcorr.radar.spheres.harmonics import MOST_DEGREE, Harmonics


class Relief(Protocol):
    """Heights at scattered points, and heights with slopes on rings."""

    @property
    def degree(self) -> int:
        """That of the finest detail."""

    def heights(self, theta: FloatArray, phi: FloatArray) -> FloatArray:
        """H at points of one shape."""

    def rings(self, theta: FloatArray, count: int, start: float) -> FloatArray:
        """H, ∂H/∂θ and ∂H/∂φ / sin θ at φ = start + 2πn/count: (3, rings, count)."""


class Sphere(Immutable):
    """The body r = radius + H(θ, φ). The radar is on the +z axis, and is polarized along x.

    Parameters
    ----------
    radius : float
        In metres.
    height : callable, optional
        H(θ, φ) in metres, for arrays of angles. Without it the sphere is smooth.
    derivatives : callable, optional
        The pair (∂H/∂θ, ∂H/∂φ). Without it they are found by differences, to about ten digits.
    degree : int
        Relief as fine as a harmonic of this degree is sure to be seen. Refinement finds finer
        relief if it is widespread, but can miss a lone feature narrower than π/degree.

    Attributes
    ----------
    radius : float
        That of the mean sphere, in m.

    Examples
    --------
    >>> egg = Sphere(10, lambda theta, phi: 0.5 * np.cos(theta) ** 2)
    >>> print(f"{egg.height(0, 0):.3f} {egg.seen_from(np.pi / 2, 0).height(0, 0):.3f}")
    0.500 0.000
    """

    radius: float
    _relief: Relief

    def __init__(
        self,
        radius: float,
        height: Heights | None = None,
        derivatives: Derivatives | None = None,
        *,
        degree: int = 32,
    ) -> None:
        for name, function in (("height", height), ("derivatives", derivatives)):
            if function is not None and not callable(function):
                raise InputError(
                    f"{name} must be a function of (theta, phi), but it is a "
                    f"{type(function).__name__}. For an array of heights use Sphere.from_map."
                )
        if height is None and derivatives is not None:
            raise InputError("derivatives needs the height whose derivatives it gives.")
        if height is None:
            self._set(radius, Harmonics(np.zeros((1, 1), complex)))
            return
        formula = Formula(height, derivatives, checks.count("degree", degree, 1, 2 * MOST_DEGREE))
        if derivatives:
            formula.check_derivatives()
        self._set(radius, formula)

    @classmethod
    def from_harmonics(cls, radius: float, cosine: ArrayLike, sine: ArrayLike) -> Self:
        """H = Σ P_lm(cos θ) (cosine[l, m] cos mφ + sine[l, m] sin mφ), in metres.

        The harmonics are those of geodesy: each has a mean square of 1 over the sphere, and there
        is no Condon–Shortley sign. If cosine[0, 0] is the mean radius, set it to 0.
        """
        return cls._of(radius, maps.from_tables(cosine, sine))

    @classmethod
    def from_map(
        cls,
        radius: float,
        heights: ArrayLike,
        theta: ArrayLike,
        phi: ArrayLike,
        *,
        degree: int | None = None,
    ) -> Self:
        """The smooth surface through heights[i, j] at (theta[i], phi[j]), over the whole sphere.

        The steps must be equal. The rows may lie on the poles or half a step from them, in either
        order; the columns may begin anywhere and may repeat the seam. The map is turned into
        harmonics, up to `degree` or as far as its rows allow.
        """
        return cls._of(radius, maps.from_map(heights, theta, phi, degree))

    @classmethod
    def random(
        cls,
        radius: float,
        surface: Surface,
        *,
        degree: int | None = None,
        rng: Seed = None,
    ) -> Self:
        """A sphere of Gaussian heights, whose correlation is that of `surface` along the chord.

        Its harmonics go on until 1e-9 of the variance is left. A surface that is rough at every
        scale has no such end, and needs the `degree` at which to stop.

        Examples
        --------
        >>> Sphere.random(20, Surface.stretched_exponential(0.3, 4, 2), rng=1)
        Sphere(radius=20, <harmonics to degree 46>)
        """
        most = MOST_DEGREE if degree is None else checks.count("degree", degree, 0, MOST_DEGREE)
        found = spectra.spectrum(surface, checks.one_positive("radius", radius), most)
        if degree is None and not found.whole:
            raise InputError(
                f"On this sphere, {math.sqrt(found.omitted):.3g} m rms of the relief lies beyond "
                f"degree {MOST_DEGREE:,}, the most. Give the degree= at which to stop: a radar "
                "sees up to 4π radius/wavelength. For a planet use the Kirchhoff model."
            )
        return cls._of(radius, found.draw(checks.generator(rng)))

    def height(self, theta: ArrayLike, phi: ArrayLike) -> Real:
        """H toward (theta, phi), which broadcast."""
        down, around = checks.between("theta", theta, 0, math.pi), checks.real("phi", phi)
        checks.common_shape(theta=down.shape, phi=around.shape)
        return plain(self._relief.heights(*np.broadcast_arrays(down, around)))

    def seen_from(self, theta: float, phi: float, *, polarization: float = 0.0) -> Self:
        """The same body, turned so that the radar is over its point (theta, phi).

        The radar's field lies at the angle `polarization` from e_θ toward e_φ there.
        """
        angles = [
            checks.single("phi", checks.real("phi", phi)),
            checks.one_between("theta", theta, 0, math.pi),
            checks.single("polarization", checks.real("polarization", polarization)),
        ]
        matrix, relief = Rotation.from_euler("ZYZ", angles).as_matrix(), self._relief

        def turned(theta: FloatArray, phi: FloatArray) -> FloatArray:
            sin = np.sin(theta)
            x, y, z = np.tensordot(matrix, [sin * np.cos(phi), sin * np.sin(phi), np.cos(theta)], 1)
            return relief.heights(np.arctan2(np.hypot(x, y), z), np.arctan2(y, x))

        degree = relief.degree
        if not isinstance(relief, Harmonics):
            return self._of(self.radius, Formula(turned, None, degree))
        rings, weights = harmonics.latitudes(degree + 1)
        azimuths = np.linspace(0, math.tau, 2 * degree + 2, endpoint=False)
        means = fft.rfft(turned(*np.meshgrid(rings, azimuths, indexing="ij")), norm="forward")
        return self._of(self.radius, harmonics.project(means, rings, weights, degree))

    def __repr__(self) -> str:
        degree, series = self._relief.degree, isinstance(self._relief, Harmonics)
        relief = f", <harmonics to degree {degree}>" if series else ", <function>"
        return f"Sphere(radius={self.radius:.9g}{relief if degree else ''})"

    @classmethod
    def _of(cls, radius: float, relief: Relief) -> Self:
        sphere = cls.__new__(cls)
        sphere._set(radius, relief)
        return sphere

    def _set(self, radius: float, relief: Relief) -> None:
        self.radius, self._relief = checks.one_positive("radius", radius), relief
        self._freeze()

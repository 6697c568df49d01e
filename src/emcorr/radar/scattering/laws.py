"""Scattering laws: σ⁰ as a function of the incidence alone."""

import math
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray, Real, plain
from emcorr.radar import coefficients
from emcorr.radar.scattering import closed, shadows, validity, whole_sphere
from emcorr.radar.scattering.kirchhoff import coherent_fraction, toward_radar
from emcorr.radar.scattering.surfaces import Surface, require_surface


@dataclass(frozen=True, init=False, repr=False)
class Law:
    """A scattering law: `law(theta)` is the incoherent σ⁰ at that incidence.

    Make one with `hagfors`, `gaussian`, `exponential`, `cosine`, `kirchhoff` or `diffuse`. The
    first four take the roughness C, which is larger for a smoother surface, and one of
    `reflectivity` and `permittivity`. `with_shadowing`, `with_cosine_factor` and `with_diffuse`
    give a new law, the same in whatever order they are called::

        σ⁰ = reflectivity × shape(θ) × shadowing(θ) × cos θ + diffuse_amplitude × cosⁿθ

    Attributes
    ----------
    name, reflectivity
        The method that made the law, and |R₀|².
    roughness, surface, wavelength
        C for a closed law, and the other two, in m, for a Kirchhoff law. Otherwise None.
    shadowing_slope, cosine_factor, diffuse_amplitude, diffuse_exponent
        What the modifiers set.

    Examples
    --------
    >>> moon = Law.hagfors(95, reflectivity=0.07)
    >>> print(f"{moon(0):.3f} {moon.albedo():.4f}")
    3.325 0.0706
    >>> moon.with_cosine_factor().with_diffuse(0.02, 1.5)
    Law.hagfors(95, reflectivity=0.07).with_cosine_factor().with_diffuse(0.02, 1.5)
    """

    name: str
    reflectivity: float
    roughness: float | None = None
    surface: Surface | None = None
    wavelength: float | None = None
    shadowing_slope: float | None = None
    cosine_factor: bool = False
    diffuse_amplitude: float = 0.0
    diffuse_exponent: float = 1.5

    def __init__(self, *_: Any, **__: Any) -> None:
        raise InputError(
            "Make a law with Law.hagfors, .gaussian, .exponential, .cosine, .kirchhoff or .diffuse."
        )

    @staticmethod
    def hagfors(
        roughness: float, *, reflectivity: float | None = None, permittivity: complex | None = None
    ) -> "Law":
        """(C/2) (cos⁴θ + C sin²θ)^(-3/2): a very rough surface of exponential correlation."""
        return closed_law("hagfors", roughness, reflectivity, permittivity)

    @staticmethod
    def gaussian(
        roughness: float, *, reflectivity: float | None = None, permittivity: complex | None = None
    ) -> "Law":
        """C exp(-C tan²θ) / cos⁴θ: facets with Gaussian slopes of mean square 1/C."""
        return closed_law("gaussian", roughness, reflectivity, permittivity)

    @staticmethod
    def exponential(
        roughness: float, *, reflectivity: float | None = None, permittivity: complex | None = None
    ) -> "Law":
        """3C exp(-√(6C) tan θ) / cos⁴θ: facets with exponential slopes of mean square 1/C."""
        return closed_law("exponential", roughness, reflectivity, permittivity)

    @staticmethod
    def cosine(
        roughness: float, *, reflectivity: float | None = None, permittivity: complex | None = None
    ) -> "Law":
        """(C + 1) cos^(2C) θ: empirical, and Lambert's law for C = 1."""
        return closed_law("cosine", roughness, reflectivity, permittivity)

    @staticmethod
    def kirchhoff(
        surface: Surface,
        *,
        reflectivity: float | None = None,
        permittivity: complex | None = None,
        frequency: float | None = None,
        wavelength: float | None = None,
    ) -> "Law":
        """The `backscatter` of one surface at one wavelength."""
        require_surface(surface)
        if surface.shape:
            raise InputError(f"A law has one surface, not a batch of the shape {surface.shape}.")
        wave = checks.wavelength(frequency, wavelength)
        law = Law._of(
            name="kirchhoff",
            reflectivity=_reflectivity(reflectivity, permittivity),
            surface=surface,
            wavelength=checks.single("The frequency or wavelength", wave),
        )
        validity.check_surface(surface, wave)
        return law

    @staticmethod
    def diffuse(amplitude: float, exponent: float = 1.5) -> "Law":
        """The diffuse term alone, amplitude × cosⁿθ: the law of a depolarized echo."""
        return Law._of(name="diffuse", reflectivity=0.0).with_diffuse(amplitude, exponent)

    def with_shadowing(self, rms_slope: float | None = None) -> "Law":
        """With Smith's `radar.shadowing` of the quasi-specular part.

        By default the slope is the law's own. For Hagfors's law it is 1/√C, and for a surface that
        has no slope at a point it is the slope over one wavelength.
        """
        self._require_specular("shadow")
        slope = self._shading_slope() if rms_slope is None else rms_slope
        return self._with(shadowing_slope=checks.one_between("rms_slope", slope, 1e-30, 1e30))

    def with_cosine_factor(self) -> "Law":
        """With the quasi-specular part times cos θ: an empirical cure for too bright a limb."""
        self._require_specular("multiply by cos θ")
        return self._with(cosine_factor=True)

    def with_diffuse(self, amplitude: float, exponent: float = 1.5) -> "Law":
        """With the empirical term amplitude × cosⁿθ, in place of any that the law had."""
        return self._with(
            diffuse_amplitude=checks.one_between("amplitude", amplitude, 0, 1e30),
            diffuse_exponent=checks.one_between("exponent", exponent, 0, 1e6),
        )

    def __call__(self, theta: ArrayLike) -> Real:
        """σ⁰ at the incidence `theta`, from 0 to π/2."""
        theta = validity.incidence("theta", theta)
        (specular, error), diffuse = self._specular(theta), self._diffuse(theta)
        if not (self._closed and self._closed.empirical):
            validity.check_tilt(theta[specular > diffuse] if self.diffuse_amplitude else theta)
        if self.surface and self.wavelength:
            validity.check_peak(self.surface, self.wavelength, theta)
        validity.check_error(specular + diffuse, error, theta)
        return plain(specular + diffuse)

    def rms_slope(self) -> float:
        """The root of the mean square slope, summed over both axes: 1/√C. It is a tangent.

        It is NaN, with the caveat ``no-slope``, for a law that has none.
        """
        if math.isnan(slope := self._slope()):
            if self._closed:
                reason = self._closed.no_slope(f"{self._width:.4g} rad")
            elif self.surface:
                reason = (
                    "This surface has no rms slope, since its slopes grow without end as the scale "
                    "shrinks. Its structure function gives the slope over any one distance."
                )
            else:
                reason = "A diffuse law comes from no slopes."
            warn("no-slope", reason)
        return slope

    def peak_width(self) -> float:
        """The scale of the peak, in rad: 1/√C, or about where a Kirchhoff law is down by half."""
        return self._width

    def coherent_fraction(self) -> float:
        """exp(-4k²σ²), the share of a mirror's echo that is left. It is 0 but for `kirchhoff`."""
        if self.surface and self.wavelength:
            return float(coherent_fraction(self.surface, self.wavelength))
        return 0.0

    def albedo(self) -> float:
        """A far sphere's cross-section over πa²: 2 ∫ σ⁰ sin θ dθ, and the coherent echo."""
        diffuse = 2 * self.diffuse_amplitude / (self.diffuse_exponent + 1)
        return self._specular_albedo + diffuse + self.reflectivity * self.coherent_fraction()

    def cross_section(self, radius: ArrayLike) -> Real:
        """That of a whole sphere, seen from far away, in m²: πa² times the `albedo`."""
        radius = checks.positive("radius", radius)
        if self.wavelength:
            validity.check_radius(radius, self.wavelength)
        return plain(math.pi * radius**2 * self.albedo())

    def __repr__(self) -> str:
        diffuse = f"({self.diffuse_amplitude:.9g}, {self.diffuse_exponent:.9g})"
        if self.name == "diffuse":
            return f"Law.diffuse{diffuse}"
        shape = f"{self.surface!r}, wavelength={self.wavelength:.9g}" if self.surface else ""
        return (
            f"Law.{self.name}({shape or f'{self.roughness:.9g}'}, "
            f"reflectivity={self.reflectivity:.9g})"
            + (f".with_shadowing({self.shadowing_slope:.9g})" if self.shadowing_slope else "")
            + ".with_cosine_factor()" * self.cosine_factor
            + f".with_diffuse{diffuse}" * bool(self.diffuse_amplitude)
        )

    @staticmethod
    def _of(**values: Any) -> "Law":
        """With these attributes, which are not checked."""
        law = object.__new__(Law)
        law.__dict__.update(values)
        return law

    def _with(self, **changes: Any) -> "Law":
        return Law._of(**{one.name: getattr(self, one.name) for one in fields(self)} | changes)

    @property
    def _closed(self) -> closed.ClosedLaw | None:
        return closed.LAWS.get(self.name)

    @cached_property
    def _width(self) -> float:
        if self.roughness:
            return 1 / math.sqrt(self.roughness)
        if not self.surface:
            return math.sqrt(2 / max(self.diffuse_exponent, 2))
        peak, top = self._specular(np.zeros(1))[0], 1.0
        while True:  # downward, eight decades at a time, since a small power makes a needle
            angles = top * np.logspace(-8, 0, 65)
            fallen = np.abs(self._specular(angles)[0] - peak) > peak / 2
            if not fallen[0]:
                return float(angles[fallen.argmax()]) if fallen.any() else top
            top = float(angles[0])

    @cached_property
    def _specular_albedo(self) -> float:
        return whole_sphere.integral(lambda theta: self._specular(theta)[0], self._width)

    def _sigma0(self, theta: FloatArray) -> FloatArray:
        """σ⁰ with no check and no caveat, for integrals that run to grazing."""
        return self._specular(theta)[0] + self._diffuse(theta)

    def _specular(self, theta: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The quasi-specular part and its error."""
        value = error = np.zeros(np.shape(theta))
        if self.surface and self.wavelength:
            value, error = toward_radar(self.surface, self.wavelength, theta)
        elif self._closed and self.roughness:
            value = self._closed.shape(theta, self.roughness)
        factor: Real = self.reflectivity
        if self.shadowing_slope:
            factor = factor * shadows.smith(theta, self.shadowing_slope)
        if self.cosine_factor:
            factor = factor * closed.cos(theta)
        return factor * value, factor * error

    def _diffuse(self, theta: FloatArray) -> FloatArray:
        if not self.diffuse_amplitude:
            return np.zeros(np.shape(theta))
        return self.diffuse_amplitude * closed.cos(theta) ** self.diffuse_exponent

    def _slope(self) -> float:
        if self.surface:
            return float(self.surface._slope())
        return self._width if self._closed and self._closed.has_slope else math.nan

    def _shading_slope(self) -> float:
        if not math.isnan(slope := self._slope()):
            return slope
        if self.surface and self.wavelength:
            return math.sqrt(2 * self.surface.structure_function(self.wavelength)) / self.wavelength
        return self._width

    def _require_specular(self, purpose: str) -> None:
        if self.name == "diffuse":
            raise InputError(f"A diffuse law has no quasi-specular part to {purpose}.")


def closed_law(
    name: str, roughness: float, reflectivity: float | None, permittivity: complex | None
) -> Law:
    """The law that has this name in `closed.LAWS`."""
    law = Law._of(
        name=name,
        reflectivity=_reflectivity(reflectivity, permittivity),
        roughness=checks.one_between(
            "roughness", checks.positive("roughness", roughness), 1e-6, 1e18
        ),
    )
    if not closed.LAWS[name].empirical:
        validity.check_slope(law.peak_width(), f"With C = {law.roughness:.3g}, the slope 1/√C")
    return law


def _reflectivity(reflectivity: float | None, permittivity: complex | None) -> float:
    if reflectivity is None and permittivity is not None:
        return float(coefficients.reflectivity(coefficients.one_medium(permittivity)[0]))
    if reflectivity is None or permittivity is not None:
        raise InputError("Give exactly one of reflectivity= (which is |R₀|²) and permittivity=.")
    if (value := checks.one_between("reflectivity", reflectivity, 0, 1e30)) > 1:
        warn("unphysical", f"The reflectivity is {value:.4g}, but no surface reflects more than 1.")
    return value

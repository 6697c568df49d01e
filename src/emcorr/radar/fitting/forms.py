"""The forms of law that can be fitted, and their names."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray
from emcorr.radar.scattering import closed
from emcorr.radar.scattering.laws import Law
from emcorr.radar.scattering.surfaces import Surface

FRACTAL = "fractional-brownian"

_ROUGHNESS = np.geomspace(0.5, 1e7, 42)  # the values of C from which a search sets out
_HURST = (0.3, 0.5, 0.75, 0.95)


@dataclass(frozen=True, slots=True)
class Form:
    """A quasi-specular shape, perhaps times cos θ, perhaps with a diffuse term."""

    shape: str
    cosine_factor: bool = False
    diffuse: bool = False

    def __str__(self) -> str:
        return self.shape + "+cos" * self.cosine_factor + "+diffuse" * self.diffuse

    @property
    def title(self) -> str:
        """Its name in a sentence."""
        own = "the law of fractional Brownian relief"
        own = own if self.shape == FRACTAL else closed.LAWS[self.shape].title
        return own + " times cos θ" * self.cosine_factor + " with a diffuse term" * self.diffuse

    @property
    def empirical(self) -> bool:
        """Whether it holds at any angle and for any slope."""
        return self.shape != FRACTAL and closed.LAWS[self.shape].empirical

    @property
    def has_slope(self) -> bool:
        """Whether it gives an rms slope. For Brownian relief that is over a wavelength."""
        return self.shape == FRACTAL or closed.LAWS[self.shape].has_slope

    @property
    def shape_parameters(self) -> tuple[str, ...]:
        """What sets the quasi-specular shape."""
        return ("rms_slope", "hurst") if self.shape == FRACTAL else ("roughness",)

    def law(self, values: Mapping[str, float]) -> Law:
        """With these parameters, and no caveat. Relief is measured in wavelengths."""
        fractal = self.shape == FRACTAL
        surface = None
        if fractal:
            surface = Surface.fractional_brownian(values["hurst"], values["rms_slope"], 1)
        return Law._of(
            name="kirchhoff" if fractal else self.shape,
            reflectivity=values.get("amplitude", 1.0),
            roughness=values.get("roughness"),
            surface=surface,
            wavelength=1.0 if fractal else None,
            cosine_factor=self.cosine_factor,
            diffuse_amplitude=values.get("diffuse_amplitude", 0.0),
            diffuse_exponent=values.get("diffuse_exponent", 1.5),
        )

    def specular(self, theta: FloatArray, shapes: FloatArray) -> FloatArray:
        """σ⁰/|R₀|² as (angles, shapes), for each row of `shape_parameters` in `shapes`."""
        if self.shape == FRACTAL:
            laws = (self.law({"rms_slope": slope, "hurst": hurst}) for slope, hurst in shapes)
            return np.stack([law._specular(theta)[0] for law in laws], axis=1)
        values = closed.LAWS[self.shape].shape(theta[:, None], shapes[:, 0])
        return values * np.cos(theta)[:, None] if self.cosine_factor else values

    def grid(self) -> FloatArray:
        """Rows of `shape_parameters` that span all that is met, by falling width of the peak."""
        if self.shape != FRACTAL:
            return _ROUGHNESS[:, None]
        # The field decorrelates over √C/4π wavelengths, where 8π² s² r^(2H) is 1.
        reach = np.sqrt(_ROUGHNESS[::2]) / (4 * math.pi)
        return np.array([(r**-h / math.sqrt(8) / math.pi, h) for r, h in product(reach, _HURST)])


def forms(names: str | Iterable[str] | None) -> list[Form]:
    """The forms with these names. By default each closed law with and without each modifier."""
    if names is None:
        every = (Form(*one) for one in product(closed.LAWS, (False, True), (False, True)))
        return [f for f in every if not (f.cosine_factor and closed.LAWS[f.shape].absorbs_cosine)]
    found = list(dict.fromkeys(map(form, [names] if isinstance(names, str) else names)))
    if not found:
        raise InputError("No law was named. Name one, or leave laws= out to fit them all.")
    return found


def form(name: str) -> Form:
    """The form called, say, hagfors+cos+diffuse."""
    shape, *modifiers = re.split(r"\s*\+\s*", str(name).strip().lower().replace("_", "-"))
    if shape not in (*closed.LAWS, FRACTAL) or not {*modifiers} <= {"cos", "diffuse"}:
        raise InputError(
            f"{name!r} is no law that can be fitted. Use {', '.join(closed.LAWS)} or {FRACTAL}, "
            "followed by +cos, +diffuse, both or neither."
        )
    return Form(shape, "cos" in modifiers, "diffuse" in modifiers)

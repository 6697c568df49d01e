"""From the shared options to a wavelength, a medium and a law.

Each `take` removes its options from those of the command, which keeps the rest.
"""

from dataclasses import dataclass
from typing import Any

import click

from emcorr.cli import quantities
from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry
from emcorr.cli.quantities import Quantity
from emcorr.cli.wave import Wave
from emcorr.core.errors import InputError
from emcorr.radar import coefficients
from emcorr.radar.scattering import closed
from emcorr.radar.scattering.laws import Law, closed_law
from emcorr.radar.scattering.surfaces import Surface

_FORMS = {
    "gaussian": "HEIGHT,LENGTH",
    "exponential": "HEIGHT,LENGTH",
    "stretched": "HEIGHT,LENGTH,POWER",
    "brownian": "HURST,SLOPE,SCALE",
}
_KIRCHHOFF = (
    "The mean incoherent power of Gaussian heights under the tangent-plane approximation: a Hankel "
    "transform of exp(-Q_z² D(r)/2), where D is the structure function of the heights and Q the "
    "change of the wave vector."
)
_OTHER_NAMES = {
    "stretched-exponential": "stretched",
    "fractional-brownian": "brownian",
    "fbm": "brownian",
}


@dataclass(frozen=True, slots=True)
class Medium:
    """What --permittivity, --loss-tangent and --permeability said."""

    permittivity: complex
    permeability: complex

    def inputs(self) -> list[Entry]:
        """The two numbers. People do not see a permeability of 1."""
        eps, mu = self.permittivity, self.permeability
        return [
            _material("permittivity", eps, "permittivity"),
            _material("permeability", mu, "permeability" * (mu != 1)),
        ]


def _material(name: str, value: complex, label: str) -> Entry:
    return Entry(name, value, label=label) if value.imag else _real(name, value.real, label)


def _real(name: str, value: float, label: str) -> Entry:
    return Entry(name, value, "1", label)


@dataclass(frozen=True, slots=True, kw_only=True)
class Scattering:
    """What the `law_options` said.

    `wavelength` is in m, and None if it was not given: a surface is then in wavelengths. `medium`
    is None if a reflectivity was given. `phrase` names the law in a subject, and `inputs` include
    the frequency and the wavelength.
    """

    law: Law
    wavelength: float | None
    medium: Medium | None
    phrase: str
    inputs: list[Entry]

    def method(self) -> tuple[str, str]:
        """What a report says of the law."""
        return "Scattering", self.law._closed.account if self.law._closed else _KIRCHHOFF


def take_wave(options: dict[str, Any]) -> Wave:
    """The wave of `wave_options`. Its frequency is None if neither was given."""
    frequency = options.pop("frequency")
    return Wave.of(frequency and Quantity(frequency), options.pop("wavelength"))


def take_medium(options: dict[str, Any]) -> Medium | None:
    """The medium of `medium_options`, or None if there is no --permittivity."""
    eps, tangent, mu = map(options.pop, ("permittivity", "loss_tangent", "permeability"))
    if eps is None:
        if tangent is not None or mu is not None:
            raise click.UsageError("--loss-tangent and --permeability need --permittivity.")
        return None
    if tangent is not None:
        if eps.imag or not 0 < eps.real < float("inf"):
            raise click.UsageError("--loss-tangent needs a --permittivity that is real, above 0.")
        eps = complex(eps, -eps * tangent)
    with blaming("--permittivity", *["--permeability"] * (mu is not None)):
        return Medium(*coefficients.one_medium(eps, 1 if mu is None else mu))


def take(options: dict[str, Any]) -> Scattering:
    """The law of `law_options`."""
    wave, medium = take_wave(options), take_medium(options)
    named, relief, reflectivity = map(options.pop, ("law", "surface", "reflectivity"))
    if (named is None) == (relief is None):
        raise click.UsageError("Give exactly one of --law, as in hagfors:95, and --surface.")
    if (medium is None) == (reflectivity is None):
        raise click.UsageError("Give exactly one of --permittivity and --reflectivity.")
    inputs = medium.inputs() if medium else [_real("reflectivity", reflectivity, "reflectivity")]
    if medium:
        reflectivity = coefficients.reflectivity(medium.permittivity, medium.permeability)
    if relief is None:
        with blaming("--law"):
            law = _closed(named, reflectivity)
        title = closed.LAWS[law.name].title
        phrase, given = f"{title} with C = {law.roughness:g}", Entry("law", named, label="law")
    else:
        with blaming("--surface"):
            wavelength = float(wave.wavelength)
            law = Law.kirchhoff(
                _surface(relief, wave), reflectivity=reflectivity, wavelength=wavelength
            )
        phrase = f"the Kirchhoff model of {relief}"
        given = Entry("surface", relief, label="surface")
    law, words, modifiers = _modified(law, options)
    return Scattering(
        law=law,
        wavelength=None if wave.frequency is None else float(wave.wavelength),
        medium=medium,
        phrase=", ".join([phrase, *words]),
        inputs=[given, *inputs, *wave.inputs(), *modifiers],
    )


def _modified(law: Law, options: dict[str, Any]) -> tuple[Law, list[str], list[Entry]]:
    """The law with its modifiers, their names for a subject, and their inputs."""
    shadowing, cosine, diffuse = map(options.pop, ("shadowing", "cosine_factor", "diffuse"))
    words = (
        ["shadowed"] * shadowing
        + ["times cos θ"] * cosine
        + ["plus a diffuse term"] * bool(diffuse)
    )
    inputs = [
        Entry("shadowing", shadowing, label="shadowing" * shadowing),
        Entry("cosine_factor", cosine, label="empirical factor cos θ" * cosine),
    ]
    law = law.with_shadowing() if shadowing else law
    law = law.with_cosine_factor() if cosine else law
    if diffuse:
        law = law.with_diffuse(*diffuse)
        inputs.append(_real("diffuse_amplitude", diffuse[0], "diffuse amplitude"))
        inputs.append(_real("diffuse_exponent", diffuse[1], "diffuse exponent"))
    return law, words, inputs


def _closed(text: str, reflectivity: float) -> Law:
    name, arguments = quantities.named(text)
    if name not in closed.LAWS:
        raise InputError(f"{text!r} is no known law. Use one of {', '.join(closed.LAWS)}.")
    if len(arguments) != 1:
        raise InputError(f"{text!r} must have the form {name}:C, with a point for decimals.")
    return closed_law(name, quantities.number(arguments[0]), reflectivity, None)


def _surface(text: str, wave: Wave) -> Surface:
    name, arguments = quantities.named(text)
    name = _OTHER_NAMES.get(name, name)
    if name not in _FORMS:
        raise InputError(f"{text!r} is no known surface. Use one of {', '.join(_FORMS)}.")
    if len(arguments) != _FORMS[name].count(",") + 1:
        raise InputError(
            f"{text!r} must have the form {name}:{_FORMS[name]}, with a point for decimals."
        )

    def length(part: str) -> float:
        return float(wave.length("--surface", quantities.positive("length", part)))

    if name == "brownian":
        hurst, slope = map(quantities.number, arguments[:2])
        return Surface.fractional_brownian(hurst, slope, length(arguments[2]))
    power = {"gaussian": 2, "exponential": 1}.get(name) or quantities.number(arguments[2])
    return Surface.stretched_exponential(length(arguments[0]), length(arguments[1]), power)

"""σ⁰ toward the radar, and what it comes to over a whole sphere."""

import math
from functools import partial
from typing import TYPE_CHECKING

import click
import numpy as np

from emcorr import radar
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.radar import laws
from emcorr.cli.radar.display import ANGLE
from emcorr.cli.styles import DEEP_DB, KILOMETRES, Style
from emcorr.core.caveats import collect, warn
from emcorr.core.errors import AccuracyError
from emcorr.core.types import FloatArray
from emcorr.radar.scattering import validity

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_SLOPE = Style("°", ".3g", lambda tangent: np.degrees(np.arctan(tangent)))
_AREA = Style("m²", ".5g")


def run(
    scattering: laws.Scattering,
    angles: list[float] | None,
    *,
    cross_diffuse: tuple[float, float] | None,
    radius: float | None,
    altitude: float | None,
) -> Outcome:
    """σ⁰ at these angles, with its parts."""
    law, theta = scattering.law, np.array(angles or np.radians(np.linspace(0, 30, 13)))
    if altitude and not law.surface:
        raise click.UsageError("--altitude is for the coherent echo, which needs a --surface.")
    axis = Entry("theta", theta, "rad", "incidence", style=ANGLE)
    results = [Entry("sigma0", law(theta), "1", "σ⁰", "incoherent, per unit area", style=DEEP_DB)]
    if law.diffuse_amplitude:
        specular, diffuse = law._specular(theta)[0], law._diffuse(theta)
        results.append(Entry("specular_part", specular, "1", "quasi-specular", style=DEEP_DB))
        results.append(Entry("diffuse_part", diffuse, "1", "diffuse", "empirical", style=DEEP_DB))
    if law.shadowing_slope:
        seen = radar.shadowing(theta, law.shadowing_slope)
        note = f"Smith's factor, for an rms slope of {law.shadowing_slope:.4g}"
        results.append(Entry("shadowing", seen, "1", "shadowing", note, style=DEEP_DB))
    sizes = {"radius": radius, "altitude": altitude}
    given = [Entry(name, size, "m", name, style=KILOMETRES) for name, size in sizes.items()]
    cross = radar.Law.diffuse(*cross_diffuse) if cross_diffuse else None
    if cross:
        note = "the diffuse term of the other polarization"
        results.append(Entry("cross_part", cross._sigma0(theta), "1", "cross", note, style=DEEP_DB))
        given += [
            Entry("cross_amplitude", cross.diffuse_amplitude, "1", "cross-polarized amplitude"),
            Entry("cross_exponent", cross.diffuse_exponent, "1", "cross-polarized exponent"),
        ]
    if scattering.wavelength:
        validity.check_radius(radius or math.inf, scattering.wavelength)
        validity.check_altitude(altitude or math.inf, scattering.wavelength)
    overall = _overall(law, radius, altitude)
    return Outcome(
        title="Backscatter",
        subject=f"Backscatter by {scattering.phrase}",
        inputs=[*scattering.inputs, axis, *(one for one in given if one.value is not None)],
        axis=axis,
        results=results,
        overall=overall,
        methods=[scattering.method()],
        plots=partial(_plots, scattering, cross, theta) if overall else tuple,
    )


def _overall(law: radar.Law, radius: float | None, altitude: float | None) -> list[Entry]:
    try:
        return [*_of_surface(law), *_of_sphere(law, radius, altitude)]
    except AccuracyError:  # the angles that were asked for are sound
        warn("no-peak", "The peak is too sharp to compute, so its width and albedo are left out.")
        return []


def _of_surface(law: radar.Law) -> list[Entry]:
    entries = [Entry("reflectivity", law.reflectivity, "1", "reflectivity", "|R₀|²")]
    with collect():  # a law with no slope has no such row
        slope = law.rms_slope()
    if not math.isnan(slope):
        entries.append(Entry("rms_slope", slope, "1", "rms slope", "both axes", style=_SLOPE))
    note = "1/√C" if law.roughness else "about where σ⁰ is down by half"
    width = Style("°", ".3g", np.degrees)
    return [
        *entries,
        Entry("peak_width", law.peak_width(), "rad", "width of the peak", note, style=width),
    ]


def _of_sphere(law: radar.Law, radius: float | None, altitude: float | None) -> list[Entry]:
    entries = [
        Entry("albedo", law.albedo(), "1", "albedo", "a far sphere's cross-section over πa²")
    ]
    if radius:
        whole = math.pi * radius**2 * law.albedo()
        entries.append(
            Entry("cross_section", whole, "m2", "cross-section", "from afar", style=_AREA)
        )
    if not law.surface:
        return entries
    share = law.coherent_fraction()
    entries.append(Entry("coherent_fraction", share, "1", "coherent fraction", "exp(-4k²σ²)"))
    if radius or altitude:
        with collect():  # of sizes against a wavelength that may only be the surface's unit
            mirror = law.reflectivity * radar.coherent_cross_section(
                law.surface,
                radius=radius,
                altitude=altitude,
                permittivity=math.inf,
                wavelength=law.wavelength,
            )
        note = "at the range of the altitude" if altitude else "from afar"
        entries.append(
            Entry("coherent_cross_section", mirror, "m2", "coherent echo", note, style=_AREA)
        )
    return entries


def _plots(scattering: laws.Scattering, cross: radar.Law | None, theta: FloatArray) -> "list[Plot]":
    from emcorr.cli.radar.backscatter import plots

    return plots.of_law(scattering, cross, theta)

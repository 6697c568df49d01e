"""The work of ``emcorr radar backscatter``."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from emcorr import radar
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.radar import laws
from emcorr.cli.styles import DEEP_DB, KILOMETRES, Style
from emcorr.core.caveats import collect, warn
from emcorr.core.errors import AccuracyError
from emcorr.core.types import FloatArray
from emcorr.radar.scattering import ranges

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_ANGLE = Style("°", "z.5g", np.degrees)
_SLOPE = Style("°", ".3g", lambda tangent: np.degrees(np.arctan(tangent)))
_AREA = Style("m²", ".5g")
_KIRCHHOFF = (
    "The mean incoherent power of Gaussian heights under the tangent-plane approximation: a Hankel "
    "transform of exp(-Q_z² D(r)/2), where D is the structure function of the heights and Q the "
    "change of the wave vector."
)


def run(options: dict[str, Any]) -> Outcome:
    """σ⁰ toward the radar, or toward a receiver elsewhere."""
    scattering = laws.take(options)
    options["angles"] = options.pop("theta")
    if options["theta_scattered"]:
        return _bistatic(scattering, **options)
    if options.pop("phi") or options.pop("theta_scattered"):
        raise click.UsageError("--phi needs --theta-scattered.")
    return _monostatic(scattering, **options)


def _monostatic(
    scattering: laws.Scattering,
    *,
    angles: list[float] | None,
    cross_diffuse: tuple[float, float] | None,
    radius: float | None,
    altitude: float | None,
) -> Outcome:
    law, theta = scattering.law, np.array(angles or np.radians(np.linspace(0, 30, 13)))
    if altitude and not law.surface:
        raise click.UsageError("--altitude is for the coherent echo, which needs a --surface.")
    axis = Entry("theta", theta, "rad", "incidence", style=_ANGLE)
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
        ranges.check_radius(radius or math.inf, scattering.wavelength)
        ranges.check_altitude(altitude or math.inf, scattering.wavelength)
    overall = _overall(law, radius, altitude)
    return Outcome(
        title="Backscatter",
        subject=f"Backscatter by {scattering.phrase}",
        inputs=[*scattering.inputs, axis, *(one for one in given if one.value is not None)],
        axis=axis,
        results=results,
        overall=overall,
        methods=[("Scattering", law._closed.account if law._closed else _KIRCHHOFF)],
        plots=partial(_law_plots, scattering, cross, theta) if overall else tuple,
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


def _bistatic(
    scattering: laws.Scattering,
    *,
    angles: list[float] | None,
    theta_scattered: list[float],
    phi: list[float] | None,
    **others: Any,
) -> Outcome:
    law, medium = scattering.law, scattering.medium
    if not (law.surface and medium and angles):
        raise click.UsageError("--theta-scattered needs --surface, --permittivity and --theta.")
    others |= {
        "shadowing": law.shadowing_slope,
        "cosine_factor": law.cosine_factor,
        "diffuse": law.diffuse_amplitude,
    }
    if unused := next((name for name, value in others.items() if value), None):
        option = "--" + unused.replace("_", "-")
        raise click.UsageError(f"{option} applies to backscatter, not to --theta-scattered.")
    given = [
        Entry("theta", angles, "rad", "incidence", style=_ANGLE),
        Entry("theta_scattered", theta_scattered, "rad", "receiver's angle", style=_ANGLE),
        Entry("phi", phi or [0.0], "rad", "receiver's azimuth", style=_ANGLE),
    ]
    swept = [entry for entry in given if len(entry.value) > 1] or [given[1]]
    if len(swept) > 1:
        raise click.UsageError("Only one of --theta, --theta-scattered and --phi can have several.")
    axis = replace(swept[0], value=np.array(swept[0].value))
    given = [axis if one is swept[0] else replace(one, value=one.value[0]) for one in given]
    surface = law.surface

    def toward(points: FloatArray) -> radar.Bistatic:
        first, second, azimuth = (points if one is axis else one.value for one in given)
        return radar.bistatic(
            surface,
            first,
            np.abs(second),
            azimuth + math.pi * (np.asarray(second) < 0),
            permittivity=medium.permittivity,
            permeability=medium.permeability,
            wavelength=law.wavelength,
        )

    def plots() -> "Sequence[Plot]":
        from emcorr.report.page import Plot
        from emcorr.report.scattering import draw_bistatic

        low, high = (axis.value.min(), axis.value.max()) if len(axis.value) > 1 else (-1.5, 1.5)
        fine = np.union1d(np.linspace(low, high, 721), axis.value)
        with collect():  # the points that were asked for have raised theirs
            draw = partial(draw_bistatic, fine, toward(fine), axis.label)
        caption = "Polarization is referred to the plane that holds both rays."
        return [Plot("Bistatic", draw, caption, True), *_surface_plots(scattering)]

    found = toward(axis.value)
    fixed = ", ".join(f"{one.label} {one.text()}" for one in given if one is not axis)
    across, within = (f"field {word} the plane of both rays" for word in ("normal to", "in"))
    return Outcome(
        title="Bistatic scatter",
        subject=f"Bistatic scatter by {scattering.phrase}; {fixed}",
        inputs=[*scattering.inputs, *given],
        axis=axis,
        results=[
            Entry("perpendicular", found.perpendicular, "1", "σ⁰ s", across, style=DEEP_DB),
            Entry("parallel", found.parallel, "1", "σ⁰ p", within, style=DEEP_DB),
        ],
        methods=[("Scattering", _KIRCHHOFF)],
        plots=plots,
    )


def _law_plots(
    scattering: laws.Scattering, cross: radar.Law | None, theta: FloatArray
) -> "Sequence[Plot]":
    from emcorr.report.page import Plot
    from emcorr.report.scattering import plot_law

    draw = partial(plot_law, scattering.law, cross=cross, marks=theta if theta.size < 50 else ())
    caption = "In the shaded part, real echoes are mostly diffuse, and depend on polarization."
    return [Plot("Against angle", draw, caption, True), *_surface_plots(scattering)]


def _surface_plots(scattering: laws.Scattering) -> "Sequence[Plot]":
    from emcorr.report.page import Plot
    from emcorr.report.scattering import draw_relief

    law = scattering.law
    if not (law.surface and law.wavelength):
        return []
    caption = (
        "The echo comes from patches over which the heights differ by less than 1/2k, so the "
        "relief near that level sets its width."
    )
    return [Plot("Surface", partial(draw_relief, law.surface, law.wavelength), caption, True, 2.8)]

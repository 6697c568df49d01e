"""σ⁰ toward a receiver that stands apart from the transmitter."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from emcorr import radar
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.radar import laws
from emcorr.cli.radar.display import ANGLE
from emcorr.cli.styles import DEEP_DB
from emcorr.core.types import FloatArray

if TYPE_CHECKING:
    from emcorr.report.page import Plot


def run(
    scattering: laws.Scattering,
    angles: list[float] | None,
    theta_scattered: list[float],
    phi: list[float] | None,
    **others: Any,
) -> Outcome:
    """Both polarizations, against whichever of the three angles has several values."""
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
        Entry("theta", angles, "rad", "incidence", style=ANGLE),
        Entry("theta_scattered", theta_scattered, "rad", "receiver's angle", style=ANGLE),
        Entry("phi", phi or [0.0], "rad", "receiver's azimuth", style=ANGLE),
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

    def figures() -> "list[Plot]":
        from emcorr.cli.radar.backscatter import plots

        return plots.of_bistatic(scattering, axis, toward)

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
        methods=[scattering.method()],
        plots=figures,
    )

"""The work of ``emcorr radar simulate``."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from emcorr.cli import sweeps
from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.progress import progress
from emcorr.cli.quantities import Quantity
from emcorr.cli.radar.display import some_rows
from emcorr.cli.radar.simulate import scenes
from emcorr.cli.styles import COUNT, Style, decibels
from emcorr.core.caveats import warn
from emcorr.core.types import FloatArray
from emcorr.radar import SphereEnsemble, sphere_ensemble
from emcorr.radar.spheres import intervals

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_ROWS = 11
_DB = Style("dB", "z.1f", decibels)
_FINE_DB = Style("dB", "z.2f", decibels)
_KERNELS = {"po": "vector physical optics", "report": "the kernel of Lenhert and Erteza"}
_METHODS = (
    (
        "Spheres",
        "Heights are Gaussian, drawn as spherical harmonics whose spectrum gives the surface's "
        "correlation along the chord.",
    ),
    (
        "Echo",
        "The field reflected by each tangent plane that faces the radar is summed on a Gauss grid, "
        "after Lenhert and Erteza. There is no shadowing and no multiple scattering. The grid is "
        "refined on the first two spheres.",
    ),
    (
        "Intervals",
        "Those of a gamma variable with the spread that the spheres show, widened by the error "
        "of the grid.",
    ),
    (
        "Kirchhoff model",
        "The mean backscatter of a plane with this surface, summed over the rings of the sphere, "
        "with the coherent echo. It is taken at the carrier, and knows no receiver.",
    ),
)


def run(
    *,
    frequency: Quantity | None,
    delays: list[float] | None,
    bandwidth: float | None,
    kernel: str,
    spheres: int,
    degree: int | None,
    tolerance: float,
    seed: int,
    **options: Any,
) -> Outcome:
    """Run the ensemble, and set the Kirchhoff model beside it."""
    sweep = frequency if frequency and frequency.stop else None
    if sweep and any(one is not None for one in (delays, bandwidth, options["pulse"])):
        raise click.UsageError(
            "A sweep of --frequency sends steady waves, and takes no --pulse, --bandwidth or "
            "--delay."
        )
    options["frequency"] = frequency and float(np.mean(sweeps.values(frequency)))
    scene = scenes.take(options, pulsed=not sweep)
    if not scenes.echo(scene, scene.law).cross_section():
        raise click.UsageError(
            "There is no echo: the beam misses, or the surface reflects nothing."
        )
    if sweep:
        axis = Entry("frequency", sweeps.values(sweep), "Hz", "frequency")
        signal: dict[str, Any] = {"frequency": axis.value}
    else:
        times = np.array(delays) if delays else scenes.usual_delays(scene)
        axis = Entry("delay", times, "s", "delay")
        signal = {"wavelength": scene.wavelength, "pulse": scene.pulse, "delay": times}
    sent = ["--frequency"] if sweep else ["--pulse"]
    sent += ["--delay"] * bool(delays) + ["--bandwidth"] * bool(bandwidth)
    with progress("Spheres") as advance, blaming("--radius", "--surface", *sent):
        found = sphere_ensemble(
            scene.target.radius,
            scene.surface,
            spheres=spheres,
            permittivity=scene.medium.permittivity,
            permeability=scene.medium.permeability,
            bandwidth=bandwidth,
            distance=scene.target.distance,
            beam=scene.beam,
            kernel=kernel,
            degree=degree,
            tolerance=tolerance,
            rng=seed,
            progress=advance,
            **signal,
        )
    if bandwidth and scene.pulse:
        scenes.check_receiver(scene.pulse, bandwidth)
    model = (
        scenes.steady_model(scene, axis.value) if sweep else scenes.pulsed_model(scene, axis.value)
    )
    inputs = [
        *(e for e in scene.inputs if not (sweep and e.name in ("frequency", "wavelength"))),
        *([axis] if sweep else []),
        *([Entry("bandwidth", bandwidth, "Hz", "receiver's bandwidth")] if bandwidth else []),
        Entry("kernel", kernel, label="kernel"),
        Entry("spheres", spheres, "1", "spheres", style=COUNT),
        Entry("tolerance", tolerance, "1", "tolerance"),
        Entry("seed", seed, "1", "seed", style=Style("", ".0f")),
    ]
    size = math.tau * scene.target.radius / scene.wavelength
    outcome = Outcome(
        title="Random rough spheres",
        subject=f"The mean echo of {spheres:,} rough spheres of ka = {size:.4g}, "
        f"by {_KERNELS[kernel]}",
        inputs=inputs,
        axis=axis,
        results=_results(found, model),
        overall=_overall(scene, found, model),
        plots=lambda: _plots(found, axis, model),
        methods=_METHODS,
    )
    return replace(outcome, digest=_digest(outcome, axis))


def _results(found: SphereEnsemble, model: FloatArray) -> list[Entry]:
    def entry(name: str, note: str, detail: bool = False) -> Entry:
        mean = getattr(found, name)
        return Entry(
            name,
            mean.value,
            "1",
            name,
            note,
            low=mean.low,
            high=mean.high,
            style=_DB,
            detail=detail,
        )

    return [
        entry("direct", "mean cross-section over πa², polarized as sent"),
        Entry("kirchhoff", model, "1", "Kirchhoff", "the ensemble model of the same", style=_DB),
        entry("cross", "the same, cross-polarized"),
        entry("coherent", "the power of the mean field", detail=True),
        entry("incoherent", "the variance of the field", detail=True),
    ]


def _overall(scene: scenes.Scene, found: SphereEnsemble, model: FloatArray) -> list[Entry]:
    """Sums over the axis. Points on one sphere are correlated, so each sphere is one sample."""
    direct, cross = (
        np.sum(np.abs(samples) ** 2, axis=1)
        for samples in (found.direct_samples, found.cross_samples)
    )
    if not model.any():
        warn(
            "outside-echo",
            "The model has no echo at any delay that was asked for, so the ratios mean nothing. "
            "Check the units: a bare time is in s.",
        )
    note = "summed over all points"
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio, low, high = (part / model.sum() for part in intervals.total_power(np.sqrt(direct)))
        share = cross.sum() / direct.sum()
    label = "direct over Kirchhoff"
    return [
        Entry("kirchhoff_ratio", ratio, "1", label, note, low=low, high=high, style=_FINE_DB),
        Entry("depolarization", share, "1", "cross over direct", note, style=_DB),
        Entry("reflectivity", scene.law.reflectivity, "1", "reflectivity", "|R₀|²", style=_FINE_DB),
        Entry("disc", scene.disc, "m2", "disc", "πa²", style=Style("m²", ".5g")),
        Entry("degree", found.degree, "1", "highest degree", "of the relief", style=COUNT),
        Entry("elements", found.elements, "1", "elements", "on each sphere", style=COUNT),
    ]


def _digest(outcome: Outcome, axis: Entry) -> Outcome | None:
    """Every so many of the points, where there are too many to read."""
    if len(axis.value) <= 3 * _ROWS:
        return None
    rows = np.arange(0, len(axis.value), len(axis.value) // _ROWS)
    return some_rows(axis, outcome.results, rows, "direct")


def _plots(found: SphereEnsemble, axis: Entry, model: FloatArray) -> "list[Plot]":
    from emcorr.cli.radar.simulate import plots

    return plots.plots(found, axis, model)

"""The work of ``emcorr antenna scan``."""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from emcorr.antenna import ScanMap
from emcorr.cli import sweeps
from emcorr.cli.antenna import entries, pattern_tables
from emcorr.cli.antenna.layouts import GivenArray
from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import COUNT, DB, DBI, DIRECTION, NULL
from emcorr.core import caveats
from emcorr.core.types import FloatArray

if TYPE_CHECKING:
    from emcorr.report.page import Plot


def run(
    *, points: int, cone: float, below: bool, budget: float, table: Path | None, **options: Any
) -> Outcome:
    """Map the directivity at each frequency, and find its extremes within the cone."""
    given, cosines = GivenArray(**options), np.arange(1 - points, points, 2) / (points - 1)
    axis, count = given.axis, sweeps.count(given.axis)
    if table and count * points**2 * math.pi / 4 > pattern_tables.MOST_ROWS:
        raise click.UsageError(
            f"--map would have over {pattern_tables.MOST_ROWS:,} rows. "
            "Give fewer --points, or fewer points in the sweep."
        )
    u, v = np.meshgrid(cosines, cosines, indexing="ij")
    theta, phi = np.arcsin(np.minimum(np.hypot(u, v), 1)), np.arctan2(v, u) % math.tau
    if not (inside := theta <= cone + 1e-12).any():
        raise click.UsageError("No direction of the map is within --cone. Give more --points.")
    theta = math.pi - theta if below else theta
    drawn: list[ScanMap] = []

    def find(point: int) -> tuple[list[Entry], list[Entry]]:
        array = given.at(point)
        with blaming("--points", "--budget"):
            scan = array.scan_map(cosines, cosines, below=below, budget=budget / count)
        if point == count // 2:
            drawn.append(scan)
        results = _extremes(np.where(inside, scan.directivity, np.nan), theta, phi, cone)
        if not table:
            return results, []
        seen = scan.visible
        angles = {"theta": np.degrees(theta[seen]), "phi": np.degrees(phi[seen])}
        columns = pattern_tables.columns(scan.directivity[seen], **angles)
        return results, [Entry("u", u[seen], "1"), Entry("v", v[seen], "1"), *columns]

    def plots() -> "Sequence[Plot]":
        from emcorr import report
        from emcorr.cli.antenna import plots
        from emcorr.report.page import Plot

        if not (drawn[0].directivity > NULL).any():
            return []
        section = f"Scan map{plots.middle_of(axis)[1]}"
        caption = "This is no pattern: the array is steered anew for each point."
        cuts = partial(_draw_cuts, given, count // 2, below)
        return [
            *plots.of_sweep(axis, results, {"Directivity": [entry.name for entry in results[:2]]}),
            Plot(
                section, partial(report.plot_scan_map, drawn[0]), caption, height=plots.MAP_HEIGHT
            ),
            Plot(
                section,
                cuts,
                "A step down marks a grating lobe that enters.",
                height=plots.MAP_HEIGHT,
            ),
        ]

    found = sweeps.each(axis, find)
    results = sweeps.stacked(axis, [results for results, _ in found])
    return Outcome(
        title="Scan map",
        subject=given.subject,
        inputs=[
            *given.inputs,
            Entry("points", points, "1", "points in u and in v", style=COUNT),
            Entry("cone", cone, "rad", "cone", style=DIRECTION),
            Entry("below", below, label="below the plane" * below),
            Entry("budget", budget, "s", "time budget"),
        ],
        results=results,
        axis=axis,
        tables={table: sweeps.end_to_end(axis, [rows for _, rows in found])} if table else {},
        plots=plots,
    )


def _extremes(values: FloatArray, theta: FloatArray, phi: FloatArray, cone: float) -> list[Entry]:
    """Of equal values, the one nearest to the z axis, and then to φ = 0."""
    found, values = [], np.where(values < NULL, 0, values)
    if not values.all():
        where = "some directions" if (values > 0).any() else "every direction"
        caveats.warn(
            "no-beam",
            f"Toward {where} within --cone the element or the weights radiate nothing, so the scan "
            "loss has no finite value.",
        )
    for name, extreme in (("highest", np.fmax), ("lowest", np.fmin)):
        value = extreme.reduce(values, axis=None)
        ties = np.isclose(values, value, rtol=1e-9, atol=0)
        places = zip(np.sin(theta[ties]).round(12), phi[ties], theta[ties], strict=True)
        _, azimuth, polar = min(places, default=(math.nan,) * 3)
        at = entries.at(f"{name}_", polar, azimuth)
        found.append(Entry(f"{name}_directivity", value, "1", name, style=DBI, at=at))
    with np.errstate(divide="ignore", invalid="ignore"):
        loss = found[0].value / found[1].value
    note = f"between those, on the map within {math.degrees(cone):.4g}° of the z axis"
    return [*found, Entry("scan_loss", loss, "1", "scan loss", note, style=DB)]


def _draw_cuts(given: GivenArray, point: int, below: bool, ax: Any) -> None:
    from emcorr import report
    from emcorr.report.axes import decibels

    array, degrees = given.at(point), np.linspace(-89.5, 89.5, 359)
    sines, cut = np.sin(np.radians(degrees)), partial(array.scan_map, below=below, budget=math.inf)
    with caveats.collect():  # raised already
        cuts = {"φ = 0°": cut(sines, 0), "φ = 90°": cut(0, sines)}
    curves = {name: decibels(scan.directivity.ravel()) for name, scan in cuts.items()}
    labels = {"xlabel": "steering angle from the z axis (°)", "ylabel": "directivity (dBi)"}
    report.plot_sweep(degrees, curves, ax, title="In the principal planes", **labels)
    low, high = ax.get_ylim()
    top = np.fmax.reduce(np.ravel(list(curves.values())), initial=low)
    ax.set_ylim(max(low, top - 20), min(high, top + 1))

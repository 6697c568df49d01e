"""The work of ``emcorr antenna array``."""

import math
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click
import numpy as np

from emcorr.antenna import Array, ArrayBeam
from emcorr.cli import console, sweeps
from emcorr.cli.antenna import entries, pattern_tables
from emcorr.cli.antenna.layouts import GivenArray
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import COSINE, Style
from emcorr.core.caveats import warn
from emcorr.report.sampling import PLANES, aimed

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_MANY = 100_000  # scattered elements, whose pair sum is long enough to announce
_COVARIANCE = Style("", "+z.3e", lambda value: value.round(14))  # zeros stay zeros


class _Point(NamedTuple):
    beam: ArrayBeam
    results: list[Entry]
    cuts: list[Entry]
    grid: list[Entry]


def run(
    *,
    steer: tuple[float, float] | None,
    budget: float,
    cuts: Path | None,
    grid: Path | None,
    step: float | None,
    **options: Any,
) -> Outcome:
    """Check the options, and find the figures of the array at each frequency."""
    if step and not (cuts or grid):
        raise click.UsageError("--step applies to --cuts and --grid, and neither is given.")
    given = GivenArray(**options)
    axis, count, steer = given.axis, given.count, steer or given.steering
    points = sweeps.count(axis)
    size = math.hypot(*given.extent) / float(np.min(given.wave.wavelength))
    if cuts:
        cut_step = pattern_tables.step_deg(step, size)
        pattern_tables.check_size("--cuts", points * 2 * 360 / cut_step, count)
    if grid:
        grid_step = pattern_tables.step_deg(step, size, default=1)
        pattern_tables.check_size("--grid", points * 180 * 360 / grid_step**2, count)

    if options["layout"] and count > _MANY and given.at(0).lattice_indices is None:
        pairs = points * count * (count - 1) // 2
        console.say(f"Summing {pairs:,} pairs of elements. This may take long.", sys.stderr)

    def find(point: int) -> _Point:
        array, toward = given.at(point, steer), steer or (0.0, 0.0)
        directivity = entries.directivity(array.directivity(*toward), *toward)
        if steer is None:
            _warn_if_heights_cost(array)
        beam = array.beam(budget=budget / points)
        return _Point(
            beam,
            [directivity, *entries.of_array_beam(beam), *_moments(array, budget / points)],
            _cuts(array, beam, cut_step) if cuts else [],
            _grid(array, grid_step) if grid else [],
        )

    def plots() -> "Sequence[Plot]":
        from emcorr.cli.antenna.array import plots

        return plots.of_array(given, steer, results, [point.beam for point in found])

    found = sweeps.each(axis, find)
    results = sweeps.stacked(axis, [point.results for point in found])
    tables = [(cuts, [point.cuts for point in found]), (grid, [point.grid for point in found])]
    return Outcome(
        title="Antenna array",
        subject=given.subject,
        inputs=[
            *given.inputs,
            entries.direction("steer", steer),
            Entry("budget", budget, "s", "time budget"),
        ],
        results=results,
        axis=axis,
        tables={path: sweeps.end_to_end(axis, parts) for path, parts in tables if path},
        plots=plots,
    )


def _warn_if_heights_cost(array: Array) -> None:
    """A station that is driven in phase does not quite look up, unless its ground is level."""
    sides, weights = np.ptp(array.positions, axis=0), array.weights
    if not 0 < sides[2] < sides[:2].max() / 10 or (weights != abs(weights)).any():
        return
    if np.abs(array.pattern(0, 0)) < 0.99 * np.abs(array.steer(0).pattern(0, 0)):
        warn(
            "not-steered",
            "The elements are driven in phase but stand at different heights, so their fields do "
            "not add fully toward the zenith. To point the beam there, add --steer 0.",
        )


def _moments(array: Array, budget: float) -> list[Entry]:
    moments = array.moments(budget=budget)
    note = "of the unit direction (x, y, z), weighted by power"
    mean = Entry("mean", moments.mean, "1", "mean", note, style=COSINE, parts=["xyz"])
    spread = Entry("covariance", moments.covariance, "1", "covariance", parts=["xyz", "xyz"])
    return [replace(mean, detail=True), replace(spread, style=_COVARIANCE, detail=True)]


def _cuts(array: Array, beam: ArrayBeam, step: float) -> list[Entry]:
    degrees = pattern_tables.angles_deg(-180, 180, step)
    aim = aimed(array, beam)
    theta, phi = np.hstack([np.array(aim.cut(plane, np.radians(degrees))) for plane in PLANES])
    angles = {"angle": np.tile(degrees, 2), "theta": np.degrees(theta), "phi": np.degrees(phi)}
    return [
        Entry("plane", np.repeat(PLANES, degrees.size)),
        *pattern_tables.columns(np.asarray(array.directivity(theta, phi)), **angles),
    ]


def _grid(array: Array, step: float) -> list[Entry]:
    turn = pattern_tables.angles_deg(0, 360, step)
    theta, phi = np.meshgrid(turn[turn <= 180], turn[turn < 360], indexing="ij")
    directivity = array.directivity(np.radians(theta), np.radians(phi))
    return pattern_tables.columns(np.asarray(directivity), theta=theta, phi=phi)

"""The work of ``emcorr antenna array``."""

import math
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click
import numpy as np

from emcorr.antenna import Array, ArrayBeam
from emcorr.antenna.phases import steered_array
from emcorr.antenna.tapers import MOST_ELEMENTS
from emcorr.cli import console, quantities, sweeps
from emcorr.cli.antenna import names, patterns
from emcorr.cli.antenna.files import FileOptions
from emcorr.cli.command import blaming, reading
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.quantities import Quantity
from emcorr.cli.styles import COSINE, COUNT, DB, DBI, DIRECTION, Style
from emcorr.cli.wave import Wave
from emcorr.core import checks
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray
from emcorr.io.layout.reading import Layout, read_layout
from emcorr.io.layout.roles import ROLES
from emcorr.report.sampling import PLANES, aimed

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_MANY = 100_000  # scattered elements, whose pair sum is long enough to announce
_COVARIANCE = Style("", "+z.3e", lambda value: value.round(14))  # zeros stay zeros


class _Geometry(NamedTuple):
    build: Callable[..., Array]  # from the keywords wavelength and element
    phrase: str
    inputs: list[Entry]
    labels: Sequence[str] | None = None
    steering: tuple[float, float] | None = None  # that a file's weights hold already


class _Point(NamedTuple):
    beam: ArrayBeam
    results: list[Entry]
    cuts: list[Entry]
    grid: list[Entry]


def run(
    *,
    layout: Path | None,
    lattice: str | None,
    spacing: Sequence[Quantity] | None,
    frequency: Quantity | None,
    wavelength: float | None,
    steer: tuple[float, float] | None,
    element: str,
    taper: str | None,
    budget: float,
    columns: Mapping[str, str],
    where: Mapping[str, str],
    sheet: str | None,
    unit: str | None,
    cuts: Path | None,
    grid: Path | None,
    step: float | None,
) -> Outcome:
    """Check the options, and find the figures of the array at each frequency."""
    if step and not (cuts or grid):
        raise click.UsageError("--step applies to --cuts and --grid, and neither is given.")
    wave, options = Wave.of(frequency, wavelength), FileOptions(columns, where, sheet, unit)
    radiator = names.element(element, wave)
    geometry = geometry_of(layout, lattice, spacing, options, taper, wave)
    steer = steer or geometry.steering

    def array_at(point: int) -> Array:
        array = geometry.build(wavelength=wave.at(point), element=radiator)
        return array if steer is None else array.steer(*steer)

    positions = array_at(0).positions
    count, extent = len(positions), np.ptp(positions, axis=0)
    inputs = [
        *geometry.inputs,
        Entry("element_count", count, "1", "elements", style=COUNT),
        Entry("extent", extent, wave.unit, "extent in x, y, z", parts=["xyz"]),
        Entry("element", names.in_words(radiator, wave), label="element"),
        Entry("taper", taper, label="taper" if taper else ""),
        *wave.inputs(),
        Entry(
            "steer", steer, "rad", "steered to θ, φ" if steer else "", style=DIRECTION, parts=["θφ"]
        ),
        Entry("budget", budget, "s", "time budget"),
    ]
    axis = sweeps.axis_among(inputs)
    points, size = sweeps.count(axis), math.hypot(*extent) / float(np.min(wave.wavelength))
    if cuts:
        cut_step = patterns.step_deg(step, size)
        patterns.check_size("--cuts", points * 2 * 360 / cut_step, count)
    if grid:
        grid_step = patterns.step_deg(step, size, default=1)
        patterns.check_size("--grid", points * 180 * 360 / grid_step**2, count)

    if layout and count > _MANY and array_at(0).lattice_indices is None:
        pairs = points * count * (count - 1) // 2
        console.say(f"Summing {pairs:,} pairs of elements. This may take long.", sys.stderr)

    def find(point: int) -> _Point:
        array = array_at(point)
        directivity = _directivity(array, steer or (0.0, 0.0))
        if steer is None:
            _warn_if_heights_cost(array)
        beam = array.beam(budget=budget / points)
        return _Point(
            beam,
            [directivity, *beam_entries(beam), *_moments(array, budget / points)],
            _cuts(array, beam, cut_step) if cuts else [],
            _grid(array, grid_step) if grid else [],
        )

    def plots() -> "Sequence[Plot]":
        from emcorr.cli.antenna import plots

        beams = [point.beam for point in found]
        return plots.of_array(axis, results, array_at, beams, geometry.labels)

    found = sweeps.each(axis, find)
    results = sweeps.stacked(axis, [point.results for point in found])
    tables = [(cuts, [point.cuts for point in found]), (grid, [point.grid for point in found])]
    elements = f"{count:,} element{'s' * (count > 1)}"
    return Outcome(
        title="Antenna array",
        subject=f"{geometry.phrase}{wave.phrase()}: {elements}, {names.in_words(radiator, wave)}",
        inputs=inputs,
        results=results,
        axis=axis,
        tables={path: sweeps.end_to_end(axis, parts) for path, parts in tables if path},
        plots=plots,
    )


def geometry_of(
    layout: Path | None,
    lattice: str | None,
    spacing: Sequence[Quantity] | None,
    options: FileOptions,
    taper: str | None,
    wave: Wave,
) -> _Geometry:
    """The array that a file or a lattice gives."""
    if layout is not None and lattice is None and spacing is None:
        return _from_file(reading(layout), options, taper, wave)
    if layout is None and lattice is not None and spacing is not None:
        options.refuse("--lattice")
        return _on_lattice(lattice, spacing, taper, wave)
    raise click.UsageError("Give either a LAYOUT file, or both --lattice and --spacing.")


def _on_lattice(text: str, spacing: Sequence[Quantity], taper: str | None, wave: Wave) -> _Geometry:
    with blaming("--lattice"):
        sides = re.split("[xX×*]", text)
        if len(sides) > 2:
            raise InputError(f"{text!r} must be NX or NXxNY, as in 32x16.")
        nx, ny, *_ = (quantities.whole(n, "Each side", 1, MOST_ELEMENTS) for n in (*sides, "1"))
        checks.count("The number of elements", nx * ny, 1, MOST_ELEMENTS)
    dx, dy = (float(wave.length("--spacing", spacing[i])) for i in (0, -1))
    with blaming("--taper"):
        weights = None if taper is None else names.taper(taper, (nx, ny))

    def build(**keywords: Any) -> Array:
        with blaming("--lattice", "--spacing", "--frequency"):
            return Array.lattice((nx, ny), (dx, dy), weights, **keywords)

    inputs = [
        Entry("lattice", (nx, ny), "1", "lattice in x, y", style=COUNT, parts=["xy"]),
        Entry("spacing", (dx, dy), wave.unit, "spacing in x, y", parts=["xy"]),
    ]
    return _Geometry(build, f"{nx} × {ny} lattice", inputs)


def _from_file(path: Path, options: FileOptions, taper: str | None, wave: Wave) -> _Geometry:
    layout = read_layout(path, **options.for_reader(ROLES, wave))
    if layout.file_unit != "wl" or layout.frame != "local":
        wave.require(f"The positions in {path} are not in wavelengths")
    weights = layout.weights if taper is None else _tapered(layout, taper, path, wave)
    inputs = [
        *options.inputs("layout", path, layout.columns, layout.file_unit),
        Entry("frame", layout.frame, label="frame"),
    ]
    build: Callable[..., Array] = partial(Array, layout.positions, weights)
    if layout.steering:
        held = np.ones(len(layout.positions), complex) if weights is None else weights
        build = partial(steered_array, layout.positions, held, layout.steering)
    return _Geometry(build, options.phrase(path), inputs, layout.labels, layout.steering)


def _tapered(layout: Layout, taper: str, path: Path, wave: Wave) -> ComplexArray:
    """The weights of a file, times a taper along each axis of the lattice that it fits."""
    indices = Array(layout.positions, wavelength=float(np.min(wave.wavelength))).lattice_indices
    if len(layout.positions) == 1:
        indices = np.zeros((1, 1), int)
    if indices is None:
        raise click.UsageError(
            f"--taper runs along the rows of a lattice, but the positions in {path} fit none. "
            "Give the weights in a column named amplitude instead."
        )
    with blaming("--taper"):
        amplitudes = names.taper(taper, (indices.max(axis=0) + 1).tolist())[tuple(indices.T)]
        weights = amplitudes * (1 + 0j if layout.weights is None else layout.weights)
        if not weights.any():
            raise InputError(f"It is zero at every driven element of {path}. Use another taper.")
    return np.asarray(weights)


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


def toward(prefix: str, theta: Any, phi: Any) -> list[Entry]:
    """The angles at which a result holds."""
    return [
        Entry(f"{prefix}theta", theta, "rad", "θ", style=DIRECTION),
        Entry(f"{prefix}phi", phi, "rad", "φ", style=DIRECTION),
    ]


def _directivity(array: Array, direction: tuple[float, float]) -> Entry:
    value = array.directivity(*direction)
    return Entry("directivity", value, "1", "directivity", style=DBI, at=toward("", *direction))


def beam_entries(beam: ArrayBeam) -> list[Entry]:
    """The peak, the widths and the lobes, as results."""
    peak = toward("peak_", beam.peak_theta, beam.peak_phi)
    elevation = "at half power, in the plane through the z axis and the peak"
    cross = "at half power, at right angles to that plane"
    return [
        Entry("peak_directivity", beam.peak_directivity, "1", "peak", style=DBI, at=peak),
        Entry("beamwidth_elevation", beam.beamwidth_elevation, "rad", "beamwidth", elevation),
        Entry("beamwidth_cross", beam.beamwidth_cross, "rad", "cross width", cross),
        Entry("sidelobe_level", beam.sidelobe_level, "1", "side lobes", "the highest", style=DB),
        Entry("grating_theta", beam.grating_theta, "rad"),
        Entry("grating_phi", beam.grating_phi, "rad"),
        Entry("region", beam.region, label="region", note="where lobes are sought"),
    ]


def _moments(array: Array, budget: float) -> list[Entry]:
    moments = array.moments(budget=budget)
    note = "of the unit direction (x, y, z), weighted by power"
    mean = Entry("mean", moments.mean, "1", "mean", note, style=COSINE, parts=["xyz"])
    spread = Entry("covariance", moments.covariance, "1", "covariance", parts=["xyz", "xyz"])
    return [replace(mean, detail=True), replace(spread, style=_COVARIANCE, detail=True)]


def _cuts(array: Array, beam: ArrayBeam, step: float) -> list[Entry]:
    degrees = patterns.angles_deg(-180, 180, step)
    aim = aimed(array, beam)
    theta, phi = np.hstack([np.array(aim.cut(plane, np.radians(degrees))) for plane in PLANES])
    angles = {"angle": np.tile(degrees, 2), "theta": np.degrees(theta), "phi": np.degrees(phi)}
    return [
        Entry("plane", np.repeat(PLANES, degrees.size)),
        *patterns.columns(np.asarray(array.directivity(theta, phi)), **angles),
    ]


def _grid(array: Array, step: float) -> list[Entry]:
    turn = patterns.angles_deg(0, 360, step)
    theta, phi = np.meshgrid(turn[turn <= 180], turn[turn < 360], indexing="ij")
    directivity = array.directivity(np.radians(theta), np.radians(phi))
    return patterns.columns(np.asarray(directivity), theta=theta, phi=phi)

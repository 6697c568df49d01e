"""The work of ``emcorr antenna synthesize``."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from emcorr import antenna
from emcorr.antenna import ArrayDesign, LineDesign
from emcorr.antenna.synthesis.lines import superdirectivity_of, uniform_source
from emcorr.cli.antenna import array, design_words, line, names
from emcorr.cli.antenna.commands.synthesize import Bound
from emcorr.cli.antenna.files import FileOptions
from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.quantities import Quantity
from emcorr.cli.styles import COUNT, DB, DBI, DIRECTION
from emcorr.cli.wave import Wave
from emcorr.core.types import FloatArray
from emcorr.io.layout import geodesy

if TYPE_CHECKING:
    from emcorr.antenna.synthesis.arrays import Goal
    from emcorr.report.page import Plot

_Direction = tuple[float, float]
_POINTS, _POINTS_IF_SLOW, _SLOW = 25, 6, 300  # of a trade-off; elements whose least spread is slow


def run(
    *,
    layout: Path | None,
    lattice: str | None,
    spacing: Sequence[Quantity] | None,
    element: str,
    frequency: Quantity | None,
    wavelength: float | None,
    steer: _Direction | None,
    goal: "Goal | None",
    sensitivity: Bound | None,
    nulls: Sequence[_Direction],
    length: Quantity | None,
    superdirectivity: Bound | None,
    columns: Mapping[str, str],
    where: Mapping[str, str],
    sheet: str | None,
    unit: str | None,
    design: Path | None,
    tradeoff: Path | None,
) -> Outcome:
    """Check the options, and design an array or a line source."""
    if frequency and frequency.stop:
        raise click.UsageError("A design is for one --frequency. Sweep the file that it writes.")
    wave, options = Wave.of(frequency, wavelength), FileOptions(columns, where, sheet, unit)
    if length:
        options.refuse("--length")
        for_arrays = {
            "LAYOUT": layout,
            "--lattice": lattice,
            "--spacing": spacing,
            "--element": element != "isotropic",
            "--goal directivity": goal == "directivity",
            "--sensitivity": sensitivity,
            "--null": nulls,
            "The φ of --steer": steer and steer[1],
        }
        if option := next((option for option, given in for_arrays.items() if given), None):
            raise click.UsageError(f"{option} applies to an array, not to the line of --length.")
        theta = steer[0] if steer else math.pi / 2
        return _of_line(length, wave, theta, superdirectivity, design, tradeoff)

    if superdirectivity:
        raise click.UsageError("--superdirectivity needs --length. An array has --sensitivity.")
    if not (layout or lattice or spacing):
        raise click.UsageError("Give a LAYOUT file, or --lattice and --spacing, or --length.")
    radiator = names.element(element, wave)
    geometry = array.geometry_of(layout, lattice, spacing, options, None, wave)
    steer = steer or geometry.steering or (0.0, 0.0)
    given = geometry.build(wavelength=wave.at(0), element=radiator).steer(*steer)
    goal, count = goal or "directivity", int(np.count_nonzero(given._sets.values))
    bound = sensitivity.against(1 / count) if sensitivity else None
    best = antenna.synthesize(given, goal=goal, sensitivity=bound, nulls=nulls)

    inputs = [
        *geometry.inputs,
        Entry("element_count", count, "1", "driven elements", style=COUNT),
        Entry("element", names.in_words(radiator, wave), label="element"),
        *wave.inputs(),
        Entry("steer", steer, "rad", "steered to θ, φ", style=DIRECTION, parts=["θφ"]),
        Entry("goal", goal, label="goal"),
        Entry("sensitivity", bound, "1", "bound on sensitivity" if bound else ""),
        Entry("nulls", nulls, "rad", parts=["θφ"]),
        Entry(
            "nulls_deg", "; ".join(map(DIRECTION.text, nulls)), label="nulls at θ, φ" * bool(nulls)
        ),
    ]
    beam = best.array.beam()
    results = [
        *_beside_uniform(best, "directivity", "toward the steering direction", style=DBI),
        *_beside_uniform(best, "spread", design_words.spread_note(best)),
        *_price(best, "sensitivity", "Σ|w|² / |F|²"),
        *_null_depth(best, nulls),
        *array.beam_entries(beam),
        Entry("weights", best.weights, "1"),
    ]
    curve = cache(
        partial(
            best.tradeoff, points=_POINTS_IF_SLOW if goal == "spread" and count > _SLOW else _POINTS
        )
    )

    def plots() -> "Sequence[Plot]":
        from emcorr.cli.antenna import design_plots

        return design_plots.of_array(best, goal, curve(), beam, nulls, geometry.labels)

    tables = {design: _layout_file(best, steer, wave, geometry.labels)} if design else {}
    return Outcome(
        title="Array synthesis",
        subject=f"{geometry.phrase}{wave.phrase()}: {design_words.GOALS[goal]}, "
        + names.in_words(radiator, wave),
        inputs=inputs,
        results=results,
        tables=tables | _curve_file(tradeoff, curve, "sensitivity", goal),
        findings=design_words.of_array(best, goal, bound, len(nulls)),
        methods=design_words.ARRAY_METHODS,
        plots=plots,
    )


def _of_line(
    length: Quantity,
    wave: Wave,
    theta: float,
    superdirectivity: Bound | None,
    design: Path | None,
    tradeoff: Path | None,
) -> Outcome:
    metres = float(wave.length("--length", length))
    with blaming("--length", "--frequency", "--steer"):
        uniform = uniform_source(metres, None, wave.at(0), theta)
    bound = (superdirectivity or Bound(1, True)).against(superdirectivity_of(uniform))
    best = antenna.synthesize_line(
        metres, wavelength=wave.at(0), theta=theta, superdirectivity=bound
    )
    size = Entry("length", metres, wave.unit, "length", style=wave.style(length))
    inputs = [
        size,
        *wave.inputs(),
        Entry("steer", theta, "rad", "steered to θ"),
        Entry("superdirectivity", bound, "1", "bound on superdirectivity"),
    ]
    moments, toward = best.source.moments(), "toward the steering direction"
    results = [
        *_beside_uniform(best, "spread", "the mean of (cos θ − cos θ₀)², weighted by power"),
        Entry("variance", moments.variance, "1", "variance", "of cos θ, about its own mean"),
        *_price(best, "superdirectivity", "the whole pattern over its radiated part"),
        Entry("directivity", best.source.directivity(theta), "1", "directivity", toward, style=DBI),
        Entry("uniform_directivity", uniform.directivity(theta), "1", "if uniform", style=DBI),
        *line.beam_entries(best.source.beam()),
    ]
    curve = cache(best.tradeoff)

    def plots() -> "Sequence[Plot]":
        from emcorr.cli.antenna import design_plots

        return design_plots.of_line(best, curve())

    tables = {design: _current_file(best, wave)} if design else {}
    return Outcome(
        title="Line-source synthesis",
        subject=f"Line source, {size.text()} long{wave.phrase()}: {design_words.GOALS['spread']}",
        inputs=inputs,
        results=results,
        tables=tables | _curve_file(tradeoff, curve, "superdirectivity", "spread"),
        findings=design_words.of_line(best),
        methods=design_words.LINE_METHODS,
        plots=plots,
    )


def _beside_uniform(
    best: ArrayDesign | LineDesign, name: str, note: str, **look: Any
) -> list[Entry]:
    return [
        Entry(name, getattr(best, name), "1", name, note, **look),
        Entry(f"uniform_{name}", getattr(best, f"uniform_{name}"), "1", "if uniform", **look),
    ]


def _price(best: ArrayDesign | LineDesign, name: str, note: str) -> list[Entry]:
    least = Entry(f"least_{name}", getattr(best, f"least_{name}"), "1", "at the least")
    return [*_beside_uniform(best, name, note), replace(least, detail=True)]


def _null_depth(best: ArrayDesign, nulls: Sequence[_Direction]) -> list[Entry]:
    if not nulls:
        return []
    level = np.max(best.array.directivity(*np.transpose(nulls))) / best.directivity
    return [Entry("null_level", level, "1", "nulls", "the highest, over the beam", style=DB)]


def _layout_file(
    best: ArrayDesign, steer: _Direction, wave: Wave, labels: Sequence[str] | None
) -> list[Entry]:
    positions = best.array.positions
    looks_earth_centred = geodesy.is_on_the_surface(np.median(positions, axis=0))
    axes = ("east", "north", "up") if looks_earth_centred else ("x", "y", "z")
    degrees = np.tile([_degrees(angle) for angle in steer], (len(positions), 1))
    return [
        *([Entry("label", labels)] if labels else []),
        *(Entry(axis, values, wave.unit) for axis, values in zip(axes, positions.T, strict=True)),
        Entry("real", best.weights.real),
        Entry("imag", best.weights.imag),
        Entry("phased_theta", degrees[:, 0], "deg"),
        Entry("phased_phi", degrees[:, 1], "deg"),
    ]


def _degrees(angle: float) -> float:
    """As they were typed, if that gives the same radians."""
    short = round(math.degrees(angle), 10)
    return short if math.radians(short) == angle else math.degrees(angle)


def _current_file(best: LineDesign, wave: Wave) -> list[Entry]:
    alpha = np.full(best.values.shape, best.source.alpha)
    return [
        Entry("z", best.positions, wave.unit),
        Entry("real", best.values.real, "A"),
        Entry("imag", best.values.imag, "A"),
        *([Entry("phased_alpha", alpha)] if alpha.any() else []),
    ]


def _curve_file(
    path: Path | None, curve: Callable[[], tuple[FloatArray, FloatArray]], *headings: str
) -> dict[Path, list[Entry]]:
    return (
        {path: [Entry(*pair, "1") for pair in zip(headings, curve(), strict=True)]} if path else {}
    )

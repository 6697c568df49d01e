"""The work of ``emcorr antenna synthesize``."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from emcorr import antenna
from emcorr.antenna import ArrayDesign, LineDesign
from emcorr.antenna.synthesis.lines import superdirectivity_of, uniform_source
from emcorr.cli.antenna import entries
from emcorr.cli.antenna.commands.synthesize import Bound
from emcorr.cli.antenna.files import FileOptions
from emcorr.cli.antenna.layouts import GivenArray
from emcorr.cli.antenna.synthesize import findings, tables
from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.quantities import Quantity
from emcorr.cli.styles import COUNT, DB, DBI, DIRECTION
from emcorr.cli.wave import Wave

if TYPE_CHECKING:
    from emcorr.antenna.synthesis.arrays import Goal
    from emcorr.report.page import Plot

_Direction = tuple[float, float]
_POINTS, _POINTS_IF_SLOW, _SLOW = 25, 6, 300  # of a trade-off; elements whose least spread is slow


def run(
    *,
    steer: _Direction | None,
    goal: "Goal | None",
    sensitivity: Bound | None,
    nulls: Sequence[_Direction],
    length: Quantity | None,
    superdirectivity: Bound | None,
    design: Path | None,
    tradeoff: Path | None,
    **options: Any,
) -> Outcome:
    """Check the options, and design an array or a line source."""
    if options["frequency"] and options["frequency"].stop:
        raise click.UsageError("A design is for one --frequency. Sweep the file that it writes.")
    layout, lattice, spacing = options["layout"], options["lattice"], options["spacing"]
    if length:
        file = (options[name] for name in ("columns", "where", "sheet", "unit"))
        FileOptions(*file).refuse("--length")
        for_arrays = {
            "LAYOUT": layout,
            "--lattice": lattice,
            "--spacing": spacing,
            "--element": options["element"] != "isotropic",
            "--goal directivity": goal == "directivity",
            "--sensitivity": sensitivity,
            "--null": nulls,
            "The φ of --steer": steer and steer[1],
        }
        if option := next((option for option, given in for_arrays.items() if given), None):
            raise click.UsageError(f"{option} applies to an array, not to the line of --length.")
        wave = Wave.of(options["frequency"], options["wavelength"])
        theta = steer[0] if steer else math.pi / 2
        return _of_line(length, wave, theta, superdirectivity, design, tradeoff)

    if superdirectivity:
        raise click.UsageError("--superdirectivity needs --length. An array has --sensitivity.")
    if not (layout or lattice or spacing):
        raise click.UsageError("Give a LAYOUT file, or --lattice and --spacing, or --length.")
    given = GivenArray(**options)
    steer = steer or given.steering or (0.0, 0.0)
    return _of_array(given, steer, goal or "directivity", sensitivity, nulls, design, tradeoff)


def _of_array(
    given: GivenArray,
    steer: _Direction,
    goal: "Goal",
    sensitivity: Bound | None,
    nulls: Sequence[_Direction],
    design: Path | None,
    tradeoff: Path | None,
) -> Outcome:
    array = given.at(0, steer)
    count = int(np.count_nonzero(array._sets.values))
    bound = sensitivity.against(1 / count) if sensitivity else None
    best = antenna.synthesize(array, goal=goal, sensitivity=bound, nulls=nulls)

    inputs = [
        *given.inputs,
        Entry("driven_count", count, "1", "driven elements", style=COUNT),
        entries.direction("steer", steer),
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
        *_beside_uniform(best, "spread", findings.spread_note(best)),
        *_price(best, "sensitivity", "Σ|w|² / |F|²"),
        *_null_depth(best, nulls),
        *entries.of_array_beam(beam),
        Entry("weights", best.weights, "1"),
    ]
    curve = cache(
        partial(
            best.tradeoff, points=_POINTS_IF_SLOW if goal == "spread" and count > _SLOW else _POINTS
        )
    )

    def plots() -> "Sequence[Plot]":
        from emcorr.cli.antenna.synthesize import plots

        return plots.of_array(best, goal, curve(), beam, nulls, given.labels)

    files = {design: tables.of_array(best, steer, given.wave, given.labels)} if design else {}
    return Outcome(
        title="Array synthesis",
        subject=f"{given.place}: {findings.GOALS[goal]}, {given.element}",
        inputs=inputs,
        results=results,
        tables=files | tables.of_tradeoff(tradeoff, curve, "sensitivity", goal),
        findings=findings.of_array(best, goal, bound, len(nulls)),
        methods=findings.ARRAY_METHODS,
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
        *entries.of_line_beam(best.source.beam()),
    ]
    curve = cache(best.tradeoff)

    def plots() -> "Sequence[Plot]":
        from emcorr.cli.antenna.synthesize import plots

        return plots.of_line(best, curve())

    files = {design: tables.of_line(best, wave)} if design else {}
    return Outcome(
        title="Line-source synthesis",
        subject=f"Line source, {size.text()} long{wave.phrase()}: {findings.GOALS['spread']}",
        inputs=inputs,
        results=results,
        tables=files | tables.of_tradeoff(tradeoff, curve, "superdirectivity", "spread"),
        findings=findings.of_line(best),
        methods=findings.LINE_METHODS,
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

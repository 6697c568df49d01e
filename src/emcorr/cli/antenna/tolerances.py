"""The work of ``emcorr antenna tolerances``."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from emcorr.antenna import Tolerances
from emcorr.cli import sweeps
from emcorr.cli.antenna import entries
from emcorr.cli.antenna.layouts import GivenArray
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import COUNT, DB, DBI, DIRECTION, NULL, PERCENT, Style, decibels
from emcorr.core import caveats

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_FINE_DB = Style("dB", "z.3f", decibels)
_SWEPT = {
    "Directivity": ("design_directivity", "directivity", "quantized_directivity"),
    "Floor of the side lobes": ("sidelobe_floor",),
}


def run(
    *,
    steer: tuple[float, float] | None,
    amplitude_error: dict[str, float] | None,
    phase_error: float | None,
    bits: int | None,
    failure: float | None,
    **options: Any,
) -> Outcome:
    """Find the means at each frequency, toward the steering direction."""
    if (amplitude_error, phase_error, bits, failure) == (None,) * 4:
        raise click.UsageError(
            "Give at least one of --amplitude-error, --phase-error, --bits and --failure."
        )
    given = GivenArray(**options)
    axis, steer = given.axis, steer or given.steering
    errors = {"amplitude_error": 0.0, "amplitude_error_db": 0.0, **(amplitude_error or {})}
    errors |= {"phase_error": phase_error or 0.0, "failure": failure or 0.0}

    def built(point: int) -> Tolerances:
        return given.at(point, steer).tolerances(bits=bits, **errors)

    def find(point: int) -> list[Entry]:
        found, direction = built(point), steer or (0.0, 0.0)
        results = _means(found, direction)
        if bits:
            value = found.array.quantize(bits).directivity(*direction)
            note = "with the phases really rounded, and no other error"
            results.append(Entry("quantized_directivity", value, "1", "quantized", note, style=DBI))
        return results

    def plots() -> "Sequence[Plot]":
        from emcorr import report
        from emcorr.cli.antenna import plots
        from emcorr.report.page import Plot

        middle, where = plots.middle_of(axis)
        with caveats.collect():  # raised already
            draw = partial(report.plot_tolerances, built(middle))
        caption = "The side lobes of any one array scatter about the mean, and some are higher."
        return [
            *plots.of_sweep(axis, results, _SWEPT),
            Plot(f"Far field{where}", draw, caption, True),
        ]

    def error(name: str, unit: str, label: str, style: Style) -> Entry:
        return Entry(name, errors[name], unit, label * bool(errors[name]), style=style)

    results = sweeps.stacked(axis, sweeps.each(axis, find))
    return Outcome(
        title="Tolerances of an array",
        subject=given.subject,
        inputs=[
            *given.inputs,
            entries.direction("steer", steer),
            error("amplitude_error", "1", "amplitude error, r.m.s.", PERCENT),
            error("amplitude_error_db", "dB", "amplitude error, r.m.s.", Style("dB", ".4g")),
            error("phase_error", "rad", "phase error, r.m.s.", DIRECTION),
            error("failure", "1", "failed elements", PERCENT),
            Entry("bits", bits, "1", "bits" * bool(bits), style=COUNT),
        ],
        results=results,
        axis=axis,
        plots=plots,
    )


def _means(found: Tolerances, direction: tuple[float, float]) -> list[Entry]:
    array, directivity = found.array, found.directivity(*direction)
    designed = array.directivity(*direction)
    with np.errstate(divide="ignore", invalid="ignore"):
        floor = np.divide(found.floor(*direction), directivity)
        beam = np.divide(directivity, designed if designed > NULL else 0.0)
    if found.floor(*direction) > directivity / 2 or not directivity:
        caveats.warn(
            "no-beam",
            "Toward the steering direction the design has a null, or the errors drown its beam. "
            "The loss and the floor are still referred to that direction. --steer sets it.",
        )
    power = found.mean_intensity() / array.mean_intensity()
    return [
        entries.directivity(directivity, *direction, label="with errors"),
        Entry("design_directivity", designed, "1", "design", style=DBI),
        Entry("loss", found.loss(*direction), "1", "loss", "of directivity", style=_FINE_DB),
        Entry("power_ratio", power, "1", "mean power", "over the design's", style=_FINE_DB),
        Entry(
            "intensity_ratio", beam * power, "1", "mean beam", "over the design's", style=_FINE_DB
        ),
        Entry("sidelobe_floor", floor, "1", "floor", "of the side lobes, over the beam", style=DB),
    ]

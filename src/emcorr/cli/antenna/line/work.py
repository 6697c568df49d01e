"""The work of ``emcorr antenna line``."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click
import numpy as np

from emcorr.antenna import LineSource
from emcorr.cli import sweeps
from emcorr.cli.antenna import entries, pattern_tables
from emcorr.cli.antenna.currents import current_of, lengths_of
from emcorr.cli.antenna.files import FileOptions
from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.quantities import Quantity
from emcorr.cli.styles import COSINE, PERCENT
from emcorr.cli.wave import Wave
from emcorr.core.caveats import warn
from emcorr.core.types import FloatArray

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_MOST_SEARCHED = 3e6  # wavelengths, summed over a sweep: half a minute of looking for lobes


def run(
    *,
    current: str,
    length: Quantity | None,
    frequency: Quantity | None,
    wavelength: float | None,
    steer: float | None,
    alpha: float | None,
    wire_resistance: float | None,
    feed: Quantity | None,
    columns: Mapping[str, str],
    where: Mapping[str, str],
    sheet: str | None,
    unit: str | None,
    cuts: Path | None,
    step: float | None,
) -> Outcome:
    """Check the options, and find the figures of the source at each point."""
    if steer is not None and alpha is not None:
        raise click.UsageError("Give --steer or --alpha, not both.")
    if frequency and length and frequency.stop and length.stop:
        raise click.UsageError("Sweep --frequency or --length, not both.")
    if step and not cuts:
        raise click.UsageError("--step applies to --cuts, which is not given.")
    wave = Wave.of(frequency, wavelength)
    if wire_resistance:
        wave.require("--wire-resistance is per metre")
    given = current_of(current, FileOptions(columns, where, sheet, unit), wave)
    if steer is None and alpha is None:
        alpha = given.alpha or None
    lengths = lengths_of(given, length, wave)
    with blaming("--length", "--frequency", "--alpha"):
        whole = LineSource(given.shape, lengths, wavelength=wave.wavelength, alpha=alpha or 0)
    feed_at = float(wave.length("--feed", feed)) if feed else 0.0
    if abs(feed_at) > np.min(lengths) / 2:
        raise click.UsageError("--feed is off the wire. It is measured from the centre.")

    scan = [("steer", steer, "rad", "steered to θ"), ("alpha", alpha, "1", "scan α")]
    size = Entry("length", lengths, wave.unit, "length", style=wave.style(length))
    inputs = [
        *given.inputs,
        size,
        *wave.inputs(),
        *(Entry(*entry) for entry in scan if entry[1] is not None),
        Entry("feed", feed_at, wave.unit, "feed, from the centre"),
        Entry("wire_resistance", wire_resistance or 0.0, "ohm/m", "wire resistance"),
    ]
    axis = sweeps.axis_among(inputs)
    sizes = np.ravel(whole.length / whole.wavelength)
    if cuts:
        step = pattern_tables.step_deg(step, sizes.max())
        pattern_tables.check_size("--cuts", sizes.size * 180 / step)
    if not (search := sizes.sum() <= _MOST_SEARCHED):
        warn(
            "beam-skipped",
            f"The lengths add up to {sizes.sum():,.0f} wavelengths, over the limit of "
            f"{_MOST_SEARCHED:,.0f} for finding the peak, the beamwidth and the side lobes, so "
            "these are left out. Sweep fewer points to get them.",
        )

    def source_at(point: int) -> LineSource:
        metres = np.take(lengths, point, mode="clip")
        source = LineSource(given.shape, metres, wavelength=wave.at(point), alpha=alpha or 0)
        return source if steer is None else source.steer(steer)

    def find(point: int) -> tuple[list[Entry], list[Entry]]:
        source = source_at(point)
        results = [
            _directivity(source, steer),
            *entries.of_line_beam(source.beam() if search else None),
            *_circuit(source, feed_at, wire_resistance),
            *_moments(source),
        ]
        return results, _cut(source, pattern_tables.angles_deg(0, 180, step), wave) if step else []

    def plots() -> "Sequence[Plot]":
        from emcorr.cli.antenna.line import plots

        return plots.of_line(axis, results, source_at)

    found, tables = zip(*sweeps.each(axis, find), strict=True)
    results = sweeps.stacked(axis, found)
    long = "" if np.ndim(lengths) else f", {size.text()} long"
    return Outcome(
        title="Line source",
        subject=f"{given.phrase}{long}{wave.phrase()}",
        inputs=inputs,
        results=results,
        axis=axis,
        tables={cuts: sweeps.end_to_end(axis, tables)} if cuts else {},
        plots=plots,
    )


def _directivity(source: LineSource, theta: float | None) -> Entry:
    """Toward the steering direction, which α gives if θ is not given."""
    if theta is None:
        cosine = float(source.alpha * source.wavelength / source.length)
        theta = math.acos(np.clip(cosine, -1, 1)) if abs(cosine) < 1 + 1e-15 else math.nan
    if math.isnan(theta):
        warn(
            "invisible-beam",
            "|α| exceeds the length in wavelengths, so the scan points into invisible space, and "
            "there is no directivity toward it. The peak is that of the visible pattern.",
        )
    return entries.directivity(math.nan if math.isnan(theta) else source.directivity(theta), theta)


def _circuit(source: LineSource, feed: float, wire_resistance: float | None) -> list[Entry]:
    resistance = source.radiation_resistance(feed=feed)
    at_feed = f"of radiation, at the {'feed' if feed else 'centre'}"
    efficiency = source.efficiency(wire_resistance or 0)
    lossless = wire_resistance is None
    return [
        Entry("radiated_power", source.radiated_power(), "W", "power", "radiated"),
        Entry("radiation_resistance", resistance, "ohm", "resistance", at_feed),
        Entry("efficiency", efficiency, "1", "efficiency", style=PERCENT, detail=lossless),
    ]


def _moments(source: LineSource) -> list[Entry]:
    moments = source.moments()
    found = [
        Entry("mean", moments.mean, "1", "mean", "of cos θ, weighted by power", style=COSINE),
        Entry("variance", moments.variance, "1", "variance"),
        Entry("skewness", moments.skewness, "1", "skewness", style=COSINE),
        Entry("kurtosis", moments.kurtosis, "1", "kurtosis", "3 for a Gaussian"),
    ]
    return [replace(entry, detail=True) for entry in found]


def _cut(source: LineSource, degrees: FloatArray, wave: Wave) -> list[Entry]:
    theta = np.radians(degrees)
    return [
        *pattern_tables.columns(np.asarray(source.directivity(theta)), theta=degrees),
        Entry("pattern", source.pattern(theta), f"A {wave.unit}"),
    ]

"""The work of ``emcorr antenna nec``."""

import math
from collections.abc import Sequence
from dataclasses import astuple, replace
from pathlib import Path
from typing import TYPE_CHECKING

import click
import numpy as np

from emcorr.cli import sweeps
from emcorr.cli.antenna import entries
from emcorr.cli.command import reading
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import COUNT, DBI, PERCENT, Style
from emcorr.io.nec.reading import read_nec
from emcorr.io.nec.runs import NecRadiation, NecRun

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_OHMS = Style("Ω", "z.5g")
_FEEDS_SHOWN = 8  # in a table of one run; a sweep has room for one
_METHOD = (
    "Each segment is a point dipole: its current times its length, at its centre. The radiated "
    "power is the exact integral of their field, as a sum over pairs, with images in a perfect "
    "ground. The peak is climbed from every high lobe. Gain and efficiency are relative to NEC's "
    "input power. NEC's own radiated power is that input less the losses, so the two agree only "
    "if the model is sound."
)


def run(*, file: Path, toward: tuple[float, float] | None, number: int | None) -> Outcome:
    """Read the file, and find the figures of each run."""
    runs = read_nec(reading(file))
    if number is not None:
        if number > len(runs):
            raise click.UsageError(f"--run is {number}, but the last run in {file} is {len(runs)}.")
        runs = (runs[number - 1],)
    axis = _axis(runs)
    found = sweeps.each(axis, lambda point: runs[point].radiation())
    feeds = max(len(run.feeds) for run in runs)
    shown = _FEEDS_SHOWN if axis is None else 1
    points = [
        [*_setting(run), *_ours(run, own, toward), *_budget(run, own), *_feeds(run, feeds, shown)]
        for run, own in zip(runs, found, strict=True)
    ]
    results = [
        _tidied(entry, axis is not None)
        for entry in sweeps.stacked(axis, points)
        if axis is None or entry.name != axis.name
    ]

    def plots() -> "Sequence[Plot]":
        from emcorr.cli.antenna.nec import plots

        return plots.of_runs(axis, results, runs, found)

    inputs = [
        Entry("file", str(file), label="file"),
        Entry("comment", runs[0].comment, label="comment" if runs[0].comment else ""),
        Entry("run", number, "1", "run" if number else "", style=COUNT),
        entries.direction("toward", toward),
    ]
    return Outcome(
        title="NEC currents",
        subject=f"{file.name}: {_phrase(runs)}",
        inputs=inputs,
        results=results,
        axis=axis,
        plots=plots,
        methods=[("Power from the currents", _METHOD)],
    )


def _axis(runs: Sequence[NecRun]) -> Entry | None:
    """The frequency, if it alone tells the runs apart, and else their number."""
    if len(runs) == 1:
        return None
    frequencies = np.array([run.frequency for run in runs])
    steps = np.diff(frequencies)
    one_setting = len({(run.structure, run.ground, run.incident) for run in runs}) == 1
    if one_setting and ((steps > 0).all() or (steps < 0).all()):
        return Entry("frequency", frequencies, "Hz", "frequency")
    return Entry("run", np.arange(1, len(runs) + 1), "1", "run", style=COUNT)


def _phrase(runs: Sequence[NecRun]) -> str:
    structures, count = len({run.structure for run in runs}), len(runs[0].tags)
    what = f"{count:,} segment{'s' * (count > 1)}"
    where = " and ".join(
        sorted({"over perfect ground" if r.ground else "in free space" for r in runs})
    )
    many = f", {len(runs):,} runs" if len(runs) > 1 else ""
    return f"{what if structures == 1 else f'{structures:,} structures'} {where}{many}"


def _tidied(entry: Entry, swept: bool) -> Entry:
    """People are not shown what no run has, nor what all runs share. A sweep hides details."""
    if entry.name in ("structure", "segment_count", "environment"):
        return replace(entry, label=entry.label if np.unique(entry.value).size > 1 else "")
    entry = replace(entry, detail=entry.detail and (swept or entry.name == "rounding_error"))
    absent = np.isnan(entry.value).all() if entry.unit else not any(np.ravel(entry.value))
    return replace(entry, label="") if absent else entry


def _setting(run: NecRun) -> list[Entry]:
    return [
        Entry("frequency", run.frequency, "Hz", "frequency"),
        Entry("structure", run.structure, "1", "structure", style=COUNT),
        Entry("segment_count", len(run.tags), "1", "segments", style=COUNT),
        Entry("environment", "perfect ground" if run.ground else "free space", label="setting"),
        Entry("incident", run.incident, label="incident"),
    ]


def _ours(run: NecRun, found: NecRadiation, toward: tuple[float, float] | None) -> list[Entry]:
    there = []
    if toward:
        value = run.segments.directivity(*toward) if found.radiated_power else math.nan
        there = [
            entries.directivity(value, *toward),
            Entry("gain", value * found.efficiency, "1", "gain", "toward the same", style=DBI),
        ]
    section = found.radiated_power / run.incident_density
    return [
        entries.peak(found.peak_directivity, found.peak_theta, found.peak_phi, note="directivity"),
        Entry("peak_gain", found.peak_gain, "1", "peak gain", style=DBI),
        *there,
        Entry("radiated_power", found.radiated_power, "W", "radiated", "from the currents"),
        Entry(
            "efficiency",
            found.efficiency,
            "1",
            "efficiency",
            "that over NEC's input",
            style=PERCENT,
        ),
        Entry(
            "cross_section",
            section,
            "m^2",
            "cross section",
            "of scattering, in all",
            style=Style("m²", ".5g"),
        ),
    ]


def _budget(run: NecRun, found: NecRadiation) -> list[Entry]:
    supplied, radiated, structure, network = astuple(run.budget) if run.budget else [math.nan] * 4
    efficiency = radiated / supplied if supplied > 0 else math.nan
    rounding = "of the power, from the digits that NEC prints"
    return [
        Entry("nec_radiated_power", radiated, "W", "NEC radiated", "its input less its losses"),
        Entry(
            "power_ratio",
            found.power_ratio,
            "1",
            "ours/NEC",
            "1 for a sound model",
            style=Style("", ".4f"),
        ),
        Entry("nec_input_power", supplied, "W", "NEC input", detail=True),
        Entry("nec_structure_loss", structure, "W", "NEC wire loss", "with loads", detail=True),
        Entry("nec_network_loss", network, "W", "NEC network loss", detail=True),
        Entry("nec_efficiency", efficiency, "1", "NEC efficiency", style=PERCENT, detail=True),
        Entry(
            "rounding_error",
            found.rounding_error,
            "1",
            "rounding",
            rounding,
            style=replace(PERCENT, spec=".2g"),
            detail=True,
        ),
    ]


def _feeds(run: NecRun, count: int, shown: int) -> list[Entry]:
    """For scripts, lists over `count` feeds. For people, the first few, each on its own."""
    table = np.full((count, 3), math.nan)
    for row, feed in zip(table, run.feeds, strict=False):
        row[:] = feed.segment, feed.impedance.real, feed.impedance.imag
    parts = [[str(number + 1) for number in range(count)]]
    found = [
        Entry("nec_feed_segment", table[:, 0], "1", parts=parts),
        Entry("nec_feed_resistance", table[:, 1], "ohm", parts=parts),
        Entry("nec_feed_reactance", table[:, 2], "ohm", parts=parts),
    ]
    for number, (_, resistance, reactance) in enumerate(table[:shown], 1):
        label, which = ("feed", "") if count == 1 else (f"feed {number}", f", of {count:,} feeds")
        found += [
            Entry("", resistance, "ohm", f"{label} R", f"NEC's{which}", style=_OHMS),
            Entry("", reactance, "ohm", f"{label} X", style=_OHMS),
        ]
    return found

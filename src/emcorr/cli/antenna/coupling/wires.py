"""Wires from a file, solved by the method of moments."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click
import numpy as np

from emcorr.antenna import Wires
from emcorr.cli import sweeps
from emcorr.cli.antenna.coupling import entries
from emcorr.cli.antenna.entries import direction, directivity, peak
from emcorr.cli.antenna.files import FileOptions
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.quantities import Quantity
from emcorr.cli.styles import COUNT, DB, DBI, DIRECTION, PERCENT, Style
from emcorr.cli.wave import Wave
from emcorr.core import caveats
from emcorr.core.errors import InputError
from emcorr.core.types import ComplexArray, FloatArray
from emcorr.io.text import listed, quoted
from emcorr.io.wires import ROLES, WireTable, read_wires

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_PORTS_SHOWN, _PORTS_IN_A_SWEEP, _WIRES_SHOWN = 8, 2, 24
_MOST_VALUES = 1 << 24  # of the matrices and the currents, over a sweep
_SWR = Style("", "#.3g")
_METHOD = (
    "Method of moments",
    "The current is a sum of overlapping sinusoids on thin, perfectly conducting rods in free "
    "space, fed across narrow gaps. Every entry of the Galerkin matrix is a closed form. The "
    "wires are solved again with half the segments, and a result that moves much has a caveat.",
)


class _Point(NamedTuple):
    results: list[Entry]
    currents: list[Entry]
    matrix: list[Entry]


def run(
    path: Path,
    file: FileOptions,
    wave: Wave,
    *,
    radius: Sequence[Quantity] | None,
    reference: float,
    drive: Sequence[str],
    port: Sequence[str],
    segments: int | None,
    gap: Quantity | None,
    toward: tuple[float, float] | None,
    currents: Path | None,
    matrix: Path | None,
) -> Outcome:
    """Read the wires, and solve them at each frequency on the one mesh."""
    if segments and segments % 2:
        raise click.BadParameter(
            "It must be even, to put a node at the feed.", None, None, ["--segments"]
        )
    table = read_wires(path, **file.for_reader(ROLES, wave))
    if table.file_unit != "wl":
        wave.require(f"The lengths in {path} are not in wavelengths")
    count = len(table.lengths)
    radii, voltages = _radii(table, radius, wave), _voltages(table, drive)
    ports = sorted({*np.flatnonzero(voltages).tolist(), *_chosen(table, "--port", port)})

    def wires_at(wavelength: float, mesh: object, gaps: object) -> Wires:
        keywords: dict[str, Any] = {"loads": table.loads, "ports": ports}
        keywords |= {"segments": mesh, "gaps": gaps}
        try:
            return Wires(
                table.centres, table.lengths, radii, voltages, wavelength=wavelength, **keywords
            )
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    with caveats.collect():  # each is raised again at its own frequency
        width = wave.length("--gap", gap) if gap else None
        finest = wires_at(float(np.min(wave.wavelength)), segments, width)
    mesh, gaps = finest.segments, finest.gaps
    numbers = [str(wire + 1) for wire in ports]
    inputs = [
        *file.inputs("wires", path, table.columns, table.file_unit),
        Entry("wire_count", count, "1", "wires", style=COUNT),
        Entry("segment_count", int(mesh.sum()), "1", "segments", style=COUNT),
        Entry("ports", np.add(ports, 1), "1", "ports, on wires", style=COUNT, parts=[numbers]),
        Entry("gaps", gaps[ports], wave.unit, "their gaps", parts=[numbers]),
        Entry("reference_impedance", reference, "ohm", "reference"),
        *wave.inputs(),
        direction("toward", toward),
    ]
    axis = sweeps.axis_among(inputs)
    if sweeps.count(axis) * (len(ports) ** 2 + bool(currents) * mesh.sum()) > _MOST_VALUES:
        raise click.UsageError("The results of this sweep would be too many. Use fewer points.")
    names = [f"wire {i}" for i in range(1, count + 1)]
    labels = [own or name for own, name in zip(table.labels or names, names, strict=True)]

    def find(point: int) -> _Point:
        wires = wires_at(wave.at(point), mesh, gaps)
        results = [
            *_at_ports(wires, reference, _PORTS_IN_A_SWEEP if axis else _PORTS_SHOWN),
            *_far_field(wires, toward),
            *_at_centres(wires, [] if axis or count > _WIRES_SHOWN else labels),
        ]
        return _Point(
            results,
            _currents(wires, wave.unit) if currents else [],
            _matrix(wires, reference) if matrix else [],
        )

    def plots() -> "Sequence[Plot]":
        from emcorr.cli.antenna.coupling import plots

        with caveats.collect():  # raised already
            wires = wires_at(wave.at(sweeps.count(axis) // 2), mesh, gaps)
            return plots.of_wires(axis, results, wires, labels)

    found = sweeps.each(axis, find)
    results = sweeps.stacked(axis, [point.results for point in found])
    tables = [(currents, [p.currents for p in found]), (matrix, [p.matrix for p in found])]
    return Outcome(
        title="Coupled wires",
        subject=f"{file.phrase(path)}{wave.phrase()}: {count:,} wire{'s' * (count > 1)} in "
        f"{mesh.sum():,} segments, {len(ports):,} port{'s' * (len(ports) > 1)}",
        inputs=inputs,
        results=results,
        axis=axis,
        tables={path: sweeps.end_to_end(axis, parts) for path, parts in tables if path},
        plots=plots,
        methods=[_METHOD],
    )


def _radii(table: WireTable, radius: Sequence[Quantity] | None, wave: Wave) -> FloatArray:
    if table.radii is not None and radius is None:
        return table.radii
    if table.radii is not None:
        raise click.UsageError("The file gives the radii, so leave out --radius.")
    if radius is None or len(radius) > 1:
        raise click.UsageError(
            "The file has no column named radius or diameter. Give one --radius for all wires, "
            "or choose with --column radius=COLUMN or --column diameter=COLUMN."
        )
    return np.asarray(wave.length("--radius", radius[0]))


def _voltages(table: WireTable, drive: Sequence[str]) -> ComplexArray:
    if not drive and table.voltages is not None:
        return table.voltages
    if not drive and len(table.lengths) > 1:
        raise click.UsageError(
            "The file has no column named voltage. Say which wire is driven, as in --drive 2."
        )
    voltages = np.zeros(len(table.lengths), complex)
    voltages[_chosen(table, "--drive", drive or ["all"])] = 1
    return voltages


def _chosen(table: WireTable, option: str, names: Sequence[str]) -> list[int]:
    """The indices of the wires that these names or numbers stand for. A name comes first."""
    every = range(len(table.lengths))
    chosen: list[int] = []
    for name in (text.strip().casefold() for text in names):
        found = [i for i, label in enumerate(table.labels or ()) if label.casefold() == name]
        found = found or [i for i in every if name in ("all", str(i + 1))]
        if not found:
            labels = f", or one of {listed(map(quoted, table.labels))}" if table.labels else ""
            message = f"{name!r} is no wire. Give a number from 1 to {len(every):,}{labels}."
            raise click.BadParameter(message, param_hint=[option])
        chosen += found
    return chosen


def _at_ports(wires: Wires, reference: float, most: int) -> list[Entry]:
    """Scripts get vectors and matrices. People get the first few ports, and the worst of all."""
    numbers = [str(wire + 1) for wire in wires.ports]
    active, z, several = wires.active_impedance(), wires.impedance_matrix(), len(numbers) > 1
    hidden = [
        *entries.impedance("active_{}", active, parts=[numbers]),
        *entries.impedance("{}_matrix", z),
    ]
    results = [replace(entry, label="") for entry in hidden]
    fed = np.flatnonzero(wires.voltages[wires.ports])
    for port in fed[:most]:
        number = numbers[port]
        note = f"active, at wire {number}" if several else f"at the feed of wire {number}"
        results += entries.impedance("", active[port], number * several, note)
    if fed.size > most:
        ends = ("least", active.real[fed].min()), ("most", active.real[fed].max())
        note = f"of the {fed.size:,} active resistances, which --output writes"
        results += [Entry("", r, "ohm", f"R {end}", note, style=entries.OHMS) for end, r in ends]
    worst = abs((active - reference) / (active + reference))[fed].max()
    swr = (1 + worst) / (1 - worst) if worst < 1 else math.inf
    note = f"on {reference:g} Ω" + ", the worst of the driven ports" * (fed.size > 1)
    note += "; ∞ where one takes in power" * bool(active.real[fed].min() < 0)
    results.append(Entry("standing_wave_ratio", swr, "1", "SWR", note, style=_SWR))
    if several:
        others = ~np.eye(len(numbers), dtype=bool)
        coupling = abs(wires.scattering_matrix(reference_impedance=reference)[others]).max() ** 2
        correlation = wires.envelope_correlation(termination=reference)[others].max()
        which = ", the highest" * (len(numbers) > 2)
        results += entries.between_ports(coupling, correlation, reference, which)
    return results


def _far_field(wires: Wires, toward: tuple[float, float] | None) -> list[Entry]:
    beam, efficiency = wires.beam(), wires.efficiency()
    lossless = not wires.loads.real.any()
    gain, power = beam.peak_directivity * efficiency, wires.radiated_power()
    opposite = "front to back: the peak over the opposite direction"
    results = [
        peak(beam.peak_directivity, beam.peak_theta, beam.peak_phi, note="directivity"),
        Entry("peak_front_to_back", beam.peak_front_to_back, "1", "F/B", opposite, style=DB),
        Entry("peak_gain", gain, "1", "gain", "at the peak", style=DBI, detail=lossless),
        Entry("efficiency", efficiency, "1", "efficiency", style=PERCENT, detail=lossless),
        Entry("radiated_power", power, "W", "power", "radiated, for these peak voltages"),
    ]
    if toward:
        value, ratio = wires.directivity(*toward), wires.front_to_back(*toward)
        if math.isnan(ratio):
            caveats.warn(
                "no-beam",
                "The wires lie along z, and radiate nothing toward θ = 0° or 180°. Broadside to "
                "them is --toward 90,PHI.",
            )
        results += [
            directivity(value, *toward),
            Entry("front_to_back", ratio, "1", "its F/B", "in that direction", style=DB),
        ]
    return results


def _at_centres(wires: Wires, labels: Sequence[str]) -> list[Entry]:
    currents = wires.feed_currents()
    parts = [[str(wire + 1) for wire in range(currents.size)]]
    results = [
        Entry("current_amplitude", abs(currents), "A", parts=parts),
        Entry("current_phase", np.angle(currents), "rad", parts=parts),
    ]
    style = Entry("", abs(currents).max(), "A").shown()
    for label, current in zip(labels, currents, strict=False):
        text = f"{style.text(abs(current))}, {DIRECTION.text(np.angle(current))}"
        results.append(Entry("", text, label=label, note="the current at its centre"))
    return results


def _currents(wires: Wires, unit: str) -> list[Entry]:
    every = np.arange(len(wires.centres))
    z, current = map(np.concatenate, zip(*map(wires.current, every.tolist()), strict=True))
    return [
        Entry("wire", np.repeat(every + 1, wires.segments + 1), "1"),
        Entry("z", z, unit),
        Entry("real", current.real, "A"),
        Entry("imag", current.imag, "A"),
    ]


def _matrix(wires: Wires, reference: float) -> list[Entry]:
    rows, columns = np.meshgrid(wires.ports + 1, wires.ports + 1, indexing="ij")
    s = wires.scattering_matrix(reference_impedance=reference).ravel()
    return [
        Entry("wire", rows.ravel(), "1"),
        Entry("other_wire", columns.ravel(), "1"),
        *entries.impedance("{}", wires.impedance_matrix().ravel()),
        Entry("s_real", s.real, "1"),
        Entry("s_imag", s.imag, "1"),
        Entry(
            "envelope_correlation", wires.envelope_correlation(termination=reference).ravel(), "1"
        ),
    ]

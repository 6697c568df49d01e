"""The work of ``emcorr antenna limits``."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import click
import numpy as np

from emcorr import antenna
from emcorr.cli import sweeps
from emcorr.cli.antenna.currents import GivenCurrent, current_of, lengths_of
from emcorr.cli.antenna.files import FileOptions
from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.quantities import Quantity
from emcorr.cli.styles import PERCENT
from emcorr.cli.wave import Wave

if TYPE_CHECKING:
    from emcorr.report.page import Plot

_FORMS = {"linear": "1/(ka)³ + 1/ka", "circular": "(1/(ka)³ + 2/ka)/2"}


class _Part(NamedTuple):
    phrase: str
    inputs: list[Entry]
    results: list[Entry]


def run(
    *,
    current: str | None,
    length: Quantity | None,
    duration: float | None,
    radius: Quantity | None,
    frequency: Quantity | None,
    wavelength: float | None,
    columns: Mapping[str, str],
    where: Mapping[str, str],
    sheet: str | None,
    unit: str | None,
    **chu: Any,
) -> Outcome:
    """Find each limit that the options ask for."""
    chu = {name: value for name, value in chu.items() if value is not None}
    if current is None and (length or duration or not radius):
        raise click.UsageError("Give a --current with a --length or --duration, or a --radius.")
    if chu and not radius:
        raise click.UsageError(f"--{min(chu)} applies to --radius, which is not given.")
    if sum(bool(given and given.stop) for given in (length, radius, frequency)) > 1:
        raise click.UsageError("Sweep only one of --length, --radius and --frequency.")
    wave, files = Wave.of(frequency, wavelength), FileOptions(columns, where, sheet, unit)
    parts = []
    if current is None:
        files.refuse("--radius")
    else:
        parts.append(_uncertainty(current_of(current, files, wave), length, duration, wave))
    if radius:
        parts.append(_chu(radius, wave, **chu))
    inputs = [*(entry for part in parts for entry in part.inputs), *wave.inputs()]
    axis = sweeps.axis_among(inputs)
    results = [entry for part in parts for entry in part.results]
    if axis and not any(np.ndim(entry.value) for entry in results):
        raise click.UsageError("The spreads of a pulse do not depend on --frequency. Leave it out.")

    def plots() -> "Sequence[Plot]":
        from emcorr.cli.antenna.limits import plots

        return plots.of_limits({entry.name: entry.value for entry in results}, chu)

    return Outcome(
        title="Limits",
        subject="; ".join(part.phrase for part in parts) + wave.phrase(),
        inputs=inputs,
        results=[entry for entry in results if not axis or np.ndim(entry.value)],
        overall=[entry for entry in results if axis and not np.ndim(entry.value)],
        axis=axis,
        plots=plots,
    )


def _uncertainty(
    given: GivenCurrent, length: Quantity | None, duration: float | None, wave: Wave
) -> _Part:
    inputs, results, cycles = list(given.inputs), [], None
    if length or given.length or not duration:
        lengths = lengths_of(given, length, wave)
        with blaming("--length", "--frequency"):
            source = antenna.LineSource(given.shape, lengths, wavelength=wave.wavelength)
        inputs.append(Entry("length", lengths, wave.unit, "length", style=wave.style(length)))
        results += _beam(antenna.beam_uncertainty(source), wave, length)
        cycles = source.length / source.wavelength
    if duration:
        if cycles is None and given.shape._depends_on_length:
            raise click.UsageError("This shape depends on its --length. Give one.")
        with blaming("--duration"):
            pulse = antenna.pulse_uncertainty(given.shape, duration, cycles=cycles)
        inputs.append(Entry("duration", duration, "s", "duration"))
        results += _pulse(pulse)
    return _Part(given.phrase, inputs, results)


def _beam(found: antenna.BeamUncertainty, wave: Wave, length: Quantity | None) -> list[Entry]:
    along = Entry("length_spread", found.length_spread, wave.unit, "length spread", "rms, of z")
    return [
        replace(along, style=wave.style(length)),
        Entry("beam_spread", found.beam_spread, "1", "beam spread", "rms, of cos θ, invisible too"),
        Entry("least_beam_spread", found.least_beam_spread, "1", "least beam", "λ/2L, a cosine's"),
        Entry("beam_product", found.product, "1", "beam product", "k times both spreads"),
        Entry("beam_bound", found.bound, "1", "beam bound", "which only a Gaussian reaches"),
    ]


def _pulse(found: antenna.PulseUncertainty) -> list[Entry]:
    least = found.least_frequency_spread
    return [
        Entry("time_spread", found.time_spread, "s", "time spread", "rms"),
        _hertz("frequency_spread", found.frequency_spread, "frequency spread", "rms"),
        _hertz("least_frequency_spread", least, "least spread", "1/2T, a cosine's"),
        Entry("pulse_product", found.product, "1", "pulse product", "of both spreads"),
        Entry("pulse_bound", found.bound, "1", "pulse bound", "1/4π, for a Gaussian"),
    ]


def _hertz(name: str, value: Any, label: str, note: str) -> Entry:
    """A frequency that was computed, and so has fewer digits shown than one that was typed."""
    entry = Entry(name, value, "Hz", label, note)
    return replace(entry, style=replace(entry.shown(), spec=".5g"))


def _chu(
    radius: Quantity,
    wave: Wave,
    polarization: str = "linear",
    efficiency: float = 1.0,
    vswr: float = 2.0,
) -> _Part:
    metres = wave.length("--radius", radius)
    size = Entry("radius", metres, wave.unit, "radius", style=wave.style(radius))
    with blaming("--radius", "--vswr"):
        found = antenna.chu_limit(
            metres,
            wavelength=wave.wavelength,
            polarization=polarization,
            efficiency=efficiency,
            vswr=vswr,
        )
    form = _FORMS[polarization] + (", times the efficiency" if efficiency < 1 else "")
    results = [
        Entry("ka", found.ka, "1", "ka"),
        Entry("q", found.q, "1", "least Q", f"Chu's bound in McLean's form, {form}"),
    ]
    for name, label, note in (
        ("bandwidth", "band", "at most 1/Q, at half power, unloaded"),
        ("matched_bandwidth", "matched", f"within a VSWR of {vswr:g}, with one resonance"),
        ("bode_fano_bandwidth", "Bode–Fano", f"within a VSWR of {vswr:g}, with any lossless match"),
    ):
        share = Entry(name, getattr(found, name), "1", label, note, style=PERCENT)
        results.append(share)
        if wave.frequency is not None:
            results.append(_hertz(f"{name}_hz", share.value * wave.frequency, "that is", ""))
    inputs = [
        size,
        Entry("polarization", polarization, label="polarization"),
        Entry("efficiency", efficiency, "1", "efficiency", style=PERCENT),
        Entry("vswr", vswr, "1", "VSWR"),
    ]
    within = "a sphere" if np.ndim(metres) else f"a radius of {size.text()}"
    return _Part(f"any antenna within {within}", inputs, results)

"""The figures of a decay as entries: for one band, for several, and by delay."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from emcorr.chamber.decay import figures
from emcorr.chamber.decay.bands import Band
from emcorr.cli.chamber import entries
from emcorr.cli.chamber.decay import findings
from emcorr.cli.chamber.entries import COHERENCE, TIME
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import COUNT, Style, decibels, usual_style

_FINE = replace(TIME, spec="#.4g")
_LEVEL = Style("dB", "z.1f", lambda power: decibels(np.where(power > 0, power, np.nan)))

# The label, the note and the style of each result that people see, in order.
_SHOWN = {
    "decay_time": ("decay time", "in which the energy falls to 1/e", _FINE),
    "window_start": ("window from", "", TIME),
    "window_stop": ("window to", "", TIME),
    "floor": ("floor", "of the profile; a dash if it is not reached", _LEVEL),
    "early_decay_time": ("early τ", "in the first half of the window", TIME),
    "late_decay_time": ("late τ", "in the second half", TIME),
    "quality_factor": ("Q", "from the decay, 2πfτ", COUNT),
    "quality_factor_from_power": (
        "Q from power",
        "16π²V⟨|S21|²⟩/λ³, lower than Q by the antennas' total efficiencies",
        COUNT,
    ),
    "coherence_bandwidth": (
        "coherence bandwidth",
        "1/(2πτ), the offset at which the squared correlation halves",
        COHERENCE,
    ),
    "modal_overlap": ("modal overlap", "modes within that bandwidth", Style("", ".4g")),
    "empty_decay_time": ("empty τ", "over the same window", _FINE),
    "absorption_rate": (
        "absorption rate",
        "1/τ less that of the empty run",
        Style("/µs", "#.3g", lambda rate: rate / 1e6),
    ),
    "absorbing_cross_section": (
        "absorbing cross-section",
        "V/c × (1/τ − 1/τ of the empty run)",
        Style("m²", "#.3g"),
    ),
}
_OF_A_REFLECTION = "8π²V/λ³ × the stirred power, lower than Q by the total efficiency squared"
_SHORT = {
    "decay_time": "τ",
    "coherence_bandwidth": "B",
    "modal_overlap": "overlap",
    "absorbing_cross_section": "σ",
}
_AS_CERTAIN = ("quality_factor", "coherence_bandwidth", "modal_overlap")  # as τ is
_BY_ONE_BAND = (
    "window_start",
    "window_stop",
    "early_decay_time",
    "late_decay_time",
    "empty_decay_time",
)


def results(result: xr.Dataset) -> Iterator[Entry]:
    """Every figure by band. Those that no band has are not shown."""
    for name in map(str, dict.fromkeys([*_SHOWN, *result.data_vars])):
        if name not in result or name.endswith(("_low", "_high")) or name == "flags":
            continue
        label, note, style = _SHOWN.get(name, ("", "", None))
        if name == "quality_factor_from_power" and findings.reflects(result):
            note = _OF_A_REFLECTION
        said_better = name == "absorption_rate" and "absorbing_cross_section" in result
        label *= bool(result[name].count()) and not said_better
        yield entries.entry(result, name, label, note, style)
    yield Entry("curved", findings.curved(result).astype(int), "1")


def single(entry: Entry) -> Entry:
    """The one value of one band."""
    if entry.name == "floor":
        entry = replace(entry, note="of the profile" if entry.value[0] else "not reached")
    if entry.low is not None:
        entry = replace(entry, low=entry.low[0], high=entry.high[0])
    return replace(entry, value=entry.value[0])


def digest(outcome: Outcome, found: Sequence[Band]) -> Outcome:
    """The table of several bands, narrow enough to read."""
    by_name = {entry.name: entry for entry in outcome.results}
    starts, stops = (by_name[name].cells() for name in ("window_start", "window_stop"))
    windows = [
        f"{start} to {stop}" + ", curved" * curved if band.fit else "–"
        for band, start, stop, curved in zip(
            found, starts, stops, by_name["curved"].value, strict=True
        )
    ]
    hidden = _BY_ONE_BAND + ("floor",) * (not (by_name["floor"].value > 0).any())
    shown = [
        column
        for entry in outcome.results
        if entry.label and entry.name not in hidden
        for column in _narrow(entry)
    ]
    shown.insert(2, Entry("window", windows, "", "window, µs"))
    style = usual_style("Hz", [band.frequency for band in found])
    limits = [" to ".join(replace(style, spec=".5g").cells(band.limits)) for band in found]
    return replace(outcome, axis=Entry("band", limits, "", f"band, {style.unit}"), results=shown)


def _narrow(entry: Entry) -> Iterator[Entry]:
    """The value under a short label, and half its 95 % interval."""
    note = entry.note + "; as uncertain as τ" * (entry.name in _AS_CERTAIN)
    if short := _SHORT.get(entry.name):
        note = f"{entry.label}: {note}"
    yield replace(entry, label=short or entry.label, note=note, low=None, high=None)
    if entry.low is not None and entry.name not in _AS_CERTAIN:
        note = "half the 95 % interval" * (entry.name == "decay_time")
        style = replace(entry.shown(), spec=",.0f" if entry.style is COUNT else "#.2g")
        half = (entry.high - entry.low) / 2
        yield replace(entry, value=half, label="±", note=note, style=style, low=None, high=None)


def profiles(found: Sequence[Band]) -> Iterator[Entry]:
    """The columns of --profile: one band after another."""
    parts = [_columns(band) for band in found if band.profile]
    units = {"frequency": "Hz", "delay": "s"}
    for name in dict.fromkeys(name for part in parts for name in part):
        columns = [np.broadcast_to(part.get(name, np.nan), part["delay"].shape) for part in parts]
        yield Entry(name, np.concatenate(columns), units.get(name, "1"))


def _columns(band: Band) -> dict[str, Any]:
    profile = figures.by_delay(band)
    columns = {name: profile[name].values for name in ("frequency", "delay", "power")}
    columns |= {name: profile[name].values for name in ("stirred_power", "line", "floor")}
    inside = np.zeros(profile.sizes["delay"], int)
    if band.fit:
        window = band.fit.window
        inside[window.start * window.size : window.stop * window.size] = 1
    columns["in_window"] = inside
    if band.absorption:
        empty = band.absorption.empty.profile
        columns["empty_power"] = np.interp(columns["delay"], empty.delay, empty.power, right=np.nan)
    return columns

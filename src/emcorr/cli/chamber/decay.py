"""The work of ``emcorr chamber decay``."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np
import xarray as xr

from emcorr.chamber.decay import figures
from emcorr.chamber.decay.bands import Band, Division, Span, studied
from emcorr.cli.chamber import decay_plots, decay_words
from emcorr.cli.chamber.reading import read
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import COUNT, Style, decibels, usual_style

_TIME = Style("µs", "#.4g", lambda seconds: 1e6 * seconds)
_DELAY = replace(_TIME, spec="#.3g")
_LEVEL = Style("dB", "z.1f", lambda power: decibels(np.where(power > 0, power, np.nan)))

# The label, the note and the style of each result that people see, in order.
_SHOWN = {
    "decay_time": ("decay time", "τ, of the energy", _TIME),
    "window_start": ("window from", "", _DELAY),
    "window_stop": ("window to", "", _DELAY),
    "floor": ("floor", "of the profile; a dash if it is not reached", _LEVEL),
    "early_decay_time": ("early τ", "in the first half of the window", _DELAY),
    "late_decay_time": ("late τ", "in the second half", _DELAY),
    "quality_factor": ("Q", "from the decay, 2πfτ", COUNT),
    "quality_factor_from_power": (
        "Q from power",
        "16π²V⟨|S21|²⟩/λ³, lower than Q by the antennas' total efficiencies",
        COUNT,
    ),
    "coherence_bandwidth": (
        "coherence bandwidth",
        "1/(2πτ), the offset at which the squared correlation halves",
        Style("kHz", ",.1f", lambda hertz: hertz / 1e3),
    ),
    "modal_overlap": ("modal overlap", "modes within that bandwidth", Style("", ".4g")),
    "empty_decay_time": ("empty τ", "over the same window", _TIME),
    "absorption_rate": (
        "absorption rate",
        "1/τ less that of the empty run",
        Style("/µs", "#.3g", lambda rate: rate / 1e6),
    ),
    "absorbing_cross_section": (
        "cross-section",
        "absorbing: V/c × (1/τ − 1/τ of the empty run)",
        Style("m²", "#.3g"),
    ),
}
_OF_A_REFLECTION = "8π²V/λ³ × the stirred power, lower than Q by the total efficiency squared"
_AS_CERTAIN = ("quality_factor", "coherence_bandwidth", "modal_overlap")  # as τ is
_BY_ONE_BAND = ("window_start", "window_stop", "early_decay_time", "late_decay_time")


def run(
    *,
    path: Path,
    bands: Division | None,
    band_width: float | None,
    window: Span | None,
    volume: float | None,
    empty: Path | None,
    parameter: str | None,
    profile: Path | None,
    **reading: Any,
) -> Outcome:
    """Read the runs, fit each band, and say what that comes to."""
    if bands and band_width:
        raise click.UsageError("Give --bands or --band-width, not both.")
    loaded, unloaded = read(path, **reading), read(empty, **reading) if empty else None
    if "delay" in loaded.campaign.dims and (band_width or bands not in (None, 1)):
        raise click.UsageError("An impulse response has no frequencies to divide into bands.")
    found = studied(
        loaded.campaign,
        reading["band"],
        bands=bands or 1,
        width=band_width,
        window=window,
        parameter=parameter,
        empty=unloaded.campaign if unloaded else None,
    )
    result = figures.by_band(found, volume, compared=bool(empty))
    decay_words.raise_caveats(found, volume)
    results = list(_results(result))
    given = [
        Entry("parameter", found[0].parameter, "", "analysed"),
        Entry("band", reading["band"], "Hz", "band", parts=[("start", "stop")]),
        Entry("window", window, "s", "window", style=_DELAY, parts=[("start", "stop")]),
        Entry("volume", volume, "m3", "volume", style=Style("m³", ".6g")),
    ]
    for entry in unloaded.inputs if unloaded else ():
        given.append(replace(entry, name=f"empty_{entry.name}", label=f"empty run: {entry.label}"))
    centres = Entry("frequency", result["frequency"].values, "Hz")
    outcome = Outcome(
        title="Chamber decay",
        subject=loaded.subject,
        inputs=[*loaded.inputs, *(entry for entry in given if entry.value is not None)],
        results=results,
        tables={profile: list(_profiles(found))} if profile else {},
        plots=partial(decay_plots.plots, found, result),
        findings=list(decay_words.findings(found, result, chosen=window is not None)),
        methods=list(decay_words.methods(found, result)),
        refusal=decay_words.refusal(found, compared=bool(empty)),
    )
    if len(found) == 1:
        return replace(outcome, results=[_single(entry) for entry in (*results, centres)])
    return replace(outcome, axis=centres, digest=_digest(outcome, found))


def _results(result: xr.Dataset) -> Iterator[Entry]:
    for name in map(str, dict.fromkeys([*_SHOWN, *result.data_vars])):
        if name not in result or name.endswith(("_low", "_high")) or name == "flags":
            continue
        label, note, style = _SHOWN.get(name, ("", "", None))
        if name == "quality_factor_from_power" and decay_words.reflects(result):
            note = _OF_A_REFLECTION
        values, unit = result[name].values, result[name].attrs["units"]
        said_better = name == "absorption_rate" and "absorbing_cross_section" in result
        label *= not (np.isnan(values).all() or said_better)
        entry = Entry(name, values, unit, label, note, style=style)
        if f"{name}_low" in result:
            low, high = result[f"{name}_low"].values, result[f"{name}_high"].values
            entry = replace(entry, low=low, high=high)
        yield entry
    yield Entry("curved", decay_words.curved(result).astype(int), "1")


def _single(entry: Entry) -> Entry:
    """The one value of one band."""
    if entry.name == "floor":
        entry = replace(entry, note="of the profile" if entry.value[0] else "not reached")
    if entry.low is not None:
        entry = replace(entry, low=entry.low[0], high=entry.high[0])
    return replace(entry, value=entry.value[0])


def _digest(outcome: Outcome, found: Sequence[Band]) -> Outcome:
    """A table that is narrow enough to read."""
    entries = {entry.name: entry for entry in outcome.results}
    starts, stops = (entries[name].cells() for name in ("window_start", "window_stop"))
    windows = [
        f"{start} to {stop}" + ", curved" * curved if band.fit else "–"
        for band, start, stop, curved in zip(
            found, starts, stops, entries["curved"].value, strict=True
        )
    ]
    for name in set(_AS_CERTAIN) & set(entries):
        note = f"{entries[name].note}; as uncertain as τ"
        entries[name] = replace(entries[name], low=None, high=None, note=note)
    hidden = _BY_ONE_BAND + ("floor",) * (not (entries["floor"].value > 0).any())
    shown = [entry for entry in entries.values() if entry.name not in hidden]
    shown.insert(1, Entry("window", windows, "", "window, µs"))
    style = usual_style("Hz", [band.frequency for band in found])
    limits = [" to ".join(replace(style, spec=".5g").cells(band.limits)) for band in found]
    return replace(outcome, axis=Entry("band", limits, "", f"band, {style.unit}"), results=shown)


def _profiles(found: Sequence[Band]) -> Iterator[Entry]:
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

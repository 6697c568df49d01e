"""The figures of a study as entries: by frequency and by band, for scripts and for people."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from emcorr.chamber.statistics.meanings import POWERS
from emcorr.cli.chamber.analyze.study import Study
from emcorr.cli.chamber.entries import COHERENCE, TIME
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import DB, PERCENT, Style, decibels, usual_style

_OF_DECAY = ("decay_time", "quality_factor", "coherence_bandwidth", "modal_overlap")
_ENDS = ("_low", "_high")

SAMPLES = Style("", ",.1f")
SPREAD = Style("dB", ".2f", lambda relative: decibels(1 + relative))
_SHARE = replace(PERCENT, spec=".1f")
_RATIO = Style("", "z.3f")
_WHOLE = Style("", ",.0f")
_LEVELS = {"W": Style("dBm", "z.2f", lambda watts: decibels(1e3 * watts))}
_LEVELS["V2/m2"] = replace(DB, unit="dB(V/m)")

# The label, the note and the style of each figure by band. Powers and lags take the campaign's.
_SHOWN: dict[str, tuple[str, str, Style | None]] = {
    "independent_powers": ("samples", "independent ones, as the intervals take them", SAMPLES),
    "mean_uncertainty": ("uncertainty", "standard, of the mean power at one frequency", SPREAD),
    "transfer_function": ("transfer", "mean power over any known mismatch, unstirred part too", DB),
    "mean_power": ("power", "the mean, with its unstirred part", None),
    "stirred_power": ("stirred", "the power about the mean field", None),
    "sample_variance": ("variance", "of the field over N states, with the divisor N − 1", None),
    "k_factor": ("K factor", "unstirred over stirred power", DB),
    "states": ("states", "as measured", _WHOLE),
    "distinct_states": ("distinct", "states that repeat no other", _WHOLE),
    "independent_samples": ("by correlation", "the sweep's length over ∫|ρ|² dτ", SAMPLES),
    "independent_samples_1_over_e": ("by 1/e", "samples by the 1/e rule", SAMPLES),
    "independent_samples_threshold": ("by threshold", "by the threshold for this size", SAMPLES),
    "independent_samples_eigenvalues": ("by eigenvalues", "of the states' covariance", SAMPLES),
    "independent_samples_eigenvalues_uncorrected": (
        "raw",
        "by eigenvalues, with bias",
        SAMPLES,
    ),
    "correlation_lag": ("lag", "at which the stirred power's correlation is 1/e", None),
    "snr": ("SNR", "stirred power over the floor of the stir spectrum", replace(DB, spec="z.1f")),
    "anderson_darling_rejected": ("exponential", "rejected by Anderson-Darling", _SHARE),
    "kolmogorov_smirnov_rejected": ("exponential, KS", "rejected by Kolmogorov-Smirnov", _SHARE),
    "rice_rejected": ("Rice", "frequencies rejected for Rice's law; ideally 5 %", _SHARE),
    "maximum_to_mean": ("maximum", "largest over mean power", DB),
    "maximum_to_mean_ideal": ("ideal", "what an ideal chamber would give", DB),
    "mismatch_1": ("mismatch 1", "1 − |⟨S11⟩|²", _RATIO),
    "mismatch_2": ("mismatch 2", "1 − |⟨S22⟩|²", _RATIO),
    "enhanced_backscatter": ("backscatter", "√(v11 v22)/v21 of stirred powers; ideally 2", _RATIO),
    "envelope_correlation": ("correlation", "|ρ|² between {pair}", _RATIO),
    "decay_time": ("decay time", "in which the energy falls to 1/e", TIME),
    "quality_factor": ("Q", "from the decay, 2πfτ", _WHOLE),
    "coherence_bandwidth": (
        "coherence",
        "bandwidth 1/(2πτ), the offset at which the squared correlation halves",
        COHERENCE,
    ),
    "modal_overlap": ("overlap", "modes within that bandwidth", Style("", ",.1f")),
    "verdict": ("verdict", "", Style("", "")),
}
# The further tables of the report, and how the names in each begin.
_MORE = {
    "Samples": ("states", "distinct_states", "independent_samples", "correlation_lag", "snr"),
    "Power": ("mean_power", "stirred_power", "sample_variance", "maximum_to_mean"),
    "Tests of fit": ("anderson_darling", "kolmogorov_smirnov", "rice"),
    "Ports": ("mismatch", "enhanced_backscatter", "envelope_correlation"),
    "Decay": _OF_DECAY,
}
_TESTS = {
    "anderson_darling": "Anderson-Darling, against the exponential law",
    "kolmogorov_smirnov": "Kolmogorov-Smirnov, against the exponential law",
    "rice": "Anderson-Darling, against Rice's law",
}


def of_decay(decays: xr.Dataset) -> xr.Dataset:
    """The figures of the decay that join those by band."""
    return decays[[name for name in map(str, decays.data_vars) if name.startswith(_OF_DECAY)]]


def level_style(study: Study, name: str) -> Style:
    """In which a power is shown."""
    return _LEVELS.get(study.power_unit, DB) if name in POWERS else DB


def lag_style(study: Study) -> Style:
    """In which a lag is shown."""
    lags = study.analysis["correlation_lag"]
    unit = lags.attrs["units"]
    return (
        Style("steps", "#.3g") if unit == "state" else replace(usual_style(unit, lags), spec="#.3g")
    )


def by_frequency(study: Study) -> Iterator[Entry]:
    """The frequency, and then every figure. Several positions follow one another."""
    analysis = study.analysis.drop_dims("lag")
    like = analysis["flags"]
    yield Entry("frequency", analysis["frequency"].broadcast_like(like).values.ravel(), "Hz")
    if "position" in like.dims:
        yield Entry(
            "position", analysis["position"].broadcast_like(like).values.astype(str).ravel()
        )
    yield from _entries(study, analysis)


def by_band(study: Study) -> Iterator[Entry]:
    """For scripts, with `band_` before each name."""
    bands = study.bands
    yield Entry("well_stirred_from", bands["well_stirred_from"].item(), "Hz")
    for name in ("band_start", "band_stop"):
        yield Entry(name, bands[name].values, "Hz")
    for entry in _entries(study, bands.drop_vars("well_stirred_from")):
        yield replace(entry, name=f"band_{entry.name}")
    if bands.sizes["band"] == 1:
        yield from _one_band(study)


def for_people(study: Study) -> Iterator[Outcome]:
    """The table of verdicts, and then those for the report. One band has rows in their place."""
    table = Outcome(title="", subject="", inputs=(), results=())
    count, shown = study.bands.sizes["band"], _shown(study)
    if count == 1:
        yield table
        return
    spans = [study.span(i) for i in range(count)]
    table = replace(table, axis=Entry("band", spans, "", f"band, {study.hertz.unit}"))
    rejected = replace(
        shown[f"{study.test}_rejected"],
        label="rejected",
        note=f"frequencies that fail the test for {study.law}; ideally 5 %",
    )
    main = [shown["independent_powers"], shown["mean_uncertainty"], *_halved(shown[study.level])]
    main += [_k_factor(shown["k_factor"])] if study.has_k_factor else []
    yield replace(table, results=[*main, replace(rejected, low=None), shown["verdict"]])
    for title, beginnings in _MORE.items():
        entries = [shown[name] for start in beginnings for name in shown if name.startswith(start)]
        if columns := [column for entry in filter(_known, entries) for column in _halved(entry)]:
            yield replace(table, title=title, results=columns)


def summary(study: Study) -> Iterator[Entry]:
    """The columns of --summary, in the units that people read."""
    for name in ("band_start", "band_stop"):
        yield Entry(name, study.bands[name].values / 1e6, "MHz")
    for entry in filter(_known, _shown(study).values()):
        if not entry.unit:
            yield entry
            continue
        style = entry.shown()
        for end, values in zip(("", *_ENDS), (entry.value, entry.low, entry.high), strict=True):
            if values is not None:
                yield Entry(entry.name + end, style.numbers(values), style.unit)
    yield Entry("reason", study.bands["reason"].values)


def autocorrelation(study: Study) -> Iterator[Entry]:
    """The columns of --autocorrelation."""
    rho = study.analysis["rho"].transpose(..., "frequency", "lag")
    for name in map(str, rho.dims):
        values = rho[name].broadcast_like(rho).transpose(*rho.dims).values.ravel()
        yield Entry(name, values, rho[name].attrs.get("units", ""))
    yield Entry("rho", rho.values.ravel(), "1")


def _entries(study: Study, figures: xr.Dataset) -> Iterator[Entry]:
    for name, variable in figures.data_vars.items():
        name = str(name)
        if name.endswith(_ENDS):
            continue
        unit = variable.attrs.get("units", "1").replace("^", "")
        unit = study.power_unit if name in (*POWERS, "noise_power") else unit
        entry = Entry(name, variable.values.ravel(), "" if variable.dtype.kind == "U" else unit)
        if f"{name}_low" in figures:
            low, high = (figures[name + end].values.ravel() for end in _ENDS)
            entry = replace(entry, low=low, high=high)
        yield entry


def _shown(study: Study) -> dict[str, Entry]:
    """The figures by band that people see, with their labels."""
    entries = {entry.name: entry for entry in _entries(study, study.bands)}
    pair = " and ".join(study.analysis.attrs.get("pair", "").upper().split())
    shown = {}
    for name, (label, note, style) in _SHOWN.items():
        if name in entries:
            style = style or (lag_style(study) if "lag" in name else level_style(study, name))
            shown[name] = replace(
                entries[name], label=label, note=note.format(pair=pair), style=style
            )
    return shown


def _one_band(study: Study) -> Iterator[Entry]:
    """Rows for people alone: scripts have the same under `band_`."""
    main = {"independent_powers", "mean_uncertainty", study.level, f"{study.test}_rejected"}
    main |= {"correlation_lag", "maximum_to_mean", "decay_time", "verdict"}
    one_sweep = study.analysis["flags"].size == 1
    for name, entry in _shown(study).items():
        if name == "k_factor":
            if study.has_k_factor:
                yield replace(shown := _k_factor(entry), value=shown.value[0])
        elif one_sweep and name.endswith("_uncorrected"):
            continue  # one sweep has one eigenvalue
        elif one_sweep and name.endswith("_rejected"):
            yield from _one_test(study, name.removesuffix("_rejected"), entry.label)
        elif _known(entry):
            value = entry.value if entry.unit else entry.value[0]
            low = None if one_sweep and name == "maximum_to_mean" else entry.low
            yield replace(entry, name="", value=value, low=low, detail=name not in main)


def _one_test(study: Study, test: str, label: str) -> Iterator[Entry]:
    """A single sweep has a p-value, where a band has a share that is rejected."""
    statistic, chance = (study.analysis[name].item() for name in (test, f"{test}_p"))
    if not np.isnan(chance):
        note = f"{_TESTS[test]}: {statistic:.3f} on {study.analysis['tested_states'].item():.0f}"
        yield Entry("", f"p = {chance:.2g}", "", label, f"{note} states", detail=test != study.test)


def _known(entry: Entry) -> bool:
    return not entry.unit or not np.isnan(entry.value).all()


def _halved(entry: Entry) -> Iterator[Entry]:
    """The value, and half the width of its interval unless that is lopsided."""
    if entry.name.endswith(("_rejected", "_correlation")):
        yield entry
        return
    yield replace(entry, low=None)
    if entry.low is not None:
        style = entry.shown()
        spec = style.spec.replace("3g", "2g")
        with np.errstate(invalid="ignore"):
            half: Any = (style.numbers(entry.high) - style.numbers(entry.low)) / 2
        yield Entry("", half, "1", "±", "half the 95 % interval", style=Style(style.unit, spec))


def _k_factor(entry: Entry) -> Entry:
    """In dB with its interval, or as a bound where that reaches 0."""
    style = replace(DB, spec="z.1f")
    parts = zip(entry.low, *map(style.cells, (entry.value, entry.low, entry.high)), strict=True)
    cells = [
        f"{value} ({low} to {high})" if least > 0 else high if high == "–" else f"under {high}"
        for least, value, low, high in parts
    ]
    return Entry("", cells, "", "K factor, dB", f"{entry.note}, with its 95 % interval")

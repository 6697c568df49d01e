"""The results of ``emcorr chamber uniformity``: by frequency, by octave and overall."""

from dataclasses import replace

import numpy as np
import xarray as xr

from emcorr.chamber.procedures.field_uniformity.limits import Verdict
from emcorr.chamber.procedures.field_uniformity.spreads import octaves
from emcorr.cli.chamber.entries import MEGAHERTZ, entry
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import COUNT, DB, Style

VERDICTS = np.array([verdict.name.lower().replace("_", " ") for verdict in Verdict])
SIGMAS = {"uniformity_db": "all"} | {f"uniformity_{axis}_db": axis for axis in "xyz"}

_MOST_ROWS = 60
_LEVEL, _FIELD, _WATTS = Style("dB", "z.2f"), Style("V/m/√W", "#.4g"), Style("W", ".4g")
_ROUND = Style("MHz", ".5g", MEGAHERTZ.convert)
# The label, the meaning and the style of what people see.
_FIGURES = {
    "normalized_field": ("field", "the mean maximum of one axis, for 1 W forward", _FIELD),
    "antenna_validation_factor": ("AVF", "mean received over forward power, empty", DB),
    "insertion_loss": ("IL", "the same for the largest received power", DB),
    "loading_factor": ("CLF", "the loaded chamber's mean power over the empty one's", DB),
    "target_power": ("power", "forward, for the target field", _WATTS),
}
_RULES = {
    "first_resonance": ("first mode", "of the empty box"),
    "three_first_resonances": ("three times that", "an estimate of the lowest usable frequency"),
    "resonance_60": ("60th mode", "an estimate of the same"),
    "resonance_100": ("100th mode", "an estimate of the same"),
}


def has(result: xr.Dataset, name: str) -> bool:
    """Whether the figure has a value anywhere."""
    return name in result and bool(result[name].notnull().any())


def along(result: xr.Dataset, axis: str) -> list[Entry]:
    """All figures by "frequency" or by "band", for scripts."""
    edges = ["band_start", "band_stop"] * (axis == "band" and "band" in result.dims)
    return [
        Entry(name, VERDICTS[result[name].values]) if "verdict" in name else entry(result, name)
        for name in dict.fromkeys([*edges, *map(str, result)])
        if result[name].dims == (axis,) and not name.endswith(("_low", "_high", "flags"))
    ]


def overall(result: xr.Dataset) -> list[Entry]:
    """The lowest usable frequency: measured, and by the rules of thumb."""
    measured = {
        "lowest_usable_frequency": ("lowest usable frequency", "measured, with the exceedances"),
        "within_limit_from": ("under the line from", "measured, with none"),
    }
    return [
        entry(result, name, label * has(result, name), note, _ROUND)
        for name, (label, note) in (measured | _RULES).items()
        if name in result
    ]


def digest(outcome: Outcome, result: xr.Dataset) -> Outcome:
    """A row for each octave. With no verdict to give, a short sweep has one for each frequency."""
    figures = [entry(result, name, *shown) for name, shown in _FIGURES.items() if has(result, name)]
    judged = has(result, "band_margin_db")
    if not judged and (result.sizes["frequency"] <= _MOST_ROWS or not has(result, "frequency")):
        sigma = [
            entry(result, name, f"σ {axis}", "", _LEVEL)
            for name, axis in SIGMAS.items()
            if has(result, name)
        ]
        axes = [
            entry(result, name, f"E{axis}", "", _FIELD)
            for axis in "xyz"
            if has(result, name := f"normalized_field_{axis}")
        ]
        brief = [replace(one, low=None, high=None) for one in sigma[1:] or axes]
        return replace(outcome, results=[*sigma[:1], *brief, *figures])
    if judged:
        starts, stops = result["band_start"].values, result["band_stop"].values
    else:
        edges = octaves(result["frequency"].values)
        starts, stops = edges[:-1], edges[1:]
    band = _band_of(result, starts)
    rows = [
        Entry("stop", stops, "Hz", "to", style=_ROUND),
        *(_verdicts(result) if judged else []),
        *(_typical(one, band, starts.size) for one in figures),
    ]
    return replace(outcome, axis=Entry("start", starts, "Hz", "from", style=_ROUND), results=rows)


def _band_of(result: xr.Dataset, starts: np.ndarray) -> np.ndarray:
    return np.searchsorted(starts[1:], result["frequency"].values, side="right")


def _verdicts(result: xr.Dataset) -> list[Entry]:
    place = result["band_worst_frequency"].values
    at = np.searchsorted(result["frequency"].values, place).clip(max=result.sizes["frequency"] - 1)
    names = [name for name in SIGMAS if name in result]
    sigma = np.array(
        [[result[name + end].values[at] for name in names] for end in ("", "_low", "_high")]
    )
    worst = np.nan_to_num(sigma[0], nan=-1).argmax(axis=0)
    value, low, high = np.where(np.isnan(place), np.nan, sigma[:, worst, np.arange(at.size)])
    axis = np.where(np.isnan(place), "–", np.array([SIGMAS[name] for name in names])[worst])
    verdicts = VERDICTS[result["band_verdict"].values]
    return [
        Entry("verdict", verdicts, "", "verdict", "in every band" * (len(set(verdicts)) == 1)),
        entry(result, "band_exceedances", "over", "frequencies above the limit line", COUNT),
        entry(result, "band_margin_db", "margin", "the least of the limit less σ", _LEVEL),
        entry(result, "band_worst_frequency", "at", "", _ROUND),
        Entry("sigma", value, "dB", "σ", "the largest there", low=low, high=high, style=_LEVEL),
        Entry("axis", axis, "", "axis"),
    ]


def _typical(figure: Entry, band: np.ndarray, bands: int) -> Entry:
    """The median of each band, or of a power the highest."""
    word, pick = ("highest", np.max) if figure.unit == "W" else ("median", np.median)
    parts = (figure.value[(band == index) & ~np.isnan(figure.value)] for index in range(bands))
    values = np.array([pick(part) if part.size else np.nan for part in parts])
    return replace(figure, value=values, low=None, high=None, note=f"{figure.note}; the {word}")

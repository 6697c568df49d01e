"""The true values of a simulated campaign, as tables and plots."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from emcorr.cli.chamber.entries import VOLUME
from emcorr.cli.chamber.simulate import files
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import COUNT, DB, Style, decibels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from emcorr.report.page import Plot


_ROWS = 5
_SHARE = Style("", ".4g")
# For each variable of the truth: its label, its note and its style.
_SHOWN: dict[str, tuple[str, str, Style | None]] = {
    "quality_factor": ("Q", "2πfτ", COUNT),
    "chamber_gain": ("Q/C", "the stirred power between ideal antennas", DB),
    "stirred_power": ("stirred power", "of S21, or of S11 if there is one port", DB),
    "snr": ("SNR", "stirred power over noise", DB),
    "correlation_angle": ("correlation angle", "where that of the stirred power is 1/e", None),
    "lambda2": ("λ2", "", Style("/rad²", ".5g")),
    "independent_samples": ("samples", "independent ones, for a mean power", Style("", ".1f")),
    "mean_square_field": ("field", "rms of one axis, for 1 W", Style("V/m", ".4g", np.sqrt)),
    "decay_time": ("decay time", "", Style("µs", ".6g", lambda time: 1e6 * time)),
    "volume": ("volume", "", VOLUME),
    "k_factor": ("K factor", "of each transmission", _SHARE),
    "enhanced_backscatter": ("enhanced backscatter", "", _SHARE),
    "radiation_efficiency": ("radiation efficiency", "of each antenna", _SHARE),
    "total_efficiency": ("total efficiency", "with the mismatch", _SHARE),
    "reflection": ("reflection", "|⟨S11⟩| of each antenna", _SHARE),
}


def outcome_of(target: Path, truth: xr.Dataset, settings: dict[str, Any]) -> Outcome:
    """A few of the frequencies for people, and all for scripts."""

    def entries(some: xr.Dataset, swept: bool) -> list[Entry]:
        return [_entry(one) for one in some.values() if ("frequency" in one.dims) == swept]

    def with_sweep(outcome: Outcome, some: xr.Dataset) -> Outcome:
        axis = Entry("frequency", some["frequency"].values, "Hz", "frequency")
        short = replace(axis, style=replace(axis.shown(), spec=".6g"))
        return replace(outcome, axis=short, results=entries(some, True))

    counts = {name: settings[name] for name in ("positions", "states", "frequencies")}
    sizes = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count > 1)
    kind = "probe readings" if files.is_table(target) else "Touchstone files"
    kind = "store" if files.is_store(target) else kind
    outcome = Outcome(
        title="Simulated chamber",
        subject=f"{target}: simulated {kind}{sizes and ', '}{sizes}. The true values:",
        inputs=[
            Entry("output", str(target), "", "written to"),
            *(Entry(name, count, "1", name, style=COUNT) for name, count in counts.items()),
            Entry("noise", settings["noise"], "1", "noise", style=DB),
        ],
        results=[],
        overall=entries(truth, False),
        plots=lambda: _plots(truth),
    )
    rows = np.unique(np.linspace(0, truth.sizes["frequency"] - 1, _ROWS).round().astype(int))
    digest = with_sweep(outcome, truth.isel(frequency=rows))
    return replace(with_sweep(outcome, truth), digest=digest)


def _entry(variable: xr.DataArray) -> Entry:
    label, note, style = _SHOWN[name := str(variable.name)]
    parts = [variable["port"].values.astype(str).tolist()] if "port" in variable.dims else []
    unit = variable.attrs.get("units", "1")
    return Entry(name, variable.values[()], unit, label, note, style=style, parts=parts)


def _plots(truth: xr.Dataset) -> "Sequence[Plot]":
    from emcorr.report.bands import draw_by_frequency, frequency_axes
    from emcorr.report.page import Plot

    def plot(title: str, unit: str, values: Any) -> Plot:
        def draw(ax: "Axes") -> None:
            scale = frequency_axes(ax, title, unit, truth["frequency"])[1]
            draw_by_frequency(ax, truth["frequency"] / scale, values)

        return Plot("True values", draw)

    return [
        plot("Stirred power", "dB", decibels(truth["stirred_power"].values)),
        plot("Independent samples", "in one turn", truth["independent_samples"]),
    ]

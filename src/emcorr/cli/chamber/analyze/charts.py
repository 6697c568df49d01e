"""The figures of a study against frequency."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import xarray as xr

from emcorr.cli.chamber.analyze.study import Study
from emcorr.cli.chamber.analyze.tables import SPREAD, lag_style, level_style
from emcorr.cli.chamber.entries import TIME
from emcorr.cli.styles import DB, PERCENT, Style, decibels
from emcorr.report import axes
from emcorr.report.bands import binned, binning_note, draw_by_frequency, frequency_axes, logarithmic
from emcorr.report.page import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PLAIN = Style("", "")
_K_FACTOR = Style("dB", "", lambda k: decibels(np.maximum(k, 1e-6)))


@dataclass(frozen=True, slots=True)
class _Chart:
    """Figures against frequency. Each mapping leads from a name, or a level, to its label."""

    title: str
    y: str
    style: Style
    caption: str
    curves: dict[str, str] = field(default_factory=dict)  # by frequency
    means: dict[str, str] = field(default_factory=dict)  # by band
    guides: dict[str | float, str] = field(default_factory=dict)
    scale: Literal["free", "from zero", "log"] = "free"


def by_frequency(study: Study) -> dict[str, list[Plot]]:
    """Those that the data allow, by section."""
    sections = {
        "Stirring": _of_stirring,
        "Power": _of_power,
        "Statistics of the field": _of_statistics,
        "Stir spectrum": _of_moments,
        "Decay": _of_decay,
    }
    swept = study.analysis.sizes["frequency"] > 1
    return {
        section: [
            Plot(section, partial(_draw, study, drawable), chart.caption)
            for chart in charts(study)
            if swept and (drawable := _with_data(study, chart))
        ]
        for section, charts in sections.items()
    }


def _of_stirring(study: Study) -> Iterator[_Chart]:
    yield _Chart(
        "Independent samples",
        "samples",
        _PLAIN,
        "The first count sets the variance of a mean. The 1/e rule overstates it.",
        curves={
            "independent_powers": "as the intervals take them",
            "independent_samples_1_over_e": "by the 1/e rule",
            "independent_samples_threshold": "by the threshold",
            "independent_samples_eigenvalues": "by eigenvalues",
        },
        guides={"distinct_states": "states", study.bands.attrs["min_samples"]: "limit"},
        scale="log",
    )
    yield _Chart(
        "Uncertainty of the mean power",
        "standard uncertainty, dB",
        SPREAD,
        "At one frequency. Where few modes overlap, the mean scatters more than an ideal one.",
        curves={"mean_uncertainty": "as reported", "mean_scatter": "scatter between frequencies"},
        guides={"mean_uncertainty_ideal": "ideal chamber"},
        scale="from zero",
    )


def _of_power(study: Study) -> Iterator[_Chart]:
    name, style = study.level, level_style(study, study.level)
    title = name.replace("_", " ")
    caption = "The shading is the 95 % interval at one frequency, and the bars that of each band."
    curves, means = {name: "by frequency"}, {name: "mean of the band"}
    yield _Chart(title.capitalize(), f"{title}, {style.unit}", style, caption, curves, means)
    if study.has_k_factor:
        yield _Chart(
            "K factor",
            "K factor, dB",
            _K_FACTOR,
            "Unstirred over stirred power. A small K is known only as an upper bound at one "
            "frequency, but the mean of a band resolves it.",
            curves={"k_factor_high": "upper end at one frequency"},
            means={"k_factor": "mean of the band"},
            guides={study.bands.attrs["max_k_factor"]: "limit"},
        )
    ports = [str(n) for n in study.analysis.data_vars if str(n).removeprefix("mismatch_").isdigit()]
    yield _Chart(
        "Mismatch",
        "mismatch factor",
        _PLAIN,
        "The share of the forward power that each antenna accepts.",
        curves={name: name.replace("mismatch_", "port ") for name in ports},
    )
    yield _Chart(
        "Enhanced backscatter",
        "√(v11 v22)/v21",
        _PLAIN,
        "Of the stirred powers. Drift and moving cables raise it.",
        curves={"enhanced_backscatter": "by frequency"},
        means={"enhanced_backscatter": "mean of the band"},
        guides={2.0: "ideal chamber"},
        scale="from zero",
    )


def _of_statistics(study: Study) -> Iterator[_Chart]:
    yield _Chart(
        "Tests of fit",
        "frequencies rejected, %",
        PERCENT,
        "Rice's law allows for an unstirred part, and the exponential law does not.",
        means={
            "rice_rejected": "Rice's law",
            "anderson_darling_rejected": "exponential, Anderson-Darling",
            "kolmogorov_smirnov_rejected": "exponential, Kolmogorov-Smirnov",
        },
        guides={0.05: "ideal chamber", study.bands.attrs["max_rejected"]: "limit"},
        scale="from zero",
    )
    maximum = _Chart(
        "Maximum over mean",
        "largest over mean power, dB",
        DB,
        "An ideal chamber with this sweep stays in the grey band at 95 % of its frequencies.",
        curves={"maximum_to_mean": "by frequency"},
        means={"maximum_to_mean": "mean of the band"},
        guides={"maximum_to_mean_ideal": "ideal chamber"},
    )
    yield from [maximum] * (not study.reflects)
    pair = " and ".join(study.analysis.attrs.get("pair", "").upper().split())
    yield _Chart(
        f"Envelope correlation of {pair}",
        "|ρ|²",
        _PLAIN,
        "Unbiased, so it can be negative. Uncorrelated ports stay under the line at 95 % of the "
        "frequencies.",
        curves={"envelope_correlation": "by frequency"},
        means={"envelope_correlation": "mean of the band"},
        guides={"envelope_correlation_limit": "limit of chance"},
    )


def _of_moments(study: Study) -> Iterator[_Chart]:
    style = lag_style(study)
    if study.resolves_lag:
        yield _Chart(
            "Correlation lag",
            f"lag, {style.unit.replace('°', 'degrees')}",
            style,
            "How far the stirrer moves before the field is renewed.",
            curves={"correlation_lag": "to 1/e", "inflection_lag": "to the first inflection"},
            scale="from zero",
        )
    unit = study.analysis["lag"].attrs["units"]
    caption = "The mean square of the stir frequency, with its 95 % interval."
    yield _Chart("Second moment", f"λ2, per {unit}²", _PLAIN, caption, {"lambda2": "λ2"})
    yield _Chart(
        "Shape of the spectrum",
        "κ",
        _PLAIN,
        "The Padé model is a true correlation function from −1/4 to 0.",
        curves={"kappa": "κ"},
        guides={0.0: "Laplace spectrum", -0.5: "Gaussian spectrum"},
    )


def _of_decay(study: Study) -> Iterator[_Chart]:
    if study.bands.sizes["band"] > 1:
        caption = "Of each band, with its 95 % interval."
        means = {"decay_time": "τ"}
        yield _Chart("Decay time", "τ, µs", TIME, caption, means=means, scale="from zero")


def _with_data(study: Study, chart: _Chart) -> _Chart | None:
    def known(names: dict[str, str], results: xr.Dataset) -> dict[str, str]:
        return {n: label for n, label in names.items() if n in results and results[n].count()}

    curves, means = known(chart.curves, study.analysis), known(chart.means, study.bands)
    shown = any(np.isfinite(binned(_curve(study, name))).any() for name in curves)
    return replace(chart, curves=curves, means=means) if shown or means else None


def _curve(study: Study, name: str) -> Any:
    values = study.analysis[name].astype(float)
    return (values.median("position") if "position" in values.dims else values).values


def _draw(study: Study, chart: _Chart, ax: "Axes") -> None:
    hertz, numbers = study.analysis["frequency"].values, chart.style.numbers
    unit = frequency_axes(ax, chart.title, chart.y, hertz)[1]

    if hertz.max() > 10 * hertz.min():
        logarithmic(ax, "x")

    def curve(name: str, **line: Any) -> None:
        parts = [name + end for end in ("", "_low", "_high") if name + end in study.analysis]
        draw_by_frequency(ax, hertz / unit, *(numbers(_curve(study, n)) for n in parts), **line)

    colours = iter(axes.COLOURS * 4)
    for name, label in chart.curves.items():
        curve(name, colour=next(colours), label=label)
    for (guide, label), dashes in zip(chart.guides.items(), ("--", ":"), strict=False):
        line: dict[str, Any] = {"linestyle": dashes, "linewidth": 1.1, "label": label}
        if isinstance(guide, str):
            curve(guide, colour=axes.GREY, marker=None, **line)
        else:
            ax.axhline(float(numbers(guide)), color=axes.GREY, **line)
    for number, (name, label) in enumerate(chart.means.items(), 1):
        place = number / (len(chart.means) + 1)  # within each band, so that bars stand apart
        _draw_means(ax, study, name, chart.style, unit, place, color=next(colours), label=label)

    _frame(ax, chart)
    if chart.curves:
        pooled = "Curves are medians over the positions." * ("position" in study.analysis.dims)
        axes.footnote(ax, binning_note(hertz.size), pooled)


def _frame(ax: "Axes", chart: _Chart) -> None:
    """Set the scale, with room above the curves for a legend."""
    labels = ax.get_legend_handles_labels()[1]
    room = (0.04 + 0.09 * -(-len(labels) // 2)) * (len(labels) > 1)
    if chart.scale == "log":
        logarithmic(ax, "y")
        bottom, top = ax.get_ylim()
        ax.set_ylim(bottom, top * (top / bottom) ** room)
    else:
        bottom, top = ax.get_ylim()
        bottom = 0 if chart.scale == "from zero" else bottom
        bottom = min(max(bottom, -45), top - 10) if chart.style is _K_FACTOR else bottom
        ax.set_ylim(bottom, top + max(room, 0.05) * (top - bottom))
    if room:
        axes.legend(ax, loc="upper left", ncols=2, columnspacing=1, handlelength=1.6)


def _draw_means(
    ax: "Axes", study: Study, name: str, style: Style, unit: float, place: float, **line: Any
) -> None:
    start, stop = (study.bands[f"band_{end}"].values / unit for end in ("start", "stop"))
    if np.isnan(start).any():
        start, stop = np.ones(1), np.array([study.analysis.sizes["frequency"]])
    value, low, high = (style.numbers(study.bands[name + end]) for end in ("", "_low", "_high"))
    x = start + place * (stop - start)
    ax.hlines(value, start, stop, color=line["color"], linewidth=0.8, zorder=3)
    ax.vlines(x, low, high, color=line["color"], linewidth=1.4, zorder=3)
    ax.plot(x, value, "o", markersize=3.5, zorder=3, **line)

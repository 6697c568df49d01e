"""The plots of a study, in the order of its report."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from emcorr import chamber
from emcorr.chamber.decay import figures
from emcorr.chamber.estimation.reading import measured
from emcorr.cli.chamber.analyze.study import Study
from emcorr.cli.chamber.analyze.tables import SPREAD, TIME, lag_style, level_style
from emcorr.cli.styles import DB, PERCENT, Style, decibels
from emcorr.report import axes, plot_decay, stirring
from emcorr.report.bands import binned, binning_note, draw_by_frequency, frequency_axes
from emcorr.report.page import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PLAIN = Style("", "")
_K_FACTOR = Style("dB", "", lambda k: decibels(np.maximum(k, 1e-6)))
_SWEEPS = 400  # of a band, for its mean correlation and its distribution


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
    from_zero: bool = False


def of(study: Study) -> Iterator[Plot]:
    """Those that the data allow."""
    for section, charts, others in (
        ("Stirring", _of_stirring, _of_sweeps),
        ("Power", _of_power, None),
        ("Statistics of the field", _of_statistics, _of_distribution),
        ("Stir spectrum", _of_moments, _of_spectrum),
        ("Decay", _of_decay, _of_profile),
    ):
        for chart in charts(study) if study.analysis.sizes["frequency"] > 1 else ():
            if drawable := _with_data(study, chart):
                yield Plot(section, partial(_draw, study, drawable), chart.caption)
        yield from (replace(plot, section=section) for plot in others(study)) if others else ()


def _of_stirring(study: Study) -> Iterator[_Chart]:
    yield _Chart(
        "Independent samples",
        "samples",
        _PLAIN,
        "The first count is the one behind every interval. The 1/e rule overstates it.",
        curves={
            "independent_samples": "in the mean power",
            "independent_samples_1_over_e": "by the 1/e rule",
            "independent_samples_threshold": "by the threshold",
            "independent_samples_eigenvalues": "by eigenvalues",
        },
        guides={"distinct_states": "states", study.bands.attrs["least_samples"]: "limit"},
        from_zero=True,
    )
    yield _Chart(
        "Uncertainty of the mean power",
        "standard uncertainty, dB",
        SPREAD,
        "At one frequency. Where few modes overlap, the mean scatters more than an ideal one.",
        curves={"mean_uncertainty": "as reported", "mean_scatter": "scatter between frequencies"},
        guides={"mean_uncertainty_ideal": "ideal chamber"},
        from_zero=True,
    )


def _of_power(study: Study) -> Iterator[_Chart]:
    name, style = study.level, level_style(study, study.level)
    title = name.replace("_", " ")
    caption = "The shading is the 95 % interval at one frequency, and the bars that of each band."
    both = {"curves": {name: "by frequency"}, "means": {name: "mean of the band"}}
    yield _Chart(title.capitalize(), f"{title}, {style.unit}", style, caption, **both)  # type: ignore[arg-type]
    if study.has_k_factor:
        yield _Chart(
            "K factor",
            "K factor, dB",
            _K_FACTOR,
            "Unstirred over stirred power. A small K is known only as an upper bound at one "
            "frequency, but the mean of a band resolves it.",
            curves={"k_factor_high": "upper end at one frequency"},
            means={"k_factor": "mean of the band"},
            guides={study.bands.attrs["most_k_factor"]: "limit"},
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
        from_zero=True,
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
        guides={0.05: "ideal chamber", study.bands.attrs["most_rejected"]: "limit"},
        from_zero=True,
    )
    yield _Chart(
        "Maximum over mean",
        "largest over mean power, dB",
        DB,
        "An ideal chamber with this sweep stays in the grey band at 95 % of its frequencies.",
        curves={"maximum_to_mean": "by frequency"},
        means={"maximum_to_mean": "mean of the band"},
        guides={"maximum_to_mean_ideal": "ideal chamber"},
    )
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
    if (study.analysis["correlation_lag"] > study.analysis["lag"][1]).mean() > 0.5:
        yield _Chart(
            "Correlation lag",
            f"lag, {style.unit.replace('°', 'degrees')}",
            style,
            "How far the stirrer moves before the field is renewed.",
            curves={"correlation_lag": "to 1/e", "inflection_lag": "to the first inflection"},
            from_zero=True,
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
        yield _Chart("Decay time", "τ, µs", TIME, caption, means=means, from_zero=True)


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

    bottom, top = ax.get_ylim()
    if chart.style is _K_FACTOR:
        bottom = min(max(bottom, -45), top - 10)
    bottom = 0 if chart.from_zero else bottom
    labels = ax.get_legend_handles_labels()[1]
    rows = -(-len(labels) // 2) * (len(labels) > 1)
    ax.set_ylim(bottom, top + 0.09 * rows * (top - bottom))  # room for the legend
    if rows:
        axes.legend(ax, loc="upper left", ncols=2, columnspacing=1, handlelength=1.6)
    if chart.curves:
        pooled = "Curves are medians over the positions." * ("position" in study.analysis.dims)
        axes.footnote(ax, binning_note(hertz.size), pooled)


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


def _some_bands(study: Study) -> dict[str, Any]:
    """The indices of some frequencies in the lowest, the middle and the highest band, by label."""
    hertz, count = study.analysis["frequency"].values, study.bands.sizes["band"]
    if count == 1:
        return {"": np.arange(hertz.size)[:: -(-hertz.size // _SWEEPS)]}
    chosen = {}
    for i in sorted({0, count // 2, count - 1}):
        start, stop = (study.bands[f"band_{end}"].values[i] for end in ("start", "stop"))
        inside = np.flatnonzero((start <= hertz) & ((hertz < stop) | (i == count - 1)))
        chosen[f"{study.span(i)} {study.hertz.unit}"] = inside[:: -(-inside.size // _SWEEPS)]
    return chosen


def _powers(study: Study, columns: Any) -> xr.DataArray:
    values = measured(study.campaign.isel(frequency=columns), study.parameter)
    return abs(values) ** 2 if study.has_phase else values


def _at(study: Study, column: int) -> str:
    hertz = study.analysis["frequency"].values[column]
    place = ", first position" * ("position" in study.analysis.dims)
    return place if np.isnan(hertz) else f" at {study.hertz.text(hertz)}{place}"


def _of_sweeps(study: Study) -> Iterator[Plot]:
    first = {"position": 0} if "position" in study.analysis.dims else {}
    heard = np.flatnonzero(study.analysis["correlation_lag"].isel(first).notnull())
    if not heard.size:
        return
    column = int(heard[heard.size // 2])
    sweep = _powers(study, [column]).isel(first).squeeze("frequency")
    yield Plot(
        "", partial(stirring.draw_sweep, sweep=sweep, title=f"The sweep{_at(study, column)}")
    )
    curves = {}
    for label, columns in _some_bands(study).items():
        rho = study.analysis["rho"].isel(frequency=columns)
        rho = rho.mean([name for name in rho.dims if name != "lag"])
        curves[label] = abs(rho) ** 2 if study.has_phase else rho
    reach = 6 * float(study.bands["correlation_lag"].max())
    caption = "The mean over the frequencies of a band." * (heard.size > 1)
    yield Plot("", partial(stirring.draw_correlation, curves=curves, reach=reach), caption)


def _of_distribution(study: Study) -> Iterator[Plot]:
    powers = {}
    for label, columns in _some_bands(study).items():
        power = _powers(study, columns)
        mean = power.mean("stir")
        relative = (power / mean.where(mean > 0)).values
        if np.isfinite(relative).any():
            powers[label] = relative[np.isfinite(relative)]
    if powers and (states := int(study.bands["states"].median())) > 2:
        caption = "An unstirred part or a floor makes the curve steeper, and few modes flatter."
        yield Plot("", partial(stirring.draw_distribution, powers=powers, states=states), caption)


def _of_spectrum(study: Study) -> Iterator[Plot]:
    first = {"position": 0} if "position" in study.analysis.dims else {}
    known = np.flatnonzero(study.analysis["lambda2"].isel(first).notnull())
    if not known.size:
        return
    column = int(known[known.size // 2])
    start = max(column - 64, 0)  # its neighbours decide what is pooled, and what is refused
    near = study.campaign.isel(first).isel(frequency=slice(start, column + 65))
    spectra = chamber.spectrum(near, parameter=study.parameter).isel(frequency=column - start)
    if spectra["lambda2"].notnull():
        title = f"Stir spectrum{_at(study, column)}"
        caption = "The model has the moments of the measured spectrum, less its floor."
        yield Plot("", partial(stirring.draw_spectrum, spectra=spectra, title=title), caption)


def _of_profile(study: Study) -> Iterator[Plot]:
    if fitted := [band for band in study.decays if band.fit]:
        profile = figures.by_delay(fitted[len(fitted) // 2])
        yield Plot("", partial(plot_decay, profile), "The line is solid where it is fitted.")

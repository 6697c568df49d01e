"""The plots of a study, in the order of its report."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from emcorr import chamber
from emcorr.chamber import tasks
from emcorr.chamber.bands import members
from emcorr.chamber.decay import figures
from emcorr.chamber.variables import measured
from emcorr.cli.chamber.analyze import charts
from emcorr.cli.chamber.analyze.study import Study
from emcorr.report import plot_decay, stirring
from emcorr.report.page import Plot

_SWEEPS = 400  # of a band, for its mean correlation and its distribution
_READINGS = 1 << 21  # and the most that those may have


def of(study: Study) -> Iterator[Plot]:
    """In each section, the charts against frequency and then the pictures of single bands."""
    pictures = {
        "Stirring": _of_sweeps,
        "Statistics of the field": _of_distribution,
        "Stir spectrum": _of_spectrum,
        "Decay": _of_profile,
    }
    for section, plots in charts.by_frequency(study).items():
        yield from plots
        if section in pictures:
            yield from (replace(plot, section=section) for plot in pictures[section](study))


def _some_bands(study: Study) -> dict[str, Any]:
    """The indices of some frequencies in the lowest, the middle and the highest band, by label."""
    hertz, count = study.analysis["frequency"].values, study.bands.sizes["band"]
    each = study.campaign[study.parameter].size // hertz.size
    most = min(_SWEEPS, max(_READINGS // each, 1))
    if count == 1:
        return {"": np.arange(hertz.size)[:: -(-hertz.size // most)]}
    chosen = {}
    for i in sorted({0, count // 2, count - 1}):
        start, stop = (study.bands[f"band_{end}"].values[i] for end in ("start", "stop"))
        inside = members(hertz, start, stop)
        chosen[f"{study.span(i)} {study.hertz.unit}"] = inside[:: -(-inside.size // most)]
    return chosen


def _read(study: Study, columns: Any) -> xr.Dataset:
    return study.campaign[[study.parameter]].isel(frequency=columns).compute()


def _rho(study: Study, columns: Any) -> xr.DataArray:
    """It rests on no neighbours, so that a lazy one need not be computed for whole segments."""
    if tasks.is_lazy(rho := study.analysis["rho"]):
        return chamber.correlation(_read(study, columns), parameter=study.parameter, pool=1)["rho"]
    return rho.isel(frequency=columns)


def _powers(study: Study, columns: Any) -> xr.DataArray:
    values = measured(_read(study, columns), study.parameter)
    values = values - values.mean("stir") if study.reflects else values
    return abs(values) ** 2 if study.has_phase else values


def _first_position(study: Study) -> dict[str, int]:
    return {"position": 0} if "position" in study.analysis.dims else {}


def _at(study: Study, column: int) -> str:
    hertz = study.analysis["frequency"].values[column]
    place = ", first position" * ("position" in study.analysis.dims)
    return place if np.isnan(hertz) else f" at {study.hertz.text(hertz)}{place}"


def _of_sweeps(study: Study) -> Iterator[Plot]:
    first = _first_position(study)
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
        rho = _rho(study, columns)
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
        caption += " Of a reflection, this and the sweep show the stirred part." * study.reflects
        yield Plot("", partial(stirring.draw_distribution, powers=powers, states=states), caption)


def _of_spectrum(study: Study) -> Iterator[Plot]:
    first = _first_position(study)
    known = np.flatnonzero(study.analysis["lambda2"].isel(first).notnull())
    if not known.size:
        return
    column = int(known[known.size // 2])
    start = max(column - 64, 0)  # its neighbours decide what is pooled, and what is refused
    near = study.campaign[[study.parameter]].isel(first)
    near = near.isel(frequency=slice(start, column + 65)).compute()
    spectra = chamber.spectrum(near, parameter=study.parameter).isel(frequency=column - start)
    if spectra["lambda2"].isnull():
        return
    caption = "The model has the moments of the measured spectrum, less its floor."
    kappa = float(spectra["kappa"].fillna(0))
    if (valid := min(max(kappa, -0.25), 0)) != kappa:
        model, w = chamber.Pade(float(spectra["lambda2"]), valid), spectra["w"].values
        spectra["field_spectrum_pade"] = "w", model.field_spectrum(w)
        spectra["power_spectrum_pade"] = "w", model.power_spectrum(w)
        caption = f"The model has the measured λ2, and the valid κ that is nearest to {kappa:.2f}."
    title = f"Stir spectrum{_at(study, column)}"
    yield Plot("", partial(stirring.draw_spectrum, spectra=spectra, title=title), caption)


def _of_profile(study: Study) -> Iterator[Plot]:
    if fitted := [band for band in study.decays if band.fit]:
        profile = figures.by_delay(fitted[len(fitted) // 2])
        yield Plot("", partial(plot_decay, profile), "The line is solid where it is fitted.")

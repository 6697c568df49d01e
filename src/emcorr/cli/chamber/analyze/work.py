"""Read, check and analyse a campaign, and gather what is to be said of it."""

from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import click
import numpy as np
import xarray as xr

from emcorr import chamber
from emcorr.chamber import tasks
from emcorr.chamber.bands import covered, equal_edges, members
from emcorr.chamber.decay import figures
from emcorr.chamber.decay.bands import Band, studied
from emcorr.chamber.statistics.summary import summarize
from emcorr.chamber.statistics.summary.verdicts import Limits
from emcorr.cli.chamber import checks
from emcorr.cli.chamber.analyze import findings, methods, tables
from emcorr.cli.chamber.analyze.study import Study
from emcorr.cli.chamber.decay import findings as decay_findings
from emcorr.cli.chamber.entries import band_entry, given, volume_entry
from emcorr.cli.chamber.reading import read
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import PERCENT
from emcorr.core.caveats import warn
from emcorr.core.errors import InputError
from emcorr.core.types import FloatArray

_MOST_BANDS = 200
_MOST_ROWS = 10_000_000  # of --autocorrelation, from a store
_OF_MOMENTS = ("power-only", "k-factor-assumed", "few-frequencies")


def run(
    *,
    path: Path,
    parameter: str | None,
    volume: float | None,
    bands: int | None,
    band_width: float | None,
    efficiency: list[float] | None,
    pair: list[str] | None,
    k_factor: float | None,
    pool: int | None,
    min_samples: float | None,
    max_k_factor: float | None,
    max_rejected: float | None,
    keep_outliers: bool,
    summary: Path | None,
    autocorrelation: Path | None,
    **reading: Any,
) -> Outcome:
    """The work of the command."""
    source = read(path, **reading)
    campaign = source.campaign
    if "delay" in campaign.dims:
        raise InputError(
            f"{path} holds an impulse response, which has no statistics by frequency. "
            "Use 'emcorr chamber decay'."
        )
    if autocorrelation:
        _require_room_for_rho(campaign)
    edges = _edges(campaign["frequency"].values, reading["band"], bands, band_width)
    inspection = chamber.inspect(campaign, parameter=parameter)
    checked = checks.rows(inspection)
    analysis = chamber.analyze(
        campaign,
        parameter=parameter,
        keep_outliers=keep_outliers,
        efficiency=efficiency,
        pair=pair,
        k_factor=k_factor,
        pool=pool,
        inspection=inspection,
    )
    _raise_caveats(analysis)

    used = campaign if keep_outliers else inspection.usable
    chosen = zip(Limits(), (min_samples, max_k_factor, max_rejected), strict=True)
    limits = Limits(*(value or default for default, value in chosen))
    by_band = summarize(analysis, edges, campaign=used, limits=limits)
    decays = _decays(used, by_band)
    if any(band.fit for band in decays):
        decay_findings.raise_caveats(decays, volume)
        decayed = figures.by_band(decays, volume, compared=False).drop_vars("frequency")
        by_band = by_band.assign(tables.of_decay(decayed.rename_dims(frequency="band")))
    study = Study(
        campaign=used, inspection=inspection, analysis=analysis, bands=by_band, decays=decays
    )

    settings = [
        Entry("parameter", study.parameter, "", "analysed"),
        band_entry(reading["band"]),
        volume_entry(volume),
        Entry("efficiency", efficiency, "1", "antenna efficiencies", parts=["12"]),
        Entry("k_factor", k_factor, "1", "K factor, as given"),
        Entry("pool", pool, "1", "frequencies pooled"),
        Entry("min_samples", limits.min_samples, "1", "fewest samples"),
        Entry("max_k_factor", limits.max_k_factor, "1", "largest K factor"),
        Entry("max_rejected", limits.max_rejected, "1", "largest share rejected", style=PERCENT),
    ]
    files = {summary: tables.summary, autocorrelation: tables.autocorrelation}
    axis, *results = tables.by_frequency(study)
    first, *others = tables.for_people(study)
    return Outcome(
        title="Chamber analysis",
        subject=source.subject,
        inputs=[*source.inputs, *given(*settings)],
        axis=axis,
        results=results,
        overall=list(tables.by_band(study)),
        digest=first,
        appendix=others,
        tables={file: list(columns(study)) for file, columns in files.items() if file},
        plots=partial(_plots, study),
        findings=list(findings.of(study)),
        checks=checked,
        methods=methods.of(study, efficiency is not None),
    )


def _require_room_for_rho(campaign: xr.Dataset) -> None:
    sizes = campaign.sizes
    rows = sizes.get("position", 1) * sizes["frequency"] * (sizes["stir"] // 2 + 1)
    if tasks.is_lazy(campaign) and rows > _MOST_ROWS:
        raise click.UsageError(
            f"--autocorrelation would have {rows:,} rows, and from a store the most is "
            f"{_MOST_ROWS:,}. Choose fewer frequencies with --band."
        )


def _raise_caveats(analysis: xr.Dataset) -> None:
    """But none about moments that are not given."""
    has_moments = bool(analysis["lambda2"].count())
    for caveat in chamber.caveats(analysis):
        if has_moments or caveat.code not in _OF_MOMENTS:
            warn(caveat.code, caveat.message)


def _edges(
    hertz: FloatArray, band: tuple[float, float] | None, count: int | None, width: float | None
) -> FloatArray | None:
    """The (start, stop) of each band that holds a frequency, or None to let them be chosen."""
    if not (band or count or width):
        return None
    low, high = hertz.min(), hertz.max()
    if not low < high:
        return None
    if band:
        low, high = covered(hertz, *band)
    if width and (high - low) / width > _MOST_BANDS:
        raise click.UsageError(f"--band-width gives more than {_MOST_BANDS} bands. Widen it.")
    spans = pairwise(equal_edges(low, high, count or 1, width))
    return np.array([span for span in spans if members(hertz, *span).size])


def _decays(campaign: xr.Dataset, bands: xr.Dataset) -> list[Band]:
    name = bands.attrs["parameter"]
    limits = list(zip(bands["band_start"].values, bands["band_stop"].values, strict=True))
    if campaign[name].dtype.kind != "c" or not all(start < stop for start, stop in limits):
        return []
    return [
        studied(campaign, span, window=None, parameter=name, keep_outliers=True)[0]
        for span in limits
    ]


def _plots(study: Study) -> Any:
    from emcorr.cli.chamber.analyze import plots

    return list(plots.of(study))

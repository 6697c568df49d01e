"""The work of ``emcorr chamber decay``."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np
import xarray as xr

from emcorr.chamber import Inspection, inspect
from emcorr.chamber.bands import MOST
from emcorr.chamber.decay import figures
from emcorr.chamber.decay.bands import Division, Span, noted, studied
from emcorr.chamber.decay.profiles import variable_of
from emcorr.cli.chamber import checks
from emcorr.cli.chamber.decay import findings, methods, plots, tables
from emcorr.cli.chamber.reading import read
from emcorr.cli.outcome import Entry, Outcome
from emcorr.cli.styles import Style


def run(
    *,
    path: Path,
    bands: Division | None,
    band_width: float | None,
    window: Span | None,
    volume: float | None,
    empty: Path | None,
    parameter: str | None,
    keep_outliers: bool,
    profile: Path | None,
    **reading: Any,
) -> Outcome:
    """Read the runs, fit each band, and say what that comes to."""
    if bands and band_width:
        raise click.UsageError("Give --bands or --band-width, not both.")
    runs = [read(one, **reading) for one in (path, empty) if one]
    loaded, *unloaded = runs
    campaigns = [one.campaign for one in runs]
    if band_width or bands not in (None, 1):
        _require_divisible(loaded.campaign, band_width)
    parameter = str(variable_of(campaigns[0], parameter).name)
    inspections = [inspect(campaign, parameter=parameter) for campaign in campaigns]
    if not keep_outliers:
        campaigns = [inspection.usable for inspection in inspections]
    checked = _checks(*inspections)
    found = studied(
        campaigns[0],
        reading["band"],
        bands=bands or 1,
        band_width=band_width,
        window=window,
        parameter=parameter,
        empty=campaigns[1] if empty else None,
        keep_outliers=True,
    )
    found = noted(found, 0 if keep_outliers else sum(one.left_out for one in inspections))
    result = figures.by_band(found, volume, compared=bool(empty))
    findings.raise_caveats(found, volume)
    results = list(tables.results(result))
    columns = list(tables.profiles(found)) if profile else []
    given = [
        Entry("parameter", parameter, "", "analysed"),
        Entry("band", reading["band"], "Hz", "band", parts=[("start", "stop")]),
        Entry("window", window, "s", "window", style=tables.DELAY, parts=[("start", "stop")]),
        Entry("volume", volume, "m3", "volume", style=Style("m³", ".6g")),
    ]
    for entry in unloaded[0].inputs if unloaded else ():
        given.append(replace(entry, name=f"empty_{entry.name}", label=f"empty run: {entry.label}"))
    centres = Entry("frequency", result["frequency"].values, "Hz")
    outcome = Outcome(
        title="Chamber decay",
        subject=loaded.subject,
        inputs=[*loaded.inputs, *(entry for entry in given if entry.value is not None)],
        results=results,
        tables={profile: columns} if profile and columns else {},
        plots=partial(plots.of, found, result),
        findings=list(findings.of(found, result, chosen=window is not None)),
        checks=checked,
        methods=list(methods.of(found, result)),
        refusal=findings.refusal(found, compared=bool(empty)),
    )
    if len(found) == 1:
        return replace(outcome, results=[tables.single(entry) for entry in (*results, centres)])
    return replace(outcome, axis=centres, digest=tables.digest(outcome, found))


def _require_divisible(campaign: xr.Dataset, width: float | None) -> None:
    if "delay" in campaign.dims:
        raise click.UsageError("An impulse response has no frequencies to divide into bands.")
    if width and np.ptp(campaign["frequency"].values) > MOST * width:
        raise click.UsageError(
            f"A --band-width of {width:g} Hz gives more than {MOST:,} bands. Give it a unit, as in "
            "500MHz."
        )


def _checks(loaded: Inspection, empty: Inspection | None = None) -> list[tuple[str, str]]:
    """Those of the loaded run, and those that the empty one fails."""
    failed = [
        replace(check, message=f"In the empty run: {check.message}")
        for check in (empty.checks if empty else ())
        if check.passed is False
    ]
    return checks.rows(replace(loaded, checks=(*loaded.checks, *failed)))

"""The work of ``emcorr chamber decay``."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from emcorr.chamber import Inspection, inspect
from emcorr.chamber.averaging.division import Span
from emcorr.chamber.decay import figures
from emcorr.chamber.decay.bands import Division, noted, studied
from emcorr.chamber.decay.profiles import variable_of
from emcorr.cli.chamber import checks
from emcorr.cli.chamber.decay import findings, methods, plots, tables
from emcorr.cli.chamber.entries import TIME, band_entry, given, volume_entry
from emcorr.cli.chamber.reading import read, require_divisible
from emcorr.cli.outcome import Entry, Outcome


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
    runs = [read(one, **reading) for one in (path, empty) if one]
    loaded, *unloaded = runs
    campaigns = [one.campaign for one in runs]
    if band_width or bands not in (None, 1):
        require_divisible(loaded.campaign, band_width)
    parameter = str(variable_of(campaigns[0], parameter).name)
    inspections = [inspect(campaign, parameter=parameter) for campaign in campaigns]
    if not keep_outliers:
        campaigns = [inspection.usable for inspection in inspections]
    checked = _checks(*inspections)
    found = studied(
        campaigns[0],
        reading["band"],
        bands=bands,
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
    settings = [
        Entry("parameter", parameter, "", "analysed"),
        band_entry(reading["band"]),
        Entry("window", window, "s", "window", style=TIME, parts=[("start", "stop")]),
        volume_entry(volume),
    ]
    centres = Entry("frequency", result["frequency"].values, "Hz")
    outcome = Outcome(
        title="Chamber decay",
        subject=loaded.subject,
        inputs=[
            *loaded.inputs,
            *given(*settings),
            *(unloaded[0].inputs_as("empty") if empty else ()),
        ],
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


def _checks(loaded: Inspection, empty: Inspection | None = None) -> list[tuple[str, str]]:
    """Those of the loaded run, and those that the empty one fails."""
    failed = [
        replace(check, message=f"In the empty run: {check.message}")
        for check in (empty.checks if empty else ())
        if check.passed is False
    ]
    return checks.rows(replace(loaded, checks=(*loaded.checks, *failed)))

"""The work of ``emcorr chamber efficiency``."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import numpy as np
import xarray as xr

from emcorr import chamber
from emcorr.chamber.averaging.runs import by_frequency
from emcorr.chamber.procedures.antenna_efficiency.methods import chosen
from emcorr.cli.chamber.commands.values import Curve
from emcorr.cli.chamber.efficiency import findings, methods, plots, tables
from emcorr.cli.chamber.entries import (
    MEGAHERTZ,
    band_entry,
    entry,
    given,
    raise_caveats,
    span,
    volume_entry,
)
from emcorr.cli.chamber.reading import require_divisible
from emcorr.cli.chamber.runs import checked
from emcorr.cli.command import blaming
from emcorr.cli.outcome import Entry, Outcome
from emcorr.core.estimates import Estimate
from emcorr.core.types import FloatArray

_PAIRS = ("AB", "AC", "BC")
_COUNT_OF_RUNS = (
    "Name one run, or three for the pairs of antennas AB, AC and BC. A run with a reference "
    "antenna goes to --reference. Put a pattern of files in quotes."
)
_NO_VOLUME = (
    "The one-, two- and three-antenna methods need the chamber's volume. Give --volume, in m³. "
    "Or give --reference, a run with an antenna of known efficiency."
)
_NO_FIT = "--window is for measuring the decay time, which is not done here."
_TIMES = (
    "--decay-time takes one time, or one for each run. With --reference one would cancel: give the "
    "test's and then the reference's."
)
_NO_REFERENCE = "--reference-efficiency and --correct-loading need --reference, that antenna's run."
_NO_REFERENCE_EFFICIENCY = (
    "--reference needs that antenna's total efficiency. Give --reference-efficiency, as in 90%."
)


def run(
    *,
    paths: tuple[Path, ...],
    volume: float | None,
    reference: Path | None,
    reference_efficiency: Curve | None,
    decay_time: list[float] | None,
    decay_uncertainty: float | None,
    correct_loading: bool,
    method: str | None,
    port: int | None,
    window: tuple[float, float] | None,
    bands: int | None,
    band_width: float | None,
    keep_outliers: bool,
    **options: Any,
) -> Outcome:
    """Check the options before the long read, and find the efficiencies."""
    for wrong, advice in (
        (len(paths) not in (1, 3), _COUNT_OF_RUNS),
        (
            len(set(map(Path.resolve, [*paths, *filter(None, [reference])])))
            < len(paths) + bool(reference),
            "One run is named twice.",
        ),
        (reference and (len(paths) > 1 or method), "--reference takes one PATH and no --method."),
        (reference and not reference_efficiency, _NO_REFERENCE_EFFICIENCY),
        (not reference and (reference_efficiency or correct_loading), _NO_REFERENCE),
        (not reference and volume is None, _NO_VOLUME),
        (decay_uncertainty and not decay_time, "--decay-uncertainty is that of --decay-time."),
        (reference and port == 3, "With --reference, --port is 1 or 2."),
        (window and (decay_time or (reference and not correct_loading)), _NO_FIT),
        (decay_time and len(decay_time) not in ((2,) if reference else (1, len(paths))), _TIMES),
    ):
        if wrong:
            raise click.UsageError(advice)
    roles = _PAIRS if len(paths) == 3 else [""]
    runs = [
        checked(one, role, keep_outliers, options) for one, role in zip(paths, roles, strict=True)
    ]
    runs += [checked(reference, "reference", keep_outliers, options)] if reference else []
    doubt = (decay_uncertainty or 0) / 100
    times = [
        Estimate(value=t, unit="s", low=t * (1 - doubt), high=t * (1 + doubt))
        for t in decay_time or ()
    ]
    if band_width:
        require_divisible(runs[0].campaign, band_width)
    if (method or port) and not reference:
        sweeps = [by_frequency(one.campaign) for one in runs]
        with blaming(*["--method"] * bool(method), *["--port"] * bool(port)):
            chosen(sweeps, method, port)
    result = chamber.efficiency(
        *(one.campaign for one in runs[: len(paths)]),
        volume=volume,
        decay_time=times or None,
        reference=runs[-1].campaign if reference else None,
        reference_efficiency=_known(reference_efficiency, runs[-1].campaign)
        if reference_efficiency
        else None,
        correct_loading=correct_loading,
        method=method,
        port=port,
        bands=bands,
        band_width=band_width,
        window=window,
        keep_outliers=True,  # `checked` has left them out
    )
    raise_caveats(result)
    if "run" in result.dims:
        names = {1: [""], 2: ["test", "reference"], 3: _PAIRS}
        result = result.assign_coords(run=list(names[result.sizes["run"]]))
    settings = [
        Entry("method", result.attrs["method"], "", "method"),
        band_entry(options["band"]),
        volume_entry(volume),
        Entry(
            "reference_efficiency",
            reference_efficiency and _curve(reference_efficiency),
            "",
            "total efficiency of the reference",
        ),
        Entry("decay_time", decay_time, "s", "decay time", parts=[["" for _ in times]]),
        Entry("decay_uncertainty", doubt if times else None, "1", "its doubt", style=tables.SHARE),
    ]
    outcome = Outcome(
        title="Antenna efficiency",
        subject=runs[0].subject,
        inputs=[
            *(entry for one in runs for entry in one.inputs),
            *given(*settings),
        ],
        axis=entry(result, "frequency", "frequency", style=MEGAHERTZ),
        results=tables.results(result),
        findings=findings.of(result, port, exact=bool(times and not doubt)),
        checks=[row for one in runs for row in one.checks],
        methods=methods.of(result, given=bool(times)),
        refusal=findings.refusal(result),
        plots=lambda: plots.of(result),
    )
    start, *rest = outcome.results
    rest = [  # the plots have the other intervals
        one if one.name.startswith("total") else replace(one, low=None, high=None) for one in rest
    ]
    return replace(outcome, digest=replace(outcome, axis=start, results=rest))


def _known(curve: Curve, campaign: xr.Dataset) -> FloatArray:
    """Linear between its points, and never beyond them."""
    at, values = np.transpose(curve)
    if at.size == 1:
        return np.asarray(values[0])
    hertz = campaign.coords.get("frequency", xr.DataArray(np.nan)).values
    if not (at[0] <= hertz.min() * (1 + 1e-9) and hertz.max() <= at[-1] * (1 + 1e-9)):
        raise click.UsageError(
            f"--reference-efficiency covers {span(at[0], at[-1])}, which is not all of the "
            "reference run. Add points to it, or choose a --band."
        )
    return np.asarray(np.interp(hertz, at, values))


def _curve(curve: Curve) -> str:
    points = (f"{value:.4g}" + f" at {span(at, at)}" * (len(curve) > 1) for at, value in curve)
    return ", ".join(points)

"""One of the runs that a command compares: read, checked, and named in all that is said of it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xarray as xr

from emcorr import chamber
from emcorr.chamber.averaging.runs import usable
from emcorr.cli.chamber import checks, reading
from emcorr.cli.outcome import Entry
from emcorr.core.caveats import collect, warn


@dataclass(frozen=True, slots=True)
class Checked:
    """A run as it is to be analysed, and the account of it."""

    campaign: xr.Dataset
    subject: str
    inputs: list[Entry]
    checks: list[tuple[str, str]]


def checked(path: Path, role: str, keep_outliers: bool, options: dict[str, Any]) -> Checked:
    """Read and inspect a run. With a `role`, as "loaded", all that is said of it names that."""
    with collect() as caveats:
        read = reading.read(path, **options)
        campaign, rows = read.campaign, [("all", "Not made. They need a reading of each state.")]
        if campaign.sizes["stir"] > 1:
            inspection = chamber.inspect(campaign)
            rows = checks.rows(inspection)
            campaign = campaign if keep_outliers else usable(inspection)
    for caveat in caveats:
        warn(caveat.code, f"In the {role} run: " * bool(role) + caveat.message)
    if not role:
        return Checked(campaign, read.subject, read.inputs, rows)
    inputs = read.inputs_as(role)
    return Checked(campaign, read.subject, inputs, [(f"{role} run: {a}", b) for a, b in rows])
